"""The chart of each estimate as it settles, inside its interval."""

from typing import Any

import plotly.graph_objects as go

from mdirp.model.policy import Policy
from mdirp.simulation.estimate import Estimate
from mdirp.simulation.questions import AFTER, BEFORE, Answer
from mdirp.views.colours import ACCENT, NEUTRAL, POLICY_COLOURS, faded
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import AXIS, Trace, axis_title, figure
from mdirp.views.long_run.sentences import labels, per_period
from mdirp.views.sentences import capitalised

CAPTION = "Each estimate as more periods are played through, inside its 95% interval."
_MOST_POINTS, _LEAST_PERIODS, _GAP = 12, 10, 0.025


def colour_of(key: str) -> str:
    return {BEFORE: NEUTRAL, AFTER: ACCENT}.get(key) or POLICY_COLOURS[Policy(key)]


def settling(estimate: Estimate) -> list[tuple[int, float, float]]:
    """Return a run's length, the estimate and its margin, at some lengths up to the whole."""
    measured = estimate.periods - estimate.warm_up
    cycle = estimate.cycle if 3 * estimate.cycle <= measured else 1
    step = cycle * -(-measured // (cycle * _MOST_POINTS))
    first = estimate.warm_up + min(measured, max(_LEAST_PERIODS, 2 * cycle, measured // 5))
    return [(end, *estimate.up_to(end)) for end in reversed(range(estimate.periods, first - 1, -step))]


def scale_of(answer: Answer) -> tuple[float, float]:
    """Return the ends of an axis that holds the estimates. The first, wide intervals may pass them."""
    points = [point for estimate in answer.estimates.values() for point in settling(estimate)]
    room = 2 * max(estimate.margin for estimate in answer.estimates.values())
    costs = [cost for _, cost, _ in points]
    room = max(room, 0.01 * max(costs), 0.01)
    return max(0.0, min(costs) - room), max(costs) + room


def axis_name(answer: Answer) -> str:
    unit = answer.instance.units.period or "period"
    return f"Up to {unit}" if unit.isascii() else capitalised(unit)


def settling_figure(answer: Answer) -> go.Figure:
    """A panel for each estimate, on one scale."""
    instance, named = answer.instance, labels(answer)
    traces, notes, axes = list[Trace](), [], dict[str, Any]()
    for index, (key, label) in enumerate(named.items()):
        ends, costs, margins = zip(*settling(answer.estimates[key]), strict=True)
        colour, number = colour_of(key), str(index + 1) * bool(index)
        shared = {"type": "scatter", "x": ends, "xaxis": f"x{number}", "showlegend": False}
        edge = {**shared, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
        line = {**shared, "y": costs, "mode": "lines+markers", "line": {"color": colour, "width": 2.5}}
        hover = {"customdata": margins, "hovertemplate": "%{y:,.2f} ± %{customdata:,.2f}<extra></extra>"}
        traces += [
            {**edge, "y": [cost - margin for cost, margin in zip(costs, margins, strict=True)]},
            {
                **edge,
                "y": [cost + margin for cost, margin in zip(costs, margins, strict=True)],
                "fill": "tonexty",
                "fillcolor": faded(colour, 0.22),
            },
            {**line, **hover, "marker": {"size": [0] * (len(ends) - 1) + [9], "opacity": 1}},
        ]
        domain = [index / len(named) + _GAP * bool(index), (index + 1) / len(named)]
        across = {"domain": domain, "anchor": "y", "showgrid": False, "nticks": 4, "fixedrange": True}
        axes[f"xaxis{number}"] = AXIS | across | {"title": axis_title(axis_name(answer)), "tickangle": 0}
        name = for_plotly(key if answer.question.about == "policies" else label[:30])
        above = {"xref": "paper", "yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
        notes.append({**above, "x": sum(domain) / 2, "xanchor": "center", "text": f"<b>{name}</b>"})
    title = axis_title(f"Cost {per_period(instance)}", instance.units.currency)
    yaxis = {"title": title, "range": scale_of(answer), "fixedrange": True}
    margin = {"l": 8, "r": 16, "t": 26, "b": 8}
    return figure(traces, 300, yaxis=yaxis, annotations=notes, margin=margin, **axes)
