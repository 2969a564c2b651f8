"""Which sets of optional plants are worth a search. A rough estimate proposes them, and the search judges."""

import math

import numpy as np

from mdirp.solving.search.encoding import Encoding
from mdirp.solving.search.kernels.solution import BARRED, FREE, SUNK
from mdirp.solving.search.machinery.memory import Array

_CANDIDATES = 4
"""How many changes the estimate weighs for each one that is searched."""
_MOST_STEPS = 400


class Siting:
    """A set of plants is a mask. A plant that is not optional is in every set."""

    def __init__(self, encoding: Encoding) -> None:
        net, types, customers = encoding.arrays, encoding.types, encoding.customers
        self._optional, self._need = net.optional, customers["need"]
        self._room = (~encoding.plant_closed).sum(axis=1) * np.minimum(net.max_throughput, self._need.sum())
        self._opening = encoding.plants["running"] + net.plants.holding_cost * net.plants.floor.sum(axis=1)
        per_distance = types["per_distance"] + types["per_hour"] * types["pace"] * (
            not encoding.instance.duration_matrix
        )
        # A customer pays for its share of the full loads that travel from its plant.
        haul = encoding.round_trips * (per_distance / types["capacity"]).min()
        fetching = encoding.fetching_costs * customers["ratio"][:, None]
        self._serving = np.where(encoding.served_by, (haul + fetching) * self._need[:, None], np.inf)
        self._nearness = np.where(encoding.served_by, encoding.round_trips, np.inf)
        self._apart = encoding.roads.distance[len(customers) :, len(customers) :]

    def statuses(self, plants: Array) -> Array:
        """Return how a chain that is to search this set sees each plant."""
        return np.where(self._optional, np.where(plants, SUNK, BARRED), FREE)

    def open_in(self, calls: Array) -> Array:
        """Return the set of plants that a solution has open."""
        plants = ~self._optional
        plants[calls["plant"]] = True
        return plants

    def closer_to(self, plant: int, plants: Array) -> Array:
        """Return the customers whose nearest plant in the set is this one."""
        return np.flatnonzero(np.where(plants, self._nearness, np.inf).argmin(axis=1) == plant)

    def _estimate(self, plants: Array, haul: float) -> float:
        wanting = self._need > 0
        if self._room[plants].sum() < self._need.sum() * (1 - 1e-9) or not plants.any():
            return math.inf if wanting.any() else 0.0
        serving = self._serving[wanting][:, plants]
        cheapest, ranks = serving.min(axis=1), serving.argmin(axis=1)
        if not np.isfinite(cheapest).all():
            return math.inf
        # What a plant has no throughput for comes from farther away.
        excess = np.maximum(
            0, np.bincount(ranks, self._need[wanting], plants.sum()) - self._room[plants]
        ).sum()
        return float(
            self._opening[plants].sum() + haul * cheapest.sum() * (1 + excess / max(self._need.sum(), 1e-9))
        )

    def _changed(self, plants: Array, rng: np.random.Generator) -> Array:
        """Return the set with one plant closed, one opened, or one swapped for another, mostly a near one."""
        opened, closed = np.flatnonzero(plants & self._optional), np.flatnonzero(~plants)
        changed, draw = plants.copy(), rng.random()
        if not len(closed) or (len(opened) and draw < 0.2):
            changed[rng.choice(opened)] = False
        elif not len(opened) or draw < 0.35:
            changed[rng.choice(closed)] = True
        else:
            old = rng.choice(opened)
            new = closed[np.argmin(self._apart[old, closed] * rng.random(len(closed)))]
            changed[old], changed[new] = False, True
            if draw > 0.9:
                return self._changed(changed, rng)
        return changed

    def neighbour(self, plants: Array, rng: np.random.Generator) -> Array:
        """Return a promising change to the set."""
        haul = rng.uniform(1, 2)
        changes = [self._changed(plants, rng) for _ in range(_CANDIDATES)]
        return min(changes, key=lambda change: self._estimate(change, haul))

    def guess(self, rng: np.random.Generator, noise: float) -> Array:
        """Return a set that no small change improves, by an estimate that is off by up to this share."""
        plants, haul = np.ones(len(self._optional), dtype=bool), 1.5 * (1 + noise) ** rng.uniform(-4, 4)
        errors = self._opening * rng.uniform(-noise, noise, len(plants))
        best = self._estimate(plants, haul) + errors.sum()
        for _ in range(min(_MOST_STEPS, 12 * self._optional.sum())):
            change = self._changed(plants, rng)
            if (cost := self._estimate(change, haul) + errors[change].sum()) < best:
                plants, best = change, cost
        return plants
