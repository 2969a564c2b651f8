"""`solve` and `compare`: run a method, and say honestly what came of it."""

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving import diagnose, search
from mdirp.solving.job import Job
from mdirp.solving.night_hours import unless_by_night
from mdirp.solving.preconditions import (
    METHODS,
    plants_without_tank,
    require_budget,
    require_memory,
    usable_cores,
)
from mdirp.solving.result import Diagnosis, Obstacle, Progress, Result
from mdirp.solving.standings import Standings
from mdirp.solving.status import result_of

__all__ = ["METHODS", "compare", "solve"]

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
    """Plan `instance` under several pairs. `time_limit` and `iterations` are for each of them.

    A looser pair never costs more than a stricter one, except under the paper's method, which solves
    each pair on its own. Each of `starts` is the start for its own pair.
    """
    pairs = Policy.parse_some(policies)
    given = {plan.policy: plan for plan in starts}
    watcher = Standings(on_progress) if on_progress and method == "integrated" else on_progress
    budget = method, time_limit, iterations, seed, _cores(threads)
    return _run([Job(instance, pair, *budget, given.get(pair), watcher, stop) for pair in pairs])


def run_job(job: Job) -> Result:
    """Solve the job. Unlike `solve`, give a result even for a pair that has no meaning on this network."""
    return _run([job])[job.policy]


def _cores(threads: int | None) -> int:
    return usable_cores() if threads is None else threads


def _run(jobs: Sequence[Job]) -> dict[Policy, Result]:
    require_budget(jobs[0])
    require_memory(jobs[0].instance)
    if jobs[0].method == "three-phase":
        _require_fit(jobs[0])
    reasons = {job.policy: _ruled_out(job) for job in jobs}
    open_jobs = [job for job in jobs if reasons[job.policy] is None]
    if open_jobs:
        if jobs[0].method == "exact":
            _require_fit(jobs[0])
        (_search_together if jobs[0].method == "integrated" else _run_in_turn)(open_jobs)
    _share_plans([job for job in jobs if job.impossible or reasons[job.policy] is None])
    results = {job.policy: result_of(job, reasons[job.policy]) for job in jobs}
    return _with_suspects(jobs, _explained(jobs, results))


def _require_fit(job: Job) -> None:
    import_module(METHODS[job.method]).require_fit(job.instance)


def _ruled_out(job: Job) -> Diagnosis | None:
    """Return the arithmetic proof that the pair has no plan, if there is one."""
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
    for job in jobs:
        if _is_tiny(job.instance) and job.best and job.with_m2 and job.iterations is None and not job.over:
            import_module(METHODS["exact"]).improve_briefly(job)


def _is_tiny(instance: Instance) -> bool:
    """Return whether the network is so small that one more truck or supplier changes every quantity."""
    return len(instance.customers) <= 5 and instance.periods <= 4


def _run_in_turn(jobs: Sequence[Job]) -> None:
    if jobs[0].method == "exact" and _can_search(jobs[0].instance):
        _compile_off_the_clock(jobs)
    for job in jobs:
        job.restart_clock()
        import_module(METHODS[job.method]).run(job)
        job.finish()


def _share_plans(jobs: Sequence[Job]) -> None:
    """Offer every pair the others' plans. A stricter pair's plan is valid under a looser one.

    The paper's method solves each pair on its own, so there they only test a proof that there is none.
    """
    plans = [job.best for job in sorted(jobs, key=lambda job: job.best_cost) if job.best]
    for job in jobs:
        if job.impossible and job.start:
            job.offer(job.start)
        for plan in plans if job.method != "three-phase" or job.impossible else ():
            if plan.cost and plan.cost.total < job.best_cost:
                job.offer(plan)


def _explained(jobs: Sequence[Job], results: dict[Policy, Result]) -> dict[Policy, Result]:
    """Give each impossible pair its reasons, and the pairs that would work."""
    planned = {pair for pair, result in results.items() if result.plan}
    hopeless = [job for job in jobs if results[job.policy].status == "impossible"]
    for pair in Policy:
        if hopeless and pair not in results and not any(job.policy.admits(pair) for job in hopeless):
            planned |= {pair} if _has_plan(hopeless[0], pair) else set()
    for job in hopeless:
        diagnosis = _reasons(job, results[job.policy].diagnosis, ml_works=Policy.ML_ML in planned)
        workable = tuple(pair for pair in Policy if pair in planned)
        diagnosis = dataclasses.replace(diagnosis, workable=workable)
        result = dataclasses.replace(results[job.policy], diagnosis=diagnosis)
        results[job.policy] = unless_by_night(job.instance, result)
    return results


def _reasons(job: Job, obvious: Diagnosis | None, *, ml_works: bool) -> Diagnosis:
    """Explain an impossible pair, or name the rule that keeps the diagnosis from doing so."""
    rules, support = arrays_of(job.instance).rules, diagnose.SUPPORT
    if not support.covers(rules):
        return obvious or Diagnosis((Obstacle("unexplained", support.refusal(rules), support.advice),))
    return diagnose.explain(
        job.instance,
        job.policy,
        time_limit=None if job.time_limit is None else max(0.5, job.remaining),
        stop=job.stop,
        search=_search_alone if _search_is_ready(job.instance) else None,
        ml_works=ml_works,
    )


def _with_suspects(jobs: Sequence[Job], results: dict[Policy, Result]) -> dict[Policy, Result]:
    """A fleet that is a little too small is seldom proven so. Say which changes give a plan all the same."""
    for job in jobs:
        result, rules = results[job.policy], arrays_of(job.instance).rules
        wanted = job.with_rescue and not job.over and rules and diagnose.SUPPORT.covers(rules)
        if result.ran_out_of and result.diagnosis and wanted and _search_is_ready(job.instance):
            obstacle = diagnose.suspect(
                job.instance, job.policy, time_limit=job.remaining, stop=job.stop, search=_search_alone
            )
            obstacles = (*result.diagnosis.obstacles, *filter(None, [obstacle]))
            results[job.policy] = dataclasses.replace(result, diagnosis=Diagnosis(obstacles))
    return results


def _can_search(instance: Instance) -> bool:
    return search.SUPPORT.covers(arrays_of(instance).rules)


def _search_is_ready(instance: Instance) -> bool:
    return _can_search(instance) and search.is_compiled()


def _search_alone(job: Job) -> None:
    search.run(job, with_mip=False)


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
    if _ruled_out(probe) is None and _can_search(probe.instance):
        _search_alone(probe)
    return probe.best is not None
