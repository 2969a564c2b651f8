"""Native PowerPoint charts, whose figures open in Excel for editing."""

from collections.abc import Collection, Sequence
from typing import Any

from pptx.chart.data import CategoryChartData
from pptx.chart.xlsx import CategoryWorkbookWriter
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LEGEND_POSITION,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.text import PP_ALIGN
from pptx.util import Pt

from mdirp.formats.workbook_writer import write_text
from mdirp.model.instance import Instance
from mdirp.model.plan import COMPONENT_NAMES, Cost
from mdirp.reports.deck import BODY, Box, add_lines, printable, rgb, text_box, write
from mdirp.reports.report import Entry
from mdirp.reports.sheets import FONT, RULE
from mdirp.views.colours import (
    ACCENT,
    COMPONENT_COLOURS,
    INK,
    NEUTRAL,
    plant_colours,
    product_colours,
    text_on,
)
from mdirp.views.costs import LabelledCosts, amounts_of, components_in, shares_of
from mdirp.views.long_run.bridge import Bridge
from mdirp.views.sentences import DOING, capitalised, period_label, price
from mdirp.views.stocks import product_histories
from mdirp.views.tables import Table
from mdirp.views.waterfall import PALE, Waterfall

Series = tuple[str, Sequence[float | None], str | None]
"""A name, values and a colour; without a colour it is invisible."""


class _LiteralWriter(CategoryWorkbookWriter):
    """A workbook writer that keeps a name such as =1+1 from becoming a formula."""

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
    before_code = "\n(" if kind == XL_CHART_TYPE.COLUMN_STACKED else " ("
    data.categories = [printable(name).replace(" (", before_code) for name in categories]
    for name, values, _ in series:
        data.add_series(printable(name), values)
    chart = shapes.add_chart(kind, *box.emu, data).chart
    chart.font.size, chart.font.color.rgb = Pt(13), rgb(INK)
    chart.font.name = FONT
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
    labels.font.name = FONT
    labels.font.size, labels.font.color.rgb = Pt(13), rgb(colour)


def _amount_format(largest: float) -> str:
    return "#,##0" if largest >= 1000 else "#,##0.00"


def add_cost_bars(shapes: Any, box: Box, costs: LabelledCosts, *, shares: bool) -> None:
    """One stacked bar for each plan. Segments too thin for their figure go without."""
    keys = components_in(cost for _, cost in costs)
    parts = zip(*((shares_of if shares else amounts_of)(cost, keys) for _, cost in costs), strict=True)
    largest = max(cost.total for _, cost in costs)
    series = [
        (COMPONENT_NAMES[key], part, COMPONENT_COLOURS[key]) for key, part in zip(keys, parts, strict=True)
    ]
    kind = XL_CHART_TYPE.BAR_STACKED_100 if shares else XL_CHART_TYPE.BAR_STACKED
    digits = "0%" if shares else _amount_format(largest)
    chart = _chart(shapes, box, kind, [label for label, _ in costs], series, digits)
    chart.category_axis.reverse_order = True
    chart.value_axis.minimum_scale = 0
    if not shares and largest:
        chart.value_axis.maximum_scale = largest * 1.02
    _add_legend(chart)
    thinnest = 0.035 if shares else 0.011 * largest * len(f"{largest / 20:,.{0 if largest >= 1000 else 2}f}")
    for drawn, (*_, colour) in zip(chart.series, series, strict=True):
        _label(drawn, f'[<{thinnest:f}]"";{digits}', text_on(colour))


def add_components(shapes: Any, box: Box, entry: Entry) -> None:
    """One plan's costs, side by side."""
    name = ", ".join(filter(None, ["Cost", entry.instance.units.currency]))
    keys = components_in([entry.cost], entry.instance)
    series = [(name, amounts_of(entry.cost, keys), ACCENT)]
    names = [COMPONENT_NAMES[key] for key in keys]
    digits = _amount_format(entry.cost.total)
    chart = _chart(shapes, box, XL_CHART_TYPE.BAR_CLUSTERED, names, series, digits)
    chart.category_axis.reverse_order = True
    currency = "".join(f"\\{letter}" for letter in printable(f"{entry.instance.units.currency or ''} ")[:12])
    _label(chart.series[0], currency + digits, INK)
    for point, key in zip(chart.series[0].points, keys, strict=True):
        _paint(point, COMPONENT_COLOURS[key])


def add_bridge(
    shapes: Any, instance: Instance, before: tuple[str, Cost], after: tuple[str, Cost], noise: Collection[str]
) -> None:
    """A slide's waterfall, above what must be known to read it."""
    fall, (above, below) = Waterfall.of(instance, before, after, noise), BODY.split(BODY.height - 26)
    _add_waterfall(shapes, above, fall)
    cut = f"The axis starts at {price(instance, fall.floor)}, not at zero." if fall.floor else ""
    if note := f"{cut} {PALE if fall.has_noise else ''}".strip():
        add_lines(shapes, below, [note], 12)


def _add_waterfall(shapes: Any, box: Box, fall: Waterfall) -> None:
    """Columns on invisible stilts, with an invisible cap for each label."""
    cap = (fall.ceiling - fall.floor) / 10
    series: list[Series] = [
        ("Below", [foot for foot, _ in fall.spans], None),
        ("Cost", [head - foot for foot, head in fall.spans], NEUTRAL),
        ("Label", [cap] * len(fall.spans), None),
    ]
    chart = _chart(shapes, box, XL_CHART_TYPE.COLUMN_STACKED, fall.names, series, "#,##0.00")
    axis = chart.value_axis
    axis.visible, axis.minimum_scale, axis.maximum_scale = True, fall.floor, fall.ceiling + cap / 2
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = (
        _amount_format(cap * 500),
        False,
    )
    axis.major_tick_mark = XL_TICK_MARK.NONE
    axis.format.line.fill.background()
    labels = chart.category_axis.tick_labels
    labels.font.size = Pt(13 if len(fall.names) <= 7 else 11)
    labels._element.xpath("c:txPr/a:bodyPr")[0].set("rot", "0")  # wrap long names, do not slant them
    for point, colour in zip(chart.series[1].points, fall.colours, strict=True):
        _paint(point, colour)
    for point, text in zip(chart.series[2].points, fall.texts, strict=True):
        write(point.data_label.text_frame, text, 14 if len(fall.names) <= 7 else 12, bold=True)


def add_steps(shapes: Any, box: Box, bridge: Bridge) -> None:
    """Add a waterfall for each pair on one scale, from its extra cost over the horizon to the long run's."""
    ends = [0, *(bar.end for step in bridge.steps for bar in bridge.bars(step))]
    cap = (max(ends) - min(ends) or 0.01) / 6
    for step, cell in zip(bridge.steps, box.grid(len(bridge.steps), gap=24), strict=True):
        (above, below), bars = cell.split(20, 0), bridge.bars(step)
        name = f"{capitalised(DOING[step.pair])} ({step.pair})"
        write(text_box(shapes, above), name, 14, bold=True, align=PP_ALIGN.CENTER)
        spans = [sorted((bar.start, bar.end)) for bar in bars]
        # Columns stack away from zero on each side, so one that crosses it has two parts.
        series: list[Series] = [
            ("Offset", [max(0, foot) + min(0, head) for foot, head in spans], None),
            ("Above zero", [max(0, head) - max(0, foot) for foot, head in spans], NEUTRAL),
            ("Below zero", [min(0, foot) - min(0, head) for foot, head in spans], NEUTRAL),
            ("Label", [cap] * len(bars), None),
        ]
        chart = _chart(
            shapes, below, XL_CHART_TYPE.COLUMN_STACKED, [bar.name for bar in bars], series, "0.0%"
        )
        chart.value_axis.minimum_scale, chart.value_axis.maximum_scale = min(ends), max(ends) + cap
        chart.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
        chart.category_axis.tick_labels.font.size = Pt(12)
        chart.category_axis.tick_labels._element.xpath("c:txPr/a:bodyPr")[0].set("rot", "0")
        for index, bar in enumerate(bars):
            for part in (1, 2):
                _paint(chart.series[part].points[index], bar.colour)
                chart.series[part].invert_if_negative = False
            label = chart.series[3].points[index].data_label.text_frame
            write(label, bar.text, 14, bold=index in (0, 3), align=PP_ALIGN.CENTER)
            if bar.margin:
                write(label, f"± {100 * bar.margin:.1f}", 12, align=PP_ALIGN.CENTER)


def add_tornado(shapes: Any, box: Box, table: Table, colours: Sequence[str]) -> None:
    """Add a bar to each side of 0 for every row of a table, whose first column names the rows."""
    series: list[Series] = [
        (column.name, [cell if isinstance(cell := row[index], float) else None for row in table.rows], colour)
        for index, (column, colour) in enumerate(zip(table.columns[1:], colours, strict=True), start=1)
    ]
    digits = _amount_format(10 * max(abs(value or 0) for _, values, _ in series for value in values))
    names = [str(row[0]) for row in table.rows]
    chart = _chart(shapes, box, XL_CHART_TYPE.BAR_CLUSTERED, names, series, digits)
    chart.plots[0].overlap, chart.category_axis.reverse_order = 100, True
    chart.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    _add_legend(chart)
    for drawn in chart.series:
        drawn.invert_if_negative = False
        _label(drawn, f"+{digits};−{digits}", INK)


def add_vehicles(shapes: Any, box: Box, entry: Entry) -> None:
    """Vehicles in use in each period: by plant, unless they are too many to tell apart."""
    instance, vehicles = entry.instance, entry.itinerary.ledger.vehicles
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


def add_products(shapes: Any, box: Box, entry: Entry) -> None:
    """The closing stock of each period in all the customers' tanks, stacked by product."""
    instance, colours = entry.instance, product_colours(entry.instance)
    tanks = product_histories(instance, entry.itinerary.ledger)
    unit = f", {instance.units.quantity}" if instance.units.quantity else ""
    series = [(tank.product + unit, tank.closing, colours[tank.product]) for tank in tanks]
    periods = [period_label(instance, period) for period in range(1, instance.periods + 1)]
    chart = _chart(shapes, box, XL_CHART_TYPE.COLUMN_STACKED, periods, series, "#,##0")
    _add_legend(chart)
    chart.value_axis.visible = len(periods) > 10
    thinnest = 0.05 * max(map(sum, zip(*(tank.closing for tank in tanks), strict=True)))
    for drawn, (*_, colour) in zip(chart.series, series * (len(periods) <= 10), strict=False):
        _label(drawn, f'[<{thinnest:f}]"";#,##0', text_on(colour))
