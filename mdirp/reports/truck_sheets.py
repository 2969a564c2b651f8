"""The workbook's sheets for a network with trucks of its own: drawn in cells, and ready to print."""

import math
from collections.abc import Sequence
from typing import Any

from mdirp.formats.workbook_writer import write_text
from mdirp.reports import summary
from mdirp.reports.report import Entry, Report
from mdirp.reports.schedule import stacked
from mdirp.reports.sheets import MUTED, RULE, Book
from mdirp.views.colours import ACTIVITY_COLOURS, NEUTRAL, text_on
from mdirp.views.fleet import fleet_table
from mdirp.views.loadings import Tanker, loading_table
from mdirp.views.sentences import period_label
from mdirp.views.tables import Column, Table
from mdirp.views.timeline import WINDOW, Bar, Timeline
from mdirp.views.trip_sheets import TripSheet, shift_table, trip_sheet
from mdirp.wording import clock

_MOST_BREAKS = 1000
"""Excel keeps little more than this many page breaks on a sheet."""
_SLOTS, _NAME_COLUMNS = 144, 3
_LEVELS = 4
_LINE, _TANKER = 15, 125
"""Heights on a trip sheet, in points."""


def add_truck_sheets(book: Book, report: Report) -> None:
    if not any(entry.itinerary.traits.trucks for entry in report.entries):
        return
    book.data_sheet("Fleet needed", stacked(report, lambda entry: fleet_table(entry.instance, entry.plan)))
    book.data_sheet("Shifts worked", stacked(report, lambda entry: shift_table(entry.itinerary)))
    if (loadings := stacked(report, lambda entry: loading_table(entry.itinerary))).rows:
        book.data_sheet("Tanker loading", loadings)
    shown = summary.featured(report)
    if shown.itinerary.traits.hours and shown.itinerary.by_shift:
        _timeline(book, shown)
    parts = [
        (entry, entry.itinerary.shifts()[first : first + _MOST_BREAKS])
        for entry in report.entries
        for first in range(0, len(entry.itinerary.by_shift), _MOST_BREAKS)
    ]
    for number, (entry, shifts) in enumerate(parts, start=1):
        by_pair = len({each.plan.policy for each, _ in parts}) == len(parts)
        name = "Trip sheets" + (f" {entry.plan.policy if by_pair else number}" if len(parts) > 1 else "")
        _trip_sheets(book, name, entry, [trip_sheet(entry.itinerary, shift) for shift in shifts])


def _timeline(book: Book, entry: Entry) -> None:
    """Each narrow column is a slot of time, in the colour of what the truck is doing at its middle."""
    sheet, itinerary = book.sheet("Truck timeline"), entry.itinerary
    whole = Timeline.of(itinerary, itinerary.shifts())
    slot = max(1, math.ceil((whole.end - whole.start) * 6 / _SLOTS)) / 6
    times = [
        whole.start + (index + 0.5) * slot for index in range(math.ceil((whole.end - whole.start) / slot))
    ]
    sheet.set_column(0, 1, 22)
    sheet.set_column(2, 2, 20)
    sheet.set_column_pixels(_NAME_COLUMNS, _NAME_COLUMNS + len(times), 8)
    write_text(sheet, 0, 0, f"Timeline · {entry.label}", book.style(bold=True, font_size=13))
    keys = {name: ACTIVITY_COLOURS[name] for name in whole.activities}
    keys |= {WINDOW: RULE} if any(bar.windows for bar in whole.bars) else {}
    for index, (name, colour) in enumerate(keys.items()):
        look = book.style(bg_color=colour, font_color=text_on(colour), align="center", valign="vcenter")
        sheet.merge_range(0, _NAME_COLUMNS + 18 * index, 0, _NAME_COLUMNS + 18 * index + 16, name, look)
    for tick in whole.ticks:
        column = _NAME_COLUMNS + round((tick - whole.start) / slot)
        write_text(sheet, 1, column, clock(tick), book.style(font_color=MUTED, left=1, left_color=NEUTRAL))
    sheet.freeze_panes(2, _NAME_COLUMNS)
    sheet.repeat_rows(0, 1)
    row, period = 2, 0
    for shift, bar in zip(itinerary.shifts(), whole.bars, strict=True):
        if shift.period != period:
            period = shift.period
            write_text(
                sheet, row, 0, period_label(entry.instance, period), book.style(bold=True, font_size=12)
            )
            row += 1
        row = _bar(book, sheet, row, bar, times)


def _bar(book: Book, sheet: Any, row: int, bar: Bar, times: Sequence[float]) -> int:
    for column, text in enumerate((bar.plant, bar.truck, f"{clock(bar.start)} to {clock(bar.end)}")):
        write_text(sheet, row, column, text, book.style())
    for column, time in enumerate(times, start=_NAME_COLUMNS):
        if activity := next(
            (activity for activity in bar.activities if activity.start <= time < activity.end), None
        ):
            sheet.write_blank(row, column, None, book.style(bg_color=ACTIVITY_COLOURS[activity.kind]))
        for lane, window in enumerate(bar.windows, start=1):
            if window.opens <= time < window.closes:
                sheet.write_blank(row + lane, column, None, book.style(bg_color=RULE))
    for lane in range(1, len(bar.windows) + 2):
        sheet.set_row(row + lane, 3.75)
    return row + len(bar.windows) + 2


def _trip_sheets(book: Book, name: str, entry: Entry, pages: Sequence[TripSheet]) -> None:
    sheet, row, breaks = book.sheet(name), 0, []
    tankers = [len(tanker.parts) + 2 for page in pages for tanker in page.tankers]
    width = max(*(len(page.calls.columns) + 1 for page in pages), *tankers, 6)
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, width - 1, 13)
    # Excel may pass over page breaks on a sheet that is fitted to the page, so the scale is worked out here.
    tallest = max(140 + _LINE * len(page.calls.rows) + _TANKER * len(page.tankers) for page in pages)
    sheet.set_margins(0.5, 0.5, 0.5, 0.6)
    sheet.set_print_scale(int(100 * min(1, 730 / (175 + 74 * (width - 1)), max(0.65, 490 / tallest))))
    for page in pages:
        subject = f"Trip sheet · {entry.instance.name} · {entry.label}"
        row = book.paragraph(sheet, row, subject, width, font_color=MUTED)
        row = book.paragraph(sheet, row, page.title, width, 16, bold=True)
        row = _calls(book, sheet, book.paragraph(sheet, row, page.summary, width), page.calls)
        for tanker in page.tankers:
            row = _tanker(book, sheet, row, tanker)
        sheet.set_row(row, 30)
        for column, blank in ((0, "Driver"), (2, "Number plate"), (4, "Checked by")):
            write_text(sheet, row + 1, column, blank, book.style(top=1, font_color=MUTED))
        row += 2
        breaks.append(row)
    sheet.set_h_pagebreaks(breaks[:-1])


def _calls(book: Book, sheet: Any, top: int, calls: Table) -> int:
    """Write a shift's calls, with the place first in the one wide column. Return the next free row."""
    order = sorted(range(len(calls.columns)), key=lambda index: calls.columns[index].name != "Place")
    columns = (*(calls.columns[index] for index in order), Column("Signed"))
    rows = [(*(cells[index] for index in order), None) for cells in calls.rows]
    placed = book.table(sheet, top, Table("", columns, rows), wrap=30)
    for row, (place, *_) in enumerate(rows, start=placed.first_row):
        sheet.set_row(row, _LINE * math.ceil(len(str(place)) / 30))
    return placed.last_row + 2


def _tanker(book: Book, sheet: Any, row: int, tanker: Tanker) -> int:
    """The cab, then a column for each compartment, coloured as high as it is full. Gives the next row."""
    small = {"align": "center", "font_size": 9, "text_wrap": True}
    write_text(sheet, row, 0, f"{tanker.title} · {tanker.remark}", book.style(bold=True))
    for column, part in enumerate(tanker.parts, start=2):
        name = f"{column - 1} · {part.product}".strip(" ·") if tanker.divided else part.product
        texts = {0: part.room, _LEVELS + 2: name, _LEVELS + 3: part.amount, _LEVELS + 4: part.customer}
        for line, text in texts.items():
            if text:
                write_text(sheet, row + line, column, text, book.style(**small, bold=text == name))
        for level in range(1, _LEVELS + 1):
            wet = part.quantity > 0 and max(1, round(part.level * _LEVELS)) > _LEVELS - level
            edges = {"left": 2, "right": 2, "top": 2 * (level == 1), "bottom": 2 * (level == _LEVELS)}
            look = book.style(bg_color=part.colour if wet else "#FFFFFF", border_color=NEUTRAL, **edges)
            sheet.write_blank(row + level, column, None, look)
    for level in range(1, _LEVELS + 1):
        sheet.set_row(row + level, 9)
        if level > 1:
            sheet.write_blank(row + level, 1, None, book.style(bg_color=NEUTRAL))
    for column, wheels in {1: "●", len(tanker.parts) + 1: "● ●"}.items():
        write_text(
            sheet,
            row + _LEVELS + 1,
            column,
            wheels,
            book.style(align="center", valign="vcenter", font_size=14),
        )
    sheet.set_row(row + _LEVELS + 1, 11)
    longest = max(len(part.customer) for part in tanker.parts)
    sheet.set_row(row + _LEVELS + 4, 8 + 12 * min(4, math.ceil(longest / 12)))
    return row + _LEVELS + 5
