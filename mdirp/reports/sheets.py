"""Tables and native charts on worksheets, in one style."""

import io
import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import xlsxwriter

from mdirp.errors import InputError
from mdirp.formats.workbook_writer import write_text
from mdirp.model.plan import COMPONENT_NAMES, COMPONENTS
from mdirp.views.colours import COMPONENT_COLOURS, INK, text_on
from mdirp.views.tables import Cell, Column, Table

MUTED, RULE = "#5B6678", "#DDE2EA"
FONT = "Arial"
"""Every office suite has it, or one with the same widths."""
_MOST_ROWS = 1_048_575
_WIDEST = 60


@dataclass(frozen=True)
class Placed:
    """The position of a table's body on its sheet."""

    sheet: str
    first_row: int
    last_row: int

    def cells(self, column: int, last_column: int | None = None) -> list[Any]:
        return [self.sheet, self.first_row, column, self.last_row, last_column or column]


class Book:
    def __init__(self, title: str) -> None:
        self._content = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(
            self._content,
            {"in_memory": True, "default_format_properties": {"font_name": FONT, "font_size": 10}},
        )
        self.workbook.set_properties({"title": title[:255]})
        self._styles: dict[tuple[Any, ...], Any] = {}

    def finish(self) -> bytes:
        self.workbook.close()
        return self._content.getvalue()

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format({"font_color": INK, "valign": "top", **properties})
        return self._styles[key]

    def sheet(self, name: str) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def data_sheet(self, name: str, table: Table) -> Placed:
        """A table alone on a sheet, with its heading frozen and filters on."""
        if len(table.rows) > _MOST_ROWS:
            raise InputError(
                f"{name} has {len(table.rows):,} rows, more than Excel holds. Export fewer plans."
            )
        sheet = self.sheet(name)
        self.fit(sheet, table)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        return self.table(sheet, 0, table)

    def fit(self, sheet: Any, table: Table) -> None:
        for index, column in enumerate(table.columns):
            texts = [*column.heading.split(), *(column.text(row[index]) for row in table.rows[:500])]
            sheet.set_column(
                index, index, min(_WIDEST, max(9, min(len(column.heading), 16), *map(len, texts)) + 4)
            )

    def make_room(self, sheet: Any, placed: Placed, table: Table) -> None:
        """Heighten the rows of a fitted table for its wrapped text. Not every viewer does so by itself."""
        for line, row in enumerate(table.rows, start=placed.first_row):
            lines = max(len(textwrap.wrap(str(cell), _WIDEST - 4)) for cell in row)
            if lines > 1:
                sheet.set_row(line, min(409, 4 + 13 * lines))

    def paragraph(self, sheet: Any, row: int, text: str, columns: int, size: int = 10, **style: Any) -> int:
        """Text wrapped across columns that hold about 140 characters together. Gives the next row."""
        look = self.style(font_size=size, text_wrap=True, **style)
        sheet.merge_range(row, 0, row, columns - 1, "", look)
        write_text(sheet, row, 0, text, look)
        sheet.set_row(row, min(409, 4 + 1.35 * size * max(1, math.ceil(len(text) * size / 1450))))
        return row + 1

    def table(
        self, sheet: Any, top: int, table: Table, muted: str | None = None, wrap: int = _WIDEST - 4
    ) -> Placed:
        """Rows that hold the text `muted` are set in grey italics. Text longer than `wrap` is wrapped."""
        sheet.set_row(top, 44 if any(len(column.heading) > 24 for column in table.columns) else 30)
        for index, column in enumerate(table.columns):
            align = {"align": "left" if column.kind == "text" else "right", "indent": 1}
            head = {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "valign": "vcenter"}
            write_text(sheet, top, index, column.heading, self.style(**head, **align, text_wrap=True))
            cells = [row[index] for row in table.rows]
            look = {**align, "bottom": 1, "bottom_color": RULE, "num_format": _number_format(column, cells)}
            look["text_wrap"] = any(isinstance(cell, str) and len(cell) > wrap for cell in cells)
            plain, grey = self.style(**look), self.style(**look, italic=True, font_color=MUTED)
            for line, (row, cell) in enumerate(zip(table.rows, cells, strict=True), start=top + 1):
                style = grey if muted and muted in row else plain
                if cell is None or cell == "":
                    sheet.write_blank(line, index, None, style)
                elif isinstance(cell, str):
                    write_text(sheet, line, index, cell, style)
                else:
                    sheet.write_number(line, index, cell, style)
        return Placed(sheet.name, top + 1, top + len(table.rows))

    def share_chart(
        self,
        kind: str,
        title: str,
        categories: list[Any],
        placed: Placed,
        first: int,
        keys: Sequence[str] = COMPONENTS,
    ) -> Any:
        """A 100% stacked "bar" or "column" chart of these components, which start at column `first`."""
        chart = self.workbook.add_chart({"type": kind, "subtype": "percent_stacked"})
        for column, key in enumerate(keys, start=first):
            colour = COMPONENT_COLOURS[key]
            labels = {
                "value": True,
                "num_format": '[<0.035]"";0%',
                "font": {"name": FONT, "color": text_on(colour)},
            }
            series = {"name": COMPONENT_NAMES[key], "categories": categories, "values": placed.cells(column)}
            chart.add_series(series | {"fill": {"color": colour}, "gap": 40, "data_labels": labels})
        values = {"num_format": "0%", "major_gridlines": {"visible": False}, "line": {"none": True}}
        font = {"num_font": {"name": FONT}}
        chart.set_x_axis(font | (values | {"label_position": "high"} if kind == "bar" else {}))
        chart.set_y_axis(font | ({"reverse": True} if kind == "bar" else values))
        chart.set_title({"name": title, "name_font": {"name": FONT, "size": 12, "color": INK}})
        chart.set_legend({"position": "bottom", "font": {"name": FONT}})
        chart.set_chartarea({"border": {"none": True}})
        return chart


def _number_format(column: Column, cells: Sequence[Cell]) -> str:
    if column.kind in ("share", "change"):
        digits = "0.00%" if column.text(0.1).endswith(".00%") else "0.0%"
        return f"+{digits};-{digits};{digits}" if column.kind == "change" else digits
    if column.kind in ("text", "tenths"):
        return "General" if column.kind == "text" else "#,##0.0"
    numbers = [abs(cell) for cell in cells if isinstance(cell, int | float)]
    largest = max(numbers, default=0)
    if 0 < largest < 1 and any(abs(number - round(number, 2)) > 1e-9 for number in numbers):
        return "0.0000"
    if column.kind == "money":
        return "#,##0.00"
    if largest >= 1000 or all(abs(number - round(number)) < 1e-6 for number in numbers):
        return "#,##0"
    return "#,##0.0" if column.kind == "distance" and largest >= 10 else "#,##0.00"
