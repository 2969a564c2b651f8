"""A table as CSV."""

import csv
import io

from mdirp.views.tables import Cell, Table

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(table: Table, *, for_excel: bool = False) -> bytes:
    """UTF-8 with plain numbers. Excel needs a byte-order mark to read accents, and programs trip on one."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_field(column.name) for column in table.columns)
    writer.writerows(map(_field, row) for row in table.rows)
    content = text.getvalue()
    return content.encode("utf-8-sig" if for_excel and not content.isascii() else "utf-8")


def _field(cell: Cell) -> Cell:
    if isinstance(cell, str):
        # The apostrophe keeps a spreadsheet from running a name as a formula.
        return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
    return f"{cell + 0.0:.15g}" if isinstance(cell, float) else cell
