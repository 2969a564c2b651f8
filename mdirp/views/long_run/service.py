"""Uncertain demand: who runs dry, a tank's stock as a band, and what service costs."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.simulation.estimate import Estimate
from mdirp.simulation.questions import RESERVES, Answer, curve_key
from mdirp.views.colours import DANGER, NEUTRAL, POLICY_COLOURS, faded, product_colours
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import Trace, axis_title, figure
from mdirp.views.long_run.sentences import per_period, share_served, span
from mdirp.views.long_run.tables import most_at_risk
from mdirp.views.scenes import Scene, network_scene
from mdirp.views.sentences import DOING, percent, period_label, policy_name, price
from mdirp.wording import count, number

TARGETS = (0.99, 0.995, 0.999)
CURVE_CAPTION = (
    "Safety stocks are in standard deviations (sd) of a period's demand, in place of the network's own."
)
_MOST_MARKED = 10
_LABEL_ROOM = 0.07
"""Of the chart's width and height."""


def risk_scene(instance: Instance, estimate: Estimate) -> Scene:
    """The customers that run dry most often, ringed."""
    tanks, notes = arrays_of(instance).tanks, defaultdict(list)
    for tank in most_at_risk(estimate):
        times = f"{number(estimate.tank_run_outs[tank])} run-outs in {span(instance, estimate.periods)}"
        notes[tanks.ids[tank]].append(f"{tanks.names[tank]}: {times}")
    marked = {site: "; ".join(lines) for site, lines in list(notes.items())[:_MOST_MARKED]}
    return network_scene(instance, marked=marked, legend="Most at risk" if marked else "")


def band_figure(instance: Instance, estimate: Estimate, tank: int) -> go.Figure:
    """A tank's closing stock through the cycle, over all cycles and runs."""
    low, middle, high = estimate.bands[tank]
    if len(low) == 1:  # a band needs some width
        low, middle, high = (series * 2 for series in (low, middle, high))
    holder = [each for site in instance.customers for each in site.all_tanks][tank]
    at, edge = list(range(len(low))), {"type": "scatter", "mode": "lines", "line": {"width": 0}}
    hover = {"hovertemplate": "%{y:,.6~r}"}

    def level(name: str, stock: float, colour: str) -> Trace:
        line = {"color": colour, "dash": "dash", "width": 1.5}
        return {**edge, "x": at, "y": [stock] * len(at), "name": name, "line": line, **hover}

    colour = product_colours(instance)[holder.product]
    band = {"fill": "tonexty", "fillcolor": faded(colour, 0.2), "name": "Lowest to highest"}
    traces: list[Trace] = [
        {**edge, "x": at, "y": low, "name": "Lowest", "showlegend": False, **hover},
        {**edge, "x": at, "y": high, **band, **hover},
        {**edge, "x": at, "y": middle, "name": "Median", "line": {"color": colour, "width": 2.5}, **hover},
        level("Tank size", holder.capacity, NEUTRAL),
        *([level("Safety stock", holder.min_stock, DANGER)] if holder.min_stock else []),
    ]
    ticks = at[:: -(-len(at) // 8)]
    names = [for_plotly(period_label(instance, tick % instance.periods + 1)) for tick in ticks]
    return figure(
        traces,
        250,
        xaxis={
            "tickvals": ticks,
            "ticktext": names,
            "showgrid": False,
            "range": [-0.05 * at[-1], 1.05 * at[-1]],
        },
        yaxis={"title": axis_title("Closing stock", instance.units.quantity), "rangemode": "tozero"},
        hovermode="x unified",
    )


def curves(answer: Answer) -> dict[Policy, list[Estimate]]:
    return {
        pair: [answer.estimates[curve_key(pair, reserve)] for reserve in RESERVES]
        for pair in answer.question.policies
        if curve_key(pair, RESERVES[0]) in answer.estimates
    }


def cost_of_serving(points: list[Estimate], target: float) -> float | None:
    """Read off the curve where it first reaches the target, or None if it never does."""
    if points[0].served >= target:
        return points[0].cost_per_period
    for below, above in pairwise(points):
        if above.served >= target:
            along = (target - below.served) / (above.served - below.served)
            return below.cost_per_period + along * (above.cost_per_period - below.cost_per_period)
    return None


def curve_headline(answer: Answer, target: float = TARGETS[1]) -> str:
    instance = answer.instance
    costs = {pair: cost_of_serving(points, target) for pair, points in curves(answer).items()}
    ways = [
        f"{price(instance, cost)} {per_period(instance)} by {DOING[pair]}"
        for pair, cost in costs.items()
        if cost is not None
    ]
    if not ways:
        return f"No safety stock on the curve serves {number(100 * target)}% of demand."
    return f"Serving {number(100 * target)}% of demand costs {', or '.join(ways)}."


def curve_remark(answer: Answer, target: float = TARGETS[1]) -> str:
    parts = []
    for pair, points in curves(answer).items():
        cost, bare = cost_of_serving(points, target), points[0]
        without = f"with no safety stock, which serves {share_served(bare.served)}"
        if cost is None:
            parts.append(f"{pair} serves at most {share_served(max(point.served for point in points))}.")
        elif bare.served >= target:
            parts.append(f"{pair} gets there {without}.")
        else:
            extra, noise = (
                cost - bare.cost_per_period,
                next(p for p in points if p.served >= target).against(bare),
            )
            more = f"{percent(abs(extra) / bare.cost_per_period)} {'more' if extra > 0 else 'less'} than"
            unclear = abs(extra) <= noise.margin or bare.cost_per_period <= 0
            parts.append(f"{pair} costs {'about the same as' if unclear else more} {without}.")
    return " ".join(parts)


def _point_labels(points: list[Estimate], everything: list[Estimate]) -> list[str]:
    """Return the points' labels, leaving out any that would cover an earlier one."""

    def place(point: Estimate) -> tuple[float, float]:
        return point.served, point.cost_per_period

    room = _LABEL_ROOM * np.ptp([place(each) for each in everything], axis=0)
    taken, labels = list[Estimate](), []
    for reserve, point in zip(RESERVES, points, strict=True):
        crowded = any((abs(np.subtract(place(point), place(other))) <= room).all() for other in taken)
        labels.append("" if crowded else f"{reserve:g} sd  ")
        taken += [point] * (not crowded)
    return labels


def curve_figure(answer: Answer, target: float = TARGETS[1]) -> go.Figure:
    instance, traces = answer.instance, []
    for pair, points in curves(answer).items():
        hovers = [
            f"<b>{pair}, safety stock of {count(int(reserve), 'standard deviation')}</b><br>"
            + for_plotly(f"{share_served(point.served)} served · {price(instance, point.cost_per_period)}")
            for reserve, point in zip(RESERVES, points, strict=True)
        ]
        colour = POLICY_COLOURS[pair]
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers+text",
                "name": policy_name(pair),
                "x": [point.served for point in points],
                "y": [point.cost_per_period for point in points],
                "text": _point_labels(points, list(answer.estimates.values())),
                "textposition": "top left",
                "textfont": {"color": colour, "size": 13},
                "error_y": {"array": [point.margin for point in points], "color": faded(colour, 0.4)},
                "line": {"color": colour, "width": 2.5},
                "marker": {"size": 9},
                "hovertext": hovers,
                "hoverinfo": "text",
            }
        )
    aim = {"type": "line", "x0": target, "x1": target, "yref": "paper", "y0": 0, "y1": 1}
    return figure(
        traces,
        330,
        xaxis={"title": axis_title("Share of demand served"), "tickformat": ".2~%"},
        yaxis={"title": axis_title(f"Cost {per_period(instance)}", instance.units.currency)},
        shapes=[{**aim, "line": {"color": NEUTRAL, "dash": "dash", "width": 1.5}}],
    )
