"""One period's shifts, while the dispatcher builds them."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from mdirp.limits import NEGLIGIBLE
from mdirp.model.geometry import Floats
from mdirp.whatif.baseline_heuristic.delivery_requests import DeliveryOption, DeliveryRequest
from mdirp.whatif.baseline_heuristic.shifts import DraftShift, LoadSpace, ShiftCosts, Stops

STOCKOUT_PENALTY = 1e12
"""What leaving a tank short counts for."""
_FAVOUR = 0.4
_NEW = -1
"""In place of a shift's index."""


@dataclass(frozen=True)
class PeriodStart:
    """What a period starts with."""

    period: int
    costs: ShiftCosts
    load_spaces: Sequence[LoadSpace]
    spare: Floats
    """Each plant's input above its floor, with this period's inflow."""
    room: Floats
    supply: Floats
    """What each supplier has left."""
    owned: Floats
    """[plant, type]: the most vehicles used so far."""


class PeriodPlan:
    def __init__(self, start: PeriodStart) -> None:
        self.start, self.net, self.costs = start, start.costs.net, start.costs
        self.shifts: list[DraftShift] = []
        self.served: dict[int, tuple[int, DeliveryOption]] = {}
        """For each customer that is served, its plant and what it gets."""
        self.spare: list[float] = start.spare.tolist()

    def copy(self) -> Self:
        other = copy(self)
        other.shifts, other.served, other.spare = list(self.shifts), dict(self.served), list(self.spare)
        return other

    def score(self, requests: Sequence[DeliveryRequest]) -> float:
        """Return what the shifts cost, plus the likely later cost of what is put off."""
        total, counts = 0.0, np.zeros(self.net.fleet.shape)
        for shift in self.shifts:
            total += self.costs.cost(shift) + self._vehicle_cost(
                shift.plant, shift.type, counts[shift.plant, shift.type]
            )
            counts[shift.plant, shift.type] += 1
        sizes = ((request, self.served.get(request.customer)) for request in requests)
        return total + sum(_regret(request, placed[1] if placed else None) for request, placed in sizes)

    def _vehicle_cost(self, plant: int, type_: int, in_use: float) -> float:
        """Return the cost of one more shift. A vehicle beyond those owned so far bears more standing cost."""
        kind, is_extra = self.net.types[type_], in_use >= self.start.owned[plant, type_]
        return kind.fixed_cost + kind.standing_cost * (min(2, self.net.periods) if is_extra else 0.5)

    def _openings(self, plant: int, node: int) -> Iterator[tuple[int, DraftShift, float]]:
        """The shifts that may call at a site, and a new one of each free type, each with a base cost."""
        net, in_use = self.net, [0] * len(self.net.types)
        if net.closed[self.costs.plant_nodes[plant], self.start.period]:
            return
        admitted = net.admits[node].tolist()
        for index, shift in enumerate(self.shifts):
            if shift.plant == plant:
                in_use[shift.type] += 1
                if admitted[shift.type]:
                    yield index, shift, -self.costs.cost(shift)
        for type_, used in enumerate(in_use if sum(in_use) < net.max_vehicles[plant] else ()):
            if admitted[type_] and used < net.fleet[plant, type_]:
                yield _NEW, DraftShift(plant, type_), self._vehicle_cost(plant, type_, used)

    def _put(self, index: int, shift: DraftShift) -> None:
        if index == _NEW:
            self.shifts.append(shift)
        else:
            self.shifts[index] = shift

    def place(self, request: DeliveryRequest, plants: Sequence[int], favourite: int | None = None) -> bool:
        """Insert a delivery where it costs least, if that pays. Return whether it brings all that is due.

        A new route of the `favourite` type seems cheaper, or a large vehicle would never get its first stop.
        """
        best, chosen = _regret(request, None), None
        for least, index, shift, base, number, position in sorted(self._places(request, plants, favourite)):
            if least >= best:
                break
            stops = shift.routes[number] if position >= 0 else ()
            route = (*stops[:position], request.customer, *stops[position:])
            changed = shift._replace(
                routes=(*shift.routes[:number], route, *shift.routes[number + bool(stops) :])
            )
            cost = (base + self.costs.cost(changed)) * (
                _FAVOUR if shift.type == favourite and not stops else 1
            )
            if (size := self._largest(request, shift, stops, best - cost)) is not None:
                best, chosen = cost + _regret(request, size), (index, changed, size)
        if chosen:
            index, changed, size = chosen
            self._put(index, changed)
            self.served[request.customer] = changed.plant, size
            self.spare[changed.plant] -= size.input
        return chosen is not None and not chosen[2].short

    def _places(
        self, request: DeliveryRequest, plants: Sequence[int], favourite: int | None
    ) -> Iterator[tuple[float, int, DraftShift, float, int, int]]:
        """Yield each insertion with an estimate of its least cost. A position of -1 is a new route."""
        legs, customer = self.costs.distances, request.customer
        for plant in plants:
            home = self.costs.plant_nodes[plant]
            for index, shift, base in self._openings(plant, customer):
                kind = self.net.types[shift.type]
                if len(shift.routes) < kind.max_routes:
                    least = max(0, base) + kind.cost_per_distance * (
                        legs(home)[customer] + legs(customer)[home]
                    )
                    least = (least if least < math.inf else STOCKOUT_PENALTY) * (
                        _FAVOUR if shift.type == favourite else 1
                    )
                    yield from ((least, index, shift, base, n, -1) for n in range(len(shift.routes) + 1))
                for number, stops in enumerate(shift.routes):
                    room = kind.capacity - sum(self.served[stop][1].load for stop in stops)
                    size = next((size for size in request.sizes if size.load <= room + NEGLIGIBLE), None)
                    for position, (a, b) in enumerate(
                        zip((home, *stops), (*stops, home), strict=True) if size else ()
                    ):
                        if (detour := legs(a)[customer] + legs(customer)[b] - legs(a)[b]) < math.inf:
                            yield (
                                kind.cost_per_distance * detour + _regret(request, size),
                                index,
                                shift,
                                base,
                                number,
                                position,
                            )

    def _largest(
        self, request: DeliveryRequest, shift: DraftShift, stops: Stops, budget: float
    ) -> DeliveryOption | None:
        aboard = [drop for stop in stops for drop in self.served[stop][1].drops]
        throughput = self._throughput_left(shift.plant)
        for size in request.sizes:
            if size.load > throughput + NEGLIGIBLE:
                continue
            if not _regret(request, size) < budget:
                break
            has_input = size.input <= max(0.0, self.spare[shift.plant]) + NEGLIGIBLE
            if has_input and self.start.load_spaces[shift.type].takes((*aboard, *size.drops)):
                return size
        return None

    def _throughput_left(self, plant: int) -> float:
        limit = float(self.net.max_throughput[plant])
        if limit == math.inf:
            return limit
        return limit - sum(size.load for source, size in self.served.values() if source == plant)

    def take_off(self, customers: set[int]) -> None:
        """Remove these stops, and all the others of a shift that would break a rule without them."""
        kept = []
        for shift in self.shifts:
            routes = [tuple(stop for stop in route if stop not in customers) for route in shift.routes]
            rest = shift._replace(routes=tuple(filter(None, routes)))
            if self.costs.cost(rest) == math.inf:
                customers, rest = customers.union(*routes), shift._replace(routes=())
            kept += [rest] if rest.routes or rest.supplier is not None else []
        self.shifts = kept
        for plant, size in (self.served.pop(name) for name in sorted(customers & self.served.keys())):
            self.spare[plant] += size.input

    def fetch(self, plant: int, lacking: float, wanted: float) -> bool:
        """Send for input, at the least cost for a unit: at least what is `lacking`, if one load can."""
        net, start = self.net, self.start
        pickups = [shift for shift in self.shifts if shift.supplier is not None]
        own = [shift.fetched for shift in pickups if shift.plant == plant]
        wanted = min(max(lacking, wanted), start.room[plant] - sum(own))
        options = []
        for supplier, node in enumerate(
            net.supplier_nodes.tolist() if len(own) < net.max_pickups[plant] else ()
        ):
            left = start.supply[supplier] - sum(shift.fetched for shift in pickups if shift.supplier == node)
            for index, shift, base in () if net.closed[node, start.period] else self._openings(plant, node):
                amount = float(min(wanted, left, net.types[shift.type].capacity))
                changed = shift._replace(supplier=node, fetched=amount)
                if (
                    shift.supplier is None
                    and amount > NEGLIGIBLE
                    and (trip := base + self.costs.cost(changed)) < math.inf
                ):
                    unit_cost = trip / amount + net.price[supplier, start.period]
                    options.append((max(0.0, lacking - amount), unit_cost, index, changed))
        if options:
            *_, index, changed = min(options)
            self._put(index, changed)
            self.spare[plant] += changed.fetched
        return bool(options)

    def top_up(self, requests: Sequence[DeliveryRequest], reserve: Floats) -> None:
        """Fill what room the vehicles have left, with input that the plants can do without."""
        wishes, ratios = {request.customer: request.wanted for request in requests}, self.net.tank_ratio
        for shift in self.shifts:
            for stops in shift.routes:
                throughput = max(0.0, self._throughput_left(shift.plant))
                aboard = dict(drop for stop in stops for drop in self.served[stop][1].drops)
                wanted = {t: most - aboard.get(t, 0) for stop in stops for t, most in wishes[stop].items()}
                for tank, extra in (
                    self.start.load_spaces[shift.type].extras(tuple(aboard.items()), wanted).items()
                ):
                    free = max(0.0, self.spare[shift.plant] - reserve[shift.plant])
                    extra = min(extra, throughput, free / ratios[tank] if ratios[tank] else math.inf)
                    least = wanted[tank] if self.net.ordered[tank] else self.net.min_drop[tank]
                    if tank not in aboard and extra < least:
                        continue
                    throughput -= extra
                    aboard[tank] = aboard.get(tank, 0) + float(extra)
                    self.spare[shift.plant] -= extra * ratios[tank]
                for stop in stops:
                    drops = tuple(
                        (tank, aboard[tank])
                        for tank in sorted(wishes[stop])
                        if aboard.get(tank, 0) > NEGLIGIBLE
                    )
                    load, blended = sum(q for _, q in drops), sum(q * ratios[tank] for tank, q in drops)
                    self.served[stop] = (
                        shift.plant,
                        DeliveryOption(drops, load, blended, self.served[stop][1].short),
                    )


def _regret(request: DeliveryRequest, size: DeliveryOption | None) -> float:
    """Return the likely later cost of giving a customer only this much now, or nothing."""
    if request.due_in:
        return request.eagerness * request.unit_cost * (request.sizes[0].load - (size.load if size else 0))
    return (
        STOCKOUT_PENALTY
        if size is None
        else size.short * STOCKOUT_PENALTY / 2 + request.unit_cost * (request.sizes[0].load - size.load)
    )
