"""What any plan must do, worked out with NumPy alone: bounds for the models and for explanations."""

import numpy as np
from numpy.typing import NDArray

from mdirp.model.arrays import Arrays
from mdirp.model.checker import TOLERANCE
from mdirp.model.geometry import Floats

Pairs = NDArray[np.bool_]
"""[plant, customer]: who may serve whom."""
_MOST_PATH_STEPS = 5e7


def cumulative_need(net: Arrays, filled: bool = False) -> Floats:
    """[customer, period]: the least that must have been delivered by the end of the period.

    If visits leave tanks `filled`, the total is set by the period of the last one, so it rises in steps.
    """
    tanks, used = net.customers, np.cumsum(net.demand, axis=1)
    need: Floats = np.maximum.accumulate(np.maximum(used + tanks.floor - tanks.initial[:, None], 0), axis=1)
    if filled:
        totals = used - net.demand + (tanks.capacity - tanks.initial)[:, None]
        nearly = need - TOLERANCE * (net.periods + 2)
        steps = np.array([row.searchsorted(least) for row, least in zip(totals, nearly, strict=True)])
        stepped = np.take_along_axis(totals, np.minimum(steps, net.periods - 1), axis=1)
        need = np.where(nearly > 0, np.maximum.accumulate(np.maximum(need, stepped), axis=1), need)
    return need


def direct_trips(net: Arrays) -> Floats:
    """[plant, customer]: the length of a route with that one stop."""
    plants, customers = net.plant_nodes[:, None], np.arange(len(net.demand))[None, :]
    return net.geometry.between(plants, customers) + net.geometry.between(customers, plants)


def shortest_trips(net: Arrays, kind: str) -> Floats:
    """[plant, customer]: no route from the plant through the customer is shorter than this.

    In a matrix, or with rounded distances, going by way of other customers can beat going straight.
    """
    if kind in ("euclidean", "great_circle"):
        return direct_trips(net)
    out, back = shortest_legs(net)
    return out + back


def shortest_legs(net: Arrays) -> tuple[Floats, Floats]:
    """[plant, customer]: lower bounds on the way out to the customer, and on the way back."""
    plants, customers = net.plant_nodes[:, None], np.arange(len(net.demand))[None, :]
    between = net.geometry.between
    return (
        _by_way_of_customers(net, between(plants, customers), outward=True),
        _by_way_of_customers(net, between(customers, plants), outward=False),
    )


def _by_way_of_customers(net: Arrays, direct: Floats, outward: bool) -> Floats:
    """Dijkstra's method for all plants at once. On a large network they count as one, which is quicker."""
    customers = np.arange(direct.shape[1])[None, :]
    pooled = direct.size * customers.size > _MOST_PATH_STEPS
    best = direct.min(axis=0, keepdims=True) if pooled else direct.copy()
    rows, settled = np.arange(len(best)), np.zeros(best.shape, dtype=bool)
    for _ in range(customers.size):
        nearest = np.where(settled, np.inf, best).argmin(axis=1)
        settled[rows, nearest] = True
        ends = (nearest[:, None], customers) if outward else (customers, nearest[:, None])
        np.minimum(best, best[rows, nearest][:, None] + net.geometry.between(*ends), out=best)
    return np.broadcast_to(best, direct.shape)
