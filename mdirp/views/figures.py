"""Plotly figures. Their backgrounds are clear, so they sit on a light or a dark page."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import plotly.graph_objects as go

from mdirp.model.instance import Instance
from mdirp.model.plan import COMPONENT_NAMES
from mdirp.views.colours import ACCENT, COMPONENT_COLOURS, INK, NEUTRAL, faded, text_on
from mdirp.views.costs import (
    LabelledCosts,
    amounts_of,
    beyond_logistics,
    components_in,
    logistics_alone,
    shares_of,
)
from mdirp.views.escaping import for_plotly
from mdirp.views.sentences import percent, period_label, price
from mdirp.wording import money

Trace = dict[str, Any]
FONT = '"Source Sans", "Source Sans Pro", system-ui, sans-serif'
AXIS: dict[str, Any] = {
    "automargin": True,
    "gridcolor": faded(NEUTRAL, 0.22),
    "zeroline": False,
    "separatethousands": True,
    "exponentformat": "none",
    "ticklabelstandoff": 6,
}


def figure(traces: Sequence[Trace], height: int, **layout: Any) -> go.Figure:
    """A figure in the house style. `layout` adds to it; `xaxis`, `yaxis` and `legend` are merged."""
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    style = {
        "template": {"layout": {}},
        "height": height,
        "font": {"family": FONT, "size": 14, "color": INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 8, "r": 16, "t": 8, "b": 8},
        "hoverlabel": {"font": {"family": FONT, "size": 14}},
        "xaxis": AXIS | layout.pop("xaxis", {}),
        "yaxis": AXIS | layout.pop("yaxis", {}),
        "legend": legend | layout.pop("legend", {}),
    }
    # Plotly's validation takes longer than all the rest of a live update.
    return go.Figure({"data": list(traces), "layout": style | layout}, _validate=False)


def axis_title(name: str, unit: str | None = None) -> dict[str, Any]:
    return {"text": for_plotly(f"{name}, {unit}" if unit else name), "standoff": 12, "font": {"size": 14}}


def labelled_rows(labels: Sequence[str]) -> dict[str, Any]:
    """A y axis for bars at 0, 1, 2... from the top. Unlike categories, labels may repeat or be numbers."""
    wrapped = [textwrap.wrap(label, 32, max_lines=2, placeholder="…") for label in labels]
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": ["<br>".join(map(for_plotly, lines)) for lines in wrapped],
        "range": [len(labels) - 0.5, -0.5],
        "showgrid": False,
        "fixedrange": True,
    }


def cost_bars(
    costs: LabelledCosts,
    network: Instance | None = None,
    *,
    shares: bool = True,
    narrow: bool = False,
    logistics: bool = False,
) -> go.Figure:
    """One stacked bar for each labelled cost, or for its `logistics` alone, as shares or amounts.

    With `narrow`, the label, the total and the premium over the first cost stand above each bar.
    """
    base, currency = "", network.units.currency if network else None
    if beyond_logistics(cost for _, cost in costs):
        base, costs = ("logistics", logistics_alone(costs)) if logistics else ("total", costs)
    decimals = 0 if max(cost.total for _, cost in costs) >= 1000 else 2
    traces = []
    for key in components_in((cost for _, cost in costs), network):
        amounts = [amounts_of(cost, [key])[0] for _, cost in costs]
        parts = [shares_of(cost, [key])[0] for _, cost in costs]
        hovers = [
            f"<b>{for_plotly(label)}</b><br>{COMPONENT_NAMES[key]}<br>"
            + for_plotly(f"{money(amount, currency)} · {percent(part)}{base and f' of the {base} cost'}")
            for (label, _), amount, part in zip(costs, amounts, parts, strict=True)
        ]
        texts = [f"{part:.0%}" for part in parts] if shares else [money(a, None, decimals) for a in amounts]
        traces.append(_segments(key, parts if shares else amounts, texts, hovers))
    totals = [for_plotly(money(cost.total, currency, decimals)) for _, cost in costs]
    scale: dict[str, Any] = {"tickformat": ".0%", "range": [0, 1]} if shares else {"rangemode": "tozero"}
    if base:
        scale["title"] = axis_title(f"Share of the {base} cost" if shares else f"{base.capitalize()} cost")
    return figure(
        traces,
        90 + (64 if narrow else 52) * len(costs) + 50 * bool(base and not narrow),
        barmode="stack",
        uniformtext={"mode": "hide", "minsize": 13},
        xaxis={**scale, "fixedrange": True, "visible": not narrow},
        legend={"itemclick": False, "itemdoubleclick": False},
        **(_labels_above(costs, totals, base) if narrow else _labels_beside(costs, totals)),
    )


def cost_views(costs: LabelledCosts, network: Instance) -> dict[str, go.Figure]:
    """The bars in every scale that these costs have, by name."""
    bars = partial(cost_bars, costs, network)
    views = {"Shares": bars(), "Amounts": bars(shares=False)}
    if beyond_logistics(cost for _, cost in costs):
        views["Logistics alone: shares"] = bars(logistics=True)
        views["Logistics alone: amounts"] = bars(logistics=True, shares=False)
    return views


def _labels_beside(costs: LabelledCosts, totals: list[str]) -> dict[str, Any]:
    end = {"xref": "paper", "x": 1, "xanchor": "left", "xshift": 6, "showarrow": False}
    return {
        "bargap": 0.28,
        "yaxis": labelled_rows([label for label, _ in costs]),
        "annotations": [{**end, "y": row, "text": f"<b>{total}</b>"} for row, total in enumerate(totals)],
        "margin": {"l": 8, "r": 20 + 8 * max(map(len, totals)), "t": 8, "b": 8},
    }


def _labels_above(costs: LabelledCosts, totals: list[str], of: str) -> dict[str, Any]:
    notes, base = [], costs[0][1].total
    for row, ((label, cost), total) in enumerate(zip(costs, totals, strict=True)):
        premium = (
            f"{percent(cost.total / base - 1, signed=True)}{of and f' in {of}'}   " if row and base else ""
        )
        above = {"xref": "paper", "y": row - 0.25, "yanchor": "bottom", "showarrow": False, "borderpad": 0}
        notes.append(above | {"x": 0, "xanchor": "left", "text": for_plotly(label)})
        notes.append(above | {"x": 1, "xanchor": "right", "text": f"{premium}<b>{total}</b>"})
    # A few bars stay near the top, and keep their thickness in a tall frame.
    yaxis = {"range": [max(len(costs), 3) - 0.65, -0.7], "visible": False, "fixedrange": True}
    return {"bargap": 0.5, "yaxis": yaxis, "annotations": notes, "margin": {"l": 0, "r": 4, "t": 0, "b": 0}}


def _segments(component: str, values: list[float], texts: list[str], hovers: list[str]) -> Trace:
    colour = COMPONENT_COLOURS[component]
    return {
        "type": "bar",
        "orientation": "h",
        "name": COMPONENT_NAMES[component],
        "x": values,
        "y": list(range(len(values))),
        "marker": {"color": colour},
        "text": texts,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": text_on(colour)},
        "hovertext": hovers,
        "hoverinfo": "text",
    }


def period_axis(instance: Instance, most_ticks: int = 10) -> dict[str, Any]:
    periods = list(range(1, instance.periods + 1, math.ceil(instance.periods / most_ticks)))
    return {
        "tickvals": periods,
        "ticktext": [for_plotly(period_label(instance, period)) for period in periods],
        "range": [0.45, instance.periods + 0.55],
        "showgrid": False,
    }


def line_trace(name: str, x: Sequence[float], y: Sequence[float | None], **line: Any) -> Trace:
    return {"type": "scatter", "mode": "lines", "name": name, "x": list(x), "y": list(y), "line": line}


@dataclass(frozen=True)
class Curve:
    """One run's (seconds, best cost, current cost) over time. Either cost may be missing."""

    label: str
    colour: str
    points: Sequence[tuple[float, float | None, float | None]]
    dashed: bool = False


def convergence_figure(instance: Instance, curves: Sequence[Curve], height: int = 340) -> go.Figure:
    """The best cost as a bold line that steps down, and the current cost as a faint one."""
    traces = []
    for curve in (curve for curve in curves if curve.points):
        seconds, best, current = zip(*curve.points, strict=True)
        name, dash = for_plotly(curve.label), "dash" if curve.dashed else "solid"
        shared = {"legendgroup": name, "connectgaps": True}
        faint = line_trace(name, seconds, current, color=faded(curve.colour, 0.4), width=1)
        bold = line_trace(name, seconds, best, color=curve.colour, width=3, shape="hv", dash=dash)
        hover = f"{name}<br>%{{y:,.2f}} after %{{x:.1f}} s<extra></extra>"
        traces += [faint | shared | {"showlegend": False, "hoverinfo": "skip"}]
        traces += [bold | shared | {"hovertemplate": hover}]
        if best[-1] is not None:
            tip = {"type": "scatter", "mode": "markers", "x": [seconds[-1]], "y": [best[-1]], **shared}
            tip |= {"hovertext": for_plotly(price(instance, best[-1])), "hoverinfo": "text"}
            traces.append(tip | {"marker": {"color": curve.colour, "size": 9}, "showlegend": False})
    xaxis = {"title": axis_title("Seconds"), "rangemode": "tozero", "showticklabels": bool(traces)}
    yaxis = {"title": axis_title("Cost", instance.units.currency), **_cost_range(curves)}
    return figure(traces, height, xaxis=xaxis, yaxis=yaxis, showlegend=True)


def _cost_range(curves: Sequence[Curve]) -> dict[str, Any]:
    """Cut off the first wild costs, which would flatten all that follows."""
    finals = [best for curve in curves for _, best, _ in curve.points[-1:] if best]
    if not finals:
        return {"showticklabels": any(now for curve in curves for _, _, now in curve.points)}
    settled = [best for c in curves for at, best, _ in c.points if best and at >= c.points[-1][0] / 5]
    top = max(1.35 * max(finals), 1.03 * max(settled))
    return {"autorangeoptions": {"clipmin": 0.9 * min(finals), "clipmax": top}}


def weights_figure(weights: Mapping[str, float]) -> go.Figure:
    """Each operator's chance of being picked."""
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": list(weights.values()),
        "y": list(range(len(weights))),
        "text": [percent(weight) for weight in weights.values()],
        "marker": {"color": ACCENT},
        "hoverinfo": "skip",
    }
    xaxis = {"tickformat": ".0%", "range": [0, 1], "fixedrange": True}
    return figure([bars], 50 + 30 * len(weights), xaxis=xaxis, yaxis=labelled_rows(list(weights)))
