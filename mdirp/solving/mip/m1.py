"""M1, equations (1)-(26): who is served when, how much and from where, with each visit a round trip."""

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.solving.mip import rules
from mdirp.solving.mip.highs import Expression
from mdirp.solving.mip.model import Model, Rules, Visit, chosen, suggest, visits_of
from mdirp.solving.needs import Pairs, direct_trips, shortest_trips

RULES: Rules = (*rules.SHARED, rules.fleet_load)
"""[plant, customer]: whether the one may serve the other."""


def possible_pairs(instance: Instance) -> Pairs:
    """Leaves out only pairs that no plan can use, so M1 on them is a relaxation of the whole problem."""
    net = arrays_of(instance)
    pairs = np.repeat(net.max_vehicles[:, None] > 0, len(instance.customers), axis=1)
    if np.isfinite(net.max_route_distance):
        pairs &= shortest_trips(net, instance.distance) <= net.max_route_distance + 1e-4
    return pairs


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
    trip = (m.instance.vehicle.cost_per_distance * direct_trips(m.net)).tolist()
    return m.cost_without_delivery() + sum(trip[j][k] * made for (j, k, _), made in m.Y.items())


def suggest_plan(m: Model, plan: Plan) -> None:
    m.suggest_pickups(plan.pickups)
    suggest(m.Y, visits_of(m.instance, plan.routes))


def round_trips(m: Model) -> Plan:
    """The solution as M1 sees it, with a route for each visit."""
    routes = (m.solved_route(j, t, [k]) for j, k, t in sorted(chosen(m.Y), key=lambda visit: visit[2]))
    return Plan(policy=m.policy, pickups=m.solved_pickups(), routes=tuple(r for r in routes if r.load > 0))
