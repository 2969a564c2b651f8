"""The limits that could be eased: where, by what steps, and in which words."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mdirp.model.arrays import TankOrder, arrays_of
from mdirp.model.instance import DistanceMatrix, Instance, Vehicle
from mdirp.solving.diagnose.edits import Edit, order_record, resized, tank_record
from mdirp.solving.diagnose.findings import Wording
from mdirp.solving.needs import cumulative_need
from mdirp.wording import clock, count, listing

_RAISES = tuple(percent / 100 for percent in (*range(1, 100), *range(100, 200, 10), *range(200, 901, 100)))
_CUTS = tuple(percent / 100 for percent in range(1, 101))
_HOURS = (*(quarters / 4 for quarters in range(1, 25)), *range(7, 25), 48, 240)
_MODEST_RAISES, _MODEST_HOURS = 25, 8
"""So many of the first steps: up to 25%, and up to two hours."""
_MOST_ROADS = 2_000
_SHIFT_LENGTH = "the shift length"
Change = tuple[str, list[Edit]]


@dataclass(frozen=True)
class Relaxation:
    limit: str
    change: Callable[[Any, Any], Change]
    """The words and edits for easing it at some of its places, by one of its steps."""
    steps: Sequence[float] = (1,)
    places: Sequence[Any] = (None,)
    """Sites, types, days or legs. The paper's limits are eased everywhere at once."""


def relaxations_of(instance: Instance) -> list[Relaxation]:
    """Return the limits of the network that could be eased, the most particular first."""
    relaxations = _Relaxations(instance)
    return [
        relaxation
        for relaxation in (
            *relaxations.of_drops(),
            *relaxations.beyond_the_paper(),
            *relaxations.fleets(),
            *relaxations.of_the_paper(),
            *relaxations.of_orders(),
        )
        if relaxation.places
    ]


def modest_relaxations(instance: Instance) -> list[Relaxation]:
    """Return small steps only, the likeliest first, for a network that leaves time for few trials."""
    relaxations = _Relaxations(instance)
    groups = (
        (relaxations.of_drops(), _MODEST_RAISES),
        (relaxations.fleets(), 1),
        (
            sorted(relaxations.beyond_the_paper(), key=lambda relaxation: relaxation.limit != _SHIFT_LENGTH),
            _MODEST_HOURS,
        ),
        (relaxations.of_the_paper(), _MODEST_RAISES),
    )
    return [replace(each, steps=each.steps[:most]) for group, most in groups for each in group if each.places]


class _Relaxations:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.net, self.say = instance, arrays_of(instance), Wording(instance)

    def of_the_paper(self) -> Iterator[Relaxation]:
        instance, net, kinds = self.instance, self.net, range(len(self.net.types))
        if np.isfinite(net.availability).any():
            need = net.tank_ratio @ cumulative_need(net)[:, -1] + net.plants.floor[:, -1].sum()
            steps = [_round_number((need or net.types[0].capacity) * share) for share in _RAISES]
            yield Relaxation("the suppliers' availability", self._more_supply, steps)
        yield Relaxation("the vehicles' size", self._larger_vehicles, _RAISES, kinds)
        limited = [kind for kind in kinds if net.types[kind].max_route_distance]
        yield Relaxation("the limit on a route's length", self._longer_routes, _RAISES, limited)
        if any(plant.capacity is not None for plant in instance.plants):
            yield Relaxation("the plants' tanks", self._larger_plant_tanks, _RAISES)
        yield Relaxation(
            "the customers' tanks",
            self._larger_tanks,
            _RAISES,
            np.flatnonzero(~net.ordered).tolist() if net.rules else (None,),
        )

    def of_drops(self) -> Iterator[Relaxation]:
        net = self.net
        yield Relaxation("the least drop", self._smaller_drops, _CUTS, np.flatnonzero(net.min_drop).tolist())
        if limited := [plant for plant in self.instance.plants if plant.max_throughput is not None]:
            usual = max(plant.max_throughput or 0 for plant in limited) or net.types[0].capacity
            steps = [usual * share for share in _RAISES] + [usual * 10 + net.tanks.capacity.sum()]
            yield Relaxation("the plants' throughput", self._more_throughput, steps, limited)
        periods = range(1, net.periods)
        later = [order for order in net.orders if self._latest(order) > order.last]
        yield Relaxation("the orders' periods", self._later_orders, periods, later)
        # Only a tank's first order moves forward, so that no two ranges can meet when both are eased.
        earlier = [o for o in net.orders if o.first and not net.order_quantity[o.tank, : o.first].any()]
        yield Relaxation("the orders' periods", self._earlier_orders, periods, earlier)

    def of_orders(self) -> Iterator[Relaxation]:
        yield Relaxation("the orders' size", self._smaller_orders, _CUTS[:-1], self.net.orders)

    def _smaller_drops(self, tanks: Sequence[int], share: float) -> Change:
        net, words, edits = self.net, [], []
        for k in tanks:
            least = _round_down(float(net.min_drop[k]) * (1 - share))
            record = tank_record(self.instance, net.tank_customer[k], net.product_ids[net.tank_product[k]])
            size = f"a least drop of {self.say.amount(least)}" if least else "no least drop"
            words.append(f"{size} at {net.tanks.names[k]}")
            edits.append(Edit(record, {"min_drop": least}))
        return listing(words), edits

    def _more_throughput(self, plants: Sequence[Any], extra: float) -> Change:
        limits = [(plant, _round_number(plant.max_throughput + extra)) for plant in plants]
        words = [f"a throughput of {self.say.amount(most)} at {plant.id}" for plant, most in limits]
        return listing(words), [Edit(plant, {"max_throughput": most}) for plant, most in limits]

    def _latest(self, order: TankOrder) -> int:
        """Return the last period before the tank's next order, or the horizon's last."""
        ahead = np.flatnonzero(self.net.order_quantity[order.tank, order.last + 1 :])
        return order.last + int(ahead[0]) if ahead.size else self.net.periods - 1

    def _by_order(
        self, orders: Sequence[TankOrder], change: Callable[[TankOrder], tuple[str, Any]]
    ) -> Change:
        changes = [(order, *change(order)) for order in orders]
        words = [f"{self.say.order(order)} {how}" for order, how, _ in changes]
        return listing(words), [Edit(order_record(self.instance, order), keys) for order, _, keys in changes]

    def _later_orders(self, orders: Sequence[TankOrder], periods: int) -> Change:
        def change(order: TankOrder) -> tuple[str, Any]:
            last = min(order.last + periods, self._latest(order))
            return f"allowed until {self.say.period(last)}", {"last": last + 1}

        return self._by_order(orders, change)

    def _earlier_orders(self, orders: Sequence[TankOrder], periods: int) -> Change:
        def change(order: TankOrder) -> tuple[str, Any]:
            first = max(0, order.first - periods)
            return f"allowed from {self.say.period(first)}", {"first": first + 1}

        return self._by_order(orders, change)

    def _smaller_orders(self, orders: Sequence[TankOrder], share: float) -> Change:
        def change(order: TankOrder) -> tuple[str, Any]:
            quantity = _round_down(order.quantity * (1 - share)) or order.quantity * (1 - share)
            return f"cut to {self.say.amount(quantity)}", {"quantity": quantity}

        return self._by_order(orders, change)

    def fleets(self) -> Iterator[Relaxation]:
        net, steps = self.net, sorted({*range(1, 11), 15, 20, 50, len(self.instance.customers)})
        if net.rules:
            scarce = np.argwhere(np.isfinite(net.fleet) | np.isfinite(net.max_vehicles)[:, None]).tolist()
            yield Relaxation("the fleet", self._larger_fleet, steps, scarce)
        elif np.isfinite(net.max_vehicles).any():
            yield Relaxation("the number of vehicles", self._more_vehicles, steps)

    def beyond_the_paper(self) -> Iterator[Relaxation]:
        instance, net, kinds = self.instance, self.net, range(len(self.net.types))
        sites = instance.sites
        yield Relaxation("the closed periods", self._open, places=np.argwhere(net.closed).tolist())
        windows = [site for site in sites if site.window]
        yield Relaxation("the opening hours", self._close_later, _HOURS, windows)
        yield Relaxation(
            "the opening hours", self._open_earlier, _HOURS, [s for s in windows if s.window and s.window[0]]
        )
        timed = [kind for kind in kinds if net.types[kind].max_hours is not None]
        yield Relaxation(_SHIFT_LENGTH, self._longer_shifts, _HOURS, timed)
        yield Relaxation("which types may call", self._admit, places=np.argwhere(~net.admits).tolist())
        yield Relaxation("which plants may serve", self._serve, places=np.argwhere(~net.serves).tolist())
        if "no_road" in net.rules and len(legs := np.argwhere(np.isinf(net.distance))) <= _MOST_ROADS:
            yield Relaxation("the missing roads", self._build_roads, places=legs.tolist())
        if "products" in net.rules or any(not kind.metered for kind in net.types):
            divided = [kind for kind in kinds if net.types[kind].compartments]
            layouts = listing([self.say.compartments(net.types[kind]) for kind in divided], last="or")
            limit = f"the division into compartments of {layouts}"
            yield Relaxation(limit, self._metered, places=[k for k in divided if not net.types[k].metered])
            yield Relaxation(limit, self._undivided, places=divided)
        if net.rules and instance.suppliers:
            yield Relaxation("the number of pickups", self._more_pickups, (1, 2, 3, 5), instance.plants)

    def _more_supply(self, _: object, extra: float) -> Change:
        suppliers = self.instance.suppliers
        edits = [
            Edit(s, {"availability": s.availability + extra}) for s in suppliers if s.availability is not None
        ]
        return f"{self.say.amount(extra)} more at each supplier", edits

    def _by_type(self, kinds: Sequence[int], change: Callable[[int, Vehicle], tuple[str, Edit]]) -> Change:
        words, edits = zip(*(change(kind, self.net.types[kind]) for kind in kinds), strict=True)
        return listing(words), list(edits)

    def _larger_vehicles(self, kinds: Sequence[int], share: float) -> Change:
        def change(kind: int, vehicle: Vehicle) -> tuple[str, Edit]:
            size = _round_number(vehicle.capacity * (1 + share))
            return f"{self.say.vehicles(kind)} of {self.say.amount(size)}", resized(vehicle, size)

        return self._by_type(kinds, change)

    def _longer_routes(self, kinds: Sequence[int], share: float) -> Change:
        def change(kind: int, vehicle: Vehicle) -> tuple[str, Edit]:
            length = _round_number((vehicle.max_route_distance or 0) * (1 + share))
            words = f"routes of up to {self.say.distance(length)}{self.say.of(kind)}"
            return words, Edit(vehicle, {"max_route_distance": length})

        return self._by_type(kinds, change)

    def _longer_shifts(self, kinds: Sequence[int], extra: float) -> Change:
        def change(kind: int, vehicle: Vehicle) -> tuple[str, Edit]:
            hours = (vehicle.max_hours or 0) + extra
            return f"shifts of {self.say.hours(hours)}{self.say.of(kind)}", Edit(
                vehicle, {"max_hours": hours}
            )

        return self._by_type(kinds, change)

    def _metered(self, kinds: Sequence[int], _: float) -> Change:
        return self._by_type(
            kinds, lambda kind, v: (f"meters on the {self.say.vehicles(kind)}", Edit(v, {"metered": True}))
        )

    def _undivided(self, kinds: Sequence[int], _: float) -> Change:
        return self._by_type(
            kinds,
            lambda kind, v: (
                f"{self.say.vehicles(kind)} that carry any mix",
                Edit(v, {"compartments": None}),
            ),
        )

    def _larger_plant_tanks(self, _: object, share: float) -> Change:
        plants = self.instance.plants
        edits = [Edit(p, {"capacity": p.capacity * (1 + share)}) for p in plants if p.capacity is not None]
        return f"the plants' tanks {share:.0%} larger", edits

    def _larger_tanks(self, some: Sequence[Any], share: float) -> Change:
        net = self.net
        tanks = range(len(net.demand)) if None in some else some
        records = [
            tank_record(self.instance, net.tank_customer[k], net.product_ids[net.tank_product[k]])
            for k in tanks
        ]
        edits = [
            Edit(r, {"capacity": net.tanks.capacity[k] * (1 + share)})
            for r, k in zip(records, tanks, strict=True)
        ]
        named = f"the tank{'s' * (len(tanks) > 1)} of {listing([net.tanks.names[k] for k in tanks])}"
        return ("the customers' tanks" if None in some else named) + f" {share:.0%} larger", edits

    def _more_vehicles(self, _: object, extra: int) -> Change:
        plants = self.instance.plants
        edits = [
            Edit(p, {"max_vehicles": p.max_vehicles + extra}) for p in plants if p.max_vehicles is not None
        ]
        return f"{count(extra, 'more vehicle')} at each plant", edits

    def _larger_fleet(self, places: Sequence[tuple[int, int]], extra: int) -> Change:
        words, edits = [], []
        for j, plant in enumerate(self.instance.plants):
            names = [self.net.types[kind].id or "" for at, kind in places if at == j]
            if names and plant.fleet is not None:
                more = {name: plant.fleet.get(name, 0) + extra for name in names}
                edits.append(Edit(plant, {"fleet": {**plant.fleet, **more}}))
            if plant.max_vehicles is not None:
                edits.append(Edit(plant, {"max_vehicles": plant.max_vehicles + extra * len(names)}))
            kinds = [f" {name}" if plant.fleet is not None and name else "" for name in names]
            words += [
                f"{count(extra * kinds.count(kind), f'more{kind} vehicle')} at {plant.id}"
                for kind in dict.fromkeys(kinds)
            ]
        return listing(words), edits

    def _more_pickups(self, plants: Sequence[Any], extra: int) -> Change:
        words = [f"{count(p.max_pickups + extra, 'pickup')} in a period at {p.id}" for p in plants]
        return listing(words), [Edit(p, {"max_pickups": p.max_pickups + extra}) for p in plants]

    def _open(self, places: Sequence[tuple[int, int]], _: float) -> Change:
        sites, closed = self.instance.sites, self.net.closed.copy()
        closed[tuple(np.transpose(places))] = False
        edits = [
            Edit(sites[node], {"closed": tuple((np.flatnonzero(closed[node]) + 1).tolist())})
            for node, _ in places
        ]
        return listing([f"{sites[node].id} open {self.say.during(t)}" for node, t in places]), edits

    def _close_later(self, sites: Sequence[Any], extra: float) -> Change:
        words = [f"{site.id} open until {clock(site.window[1] + extra)}" for site in sites]
        return listing(words), [Edit(s, {"window": (s.window[0], s.window[1] + extra)}) for s in sites]

    def _open_earlier(self, sites: Sequence[Any], extra: float) -> Change:
        words = [f"{site.id} open from {clock(max(0, site.window[0] - extra))}" for site in sites]
        return listing(words), [
            Edit(s, {"window": (max(0, s.window[0] - extra), s.window[1])}) for s in sites
        ]

    def _admit(self, places: Sequence[tuple[int, int]], _: float) -> Change:
        sites, admits, names = (
            self.instance.sites,
            self.net.admits.copy(),
            [kind.id for kind in self.net.types],
        )
        admits[tuple(np.transpose(places))] = True
        edits = [
            Edit(sites[n], {"vehicles": tuple(names[k] for k in np.flatnonzero(admits[n]))})
            for n, _ in places
        ]
        return listing([f"{names[kind]} allowed to call at {sites[node].id}" for node, kind in places]), edits

    def _serve(self, places: Sequence[tuple[int, int]], _: float) -> Change:
        sites, serves, names = self.instance.customers, self.net.serves.copy(), self.net.plants.ids
        serves[tuple(np.transpose(places))] = True
        edits = [
            Edit(sites[k], {"plants": tuple(names[j] for j in np.flatnonzero(serves[:, k]))})
            for _, k in places
        ]
        return listing([f"{names[j]} allowed to serve {sites[k].id}" for j, k in places]), edits

    def _build_roads(self, legs: Sequence[tuple[int, int]], _: float) -> Change:
        named = [(self.instance.sites[a].id, self.instance.sites[b].id) for a, b in legs]
        tables = {key: getattr(self.instance, key) for key in ("distance_matrix", "duration_matrix")}
        edit = Edit(self.instance, {key: _with_legs(table, named) for key, table in tables.items() if table})
        roads = listing([f"from {a} to {b}" for a, b in named])
        return f"{'roads' if len(legs) > 1 else 'a road'} {roads}, of the network's median length", [edit]


def _with_legs(table: DistanceMatrix, legs: Sequence[tuple[str, str]]) -> DistanceMatrix:
    values, row = [list(each) for each in table.values], {name: n for n, name in enumerate(table.ids)}
    median = float(np.median([value for each in values for value in each if value] or [0]))
    for a, b in legs:
        if values[row[a]][row[b]] is None:
            values[row[a]][row[b]] = median
    return table.model_copy(update={"values": tuple(map(tuple, values))})


def _round_down(value: float) -> float:
    step = 10.0 ** max(-2, math.floor(math.log10(value)) - 2) if value > 0 else 1
    return round(math.floor(value / step + 1e-9) * step, 2)


def _round_number(value: float) -> float:
    """Round up to three significant digits, and no more decimals than a message shows."""
    step = 10.0 ** max(-2, math.floor(math.log10(value)) - 2)
    return round(math.ceil(value / step - 1e-9) * step, 2)
