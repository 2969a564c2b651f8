"""Every shift that a plan could need. Of those that serve the same groups of customers, only the cheapest."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import arrays_of
from mdirp.model.duration import DurationSegment
from mdirp.model.instance import Instance
from mdirp.solving.effort import Effort
from mdirp.solving.mip.shifts.candidates import Candidate, ShiftPricer, ShiftPricers, Tour
from mdirp.solving.reach import Reach, limits_of, vehicles_at, visitable

MOST_CUSTOMERS, MOST_VARIABLES = 30, 40_000
_MOST_STEPS = 400_000
Group = int
"""Customers, as the bits of a number."""
Front = list[tuple[DurationSegment, tuple[Tour, ...]]]
"""Ways to do the same work, none of which beats another."""


class TooMany(Exception):
    """There are more shifts than a model can take."""


def every_shift(instance: Instance, effort: Effort, most_stops: int | None = None) -> list[Candidate] | None:
    """List the shifts, or return None if the effort runs out. A list cut by `most_stops` proves nothing."""
    if most_stops != 1 and len(instance.customers) > MOST_CUSTOMERS:
        raise TooMany
    net, can_serve = arrays_of(instance), Reach(instance).can_serve()
    pricers, size_limit = ShiftPricers(net), _SizeLimit()
    candidates = []
    for candidate in pricers.pickups_alone():
        size_limit.take(variables=2)
        candidates.append(candidate)
    tanks, off_limits = np.bincount(net.tank_customer).tolist(), ~visitable(net)
    for (plant, kind), pricer in pricers.of.items():
        periods = np.flatnonzero(~net.closed[pricer.home]).tolist()
        if not (vehicles_at(net)[plant, kind] and periods):
            continue
        customers = np.flatnonzero(can_serve[plant, :, kind]).tolist()
        routes = _routes(pricer, customers, most_stops or len(customers), size_limit)
        for period in periods:
            closed = sum(1 << k for k in customers if off_limits[k, period])
            loads = (front[0][1][0] for group, front in routes.items() if not group & closed)
            size_limit.take(variables=sum(tanks[k] for tour in loads for k in tour))
        for supplier in (None, *range(len(net.supplier_ids))):
            usable = [t for t in periods if supplier is None or supplier in pricers.suppliers(t, plant, kind)]
            for tours, cost in _shifts(pricer, supplier, routes, most_stops, size_limit) if usable else ():
                closed_then = np.asarray(off_limits[[k for tour in tours for k in tour]].any(axis=0))
                found = [
                    Candidate(t, plant, kind, supplier, tours, cost) for t in usable if not closed_then[t]
                ]
                size_limit.take(variables=len(found))
                candidates += found
            if effort.over:
                return None
    return candidates


class _SizeLimit:
    """Counts the work, so that a network that is too big is soon refused, and on any machine alike."""

    def __init__(self) -> None:
        self._steps = self._variables = 0

    def take(self, steps: int = 0, variables: int = 0) -> None:
        self._steps, self._variables = self._steps + steps, self._variables + variables
        if self._steps > _MOST_STEPS or self._variables > MOST_VARIABLES:
            raise TooMany


def _add(front: Front, segment: DurationSegment | None, tours: tuple[Tour, ...]) -> None:
    if segment and not any(other.dominates(segment) for other, _ in front):
        front[:] = [*(way for way in front if not segment.dominates(way[0])), (segment, tours)]


def _routes(
    pricer: ShiftPricer, customers: list[int], most_stops: int, size_limit: _SizeLimit
) -> dict[Group, Front]:
    """Return the undominated routes through each group of customers, built up a stop at a time."""
    longest = float(limits_of(pricer.net, "max_route_distance")[pricer.kind]) + TOLERANCE
    routes: dict[Group, Front] = defaultdict(list)
    under_way: dict[tuple[Group, int], Front] = {(0, pricer.home): [(pricer.loading, ((),))]}
    for _ in range(most_stops):
        longer: dict[tuple[Group, int], Front] = defaultdict(list)
        for (group, last), front in under_way.items():
            size_limit.take(steps=len(front) * len(customers))
            for segment, (tour,) in front:
                for k in (k for k in customers if not group >> k & 1):
                    if (there := pricer.onward(segment, last, k)) and there.distance <= longest:
                        _add(longer[group | 1 << k, k], there, ((*tour, k),))
        for (group, last), front in longer.items():
            for segment, tours in front:
                if (back := pricer.onward(segment, last, pricer.home)) and back.distance <= longest:
                    _add(routes[group], back, tours)
        under_way = longer
    return routes


def _shifts(
    pricer: ShiftPricer,
    supplier: int | None,
    routes: dict[Group, Front],
    most_stops: int | None,
    size_limit: _SizeLimit,
) -> Iterator[tuple[tuple[Tour, ...], float]]:
    """Yield the cheapest shift for each set of groups, with its cost, built up a route at a time."""
    head = pricer.head(supplier)
    under_way: dict[frozenset[Group], Front] = {frozenset(): [(head, ())]} if head else {}
    for _ in range(min(pricer.vehicle.max_routes, most_stops or MOST_CUSTOMERS)):
        longer: dict[frozenset[Group], Front] = defaultdict(list)
        for groups, front in under_way.items():
            served = sum(groups)
            size_limit.take(steps=len(routes) // 16)
            for group, ways in routes.items():
                if not group & served and (most_stops is None or (group | served).bit_count() <= most_stops):
                    size_limit.take(steps=len(front) * len(ways))
                    for segment, tours in front:
                        for route, tour in ways:
                            _add(longer[groups | {group}], pricer.joined(segment, route), tours + tour)
        under_way = {groups: front for groups, front in longer.items() if front}
        if not under_way:
            return
        for front in under_way.values():
            segment, tours = min(front, key=lambda way: pricer.cost(way[0]))
            yield tours, pricer.cost(segment)
