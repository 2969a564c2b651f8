"""M2, equations (28)-(30): the best quantities, pickups and suppliers for routes that are fixed."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.checker import priced
from mdirp.model.plan import Pickup, Plan, Route
from mdirp.model.rules import Support
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.mip import constraints
from mdirp.solving.mip.model import Model, visits_of
from mdirp.solving.mip.program import Expression, Rows
from mdirp.solving.mip.shifts.quantities import plans_on
from mdirp.solving.mip.stocks import suggest

SUPPORT = Support(
    "M2",
    {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "window", "max_hours"}
    | {"cost_per_hour", "closed", "access", "plants", "no_road", "price", "running_cost"}
    | {"products", "compartments", "orders", "min_drop", "max_throughput", "optional"},
)
_GAP = 1e-6
_TIE_BREAK = 0.01


def best_quantities(
    job: Job,
    routes: Sequence[Route],
    *,
    node_limit: int | None = None,
    time_limit: float | None = None,
    pickups: Sequence[Pickup] | None = None,
) -> Plan | None:
    """The cheapest checked plan found on these routes, with its cost, or None. The caller offers it.

    Routes keep their shifts and types. `pickups` that suit them give the solver a start, and in a large
    network with later rules their trips are kept, as are the tanks and compartments in use. Only
    `time_limit` ends the work, not the job's clock or stop flag, so this can finish a stopped run.
    """
    SUPPORT.require(arrays_of(job.instance).rules)
    effort = Effort(nodes=node_limit, gap=_GAP).within(math.inf if time_limit is None else time_limit)
    routes = [route for route in routes if route.stops]
    if arrays_of(job.instance).rules:
        return _best_in_shifts(job, routes, pickups, effort)
    whole: set[int] = set()
    best, best_cost = None, math.inf
    while effort.affords(sum(len(route.stops) for route in routes)):
        model = _FixedRoutes(job, routes, whole)
        if pickups is not None:
            model.suggest_pickups(pickups)
            suggest(model.Y, model.visits)
        if not model.solve((*constraints.SHARED, route_load, route_vehicles), model.cost(), effort).found:
            break
        solved = model.solved_routes()
        kept = tuple(route for route in solved if route.stops)
        plan = priced(job.instance, Plan(policy=job.policy, pickups=model.solved_pickups(), routes=kept))
        if plan and plan.cost and plan.cost.total < best_cost:
            best, best_cost = plan, plan.cost.total
        # OU may skip a stop that was a short cut. Try again with such routes left whole.
        length = model.net.route_length
        longer = {n for n, route in enumerate(solved) if length(route) > length(routes[n]) + 1e-9} - whole
        if not longer:
            break
        whole |= longer
    return best


def _best_in_shifts(
    job: Job, routes: Sequence[Route], pickups: Sequence[Pickup] | None, effort: Effort
) -> Plan | None:
    own = Job(job.instance, job.policy)
    for plan in reversed(list(plans_on(job, routes, pickups, replace(effort, proving=False)))):
        own.offer(plan)
    return own.best


class _FixedRoutes(Model):
    """(30) holds by construction: only the routes' visits have variables."""

    def __init__(self, job: Job, routes: Sequence[Route], whole: set[int]) -> None:
        self.tours = [visits_of(job.instance, [route]) for route in routes]
        super().__init__(
            job.instance, job.policy, list(dict.fromkeys(v for tour in self.tours for v in tour))
        )
        for number, tour in enumerate(self.tours):
            # Under ML a visit may deliver nothing, so there is no choice to make.
            if number in whole or not job.policy.fills_customers:
                for visit in tour:
                    self.Y[visit].domain, self.Y[visit].bounds = self.q[visit].domain, (1, 1)

    def cost(self) -> Expression:
        """(28) without the routes' own cost, which is a constant.

        Under OU, skipping one stop or another often ties. A little of what each stop costs decides it.
        """
        total, vehicle = self.cost_without_delivery(), self.vehicle
        for tour in self.tours if self.policy.fills_customers else ():
            home, between = self.net.plant_nodes[tour[0][0]], self.net.geometry.between
            path = np.array([home, *(k for _, k, _ in tour), home])
            legs = between(path[:-1], path[1:])
            detours = np.maximum(0, legs[:-1] + legs[1:] - between(path[:-2], path[2:]))
            shares = _TIE_BREAK * (vehicle.cost_per_distance * detours + vehicle.fixed_cost / len(tour))
            total += sum(share * self.Y[visit] for share, visit in zip(shares.tolist(), tour, strict=True))
        return total

    def solved_routes(self) -> list[Route]:
        routes = []
        for tour in self.tours:
            j, _, t = tour[0]
            made = [k for _, k, _ in tour if self.Y[j, k, t].value > 0.5]
            routes.append(without_idle_stops(self.net, self.solved_route(j, t, made)))
        return routes


def route_load(m: _FixedRoutes) -> Rows:
    """(29) Each route carries at most one vehicle load."""
    for tour in m.tours:
        yield m.within_loads(sum(m.q[visit] for visit in tour), [k for _, k, _ in tour], tour[0][2], 1)


def route_vehicles(m: _FixedRoutes) -> Rows:
    """The MAX in (28): a plant pays for its routes' vehicles, or by (10) for one that only fetches."""
    for (j, t), routes in Counter((tour[0][0], tour[0][2]) for tour in m.tours).items():
        yield m.v[j, t] >= routes


def without_idle_stops(net: Arrays, route: Route) -> Route:
    """Drop the stops that deliver nothing, except where that would lengthen the route."""
    while idle := [stop for stop in route.stops if stop.load == 0]:
        length = net.route_length(route)
        for dropped in (idle, *([stop] for stop in idle)):
            shorter = route.model_copy(update={"stops": tuple(s for s in route.stops if s not in dropped)})
            if net.route_length(shorter) <= length + 1e-9:
                route = shorter
                break
        else:
            break
    return route
