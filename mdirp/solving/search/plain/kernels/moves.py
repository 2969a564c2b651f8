"""One iteration's change: pick an operator and a place, ruin, and repair."""

import math

from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.plain.kernels.hope import is_hopeless, set_dues
from mdirp.solving.search.plain.kernels.insertion import reroute, schedule
from mdirp.solving.search.plain.kernels.plants import plan_pickups
from mdirp.solving.search.plain.kernels.relief import eject, relieve
from mdirp.solving.search.plain.kernels.reshape import hand_over, reconnect, retime
from mdirp.solving.search.plain.kernels.routes import remove_visit
from mdirp.solving.search.plain.kernels.ruin import (
    mark_near,
    mark_route,
    mark_strings,
    sort_removed,
    withdraw,
)
from mdirp.solving.search.plain.kernels.tables import (
    LARGE,
    SHORT_HORIZON,
    SPARE_CREDIT,
    Network,
    Solution,
    Work,
)

REROUTE, STRINGS, NEAREST, SCATTERED, EMPTY_ROUTE, NEW_ROUTE, HAND_OVER, RETIME, RECONNECT, RELOAD = range(10)

_ATTENTION, _URGENCY = 0.2, 0.8
"""The share of iterations aimed at a broken rule, and the share while a large network has no plan."""
_BOLD = 0.15
"""The share of repairs that make light of overload, counting on `relieve` to undo it."""
_BOLD_WITH_INPUT = 0.2
"""The share that make light of missing input, while `balancing` has the credit to undo it."""
_PATIENT = 0.05
"""The share that never give up, since what the plants may save only shows at the end."""
_CLEARING = 0.7
"""The chance that a route moved to another period may take over its neighbours' visits."""
_REMOVALS = 12
_STAY = 20
"""A large network is worked on one area at a time, for some iterations, while that is in the cache."""
_LONG_ROUTE = 15
_WHOLE_HORIZON = 4
_PICKUPS_IN_DOUBT = 0.3
"""The chance of dropping the pickups that the ruin made needless, so that they must earn their place."""


@inline
def pick_operator(work: Work) -> int:
    draw = uniform(work)
    for operator in range(len(work.operators)):
        draw -= work.operators[operator].weight
        if draw < 0:
            return operator
    return STRINGS


@kernel
def pick_visit(net: Network, now: Solution, work: Work) -> tuple[int, int]:
    """A period and a customer, visited then if one is soon found. Broken rules draw extra attention."""
    rules, run, totals = net.rules[0], work.run[0], now.totals[0]
    attention = _URGENCY if rules.customers > LARGE and run.best_cost == math.inf else _ATTENTION
    broken = totals.overload + totals.overlength + totals.missing > 0 and uniform(work) < attention
    period, customer = 0, 0
    for _ in range(100 if broken else 0):
        period = below(work, rules.periods)
        route = now.routes[period, below(work, work.slots[period])]
        too_much = route.load > rules.capacity + rules.epsilon or route.length > rules.max_length
        short = now.accounts[route.plant].missing > 0 and uniform(work) * rules.periods < _WHOLE_HORIZON
        if route.stops and (too_much or short or now.depots[route.plant, period].missing > 0):
            customer = route.first
            for _ in range(below(work, route.stops)):
                customer = now.visits[period, customer].next
            return period, customer
    if run.iteration % _STAY == 0:
        run.focus = below(work, rules.customers)
    for _ in range(20):
        period, customer = below(work, rules.periods), below(work, rules.customers)
        if run.targets:
            customer = work.targets[below(work, run.targets)]
        elif rules.customers > LARGE:
            customer = net.neighbours[run.focus, below(work, net.neighbours.shape[1])]
        if now.visits[period, customer].route != NONE:
            break
    return period, customer


@kernel
def ruin(net: Network, now: Solution, work: Work, operator: int, period: int, seed: int) -> None:
    """Apply the operator at the seed, and leave the customers to be put back in `work.removed`."""
    rules, run = net.rules[0], work.run[0]
    run.stamp += 1
    run.removed, run.gift_plant, run.whole = 0, NONE, operator != REROUTE
    _pick_window(net, work, period)
    size, slot = 2 + below(work, _REMOVALS), now.visits[period, seed].route
    if operator == EMPTY_ROUTE and rules.customers > LARGE:  # a visit is seldom one of a short route
        other = below(work, work.slots[period])
        if now.routes[period, other].stops:
            seed, slot = now.routes[period, other].first, other
    # A long route takes many reinsertions, so it is picked that much less often.
    affordable = slot != NONE and uniform(work) * now.routes[period, slot].stops < _LONG_ROUTE
    if slot == NONE or (operator in (EMPTY_ROUTE, RETIME, RELOAD) and not affordable):
        operator, run.whole = NEAREST, True
    first, last = run.first, run.last
    if operator in (NEAREST, SCATTERED):
        mark_near(net, work, seed, size if operator == NEAREST else 1 + size // 2, operator == SCATTERED)
    elif operator == NEW_ROUTE:
        mark_near(net, work, seed, size + size // 2, False)
        run.gift_plant = net.near_plants[seed, below(work, min(3, net.near_plants.shape[1]))]
        run.gift_period = first + below(work, last - first + 1)
    elif operator == EMPTY_ROUTE:
        mark_route(now, work, period, slot)
        mark_near(net, work, seed, size // 2, False)
    elif operator == RELOAD:
        mark_route(now, work, period, slot)
        first, last = 0, NONE
    elif operator == RETIME:
        retime(net, now, work, period, seed)
        if uniform(work) < _CLEARING:
            _clear_around(net, now, work, period, seed, size + size // 2)
        reach, first, last = rules.periods if rules.periods <= SHORT_HORIZON else 3, 0, NONE
        run.first, run.last = max(0, period - reach), min(rules.periods - 1, period + reach)
    else:
        if operator == HAND_OVER:
            hand_over(net, now, work, period, seed)
        elif operator == RECONNECT:
            seed, run.whole = reconnect(net, now, work, period, seed), uniform(work) < 0.5
            size = size // 2
        if size > 1 or operator != RECONNECT:
            mark_strings(net, now, work, period, seed, size + (0 if run.whole else 2))
    if run.whole:
        withdraw(net, now, work, first, last)
    else:
        for index in range(run.removed):
            work.held[work.removed[index]] = now.visits[period, work.removed[index]].quantity
            remove_visit(net, now, work, period, work.removed[index])
    sort_removed(net, work, seed)


@inline
def _clear_around(net: Network, now: Solution, work: Work, period: int, seed: int, size: int) -> None:
    """Take the seed's nearest customers that are not yet marked out of the routes of nearby periods."""
    marked = work.run[0].removed
    mark_near(net, work, seed, size, False)
    for index in range(marked, work.run[0].removed):
        for other in range(max(0, period - 2), min(net.rules[0].periods, period + 3)):
            if now.visits[other, work.removed[index]].route != NONE:
                remove_visit(net, now, work, other, work.removed[index])


@inline
def _pick_window(net: Network, work: Work, period: int) -> None:
    """The periods in which visits may move: all of a short horizon, or a few around the seed's."""
    run, periods = work.run[0], net.rules[0].periods
    run.first, run.last = 0, periods - 1
    if uniform(work) * periods > _WHOLE_HORIZON:
        length = min(periods, 2 + below(work, min(periods // 2, 6)))
        run.first = min(max(0, period - below(work, length)), periods - length)
        run.last = run.first + length - 1


@kernel
def repair(net: Network, now: Solution, kept: Solution, work: Work, period: int, allowed: float) -> bool:
    """Put the customers back. False if it gave up, since the move would cost more than is `allowed`."""
    run, hopeless = work.run[0], False
    watched = allowed < math.inf and run.credit <= SPARE_CREDIT and uniform(work) > _PATIENT
    if watched:
        set_dues(net, now, kept, work, period)
    if uniform(work) < _PICKUPS_IN_DOUBT:
        for entry in range(run.touched):
            plan_pickups(net, now, work, work.touched[entry], False)
    price, flexible = run.overload_price, not net.rules[0].fills_customers
    if flexible and uniform(work) < _BOLD:
        run.overload_price *= uniform(work) ** 2
    input_price = run.missing_price
    if run.credit > SPARE_CREDIT and uniform(work) < _BOLD_WITH_INPUT:
        run.missing_price *= uniform(work) ** 3
    for index in range(run.removed):
        if watched and is_hopeless(net, now, kept, work, work.dues[index] - allowed, price):
            hopeless = True
            break
        if run.whole:
            schedule(net, now, work, work.removed[index])
        else:
            reroute(net, now, work, period, work.removed[index])
    run.overload_price, run.missing_price = price, input_price
    if not hopeless and now.totals[0].overload > 0:
        if flexible:
            relieve(net, now, work)
        else:
            eject(net, now, kept, work)
    return not hopeless
