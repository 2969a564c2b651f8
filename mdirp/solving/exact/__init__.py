"""The exact method: one model of the whole problem, started from the search's plan."""

from dataclasses import replace

from mdirp.errors import InputError
from mdirp.solving import search
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.mip import cuts, routed
from mdirp.solving.pulse import Pulse
from mdirp.solving.result import Progress
from mdirp.wording import count

DEFAULT_SECONDS = 60
_SEARCH_SHARE = 0.2


def run(job: Job) -> None:
    """Prove the optimum, or that there is no plan, or leave a bound when the time is up."""
    _require_small(job)
    effort = Effort(stop=lambda: job.stopped).within(
        DEFAULT_SECONDS if job.time_limit is None else job.remaining
    )
    _search_first(job, effort.remaining * _SEARCH_SHARE)
    if effort.over:
        return
    phase = "Proving the plan optimal" if job.best else "Checking whether any plan exists"
    with Pulse(job, phase, done=_SEARCH_SHARE) as pulse:
        pulse.enter(phase, 1, effort.remaining)
        model = routed.Routed(job.instance, job.policy)
        if job.best:
            model.suggest_plan(job.best)

        def offer() -> None:
            job.offer(model.solved_plan())

        outcome = model.solve((*routed.RULES, *cuts.ALL), model.cost(), effort, offer)
        if outcome.found:
            offer()
    job.impossible = outcome.infeasible and job.best is None
    if not outcome.infeasible:
        job.bound = min(outcome.bound, job.best_cost)


def _require_small(job: Job) -> None:
    instance, arcs = job.instance, routed.arc_count(job.instance)
    if arcs > routed.MOST_ARCS:
        sites = f"{count(len(instance.customers), 'customer')}, {count(len(instance.plants), 'plant')}"
        raise InputError(
            f"This network is too big for the exact method: {sites} and {count(instance.periods, 'period')} "
            f"make {arcs:,} possible legs, and the limit is {routed.MOST_ARCS:,}. "
            "Use the default method, integrated."
        )


def _search_first(job: Job, seconds: float) -> None:
    def relay(progress: Progress) -> None:
        job.best = progress.plan or job.best
        job.report(
            progress.phase, progress.fraction * _SEARCH_SHARE, current=progress.current, draft=progress.draft
        )

    first = replace(
        job,
        time_limit=None if job.time_limit is None else job.seconds + seconds,
        iterations=job.iterations or search.default_iterations(job.instance),
        on_progress=relay if job.on_progress else None,
    )
    search.run(first, with_mip=False)
    job.iterations_done = first.iterations_done
    if first.best:
        job.offer(first.best)
