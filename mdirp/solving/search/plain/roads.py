"""Distances that stand for "no road", which must not set the search's scales or drown its sums."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.solving.search.machinery.records import Table

_GAP = 8
"""A distance this many times the next shorter one is not an ordinary road."""
_CHASM = 1_000


@dataclass(frozen=True)
class Roads:
    distance: Floats
    """[from, to]: customers in the search's order, then plants."""
    distance_to: Floats
    pickups: Floats
    """[plant, supplier]: the round trip."""
    max_length: float
    longest: float
    """The longest distance that is an ordinary road."""

    @classmethod
    def of(cls, instance: Instance, order: Table) -> Self:
        net = arrays_of(instance)
        distance = net.geometry.matrix(np.concatenate([order, net.plant_nodes]))
        if instance.distance != "matrix":
            return cls(distance, distance, net.pickup_distance, net.max_route_distance, math.inf)
        longest, limit = _longest_road(distance, len(order)), np.array([net.max_route_distance])
        plants, suppliers = net.plant_nodes[:, None], net.supplier_nodes[None, :]
        out, back = net.geometry.between(plants, suppliers), net.geometry.between(suppliers, plants)
        _shorten(net, [distance, out, back], limit)
        return cls(distance, np.ascontiguousarray(distance.T), out + back, float(limit[0]), longest)


def _gaps(distances: Floats, factor: float) -> list[tuple[float, float]]:
    values = np.unique(distances[distances > 0])
    return [(values[n], values[n + 1]) for n in np.flatnonzero(values[1:] > factor * values[:-1])]


def _longest_road(distance: Floats, customers: int) -> float:
    """The distance before the first gap that most customers can be reached without crossing."""
    gaps = _gaps(distance, _GAP)
    least = np.median(_bottlenecks(distance, customers)) if gaps else 0.0
    return next((float(short) for short, _ in gaps if short >= least), math.inf)


def _bottlenecks(distance: Floats, customers: int) -> list[float]:
    """The longest leg that cannot be avoided on the way from a plant to each customer, by Prim's method."""
    legs = np.minimum(distance, distance.T)[:, :customers]
    nearest, reached, worst = legs[customers:].min(axis=0), np.zeros(customers, dtype=bool), [0.0]
    for _ in range(customers):
        customer = np.where(reached, np.inf, nearest).argmin()
        reached[customer] = True
        worst.append(max(worst[-1], nearest[customer]))
        np.minimum(nearest, legs[customer], out=nearest)
    return worst[1:]


def _shorten(net: Arrays, legs: list[Floats], limit: Floats) -> None:
    """Bring absurd distances down in place, to where one still costs more than any plan that avoids them."""
    for short, absurd in _gaps(np.concatenate([each.ravel() for each in legs]), _CHASM):
        if (enough := 2 * _whole_plan(net, short)) < absurd:
            limit[limit < absurd] = min(limit[0], enough / 2)
            for each in legs:
                far = each >= absurd
                each[far] = np.minimum(each[far] / absurd, _CHASM) * enough
            limit[limit >= absurd] *= enough / absurd
            return


def _whole_plan(net: Arrays, leg: float) -> float:
    """More than a plan can save, as a distance, if none of its legs is longer than `leg`."""
    vehicle, trips = net.only_type, net.demand.size + net.inflow.size
    product = float(net.demand.sum() + net.tanks.floor.max(axis=1).sum())
    dearest = [
        float((tanks.holding_cost * net.periods + tanks.closing_value).max())
        for tanks in (net.tanks, net.plants)
    ]
    others = trips * vehicle.fixed_cost + 2 * product * (dearest[0] + net.only_ratio * dearest[1])
    return 2 * trips * leg + (others / vehicle.cost_per_distance if vehicle.cost_per_distance else 0.0)
