"""A sweep as a sentence, a curve and a table."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import plotly.graph_objects as go

from mdirp.model.policy import Policy
from mdirp.views.colours import DANGER, NEUTRAL, POLICY_COLOURS, faded
from mdirp.views.differences import change_cells, change_columns
from mdirp.views.effects import at_most, has_overheads
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import Trace, axis_title, figure
from mdirp.views.itinerary import itinerary_of
from mdirp.views.sentences import outcome, percent, policy_name, price, stock_caveat
from mdirp.views.tables import CARBON, Column, Row, Table, carbon_cell
from mdirp.whatif.comparison import Outcome, spread_between
from mdirp.whatif.sweeping import SAFETY_SHARE, Point, Sweep
from mdirp.wording import listing

BASELINE = "Baseline"
BAND = "The band is each point's 95% interval against the baseline."
_MOST_TICKS = 12
_MARK_ROW = 0.07
"""The height of one pair's row of crosses, as a share of the chart's."""


def _value(sweep: Sweep, point: Point) -> str:
    return sweep.axis.text(sweep.comparison.baseline, point.value)


def _priced(sweep: Sweep, pair: Policy) -> list[tuple[Point, Outcome, float]]:
    return [
        (p, p.outcome, p.outcome.total)
        for p in sweep.points(pair)
        if p.outcome and p.outcome.total is not None
    ]


def failures(sweep: Sweep, pair: Policy) -> list[tuple[Point, Outcome]]:
    return [(p, p.outcome) for p in sweep.points(pair) if p.outcome and p.outcome.total is None]


def sweep_headline(sweep: Sweep) -> str:
    """Return the sweep's headline, for the first pair that has any plan."""
    pairs, name = sweep.comparison.policies, sweep.axis.setting.name
    pair = next((pair for pair in pairs if _priced(sweep, pair)), pairs[0])
    points, instance = _priced(sweep, pair), sweep.comparison.baseline
    subject = f"{name} under {pair}" if len(pairs) > 1 else name
    if not points:
        return f"{subject} — no plan {'at any of these values' if sweep.comparison.progress == 1 else 'yet'}."
    (low, cheapest, least), (high, dearest, most) = (
        pick(points, key=lambda point: point[2]) for pick in (min, max)
    )
    if len(points) == 1:
        return f"{subject} — {price(instance, least)} at {_value(sweep, low)}."
    spread = spread_between(cheapest, dearest) if all(found.settled for _, found, _ in points) else None
    extremes = sorted([(low, least), (high, most)], key=lambda extreme: extreme[0].value)
    ends = " to ".join(f"{price(instance, total)} at {_value(sweep, point)}" for point, total in extremes)
    if spread is None:
        return f"{subject} — so far, from {ends}."
    if most - least <= 0.005:
        return f"{subject} — no difference: {price(instance, least)} at every value that has a plan."
    if most - least <= spread:
        bound = at_most(instance, most - least + spread)
        return f"{subject} — changes the cost by less than {bound} either way: from {ends}."
    return f"{subject} — cost runs from {ends}."


def gaps(sweep: Sweep) -> list[str]:
    """The values that have no plan, in sentences."""
    pairs, missing = sweep.comparison.policies, defaultdict(list)
    for pair in pairs:
        for status, words in (("impossible", "No plan exists"), ("not_found", "No plan was found")):
            failed = [point for point, found in failures(sweep, pair) if found.result.status == status]
            if failed:
                missing[f"{words} at {listing([_value(sweep, point) for point in failed])}"].append(pair)
    return [
        f"{gap}." if len(under) == len(pairs) else f"{gap} under {listing(under)}."
        for gap, under in missing.items()
    ]


def sweep_remark(sweep: Sweep) -> str:
    settled = sweep.comparison.progress == 1
    remarks = [sweep_stock(sweep), *gaps(sweep), BAND if settled else "Hollow points are provisional."]
    return " ".join(filter(None, remarks))


def sweep_stock(sweep: Sweep) -> str:
    """The closing stock of the two points whose costs the headline gives."""
    points = next(filter(None, (_priced(sweep, pair) for pair in sweep.comparison.policies)), [])
    by_cost = sorted(points, key=lambda point: point[2])
    plans = [(point.instance, found.result.plan) for point, found, _ in by_cost if found.result.plan]
    if len(plans) < 2:
        return ""
    return stock_caveat(plans[0], plans[-1], f"The dearer plan, at {_value(sweep, by_cost[-1][0])},")


def sweep_figure(sweep: Sweep) -> go.Figure:
    instance, axis, pairs = sweep.comparison.baseline, sweep.axis, sweep.comparison.policies
    blocked = [pair for pair in pairs if failures(sweep, pair)]
    traces = [trace for pair in pairs for trace in _curve(sweep, pair)]
    traces += [_crosses(sweep, pair, row) for row, pair in enumerate(blocked)]
    ticks = axis.values[:: -(-len(axis.values) // _MOST_TICKS)]
    margin = (axis.values[-1] - axis.values[0]) / 16
    measure = (
        "share of the tank" if axis.key == SAFETY_SHARE else "against the baseline" if axis.scale else None
    )
    strip = _MARK_ROW * len(blocked)
    return figure(
        traces,
        340,
        xaxis={
            "title": axis_title(axis.setting.name, measure),
            "tickvals": list(ticks),
            "ticktext": [for_plotly(axis.text(instance, value)) for value in ticks],
            "range": [axis.values[0] - margin, axis.values[-1] + margin],
            "showgrid": False,
            "anchor": "free",
        },
        yaxis={"title": axis_title("Cost", instance.units.currency), "domain": [strip + 0.02, 1]},
        yaxis2={"domain": [0, strip or 0.01], "range": [-0.5, len(blocked) - 0.5], "visible": False},
        showlegend=True,
        shapes=list(_guides(sweep, strip)),
    )


def _guides(sweep: Sweep, strip: float) -> Iterator[dict[str, Any]]:
    """The baseline's cost, and a strip that sets the crosses apart from the scale of costs."""
    comparison, across = sweep.comparison, {"xref": "paper", "x0": 0, "x1": 1}
    if strip:
        shade = {"fillcolor": faded(DANGER, 0.1), "line": {"width": 0}, "layer": "below"}
        yield {"type": "rect", "yref": "paper", "y0": 0, "y1": strip, **across, **shade}
    total = comparison.side(0, comparison.policies[0]).total
    if total is not None and len(comparison.policies) == 1:
        name = for_plotly(f"Baseline, {price(comparison.baseline, total)}")
        dashed = {"line": {"color": NEUTRAL, "dash": "dash", "width": 1.5}, "name": name, "showlegend": True}
        yield {"type": "line", "y0": total, "y1": total, **across, **dashed}


def _curve(sweep: Sweep, pair: Policy) -> Iterator[Trace]:
    instance, colour, points = sweep.comparison.baseline, POLICY_COLOURS[pair], sweep.points(pair)
    priced, base = _priced(sweep, pair), sweep.comparison.side(0, pair).total
    values = [point.value for point, _, _ in priced]
    yield {
        "type": "scatter",
        "mode": "none",
        "x": values + values[::-1],
        "y": [total - (point.spread or 0) for point, _, total in priced]
        + [total + (point.spread or 0) for point, _, total in priced[::-1]],
        "fill": "toself",
        "fillcolor": faded(colour, 0.2),
        "hoverinfo": "skip",
        "showlegend": False,
        "legendgroup": pair,
    }
    of = " of the total" if has_overheads(instance) else ""
    totals = [point.outcome.total if point.outcome else None for point in points]
    yield {
        "type": "scatter",
        "mode": "lines+markers",
        "name": policy_name(pair),
        "legendgroup": pair,
        "x": [point.value for point in points],
        "y": totals,
        "line": {"color": colour, "width": 3},
        "marker": {
            "size": 11,
            "symbol": ["circle" if p.outcome and p.outcome.settled else "circle-open" for p in points],
        },
        "hovertext": [
            for_plotly(f"{_value(sweep, point)}: {price(instance, total or 0)}")
            + (for_plotly(f" ({percent((total or 0) / base - 1, signed=True)}{of})") if base else "")
            for point, total in zip(points, totals, strict=True)
        ],
        "hoverinfo": "text",
    }


def _crosses(sweep: Sweep, pair: Policy, row: int) -> Trace:
    failed, alone = failures(sweep, pair), len(sweep.comparison.policies) == 1
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "No plan" if alone else f"No plan, {pair}",
        "yaxis": "y2",
        "x": [point.value for point, _ in failed],
        "y": [row] * len(failed),
        "marker": {"symbol": "x", "size": 13, "color": DANGER if alone else POLICY_COLOURS[pair]},
        "cliponaxis": False,
        "hovertext": ["<br>".join(map(for_plotly, textwrap.wrap(why_not(found), 60))) for _, found in failed],
        "hoverinfo": "text",
    }


def cost_title(sweep: Sweep) -> str:
    return Column("Cost", unit=sweep.comparison.baseline.units.currency).heading


def curve_table(sweep: Sweep) -> tuple[Table, list[str]]:
    """Return a table for native charts, with the values and a column for each line, and their colours."""
    comparison, axis = sweep.comparison, sweep.axis
    unit, values = axis.setting.unit(comparison.baseline), list(axis.values)
    if axis.scale or axis.key == SAFETY_SHARE:
        unit = "% against the baseline" if axis.scale else "% of the tank"
        values = [round(100 * (value - axis.scale), 6) for value in values]
    lines = {
        policy_name(pair): [point.outcome.total if point.outcome else None for point in sweep.points(pair)]
        for pair in comparison.policies
    }
    colours = [POLICY_COLOURS[pair] for pair in comparison.policies]
    if len(lines) == 1 and (total := comparison.side(0, comparison.policies[0]).total) is not None:
        lines[BASELINE] = [total] * len(values)
        colours.append(NEUTRAL)
    currency = comparison.baseline.units.currency
    columns = Column(axis.setting.name, "quantity", unit), *(Column(n, "money", currency) for n in lines)
    return Table("Curve", columns, list(zip(values, *lines.values(), strict=True))), colours


def why_not(found: Outcome) -> str:
    reasons = found.result.diagnosis.sentences()[:1] if found.result.diagnosis else []
    if found.result.ran_out_of:  # the diagnosis would say so again, and name a flag of the command line
        reasons = ["That does not prove that none exists."]
    return " ".join([f"{outcome(found.result)}.", *reasons])


def reasons(sweep: Sweep) -> list[str]:
    """Why each point that has no plan has none."""
    pairs = sweep.comparison.policies
    return [
        f"At {_value(sweep, point)}{f' under {pair}' if len(pairs) > 1 else ''}: {why_not(found)}"
        for pair in pairs
        for point, found in failures(sweep, pair)
    ]


def reasons_table(sweep: Sweep) -> Table:
    rows: list[Row] = [
        (_value(sweep, point), pair.value, why_not(found))
        for pair in sweep.comparison.policies
        for point, found in failures(sweep, pair)
    ]
    return Table(
        "Where there is no plan", tuple(map(Column, (sweep.axis.setting.name, "Policy", "Why"))), rows
    )


def sweep_table(sweep: Sweep) -> Table:
    units = sweep.comparison.baseline.units
    columns = (
        *map(Column, (sweep.axis.setting.name, "Policy")),
        Column("Cost", "money", units.currency),
        CARBON,
        *change_columns([sweep.comparison.baseline], "Against the baseline"),
        Column("Give or take", "money", units.currency),
        Column("Left at customers", "quantity", units.quantity),
        Column("Left at plants", "quantity", units.quantity),
        Column("Remark"),
    )
    rows = [_row(sweep, pair, point) for pair in sweep.comparison.policies for point in sweep.points(pair)]
    return Table("Sweep", columns, rows).suited_to(*sweep.comparison.networks).without_empty_columns()


def _row(sweep: Sweep, pair: Policy, point: Point) -> Row:
    found, base = point.outcome, sweep.comparison.side(0, pair)
    change = change_cells([sweep.comparison.baseline], base, found.result.cost if found else None)
    if found is None or found.result.plan is None or found.total is None:
        remark = outcome(found.result) if found else "Not searched"
        return (_value(sweep, point), pair.value, *change, *[None] * 5, remark)
    itinerary = itinerary_of(point.instance, found.result.plan)
    figures = found.total, carbon_cell(itinerary.ledger.emissions), *change, point.spread
    provisional = None if found.settled else "Provisional"
    return (_value(sweep, point), pair.value, *figures, *itinerary.closing_stock, provisional)
