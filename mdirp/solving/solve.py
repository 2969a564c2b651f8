"""`solve` and `compare`: run a method, and say honestly what came of it."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving import diagnose, search
from mdirp.solving.job import Job
from mdirp.solving.preconditions import (
    METHODS,
    plants_without_tank,
    require_budget,
    require_memory,
    usable_cores,
)
from mdirp.solving.result import Diagnosis, Progress, Result, Status
from mdirp.solving.standings import Standings

__all__ = ["METHODS", "compare", "solve"]

_PROOF_TOLERANCE = 1e-6
_PROBE_ITERATIONS = 10_000


def solve(
    instance: Instance,
    policy: Policy | str = "ML-ML",
    *,
    method: str = "integrated",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Plan `instance` under one policy pair.

    Without `time_limit` (seconds), the same input, `seed` and `iterations` give the same plan on any
    number of `threads`. `start` is a plan to begin from, mended if the network has changed. Once `stop`
    returns true, the best plan so far is returned.
    """
    pair = Policy.parse(policy)
    if obstacle := plants_without_tank(instance, pair):
        raise InputError(f"{obstacle.message} {obstacle.remedy}")
    job = Job(instance, pair, method, time_limit, iterations, seed, _cores(threads), start, on_progress, stop)
    return _run([job])[pair]


def compare(
    instance: Instance,
    policies: Iterable[Policy | str] = tuple(Policy),
    *,
    method: str = "integrated",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    starts: Iterable[Plan] = (),
    on_progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> dict[Policy, Result]:
    """Plan `instance` under several pairs, each with the budget that `solve` would give it.

    A looser pair never costs more than a stricter one, except under the paper's method, which solves
    each pair on its own. Each of `starts` is the start for its own pair.
    """
    pairs = Policy.parse_some(policies)
    given = {plan.policy: plan for plan in starts}
    watcher = Standings(on_progress) if on_progress and method == "integrated" else on_progress
    budget = method, time_limit, iterations, seed, _cores(threads)
    return _run([Job(instance, pair, *budget, given.get(pair), watcher, stop) for pair in pairs])


def _cores(threads: int | None) -> int:
    return usable_cores() if threads is None else threads


def _run(jobs: Sequence[Job]) -> dict[Policy, Result]:
    require_budget(jobs[0])
    require_memory(jobs[0].instance)
    reasons = {job.policy: _ruled_out(job) for job in jobs}
    open_jobs = [job for job in jobs if reasons[job.policy] is None]
    if open_jobs:
        (_search_together if jobs[0].method == "integrated" else _run_in_turn)(open_jobs)
    if jobs[0].method != "three-phase":
        _share_plans(open_jobs)
    results = {job.policy: _result(job, reasons[job.policy]) for job in jobs}
    return _explained(jobs, results)


def _ruled_out(job: Job) -> Diagnosis | None:
    """What plain arithmetic has against the pair."""
    if obstacle := plants_without_tank(job.instance, job.policy):
        return Diagnosis((obstacle,))
    diagnosis = diagnose.obvious(job.instance, job.policy)
    job.impossible = diagnosis is not None
    if diagnosis:
        job.finish()
    return diagnosis


def _compile_off_the_clock(jobs: Sequence[Job]) -> None:
    if not search.is_compiled():
        for job in jobs:
            job.report("Compiling the search, once per install", 0)
        search.compile_kernels()
        for job in jobs:
            job.restart_clock()


def _search_together(jobs: Sequence[Job]) -> None:
    _compile_off_the_clock(jobs)
    for job in jobs:
        job.time_limit = job.time_limit and job.time_limit * len(jobs)
    search.run_together(jobs)


def _run_in_turn(jobs: Sequence[Job]) -> None:
    if jobs[0].method == "exact":
        _compile_off_the_clock(jobs)
    for job in jobs:
        job.restart_clock()
        import_module(METHODS[job.method]).run(job)
        job.finish()


def _share_plans(jobs: Sequence[Job]) -> None:
    """Offer every pair the others' plans. A stricter pair's plan is valid under a looser one."""
    plans = [job.best for job in jobs if job.best]
    for job in jobs:
        for plan in plans:
            if plan.cost and plan.cost.total < job.best_cost:
                job.offer(plan)


def _result(job: Job, diagnosis: Diagnosis | None) -> Result:
    status: Status = "impossible" if job.impossible else "not_found"
    bound = None if job.bound is None or not math.isfinite(job.bound) else min(job.bound, job.best_cost)
    if job.best:
        proven = bound is not None and bound >= job.best_cost * (1 - _PROOF_TOLERANCE) - _PROOF_TOLERANCE
        status = "optimal" if proven else "feasible"
    return Result(
        job.policy,
        job.method,
        status,
        job.best,
        bound,
        diagnosis,
        job.seconds,
        job.iterations_done,
        job.seed,
        job.stopped,
    )


def _explained(jobs: Sequence[Job], results: dict[Policy, Result]) -> dict[Policy, Result]:
    """Give each impossible pair its reasons, and the pairs that would work."""
    planned = {pair for pair, result in results.items() if result.plan}
    hopeless = [job for job in jobs if results[job.policy].status == "impossible"]
    for pair in Policy:
        if hopeless and pair not in results and not any(job.policy.admits(pair) for job in hopeless):
            planned |= {pair} if _has_plan(hopeless[0], pair) else set()
    for job in hopeless:
        limit = None if job.time_limit is None else max(0.5, job.remaining)
        diagnosis = results[job.policy].diagnosis
        diagnosis = diagnosis or diagnose.explain(
            job.instance,
            job.policy,
            time_limit=limit,
            stop=job.stop,
            search=(lambda trial: search.run(trial, with_mip=False)) if search.is_compiled() else None,
        )
        diagnosis = dataclasses.replace(diagnosis, workable=tuple(pair for pair in Policy if pair in planned))
        results[job.policy] = dataclasses.replace(results[job.policy], diagnosis=diagnosis)
    return results


def _has_plan(beside: Job, pair: Policy) -> bool:
    """Whether a short search finds a plan under another pair."""
    limit = None if beside.time_limit is None else max(0.1, beside.remaining / 3)
    probe = Job(
        beside.instance,
        pair,
        "integrated",
        limit,
        _PROBE_ITERATIONS,
        beside.seed,
        beside.threads,
        stop=beside.stop,
    )
    if _ruled_out(probe) is None:
        search.run(probe, with_mip=False)
    return probe.best is not None
