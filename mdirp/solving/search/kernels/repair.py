"""The second half of an iteration: put the customers back, ease what has broken, and plan the pickups."""

import math

from mdirp.solving.search.kernels.draws import below, some_route, some_shift, some_stop, uniform
from mdirp.solving.search.kernels.insertion import reroute, schedule
from mdirp.solving.search.kernels.journal import begin_trial, end_trial, may_try, objective
from mdirp.solving.search.kernels.outlook import next_trip
from mdirp.solving.search.kernels.pickups import add_needed, drop_needless, drop_pickup, spare_pickup
from mdirp.solving.search.kernels.relief import lighten
from mdirp.solving.search.kernels.reshape import fit_types
from mdirp.solving.search.kernels.ruin import set_span, withdraw
from mdirp.solving.search.kernels.shifts import flush
from mdirp.solving.search.kernels.solution import NO_ROUTE, Account, Route, Visit
from mdirp.solving.search.kernels.stock import settle, settle_touched
from mdirp.solving.search.kernels.workspace import TINY, Work
from mdirp.solving.search.machinery.compiled import kernel

_REACH = 3
"""How many periods before and after an overloaded route an ejected customer's visits may move."""


@kernel
def _slack(work: Work, threshold: float, overload: float, price: float) -> float:
    """Return how much the objective may still rise. `overload` is the move's first, and `price` its usual."""
    totals = work.totals
    expected = objective(work) + totals.pending - work.missing.price * totals.missing
    added = totals.overload - overload
    expected += (price - work.overload.price) * totals.overload
    expected -= price * (1 - work.parameters.lasting_overload) * max(0.0, added)
    return threshold - expected + work.parameters.leeway * work.visit_cost


@kernel
def repair(work: Work, threshold: float, overload: float) -> bool:
    """Put the removed customers back. Give up as soon as the objective looks set to end above the threshold.

    `overload` is what there was before the move.
    """
    parameters, count = work.parameters, work.removal_count
    if len(work.net.customers) <= TINY or uniform(work) < parameters.patient:
        threshold = math.inf
    if count and uniform(work) < parameters.pickups_in_doubt:
        for index in range(work.touched_count):
            if work.touched[index].pickups:
                settle(work, work.touched[index])
                drop_needless(work, work.touched[index])
    price, input_price, due, done = work.overload.price, work.missing.price, 0.0, True
    work.noise = 1.0 if uniform(work) < parameters.noisy else 0.0
    if uniform(work) < parameters.bold:
        flexible = work.replans and not work.fills_customers
        work.overload.price *= 0.01 + uniform(work) ** 2 if flexible else 1.0
        work.missing.price *= 0.01 + uniform(work) ** 2
    for index in range(count):
        due += work.removals[index].detours + work.removals[index].stock
    for index in range(count):
        removal = work.removals[index]
        slack = _slack(work, threshold, overload, price) - due
        limit = slack + removal.detours + removal.customer.leeway
        due -= removal.detours + removal.stock
        done = slack > 0 and (
            schedule(work, removal, limit) if work.replans else reroute(work, removal, limit)
        )
        if not done:
            break
    work.overload.price, work.missing.price, work.noise = price, input_price, 0.0
    if not done:
        work.given_up += 1
        return False
    if len(work.net.types) > 1:
        fit_types(work)
    return eject(work, threshold, overload)


@kernel
def _replan(work: Work, visit: Visit, moves: bool) -> bool:
    """Plan a visit's customer anew: its quantities, and if it `moves` its visits in the periods around."""
    removal, period = work.removals[0], visit.period
    removal.customer, removal.begin, removal.end = work.net.customers[visit.node], period, period + 1
    work.first, work.last = period + 1, period
    if moves:
        work.first, work.last = max(0, period - _REACH), min(work.net.periods - 1, period + _REACH)
    work.replans = work.net.periods > 1 or not moves
    if work.replans:
        set_span(work, removal, min(work.first, period), max(work.last, period))
    withdraw(work, removal, True)
    flush(work)
    return schedule(work, removal, math.inf) if work.replans else reroute(work, removal, math.inf)


@kernel
def _most_overloaded(work: Work) -> Route:
    """Return the worst of the routes in the shifts that the move has changed, or null."""
    worst = NO_ROUTE
    for index in range(work.changed_count):
        shift = work.changed[index]
        route = shift.first if shift.depot and shift.overload else NO_ROUTE
        while route:
            worst = route if route.overload > (worst.overload if worst else 0.0) else worst
            route = route.next
    return worst


@kernel
def eject(work: Work, threshold: float, overload: float) -> bool:
    """While the move has added overload, lighten the worst route or plan one of its customers anew.

    Return false if such a customer finds no schedule.
    """
    parameters, flexible = work.parameters, not work.fills_customers and work.net.periods > 1
    transfers, ejections = parameters.transfers * flexible, parameters.ejections
    while work.totals.overload > overload + work.net.epsilon:
        route = _most_overloaded(work)
        if route and transfers and lighten(work, route):
            transfers -= 1
            continue
        if not route or ejections == 0 or _slack(work, threshold, overload, work.overload.price) < 0:
            break
        ejections, work.ejected = ejections - 1, work.ejected + 1
        if not _replan(work, some_stop(work, route), not flexible or uniform(work) < parameters.moving):
            return False
    return True


@kernel
def plan_pickups(work: Work, threshold: float) -> None:
    """Settle the plants in the move, and mend their pickups unless even the best could not make it pass."""
    settle_touched(work)
    hope = work.temperature
    for index in range(work.touched_count):
        account = work.touched[index]
        hope += account.missing * work.missing.price
        if account.pickups and spare_pickup(work, account):
            hope += min(next_trip(work, account)[0], 1e300)
    for index in range(work.changed_count):
        shift = work.changed[index]
        hope += 0.5 * shift.cost if shift.depot and shift.pickup.source and not shift.routes else 0.0
    if work.touched_count == 0 or objective(work) - hope > threshold:
        return
    first = below(work, work.touched_count)  # They share suppliers, so none always goes first.
    for index in range(work.touched_count):
        account = work.touched[(first + index) % work.touched_count]
        if account.lack:
            add_needed(work, account)
        if account.pickups:
            drop_needless(work, account)
        if account.missing and not work.fills_customers and uniform(work) < work.parameters.sparing:
            _spare_input(work, account)
    _rehouse(work)


@kernel
def _rehouse(work: Work) -> None:
    """Let the pickups of the changed shifts look for a better place: at times, or if one is left alone."""
    always = uniform(work) < work.parameters.rehousing
    for index in range(work.changed_count):
        shift = work.changed[index]
        if not (shift.depot and shift.pickup.source and may_try(work)):
            continue
        if always or (shift.routes == 0 and shift.depot.shifts > shift.depot.pickups):
            account, before, stamp, mark = shift.depot.account, objective(work), work.stamp, begin_trial(work)
            drop_pickup(work, shift.pickup)
            add_needed(work, account)
            end_trial(work, mark, stamp, before)


@kernel
def _spare_input(work: Work, account: Account) -> None:
    """Let a few of the customers of a plant that lacks input choose their quantities again."""
    for _ in range(3):
        shift = some_shift(work, account.depots[below(work, work.net.periods)])
        if shift and shift.routes and account.missing and may_try(work):
            before, stamp, mark = objective(work), work.stamp, begin_trial(work)
            done = _replan(work, some_stop(work, some_route(work, shift)), False)
            settle_touched(work)
            if account.lack:
                add_needed(work, account)
            end_trial(work, mark, stamp, before if done else -math.inf)
