"""Inequalities that every plan satisfies anyway. They raise the bound, so that HiGHS finishes sooner."""

import math

from mdirp.solving.mip.highs import Rows
from mdirp.solving.mip.model import Model
from mdirp.solving.needs import cumulative_need

_LONGEST_WINDOW = 8


def _trips(amount: float, size: float) -> int:
    return math.ceil(amount / size - 1e-6) if size > 0 else 0


def visits_needed(m: Model) -> Rows:
    """Over any run of periods, what the opening stock cannot cover takes a whole number of visits."""
    tanks = m.customers
    for k, first in m.customer_periods:
        most_opening = tanks.capacity[k] - m.demand[k][first - 1] if first else tanks.initial[k]
        end = min(len(m.periods), first + _LONGEST_WINDOW) if first else len(m.periods)
        used, largest, known = 0.0, 0.0, 0
        for last in range(first, end):
            used += m.demand[k][last]
            largest = max(largest, m.largest_delivery(k, last))
            needed = _trips(used + tanks.floor[k][last] - most_opening, largest)
            if needed > known:
                known = needed
                yield sum(m.visited(k, t) for t in range(first, last + 1)) >= needed
                if first:
                    break


def stock_until_visit(m: Model) -> Rows:
    """A customer that is not visited lives on its opening stock."""
    tanks = m.customers
    for k, first in m.customer_periods:
        for last in range(first, min(len(m.periods), first + 2)) if first else ():
            window = range(first, last + 1)
            rest = {t: sum(m.demand[k][t : last + 1]) + tanks.floor[k][last] for t in window}
            relief = sum(max(0, rest[t] - tanks.least_opening(k, t)) * m.visited(k, t) for t in window)
            yield tanks.opening(k, first) + relief >= rest[first]


def visit_vehicle(m: Model) -> Rows:
    """A visit needs a vehicle, however little it delivers."""
    for j, k, t in m.visits:
        yield m.Y[j, k, t] <= m.v[j, t]


def trips_needed(m: Model) -> Rows:
    """What customers need by each period takes a whole number of vehicle loads, and of pickups."""
    net, plants = m.net, range(len(m.sources))
    needs = (cumulative_need(net, m.policy.fills_customers).sum(axis=0) / m.unit).tolist()
    largest_pickup = min(m.load, max(m.plants.capacity))
    for last, need in enumerate(needs):
        so_far = [(j, t) for j in plants for t in range(last + 1)]
        yield sum(m.v[key] for key in so_far) >= _trips(need, m.load)
        at_hand = sum(
            m.plants.initial[j] + sum(m.inflow[j][: last + 1]) - m.plants.floor[j][last] for j in plants
        )
        yield sum(m.fetches(j, t) for j, t in so_far) >= _trips(m.ratio * need - at_hand, largest_pickup)


LIGHT = (visits_needed, trips_needed)
"""The few rows that pay off even when the gap is not to be closed."""
ALL = (*LIGHT, stock_until_visit, visit_vehicle)
