"""Runs the searches of one or more policy pairs by turns, on a shared pool of threads."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from mdirp.solving.job import Job
from mdirp.solving.search.engine import Engine
from mdirp.solving.search.mip_steps import Rescue, finish_quantities
from mdirp.solving.search.population import Mapper, Population


def _for_annealing(seconds: float) -> float:
    """The rest of a time limit is for M2 and for checking the plans."""
    return max(0.9 * seconds, 0.985 * seconds - 0.5)


def search(jobs: Sequence[Job], *, with_mip: bool) -> None:
    """The jobs are for one network and share one clock."""
    engine = Engine.of(jobs[0].instance)
    with ThreadPoolExecutor(jobs[0].threads) as pool, ThreadPoolExecutor(1) as aside:
        each_of: Mapper = pool.map if jobs[0].threads > 1 else map
        allowed = jobs[0].remaining  # read once, so that all pairs have the same kinds of rounds
        searches = [Population(job, engine, each_of, len(jobs), allowed) for job in jobs]
        stages, timed = searches[0].rounds, jobs[0].time_limit is not None
        deadline, seconds = jobs[0].seconds, _for_annealing(jobs[0].remaining)
        rescues: dict[Population, Rescue] = {}
        try:
            for number, stage in enumerate(stages):
                if number and jobs[0].stopped:
                    break
                if stage.breeds or stage is stages[-1]:
                    _exchange(searches)
                deadline += seconds * stage.share
                _by_turns([each.run(each.rounds[number], deadline) for each in searches])
                if stage is stages[0] and with_mip and jobs[0].with_rescue:
                    rescues = {each: Rescue(each.job, aside) for each in searches if not each.job.best}
                # Without a clock, when the MIP happens to end must not change the plan.
                for each, rescue in rescues.items():
                    if timed and not each.job.best and (plan := rescue.plan_so_far()):
                        each.job.offer(plan)
                        each.adopt(plan)
            for each, rescue in rescues.items():
                if not each.job.best and (plan := rescue.wait()):
                    each.job.offer(plan)
                    each.adopt(plan)
                    _by_turns([each.run(stages[-1], deadline)])
        finally:
            for rescue in rescues.values():
                rescue.cancel()
    for job in jobs:
        if with_mip and job.with_m2:
            finish_quantities(job, bred=any(stage.breeds for stage in stages))


def _by_turns(runs: list[Iterator[None]]) -> None:
    while runs:
        runs = [run for run in runs if next(run, True) is None]


def _exchange(searches: list[Population]) -> None:
    """One pair's plan is often a few changes away from a better plan for another."""
    plans = [each.job.best for each in searches]
    for each, own in zip(searches, plans, strict=True):
        for plan in plans:
            if plan and plan is not own and not each.job.over and not each.job.impossible:
                each.adopt(plan)
