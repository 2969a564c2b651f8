"""Distances and driving times: a square table, or rows of from, to and the value."""

import math
from collections import defaultdict
from collections.abc import Sequence

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells import clock
from mdirp.formats.tables.cells.numbers import Numbers, Reader, cell_error, is_blank, possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Grid, Memo, Row, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.readers.legs import Legs, complete, order_of_sites
from mdirp.formats.tables.recognising.answers import resolve_columns
from mdirp.formats.tables.recognising.body import Body
from mdirp.formats.tables.recognising.layout import Table, top_rows
from mdirp.formats.tables.recognising.shapes import bare_square, leg_table, titles_of
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import duration_unit
from mdirp.formats.tables.words.vocabulary import LEGS, folded, is_total
from mdirp.limits import MAX_CELLS
from mdirp.model.consistency import GROUPS
from mdirp.wording import listing, quoted

CORNER = "from \\ to"
"""The first cell of the square table in our own workbooks."""
NO_ROAD = "no road"

_NO_ROAD = {word.strip() for word in synonyms.NO_ROAD.split(",")}


def distance_layout(grid: Grid, kind: str, findings: Findings) -> Table:
    """Return the layout of a table of distances or durations. Rows of from and to may give both."""
    table = leg_table(grid, kind)
    width = max((len(filled(row)) for _, row in top_rows(grid)), default=0)
    is_long = table.column("from") and table.column("to") and width < 30
    if is_long and not _is_ours(grid):
        if kind == "durations" and not table.column("duration") and (values := table.column("distance")):
            table.rename(values, "duration")
        resolve_columns(table, ("from", "to", "distance", "duration"), LEGS, findings)
        table.numeric = [column.index for column in table.columns if column.key == "distance"]
        return table
    if not grid.literal and (square := bare_square(grid)):
        return Table(grid, kind, -1, square.top, numeric=list(range(square.left, square.left + square.size)))
    header = next((index for index, row in top_rows(grid) if len(filled(row)) >= max(2, width - 1)), 0)
    return Table(grid, kind, header, header + 1, numeric=list(range(1, len(grid.rows[header]))))


def _is_ours(grid: Grid) -> bool:
    return grid.literal and cell_at(grid.rows[0], 0) == CORNER


def read_legs(tables: Sequence[Table], numbers: Numbers, draft: Draft) -> None:
    for key in ("distance", "duration"):
        own = [t for t in tables if t.column(key) or t.kind == f"{key}s"]
        if own:
            reader = _LegReader(key, numbers, draft)
            for table in own:
                reader.read(table)
            reader.finish()


class _LegReader:
    def __init__(self, key: str, numbers: Numbers, draft: Draft) -> None:
        self._key, self._numbers, self._draft, self._findings = key, numbers, draft, draft.findings
        self._sites = draft.directory(*GROUPS)
        self._position: dict[str, int] = {}
        self._rows: dict[str, list[float | None]] = defaultdict(list)
        self._unknown_ids: dict[str, None] = {}
        self._place, self._literal, self._is_in_hours = "", False, True

    def read(self, table: Table) -> None:
        self._place, self._literal = table.name, table.grid.literal
        if len(self._sites.ids) ** 2 > 2 * MAX_CELLS:
            raise InputError(
                f"{table.name}: there are too many sites for a table of {self._key}s. Use positions."
            )
        body = Body(table, self._findings)
        if not table.columns:
            self._square(table, body) if table.header >= 0 else self._bare(table)
        elif column := table.column(self._key):
            self._long(table, body, self._reader(table, [column.index], column.label))
        else:
            self._findings.refuse(table.name, f'no column gives the {self._key}. Head one "{self._key}".')
        body.report()
        self._sites.report(table, self._findings)

    def _reader(self, table: Table, columns: Sequence[int], heading: str) -> Reader:
        """Return a reader of legs, for which one that cannot be driven is infinitely long."""
        read = self._numbers.reader(table, columns, self._key, heading)
        if self._key == "duration":
            unit = duration_unit(heading) or duration_unit(" ".join(titles_of(table.grid)))
            self._is_in_hours = bool(unit) or table.grid.literal
            read = self._times(read, unit or 1)
        is_no_road = Memo[str, bool](lambda text: folded(text[:40]) in _NO_ROAD)
        return lambda cell: (
            math.inf if cell == -1 or (isinstance(cell, str) and is_no_road[cell]) else read(cell)
        )

    def _times(self, plain: Reader, unit: float) -> Reader:
        def read(cell: Cell) -> float | None:
            if possible_numbers(cell) and not as_text(cell)[-1].isalpha():
                return clock.length(plain(cell) or 0.0, unit)
            if isinstance(cell, str) and is_blank(cell, self._key):
                return None
            self._is_in_hours = True
            return clock.length(cell)

        return read

    def _site(self, cell: Cell, table: Table) -> str | None:
        """Return the site that a cell names. Our own workbooks keep unknown ids, as an instance file does."""
        site = self._sites.find(cell) if table.columns or not table.grid.literal else as_text(cell) or None
        if site:
            self._position.setdefault(site, len(self._position))
        elif cell != "" and not is_total(as_text(cell)) and not self._draft.is_inactive(cell):
            self._unknown_ids[as_text(cell)] = None
        return site

    def _put(self, table: Table, index: int, origin: str, target: str, cell: Cell, read: Reader) -> None:
        try:
            value = read(cell)
        except InputError as error:
            value = 0 if origin == target else math.inf
            if origin != target or possible_numbers(cell):
                what = f"the {self._key} to {quoted(target)}"
                self._findings.refuse(table.grid.place(index, origin), cell_error(what, cell, error))
        row, at = self._rows[origin], self._position[target]
        if at >= len(row):
            row += [None] * (len(self._position) - len(row))
        if row[at] is None:
            row[at] = value
        elif value not in (None, row[at]):
            facts = (
                f"the {self._key} to {quoted(target)} is given twice, "
                f"as {quoted(row[at])} and {quoted(value)}"
            )
            self._findings.refuse(table.grid.place(index, origin), f"{facts}. Keep one.")

    def _square(self, table: Table, body: Body) -> None:
        grid = table.grid
        headings = grid.rows[table.header]
        below = [row for _, row in top_rows(grid) if row is not headings]
        edge = max(
            range(min(5, len(headings))),
            key=lambda c: sum(bool(self._sites.find(cell_at(r, c))) for r in below) - c * len(below) / 4,
            default=0,
        )
        edge = 0 if grid.literal else edge
        targets = [
            (at, site) for at in range(edge + 1, len(headings)) if (site := self._site(headings[at], table))
        ]
        corner = as_text(cell_at(headings, edge))
        read = self._reader(table, table.numeric, " ".join([*titles_of(grid), corner]).strip())
        for index, row in body:
            if len(filled(row)) == 1 and not self._sites.find(cell_at(row, edge)):
                body.leave_out(index, "text alone")
            elif origin := self._site(cell_at(row, edge), table):
                for at, target in targets:
                    self._put(table, index, origin, target, cell_at(row, at), read)
        self._findings.notes.append(
            f"{table.name}: read as a square table of {self._key}s, from each row's site to each column's."
        )

    def _bare(self, table: Table) -> None:
        """Read a square matrix that has ids on one edge or none."""
        rows = [(index, row) for index, row in table.grid.filled_rows(table.start)][: len(table.numeric)]
        read = self._reader(table, table.numeric, " ".join(titles_of(table.grid)))
        names = self._edge(table, [row for _, row in rows]) or order_of_sites(table, rows, self._draft)
        sites = [self._site(name, table) for name in names]
        for (index, row), origin in zip(rows, sites, strict=False):
            for at, target in zip(table.numeric, sites, strict=True):
                if origin and target:
                    self._put(table, index, origin, target, cell_at(row, at), read)

    def _edge(self, table: Table, rows: list[Row]) -> list[str] | None:
        above = table.grid.rows[table.start - 1] if table.start else ()
        edges = [[cell_at(above, at) for at in table.numeric]]
        edges += [[cell_at(row, at) for row in rows] for at in range(table.numeric[0])]
        for edge in edges:
            known = [self._sites.find(cell) or self._draft.is_inactive(cell) for cell in edge]
            if all(known) or (2 * sum(map(bool, known)) > len(edge) and not any(map(possible_numbers, edge))):
                self._findings.notes.append(
                    f"{table.name}: read as a square table of {self._key}s, "
                    "from each row's site to each column's."
                )
                return [as_text(cell) for cell in edge]
        return None

    def _long(self, table: Table, body: Body, read: Reader) -> None:
        columns = [table.index(key) for key in ("from", "to", self._key)]
        for index, row in body:
            start, end, cell = (cell_at(row, column) for column in columns)
            if len(filled(row)) == 1:
                body.leave_out(index, "text alone")
            elif (origin := self._site(start, table)) and (target := self._site(end, table)):
                self._put(table, index, origin, target, cell, read)

    def finish(self) -> None:
        ids = list(self._position)
        if len(ids) ** 2 > 2 * MAX_CELLS:
            raise InputError(f"{self._place}: there are too many ids for a table of {self._key}s.")
        rows = [row + [None] * (len(ids) - len(row)) for row in (self._rows.pop(name, []) for name in ids)]
        complete(Legs(self._key, self._place, ids, rows, self._literal, self._is_in_hours), self._draft)
        if self._unknown_ids:
            names = listing([quoted(name) for name in self._unknown_ids])
            self._findings.warnings.append(
                f"{self._place}: left out {names}, which the network does not have."
            )
