"""A sweep's curve, a scenario under every pair and the savings found, for the web page and the workbook."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from mdirp.formats.workbook_writer import write_text
from mdirp.reports.page import Block, Chart, Grid, Section
from mdirp.reports.report import Report
from mdirp.reports.sheets import FONT, RULE, Book
from mdirp.views import effects, suggestions, sweeps
from mdirp.views.colours import COMPONENT_COLOURS, INK
from mdirp.views.costs import LabelledCosts, components_in
from mdirp.views.figures import cost_views
from mdirp.views.sentences import policy_name
from mdirp.views.tables import Table, cost_table
from mdirp.views.waterfall import waterfall_figure
from mdirp.whatif import Effect, Sweep

EVERY_PAIR = "Under every policy"
_MOST_TICKS = 12
_CHART_ROWS, _CHART_SIZE = 21, {"width": 900, "height": 400}
_FONTS: dict[str, Any] = {
    part: {"name": FONT, "color": INK, "bold": False} for part in ("name_font", "num_font")
}


def pair_costs(pairs: Sequence[Effect]) -> LabelledCosts:
    sides = [(effect.policy, side) for effect in pairs for side in (effect.before, effect.after)]
    return [(f"{pair} · {s.name}", s.result.cost) for pair, s in sides if s.result and s.result.cost]


def bridges(pairs: Sequence[Effect]) -> list[tuple[str, LabelledCosts, Effect]]:
    """A title and the two costs for each pair under which both sides have a plan."""
    return [
        (f"{policy_name(effect.policy)}: {effects.effect_headline(effect)}", costs, effect)
        for effect in pairs
        if len(costs := pair_costs([effect])) == 2
    ]


def sections(report: Report) -> list[Section]:
    if (found := report.suggestions) is not None:
        tornado = Chart({"": suggestions.tornado_figure(found)}, suggestions.tornado_note(found))
        return [
            Section("Where the savings are", [*map(Grid, suggestions.tables(found))]),
            Section("What matters most", [suggestions.tornado_headline(found), tornado]),
        ]
    if report.sweep:
        curve = Chart({"": sweeps.sweep_figure(report.sweep)}, sweeps.sweep_remark(report.sweep))
        return [Section("The curve", [curve])]
    if not report.pairs:
        return []
    views = cost_views(pair_costs(report.pairs), report.instance)
    blocks: list[Block] = [Chart({"Amounts": views["Amounts"], **views})]
    blocks += [
        Chart({"": waterfall_figure(report.instance, costs[0], costs[1], noise=effect.noise or ())}, title)
        for title, costs, effect in bridges(report.pairs)
    ]
    return [Section(EVERY_PAIR, blocks)]


def add_sheets(book: Book, report: Report) -> None:
    if report.suggestions is not None:
        _savings_sheet(book, suggestions.tables(report.suggestions))
    if report.sweep:
        _curve_sheet(book, report, report.sweep)
    if report.pairs:
        _pairs_sheet(book, report)


def _savings_sheet(book: Book, tables: Sequence[Table]) -> None:
    sheet, row = book.sheet("Savings"), 0
    sheet.set_column(0, 0, 55)
    sheet.set_column(1, 5, 24)
    for table in tables:
        row = book.paragraph(sheet, row, table.title, 6, 13, bold=True)
        row = book.table(sheet, row, table).last_row + 2


def _curve_sheet(book: Book, report: Report, sweep: Sweep) -> None:
    sheet, (table, colours) = book.sheet("Curve"), sweeps.curve_table(sweep)
    book.fit(sheet, table)
    placed = book.table(sheet, _CHART_ROWS, table)
    chart = book.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    for index, colour in enumerate(colours, start=1):
        name = table.columns[index].name
        dot = {"type": "circle", "size": 7, "fill": {"color": colour}, "border": {"color": colour}}
        look = {"line": {"color": colour, "width": 2}, "marker": dot}
        if name == sweeps.BASELINE:
            look = {"line": {"color": colour, "width": 1, "dash_type": "dash"}, "marker": {"type": "none"}}
        chart.add_series({"name": name, "categories": placed.cells(0), "values": placed.cells(index)} | look)
    across = [row[0] for row in table.rows]
    # Titles come from cells: given as text, one that holds the user's words could pass for a formula.
    write_text(sheet, 0, 0, sweeps.cost_title(sweep))
    step, digits = ticks(table)
    scale = {"min": across[0], "max": across[-1], "major_unit": step, "num_format": digits}
    chart.set_x_axis(_FONTS | scale | {"name": [sheet.name, _CHART_ROWS, 0]})
    grid = {"major_gridlines": {"visible": True, "line": {"color": RULE}}, "label_position": "low"}
    chart.set_y_axis(
        _FONTS | grid | {"name": [sheet.name, 0, 0], "num_format": amounts(report.entries[0].cost.total)}
    )
    _place(sheet, chart)


def _pairs_sheet(book: Book, report: Report) -> None:
    sheet, costs = book.sheet("Every policy"), pair_costs(report.pairs)
    starts = [effect.policy for effect in report.pairs for _ in pair_costs([effect])]
    table = cost_table(report.instance, costs, bases=[starts.index(pair) for pair in starts])
    book.fit(sheet, table)
    placed = book.table(sheet, _CHART_ROWS, table)
    chart = book.workbook.add_chart({"type": "bar", "subtype": "stacked"})
    for index, key in enumerate(components_in((cost for _, cost in costs), report.instance), start=1):
        cells = {"categories": placed.cells(0), "values": placed.cells(index)}
        look = {"fill": {"color": COMPONENT_COLOURS[key]}, "gap": 40}
        chart.add_series({"name": table.columns[index].name} | cells | look)
    chart.set_x_axis(
        _FONTS | {"num_format": amounts(costs[0][1].total), "major_gridlines": {"visible": False}}
    )
    chart.set_y_axis(_FONTS | {"reverse": True})
    _place(sheet, chart)


def amounts(typical: float) -> str:
    """An axis's number format."""
    return "#,##0" if typical >= 1000 else "#,##0.00"


def ticks(curve: Table) -> tuple[float | None, str]:
    """The step that puts a curve's ticks under its points, if they are evenly spaced, and a number format."""
    values = [float(row[0] or 0) for row in curve.rows]
    digits = "#,##0" if values[-1] >= 1000 else "General"
    steps = [right - left for left, right in pairwise(values)]
    if not steps or not math.isclose(min(steps), max(steps), rel_tol=1e-6):
        return None, digits
    return steps[0] * math.ceil(len(values) / _MOST_TICKS), digits


def _place(sheet: Any, chart: Any) -> None:
    chart.set_title({"none": True})
    chart.set_legend({"position": "bottom", "font": {"name": FONT}})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size(_CHART_SIZE)
    sheet.insert_chart(0, 0, chart)
