"""A sweep's curve, and a scenario under every pair, as slides."""

from typing import Any

from pptx.chart.data import XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_MARKER_STYLE, XL_TICK_LABEL_POSITION
from pptx.enum.dml import MSO_LINE
from pptx.util import Pt

from mdirp.reports import deck_charts
from mdirp.reports.deck import BODY, Box, Deck, add_lines, rgb, write
from mdirp.reports.report import Report
from mdirp.reports.sheets import FONT, MUTED, RULE
from mdirp.reports.whatif_charts import EVERY_PAIR, amounts, bridges, pair_costs, ticks
from mdirp.views import sweeps
from mdirp.views.colours import INK
from mdirp.whatif import Sweep


def add_slides(deck: Deck, report: Report) -> None:
    if report.sweep:
        shapes, (above, below) = deck.slide(report.headline), BODY.split(BODY.height - 26)
        _add_curve(shapes, above, report.sweep, amounts(report.entries[0].cost.total))
        if gaps := sweeps.gaps(report.sweep):
            add_lines(shapes, below, [" ".join(gaps)], 12)
    if report.pairs:
        deck_charts.add_cost_bars(deck.slide(EVERY_PAIR), BODY, pair_costs(report.pairs), shares=False)
    for title, (before, after), effect in bridges(report.pairs):
        deck_charts.add_bridge(deck.slide(title), report.instance, before, after, effect.noise or ())


def _add_curve(shapes: Any, box: Box, sweep: Sweep, digits: str) -> None:
    table, colours = sweeps.curve_table(sweep)
    data: Any = XyChartData()  # type: ignore[no-untyped-call]
    for index, column in enumerate(table.columns[1:], start=1):
        series = data.add_series(column.name)
        for row in table.rows:
            series.add_data_point(row[0], row[index])
    chart = shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES, *box.emu, data).chart
    chart.font.size, chart.font.color.rgb, chart.font.name = Pt(13), rgb(INK), FONT
    chart.has_title, chart.has_legend = False, True
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
    for drawn, colour in zip(chart.series, colours, strict=True):
        drawn.format.line.color.rgb, drawn.format.line.width, drawn.smooth = rgb(colour), Pt(2), False
        if drawn.name == sweeps.BASELINE:
            drawn.format.line.dash_style, drawn.marker.style = MSO_LINE.DASH, XL_MARKER_STYLE.NONE
        else:
            drawn.marker.style, drawn.marker.size = XL_MARKER_STYLE.CIRCLE, 8
            drawn.marker.format.fill.solid()
            drawn.marker.format.fill.fore_color.rgb = drawn.marker.format.line.color.rgb = rgb(colour)
    across, up = chart.category_axis, chart.value_axis
    across.minimum_scale, across.maximum_scale = table.rows[0][0], table.rows[-1][0]
    across.major_unit, across.tick_labels.number_format = ticks(table)
    across.tick_labels.number_format_is_linked = False
    across.has_major_gridlines, up.tick_label_position = False, XL_TICK_LABEL_POSITION.LOW
    up.major_gridlines.format.line.color.rgb = rgb(RULE)
    up.tick_labels.number_format, up.tick_labels.number_format_is_linked = digits, False
    for axis, title in ((across, table.columns[0].heading), (up, sweeps.cost_title(sweep))):
        axis.format.line.color.rgb = rgb(RULE)
        write(axis.axis_title.text_frame, title, 13, MUTED)
