"""Changes to whole routes and shifts, which reinserting a few customers at a time would hardly ever reach."""

import math

from mdirp.solving.search.general.kernels.clock import excess
from mdirp.solving.search.general.kernels.journal import note_shift
from mdirp.solving.search.general.kernels.options import retyping_cost
from mdirp.solving.search.general.kernels.ruin import mark
from mdirp.solving.search.general.kernels.shifts import (
    flush,
    link,
    objective,
    open_shift,
    set_quantities,
    unlink,
)
from mdirp.solving.search.general.kernels.tables import ALONE, JOIN, LATE, OVERLOAD, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE

_RECONNECTIONS_TRIED = 12


@kernel
def _lift(now: Solution, work: Work, period: int, customer: int, at: int) -> tuple[int, int]:
    """Move the customer's route into `work.sequence` at `at`. Returns its end, and the stop before it."""
    visits = now.visits[period]
    customer = visits[customer].head
    before, tail = visits[customer].previous, visits[customer].tail
    while customer != NONE:
        following = NONE if customer == tail else visits[customer].next
        unlink(now, work, period, customer)
        work.sequence[at], at, customer = customer, at + 1, following
    return at, before


@kernel
def _lay(
    net: Network,
    now: Solution,
    work: Work,
    period: int,
    slot: int,
    after: int,
    pieces: tuple[int, int, int, int, int, int],
) -> None:
    """Make a route of two slices of `work.sequence`, leaving out those who are closed or visited anyway."""
    mode = ALONE
    for piece in (0, 3):
        for position in range(pieces[piece], pieces[piece + 1], pieces[piece + 2]):
            customer = work.sequence[position]
            if now.visits[period, customer].shift == NONE and not net.closed[customer, period]:
                link(now, work, period, slot, after, customer, mode)
                after, mode = customer, JOIN


@kernel
def _base_at(
    net: Network,
    now: Solution,
    work: Work,
    period: int,
    slot: int,
    after: int,
    start: int,
    end: int,
    turn: bool,
) -> None:
    """Make a route of `work.sequence[start:end]`. With `turn`, its loop is cut where the plant fits best."""
    home, cut, shortest = net.rules[0].customers + now.shifts[period, slot].plant, start, math.inf
    for position in range(start, end if turn else start):
        left, right = work.sequence[position - 1 if position > start else end - 1], work.sequence[position]
        detour = net.distance[left, home] + net.distance[home, right] - net.distance[left, right]
        if detour < shortest:
            cut, shortest = position, detour
    _lay(net, now, work, period, slot, after, (cut, end, 1, start, cut, 1))


@kernel
def some_shift(net: Network, now: Solution, work: Work, plant: int, period: int) -> int:
    for _ in range(4 if now.depots[plant, period].shifts else 0):
        slot: int = net.plants[plant].first_slot + below(work, now.depots[plant, period].used)
        if now.shifts[period, slot].booked != NONE:
            return slot
    return NONE


@kernel
def some_stop(now: Solution, work: Work, period: int, slot: int) -> int:
    customer: int = now.shifts[period, slot].first
    for _ in range(below(work, now.shifts[period, slot].stops)):
        customer = now.visits[period, customer].next
    return customer


@kernel
def move_route(
    net: Network, now: Solution, work: Work, period: int, seed: int, plant: int, target: int
) -> None:
    """Give the seed's route to a shift of the plant in the period `target`, at times for one of its own.

    If the period changes, the customers are marked, and have no deliveries until they are scheduled.
    """
    own = now.visits[period, seed].shift
    if net.closed[net.rules[0].customers + plant, target]:
        return
    slot, other = some_shift(net, now, work, plant, target) if uniform(work) < 0.7 else NONE, NONE
    if slot != NONE and (slot != own or target != period):
        full = now.shifts[target, slot].routes >= net.types[now.shifts[target, slot].type].max_routes
        draw = uniform(work)
        other = some_stop(now, work, target, slot) if draw < (0.6 if full else 0.3) else NONE
        slot = NONE if full and other == NONE else slot
    if slot == NONE:
        type_ = now.shifts[period, own].type if uniform(work) < 0.85 else below(work, len(net.types))
        slot = open_shift(net, now, work, target, plant, type_)
    if slot == NONE:
        return
    middle, before = _lift(now, work, period, seed, 0)
    end, after = middle, now.shifts[target, slot].last if uniform(work) < 0.5 else NONE
    if other != NONE:
        end, after = _lift(now, work, target, other, middle)
    for position in range(end if target != period else 0):
        mark(work, work.sequence[position])
        set_quantities(net, now, work, period if position < middle else target, work.sequence[position], 0.0)
    turn = plant != now.shifts[period, own].plant or uniform(work) < 0.2
    _base_at(net, now, work, target, slot, after, 0, middle, turn)
    _base_at(net, now, work, period, own, before, middle, end, turn)


@inline
def _beside(net: Network, now: Solution, period: int, customer: int, forward: bool) -> int:
    """The node after or before a customer in its route."""
    visit = now.visits[period, customer]
    if customer == (now.visits[period, visit.head].tail if forward else visit.head):
        return int(net.rules[0].customers + now.shifts[period, visit.shift].plant)
    return int(visit.next if forward else visit.previous)


@kernel
def reconnect(net: Network, now: Solution, work: Work, period: int, seed: int) -> int:
    """Join two near customers by 2-opt, or by exchanging their routes' ends. Returns one of them.

    The cheapest of a few such moves along the seed's shift is made, whether it gains or not.
    """
    visits, distance = now.visits[period], net.distance
    one, two, ahead_one, ahead_two, cheapest, left = seed, NONE, True, True, math.inf, seed
    reversible = not net.rules[0].timed or uniform(work) < 0.3
    for _ in range(_RECONNECTIONS_TRIED):
        right = net.neighbours[left, below(work, min(16, net.neighbours.shape[1]))]
        same = visits[right].shift == visits[left].shift
        if (
            right != left
            and visits[right].shift != NONE
            and (not same or visits[right].head == visits[left].head)
        ):
            forward, alike = uniform(work) < 0.5, same or (reversible and uniform(work) < 0.5)
            a, b = (
                _beside(net, now, period, left, forward),
                _beside(net, now, period, right, forward == alike),
            )
            change = distance[left, right] + distance[a, b] - distance[left, a] - distance[right, b]
            if change < cheapest and a != right and b != left and (reversible or not same):
                one, two, ahead_one, ahead_two, cheapest = left, right, forward, forward == alike, change
        left = (
            visits[left].next if visits[left].next != NONE else now.shifts[period, visits[left].shift].first
        )
    if two != NONE:
        _rejoin(net, now, work, period, one, two, ahead_one, ahead_two)
    return one


@inline
def _cut(work: Work, customer: int, ahead: bool) -> int:
    position = 0
    while work.sequence[position] != customer:
        position += 1
    return position + 1 if ahead else position


@inline
def _rejoin(
    net: Network, now: Solution, work: Work, period: int, one: int, two: int, ahead_one: bool, ahead_two: bool
) -> None:
    slot, other = now.visits[period, one].shift, now.visits[period, two].shift
    middle, before = _lift(now, work, period, one, 0)
    end, other_before = (middle, NONE) if slot == other else _lift(now, work, period, two, middle)
    cut, other_cut = _cut(work, one, ahead_one), _cut(work, two, ahead_two)
    if slot == other:
        low, high = min(cut, other_cut), max(cut, other_cut)
        for step in range((high - low) // 2):
            a, b = low + step, high - 1 - step
            work.sequence[a], work.sequence[b] = work.sequence[b], work.sequence[a]
        mine, theirs = (0, end, 1, 0, 0, 1), (0, 0, 1, 0, 0, 1)
    elif ahead_one == ahead_two:
        mine, theirs = (
            (0, cut, 1, other_cut - 1, middle - 1, -1),
            (middle - 1, cut - 1, -1, other_cut, end, 1),
        )
    else:
        mine, theirs = (0, cut, 1, other_cut, end, 1), (middle, other_cut, 1, cut, middle, 1)
    _lay(net, now, work, period, slot, before, mine)
    _lay(net, now, work, period, other, other_before, theirs)


@kernel
def change_type(net: Network, now: Solution, work: Work, period: int, slot: int) -> int:
    """Put the shift on another type, half of the time in exchange. Returns a stop of the other shift."""
    shift = now.shifts[period, slot]
    old, other = shift.type, some_shift(net, now, work, shift.plant, period) if uniform(work) < 0.6 else NONE
    note_shift(work, period, slot)
    if other == NONE or now.shifts[period, other].type == old:
        shift.type = (old + 1 + below(work, len(net.types) - 1)) % len(net.types)
        return NONE
    shift.type, now.shifts[period, other].type = now.shifts[period, other].type, old
    note_shift(work, period, other)
    return some_stop(now, work, period, other)


@kernel
def fit_types(net: Network, now: Solution, work: Work) -> None:
    """Put each shift that the move has changed on the type that suits it, where that gains."""
    for entry in range(work.run[0].noted_shifts):
        period, slot = work.noted_shifts[entry].period, work.noted_shifts[entry].index
        shift = now.shifts[period, slot]
        if shift.booked == NONE or shift.supplier != NONE:
            continue
        old, best, price = shift.type, NONE, work.penalties[OVERLOAD].price
        cheapest = price * shift.overload + work.penalties[LATE].price * shift.late * 0.5
        for type_ in range(len(net.types)):
            if type_ != old:
                cost = price * excess(shift.heaviest, net.types[type_].capacity)
                cost += retyping_cost(net, now, work, period, shift, type_, 0.0)
                if cost < cheapest:
                    best, cheapest = type_, cost
        if best != NONE:
            before, shift.type = objective(now, work), best
            note_shift(work, period, slot)
            flush(net, now, work)
            if objective(now, work) > before:
                shift.type = old
                note_shift(work, period, slot)
                flush(net, now, work)
