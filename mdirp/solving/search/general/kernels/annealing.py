"""The main loop: simulated annealing over ruin and repair, with penalties that adapt."""

import math

from mdirp.solving.search.general.kernels.fleet import slots_in_use, soften
from mdirp.solving.search.general.kernels.journal import copy_changes, copy_solution, note_shift
from mdirp.solving.search.general.kernels.moves import PICKUPS, pick_operator, pick_visit, ruin
from mdirp.solving.search.general.kernels.pickups import drop_pickup, mend_pickups
from mdirp.solving.search.general.kernels.repair import repair, spare_input
from mdirp.solving.search.general.kernels.ruin import withdraw
from mdirp.solving.search.general.kernels.shifts import flush, objective
from mdirp.solving.search.general.kernels.stock import settle
from mdirp.solving.search.general.kernels.tables import MISSING, PENALTIES, SLACK, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import below, entry_point, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.machinery.references import reference

_PRICE_EVERY = 100
_PRICE_STEP = 1.15
_TIME_WITHIN_RULE = 0.5
_WEIGH_EVERY = 500
_RECOUNT_EVERY = 500
_REHOUSING = 0.15
"""The chance that the pickups of the shifts in a move look for their place again."""
_SPARING = 0.5
"""The chance that a plant which still lacks input asks its customers to take less."""


@entry_point
def advance(
    network: Network, solutions: tuple[Solution, Solution, Solution], workspace: Work, iterations: int
) -> None:
    """Run some iterations. The outcome does not depend on how a run is cut into calls.

    `now` and `kept` both hold the current solution between iterations; `best` is the cheapest valid one.
    """
    net, work = reference(network), reference(workspace)
    now, kept, best = reference(solutions[0]), reference(solutions[1]), reference(solutions[2])
    run = work.run[0]
    if run.fresh:
        _take_up(net, now, kept, work)
        _keep_if_best(net, now, best, work)
    for _ in range(iterations):
        if run.iteration % _RECOUNT_EVERY == 0:
            _recount(net, now, kept, work)
        before, operator, run.failed = objective(now, work), pick_operator(work), 0
        period, seed = pick_visit(net, now, work)
        ruin(net, now, work, operator, period, seed)
        allowed = -run.temperature * math.log(1 - uniform(work))
        repair(net, now, kept, work, period, math.inf if operator == PICKUPS else allowed)
        if not run.failed:
            _settle_plants(net, now, work, before + allowed)
            _keep_if_best(net, now, best, work)
        change = objective(now, work) - before
        accepted = change < allowed and not run.failed
        copy_changes(net, now if accepted else kept, kept if accepted else now, work)
        run.temperature *= run.cooling
        run.iteration += 1
        _adapt_prices(now, work)
        _adapt_weights(work, operator, accepted and abs(change) > 0.01 * run.temperature)


@kernel
def _settle_plants(net: Network, now: Solution, work: Work, threshold: float) -> None:
    """Plan the pickups of the plants in the move, unless even the best of them could not make it pass."""
    run, hope = work.run[0], work.run[0].temperature
    for entry in range(run.touched):
        plant = work.touched[entry]
        if work.plant_flags[plant].unsettled:
            settle(net, now, work, plant)
        hope += now.accounts[plant].missing * work.penalties[MISSING].price
    for entry in range(run.noted_shifts if len(net.availability) else 0):
        shift = now.shifts[work.noted_shifts[entry].period, work.noted_shifts[entry].index]
        hope += 0.5 * shift.cost if shift.supplier != NONE else 0.0
    if len(net.availability) == 0 or objective(now, work) - hope > threshold:
        return
    for entry in range(run.noted_shifts if uniform(work) < _REHOUSING else 0):
        period, slot = work.noted_shifts[entry].period, work.noted_shifts[entry].index
        if now.shifts[period, slot].supplier != NONE:
            drop_pickup(now, work, period, slot)
    first = below(work, run.touched)  # they share suppliers, so none always goes first
    for entry in range(run.touched):
        mend_pickups(net, now, work, work.touched[(first + entry) % run.touched], True)
    for entry in range(0 if net.rules[0].fills_customers else run.touched):
        if now.accounts[work.touched[entry]].missing > 0 and uniform(work) < _SPARING:
            spare_input(net, now, work, work.touched[entry])
    for entry in range(run.touched):
        if work.plant_flags[work.touched[entry]].unsettled:
            settle(net, now, work, work.touched[entry])


@kernel
def _keep_if_best(net: Network, now: Solution, best: Solution, work: Work) -> None:
    run, cost, valid = work.run[0], now.totals[0].cost, True
    for penalty in range(PENALTIES):
        # Every real excess is above the slack, so anything less is rounding left over from the running sums.
        now.broken[penalty] = now.broken[penalty] if now.broken[penalty] > SLACK / 2 else 0.0
        valid = valid and now.broken[penalty] == 0
    if valid and not run.failed and cost + 1e-10 * abs(cost) < run.best_cost:
        run.best_cost = cost
        copy_solution(net, now, best)


@inline
def _adapt_prices(now: Solution, work: Work) -> None:
    """Steer each penalty so that the current solution keeps its rule for a set share of the time."""
    for index in range(PENALTIES):
        penalty = work.penalties[index]
        penalty.met += now.broken[index] == 0
        if work.run[0].iteration % _PRICE_EVERY == 0:
            factor = _PRICE_STEP if penalty.met < _TIME_WITHIN_RULE * _PRICE_EVERY else 1 / _PRICE_STEP
            penalty.price = min(max(penalty.price * factor, 0.02 * penalty.usual), 1e4 * penalty.usual)
            penalty.met = 0


@inline
def _adapt_weights(work: Work, used: int, moved: bool) -> None:
    """Favour, within bounds, the operators that have lately moved the solution most for their effort."""
    run, operators = work.run[0], work.operators
    operators[used].gains += moved
    operators[used].effort += 3 + run.removed * (3 if run.whole else 1)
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
    """Adopt the shifts written into `now`, and schedule the customers listed as removed."""
    run = work.run[0]
    run.fresh, run.failed, run.whole, run.gift_plant = 0, 0, 1, NONE
    run.first, run.last = 0, net.rules[0].periods - 1
    _recount(net, now, kept, work)
    withdraw(net, now, work, 0, NONE)
    if run.removed:
        repair(net, now, kept, work, 0, math.inf)
    for plant in range(net.rules[0].plants):
        if run.removed or now.accounts[plant].missing > 0:
            mend_pickups(net, now, work, plant, True)
    copy_changes(net, now, kept, work)


@kernel
def _recount(net: Network, now: Solution, kept: Solution, work: Work) -> None:
    """Work out every sum from the decisions, which also ends the drift of the running totals."""
    rules = net.rules[0]
    soften(net, work)
    now.totals[0].cost, now.totals[0].bias = rules.base_cost, 0.0
    for penalty in range(PENALTIES):
        now.broken[penalty] = 0.0
    for supplier in range(len(now.supplied)):
        now.supplied[supplier] = 0.0
    for plant in range(rules.plants):
        now.accounts[plant].cost = now.accounts[plant].missing = 0.0
        for period in range(rules.periods):
            _wipe_depot(net, now, work, plant, period)
    flush(net, now, work)
    for plant in range(rules.plants):
        settle(net, now, work, plant)
    copy_changes(net, now, kept, work)
    copy_solution(net, now, kept)


@inline
def _wipe_depot(net: Network, now: Solution, work: Work, plant: int, period: int) -> None:
    depot, used = now.depots[plant, period], 0
    for type_ in range(len(net.types)):
        now.counts[plant, type_, period] = 0
    for index in range(depot.pickups):
        now.supplied[now.pickups[plant, period, index].supplier] += now.pickups[plant, period, index].fetched
    for slot in slots_in_use(net, now, plant, period):
        shift = now.shifts[period, slot]
        shift.booked = NONE
        shift.cost = shift.drawn = shift.overload = shift.late = shift.overlength = shift.breach = 0.0
        if shift.first != NONE or shift.supplier != NONE:
            note_shift(work, period, slot)
            used = slot + 1 - net.plants[plant].first_slot
    depot.drawn, depot.shifts, depot.used = 0.0, 0, used
