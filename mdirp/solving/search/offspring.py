"""Children: short searches from a crossing of two solutions, or from a change to one."""

from collections import deque

import numpy as np

from mdirp.solving.search.chain import Chain, Found
from mdirp.solving.search.engine import Engine
from mdirp.solving.search.kernels.solution import DROPPED
from mdirp.solving.search.machinery.memory import Array
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.plans import Solution

_STRICTNESS = 4
"""A child's penalties begin this many times their usual size, or at its parent's if those are higher."""
_AREA = 15
"""The customers that a child of one parent works on."""
_NEW_PLANTS = 0.4
"""The share of children that open, close or swap an optional plant."""
_SETTLING = 4
"""Such a child is searched so many times longer than another before it is judged."""


class Breeder:
    def __init__(self, engine: Engine) -> None:
        self._engine, self._encoding, self._spare = engine, engine.encoding, deque[Chain]()
        self.weights: dict[str, float] = {}
        """The operators' weights in the latest child."""

    def traits(self, solution: Solution) -> Array:
        """Return the [period, customer] plant that calls, or NONE."""
        stops = solution.calls[solution.calls["customer"] != NONE]
        plants = np.full((self._encoding.arrays.periods, len(self._encoding.order)), NONE)
        plants[stops["period"], stops["customer"]] = stops["plant"]
        return plants

    def child(
        self,
        one: Found,
        other: Found | None,
        seed: np.random.SeedSequence,
        hot: float,
        cold: float,
        length: int,
    ) -> tuple[Found, int]:
        """Anneal a child between two temperatures. Return it, and the iterations that it took."""
        try:
            chain = self._spare.pop()
            chain.reset(seed)
        except IndexError:
            chain = self._engine.chain(seed)
        rng, siting = np.random.default_rng(seed), self._engine.siting
        prices = one.prices.with_strictness(_STRICTNESS, or_higher=True)
        if siting and rng.random() < _NEW_PLANTS:
            solution, length = self._resited(chain, one.solution, rng), _SETTLING * length
        else:
            solution = self._crossed(one.solution, other.solution, rng) if other else one.solution
        chain.begin(solution, prices)
        if solution is one.solution:
            customers = len(self._encoding.order)
            chain.aim_at(self._encoding.neighbours[rng.integers(customers), : min(_AREA, customers // 2)])
        else:
            chain.aim_at(self._rerouted(one.solution, chain.current))
        chain.heat(hot, (cold / hot) ** (1 / length))
        chain.advance(length)
        found, self.weights = chain.found(), chain.weights()
        self._spare.append(chain)
        return found, length

    def _rerouted(self, one: Solution, other: Solution) -> Array:
        """Return the customers who are visited in other periods, from other plants or after other stops."""
        marks = np.zeros((2, self._encoding.arrays.periods, len(self._encoding.order) + 1), dtype=np.int64)
        for mark, (calls, _) in zip(marks, (one, other), strict=True):
            before = np.where(calls["begins"], -1 - calls["plant"], 1 + np.roll(calls["customer"], 1))
            mark[calls["period"], calls["customer"]] = before * 1_000_003 + calls["plant"]
        return np.flatnonzero((marks[0] != marks[1]).any(axis=0)[:-1])

    def _crossed(self, one: Solution, other: Solution, rng: np.random.Generator) -> Solution:
        """Return `one`, with the other's shifts at a few plants near a customer whom they serve unalike."""
        encoding, customers = self._encoding, len(self._encoding.order)
        unalike = np.flatnonzero((self.traits(one) != self.traits(other)).any(axis=0))
        customer = rng.choice(unalike) if unalike.size else rng.integers(customers)
        working = np.union1d(one.calls["plant"], other.calls["plant"])
        nearness = encoding.round_trips[customer, working] * rng.uniform(0.7, 1.4, len(working))
        taken = np.zeros(len(encoding.plants), dtype=bool)
        taken[working[np.argsort(nearness)[: rng.integers(1, min(4, max(1, len(working) // 2)) + 1)]]] = True
        given, kept = other.only(taken[other.calls["plant"]]), one.only(~taken[one.calls["plant"]])
        return Solution(*map(np.concatenate, zip(given, kept, strict=True)))

    def _resited(self, chain: Chain, parent: Solution, rng: np.random.Generator) -> Solution:
        """Let the chain search another set of plants. The customers near a new plant are planned anew."""
        siting, calls = self._engine.siting, parent.calls
        assert siting
        before = siting.open_in(calls)
        plants, calls = siting.neighbour(before, rng), calls.copy()
        chain.see_plants(siting.statuses(plants))
        for plant in np.flatnonzero(plants & ~before).tolist():
            calls["customer"][np.isin(calls["customer"], siting.closer_to(plant, plants))] = DROPPED
        return Solution(calls, parent.quantities)
