"""Is there any plan at all? Ever more detailed models find one, or prove that there is none."""

from collections.abc import Iterator

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving.construction.last_moment import first_schedules
from mdirp.solving.construction.savings import with_savings_routes
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.mip import cuts, loading, m1, routed, shifts
from mdirp.solving.mip.model import Model
from mdirp.solving.mip.shifts import constraints as shift_constraints
from mdirp.solving.mip.shifts import plans, pooled
from mdirp.solving.mip.shifts.enumeration import MOST_CUSTOMERS, TooMany, every_shift
from mdirp.solving.mip.shifts.model import ShiftModel
from mdirp.solving.mip.stocks import Constraints, StockModel
from mdirp.solving.progress_reporter import ProgressReporter

_MOST_VISITS = 60_000
_MOST_ASSIGNMENTS = 30_000
_NODES = 5_000
_ANY_PLAN = 0
"""With no cost to minimise HiGHS finds a first solution several times sooner."""
_ROUNDS_OF_SEPARATION = 12
_FEW_ENOUGH_FOR_SHIFTS = 4
_FEW_STOPS = (1, 2, 3)
_SECONDS_FOR_SINGLE_STOPS = 5
"""On a large network they seldom find what the search has missed."""
SECONDS_WITHOUT_LIMIT = 60
"""A safety net: node limits do not bound the time that a large model spends at its root."""


def find_or_refute(job: Job) -> None:
    """Offer some valid plan, or set `job.impossible`, or do neither if the effort does not suffice."""
    seconds = SECONDS_WITHOUT_LIMIT if job.time_limit is None else job.remaining
    effort = Effort(stop=lambda: job.stopped, nodes=_NODES if job.time_limit is None else None)
    with ProgressReporter(job, "Checking whether any plan exists", done=0.95):
        decide_feasibility(job, effort.within(seconds))


def decide_feasibility(job: Job, effort: Effort) -> None:
    """Do the work of `find_or_refute` with the given effort, and without reporting progress."""
    if not effort.over:
        try_last_moment(job)
    if job.best or effort.over:
        return
    for model, constraints in relaxed_models(job.instance, job.policy, effort):
        if isinstance(model, routed.ArcFlowModel) and len(job.instance.customers) > 8:
            _try_restrictions(job, effort.share(0.5))
        if job.best:
            return
        light = cuts.LIGHT if isinstance(model, Model) else cuts.ON_STOCKS
        part = effort.share(0.5) if isinstance(model, pooled.PooledModel) else effort
        outcome = model.solve((*constraints, *light), _ANY_PLAN, part)
        job.impossible = outcome.infeasible
        plan = _decisions(model) if outcome.found else None
        if outcome.infeasible or (plan and job.offer(plan)) or effort.over:
            return
    (_try_short_shifts if arrays_of(job.instance).rules else _try_restrictions)(job, effort)


def try_last_moment(job: Job) -> None:
    instance, net = job.instance, arrays_of(job.instance)
    if not job.best and not net.rules and net.demand.size <= _MOST_VISITS:
        for schedule in first_schedules(instance, job.policy, m1.direct_pairs(instance, _MOST_VISITS)):
            if job.offer(with_savings_routes(instance, schedule)) or job.over:
                return


def relaxed_models(
    instance: Instance, policy: Policy, effort: Effort
) -> Iterator[tuple[StockModel, Constraints]]:
    """Models that admit every plan, the loosest first, for as long as they are small enough to solve."""
    return (_with_shifts if arrays_of(instance).rules else _of_the_paper)(instance, policy, effort)


def _with_shifts(
    instance: Instance, policy: Policy, effort: Effort
) -> Iterator[tuple[StockModel, Constraints]]:
    net, size = arrays_of(instance), pooled.variable_count(instance)
    worthwhile = len(instance.customers) > _FEW_ENOUGH_FOR_SHIFTS or size > 1000
    if (
        worthwhile
        and size <= _MOST_VISITS
        and effort.affords(3 * size)
        and pooled.SUPPORT.may_refute(net.rules)
    ):
        yield pooled.PooledModel(instance, policy), pooled.CONSTRAINTS
    if shifts.SUPPORT.may_refute(net.rules) and (model := _shift_model(instance, policy, effort)):
        yield model, shift_constraints.CONSTRAINTS


def _shift_model(
    instance: Instance, policy: Policy, effort: Effort, stops: int | None = None
) -> ShiftModel | None:
    try:
        candidates = every_shift(instance, effort, stops)
    except TooMany:
        return None
    if candidates is None or not effort.affords(len(candidates) + arrays_of(instance).demand.size):
        return None
    return ShiftModel(instance, policy, candidates)


def _of_the_paper(
    instance: Instance, policy: Policy, effort: Effort
) -> Iterator[tuple[StockModel, Constraints]]:
    if len(instance.customers) * instance.periods > _MOST_VISITS:
        return
    pairs = m1.possible_pairs(instance)
    if pairs.sum() * instance.periods > _MOST_VISITS:
        return
    visits = m1.all_visits(instance, pairs)
    assignments, arcs = loading.assignment_count(instance, pairs), routed.arc_count(instance)
    if effort.affords(len(visits)):
        yield Model(instance, policy, visits), m1.CONSTRAINTS
    if 0 < assignments <= _MOST_ASSIGNMENTS and effort.affords(len(visits) + assignments):
        yield loading.AssignmentModel(instance, policy, visits), loading.CONSTRAINTS
    limited = arrays_of(instance).only_type.max_route_distance is not None
    # Without a limit on distance any order of stops will do, so the models above leave nothing out.
    if limited and arcs <= routed.MOST_ARCS and effort.affords(arcs):
        yield routed.ArcFlowModel(instance, policy), routed.CONSTRAINTS


def _decisions(model: StockModel) -> Plan | None:
    if isinstance(model, ShiftModel):
        return plans.solved_plan(model)
    if isinstance(model, routed.ArcFlowModel):
        return model.solved_plan()
    if isinstance(model, loading.AssignmentModel):
        return model.solved_plan()[0]
    return with_savings_routes(model.instance, m1.round_trips(model)) if isinstance(model, Model) else None


def _try_short_shifts(job: Job, effort: Effort) -> None:
    """Look for a plan among shifts of a few stops. A failure here proves nothing."""
    if not shifts.SUPPORT.covers(arrays_of(job.instance).rules):
        return
    if len(job.instance.customers) > MOST_CUSTOMERS:
        effort = effort.within(_SECONDS_FOR_SINGLE_STOPS)
    for stops in _FEW_STOPS:
        if effort.over or (model := _shift_model(job.instance, job.policy, effort, stops)) is None:
            return
        found = model.solve(
            (*shift_constraints.CONSTRAINTS, *cuts.ON_STOCKS), _ANY_PLAN, effort.share(0.6)
        ).found
        if found and job.offer(plans.solved_plan(model)):
            return


def _try_restrictions(job: Job, effort: Effort) -> None:
    """Look for a plan from near plants, keeping apart groups that drive too far. A failure proves nothing."""
    instance = job.instance
    if 2 * arrays_of(instance).demand.size > _MOST_VISITS:
        return
    pairs = m1.direct_pairs(instance, _MOST_VISITS // 2)
    if loading.assignment_count(instance, pairs) > _MOST_ASSIGNMENTS:
        return
    apart: list[loading.Group] = []
    for _ in range(_ROUNDS_OF_SEPARATION):
        if not effort.affords(int(pairs.sum()) * instance.periods):
            return
        model = loading.AssignmentModel(instance, job.policy, m1.all_visits(instance, pairs), apart)
        if not model.solve((*loading.CONSTRAINTS, *cuts.LIGHT), _ANY_PLAN, effort).found:
            return
        plan, too_long = model.solved_plan()
        if job.offer(plan) or not too_long:
            return
        apart += too_long
