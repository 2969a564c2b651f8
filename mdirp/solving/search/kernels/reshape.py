"""Changes to whole routes and shifts, which reinserting a few customers at a time would hardly ever reach."""

import math

from mdirp.solving.search.kernels.clock import excess
from mdirp.solving.search.kernels.draws import below, some_route, some_shift, some_stop, uniform
from mdirp.solving.search.kernels.journal import begin_trial, end_trial, may_try, objective
from mdirp.solving.search.kernels.options import retyping_cost
from mdirp.solving.search.kernels.pickups import add_pickup, drop_pickup, may_fetch
from mdirp.solving.search.kernels.routes import cancel_delivery, link, open_route, open_shift, retype, unlink
from mdirp.solving.search.kernels.ruin import mark
from mdirp.solving.search.kernels.shifts import flush
from mdirp.solving.search.kernels.solution import (
    NO_ROUTE,
    NO_SHIFT,
    NO_TYPE,
    NO_VISIT,
    Depot,
    Route,
    Shift,
    Visit,
)
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import kernel

_RECONNECTIONS_TRIED = 12


@kernel
def _lift(work: Work, route: Route, start: int) -> int:
    """Move a route's stops into `Work.sequence`, from `start` on. Return where they end."""
    end = start + route.stops
    for position in range(start, end):
        work.sequence[position] = route.start.next
        unlink(work, route.start.next)
    return end


@kernel
def _lay(work: Work, after: Visit, start: int, end: int, direction: int) -> Visit:
    """Link a slice of `Work.sequence` in after a visit. Return the last one linked.

    Stops from another period are marked and lose their deliveries. Those who are closed or visited anyway
    are left out.
    """
    period = after.route.shift.depot.period
    for position in range(start, end, direction):
        visit = work.sequence[position]
        if visit.period != period:
            mark(work, visit.node)
            if not visit.route:
                cancel_delivery(work, visit)
            visit = work.visits[period][visit.node]
        if not visit.route and not work.net.customers[visit.node].closed[period]:
            link(work, visit, after)
            after = visit
    return after


@kernel
def _lay_loop(work: Work, route: Route, start: int, end: int, turn: bool) -> None:
    """Fill an empty route from a slice. With `turn`, the loop of stops is cut where the plant fits best."""
    distance, home, cut, shortest = work.net.distance, route.start.node, start, math.inf
    for position in range(start, end if turn else start):
        left = work.sequence[position - 1 if position > start else end - 1].node
        right = work.sequence[position].node
        detour = distance[left][home] + distance[home][right] - distance[left][right]
        if detour < shortest:
            cut, shortest = position, detour
    _lay(work, _lay(work, route.start, cut, end, 1), start, cut, 1)


@kernel
def _new_shift(work: Work, depot: Depot, like: Shift) -> Shift:
    """Open a shift that is mostly of the same type as another. Return null if the plant has no such type."""
    kind = like.type if uniform(work) < 0.85 else work.net.types[below(work, len(work.net.types))]
    return open_shift(work, depot, kind) if depot.plant.fleet[kind.index] else NO_SHIFT


@kernel
def move_route(work: Work, route: Route, depot: Depot) -> None:
    """Give a route to a shift of the depot, at times in exchange for one of that shift's routes."""
    own, other = route.shift, NO_ROUTE
    host = some_shift(work, depot) if uniform(work) < 0.7 else NO_SHIFT
    if host and host is not own:
        hours = route.length * host.type.pace if work.net.timed and host.type.pace != 1 else 0.0
        full = host.routes >= host.type.max_routes or host.hours + hours > host.type.max_hours
        if uniform(work) < (0.6 if full else 0.2):
            other = some_route(work, host)
        host = NO_SHIFT if full and not other else host
    host = host if host else _new_shift(work, depot, own)
    if not host:
        return
    middle, turn = _lift(work, route, 0), depot.plant is not own.depot.plant or uniform(work) < 0.2
    if other:
        _lay_loop(work, route, middle, _lift(work, other, middle), turn)
    else:
        other = open_route(work, host, host.end.previous if uniform(work) < 0.5 else host.end)
    _lay_loop(work, other, 0, middle, turn)


@kernel
def move_shift(work: Work, shift: Shift, depot: Depot) -> None:
    """Let a new shift of the depot do all of a shift's work."""
    host, route, source = _new_shift(work, depot, shift), shift.first, shift.pickup.source
    if not host:
        return
    while route:
        stops = _lift(work, route, 0)
        _lay_loop(
            work, open_route(work, host, host.end.previous), 0, stops, depot.plant is not shift.depot.plant
        )
        route = route.next
    if source:
        drop_pickup(work, shift.pickup)
        if may_fetch(depot, depot.plant.sources[source.supplier.index]):
            add_pickup(work, host, depot.plant.sources[source.supplier.index])


@kernel
def reconnect(work: Work, seed: Visit) -> Visit:
    """Join two near customers by 2-opt, or by exchanging their routes' ends. Return one of them.

    The cheapest of a few such moves along the seed's route is made, whether it gains or not.
    """
    visits, distance = work.visits[seed.period], work.net.distance
    one, two, cut_one, cut_two, cheapest, left = seed, NO_VISIT, seed, seed, math.inf, seed
    reversible, crossed = not work.net.timed or uniform(work) < 0.3, False
    for _ in range(_RECONNECTIONS_TRIED):
        neighbours = work.net.customers[left.node].neighbours
        right = visits[neighbours[below(work, min(16, len(neighbours)))]]
        same = right.route is left.route
        if right.route and right is not left and (reversible or not same):
            forward, alike = uniform(work) < 0.5, same or (reversible and uniform(work) < 0.5)
            a, b = left.next if forward else left.previous, right.next if forward == alike else right.previous
            change = distance[left.node][right.node] + distance[a.node][b.node]
            change -= distance[left.node][a.node] + distance[right.node][b.node]
            if change < cheapest and a is not right and b is not left:
                one, two, cheapest, crossed = left, right, change, alike
                cut_one, cut_two = left if forward else a, right if forward == alike else b
        left = left.next if left.next.route is left.route else left.route.start.next
    if two:
        _rejoin(work, one.route, two.route, _position(cut_one), _position(cut_two), crossed)
    return one


@kernel
def _position(visit: Visit) -> int:
    """Return how many of its route's stops lie up to and including a visit."""
    count = 0
    while visit is not visit.route.start:
        visit, count = visit.previous, count + 1
    return count


@kernel
def _rejoin(work: Work, one: Route, two: Route, cut: int, other_cut: int, crossed: bool) -> None:
    """Cut two routes after so many stops. If `crossed` the heads join, else each takes the other's tail."""
    middle = _lift(work, one, 0)
    if one is two:
        low, high = min(cut, other_cut), max(cut, other_cut)
        _lay(work, _lay(work, _lay(work, one.start, 0, low, 1), high - 1, low - 1, -1), high, middle, 1)
        return
    end, other_cut = _lift(work, two, middle), middle + other_cut
    head = _lay(work, one.start, 0, cut, 1)
    if crossed:
        _lay(work, head, other_cut - 1, middle - 1, -1)
        _lay(work, _lay(work, two.start, middle - 1, cut - 1, -1), other_cut, end, 1)
    else:
        _lay(work, head, other_cut, end, 1)
        _lay(work, _lay(work, two.start, middle, other_cut, 1), cut, middle, 1)


@kernel
def change_type(work: Work, shift: Shift) -> Visit:
    """Put the shift on another type, often in exchange. Return a stop of the other shift, or null."""
    types, old = work.net.types, shift.type
    other = some_shift(work, shift.depot) if uniform(work) < 0.6 else NO_SHIFT
    if not other or other.type is old:
        retype(work, shift, types[(old.index + 1 + below(work, len(types) - 1)) % len(types)])
        return NO_VISIT
    retype(work, shift, other.type)
    retype(work, other, old)
    return some_stop(work, some_route(work, other)) if other.routes else NO_VISIT


@kernel
def fit_types(work: Work) -> None:
    """Put each shift that the move has changed on the type that suits it, where that gains."""
    for index in range(work.changed_count):
        shift = work.changed[index]
        if not shift.depot or shift.pickup.source:
            continue
        best = NO_TYPE
        cheapest = work.overload.price * shift.overload + 0.5 * work.late.price * shift.late
        for kind in work.net.types:
            cost = work.overload.price * excess(shift.heaviest, kind.capacity)
            if kind is not shift.type:
                cost += retyping_cost(work, shift, kind, cheapest - cost)
                if cost < cheapest:
                    best, cheapest = kind, cost
        if best and may_try(work):
            before, stamp, mark = objective(work), work.stamp, begin_trial(work)
            retype(work, shift, best)
            flush(work)
            end_trial(work, mark, stamp, before)
