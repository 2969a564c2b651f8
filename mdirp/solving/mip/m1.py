"""M1, equations (1)-(26): who is served when, how much and from where, with each visit a round trip."""

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.solving.mip import constraints
from mdirp.solving.mip.model import Model, Visit, visits_of
from mdirp.solving.mip.program import Expression
from mdirp.solving.mip.stocks import Constraints, chosen, suggest
from mdirp.solving.reach import Pairs, Reach, direct_trips, no_road_length

CONSTRAINTS: Constraints = (*constraints.SHARED, constraints.fleet_load)


def possible_pairs(instance: Instance) -> Pairs:
    """Leaves out only pairs that no plan can use, so M1 on them is a relaxation of the whole problem."""
    return np.asarray(Reach(instance).can_serve().any(axis=2))


def direct_pairs(instance: Instance, most_visits: int) -> Pairs:
    """A restriction: pairs within a plain round trip, and on a large network only the nearest plants."""
    net = arrays_of(instance)
    trips = direct_trips(net)
    trips[(trips > net.max_route_distance) | (net.max_vehicles[:, None] == 0)] = np.inf
    rank = trips.argsort(axis=0, kind="stable").argsort(axis=0)
    return np.asarray(np.isfinite(trips) & (rank < max(2, most_visits // net.demand.size)))


def all_visits(instance: Instance, pairs: Pairs) -> list[Visit]:
    return [(j, k, t) for j, k in np.argwhere(pairs).tolist() for t in range(instance.periods)]


def cost(m: Model) -> Expression:
    """(1) Holding, pickups, fleet, and a round trip for each visit."""
    lengths = np.minimum(direct_trips(m.net), no_road_length(m.instance))
    trip = (m.vehicle.cost_per_distance * lengths).tolist()
    return m.cost_without_delivery() + sum(trip[j][k] * made for (j, k, _), made in m.Y.items())


def suggest_plan(m: Model, plan: Plan) -> None:
    m.suggest_pickups(plan.pickups)
    suggest(m.Y, visits_of(m.instance, plan.routes))


def round_trips(m: Model) -> Plan:
    """The solution as M1 sees it, with a route for each visit."""
    routes = (m.solved_route(j, t, [k]) for j, k, t in sorted(chosen(m.Y), key=lambda visit: visit[2]))
    return Plan(policy=m.policy, pickups=m.solved_pickups(), routes=tuple(r for r in routes if r.load > 0))
