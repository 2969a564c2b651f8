"""Phase 2: the LNS, period by period, in slices between which come progress, the stop flag and the clock."""

import math
import random
import time
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan, Route
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.progress_reporter import ProgressReporter
from mdirp.solving.reach import no_road_length
from mdirp.solving.three_phase import lns
from mdirp.solving.three_phase.parameters import (
    FULL_ITERATIONS,
    OPERATORS,
    PATIENCE,
    START_TEMPERATURE,
    default_iterations,
)
from mdirp.solving.three_phase.tours import Period, Tours

_WORK_PER_SLICE = 5e6
_SLACK = TOLERANCE / 5


def improved_routes(
    job: Job, plan: Plan, keep_plants: bool, effort: Effort, reporter: ProgressReporter
) -> Plan:
    """The plan with each period routed anew. Its pickups may no longer suit, unless `keep_plants`."""
    seeds, no_road = random.Random(job.seed), no_road_length(job.instance)
    periods = sorted({route.period for route in plan.routes})
    bar_start, bar_width = (0.85, 0.1) if keep_plants else (0.6, 0.2)
    for turn, period in enumerate(periods):
        if effort.over:
            break
        search = PeriodSearch(
            job.instance, plan, period, keep_plants, seeds.randrange(1, lns.RANDOM_MODULUS), no_road
        )
        phase = f"{'Routing again from the scheduled plants' if keep_plants else 'Routing'}: "
        phase += job.instance.period_name(period)
        usual = default_iterations(len(search.stops), len(periods))
        budget = usual if job.iterations is None else job.iterations
        for fraction, improved in search.run(budget, effort.share(1 / (len(periods) - turn))):
            if improved:
                job.offer(search.plan(search.best))
            reporter.reach(phase, bar_start + bar_width * (turn + fraction) / len(periods))
            if job.on_progress:
                reporter.show(search.plan(search.current))
                reporter.weights = search.weights()
        job.iterations_done += search.done
        plan = search.plan(search.best)
    return plan


class PeriodSearch:
    """One period of a plan as the kernels take it, and back."""

    def __init__(
        self,
        instance: Instance,
        plan: Plan,
        period: int,
        keep_plants: bool,
        seed: int,
        no_road: float = math.inf,
    ) -> None:
        self._whole, self._period, self.done = plan, period, 0
        routes = [route for route in plan.routes if route.period == period]
        fetching = {pickup.plant for pickup in plan.pickups if pickup.period == period}
        self.stops = [stop for route in routes for stop in route.stops]
        self._plants = sorted({route.plant for route in routes} | fetching)
        self.data = self._period_data(instance, routes, fetching, keep_plants, no_road)
        self.current, self.best, self._trial, self._undo = (self._tours(routes) for _ in range(4))
        n = len(self.stops)
        weights = np.full(len(OPERATORS), 1 / len(OPERATORS))
        order, spots = np.arange(n, dtype=np.int64), np.zeros(n, dtype=np.int64)
        self._search = lns.Search(np.array([seed], dtype=np.int64), weights, order, spots, np.zeros(n))

    def _period_data(
        self, instance: Instance, routes: list[Route], fetching: set[str], keep_plants: bool, no_road: float
    ) -> Period:
        net = arrays_of(instance)
        vehicle = net.only_type
        names = [*(stop.customer for stop in self.stops), *self._plants]
        nodes = np.array([net.node[name] for name in names])
        distance = np.ascontiguousarray(
            net.geometry.between(nodes[:, None], nodes[None, :]).clip(max=no_road)
        )
        scheduled = np.array([self._plants.index(route.plant) for route in routes for _ in route.stops])
        quantity = np.array([stop.load for stop in self.stops], dtype=float)

        # A vehicle beyond M1's fleet is a last resort; one beyond `max_vehicles` outweighs all else.
        last_resort = vehicle.fixed_cost + 2 * vehicle.cost_per_distance * distance.max()
        vehicle_cost = np.full((len(self._plants), len(quantity) + 1), float(vehicle.fixed_cost))
        for row, plant in enumerate(self._plants):
            fleet = max(1, math.ceil(quantity[scheduled == row].sum() / vehicle.capacity - 1e-9))
            most = int(min(net.max_vehicles[net.plants.index[plant]], len(quantity)))
            vehicle_cost[row, 0] *= plant not in fetching
            vehicle_cost[row, fleet:] += last_resort
            vehicle_cost[row, most:] += 100 * (last_resort + START_TEMPERATURE)
        allowed = (scheduled[:, None] == np.arange(len(self._plants))) | (not keep_plants)
        limits = vehicle.capacity + _SLACK, net.max_route_distance + _SLACK
        return Period(distance, quantity, allowed, vehicle_cost, *limits, float(vehicle.cost_per_distance))

    def _tours(self, routes: list[Route]) -> Tours:
        n = len(self.stops)
        after, before, route_of, place = (np.arange(2 * n, dtype=np.int64) for _ in range(4))
        route_of[n:], place[n:] = np.arange(n), n
        fleet = np.zeros(len(self._plants), dtype=np.int64)
        tours = Tours(
            after, before, route_of, place, np.zeros(n), np.zeros(n), np.ones(n, dtype=np.int64), fleet
        )
        first = 0
        for r, route in enumerate(routes):
            plant = self._plants.index(route.plant)
            path = [n + r, *range(first, first + len(route.stops)), n + r]
            first += len(route.stops)
            place[n + r], route_of[path], tours.load[r] = n + plant, r, route.load
            fleet[plant] += 1
            for a, b in pairwise(path):
                after[a], before[b] = b, a
                tours.length[r] += self.data.distance[place[a], place[b]]
        return tours

    def run(self, budget: int, effort: Effort) -> Iterator[tuple[float, bool]]:
        """After each slice: the share of the budget that is spent, and whether `best` improved.

        A budget too short for the paper's cooling, in iterations or in time, cools faster to end as cold.
        """
        size = max(1, min(1000, int(_WORK_PER_SLICE / len(self.stops) ** 2)))
        began, allowed = time.monotonic(), effort.remaining
        spent = last_gain = 0.0
        while self.done < budget and spent - last_gain < PATIENCE and not effort.over:
            numbers = np.arange(self.done, min(budget, self.done + size), dtype=float)
            steps = np.maximum(numbers, FULL_ITERATIONS * np.maximum(numbers / budget, spent))
            improved = lns.iterate(
                self.data, self.current, self.best, self._trial, self._undo, self._search, steps
            )
            self.done += len(numbers)
            spent = max(self.done / budget, (time.monotonic() - began) / allowed)
            last_gain = spent if improved else last_gain
            yield min(1.0, spent), improved

    def weights(self) -> dict[str, float]:
        return dict(zip(OPERATORS, self._search.weights.tolist(), strict=True))

    def plan(self, tours: Tours) -> Plan:
        """The whole plan, with these tours in this period."""
        n, after = len(self.stops), tours.after.tolist()
        routes = [route for route in self._whole.routes if route.period != self._period]
        for end in range(n, 2 * n):
            stops, node = [], after[end]
            while node != end:
                stops.append(self.stops[node])
                node = after[node]
            if stops:
                plant = self._plants[tours.place[end] - n]
                routes.append(Route(period=self._period, plant=plant, stops=tuple(stops)))
        routes.sort(key=lambda route: (route.period, route.plant))
        return self._whole.model_copy(update={"routes": tuple(routes), "cost": None})


def compile_kernels() -> None:
    """Compile the LNS, or load it from the cache, by running it on a route with one stop."""
    site = {"x": 0, "y": 0, "capacity": 1, "initial_stock": 0, "holding_cost": 0}
    sites = {"plants": [{"id": "P", **site}], "customers": [{"id": "C", "demand": 1, **site}]}
    instance = Instance.from_dict({"periods": 1, "input_ratio": 0, "vehicle": {"capacity": 1}, **sites})
    route = {"period": 1, "plant": "P", "stops": [{"customer": "C", "quantity": 1}]}
    plan = Plan.from_dict({"policy": "ML-ML", "routes": [route]})
    next(PeriodSearch(instance, plan, 1, keep_plants=True, seed=1).run(1, Effort()))
