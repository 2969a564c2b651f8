"""A report as an Excel workbook: the summary, the schedule, the stock and the network itself."""

from dataclasses import replace
from typing import Any

from mdirp.formats.workbook_writer import write_input_sheets
from mdirp.reports import long_run, schedule, summary, whatif_charts
from mdirp.reports.assumptions import assumptions
from mdirp.reports.report import Report
from mdirp.reports.sheets import MUTED, Book
from mdirp.reports.truck_sheets import add_truck_sheets
from mdirp.views.costs import components_in, logistics_alone, shares_of
from mdirp.views.long_run.sentences import beside
from mdirp.views.sentences import network_summary
from mdirp.views.tables import Table, cost_table

_COLUMNS = 10
_ROW_PIXELS = 20


def xlsx_bytes(report: Report) -> bytes:
    book = Book(report.instance.name)
    if report.long_run:
        long_run.add_sheet(book, report.long_run, report.answer)
    _summary(book, report)
    whatif_charts.add_sheets(book, report)
    for number, table in enumerate(report.details, start=1):
        sheet = book.sheet("Comparison" + (f" {number}" if number > 1 else ""))
        book.fit(sheet, table)
        book.paragraph(sheet, 0, table.title, max(2, len(table.columns)), 13, bold=True)
        book.make_room(sheet, book.table(sheet, 1, table), table)
    book.data_sheet("Routes", schedule.routes_sheet(report))
    if not all(entry.instance.is_plain_distribution for entry in report.entries):
        book.data_sheet("Pickups", schedule.pickups_sheet(report))
    if (stock := schedule.stock_sheet(report)).rows:
        book.data_sheet("Stock", stock)
    if any(entry.itinerary.traits.orders for entry in report.entries):
        book.data_sheet("Orders delivered", schedule.orders_sheet(report))
    add_truck_sheets(book, report)
    write_input_sheets(book.workbook, report.instance)
    return book.finish()


def _summary(book: Book, report: Report) -> None:
    sheet, instance = book.sheet("Summary"), report.instance
    sheet.set_column(0, 0, min(45, max(24, *(len(entry.label) + 4 for entry in report.entries))))
    costs = report.cost_table()
    sheet.set_column(1, max(_COLUMNS, len(costs.columns)) - 1, 16)
    sheet.fit_to_pages(1, 1)
    subject = f"{instance.name} · {network_summary(instance)}"
    row = book.paragraph(sheet, 0, subject, _COLUMNS, font_color=MUTED)
    headline = beside(instance, report.headline) if report.long_run else report.headline
    row = book.paragraph(sheet, row, headline, _COLUMNS, 16, bold=True)
    for note in filter(None, (report.remark, *report.notes)):
        row = book.paragraph(sheet, row, note, _COLUMNS)
    row = _shares(book, sheet, book.table(sheet, row + 1, costs).last_row + 2, report, logistics=False)
    if report.has_two_bases:
        row = _shares(book, sheet, row, report, logistics=True)
    row = book.table(sheet, row, report.activity_table()).last_row + 2
    assumed = assumptions(report, maps=False)
    row = book.paragraph(sheet, row, assumed.title, _COLUMNS, 13, bold=True)
    for topic, text in assumed.rows:
        row = book.paragraph(sheet, row, f"{topic}: {text}.", _COLUMNS)
    whose = f" of “{report.entries[0].label}”" if summary.networks_differ(report) else ""
    inputs = f"The sheets from Settings onward are the data{whose}. mdirp can open them as a network."
    book.paragraph(sheet, row + 1, inputs, _COLUMNS, font_color=MUTED)


def _shares(book: Book, sheet: Any, top: int, report: Report, *, logistics: bool) -> int:
    """A chart of shares above its table. Gives the next free row."""
    costs = logistics_alone(report.costs) if logistics else report.costs
    keys, chart_rows = components_in((cost for _, cost in costs), report.instance), 7 + 2 * len(costs)
    table = report.cost_table(shares=True)
    if logistics:
        label, *parts, total = cost_table(report.instance, costs, shares=True).columns[: len(keys) + 2]
        columns = (
            label,
            *(replace(part, unit="of logistics") for part in parts),
            replace(total, name="Logistics"),
        )
        table = Table("", columns, [(name, *shares_of(cost, keys), cost.total) for name, cost in costs])
    placed = book.table(sheet, top + chart_rows, table)
    title = summary.largest_cost(report, logistics=logistics)
    chart = book.share_chart("bar", title, placed.cells(0), placed, 1, keys)
    chart.set_size({"width": 1100, "height": (chart_rows - 1) * _ROW_PIXELS})
    sheet.insert_chart(top, 0, chart)
    return placed.last_row + 2
