"""Searching a baseline and its scenarios so that luck cannot pass for an effect.

Three things see to that. Every plan found anywhere is offered to every network and pair, so no side misses
a plan that another knows. Each side gets the same seeds and iterations, from nothing, which shows how much
one search's result varies. Last, each side searches on from the other's best plan.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import ceil

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.checker import priced
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.model.rules import rules_used
from mdirp.solving.job import Job
from mdirp.solving.preconditions import plants_without_tank, usable_cores
from mdirp.solving.result import Diagnosis, Result
from mdirp.solving.search.budget import default_iterations, to_settle
from mdirp.solving.search.mip_steps import finish_quantities
from mdirp.solving.solve import run_job
from mdirp.whatif.comparison import Comparison, Outcome
from mdirp.whatif.draft import SUPPORT
from mdirp.whatif.measures import SWITCHES, figures_of, switches
from mdirp.whatif.scenario import Scenario

SEEDS = 3
_LEAST_SHARE, _SHARE_WITH_RULES = 0.15, 0.2
"""A seed's iterations, as a share of an ordinary run's."""
_SETTLING = 1.4
"""What a seed should have, as a multiple of the iterations that a chain needs to settle."""
_FIRST_LOOK, _LONGEST_FIRST_LOOK = 0.4, 20_000
"""What is behind a provisional answer, as a share of a seed's iterations, and at most."""
_LAST_LOOK = 0.2
"""The search from the other side's plan, as a share of a seed's iterations."""


def what_if(
    baseline: Instance,
    scenarios: Scenario | Iterable[Scenario],
    policies: Policy | str | Iterable[Policy | str] = "ML-ML",
    *,
    seeds: int = SEEDS,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    starts: Iterable[Plan] = (),
    known: Iterable[Outcome] = (),
    on_progress: Callable[[Comparison], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Comparison:
    """Compare scenarios with their baseline, giving each `seeds` searches of `iterations` for each pair.

    `starts` are plans for the baseline. `known` are an earlier comparison's outcomes, whose searches are
    not repeated. `on_progress` gets the comparison as it firms up, a provisional one first.
    """
    if seeds < 2:
        raise InputError(f"seeds is {seeds}. Give 2 or more: one search says nothing of its own luck.")
    blank = blank_comparison(
        baseline, [scenarios] if isinstance(scenarios, Scenario) else scenarios, policies
    )
    budget = seed_iterations(baseline) if iterations is None else iterations
    cores = usable_cores() if threads is None else threads
    trials = _Trials(blank, _Effort(seeds, budget, seed, cores, stop or (lambda: False)))
    trials.recall(starts, known)
    steps = list(trials.steps())
    work, done = sum(step.iterations for step in steps), 0
    for step in steps:
        if trials.effort.stop():
            break
        step.take()
        done += step.iterations
        if on_progress and (step.shown or trials.effort.stop()):
            on_progress(trials.so_far(done / work))
    return trials.so_far(done / work if work else 1.0)


def seed_iterations(baseline: Instance) -> int:
    """Return one seed's iterations. A side's seeds together take no more than one ordinary run does."""
    usual = default_iterations(baseline)
    if arrays_of(baseline).rules:
        return ceil(_SHARE_WITH_RULES * usual)
    return ceil(min(usual / SEEDS, max(_LEAST_SHARE * usual, _SETTLING * to_settle(baseline))))


def blank_comparison(
    baseline: Instance, scenarios: Iterable[Scenario], policies: Policy | str | Iterable[Policy | str]
) -> Comparison:
    """The networks, with nothing known of them yet."""
    SUPPORT.require(rules_used(baseline))
    pairs = Policy.parse_some(policies)
    scenarios = tuple(scenarios)
    return Comparison(scenarios, (baseline, *(each.apply(baseline) for each in scenarios)), pairs, {}, 0.0)


def digest(instance: Instance) -> str:
    """Return a digest that is equal for networks that differ only in name."""
    body = instance.model_dump_json(exclude={"name"})
    return hashlib.sha256(body.encode()).hexdigest()[:32]


@dataclass(frozen=True)
class _Effort:
    seeds: int
    iterations: int
    seed: int
    threads: int
    stop: Callable[[], bool]


@dataclass(frozen=True)
class _Step:
    iterations: int
    take: Callable[[], None]
    shown: bool = True
    """Not while the baseline is a search ahead, or the provisional answer would swing to and fro."""


@dataclass(eq=False)
class _Cell:
    """One network under one pair. Equal networks share a cell, so they cannot come out differently."""

    instance: Instance
    outcome: Outcome
    seen: bool = False

    @property
    def plan(self) -> Plan | None:
        return self.outcome.result.plan

    @property
    def hopeless(self) -> bool:
        """Whether it is known that searching is of no use."""
        result = self.outcome.result
        if result.diagnosis and result.diagnosis.rests_on_night_hours:
            return True
        return result.status == "impossible" or (
            self.seen and bool(plants_without_tank(self.instance, result.policy))
        )

    def offer(self, decisions: Plan) -> None:
        result, best = self.outcome.result, self.outcome.total
        plan = priced(self.instance, _typed(self.instance, decisions), result.policy)
        if plan and plan.cost and (best is None or plan.cost.total < best):
            result = replace(result, status="feasible", plan=plan, diagnosis=None)
            self.outcome = replace(self.outcome, result=result)

    def record(self, plan: Plan | None, rival: Plan | None) -> None:
        """What one seed found on its own. `rival` is the best plan from before it."""
        seeds, figures = self.outcome.seeds, self.outcome.figures
        if plan:
            figures += (figures_of(self.instance, plan) | {SWITCHES: len(switches(rival or plan, plan))},)
        cost = plan.cost.total if plan and plan.cost else None
        self.outcome = replace(self.outcome, seeds=(*seeds, cost), figures=figures)


def _typed(instance: Instance, plan: Plan) -> Plan:
    """Give trips that name no type the first one, for a scenario that adds a second type."""
    if len(instance.vehicle_types) == 1:
        return plan
    first = {"vehicle": instance.vehicle_types[0].id}
    trips = {
        key: tuple(trip if trip.vehicle else trip.model_copy(update=first) for trip in vars(plan)[key])
        for key in ("pickups", "routes")
    }
    return plan.model_copy(update=trips)


class _Trials:
    def __init__(self, blank: Comparison, effort: _Effort) -> None:
        self.blank, self.effort = blank, effort
        self.digests = [digest(network) for network in blank.networks]
        self.cells: dict[tuple[str, Policy], _Cell] = {}
        self.recalled: set[_Cell] = set()
        """The cells that an earlier comparison settled with this same effort."""
        for pair in blank.policies:
            nothing = Result(pair, "integrated", "not_found", seed=effort.seed)
            for name, network in zip(self.digests, blank.networks, strict=True):
                self.cells.setdefault((name, pair), _Cell(network, Outcome(name, nothing, effort.iterations)))

    def so_far(self, progress: float) -> Comparison:
        outcomes = {
            (index, pair): cell.outcome
            for pair in self.blank.policies
            for index, name in enumerate(self.digests)
            if (cell := self.cells[name, pair]).seen
        }
        return replace(self.blank, outcomes=outcomes, progress=progress)

    def recall(self, starts: Iterable[Plan], known: Iterable[Outcome]) -> None:
        effort, plans = self.effort, list(starts)
        for old in known:
            plans += filter(None, [old.result.plan])
            cell = self.cells.get((old.network, old.result.policy))
            if cell and old.result.status == "impossible":
                cell.outcome, cell.seen = replace(cell.outcome, result=old.result), True
            elif cell and (old.iterations, old.result.seed) == (effort.iterations, effort.seed):
                if len(seeds := old.seeds[: effort.seeds]) > len(cell.outcome.seeds):
                    planned = sum(cost is not None for cost in seeds)
                    cell.outcome = replace(cell.outcome, seeds=seeds, figures=old.figures[:planned])
                if old.settled and len(seeds) == effort.seeds:
                    self.recalled.add(cell)
        for plan in plans:
            self._share(plan)
        for cell in self.cells.values():
            cell.outcome = replace(cell.outcome, began_at=cell.outcome.total)
            cell.seen |= cell.plan is not None and (bool(cell.outcome.seeds) or cell is self._base(cell))

    def steps(self) -> Iterator[_Step]:
        effort, cells = self.effort, list(self.cells.values())
        unseen, last = [cell for cell in cells if not cell.seen], ceil(effort.iterations * _LAST_LOOK)
        for cell in unseen:
            sides = 1 + (self._base(cell) in unseen)
            first = ceil(min(effort.iterations * _FIRST_LOOK, _LONGEST_FIRST_LOOK) / sides)
            yield _Step(first, partial(self._first_look, cell, first))
        for turn in range(effort.seeds):
            for cell in cells:
                if len(cell.outcome.seeds) <= turn:
                    shown = cell is not self._base(cell)
                    yield _Step(effort.iterations, partial(self._seed, cell, turn), shown)
        for cell in cells:
            if cell is not self._base(cell) and not {cell, self._base(cell)} <= self.recalled:
                yield _Step(2 * last, partial(self._last_look, cell, last))
        yield _Step(last, self._settle)

    def _base(self, cell: _Cell) -> _Cell:
        return self.cells[self.digests[0], cell.outcome.result.policy]

    def _first_look(self, cell: _Cell, iterations: int) -> None:
        self._search(cell, iterations, self.effort.seed, self._base(cell).plan)

    def _seed(self, cell: _Cell, turn: int) -> None:
        rival = cell.plan
        result = self._search(cell, self.effort.iterations, self.effort.seed + turn, None)
        if result and not result.stopped:
            cell.record(result.plan, rival)

    def _last_look(self, cell: _Cell, iterations: int) -> None:
        base, seed = self._base(cell), self.effort.seed + self.effort.seeds
        ours, theirs = cell.plan, base.plan
        if ours and theirs:
            self._search(cell, iterations, seed, theirs)
            self._search(base, iterations, seed, ours)

    def _settle(self) -> None:
        """Run M2 on each side's best plan. It gains too little to be run for every seed."""
        effort = self.effort
        for cell in self.cells.values():
            if cell.plan and (cell not in self.recalled or cell.outcome.improvement):
                job = Job(cell.instance, cell.plan.policy, stop=effort.stop, best=cell.plan)
                job.iterations_done = effort.seeds * effort.iterations
                finish_quantities(job)
                if job.best and job.best is not cell.plan:
                    self._share(job.best)
        for cell in self.cells.values():
            cell.outcome = replace(cell.outcome, settled=True)

    def _search(self, cell: _Cell, iterations: int, seed: int, start: Plan | None) -> Result | None:
        if cell.hopeless:
            return None
        effort, pair = self.effort, cell.outcome.result.policy
        job = Job(
            cell.instance, pair, iterations=iterations, seed=seed, threads=effort.threads, with_m2=False
        )
        job.start, job.stop = start and _typed(cell.instance, start), effort.stop
        # Why there is no plan is slow to work out, and the same for every seed.
        failed = cell.outcome.result.diagnosis if cell.outcome.result.ran_out_of else None
        job.with_rescue = failed is None
        result = run_job(job)
        if failed and result.diagnosis and result.ran_out_of:
            result = replace(result, diagnosis=Diagnosis(result.diagnosis.obstacles + failed.obstacles[1:]))
        if result.plan:
            self._share(result.plan)
        elif cell.plan is None:
            cell.outcome = replace(cell.outcome, result=replace(result, seed=effort.seed))
        cell.seen = True
        return result

    def _share(self, plan: Plan) -> None:
        for cell in self.cells.values():
            cell.offer(plan)
