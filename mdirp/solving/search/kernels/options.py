"""The ways to visit a customer in a period: in a route, as a new route of a shift, or on a new shift.

Most of the search's time goes here, so each test that is cheap comes before one that is not, and each is
made against the cost of the best option so far.
"""

import math

from mdirp.solving.search.kernels.clock import (
    current_time_cost,
    excess,
    joined,
    served,
    time_both_ways,
    time_cost,
)
from mdirp.solving.search.kernels.fleet import is_unopened, shift_price, type_price
from mdirp.solving.search.kernels.network import VehicleType
from mdirp.solving.search.kernels.outlook import outlook_of
from mdirp.solving.search.kernels.shortlist import propose
from mdirp.solving.search.kernels.solution import (
    BARRED,
    BOTH_WAYS,
    NO_ROUTE,
    NO_SHIFT,
    NO_TYPE,
    NO_VISIT,
    Depot,
    Route,
    Shift,
    Visit,
)
from mdirp.solving.search.kernels.workspace import Step, Work
from mdirp.solving.search.machinery.compiled import inline, kernel

BLINK = 127
"""A mask on nodes. One place in 128 is overlooked, so that reinsertion does not always end alike."""
_LONG, _AROUND = 20, 4
"""In a large network, a route with more places than the first is tried at so many around a neighbour."""


@kernel
def list_options(work: Work, step: Step) -> None:
    """Fill a period's options from the shifts of the customer's neighbours, and of its nearest plants.

    If no option is left and any cost would do, every plant is tried, even a barred one.
    """
    net, customer, parameters = work.net, work.customer, work.parameters
    work.scan += 1
    hosts = parameters.host_plants
    if is_spread_out(work):
        _through_neighbours(work, step)
        hosts = len(customer.near_plants) if work.far else parameters.near_plants + 1
    for desperate in range(2):
        tried = 0
        for plant in customer.near_plants:
            depot = work.accounts[plant].depots[step.period]
            if depot.closed or (depot.account.status == BARRED and not desperate):
                continue
            few = depot.shifts <= parameters.few_shifts or work.far or desperate > 0
            shift = depot.first if few or net.spare_routes else NO_SHIFT
            while shift:
                if shift.seen != work.scan and (few or shift.routes < shift.type.max_routes):
                    _into_shift(work, step, shift, NO_VISIT)
                shift = shift.next
            if tried < parameters.near_plants or desperate:
                _onto_new_shifts(work, step, depot)
            tried += not is_unopened(depot.account)
            if tried >= hosts and not desperate:
                break
        if step.option_count or work.limit < math.inf:
            return


@inline
def is_spread_out(work: Work) -> bool:
    """Return whether the customer has too many shifts around it to try them all."""
    parameters = work.parameters
    return (
        len(work.net.customers) > parameters.small
        or len(work.customer.near_plants) > 2 * parameters.host_plants
    )


@inline
def _through_neighbours(work: Work, step: Step) -> None:
    customer, visits, found = work.customer, work.visits[step.period], 0
    for rank in range(min(len(customer.neighbours), work.parameters.neighbours)):
        visit = visits[customer.neighbours[rank]]
        if visit.route and visit.route.shift.seen != work.scan:
            if customer.served_by[visit.route.shift.depot.plant.index]:
                _into_shift(work, step, visit.route.shift, visit)
            found += 1
            if found == work.parameters.near_shifts:
                return


@inline
def _ceiling(work: Work, depot: Depot) -> float:
    """Return the fixed cost at which an option of this plant is beaten already."""
    cheaper = max(0.0, work.ceiling_unit - outlook_of(work, depot).unit)
    return min(work.limit, work.ceiling + cheaper * work.drawn)


@inline
def way_cost(
    work: Work, kind: VehicleType, length: float, inward: float, outward: float, saved: float
) -> float:
    """Return the cost of two legs in place of one, in a route of that length."""
    no_road, detour = work.net.no_road, inward + outward - saved
    cost = kind.per_distance * detour
    if kind.max_length < math.inf:
        cost += work.overlength.price * (
            excess(length + detour, kind.max_length) - excess(length, kind.max_length)
        )
    if no_road < math.inf:
        cost += work.breach.price * (int(inward >= no_road) + int(outward >= no_road) - int(saved >= no_road))
    return cost


@inline
def _least_time_cost(work: Work, shift: Shift, busy: float) -> float:
    """Return a lower bound on what so many more hours of work cost. They may replace waiting."""
    kind, added = shift.type, max(0.0, busy - shift.wait)
    over = min(added, max(0.0, shift.hours + added - kind.max_hours))
    return kind.per_hour * added + work.late.price * over


@kernel
def _time_cost(work: Work, shift: Shift, after: Visit, loads: bool, limit: float) -> float:
    """Return what the customer adds in wages and lateness after a visit, if that is below the limit.

    If it `loads`, the vehicle goes home first and the stop is a route of its own.
    """
    hours, pace, site, following = work.net.hours, shift.type.pace, work.customer.site, after.next
    node, loading = work.customer.node, shift.depot.plant.loading
    left = following.node if loads else after.node
    inward, outward = hours[left][node] * pace, hours[node][following.node] * pace
    skipped = hours[after.node][following.node] * pace
    if (
        _least_time_cost(
            work, shift, inward + site.service + outward + (loading.service if loads else -skipped)
        )
        >= limit
    ):
        return math.inf
    if shift.spans != BOTH_WAYS:
        time_both_ways(work, shift)
    span = joined(after.clock.up_to, skipped, served(loading)) if loads else after.clock.up_to
    span = joined(joined(span, inward, served(site)), outward, following.clock.onward)
    return time_cost(work, shift.type, span) - current_time_cost(work, shift)


@inline
def _best_place(work: Work, route: Route, near: Visit, limit: float) -> tuple[float, Visit, float]:
    """Return the cheapest place in a route below the limit: its cost, the visit before it, and its detour."""
    net, shift, node = work.net, route.shift, work.customer.node
    inward, outward, kind = net.distance_to[node], net.distance[node], shift.type
    left, places, best, shortest = route.start, route.stops + 1, NO_VISIT, math.inf
    if near and near.route is route and places > _LONG and len(net.customers) > work.parameters.large:
        left, places = near.previous if near.previous is route.start else near.previous.previous, _AROUND
    if not net.timed and net.no_road == math.inf:
        for _ in range(places):
            right = left.next
            detour = inward[left.node] + outward[right.node] - left.leg
            better = (detour < shortest) & (left.node & BLINK != work.blind)
            shortest, best, left = detour if better else shortest, left if better else best, right
            if left.route is not route:
                break
        cost = way_cost(work, kind, route.length, shortest, 0.0, 0.0) if best else math.inf
        return cost, best if cost < limit else NO_VISIT, shortest
    floor = _least_time_cost(work, shift, work.customer.site.service)
    for _ in range(places if floor < limit or net.no_road < math.inf else 0):
        right = left.next
        cost = way_cost(work, kind, route.length, inward[left.node], outward[right.node], left.leg)
        if cost + floor < limit and left.node & BLINK != work.blind:
            cost += _time_cost(work, shift, left, False, limit - cost) if net.timed else 0.0
            if cost < limit:
                limit, best, shortest = cost, left, inward[left.node] + outward[right.node] - left.leg
        left = right
        if left.route is not route:
            break
    return limit, best, shortest


@kernel
def _into_shift(work: Work, step: Step, shift: Shift, near: Visit) -> None:
    """Propose the best place in each of a shift's routes, and the best place for one more route."""
    kind, depot, admits, route = shift.type, shift.depot, work.customer.site.admits, shift.first
    admitted, shift.seen = admits >> kind.index & 1 != 0, work.scan
    net, node = work.net, work.customer.node
    # No route can take a customer in for less than the way there and back, less its own length.
    trip = net.distance_to[node][depot.plant.node] + net.distance[node][depot.plant.node]
    least = kind.per_distance * max(0.0, trip - shift.length) + _least_time_cost(
        work, shift, work.customer.site.service
    )
    if admits & shift.admits == 0 or (least >= _ceiling(work, depot) and net.metric):
        return
    while route:
        limit, other, upgrade = _ceiling(work, depot), NO_TYPE, math.inf
        overload = work.overload.price * max(0.0, step.least - route.room) if admitted else math.inf
        if len(net.types) > 1 and ((route.room < step.most and work.upgrades) or not admitted):
            other, upgrade = _best_upgrade(work, step, route, limit)
        if min(overload, upgrade) < limit or net.no_road < math.inf:
            cost, after, detour = _best_place(work, route, near, limit - min(overload, upgrade))
            if after and cost + overload < limit:
                propose(work, step, depot, kind, shift, route, after, cost)
            if after and other:
                cost += upgrade + (other.per_distance - kind.per_distance) * detour
                if cost < _ceiling(work, depot):
                    propose(work, step, depot, other, shift, route, after, cost)
        route = route.next
    if admitted and shift.routes < kind.max_routes:
        _as_new_route(work, step, shift)


@inline
def _as_new_route(work: Work, step: Step, shift: Shift) -> None:
    net, node, home = work.net, work.customer.node, shift.end.node
    way = way_cost(work, shift.type, 0.0, net.distance_to[node][home], net.distance[node][home], 0.0)
    cheapest, best, after, route = _ceiling(work, shift.depot) - way, NO_VISIT, shift.end, shift.first
    while cheapest > 0:
        cost = _time_cost(work, shift, after, True, cheapest) if net.timed else 0.0
        if cost < cheapest:
            cheapest, best = cost, after
        if not route or cost == math.inf:
            break
        route = route.next
        after = route.start.previous if route else shift.end.previous
    if best:
        propose(work, step, shift.depot, shift.type, shift, NO_ROUTE, best, way + cheapest)


@kernel
def retyping_cost(work: Work, shift: Shift, new: VehicleType, limit: float) -> float:
    """Estimate what the shift would cost more on another type, loads aside, if that is below the limit."""
    old, depot = shift.type, shift.depot
    if (
        shift.admits >> new.index & 1 == 0
        or shift.routes > new.max_routes
        or depot.plant.fleet[new.index] == 0
    ):
        return math.inf
    hours = shift.hours * (1 + 0.7 * (new.pace / old.pace - 1)) if old.pace else shift.hours
    cost = (
        (new.per_distance - old.per_distance) * shift.length
        + new.per_hour * hours
        - old.per_hour * shift.hours
    )
    cost += work.late.price * (excess(hours, new.max_hours) - excess(shift.hours, old.max_hours))
    if cost + new.fixed - old.fixed - old.standing >= limit and work.totals.breaches == 0:
        return math.inf
    return cost + type_price(work, depot, new, False) - type_price(work, depot, old, True)


@kernel
def _best_upgrade(work: Work, step: Step, route: Route, limit: float) -> tuple[VehicleType, float]:
    """Return the larger type, or one that the customer admits, that takes the delivery in most cheaply."""
    shift, admits = route.shift, work.customer.site.admits
    smallest = shift.type.capacity if admits >> shift.type.index & 1 else 0.0
    best, best_cost = NO_TYPE, math.inf
    for kind in work.net.types:
        if kind.capacity > smallest and kind.capacity >= shift.heaviest and admits >> kind.index & 1:
            overload = work.overload.price * max(0.0, route.load + step.least - kind.capacity)
            cost = retyping_cost(work, shift, kind, limit - overload) if overload < limit else math.inf
            if cost + overload < limit:
                best, best_cost, limit = kind, cost, cost + overload
    return best, best_cost


@inline
def _onto_new_shifts(work: Work, step: Step, depot: Depot) -> None:
    net, plant, customer = work.net, depot.plant, work.customer
    node, home = customer.node, plant.node
    for kind in net.types:
        if (
            customer.site.admits >> kind.index & 1 == 0
            or plant.fleet[kind.index] == 0
            or kind.max_routes == 0
        ):
            continue
        limit, free = _ceiling(work, depot), depot is work.gift and kind is work.gift_type
        cost = way_cost(work, kind, 0.0, net.distance_to[node][home], net.distance[node][home], 0.0)
        if cost + kind.fixed >= limit and not free:
            continue
        if net.timed:
            span = joined(served(plant.loading), net.hours[home][node] * kind.pace, served(customer.site))
            cost += time_cost(
                work, kind, joined(span, net.hours[node][home] * kind.pace, served(plant.passing))
            )
        if cost + kind.fixed < limit or free:
            cost = 0.0 if free else cost + shift_price(work, depot, kind, False)
            if cost < limit:
                propose(work, step, depot, kind, NO_SHIFT, NO_ROUTE, NO_VISIT, cost)


@kernel
def detour_cost(work: Work, visit: Visit) -> float:
    """Return about what a stop costs in distance and hours."""
    net, route, left, right = work.net, visit.route, visit.previous, visit.next
    kind, bypass = route.shift.type, net.distance[left.node][right.node]
    cost = way_cost(work, kind, route.length + bypass - left.leg - visit.leg, left.leg, visit.leg, bypass)
    if kind.per_hour:
        hours = net.hours
        drive = hours[left.node][visit.node] + hours[visit.node][right.node] - hours[left.node][right.node]
        cost += kind.per_hour * (
            drive * kind.pace + visit.site.service + (route.stops == 1) * left.site.service
        )
    return cost


@kernel
def list_stay(work: Work, step: Step, visit: Visit) -> None:
    """List the one option of a visit that was left in its route. It costs what dropping it would save."""
    route, cost = visit.route, detour_cost(work, visit)
    shift = route.shift
    if shift.stops == 1 and not shift.pickup.source:
        cost += shift_price(work, shift.depot, shift.type, True)
    if shift.forbidden:
        cost += work.breach.price * (visit.site.admits >> shift.type.index & 1 == 0)
    outlook_of(work, shift.depot)
    propose(work, step, shift.depot, shift.type, shift, route, NO_VISIT, cost)
