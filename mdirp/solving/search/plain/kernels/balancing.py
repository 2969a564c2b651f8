"""The best quantities for the visits and pickups as they stand, all at once: a minimum-cost flow.

Lot-sizing sees one tank at a time, so it misses that one customer should take early just what another
leaves no room for later. Flows are in units of product. A broken rule is a dear arc that can only shrink.
"""

import math

from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.plain.kernels.insertion import reroute
from mdirp.solving.search.plain.kernels.plants import set_pickup, settle_account
from mdirp.solving.search.plain.kernels.routes import (
    excess,
    leg_after,
    remove_visit,
    set_quantity,
    touch_plant,
)
from mdirp.solving.search.plain.kernels.simplex import cheapen
from mdirp.solving.search.plain.kernels.tables import Network, Solution, Work

_ROOT = 0
_BREACH = 1e4
"""What a unit past a limit costs here, as a multiple of the usual penalty."""
_NOISE = 1e-4
"""As a share of the rules' tolerance."""


@kernel
def _arc(work: Work, tail: int, head: int, cost: float, down: float, up: float) -> int:
    run = work.run[0]
    arc = work.arcs[run.arcs]
    arc.tail, arc.head, arc.cost, arc.change, arc.period = tail, head, cost, 0.0, NONE
    arc.down, arc.up = max(0.0, down), max(0.0, up)
    run.arcs += 1
    return int(run.arcs - 1)


@inline
def _breach(work: Work, tail: int, head: int, amount: float) -> None:
    if amount > 0:
        _arc(work, tail, head, _BREACH * work.run[0].unit_price, amount, 0.0)


@kernel
def _limited(work: Work, tail: int, head: int, flow: float, limit: float, scale: float, slack: float) -> int:
    """An arc for a flow that should keep to a limit. Any breach is the arc that follows it."""
    over = excess(flow, limit, slack)
    index = _arc(work, tail, head, 0.0, (flow - over) * scale, (limit - flow) * scale)
    _breach(work, tail, head, over * scale)
    return index


@inline
def _peak_node(net: Network, plant: int, period: int) -> int:
    """The tank once the period's input is in. The next node is the tank as routes draw on it."""
    return int(1 + len(net.availability) + 2 * (plant * net.rules[0].periods + period))


@inline
def _add_plant(net: Network, now: Solution, work: Work, plant: int, scale: float) -> None:
    """Follows `settle_account`."""
    rules, site = net.rules[0], net.plants[plant]
    stock = site.initial
    for period in range(rules.periods):
        depot, given = now.depots[plant, period], net.plant_periods[plant, period]
        peak, last = _peak_node(net, plant, period), period == rules.periods - 1
        stock += given.inflow + depot.fetched
        if depot.supplier != NONE:
            index = _limited(
                work, 1 + depot.supplier, peak, depot.fetched, rules.capacity, scale, rules.epsilon
            )
            for arc in range(index, work.run[0].arcs):
                work.arcs[arc].period, work.arcs[arc].site = period, rules.customers + plant
        spilt = excess(stock, site.capacity, rules.epsilon)
        stock -= spilt
        _breach(work, peak, _ROOT, spilt * scale)
        down = 0.0 if rules.fills_plants and depot.supplier != NONE else math.inf
        work.nodes[peak].link = _arc(work, peak, peak + 1, 0.0, down, (site.capacity - stock) * scale)
        stock -= rules.ratio * depot.shipped
        lacking = excess(given.floor, stock, rules.epsilon)
        stock += lacking
        _breach(work, _ROOT, peak + 1, lacking * scale)
        cost = (site.holding - (site.worth if last else 0.0)) / scale
        onward = _ROOT if last else peak + 2
        work.nodes[peak + 1].link = _arc(
            work, peak + 1, onward, cost, (stock - given.floor) * scale, math.inf
        )


@inline
def _add_routes(net: Network, now: Solution, work: Work, count: int) -> int:
    rules = net.rules[0]
    for period in range(rules.periods):
        for slot in range(work.slots[period]):
            route = now.routes[period, slot]
            if route.stops:
                tank = _peak_node(net, route.plant, period) + 1 if rules.ratio else _ROOT
                work.nodes[count].link = _limited(
                    work, tank, count, route.load, rules.capacity, 1.0, rules.epsilon
                )
                work.route_nodes[period, slot] = count
                count += 1
    return count


@inline
def _add_customer(net: Network, now: Solution, work: Work, customer: int, count: int) -> int:
    """A node for each visit. The arc onward carries the total received, and has that total's bounds."""
    rules, site, total = net.rules[0], net.customers[customer], 0.0
    for period in range(rules.periods):
        visit = now.visits[period, customer]
        if visit.route == NONE:
            continue
        total, until = total + visit.quantity, period + 1
        while until < rules.periods and now.visits[until, customer].route == NONE:
            until += 1
        cost = site.holding * (rules.periods - period) - site.worth
        drop = _arc(work, work.route_nodes[period, visit.route], count, cost, visit.quantity, math.inf)
        work.arcs[drop].period, work.arcs[drop].site = period, customer
        spare, room = total - net.bounds[customer, until - 1].need, net.bounds[customer, period].top - total
        carry = _arc(work, count, count + 1 if until < rules.periods else _ROOT, 0.0, spare, room)
        work.nodes[count].link = carry if min(spare, room) > rules.epsilon else drop
        count += 1
    return count


@inline
def _drop_if_idle(net: Network, now: Solution, work: Work, period: int, customer: int) -> None:
    """Unless the stop is a short cut."""
    visit = now.visits[period, customer]
    route = now.routes[period, visit.route]
    home = net.rules[0].customers + route.plant
    if visit.quantity <= _NOISE * net.rules[0].epsilon:
        left, right = (
            home if visit.previous == NONE else visit.previous,
            home if visit.next == NONE else visit.next,
        )
        if net.distance[left, right] <= leg_after(net, now, period, route, visit.previous) + visit.leg + 1e-9:
            remove_visit(net, now, work, period, customer)


@inline
def _apply(net: Network, now: Solution, work: Work, scale: float) -> None:
    rules, run = net.rules[0], work.run[0]
    for index in range(run.arcs - 1, -1, -1):  # a pickup's breach comes off before it is judged idle
        arc = work.arcs[index]
        if arc.period != NONE and arc.site < rules.customers:
            if arc.change:
                quantity = max(0.0, now.visits[arc.period, arc.site].quantity + arc.change)
                set_quantity(net, now, work, arc.period, arc.site, quantity)
            _drop_if_idle(net, now, work, arc.period, arc.site)
        elif arc.period != NONE:
            plant = arc.site - rules.customers
            depot = now.depots[plant, arc.period]
            quantity = depot.fetched + arc.change / scale
            idle = quantity <= _NOISE * rules.epsilon
            if idle or arc.change:
                touch_plant(work, plant)
                set_pickup(
                    net, now, plant, arc.period, NONE if idle else depot.supplier, 0.0 if idle else quantity
                )
    for entry in range(run.touched):
        settle_account(net, now, work.touched[entry])


@kernel
def balance(net: Network, now: Solution, work: Work) -> None:
    """Settle all quantities, and drop the stops and pickups left with none. Accounts must be settled."""
    rules, run = net.rules[0], work.run[0]
    scale, run.arcs = 1 / rules.ratio if rules.ratio else 1.0, 0
    for supplier in range(len(net.availability)):
        given, available = now.supplied[supplier], net.availability[supplier]
        work.nodes[1 + supplier].link = _limited(
            work, _ROOT, 1 + supplier, given, available, scale, rules.epsilon
        )
    for plant in range(rules.plants):
        _add_plant(net, now, work, plant, scale)
    count = _peak_node(net, rules.plants, 0)
    if not rules.fills_customers:
        count = _add_routes(net, now, work, count)
        for customer in range(rules.customers):
            count = _add_customer(net, now, work, customer, count)
    work.nodes[_ROOT].link = NONE
    run.credit -= run.arcs + cheapen(work.nodes, work.arcs, count, run.arcs, 1e-9 * run.unit_price)
    _apply(net, now, work, scale)


@kernel
def unsettle(net: Network, now: Solution, work: Work) -> None:
    """Drop or add a pickup, or add an empty stop: changes that only `balance` can make the most of."""
    rules = net.rules[0]
    period, customer = below(work, rules.periods), below(work, rules.customers)
    slot = now.visits[period, customer].route
    if slot == NONE and not rules.fills_customers and uniform(work) < 0.6:
        work.held[customer] = 0.0
        reroute(net, now, work, period, customer)
    elif len(net.availability):
        plant = below(work, rules.plants) if slot == NONE else now.routes[period, slot].plant
        touch_plant(work, plant)
        if now.depots[plant, period].supplier != NONE:
            set_pickup(net, now, plant, period, NONE, 0.0)
            period = below(work, 2 * rules.periods)
        if period < rules.periods and net.plants[plant].max_vehicles:
            rank = int(uniform(work) ** 2 * min(4, len(net.availability)))
            set_pickup(net, now, plant, period, net.near_suppliers[plant, rank], 0.0)
    for entry in range(work.run[0].touched):
        settle_account(net, now, work.touched[entry])
