"""The places that a visit could take: in a nearby route, on a new one, or where it already is."""

import math

import numpy as np

from mdirp.solving.search.machinery.compiled import below, inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row
from mdirp.solving.search.plain.kernels.plants import refresh_outlook
from mdirp.solving.search.plain.kernels.routes import (
    add_visit,
    excess,
    free_slot,
    has_vehicle,
    leg_after,
    set_quantity,
)
from mdirp.solving.search.plain.kernels.tables import LARGE, Network, Solution, Work

_BLINK = 127
"""A mask: one position in 128 is overlooked, which keeps reinsertion from always ending the same way."""
_FEW_ROUTES = 14
"""Up to this many routes in a period are all tried; past it, those of the nearest customers."""
_NEAR_ROUTES = 5
_AROUND_ANCHOR = 3
_NEAR_PLANTS, _NEAR_PLANTS_IF_LARGE, _FAR_PLANTS = 4, 2, 12
_IN_PLACE = -2


@inline
def _length_cost(net: Network, work: Work, length: float, detour: float) -> float:
    rules = net.rules[0]
    over = excess(length + detour, rules.max_length, rules.length_epsilon)
    over -= excess(length, rules.max_length, rules.length_epsilon)
    return float(detour * rules.per_distance + over * work.run[0].overlength_price)


@inline
def _vehicle_cost(net: Network, now: Solution, plant: int, period: int, other_routes: int) -> float:
    """A plant's first route can use the vehicle that made its pickup."""
    shared = other_routes == 0 and now.depots[plant, period].supplier != NONE
    return 0.0 if shared else float(net.rules[0].fixed_cost)


@inline
def _note_place(
    net: Network, now: Solution, work: Work, plant: int, slot: int, after: int, fixed: float, load: float
) -> None:
    run = work.run[0]
    place = work.places[np.uint64(run.places)]
    place.fixed, place.room = fixed, max(0.0, net.rules[0].capacity - load)
    place.plant, place.route, place.after = plant, slot, after
    run.places += 1
    if work.flags[np.uint64(plant)].stale:
        refresh_outlook(net, now, work, plant)


@inline
def _best_position(
    net: Network, now: Solution, period: int, customer: int, route: Row, anchor: int, blind: int
) -> tuple[float, int]:
    """The shortest detour by which the route can take in the customer, and the stop it would follow.

    With an `anchor`, only the positions around that stop are tried. Unsigned indices spare a test each.
    """
    home = net.rules[0].customers + route.plant
    inward, outward, visits = net.distance_to[customer], net.distance[customer], now.visits[period]
    stop, tries = (NONE, route.stops) if anchor == NONE else (visits[anchor].previous, _AROUND_ANCHOR)
    shortest, after = math.inf, NONE
    if stop == NONE:
        stop = route.first
        shortest = inward[home] + outward[stop] - net.distance[home, stop]
    while stop != NONE and tries:
        visit = visits[np.uint64(stop)]
        onward = home if visit.next == NONE else visit.next
        detour = inward[np.uint64(stop)] + outward[np.uint64(onward)] - visit.leg
        better = (detour < shortest) & (stop & _BLINK != blind)
        shortest, after = detour if better else shortest, stop if better else after
        stop, tries = visit.next, tries - 1
    return shortest, after


@inline
def _candidate_routes(
    net: Network, now: Solution, work: Work, period: int, customer: int, everywhere: bool
) -> int:
    """List in `work.candidates` the routes worth trying; in a large network, with their nearest stops."""
    run, count, large, few = work.run[0], 0, net.rules[0].customers > LARGE, work.slots[period] <= _FEW_ROUTES
    if not everywhere and (large or not few):
        run.route_stamp += 1
        for rank in range(1, net.neighbours.shape[1]):
            slot = now.visits[period, net.neighbours[customer, rank]].route
            if slot != NONE and work.route_stamps[slot] != run.route_stamp:
                work.route_stamps[slot], work.candidates[count] = run.route_stamp, slot
                work.anchors[count] = net.neighbours[customer, rank] if large else NONE
                count += 1
                if count == _NEAR_ROUTES:
                    break
        if count or not few:
            return count
    for slot in range(work.slots[period]):
        if now.routes[period, slot].stops:
            work.candidates[count], work.anchors[count] = slot, NONE
            count += 1
    return count


@inline
def _list_new_routes(
    net: Network, now: Solution, work: Work, period: int, customer: int, everywhere: bool
) -> None:
    """From the nearest plants, and from farther ones while none of them could get the input."""
    rules, run, able = net.rules[0], work.run[0], False
    near = _NEAR_PLANTS if rules.customers <= LARGE else _NEAR_PLANTS_IF_LARGE
    for rank in range(rules.plants):
        if rank >= near and not everywhere and (able or rank == _FAR_PLANTS):
            return
        plant = net.near_plants[customer, rank]
        if not has_vehicle(net, now, plant, period):
            continue
        home = rules.customers + plant
        trip = net.distance_to[customer, home] + net.distance[customer, home]
        fixed = _length_cost(net, work, 0.0, trip)
        if plant == run.gift_plant and period == run.gift_period:
            fixed -= trip * rules.per_distance
        else:
            fixed += _vehicle_cost(net, now, plant, period, now.depots[plant, period].routes)
        _note_place(net, now, work, plant, NONE, NONE, fixed, 0.0)
        view = work.outlook[plant, period]
        able |= view.supply + view.more >= work.steps[period].most


@kernel
def list_places(net: Network, now: Solution, work: Work, period: int, customer: int, far: bool) -> None:
    """Add to `work.places` the ways into nearby routes or onto a new one. Looks farther if there is none."""
    run, blind = work.run[0], below(work, _BLINK + 1)
    listed = run.places
    for attempt in range(2):
        for index in range(_candidate_routes(net, now, work, period, customer, far or attempt == 1)):
            slot = work.candidates[index]
            route = now.routes[period, slot]
            detour, after = _best_position(net, now, period, customer, route, work.anchors[index], blind)
            if detour < math.inf:
                fixed = _length_cost(net, work, route.length, detour)
                _note_place(net, now, work, route.plant, slot, after, fixed, route.load)
        _list_new_routes(net, now, work, period, customer, attempt == 1)
        if run.places > listed:
            return


@inline
def keep_in_place(net: Network, now: Solution, work: Work, period: int, customer: int) -> None:
    """The one place of a visit that was left in its route: it costs what dropping it would save."""
    visit = now.visits[period, customer]
    route = now.routes[period, visit.route]
    home = net.rules[0].customers + route.plant
    bypass = net.distance[
        home if visit.previous == NONE else visit.previous, home if visit.next == NONE else visit.next
    ]
    detour = leg_after(net, now, period, route, visit.previous) + visit.leg - bypass
    fixed = _length_cost(net, work, route.length - detour, detour)
    if route.stops == 1:
        fixed += _vehicle_cost(net, now, route.plant, period, now.depots[route.plant, period].routes - 1)
    _note_place(net, now, work, route.plant, visit.route, _IN_PLACE, fixed, route.load)


@kernel
def take(
    net: Network, now: Solution, work: Work, period: int, customer: int, place: Row, quantity: float
) -> None:
    run, slot = work.run[0], place.route
    if place.after == _IN_PLACE:
        set_quantity(net, now, work, period, customer, quantity)
        return
    if slot == NONE:
        slot = free_slot(now, work, period, place.plant)
        if place.plant == run.gift_plant and period == run.gift_period:
            run.gift_plant = NONE
    add_visit(net, now, work, period, customer, slot, place.after, quantity)
