"""The optional plants that the rule of thumb keeps open, by the drop heuristic of facility location."""

import numpy as np

from mdirp.model.arrays import Arrays
from mdirp.solving.needs import cumulative_need
from mdirp.solving.reach import Mask, direct_trips, vehicles_at

USUAL_LOAD = 0.6
"""The share of a vehicle's capacity that a route is expected to fill."""
_SPARE_THROUGHPUT = 1.2


def plants_to_open(net: Arrays) -> Mask:
    """Start with every plant, and close the one that saves most for as long as one saves anything.

    A customer is estimated to cost its share of round trips from the nearest open plant.
    """
    need = np.bincount(net.tank_customer, cumulative_need(net)[:, -1])
    per_unit = min(kind.cost_per_distance / (USUAL_LOAD * kind.capacity) for kind in net.types)
    trips = direct_trips(net)
    able = net.serves & ((vehicles_at(net) > 0) @ net.admits[: len(need)].T) & np.isfinite(trips)
    hauling = np.where(able, np.nan_to_num(trips, posinf=0) * need * per_unit, np.inf)
    hauling = hauling[:, (need > 0) & able.any(axis=0)]

    def cost(is_open: Mask) -> float:
        if (
            not is_open.any()
            or net.max_throughput[is_open].sum() * net.periods < _SPARE_THROUGHPUT * need.sum()
        ):
            return np.inf
        return float(hauling[is_open].min(axis=0).sum() + net.running_cost[is_open].sum() * net.periods)

    plants = np.arange(len(net.optional))
    is_open = np.ones(len(plants), dtype=bool)
    while closures := [is_open & (plants != plant) for plant in plants[is_open & net.optional]]:
        if cost(best := min(closures, key=cost)) >= cost(is_open):
            break
        is_open = best
    return is_open
