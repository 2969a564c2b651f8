"""Lightening an overloaded route under ML, by moving product to its customers' other visits."""

import math

from mdirp.solving.search.kernels.network import SLACK
from mdirp.solving.search.kernels.routes import set_quantities
from mdirp.solving.search.kernels.shifts import flush
from mdirp.solving.search.kernels.solution import NO_VISIT, Route, Visit
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import kernel


@kernel
def _unit_cost(work: Work, visit: Visit, index: int) -> float:
    tank = work.net.customers[visit.node].tanks[index]
    held = tank.holding * (work.net.periods - visit.period) - tank.value
    return held + tank.ratio * visit.route.shift.depot.outlook.unit


@kernel
def _best_transfer(work: Work, visit: Visit, index: int) -> tuple[float, Visit, float]:
    """Return the least cost of a unit taken off a drop, the visit that brings it instead, and how much.

    The visit is null for product that need not be delivered at all.
    """
    node, periods, quantity = visit.node, work.net.periods, visit.drops[index].quantity
    bounds, saved, total = work.net.customers[node].tanks[index].bounds, _unit_cost(work, visit, index), 0.0
    for period in range(visit.period + 1):
        total += work.visits[period][node].drops[index].quantity
    cheapest, best, amount = math.inf, NO_VISIT, 0.0
    for direction in range(-1, 2, 2):
        movable, received, period = (
            quantity,
            total if direction > 0 else total - quantity,
            visit.period + direction,
        )
        while 0 <= period <= periods:
            movable = min(
                movable,
                received - bounds[period - 1].need if direction > 0 else bounds[period].top - received,
            )
            if movable <= SLACK:
                break
            if period == periods:
                return (-saved, NO_VISIT, movable) if -saved < cheapest else (cheapest, best, amount)
            other = work.visits[period][node]
            if other.route and other.route.room > SLACK and not other.route.shift.type.compartments:
                cost = _unit_cost(work, other, index) - saved
                if cost < cheapest:
                    cheapest, best, amount = cost, other, min(movable, other.route.room)
            received, period = received + direction * other.drops[index].quantity, period + direction
    return cheapest, best, amount


@kernel
def _add(work: Work, visit: Visit, index: int, amount: float) -> None:
    for tank in range(len(visit.drops)):
        work.amounts[tank] = visit.drops[tank].quantity
    work.amounts[index] += amount
    set_quantities(work, visit, work.amounts, 1.0)


@kernel
def lighten(work: Work, route: Route) -> bool:
    """Make the transfer that costs least for a unit. Return false if there is none that beats the penalty."""
    cheapest, source, target, tank, amount = work.overload.price, NO_VISIT, NO_VISIT, 0, 0.0
    visit = route.start
    for _ in range(0 if route.shift.type.compartments else route.stops):
        visit = visit.next
        customer = work.net.customers[visit.node]
        for index in range(0 if customer.ordered or customer.has_min_drop else len(customer.tanks)):
            cost, other, movable = _best_transfer(work, visit, index)
            if cost < cheapest:
                cheapest, source, target, tank, amount = cost, visit, other, index, movable
    if source:
        amount = min(amount, route.overload)
        _add(work, source, tank, -amount)
        if target:
            _add(work, target, tank, amount)
        flush(work)
    return bool(source)
