"""The least stocks that the planner aims at, and the demand that no plan could meet."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mdirp.limits import NEGLIGIBLE
from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats
from mdirp.model.policy import Policy
from mdirp.simulation.network_profile import NetworkProfile
from mdirp.simulation.world.stocks import Stocks

RESERVE = 2.0
"""Standard deviations of the demand until the next chance to deliver, where `min_stock` is less."""
_STEADYING = 1.0
"""Standard deviations of the demand until a later visit. Without them half the visits fall due early."""


@dataclass(frozen=True)
class Floors:
    """What a look-ahead must meet and keep, in arrays of [tank, period] or [plant, period]."""

    demand: Floats
    tanks: Floats
    plants: Floats


def floors(
    net: Arrays,
    profile: NetworkProfile,
    policy: Policy,
    stocks: Stocks,
    phases: NDArray[np.integer],
    safety: tuple[Floats, Floats, float],
) -> Floors:
    """Return the floors. `safety` has the tanks' and plants' safety stocks, and the reserve in deviations.

    Each floor is as high as wanted, or as can be reached with the largest delivery in every period.
    """
    tank_safety, plant_safety, reserve = safety
    drops, variance = profile.largest_drop[:, phases], net.demand_sd[:, phases] ** 2
    exposed = _since_last_chance(variance, drops > 0)
    earlier = np.cumsum(variance, axis=1) - exposed
    steadying = _STEADYING * np.sqrt(
        np.clip(earlier, 0, profile.lasts * variance.mean(axis=1, keepdims=True))
    )
    wanted = np.maximum(tank_safety[:, None], reserve * np.sqrt(exposed)) + steadying
    if policy.fills_customers:
        last_chance = _last_chance(net.tanks.capacity, profile.largest_drop)
        wanted = np.maximum(wanted, np.where(last_chance > 0, last_chance + 3 * np.sqrt(exposed), 0))
    demand = net.demand[:, phases]
    fullest, met = _fullest(stocks.tanks, net.tanks.capacity, drops, demand, policy.fills_customers)
    return Floors(
        met, np.minimum(wanted, fullest), _for_plants(net, profile, policy, stocks, phases, plant_safety)
    )


def _for_plants(
    net: Arrays,
    profile: NetworkProfile,
    policy: Policy,
    stocks: Stocks,
    phases: NDArray[np.integer],
    safety: Floats,
) -> Floats:
    capacity, wanted = net.plants.capacity, safety[:, None]
    if policy.fills_plants:
        most = np.minimum(profile.largest_intake, net.availability.sum()) + net.inflow
        supplied = most.max(axis=1, keepdims=True) > 0
        refillable = (stocks.plants[:, None] >= _last_chance(capacity, most) - NEGLIGIBLE) & supplied
        needs_pickups = ((profile.usage > net.inflow.mean(axis=1)) | (net.inflow.max(axis=1) == 0))[:, None]
        wanted = np.maximum(wanted, np.where(refillable & needs_pickups, _last_chance(capacity, most), 0))
    arrivals = profile.largest_intake[:, phases] + net.inflow[:, phases]
    fullest, _ = _fullest(stocks.plants, capacity, arrivals, np.zeros(arrivals.shape), fills=False)
    return np.minimum(wanted, fullest)


def _last_chance(capacity: Floats, arrivals: Floats) -> Floats:
    """Return the lowest stock from which one delivery can still fill the tank, as OU requires."""
    return np.asarray(np.nan_to_num(capacity - arrivals.max(axis=1), posinf=0)[:, None])


def _since_last_chance(variance: Floats, chances: NDArray[np.bool_]) -> Floats:
    exposed = variance.copy()
    for period in range(1, variance.shape[1]):
        exposed[:, period] += np.where(chances[:, period], 0, exposed[:, period - 1])
    return exposed


def _fullest(
    stock: Floats, capacity: Floats, drops: Floats, demand: Floats, fills: bool
) -> tuple[Floats, Floats]:
    """The highest closing stocks, and the demand that they meet."""
    fullest, met = np.empty(demand.shape), np.empty(demand.shape)
    for period in range(demand.shape[1]):
        topped = np.minimum(capacity, stock + drops[:, period])
        stock = np.where(topped >= capacity - NEGLIGIBLE, topped, stock) if fills else topped
        met[:, period] = np.clip(stock, 0, demand[:, period])
        stock = fullest[:, period] = stock - met[:, period]
    return np.maximum(fullest, 0), met
