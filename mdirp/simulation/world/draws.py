"""The real demand: a normal draw that is cut off at 0, with exactly the stated mean and spread."""

import hashlib
import math
from functools import cache

import numpy as np

from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats


def drawn_demand(net: Arrays, seed: int, run: int, periods: int) -> Floats:
    """Return [tank, period] demand.

    A draw depends only on the seed, the run, the tank's name and the period.
    """
    phases = np.arange(periods) % net.periods
    mean, spread = net.demand[:, phases], net.demand_sd[:, phases]
    uncertain = (spread > 0) & (mean > 0)
    luck = np.zeros(mean.shape)
    for (customer, product), tank in net.tank_index.items():
        if uncertain[tank].any():
            name = hashlib.sha256(repr((customer, product)).encode()).digest()
            luck[tank] = np.random.default_rng([seed, run, int.from_bytes(name)]).standard_normal(periods)
    demand = mean.copy()
    demand[uncertain] = _cut_off(mean[uncertain], spread[uncertain], luck[uncertain])
    return demand


def _cut_off(mean: Floats, spread: Floats, luck: Floats) -> Floats:
    """Return normal draws cut off at 0. The normal is moved and widened, so the mean and the spread hold."""
    variations, centres, means = _cut_normals()
    variation = np.log(spread / mean)
    centre, scale = np.interp(variation, variations, centres), np.exp(np.interp(variation, variations, means))
    cut = mean * (centre + luck) / scale
    return np.maximum(0, np.where(variation < variations[0], mean + spread * luck, cut))


@cache
def _cut_normals() -> tuple[Floats, Floats, Floats]:
    """Tabulate max(0, centre + a standard normal).

    Return log(spread / mean) rising, the centre and log(mean).
    """
    centres = np.linspace(6, -5, 2201)
    above = np.array([math.erfc(-centre / math.sqrt(2)) / 2 for centre in centres])
    density = np.exp(-(centres**2) / 2) / math.sqrt(2 * math.pi)
    means = centres * above + density
    squares = (centres**2 + 1) * above + centres * density
    return np.log(np.sqrt(squares - means**2) / means), centres, np.log(means)
