"""Stock through the horizon, against its limits."""

import math
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.views.colours import DANGER, NEUTRAL, faded, plant_colours, product_colours
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import AXIS, Trace, axis_title, figure, line_trace, period_axis
from mdirp.views.itinerary import itinerary_of
from mdirp.views.sentences import period_label, volume
from mdirp.views.stocks import StockHistory, product_histories, stock_histories

_ACROSS = 3


def stock_figure(instance: Instance, plan: Plan, site: str) -> go.Figure:
    """A plant's or a customer's tanks, side by side: up at each arrival, down through the period."""
    tanks = stock_histories(instance, itinerary_of(instance, plan).ledger, site)
    return _side_by_side(instance, tanks, plant_colours(instance).get(site))


def product_figure(instance: Instance, plan: Plan) -> go.Figure:
    """Each product's stock in all the customers' tanks together."""
    return _side_by_side(instance, product_histories(instance, itinerary_of(instance, plan).ledger))


def _side_by_side(instance: Instance, tanks: Sequence[StockHistory], colour: str | None = None) -> go.Figure:
    across, down = min(len(tanks), _ACROSS), math.ceil(len(tanks) / _ACROSS)
    colours, named = product_colours(instance), bool(tanks[0].product)
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    for index, tank in enumerate(tanks):
        (row, column), at = divmod(index, across), str(index + 1) if index else ""
        for trace in _traces(instance, tank, colour or colours[tank.product]):
            known = any(other["name"] == trace["name"] for other in traces)
            shown = not known and not (named and "fill" in trace)
            traces.append(trace | {"xaxis": f"x{at}", "yaxis": f"y{at}", "showlegend": shown})
        left, top = column / across * 1.02, 1 - row / down - 0.1 * named / down
        xaxis = period_axis(instance, 10 if across == 1 else 4) | {"anchor": f"y{at}"}
        yaxis = {"rangemode": "tozero", "anchor": f"x{at}", "showticklabels": not column}
        yaxis |= {"matches": "y"} if index else {"title": axis_title("Stock", instance.units.quantity)}
        bottom = max(0.0, 1 - (row + (1 if row == down - 1 else 0.85)) / down)
        layout[f"xaxis{at}"] = AXIS | xaxis | {"domain": [left, min(1, left + 1.02 / across - 0.02)]}
        layout[f"yaxis{at}"] = AXIS | yaxis | {"domain": [bottom, top]}
        if named:
            text = f'<span style="color:{colours[tank.product]}">■</span> <b>{for_plotly(tank.product)}</b>'
            place = {"xref": "paper", "yref": "paper", "x": left, "y": top, "xanchor": "left"}
            layout["annotations"].append(place | {"yanchor": "bottom", "showarrow": False, "text": text})
    return figure(traces, 100 + 240 * down, showlegend=True, **layout)


def _traces(instance: Instance, tank: StockHistory, colour: str) -> list[Trace]:
    levels: list[float] = []
    times, hovers = [], []
    for period, moments in enumerate(zip(tank.opening, tank.peak, tank.closing, strict=True), start=1):
        times += [period - 0.5, period - 0.5, period + 0.5]
        levels += moments
        hovers += [
            for_plotly(f"{period_label(instance, period)}, {moment}: {volume(instance, level)}")
            for moment, level in zip(("opening", "after arrivals", "closing"), moments, strict=True)
        ]
    area = {"fill": "tozeroy", "fillcolor": faded(colour, 0.16), "hovertext": hovers, "hoverinfo": "text"}
    traces = [line_trace("Stock", times, levels, color=colour, width=3) | area]
    edges = [period + 0.5 for period in range(instance.periods + 1)]
    if tank.capacity is not None:
        traces.append(line_trace("Capacity", edges, [tank.capacity] * len(edges), color=NEUTRAL, dash="dash"))
    if any(tank.floor):
        floor = [*tank.floor, tank.floor[-1]]
        traces.append(line_trace("Least closing stock", edges, floor, color=DANGER, dash="dot", shape="hv"))
    return traces
