"""Native PowerPoint charts, whose figures open in Excel for editing."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from pptx.chart.data import CategoryChartData
from pptx.chart.xlsx import CategoryWorkbookWriter
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_TICK_MARK
from pptx.util import Pt

from mdirp.formats.workbook_writer import write_text
from mdirp.ledger import Ledger
from mdirp.plan import COMPONENT_NAMES, COMPONENTS
from mdirp.reports.deck import Box, printable, rgb, write
from mdirp.reports.report import Entry, Report
from mdirp.reports.sheets import RULE
from mdirp.reports.summary import signed_price
from mdirp.views.colours import ACCENT, COMPONENT_COLOURS, INK, NEUTRAL, plant_colours, text_on
from mdirp.views.sentences import period_label, price
from mdirp.views.tables import cost_shares

Series = tuple[str, Sequence[float | None], str | None]
"""A name, values and a colour; without a colour it is invisible."""


class _LiteralWriter(CategoryWorkbookWriter):
    """Keeps a name such as =1+1 from becoming a formula in the chart's workbook."""

    def _populate_worksheet(self, workbook: Any, worksheet: Any) -> None:
        def as_text(*cell: Any) -> int:
            write_text(*cell)
            return 0  # handled

        worksheet.add_write_handler(str, as_text)
        super()._populate_worksheet(workbook, worksheet)  # type: ignore[no-untyped-call]


class _ChartData(CategoryChartData):
    @property
    def _workbook_writer(self) -> Any:
        return _LiteralWriter(self)  # type: ignore[no-untyped-call]


def _chart(
    shapes: Any, box: Box, kind: Any, categories: Sequence[str], series: Sequence[Series], number_format: str
) -> Any:
    data: Any = _ChartData(number_format)  # type: ignore[no-untyped-call]
    data.categories = [printable(name) for name in categories]
    for name, values, _ in series:
        data.add_series(printable(name), values)
    chart = shapes.add_chart(kind, *box.emu, data).chart
    chart.font.size, chart.font.color.rgb = Pt(13), rgb(INK)
    chart.has_title = chart.has_legend = False
    chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 45, False
    chart.value_axis.visible = chart.value_axis.has_major_gridlines = False
    chart.category_axis.major_tick_mark = XL_TICK_MARK.NONE
    chart.category_axis.format.line.color.rgb = rgb(RULE)
    for drawn, (*_, colour) in zip(chart.series, series, strict=True):
        _paint(drawn, colour)
    return chart


def _paint(part: Any, colour: str | None) -> None:
    if colour:
        part.format.fill.solid()
        part.format.fill.fore_color.rgb = rgb(colour)
    else:
        part.format.fill.background()


def _add_legend(chart: Any) -> None:
    chart.has_legend = True
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False


def _label(series: Any, number_format: str, colour: str) -> None:
    labels = series.data_labels
    labels.show_value, labels.number_format, labels.number_format_is_linked = True, number_format, False
    labels.font.size, labels.font.color.rgb = Pt(13), rgb(colour)


def _amount_format(largest: float) -> str:
    return "#,##0" if largest >= 1000 else "#,##0.00"


def add_cost_bars(shapes: Any, box: Box, report: Report, *, shares: bool) -> None:
    """One stacked bar for each plan. Segments too thin for their figure go without."""
    parts = [cost_shares(cost) if shares else cost.components() for _, cost in report.costs]
    largest = max(cost.total for _, cost in report.costs)
    series = [(COMPONENT_NAMES[key], [p[key] for p in parts], COMPONENT_COLOURS[key]) for key in COMPONENTS]
    kind = XL_CHART_TYPE.BAR_STACKED_100 if shares else XL_CHART_TYPE.BAR_STACKED
    digits = "0%" if shares else _amount_format(largest)
    chart = _chart(shapes, box, kind, [label for label, _ in report.costs], series, digits)
    chart.category_axis.reverse_order = True
    chart.value_axis.minimum_scale = 0
    if not shares and largest:
        chart.value_axis.maximum_scale = largest * 1.02
    _add_legend(chart)
    thinnest = 0.035 if shares else 0.011 * largest * len(f"{largest / 20:,.{0 if largest >= 1000 else 2}f}")
    for drawn, (*_, colour) in zip(chart.series, series, strict=True):
        _label(drawn, f'[<{thinnest:f}]"";{digits}', text_on(colour))


def add_components(shapes: Any, box: Box, entry: Entry) -> None:
    """One plan's five costs, side by side."""
    name = ", ".join(filter(None, ["Cost", entry.instance.units.currency]))
    series = [(name, list(entry.cost.components().values()), ACCENT)]
    digits = _amount_format(entry.cost.total)
    chart = _chart(shapes, box, XL_CHART_TYPE.BAR_CLUSTERED, list(COMPONENT_NAMES.values()), series, digits)
    chart.category_axis.reverse_order = True
    currency = "".join(f"\\{letter}" for letter in printable(f"{entry.instance.units.currency or ''} ")[:12])
    _label(chart.series[0], currency + digits, INK)
    for point, key in zip(chart.series[0].points, COMPONENTS, strict=True):
        _paint(point, COMPONENT_COLOURS[key])


def add_waterfall(shapes: Any, box: Box, first: Entry, other: Entry) -> float:
    """Columns on invisible stilts, with an invisible cap for each label. Gives the axis's lowest value."""
    levels = [first.cost.total]
    for key in COMPONENTS:
        levels.append(levels[-1] + other.cost.components()[key] - first.cost.components()[key])
    steps = list(pairwise(levels))
    span = max(levels) - min(levels) or max(levels) or 1
    floor = _round_down(min(levels) - 0.6 * span, span)
    series: list[Series] = [
        ("Below", [0, *map(min, steps), 0], None),
        ("Cost", [levels[0], *(abs(after - before) for before, after in steps), levels[-1]], NEUTRAL),
        ("Label", [0.16 * span] * (len(steps) + 2), None),
    ]
    names = [first.label, *COMPONENT_NAMES.values(), other.label]
    chart = _chart(shapes, box, XL_CHART_TYPE.COLUMN_STACKED, names, series, "#,##0.00")
    axis = chart.value_axis
    axis.visible, axis.minimum_scale, axis.maximum_scale = True, floor, max(levels) + 0.2 * span
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = (
        _amount_format(span * 50),
        False,
    )
    axis.major_tick_mark = XL_TICK_MARK.NONE
    axis.format.line.fill.background()
    for point, key in zip(list(chart.series[1].points)[1:], COMPONENTS, strict=False):
        _paint(point, COMPONENT_COLOURS[key])
    changes = [signed_price(first.instance, after - before) for before, after in steps]
    texts = [price(first.instance, first.cost.total), *changes, price(first.instance, other.cost.total)]
    for point, text in zip(chart.series[2].points, texts, strict=True):
        write(point.data_label.text_frame, text, 14, bold=True)
    return floor


def _round_down(value: float, span: float) -> float:
    step = 10.0 ** int(f"{span:e}".split("e")[1])
    return max(0.0, value // step * step)


def add_vehicles(shapes: Any, box: Box, entry: Entry) -> None:
    """Vehicles in use in each period: by plant, unless they are too many to tell apart."""
    instance, vehicles = entry.instance, Ledger(entry.instance, entry.plan).vehicles
    series: list[Series] = [
        (plant, used.tolist(), colour)
        for (plant, colour), used in zip(plant_colours(instance).items(), vehicles, strict=True)
        if used.any()
    ]
    if not 1 <= len(series) <= 8:
        series = [("All plants", vehicles.sum(axis=0).tolist(), ACCENT)]
    periods = [period_label(instance, period) for period in range(1, instance.periods + 1)]
    chart = _chart(shapes, box, XL_CHART_TYPE.COLUMN_STACKED, periods, series, "0")
    _add_legend(chart)
    for drawn, (*_, colour) in zip(chart.series, series, strict=True):
        _label(drawn, "0;;", text_on(colour or ACCENT))
