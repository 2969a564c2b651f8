"""Demand and inflow by period: a column per period, a column per site, or a row per site and period."""

from dataclasses import replace
from itertools import pairwise

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import Numbers, Reader, complaint, readings
from mdirp.formats.tables.cells.periods import Mention, mention
from mdirp.formats.tables.grids.grid import Cell, Grid, Memo, Row, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.readers.long_rows import Rows, days_of_stamps, filled_down
from mdirp.formats.tables.readers.period_columns import (
    PeriodColumns,
    repeat_rule,
    require_horizon,
    stated_unit,
)
from mdirp.formats.tables.recognising.answers import flag, settle_columns
from mdirp.formats.tables.recognising.body import Body, Directory
from mdirp.formats.tables.recognising.layout import (
    Column,
    Table,
    find_headings,
    namer,
    site_column,
    table_at,
    top_rows,
)
from mdirp.formats.tables.words.vocabulary import SERIES, is_total
from mdirp.wording import quoted

OWNERS = {"demand": "customers", "inflow": "plants"}


def _series_column(index: int, cell: Cell) -> Column:
    column = site_column(index, cell)
    if column.period or column.key == "id":
        return column
    column = namer(SERIES)(index, cell)
    return Column(index, column.label) if is_total(column.label) and column.key != "quantity" else column


def series_layout(grid: Grid, kind: str, findings: Findings) -> Table:
    table = find_headings(grid, kind, _series_column)
    wide = _row_of_periods(grid)
    is_long = table.column("period") and (table.column("id") or table.column("quantity"))
    if wide is not None and (not is_long or sum(bool(column.period) for column in table.columns) > 1):
        table = table_at(grid, kind, wide, _series_column)
    elif not table.columns and (rows := top_rows(grid)):
        table = table_at(grid, kind, max(rows, key=lambda entry: len(filled(entry[1])))[0], _series_column)
    table.numeric = [c.index for c in table.columns if c.period or c.key not in ("id", "period")]
    return table


def _row_of_periods(grid: Grid) -> int | None:
    """The row that looks most like headings for periods, which a row of quantities does not."""

    def score(row: Row) -> tuple[bool, int]:
        columns = [_series_column(0, cell) for cell in filled(row)[:40]]
        periods = [column.period for column in columns if column.period]
        steps = [
            b.number - a.number for a, b in pairwise(periods) if a.number is not None and b.number is not None
        ]
        is_headed = any(column.key == "id" for column in columns)
        is_plausible = is_headed or (len(periods) > 1 and steps.count(1) >= len(steps) / 2)
        return is_headed and bool(periods), len(periods) * is_plausible

    best = max(((score(row), -index) for index, row in top_rows(grid)), default=((False, 0), 0))
    return -best[1] if best[0][1] else None


class SeriesReader:
    def __init__(self, table: Table, numbers: Numbers, draft: Draft) -> None:
        self._table, self._numbers, self._draft, self._findings = table, numbers, draft, draft.findings
        self._key, self._owner = table.kind, OWNERS[table.kind]
        self._sites: Directory = draft.directory(self._owner)
        self._series = draft.series[self._key]
        self._body = Body(table, draft.findings)
        self._unknown: set[str] = set()
        self._slot = Memo(self._slot_of).__getitem__

    def read(self) -> None:
        table = self._table
        if not self._sites.ids or not any(table.grid.filled_rows(table.start)):
            return
        across = [c for c in table.columns if c.key != "period" and self._sites.find(c.label)]
        has_only_periods = table.column("period") and not table.column("id") and not table.column("quantity")
        if (across and has_only_periods) or len([c for c in across if not c.period and not c.key]) > 1:
            self._by_site_columns()
        else:
            self._by_site_rows()
        self._body.report()
        self._sites.report(table, self._findings)

    def _by_site_rows(self) -> None:
        table = self._table
        self._find_sites_column()
        is_wide = any(column.period for column in table.columns)
        keys = ("id",) if is_wide else ("id", "period", "quantity")
        if (
            not is_wide
            and not table.column("period")
            and not table.column("quantity")
            and self._label_periods()
        ):
            is_wide, keys = True, ("id",)
        settle_columns(table, keys, SERIES, self._findings)
        needed = [key for key in keys if key != "period" or not self._has_one_row_each()]
        if absent := [key for key in needed if not table.column(key)]:
            self._draft.reported.add((self._key,))
            for key in absent:
                what = self._owner[:-1] if key == "id" else key
                way_out = f'Head one "{what}", or point to it with {flag("column.HEADING", key)}.'
                self._findings.refuse(table.name, f"no column gives the {what}. {way_out}")
        elif is_wide:
            self._wide()
        else:
            self._long()

    def _has_one_row_each(self) -> bool:
        column = self._table.index("id")
        names = filled(list(self._table.cells([] if column is None else [column], 20_000)))
        return len(set(names)) == len(names)

    def _find_sites_column(self) -> None:
        """The column in which most cells name a site, whatever its heading."""
        table = self._table

        def matches(column: Column) -> tuple[int, bool]:
            found = {self._sites.find(cell) for cell in table.cells([column.index], 200)}
            return len(found - {None}), column.key == "id"

        named = [column for column in table.columns if column.key == "id" and matches(column)[0]]
        best = max(
            named or [c for c in table.columns[:20] if not c.period and not c.key], key=matches, default=None
        )
        if best and matches(best)[0]:
            table.columns = [replace(c, rank=c.rank + 1) if c.key == "id" else c for c in table.columns]
            table.columns[best.index] = replace(best, key="id", rank=0)

    def _label_periods(self) -> bool:
        """Headings that are no dates or numbers, over columns of numbers, are the periods' own names."""
        table = self._table
        columns = [c for c in table.columns if c.label and not c.key and not is_total(c.label)]
        numeric = [
            c for c in columns if all(readings(cell) for cell in filled(list(table.cells([c.index], 5))))
        ]
        if len(numeric) < 2:
            return False
        for column in numeric:
            table.columns[column.index] = replace(column, period=Mention(column.label))
        return True

    def _site(self, index: int, row: Row, column: int | None) -> str | None:
        cell = cell_at(row, column)
        if site := self._sites.find(cell):
            return site
        name, cells = as_text(cell), filled(row)
        if any(isinstance(each, str) and is_total(each) for each in cells[:2]):
            self._body.leave_out(index, "a total")
        elif not any(readings(cell_at(row, at)) for at in self._table.numeric if at != column):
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

    def _wide(self) -> None:
        periods, names = (
            PeriodColumns(self._table, self._key, self._numbers, self._draft),
            self._table.index("id"),
        )
        for index, row in self._body:
            if site := self._site(index, row, names):
                periods.read(row, site, self._table.grid.place(index, site))

    def _slot_of(self, cell: Cell) -> int | None:
        if cell == "" or (isinstance(cell, str) and is_total(cell)):
            return None
        slot = self._series.slot(mention(cell) or Mention(as_text(cell)), self._table.name)
        require_horizon(self._table, slot // 3)  # a date may be written in several ways
        return slot

    def _long(self) -> None:
        table, quantity = self._table, self._table.column("quantity")
        assert quantity
        read = self._numbers.reader(table, [quantity.index], self._key, quantity.label)
        names, periods = table.index("id"), table.index("period")
        records = {site.get("id"): site for site in self._draft.sites[self._owner]}
        self._series.sparse = True
        rows: Rows = self._body
        days: dict[Cell, Cell] = {}
        if names is not None and periods is not None:
            rows = filled_down(rows, table, names, periods, self._sites.find, self._findings)
            rows = filled_down(rows, table, periods, names, mention, self._findings)
            days = days_of_stamps(table, names, periods, self._findings)
        for index, row in rows:
            if not (site := self._site(index, row, names)):
                continue
            cell = cell_at(row, quantity.index)
            if periods is not None and len(filled(row)) == 1:
                self._body.leave_out(index, "text alone")
            elif periods is not None:
                period = cell_at(row, periods)
                self._put(index, site, days.get(period, period), cell, read)
            elif (value := self._value(index, site, cell, read)) is not None:
                records[site][self._key] = value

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
                and not is_total(column.label)
                and any(map(readings, table.cells([column.index], 5)))
            ):
                self._findings.refuse(
                    table.grid.place(table.header), self._sites.unknown(column.name, self._owner[:-1])
                )
        self._findings.notes.append(
            f"{table.name}: read {quoted(periods.name)} as period, and a column for each {self._owner[:-1]}."
        )
        read = self._numbers.reader(
            table, list(columns), self._key, f"{self._key} {stated_unit(table)}".strip()
        )
        for index, row in self._body:
            if len(filled(row)) == 1 and not mention(filled(row)[0]):
                self._body.leave_out(index, "text alone")
            elif is_total(as_text(cell_at(row, periods.index))):
                self._body.leave_out(index, "a total")
            else:
                for at, site in columns.items():
                    self._put(index, site, cell_at(row, periods.index), cell_at(row, at), read)

    def _value(self, index: int, site: str, cell: Cell, read: Reader) -> float | None:
        try:
            return read(cell)
        except InputError as error:
            self._findings.refuse(self._table.grid.place(index, site), complaint(self._key, cell, error))
            return 0

    def _put(self, index: int, site: str, period: Cell, cell: Cell, read: Reader) -> None:
        slot, known = self._slot(period), self._series.values[site]
        if slot is None and period != "":
            self._body.leave_out(index, "a total")
        elif slot is None:
            self._findings.refuse(self._table.grid.place(index, site), "the period is missing. Add it.")
        elif (value := self._value(index, site, cell, read)) is not None:
            if slot in known:
                both = f"{quoted(known[slot])} and {quoted(value)}"
                facts = f"{self._key} for {quoted(as_text(period))} is given twice, as {both}"
                repeat_rule(self._findings, self._table.grid.place(index, site), facts)
                value += known[slot]
            known[slot] = value
