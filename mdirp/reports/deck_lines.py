"""The long run's line charts in a deck, native like the others."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from pptx.chart.data import XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_MARKER_STYLE
from pptx.enum.dml import MSO_LINE
from pptx.enum.text import PP_ALIGN
from pptx.util import Pt

from mdirp.reports.deck import Box, fitting_size, printable, rgb, text_box, write
from mdirp.reports.sheets import FONT, MUTED, RULE
from mdirp.simulation.questions import Answer
from mdirp.views.colours import INK, POLICY_COLOURS
from mdirp.views.long_run.sentences import labels, per_period
from mdirp.views.long_run.service import curves
from mdirp.views.long_run.settling import axis_name, colour_of, scale_of, settling
from mdirp.views.sentences import policy_name

Line = tuple[str, str, Sequence[float], Sequence[float]]
"""A name, a colour, and the points' x and y."""


def add_settling(shapes: Any, box: Box, answer: Answer) -> None:
    """Add a panel for each estimate, on one scale, between dashed lines for its interval."""
    named, (low, high) = labels(answer), scale_of(answer)
    step = 10.0 ** math.floor(math.log10((high - low) / 2))
    for (key, label), cell in zip(named.items(), box.grid(len(named), gap=4), strict=True):
        above, below = cell.split(20, 0)
        write(
            text_box(shapes, above), label, fitting_size([label], above, 13), bold=True, align=PP_ALIGN.CENTER
        )
        (ends, costs, margins), colour = np.transpose(settling(answer.estimates[key])), colour_of(key)
        lines: list[Line] = [
            (name, colour, ends.tolist(), np.clip(costs + side * margins, low, high).tolist())
            for name, side in (("Estimate", 0), ("Low", -1), ("High", 1))
        ]
        chart = _add_lines(shapes, below, answer, lines, axis_name(answer), "0")
        chart.has_legend, chart.value_axis.has_title = False, key == next(iter(named))
        chart.value_axis.minimum_scale, chart.value_axis.maximum_scale = (
            low // step * step,
            -(-high // step) * step,
        )
        chart.category_axis.minimum_scale, chart.category_axis.maximum_scale = (
            ends[0] - (len(ends) == 1),
            ends[-1],
        )
        chart.category_axis.major_unit = max(1, (ends[-1] - ends[0]) / 2)
        for edge in list(chart.series)[1:]:
            edge.format.line.width, edge.format.line.dash_style = Pt(1), MSO_LINE.DASH
            edge.marker.style = XL_MARKER_STYLE.NONE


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
