"""Working out what the changed shifts cost, and which rules they break."""

from mdirp.solving.search.kernels.clock import excess, lateness, time_forward
from mdirp.solving.search.kernels.journal import save
from mdirp.solving.search.kernels.packing import pack_route
from mdirp.solving.search.kernels.routes import close_route, close_shift
from mdirp.solving.search.kernels.solution import NO_DEPOT, Route, Shift
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import kernel


@kernel
def flush(work: Work) -> None:
    """Bring every dirty shift up to date, and close the routes and shifts that are left empty."""
    for index in range(work.dirty_count):
        _refresh(work, work.dirty[index])
    work.dirty_count = 0


@kernel
def _weigh(work: Work, route: Route) -> None:
    """Work out a route's cargo, room and overload."""
    kind = route.shift.type
    if work.net.packed:
        cargoes, visit = work.cargo[route.index], route.start
        for cargo in cargoes:
            save(work, cargo)
            cargo.amount = 0.0
        for _ in range(route.stops):
            visit = visit.next
            tanks = work.net.customers[visit.node].tanks
            for index in range(len(tanks)):
                cargoes[tanks[index].product].amount += visit.drops[index].quantity
    if kind.compartments:
        route.room, route.overload, route.key = pack_route(work, route, kind)
    else:
        route.room, route.overload = max(0.0, kind.capacity - route.load), excess(route.load, kind.capacity)
    route.reloaded = False


@kernel
def _check_calls(work: Work, shift: Shift) -> None:
    """Count the calls that the shift may not make, and the legs that it cannot drive."""
    net, bit, plant, visit = work.net, 1 << shift.type.index, shift.depot.plant, shift.end.next
    admits = shift.pickup.source.supplier.site.admits if shift.pickup.source else -1
    forbidden = int(admits & bit == 0)
    while visit is not shift.end:
        forbidden += visit.leg >= net.no_road
        if visit.node != plant.node:
            admits &= visit.site.admits
            forbidden += visit.site.admits & bit == 0
            forbidden += not net.customers[visit.node].served_by[plant.index]
        visit = visit.next
    shift.admits, shift.forbidden = admits, forbidden


@kernel
def _refresh(work: Work, shift: Shift) -> None:
    kind, totals, route = shift.type, work.totals, shift.first
    length, heaviest, overload, overlength, stops = 0.0, 0.0, 0.0, 0.0, 0
    while route:
        following = route.next
        if route.stops == 0:
            close_route(work, route)
        else:
            if route.reloaded:
                _weigh(work, route)
            length, heaviest, stops = length + route.length, max(heaviest, route.load), stops + route.stops
            overload += route.overload + work.overload.toll if route.overload else 0.0
            overlength = overlength + excess(route.length, kind.max_length)
        route = following
    late = shift.late
    if shift.pickup.source:
        length += shift.pickup.source.length
    if shift.rerouted and work.net.restricted:
        _check_calls(work, shift)
    if shift.rerouted and work.net.timed:
        span, busy = time_forward(work, shift)
        shift.hours, shift.wait, late = span[0], span[0] - busy, lateness(work, kind, span)
    cost = kind.per_distance * length + kind.per_hour * shift.hours
    breaches = shift.forbidden + max(0, shift.routes - kind.max_routes)
    totals.cost += cost - shift.cost
    totals.overload += overload - shift.overload
    totals.overlength += overlength - shift.overlength
    totals.late += late - shift.late
    totals.breaches += breaches - shift.breaches
    shift.cost, shift.overload, shift.overlength, shift.late = cost, overload, overlength, late
    shift.breaches, shift.length, shift.heaviest, shift.stops = breaches, length, heaviest, stops
    shift.dirty = shift.rerouted = False
    if stops == 0 and not shift.pickup.source:
        close_shift(work, shift)
        shift.depot = NO_DEPOT
