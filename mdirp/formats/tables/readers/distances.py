"""Distances: a square table with ids on both edges, or rows of from, to and distance."""

from collections import defaultdict

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import Numbers, Reader, complaint, readings
from mdirp.formats.tables.grids.grid import Cell, Grid, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.recognising.answers import settle_columns
from mdirp.formats.tables.recognising.body import Body
from mdirp.formats.tables.recognising.layout import Table, find_headings, namer, top_rows
from mdirp.formats.tables.words.vocabulary import LEGS, is_total
from mdirp.limits import MAX_CELLS
from mdirp.model.consistency import GROUPS
from mdirp.wording import count, listing, quoted

CORNER = "from \\ to"
"""The first cell of the square table in our own workbooks."""

_LEG = ("from", "to", "distance")


def distance_layout(grid: Grid, findings: Findings) -> Table:
    table = find_headings(grid, "distances", namer(LEGS))
    width = max((len(filled(row)) for _, row in top_rows(grid)), default=0)
    is_long = table.column("from") and table.column("to") and width < 30
    if is_long and not _is_ours(grid):
        settle_columns(table, _LEG, LEGS, findings)
        table.numeric = [column.index for column in table.columns if column.key == "distance"]
        return table
    header = next((index for index, row in top_rows(grid) if len(filled(row)) >= max(2, width - 1)), 0)
    return Table(grid, "distances", header, header + 1, numeric=list(range(1, len(grid.rows[header]))))


def _is_ours(grid: Grid) -> bool:
    return grid.literal and cell_at(grid.rows[0], 0) == CORNER


class DistanceReader:
    def __init__(self, numbers: Numbers, draft: Draft) -> None:
        self._numbers, self._draft, self._findings = numbers, draft, draft.findings
        self._sites = draft.directory(*GROUPS)
        self._position: dict[str, int] = {}
        self._rows: dict[str, list[float | None]] = defaultdict(list)
        self._strangers: dict[str, None] = {}
        self._place = ""

    def read(self, table: Table) -> None:
        self._place = table.name
        if len(self._sites.ids) ** 2 > 2 * MAX_CELLS:
            raise InputError(
                f"{table.name}: there are too many sites for a table of distances. Use positions."
            )
        body = Body(table, self._findings)
        if not table.columns:
            self._square(table, body)
        elif distance := table.column("distance"):
            self._long(table, body, self._numbers.reader(table, table.numeric, "distance", distance.label))
        else:
            self._findings.refuse(table.name, 'no column gives the distance. Head one "distance".')
        body.report()
        self._sites.report(table, self._findings)

    def _site(self, cell: Cell, table: Table) -> str | None:
        """Our own workbooks keep ids that are no site's, as an instance file does."""
        site = self._sites.find(cell) if table.columns or not table.grid.literal else as_text(cell) or None
        if site:
            self._position.setdefault(site, len(self._position))
        elif cell != "" and not is_total(as_text(cell)):
            self._strangers[as_text(cell)] = None
        return site

    def _value(
        self, table: Table, index: int, origin: str, target: str, cell: Cell, read: Reader
    ) -> float | None:
        try:
            return read(cell)
        except InputError as error:
            if origin != target or readings(cell):
                what = f"the distance to {quoted(target)}"
                self._findings.refuse(table.grid.place(index, origin), complaint(what, cell, error))
            return 0

    def _put(self, table: Table, index: int, origin: str, target: str, value: float | None) -> None:
        row, at = self._rows[origin], self._position[target]
        if at >= len(row):
            row += [None] * (len(self._position) - len(row))
        if row[at] is None:
            row[at] = value
        elif value not in (None, row[at]):
            facts = (
                f"the distance to {quoted(target)} is given twice, as {quoted(row[at])} and {quoted(value)}"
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
        read = self._numbers.reader(
            table, table.numeric, "distance", " ".join([*grid.hints[:1], corner]).strip()
        )
        for index, row in body:
            if len(filled(row)) == 1 and not self._sites.find(cell_at(row, edge)):
                body.leave_out(index, "text alone")
            elif origin := self._site(cell_at(row, edge), table):
                for at, target in targets:
                    self._put(
                        table,
                        index,
                        origin,
                        target,
                        self._value(table, index, origin, target, cell_at(row, at), read),
                    )
        self._findings.notes.append(
            f"{table.name}: read as a square table, from each row's site to each column's."
        )

    def _long(self, table: Table, body: Body, read: Reader) -> None:
        columns = [table.index(key) for key in _LEG]
        for index, row in body:
            start, end, cell = (cell_at(row, column) for column in columns)
            if len(filled(row)) == 1:
                body.leave_out(index, "text alone")
            elif (origin := self._site(start, table)) and (target := self._site(end, table)):
                self._put(table, index, origin, target, self._value(table, index, origin, target, cell, read))

    def finish(self) -> None:
        """Fill in the diagonal and the way back, and name the pairs that are still missing."""
        findings, ids = self._findings, list(self._position)
        if len(ids) ** 2 > 2 * MAX_CELLS:
            raise InputError(f"{self._place}: there are too many ids for a table of distances.")
        rows = [row + [None] * (len(ids) - len(row)) for row in (self._rows.pop(name, []) for name in ids)]
        mirrored, absent, example = 0, 0, ""
        for a, row in enumerate(rows):
            row[a] = row[a] or 0
            for b in [b for b, value in enumerate(row) if value is None] if None in row else ():
                row[b] = rows[b][a]
                mirrored += row[b] is not None
                if row[b] is None:
                    row[b], absent = 0, absent + 1
                    example = example or f"{quoted(ids[a])} and {quoted(ids[b])}"
        if absent:
            others = f", nor for {count(absent - 1, 'more pair')}" if absent > 1 else ""
            findings.refuse(
                self._place, f"there is no distance between {example}{others}. Give every pair one."
            )
        elif mirrored:
            findings.warnings.append(
                f"{self._place}: {count(mirrored, 'distance')} given one way only count both ways."
            )
        if self._strangers:
            names = listing([quoted(name) for name in self._strangers])
            findings.warnings.append(f"{self._place}: left out {names}, which the network does not have.")
        self._draft.matrix = {"ids": ids, "values": rows}
        self._draft.places[("distance_matrix",)] = self._place
