"""One annealing chain: its solutions, its scratch space and its random numbers."""

import math

import numpy as np

from mdirp.solving.search.engine import Found
from mdirp.solving.search.general.kernels import moves, tables
from mdirp.solving.search.general.kernels.annealing import advance
from mdirp.solving.search.general.kernels.tables import Network, Solution, Work
from mdirp.solving.search.general.plans import empty_solution
from mdirp.solving.search.machinery.records import NONE, Table, table

OPERATORS = {
    "Reroute a period": 15,
    "Strings of stops": 25,
    "Nearest customers": 15,
    "Scattered customers": 6,
    "Empty a route": 8,
    "Start a shift": 5,
    "Hand a route over": 12,
    "Change a route's period": 6,
    "Reconnect routes": 6,
    "Reload a route": 2,
    "Change a vehicle's type": 3,
    "Move pickups": 10,
    "Retire a vehicle": 1,
}
"""Names and first weights, in the order of `kernels.moves`."""
_STRICTNESS = 20
"""Penalties begin this many times their usual size, so that the first solutions are valid ones."""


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
        weights = zip(OPERATORS, self._work.operators["weight"].tolist(), strict=True)
        return {name: weight for name, weight in weights if weight}

    def construct(self) -> None:
        """Build a solution from nothing, one customer after another."""
        usual = _usual_prices(self.net)
        self.begin(self.now, (*(price * _STRICTNESS for price in usual), *usual))

    def begin(self, solution: Solution, prices: tuple[float, ...]) -> None:
        """Go on from `solution`. Customers whose tanks it does not keep within the rules are planned anew."""
        for mine, given in zip(self.now, solution, strict=True):
            mine[...] = given
        self._work.penalties["price"], self._work.penalties["usual"] = np.reshape(prices, (2, -1))
        unfit = self._rng.permutation(self._unfit_customers())
        self._work.removed[: len(unfit)] = unfit
        self._run["fresh"], self._run["removed"] = 1, len(unfit)
        self.advance(0)

    def _unfit_customers(self) -> Table:
        net, quantities = self.net, self.now.quantities.T
        received, bounds, first = np.cumsum(quantities, axis=1), net.bounds, net.customers["first_tank"]
        wrong = (received < bounds["need"] - 1e-5) | (received > bounds["top"] + 1e-5) | (quantities < 0)
        if net.rules[0]["fills_customers"]:
            full = received >= bounds["top"] - 1e-5
            idle = (self.now.visits["shift"].T != NONE) & ~np.logical_or.reduceat(full, first)
            wrong |= (quantities > 0) & ~full
            wrong[first] |= idle
        return np.flatnonzero(np.logical_or.reduceat(wrong.any(axis=1), first))

    def mend(self) -> None:
        """Descend briefly, so that a solution which is nearly valid is not ranked as a hopeless one."""
        if self.best_cost == math.inf:
            self.heat(0.0, 1.0)
            self.advance(500)

    def visit_cost(self) -> float:
        """What a visit costs in travel, hours and vehicles: the scale on which solutions differ."""
        shifts = self.now.shifts[(self.now.shifts["booked"] != NONE) & (self.now.shifts["stops"] > 0)]
        if not len(shifts):
            return _usual_prices(self.net)[tables.BREACH] / 10
        kinds = self.net.types[shifts["type"]]
        costs = (
            shifts["length"] * kinds["per_distance"] + shifts["hours"] * kinds["per_hour"] + kinds["fixed"]
        )
        # One leg that stands for "no road" must not set the scale.
        travel = np.minimum(costs, 5 * np.median(costs)).sum()
        held = float(self.now.quantities.sum(axis=0) @ self.net.tanks["holding"])
        return float(max(travel, 0.1 * held, 1e-9) / shifts["stops"].sum())

    def heat(self, temperature: float, cooling: float) -> None:
        self._run["temperature"], self._run["cooling"] = temperature, cooling

    def advance(self, iterations: int) -> None:
        advance(self.net, (self.now, self._kept, self.best), self._work, iterations)

    def found(self) -> Found:
        penalties = self._work.penalties
        prices = (*penalties["price"].tolist(), *penalties["usual"].tolist())
        if self.best_cost < math.inf:
            return Found(self.best, prices, (False, self.best_cost), _outline(self.best))
        broken = _STRICTNESS * float(self.now.broken @ penalties["usual"])
        return Found(self.now, prices, (True, self.current_cost + broken), _outline(self.now))


def _outline(solution: Solution) -> bytes:
    """How many shifts each plant works in each period, and how many pickups it makes."""
    return bytes(solution.counts.tobytes() + solution.depots["pickups"].sum(axis=1).tobytes())


def _usual_prices(net: Network) -> tuple[float, ...]:
    """About what it costs to mend each rule by a unit, in the order of the penalties."""
    kinds, periods = net.types, net.bounds.shape[1]
    trip = float(np.median(net.customers["remoteness"]))
    hours = float(
        np.median(net.hours[len(net.customers) :, : len(net.customers)].min(axis=0)) * kinds["pace"].mean()
    )
    delivery = min(float(kinds["capacity"].mean()), float(net.customers["need"].mean()) / max(1, periods / 3))
    shift = float(np.mean(trip * kinds["per_distance"] + 2 * hours * kinds["per_hour"] + kinds["fixed"]))
    visit = shift / 3 + delivery * float(net.tanks["holding"].mean()) or 1.0
    per_unit = visit / (delivery or 1.0)
    per_input = per_unit / (float(net.tanks["ratio"].mean()) or 1.0) + float(net.plants["price"].mean()) / 4
    breach = 3 * visit + float(kinds["standing"].mean()) / periods
    return per_unit, 2 * visit / (hours or 1.0), 3 * visit / (trip or 1.0), per_input, breach


def _operators(net: Network) -> Table:
    rules, weights = net.rules[0], np.array(list(OPERATORS.values()), dtype=float)
    needless = {
        moves.RETYPE: len(net.types) == 1,
        moves.PICKUPS: len(net.availability) == 0,
        moves.RETIME: rules["periods"] == 1,
        moves.RELOAD: rules["rigid"],
        moves.RETIRE: rules["standing"] == 0 or rules["periods"] == 1,
    }
    weights[[operator for operator, useless in needless.items() if useless]] = 0
    if rules["plants"] == 1 and len(net.types) == 1 and net.types["max_routes"].max() == 1:
        weights[moves.HAND_OVER] *= 0.1  # it can still move the plant within a route
    return table(tables.OPERATOR, len(weights), weight=weights / weights.sum(), base=weights)


def _workspace(net: Network) -> Work:
    (tanks, periods), customers, plants = net.bounds.shape, len(net.customers), len(net.plants)
    slots, widest = int(net.plants["slots"].sum()), int(net.customers["tanks"].max())
    amounts = tanks + int(net.tanks["product"].max()) + 2

    def integers(*shape: int) -> Table:
        return np.zeros(shape, dtype=np.int64)

    return Work(
        run=table(tables.RUN, 1),
        penalties=table(tables.PENALTY, tables.PENALTIES),
        operators=_operators(net),
        usage=np.zeros(periods + 1),
        noted_visits=table(tables.PLACE, periods * customers),
        noted_shifts=table(tables.PLACE, periods * slots),
        touched=integers(plants),
        dirty=table(tables.PLACE, periods * slots),
        visit_flags=integers(periods, customers),
        shift_flags=table(tables.SHIFT_FLAGS, periods, slots),
        plant_flags=table(tables.PLANT_FLAGS, plants, stale=1),
        outlook=table(tables.OUTLOOK, plants, periods),
        customer_stamps=integers(customers),
        removed=integers(customers),
        keys=np.zeros(customers),
        dues=np.zeros(customers),
        sequence=integers(2 * customers),
        candidates=integers(slots),
        steps=table(tables.STEP, periods),
        options=table(tables.OPTION, periods, tables.MAX_OPTIONS + 1),
        labels=table(tables.LABEL, periods + 1, tables.MAX_FRONT + 1),
        received=np.zeros((periods + 1, tables.MAX_FRONT + 1, widest)),
        discounts=np.zeros((periods, widest)),
        lots=np.zeros((periods, widest)),
        leads=integers(widest),
        trials=np.zeros((4, widest)),
        amounts=np.zeros(amounts),
        holds=np.zeros(amounts),
        frames=table(tables.FRAME, amounts),
    )
