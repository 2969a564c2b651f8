"""The race between ideas: short searches for all, longer ones for those in reach, and a verdict for a few.

The winner of a noisy race looks better than it is. So a finalist's verdict rests on seeds of its own,
which had no part in choosing it.
"""

import math
from collections.abc import Callable, Iterable

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.whatif.comparison import Comparison
from mdirp.whatif.searches import Searcher, searcher
from mdirp.whatif.suggesting.ideas import Idea, demand_swings, fits, ideas_for, package_of
from mdirp.whatif.suggesting.suggestions import WORTH_SAYING, Suggestions
from mdirp.whatif.trials import Cell, Effort, Trials, blank_comparison
from mdirp.wording import quoted

_BASELINE, _PACKAGE = 1.0, 0.7
"""The searches' iterations, as multiples of a seed's."""
_ROUNDS = ((0.18, 0.12, 16, -0.04), (1.0, 0.3, 8, WORTH_SAYING))
"""For each round: that multiple, the progress at its end, and how many go on and with what least saving."""
_MOST_TOGETHER, _DEMAND_SEEDS = 4, 3


def suggest(
    network: Instance,
    policy: Policy | str = "ML-ML",
    *,
    running_cost: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    starts: Iterable[Plan] = (),
    on_progress: Callable[[Suggestions], None] | None = None,
    stop: Callable[[], bool] | None = None,
    notify: Callable[[str], None] = lambda message: None,
) -> Suggestions:
    """Try the changes that a consultant would, and return those that save, greatest saving first.

    `running_cost` is a new plant's, for one period; by default it is the median of today's plants.
    `scheduler` is the address of a Dask cluster to search on. The other options are those of `what_if`.
    """
    if running_cost is not None and not 0 <= running_cost < math.inf:
        raise InputError(f"A new plant's running cost cannot be {quoted(running_cost)}. Give 0 or more.")
    blank = blank_comparison(network, (), Policy.parse(policy))
    effort = Effort.of(network, iterations, seed, threads, stop)
    with searcher(effort.threads, effort.stop, scheduler, notify) as run:
        race = _Race(blank, effort, run, on_progress)
        if plan := race.plan_baseline(starts):
            race.screen(ideas_for(network, plan, running_cost))
            race.judge_finalists()
            race.combine()
            race.swing_demand()
    return race.found(race.trials.finish())


class _Race:
    def __init__(
        self,
        blank: Comparison,
        effort: Effort,
        run: Searcher,
        on_progress: Callable[[Suggestions], None] | None,
    ) -> None:
        report = (lambda so_far: on_progress(self.found(so_far))) if on_progress else None
        self.trials = Trials(blank, effort, run, report, all_share=False)
        self.network, self.base, self.stop = blank.baseline, self.trials.cell(0), effort.stop
        self.ideas: list[Idea] = []
        self.racing: list[int] = []
        self.package: int | None = None

    def found(self, comparison: Comparison | None = None) -> Suggestions:
        so_far = comparison or self.trials.so_far()
        return Suggestions(so_far, tuple(self.ideas), tuple(self.racing), self.package)

    def _enter(self, idea: Idea) -> int:
        self.ideas.append(idea)
        self.trials.add(idea.scenario)
        return len(self.ideas) - 1

    def _cell(self, idea: int) -> Cell:
        return self.trials.cell(idea + 1)

    def plan_baseline(self, starts: Iterable[Plan]) -> Plan | None:
        self.trials.recall(starts, ())
        self.trials.search([(self.base, self.base.plan), (self.base, None)], _BASELINE, 0.03)
        self.trials.explain(self.base)
        return None if self.stop() else self.base.plan

    def screen(self, ideas: Iterable[Idea]) -> None:
        """Thin the field twice. The baseline is searched as much, or every idea would seem to beat it."""
        self.racing = [self._enter(idea) for idea in ideas]
        for share, progress, most, least_saving in _ROUNDS:
            starts = [(self.base, self.base.plan)]
            for index in self.racing:
                cell = self._cell(index)
                # Where the plants change, a search from nothing escapes the outline of the baseline's plan.
                starts += [
                    (cell, cell.plan or self.base.plan),
                    *[(cell, None)] * bool(self.ideas[index].touches),
                ]
            self.trials.search(starts, share, progress)
            if self.stop():
                return
            found, least = self.found(), least_saving * (self.base.outcome.total or 0)
            planned = [i for i in found.ranking if i in self.racing and self._cell(i).plan]
            self.racing = [index for index in planned if found.all[index].saving > least][:most]

    def judge_finalists(self) -> None:
        self.trials.judge([self.base, *map(self._cell, self.racing)], progress=0.85)
        if not self.stop():
            self.racing = []

    def combine(self) -> None:
        """Add the savings one by one, those with a known price first, and keep each that still pays."""
        found = self.found()
        savings = sorted(
            (i for i in found.ranking if found.all[i].saves), key=lambda i: not found.all[i].priced
        )
        if len(savings) < 2:
            return
        best, parts = savings[0], savings[:1]
        for more in savings[1:]:
            package = package_of(self.ideas, [*parts, more])
            clashes = len(set(package.touches)) < len(package.touches)
            if (
                len(parts) == _MOST_TOGETHER
                or self.stop()
                or clashes
                or not fits(package.scenario, self.network)
            ):
                continue
            cell, rival = self._cell(trial := self._enter(package)), self._cell(best)
            self.trials.search([(cell, rival.plan), (cell, self._cell(more).plan)], _PACKAGE, 0.86)
            least_gain = WORTH_SAYING * (self.base.outcome.total or 0)
            if (
                cell.outcome.total is not None
                and cell.outcome.total < (rival.outcome.total or 0) - least_gain
            ):
                best, parts = trial, [*parts, more]
        if len(parts) > 1:
            self.package = best
            self.trials.judge([self._cell(best)], progress=0.95)

    def swing_demand(self) -> None:
        if not self.stop():
            cells = [self._cell(self._enter(idea)) for idea in demand_swings(self.network)]
            self.trials.judge(cells, (_DEMAND_SEEDS,))
