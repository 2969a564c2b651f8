"""What a column's values are like, whatever its heading says."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mdirp.formats.mapping.applying.history import FIRST_DATE, heading_days
from mdirp.formats.mapping.cells import UNREADABLE, Floats, angle_in, day_in, number_in, position_in
from mdirp.formats.mapping.proposing.words import speaks_of, topics_in
from mdirp.formats.mapping.schema import ColumnMap, TableMap
from mdirp.formats.mapping.sheets import Tables
from mdirp.formats.tables.grids.grid import as_text
from mdirp.formats.tables.recognising.layout import site_column
from mdirp.places.placing.addresses import Address, candidates

_QUANTITIES = "capacity stock sold amount order delivered"
_DATE_ORDERS = ("day-first", "month-first")
_NEAR_DEGREES, _FEW_SITES = 2, 50
_MOST = 0.8
"""The share of a column's cells that must be of a kind, for the column to be."""


class Column:
    def __init__(self, table: "Table", heading: str) -> None:
        self.table, self.heading = table, heading
        self.cells = table.sheet.columns[heading]
        self.topics = topics_in(heading) if table.map.heading_row else frozenset()
        self.distinct = len(self.cells.distinct) - 1

    @property
    def spec(self) -> ColumnMap:
        return self.table.map.columns.setdefault(self.heading, ColumnMap())

    def says(self, wanted: str) -> bool:
        return speaks_of(self.topics, wanted)

    def _mostly(self, fits: list[bool]) -> bool:
        return bool(fits) and sum(fits) >= _MOST * len(fits)

    @cached_property
    def is_number(self) -> bool:
        """A code such as K-001 is no number, though an amount such as $12 is."""
        numbers = [(as_text(cell), number_in(cell, self.table.map.decimal)) for cell in self.cells.sample]
        fits = [value < UNREADABLE and not text[0].isalpha() for text, value in numbers if value == value]
        return self._mostly(fits) and not self.is_date

    @cached_property
    def is_date(self) -> bool:
        def is_one(text: str) -> bool:
            if text.replace(".", "", 1).lstrip("-").isdecimal() and not self.says("date"):
                return False
            return any(FIRST_DATE < day_in(text, order) < UNREADABLE for order in _DATE_ORDERS)

        return self._mostly([is_one(as_text(cell)) for cell in self.cells.sample[:40]])

    @property
    def is_text(self) -> bool:
        return self.distinct > 0 and not self.is_number and not self.is_date

    @cached_property
    def values(self) -> Floats:
        """Each row's number, or NaN."""
        values = self.cells.numbers(self.table.map.decimal).values[self.cells.codes]
        return np.where(values == UNREADABLE, np.nan, values)

    @cached_property
    def known(self) -> Floats:
        return self.values[~np.isnan(self.values)] if self.is_number else np.zeros(0)

    @property
    def median(self) -> float:
        return float(np.median(self.known)) if self.known.size else 0.0

    @property
    def is_whole(self) -> bool:
        return self.is_number and not (self.known % 1).any()

    @property
    def is_unique(self) -> bool:
        return self.distinct == self.cells.filled >= _MOST * len(self.table.sheet)

    @cached_property
    def is_serial(self) -> bool:
        """Whether its values are whole numbers that follow one another, as ids and hours do."""
        return self.is_whole and self.distinct > 1 and np.ptp(self.known) == self.distinct - 1

    @property
    def is_code(self) -> bool:
        """Whether it could identify something."""
        is_measure = self.says("capacity stock sold amount money count lat lon distance minutes speed other")
        return self.is_text or (self.is_whole and (self.says("id") or not is_measure))

    @property
    def is_amount(self) -> bool:
        """Whether it could be a quantity of product."""
        is_else = self.says("id money other lat lon distance minutes speed count duration")
        is_else |= self.is_serial and self.is_unique and self.distinct > 10
        return (
            self.is_number
            and not is_else
            and (self.says(_QUANTITIES) or not (self.is_serial and self.distinct > 2))
        )

    @cached_property
    def days(self) -> Floats:
        """Its dates in the order of day and month that reads them all and puts them closest together."""
        readings = [np.array([day_in(cell, order) for cell in self.cells.sample]) for order in _DATE_ORDERS]
        readable: list[Floats] = [days[np.isfinite(days)] for days in readings]
        return min(readable, key=lambda days: (-days.size, np.ptp(days) if days.size else 0))

    @property
    def is_flag(self) -> bool:
        return self.is_number and set(self.known.tolist()) <= {0, 1}

    @property
    def is_category(self) -> bool:
        return self.is_text and self.distinct <= min(20, 0.6 * len(self.table.sheet))

    @cached_property
    def angles(self) -> Floats:
        """Its values as degrees, if they are within range and as precise as coordinates are."""
        angles = np.array([angle_in(cell) for cell in self.cells.sample])
        fine = (np.abs(angles) <= 180) & (np.abs(angles.clip(-999, 999) * 100 % 1 - 0.5) < 0.499)
        is_angle = fine.size and fine.mean() >= 0.6 and not self.says("money amount distance other")
        return angles[fine] if is_angle else np.zeros(0)

    @cached_property
    def is_position(self) -> bool:
        pairs = [position_in(as_text(cell)) for cell in self.cells.sample[:20]]
        return self._mostly(
            [pair is not None and abs(pair[0]) <= 90 and abs(pair[1]) <= 180 for pair in pairs]
        )

    @cached_property
    def is_town(self) -> bool:
        texts = [as_text(cell) for cell in self.cells.sample[:12]] if self.is_text else []
        if not self._mostly(
            [not text[-1].isdigit() and (len(text) > 3 or not text.isascii()) for text in texts]
        ):
            return False
        return sum(bool(candidates(Address(text)).towns) for text in texts) >= 0.7 * len(texts)

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(self.cells.keys) - {""}


class Table:
    def __init__(self, table: TableMap, tables: Tables) -> None:
        self.map, self.sheet = table, tables.sheet(table)
        self.columns = [Column(self, heading) for heading in self.sheet.columns]
        self.topics = topics_in(next(iter(self.sheet.grid.hints), "")) or topics_in(table.name)

    def __len__(self) -> int:
        return len(self.sheet)

    def is_named(self, wanted: str) -> bool:
        return speaks_of(self.topics, wanted)

    def says(self, wanted: str) -> bool:
        return any(column.says(wanted) for column in self.columns)

    def having(self, *meanings: str) -> list[Column]:
        return [column for column in self.columns if column.spec.meaning in meanings]

    @property
    def free(self) -> list[Column]:
        return [column for column in self.having("") if column.distinct]

    @cached_property
    def periods(self) -> list[Column]:
        """The columns that are headed by a date, a weekday or a period's number."""
        read = [(c, site_column(0, c.heading)) for c in self.columns]
        named = [c for c, it in read if (it.period and it.key != "inflow") or heading_days([c.heading])]
        return named if len(named) > 2 and self.map.heading_row else []

    @cached_property
    def has_coordinates(self) -> bool:
        if self.says("lat") and self.says("lon"):
            return True
        columns = self.columns[:60]
        is_flat = self.says("x") and self.says("y")
        return is_flat or sum(c.angles.size > 0 for c in columns) > 1 or any(c.is_position for c in columns)


def share_coordinates(tables: Sequence[Table]) -> None:
    """A short list may round its coordinates. They show by lying among those of a longer one."""
    for table in tables:
        if len(table) > _FEW_SITES or table.has_coordinates:
            continue
        numbers = [c for c in table.columns[:60] if c.is_number and not c.is_whole and not c.says("money")]
        angles = {c: np.array([angle_in(cell) for cell in c.cells.sample]) for c in numbers}
        for other in tables if len(numbers) > 1 else ():
            axes = (
                [c.angles for c in other.columns[:60] if c.angles.size][:2] if len(other) > len(table) else []
            )
            near = [next((c for c in numbers if _lies_among(angles[c], axis)), None) for axis in axes]
            if len(set(near) - {None}) == 2:
                for column in filter(None, near):
                    column.angles = angles[column]
                table.has_coordinates = True
                break


def _lies_among(angles: Floats, others: Floats) -> bool:
    return bool(angles.min() > others.min() - _NEAR_DEGREES and angles.max() < others.max() + _NEAR_DEGREES)
