"""The long run's line charts in a deck, native like the others."""

from collections.abc import Sequence
from typing import Any

from pptx.chart.data import XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_MARKER_STYLE
from pptx.util import Pt

from mdirp.reports.deck import Box, printable, rgb, write
from mdirp.reports.sheets import FONT, MUTED, RULE
from mdirp.simulation.questions import Answer
from mdirp.views.colours import INK, POLICY_COLOURS
from mdirp.views.long_run.sentences import labels, per_period
from mdirp.views.long_run.service import curves
from mdirp.views.long_run.settling import colour_of
from mdirp.views.long_run.tables import by_cycle
from mdirp.views.sentences import capitalised, policy_name

Line = tuple[str, str, Sequence[float], Sequence[float]]
"""A name, a colour, and the points' x and y."""


def add_settling(shapes: Any, box: Box, answer: Answer) -> None:
    # A scenario's own name could be taken for a formula in the chart's workbook.
    names = labels(answer) | ({"after": "Scenario"} if answer.question.scenario else {})
    lines = [(name, colour_of(key), *by_cycle(answer.estimates[key])) for key, name in names.items()]
    unit = capitalised(answer.instance.units.period or "period")
    chart = _add_lines(shapes, box, answer, lines, f"{unit}: what was paid in each cycle", "0")
    chart.category_axis.minimum_scale = 0


def add_curve(shapes: Any, box: Box, answer: Answer) -> None:
    lines: list[Line] = [
        (
            policy_name(pair),
            POLICY_COLOURS[pair],
            [p.served for p in points],
            [p.cost_per_period for p in points],
        )
        for pair, points in curves(answer).items()
    ]
    chart = _add_lines(
        shapes, box, answer, lines, "Share of demand served, as the safety stock grows", "0.0%"
    )
    chart.category_axis.maximum_scale = 1
    chart.category_axis.minimum_scale = int(min(min(line[2]) for line in lines) * 200 - 0.01) / 200


def _add_lines(shapes: Any, box: Box, answer: Answer, lines: Sequence[Line], across: str, digits: str) -> Any:
    data: Any = XyChartData()  # type: ignore[no-untyped-call]
    for name, _, xs, ys in lines:
        series = data.add_series(printable(name))
        for point in zip(xs, ys, strict=True):
            series.add_data_point(*point)
    chart = shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES, *box.emu, data).chart
    chart.font.size, chart.font.color.rgb, chart.font.name = Pt(12), rgb(INK), FONT
    chart.has_title, chart.has_legend = False, True
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.RIGHT, False
    for drawn, (_, colour, *_) in zip(chart.series, lines, strict=True):
        drawn.format.line.color.rgb, drawn.format.line.width, drawn.smooth = rgb(colour), Pt(2), False
        drawn.marker.style, drawn.marker.size = XL_MARKER_STYLE.CIRCLE, 6
        drawn.marker.format.fill.solid()
        drawn.marker.format.fill.fore_color.rgb = drawn.marker.format.line.color.rgb = rgb(colour)
    up = ", ".join(filter(None, [f"Cost {per_period(answer.instance)}", answer.instance.units.currency]))
    amounts = "#,##0" if max(max(line[3]) for line in lines) >= 1000 else "#,##0.00"
    for axis, title, numbers in ((chart.category_axis, across, digits), (chart.value_axis, up, amounts)):
        axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = numbers, False
        axis.format.line.color.rgb = rgb(RULE)
        write(axis.axis_title.text_frame, title, 12, MUTED)
    chart.category_axis.has_major_gridlines = False
    chart.value_axis.major_gridlines.format.line.color.rgb = rgb(RULE)
    return chart
