"""Putting customers back: one visit as it was, or a customer's best whole schedule."""

import math

from mdirp.solving.search.general.kernels.loads import LARGEST, TRIAL, overload
from mdirp.solving.search.general.kernels.lots import size_lots, sums, tank_unit
from mdirp.solving.search.general.kernels.options import list_options
from mdirp.solving.search.general.kernels.outlook import supply_charge
from mdirp.solving.search.general.kernels.shifts import flush, link, open_shift, set_quantities, unlink
from mdirp.solving.search.general.kernels.tables import OVERLOAD, SLACK, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE, Row

_UNEVEN = 0.2
"""The share of schedules that stock some of a customer's tanks for longer than the others."""


@kernel
def _take(net: Network, now: Solution, work: Work, period: int, customer: int, option: Row) -> None:
    run, slot = work.run[0], option.shift
    if slot == NONE:
        slot = open_shift(net, now, work, period, option.plant, option.type)
        if option.plant == run.gift_plant and period == run.gift_period:
            run.gift_plant = NONE
    now.shifts[period, slot].type = option.type
    link(now, work, period, slot, option.after, customer, option.mode)


@kernel
def reroute(net: Network, now: Solution, work: Work, period: int, customer: int) -> None:
    """Put one visit back with the quantities that it had."""
    site, visit, step = net.customers[customer], now.visits[period, customer], work.steps[period]
    flush(net, now, work)
    for index in range(site.tanks):
        work.trials[LARGEST, index] = now.quantities[period, site.first_tank + index]
    step.least, step.most, step.most_drawn, step.all_drawn = visit.load, visit.load, visit.drawn, visit.drawn
    list_options(net, now, work, period, customer, NONE)
    best, cheapest = NONE, math.inf
    for choice in range(step.options):
        option = work.options[period, choice]
        cost = option.fixed + option.unit * visit.drawn + supply_charge(work, option, visit.drawn)
        cost += work.penalties[OVERLOAD].price * max(0.0, visit.load - option.sure)
        if cost < cheapest:
            best, cheapest = choice, cost
    if best == NONE:
        work.run[0].failed = 1
    else:
        _take(net, now, work, period, customer, work.options[period, best])


@kernel
def schedule(net: Network, now: Solution, work: Work, customer: int) -> None:
    """Give a customer its best deliveries.

    Between `run.first` and `run.last` it may go anywhere; in other periods only in the shift that it is in.
    """
    rules, run, site = net.rules[0], work.run[0], net.customers[customer]
    for period in range(rules.periods):
        work.steps[period].hint = now.visits[period, customer].shift
        if work.steps[period].hint != NONE:
            unlink(now, work, period, customer)
            set_quantities(net, now, work, period, customer, 0.0)
    flush(net, now, work)
    for period in range(rules.periods):
        step, movable = work.steps[period], run.first <= period <= run.last
        step.options = 0
        if (movable or step.hint != NONE) and not net.closed[customer, period]:
            _bound_delivery(net, work, site, period)
            list_options(net, now, work, period, customer, NONE if movable else step.hint)
    uneven = site.tanks > 1 and uniform(work) < _UNEVEN
    for index in range(site.tanks):
        work.leads[index] = below(work, 2) * (1 + below(work, rules.periods)) if uneven else 0
    size_lots(net, now, work, site)
    if not rules.fills_customers:
        _rebalance(net, now, work, site)
    for period in range(rules.periods):
        if work.steps[period].chosen != NONE:
            option = work.options[period, work.steps[period].chosen]
            set_quantities(net, now, work, period, customer, 1.0)
            if now.visits[period, customer].load > 0 or option.fixed < 0:
                _take(net, now, work, period, customer, option)


@inline
def _bound_delivery(net: Network, work: Work, site: Row, period: int) -> None:
    step = work.steps[period]
    step.least = step.all_drawn = 0.0
    for index in range(site.tanks):
        bounds = net.bounds[site.first_tank + index]
        work.trials[LARGEST, index] = bounds[period].top - (bounds[period - 1].need if period else 0.0)
        step.all_drawn += bounds[period].top * net.tanks[site.first_tank + index].ratio
    step.most, step.most_drawn, _ = sums(net, work, site, period, LARGEST)


@kernel
def _rebalance(net: Network, now: Solution, work: Work, site: Row) -> None:
    """Move each tank's quantities between its visits, to where they are cheaper and there is room."""
    periods, lots = net.rules[0].periods, work.lots
    for index in range(site.tanks):
        tank, earlier, total, before = site.first_tank + index, NONE, 0.0, 0.0
        for period in range(periods + 1):
            if period < periods and work.steps[period].chosen == NONE:
                continue
            unit = (
                0.0
                if period == periods
                else tank_unit(net, tank, period, work.options[period, work.steps[period].chosen].unit)
            )
            moved = 0.0
            if earlier != NONE and unit < before:
                moved = min(lots[earlier, index], total - net.bounds[tank, period - 1].need)
                moved = moved if period == periods else _room_for(net, now, work, site, period, index, moved)
            elif earlier != NONE and unit > before:
                moved = min(
                    net.bounds[tank, earlier].top - total,
                    math.inf if period == periods else lots[period, index],
                )
                moved = -_room_for(net, now, work, site, earlier, index, moved)
            if abs(moved) > SLACK:
                lots[earlier, index] -= moved
                total -= moved
                if period < periods:
                    lots[period, index] += moved
            if period < periods:
                earlier, before, total = period, unit, total + lots[period, index]


@kernel
def _room_for(
    net: Network, now: Solution, work: Work, site: Row, period: int, index: int, wanted: float
) -> float:
    """How much more of what is wanted for a tank the period's option can bring."""
    if wanted <= SLACK:
        return 0.0
    option, drawn, load = work.options[period, work.steps[period].chosen], 0.0, 0.0
    for other in range(site.tanks):
        work.trials[TRIAL, other] = work.lots[period, other]
        load += work.lots[period, other]
        for earlier in range(period + 1):
            chosen = work.steps[earlier].chosen
            if chosen != NONE and work.options[earlier, chosen].plant == option.plant:
                drawn += work.lots[earlier, other] * net.tanks[site.first_tank + other].ratio
    ratio, amount = net.tanks[site.first_tank + index].ratio, min(wanted, option.room - load)
    if ratio > 0:
        amount = min(amount, (option.supply - drawn) / ratio)
    for _ in range(2):
        if amount <= SLACK:
            break
        work.trials[TRIAL, index] = work.lots[period, index] + amount
        lost = overload(net, now, work, period, site, option, TRIAL, load + amount)
        if lost == 0:
            return float(amount)
        amount -= lost
    return 0.0
