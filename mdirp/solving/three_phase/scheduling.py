"""Phase 1: M1, and its tightening when a plant's vehicles cannot drive what it schedules."""

import math
from collections import defaultdict

from mdirp.model.arrays import arrays_of
from mdirp.model.plan import Plan, Route
from mdirp.solving.construction.last_moment import first_schedules
from mdirp.solving.construction.savings import with_savings_routes
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.mip import cuts, m1
from mdirp.solving.mip.model import Model
from mdirp.solving.mip.program import Rows
from mdirp.solving.progress_reporter import ProgressReporter
from mdirp.solving.three_phase.parameters import savings_weights

_MOST_VISITS = 25_000


class Scheduler:
    """Phase 1. Its plans have the savings routes that start phase 2, and may need too many vehicles."""

    def __init__(self, job: Job, reporter: ProgressReporter) -> None:
        self._job, self._reporter, self._net = job, reporter, arrays_of(job.instance)
        self._pairs = m1.direct_pairs(job.instance, _MOST_VISITS)
        self._start: Plan | None = None
        self._most_load: dict[int, float] = {}
        self._most_stops: dict[int, int] = {}

    def offer_first_plan(self) -> None:
        for schedule in first_schedules(self._job.instance, self._job.policy, self._pairs):
            self._start = self._shown(schedule)
            if self._job.best or self._job.over:
                return

    def schedule(self, effort: Effort) -> Plan | None:
        visits = m1.all_visits(self._job.instance, self._pairs)
        if not effort.affords(len(visits)):
            return None
        model = Model(self._job.instance, self._job.policy, visits)
        if self._start:
            m1.suggest_plan(model, self._start)

        def solution() -> Plan:
            return self._shown(m1.round_trips(model))

        found = model.solve(
            (*m1.CONSTRAINTS, *cuts.LIGHT, self._what_fits), m1.cost(model), effort, solution
        ).found
        return solution() if found else None

    def tighten(self, plan: Plan) -> bool:
        """Hold each plant that has too many routes to what its vehicles did manage. False if none has."""
        routes: dict[tuple[int, int], list[Route]] = defaultdict(list)
        for route in plan.routes:
            routes[self._net.plants.index[route.plant], route.period].append(route)
        crowded = [(j, group) for (j, _), group in routes.items() if len(group) > self._net.max_vehicles[j]]
        for j, group in crowded:
            fleet = int(self._net.max_vehicles[j])
            fullness = sum(route.load for route in group) / (fleet * self._net.only_type.capacity)
            if math.isfinite(self._net.max_route_distance) and (fleet == 1 or fullness < 0.8):
                stops = sum(sorted(len(route.stops) for route in group)[-fleet:])
                self._most_stops[j] = min(stops, self._most_stops.get(j, stops))
            else:
                load = sum(sorted(route.load for route in group)[-fleet:])
                self._most_load[j] = min(load, self._most_load.get(j, load))
        return bool(crowded)

    def _what_fits(self, m: Model) -> Rows:
        for j, t in m.plant_periods:
            if j in self._most_load:
                yield m.shipped(j, t) <= self._most_load[j] / m.unit
            if j in self._most_stops:
                yield sum(m.Y[j, k, t] for k in m.customers_of[j, t]) <= self._most_stops[j]

    def _shown(self, schedule: Plan) -> Plan:
        """The schedule with its savings routes, offered and put on show."""
        instance = self._job.instance
        plan = with_savings_routes(instance, schedule, savings_weights(len(instance.customers)))
        self._job.offer(plan)
        self._reporter.show(plan)
        return plan
