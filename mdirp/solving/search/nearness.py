"""Who is near whom: the orders in which the search keeps and tries its sites."""

import numpy as np

from mdirp.model.geometry import Floats, Geometry
from mdirp.solving.search.machinery.memory import Array

_NEIGHBOURS = 50


def by_area(geometry: Geometry, customers: Array) -> Array:
    """The customers with near ones together: halve them between two far apart, and so on."""
    if len(customers) <= 8:
        return customers

    def away_from(customer: int) -> Floats:
        return np.minimum(geometry.between(customer, customers), 1e300)

    from_one = away_from(customers[np.argmax(away_from(customers[0]))])
    lean = from_one - away_from(customers[np.argmax(from_one)])
    halves = np.array_split(customers[np.argsort(lean, kind="stable")], 2)
    return np.concatenate([by_area(geometry, half) for half in halves])


def ranked(costs: Floats) -> Array:
    return np.ascontiguousarray(np.argsort(costs, axis=1, kind="stable"), dtype=np.int64)


def neighbours(distance: Floats, distance_to: Floats, customers: int) -> Array:
    """[customer, rank]: the nearest customers, itself first."""
    nearest = np.empty((customers, min(customers, _NEIGHBOURS)), dtype=np.int64)
    for customer in range(customers):
        apart = distance[customer, :customers] + distance_to[customer, :customers]
        apart[customer] = -1
        close = np.flatnonzero(apart <= np.partition(apart, nearest.shape[1] - 1)[nearest.shape[1] - 1])
        nearest[customer] = close[np.argsort(apart[close], kind="stable")][: nearest.shape[1]]
    return nearest
