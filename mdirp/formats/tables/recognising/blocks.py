"""Several tables on one sheet: one below another under their titles, or side by side."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Grid, Row, cell_at, column_letter, filled
from mdirp.formats.tables.recognising.layout import find_headings, site_column, top_rows
from mdirp.formats.tables.words.vocabulary import GROUPS, SETTINGS, is_known_word, table_kind

_MOST_ROWS = 50_000
_MOST_TABLES = 20
_WIDEST = 500


def blocks(grid: Grid, depth: int = 3) -> list[Grid]:
    if grid.literal or len(grid.rows) > _MOST_ROWS or not depth:
        return [grid]
    parts = _stacked(grid) or _side_by_side(grid)
    return [block for part in parts for block in blocks(part, depth - 1)] or [grid]


def _title(cell: Cell) -> str | None:
    """Return the kind of table that this cell may stand above."""
    return table_kind(cell) if isinstance(cell, str) and len(cell.split()) <= 6 else None


def _is_top(row: Row) -> bool:
    """Return whether a table may start with this row: headings, or a setting."""
    cells = filled(row)[:30]
    return len(cells) > 1 and any(isinstance(cell, str) and is_known_word(cell) for cell in cells)


def _stacked(grid: Grid) -> list[Grid]:
    titles = [
        (index, str(cells[0]))
        for (index, row), (_, below) in pairwise(grid.filled_rows())
        if len(cells := filled(row)) == 1 and _title(cells[0]) and _starts_table(str(cells[0]), below)
    ]
    if not 1 < len({_title(text) for _, text in titles}) <= len(titles) <= _MOST_TABLES:
        return []
    ends = [index for index, _ in titles[1:]] + [len(grid.rows)]
    parts = [
        replace(
            grid,
            name=f"{grid.name}, {text}",
            rows=grid.rows[at:end],
            hints=(text,),
            first_row=grid.first_row + at,
        )
        for (at, text), end in zip(titles, ends, strict=True)
    ]
    if all(_is_settings(part) for part in parts):  # subheadings within the settings
        return []
    above = replace(grid, rows=grid.rows[: titles[0][0]])
    return [above, *parts] if sum(len(filled(row)) > 1 for row in above.rows) > 1 else parts


def _starts_table(title: str, below: Row) -> bool:
    kind = _title(title)
    if kind in ("settings", "vehicle", "distances", "durations", "demand", "inflow"):
        return len(filled(below)) > 1
    return _is_top(below) and not any(map(possible_numbers, filled(below)[:3]))


def _is_settings(grid: Grid) -> bool:
    rows = [cells for _, row in top_rows(grid) if len(cells := filled(row)) > 1]
    return 2 * sum(bool(SETTINGS.key(cells[0]) and possible_numbers(cells[1])) for cells in rows) >= max(
        len(rows), 1
    )


def _side_by_side(grid: Grid) -> list[Grid]:
    width = max(map(len, grid.rows), default=0)
    if width > _WIDEST:
        return []
    for starts in (_after_gaps(grid, width), *_under_titles(grid)):
        parts = [_columns(grid, first, end) for first, end in pairwise([0, *starts[1:], width])]
        if 1 < len(parts) <= _MOST_TABLES and len(whole := _merged(grid, parts, starts, width)) > 1:
            return whole
    return []


def _after_gaps(grid: Grid, width: int) -> list[int]:
    """Return the first column of each stretch that empty columns set apart."""
    used = [any(cell_at(row, column) != "" for row in grid.rows) for column in range(width)]
    return [column for column in range(width) if used[column] and not (column and used[column - 1])]


def _under_titles(grid: Grid) -> Iterator[list[int]]:
    for _, row in top_rows(grid)[:5]:
        starts = [column for column, cell in enumerate(row) if cell != ""]
        if all(_title(row[at]) for at in starts) and all(b - a > 1 for a, b in pairwise(starts)):
            yield starts


def _columns(grid: Grid, first: int, end: int) -> Grid:
    rows = [row[first:end] for row in grid.rows]
    part = replace(grid, rows=rows)
    lone = (cells[0] for _, row in top_rows(part)[:3] if len(cells := filled(row)) == 1)
    titles = [str(cell) for cell in lone if _title(cell)][-1:]
    name = titles[0] if titles else f"columns {column_letter(first)} to {column_letter(end - 1)}"
    return replace(part, name=f"{grid.name}, {name}", hints=tuple(titles))


def _merged(grid: Grid, parts: list[Grid], starts: list[int], width: int) -> list[Grid]:
    """Join each run of columns that cannot stand alone to the table on its left."""
    alone = [at for at, part in enumerate(parts) if _stands_alone(part)]
    edges = [0, *(starts[at] for at in alone[1:]), width]
    return [_columns(grid, first, end) for first, end in pairwise(edges)]


def _stands_alone(part: Grid) -> bool:
    """Return whether a run of columns has names of its own for its rows, and values beside them."""
    columns = find_headings(part, "", site_column).columns
    names = [
        column for column in columns if column.key == "id" and (column.rank < 8 or GROUPS.key(column.label))
    ]
    has_values = any(column.period or column.key not in (None, "id", "type") for column in columns)
    is_titled = bool(part.hints) and _title(part.hints[0]) in ("settings", "vehicle", "products", "distances")
    return bool(names and has_values) or is_titled or _is_settings(part)
