"""Customers that would run short even with every plant and vehicle to themselves."""

import numpy as np
from numpy.typing import NDArray

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.diagnose.findings import Finding, Words, first_few, margin
from mdirp.solving.needs import cumulative_need, direct_trips, shortest_trips
from mdirp.solving.result import Obstacle


def each_alone(instance: Instance, policy: Policy) -> Finding:
    case = _Case(instance, policy)
    tanks, slack = case.net.customers, margin(instance)
    short = (case.short > slack).any(axis=1)
    if not short.any():
        return Finding()
    tank = (case.net.demand + tanks.floor - tanks.capacity[:, None] > slack).any(axis=1)
    vehicle = short & ~case.cut_off & (case.short_at_best(filled=False) > slack).any(axis=1)
    fill = short & ~(case.cut_off | tank | vehicle)
    obstacles = []
    for faulty, describe in (
        (case.cut_off, case.beyond_reach),
        (tank, case.tank_too_small),
        (vehicle & ~tank, case.vehicle_too_small),
        (fill, case.cannot_be_filled),
    ):
        obstacles += first_few(np.flatnonzero(faulty).tolist(), tanks.ids, describe)
    return Finding(obstacles, case.short)


class _Case:
    def __init__(self, instance: Instance, policy: Policy) -> None:
        self.instance, self.net, self.say = instance, arrays_of(instance), Words(instance)
        self.load = instance.vehicle.capacity
        self.trips = np.zeros(len(instance.customers))
        self.cut_off = self._cut_off()
        self.short = self.short_at_best(policy.fills_customers)

    def _cut_off(self) -> NDArray[np.bool_]:
        net = self.net
        drives, longest = net.max_vehicles > 0, net.max_route_distance + margin(self.instance)
        if np.isinf(longest) or not drives.any():
            return np.zeros(len(net.demand), dtype=bool)
        needy = cumulative_need(net)[:, -1] > margin(self.instance)
        self.trips = direct_trips(net)[drives].min(axis=0)
        if (needy & (self.trips > longest)).any():
            self.trips = shortest_trips(net, self.instance.distance)[drives].min(axis=0)
        return np.asarray(needy & (self.trips > longest))

    def short_at_best(self, filled: bool) -> Floats:
        """[customer, period]: what is lacking if each is given the most that it can take, every period."""
        net, tanks = self.net, self.net.customers
        stock, short = tanks.initial.copy(), np.zeros(net.demand.shape)
        for t in range(net.periods):
            room = tanks.capacity - stock
            most = (
                room * (room <= self.load + margin(self.instance)) if filled else np.minimum(room, self.load)
            )
            stock += most * ~self.cut_off - net.demand[:, t]
            short[:, t] = np.maximum(0, tanks.floor[:, t] - stock)
            stock += short[:, t]
        return short

    def _first_short(self, k: int) -> int:
        return int(np.argmax(self.short[k] > margin(self.instance)))

    def _keeping(self, k: int, t: int) -> str:
        floor = self.net.customers.floor[k, t]
        return f" and must keep {self.say.amount(floor)}" if floor else ""

    def beyond_reach(self, k: int) -> Obstacle:
        say, name, t = self.say, self.net.customers.ids[k], self._first_short(k)
        trip, longest = float(self.trips[k]), self.net.max_route_distance
        message = (
            f"{name} needs a delivery by {say.period(t)}, but a route to it is at least {say.distance(trip)} "
            f"long, and the limit is {say.distance(longest)}."
        )
        remedy = f"Raise max_route_distance to at least {say.distance(trip)}, or add a plant nearer to it."
        return Obstacle("reach", message, remedy, name, t + 1, trip - longest)

    def tank_too_small(self, k: int) -> Obstacle:
        say, tanks = self.say, self.net.customers
        needed = self.net.demand[k] + tanks.floor[k]
        t = int(needed.argmax())
        name, excess = tanks.ids[k], float(needed[t] - tanks.capacity[k])
        message = (
            f"{name} uses {say.amount(self.net.demand[k, t])} {say.during(t)}{self._keeping(k, t)}, "
            f"but its tank holds {say.amount(tanks.capacity[k])}."
        )
        remedy = (
            f"Raise its capacity to {say.enough(needed[t])}, or lower that demand by {say.enough(excess)}."
        )
        return Obstacle("tank", message, remedy, name, t + 1, excess)

    def vehicle_too_small(self, k: int) -> Obstacle:
        """Names the run of periods that asks the most of each visit."""
        say, tanks, demand = self.say, self.net.customers, self.net.demand[k]
        opening = np.append(tanks.initial[k], tanks.capacity[k] - demand[:-1])
        used, periods = np.cumsum(demand), np.arange(len(demand))
        needed = (used + tanks.floor[k])[None, :] - (used - demand + opening)[:, None]
        visits = periods[None, :] - periods[:, None] + 1
        each = np.where(visits > 0, needed / np.maximum(visits, 1), -np.inf)
        first, last = (int(t) for t in np.unravel_index(each.argmax(), each.shape))
        name, most = tanks.ids[k], self.load * int(visits[first, last])
        carries = "one vehicle carries" if first == last else "one vehicle in each period carries"
        starts = f"{'at most ' if first else ''}{say.amount(opening[first])}"
        message = (
            f"{name} uses {say.amount(demand[first : last + 1].sum())} {say.during(first, last)}"
            f"{self._keeping(k, last)}. It starts with {starts}, so it needs "
            f"{say.amount(needed[first, last])}, but {carries} {say.amount(most)}."
        )
        size, excess = say.enough(each[first, last]), float(needed[first, last] - most)
        remedy = f"Use vehicles of at least {size}, or lower that demand by {say.enough(excess)}."
        return Obstacle("vehicle", message, remedy, name, last + 1, excess)

    def cannot_be_filled(self, k: int) -> Obstacle:
        say, tanks, t = self.say, self.net.customers, self._first_short(k)
        # A tank is filled in every period until its room first exceeds a load, and never again.
        rooms = np.append(tanks.capacity[k] - tanks.initial[k], self.net.demand[k, :t])
        first = int(np.argmax(rooms > self.load + margin(self.instance)))
        name, room = tanks.ids[k], float(rooms[first])
        message = (
            f"{name} needs a delivery by {say.period(t)}. OU must fill its tank, which takes at least "
            f"{say.amount(room)}{f' from {say.period(first)} on' if first else ''}, "
            f"but a vehicle carries {say.amount(self.load)}."
        )
        remedy = f"Use vehicles of at least {say.enough(room)}, or allow any quantity (ML) at customers."
        return Obstacle("fill", message, remedy, name, t + 1, room - self.load)
