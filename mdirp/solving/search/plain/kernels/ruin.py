"""Which customers an iteration takes out, around a seed visit."""

from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.plain.kernels.routes import remove_visit, set_quantity
from mdirp.solving.search.plain.kernels.tables import SHORT_HORIZON, Network, Solution, Work


@inline
def mark(work: Work, customer: int) -> None:
    """Add the customer to this iteration's removals, once."""
    run = work.run[0]
    if work.customer_stamps[customer] != run.stamp:
        work.customer_stamps[customer], work.removed[run.removed] = run.stamp, customer
        run.removed += 1


@kernel
def mark_strings(net: Network, now: Solution, work: Work, period: int, seed: int, size: int) -> None:
    """Strings of consecutive stops from up to three routes near the seed, about `size` customers in all."""
    run, visits = work.run[0], now.visits[period]
    strings = 1 + below(work, 3)
    longest = max(1.0, 2.0 * size / strings - 1)
    run.route_stamp += 1
    for rank in range(net.neighbours.shape[1]):
        customer = net.neighbours[seed, rank]
        slot = visits[customer].route
        if slot == NONE or work.customer_stamps[customer] == run.stamp:
            continue
        stops = now.routes[period, slot].stops
        if work.route_stamps[slot] == run.route_stamp and stops < 2 * longest:
            continue
        work.route_stamps[slot] = run.route_stamp
        length = 1 + int(uniform(work) * min(longest, stops))
        spared = 1 + below(work, min(stops - length, 6)) if 1 < length < stops and uniform(work) < 0.3 else 0
        gap = 1 + below(work, length - 1)
        for _ in range(below(work, length + spared)):
            customer = customer if visits[customer].previous == NONE else visits[customer].previous
        for position in range(length + spared):
            if not gap <= position < gap + spared:
                mark(work, customer)
            customer = visits[customer].next
            if customer == NONE:
                break
        strings -= 1
        if strings == 0:
            return


@kernel
def mark_near(net: Network, work: Work, seed: int, size: int, scattered: bool) -> None:
    """The customers nearest to the seed, or some at random from its wider neighbourhood."""
    reach = net.neighbours.shape[1]
    for rank in range(min(size, reach)):
        mark(work, net.neighbours[seed, below(work, reach) if scattered and rank else rank])


@kernel
def mark_route(now: Solution, work: Work, period: int, slot: int) -> None:
    customer = now.routes[period, slot].first
    while customer != NONE:
        mark(work, customer)
        customer = now.visits[period, customer].next


@inline
def _span(net: Network, now: Solution, work: Work, customer: int) -> tuple[int, int]:
    """The periods to plan anew: on a long horizon, only from the visit before the window to the one after."""
    run, periods = work.run[0], net.rules[0].periods
    if periods <= SHORT_HORIZON:
        return 0, periods
    begin, last = max(0, run.first - 1), min(periods - 1, run.last + 1)
    while begin and now.visits[begin, customer].route == NONE:
        begin -= 1
    while last < periods - 1 and now.visits[last, customer].route == NONE:
        last += 1
    return begin, last + 1


@kernel
def withdraw(net: Network, now: Solution, work: Work, first: int, last: int) -> None:
    """Take the marked customers out of some periods' routes, and cancel nearby deliveries in place."""
    for index in range(work.run[0].removed):
        customer = work.removed[index]
        span = work.spans[customer]
        span.begin, span.end = _span(net, now, work, customer)
        for period in range(span.begin, span.end):
            if now.visits[period, customer].route == NONE:
                continue
            if first <= period <= last:
                remove_visit(net, now, work, period, customer)
            else:
                set_quantity(net, now, work, period, customer, 0.0)


@kernel
def sort_removed(net: Network, work: Work, seed: int) -> None:
    """Order the reinsertions: at random, or the large, far, near or dear to stock first."""
    draw = uniform(work)
    for index in range(work.run[0].removed):
        customer = work.removed[index]
        site = net.customers[customer]
        if draw < 0.4:
            key = uniform(work)
        elif draw < 0.6:
            key = -site.need
        elif draw < 0.75:
            key = -site.remoteness
        elif draw < 0.8:
            key = site.remoteness
        elif draw < 0.9:
            key = net.distance[seed, customer] * (1 if draw < 0.85 else -1)
        else:
            key = -site.holding
        place = index
        while place and work.keys[place - 1] > key:
            work.keys[place], work.removed[place] = work.keys[place - 1], work.removed[place - 1]
            place -= 1
        work.keys[place], work.removed[place] = key, customer
