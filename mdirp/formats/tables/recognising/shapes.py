"""Telling a table of legs by its shape, and times from distances."""

import re
from typing import NamedTuple

from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Grid, as_text, cell_at, filled
from mdirp.formats.tables.recognising.layout import Column, Table, find_headings, heading_matcher, top_rows
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import hours_in, units_in
from mdirp.formats.tables.words.vocabulary import COLUMNS, LEGS, has_word

_ORDINAL = re.compile(r"(?<![^\W_])(?:[abij]|from|to|first|second)(?![^\W_])|[12]$", re.IGNORECASE)


class Square(NamedTuple):
    top: int
    left: int
    size: int


def titles_of(grid: Grid) -> list[str]:
    """Return the table's names, and the lone texts above it."""
    titles = list(grid.hints)
    for _, row in top_rows(grid)[:3]:
        if len(filled(row)) > 1:
            break
        titles.append(as_text(filled(row)[0]))
    return titles


def _speaks_of_time(text: str) -> bool:
    return bool(hours_in(text)) or has_word(text, synonyms.TIME_WORDS)


def leg_column(index: int, cell: Cell) -> Column:
    column = heading_matcher(LEGS)(index, cell)
    if column.key in ("from", "to") or not isinstance(cell, str) or len(cell) > 60:
        return column
    if (
        _speaks_of_time(cell)
        and "distance" not in units_in(cell)
        and not has_word(cell, "cost speed velocidade")
    ):
        return Column(index, cell, "duration")
    if (
        not column.key
        and has_word(cell, "distance km kms miles metres meters metros")
        and not has_word(cell, "cost speed h velocidade")
    ):
        return Column(index, cell, "distance", 4)
    return column


def leg_table(grid: Grid, kind: str = "") -> Table:
    """Return the table with its columns of from and to, which may be headed "Station 1" and "Station 2"."""
    table = find_headings(grid, kind, leg_column)
    values = [column.index for column in table.columns if column.key in ("distance", "duration")]
    ends = [
        column
        for column in table.columns
        if column.key in ("from", "to") or COLUMNS.key(_ORDINAL.sub(" ", column.label)) == "id"
    ]
    is_headed = table.column("from") and table.column("to")
    if not is_headed and values and len(ends) == 2 and ends[1].index < min(values):
        is_reversed = ends[0].key == "to" or ends[1].key == "from"
        for column, key in zip(ends, ("to", "from") if is_reversed else ("from", "to"), strict=True):
            table.rename(column, key)
    return table


def holds_legs(grid: Grid) -> bool:
    table = leg_table(grid)
    if table.column("from") and table.column("to"):
        return len(table.columns) > 2 and (
            bool(table.column("distance") or table.column("duration")) or not _has_stock_columns(table)
        )
    return _has_ids_on_both_edges(grid) or bare_square(grid) is not None


def _has_stock_columns(table: Table) -> bool:
    """Return whether "Opening" and "Closing" are stocks here, and not a leg's two ends."""
    return any(
        has_word(column.label, f"{synonyms.USE_WORDS} {synonyms.DATE_WORDS}") for column in table.columns
    )


def holds_times(grid: Grid) -> bool:
    """Return whether a table of legs gives driving times and no distances."""
    table = leg_table(grid)
    titles = titles_of(grid)
    if table.column("from") and table.column("to"):
        if not (distance := table.column("distance")):
            return bool(table.column("duration")) or any(map(_speaks_of_time, titles))
        if not has_word(distance.label, "value valor"):
            return False
    else:
        titles += [as_text(row[0]) for _, row in top_rows(grid)[:4] if len(filled(row)) > 1][:1]
    is_timed = any(map(hours_in, titles)) or (
        any(map(_speaks_of_time, titles)) and not any(has_word(t, "distance") for t in titles)
    )
    return is_timed and not any("distance" in units_in(title) for title in titles)


def _has_ids_on_both_edges(grid: Grid) -> bool:
    rows = [filled(row) for _, row in top_rows(grid)]
    for at, row in enumerate(rows[:5]):
        edge = {below[0] for below in rows[at + 1 :]}
        if len(edge) > 2 and edge <= set(row) and not any(possible_numbers(cell) == {0} for cell in edge):
            return True
    return False


def bare_square(grid: Grid) -> Square | None:
    """Find a square of numbers with a diagonal of zeros, unless ids stand on both of its edges."""
    rows = [
        (index, row)
        for index, row in grid.filled_rows()
        if len(filled(row)) > 1 or filled(row) in ([0], ["0"])
    ]
    width = max(
        (at + 1 for _, row in rows[:2] + rows[-1:] for at, cell in enumerate(row) if cell != ""), default=0
    )
    top = (
        [min(possible_numbers(cell), default=-1) for cell in filled(rows[0][1])][1 - len(rows) :]
        if rows[1:]
        else []
    )
    is_counted = top in ([*range(len(rows) - 1)], [*range(1, len(rows))])
    for skipped in (1,) if is_counted else (0, 1):
        size = len(rows) - skipped
        if size < 3 or (left := width - size) < 0:
            continue
        diagonal = [cell_at(row, left + at) for at, (_, row) in enumerate(rows[skipped:])]
        has_names = any(filled(row[:left]) for _, row in rows[skipped : skipped + 3])
        is_numbers = all(
            possible_numbers(cell) for cell in filled(rows[skipped][1][left:])[1:20] if cell != "-"
        )
        if is_numbers and all(cell in ("", "-") or possible_numbers(cell) == {0} for cell in diagonal):
            return None if skipped and has_names and not is_counted else Square(rows[skipped][0], left, size)
    return None
