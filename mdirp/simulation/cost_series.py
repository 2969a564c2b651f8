"""A run's costs period by period, with the stock that was gained or spent allowed for."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.ledger import Ledger
from mdirp.model.plan import COMPONENTS, LATER_COMPONENTS
from mdirp.simulation.cycles import rows_of
from mdirp.simulation.planning.planner import Planner
from mdirp.simulation.world.history import History
from mdirp.simulation.world.period import PeriodOutcome

KEYS = (*COMPONENTS, *LATER_COMPONENTS)
_PLANTS, _CUSTOMERS, _PICKUP, _DELIVERY, _FLEET, _HOURS, _PURCHASE, _RUNNING, _EMISSIONS = range(
    len(KEYS) + 1
)
"""The rows of the arrays here. Emissions are kept like a cost, in a last row."""


@dataclass(frozen=True)
class CostSeries:
    paid: Floats
    """[component, period]"""
    costs: Floats
    """The same, had every unit sold been replaced at once, and were there no seasons."""
    units: Floats
    """[period]: what was sold, levelled over the cycle like `costs`."""
    emissions: Floats | None
    """[period]: kilograms of CO₂, reckoned like `costs`."""
    sold: Floats
    """[tank, period], as are the next two."""
    lost: Floats
    stock: Floats
    fleet: NDArray[np.integer]
    """[plant, type]: the shifts of the busiest period after the warm-up."""
    closed: tuple[str, ...]
    """The optional plants without a shift."""

    @classmethod
    def of(cls, planner: Planner, history: History, days: Sequence[PeriodOutcome], warm_up: int) -> Self:
        cycle, profile = arrays_of(planner.cycle), planner.profile
        net, ledger = arrays_of(history.network), Ledger(history.network, history.plan)
        sold, lost = np.array([day.sold for day in days]).T, np.array([day.lost for day in days]).T
        stock = rows_of(net, cycle, ledger.customer_stock)
        fleet = ledger.vehicles_by_type[:, :, warm_up:].max(axis=2)
        routes, pickups = _trip_costs(net, history, ledger)
        paid = routes + pickups
        paid[_PLANTS] = net.plants.holding_cost @ ledger.plant_stock
        paid[_CUSTOMERS] = cycle.tanks.holding_cost @ stock
        paid[_FLEET] += fleet.sum(axis=0) @ [kind.standing_cost for kind in net.types]
        paid[_RUNNING] = net.running_cost @ ledger.is_open

        phases = np.arange(len(days)) % cycle.periods
        swing = cycle.demand - cycle.demand.mean(axis=1, keepdims=True)
        served = sold.sum(axis=1) / np.maximum((sold + lost).sum(axis=1), TOLERANCE)
        level = sold - served[:, None] * swing[:, phases]
        worth = profile.delivery_worth if profile.delivery_worth.any() else np.ones(len(sold))
        drops = rows_of(net, cycle, ledger.delivered)
        delivered, fetched = worth @ drops, ledger.fetched.sum(axis=0)
        by_delivery = _rates(routes, delivered, _DELIVERY, float(profile.delivery_worth.any()))
        by_input = _rates(pickups, fetched, _PURCHASE if net.price.any() else _PICKUP, profile.input_worth)
        needed = cycle.tank_ratio @ level - net.inflow[ledger.is_open].sum(axis=0)
        if needed.sum() < 0:  # Stock that piles up from free inflow saves no pickup.
            needed, by_input = fetched, np.zeros(len(paid))
        costs = paid + np.outer(by_delivery, worth @ level - delivered) + np.outer(by_input, needed - fetched)
        if planner.policy.fills_customers:
            costs[_CUSTOMERS] = cycle.tanks.holding_cost @ _with_slow_tanks_halfway(
                planner, stock, drops, warm_up
            )
        for key, tanks, laid_in in zip(
            (_CUSTOMERS, _PLANTS), (cycle.tanks, cycle.plants), planner.seasonal, strict=True
        ):
            holding = tanks.holding_cost @ laid_in
            costs[key] -= (holding - holding.mean())[phases]
        emissions = None if ledger.emissions is None else costs[_EMISSIONS]
        lost = np.where(lost > TOLERANCE, lost, 0)
        closed = tuple(compress(net.plants.ids, ~ledger.is_open))
        return cls(paid[:-1], costs[:-1], level.sum(axis=0), emissions, sold, lost, stock, fleet, closed)


def _with_slow_tanks_halfway(planner: Planner, stock: Floats, drops: Floats, warm_up: int) -> Floats:
    """Return the stocks, with its mean for each tank that is filled too seldom for the run to show that."""
    net, safety = arrays_of(planner.cycle), planner.profile.tank_safety
    use, seen = net.demand.mean(axis=1), drops[:, warm_up:]
    slow = (2 * (net.tanks.capacity - safety) > use * seen.shape[1]) & ((seen > 0).sum(axis=1) <= 2)
    halfway = (net.tanks.capacity + safety - use) / 2
    return np.where((slow & (use > 0) & stock.any(axis=1))[:, None], halfway[:, None], stock)


def _trip_costs(net: Arrays, history: History, ledger: Ledger) -> tuple[Floats, Floats]:
    """Return the [component, period] costs of routes and of pickups.

    A shift's own are shared by its trips.
    """
    routes, pickups = np.zeros((2, len(KEYS) + 1, net.periods))
    for costs, key, lengths, shifts in (
        (routes, _DELIVERY, ledger.route_lengths, ledger.route_shifts),
        (pickups, _PICKUP, ledger.pickup_lengths, ledger.pickup_shifts),
    ):
        for length, shift in zip(lengths, shifts, strict=True):
            kind, period, trips = net.types[shift.type], shift.period - 1, len(shift.trips)
            costs[key, period] += kind.cost_per_distance * length
            costs[_EMISSIONS, period] += (kind.emissions or 0) * length
            costs[_FLEET, period] += kind.fixed_cost / trips
            if kind.cost_per_hour:
                costs[_HOURS, period] += kind.cost_per_hour * ledger.timetables[shift].hours / trips
    pickups[_PURCHASE] = ledger.purchases.sum(axis=0)
    return routes, pickups


def _rates(costs: Floats, amounts: Floats, key: int, estimate: float) -> Floats:
    """Return each component's mean cost of a unit, or the profile's `estimate` if the run has moved none."""
    if amounts.sum() > 0:
        return np.asarray(costs.sum(axis=1) / amounts.sum())
    return np.where(np.arange(len(costs)) == key, estimate, 0.0)
