"""The first half of an iteration: pick an operator and a place, and ruin the solution there."""

import math

from mdirp.solving.search.kernels.draws import below, some_route, some_stop, uniform
from mdirp.solving.search.kernels.fleet import is_unopened
from mdirp.solving.search.kernels.network import VehicleType
from mdirp.solving.search.kernels.pickups import drop_pickup, shake_pickups
from mdirp.solving.search.kernels.reshape import change_type, move_route, move_shift, reconnect
from mdirp.solving.search.kernels.routes import cancel_delivery, unlink
from mdirp.solving.search.kernels.ruin import mark, mark_near, mark_route, mark_strings, take_out
from mdirp.solving.search.kernels.shifts import flush
from mdirp.solving.search.kernels.solution import (
    BARRED,
    NO_DEPOT,
    NO_SHIFT,
    NO_VISIT,
    Account,
    Depot,
    Shift,
    Visit,
)
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import kernel

(
    REROUTE,
    STRINGS,
    NEAREST,
    SCATTERED,
    EMPTY,
    NEW_SHIFT,
    HAND_OVER,
    RETIME,
    RECONNECT,
    RELOAD,
    RETYPE,
    PICKUPS,
    RETIRE,
    CLOSE,
) = range(14)

_OPENING = 0.05
"""The chance that a plant which is not yet open is considered for a whole route or shift."""
_STAY = 20
"""A large network is worked on one area at a time, for so many iterations, while that is in the cache."""


@kernel
def pick_operator(work: Work) -> int:
    draw = uniform(work)
    for operator in range(len(work.operators)):
        draw -= work.operators[operator].weight
        if draw < 0:
            return operator
    return STRINGS


@kernel
def _is_at_fault(shift: Shift) -> bool:
    depot, kind = shift.depot, shift.type
    plant, surplus = (
        depot.plant,
        depot.account.rosters[kind.index][depot.period].shifts - depot.plant.fleet[kind.index],
    )
    faults = shift.overload + shift.late + shift.overlength + shift.breaches + depot.account.missing
    return faults > 0 or surplus > 0 or depot.shifts > plant.max_vehicles or depot.load > plant.throughput


@kernel
def pick_seed(work: Work, operator: int, valid: bool) -> Visit:
    """Return a customer in a period, visited then if one is soon found. Broken rules draw extra attention."""
    net, parameters = work.net, work.parameters
    large = len(net.customers) > parameters.large
    attention = 0.8 if large and work.best_cost == math.inf else parameters.attention
    for _ in range(60 if not valid and work.totals.shifts_made and uniform(work) < attention else 0):
        shift = work.shifts[below(work, work.totals.shifts_made)]
        if shift.depot and shift.routes and _is_at_fault(shift):
            return some_stop(work, some_route(work, shift))
    # A stop drawn at random is seldom one of a short route, and those are the ones worth giving up.
    for _ in range(
        3 if operator in (EMPTY, RETIME) and work.totals.shifts_made and not work.target_count else 0
    ):
        shift = work.shifts[below(work, work.totals.shifts_made)]
        if shift.depot and shift.routes and uniform(work) * shift.stops < parameters.long_route:
            return some_stop(work, some_route(work, shift))
    if work.iteration % _STAY == 0:
        work.focus = below(work, len(net.customers))
    visit, near = NO_VISIT, net.customers[work.focus].neighbours
    for _ in range(20):
        if work.target_count:
            customer = work.targets[below(work, work.target_count)]
        else:
            customer = near[below(work, len(near))] if large else below(work, len(net.customers))
        visit = work.visits[below(work, net.periods)][customer]
        if visit.route:
            break
    return visit


@kernel
def ruin(work: Work, operator: int, seed: Visit) -> None:
    """Apply the operator at the seed, and leave the customers to be put back in `Work.removals`."""
    net, parameters, route = work.net, work.parameters, seed.route
    work.gift, work.replans = NO_DEPOT, operator != REROUTE and uniform(work) < net.replanning
    _pick_window(work, seed.period)
    size, unlinks = 2 + below(work, parameters.removals if work.replans else parameters.rigid_removals), True
    whole_routes = operator in (EMPTY, RETIME, RELOAD, RETIRE)
    if not route and operator != PICKUPS:
        operator, work.replans = NEAREST, True
    elif whole_routes and uniform(work) * route.stops > parameters.long_route:
        operator = NEAREST
    if operator in (NEAREST, SCATTERED):
        mark_near(work, seed.node, size if operator == NEAREST else 1 + size // 2, operator == SCATTERED)
    elif operator == NEW_SHIFT:
        mark_near(work, seed.node, size + size // 2, False)
        work.gift = _near_depot(work, seed, work.first + below(work, work.last - work.first + 1))
        work.gift_type = net.types[below(work, len(net.types))]
    elif operator == EMPTY:
        _mark_shift(work, route.shift) if uniform(work) < 0.5 else mark_route(work, route)
        mark_near(work, seed.node, size // 2, False)
    elif operator == RELOAD:
        mark_route(work, route)
        work.first, work.last, work.replans = seed.period + 1, seed.period, True
    elif operator == RETIME:
        _retime(work, seed, size)
        unlinks = False
    elif operator == PICKUPS:
        shake_pickups(
            work, route.shift.depot.account if route else work.accounts[below(work, len(net.plants))]
        )
        other = _near_depot(work, seed, seed.period)
        if other and uniform(work) < 0.2:  # Two plants may so exchange their suppliers.
            shake_pickups(work, other.account)
        mark_near(work, seed.node, size // 2 if uniform(work) < 0.4 else 0, False)
    elif operator in (RETIRE, CLOSE):
        _retire(work, route.shift.depot.account, route.shift.type, operator == CLOSE)
        unlinks = False
    else:
        _around_a_change(work, operator, seed, size)
    take_out(work, seed, unlinks)
    flush(work)


@kernel
def _around_a_change(work: Work, operator: int, seed: Visit, size: int) -> None:
    """Reshape the seed's route or shift, if the operator does, and mark strings of stops around it."""
    shift, other = seed.route.shift, NO_VISIT
    if operator == HAND_OVER:
        depot = shift.depot if uniform(work) < 0.3 else _near_depot(work, seed, seed.period)
        if depot and depot is not shift.depot and shift.routes > 1 and uniform(work) < 0.2:
            move_shift(work, shift, depot)
        elif depot:
            move_route(work, seed.route, depot)
    elif operator == RECONNECT:
        seed = reconnect(work, seed)
    elif operator == RETYPE:
        other = change_type(work, shift)
    if operator != REROUTE and operator != STRINGS:
        flush(work)
        size, work.replans = below(work, size + 1), work.replans and uniform(work) < 0.6
    if size > 0:
        mark_strings(work, seed, size)
    if size > 0 and other:
        mark_strings(work, other, size)


@kernel
def _retime(work: Work, seed: Visit, size: int) -> None:
    """Move the seed's route or shift to a near period. Its customers keep their other visits for now."""
    periods, shift = work.net.periods, seed.route.shift
    period = seed.period + (1 if uniform(work) < 0.75 else 2) * (1 if uniform(work) < 0.5 else -1)
    period = min(max(period if 0 <= period < periods else 2 * seed.period - period, 0), periods - 1)
    depot = shift.depot.account.depots[period] if uniform(work) < 0.9 else _near_depot(work, seed, period)
    work.first, work.last, work.replans = max(0, seed.period - 4), min(periods - 1, seed.period + 4), True
    if not depot or depot.closed:
        return
    if shift.routes + bool(shift.pickup.source) > 1 and uniform(work) < 0.4:
        move_shift(work, shift, depot)
    else:
        move_route(work, seed.route, depot)
    marked = work.removal_count
    if uniform(work) < work.parameters.clearing:  # The route may then take over its neighbours' visits.
        mark_near(work, seed.node, size, False)
    for index in range(marked, work.removal_count):
        for near in range(max(0, seed.period - 2), min(periods, seed.period + 3)):
            _take_off(work, work.visits[near][work.removals[index].customer.node])
    flush(work)


@kernel
def _take_off(work: Work, visit: Visit) -> None:
    if visit.route:
        mark(work, visit.node)
        unlink(work, visit)
        cancel_delivery(work, visit)


@kernel
def _mark_shift(work: Work, shift: Shift) -> None:
    route = shift.first
    while route:
        mark_route(work, route)
        route = route.next
    if shift.pickup.source:
        drop_pickup(work, shift.pickup)


@kernel
def _empty_shift(work: Work, shift: Shift) -> None:
    _mark_shift(work, shift)
    route = shift.first
    while route:
        while route.stops:
            _take_off(work, route.start.next)
        route = route.next


@kernel
def _retire(work: Work, account: Account, kind: VehicleType, all_shifts: bool) -> None:
    """Empty a light shift of the type in each of its busiest periods, or all shifts of an optional plant."""
    rosters, peak = account.rosters[kind.index], 0
    work.first, work.last, work.replans = 0, work.net.periods - 1, True
    for roster in rosters:
        peak = max(peak, roster.shifts)
    for depot in account.depots:
        shift, lightest, least = depot.first, NO_SHIFT, math.inf
        while shift:
            weight = (1 + shift.stops) * (0.5 + uniform(work))
            if all_shifts and account.plant.optional:
                _empty_shift(work, shift)
            elif shift.type is kind and rosters[depot.period].shifts == peak and weight < least:
                lightest, least = shift, weight
            shift = shift.next
        if lightest:
            _empty_shift(work, lightest)
    flush(work)


@kernel
def _near_depot(work: Work, seed: Visit, period: int) -> Depot:
    """Return one of the customer's nearest plants in a period, or null if none is open."""
    chosen, found = NO_DEPOT, 0
    for plant in work.net.customers[seed.node].near_plants:
        depot = work.accounts[plant].depots[period]
        if not depot.closed and depot.account.status != BARRED:
            if is_unopened(depot.account) and uniform(work) > _OPENING:
                continue
            found += 1
            chosen = depot if below(work, found) == 0 else chosen
            if found == work.parameters.near_plants:
                break
    return chosen


@kernel
def _pick_window(work: Work, period: int) -> None:
    """Choose the periods in which visits may move: all of a short horizon, or a few around the seed's."""
    periods = work.net.periods
    work.first, work.last = 0, periods - 1
    rarity = periods * max(1.0, periods / work.parameters.short_horizon)
    if uniform(work) * rarity > work.parameters.free_periods:
        length = min(periods, 2 + below(work, min(periods // 2, work.parameters.window)))
        work.first = min(max(0, period - below(work, length)), periods - length)
        work.last = work.first + length - 1
