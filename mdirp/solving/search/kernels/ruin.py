"""Which customers a move takes out, and in which order they go back."""

from mdirp.solving.search.kernels.draws import below, uniform
from mdirp.solving.search.kernels.options import detour_cost
from mdirp.solving.search.kernels.outlook import outlook_of
from mdirp.solving.search.kernels.routes import cancel_delivery, unlink
from mdirp.solving.search.kernels.solution import Route, Visit
from mdirp.solving.search.kernels.workspace import Removal, Work
from mdirp.solving.search.machinery.compiled import kernel


@kernel
def mark(work: Work, customer: int) -> None:
    """Add the customer to this move's removals, once."""
    if work.marks[customer] != work.move:
        work.marks[customer] = work.move
        work.removals[work.removal_count].customer = work.net.customers[customer]
        work.removal_count += 1


@kernel
def _beside(visit: Visit, forward: bool) -> Visit:
    """Return the next or the previous stop of the shift, or the shift's end."""
    visit = visit.next if forward else visit.previous
    while visit.route and visit is visit.route.start:
        visit = visit.next if forward else visit.previous
    return visit


@kernel
def mark_strings(work: Work, seed: Visit, size: int) -> None:
    """Mark strings of stops in a few shifts near the seed (Christiaens and Vanden Berghe 2020)."""
    visits, goal = work.visits[seed.period], work.removal_count + size
    longest = max(1.0, 2.0 * size / (1 + below(work, 4)) - 1)
    work.scan += 1
    for neighbour in work.net.customers[seed.node].neighbours:
        visit = visits[neighbour]
        if not visit.route or work.marks[neighbour] == work.move:
            continue
        shift = visit.route.shift
        if shift.seen == work.scan and shift.stops < 2 * longest:
            continue
        length, spared, shift.seen = 1 + int(uniform(work) * min(longest, shift.stops)), 0, work.scan
        if 1 < length < shift.stops and uniform(work) < 0.3:
            spared = 1 + below(work, min(shift.stops - length, 6))
        gap = 1 + below(work, length - 1)
        for _ in range(below(work, length + spared)):
            visit = _beside(visit, False) if _beside(visit, False).route else visit
        for position in range(length + spared):
            if not visit.route:
                break
            if position < gap or position >= gap + spared:
                mark(work, visit.node)
            visit = _beside(visit, True)
        if work.removal_count >= goal:
            return


@kernel
def mark_near(work: Work, seed: int, size: int, scattered: bool) -> None:
    """Mark the customers nearest to the seed, or some at random from its wider neighbourhood."""
    neighbours = work.net.customers[seed].neighbours
    for rank in range(min(size, len(neighbours))):
        mark(work, neighbours[below(work, len(neighbours)) if scattered and rank else rank])


@kernel
def mark_route(work: Work, route: Route) -> None:
    visit = route.start
    for _ in range(route.stops):
        visit = visit.next
        mark(work, visit.node)


@kernel
def set_span(work: Work, removal: Removal, first: int, last: int) -> None:
    """Choose the periods to plan anew. On a long horizon they reach one visit past these on each side."""
    node, periods = removal.customer.node, work.net.periods
    removal.begin, removal.end = 0, periods
    if periods <= work.parameters.short_horizon:
        return
    removal.begin, removal.end = first, last + 1
    for period in range(first - 1, -1, -1):
        if work.visits[period][node].route:
            removal.begin = period
            break
    for period in range(last + 1, periods):
        visit = work.visits[period][node]
        # A later stop that delivers nothing may rely on a tank that is still full.
        if visit.route and (removal.end == last + 1 or visit.load == 0):
            removal.end = period + 1


@kernel
def _note_costs(work: Work, removal: Removal, unlinks: bool) -> None:
    """Note what the customer costs now, as the estimate of what putting it back will cost."""
    removal.detours = removal.stock = 0.0
    for period in range(removal.begin, removal.end):
        visit = work.visits[period][removal.customer.node]
        if visit.route:
            removal.stock += visit.drawn * outlook_of(work, visit.route.shift.depot).unit
            removal.stock += visit.holding if work.replans else 0.0
            if unlinks and work.first <= period <= work.last:
                removal.detours += work.parameters.expected_detours * detour_cost(work, visit)


@kernel
def withdraw(work: Work, removal: Removal, unlinks: bool) -> None:
    """Cancel a customer's deliveries in its span. With `unlinks`, its visits in the window go too."""
    for period in range(removal.begin, removal.end):
        visit = work.visits[period][removal.customer.node]
        if visit.route and unlinks and work.first <= period <= work.last:
            unlink(work, visit)
        if work.replans:
            cancel_delivery(work, visit)


@kernel
def take_out(work: Work, seed: Visit, unlinks: bool) -> None:
    """Order the marked customers and withdraw them. A move that only reroutes keeps to one period."""
    removals, count = work.removals, 0
    if not work.replans:
        work.first = work.last = seed.period
    draw = uniform(work)
    for index in range(work.removal_count):
        customer, place = removals[index].customer, count
        if work.replans or work.visits[seed.period][customer.node].route:
            key = _sort_key(work, draw, seed, customer.node)
            while place and removals[place - 1].key > key:
                removals[place].key = removals[place - 1].key
                removals[place].customer = removals[place - 1].customer
                place -= 1
            removals[place].key, removals[place].customer = key, customer
            count += 1
    work.removal_count = count
    for index in range(count):
        removal = removals[index]
        removal.begin, removal.end = seed.period, seed.period + 1
        if work.replans:
            set_span(work, removal, min(work.first, seed.period), max(work.last, seed.period))
        _note_costs(work, removal, unlinks)
    for index in range(count):
        withdraw(work, removals[index], unlinks)


@kernel
def _sort_key(work: Work, draw: float, seed: Visit, node: int) -> float:
    """Customers go back at random, or the large, far, near, hard to time or dear to stock go first."""
    customer = work.net.customers[node]
    if draw < 0.35:
        return uniform(work)
    if draw < 0.6:
        return -customer.need
    if draw < 0.8:
        return -customer.remoteness if draw < 0.75 else customer.remoteness
    if draw < 0.9:
        return work.net.distance[seed.node][node] * (1 if draw < 0.85 else -1)
    if draw < 0.95:
        return min(customer.site.closes - customer.site.opens, 1e6) * (1 + uniform(work))
    return -customer.holding * (1 + 0.01 * uniform(work))
