"""Searching a baseline and its scenarios so that luck cannot pass for an effect.

Three things see to that. A side's best plan is offered to the others, so none misses a plan that another
knows. Each side gets independent searches of equal effort, whose scatter gives the interval, until that
decides the question. And each side searches on from the other's best plan, and from its own.
"""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import ceil

from mdirp.errors import InputError
from mdirp.model.checker import priced
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.model.rules import rules_used
from mdirp.solving.job import Job
from mdirp.solving.preconditions import plants_without_tank, require_budget, require_memory, usable_cores
from mdirp.solving.result import Result
from mdirp.solving.search import default_iterations
from mdirp.solving.search.mip_steps import finish_quantities
from mdirp.solving.solve import run_job
from mdirp.whatif.comparison import Comparison, Outcome, spread_between, widening
from mdirp.whatif.draft import SUPPORT
from mdirp.whatif.interval import LOOKS, is_decided
from mdirp.whatif.measures import SWITCHES, figures_of, switches
from mdirp.whatif.scenario import Scenario
from mdirp.whatif.searches import Search, Searcher, searcher

_SEED_SHARE = 0.14
"""A seed's iterations, as a share of an ordinary run's."""
_FIRST_LOOK = 0.25
"""What is behind a provisional answer, as a share of a seed's iterations."""
_CROSSING, _POLISHING = 0.18, 0.25
"""The searches from the other side's best plan and from a side's own, as shares of a seed's iterations."""
_SEEDS_APART, _FURTHER_SEEDS = 1_000_003, 10_000
"""Each seed has a range of its own. Searches that are no part of the interval use its later part."""


def what_if(
    baseline: Instance,
    scenarios: Scenario | Iterable[Scenario],
    policies: Policy | str | Iterable[Policy | str] = "ML-ML",
    *,
    seeds: int | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    starts: Iterable[Plan] = (),
    known: Iterable[Outcome] = (),
    on_progress: Callable[[Comparison], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Comparison:
    """Compare scenarios with their baseline, by searches of `iterations` each for every side and pair.

    A side gets `seeds` searches, or by default as many as its question needs. `starts` are plans for the
    baseline. `known` are an earlier comparison's outcomes, whose searches are not repeated. `on_progress`
    gets the comparison as it firms up, a provisional one first.
    """
    if seeds is not None and seeds < 2:
        raise InputError(f"seeds is {seeds}. Give 2 or more: one search says nothing of its own luck.")
    blank = blank_comparison(
        baseline, [scenarios] if isinstance(scenarios, Scenario) else scenarios, policies
    )
    effort = Effort.of(baseline, iterations, seed, threads, stop)
    with searcher(effort.threads, effort.stop) as run:
        trials = Trials(blank, effort, run, on_progress)
        trials.recall(starts, known)
        cells = list(trials.cells.values())
        trials.first_look(cells)
        trials.judge(cells, LOOKS if seeds is None else (seeds,))
    return trials.finish()


def seed_iterations(baseline: Instance) -> int:
    return ceil(_SEED_SHARE * default_iterations(baseline))


def blank_comparison(
    baseline: Instance, scenarios: Iterable[Scenario], policies: Policy | str | Iterable[Policy | str]
) -> Comparison:
    """Return the comparison of these scenarios, with nothing known of it yet."""
    SUPPORT.require(rules_used(baseline))
    blank = Comparison((), (baseline,), Policy.parse_some(policies), {}, 0.0, (baseline,))
    return blank.with_scenarios(scenarios)


def digest(instance: Instance) -> str:
    """Return a digest that is equal for networks that differ only in name."""
    body = instance.model_dump_json(exclude={"name"})
    return hashlib.sha256(body.encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Effort:
    iterations: int
    """For each seed."""
    seed: int
    threads: int
    stop: Callable[[], bool]

    @property
    def first_seed(self) -> int:
        """Comparisons with different seeds share no search."""
        return _SEEDS_APART * self.seed

    @classmethod
    def of(
        cls,
        baseline: Instance,
        iterations: int | None,
        seed: int,
        threads: int | None,
        stop: Callable[[], bool] | None,
    ) -> "Effort":
        """Fill in the defaults, and raise `InputError` for a budget or a network that cannot be searched."""
        budget = seed_iterations(baseline) if iterations is None else iterations
        cores = usable_cores() if threads is None else threads
        require_budget(Job(baseline, Policy.ML_ML, iterations=budget, seed=seed, threads=cores))
        require_memory(baseline)
        return cls(budget, seed, cores, stop or (lambda: False))


@dataclass(eq=False)
class Cell:
    """One network under one pair. Equal networks share a cell, so they cannot come out differently."""

    instance: Instance
    searched: Instance
    """See `Scenario.networks`."""
    outcome: Outcome
    seen: bool = False

    @property
    def plan(self) -> Plan | None:
        return self.outcome.result.plan

    @property
    def policy(self) -> Policy:
        return self.outcome.result.policy

    @property
    def hopeless(self) -> bool:
        """Whether it is known that searching is of no use."""
        result = self.outcome.result
        impossible = result.status == "impossible" or (
            result.diagnosis and result.diagnosis.rests_on_night_hours
        )
        return bool(impossible or (self.seen and plants_without_tank(self.instance, self.policy)))

    def priced(self, decisions: Plan | None) -> Plan | None:
        """Return the decisions with their cost here, or None if they break a rule."""
        plan = decisions and priced(self.searched, _typed(self.instance, decisions), self.policy)
        return priced(self.instance, plan) if plan and self.searched is not self.instance else plan

    def take(self, plan: Plan | None) -> bool:
        """Keep a plan from `priced` if it is the cheapest so far, and return whether it is."""
        best = self.outcome.total
        if not (plan and plan.cost and (best is None or plan.cost.total < best)):
            return False
        result = replace(self.outcome.result, status="feasible", plan=plan, diagnosis=None)
        self.outcome = replace(self.outcome, result=result)
        return True

    def record(self, plan: Plan | None) -> None:
        """Note what one seed found on its own."""
        seeds, figures = self.outcome.seeds, self.outcome.figures
        if plan:
            moved = len(switches(self.plan or plan, plan))
            figures += (figures_of(self.instance, plan) | {SWITCHES: moved},)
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


class Trials:
    """The searches of one comparison, and what they have found."""

    def __init__(
        self,
        blank: Comparison,
        effort: Effort,
        run: Searcher,
        on_progress: Callable[[Comparison], None] | None,
        *,
        all_share: bool = True,
    ) -> None:
        """Without `all_share`, scenarios trade plans with the baseline only, which is quicker for many."""
        self.blank, self.effort, self._run, self._all_share = blank, effort, run, all_share
        self._on_progress, self._progress, self._further_seed = on_progress, 0.0, _FURTHER_SEEDS
        self.cells: dict[tuple[str, Policy], Cell] = {}
        self._digests: list[str] = []
        self._recalled: set[Cell] = set()
        """The cells that were settled before, with this same effort."""
        self._make_cells()

    def add(self, scenario: Scenario) -> Cell:
        """Take in one more scenario, and return its cell under the first pair."""
        self.blank = self.blank.with_scenarios([scenario])
        self._make_cells()
        cell = self.cell(len(self._digests) - 1)
        cell.take(cell.priced(self.base(cell).plan))
        return cell

    def _make_cells(self) -> None:
        networks, effort = zip(self.blank.networks, self.blank.searched, strict=True), self.effort
        for network, searched in list(networks)[len(self._digests) :]:
            name = digest(network) + ("" if searched is network else digest(searched))
            self._digests.append(name)
            for pair in self.blank.policies:
                nothing = Outcome(
                    name, Result(pair, "integrated", "not_found", seed=effort.seed), effort.iterations
                )
                self.cells.setdefault((name, pair), Cell(network, searched, nothing))

    def cell(self, network: int) -> Cell:
        return self.cells[self._digests[network], self.blank.policies[0]]

    def base(self, cell: Cell) -> Cell:
        return self.cells[self._digests[0], cell.policy]

    def so_far(self) -> Comparison:
        outcomes = {
            (index, pair): cell.outcome
            for pair in self.blank.policies
            for index, name in enumerate(self._digests)
            if (cell := self.cells[name, pair]).seen
        }
        return replace(self.blank, outcomes=outcomes, progress=self._progress)

    def finish(self) -> Comparison:
        if not self.effort.stop():
            self._progress = 1.0
        self._report()
        return self.so_far()

    def _report(self) -> None:
        if self._on_progress:
            self._on_progress(self.so_far())

    def recall(self, starts: Iterable[Plan], known: Iterable[Outcome]) -> None:
        effort, plans = self.effort, list(starts)
        for old in known:
            plans += filter(None, [old.result.plan])
            cell = self.cells.get((old.network, old.result.policy))
            if cell and old.result.status == "impossible":
                cell.outcome, cell.seen = replace(cell.outcome, result=old.result), True
            elif cell and (old.iterations, old.result.seed) == (effort.iterations, effort.seed):
                if len(old.seeds) > len(cell.outcome.seeds):
                    cell.outcome = replace(cell.outcome, seeds=old.seeds, figures=old.figures)
                if old.settled:
                    self._recalled.add(cell)
        for cell in self.cells.values():
            for plan in plans:
                cell.take(cell.priced(plan))
            cell.outcome = replace(cell.outcome, began_at=cell.outcome.total)
            cell.seen |= cell.plan is not None and (bool(cell.outcome.seeds) or cell is self.base(cell))

    def first_look(self, cells: Sequence[Cell]) -> None:
        """Give each new cell a provisional plan, or else the reason why it has none."""
        unseen = [cell for cell in cells if not cell.seen]
        self.search([(cell, self.base(cell).plan) for cell in unseen], _FIRST_LOOK, 0.1)
        for cell in unseen:
            self.explain(cell)

    def explain(self, cell: Cell) -> None:
        """For a cell with no plan, call on the MIP: it finds one, proves that there is none, or says why."""
        effort = self.effort
        if cell.plan or effort.stop():
            return
        job = Job(cell.searched, cell.policy, iterations=effort.iterations, seed=effort.seed, with_m2=False)
        job.threads, job.stop = effort.threads, effort.stop
        result = run_job(job)
        if result.plan is None:
            cell.outcome = replace(cell.outcome, result=result)
        self._keep(cell, cell.priced(result.plan))
        self._report()

    def search(self, starts: Sequence[tuple[Cell, Plan | None]], share: float, progress: float) -> None:
        """Search each cell from a plan, for a `share` of a seed's iterations, up to this `progress`."""
        self._further_seed += 1
        iterations, seed = ceil(share * self.effort.iterations), self.effort.first_seed + self._further_seed
        orders = [
            (
                cell,
                Search(
                    cell.searched,
                    cell.policy,
                    iterations,
                    seed + 100 * turn,
                    plan and _typed(cell.instance, plan),
                ),
            )
            for turn, (cell, plan) in enumerate(starts)
        ]
        self._carry_out(orders, progress, as_seeds=False)

    def judge(self, cells: Sequence[Cell], looks: Sequence[int] = LOOKS, progress: float = 1.0) -> None:
        """Add seeds to these cells and their baselines until each difference is decided, and settle them."""
        for seeds in looks:
            wanting = [cell for cell in cells if seeds == looks[0] or self._is_open(cell)]
            sides = list(dict.fromkeys([*map(self.base, wanting), *wanting]))
            before = {cell: (cell.plan, len(cell.outcome.seeds)) for cell in sides}
            orders = [
                (
                    cell,
                    Search(cell.searched, cell.policy, self.effort.iterations, self.effort.first_seed + turn),
                )
                for turn in range(seeds)
                for cell in sides
                if len(cell.outcome.seeds) <= turn
            ]
            left = progress - self._progress
            self._carry_out(orders, self._progress + 0.5 * left, as_seeds=True)
            fresh = {
                cell
                for cell in sides
                if cell.plan is not before[cell][0] or (seeds == looks[0] and cell not in self._recalled)
            }
            self._cross(wanting, fresh, self._progress + 0.05 * left)
            polished = [cell for cell in sides if cell in fresh or cell.plan is not before[cell][0]]
            starts = [(cell, cell.plan) for cell in polished if cell.plan]
            self.search(starts, _POLISHING, self._progress + 0.15 * left)
        self._settle(list(dict.fromkeys([*map(self.base, cells), *cells])))

    def _settle(self, cells: Sequence[Cell]) -> None:
        """Run M2 on each side's best plan. It gains too little to be run for every seed."""
        effort = self.effort
        for cell in cells:
            if cell.plan and (cell not in self._recalled or cell.outcome.improvement):
                job = Job(cell.searched, cell.policy, stop=effort.stop)
                job.offer(cell.plan)
                job.iterations_done = len(cell.outcome.seeds) * effort.iterations
                finish_quantities(job)
                self._keep(cell, cell.priced(job.best))
        for cell in () if effort.stop() else cells:
            cell.outcome = replace(cell.outcome, settled=True)
            self._recalled.add(cell)

    def _is_open(self, cell: Cell) -> bool:
        """Return whether the cell's difference from the baseline is still worth more seeds."""
        before, after = self.base(cell).outcome, cell.outcome
        if before is after or before.total is None or after.total is None:
            return False
        difference, spread = after.total - before.total, spread_between(before, after)
        return spread is None or not is_decided(difference, spread, before.total, widening(before, after))

    def _cross(self, cells: Sequence[Cell], fresh: set[Cell], progress: float) -> None:
        """Search each side on from the other's best plan, where one of the two plans is new."""
        starts: list[tuple[Cell, Plan | None]] = []
        for cell in cells:
            base = self.base(cell)
            if cell is not base and fresh & {cell, base}:
                starts += [(side, other.plan) for side, other in ((base, cell), (cell, base)) if other.plan]
        self.search(starts, _CROSSING, progress)

    def _carry_out(self, orders: Sequence[tuple[Cell, Search]], progress: float, *, as_seeds: bool) -> None:
        orders = [(cell, order) for cell, order in orders if not cell.hopeless and not self.effort.stop()]
        step = (progress - self._progress) / max(1, len(orders))
        for (cell, _), found in zip(orders, self._run([order for _, order in orders]), strict=False):
            plan = found if cell.searched is cell.instance else cell.priced(found)
            if as_seeds:
                cell.record(plan)
            self._keep(cell, plan)
            self._progress += step
            # While the baseline is a search ahead, the provisional answer would swing to and fro.
            if cell is not self.base(cell):
                self._report()

    def _keep(self, cell: Cell, plan: Plan | None) -> None:
        """If the plan is the cell's best, offer it to the others."""
        cell.seen = True
        if cell.take(plan):
            base = self.base(cell)
            if self._all_share or cell is base or base.take(base.priced(plan)):
                for other in self.cells.values():
                    if other is not cell:
                        other.take(other.priced(plan))
