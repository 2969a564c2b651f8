"""What the search asks of an engine: a network in its own tables, and chains that anneal on them."""

from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from mdirp.model.plan import Plan
from mdirp.model.policy import Policy


@dataclass(frozen=True)
class Round:
    """Some chains annealing side by side, each from one of the best solutions so far."""

    phase: str
    chains: int
    share: float
    """Of the whole budget."""
    hot: float
    cold: float
    """Temperatures, as multiples of what a visit costs on average."""
    breeds: bool = False
    """Whether the chains are brief children of the solutions so far, `chains` of them at a time."""


@dataclass(frozen=True)
class Found:
    """What a chain leaves behind: its best valid solution, or else its last."""

    solution: Any
    prices: tuple[float, ...]
    rank: tuple[bool, float]
    """Lower is better: valid solutions come first."""
    outline: bytes
    """The same for solutions that differ only in their details."""


class Chain(Protocol):
    """One run of annealing. Chains share nothing that changes, so threads can advance them."""

    best: Any

    @property
    def best_cost(self) -> float: ...
    @property
    def current_cost(self) -> float: ...
    def weights(self) -> dict[str, float]: ...
    def construct(self) -> None: ...
    def begin(self, solution: Any, prices: tuple[float, ...]) -> None: ...
    def mend(self) -> None: ...
    def visit_cost(self) -> float: ...
    def heat(self, temperature: float, cooling: float) -> None: ...
    def advance(self, iterations: int) -> None: ...
    def found(self) -> Found: ...


class Engine(Protocol):
    """One network, under one policy pair."""

    def under(self, policy: Policy) -> "Engine": ...
    def chain(self, seed: np.random.SeedSequence) -> Chain: ...
    def encode(self, plan: Plan) -> Any: ...
    def decode(self, solution: Any) -> Plan: ...


@runtime_checkable
class Breeder(Protocol):
    """An engine that can also cross solutions. The search does without this where an engine lacks it."""

    @property
    def breeds(self) -> bool:
        """Whether crossing suits the network."""

    def child(self, one: Found, other: Found | None, seed: np.random.SeedSequence) -> Chain:
        """A chain that has begun from `one` with a part of `other`, or is to rework a part of `one`."""

    def traits(self, solution: Any) -> NDArray[np.integer]:
        """A vector. Two solutions are as far apart as the number of places in which theirs differ."""
