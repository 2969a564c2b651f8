"""The chart of costs cycle by cycle."""

import plotly.graph_objects as go

from mdirp.model.policy import Policy
from mdirp.simulation.questions import AFTER, BEFORE, Answer
from mdirp.views.colours import ACCENT, NEUTRAL, POLICY_COLOURS, faded
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import Trace, axis_title, figure
from mdirp.views.long_run.sentences import labels, per_period
from mdirp.views.long_run.tables import by_cycle
from mdirp.views.sentences import capitalised

CAPTION = "What was paid as the cycles went by, and dashed, the long-run figure."


def colour_of(key: str) -> str:
    return {BEFORE: NEUTRAL, AFTER: ACCENT}.get(key) or POLICY_COLOURS[Policy(key)]


def settling_figure(answer: Answer) -> go.Figure:
    instance, first = answer.instance, next(iter(answer.estimates.values()))
    traces: list[Trace] = []
    for key, label in labels(answer).items():
        estimate, colour = answer.estimates[key], colour_of(key)
        ends, paid = by_cycle(estimate)
        name = for_plotly(key if answer.question.about == "policies" else label)
        shared = {"type": "scatter", "legendgroup": key, "name": name, "hovertemplate": "%{y:,.2f}"}
        level = {"x": [first.warm_up, first.periods], "y": [estimate.cost_per_period] * 2, "mode": "lines"}
        traces += [
            {**shared, **level, "line": {"color": colour, "dash": "dash", "width": 1.5}, "showlegend": False},
            {
                **shared,
                "x": ends,
                "y": paid,
                "mode": "lines+markers",
                "line": {"color": colour, "width": 2.5},
            },
        ]
    warm_up = {
        "type": "rect",
        "x0": 0,
        "x1": first.warm_up,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
    }
    note = {"x": first.warm_up / 2, "yref": "paper", "y": 1, "yanchor": "top", "showarrow": False}
    return figure(
        traces,
        300,
        xaxis={"title": axis_title(capitalised(instance.units.period or "period")), "showgrid": False},
        yaxis={"title": axis_title(f"Cost {per_period(instance)}", instance.units.currency)},
        shapes=[{**warm_up, "fillcolor": faded(NEUTRAL, 0.14), "line": {"width": 0}}],
        annotations=[{**note, "text": "Warm-up", "font": {"size": 13}}] * bool(first.warm_up),
    )
