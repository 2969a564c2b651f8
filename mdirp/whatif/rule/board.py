"""One period's shifts, as on a dispatcher's board."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from mdirp.model.geometry import Floats
from mdirp.whatif.rule.orders import Order, Size
from mdirp.whatif.rule.shifts import SLACK, Hold, Roads, Sketch, Stops

DRY = 1e12
"""What leaving a tank short counts for."""
_FAVOUR = 0.4
_NEW = -1
"""In place of a shift's index."""


@dataclass(frozen=True)
class Morning:
    """What a period starts with."""

    period: int
    roads: Roads
    holds: Sequence[Hold]
    spare: Floats
    """Each plant's input above its floor, with this period's inflow."""
    room: Floats
    supply: Floats
    """What each supplier has left."""
    owned: Floats
    """[plant, type]: the most vehicles used so far."""


class Board:
    def __init__(self, morning: Morning) -> None:
        self.morning, self.net, self.roads = morning, morning.roads.net, morning.roads
        self.shifts: list[Sketch] = []
        self.served: dict[int, tuple[int, Size]] = {}
        """For each customer on the board, its plant and what it gets."""
        self.spare: list[float] = morning.spare.tolist()

    def copy(self) -> Self:
        other = copy(self)
        other.shifts, other.served, other.spare = list(self.shifts), dict(self.served), list(self.spare)
        return other

    def score(self, orders: Sequence[Order]) -> float:
        """What the shifts cost, and what is put off will."""
        total, counts = 0.0, np.zeros(self.net.fleet.shape)
        for shift in self.shifts:
            total += self.roads.cost(shift) + self._vehicle_cost(
                shift.plant, shift.type, counts[shift.plant, shift.type]
            )
            counts[shift.plant, shift.type] += 1
        sizes = ((order, self.served.get(order.customer)) for order in orders)
        return total + sum(_regret(order, placed[1] if placed else None) for order, placed in sizes)

    def _vehicle_cost(self, plant: int, type_: int, in_use: float) -> float:
        """One more vehicle than ever before is paid for in the other periods too."""
        kind, is_extra = self.net.types[type_], in_use >= self.morning.owned[plant, type_]
        return kind.fixed_cost + kind.standing_cost * (min(2, self.net.periods) if is_extra else 0.5)

    def _openings(self, plant: int, node: int) -> Iterator[tuple[int, Sketch, float]]:
        """The shifts that may call at a site, and a new one of each free type, each with a base cost."""
        net, in_use = self.net, [0] * len(self.net.types)
        if net.closed[self.roads.plant_nodes[plant], self.morning.period]:
            return
        admitted = net.admits[node].tolist()
        for index, shift in enumerate(self.shifts):
            if shift.plant == plant:
                in_use[shift.type] += 1
                if admitted[shift.type]:
                    yield index, shift, -self.roads.cost(shift)
        for type_, used in enumerate(in_use if sum(in_use) < net.max_vehicles[plant] else ()):
            if admitted[type_] and used < net.fleet[plant, type_]:
                yield _NEW, Sketch(plant, type_), self._vehicle_cost(plant, type_, used)

    def _put(self, index: int, shift: Sketch) -> None:
        if index == _NEW:
            self.shifts.append(shift)
        else:
            self.shifts[index] = shift

    def place(self, order: Order, plants: Sequence[int], favourite: int | None = None) -> bool:
        """Put an order where it costs least, if that pays. Returns whether it has all that it must have.

        A new route of the `favourite` type seems cheaper, or a large vehicle would never get its first stop.
        """
        best, chosen = _regret(order, None), None
        for least, index, shift, base, number, position in sorted(self._places(order, plants, favourite)):
            if least >= best:
                break
            stops = shift.routes[number] if position >= 0 else ()
            route = (*stops[:position], order.customer, *stops[position:])
            changed = shift._replace(
                routes=(*shift.routes[:number], route, *shift.routes[number + bool(stops) :])
            )
            cost = (base + self.roads.cost(changed)) * (
                _FAVOUR if shift.type == favourite and not stops else 1
            )
            if (size := self._largest(order, shift, stops, best - cost)) is not None:
                best, chosen = cost + _regret(order, size), (index, changed, size)
        if chosen:
            index, changed, size = chosen
            self._put(index, changed)
            self.served[order.customer] = changed.plant, size
            self.spare[changed.plant] -= size.input
        return chosen is not None and not chosen[2].short

    def _places(
        self, order: Order, plants: Sequence[int], favourite: int | None
    ) -> Iterator[tuple[float, int, Sketch, float, int, int]]:
        """Each with about the least that it can cost. A position of -1 is a new route."""
        legs, customer = self.roads.distances, order.customer
        for plant in plants:
            home = self.roads.plant_nodes[plant]
            for index, shift, base in self._openings(plant, customer):
                kind = self.net.types[shift.type]
                if len(shift.routes) < kind.max_routes:
                    least = max(0, base) + kind.cost_per_distance * (
                        legs(home)[customer] + legs(customer)[home]
                    )
                    least = (least if least < math.inf else DRY) * (_FAVOUR if shift.type == favourite else 1)
                    yield from ((least, index, shift, base, n, -1) for n in range(len(shift.routes) + 1))
                for number, stops in enumerate(shift.routes):
                    room = kind.capacity - sum(self.served[stop][1].load for stop in stops)
                    size = next((size for size in order.sizes if size.load <= room + SLACK), None)
                    for position, (a, b) in enumerate(
                        zip((home, *stops), (*stops, home), strict=True) if size else ()
                    ):
                        if (detour := legs(a)[customer] + legs(customer)[b] - legs(a)[b]) < math.inf:
                            yield (
                                kind.cost_per_distance * detour + _regret(order, size),
                                index,
                                shift,
                                base,
                                number,
                                position,
                            )

    def _largest(self, order: Order, shift: Sketch, stops: Stops, budget: float) -> Size | None:
        aboard = [drop for stop in stops for drop in self.served[stop][1].drops]
        for size in order.sizes:
            if not _regret(order, size) < budget:
                break
            has_input = size.input <= max(0.0, self.spare[shift.plant]) + SLACK
            if has_input and self.morning.holds[shift.type].takes((*aboard, *size.drops)):
                return size
        return None

    def take_off(self, customers: set[int]) -> None:
        """Where a shift would break a rule without them, as over a missing road, its other stops go too."""
        kept = []
        for shift in self.shifts:
            routes = [tuple(stop for stop in route if stop not in customers) for route in shift.routes]
            rest = shift._replace(routes=tuple(filter(None, routes)))
            if self.roads.cost(rest) == math.inf:
                customers, rest = customers.union(*routes), shift._replace(routes=())
            kept += [rest] if rest.routes or rest.supplier is not None else []
        self.shifts = kept
        for plant, size in (self.served.pop(name) for name in sorted(customers & self.served.keys())):
            self.spare[plant] += size.input

    def fetch(self, plant: int, lacking: float, wanted: float) -> bool:
        """Send for input, at the least cost for a unit: at least what is `lacking`, if one load can."""
        net, morning = self.net, self.morning
        pickups = [shift for shift in self.shifts if shift.supplier is not None]
        own = [shift.fetched for shift in pickups if shift.plant == plant]
        wanted = min(max(lacking, wanted), morning.room[plant] - sum(own))
        options = []
        for supplier, node in enumerate(
            net.supplier_nodes.tolist() if len(own) < net.max_pickups[plant] else ()
        ):
            left = morning.supply[supplier] - sum(
                shift.fetched for shift in pickups if shift.supplier == node
            )
            for index, shift, base in () if net.closed[node, morning.period] else self._openings(plant, node):
                amount = float(min(wanted, left, net.types[shift.type].capacity))
                changed = shift._replace(supplier=node, fetched=amount)
                if (
                    shift.supplier is None
                    and amount > SLACK
                    and (trip := base + self.roads.cost(changed)) < math.inf
                ):
                    unit_cost = trip / amount + net.price[supplier, morning.period]
                    options.append((max(0.0, lacking - amount), unit_cost, index, changed))
        if options:
            *_, index, changed = min(options)
            self._put(index, changed)
            self.spare[plant] += changed.fetched
        return bool(options)

    def top_up(self, orders: Sequence[Order], reserve: Floats) -> None:
        """Fill what room the vehicles have left, with input that the plants can do without."""
        wishes, ratios = {order.customer: order.wanted for order in orders}, self.net.tank_ratio
        for shift in self.shifts:
            for stops in shift.routes:
                aboard = dict(drop for stop in stops for drop in self.served[stop][1].drops)
                wanted = {t: most - aboard.get(t, 0) for stop in stops for t, most in wishes[stop].items()}
                for tank, extra in (
                    self.morning.holds[shift.type].extras(tuple(aboard.items()), wanted).items()
                ):
                    free = max(0.0, self.spare[shift.plant] - reserve[shift.plant])
                    extra = min(extra, free / ratios[tank]) if ratios[tank] else extra
                    aboard[tank] = aboard.get(tank, 0) + float(extra)
                    self.spare[shift.plant] -= extra * ratios[tank]
                for stop in stops:
                    drops = tuple(
                        (tank, aboard[tank]) for tank in sorted(wishes[stop]) if aboard[tank] > SLACK
                    )
                    load, blended = sum(q for _, q in drops), sum(q * ratios[tank] for tank, q in drops)
                    self.served[stop] = shift.plant, Size(drops, load, blended, self.served[stop][1].short)


def _regret(order: Order, size: Size | None) -> float:
    """What it is likely to cost later that an order gets only this much now, or nothing."""
    if order.due_in:
        return order.eagerness * order.unit_cost * (order.sizes[0].load - (size.load if size else 0))
    return DRY if size is None else size.short * DRY / 2 + order.unit_cost * (order.sizes[0].load - size.load)
