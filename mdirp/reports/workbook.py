"""A report as an Excel workbook: the summary, the schedule, the stock and the network itself."""

from mdirp.formats.workbook_writer import write_input_sheets
from mdirp.reports import schedule, summary
from mdirp.reports.report import Report
from mdirp.reports.sheets import MUTED, Book
from mdirp.views.sentences import network_summary

_COLUMNS = 10
_ROW_PIXELS = 20


def xlsx_bytes(report: Report) -> bytes:
    book = Book(report.instance.name)
    _summary(book, report)
    for number, table in enumerate(report.details, start=1):
        sheet = book.sheet("Comparison" + (f" {number}" if number > 1 else ""))
        book.fit(sheet, table)
        book.paragraph(sheet, 0, table.title, max(2, len(table.columns)), 13, bold=True)
        book.table(sheet, 1, table)
    book.data_sheet("Routes", schedule.routes_sheet(report))
    book.data_sheet("Pickups", schedule.pickups_sheet(report))
    book.data_sheet("Stock", schedule.stock_sheet(report))
    write_input_sheets(book.workbook, report.instance)
    return book.finish()


def _summary(book: Book, report: Report) -> None:
    sheet, instance = book.sheet("Summary"), report.instance
    sheet.set_column(0, 0, min(45, max(24, *(len(entry.label) + 4 for entry in report.entries))))
    sheet.set_column(1, _COLUMNS - 1, 16)
    sheet.fit_to_pages(1, 1)
    subject = f"{instance.name} · {network_summary(instance)}"
    row = book.paragraph(sheet, 0, subject, _COLUMNS, font_color=MUTED)
    row = book.paragraph(sheet, row, report.headline, _COLUMNS, 16, bold=True)
    for note in report.notes:
        row = book.paragraph(sheet, row, note, _COLUMNS)
    row = book.table(sheet, row + 1, report.cost_table()).last_row + 2

    chart_top, chart_rows = row, 7 + 2 * len(report.entries)
    shares = book.table(sheet, chart_top + chart_rows, report.cost_table(shares=True))
    chart = book.share_chart("bar", summary.largest_cost(report), shares.cells(0), shares, 1)
    chart.set_size({"width": 1100, "height": (chart_rows - 1) * _ROW_PIXELS})
    sheet.insert_chart(chart_top, 0, chart)

    row = book.table(sheet, shares.last_row + 2, report.activity_table()).last_row + 2
    assumptions = summary.assumptions(report)
    row = book.paragraph(sheet, row, assumptions.title, _COLUMNS, 13, bold=True)
    for topic, text in assumptions.rows:
        row = book.paragraph(sheet, row, f"{topic}: {text}.", _COLUMNS)
    whose = f" of “{report.entries[0].label}”" if summary.networks_differ(report) else ""
    inputs = f"The sheets from Settings onward are the inputs{whose}. mdirp can open them as a network."
    book.paragraph(sheet, row + 1, inputs, _COLUMNS, font_color=MUTED)
