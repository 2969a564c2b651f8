"""A schedule that serves at the last moment. It gives M1 a start, and often a valid plan within moments."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from mdirp.limits import NEGLIGIBLE, USABLE_TOLERANCE
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.policy import Policy
from mdirp.solving.needs import cumulative_need
from mdirp.solving.reach import Pairs, direct_trips

_NOTHING = NEGLIGIBLE / 10
_SPARE_PER_VEHICLE = 0.1
"""Deliveries never pack perfectly, so each vehicle after the first is counted as a little smaller."""


def first_schedules(instance: Instance, policy: Policy, pairs: Pairs) -> Iterator[Plan]:
    """Serve each customer at the last moment, from the nearest plant that can, with a route per visit.

    Later schedules also fetch or serve ahead of need. Those that run aground are left out.
    """
    for serves_early, fetches_early in product((False, True), repeat=2):
        planner = _Planner(instance, policy, pairs, serves_early, fetches_early)
        if all(planner.plan_period(t) for t in range(instance.periods)):
            yield Plan(policy=policy, pickups=tuple(planner.pickups), routes=tuple(planner.routes))


class _Planner:
    def __init__(
        self, instance: Instance, policy: Policy, pairs: Pairs, serves_early: bool, fetches_early: bool
    ) -> None:
        net = self.net = arrays_of(instance)
        self.policy, self.serves_early, self.fetches_early = policy, serves_early, fetches_early
        self.load, self.ratio = net.only_type.capacity, net.only_ratio
        self.pickups: list[Pickup] = []
        self.routes: list[Route] = []
        self.stock, self.input = net.tanks.initial.copy(), net.plants.initial.copy()
        self.available = net.availability.copy()
        self.still_needed = cumulative_need(net)[:, -1] - (net.tanks.floor - net.lenient_floor)[:, -1]
        trips = np.where(pairs, direct_trips(net), np.inf)
        self.nearest = trips.argmin(axis=0)
        self.plants_for = [column.argsort()[: np.isfinite(column).sum()].tolist() for column in trips.T]
        # The least closing stock from which one visit in a period can keep up.
        self.required = net.lenient_floor.copy()
        for t in range(net.periods - 2, -1, -1):
            ahead = self.required[:, t + 1] + net.demand[:, t + 1]
            least = np.where(ahead > 0, net.tanks.capacity, 0) if policy.fills_customers else ahead
            self.required[:, t] = np.maximum(self.required[:, t], least - self.load)

    def plan_period(self, t: int) -> bool:
        net = self.net
        self.input += net.inflow[:, t]
        offers = self._pickups_on_offer()
        spare = self.input + np.array([amount for _, amount in offers]) - net.plants.floor[:, t]
        vehicles = np.minimum(net.max_vehicles, 1 + (net.max_vehicles - 1) * (1 - _SPARE_PER_VEHICLE))
        budget = np.minimum(vehicles * self.load, spare / self.ratio if self.ratio else math.inf)
        deliveries = self._deliveries(t, budget.tolist())
        if deliveries is None:
            return False
        for k, (j, amount) in deliveries.items():
            self.stock[k] += amount
            self.still_needed[k] = max(0, self.still_needed[k] - amount)
            self.input[j] -= self.ratio * amount
            stop = Stop(customer=net.tanks.ids[k], quantity=float(amount))
            self.routes.append(Route(period=t + 1, plant=net.plants.ids[j], stops=(stop,)))
        self.stock -= net.demand[:, t]
        for j, (i, amount) in enumerate(offers):
            self._fetch(t, j, i, amount)
        return bool((self.input >= net.plants.floor[:, t] - USABLE_TOLERANCE).all())

    def _pickups_on_offer(self) -> list[tuple[int, float]]:
        """Return for each plant the nearest supplier that can give it the most, and that amount."""
        net, left = self.net, self.available.copy()
        offers = [(0, 0.0)] * len(self.input)
        for j in np.argsort(self.input).tolist() if left.size else ():
            room = net.plants.capacity[j] - self.input[j]
            amounts = np.minimum(left, min(room, self.load))
            i = int(np.lexsort((net.pickup_distance[j], -amounts))[0])
            if net.max_vehicles[j] > 0 and not (self.policy.fills_plants and amounts[i] < room):
                offers[j] = i, max(0.0, float(amounts[i]))
                left[i] -= offers[j][1]
        return offers

    def _deliveries(self, t: int, budget: list[float]) -> dict[int, tuple[int, float]] | None:
        """Customer -> plant and quantity. What must go comes first; then tanks are topped up."""
        room = self.net.tanks.capacity - self.stock
        lacking = self.required[:, t] + self.net.demand[:, t] - self.stock
        due = (lacking > _NOTHING) & (self.still_needed > _NOTHING)
        fills = self.policy.fills_customers
        wanted = room if fills else np.minimum(np.minimum(room, self.load), self.still_needed)
        least = np.where(due & (not fills), lacking, wanted)
        early = ~due & (self.still_needed > _NOTHING) & (wanted > _NOTHING) & self.serves_early
        cover = -lacking / (self.net.demand.mean(axis=1) + _NOTHING)
        deliveries = {}
        for k in np.lexsort((np.where(due, -least, cover), ~due)).tolist():
            if due[k] or early[k]:
                j = next(
                    (j for j in self.plants_for[k] if least[k] <= min(budget[j], self.load) + NEGLIGIBLE),
                    None,
                )
                if j is not None and least[k] <= room[k] + NEGLIGIBLE:
                    deliveries[k] = j, least[k]
                    budget[j] -= least[k]
                elif due[k]:
                    return None
        for k, (j, amount) in deliveries.items():
            extra = max(0, min(wanted[k] - amount, budget[j]))
            deliveries[k] = j, amount + extra
            budget[j] -= extra
        return deliveries

    def _fetch(self, t: int, j: int, i: int, offered: float) -> None:
        plants = self.net.plants
        lacking = plants.floor[j, t] - self.input[j]
        to_come = self.ratio * self.still_needed[self.nearest == j].sum() - self.net.inflow[j, t + 1 :].sum()
        useful = max(lacking, to_come + plants.floor[j, -1] - self.input[j])
        amount = offered if self.policy.fills_plants else min(offered, useful)
        # Under OU a tank that falls more than a load below its top can never be filled again.
        last_chance = self.policy.fills_plants and plants.capacity[j] - self.input[j] > self.load
        wanted = (useful if self.fetches_early or last_chance else lacking) > USABLE_TOLERANCE
        if amount > _NOTHING and (wanted or (last_chance and self.still_needed.any())):
            self.input[j] += amount
            self.available[i] -= amount
            supplier = self.net.supplier_ids[i]
            self.pickups.append(
                Pickup(period=t + 1, plant=plants.ids[j], supplier=supplier, quantity=float(amount))
            )
