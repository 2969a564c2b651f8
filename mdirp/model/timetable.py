"""When a shift does what. Plans hold no times: they follow from the order of the trips."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mdirp.model.arrays import Arrays
from mdirp.model.duration import DurationSegment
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
    way, home = _way(shift), net.node[shift.plant]
    nodes = [net.node[site] for site, _, _ in way]
    drives = np.nan_to_num(net.driving_hours(shift.type, [home, *nodes][:-1], nodes), posinf=0).tolist()
    services = (net.service_hours[nodes] * [purpose != "return" for _, purpose, _ in way]).tolist()
    stays = list(zip(net.opens[nodes].tolist(), net.closes[nodes].tolist(), services, drives, strict=True))
    whole = DurationSegment.call(float(net.opens[home]), float(net.closes[home]), 0.0)
    for stay in stays:
        whole = whole.then(DurationSegment.call(*stay))
    calls, clock = [], whole.earliest
    for (site, purpose, trip), (opens, closes, service, drive) in zip(way, stays, strict=True):
        arrives = clock + drive
        starts = max(arrives, opens)
        clock = starts + service
        calls.append(Call(site, purpose, trip, arrives, starts, clock, max(0.0, starts - closes)))
    return Timetable(whole.earliest, tuple(calls))


def _way(shift: Shift) -> list[tuple[str, Purpose, int]]:
    way: list[tuple[str, Purpose, int]] = []
    for trip, pickup in enumerate(shift.pickups):
        way += [(pickup.supplier, "fetch", trip), (shift.plant, "return", trip)]
    for trip, route in enumerate(shift.routes, start=len(shift.pickups)):
        way.append((shift.plant, "load", trip))
        way += [(stop.customer, "unload", trip) for stop in route.stops]
        way.append((shift.plant, "return", trip))
    return way
