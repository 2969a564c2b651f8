"""The exact method: one model of the whole problem, started from the search's plan."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.solving import search
from mdirp.solving.effort import Effort
from mdirp.solving.feasibility import decide_feasibility
from mdirp.solving.job import Job
from mdirp.solving.mip import cuts, routed, shifts
from mdirp.solving.mip.program import Expression
from mdirp.solving.mip.shifts import constraints, plans
from mdirp.solving.mip.shifts.candidates import Candidate
from mdirp.solving.mip.shifts.enumeration import MOST_CUSTOMERS, MOST_VARIABLES, TooMany, every_shift
from mdirp.solving.mip.shifts.model import ShiftModel
from mdirp.solving.mip.stocks import Constraints, StockModel
from mdirp.solving.progress_reporter import ProgressReporter
from mdirp.solving.result import Progress
from mdirp.wording import count

DEFAULT_SECONDS = 60
_SEARCH_SHARE = 0.2
_BRIEF_NODES, _BRIEF_SHIFTS = 400, 2_000


@dataclass(frozen=True)
class _Formulation:
    model: StockModel
    constraints: Constraints
    cost: Expression
    suggest: Callable[[Plan], None]
    solved_plan: Callable[[], Plan]


def run(job: Job) -> None:
    """Prove the optimum, or that there is no plan, or leave a bound when the time is up."""
    effort = Effort(stop=lambda: job.stopped).within(
        DEFAULT_SECONDS if job.time_limit is None else job.remaining
    )
    if search.SUPPORT.covers(arrays_of(job.instance).rules):
        _search_first(job, effort.remaining * _SEARCH_SHARE)
    if not effort.over:
        prove(job, effort)


def prove(job: Job, effort: Effort) -> None:
    """Solve the whole model, starting from the job's best plan if it has one."""
    phase = "Proving the plan optimal" if job.best else "Checking whether any plan exists"
    with ProgressReporter(job, phase, done=_SEARCH_SHARE) as reporter:
        reporter.enter(phase, 1, effort.remaining)
        if arrays_of(job.instance).rules:
            if not job.best:
                # With no cost to minimise, a first plan or the proof that there is none comes far sooner.
                decide_feasibility(job, replace(effort, proving=False))
            effort = replace(effort, only_branching=True)
        if job.impossible or effort.over or (formulation := _formulation(job, effort)) is None:
            return
        if job.best:
            formulation.suggest(job.best)

        def offer() -> None:
            job.offer(formulation.solved_plan())

        outcome = formulation.model.solve(formulation.constraints, formulation.cost, effort, offer)
    job.impossible = outcome.infeasible
    if not outcome.infeasible and (outcome.bound > 0 or outcome.found):
        net = formulation.model.net
        job.bound = outcome.bound + float(net.running_cost[~net.optional].sum()) * net.periods


def improve_briefly(job: Job) -> None:
    """Branch for a few hundred nodes from the best plan, to find what takes several changes at once."""
    if not shifts.SUPPORT.covers(arrays_of(job.instance).rules):
        return
    effort = Effort(stop=lambda: job.stopped, nodes=_BRIEF_NODES, only_branching=True).within(job.remaining)
    try:
        candidates = every_shift(job.instance, effort)
    except TooMany:
        return
    if job.best and candidates and len(candidates) <= _BRIEF_SHIFTS:
        job.report("Trying every shift", 1)
        formulation = _shift_formulation(job, candidates)
        formulation.suggest(job.best)

        def offer() -> None:
            job.offer(formulation.solved_plan())

        formulation.model.solve(formulation.constraints, formulation.cost, effort, offer)


def _formulation(job: Job, effort: Effort) -> _Formulation | None:
    if not arrays_of(job.instance).rules:
        legs = routed.ArcFlowModel(job.instance, job.policy)
        return _Formulation(
            legs, (*routed.CONSTRAINTS, *cuts.ALL), legs.cost(), legs.suggest_plan, legs.solved_plan
        )
    candidates = every_shift(job.instance, effort)
    return None if candidates is None else _shift_formulation(job, candidates)


def _shift_formulation(job: Job, candidates: list[Candidate]) -> _Formulation:
    model = ShiftModel(job.instance, job.policy, candidates)
    families = (*constraints.CONSTRAINTS, *cuts.ON_STOCKS, cuts.stock_until_visit)
    suggest, solved = partial(plans.suggest_plan, model), partial(plans.solved_plan, model)
    return _Formulation(model, families, model.cost(), suggest, solved)


def require_fit(instance: Instance) -> None:
    """Refuse a network that is too big."""
    net = arrays_of(instance)
    shifts.SUPPORT.require(net.rules)
    if not net.rules:
        if (arcs := routed.arc_count(instance)) > routed.MOST_ARCS:
            raise _too_big(instance, f"{arcs:,} possible legs, and the limit is {routed.MOST_ARCS:,}")
        return
    try:
        every_shift(instance, Effort())
    except TooMany:
        limits = f"{MOST_VARIABLES:,} shifts and deliveries to choose from, and {MOST_CUSTOMERS} customers"
        raise _too_big(instance, f"too many possible shifts. It takes at most {limits}") from None


def _too_big(instance: Instance, size: str) -> InputError:
    sites = f"{count(len(instance.customers), 'customer')}, {count(len(instance.plants), 'plant')}"
    return InputError(
        f"This network is too big for the exact method: {sites} and {count(instance.periods, 'period')} "
        f"make {size}. Use the default method, integrated."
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
