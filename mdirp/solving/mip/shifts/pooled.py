"""A relaxation for networks with too many shifts to list: each plant's vehicles pool their room and hours."""

import math
from collections import defaultdict

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.model.rules import Support
from mdirp.solving.mip import constraints
from mdirp.solving.mip.program import Expression, Rows
from mdirp.solving.mip.stocks import StockModel
from mdirp.solving.reach import Reach, can_fetch, limits_of, vehicles_at, visitable

SUPPORT = Support(
    "The pooled relaxation",
    {"vehicle_types", "max_routes", "max_pickups", "products"}
    | {"fleet", "closed", "access", "plants", "no_road", "window", "max_hours"}
    | {"orders", "min_drop", "max_throughput", "optional"},
)


def variable_count(instance: Instance) -> int:
    tanks = len(arrays_of(instance).demand)
    return len(instance.plants) * instance.periods * (tanks + len(instance.suppliers))


class PooledModel(StockModel):
    """A model without routes or compartments. It admits every plan, but its solutions are not plans."""

    def __init__(self, instance: Instance, policy: Policy) -> None:
        super().__init__(instance, policy)
        net = self.net
        self.can_serve, self.can_fetch = Reach(instance).can_serve(), can_fetch(net)
        self.sizes = limits_of(net, "capacity") / self.unit
        is_open = ~net.closed
        working = is_open[net.plant_nodes, None]
        visits = self.can_serve.any(axis=2, keepdims=True) & working & visitable(net)[None]
        trips = self.can_fetch.any(axis=2, keepdims=True) & working & is_open[None, net.supplier_nodes]
        trips &= (np.array(self.useful_pickup) > 0)[:, None, None]
        self.Y = self.choices("Y", map(tuple, np.argwhere(visits).tolist()))
        self.q = self.amounts("q", map(tuple, np.argwhere(visits[:, net.tank_customer]).tolist()))
        self.X = self.counts("X", {(j, i, t): net.max_pickups[j] for j, i, t in np.argwhere(trips).tolist()})
        self.r = self.amounts("r", self.X)
        self.any_pickup = self.choices("any_pickup", dict.fromkeys((j, t) for j, _, t in self.X))
        fleets = vehicles_at(net)
        self.v = self.counts(
            "v", {(*key, t): float(fleets[key]) for key in np.ndindex(*fleets.shape) for t in self.periods}
        )
        binding = np.flatnonzero(net.ordered | (net.min_drop > 0) | policy.fills_customers).tolist()
        self.listed = self.choices("listed", ((k, t) for k in binding for t in self.periods))
        self.tanks_from: dict[tuple[int, int], list[int]] = defaultdict(list)
        for j, k, t in self.q:
            self.tanks_from[j, t].append(k)
        self.plant_numbers, self.kinds = range(len(fleets)), range(len(net.types))

    def supplied(self, i: int) -> Expression:
        return sum(self.r.get((j, i, t), 0) for j, t in self.plant_periods)

    def fetched(self, j: int, t: int) -> Expression:
        return sum(self.r.get((j, i, t), 0) for i in self.suppliers)

    def fetches(self, j: int, t: int) -> Expression:
        return self.any_pickup.get((j, t), 0)

    def blended(self, j: int, t: int) -> Expression:
        return sum(self.ratios[k] * self.q[j, k, t] for k in self.tanks_from[j, t])

    def shipped(self, j: int, t: int) -> Expression:
        return sum(self.q[j, k, t] for k in self.tanks_from[j, t])

    def received(self, k: int, t: int) -> Expression:
        return sum(self.q.get((j, k, t), 0) for j in self.plant_numbers)

    def visited(self, customer: int, t: int) -> Expression:
        return sum(self.Y.get((j, customer, t), 0) for j in self.plant_numbers)

    def served(self, k: int, t: int) -> Expression:
        return self.listed[k, t] if (k, t) in self.listed else self.visited(int(self.net.tank_customer[k]), t)


def deliveries(m: PooledModel) -> Rows:
    """A customer gets one visit, with no more than the largest type that may call can carry."""
    tanks_of = defaultdict(list)
    for k, customer in enumerate(m.net.tank_customer.tolist()):
        tanks_of[customer].append(k)
    for (j, customer, t), visit in m.Y.items():
        tanks, largest = tanks_of[customer], float(m.sizes[m.can_serve[j, customer]].max())
        useful = sum(m.largest_delivery(k, t) for k in tanks)
        yield m.carried(sum(m.q[j, k, t] for k in tanks), largest, useful, visit)
    for customer in tanks_of:
        for t in m.periods:
            yield m.visited(customer, t) <= 1
    for (k, t), listed in m.listed.items():
        yield listed <= m.visited(int(m.net.tank_customer[k]), t)
        yield m.received(k, t) <= m.largest_delivery(k, t) * listed


def pickups(m: PooledModel) -> Rows:
    for (j, i, t), trips in m.X.items():
        largest = float(m.sizes[m.can_fetch[j, i]].max())
        yield m.carried(m.r[j, i, t], largest, m.largest_pickup(j, t), trips)
    for (j, t), fetches in m.any_pickup.items():
        made = sum(m.X.get((j, i, t), 0) for i in m.suppliers)
        yield made <= sum(m.v[j, kind, t] for kind in m.kinds)
        yield made <= int(m.net.max_pickups[j])
        yield m.fetched(j, t) <= m.largest_pickup(j, t) * fetches


def fleet(m: PooledModel) -> Rows:
    """What only some types may deliver fits the routes of those types."""
    net = m.net
    for j, t in m.plant_periods:
        if math.isfinite(net.max_vehicles[j]):
            yield sum(m.v[j, kind, t] for kind in m.kinds) <= float(net.max_vehicles[j])
        can_serve = m.can_serve[j, net.tank_customer]
        for kinds in np.unique(np.vstack([can_serve, can_serve.any(axis=0)]), axis=0):
            tanks = [k for k in m.tanks_from[j, t] if not (can_serve[k] & ~kinds).any()]
            useful = sum(m.largest_delivery(k, t) for k in tanks)
            room = np.minimum((m.sizes + m.tolerance) * limits_of(net, "max_routes"), useful).tolist()
            yield sum(m.q[j, k, t] for k in tanks) <= sum(room[n] * m.v[j, n, t] for n in m.kinds if kinds[n])


def hours(m: PooledModel) -> Rows:
    """Each visit takes its service and the shortest drive to it, out of the hours of the plant's shifts."""
    net = m.net
    if not net.has_time_limits:
        return
    customers = np.arange(len(net.customer_ids))
    origins = np.append(customers, net.plant_nodes)[:, None]
    drives = np.min([net.driving_hours(kind, origins, customers) for kind in m.kinds], axis=0)
    drives[customers, customers] = np.inf
    taken = (net.service_hours[customers] + drives.min(axis=0)).tolist()
    for j, t in m.plant_periods:
        visits = [(taken[k], m.Y[j, k, t]) for k in customers.tolist() if (j, k, t) in m.Y]
        day = net.closes[net.plant_nodes[j]] - net.opens[net.plant_nodes[j]]
        longest = np.minimum(limits_of(net, "max_hours"), min(day, sum(spell for spell, _ in visits)))
        shifts = sum(float(longest[kind] + TOLERANCE) * m.v[j, kind, t] for kind in m.kinds)
        yield sum(spell * visit for spell, visit in visits) <= shifts


def open_plants(m: PooledModel) -> Rows:
    """Only an open plant fetches input or visits a customer."""
    for (j, *_), works in (*m.any_pickup.items(), *m.Y.items()):
        if j in m.is_open:
            yield works <= m.is_open[j]


CONSTRAINTS = (*constraints.STOCKS, deliveries, pickups, fleet, hours, open_plants)
