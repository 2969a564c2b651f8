"""Labels with settled quantities: for tanks that are filled, for orders, and for tanks with a least drop."""

from mdirp.solving.search.kernels.estimates import least_to_go
from mdirp.solving.search.kernels.labels import admit, carried, lasts_until, promise_of
from mdirp.solving.search.kernels.network import SLACK
from mdirp.solving.search.kernels.outlook import supply_charge
from mdirp.solving.search.kernels.shortlist import loading_cost
from mdirp.solving.search.kernels.workspace import NO_OPTION, Label, Step, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Table

_FREE_CHOICES = 3
"""A thorough schedule tries every set of up to so many tanks that could wait."""


@kernel
def carry_filled(work: Work, step: Step, parent: Label) -> None:
    label = carried(step, parent)
    label.spare -= step.need - step.before
    label.key = label.cost - step.later_unit * label.spare
    admit(work, step, least_to_go(work, step.period, label.expires, step.need + label.spare))


@kernel
def extend_filled(work: Work, step: Step, parent: Label) -> None:
    """Try the deliveries that can follow a label in this period."""
    pays = shortcut = False
    for index in range(step.option_count):
        pays, shortcut = pays or step.options[index].unit < 0, shortcut or step.options[index].fixed < 0
    if shortcut and parent.expires >= step.period and _may_idle(work, step, parent):
        _fill_tanks(work, step, parent, 0)
    if work.fills_customers or work.customer.ordered:
        _fillings(work, step, parent, pays or shortcut)
    else:
        _drops(work, step, parent, pays or shortcut)


@kernel
def _fill_tanks(work: Work, step: Step, parent: Label, tanks: int) -> None:
    """Try filling these tanks, which are given as bits."""
    load = 0.0
    for index in range(len(work.customer.tanks)):
        work.amounts[index] = (
            step.ranges[index].top - parent.last.received[index] if tanks >> index & 1 else 0.0
        )
        load += work.amounts[index]
    _deliver(work, step, parent, load)


@inline
def _fillings(work: Work, step: Step, parent: Label, surplus_pays: bool) -> None:
    """Fill the tanks that are due, and sets of the others: every set of a few, or the soonest due first."""
    customer = work.customer
    epsilon = work.net.epsilon
    have = parent.last.received
    final = work.steps[work.end - 1]
    due, optional, choices = 0, 0, 0
    for index in range(len(customer.tanks)):
        own, room = step.ranges[index], step.ranges[index].top - have[index]
        if have[index] + epsilon < own.need:
            due |= 1 << index
            if not own.fills:
                return
        elif own.fills and room > max(epsilon, customer.tanks[index].min_drop - SLACK):
            wanted = surplus_pays or have[index] + epsilon < final.ranges[index].need
            optional, choices = optional | int(wanted) << index, choices + wanted
    others = optional
    while due | others:
        _fill_tanks(work, step, parent, due | others)
        if others == 0:
            return
        if work.thorough and choices <= _FREE_CHOICES:
            others = (others - 1) & optional
        else:
            others &= ~(1 << _least_urgent(work, step, have, others))


@inline
def _least_urgent(work: Work, step: Step, have: Table[float], tanks: int) -> int:
    longest, found = NONE, 0
    for index in range(len(work.customer.tanks)):
        if tanks >> index & 1:
            until = step.period
            while until < work.end and work.steps[until].ranges[index].need <= have[index] + work.net.epsilon:
                until += 1
            if until - work.leads[index] >= longest or longest == NONE:
                longest, found = max(0, until - work.leads[index]), index
    return found


@inline
def _drops(work: Work, step: Step, parent: Label, surplus_pays: bool) -> None:
    """Under ML, bring what lasts through each later period in turn, but no less than a tank's least drop."""
    tanks, epsilon, have, listed = work.customer.tanks, work.net.epsilon, parent.last.received, 0.0
    for until in range(max(step.period, parent.expires + 1), work.end + surplus_pays):
        load = 0.0
        for index in range(len(tanks)):
            own = step.ranges[index]
            room = wanted = own.top - have[index]
            if until < work.end:
                wanted = (
                    work.steps[min(until + work.leads[index], work.end - 1)].ranges[index].need - have[index]
                )
            quantity = min(room, max(wanted, tanks[index].min_drop))
            too_small = quantity < tanks[index].min_drop - SLACK and have[index] + epsilon >= own.need
            work.amounts[index] = 0.0 if wanted <= epsilon or room <= epsilon or too_small else quantity
            load += work.amounts[index]
        if load > listed + epsilon:
            _deliver(work, step, parent, load)
            listed = load


@inline
def _may_idle(work: Work, step: Step, parent: Label) -> bool:
    """A stop that delivers nothing must still list a tank. Under OU that tank must be full."""
    for index in range(0 if work.customer.ordered else len(work.customer.tanks)):
        own = step.ranges[index]
        full = own.fills and parent.last.received[index] + work.net.epsilon >= own.top
        if work.customer.tanks[index].min_drop == 0 and (full or not work.fills_customers):
            return True
    return False


@kernel
def _deliver(work: Work, step: Step, parent: Label, load: float) -> None:
    """Extend a label with the delivery in `Work.amounts`, by the option that is cheapest for it."""
    label, last, tanks = step.labels[step.label_count], parent.last, work.customer.tanks
    cost, drawn, periods_left = parent.cost, 0.0, work.net.periods - step.period
    useful, final, pays = 0.0, work.steps[work.end - 1].ranges, work.customer.surplus_pays
    for index in range(len(tanks)):
        tank, quantity = tanks[index], work.amounts[index]
        label.received[index], drawn = last.received[index] + quantity, drawn + quantity * tank.ratio
        useful += min(label.received[index], final[index].top if pays else final[index].need)
        cost += quantity * (tank.holding * periods_left - tank.value)
        cost += work.breach.price if 0 < quantity < tank.min_drop - SLACK else 0.0
    expires = lasts_until(work, label.received, max(step.period, parent.expires + 1))
    if expires < step.period:
        return
    to_go, spare = least_to_go(work, step.period, expires, useful), useful - step.need
    allowed, credit = work.limit - parent.fixed - to_go, step.later_unit * spare
    best, with_trip = NO_OPTION, False
    cheapest = step.cutoff - promise_of(work, step, cost - credit, spare, to_go)
    if step.later_unit > 0:
        cheapest = min(cheapest, work.bound - cost - to_go - step.later_unit * (step.to_come - spare))
    for index in range(step.option_count):
        option = step.options[index]
        outlook = option.depot.outlook
        price, trip = option.fixed + outlook.unit * drawn, False
        if price >= cheapest or option.fixed > allowed:
            continue
        bearable = min(cheapest - price, (allowed - option.fixed) / work.parameters.lasting_misfit)
        earlier = last.drawn if last.account is option.depot.account else 0.0
        if earlier + drawn > outlook.supply:
            charge, trip = supply_charge(work, outlook, earlier + drawn)
            price += charge - supply_charge(work, outlook, earlier)[0]
        penalty = loading_cost(work, option, work.amounts, load, bearable)
        if penalty <= bearable and price + penalty < cheapest:
            best, cheapest, with_trip = option, price + penalty, trip
    if not best:
        return
    label.cost, label.key, label.spare, label.expires = (
        cost + cheapest,
        cost + cheapest - credit,
        spare,
        expires,
    )
    label.fixed, label.account = parent.fixed + max(0.0, best.fixed), best.depot.account
    label.last, label.parent, label.step, label.option, label.with_trip = label, last, step, best, with_trip
    label.drawn = drawn + (last.drawn if last.account is label.account else 0.0)
    admit(work, step, to_go)


@kernel
def read_filled(work: Work, best: Label) -> None:
    """Write the schedule that ends in this label into the steps."""
    label = best.last
    while label.option:
        step = label.step
        step.chosen, step.with_trip = label.option, label.with_trip
        for tank in range(len(work.customer.tanks)):
            step.lots[tank] = label.received[tank] - label.parent.received[tank]
        label = label.parent
