"""Putting a customer back: one visit as it was, or its best schedule."""

import math

from mdirp.solving.search.kernels.draws import below, uniform
from mdirp.solving.search.kernels.labels import lasts_until
from mdirp.solving.search.kernels.options import BLINK, is_spread_out, list_options, list_stay
from mdirp.solving.search.kernels.outlook import supply_charge
from mdirp.solving.search.kernels.pickups import add_needed
from mdirp.solving.search.kernels.program import best_schedule
from mdirp.solving.search.kernels.routes import link, open_route, open_shift, retype, set_quantities, unlink
from mdirp.solving.search.kernels.shifts import flush
from mdirp.solving.search.kernels.solution import NO_DEPOT, Visit
from mdirp.solving.search.kernels.workspace import Option, Removal, Work
from mdirp.solving.search.machinery.compiled import kernel
from mdirp.solving.search.machinery.records import NONE

_SMALL_DELIVERY = 0.3
"""As a share of an average period's need. A route with less room counts as overloaded by the rest."""


@kernel
def _take(work: Work, visit: Visit, option: Option) -> None:
    shift, after = option.shift, option.after
    if not shift:
        shift = open_shift(work, option.depot, option.type)
        after = shift.end
        if option.depot is work.gift:
            work.gift = NO_DEPOT
    elif option.type is not shift.type:
        retype(work, shift, option.type)
    link(work, visit, after if option.route else open_route(work, shift, after).start)


@kernel
def _attend_to(work: Work, removal: Removal, limit: float, exact: bool) -> None:
    work.customer, work.begin, work.end = removal.customer, removal.begin, removal.end
    work.limit, work.exact, work.far = limit, exact, False
    work.upgrades = limit == math.inf or uniform(work) < work.parameters.upgrading
    work.blind = below(work, BLINK + 1) if limit < math.inf else NONE


@kernel
def _looks_farther(work: Work, option: Option) -> bool:
    """Where only near shifts were tried, all are before a new one is paid for. Return whether that is now."""
    if work.far or option.shift or option.depot is work.gift or not is_spread_out(work):
        return False
    work.far = True
    return True


@kernel
def reroute(work: Work, removal: Removal, limit: float) -> bool:
    """Put one visit back with the quantities that it had. Return false if that costs more than the limit."""
    _attend_to(work, removal, limit, True)
    step, visit = work.steps[removal.begin], work.visits[removal.begin][removal.customer.node]
    for tank in range(len(visit.drops)):
        work.amounts[tank] = visit.drops[tank].quantity
    step.least, step.most, step.option_count = visit.load, visit.load, 0
    work.drawn, work.ceiling, work.ceiling_unit = visit.drawn, math.inf, 0.0
    list_options(work, step)
    if step.option_count == 0:
        return False
    if _looks_farther(work, step.options[0]):
        list_options(work, step)
    option = step.options[0]
    with_trip = supply_charge(work, option.depot.outlook, visit.drawn)[1]
    _take(work, visit, option)
    if with_trip:
        add_needed(work, option.depot.account)
    flush(work)
    return True


@kernel
def _set_ranges(work: Work, settled: bool) -> None:
    """Bound what each tank receives in the periods being planned, so that its other deliveries still hold."""
    customer, periods, begin, end, steps = work.customer, work.net.periods, work.begin, work.end, work.steps
    fills = work.fills_customers or customer.ordered
    for period in range(begin, end):
        step = steps[period]
        step.before = step.need = step.top = 0.0
        step.unit = customer.holding * (periods - period) - customer.value
    for index in range(len(customer.tanks)):
        bounds, earlier = customer.tanks[index].bounds, 0.0
        for period in range(begin):
            earlier += work.visits[period][customer.node].drops[index].quantity
        least, most, total = bounds[end - 1].need - earlier, math.inf, earlier
        for period in range(end, periods):
            quantity = work.visits[period][customer.node].drops[index].quantity
            total += quantity
            least = max(least, (bounds[period].top if fills and quantity else bounds[period].need) - total)
            most = min(most, bounds[period].top - total)
        useful, before = most if settled or customer.surplus_pays else min(most, max(0.0, least)), 0.0
        for period in range(begin, end):
            step, top = steps[period], bounds[period].top - earlier
            own = step.ranges[index]
            own.before, own.fills = before, top <= most + work.net.epsilon
            own.need = before = max(0.0, least if period == end - 1 else bounds[period].need - earlier)
            own.top = min(top, useful)
            step.before, step.need, step.top = (
                step.before + own.before,
                step.need + before,
                step.top + own.top,
            )


@kernel
def _list_all_options(work: Work) -> None:
    customer, covers = work.customer, work.begin - 1
    least = _SMALL_DELIVERY * customer.need / work.net.periods
    for period in range(work.begin, work.end):
        step, visit = work.steps[period], work.visits[period][customer.node]
        for tank in range(len(customer.tanks)):
            work.amounts[tank] = step.ranges[tank].top
        covers = step.covers = lasts_until(work, work.amounts, max(period, covers + 1))
        step.most, work.drawn, step.option_count = 0.0, 0.0, 0
        for tank in range(len(customer.tanks)):
            work.amounts[tank] = max(0.0, work.amounts[tank] - step.ranges[tank].before)
            step.most += work.amounts[tank]
            work.drawn += work.amounts[tank] * customer.tanks[tank].ratio
        step.least, work.ceiling, work.ceiling_unit = min(least, step.most), math.inf, 0.0
        if visit.route:
            list_stay(work, step, visit)
        elif (
            work.first <= period <= work.last
            and not customer.closed[period]
            and (step.most or not customer.ordered)
        ):
            list_options(work, step)
    for period in range(work.begin, work.end):  # What stays in place is paid for already.
        if work.visits[period][customer.node].route:
            work.limit += max(0.0, work.steps[period].options[0].fixed)


@kernel
def schedule(work: Work, removal: Removal, limit: float) -> bool:
    """Give a customer its best deliveries. Return false if their fixed cost would be above the limit.

    Its visits that were left in their routes may be kept or dropped. New ones lie in the move's window.
    """
    customer = removal.customer
    work.settled = work.fills_customers or customer.ordered or customer.has_min_drop
    work.thorough = limit == math.inf or uniform(work) < work.parameters.thorough
    _attend_to(work, removal, limit, False)
    _set_ranges(work, work.settled)
    _list_all_options(work)
    found = best_schedule(work)
    for period in range(work.begin, work.end):
        if found and work.steps[period].chosen and _looks_farther(work, work.steps[period].chosen):
            work.limit = limit
            _list_all_options(work)
            found = best_schedule(work)
    if found:
        _carry_out(work)
    return found


@kernel
def _carry_out(work: Work) -> None:
    """Make the deliveries in the steps, and the pickups that they count on."""
    for period in range(work.begin, work.end):
        step, visit = work.steps[period], work.visits[period][work.customer.node]
        if step.chosen:
            set_quantities(work, visit, step.lots, 1.0)
        wanted = bool(step.chosen) and (visit.load > 0 or step.chosen.fixed < 0)
        if wanted and not visit.route:
            _take(work, visit, step.chosen)
        elif visit.route and not wanted:
            unlink(work, visit)
    for period in range(work.begin, work.end):
        step = work.steps[period]
        if step.chosen and step.with_trip:
            add_needed(work, step.chosen.depot.account)
    flush(work)
