"""Values by period: a column per period, a column per site, or a row per site and period."""

from functools import cached_property

from mdirp.errors import InputError
from mdirp.formats.keys import SERIES as OWNERS
from mdirp.formats.tables.cells.numbers import Numbers, RowReader, cell_error, possible_numbers
from mdirp.formats.tables.cells.periods import PeriodName, parse_period
from mdirp.formats.tables.grids.grid import Cell, Grid, Memo, Row, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import TOGETHER, Draft, TankKey
from mdirp.formats.tables.readers.long_rows import Rows, days_of_stamps, distinguishing_column, filled_down
from mdirp.formats.tables.readers.period_columns import (
    PeriodColumns,
    repeat_rule,
    require_horizon,
    stated_unit,
)
from mdirp.formats.tables.readers.series_keys import find_sites_column, resolve_series_columns
from mdirp.formats.tables.readers.tank_ids import TankDirectory, TankRows
from mdirp.formats.tables.recognising.answers import set_option
from mdirp.formats.tables.recognising.body import Body, NameIndex
from mdirp.formats.tables.recognising.joins import tank_id_column
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.recognising.markers import inactive_row_filter, mark_columns
from mdirp.formats.tables.recognising.series_columns import series_table, with_one_period
from mdirp.formats.tables.words.units import units_in
from mdirp.formats.tables.words.vocabulary import is_total
from mdirp.wording import listing, quoted

_OF_LEVELS = {"level": "levels", "opening": "opening", "received": "received"}


def series_layout(grid: Grid, kind: str) -> Table:
    table = with_one_period(series_table(grid, kind))
    mark_columns(table)
    table.numeric = [
        c.index for c in table.columns if c.period or c.key not in ("id", "period", "product", "document")
    ]
    return table


class SeriesReader:
    def __init__(self, table: Table, numbers: Numbers, draft: Draft) -> None:
        self._table, self._numbers, self._draft, self._findings = table, numbers, draft, draft.findings
        self._key, self._owner = table.kind, OWNERS.get(table.kind, "customers")
        self._sites: NameIndex = draft.directory(self._owner)
        self._product = Memo(draft.product).__getitem__
        self._is_adding = draft.findings.settings.get("read.product") == TOGETHER
        self._advice = ""
        self._tanks: TankRows | None = None
        self._body = Body(table, draft.findings)
        self._unknown: set[str] = set()
        self._slot = Memo(self._slot_of).__getitem__

    def read(self) -> None:
        table = self._table
        if not self._sites.ids or not any(table.grid.filled_rows(table.start)):
            return
        across = [c for c in table.columns if c.key != "period" and self._sites.find(c.label)]
        has_only_periods = table.column("period") and not any(map(table.column, ("id", "quantity", "level")))
        if (across and has_only_periods) or len([c for c in across if not c.period and c.key != "id"]) > 1:
            self._by_site_columns()
        else:
            self._by_site_rows()
        self._body.report()
        self._sites.report(table, self._findings)

    def _by_site_rows(self) -> None:
        table = self._table
        self._join()
        if not resolve_series_columns(table, self._owner[:-1], self._draft):
            self._draft.reported.add(("demand" if self._key == "levels" else self._key,))
            return
        self._key = table.kind
        self._is_adding |= table.lists_orders
        self._wide() if any(column.period for column in table.columns) else self._long()

    def _join(self) -> None:
        """Find the column of sites. Failing that, reach the sites through their tanks' ids."""
        table, draft = self._table, self._draft
        tanks = tank_id_column(table) if draft.tank_products and self._owner == "customers" else None
        if not find_sites_column(table, self._sites, self._findings, tanks) and tanks:
            self._sites = TankDirectory(draft)
            table.rename(tanks, "id", -1)
        self._tanks = TankRows(tanks, draft) if tanks else None

    def _site(self, index: int, row: Row, column: int | None) -> str | None:
        cell = cell_at(row, column)
        if site := self._sites.find(cell):
            return site
        name, cells = as_text(cell), filled(row)
        if self._draft.is_inactive(cell):
            return None
        if any(isinstance(each, str) and is_total(each) for each in cells[:2]):
            self._body.leave_out(index, "a total")
        elif not any(possible_numbers(cell_at(row, at)) for at in self._table.numeric if at != column):
            self._body.leave_out(index, "text alone")
        elif not name and self._is_last(index) and not self._table.column("period"):
            self._findings.warnings.append(
                f"{self._table.grid.place(index)} has no name, and is left out as a total."
            )
        elif not name:
            self._findings.refuse(
                self._table.grid.place(index), f"the {self._owner[:-1]} is missing. Add it."
            )
        elif name not in self._unknown:
            self._unknown.add(name)
            self._findings.refuse(self._table.grid.place(index), self._sites.unknown(name, self._owner[:-1]))
        return None

    def _is_last(self, index: int) -> bool:
        return not any(self._table.grid.filled_rows(index + 1))

    def _tank_key(self, site: str, row: Row, column: Column | None = None) -> TankKey | None:
        """Return the row's site and product, or None if that product is not planned."""
        cell = (
            (column and column.product) or cell_at(row, self._products) if self._owner == "customers" else ""
        )
        product = self._product(cell or (self._tanks.product(site, row) if self._tanks else ""))
        return None if product is None else (site, product)

    @cached_property
    def _products(self) -> int | None:
        return self._table.index("product")

    def _wide(self) -> None:
        table = self._table
        periods, names = PeriodColumns(table, self._key, self._numbers, self._draft), table.index("id")
        rows: Rows = self._body
        if names is not None and self._products is not None and not table.grid.literal:
            rows = filled_down(rows, table, names, self._products, self._sites.find, self._findings)
        for index, row in rows:
            if (site := self._site(index, row, names)) and (tank_key := self._tank_key(site, row)):
                adds = self._is_another_tank(self._key, tank_key, "", row)
                periods.read(row, tank_key, table.grid.place(index, site), adds)

    def _is_another_tank(self, key: str, tank_key: TankKey, period: Cell, row: Row) -> bool:
        """Return whether the row adds a further tank to its site's value. Percentages do not add up."""
        return (
            self._tanks is not None
            and not self._in_per_cent
            and self._tanks.is_new(key, tank_key, period, row)
        )

    @cached_property
    def _in_per_cent(self) -> bool:
        return self._key == "levels" and "share" in units_in(self._draft.level_heading)

    def _slot_of(self, entry: tuple[str, Cell]) -> int | None:
        key, cell = entry
        if cell == "" or (isinstance(cell, str) and is_total(cell)):
            return None
        slot = self._draft.series[key].slot(parse_period(cell) or PeriodName(as_text(cell)), self._table.name)
        require_horizon(self._table, slot // 3)  # a date may be written in several ways
        return slot

    def _long(self) -> None:
        table, names, periods = self._table, self._table.index("id"), self._table.index("period")
        keys = _OF_LEVELS if self._key == "levels" else {"quantity": self._key}
        best = {(c.key, c.product): c for c in reversed(table.columns) if c.key in keys}
        columns = [
            (c, keys[c.key or ""], self._numbers.row_reader(table, [c.index], self._key, c.label))
            for c in reversed(best.values())
        ]
        records = {site.get("id"): site for site in self._draft.sites[self._owner]}
        self._draft.series[self._key].sparse = True
        rows, days = self._long_rows(names, periods)
        is_out = inactive_row_filter(table, self._findings)
        for index, row in rows:
            if not (site := self._site(index, row, names)):
                continue
            if is_out(row) or (periods is not None and len(filled(row)) == 1):
                self._body.leave_out(index, "cancelled" if is_out(row) else "text alone")
                continue
            period = cell_at(row, periods)
            for column, key, read in columns:
                tank_key, value = (
                    self._tank_key(site, row, column),
                    self._value(index, site, row, column.index, read),
                )
                day = days.get(period, period)
                adds = bool(tank_key and value is not None and self._is_another_tank(key, tank_key, day, row))
                if tank_key and periods is not None:
                    self._put(index, tank_key, key, day, value, adds)
                elif tank_key and value is not None:
                    record = (
                        self._draft.tank(tank_key, table.grid.place(index, site))
                        if tank_key[1]
                        else records[site]
                    )
                    record[key] = value + record.get(key, 0) * (self._is_adding or adds)
        for partial, day in self._tanks.partly_read() if self._tanks else ():
            if (slot := self._slot(("levels", day))) is not None:
                self._draft.series["levels"].values[partial].pop(slot, None)

    def _long_rows(self, names: int | None, periods: int | None) -> tuple[Rows, dict[Cell, Cell]]:
        """Return the rows with their gaps filled, and the day of each time stamp."""
        table, findings = self._table, self._findings
        if names is None or periods is None:
            return self._body, {}
        if telling := distinguishing_column(table, (names, periods, self._products)):
            column, words = telling
            self._advice = (
                f"The rows differ in {quoted(column.name)} ({listing(words)}): "
                "if these are products, head that "
                'column "Product". '
            )
            if findings.settings.get("read.repeats") == "sum" or table.column("document"):
                findings.warnings.append(
                    f"{table.name}: rows that differ in {quoted(column.name)} ({listing(words)}) "
                    "are added up. "
                    f"If these are products, say so with {set_option(f'column.{column.name}', 'product')}."
                )
        if (document := table.column("document")) and self._key == "demand":
            self._is_adding = findings.settings.get("read.repeats") != "refuse"
            findings.notes += [
                f"{table.name}: the lines of one period are added up, "
                f"since each has its {quoted(document.name)}."
            ] * self._is_adding
        rows = filled_down(self._body, table, names, periods, self._sites.find, findings)
        sums_days = self._draft.period_unit() == "day" and self._key in ("demand", "inflow")
        days = days_of_stamps(table, names, periods, findings, sums_days)
        self._is_adding |= sums_days and bool(days)
        return filled_down(rows, table, periods, names, parse_period, findings), days

    def _by_site_columns(self) -> None:
        table = self._table
        periods = table.column("period") or next(
            c for c in table.columns if filled(list(table.cells([c.index], 5)))
        )
        columns = {}
        for column in table.columns:
            if column != periods and (site := self._sites.find(column.label)):
                columns[column.index] = site
            elif (
                column != periods
                and not column.key
                and column.rank == 0
                and not is_total(column.label)
                and not self._draft.is_inactive(column.label)
                and any(map(possible_numbers, table.cells([column.index], 5)))
            ):
                self._findings.refuse(
                    table.grid.place(table.header), self._sites.unknown(column.name, self._owner[:-1])
                )
        self._findings.notes.append(
            f"{table.name}: read {quoted(periods.name)} as period, and a column for each {self._owner[:-1]}."
        )
        read = self._numbers.row_reader(
            table, list(columns), self._key, f"{self._key} {stated_unit(table)}".strip()
        )
        sums_days = self._draft.period_unit() == "day" and self._key in ("demand", "inflow")
        days = days_of_stamps(table, None, periods.index, self._findings, sums_days)
        self._is_adding |= sums_days and bool(days)
        for index, row in self._body:
            period = cell_at(row, periods.index)
            if len(filled(row)) == 1 and not parse_period(filled(row)[0]):
                self._body.leave_out(index, "text alone")
            elif is_total(as_text(period)):
                self._body.leave_out(index, "a total")
            else:
                for at, site in columns.items():
                    if tank_key := self._tank_key(site, row):
                        self._put(
                            index,
                            tank_key,
                            self._key,
                            days.get(period, period),
                            self._value(index, site, row, at, read),
                        )

    def _value(self, index: int, site: str, row: Row, column: int, read: RowReader) -> float | None:
        cell = cell_at(row, column)
        try:
            return read(cell, row)
        except InputError as error:
            self._findings.refuse(self._table.grid.place(index, site), cell_error(self._key, cell, error))
            return 0

    def _put(
        self, index: int, tank_key: TankKey, key: str, period: Cell, value: float | None, adds: bool = False
    ) -> None:
        slot, known = self._slot((key, period)), self._draft.series[key].values[tank_key]
        if slot is None and period != "":
            self._body.leave_out(index, "a total")
        elif slot is None:
            self._findings.refuse(
                self._table.grid.place(index, tank_key[0]), "the period is missing. Add it."
            )
        elif value is not None:
            if slot in known and not (self._is_adding or adds):
                both = f"{quoted(known[slot])} and {quoted(value)}"
                facts = f"{key} for {quoted(as_text(period))} is given twice, as {both}"
                repeat_rule(self._findings, self._table.grid.place(index, tank_key[0]), facts, self._advice)
            known[slot] = value + known.get(slot, 0)
