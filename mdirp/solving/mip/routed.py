"""The whole problem in one model: the shared rules, and the arcs that vehicles drive."""

import math
from collections import defaultdict
from itertools import combinations, pairwise, permutations

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving.mip import m1
from mdirp.solving.mip.m2 import without_idle_stops
from mdirp.solving.mip.model import Model
from mdirp.solving.mip.program import Expression, Rows
from mdirp.solving.mip.stocks import chosen, suggest
from mdirp.solving.reach import shortest_legs

Leg = tuple[int, int, int]
"""From node, to node, period."""

MOST_ARCS = 20_000
_MOST_LOOP_CUTS = 4000
_LEAST_SHARE = 1e-6
"""Of the longest route. A shorter leg would be lost in HiGHS's tolerances, and counts as nothing."""


def arc_count(instance: Instance) -> int:
    """The most arc variables that the model can have, known before it is built."""
    customers = len(instance.customers)
    return len(instance.plants) * instance.periods * customers * (customers + 1)


class ArcFlowModel(Model):
    """`x[j, a, b, t]` says that a vehicle of plant j drives from node a to node b."""

    def __init__(self, instance: Instance, policy: Policy) -> None:
        super().__init__(instance, policy, m1.all_visits(instance, m1.possible_pairs(instance)))
        net = arrays_of(instance)
        self.home: list[int] = net.plant_nodes.tolist()
        self.distance: list[list[float]] = net.distance.tolist()
        self.longest = net.max_route_distance + TOLERANCE
        self.x = self.choices("x", self._arcs())
        self.leaving: dict[tuple[int, int, int], list[Expression]] = defaultdict(list)
        self.entering: dict[tuple[int, int, int], list[Expression]] = defaultdict(list)
        self.driven: dict[Leg, Expression] = defaultdict(int)
        for (j, a, b, t), arc in self.x.items():
            self.leaving[j, a, t].append(arc)
            self.entering[j, b, t].append(arc)
            self.driven[a, b, t] += arc
        self.on_board = self.amounts("on_board", [leg for leg in self.driven if self.is_customer(leg[1])])
        longest_leg = max((self.distance[a][b] for a, b, _ in self.driven), default=0)
        limited = longest_leg * (len(self.demand) + 1) > self.longest
        self.odometer = self.amounts("odometer", list(self.driven) if limited else [])

    def _arcs(self) -> list[tuple[int, int, int, int]]:
        """Return the arcs that can lie on a route that is short enough."""
        out, back = (legs.tolist() for legs in shortest_legs(self.net))
        arcs = []
        for j, t in self.plant_periods:
            before = {self.home[j]: 0.0} | {k: out[j][k] for k in self.customers_of[j, t]}
            after = {self.home[j]: 0.0} | {k: back[j][k] for k in self.customers_of[j, t]}
            for a, b in permutations(before, 2):
                if before[a] + self.distance[a][b] + after[b] <= self.longest:
                    arcs.append((j, a, b, t))
        return arcs

    def is_customer(self, node: int) -> bool:
        return node < self.home[0]

    def cost(self) -> Expression:
        price = self.vehicle.cost_per_distance
        driving = sum(price * self.distance[a][b] * arc for (_, a, b, _), arc in self.x.items())
        return self.cost_without_delivery() + driving

    def suggest_plan(self, plan: Plan) -> None:
        m1.suggest_plan(self, plan)
        node, arcs = self.net.node, []
        for route in plan.routes:
            path = [node[route.plant], *(node[stop.customer] for stop in route.stops), node[route.plant]]
            arcs += [(self.net.plants.index[route.plant], *leg, route.period - 1) for leg in pairwise(path)]
        suggest(self.x, arcs)
        # With an integer left open HiGHS would solve a smaller model first, and report that one's bound.
        vehicles = Ledger(self.instance, plan).vehicles
        for key, variable in self.v.items():
            variable.set_value(int(vehicles[key]))

    def solved_plan(self) -> Plan:
        """Return the solution as a plan.

        A loop that misses its plant can carry nothing, so it is left out.
        """
        arcs = sorted(chosen(self.x), key=lambda arc: arc[3])
        following = {(a, t): b for _, a, b, t in arcs}
        routes = []
        for j, a, b, t in arcs:
            if a == self.home[j]:
                path = [b]
                while self.is_customer(following[path[-1], t]):
                    path.append(following[path[-1], t])
                routes.append(without_idle_stops(self.net, self.solved_route(j, t, path)))
        return Plan(
            policy=self.policy, pickups=self.solved_pickups(), routes=tuple(r for r in routes if r.stops)
        )


def arrive_and_leave(m: ArcFlowModel) -> Rows:
    """A visit is one arc in and one arc out, both of the same plant."""
    for visit in m.visits:
        yield sum(m.entering[visit]) == m.Y[visit]
        yield sum(m.leaving[visit]) == m.Y[visit]


def route_vehicles(m: ArcFlowModel) -> Rows:
    """Each route needs a vehicle, and the routes hold what the plant ships."""
    for j, t in m.plant_periods:
        routes = sum(m.leaving[j, m.home[j], t])
        yield routes <= m.v[j, t]
        yield m.within_loads(m.shipped(j, t), m.customers_of[j, t], t, routes)
        for k in m.customers_of[j, t]:
            yield m.Y[j, k, t] <= routes


def load_on_board(m: ArcFlowModel) -> Rows:
    """A vehicle starts with at most one load, and each stop takes its delivery off it."""
    dropped: dict[tuple[int, int], Expression] = defaultdict(int)
    most = [sum(m.largest_delivery(k, t) for k in range(len(m.demand))) for t in m.periods]
    for (a, b, t), load in m.on_board.items():
        yield m.carried(load, m.load, most[t], m.driven[a, b, t])
        dropped[b, t] += load
        dropped[a, t] -= load
    for k, t in m.tank_periods:
        yield dropped[k, t] == m.received(k, t)


def route_distance(m: ArcFlowModel) -> Rows:
    """The share of `max_route_distance` used up at the end of each leg grows, and never passes 1."""
    gained: dict[tuple[int, int], Expression] = defaultdict(int)
    for (a, b, t), reading in m.odometer.items():
        share = m.distance[a][b] / m.longest
        leg = (share if share > _LEAST_SHARE else 0) * m.driven[a, b, t]
        yield reading <= m.driven[a, b, t]
        if m.is_customer(a):
            gained[a, t] += reading - leg
        else:
            yield reading == leg
        if m.is_customer(b):
            gained[b, t] -= reading
    for balance in gained.values():
        yield balance == 0


def no_small_loops(m: ArcFlowModel) -> Rows:
    """A few customers cannot form a loop of their own. The loads imply it; stating it raises the bound."""
    customers, total = len(m.demand), 0
    for size in range(2, customers + 1):
        total += math.comb(customers, size) * size * len(m.plant_periods)
        if size > 2 and total > _MOST_LOOP_CUTS:
            return
        for j, t in m.plant_periods:
            for group in combinations(m.customers_of[j, t], size):
                inside = sum(m.x.get((j, a, b, t), 0) for a, b in permutations(group, 2))
                for spared in group:
                    yield inside <= sum(m.Y[j, k, t] for k in group if k != spared)


CONSTRAINTS = (
    *m1.CONSTRAINTS,
    arrive_and_leave,
    route_vehicles,
    load_on_board,
    route_distance,
    no_small_loops,
)
