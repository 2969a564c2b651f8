"""Edits to routes that keep the running totals true and note what they changed."""

from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row
from mdirp.solving.search.plain.kernels.tables import Network, Solution, Work


@inline
def excess(amount: float, limit: float, epsilon: float) -> float:
    return amount - limit if amount - limit > epsilon else 0.0


@inline
def _note(work: Work, is_route: int, period: int, index: int) -> None:
    run = work.run[0]
    if run.changes < len(work.journal):
        change = work.journal[run.changes]
        change.is_route, change.period, change.index = is_route, period, index
        run.changes += 1


@inline
def touch_plant(work: Work, plant: int) -> None:
    flags, run = work.flags[plant], work.run[0]
    flags.stale = 1
    if not flags.touched:
        flags.touched = 1
        work.touched[run.touched] = plant
        run.touched += 1


@inline
def set_quantity(
    net: Network, now: Solution, work: Work, period: int, customer: int, quantity: float
) -> None:
    rules, totals, visit = net.rules[0], now.totals[0], now.visits[period, customer]
    route, more = now.routes[period, visit.route], quantity - visit.quantity
    visit.quantity = quantity
    totals.overload -= excess(route.load, rules.capacity, rules.epsilon)
    route.load += more
    totals.overload += excess(route.load, rules.capacity, rules.epsilon)
    site = net.customers[customer]
    totals.cost += more * (site.holding * (rules.periods - period) - site.worth)
    now.depots[route.plant, period].shipped += more
    touch_plant(work, route.plant)
    _note(work, 0, period, customer)
    _note(work, 1, period, visit.route)


@inline
def _lengthen(net: Network, now: Solution, route: Row, distance: float) -> None:
    rules, totals = net.rules[0], now.totals[0]
    totals.overlength -= excess(route.length, rules.max_length, rules.length_epsilon)
    route.length += distance
    totals.overlength += excess(route.length, rules.max_length, rules.length_epsilon)
    totals.cost += distance * rules.per_distance


@inline
def _link(net: Network, now: Solution, work: Work, period: int, route: Row, left: int, right: int) -> float:
    """Make `right` follow `left`, where NONE is the plant. Returns the distance between them."""
    home = net.rules[0].customers + route.plant
    leg: float = net.distance[home if left == NONE else left, home if right == NONE else right]
    if left == NONE:
        route.first = right
    else:
        now.visits[period, left].next, now.visits[period, left].leg = right, leg
        _note(work, 0, period, left)
    if right == NONE:
        route.last = left
    else:
        now.visits[period, right].previous = left
        _note(work, 0, period, right)
    return leg


@inline
def leg_after(net: Network, now: Solution, period: int, route: Row, customer: int) -> float:
    if customer != NONE:
        return float(now.visits[period, customer].leg)
    return float(net.distance[net.rules[0].customers + route.plant, route.first]) if route.stops else 0.0


@kernel
def remove_visit(net: Network, now: Solution, work: Work, period: int, customer: int) -> None:
    set_quantity(net, now, work, period, customer, 0.0)
    visit = now.visits[period, customer]
    route = now.routes[period, visit.route]
    before = leg_after(net, now, period, route, visit.previous) + visit.leg
    _lengthen(net, now, route, _link(net, now, work, period, route, visit.previous, visit.next) - before)
    visit.route = NONE
    route.stops -= 1
    if route.stops == 0:
        route.load = route.length = 0.0
        now.depots[route.plant, period].routes -= 1


@kernel
def add_visit(
    net: Network,
    now: Solution,
    work: Work,
    period: int,
    customer: int,
    slot: int,
    after: int,
    quantity: float,
) -> None:
    """Put the customer behind `after` in the route at `slot`, or first if `after` is NONE."""
    route = now.routes[period, slot]
    following = route.first if after == NONE else now.visits[period, after].next
    detour = -leg_after(net, now, period, route, after)
    detour += _link(net, now, work, period, route, after, customer)
    detour += _link(net, now, work, period, route, customer, following)
    _lengthen(net, now, route, detour)
    if route.stops == 0:
        now.depots[route.plant, period].routes += 1
    route.stops += 1
    now.visits[period, customer].route = slot
    set_quantity(net, now, work, period, customer, quantity)


@inline
def free_slot(now: Solution, work: Work, period: int, plant: int) -> int:
    """An empty route for the plant. It counts as a route from its first visit on."""
    slot = 0
    while now.routes[period, slot].stops:
        slot += 1
    route = now.routes[period, slot]
    route.plant, route.first, route.last = plant, NONE, NONE
    work.slots[period] = max(work.slots[period], slot + 1)
    return slot


@inline
def has_vehicle(net: Network, now: Solution, plant: int, period: int) -> bool:
    return bool(now.depots[plant, period].routes < net.plants[plant].max_vehicles)


@kernel
def dissolve(net: Network, now: Solution, work: Work, period: int, slot: int, at: int) -> int:
    """Move a route's customers into `work.sequence` from `at` on, holding quantities. Returns the end."""
    route = now.routes[period, slot]
    while route.stops:
        customer = route.first
        work.sequence[at], work.held[customer] = customer, now.visits[period, customer].quantity
        remove_visit(net, now, work, period, customer)
        at += 1
    return at


@kernel
def extend(
    net: Network, now: Solution, work: Work, period: int, slot: int, start: int, end: int, step: int
) -> None:
    """Append `work.sequence[start:end:step]` to a route, leaving out those visited anyway."""
    for position in range(start, end, step):
        customer = work.sequence[position]
        if now.visits[period, customer].route == NONE:
            last = now.routes[period, slot].last
            add_visit(net, now, work, period, customer, slot, last, work.held[customer])


@kernel
def copy_solution(source: Solution, target: Solution, work: Work) -> None:
    for period in range(source.visits.shape[0]):
        for customer in range(source.visits.shape[1]):
            target.visits[period, customer] = source.visits[period, customer]
        for slot in range(work.slots[period]):
            target.routes[period, slot] = source.routes[period, slot]
    for plant in range(len(source.accounts)):
        _copy_plant(source, target, plant)
    _copy_totals(source, target)


@kernel
def copy_changes(source: Solution, target: Solution, work: Work) -> None:
    """Copy what the journal lists and clear it: one way this accepts a move, the other way it undoes it."""
    run = work.run[0]
    if run.changes == len(work.journal):
        copy_solution(source, target, work)
    for entry in range(run.changes):
        period, index = work.journal[entry].period, work.journal[entry].index
        if work.journal[entry].is_route:
            target.routes[period, index] = source.routes[period, index]
        else:
            target.visits[period, index] = source.visits[period, index]
    for entry in range(run.touched):
        plant = work.touched[entry]
        _copy_plant(source, target, plant)
        work.flags[plant].touched, work.flags[plant].stale = 0, 1
    _copy_totals(source, target)
    run.changes = run.touched = 0


@inline
def _copy_plant(source: Solution, target: Solution, plant: int) -> None:
    target.accounts[plant] = source.accounts[plant]
    for period in range(source.depots.shape[1]):
        target.depots[plant, period] = source.depots[plant, period]


@inline
def _copy_totals(source: Solution, target: Solution) -> None:
    target.totals[0] = source.totals[0]
    for supplier in range(len(source.supplied)):
        target.supplied[supplier] = source.supplied[supplier]
