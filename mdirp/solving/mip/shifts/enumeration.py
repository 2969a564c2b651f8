"""Every shift that a plan could need. Of those that serve the same groups of customers, only the cheapest."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.solving.effort import Effort
from mdirp.solving.mip.shifts.candidates import Candidate, Driver, Drivers, Span, Tour
from mdirp.solving.reach import Reach, limits_of, vehicles_at

MOST_CUSTOMERS, MOST_VARIABLES = 30, 40_000
_MOST_STEPS = 400_000
Group = int
"""Customers, as the bits of a number."""
Front = list[tuple[Span, tuple[Tour, ...]]]
"""Ways to do the same work, none of which beats another."""


class TooMany(Exception):
    """There are more shifts than a model can take."""


def every_shift(instance: Instance, effort: Effort, most_stops: int | None = None) -> list[Candidate] | None:
    """None if the effort ran out. With `most_stops` in a shift they are only some, and prove nothing."""
    if most_stops != 1 and len(instance.customers) > MOST_CUSTOMERS:
        raise TooMany
    net, callers = arrays_of(instance), Reach(instance).callers()
    drivers, room = Drivers(net), _Room()
    candidates = []
    for candidate in drivers.pickups_alone():
        room.take(variables=2)
        candidates.append(candidate)
    tanks = np.bincount(net.tank_customer).tolist()
    for (plant, kind), driver in drivers.of.items():
        periods = np.flatnonzero(~net.closed[driver.home]).tolist()
        if not (vehicles_at(net)[plant, kind] and periods):
            continue
        customers = np.flatnonzero(callers[plant, :, kind]).tolist()
        routes = _routes(driver, customers, most_stops or len(customers), room)
        for period in periods:
            closed = sum(1 << k for k in customers if net.closed[k, period])
            loads = (front[0][1][0] for group, front in routes.items() if not group & closed)
            room.take(variables=sum(tanks[k] for tour in loads for k in tour))
        for supplier in (None, *range(len(net.supplier_ids))):
            usable = [t for t in periods if supplier is None or supplier in drivers.suppliers(t, plant, kind)]
            for tours, cost in _shifts(driver, supplier, routes, most_stops, room) if usable else ():
                closed_then = np.asarray(net.closed[[k for tour in tours for k in tour]].any(axis=0))
                found = [
                    Candidate(t, plant, kind, supplier, tours, cost) for t in usable if not closed_then[t]
                ]
                room.take(variables=len(found))
                candidates += found
            if effort.over:
                return None
    return candidates


class _Room:
    """Counts the work, so that a network that is too big is soon refused, and on any machine alike."""

    def __init__(self) -> None:
        self._steps = self._variables = 0

    def take(self, steps: int = 0, variables: int = 0) -> None:
        self._steps, self._variables = self._steps + steps, self._variables + variables
        if self._steps > _MOST_STEPS or self._variables > MOST_VARIABLES:
            raise TooMany


def _add(front: Front, span: Span | None, tours: tuple[Tour, ...]) -> None:
    if span and not any(other.beats(span) for other, _ in front):
        front[:] = [*(way for way in front if not span.beats(way[0])), (span, tours)]


def _routes(driver: Driver, customers: list[int], most_stops: int, room: _Room) -> dict[Group, Front]:
    """From loading to being back, built up a stop at a time."""
    longest = float(limits_of(driver.net, "max_route_distance")[driver.kind]) + TOLERANCE
    routes: dict[Group, Front] = defaultdict(list)
    under_way: dict[tuple[Group, int], Front] = {(0, driver.home): [(driver.loading, ((),))]}
    for _ in range(most_stops):
        longer: dict[tuple[Group, int], Front] = defaultdict(list)
        for (group, last), front in under_way.items():
            room.take(steps=len(front) * len(customers))
            for span, (tour,) in front:
                for k in (k for k in customers if not group >> k & 1):
                    if (there := driver.onward(span, last, k)) and there.distance <= longest:
                        _add(longer[group | 1 << k, k], there, ((*tour, k),))
        for (group, last), front in longer.items():
            for span, tours in front:
                if (back := driver.onward(span, last, driver.home)) and back.distance <= longest:
                    _add(routes[group], back, tours)
        under_way = longer
    return routes


def _shifts(
    driver: Driver, supplier: int | None, routes: dict[Group, Front], most_stops: int | None, room: _Room
) -> Iterator[tuple[tuple[Tour, ...], float]]:
    """Built up a route at a time."""
    head = driver.head(supplier)
    under_way: dict[frozenset[Group], Front] = {frozenset(): [(head, ())]} if head else {}
    for _ in range(min(driver.vehicle.max_routes, most_stops or MOST_CUSTOMERS)):
        longer: dict[frozenset[Group], Front] = defaultdict(list)
        for groups, front in under_way.items():
            served = sum(groups)
            room.take(steps=len(routes) // 16)
            for group, ways in routes.items():
                if not group & served and (most_stops is None or (group | served).bit_count() <= most_stops):
                    room.take(steps=len(front) * len(ways))
                    for span, tours in front:
                        for route, tour in ways:
                            _add(longer[groups | {group}], driver.joined(span, route), tours + tour)
        under_way = {groups: front for groups, front in longer.items() if front}
        if not under_way:
            return
        for front in under_way.values():
            span, tours = min(front, key=lambda way: driver.cost(way[0]))
            yield tours, driver.cost(span)
