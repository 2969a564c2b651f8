"""The smallest changes to a solution: opening shifts and routes, linking visits and setting quantities."""

from mdirp.solving.search.kernels.clock import excess
from mdirp.solving.search.kernels.fleet import count_shift, count_type
from mdirp.solving.search.kernels.journal import save, save_shift, touch_plant, touch_shift
from mdirp.solving.search.kernels.network import SLACK, VehicleType
from mdirp.solving.search.kernels.solution import NO_DEPOT, NO_ROUTE, NO_SOURCE, Depot, Route, Shift, Visit
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import kernel
from mdirp.solving.search.machinery.records import Table


@kernel
def open_shift(work: Work, depot: Depot, kind: VehicleType) -> Shift:
    """Return a new shift. The next flush closes it again unless it has been given a stop or a pickup."""
    totals = work.totals
    shift = totals.free_shift
    if shift:
        totals.free_shift = shift.next
    else:
        made = totals.shifts_made
        shift = work.shifts[made]
        shift.end, shift.pickup = work.plant_visits[2 * made + 1], work.pickups[made]
        shift.end.clock, shift.end.route = work.plant_clocks[2 * made + 1], NO_ROUTE
        shift.depot, shift.pickup.shift, shift.pickup.source = NO_DEPOT, shift, NO_SOURCE
        totals.shifts_made += 1
    touch_shift(work, shift)
    count_shift(work, depot, kind, 1)
    shift.depot, shift.type, shift.next, depot.first = depot, kind, depot.first, shift
    shift.first, shift.routes, shift.stops, shift.admits, shift.rerouted = NO_ROUTE, 0, 0, -1, True
    shift.cost = shift.hours = shift.overload = shift.late = shift.overlength = 0.0
    shift.forbidden = shift.breaches = 0
    end = shift.end
    save(work, end)
    end.node, end.site, end.leg, end.next, end.previous = depot.plant.node, depot.plant.passing, 0.0, end, end
    return shift


@kernel
def retype(work: Work, shift: Shift, kind: VehicleType) -> None:
    touch_shift(work, shift)
    count_type(work, shift.depot, shift.type, -1)
    count_type(work, shift.depot, kind, 1)
    shift.type, shift.rerouted, route = kind, True, shift.first
    while route:
        save(work, route)
        route.reloaded, route = True, route.next
    if shift.pickup.source:
        touch_plant(work, shift.depot.account)


@kernel
def _splice(work: Work, left: Visit, right: Visit) -> None:
    save(work, left)
    save(work, right)
    left.next, right.previous, left.leg = right, left, work.net.distance[left.node][right.node]


@kernel
def open_route(work: Work, shift: Shift, after: Visit) -> Route:
    """Return a new route that follows `after`: the last stop of another route, or the shift's end."""
    totals, plant = work.totals, shift.depot.plant
    route = totals.free_route
    if route:
        totals.free_route = route.next
    else:
        made = totals.routes_made
        route = work.routes[made]
        route.index, route.start = made, work.plant_visits[2 * made]
        route.start.route, route.start.clock = route, work.plant_clocks[2 * made]
        totals.routes_made += 1
    touch_shift(work, shift)
    save(work, route)
    save(work, route.start)
    route.shift, route.next, route.stops, route.load, route.length = shift, after.next.route, 0, 0.0, 0.0
    route.start.node, route.start.site, route.reloaded = plant.node, plant.loading, True
    if after.route:
        save(work, after.route)
        after.route.next = route
    else:
        shift.first = route
    _splice(work, route.start, after.next)
    _splice(work, after, route.start)
    shift.routes += 1
    return route


@kernel
def close_route(work: Work, route: Route) -> None:
    """The route must be empty, and its shift touched."""
    before, shift = route.start.previous, route.shift
    _splice(work, before, route.start.next)
    if before.route:
        save(work, before.route)
        before.route.next = route.next
    else:
        shift.first = route.next
    save(work, route)
    route.next, work.totals.free_route = work.totals.free_route, route
    shift.routes -= 1
    shift.rerouted = True


@kernel
def close_shift(work: Work, shift: Shift) -> None:
    """The shift must be empty and touched."""
    depot = shift.depot
    count_shift(work, depot, shift.type, -1)
    if depot.first is shift:
        depot.first = shift.next
    else:
        before = depot.first
        while before.next is not shift:
            before = before.next
        save_shift(work, before)
        before.next = shift.next
    shift.next, work.totals.free_shift = work.totals.free_shift, shift


@kernel
def _carry(work: Work, route: Route, load: float, drawn: float) -> None:
    """Add to what a route carries and its plant gives."""
    depot, totals = route.shift.depot, work.totals
    touch_shift(work, route.shift)
    save(work, route)
    route.load, route.reloaded = route.load + load, True
    if depot.plant.throughput < 1e300:
        save(work, depot)
        totals.overflow -= excess(depot.load, depot.plant.throughput)
        depot.load += load
        totals.overflow += excess(depot.load, depot.plant.throughput)
    if drawn:
        save(work, depot)
        touch_plant(work, depot.account)
        depot.drawn += drawn
        depot.account.pending += drawn * depot.outlook.unit
        totals.pending += drawn * depot.outlook.unit


@kernel
def link(work: Work, visit: Visit, after: Visit) -> None:
    """Put a visit with its quantities into a route, after a stop or the route's start."""
    route, bypass = after.route, after.leg
    _carry(work, route, visit.load, visit.drawn)
    _splice(work, visit, after.next)
    _splice(work, after, visit)
    visit.route, route.shift.rerouted = route, True
    route.length += after.leg + visit.leg - bypass
    route.stops += 1


@kernel
def unlink(work: Work, visit: Visit) -> None:
    """Take a visit out of its route. It keeps its quantities."""
    route, before = visit.route, visit.previous
    _carry(work, route, -visit.load, -visit.drawn)
    route.length -= before.leg + visit.leg
    _splice(work, before, visit.next)
    save(work, visit)
    visit.route, route.shift.rerouted = NO_ROUTE, True
    route.length += before.leg
    route.stops -= 1


@kernel
def set_quantities(work: Work, visit: Visit, quantities: Table[float], share: float) -> None:
    """Let a visit deliver that share of the quantities, by tank. A share of 0 cancels its delivery."""
    tanks, periods_left = work.net.customers[visit.node].tanks, work.net.periods - visit.period
    load, drawn, holding, small = 0.0, 0.0, 0.0, 0
    for index in range(len(tanks)):
        tank, drop, quantity = tanks[index], visit.drops[index], share * quantities[index]
        save(work, drop)
        drop.quantity = quantity
        load, drawn = load + quantity, drawn + quantity * tank.ratio
        holding += quantity * (tank.holding * periods_left - tank.value)
        small += 0 < quantity < tank.min_drop - SLACK
    if visit.route:
        _carry(work, visit.route, load - visit.load, drawn - visit.drawn)
    work.totals.cost += holding - visit.holding
    work.totals.breaches += small - visit.small_drops
    save(work, visit)
    visit.load, visit.drawn, visit.holding, visit.small_drops = load, drawn, holding, small


@kernel
def cancel_delivery(work: Work, visit: Visit) -> None:
    if visit.load:
        set_quantities(work, visit, work.amounts, 0.0)
