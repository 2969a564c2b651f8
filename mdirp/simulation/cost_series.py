"""A run's costs period by period, with the stock that was gained or spent allowed for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import COMPONENTS, LATER_COMPONENTS
from mdirp.simulation.network_profile import NetworkProfile
from mdirp.simulation.world.history import History
from mdirp.simulation.world.period import PeriodOutcome

KEYS = (*COMPONENTS, *LATER_COMPONENTS)
_PLANTS, _CUSTOMERS, _PICKUP, _DELIVERY, _FLEET, _HOURS, _PURCHASE, _RUNNING = range(len(KEYS))


@dataclass(frozen=True)
class CostSeries:
    paid: Floats
    """[component, period]"""
    costs: Floats
    """The same, had every unit sold been replaced at once, at the run's own mean cost of a unit."""
    sold: Floats
    """[tank, period], as are the next two."""
    lost: Floats
    stock: Floats

    @classmethod
    def of(
        cls, cycle: Instance, profile: NetworkProfile, history: History, days: Sequence[PeriodOutcome]
    ) -> Self:
        net, ledger = arrays_of(history.network), Ledger(history.network, history.plan)
        routes, pickups = _trip_costs(net, history, ledger)
        paid = routes + pickups
        paid[_PLANTS] = net.plants.holding_cost @ ledger.plant_stock
        paid[_CUSTOMERS] = net.tanks.holding_cost @ ledger.customer_stock
        paid[_FLEET] += _standing(net, ledger, cycle.periods)
        paid[_RUNNING] = net.running_cost.sum()
        worth = profile.delivery_worth if profile.delivery_worth.any() else np.ones(len(net.demand))
        delivered, fetched = worth @ ledger.delivered, ledger.fetched.sum(axis=0)
        by_delivery = _rates(routes, delivered, _DELIVERY, float(profile.delivery_worth.any()))
        by_input = _rates(pickups, fetched, _PURCHASE if net.price.any() else _PICKUP, profile.input_worth)
        needed = net.tank_ratio @ net.demand - net.inflow.sum(axis=0)
        if needed.sum() < 0:  # stock that piles up from free inflow saves no pickup
            needed, by_input = fetched, np.zeros(len(KEYS))
        costs = (
            paid
            + np.outer(by_delivery, worth @ net.demand - delivered)
            + np.outer(by_input, needed - fetched)
        )
        lost = np.array([day.lost for day in days]).T
        return cls(paid, costs, net.demand, np.where(lost > TOLERANCE, lost, 0), ledger.customer_stock)


def _trip_costs(net: Arrays, history: History, ledger: Ledger) -> tuple[Floats, Floats]:
    """Return the [component, period] costs of routes and of pickups.

    A shift's own are shared by its trips.
    """
    routes, pickups = np.zeros((2, len(KEYS), net.periods))
    for costs, key, lengths, shifts in (
        (routes, _DELIVERY, ledger.route_lengths, ledger.route_shifts),
        (pickups, _PICKUP, ledger.pickup_lengths, ledger.pickup_shifts),
    ):
        for length, shift in zip(lengths, shifts, strict=True):
            kind, period, trips = net.types[shift.type], shift.period - 1, len(shift.trips)
            costs[key, period] += kind.cost_per_distance * length
            costs[_FLEET, period] += kind.fixed_cost / trips
            if kind.cost_per_hour:
                costs[_HOURS, period] += kind.cost_per_hour * ledger.timetables[shift].hours / trips
    pickups[_PURCHASE] = ledger.purchases.sum(axis=0)
    return routes, pickups


def _standing(net: Arrays, ledger: Ledger, cycle: int) -> Floats:
    """Each cycle pays for the vehicles of its own busiest period."""
    busiest = np.maximum.reduceat(ledger.vehicles_by_type, np.arange(0, net.periods, cycle), axis=2)
    by_cycle = np.array([kind.standing_cost for kind in net.types]) @ busiest.sum(axis=0)
    return np.asarray(np.repeat(by_cycle, cycle)[: net.periods], dtype=float)


def _rates(costs: Floats, amounts: Floats, key: int, estimate: float) -> Floats:
    """Return each component's mean cost of a unit, or the profile's `estimate` if the run has moved none."""
    if amounts.sum() > 0:
        return np.asarray(costs.sum(axis=1) / amounts.sum())
    return np.where(np.arange(len(KEYS)) == key, estimate, 0.0)
