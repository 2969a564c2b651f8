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
from mdirp.solving.feasibility import settle
from mdirp.solving.job import Job
from mdirp.solving.knowledge import require_known
from mdirp.solving.mip import cuts, routed, shifts
from mdirp.solving.mip.program import Expression
from mdirp.solving.mip.shifts import plans, rules
from mdirp.solving.mip.shifts.candidates import Candidate
from mdirp.solving.mip.shifts.enumeration import MOST_CUSTOMERS, MOST_VARIABLES, TooMany, every_shift
from mdirp.solving.mip.shifts.model import ShiftModel
from mdirp.solving.mip.stocks import Rules, StockModel
from mdirp.solving.pulse import Pulse
from mdirp.solving.result import Progress
from mdirp.wording import count

DEFAULT_SECONDS = 60
_SEARCH_SHARE = 0.2
_BRIEF_NODES, _BRIEF_SHIFTS = 400, 2_000


@dataclass(frozen=True)
class _Whole:
    model: StockModel
    rules: Rules
    cost: Expression
    suggest: Callable[[Plan], None]
    solved_plan: Callable[[], Plan]


def run(job: Job) -> None:
    """Prove the optimum, or that there is no plan, or leave a bound when the time is up."""
    effort = Effort(stop=lambda: job.stopped).within(
        DEFAULT_SECONDS if job.time_limit is None else job.remaining
    )
    _search_first(job, effort.remaining * _SEARCH_SHARE)
    if not effort.over:
        prove(job, effort)


def prove(job: Job, effort: Effort) -> None:
    """The model's part, from the job's best plan if it has one."""
    phase = "Proving the plan optimal" if job.best else "Checking whether any plan exists"
    with Pulse(job, phase, done=_SEARCH_SHARE) as pulse:
        pulse.enter(phase, 1, effort.remaining)
        if arrays_of(job.instance).rules:
            if not job.best:
                # With no cost to minimise, a first plan or the proof that there is none comes far sooner.
                settle(job, replace(effort, proving=False))
            effort = replace(effort, only_branching=True)
        if job.impossible or effort.over or (whole := _whole_problem(job, effort)) is None:
            return
        if job.best:
            whole.suggest(job.best)

        def offer() -> None:
            job.offer(whole.solved_plan())

        outcome = whole.model.solve(whole.rules, whole.cost, effort, offer)
    job.impossible = outcome.infeasible
    if not outcome.infeasible and (outcome.bound > 0 or outcome.found):
        job.bound = outcome.bound + float(whole.model.net.running_cost.sum()) * job.instance.periods


def improve_briefly(job: Job) -> None:
    """A few hundred nodes from the job's best plan. They find what takes several changes at once."""
    effort = Effort(stop=lambda: job.stopped, nodes=_BRIEF_NODES, only_branching=True).within(job.remaining)
    try:
        candidates = every_shift(job.instance, effort)
    except TooMany:
        return
    if job.best and candidates and len(candidates) <= _BRIEF_SHIFTS:
        job.report("Trying every shift", 1)
        whole = _of_shifts(job, candidates)
        whole.suggest(job.best)

        def offer() -> None:
            job.offer(whole.solved_plan())

        whole.model.solve(whole.rules, whole.cost, effort, offer)


def _whole_problem(job: Job, effort: Effort) -> _Whole | None:
    if not arrays_of(job.instance).rules:
        legs = routed.Routed(job.instance, job.policy)
        return _Whole(legs, (*routed.RULES, *cuts.ALL), legs.cost(), legs.suggest_plan, legs.solved_plan)
    candidates = every_shift(job.instance, effort)
    return None if candidates is None else _of_shifts(job, candidates)


def _of_shifts(job: Job, candidates: list[Candidate]) -> _Whole:
    model = ShiftModel(job.instance, job.policy, candidates)
    every_rule = (*rules.RULES, *cuts.ON_STOCKS, cuts.stock_until_visit)
    suggest, solved = partial(plans.suggest_plan, model), partial(plans.solved_plan, model)
    return _Whole(model, every_rule, model.cost(), suggest, solved)


def require_fit(instance: Instance) -> None:
    """Refuse a network that is too big."""
    net = arrays_of(instance)
    require_known(net, shifts.KNOWS, "The exact method")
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
