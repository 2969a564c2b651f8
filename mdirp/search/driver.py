"""Runs the searches of one or more policy pairs by turns, on a shared pool of threads."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from mdirp.job import Job
from mdirp.search.population import Population

_CLOCK_SHARE = 0.98
"""The rest of a time limit is for checking the plans."""


def search(jobs: Sequence[Job], *, with_mip: bool) -> None:
    """The jobs are for one network and share one clock."""
    with ThreadPoolExecutor(jobs[0].threads) as pool, ThreadPoolExecutor(1) as aside:
        searches = [Population(job, pool.map, len(jobs)) for job in jobs]
        stages = searches[0].rounds
        deadline, seconds = jobs[0].seconds, jobs[0].remaining * _CLOCK_SHARE
        rescues: dict[Population, Future[Job]] = {}
        for stage in stages:
            if stage is stages[-1]:
                _exchange(searches)
            deadline += seconds * stage.share
            _by_turns([each.anneal(stage, deadline) for each in searches])
            if stage is stages[0] and with_mip:
                rescues = {each: aside.submit(_ask_mip, each.job) for each in searches if not each.job.best}
        for each, rescue in rescues.items():
            plan = rescue.result().best
            if plan and not each.job.best:
                each.adopt(plan)
                _by_turns([each.anneal(stages[-1], math.inf if seconds == math.inf else deadline)])


def _by_turns(runs: list[Iterator[None]]) -> None:
    while runs:
        runs = [run for run in runs if next(run, True) is None]


def _exchange(searches: list[Population]) -> None:
    """One pair's plan is often a few changes away from a better plan for another."""
    plans = [each.job.best for each in searches]
    for each, own in zip(searches, plans, strict=True):
        for plan in plans:
            if plan and plan is not own and not each.job.over:
                each.adopt(plan)


def _ask_mip(job: Job) -> Job:
    """Look for a plan or for the proof that none exists, beside the search and until that finds one."""
    from mdirp.mip.feasibility import find_or_refute

    own = dataclasses.replace(job, best=None, on_progress=None, stop=lambda: job.best is not None or job.over)
    if not own.over:
        find_or_refute(own)
    job.impossible = own.impossible and job.best is None
    return own
