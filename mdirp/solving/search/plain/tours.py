"""A solution's routes as plain lists, and the crossing of two solutions."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mdirp.solving.search.machinery.records import NONE, Table, table
from mdirp.solving.search.plain.kernels import tables
from mdirp.solving.search.plain.kernels.tables import Network, Solution


class Tour(NamedTuple):
    period: int
    plant: int
    stops: dict[int, float]
    """Customers in the order of the calls, with their quantities."""


def empty_solution(net: Network) -> Solution:
    (customers, periods), plants = net.bounds.shape, len(net.plants)
    return Solution(
        visits=table(tables.VISIT, periods, customers, route=NONE),
        routes=table(tables.ROUTE, periods, customers + 1),
        depots=table(tables.DEPOT, plants, periods, supplier=NONE),
        accounts=table(tables.ACCOUNT, plants),
        supplied=np.zeros(len(net.availability)),
        totals=table(tables.TOTALS, 1),
    )


def tours_of(solution: Solution) -> Iterator[Tour]:
    """By period, then plant."""
    following, quantities = solution.visits["next"].tolist(), solution.visits["quantity"].tolist()
    routes = solution.routes
    used = np.nonzero(routes["stops"])
    starts = zip(
        used[0].tolist(), routes["plant"][used].tolist(), routes["first"][used].tolist(), strict=True
    )
    for period, plant, customer in sorted(starts):
        stops = {}
        while customer != NONE:
            stops[customer], customer = quantities[period][customer], following[period][customer]
        yield Tour(period, plant, stops)


def solution_of(net: Network, tours: Iterable[Tour]) -> Solution:
    """Without a second visit in a period, or a route that has no vehicle. The kernels work out the sums."""
    solution = empty_solution(net)
    spare = [[limit] * len(solution.visits) for limit in net.plants["max_vehicles"].tolist()]
    slots = [0] * len(solution.visits)
    visits: dict[tuple[int, int], tuple[float, float, int, int, int]] = {}
    for period, plant, stops in tours:
        order = [customer for customer in stops if (period, customer) not in visits]
        if order and spare[plant][period]:
            for left, customer, right in zip([NONE, *order[:-1]], order, [*order[1:], NONE], strict=True):
                visits[period, customer] = (stops[customer], 0.0, slots[period], right, left)
            solution.routes[period, slots[period]] = (0, 0, plant, len(order), order[0], order[-1])
            slots[period] += 1
            spare[plant][period] -= 1
    if visits:
        solution.visits[tuple(zip(*visits, strict=True))] = list(visits.values())
    return solution


def serving_plants(solution: Solution) -> Table:
    """[period, customer]: the plant that calls, or NONE."""
    slots = solution.visits["route"]
    return np.where(slots == NONE, NONE, solution.routes["plant"][np.arange(len(slots))[:, None], slots])


def rerouted(one: Solution, other: Solution) -> Table:
    """The customers who are visited in other periods, or followed by other stops."""
    visited = one.visits["route"] != NONE
    moved = visited != (other.visits["route"] != NONE)
    return np.flatnonzero((moved | visited & (one.visits["next"] != other.visits["next"])).any(axis=0))


def crossed(net: Network, one: Solution, other: Solution, rng: np.random.Generator) -> Solution:
    """`one`, with the other's routes and pickups at a few plants near a customer whom they serve unalike."""
    mine, theirs = serving_plants(one), serving_plants(other)
    unalike = np.flatnonzero((mine != theirs).any(axis=0))
    customer = rng.choice(unalike) if unalike.size else 0
    nearness = net.distance[customer, len(net.customers) :] * rng.uniform(0.7, 1.4, len(net.plants))
    plants = np.argsort(nearness)[: rng.integers(1, min(4, max(1, len(net.plants) // 2)) + 1)].tolist()
    given = [tour for tour in tours_of(other) if tour.plant in plants]
    child = solution_of(net, [*given, *(tour for tour in tours_of(one) if tour.plant not in plants)])
    child.depots[:] = one.depots
    child.depots[plants] = other.depots[plants]
    return child
