"""One column's cells as texts, numbers or times. Each distinct cell is read once, however long the column."""

import math
import re
from collections.abc import Callable, Iterable
from datetime import date, datetime
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdirp.errors import InputError
from mdirp.formats.tables.cells import clock
from mdirp.formats.tables.cells.numbers import degrees_in, is_blank, parse
from mdirp.formats.tables.cells.periods import parse_period, without_time
from mdirp.formats.tables.grids.grid import Cell, as_text
from mdirp.formats.tables.recognising.body import normalised_id
from mdirp.formats.tables.recognising.site_columns import is_lon_first, lat_and_lon
from mdirp.formats.tables.words.units import units_in
from mdirp.limits import MAX_NUMBER

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
UNREADABLE = math.inf
"""Stands for a cell that cannot be read as asked. An empty cell is NaN."""

_PLAIN = {"point": re.compile(r"-?\d+(\.\d+)?"), "comma": re.compile(r"-?\d+(,\d+)?")}
_FRACTIONAL = re.compile(r"\d[.,]\d|[°º˚]")
_DECIMAL = re.compile(r"-?\d{1,3}[.,]\d+")
_BEYOND_DECIMALS = re.compile(
    r"\d ?['′’]|(?<![A-Z])[SZWO](?![A-Z])|\d°? ?(?:SOUTH|S[UÜ][DLR]|ZUID|WEST|OESTE|O[UV]EST)\b"
)
_DATE = re.compile(
    r"(\d{4}|\d\d?) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d{4}|\d\d?)[日일.]?"
    r"(?:,?[ T]+(\d\d?):(\d\d)(?::(\d\d))?[.\d]* ?([AaPp][Mm])?)?(?: ?(?:Z|UTC|[+-]\d\d:?\d\d))?"
)
_MONTH = re.compile(r"(?P<year>(?:19|20)\d\d) ?[-/.年]? ?(?P<month>0?[1-9]|1[0-2])月?")
_WEEK = re.compile(r"(\d{4})-?W(\d\d?)")
_UNIX_DAY = date(1970, 1, 1).toordinal()
_SAMPLE = 300


class Numbers(NamedTuple):
    values: Floats
    units: dict[int, str]
    """The unit of quantity that a cell names beside its number, by the cell's index."""


class Cells:
    """`codes` gives each row's index among the `distinct` cells, of which the first is the empty one."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        known: dict[Cell, int] = {"": 0}
        self.codes: Indices = np.array([known.setdefault(cell, len(known)) for cell in cells], np.intp)
        self.distinct = list(known)
        self.numbers = cache(self._numbers)
        self.days = cache(self._days)

    @cached_property
    def texts(self) -> list[str]:
        return [as_text(cell) for cell in self.distinct]

    @cached_property
    def keys(self) -> list[str]:
        """The texts as joins compare them: whatever the case, the accents and the leading zeros."""
        return [key_of(text) for text in self.texts]

    @cached_property
    def filled(self) -> int:
        return int(np.count_nonzero(self.codes))

    @property
    def sample(self) -> list[Cell]:
        """Distinct cells from all along the column."""
        return self.distinct[1 :: len(self.distinct) // _SAMPLE + 1]

    def read(self, reader: Callable[[Cell], float]) -> Floats:
        return np.array([math.nan, *map(reader, self.distinct[1:])])

    def _numbers(self, decimal: str) -> Numbers:
        values = self.read(lambda cell: number_in(cell, decimal))
        worded = ((at, text) for at, text in enumerate(self.distinct) if isinstance(text, str) and text)
        units = {at: unit for at, text in worded if not text[-1].isdigit() and (unit := _unit_beside(text))}
        return Numbers(values, units)

    def _days(self, order: str) -> Floats:
        return self.read(lambda cell: day_in(cell, order))


def key_of(text: str) -> str:
    whole = text.removesuffix(".0")
    return (whole.lstrip("0") or "0") if whole.isdecimal() else normalised_id(text)


def _unit_beside(text: str) -> str:
    written = parse(text)
    unit = units_in(written.unit).get("quantity") if written and written.unit else None
    return unit.symbol if unit else ""


def number_in(cell: Cell, decimal: str) -> float:
    if isinstance(cell, str):
        if _PLAIN[decimal].fullmatch(cell):
            cell = float(cell.replace(",", "."))
        elif is_blank(cell, "") or cell.lower() == "nan":
            return math.nan
        elif written := parse(cell):
            value = written.values.get(decimal, next(iter(written.values.values())))
            cell = 100 * value if "%" in written.unit else value
    return cell if isinstance(cell, float) and abs(cell) <= MAX_NUMBER else UNREADABLE


def angle_in(cell: Cell) -> float:
    """Read decimal degrees, or degrees, minutes and seconds; with a sign or a compass letter."""
    degrees = degrees_in(cell) if isinstance(cell, str) else None
    return number_in(cell, "point") if degrees is None else degrees


def position_in(text: str, heading: str = "") -> tuple[float, float] | None:
    """Return the latitude and the longitude in one cell, whose `heading` may give their order."""
    if (halves := lat_and_lon(text, heading)) and all(map(_FRACTIONAL.search, halves)):
        lat, lon = map(degrees_in, halves)
        if lat is not None and lon is not None:
            return lat, lon
    # Two decimals among other words will do, unless minutes or a compass letter would be lost.
    text = text[:300].replace("−", "-").upper()
    angles = [float(found.replace(",", ".")) for found in _DECIMAL.findall(text)]
    if len(angles) != 2 or _BEYOND_DECIMALS.search(text):
        return None
    is_turned = "POINT" in text or is_lon_first(text) or is_lon_first(heading)
    return (angles[1], angles[0]) if is_turned else (angles[0], angles[1])


def hours_in_cell(cell: Cell, unit: float, decimal: str) -> float:
    """Return a length of time in hours. A bare number counts `unit` hours each, unlike 45 min or 1:30."""
    value = number_in(cell, decimal)
    if value != UNREADABLE:
        return value / (1 / unit)
    try:
        return clock.length(cell, unit)
    except InputError:
        return UNREADABLE


def day_in(cell: Cell, order: str) -> float:
    """Return the date's ordinal, with the time of day as its fraction."""
    if isinstance(cell, date):
        return _ordinal(cell)
    text = as_text(cell)
    try:
        if found := _DATE.fullmatch(text):
            return _from_digits(found, order)
        if found := _MONTH.fullmatch(text) if len(text) > 5 else None:
            return date(int(found["year"]), int(found["month"]), 1).toordinal()
        if found := _WEEK.fullmatch(text):
            return date.fromisocalendar(int(found[1]), int(found[2]), 1).toordinal()
    except ValueError:
        return UNREADABLE
    if text.isdecimal() and len(text) in (10, 13) and text[0] == "1":  # Unix time, in seconds or thousandths
        return _UNIX_DAY + int(text[:10]) / 86_400
    named = parse_period(without_time(cell))
    moment = named and named.dates[order == "month-first"]
    return _ordinal(moment) if moment else math.nan if is_blank(text, "") else UNREADABLE


def _ordinal(moment: date) -> float:
    seconds = 3600 * moment.hour + 60 * moment.minute + moment.second if isinstance(moment, datetime) else 0
    return moment.toordinal() + seconds / 86_400


def _from_digits(found: re.Match[str], order: str) -> float:
    first, second, third = map(int, found.groups()[:3])
    if len(found[1]) == 4:
        year, month, day = first, second, third
    else:
        year = third + 2000 * (len(found[3]) < 4)
        month, day = (first, second) if order == "month-first" else (second, first)
    hour, minute, seconds = (int(part or 0) for part in found.groups()[3:6])
    hour = hour % 12 + 12 * (found[7].lower() == "pm") if found[7] else hour
    return date(year, month, day).toordinal() + min(3600 * hour + 60 * minute + seconds, 86_399) / 86_400
