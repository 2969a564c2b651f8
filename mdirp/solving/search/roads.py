"""Distances and driving times for the kernels. A missing road is a long leg that counts as a breach."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.solving.search.machinery.memory import Array

_CHASM = 200
"""A leg this many times the next shorter one stands for "no road", as 999999 does in many tables."""


@dataclass(frozen=True)
class Roads:
    distance: Floats
    """[from, to]: customers in the search's order, then plants."""
    distance_to: Floats
    """[to, from]"""
    hours: Floats
    """The durations, or else the distances again."""
    no_road: float
    """The length that missing roads were given, or infinity."""
    out: Floats
    """[plant, supplier]: the way there, in the unit of `hours`."""
    back: Floats
    """[plant, supplier]: the way home."""

    @classmethod
    def of(cls, instance: Instance, order: Array) -> Self:
        net, by_table = arrays_of(instance), instance.duration_matrix is not None
        nodes = np.concatenate([order, net.plant_nodes])
        distance = net.geometry.matrix(nodes)
        np.fill_diagonal(distance, 0)
        ends = net.plant_nodes[:, None], net.supplier_nodes[None, :]
        drive = partial(net.geometry.hours, speed=None) if by_table else net.geometry.between
        out, back = drive(*ends), drive(*ends[::-1])
        if instance.distance_matrix is None and not by_table:
            return cls(distance, distance, distance, math.inf, out, back)
        hours = drive(nodes[:, None], nodes[None, :]) if by_table else distance
        np.fill_diagonal(hours, 0)
        missing = _absurd(distance, len(order)) | _absurd(hours, len(order))
        for legs in (distance, hours) if by_table else (distance,):
            legs[missing] = 1.25 * legs[~missing].max() or 1.0
        no_road = float(distance.max()) if missing.any() else math.inf
        return cls(distance, np.ascontiguousarray(distance.T), hours, no_road, out, back)


def _absurd(legs: Floats, customers: int) -> Array:
    """Return the legs past the first chasm that every customer, and some plant, has a leg on this side of."""
    values = np.unique(legs[(legs > 0) & np.isfinite(legs)])
    apart = legs + np.diag(np.full(len(legs), np.inf))
    shortest = np.minimum(apart.min(axis=0), apart.min(axis=1))[:customers]
    needed = max(shortest[np.isfinite(shortest)].max(initial=0), apart[customers:, :customers].min())
    chasms = values[:-1][(values[1:] > _CHASM * values[:-1]) & (values[:-1] >= needed)]
    return np.asarray(np.isinf(legs) | (legs > chasms.min(initial=np.inf)))
