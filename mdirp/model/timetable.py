"""When a shift does what. Plans hold no times: they follow from the order of the trips."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from mdirp.model.arrays import Arrays
from mdirp.model.shifts import Shift

Purpose = Literal["fetch", "load", "unload", "return"]


@dataclass(frozen=True)
class Call:
    """A stay at one site, after the drive from the last. Times are hours from the start of the period."""

    site: str
    purpose: Purpose
    """"fetch" at a supplier, "unload" at a customer, "load" and "return" at the plant."""
    trip: int
    """Its place in `Shift.trips`."""
    arrives: float
    starts: float
    leaves: float
    late: float
    """How long after the site has closed it starts."""


@dataclass(frozen=True)
class Timetable:
    start: float
    calls: tuple[Call, ...]

    @property
    def end(self) -> float:
        return self.calls[-1].leaves if self.calls else self.start

    @property
    def hours(self) -> float:
        return self.end - self.start


def timetable(net: Arrays, shift: Shift) -> Timetable:
    """The shift at the earliest start that makes it shortest."""
    way = _way(shift)
    nodes = [net.node[shift.plant], *(net.node[site] for site, _, _ in way)]
    drives = np.nan_to_num(net.driving_hours(shift.type, nodes[:-1], nodes[1:]), posinf=0).tolist()
    opens = float(net.opens[nodes[0]])
    first = _from(net, opens, way, drives)
    # A later start saves waiting, until some call would be late.
    waited, slack = 0.0, np.inf
    for call in first.calls:
        waited += call.starts - call.arrives
        slack = min(slack, waited + max(0.0, net.closes[net.node[call.site]] - call.starts))
    delay = float(min(waited, slack))
    return _from(net, opens + delay, way, drives) if delay > 0 else first


def driving_intervals(table: Timetable) -> list[tuple[float, float]]:
    """From when to when the vehicle drives to each call."""
    leaves = [table.start, *(call.leaves for call in table.calls)]
    return [(left, call.arrives) for (left, _), call in zip(pairwise(leaves), table.calls, strict=True)]


def _way(shift: Shift) -> list[tuple[str, Purpose, int]]:
    way: list[tuple[str, Purpose, int]] = []
    for trip, pickup in enumerate(shift.pickups):
        way += [(pickup.supplier, "fetch", trip), (shift.plant, "return", trip)]
    for trip, route in enumerate(shift.routes, start=len(shift.pickups)):
        way.append((shift.plant, "load", trip))
        way += [(stop.customer, "unload", trip) for stop in route.stops]
        way.append((shift.plant, "return", trip))
    return way


def _from(net: Arrays, start: float, way: list[tuple[str, Purpose, int]], drives: list[float]) -> Timetable:
    calls, clock = [], start
    for (site, purpose, trip), drive in zip(way, drives, strict=True):
        node, arrives = net.node[site], clock + drive
        starts = max(arrives, float(net.opens[node]))
        clock = starts + (0.0 if purpose == "return" else float(net.service_hours[node]))
        late = max(0.0, starts - float(net.closes[node]))
        calls.append(Call(site, purpose, trip, arrives, starts, clock, late))
    return Timetable(start, tuple(calls))
