"""Putting customers back: the places that a visit could take, and a customer's best whole schedule."""

import math

from mdirp.solving.search.machinery.compiled import inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE, Row
from mdirp.solving.search.plain.kernels.lot_sizing import option_cost, size_lots
from mdirp.solving.search.plain.kernels.plants import plan_pickups, refresh_outlook
from mdirp.solving.search.plain.kernels.routes import (
    add_visit,
    excess,
    free_slot,
    has_vehicle,
    leg_after,
    remove_visit,
    set_quantity,
)
from mdirp.solving.search.plain.kernels.tables import LARGE, MAX_OPTIONS, Network, Solution, Work

_BLINK = 0.01
"""The chance of overlooking a position, which keeps reinsertion from always ending the same way."""
_FEW_ROUTES = 14
"""Up to this many routes in a period are all tried; past it, those of the nearest customers."""
_NEAR_ROUTES = 5
_AROUND_ANCHOR = 3
_NEAR_PLANTS, _NEAR_PLANTS_IF_LARGE = 4, 2
_MANY = 30
"""In a large network, only a repair of more customers than this plans pickups as it goes."""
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
def _beats(work: Work, option: Row, other: Row, most: float, in_all: float, ratio: float) -> bool:
    """Whether `option` costs no more than `other` for any quantity up to `most`."""
    run = work.run[0]
    margin = other.fixed - option.fixed - max(0.0, option.unit - other.unit) * most
    margin -= run.overload_price * max(0.0, min(other.room, most) - option.room)
    if option.source != other.source:
        margin -= run.missing_price * ratio * max(0.0, min(other.supply, in_all) - option.supply)
    return bool(margin >= 0)


@inline
def _propose(
    net: Network,
    work: Work,
    period: int,
    customer: int,
    plant: int,
    slot: int,
    after: int,
    fixed: float,
    load: float,
) -> None:
    """Add an option for the period, unless another is as good whatever the quantity."""
    rules, step, view = net.rules[0], work.steps[period], work.outlook[plant, period]
    option = work.options[period, step.options]
    option.fixed, option.room = fixed, max(0.0, rules.capacity - load)
    option.unit = net.customers[customer].holding * (rules.periods - period) + view.unit
    option.supply, option.more, option.source = view.supply, view.more, view.source
    option.relief = max(0.0, work.flags[plant].trip - work.run[0].missing_price * view.deficit)
    option.origin, option.route, option.after = plant, slot, after
    most, in_all = step.most, step.full
    for index in range(step.options):
        if _beats(work, work.options[period, index], option, most, in_all, rules.ratio):
            return
    count, dearest = 0, 0
    for index in range(step.options + 1):
        other = work.options[period, index]
        if index == step.options or not _beats(work, option, other, most, in_all, rules.ratio):
            work.options[period, count] = other
            dearest = count if other.fixed > work.options[period, dearest].fixed else dearest
            count += 1
    if count > MAX_OPTIONS:
        count -= 1
        work.options[period, dearest] = work.options[period, count]
    step.options = count


@inline
def _best_position(
    net: Network, now: Solution, work: Work, period: int, customer: int, route: Row, anchor: int
) -> tuple[float, int]:
    """The shortest detour by which the route can take in the customer, and the stop it would follow.

    With an `anchor`, only the positions around that stop are tried.
    """
    home = net.rules[0].customers + route.plant
    inward, outward, visits = net.distance_to[customer], net.distance[customer], now.visits[period]
    stop, tries = (NONE, route.stops) if anchor == NONE else (visits[anchor].previous, _AROUND_ANCHOR)
    shortest, after = math.inf, NONE
    if stop == NONE:
        stop = route.first
        shortest = inward[home] + outward[stop] - net.distance[home, stop]
    while stop != NONE and tries:
        following = visits[stop].next
        detour = inward[stop] + outward[home if following == NONE else following] - visits[stop].leg
        if detour < shortest and (shortest == math.inf or uniform(work) > _BLINK):
            shortest, after = detour, stop
        stop, tries = following, tries - 1
    return shortest, after


@inline
def _candidate_routes(
    net: Network, now: Solution, work: Work, period: int, customer: int, everywhere: bool
) -> int:
    """List in `work.candidates` the routes worth trying; in a large network, with their nearest stops."""
    count = 0
    if everywhere or work.slots[period] <= _FEW_ROUTES:
        for slot in range(work.slots[period]):
            if now.routes[period, slot].stops:
                work.candidates[count], work.anchors[count] = slot, NONE
                count += 1
        return count
    run = work.run[0]
    run.route_stamp += 1
    for rank in range(1, net.neighbours.shape[1]):
        slot = now.visits[period, net.neighbours[customer, rank]].route
        if slot != NONE and work.route_stamps[slot] != run.route_stamp:
            work.route_stamps[slot], work.candidates[count] = run.route_stamp, slot
            work.anchors[count] = net.neighbours[customer, rank] if net.rules[0].customers > LARGE else NONE
            count += 1
            if count == _NEAR_ROUTES:
                break
    return count


@kernel
def _list_options(net: Network, now: Solution, work: Work, period: int, customer: int) -> None:
    """The customer's ways into nearby routes, or onto a new one. Looks farther only if there is none."""
    rules, run, step = net.rules[0], work.run[0], work.steps[period]
    near = _NEAR_PLANTS if rules.customers <= LARGE else _NEAR_PLANTS_IF_LARGE
    for attempt in range(2):
        routes = _candidate_routes(net, now, work, period, customer, attempt == 1)
        plants = rules.plants if attempt else min(near, rules.plants)
        for index in range(routes + plants):
            if index < routes:
                slot = work.candidates[index]
                route = now.routes[period, slot]
                detour, after = _best_position(net, now, work, period, customer, route, work.anchors[index])
                plant, load, fixed = route.plant, route.load, _length_cost(net, work, route.length, detour)
            else:
                plant, slot, after, load = net.near_plants[customer, index - routes], NONE, NONE, 0.0
                if not has_vehicle(net, now, plant, period):
                    continue
                home = rules.customers + plant
                trip = net.distance_to[customer, home] + net.distance[customer, home]
                fixed = _length_cost(net, work, 0.0, trip)
                if plant == run.gift_plant and period == run.gift_period:
                    fixed -= trip * rules.per_distance
                else:
                    fixed += _vehicle_cost(net, now, plant, period, now.depots[plant, period].routes)
            if work.flags[plant].stale:
                refresh_outlook(net, now, work, plant)
            _propose(net, work, period, customer, plant, slot, after, fixed, load)
        if step.options:
            return


@inline
def _keep_in_place(net: Network, now: Solution, work: Work, period: int, customer: int) -> None:
    """The one option of a visit that was left in its route: it costs what dropping it would save."""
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
    if work.flags[route.plant].stale:
        refresh_outlook(net, now, work, route.plant)
    _propose(net, work, period, customer, route.plant, visit.route, _IN_PLACE, fixed, route.load)


@inline
def _take(
    net: Network, now: Solution, work: Work, period: int, customer: int, option: Row, quantity: float
) -> None:
    run, slot = work.run[0], option.route
    if option.after == _IN_PLACE:
        set_quantity(net, now, work, period, customer, quantity)
        return
    if slot == NONE:
        slot = free_slot(now, work, period, option.origin)
        if option.origin == run.gift_plant and period == run.gift_period:
            run.gift_plant = NONE
    add_visit(net, now, work, period, customer, slot, option.after, quantity)


@kernel
def schedule(net: Network, now: Solution, work: Work, customer: int) -> None:
    """Give a customer who receives nothing its best deliveries.

    Visits left in their routes may be kept or dropped. New ones lie between `run.first` and `run.last`.
    """
    rules, run, received = net.rules[0], work.run[0], 0.0
    for period in range(rules.periods):
        step, bounds = work.steps[period], net.bounds[customer, period]
        step.need, step.top, step.full, step.options = bounds.need, bounds.top, bounds.top, 0
        step.most, received = bounds.top - received, bounds.need
        if now.visits[period, customer].route != NONE:
            _keep_in_place(net, now, work, period, customer)
        elif run.first <= period <= run.last:
            _list_options(net, now, work, period, customer)
    supply_price = run.missing_price * rules.ratio
    size_lots(work, rules.fills_customers, run.overload_price, supply_price, math.inf, rules.epsilon)
    wanting, drawn = NONE, 0.0
    for period in range(rules.periods):
        step = work.steps[period]
        if step.chosen != NONE:
            option = work.options[period, step.chosen]
            _take(net, now, work, period, customer, option, step.quantity)
            drawn += step.quantity
            if supply_price * (drawn - option.supply) > option.relief:
                wanting = option.origin
        elif now.visits[period, customer].route != NONE:
            remove_visit(net, now, work, period, customer)
    if wanting != NONE and (rules.customers <= LARGE or run.removed > _MANY):
        plan_pickups(net, now, work, wanting, True)


@kernel
def reroute(net: Network, now: Solution, work: Work, period: int, customer: int) -> None:
    """Put one visit back with the quantity that it had."""
    run, step, quantity = work.run[0], work.steps[period], work.held[customer]
    step.options, step.most, step.full = 0, quantity, quantity
    _list_options(net, now, work, period, customer)
    best, cheapest, supply_price = 0, math.inf, run.missing_price * net.rules[0].ratio
    for index in range(step.options):
        cost = option_cost(work.options[period, index], quantity, 0.0, run.overload_price, supply_price)
        if cost < cheapest:
            best, cheapest = index, cost
    _take(net, now, work, period, customer, work.options[period, best], quantity)
