"""When to visit a customer and what to put into each tank: a DP over periods, on `labels`."""

import math

from mdirp.solving.search.general.kernels.clock import excess
from mdirp.solving.search.general.kernels.labels import admit, draft, lasts_until
from mdirp.solving.search.general.kernels.loads import (
    FITTED,
    LARGEST,
    LOWER,
    TRIAL,
    fill_compartments,
    overload,
)
from mdirp.solving.search.general.kernels.outlook import supply_charge
from mdirp.solving.search.general.kernels.tables import OVERLOAD, SLACK, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row

_FREE_CHOICES = 3
"""Under OU, every choice among this many tanks that could wait is tried."""


@inline
def tank_unit(net: Network, tank: int, period: int, input_unit: float) -> float:
    """What a unit delivered in the period costs."""
    held = net.tanks[tank]
    return float(held.holding * (net.rules[0].periods - period) - held.value + held.ratio * input_unit)


@kernel
def size_lots(net: Network, now: Solution, work: Work, site: Row) -> None:
    """Choose each step's option, and its quantities in `work.lots`."""
    periods, labels = net.rules[0].periods, work.labels
    _set_discounts(net, work, site)
    start, size = labels[0, 0], 1
    start.cost, start.drawn, start.plant = 0.0, 0.0, NONE
    for index in range(site.tanks):
        work.received[0, 0, index] = 0.0
    start.lasts = lasts_until(net, work, site, 0, 0, NONE)
    for period in range(periods):
        work.steps[period].chosen, grown = NONE, 0
        for parent in range(size):
            if labels[period, parent].lasts >= period:
                for index in range(site.tanks):
                    work.trials[TRIAL, index] = 0.0
                if draft(net, work, site, period, parent, grown, TRIAL) > 0:
                    grown = admit(net, work, site, period, grown, NONE, 0.0, 0.0)
            if work.steps[period].options and net.rules[0].fills_customers:
                grown = _fillings(net, now, work, site, period, parent, grown)
            elif work.steps[period].options:
                grown = _portions(net, now, work, site, period, parent, grown)
        size = grown
    best = 0
    for index in range(size):
        best = index if labels[periods, index].cost < labels[periods, best].cost else best
    for period in range(periods - 1, -1, -1):
        label = labels[period + 1, best]
        work.steps[period].chosen = label.option if size else NONE
        for index in range(site.tanks):
            work.lots[period, index] = (
                work.received[period + 1, best, index] - work.received[period, label.parent, index]
            )
        best = label.parent
    if size == 0:
        work.run[0].failed = 1


@inline
def _set_discounts(net: Network, work: Work, site: Row) -> None:
    """What a unit received early is sure to save later. It lets labels of different totals be compared."""
    for index in range(site.tanks):
        cheapest = math.inf
        for period in range(net.rules[0].periods - 1, -1, -1):
            work.discounts[period, index] = cheapest if cheapest < math.inf else 0.0
            for choice in range(work.steps[period].options):
                cheapest = min(
                    cheapest,
                    tank_unit(net, site.first_tank + index, period, work.options[period, choice].unit),
                )


@inline
def sums(net: Network, work: Work, site: Row, period: int, row: int) -> tuple[float, float, float]:
    """A delivery's load, the input in it, and its cost at the customer."""
    load, drawn, holding = 0.0, 0.0, 0.0
    for index in range(site.tanks):
        quantity, tank = work.trials[row, index], site.first_tank + index
        load, drawn = load + quantity, drawn + quantity * net.tanks[tank].ratio
        holding += quantity * tank_unit(net, tank, period, 0.0)
    return load, drawn, holding


@inline
def _input_cost(work: Work, option: Row, before: Row, drawn: float) -> float:
    earlier = before.drawn if before.plant == option.plant else 0.0
    cost: float = option.unit * drawn
    if earlier + drawn > option.supply:
        cost += supply_charge(work, option, earlier + drawn) - supply_charge(work, option, earlier)
    return cost


@kernel
def _deliver(
    net: Network, now: Solution, work: Work, site: Row, period: int, parent: int, size: int, row: int
) -> int:
    """Extend the parent with a delivery, by the option that is cheapest for it.

    An option that would be cheaper but for its room or its plant's input is marked as `spent`.
    """
    before, price = work.labels[period, parent], work.penalties[OVERLOAD].price
    load, drawn, holding = sums(net, work, site, period, row)
    best, cheapest = NONE, draft(net, work, site, period, parent, size, row) - holding
    for doubtful in (False, True):  # those that surely have room first, so that few others need packing
        for choice in range(work.steps[period].options):
            option = work.options[period, choice]
            least = option.fixed + option.unit * drawn
            if least >= cheapest or (load > option.sure) != doubtful:
                continue
            cost = option.fixed + _input_cost(work, option, before, drawn)
            lost = excess(load, option.room)
            if option.free > 0 and cost + price * lost < cheapest:
                lost = overload(net, now, work, period, site, option, row, load)
            cost += price * lost
            if cost > least and not option.spent:
                option.spent = 1
            if cost < cheapest:
                best, cheapest = choice, cost
    return size if best == NONE else admit(net, work, site, period, size, best, cheapest + holding, drawn)


@kernel
def _portions(net: Network, now: Solution, work: Work, site: Row, period: int, parent: int, size: int) -> int:
    """Under ML: enough for some periods, all that fits an option, or full tanks where stock pays."""
    rules, trials, step, options = net.rules[0], work.trials, work.steps[period], work.options[period]
    lasts, largest, listed, unit, shortcut = work.labels[period, parent].lasts, 0.0, 0.0, math.inf, False
    for index in range(site.tanks):
        bounds, total = net.bounds[site.first_tank + index], work.received[period, parent, index]
        trials[LOWER, index] = 0.0
        trials[LARGEST, index] = max(0.0, min(bounds[period].top, bounds[rules.periods - 1].need) - total)
        largest += trials[LARGEST, index]
    for choice in range(step.options):
        options[choice].spent, unit, shortcut = (
            0,
            min(unit, options[choice].unit),
            shortcut or options[choice].fixed < 0,
        )
    if shortcut and lasts >= period:  # worth a stop that delivers nothing
        size = _deliver(net, now, work, site, period, parent, size, LOWER)
    until = max(period, lasts + 1)
    while until <= rules.periods:
        load = 0.0
        for index in range(site.tanks):
            bounds, total = net.bounds[site.first_tank + index], work.received[period, parent, index]
            target = min(bounds[period].top, bounds[min(until + work.leads[index], rules.periods - 1)].need)
            if until == rules.periods and tank_unit(net, site.first_tank + index, period, unit) < 0:
                target = bounds[period].top
            trials[TRIAL, index] = max(0.0, target - total)
            load += trials[TRIAL, index]
        if load > listed + rules.epsilon:
            size = _deliver(net, now, work, site, period, parent, size, TRIAL)
            for choice in range(step.options):
                if options[choice].spent == 1:
                    if (listed > 0 or lasts >= period) and _what_fits(
                        net, now, work, site, period, parent, options[choice]
                    ):
                        size = _deliver(net, now, work, site, period, parent, size, FITTED)
                    options[choice].spent = 2 if load > options[choice].room or options[choice].free else 0
            for index in range(site.tanks):
                trials[LOWER, index] = trials[TRIAL, index]
            listed = load
        until = max(until + 1, rules.periods) if load >= largest - rules.epsilon else until + 1
    return size


@kernel
def _what_fits(
    net: Network, now: Solution, work: Work, site: Row, period: int, parent: int, option: Row
) -> bool:
    """Set FITTED to the most between LOWER and TRIAL that the option has room and input for."""
    before, trials = work.labels[period, parent], work.trials
    low, low_drawn, _ = sums(net, work, site, period, LOWER)
    if low > option.room + SLACK:
        return False
    top = TRIAL
    if option.free > 0:
        fill_compartments(net, now, work, period, site, option)
        top = FITTED
    high, high_drawn, _ = sums(net, work, site, period, top)
    share = min(1.0, (option.room - low) / (high - low)) if high > low + SLACK else 0.0
    supply = option.supply - (before.drawn if before.plant == option.plant else 0.0)
    supply += option.more if low_drawn >= supply - SLACK else 0.0
    if low_drawn <= supply < high_drawn - SLACK:
        share = min(share, (supply - low_drawn) / (high_drawn - low_drawn))
    for index in range(site.tanks):
        trials[FITTED, index] = trials[LOWER, index] + share * (trials[top, index] - trials[LOWER, index])
    return bool(share * (high - low) > SLACK)


@kernel
def _fillings(net: Network, now: Solution, work: Work, site: Row, period: int, parent: int, size: int) -> int:
    """Under OU: fill the tanks that would run dry, and some of the others."""
    rules, step = net.rules[0], work.steps[period]
    unit, shortcut, due, optional, choices = math.inf, False, 0, 0, 0
    for choice in range(step.options):
        unit, shortcut = (
            min(unit, work.options[period, choice].unit),
            shortcut or work.options[period, choice].fixed < 0,
        )
    for index in range(site.tanks):
        tank, total = site.first_tank + index, work.received[period, parent, index] + rules.epsilon
        if total < net.bounds[tank, period].need:
            due |= 1 << index
        elif (
            shortcut
            or total < net.bounds[tank, rules.periods - 1].need
            or tank_unit(net, tank, period, unit) < 0
        ):
            optional, choices = optional | 1 << index, choices + 1
    others = optional
    while due | others:
        for index in range(site.tanks):
            room = net.bounds[site.first_tank + index, period].top - work.received[period, parent, index]
            work.trials[TRIAL, index] = max(0.0, room) if (due | others) >> index & 1 else 0.0
        size = _deliver(net, now, work, site, period, parent, size, TRIAL)
        if others == 0:
            break
        others = (
            (others - 1) & optional
            if choices <= _FREE_CHOICES
            else _less_urgent(net, work, site, period, parent, others)
        )
    return size


@kernel
def _less_urgent(net: Network, work: Work, site: Row, period: int, parent: int, tanks: int) -> int:
    """The set of tanks without the one that lasts longest."""
    longest, dropped = NONE, 0
    for index in range(site.tanks):
        until, bounds = period, net.bounds[site.first_tank + index]
        while until < len(bounds) and bounds[until].need <= work.received[period, parent, index]:
            until += 1
        if tanks >> index & 1 and until > longest:
            longest, dropped = until, index
    return tanks & ~(1 << dropped)
