"""Where a new plant would save the most driving."""

import numpy as np

from mdirp.model.arrays import Arrays

_MOST_CANDIDATES = 200
_WORTH_TRYING = 0.25
"""Of what the best site saves."""


def best_sites(net: Arrays, most: int) -> list[int]:
    """Return the customers at whose places to try a plant, best first.

    They are the greedy answer to the p-median problem with today's plants fixed. A customer weighs as much
    as its demand, and a plant's distance includes the haul of its input from the nearest supplier.
    """
    weights = np.bincount(net.tank_customer, net.demand.sum(axis=1))
    blend = float(net.tank_ratio @ net.demand.sum(axis=1)) / (weights.sum() or 1)
    places = np.argsort(-weights, kind="stable")[:_MOST_CANDIDATES]
    origins = np.concatenate([places, net.plant_nodes[net.max_vehicles > 0]])
    hauls = net.geometry.between(origins[:, None], np.arange(len(weights)))
    if blend and len(net.supplier_nodes):
        inbound = net.geometry.between(origins[:, None], net.supplier_nodes).min(axis=1)
        hauls = hauls + blend * np.where(np.isfinite(inbound), inbound, 0)[:, None]
    hauls = np.minimum(hauls, 2 * hauls[np.isfinite(hauls)].max(initial=0))
    from_new, today = hauls[: len(places)], hauls[len(places) :].min(axis=0, initial=hauls.max())
    chosen, least = list[int](), 0.0
    while len(chosen) < most:
        gains = np.maximum(0, today - from_new) @ weights
        if gains[best := int(gains.argmax())] <= least:
            break
        chosen.append(int(places[best]))
        today, least = np.minimum(today, from_new[best]), least or _WORTH_TRYING * gains[best]
    return chosen
