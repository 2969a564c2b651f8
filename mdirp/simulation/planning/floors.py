"""The least stocks that the planner aims at, and the demand that no plan could meet."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mdirp.limits import NEGLIGIBLE, TOLERANCE
from mdirp.model.arrays import Arrays, TankOrder
from mdirp.model.geometry import Floats
from mdirp.model.policy import Policy
from mdirp.simulation.cycles import orders_within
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
    orders: tuple[TankOrder, ...]
    """The orders that it must deliver, by its own periods."""


@dataclass(frozen=True)
class Targets:
    """The stocks that the planner would like to keep, by tank and by plant."""

    tanks: Floats
    plants: Floats
    reserve: float
    """Standard deviations of a tank's demand, where that is more."""
    closing: tuple[Floats, Floats]
    """What the tanks and the plants should hold at the end of the look-ahead."""


def floors(
    net: Arrays,
    profile: NetworkProfile,
    policy: Policy,
    stocks: Stocks,
    periods: int,
    targets: Targets,
    end: int,
) -> Floors:
    """Return the floors of so many periods, in a run whose last period is `end`.

    Each floor is as high as wanted, or as can be reached with the largest delivery in every period.
    """
    phases = (stocks.period + np.arange(periods)) % net.periods
    drops, demand = profile.largest_drop[:, phases], net.demand[:, phases]
    variance = np.where(demand > 0, net.demand_sd[:, phases] ** 2, 0)
    exposed = _since_last_chance(variance, drops > 0)
    earlier = np.cumsum(variance, axis=1) - exposed
    steadying = _STEADYING * np.sqrt(
        np.clip(earlier, 0, profile.lasts * variance.mean(axis=1, keepdims=True))
    )
    wanted = np.maximum(targets.tanks[:, None], targets.reserve * np.sqrt(exposed)) + steadying
    wanted[:, -1] = np.maximum(wanted[:, -1], targets.closing[0])
    # A tank must be let fall far enough to take its least drop.
    highest = np.where(net.min_drop > 0, net.tanks.capacity - net.min_drop - demand.max(axis=1), np.inf)
    wanted = np.minimum(wanted, np.maximum(targets.tanks, highest)[:, None])
    if policy.fills_customers:
        last_chance = _last_chance(net.tanks.capacity, profile.largest_drop)
        wanted = np.maximum(wanted, np.where(last_chance > 0, last_chance + 3 * np.sqrt(exposed), 0))
    fullest, met = _fullest(
        stocks.tanks, net.tanks.capacity, drops, demand, policy.fills_customers, net.min_drop
    )
    orders, met[net.ordered] = _orders(net, profile, stocks, periods, end)
    tanks = np.minimum(wanted, fullest) * ~net.ordered[:, None]
    return Floors(met, tanks, _for_plants(net, profile, policy, stocks, phases, targets), orders)


def _orders(
    net: Arrays, profile: NetworkProfile, stocks: Stocks, periods: int, end: int
) -> tuple[tuple[TankOrder, ...], Floats]:
    """Return the orders to plan for, and the demand of the ordered tanks that can be met.

    An order whose range runs past the look-ahead is left for later, unless much of its range is in sight.
    """
    orders, met, left = [], np.zeros((len(net.demand), periods)), end - stocks.period
    for tank, first, last, quantity in orders_within(net, stocks.period, periods):
        delivered = first <= 0 and stocks.tanks[tank] > 0
        due = min(last, left - 1) if first < left else last
        seen = np.arange(max(0, first), min(due + 1, periods))
        fits = (
            profile.largest_drop[tank, (stocks.period + seen) % net.periods] >= quantity - TOLERANCE
        ).any()
        if fits and not delivered and (due < periods or 2 * len(seen) >= periods):
            orders.append(TankOrder(tank, int(seen[0]), int(seen[-1]), quantity))
        if last < periods and (fits or delivered):
            met[tank, last] = quantity
    return tuple(orders), met[net.ordered]


def _for_plants(
    net: Arrays,
    profile: NetworkProfile,
    policy: Policy,
    stocks: Stocks,
    phases: NDArray[np.integer],
    targets: Targets,
) -> Floats:
    capacity, wanted = net.plants.capacity, targets.plants[:, None]
    if policy.fills_plants:
        most = np.minimum(profile.largest_intake, net.availability.sum()) + net.inflow
        supplied = most.max(axis=1, keepdims=True) > 0
        refillable = (stocks.plants[:, None] >= _last_chance(capacity, most) - NEGLIGIBLE) & supplied
        needs_pickups = ((profile.net_usage > 0) | (net.inflow.max(axis=1) == 0))[:, None]
        wanted = np.maximum(wanted, np.where(refillable & needs_pickups, _last_chance(capacity, most), 0))
    arrivals = profile.largest_intake[:, phases] + net.inflow[:, phases]
    lowest = np.minimum(wanted, _fullest(stocks.plants, capacity, arrivals, np.zeros(arrivals.shape))[0])
    reachable = _reachable(net, profile, policy, stocks, phases)
    lowest[:, -1] = np.maximum(lowest[:, -1], np.minimum(targets.closing[1], reachable))
    return np.asarray(lowest * ~(net.optional & (net.max_vehicles == 0))[:, None])


def _reachable(
    net: Arrays, profile: NetworkProfile, policy: Policy, stocks: Stocks, phases: NDArray[np.integer]
) -> Floats:
    """Return the most that each plant can hold at the end, if its customers run their tanks down."""
    capacity, safety = net.tanks.capacity, profile.tank_safety
    lowest = (safety + capacity) / 2 if policy.fills_customers else safety
    spare, room = (
        np.bincount(profile.home, (level - lowest) * net.tank_ratio * ~net.ordered, len(net.inflow))
        for level in (stocks.tanks, capacity)
    )
    arrivals, used = (profile.steady_intake + net.inflow)[:, phases], profile.blending[:, phases]
    fullest, _ = _fullest(stocks.plants + spare, net.plants.capacity + room, arrivals, used)
    return np.minimum(fullest[:, -1], net.plants.capacity)


def _last_chance(capacity: Floats, arrivals: Floats) -> Floats:
    """Return the lowest stock from which one delivery can still fill the tank, as OU requires."""
    return np.asarray(np.nan_to_num(capacity - arrivals.max(axis=1), posinf=0)[:, None])


def _since_last_chance(variance: Floats, chances: NDArray[np.bool_]) -> Floats:
    exposed = variance.copy()
    for period in range(1, variance.shape[1]):
        exposed[:, period] += np.where(chances[:, period], 0, exposed[:, period - 1])
    return exposed


def _fullest(
    stock: Floats,
    capacity: Floats,
    drops: Floats,
    demand: Floats,
    fills: bool = False,
    least: Floats | float = 0,
) -> tuple[Floats, Floats]:
    """Return the highest closing stocks, and the demand that they meet. No drop is smaller than `least`."""
    fullest, met = np.empty(demand.shape), np.empty(demand.shape)
    for period in range(demand.shape[1]):
        topped = np.minimum(capacity, stock + drops[:, period])
        allowed = (topped - stock >= least - NEGLIGIBLE) & ((topped >= capacity - NEGLIGIBLE) | (not fills))
        stock = np.where(allowed, topped, stock)
        met[:, period] = np.clip(stock, 0, demand[:, period])
        stock = fullest[:, period] = stock - met[:, period]
    return np.maximum(fullest, 0), met
