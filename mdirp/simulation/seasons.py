"""The stock that must be laid in for a season in which less can arrive than is used."""

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats
from mdirp.simulation.network_profile import NetworkProfile

_HELD_BACK = 0.25
"""The share of the spare capacity that is not counted on, since vehicles have other work too."""
_RESERVE = 2.0
"""Standard deviations of a season's demand."""


def seasonal_stocks(net: Arrays, profile: NetworkProfile, *, fills: bool) -> tuple[Floats, Floats]:
    """Return the [tank, period] and [plant, period] closing stocks, above the safety stocks, that last out.

    What a plant has no room for is kept in its customers' tanks. If tanks must be filled (`fills`), the
    plant also keeps enough for the last filling of the season.
    """
    used = net.demand * ~net.ordered[:, None]
    room = np.maximum(0, net.tanks.capacity - profile.tank_safety) * used.any(axis=1)
    tanks = _backlog(used, profile.largest_drop)
    shipping = _backlog(used.sum(axis=0, keepdims=True), _most_shipped(net)[None])
    tanks += np.maximum(0, shipping - tanks.sum(axis=0)) * (room / max(room.sum(), TOLERANCE))[:, None]
    plants = _backlog(profile.blending, profile.steady_intake + net.inflow)
    variance = (net.demand_sd**2 * (used > 0)).sum(axis=1) * net.tank_ratio**2
    spread = np.sqrt(np.bincount(profile.home, variance, len(plants)) * (plants > 0).mean(axis=1))
    plants += _RESERVE * spread[:, None] * (plants > 0)
    input_room = np.bincount(profile.home, room * net.tank_ratio, len(plants))
    plant_room = np.maximum(0, net.plants.capacity - profile.plant_safety)[:, None]
    downstream = np.maximum(0, plants - plant_room) / np.maximum(input_room, TOLERANCE)[:, None]
    tanks += downstream[profile.home] * (room * (net.tank_ratio > 0))[:, None]
    if fills:
        plants += np.minimum(plants.max(axis=1), input_room)[:, None] * (plants > 0)
    return np.minimum(tanks, np.maximum(0, room[:, None] - used)), np.minimum(plants, plant_room)


def _backlog(used: Floats, arriving: Floats) -> Floats:
    """Return the closing stock of each period that covers every later run of deficits.

    It is 0 where a whole cycle is in deficit, since no stock would last.
    """
    load = np.minimum(1, used.sum(axis=1) / np.maximum(arriving.sum(axis=1), TOLERANCE))
    counted_on = arriving * (1 - _HELD_BACK * (1 - load))[:, None]
    deficit = used - np.maximum(counted_on, np.minimum(arriving, used))
    stocks, owed = np.zeros(used.shape), np.zeros(len(used))
    for period in 2 * list(reversed(range(used.shape[1]))):
        stocks[:, period] = owed
        owed = np.maximum(0, owed + deficit[:, period])
    return np.where((used - arriving).sum(axis=1, keepdims=True) > TOLERANCE, 0, stocks)


def _most_shipped(net: Arrays) -> Floats:
    """Return the most that all plants can send out in each period. It is finite, to keep the sums so."""
    loads = np.array([kind.capacity * kind.max_routes for kind in net.types])
    by_fleet = np.where(loads > 0, net.fleet, 0) @ loads
    most = np.minimum(
        np.minimum(by_fleet, net.max_vehicles * max(loads.max(), TOLERANCE)), net.max_throughput
    )
    return np.asarray(np.minimum(most, net.tanks.capacity.sum()) @ ~net.closed[net.plant_nodes])
