"""Cutting a period's quantities down to what the suppliers, tanks and vehicles allow."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from mdirp.limits import NEGLIGIBLE
from mdirp.model.arrays import Arrays
from mdirp.model.compartments import assign
from mdirp.model.plan import Route, Stop
from mdirp.model.policy import Policy
from mdirp.model.shifts import Shift
from mdirp.model.vehicles import Vehicle
from mdirp.simulation.world.driving import with_stops
from mdirp.simulation.world.stocks import SLACK, Stocks


def with_true_pickups(net: Arrays, policy: Policy, shifts: list[Shift], stocks: Stocks) -> list[Shift]:
    """Fit the pickups to `stocks`, which include the inflow.

    Under OU a plant that cannot be filled fetches nothing.
    """
    left, amounts = stocks.suppliers.copy(), dict[Shift, float]()
    for plant, name in enumerate(net.plants.ids):
        own = [shift for shift in shifts if shift.plant == name and shift.pickups]
        room, before = net.plants.capacity[plant] - stocks.plants[plant], left.copy()
        taken = dict.fromkeys(own, 0.0)
        for as_planned in (True, False) if policy.fills_plants else (True,):
            for shift in own:
                (pickup,) = shift.pickups
                supplier = net.supplier_index[pickup.supplier]
                most = min(net.types[shift.type].capacity - taken[shift], left[supplier], room)
                more = max(0.0, min(most, pickup.quantity) if as_planned else most)
                taken[shift] += more
                left[supplier] -= more
                room -= more
        if policy.fills_plants and room > SLACK:
            left = before
        else:
            amounts |= taken
    return [_fetching(shift, amounts.get(shift, 0.0)) for shift in shifts]


def _fetching(shift: Shift, amount: float) -> Shift:
    kept = shift.pickups if amount > NEGLIGIBLE else []
    return replace(shift, pickups=[p.model_copy(update={"quantity": round(float(amount), 8)}) for p in kept])


@dataclass
class _Truck:
    """One route's load."""

    kind: Vehicle
    plant: int
    drops: dict[int, float] = field(default_factory=dict)
    """By tank."""


class Loader:
    """Shares out the plants' input and the vehicles' room. The tanks that would run dry come first."""

    def __init__(self, net: Arrays, policy: Policy, phase: int, stocks: Stocks) -> None:
        """Start from `stocks`, which include the period's inflow and pickups."""
        self._net, self._whole = net, net.ordered | policy.fills_customers
        """[tank]: whether it gets all its room filled, or nothing. An open order is such a room."""
        self._input, self._throughput = stocks.plants.copy(), net.max_throughput.copy()
        open_orders = np.where(stocks.tanks > 0, 0, net.order_quantity[:, phase])
        self._room = np.where(net.ordered, open_orders, np.maximum(0, net.tanks.capacity - stocks.tanks))
        self._lacking = net.demand[:, phase] - stocks.tanks

    def load(self, shifts: list[Shift]) -> list[Shift]:
        net, trucks, wishes = self._net, [], []
        for shift in shifts:
            for route in shift.routes:
                trucks.append(_Truck(net.types[shift.type], net.plants.index[shift.plant]))
                for stop in route.stops:
                    for product, planned in stop.drops.items():
                        tank = net.tank_index[stop.customer, product]
                        wish = self._room[tank] if self._whole[tank] else min(planned, self._room[tank])
                        if wish >= net.min_drop[tank] - SLACK and (wish > 0 or not net.ordered[tank]):
                            wishes.append((trucks[-1], tank, max(0.0, float(wish))))
        if not self._take_all(trucks, wishes):
            self._ration(wishes)
        in_turn = iter(trucks)
        return [replace(s, routes=[self._loaded(r, next(in_turn)) for r in s.routes]) for s in shifts]

    def _take_all(self, trucks: list[_Truck], wishes: list[tuple[_Truck, int, float]]) -> bool:
        blended, shipped = np.zeros((2, len(self._input)))
        for truck, tank, wish in wishes:
            truck.drops[tank] = wish
            blended[truck.plant] += self._net.tank_ratio[tank] * wish
            shipped[truck.plant] += wish
        within = (blended <= self._input + SLACK) & (shipped <= self._throughput + SLACK)
        if within.all() and all(self._holds(t, t.drops) for t in trucks):
            return True
        for truck in trucks:
            truck.drops.clear()
        return False

    def _ration(self, wishes: list[tuple[_Truck, int, float]]) -> None:
        wishes = sorted(wishes, key=lambda wish: -self._lacking[wish[1]] / (wish[2] + NEGLIGIBLE))
        for truck, tank, _ in wishes:
            if self._lacking[tank] > 0:
                least = np.inf if self._whole[tank] else max(self._lacking[tank], self._net.min_drop[tank])
                self._give(truck, tank, min(self._room[tank], least))
        for truck, tank, wish in wishes:
            self._give(truck, tank, wish)

    def _give(self, truck: _Truck, tank: int, wish: float) -> None:
        has, ratio = truck.drops.get(tank, 0.0), self._net.tank_ratio[tank]
        most = has + min(truck.kind.capacity - sum(truck.drops.values()), self._throughput[truck.plant])
        most = min(wish, most, has + self._input[truck.plant] / ratio if ratio else np.inf)
        amount = self._in_compartments(truck, tank, has, float(most)) if most > has + NEGLIGIBLE else has
        if amount > has and amount >= (wish if self._whole[tank] else self._net.min_drop[tank]) - SLACK:
            truck.drops[tank] = amount
            self._input[truck.plant] -= ratio * (amount - has)
            self._throughput[truck.plant] -= amount - has

    def _in_compartments(self, truck: _Truck, tank: int, fits: float, wish: float) -> float:
        if self._holds(truck, {**truck.drops, tank: wish}):
            return wish
        for _ in range(0 if self._whole[tank] else 20):
            middle = (fits + wish) / 2
            held = self._holds(truck, {**truck.drops, tank: middle})
            fits, wish = (middle, wish) if held else (fits, middle)
        return fits

    def _holds(self, truck: _Truck, drops: dict[int, float]) -> bool:
        kind, apart = truck.kind, defaultdict[int, float](float)
        if sum(drops.values()) > kind.capacity + SLACK:
            return False
        for tank, amount in drops.items() if kind.compartments else ():
            apart[self._net.tank_product[tank] if kind.metered else tank] += amount
        amounts = [amount + SLACK for amount in apart.values() if amount > 0]
        return not kind.compartments or assign(kind.compartments, amounts) is not None

    def _loaded(self, route: Route, truck: _Truck) -> Route:
        """Return the route with the truck's drops.

        A stop that was planned empty is a short cut, and stays.
        """
        stops = []
        for stop in route.stops:
            tanks = {product: self._net.tank_index[stop.customer, product] for product in stop.drops}
            given = {product: truck.drops[tank] for product, tank in tanks.items() if tank in truck.drops}
            drops = {product: round(amount, 8) for product, amount in given.items() if amount > NEGLIGIBLE}
            if drops or (given and stop.load <= NEGLIGIBLE):
                stops.append(Stop.of(stop.customer, drops or dict.fromkeys(given, 0.0)))
        return with_stops(route, stops)
