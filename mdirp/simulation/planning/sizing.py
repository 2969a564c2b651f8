"""Choosing the fleet and the plants, by one plan that ends with the stock that it began with."""

import math

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.simulation.planning.floors import Floors
from mdirp.simulation.planning.planner import Planner
from mdirp.simulation.planning.resources import Resources, has_choices
from mdirp.simulation.planning.rolling_horizon import RollingHorizon
from mdirp.simulation.planning.searching import Pause, Search
from mdirp.simulation.starting_stocks import staggered
from mdirp.simulation.world.stocks import Stocks
from mdirp.whatif.baseline_heuristic.plant_choice import plants_to_open

_SHORTEST, _LONGEST = 12, 60
"""Limits on the periods of that plan."""
_CHAINS = 3


def sized(planner: Planner, seed: int, pause: Pause) -> Resources:
    """Return the resources that the busiest stretch of the cycle needs, with all their costs in view."""
    net, profile = arrays_of(planner.cycle), planner.profile
    if planner.by_rule:
        is_open = plants_to_open(net) if net.optional.any() else ~net.optional
        return Resources(Resources.unlimited(net).fleet, is_open)
    if not has_choices(net):
        return Resources.unlimited(net)
    periods = math.ceil(min(max(_SHORTEST, 2 * profile.lasts), _LONGEST))
    if profile.cycle <= periods:
        periods = profile.cycle * math.ceil(periods / profile.cycle)
    stocks, floors = _steady_state(planner, _busiest_start(planner, periods), periods)
    horizon = RollingHorizon.of(planner.cycle, profile, stocks, floors, spills=True, credits=False)
    searches = [
        Search(horizon.network, planner.policy, [seed, 0, chain], None, pause) for chain in range(_CHAINS)
    ]
    for search in searches:
        search.anneal(max(1, planner.parameters.sizing_iterations // _CHAINS))
    return Resources.used_by(net, min(searches, key=lambda search: search.rank).plan, periods)


def _busiest_start(planner: Planner, periods: int) -> int:
    cycle = planner.profile.cycle
    load = arrays_of(planner.cycle).demand.sum(axis=0)
    stretches = load[(np.arange(cycle)[:, None] + np.arange(periods)) % cycle].sum(axis=1)
    return int(stretches.argmax()) if cycle > periods else 0


def _steady_state(planner: Planner, start: int, periods: int) -> tuple[Stocks, Floors]:
    """Return stocks as a business under way has them, and floors that bring them back by the end."""
    net, profile = arrays_of(planner.cycle), planner.profile
    plant_top = np.minimum(net.plants.capacity, profile.plant_safety + 2 * profile.largest_intake.max(axis=1))
    usual = planner.floors(
        Stocks(start, net.tanks.capacity * ~net.ordered, plant_top, net.availability), periods
    )
    low = usual.tanks[:, -1]
    lot = np.minimum(np.maximum(0, net.tanks.capacity - low), profile.largest_drop.max(axis=1))
    tanks = (low + staggered(net) * lot) * ~net.ordered
    plants = np.maximum(usual.plants[:, -1], (usual.plants[:, -1] + plant_top) / 2)
    stocks = Stocks(start, tanks, plants, net.availability)
    # A tank that outlasts the plan would get a visit that it needs only once in a while.
    used = usual.demand.sum(axis=1)
    closing = np.where(used >= lot, tanks, 0), np.where(profile.net_usage > 0, plants, 0)
    return stocks, planner.floors(stocks, periods, closing=closing)
