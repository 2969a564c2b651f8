"""The main loop: simulated annealing over ruin and repair, with penalties that adapt."""

import math

from mdirp.solving.search.machinery.compiled import below, entry_point, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.machinery.references import reference
from mdirp.solving.search.plain.kernels.balancing import balance, unsettle
from mdirp.solving.search.plain.kernels.moves import pick_operator, pick_visit, repair, ruin
from mdirp.solving.search.plain.kernels.plants import settle_account, settle_plants
from mdirp.solving.search.plain.kernels.routes import copy_changes, copy_solution, excess, touch_plant
from mdirp.solving.search.plain.kernels.ruin import withdraw
from mdirp.solving.search.plain.kernels.tables import LARGE, SETTLE, SPARE_CREDIT, Network, Solution, Work

_PRICE_EVERY = 100
_PRICE_STEP = 1.2
_TIME_WITHIN_RULE = 0.3
_WEIGH_EVERY = 500
_RECOUNT_EVERY = 2000
_COPIES_PER_ITERATION = 1000
"""Visits. In a large network the best solution is copied only as often as this allows."""
_MOST_CREDIT, _CREDIT_TO_UNSETTLE = 5 * SPARE_CREDIT, 2 * SPARE_CREDIT
_UNSETTLING = 0.3
"""The chance of it after an iteration, while there is credit for it."""
_BALANCING_HOPE = 0.2
"""What better quantities may be expected to save, as a share of a visit's cost."""


@entry_point
def advance(
    network: Network, solutions: tuple[Solution, Solution, Solution], workspace: Work, iterations: int
) -> None:
    """Run some iterations. The outcome does not depend on how a run is cut into calls.

    `now` and `kept` both hold the current solution between iterations; `best` is the cheapest valid one.
    """
    net, work = reference(network), reference(workspace)
    now, kept, best = reference(solutions[0]), reference(solutions[1]), reference(solutions[2])
    rules, run = net.rules[0], work.run[0]
    if run.fresh:
        _take_up(net, now, kept, work)
        if run.removed:
            withdraw(net, now, work, 0, NONE)
            repair(net, now, kept, work, 0, math.inf)
            settle_plants(net, now, kept, work, True)
        elif rules.allowance and run.fresh == SETTLE:
            balance(net, now, work)
        copy_changes(now, kept, work)
        run.fresh, run.credit = 0, 0.0
        _keep_if_best(net, now, best, work)
    for _ in range(iterations):
        before, operator = _objective(now, work), pick_operator(work)
        period, seed = pick_visit(net, now, work)
        ruin(net, now, work, operator, period, seed)
        allowed, change = -run.temperature * math.log(1 - uniform(work)), math.inf
        if repair(net, now, kept, work, period, allowed):
            _finish(net, now, kept, best, work, before + allowed)
            change = _objective(now, work) - before
        accepted = change < allowed
        copy_changes(now if accepted else kept, kept if accepted else now, work)
        run.credit = min(run.credit + rules.allowance, _MOST_CREDIT)
        if run.credit > _CREDIT_TO_UNSETTLE and uniform(work) < _UNSETTLING:
            _try_unsettling(net, now, kept, best, work)
        run.temperature *= run.cooling
        run.iteration += 1
        _adapt_prices(now, work)
        _adapt_weights(work, operator, accepted and abs(change) > 0.01 * run.temperature)
        if run.iteration % _RECOUNT_EVERY == 0:
            _recount(net, now, work)
            copy_solution(now, kept, work)
            _trim_slots(now, work)


@inline
def _finish(
    net: Network, now: Solution, kept: Solution, best: Solution, work: Work, threshold: float
) -> None:
    """Plan the pickups and, where that may pay, all quantities at once."""
    settle_plants(net, now, kept, work, False)
    if _promising(now, work, threshold):
        settle_plants(net, now, kept, work, True)
    _keep_if_best(net, now, best, work)
    if _worth_balancing(now, kept, work, threshold):
        balance(net, now, work)
    _keep_if_best(net, now, best, work)


@inline
def _worth_balancing(now: Solution, kept: Solution, work: Work, threshold: float) -> bool:
    """Whether better quantities could make a new best solution or, with effort to spare, save the move."""
    run, cost = work.run[0], now.totals[0].cost
    if (
        run.credit <= 0
        or now.totals[0].overlength > 0
        or abs(cost - kept.totals[0].cost) < 1e-9 * run.visit_cost
    ):
        return False
    if run.credit <= SPARE_CREDIT:
        return bool(cost < min(threshold, run.best_cost + _BALANCING_HOPE * run.visit_cost))
    return bool(cost < threshold + _BALANCING_HOPE * run.visit_cost)


@inline
def _try_unsettling(net: Network, now: Solution, kept: Solution, best: Solution, work: Work) -> None:
    threshold = _objective(now, work) - work.run[0].temperature * math.log(1 - uniform(work))
    for _ in range(1 + below(work, 3)):
        unsettle(net, now, work)
    balance(net, now, work)
    _keep_if_best(net, now, best, work)
    accepted = _objective(now, work) < threshold
    copy_changes(now if accepted else kept, kept if accepted else now, work)


@inline
def _objective(now: Solution, work: Work) -> float:
    run, totals = work.run[0], now.totals[0]
    penalty = run.overload_price * totals.overload + run.overlength_price * totals.overlength
    return float(totals.cost + penalty + run.missing_price * totals.missing)


@inline
def _promising(now: Solution, work: Work, threshold: float) -> bool:
    """Whether new pickup trips could make the move pass. At best they end the lack of input in its plants."""
    run, hope = work.run[0], 0.0
    for entry in range(run.touched):
        hope += now.accounts[work.touched[entry]].missing * run.missing_price
    return bool(_objective(now, work) - hope < threshold + run.temperature)


@kernel
def _keep_if_best(net: Network, now: Solution, best: Solution, work: Work) -> None:
    rules, run, totals = net.rules[0], work.run[0], now.totals[0]
    # Every real excess is above epsilon, so anything less is rounding left over from the running sums.
    totals.overload = totals.overload if totals.overload > rules.epsilon / 2 else 0.0
    totals.missing = totals.missing if totals.missing > rules.epsilon / 2 else 0.0
    totals.overlength = totals.overlength if totals.overlength > rules.length_epsilon / 2 else 0.0
    better = totals.cost + 1e-12 * abs(totals.cost) + 1e-9 * run.visit_cost < run.best_cost
    if (
        totals.overload + totals.missing + totals.overlength == 0
        and better
        and run.iteration >= run.next_keep
    ):
        run.best_cost = totals.cost
        if rules.customers > LARGE:
            run.next_keep = run.iteration + now.visits.size // _COPIES_PER_ITERATION
        copy_solution(now, best, work)
        for period in range(rules.periods):
            for slot in range(work.slots[period], best.routes.shape[1]):
                best.routes[period, slot].stops = 0


@inline
def _adapted(price: float, times_met: int, usual: float) -> float:
    factor = _PRICE_STEP if times_met < _TIME_WITHIN_RULE * _PRICE_EVERY else 1 / _PRICE_STEP
    return float(min(max(price * factor, 0.02 * usual), 1e5 * usual))


@inline
def _adapt_prices(now: Solution, work: Work) -> None:
    """Steer each penalty so that the current solution keeps its rule for a set share of the time."""
    run, totals = work.run[0], now.totals[0]
    run.fit_load += totals.overload == 0
    run.fit_length += totals.overlength == 0
    run.fit_input += totals.missing == 0
    if run.iteration % _PRICE_EVERY == 0:
        run.overload_price = _adapted(run.overload_price, run.fit_load, run.unit_price)
        run.overlength_price = _adapted(run.overlength_price, run.fit_length, run.length_price)
        run.missing_price = _adapted(run.missing_price, run.fit_input, run.input_price)
        run.fit_load = run.fit_length = run.fit_input = 0


@inline
def _adapt_weights(work: Work, used: int, moved: bool) -> None:
    """Favour, within bounds, the operators that have lately moved the solution most for their effort."""
    run, operators = work.run[0], work.operators
    operators[used].gains += moved
    operators[used].effort += 2 + run.removed * (1 + run.last - run.first if run.whole else 0.7)
    if run.iteration % _WEIGH_EVERY:
        return
    gains, effort, total = 1.0, 1.0, 0.0
    for index in range(len(operators)):
        gains, effort = gains + operators[index].gains, effort + operators[index].effort
    for index in range(len(operators)):
        operator = operators[index]
        merit = (operator.gains + 1) / (operator.effort * gains / effort + 1)
        operator.weight = operator.base * min(2.0, max(0.5, math.sqrt(merit)))
        operator.gains, operator.effort = 0.8 * operator.gains, 0.8 * operator.effort
        total += operator.weight
    for index in range(len(operators)):
        operators[index].weight /= total


@kernel
def _take_up(net: Network, now: Solution, kept: Solution, work: Work) -> None:
    """Adopt the routes and pickups written into `now`."""
    rules, run = net.rules[0], work.run[0]
    for period in range(rules.periods):
        work.slots[period] = now.routes.shape[1]
    _recount(net, now, work)
    copy_solution(now, kept, work)
    _trim_slots(now, work)
    run.whole, run.first, run.last, run.gift_plant = 1, 0, rules.periods - 1, NONE
    for plant in range(rules.plants):
        touch_plant(work, plant)


@inline
def _trim_slots(now: Solution, work: Work) -> None:
    for period in range(len(work.slots)):
        while work.slots[period] and now.routes[period, work.slots[period] - 1].stops == 0:
            work.slots[period] -= 1


@kernel
def _recount(net: Network, now: Solution, work: Work) -> None:
    """Work out every sum from the decisions, which also ends the drift of the running totals."""
    rules, totals = net.rules[0], now.totals[0]
    totals.cost, totals.overload, totals.overlength, totals.missing = rules.base_holding, 0.0, 0.0, 0.0
    for supplier in range(len(now.supplied)):
        now.supplied[supplier] = 0.0
    for period in range(rules.periods):
        for plant in range(rules.plants):
            depot = now.depots[plant, period]
            depot.shipped, depot.routes = 0.0, 0
            if depot.supplier != NONE:
                now.supplied[depot.supplier] += depot.fetched
        for slot in range(work.slots[period]):
            if now.routes[period, slot].stops:
                _recount_route(net, now, period, slot)
    for supplier in range(len(now.supplied)):
        totals.missing += excess(now.supplied[supplier], net.availability[supplier], rules.epsilon)
    for plant in range(rules.plants):
        now.accounts[plant].cost = now.accounts[plant].missing = 0.0
        settle_account(net, now, plant)


@inline
def _recount_route(net: Network, now: Solution, period: int, slot: int) -> None:
    rules, totals, route = net.rules[0], now.totals[0], now.routes[period, slot]
    home, customer = rules.customers + route.plant, route.first
    route.load, route.length = 0.0, net.distance[home, customer]
    while customer != NONE:
        visit = now.visits[period, customer]
        visit.leg = net.distance[customer, home if visit.next == NONE else visit.next]
        route.load += visit.quantity
        route.length += visit.leg
        site = net.customers[customer]
        totals.cost += visit.quantity * (site.holding * (rules.periods - period) - site.worth)
        customer = visit.next
    totals.cost += route.length * rules.per_distance
    totals.overload += excess(route.load, rules.capacity, rules.epsilon)
    totals.overlength += excess(route.length, rules.max_length, rules.length_epsilon)
    now.depots[route.plant, period].shipped += route.load
    now.depots[route.plant, period].routes += 1
