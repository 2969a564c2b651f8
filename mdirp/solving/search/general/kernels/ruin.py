"""Which customers an iteration takes out, around a seed visit."""

from mdirp.solving.search.general.kernels.shifts import set_quantities, unlink
from mdirp.solving.search.general.kernels.tables import Network, Solution, Work
from mdirp.solving.search.machinery.compiled import below, kernel, uniform
from mdirp.solving.search.machinery.records import NONE


@kernel
def mark(work: Work, customer: int) -> None:
    """Add the customer to this iteration's removals, once."""
    run = work.run[0]
    if work.customer_stamps[customer] != run.stamp:
        work.customer_stamps[customer], work.removed[run.removed] = run.stamp, customer
        run.removed += 1


@kernel
def mark_strings(net: Network, now: Solution, work: Work, period: int, seed: int, size: int) -> None:
    """Strings of consecutive stops from a few shifts near the seed, about `size` customers in all."""
    run, visits, flags = work.run[0], now.visits[period], work.shift_flags[period]
    longest, goal = max(1.0, 2.0 * size / (1 + below(work, 4)) - 1), run.removed + size
    run.shift_stamp += 1
    for rank in range(net.neighbours.shape[1]):
        customer = net.neighbours[seed, rank]
        slot = visits[customer].shift
        if slot == NONE or work.customer_stamps[customer] == run.stamp:
            continue
        stops = now.shifts[period, slot].stops
        if flags[slot].stamp == run.shift_stamp and stops < 2 * longest:
            continue
        flags[slot].stamp = run.shift_stamp
        length = 1 + int(uniform(work) * min(longest, stops))
        spared = 1 + below(work, min(stops - length, 6)) if 1 < length < stops and uniform(work) < 0.3 else 0
        gap = 1 + below(work, length - 1)
        for _ in range(below(work, length + spared)):
            customer = customer if visits[customer].previous == NONE else visits[customer].previous
        for position in range(length + spared):
            if customer != NONE:
                if not gap <= position < gap + spared:
                    mark(work, customer)
                customer = visits[customer].next
        if run.removed >= goal:
            return


@kernel
def mark_near(net: Network, work: Work, seed: int, size: int, scattered: bool) -> None:
    """The customers nearest to the seed, or some at random from its wider neighbourhood."""
    reach = net.neighbours.shape[1]
    for rank in range(min(size, reach)):
        mark(work, net.neighbours[seed, below(work, reach) if scattered and rank else rank])


@kernel
def mark_stretch(now: Solution, work: Work, period: int, first: int, last: int) -> None:
    """The stops of a shift from `first` to `last`."""
    while first != NONE:
        mark(work, first)
        first = NONE if first == last else now.visits[period, first].next


@kernel
def withdraw(net: Network, now: Solution, work: Work, first: int, last: int) -> None:
    """Take the marked customers out of some periods' shifts, and cancel their other deliveries in place."""
    for index in range(work.run[0].removed):
        customer = work.removed[index]
        for period in range(net.rules[0].periods):
            if now.visits[period, customer].shift != NONE:
                if first <= period <= last:
                    unlink(now, work, period, customer)
                set_quantities(net, now, work, period, customer, 0.0)


@kernel
def sort_removed(net: Network, work: Work, seed: int) -> None:
    """Order the reinsertions: at random, or the large, far, near, hard to time or dear to stock first."""
    draw = uniform(work)
    for index in range(work.run[0].removed):
        customer = work.removed[index]
        site, hours = net.customers[customer], net.sites[customer]
        if draw < 0.35:
            key = uniform(work)
        elif draw < 0.6:
            key = -site.need
        elif draw < 0.8:
            key = site.remoteness * (-1 if draw < 0.75 else 1)
        elif draw < 0.9:
            key = net.distance[seed, customer] * (1 if draw < 0.85 else -1)
        else:
            key = min(hours.closes - hours.opens, 1e6) * (1 + uniform(work)) if draw < 0.95 else -site.holding
        place = index
        while place and work.keys[place - 1] > key:
            work.keys[place], work.removed[place] = work.keys[place - 1], work.removed[place - 1]
            place -= 1
        work.keys[place], work.removed[place] = key, customer
