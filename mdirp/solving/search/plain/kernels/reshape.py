"""Changes to whole routes, which reinserting a few customers at a time would hardly ever reach."""

import math

from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.plain.kernels.routes import dissolve, extend, free_slot, has_vehicle
from mdirp.solving.search.plain.kernels.ruin import mark
from mdirp.solving.search.plain.kernels.tables import Network, Solution, Work

_RECONNECTIONS_TRIED = 12


@kernel
def _base_at(net: Network, now: Solution, work: Work, period: int, plant: int, start: int, end: int) -> None:
    """Make a route of the loop in `work.sequence[start:end]`, cut where the plant fits best."""
    home, cut, shortest = net.rules[0].customers + plant, start, math.inf
    for position in range(start, end):
        left, right = work.sequence[position - 1 if position > start else end - 1], work.sequence[position]
        detour = net.distance[left, home] + net.distance[home, right] - net.distance[left, right]
        if detour < shortest:
            cut, shortest = position, detour
    slot = free_slot(now, work, period, plant)
    extend(net, now, work, period, slot, cut, end, 1)
    extend(net, now, work, period, slot, start, cut, 1)


@kernel
def hand_over(net: Network, now: Solution, work: Work, period: int, seed: int) -> None:
    """Give the seed's route to another plant, which half of the time gives one of its own in return."""
    slot = now.visits[period, seed].route
    giver = now.routes[period, slot].plant
    taker = net.near_plants[seed, below(work, min(4, net.near_plants.shape[1]))]
    end = dissolve(net, now, work, period, slot, 0)
    other_period, other = period, NONE
    if taker != giver and (uniform(work) < 0.5 or not has_vehicle(net, now, taker, period)):
        other_period = period if uniform(work) < 0.5 else below(work, net.rules[0].periods)
        if has_vehicle(net, now, giver, other_period):
            other = _some_route(now, work, other_period, taker)
    if other != NONE and other_period == period:
        _base_at(net, now, work, period, giver, end, dissolve(net, now, work, period, other, end))
    _base_at(net, now, work, period, taker if has_vehicle(net, now, taker, period) else giver, 0, end)
    if other != NONE and other_period != period:
        _base_at(net, now, work, other_period, giver, 0, dissolve(net, now, work, other_period, other, 0))


@inline
def _some_route(now: Solution, work: Work, period: int, plant: int) -> int:
    if now.depots[plant, period].routes:
        skip = below(work, now.depots[plant, period].routes)
        for slot in range(work.slots[period]):
            if now.routes[period, slot].stops and now.routes[period, slot].plant == plant:
                if skip == 0:
                    return slot
                skip -= 1
    return NONE


@kernel
def retime(net: Network, now: Solution, work: Work, period: int, seed: int) -> None:
    """Run the seed's route in another period, at times in exchange for another. Marks the customers."""
    periods, slot = net.rules[0].periods, now.visits[period, seed].route
    plant = now.routes[period, slot].plant
    target = period + (1 if uniform(work) < 0.8 else 2) * (1 if uniform(work) < 0.5 else -1)
    target = target if 0 <= target < periods else 2 * period - target
    target = min(max(target, 0), periods - 1)
    middle = end = dissolve(net, now, work, period, slot, 0)
    if uniform(work) < 0.3 or not has_vehicle(net, now, plant, target):
        other = _some_route(now, work, target, plant)
        if other != NONE:
            end = dissolve(net, now, work, target, other, middle)
    for position in range(end):
        mark(work, work.sequence[position])
    extend(net, now, work, target, free_slot(now, work, target, plant), 0, middle, 1)
    if end > middle:
        extend(net, now, work, period, free_slot(now, work, period, plant), middle, end, 1)


@inline
def _beside(net: Network, now: Solution, period: int, customer: int, forward: bool) -> int:
    """The node after or before a customer in its route."""
    visit = now.visits[period, customer]
    other: int = visit.next if forward else visit.previous
    return other if other != NONE else int(net.rules[0].customers + now.routes[period, visit.route].plant)


@kernel
def reconnect(net: Network, now: Solution, work: Work, period: int, seed: int) -> int:
    """Join two near customers by 2-opt, or by exchanging their routes' ends. Returns one of them.

    The cheapest of a few such moves along the seed's route is made, whether it gains or not.
    """
    visits, distance = now.visits[period], net.distance
    one, two, ahead_one, ahead_two, cheapest, left = seed, NONE, True, True, math.inf, seed
    for _ in range(_RECONNECTIONS_TRIED):
        right = net.neighbours[left, below(work, min(16, net.neighbours.shape[1]))]
        if right != left and visits[right].route != NONE:
            forward = uniform(work) < 0.5
            alike = visits[right].route == visits[left].route or uniform(work) < 0.5
            a, b = (
                _beside(net, now, period, left, forward),
                _beside(net, now, period, right, forward == alike),
            )
            change = distance[left, right] + distance[a, b] - distance[left, a] - distance[right, b]
            if change < cheapest and a != right and b != left:
                one, two, ahead_one, ahead_two, cheapest = left, right, forward, forward == alike, change
        left = (
            visits[left].next if visits[left].next != NONE else now.routes[period, visits[left].route].first
        )
    if two != NONE:
        _rejoin(net, now, work, period, one, two, ahead_one, ahead_two)
    return one


@inline
def _cut(work: Work, customer: int, start: int, ahead: bool) -> int:
    while work.sequence[start] != customer:
        start += 1
    return start + 1 if ahead else start


@kernel
def _rejoin(
    net: Network, now: Solution, work: Work, period: int, one: int, two: int, ahead_one: bool, ahead_two: bool
) -> None:
    slot, other = now.visits[period, one].route, now.visits[period, two].route
    middle = dissolve(net, now, work, period, slot, 0)
    end = dissolve(net, now, work, period, other, middle)
    cut, other_cut = _cut(work, one, 0, ahead_one), _cut(work, two, 0, ahead_two)
    if slot == other:
        cut, other_cut = min(cut, other_cut), max(cut, other_cut)
        pieces = ((0, cut, 1), (other_cut - 1, cut - 1, -1), (other_cut, end, 1), (0, 0, 1))
    elif ahead_one == ahead_two:
        pieces = (
            (0, cut, 1),
            (other_cut - 1, middle - 1, -1),
            (middle - 1, cut - 1, -1),
            (other_cut, end, 1),
        )
    else:
        pieces = ((0, cut, 1), (other_cut, end, 1), (middle, other_cut, 1), (cut, middle, 1))
    for index in range(4):
        start, stop, step = pieces[index]
        extend(net, now, work, period, slot if index < 2 else other, start, stop, step)
