"""The ways to visit a customer in a period: in a route, as a new route of a shift, or on a new shift."""

import math

from mdirp.solving.search.general.kernels.clock import (
    excess,
    from_home,
    joined,
    onward,
    passed,
    served,
    time_cost,
    until_home,
    up_to,
)
from mdirp.solving.search.general.kernels.fleet import free_slot, shift_price, slots_in_use, type_price
from mdirp.solving.search.general.kernels.outlook import refresh_outlook
from mdirp.solving.search.general.kernels.shortlist import propose
from mdirp.solving.search.general.kernels.tables import (
    ALONE,
    BREACH,
    JOIN,
    LATE,
    LEAD,
    OVERLENGTH,
    OVERLOAD,
    Network,
    Solution,
    Work,
)
from mdirp.solving.search.machinery.compiled import inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE, Row

_BLINK = 0.01
"""The chance of overlooking a position, which keeps reinsertion from always ending the same way."""
_NEAR_PLANTS = 3
_FEW_SHIFTS = 10
"""Up to this many shifts of a plant are all tried; past it, those of the nearest customers."""
_NEAR_SHIFTS = 8


@kernel
def list_options(net: Network, now: Solution, work: Work, period: int, customer: int, hint: int) -> None:
    """Fill the period's step, whose largest delivery is the trial LARGEST. A `hint` is the one shift to try.

    If nothing near is allowed, it looks everywhere, and at last pays for a breach.
    """
    run, step, plants = work.run[0], work.steps[period], net.near_plants[customer]
    step.options, run.ceiling, run.ceiling_unit = 0, math.inf, 0.0
    if hint != NONE and now.shifts[period, hint].booked != NONE:
        _into_shift(net, now, work, period, customer, hint, False)
    for attempt in range(3):
        if step.options:
            return
        reach = len(plants) if attempt else min(_NEAR_PLANTS, len(plants))
        for index in range(_candidates(net, now, work, period, customer, reach, attempt > 0)):
            _into_shift(net, now, work, period, customer, work.candidates[index], attempt == 2)
        for rank in range(reach):
            _onto_new_shifts(net, now, work, period, customer, plants[rank])


@inline
def _candidates(
    net: Network, now: Solution, work: Work, period: int, customer: int, reach: int, every: bool
) -> int:
    run, flags, count = work.run[0], work.shift_flags[period], 0
    run.shift_stamp += 1
    for rank in range(1, net.neighbours.shape[1]):
        slot = now.visits[period, net.neighbours[customer, rank]].shift
        if slot != NONE and flags[slot].stamp != run.shift_stamp:
            flags[slot].stamp, work.candidates[count], count = run.shift_stamp, slot, count + 1
            if count == _NEAR_SHIFTS:
                break
    for rank in range(reach):
        plant = net.near_plants[customer, rank]
        few = every or now.depots[plant, period].shifts <= _FEW_SHIFTS
        if not (few or net.rules[0].spare_routes):
            continue
        for slot in slots_in_use(net, now, plant, period):
            shift = now.shifts[period, slot]
            unlisted = shift.booked != NONE and flags[slot].stamp != run.shift_stamp
            if unlisted and (few or shift.routes < net.types[shift.type].max_routes):
                work.candidates[count], count = slot, count + 1
    return count


@inline
def _limit(net: Network, now: Solution, work: Work, period: int, plant: int) -> float:
    """An option of the plant that costs more than this is beaten already."""
    run = work.run[0]
    if work.plant_flags[plant].stale:
        refresh_outlook(net, now, work, plant)
    cheaper = max(0.0, run.ceiling_unit - work.outlook[plant, period].unit)
    return float(run.ceiling + cheaper * work.steps[period].most_drawn)


@inline
def _way_cost(
    net: Network, work: Work, kind: Row, length: float, inward: float, outward: float, saved: float
) -> float:
    """Of a detour by two legs in place of one, in a route of that length."""
    gap, detour = net.rules[0].gap, inward + outward - saved
    cost: float = kind.per_distance * detour
    if kind.max_length < math.inf:
        over = excess(length + detour, kind.max_length) - excess(length, kind.max_length)
        cost += work.penalties[OVERLENGTH].price * over
    if gap < math.inf:
        cost += work.penalties[BREACH].price * (int(inward >= gap) + int(outward >= gap) - int(saved >= gap))
    return cost


@kernel
def _clock_cost(
    net: Network, now: Solution, work: Work, period: int, customer: int, shift: Row, after: int, mode: int
) -> float:
    """What linking the customer in there adds in hours and lateness."""
    kind, visits, home = net.types[shift.type], now.visits[period], net.rules[0].customers + shift.plant
    following = shift.first if after == NONE else visits[after].next
    if mode == JOIN:
        span, left = up_to(visits[after]), after
    else:
        span, left = joined(until_home(net, now, period, shift, after), 0.0, served(net.sites[home])), home
    span = joined(span, net.hours[left, customer] * kind.pace, served(net.sites[customer]))
    if mode == LEAD or (following != NONE and not visits[following].opens):
        span = joined(span, net.hours[customer, following] * kind.pace, onward(visits[following]))
    else:
        span = joined(
            span, net.hours[customer, home] * kind.pace, from_home(net, now, period, shift, following)
        )
    return float(
        time_cost(work, kind, span) - kind.per_hour * shift.hours - work.penalties[LATE].price * shift.late
    )


@kernel
def _into_shift(
    net: Network, now: Solution, work: Work, period: int, customer: int, slot: int, forced: bool
) -> None:
    shift, visits, step = now.shifts[period, slot], now.visits[period], work.steps[period]
    kind, admits = net.types[shift.type], net.sites[customer].admits
    admitted = admits >> shift.type & 1 != 0
    if not forced and not (net.serves[customer, shift.plant] and (admitted or admits & shift.admits)):
        return
    limit, first = _limit(net, now, work, period, shift.plant), shift.first
    while first != NONE:
        head = visits[first]
        room = max(0.0, kind.capacity - head.route_load)
        cramped = len(net.types) > 1 and (room < step.most or not admitted)
        surely = 0.0 if cramped else work.penalties[OVERLOAD].price * max(0.0, step.least - room)
        cost, after, detour = _best_position(net, now, work, period, customer, shift, first, limit - surely)
        if cost < math.inf:
            mode = LEAD if after == head.previous else JOIN
            if admitted or forced:
                propose(
                    net, now, work, period, customer, shift.plant, slot, after, mode, shift.type, first, cost
                )
            if cramped:
                _on_other_types(net, now, work, period, customer, slot, after, first, cost, detour)
        first = visits[head.tail].next
    if forced or (admitted and shift.routes < kind.max_routes):
        _as_new_route(net, now, work, period, customer, slot, limit)


@inline
def _best_position(
    net: Network, now: Solution, work: Work, period: int, customer: int, shift: Row, first: int, limit: float
) -> tuple[float, int, float]:
    """The cheapest place in a route, if any is below the limit: its cost, the stop before it, its detour."""
    rules, kind, visits = net.rules[0], net.types[shift.type], now.visits[period]
    home, head = rules.customers + shift.plant, visits[first]
    inward, outward = net.distance_to[customer], net.distance[customer]
    cheapest, place, shortest = math.inf, NONE, 0.0
    left, right, saved = home, first, net.distance[home, first]
    while limit >= 0 or rules.restricted:
        cost = _way_cost(net, work, kind, head.route_length, inward[left], outward[right], saved)
        if cost < limit and (cheapest == math.inf or uniform(work) > _BLINK):
            after = head.previous if left == home else left
            if rules.timed:
                cost += _clock_cost(
                    net, now, work, period, customer, shift, after, LEAD if left == home else JOIN
                )
            if cost < limit:
                limit, cheapest, place, shortest = cost, cost, after, inward[left] + outward[right] - saved
        if right == home:
            break
        left, saved = right, visits[right].leg
        right = home if left == head.tail else visits[left].next
    return cheapest, place, shortest


@inline
def _as_new_route(
    net: Network, now: Solution, work: Work, period: int, customer: int, slot: int, limit: float
) -> None:
    shift, visits = now.shifts[period, slot], now.visits[period]
    home = net.rules[0].customers + shift.plant
    way = _way_cost(
        net,
        work,
        net.types[shift.type],
        0.0,
        net.distance_to[customer, home],
        net.distance[customer, home],
        0.0,
    )
    cheapest, place, after, following = limit, NONE, NONE, shift.first
    while way < cheapest:
        cost = way + (
            _clock_cost(net, now, work, period, customer, shift, after, ALONE) if net.rules[0].timed else 0.0
        )
        if cost < cheapest:
            cheapest, place = cost, after
        if following == NONE:
            break
        after = visits[following].tail
        following = visits[after].next
    if cheapest < limit:
        propose(net, now, work, period, customer, shift.plant, slot, place, ALONE, shift.type, NONE, cheapest)


@kernel
def retyping_cost(
    net: Network, now: Solution, work: Work, period: int, shift: Row, type_: int, detour: float
) -> float:
    """About what the shift would cost more on another type, its loads aside."""
    old, new = net.types[shift.type], net.types[type_]
    if not shift.admits >> type_ & 1 or shift.routes > new.max_routes or net.fleet[shift.plant, type_] == 0:
        return math.inf
    hours = shift.hours * (1 + 0.7 * (new.pace / old.pace - 1) if old.pace else 1.0)
    cost: float = (new.per_distance - old.per_distance) * (shift.length + detour)
    cost += new.per_hour * hours - old.per_hour * shift.hours
    cost += work.penalties[LATE].price * (excess(hours, new.max_hours) - excess(shift.hours, old.max_hours))
    cost += type_price(net, now, work, shift.plant, type_, period, 0)
    return float(cost - type_price(net, now, work, shift.plant, shift.type, period, 1))


@kernel
def _on_other_types(
    net: Network,
    now: Solution,
    work: Work,
    period: int,
    customer: int,
    slot: int,
    after: int,
    first: int,
    cost: float,
    detour: float,
) -> None:
    """The same place with the shift on a larger type, or on one that the customer admits."""
    shift, admits = now.shifts[period, slot], net.sites[customer].admits
    mode = LEAD if after == now.visits[period, first].previous else JOIN
    for type_ in range(len(net.types)):
        capacity = net.types[type_].capacity
        better = capacity > net.types[shift.type].capacity or not admits >> shift.type & 1
        if better and admits >> type_ & 1 and capacity >= shift.heaviest:
            more = retyping_cost(net, now, work, period, shift, type_, detour)
            if cost + more < _limit(net, now, work, period, shift.plant):
                propose(
                    net,
                    now,
                    work,
                    period,
                    customer,
                    shift.plant,
                    slot,
                    after,
                    mode,
                    type_,
                    first,
                    cost + more,
                )


@kernel
def _onto_new_shifts(net: Network, now: Solution, work: Work, period: int, customer: int, plant: int) -> None:
    run, home = work.run[0], net.rules[0].customers + plant
    if net.closed[home, period] or not net.serves[customer, plant]:
        return
    gift = run.gift_type if plant == run.gift_plant and period == run.gift_period else NONE
    for type_ in range(len(net.types)):
        kind, limit = net.types[type_], _limit(net, now, work, period, plant)
        cost = _way_cost(
            net, work, kind, 0.0, net.distance_to[customer, home], net.distance[customer, home], 0.0
        )
        usable = net.sites[customer].admits >> type_ & 1 and net.fleet[plant, type_] and kind.max_routes
        if not usable or (cost + kind.fixed >= limit and type_ != gift):
            continue
        cost += shift_price(net, now, work, plant, type_, period)
        if net.rules[0].timed:
            span = joined(
                served(net.sites[home]), net.hours[home, customer] * kind.pace, served(net.sites[customer])
            )
            cost += time_cost(
                work, kind, joined(span, net.hours[customer, home] * kind.pace, passed(net.sites[home]))
            )
        cost = 0.0 if type_ == gift else cost
        if cost < limit and free_slot(net, now, plant, period) != NONE:
            propose(net, now, work, period, customer, plant, NONE, NONE, ALONE, type_, NONE, cost)
