"""One simulated period. Inflow arrives, pickups are made, routes are driven, and then demand is met."""

from dataclasses import dataclass, replace

import numpy as np

from mdirp.limits import NEGLIGIBLE
from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats
from mdirp.model.plan import Pickup, Route
from mdirp.model.policy import Policy
from mdirp.model.shifts import Shift
from mdirp.simulation.world.driving import drivable
from mdirp.simulation.world.loads import Loader, with_true_pickups
from mdirp.simulation.world.stocks import Stocks


@dataclass(frozen=True)
class PeriodOutcome:
    pickups: tuple[Pickup, ...]
    routes: tuple[Route, ...]
    inflow: Floats
    """What each plant took in."""
    sold: Floats
    lost: Floats
    before: Stocks
    after: Stocks


def carry_out(
    net: Arrays, policy: Policy, stocks: Stocks, planned: list[Shift], demand: Floats
) -> PeriodOutcome:
    """Carry out as much of the plan as keeps every rule, then meet the real demand.

    A valid plan stays whole.
    """
    before, phase = stocks, stocks.period % net.periods
    inflow = np.clip(net.plants.capacity - stocks.plants, 0, net.inflow[:, phase])
    stocks = replace(stocks, plants=stocks.plants + inflow)
    shifts = _possible(net, policy, stocks, planned)
    stocks = _after_routes(net, _after_pickups(net, stocks, shifts), shifts)
    sold = np.clip(stocks.tanks, 0, demand)
    suppliers = net.availability if phase == net.periods - 1 else stocks.suppliers
    tanks = np.where(net.ordered & (net.demand[:, phase] > 0), 0, stocks.tanks - sold)
    after = Stocks(stocks.period + 1, tanks, stocks.plants, suppliers)
    return PeriodOutcome(*_trips(net, shifts, after.period), inflow, sold, demand - sold, before, after)


def _possible(net: Arrays, policy: Policy, stocks: Stocks, shifts: list[Shift]) -> list[Shift]:
    """Cut the shifts until they keep every rule.

    Cuts are repeated, as leaving out a stop can lengthen a route.
    """
    phase = stocks.period % net.periods
    cover = np.full(len(net.customer_ids), np.inf)
    np.minimum.at(
        cover, net.tank_customer, (stocks.tanks + NEGLIGIBLE) / (net.demand[:, phase] + NEGLIGIBLE**2)
    )
    while True:
        driven = drivable(net, phase, shifts, cover)
        shifts = with_true_pickups(net, policy, driven, stocks)
        shifts = Loader(net, policy, phase, _after_pickups(net, stocks, shifts)).load(shifts)
        if _calls(shifts) == _calls(driven):
            return shifts


def _calls(shifts: list[Shift]) -> int:
    return sum(len(shift.pickups) + sum(len(route.stops) for route in shift.routes) for shift in shifts)


def _after_pickups(net: Arrays, stocks: Stocks, shifts: list[Shift]) -> Stocks:
    plants, suppliers = stocks.plants.copy(), stocks.suppliers.copy()
    for pickup in (pickup for shift in shifts for pickup in shift.pickups):
        plants[net.plants.index[pickup.plant]] += pickup.quantity
        suppliers[net.supplier_index[pickup.supplier]] -= pickup.quantity
    return replace(stocks, plants=plants, suppliers=suppliers)


def _after_routes(net: Arrays, stocks: Stocks, shifts: list[Shift]) -> Stocks:
    tanks, plants = stocks.tanks.copy(), stocks.plants.copy()
    for route in (route for shift in shifts for route in shift.routes):
        for stop in route.stops:
            for product, quantity in stop.drops.items():
                tank = net.tank_index[stop.customer, product]
                tanks[tank] += quantity
                plants[net.plants.index[route.plant]] -= net.tank_ratio[tank] * quantity
    return replace(stocks, tanks=tanks, plants=plants)


def _trips(net: Arrays, shifts: list[Shift], period: int) -> tuple[tuple[Pickup, ...], tuple[Route, ...]]:
    """Return the shifts' pickups and routes. Under the paper's rules no trip names its shift."""
    pickups, routes, numbers = [], [], dict.fromkeys(net.plants.ids, 0)
    for shift in sorted(shifts, key=lambda shift: (net.plants.index[shift.plant], shift.number)):
        numbers[shift.plant] += 1
        named = {"shift": numbers[shift.plant], "vehicle": net.types[shift.type].id}
        keys = {"period": period, **(named if net.rules else dict.fromkeys(named))}
        pickups += [pickup.model_copy(update=keys) for pickup in shift.pickups]
        routes += [route.model_copy(update=keys) for route in shift.routes]
    return tuple(pickups), tuple(routes)
