"""One run of annealing. Chains share nothing that changes their results, so threads can advance them."""

import math
from dataclasses import dataclass

import numpy as np

from mdirp.model.policy import Policy
from mdirp.solving.search.allocation import PENALTIES, Allocation
from mdirp.solving.search.encoding import Encoding
from mdirp.solving.search.kernels import moves
from mdirp.solving.search.kernels.annealing import ADVANCE, READ, WRITE, perform
from mdirp.solving.search.kernels.solution import FREE, NEW_SHIFT, SAME_ROUTE
from mdirp.solving.search.machinery.memory import Array
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.plans import Solution, empty_solution
from mdirp.solving.search.siting import Siting

OPERATORS = {
    "Reroute a period": 10,
    "Strings of stops": 25,
    "Nearest customers": 15,
    "Scattered customers": 9,
    "Empty a route": 8,
    "Start a shift": 6,
    "Hand a route over": 18,
    "Change a route's period": 8,
    "Reconnect routes": 6,
    "Reload a route": 2,
    "Change a vehicle's type": 3,
    "Move pickups": 8,
    "Retire a vehicle": 4,
    "Close a plant": 0.1,
}
"""Names and first weights, in the order of `kernels.moves`."""
_STRICTNESS = 20
"""Penalties begin this many times their usual size, so that the first solutions are valid ones."""
_STRICTNESS_IF_LARGE = 5
"""A large network has little time to get rid of the vehicles that a strict start adds."""
_MENDING = 1_000
"""Iterations."""


@dataclass(frozen=True)
class Prices:
    """What a chain has learnt about the network's scales, for the next one to begin with."""

    penalties: tuple[float, ...]
    usual: tuple[float, ...]
    """About what it costs to mend each rule by a unit."""
    visit: float
    """What a visit costs."""

    def with_strictness(self, strictness: float, or_higher: bool = False) -> "Prices":
        prices = np.maximum(strictness * np.array(self.usual), np.array(self.penalties) * or_higher)
        return Prices(tuple(prices.tolist()), self.usual, self.visit)


@dataclass(frozen=True)
class Found:
    """What a chain leaves behind: its best valid solution, or else its last."""

    solution: Solution
    prices: Prices
    rank: tuple[bool, float]
    """Lower is better. Valid solutions come first."""

    @property
    def cost(self) -> float:
        """Infinite unless the solution is valid."""
        return math.inf if self.rank[0] else self.rank[1]

    @property
    def outline(self) -> bytes:
        """How many routes each plant drives in each period, and how many shifts and pickups in all."""
        calls = self.solution.calls
        fetches = calls["customer"] == NONE
        trips = (calls["plant"] << 16 | np.where(fetches, -1, calls["period"]) + 1)[
            calls["begins"] != SAME_ROUTE
        ]
        return bytes(
            np.sort(trips).tobytes() + np.sort(calls["plant"][calls["begins"] == NEW_SHIFT]).tobytes()
        )


class Chain:
    def __init__(
        self, encoding: Encoding, siting: Siting | None, policy: Policy, seed: np.random.SeedSequence
    ) -> None:
        self._encoding, self._siting, self._first_weights = encoding, siting, _first_weights(encoding)
        self.memory = Allocation(encoding, policy, len(OPERATORS))
        self._work, self._address = self.memory.work, self.memory.work.ctypes.data
        self.reset(seed)

    def reset(self, seed: np.random.SeedSequence) -> None:
        """Forget all that could bear on a run, so that the chain's memory can be used for another."""
        work, operators, self._seed = self._work, self.memory.operators, seed
        work["random"], work["best_cost"] = int(seed.generate_state(1, np.uint64)[0] >> 1) | 1, math.inf
        work["iteration"] = work["temperature"] = work["target_count"] = work["focus"] = 0
        operators["base"] = self._first_weights
        operators["weight"] = self._first_weights / self._first_weights.sum()
        operators["gains"] = operators["effort"] = self.memory.penalties["kept"] = 0
        self.memory.accounts["status"] = FREE

    @property
    def best_cost(self) -> float:
        return float(self._work["best_cost"]) + self._encoding.base_cost

    @property
    def current_cost(self) -> float:
        return float(self.memory.totals["cost"]) + self._encoding.base_cost

    @property
    def best(self) -> Solution:
        return Solution(*self.memory.best.read())

    @property
    def current(self) -> Solution:
        perform(self._address, WRITE, 0)
        return Solution(*self.memory.current.read())

    def weights(self) -> dict[str, float]:
        weights = zip(OPERATORS, self.memory.operators["weight"].tolist(), strict=True)
        return {name: weight for name, weight in weights if weight}

    def construct(self, noise: float = 0.0) -> None:
        """Build a solution from nothing, one customer after another.

        The chain keeps to one set of the optional plants, guessed with this much noise.
        """
        if self._siting:
            self.see_plants(
                self._siting.statuses(self._siting.guess(np.random.default_rng(self._seed), noise))
            )
        large = len(self._encoding.order) > self.memory.parameters["large"]
        prices = _usual_prices(self._encoding).with_strictness(_STRICTNESS_IF_LARGE if large else _STRICTNESS)
        self.begin(empty_solution(self._encoding), prices)
        self._work["visit_cost"] = self._measured_visit_cost() or self.visit_cost()

    def see_plants(self, statuses: Array) -> None:
        """Set each plant to FREE, BARRED or SUNK, before the chain begins."""
        self.memory.accounts["status"] = statuses

    def begin(self, solution: Solution, prices: Prices) -> None:
        """Go on from `solution`. Customers whose tanks it does not keep within the rules are planned anew."""
        self.memory.penalties["price"], self.memory.penalties["usual"] = prices.penalties, prices.usual
        self._work["visit_cost"] = prices.visit
        self.memory.current.write(*solution)
        perform(self._address, READ, 0)

    def aim_at(self, customers: Array) -> None:
        """Start every move at one of these customers."""
        self.memory.targets[: len(customers)], self._work["target_count"] = customers, len(customers)

    def mend(self) -> None:
        """Descend briefly, so that a solution which is nearly valid is not ranked as a hopeless one."""
        if self.best_cost == math.inf:
            self.heat(0.0, 1.0)
            self.advance(_MENDING)

    def visit_cost(self) -> float:
        """Return what a visit costs in travel, hours and vehicles: the scale on which solutions differ."""
        return float(self._work["visit_cost"])

    def _measured_visit_cost(self) -> float:
        shifts, customers = self.memory.shifts[: self.memory.totals["shifts_made"]], self._encoding.customers
        shifts, types = shifts[(shifts["depot"] != 0) & (shifts["stops"] > 0)], self._encoding.types
        if not len(shifts):
            return 0.0
        costs = shifts["cost"] + types["fixed"][(shifts["type"] - types.ctypes.data) // types.itemsize]
        travel = np.minimum(costs, 5 * np.median(costs)).sum()  # One absurd leg must not set the scale.
        return float(max(travel, 0.1 * customers["need"] @ self._encoding.holding) / shifts["stops"].sum())

    def heat(self, temperature: float, cooling: float) -> None:
        self._work["temperature"], self._work["cooling"] = temperature, cooling

    def advance(self, iterations: int) -> None:
        perform(self._address, ADVANCE, iterations)

    def best_so_far(self) -> Found:
        """Unlike `found`, this leaves the chain as it is, so a watcher may ask at any time."""
        penalties, cost = self.memory.penalties, self.best_cost
        prices = Prices(
            tuple(penalties["price"].tolist()), tuple(penalties["usual"].tolist()), self.visit_cost()
        )
        return Found(self.best, prices, (cost == math.inf, cost))

    def found(self) -> Found:
        current, best = self.current, self.best_so_far()
        if best.cost < math.inf:
            return best
        broken = [self.memory.totals["breaches" if name == "breach" else name] for name in PENALTIES]
        penalty = _STRICTNESS * float(np.dot(broken, best.prices.usual))
        return Found(current, best.prices, (True, self.current_cost + penalty))


def _usual_prices(encoding: Encoding) -> Prices:
    kinds, customers, periods = encoding.types, encoding.customers, encoding.arrays.periods
    trip, count = float(np.median(customers["remoteness"])), len(customers)
    hours = float(np.median(encoding.roads.hours[count:, :count].min(axis=0)) * kinds["pace"].mean())
    delivery = min(float(kinds["capacity"].mean()), float(customers["need"].mean()) / max(1, periods / 3))
    shift = float(np.mean(trip * kinds["per_distance"] + 2 * hours * kinds["per_hour"] + kinds["fixed"]))
    visit = shift / 3 + delivery * float(customers["holding"].mean()) or 1.0
    per_unit = visit / (delivery or 1.0)
    usual = {
        "overload": per_unit,
        "late": 2 * visit / (hours or 1.0),
        "overlength": 3 * visit / (trip or 1.0),
        "missing": per_unit / (float(customers["ratio"].mean()) or 1.0)
        + float(encoding.plants["price"].mean()) / 4,
        "overflow": per_unit,
        "breach": 3 * visit + float(kinds["standing"].mean()) / periods,
    }
    prices = tuple(usual[name] for name in PENALTIES)
    return Prices(prices, prices, visit)


def _first_weights(encoding: Encoding) -> Array:
    net, types, weights = encoding.arrays, encoding.types, np.array(list(OPERATORS.values()), dtype=float)
    needless = {
        moves.RETYPE: len(types) == 1,
        moves.PICKUPS: not net.supplier_ids,
        moves.RETIME: net.periods == 1,
        moves.RELOAD: encoding.record["replanning"] == 0,
        moves.RETIRE: not types["standing"].any() or net.periods == 1,
        moves.CLOSE: not net.optional.any(),
    }
    weights[[operator for operator, useless in needless.items() if useless]] = 0
    if len(encoding.plants) == 1 and len(types) == 1 and types["max_routes"].max() == 1:
        weights[moves.HAND_OVER] *= 0.1  # It can still move the plant within a route.
    return weights
