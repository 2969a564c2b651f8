"""The stocks that a run starts from: the network's own, unless they would show in the long-run figures."""

from itertools import compress

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats
from mdirp.simulation.network_profile import NetworkProfile
from mdirp.simulation.seasons import seasonal_stocks
from mdirp.simulation.world.stocks import Stocks
from mdirp.wording import listing

_MATERIAL = 0.005
"""The share of a period's cost above which stock that outlasts the warm-up is taken out."""
_SEASONAL_CYCLE = 14
_GOLDEN = (5**0.5 - 1) / 2


def starting_stocks(net: Arrays, profile: NetworkProfile, warm_up: int) -> Stocks:
    """Return the opening stocks, less what would outlast the warm-up and plus what a season needs."""
    ahead = np.arange(max(warm_up, 1)) % net.periods
    seasonal = [stock[:, -1] for stock in seasonal_stocks(net, profile, fills=True)]
    tank_use, plant_use = (
        net.demand[:, ahead].sum(axis=1),
        (profile.blending - net.inflow)[:, ahead].sum(axis=1),
    )
    tank_base, plant_base = profile.tank_safety + seasonal[0], profile.plant_safety + seasonal[1]
    tank_excess = np.maximum(0, net.tanks.initial - tank_base - 2 * tank_use)
    plant_excess = np.maximum(0, net.plants.initial - plant_base - 2 * np.maximum(0, plant_use))
    plant_excess[(profile.net_usage == 0) & net.inflow.any(axis=1)] = 0  # Inflow would fill it up again.
    deliveries = net.demand.mean(axis=1) * profile.delivery_worth
    pickups = profile.net_usage * (profile.input_worth or np.nan)  # Without a price, input is running out.
    at_stake = tank_excess @ net.tanks.holding_cost + plant_excess @ net.plants.holding_cost
    at_stake += (
        deliveries[tank_excess > 0].sum() + pickups[(plant_excess > 0) & (profile.net_usage > 0)].sum()
    )
    tanks, plants = net.tanks.initial, net.plants.initial
    if not at_stake <= _MATERIAL * (deliveries.sum() + np.nansum(pickups)):
        tanks = np.where(tank_excess > 0, tank_base + staggered(net) * tank_use, tanks)
        plants = np.where(plant_excess > 0, plant_base + np.maximum(0, plant_use) / 2, plants)
    if profile.cycle > _SEASONAL_CYCLE:
        tanks = np.maximum(tanks, np.where(seasonal[0] > TOLERANCE, tank_base, 0))
        plants = np.maximum(plants, np.where(seasonal[1] > TOLERANCE, plant_base, 0))
    return Stocks(0, tanks, plants, net.availability)


def stock_note(net: Arrays, stocks: Stocks) -> str:
    """Return a sentence that names the tanks which do not start from their opening stock, if any."""
    changed = np.concatenate([stocks.tanks != net.tanks.initial, stocks.plants != net.plants.initial])
    names = list(compress((*net.tanks.names, *net.plants.names), changed))
    if not names:
        return ""
    sites = listing(names, 3)
    return f"The opening stock of {sites} would sway the figures, so the runs start from a usual one."


def staggered(net: Arrays) -> Floats:
    """Return a share from 0.2 to 0.8 for each tank, so that customers do not all fall due together."""
    return np.asarray(0.2 + 0.6 * ((0.5 + _GOLDEN * net.tank_customer) % 1))
