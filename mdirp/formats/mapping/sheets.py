"""The uploaded tables, split into headed columns."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import zip_longest

from mdirp.formats.mapping.cells import Cells
from mdirp.formats.mapping.schema import TableMap
from mdirp.formats.reading import Findings
from mdirp.formats.tables.grids.grid import Grid, Row, as_text, cell_at, column_letter
from mdirp.formats.tables.recognising.blocks import blocks


class Sheet:
    """The rows below a grid's headings. Empty rows, empty columns and repeated headings are left out."""

    def __init__(self, grid: Grid, heading_row: int, two_rows: bool) -> None:
        self.grid = grid
        top = grid.rows[heading_row - 1 : heading_row + two_rows] if heading_row else []
        body = [(index, row) for index, row in grid.filled_rows(heading_row + len(top[1:])) if row not in top]
        self.lines = [grid.first_row + index for index, _ in body]
        """Each row's number in its file."""
        self.rows = [row for _, row in body]
        self.overlong = [at for at, row in enumerate(self.rows) if top and any(row[max(map(len, top)) :])]
        """The rows with more cells than there are headings."""
        columns = [Cells(cells) for cells in zip_longest(*self.rows, fillvalue="")]
        names = headings_in(top, len(columns))
        columns += [Cells([""] * len(body))] * (len(names) - len(columns))
        self.columns = {
            name: cells
            for at, (name, cells) in enumerate(zip(names, columns, strict=True))
            if cells.filled or name != _unheaded(at)
        }

    def __len__(self) -> int:
        return len(self.rows)


def _unheaded(index: int) -> str:
    return f"Column {column_letter(index)}"


def headings_in(top: Sequence[Row], width: int = 0) -> list[str]:
    """Return a different name for each column. A heading merged over several goes with each of them."""
    names, above, times = [], "", Counter[str]()
    for index in range(max([width, *map(len, top)])):
        parts = [as_text(cell_at(row, index)) for row in top]
        if len(parts) == 2:
            above = parts[0] = parts[0] or (above if parts[1] else "")
        name = " ".join(" ".join(parts).split()) or _unheaded(index)
        times[name] += 1
        names.append(name if times[name] == 1 else f"{name} ({column_letter(index)})")
    return names


class Tables:
    """The tables of one upload, with what there was to say about opening its files."""

    def __init__(self, name: str, grids: Sequence[Grid], findings: Findings) -> None:
        self.name, self.findings = name, findings
        self.grids: dict[str, Grid] = {}
        for block in (block for grid in grids for block in blocks(grid)):
            self.grids[block.name + f" ({len(self.grids) + 1})" * (block.name in self.grids)] = block
        self._sheets = cache(Sheet)

    def sheet(self, table: TableMap) -> Sheet:
        return self._sheets(self.grids[table.name], table.heading_row, table.two_rows)
