"""A period's shifts against the clock: a bar for each truck."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from mdirp.model.arrays import arrays_of
from mdirp.model.shifts import Shift
from mdirp.views.colours import ACTIVITY_COLOURS, NEUTRAL, faded, plant_colours, text_on
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import Trace, figure
from mdirp.views.itinerary import Itinerary, Trip
from mdirp.views.sentences import drops_in_words, opening_hours, volume
from mdirp.wording import clock, count, number

WINDOW, PLANT_OPEN = "Site's opening hours", "Plant open"
_NEAR_HOURS = 2
"""A window's end that lies this near the day's work is kept in view."""
_STEPS = (0.25, 0.5, 1, 2, 3, 4, 6, 12)
_MOST_TICKS = 13
_LETTERS_ACROSS = 135


@dataclass(frozen=True)
class Activity:
    kind: str
    """A key of `ACTIVITY_COLOURS`."""
    start: float
    end: float
    site: str
    """Where the truck is, or is driving to."""
    detail: str = ""


@dataclass(frozen=True)
class Window:
    """Opening hours, and the sites in a shift that keep them, each with the time its service starts."""

    opens: float
    closes: float
    calls: tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Bar:
    plant: str
    truck: str
    start: float
    end: float
    activities: tuple[Activity, ...]
    windows: tuple[Window, ...]
    plant_window: tuple[float, float] | None

    @property
    def hours(self) -> str:
        return f"{number(round(self.end - self.start, 1))} h"


@dataclass(frozen=True)
class Timeline:
    bars: tuple[Bar, ...]
    start: float
    end: float

    @classmethod
    def of(cls, itinerary: Itinerary, shifts: Sequence[Shift]) -> "Timeline":
        """Lay out one or more shifts of a network with hours. The clock spans every period's work."""
        bars = tuple(_bar(itinerary, shift) for shift in shifts)
        tables = itinerary.ledger.timetables.values()
        start, end = min(table.start for table in tables), max(table.end for table in tables)
        edges = [edge for bar in bars for window in bar.windows for edge in (window.opens, window.closes)]
        edges += [edge for bar in bars for edge in bar.plant_window or ()]
        near = [start, end, *(edge for edge in edges if start - _NEAR_HOURS <= edge <= end + _NEAR_HOURS)]
        return cls(bars, math.floor(min(near)), max(math.ceil(max(near)), math.floor(min(near)) + 1))

    @property
    def ticks(self) -> list[float]:
        least = (self.end - self.start) / _MOST_TICKS
        step = next((step for step in _STEPS if step >= least), 24 * math.ceil(least / 16))
        return [step * index for index in range(math.ceil(self.start / step), int(self.end / step) + 1)]

    @property
    def activities(self) -> list[str]:
        used = {activity.kind for bar in self.bars for activity in bar.activities}
        return [activity for activity in ACTIVITY_COLOURS if activity in used]

    def heading_for(self, activity: Activity, letters_across: float) -> str:
        """Return the name of the site that the truck is driving to, if its bar has room for it."""
        room = int(letters_across * (activity.end - activity.start) / (self.end - self.start)) - 2
        fits = activity.kind.startswith("Driving") and room >= min(9, len(activity.site))
        return f"{shortened(activity.site, room)} ›" if fits else ""

    def clipped(self, time: float) -> float:
        return min(self.end, max(self.start, time))


def _bar(itinerary: Itinerary, shift: Shift) -> Bar:
    net, table, trips = (
        arrays_of(itinerary.instance),
        itinerary.ledger.timetables[shift],
        itinerary.by_shift[shift],
    )
    by_window: dict[tuple[float, float], list[tuple[str, float]]] = {}
    for call in (call for trip in trips for call in trip.visits):
        node = net.node[call.site]
        if net.closes[node] < math.inf:
            window = float(net.opens[node]), float(net.closes[node])
            by_window.setdefault(window, []).append((call.site, call.starts))
    return Bar(
        shift.plant,
        itinerary.truck(shift),
        table.start,
        table.end,
        tuple(
            activity
            for trip in trips
            for activity in _activities(itinerary, trip)
            if activity.end - activity.start > 1e-6
        ),
        tuple(Window(*window, tuple(calls)) for window, calls in by_window.items()),
        itinerary.instance.plants[net.plants.index[shift.plant]].window,
    )


def _activities(itinerary: Itinerary, trip: Trip) -> Iterator[Activity]:
    instance, left = itinerary.instance, trip.starts
    drops = {stop.customer: stop.drops for stop in trip.stops}
    for call in trip.calls:
        yield Activity(
            "Driving" if trip.number else "Driving on a pickup", left, call.arrives, call.site, trip.name
        )
        yield Activity("Waiting", call.arrives, call.starts, call.site)
        if call.purpose == "unload":
            yield Activity(
                "Unloading", call.starts, call.leaves, call.site, drops_in_words(instance, drops[call.site])
            )
        else:
            yield Activity(
                "Loading", call.starts, call.leaves, call.site, f"{trip.name}: {volume(instance, trip.load)}"
            )
        left = call.leaves


def timeline_sentence(itinerary: Itinerary, shifts: Sequence[Shift]) -> str:
    if not shifts:
        return "No truck goes out."
    tables = [itinerary.ledger.timetables[shift] for shift in shifts]
    start, end = min(table.start for table in tables), max(table.end for table in tables)
    longest = number(round(max(table.hours for table in tables), 1))
    trucks = count(len(shifts), "truck")
    return f"{trucks} from {clock(start)} to {clock(end)}; the longest shift is {longest} h."


def timeline_figure(itinerary: Itinerary, shifts: Sequence[Shift]) -> go.Figure:
    """Draw a bar for each shift.

    Under it, lines show its sites' opening hours and dots the starts of service.
    """
    line, colours = Timeline.of(itinerary, shifts), plant_colours(itinerary.instance)
    traces = [*_plant_hours(line), *(_activity(line, name) for name in line.activities), *_windows(line)]
    names = [
        f'{for_plotly(shortened(bar.plant, 24))} <span style="color:{colours[bar.plant]}">■</span> '
        f"<b>{for_plotly(shortened(bar.truck, 26))}</b>"
        for bar in line.bars
    ]
    rows = {"tickvals": list(range(len(names))), "ticktext": names, "range": [len(names) - 0.4, -0.45]}
    hours = {"tickvals": line.ticks, "ticktext": list(map(clock, line.ticks)), "side": "top", "tickangle": 0}
    end = {"xref": "paper", "x": 1, "xanchor": "left", "xshift": 4, "showarrow": False}
    return figure(
        traces,
        70 + max(36, min(60, 290 // len(names))) * len(names),
        barmode="overlay",
        hovermode="closest",
        xaxis=hours | {"range": [line.start, line.end]},
        yaxis=rows | {"showgrid": False, "fixedrange": True},
        legend={"y": 1, "yref": "container", "yanchor": "top", "itemclick": False, "itemdoubleclick": False},
        annotations=[end | {"y": row, "text": bar.hours} for row, bar in enumerate(line.bars)],
        margin={"l": 8, "r": 56, "t": 60, "b": 4},
        showlegend=True,
    )


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _spans(name: str, spans: Sequence[tuple[int, float, float]], width: float, **more: Any) -> Trace:
    rows, starts, ends = zip(*spans, strict=True)
    lengths = [end - start for start, end in zip(starts, ends, strict=True)]
    shape = {"type": "bar", "orientation": "h", "y": rows, "base": starts, "x": lengths, "width": width}
    return {"name": name, **shape, **more}


def _plant_hours(line: Timeline) -> list[Trace]:
    spans = [(row, *bar.plant_window) for row, bar in enumerate(line.bars) if bar.plant_window]
    look = {"marker": {"color": faded(NEUTRAL, 0.13)}, "hoverinfo": "skip", "legendrank": 2000}
    return [_spans(PLANT_OPEN, spans, 0.92, offset=-0.38, **look)] if spans else []


def _activity(line: Timeline, name: str) -> Trace:
    own = [(row, s) for row, bar in enumerate(line.bars) for s in bar.activities if s.kind == name]
    colour, verb = ACTIVITY_COLOURS[name], "Driving to" if name.startswith("Driving") else f"{name} at"
    hovers = [
        f"<b>{verb} {for_plotly(activity.site)}</b>"
        f"<br>{clock(activity.start)} to {clock(activity.end)}<br>{for_plotly(activity.detail)}"
        for _, activity in own
    ]
    return _spans(
        name,
        [(row, activity.start, activity.end) for row, activity in own],
        0.56,
        marker={"color": colour},
        text=[for_plotly(line.heading_for(activity, _LETTERS_ACROSS)) for _, activity in own],
        constraintext="none",
        textposition="inside",
        textangle=0,
        textfont={"color": text_on(colour), "size": 12},
        hovertext=hovers,
        hoverinfo="text",
    )


def _windows(line: Timeline) -> list[Trace]:
    points: list[tuple[float | None, float | None, str, str]] = []
    for row, bar in enumerate(line.bars):
        for lane, window in enumerate(bar.windows, start=1):
            level = row + 0.28 + 0.36 * lane / (len(bar.windows) + 1)
            hours = opening_hours((window.opens, window.closes))
            marks = [(start, "circle", f"{site}: open {hours}") for site, start in window.calls]
            edge = "line-ns", f"Open {hours}"
            marks = [(window.opens, *edge), *marks, (window.closes, *edge)]
            points += [(time, level, symbol, for_plotly(text)) for time, symbol, text in marks]
            points.append((None, None, "circle", ""))
    if not points:
        return []
    times, levels, symbols, hovers = zip(*points, strict=True)
    pen = {"color": NEUTRAL, "width": 1.5}
    marker = {"symbol": symbols, "size": 5, "color": NEUTRAL, "line": pen}
    trace = {"type": "scatter", "mode": "lines+markers", "name": WINDOW, "x": times, "y": levels}
    return [trace | {"line": pen, "marker": marker, "hovertext": hovers, "hoverinfo": "text"}]
