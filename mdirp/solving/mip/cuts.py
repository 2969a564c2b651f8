"""Inequalities that every plan satisfies anyway. They raise the bound, so that HiGHS finishes sooner."""

import math

import numpy as np

from mdirp.solving.mip.model import Model
from mdirp.solving.mip.program import Rows
from mdirp.solving.mip.stocks import StockModel
from mdirp.solving.needs import cumulative_need, overall_margin

_LONGEST_WINDOW = 8


def _trips(amount: float, size: float) -> int:
    return math.ceil(amount / size - 1e-6) if size > 0 else 0


def visits_needed(m: StockModel) -> Rows:
    """Over any run of periods, what the opening stock cannot cover takes a whole number of visits."""
    tanks = m.tanks
    for k, first in m.tank_periods:
        most_opening = tanks.capacity[k] - m.demand[k][first - 1] if first else tanks.initial[k]
        end = min(len(m.periods), first + _LONGEST_WINDOW) if first else len(m.periods)
        used, largest, known = 0.0, 0.0, 0
        for last in range(first, end):
            used += m.demand[k][last]
            largest = max(largest, m.largest_delivery(k, last))
            needed = _trips(
                used + tanks.floor[k][last] - most_opening - m.tolerance * (2 if first else 1), largest
            )
            if needed > known:
                known = needed
                yield sum(m.served(k, t) for t in range(first, last + 1)) >= needed
                if first:
                    break


def stock_until_visit(m: StockModel) -> Rows:
    """A tank that is not served lives on its opening stock."""
    tanks = m.tanks
    for k, first in m.tank_periods:
        for last in range(first, min(len(m.periods), first + 2)) if first else ():
            window = range(first, last + 1)
            rest = {t: sum(m.demand[k][t : last + 1]) + tanks.floor[k][last] for t in window}
            supplied = sum(max(0, rest[t] - tanks.least_opening[k][t]) * m.served(k, t) for t in window)
            if tanks.may_run_low[k][last]:
                yield tanks.gain(k, first - 1) + supplied >= rest[first] - tanks.initial[k] - m.pad


def visit_vehicle(m: Model) -> Rows:
    """A visit needs a vehicle, however little it delivers."""
    for j, k, t in m.visits:
        yield m.Y[j, k, t] <= m.v[j, t]


def trips_needed(m: Model) -> Rows:
    """What customers need by each period takes a whole number of vehicle loads."""
    needs = (cumulative_need(m.net, m.policy.fills_customers).sum(axis=0) - overall_margin(m.net)) / m.unit
    for last, need in enumerate(needs.tolist()):
        yield sum(m.v[j, t] for j, t in m.plant_periods if t <= last) >= _trips(need, m.load)


def pickups_needed(m: StockModel) -> Rows:
    """The input that it takes, beyond the plants' own, is fetched in a whole number of periods."""
    net = m.net
    kept = net.plants.floor[~net.optional].sum(axis=0)
    own = net.plants.initial.sum() + np.cumsum(net.inflow.sum(axis=0)) - kept
    needs = net.tank_ratio @ cumulative_need(net, m.policy.fills_customers) - own - 2 * overall_margin(net)
    largest = max(m.largest_pickup(j, t) for j, t in m.plant_periods)
    for last, need in enumerate((needs / m.unit).tolist()):
        yield sum(m.fetches(j, t) for j, t in m.plant_periods if t <= last) >= _trips(need, largest)


ON_STOCKS = (visits_needed, pickups_needed)
"""These cuts hold under every rule of the shift model."""
LIGHT = (*ON_STOCKS, trips_needed)
"""The few rows that pay off even when the gap is not to be closed."""
ALL = (*LIGHT, stock_until_visit, visit_vehicle)
