"""`solve` and `compare`: run a method, and say honestly what came of it."""

import math
import os
from collections.abc import Callable, Iterable
from importlib import import_module

from mdirp.errors import InputError, Problem
from mdirp.instance import Instance
from mdirp.job import Job
from mdirp.plan import Plan
from mdirp.policy import Policy
from mdirp.result import Progress, Result, Status
from mdirp.wording import listing, quoted

METHODS = {"integrated": "mdirp.search", "three-phase": "mdirp.three_phase", "exact": "mdirp.exact"}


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
    """Plan `instance` under one policy pair."""
    pair = Policy.parse(policy)
    job = Job(
        instance,
        pair,
        method,
        time_limit,
        iterations,
        seed,
        threads or os.cpu_count() or 1,
        start,
        on_progress,
        stop,
    )
    import_module(METHODS[method]).run(job)
    status: Status = "feasible" if job.best else "impossible" if job.impossible else "not_found"
    return Result(
        pair, method, status, job.best, job.bound, None, job.seconds, job.iterations_done, seed, job.stopped
    )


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
    """Plan `instance` under several pairs. The budget is for each pair."""
    given = {plan.policy: plan for plan in starts}
    return {
        pair: solve(
            instance,
            pair,
            method=method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=threads,
            start=given.get(pair),
            on_progress=on_progress,
            stop=stop,
        )
        for pair in map(Policy.parse, policies)
    }
