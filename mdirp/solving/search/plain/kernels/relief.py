"""Lightening an overloaded route: under ML by moving quantities, and under OU by moving customers."""

import math

from mdirp.solving.search.machinery.compiled import below, inline, kernel
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.plain.kernels.insertion import schedule
from mdirp.solving.search.plain.kernels.routes import set_quantity
from mdirp.solving.search.plain.kernels.ruin import withdraw
from mdirp.solving.search.plain.kernels.tables import LARGE, Network, Solution, Work

_SHIFTS = 4
_EJECTIONS = 5
_REACH = 4
"""Periods before and after the overloaded one, in which an ejected customer's visits may move."""


@kernel
def eject(net: Network, now: Solution, kept: Solution, work: Work) -> None:
    """While the move has added overload, plan a customer of its heaviest route anew."""
    rules, run = net.rules[0], work.run[0]
    for _ in range(_EJECTIONS if rules.customers <= LARGE else _EJECTIONS // 2):
        if now.totals[0].overload <= kept.totals[0].overload + rules.epsilon:
            return
        period, slot, heaviest = 0, NONE, rules.capacity + rules.epsilon
        for entry in range(run.changes):
            change = work.journal[entry]
            if change.is_route and now.routes[change.period, change.index].load > heaviest:
                period, slot = change.period, change.index
                heaviest = now.routes[period, slot].load
        if slot == NONE:
            return
        customer = now.routes[period, slot].first
        for _ in range(below(work, now.routes[period, slot].stops)):
            customer = now.visits[period, customer].next
        removed, run.removed, work.removed[0] = run.removed, 1, customer
        run.first, run.last = max(0, period - _REACH), min(rules.periods - 1, period + _REACH)
        withdraw(net, now, work, run.first, run.last)
        schedule(net, now, work, customer)
        run.removed = removed


@kernel
def relieve(net: Network, now: Solution, work: Work) -> None:
    """Lighten the routes of the customers just put back, through their other visits."""
    run = work.run[0]
    for index in range(run.removed):
        for period in range(net.rules[0].periods):
            slot = now.visits[period, work.removed[index]].route
            if slot != NONE and work.relieved[period, slot] != run.stamp:
                work.relieved[period, slot] = run.stamp
                _lighten(net, now, work, period, slot)


@inline
def _lighten(net: Network, now: Solution, work: Work, period: int, slot: int) -> None:
    """Make the few shifts that add least holding cost for each unit."""
    rules, route = net.rules[0], now.routes[period, slot]
    for _ in range(_SHIFTS if rules.customers <= LARGE else _SHIFTS // 2):
        if route.load <= rules.capacity + rules.epsilon:
            return
        chosen, target, amount, cheapest = NONE, NONE, 0.0, math.inf
        customer = route.first
        while customer != NONE:
            other, movable, price = _best_shift(net, now, period, customer)
            if price < cheapest:
                chosen, target, amount, cheapest = customer, other, movable, price
            customer = now.visits[period, customer].next
        if chosen == NONE:
            return
        amount = min(amount, route.load - rules.capacity)
        set_quantity(net, now, work, period, chosen, now.visits[period, chosen].quantity - amount)
        if target < rules.periods:
            set_quantity(net, now, work, target, chosen, now.visits[target, chosen].quantity + amount)


@inline
def _best_shift(net: Network, now: Solution, period: int, customer: int) -> tuple[int, float, float]:
    """The period that can take some of a delivery, how much, and at what cost a unit.

    The period past the horizon stands for not delivering it at all.
    """
    rules, quantity = net.rules[0], now.visits[period, customer].quantity
    plant = now.routes[period, now.visits[period, customer].route].plant
    holding = net.customers[customer].holding - rules.ratio * net.plants[plant].holding
    worth, total = net.customers[customer].worth - rules.ratio * net.plants[plant].worth, 0.0
    for earlier in range(period + 1):
        total += now.visits[earlier, customer].quantity
    target, amount, cheapest = NONE, 0.0, math.inf
    for step in (1, -1):
        movable, received, other = quantity, total if step == 1 else total - quantity, period + step
        while 0 <= other <= rules.periods:
            if step == 1:
                movable = min(movable, received - net.bounds[customer, other - 1].need)
            else:
                movable = min(movable, net.bounds[customer, other].top - received)
            if movable <= rules.epsilon:
                break
            room = movable
            if other < rules.periods:
                visit = now.visits[other, customer]
                room = 0.0 if visit.route == NONE else rules.capacity - now.routes[other, visit.route].load
                received += step * visit.quantity if visit.route != NONE else 0.0
            price = holding * (period - other) + (worth if other == rules.periods else 0.0)
            if room > rules.epsilon and price < cheapest:
                target, amount, cheapest = other, min(movable, room), price
            other += step
    return target, amount, cheapest
