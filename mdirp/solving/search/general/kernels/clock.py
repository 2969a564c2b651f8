"""Spans of a shift, which can be joined in constant time (Vidal et al. 2013).

A span is its least hours, its lateness, and the earliest and latest start that give those.
"""

from mdirp.solving.search.general.kernels.tables import LATE, SLACK, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row

Span = tuple[float, float, float, float]


@inline
def excess(amount: float, limit: float) -> float:
    return amount - limit if amount - limit > SLACK else 0.0


@inline
def joined(one: Span, drive: float, two: Span) -> Span:
    reached = one[0] - one[1] + drive
    wait, late = max(two[2] - reached - one[3], 0.0), max(one[2] + reached - two[3], 0.0)
    earliest, latest = max(two[2] - reached, one[2]) - wait, min(two[3] - reached, one[3]) + late
    return one[0] + two[0] + drive + wait, one[1] + two[1] + late, earliest, latest


@inline
def served(site: Row) -> Span:
    return site.service, 0.0, site.opens, site.closes


@inline
def passed(site: Row) -> Span:
    return 0.0, 0.0, site.opens, site.closes


@inline
def up_to(visit: Row) -> Span:
    return visit.upto_hours, visit.upto_late, visit.upto_earliest, visit.upto_latest


@inline
def onward(visit: Row) -> Span:
    return visit.from_hours, visit.from_late, visit.from_earliest, visit.from_latest


@inline
def lateness(kind: Row, span: Span) -> float:
    return excess(span[1], 0.0) + excess(span[0], kind.max_hours)


@inline
def time_cost(work: Work, kind: Row, span: Span) -> float:
    return float(kind.per_hour * span[0] + work.penalties[LATE].price * lateness(kind, span))


@kernel
def fetching(net: Network, plant: int, supplier: int, pace: float) -> Span:
    """From the start of a shift until it is back with its pickup, if it makes one."""
    home = net.rules[0].customers + plant
    span = passed(net.sites[home])
    if supplier != NONE:
        source, site = net.sources[plant, supplier], net.sites[home - plant + net.rules[0].plants + supplier]
        span = joined(joined(span, source.out * pace, served(site)), source.back * pace, span)
    return span


@kernel
def until_home(net: Network, now: Solution, period: int, shift: Row, last: int) -> Span:
    """From the start of the shift until it is back after the stop `last`, or ready for its first route."""
    home, pace = net.rules[0].customers + shift.plant, net.types[shift.type].pace
    if last == NONE:
        return fetching(net, shift.plant, shift.supplier, pace)
    return joined(up_to(now.visits[period, last]), net.hours[last, home] * pace, passed(net.sites[home]))


@kernel
def from_home(net: Network, now: Solution, period: int, shift: Row, first: int) -> Span:
    """From loading for the stop `first` to the end of the shift."""
    home, pace = net.rules[0].customers + shift.plant, net.types[shift.type].pace
    if first == NONE:
        return passed(net.sites[home])
    return joined(served(net.sites[home]), net.hours[home, first] * pace, onward(now.visits[period, first]))


@kernel
def time_shift(net: Network, now: Solution, period: int, shift: Row) -> Span:
    """Give each visit the spans up to it and from it. Returns the whole shift's."""
    home, pace, visits = net.rules[0].customers + shift.plant, net.types[shift.type].pace, now.visits[period]
    loading, passing = served(net.sites[home]), passed(net.sites[home])
    span, node, customer = fetching(net, shift.plant, shift.supplier, pace), home, shift.first
    while customer != NONE:
        visit = visits[customer]
        if visit.opens:
            span, node = joined(span, net.hours[node, home] * pace, loading), home
        span = joined(span, net.hours[node, customer] * pace, served(net.sites[customer]))
        visit.upto_hours, visit.upto_late, visit.upto_earliest, visit.upto_latest = span
        node, customer = customer, visit.next
    whole = joined(span, net.hours[node, home] * pace, passing)
    span, node, customer = passing, home, shift.last
    while customer != NONE:
        visit = visits[customer]
        span = joined(served(net.sites[customer]), net.hours[customer, node] * pace, span)
        visit.from_hours, visit.from_late, visit.from_earliest, visit.from_latest = span
        node = customer
        if visit.opens:
            span, node = joined(loading, net.hours[home, customer] * pace, span), home
        customer = visit.previous
    return whole
