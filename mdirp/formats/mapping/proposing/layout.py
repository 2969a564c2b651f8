"""Where a table's headings are, and how its numbers are written."""

from collections import Counter
from itertools import islice

from mdirp.formats.mapping.cells import UNREADABLE, number_in
from mdirp.formats.mapping.schema import TableMap
from mdirp.formats.mapping.sheets import Tables
from mdirp.formats.tables.cells.numbers import parse
from mdirp.formats.tables.grids.grid import Cell, Grid, Row, cell_at, filled
from mdirp.wording import quoted

_SEARCHED_ROWS = 40


def laid_out(name: str, tables: Tables) -> TableMap:
    row, two_rows = _headings(tables.grids[name])
    table = TableMap(name=name, heading_row=row, two_rows=two_rows)
    choose_decimal(table, tables)
    return table


def _is_number(cell: Cell) -> bool:
    is_worded = isinstance(cell, str) and cell.lstrip("-+$€£ ")[:1].isalpha()
    return not is_worded and number_in(cell, "point") < UNREADABLE


def _headings(grid: Grid) -> tuple[int, bool]:
    """Return the first row that is about as wide as the table, or 0 if it looks like the rows below."""
    top = list(islice(grid.filled_rows(), _SEARCHED_ROWS))
    widest = max(len(filled(row)) for _, row in top)
    at = next(at for at, (_, row) in enumerate(top) if len(filled(row)) > 0.6 * widest)
    (index, row), below = top[at], [row for _, row in top[at + 1 :]]
    if not _heads(row, below):
        return 0, False
    if at and top[at - 1][0] == index - 1 and len(set(filled(row))) < len(filled(row)):
        return (index, True) if len(filled(top[at - 1][1])) > 1 else (index + 1, False)
    is_second = len(below) > 2 and top[at + 1][0] == index + 1 and not any(map(_is_number, filled(below[0])))
    return index + 1, is_second and _words_over_numbers(below[0], below[1:]) > 1


def _words_over_numbers(row: Row, below: list[Row]) -> int:
    columns = ([cell_at(each, at) for each in below] for at in range(min(len(row), 60)))
    return sum(
        cell != "" and not _is_number(cell) and any(filled(cells)) and all(map(_is_number, filled(cells)))
        for cell, cells in zip(row, columns, strict=False)
    )


def _heads(row: Row, below: list[Row]) -> bool:
    numbers = [number_in(cell, "point") for cell in filled(row) if _is_number(cell)]
    if not numbers or _words_over_numbers(row, below):
        return True
    rises = len(numbers) > 2 and numbers == sorted(set(numbers)) and not _is_number(row[0])
    return rises or (row[0] == "" and all(cell_at(each, 0) != "" for each in below))


def choose_decimal(table: TableMap, tables: Tables) -> None:
    """Cells that only one mark fits decide. Failing those, the file's delimiter does, with a doubt."""
    sheet, votes, twofold = tables.sheet(table), Counter[str](), ""
    for cells in islice(sheet.columns.values(), 200):
        for cell in cells.sample[:60]:
            is_marked = isinstance(cell, str) and ("," in cell or "." in cell) and _is_number(cell)
            if is_marked and (written := parse(str(cell))):
                if len(written.values) == 1:
                    votes.update(written.values.keys())
                elif len(set(written.values.values())) > 1:
                    twofold = str(cell)
    usual = sheet.grid.delimiter == ";"
    table.decimal = "comma" if (votes["comma"] > votes["point"] if votes else usual) else "point"
    if twofold and not votes:
        value = number_in(twofold, table.decimal)
        table.doubt = f'{quoted(twofold)} is read as {value:g}. "Layout" changes the decimal mark.'
