"""One annealing chain: its solutions, its scratch space and its random numbers."""

import math

import numpy as np

from mdirp.solving.search.engine import Found
from mdirp.solving.search.machinery.records import NONE, Table, table
from mdirp.solving.search.plain.kernels import tables
from mdirp.solving.search.plain.kernels.annealing import advance
from mdirp.solving.search.plain.kernels.moves import HAND_OVER
from mdirp.solving.search.plain.kernels.tables import Network, Solution, Work
from mdirp.solving.search.plain.tours import crossed, empty_solution, rerouted

OPERATORS = {
    "Reroute a period": 20,
    "Strings of stops": 25,
    "Nearest customers": 20,
    "Scattered customers": 8,
    "Empty a route": 7,
    "Start a route": 12,
    "Change a route's plant": 16,
    "Change a route's period": 3,
    "Reconnect routes": 6,
    "Reload a route": 3,
}
"""Names and first weights, in the order of `kernels.moves`."""


_PRICES = [
    "overload_price",
    "missing_price",
    "overlength_price",
    "unit_price",
    "input_price",
    "length_price",
    "visit_cost",
]
_STRICTNESS = 30
"""Penalties begin this many times their usual size, so that the first solutions are valid ones."""
_CHILD_STRICTNESS = 4
_AREA = 15
"""The customers that a child of one parent works on."""


def _outline(solution: Solution) -> bytes:
    """How many routes each plant runs in each period, and which plants fetch input."""
    depots = solution.depots
    return bytes(depots["routes"].tobytes() + (depots["supplier"] != NONE).sum(axis=1).tobytes())


class Chain:
    def __init__(self, net: Network, seed: np.random.SeedSequence) -> None:
        self.net, self._rng = net, np.random.default_rng(seed)
        self.now, self._kept, self.best = (empty_solution(net) for _ in range(3))
        self._work = _workspace(net)
        self._run = self._work.run[0]
        self._run["random"] = self._rng.integers(1, 2**63)
        self._run["best_cost"] = math.inf

    @property
    def best_cost(self) -> float:
        return float(self._run["best_cost"])

    @property
    def current_cost(self) -> float:
        return float(self.now.totals["cost"][0])

    def weights(self) -> dict[str, float]:
        return dict(zip(OPERATORS, self._work.operators["weight"].tolist(), strict=True))

    def construct(self) -> None:
        """Build a solution from nothing, one customer after another."""
        rules, customers = self.net.rules[0], self.net.customers
        trip = float(customers["remoteness"].mean())
        room = self.net.bounds["top"][:, 0] + customers["need"] / rules["periods"]
        delivery = float(min(rules["capacity"], np.minimum(room, customers["need"]).mean()))
        visit = (trip * rules["per_distance"] + rules["fixed_cost"]) / 3
        visit = float(visit + delivery * customers["holding"].mean()) or 1.0
        per_unit = visit / (delivery or 1.0)
        usual = (per_unit, per_unit / (rules["ratio"] or 1.0), 3 * visit / (trip or 1.0))
        self.begin(self.now, (*(price * _STRICTNESS for price in usual), *usual, visit))
        self._run["visit_cost"] = self.visit_cost() or visit

    def begin(self, solution: Solution, prices: tuple[float, ...]) -> None:
        """Go on from `solution`. Customers whose tanks it does not keep within the rules are planned anew."""
        for name, price in zip(_PRICES, prices, strict=True):
            self._run[name] = price
        self._work.regrets[:] = self._run["visit_cost"]
        self._take_up(solution, tables.TAKE_UP)

    def inherit(self, one: Found, other: Found | None) -> None:
        """Go on from a crossing of the two, where it differs from the first, or else in one area of that."""
        usual = one.prices[3:]
        prices = (*(_CHILD_STRICTNESS * price for price in usual[:3]), *usual)
        if other:
            self.begin(crossed(self.net, one.solution, other.solution, self._rng), prices)
            targets = rerouted(one.solution, self.now)
        else:
            self.begin(one.solution, prices)
            customers = len(self.net.customers)
            targets = self.net.neighbours[self._rng.integers(customers), : min(_AREA, customers // 2)]
        self._work.targets[: len(targets)], self._run["targets"] = targets, len(targets)

    def _take_up(self, solution: Solution, how: int) -> None:
        for mine, given in zip(self.now, solution, strict=True):
            mine[...] = given
        unfit = self._unfit_customers()
        # Many are planned area by area, as they are numbered, so that routes and plants fill up in turn.
        self._work.removed[: len(unfit)] = (
            unfit if len(unfit) > tables.LARGE else self._rng.permutation(unfit)
        )
        self._run["fresh"], self._run["removed"], self._run["next_keep"] = how, len(unfit), 0
        self.advance(0)

    def _unfit_customers(self) -> Table:
        rules, bounds, visits = self.net.rules[0], self.net.bounds, self.now.visits
        received, slack = np.cumsum(visits["quantity"], axis=0).T, rules["epsilon"]
        filled = (visits["route"].T != NONE) & bool(rules["fills_customers"])
        least = np.where(filled, bounds["top"], bounds["need"])
        wrong = (received < least - slack) | (received > bounds["top"] + slack) | (visits["quantity"].T < 0)
        return np.flatnonzero(wrong.any(axis=1))

    def mend(self) -> None:
        """Descend briefly, so that a solution which is nearly valid is not ranked as a hopeless one."""
        if self.best_cost == math.inf:
            self.heat(0.0, 1.0)
            self.advance(1_000)

    def visit_cost(self) -> float:
        """What a visit costs in travel and vehicles: the scale of the differences between solutions."""
        rules, routes = self.net.rules[0], self.now.routes
        used, visits = routes[routes["stops"] > 0], self.now.visits
        firsts = self.net.distance[rules["customers"] + used["plant"], used["first"]]
        legs = np.minimum(
            np.concatenate([firsts, visits["leg"][visits["route"] != NONE]]), rules["longest_road"]
        )
        travel = legs.sum() * rules["per_distance"] + len(used) * rules["fixed_cost"]
        holding = self.net.customers["holding"] + rules["ratio"] * self.net.plants["holding"].mean()
        stocks = visits["quantity"].sum(axis=0) @ holding
        return float(max(travel, 0.1 * stocks) / max(1, used["stops"].sum()) or self._run["visit_cost"])

    def heat(self, temperature: float, cooling: float) -> None:
        self._run["temperature"], self._run["cooling"] = temperature, cooling

    def advance(self, iterations: int) -> None:
        advance(self.net, (self.now, self._kept, self.best), self._work, iterations)

    def found(self) -> Found:
        prices = tuple(float(self._run[name]) for name in _PRICES)
        if self.net.rules[0]["allowance"]:
            self._take_up(self.best if self.best_cost < math.inf else self.now, tables.SETTLE)
        if self.best_cost < math.inf:
            return Found(self.best, prices, (False, self.best_cost), _outline(self.best))
        totals = self.now.totals[0]
        broken = np.dot([totals["overload"], totals["missing"], totals["overlength"]], prices[3:6])
        return Found(
            self.now, prices, (True, self.current_cost + _STRICTNESS * float(broken)), _outline(self.now)
        )


def _workspace(net: Network) -> Work:
    (customers, periods), plants = net.bounds.shape, len(net.plants)
    weights = np.array(list(OPERATORS.values()), dtype=float)
    if plants == 1:
        weights[HAND_OVER] *= 0.06  # it can still move the plant within a route

    balanced = bool(net.rules[0]["allowance"])
    nodes = (1 + len(net.availability) + 2 * (customers + plants) * periods) * balanced

    def integers(size: int) -> Table:
        return np.zeros(size, dtype=np.int64)

    return Work(
        run=table(tables.RUN, 1),
        operators=table(tables.OPERATOR, len(weights), weight=weights / weights.sum(), base=weights),
        journal=table(tables.CHANGE, 1000 + 300 * periods),
        touched=integers(plants),
        flags=table(tables.PLANT_FLAGS, plants, stale=1),
        outlook=table(tables.OUTLOOK, plants, periods),
        slots=integers(periods),
        route_stamps=integers(customers + 1),
        relieved=np.zeros((periods, customers + 1), dtype=np.int64),
        customer_stamps=integers(customers),
        removed=integers(customers),
        keys=np.zeros(customers),
        dues=np.zeros(customers),
        held=np.zeros(customers),
        spans=table(tables.SPAN, customers),
        regrets=np.zeros(customers),
        sequence=integers(2 * customers + plants),
        candidates=integers(customers + 1),
        anchors=integers(customers + 1),
        places=table(tables.PLACE, periods * (customers + plants)),
        steps=table(tables.STEP, periods),
        options=table(tables.OPTION, periods, tables.MAX_OPTIONS + 1),
        labels=table(tables.LABEL, (periods + 2) * (tables.MAX_FRONT + 1)),
        amounts=np.zeros(periods + 4),
        nodes=table(tables.NODE, nodes),
        arcs=table(tables.ARC, 3 * nodes),
        route_nodes=np.zeros((periods, (customers + 1) * balanced), dtype=np.int64),
        targets=integers(customers),
    )
