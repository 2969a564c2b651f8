"""The main loop: simulated annealing over ruin and repair, with penalties and weights that adapt."""

import math

from mdirp.solving.search.kernels.draws import uniform
from mdirp.solving.search.kernels.fleet import soften
from mdirp.solving.search.kernels.journal import begin_move, objective, undo
from mdirp.solving.search.kernels.moves import PICKUPS, pick_operator, pick_seed, ruin
from mdirp.solving.search.kernels.network import SLACK
from mdirp.solving.search.kernels.repair import plan_pickups, repair
from mdirp.solving.search.kernels.snapshots import read_snapshot, write_snapshot
from mdirp.solving.search.kernels.workspace import NO_WORK, Penalty, Work
from mdirp.solving.search.machinery.compiled import entry_point, kernel
from mdirp.solving.search.machinery.pointers import record_at

READ, ADVANCE, WRITE = range(3)
"""The tasks: take the solution in `Work.current` up, run iterations, or write the solution out."""

_PRICE_EVERY = 100
_WEIGH_EVERY = 500
_REBUILD_EVERY = 5_000
"""Iterations, or as many as there are visits. Building the solution afresh ends the drift of its sums."""
_VISITS_PER_ITERATION = 500
"""In a large network, the best solution is written out only as often as this allows."""


@entry_point
def perform(address: int, task: int, iterations: int) -> None:
    """Do a task on the `Work` at this address. The outcome does not depend on how a run is cut into calls."""
    work = record_at(NO_WORK, address)
    if task == ADVANCE:
        for _ in range(iterations):
            _iterate(work)
        return
    if task == READ:
        soften(work)
        work.overload.toll = work.parameters.overload_toll * work.visit_cost / work.overload.usual
        work.late.toll = work.parameters.late_toll * work.visit_cost / work.late.usual
        work.complete = read_snapshot(work, work.current)
    else:
        write_snapshot(work, work.current)
    work.next_snapshot = 0
    _keep_if_best(work)


@kernel
def _iterate(work: Work) -> None:
    totals, size = work.totals, len(work.net.customers) * work.net.periods
    if work.iteration % _WEIGH_EVERY == 0:
        soften(work)
    work.iteration += 1
    if work.iteration % max(_REBUILD_EVERY, size) == 0:
        write_snapshot(work, work.current)
        work.complete = read_snapshot(work, work.current)
    begin_move(work)
    before, overload, operator = objective(work), totals.overload, pick_operator(work)
    threshold = before - work.temperature * math.log(1 - uniform(work))
    ruin(work, operator, pick_seed(work, operator, _is_valid(work)))
    effort, after = 3 + work.removal_count * (3 if work.replans else 1), math.inf
    if repair(work, math.inf if operator == PICKUPS else threshold, overload):
        plan_pickups(work, threshold)
        _keep_if_best(work)
        after = objective(work)
    if after >= threshold:
        undo(work, 0)
    work.temperature *= work.cooling
    _adapt_prices(work)
    _adapt_weights(
        work, operator, effort, after < threshold and abs(after - before) > 0.01 * work.temperature
    )


@kernel
def _is_valid(work: Work) -> bool:
    """Every real excess is above the slack, so anything less is rounding that is left in the running sums."""
    totals = work.totals
    worst = max(
        max(totals.overload, totals.late), max(totals.overlength, max(totals.missing, totals.overflow))
    )
    return worst < SLACK / 2 and totals.breaches == 0 and work.complete


@kernel
def _keep_if_best(work: Work) -> None:
    cost = work.totals.cost
    if cost + 1e-11 * abs(cost) < work.best_cost and work.iteration >= work.next_snapshot and _is_valid(work):
        work.best_cost = cost
        write_snapshot(work, work.best)
        work.next_snapshot = work.iteration + work.best.count // _VISITS_PER_ITERATION


@kernel
def _steer(work: Work, penalty: Penalty, amount: float) -> None:
    """Raise or lower a penalty, so that the current solution keeps its rule for a set share of the time."""
    penalty.kept += amount < SLACK / 2
    if work.iteration % _PRICE_EVERY == 0:
        step = work.parameters.penalty_step
        factor = step if penalty.kept < work.parameters.within_rule * _PRICE_EVERY else 1 / step
        penalty.price = min(
            max(penalty.price * factor, work.parameters.least_penalty * penalty.usual), 1e4 * penalty.usual
        )
        penalty.kept = 0


@kernel
def _adapt_prices(work: Work) -> None:
    totals = work.totals
    _steer(work, work.overload, totals.overload)
    _steer(work, work.late, totals.late)
    _steer(work, work.overlength, totals.overlength)
    _steer(work, work.missing, totals.missing)
    _steer(work, work.overflow, totals.overflow)
    _steer(work, work.breach, float(totals.breaches))


@kernel
def _adapt_weights(work: Work, used: int, effort: int, moved: bool) -> None:
    """Favour, within bounds, the operators that have lately moved the solution most for their effort."""
    work.operators[used].gains += moved
    work.operators[used].effort += effort
    if work.iteration % _WEIGH_EVERY:
        return
    gains, efforts, total = 1.0, 1.0, 0.0
    for operator in work.operators:
        gains, efforts = gains + operator.gains, efforts + operator.effort
    for operator in work.operators:
        merit = (operator.gains + 1) / (operator.effort * gains / efforts + 1)
        operator.weight = operator.base * min(2.0, max(0.5, math.sqrt(merit)))
        operator.gains, operator.effort = 0.8 * operator.gains, 0.8 * operator.effort
        total += operator.weight
    for operator in work.operators:
        operator.weight /= total
