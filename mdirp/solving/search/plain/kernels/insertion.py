"""Putting a customer back: its best schedule, or one visit."""

import math

from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row
from mdirp.solving.search.plain.kernels.lot_sizing import option_cost, size_lots
from mdirp.solving.search.plain.kernels.places import keep_in_place, list_places, take
from mdirp.solving.search.plain.kernels.plants import plan_pickups
from mdirp.solving.search.plain.kernels.routes import remove_visit
from mdirp.solving.search.plain.kernels.tables import LARGE, MAX_OPTIONS, Network, Solution, Work

_MANY = 30
"""In a large network, only a repair of more customers than this plans pickups as it goes."""
_MARGIN = 0.1
"""Places are first weighed up to a customer's usual regret and this share of a visit's cost."""
_WIDENING, _CLOSE_ENOUGH = 3, 2
"""As multiples of that limit: the next one if it leaves no schedule, and the regret that is put up with."""


@inline
def _beats(work: Work, option: Row, other: Row, most: float, in_all: float, ratio: float) -> bool:
    """Whether `option` costs no more than `other` for any quantity up to `most`."""
    run = work.run[0]
    margin = other.fixed - option.fixed - max(0.0, option.unit - other.unit) * most
    margin -= run.overload_price * max(0.0, min(other.room, most) - option.room)
    if option.source != other.source:
        margin -= run.missing_price * ratio * max(0.0, min(other.supply, in_all) - option.supply)
    return bool(margin >= 0)


@inline
def _describe(work: Work, option: Row, period: int, index: int) -> None:
    """Make an option of a place, with what its plant charges for shipping more."""
    place = work.places[index]
    view = work.outlook[place.plant, period]
    option.fixed, option.room, option.place = place.fixed, place.room, index
    option.unit = work.steps[period].unit + view.unit
    option.supply, option.more, option.source = view.supply, view.more, view.source
    option.relief = max(0.0, work.flags[place.plant].trip - work.run[0].missing_price * view.deficit)


@inline
def _propose(net: Network, work: Work, period: int, place: int) -> None:
    """Add an option for the period, unless another is as good whatever the quantity."""
    step, ratio = work.steps[period], net.rules[0].ratio
    option = work.options[period, step.options]
    _describe(work, option, period, place)
    most, in_all = step.most, step.full
    for index in range(step.options):
        if _beats(work, work.options[period, index], option, most, in_all, ratio):
            return
    count, dearest = 0, 0
    for index in range(step.options + 1):
        other = work.options[period, index]
        if index == step.options or not _beats(work, option, other, most, in_all, ratio):
            work.options[period, count] = other
            dearest = count if other.fixed > work.options[period, dearest].fixed else dearest
            count += 1
    if count > MAX_OPTIONS:
        count -= 1
        work.options[period, dearest] = work.options[period, count]
    step.options = count


@inline
def _set_steps(net: Network, now: Solution, work: Work, customer: int, begin: int, end: int) -> None:
    """Bound what the customer receives from `begin` up to `end`, so that its other deliveries still fit."""
    rules, site, before = net.rules[0], net.customers[customer], 0.0
    for period in range(begin):
        before += now.visits[period, customer].quantity
    least, most, total = 0.0, math.inf, before
    for period in range(end, rules.periods):
        visit, bounds = now.visits[period, customer], net.bounds[customer, period]
        total += visit.quantity
        filled = rules.fills_customers and visit.route != NONE
        least, most = (
            max(least, (bounds.top if filled else bounds.need) - total),
            min(most, bounds.top - total),
        )
    received = 0.0
    for period in range(begin, end):
        step, bounds = work.steps[period], net.bounds[customer, period]
        step.need, step.full = max(0.0, bounds.need - before), bounds.top - before
        step.top, step.unit = min(step.full, most), site.holding * (rules.periods - period) - site.worth
        step.most, received = step.top - received, step.need
    work.steps[end - 1].need = max(received, least)


@inline
def _regret(net: Network, work: Work, customer: int, begin: int, end: int, cost: float) -> float:
    """What the schedule in `work.steps` costs beyond having everything just in time, free of charge."""
    site, total = net.customers[customer], 0.0
    for period in range(begin, end):
        step = work.steps[period]
        if step.chosen != NONE:
            total += step.quantity
            cost -= step.quantity * min(step.unit, work.options[period, step.chosen].unit)
        cost += site.holding * (total - step.need)
    last = work.steps[end - 1]
    return float(cost + max(0.0, -last.unit) * (last.top - total))


@inline
def _choose(net: Network, work: Work, customer: int, begin: int, end: int) -> None:
    """Size the lots among the cheap places, and weigh dearer ones only if the answer leaves them a chance."""
    rules, run = net.rules[0], work.run[0]
    limit = work.regrets[customer] + _MARGIN * run.visit_cost
    for attempt in range(3):
        place = 0
        for period in range(begin, end):
            step = work.steps[period]
            step.options = 0
            while place < step.places:
                gain = work.outlook[work.places[place].plant, period].unit * step.most
                if work.places[place].fixed + min(0.0, gain) <= limit:
                    _propose(net, work, period, place)
                place += 1
        prices = run.overload_price, run.missing_price * rules.ratio, math.inf
        cost = size_lots(work, begin, end, rules.fills_customers, prices, limit, rules.epsilon)
        if cost == math.inf:
            limit = _WIDENING * limit if attempt == 0 else math.inf
            continue
        regret = _regret(net, work, customer, begin, end, cost)
        if regret <= _CLOSE_ENOUGH * limit or attempt == 2:
            work.regrets[customer] += 0.1 * (min(max(regret, 0.0), 4 * limit) - work.regrets[customer])
            return
        limit = regret * (1 + 1e-9) if attempt == 0 else math.inf


@inline
def _opens_route(work: Work, period: int) -> bool:
    """Whether the schedule in `work.steps` pays for a new route in the period."""
    run, step = work.run[0], work.steps[period]
    if step.chosen == NONE or (period == run.gift_period and run.gift_plant != NONE):
        return False
    return bool(work.places[work.options[period, step.chosen].place].route == NONE)


@inline
def _carry_out(net: Network, now: Solution, work: Work, customer: int, begin: int, end: int) -> int:
    """Make the deliveries in `work.steps`. Lists in `work.sequence` the plants that want a new pickup."""
    price, wanting = work.run[0].missing_price * net.rules[0].ratio, 0
    for period in range(begin, end):
        step = work.steps[period]
        if step.chosen != NONE:
            option = work.options[period, step.chosen]
            place = work.places[option.place]
            take(net, now, work, period, customer, place, step.quantity)
            flags = work.flags[place.plant]
            if flags.drawer != work.run[0].schedules:
                flags.drawer, flags.drawn = work.run[0].schedules, 0.0
            flags.drawn += step.quantity
            if price * (flags.drawn - option.supply) > option.relief:
                work.sequence[wanting], flags.drawn = place.plant, -math.inf
                wanting += 1
        elif now.visits[period, customer].route != NONE:
            remove_visit(net, now, work, period, customer)
    return wanting


@kernel
def schedule(net: Network, now: Solution, work: Work, customer: int) -> None:
    """Give a customer its best deliveries over the span of periods in which they were withdrawn.

    Visits left in their routes may be kept or dropped. New ones lie between `run.first` and `run.last`.
    In a large network, where few routes are tried, all are before a new one is paid for.
    """
    run, large = work.run[0], net.rules[0].customers > LARGE
    begin, end = work.spans[customer].begin, work.spans[customer].end
    _set_steps(net, now, work, customer, begin, end)
    run.schedules += 1
    for far in (False, True):
        run.places = 0
        for period in range(begin, end):
            if now.visits[period, customer].route != NONE:
                keep_in_place(net, now, work, period, customer)
            elif run.first <= period <= run.last:
                list_places(net, now, work, period, customer, far)
            work.steps[period].places = run.places
        _choose(net, work, customer, begin, end)
        opens = False
        for period in range(begin, end if large else begin):
            opens |= _opens_route(work, period)
        if not opens:
            break
    wanting = _carry_out(net, now, work, customer, begin, end)
    for index in range(wanting if not large or run.removed > _MANY else 0):
        plan_pickups(net, now, work, work.sequence[index], True)


@kernel
def reroute(net: Network, now: Solution, work: Work, period: int, customer: int) -> None:
    """Put one visit back with the quantity that it had."""
    run, step, quantity = work.run[0], work.steps[period], work.held[customer]
    run.places, step.most, step.unit = 0, quantity, 0.0
    list_places(net, now, work, period, customer, False)
    best, cheapest, option = 0, math.inf, work.options[period, 0]
    for index in range(run.places):
        _describe(work, option, period, index)
        cost = option_cost(option, quantity, 0.0, run.overload_price, run.missing_price * net.rules[0].ratio)
        if cost < cheapest:
            best, cheapest = index, cost
    take(net, now, work, period, customer, work.places[best], quantity)
