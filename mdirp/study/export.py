"""A study's tables and charts as CSV files, a workbook and one HTML page."""

from dataclasses import replace

from mdirp.model.plan import COMPONENT_NAMES
from mdirp.model.policy import Policy
from mdirp.reports.delimited import csv_bytes
from mdirp.reports.page import Block, Chart, Grid, Section, page_bytes
from mdirp.reports.sheets import MUTED, Book, Placed
from mdirp.reports.summary import Card
from mdirp.study import tables
from mdirp.study.figures import findings_figure, overview_figure, shares_figure
from mdirp.study.findings import findings
from mdirp.study.means import PAPER, SOURCE_NAMES, Means, components_in, means_by_source
from mdirp.study.outcomes import Study
from mdirp.views.sentences import percent
from mdirp.views.tables import Column, Row, Table

TITLE = "Study of refill policies"


def study_files(study: Study, *, paper: bool = True) -> dict[str, bytes]:
    """Every file by its name."""
    return csv_files(study) | {
        "study.xlsx": workbook_bytes(study, paper=paper),
        "study.html": html_bytes(study, paper=paper),
    }


def csv_files(study: Study) -> dict[str, bytes]:
    """Our own figures only, so that a program cannot take the paper's for results."""
    sources = means_by_source(study, paper=False)
    named = {entry.name.lower().replace(" ", "-"): entry.table for entry in tables.paper_tables(sources)}
    named |= {
        "shares": _shares_table(sources),
        "findings": tables.findings_table(study),
        "results": tables.results_table(study),
        "problems": tables.problems_table(study),
    }
    return {f"{name}.csv": csv_bytes(table) for name, table in named.items()}


def html_bytes(study: Study, *, paper: bool = True) -> bytes:
    sources, found = means_by_source(study, paper=paper), findings(study)
    sections = []
    if sources:
        conclusions = Grid(replace(tables.findings_table(study), title=""))
        grids = [Grid(t.table, SOURCE_NAMES[PAPER], tables.AVERAGE) for t in tables.paper_tables(sources)]
        views = {"Shares": overview_figure(sources), "Amounts": overview_figure(sources, shares=False)}
        sections = [
            Section(
                "Where the money goes",
                [*filter(None, [tables.leftover(study)]), Chart(views, "Mean over all networks")],
            ),
            Section(
                "The paper's conclusions",
                [*filter(None, [tables.caveat(study)]), Chart({"": findings_figure(found)}), conclusions],
            ),
            Section("Cost shares by size, class and pair", _share_charts(sources)),
            Section("Mean costs", grids[: len(Policy)]),
            Section("Each component's share", grids[len(Policy) :]),
        ]
    if study.problems():
        sections.append(Section("Left out", [Grid(replace(tables.problems_table(study), title=""))]))
    sections.append(Section("Method", [tables.method_notes(study)]))
    cards = [
        Card(f.claim.subject, percent(f.estimate, signed=f.claim.key != "pickup"), f"Paper: {f.claim.stated}")
        for f in found
        if f.method == found[0].method
    ]
    return page_bytes(TITLE, tables.extent(study), tables.headline(study), cards[:4], sections)


def _share_charts(sources: dict[str, Means]) -> list[Block]:
    return [
        Chart(
            {"Shares": shares_figure(means, holding), "Amounts": shares_figure(means, holding, shares=False)},
            tables.chart_title(source, holding),
        )
        for holding in ("high", "low")
        for source, means in sources.items()
        if any(kind == holding for kind, _ in means)
    ]


def workbook_bytes(study: Study, *, paper: bool = True) -> bytes:
    book, sources = Book(TITLE), means_by_source(study, paper=paper)
    sheet, conclusions = book.sheet("Findings"), tables.findings_table(study)
    width = len(conclusions.columns)
    book.fit(sheet, conclusions)
    row = book.paragraph(sheet, 0, f"{TITLE} · {tables.extent(study)}", width, font_color=MUTED)
    row = book.paragraph(sheet, row, tables.headline(study), width, 15, bold=True)
    row = book.table(sheet, row + 1, conclusions).last_row + 2
    for note in tables.method_notes(study):
        row = book.paragraph(sheet, row, note, width, font_color=MUTED)
    charts = book.sheet("Charts")
    for entry in tables.paper_tables(sources):
        sheet = book.sheet(entry.name.replace("Table fleet", "Fleet share"))
        book.fit(sheet, entry.table)
        book.paragraph(sheet, 0, entry.table.title, len(entry.table.columns), 13, bold=True)
        book.table(sheet, 1, entry.table, SOURCE_NAMES[PAPER])
        sheet.freeze_panes(2, 0)
        sheet.repeat_rows(0, 1)
    shares = _shares_table(sources)
    book.data_sheet("Shares", shares)
    breaks = []
    for index, (title, placed) in enumerate(_chart_ranges(sources, shares).items()):
        chart = book.share_chart("column", title, placed.cells(2, 3), placed, 4)
        chart.set_size({"width": 1000, "height": 560})
        charts.insert_chart(29 * index, 0, chart)
        breaks.append(29 * (index + 1))
    charts.set_h_pagebreaks(breaks)
    book.data_sheet("Results", tables.results_table(study))
    if study.problems():
        book.data_sheet("Left out", tables.problems_table(study))
    return book.finish()


def _shares_table(sources: dict[str, Means]) -> Table:
    """What the stacked charts show."""
    keys = components_in(*sources.values())
    parts = [tables.FineShare(COMPONENT_NAMES[key], "share") for key in keys]
    rows: list[Row] = [
        (SOURCE_NAMES[source], *group, pair.value, *map(pairs[pair].share, keys))
        for source, means in sources.items()
        for group, pairs in means.items()
        for pair in Policy
    ]
    return Table("Shares", (*map(Column, ("Source", "Class", "Customers", "Pair")), *parts), rows)


def _chart_ranges(sources: dict[str, Means], shares: Table) -> dict[str, Placed]:
    ranges = {}
    for holding in ("high", "low"):
        for source in sources:
            lines = [n for n, row in enumerate(shares.rows, 1) if row[:2] == (SOURCE_NAMES[source], holding)]
            if lines:
                ranges[tables.chart_title(source, holding)] = Placed("Shares", lines[0], lines[-1])
    return ranges
