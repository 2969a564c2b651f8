"""One short search of the periods ahead. Unlike `solve`, it hands back its last plan if none is valid."""

import math
from collections.abc import Callable

import numpy as np

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy

Pause = Callable[[], object]
"""Called often. It may sleep, or raise to end the work."""

_HOT, _WARM, _COLD = 0.8, 0.3, 0.02
"""Temperatures, as multiples of what a visit costs."""
_SLICE = 1_000


class Search:
    def __init__(
        self, network: Instance, policy: Policy, seed: list[int], start: Plan | None, pause: Pause
    ) -> None:
        from mdirp.solving.search.engine import Engine  # It loads Numba.

        self._engine = Engine.of(network).under(policy)
        self._pause = pause
        seeds = np.random.SeedSequence(seed).spawn(2)
        self._chain = self._engine.chain(seeds[0])
        self._chain.construct()
        self._visit_cost, self._heat = self._chain.visit_cost(), _HOT
        if start:
            prices, self._chain = self._chain.found().prices, self._engine.chain(seeds[1])
            self._chain.begin(self._engine.encode(start), prices)
            self._heat = _WARM

    @property
    def valid(self) -> bool:
        return math.isfinite(self._chain.best_cost)

    @property
    def cost(self) -> float:
        """It is infinite while no plan is valid."""
        return self._chain.best_cost

    @property
    def plan(self) -> Plan:
        return self._engine.decode(self._chain.found().solution)

    def anneal(self, iterations: int) -> None:
        self._chain.heat(self._heat * self._visit_cost, (_COLD / self._heat) ** (1 / iterations))
        for done in range(0, iterations, _SLICE):
            self._pause()
            self._chain.advance(min(_SLICE, iterations - done))
