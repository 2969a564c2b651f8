"""Which solutions become parents, and which live on."""

from collections.abc import Iterable
from itertools import combinations
from statistics import fmean

import numpy as np

from mdirp.solving.search.chain import Found
from mdirp.solving.search.offspring import Breeder

_APART = 0.5
"""How unlike survivors must be at first, as a share of how unlike the founders are."""
_APART_UNTIL = 0.85
"""The share of the breeding after which any difference is enough."""
_LAST_SIZE = 0.5
"""As a share of the founders."""
_ONE_PARENT = 0.25
"""The share of children that have no other."""


class GenePool:
    """The best solutions that differ enough from each other. How much is enough falls to nothing.

    A good outline often looks poor until its details are worked out, and this keeps it alive meanwhile.
    """

    def __init__(self, breeder: Breeder, founders: list[Found], seed: np.random.SeedSequence) -> None:
        self._breeder, self._rng = breeder, np.random.default_rng(seed)
        self.members, self._size = founders, len(founders)
        traits = [breeder.traits(found.solution).ravel() for found in founders]
        self._variety = fmean([np.count_nonzero(a != b) for a, b in combinations(traits, 2)] or [0])

    def parents(self) -> tuple[Found, Found | None]:
        """The better of two at random, and mostly another to take a part from."""
        one = int(self._rng.integers(len(self.members), size=2).min())
        others = self.members[:one] + self.members[one + 1 :]
        if not others or self._rng.random() < _ONE_PARENT:
            return self.members[one], None
        return self.members[one], others[self._rng.integers(len(others))]

    def admit(self, newcomers: Iterable[Found], progress: float) -> None:
        """`progress` is the share of the breeding that is done."""
        ranked = sorted([*self.members, *newcomers], key=lambda found: found.rank)
        traits = np.array([self._breeder.traits(found.solution).ravel() for found in ranked])
        enough = max(1.0, _APART * self._variety * (1 - progress / _APART_UNTIL))
        size = round(self._size * (1 - (1 - _LAST_SIZE) * progress))
        nearest, chosen = np.full(len(ranked), np.inf), list[int]()
        while len(chosen) < size and nearest.any():
            chosen.append(int(np.minimum(nearest, enough).argmax()))
            nearest = np.minimum(nearest, np.count_nonzero(traits != traits[chosen[-1]], axis=1))
        self.members = [ranked[index] for index in sorted(chosen)]
