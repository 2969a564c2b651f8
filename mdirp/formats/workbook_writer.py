"""A network as sheets that people can edit, and that are read back exactly."""

import io
from typing import TYPE_CHECKING, Any

from mdirp.errors import InputError
from mdirp.formats.input_sheets import EXAMPLES, Sheet, input_sheets
from mdirp.limits import MAX_CELLS
from mdirp.model.instance import Instance

if TYPE_CHECKING:
    from xlsxwriter import Workbook

_IN_WORDS = {*EXAMPLES, "product", "vehicle", "to"} - {"service_hours"}
"""Columns formatted as text, so that a spreadsheet does not make a date of 8-17 or 5/5/3."""


def workbook_bytes(instance: Instance, *, full: bool = False) -> bytes:
    """Return the network as a workbook. `full` adds the unused sheets and columns, to be filled in."""
    from xlsxwriter import Workbook

    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as workbook:
        write_input_sheets(workbook, instance, full)
    return stream.getvalue()


def write_input_sheets(workbook: "Workbook", instance: Instance, full: bool = False) -> None:
    """Add Settings, Suppliers, Plants and Customers, and the other sheets as needed."""
    legs = sum(
        len(matrix.ids) ** 2 for matrix in (instance.distance_matrix, instance.duration_matrix) if matrix
    )
    tanks = [tank for site in instance.customers for tank in site.tanks or [site]]
    rows = (
        len(instance.sites)
        - len(instance.customers)
        + sum(1 + isinstance(tank.demand_sd, tuple) for tank in tanks)
    )
    orders = sum(len(site.orders or ()) for site in instance.customers)
    if legs + rows * (instance.periods + 20) + 5 * orders > MAX_CELLS:
        raise InputError(f"The network needs more than {MAX_CELLS:,} cells, the limit. Save it as JSON.")
    sheets = _Sheets(workbook)
    for sheet in input_sheets(instance, full):
        sheets.add(sheet)


class _Sheets:
    def __init__(self, workbook: "Workbook") -> None:
        self._workbook = workbook
        head = {"bold": True, "bg_color": "#1F3A5F", "font_color": "#FFFFFF"}
        self._heads = [workbook.add_format({**head, "align": side}) for side in ("left", "right")]
        self._text = workbook.add_format({"num_format": "@"})
        self._words = workbook.add_format({"num_format": "@", "align": "right"})
        self._remark = workbook.add_format({"font_color": "#595959", "indent": 1})
        self._value = workbook.add_format({"align": "right"})
        self._whole = workbook.add_format({"num_format": "#,##0"})

    def add(self, content: Sheet) -> None:
        name, headings, rows, about, widths = content
        sheet = self._workbook.add_worksheet(name)
        longest = max((len(str(row[0])) for row in rows), default=0)
        sheet.set_column(0, 0, min(max(longest + 3, 16), 50), self._text)  # text, so that a typed 007 stays
        sheet.set_column(1, len(headings) - 1, 14)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        for column, heading in enumerate(headings):
            self._put(sheet, 0, column, heading, self._heads[column > 0 and heading != "meaning"])
            if about is not None and column and (heading in _IN_WORDS or len(heading) > 13):
                width = max(len(str(cell or "")) for cell in (heading, *(row[column] for row in rows[:100])))
                sheet.set_column(
                    column, column, min(max(width + 3, 14), 45), self._words if heading in _IN_WORDS else None
                )
            if about and heading in about:
                sheet.data_validation(
                    0, column, 0, column, {"validate": "any", "input_message": about[heading]}
                )
        for index, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                is_large_whole = isinstance(value, float) and value >= 1000 and value.is_integer()
                style = self._style(name, column) if isinstance(value, str) else None
                self._put(sheet, index, column, value, self._whole if is_large_whole else style)
        sheet.freeze_panes(1, 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1 + len(headings) // 16, 0)
        sheet.repeat_rows(0)

    def _style(self, name: str, column: int) -> object:
        if name == "Settings":
            return (self._text, self._value, self._remark)[column]
        return self._words if column else self._text

    @staticmethod
    def _put(sheet: Any, row: int, column: int, value: object, style: object) -> None:
        if isinstance(value, str):
            write_text(sheet, row, column, value, style)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, style)


def write_text(sheet: Any, row: int, column: int, text: str, style: object = None) -> None:
    """Write a user's text as it is. XlsxWriter would take one within <r> and </r> for its own markup."""
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
