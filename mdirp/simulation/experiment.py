"""Several ways of planning, run side by side on the same draws."""

from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from mdirp.errors import InputError, Problem
from mdirp.limits import MAX_PERIODS, MAX_RUNS
from mdirp.model.arrays import arrays_of
from mdirp.simulation import averages, workers
from mdirp.simulation.cost_series import CostSeries
from mdirp.simulation.estimate import Estimate
from mdirp.simulation.planning.planner import Planner
from mdirp.simulation.replication import Replication, ReplicationState
from mdirp.simulation.starting_stocks import starting_stocks, stock_note
from mdirp.simulation.world.history import History
from mdirp.simulation.world.period import PeriodOutcome
from mdirp.solving.preconditions import require_memory, usable_cores
from mdirp.wording import quoted

Key = TypeVar("Key")
_FIRST_ESTIMATE = 14
_GROWTH = 1.25
"""Each estimate on the way reads this many times the last one's periods, so they cost little in all."""


@dataclass(frozen=True)
class Options:
    """The settings of an experiment. None stands for the default."""

    periods: int | None = None
    runs: int | None = None
    seed: int = 0
    threads: int | None = None
    scheduler: str | None = None
    give_way: Callable[[], bool] = lambda: False
    """While it is true, the work sleeps."""
    notify: Callable[[str], None] = lambda message: None

    def __post_init__(self) -> None:
        ranges = {"periods": (1, MAX_PERIODS), "runs": (1, MAX_RUNS), "seed": (0, None), "threads": (1, None)}
        problems = []
        for name, (least, most) in ranges.items():
            value = getattr(self, name)
            if value is not None and not (type(value) is int and least <= value <= (most or value)):
                allowed = f"from {least} to {most:,}" if most else f"{least} or more"
                problems.append(Problem("", f"{name} is {quoted(value)}. Give a whole number, {allowed}."))
        if problems:
            raise InputError(problems)


@dataclass(eq=False)
class _Run:
    replication: Replication
    state: ReplicationState
    days: list[PeriodOutcome] = field(default_factory=list)
    _cost_series: CostSeries | None = None

    def history(self, periods: int) -> History:
        planner = self.replication.planner
        return History.of(planner.cycle, planner.policy, self.days[:periods])

    def cost_series(self, periods: int, warm_up: int) -> CostSeries:
        if self._cost_series is None or self._cost_series.sold.shape[1] != periods:
            planner, history = self.replication.planner, self.history(periods)
            self._cost_series = CostSeries.of(planner, history, self.days[:periods], warm_up)
        return self._cost_series


class Experiment(Generic[Key]):
    """Estimates are always read from the periods and runs that every planner has finished.

    Each planner also makes its first run roughly, with a much shorter search. That gives the first estimate,
    and later shows how much the figure still depends on the search's effort.
    """

    def __init__(self, planners: Mapping[Key, Planner], options: Options) -> None:
        defaults = [planner.parameters for planner in planners.values()]
        self.periods = options.periods or max(parameters.periods for parameters in defaults)
        self.runs = options.runs or max(parameters.runs for parameters in defaults)
        self._transient_periods = max(parameters.transient_periods for parameters in defaults)
        self._cycle, self._options = max(planner.profile.cycle for planner in planners.values()), options
        self._runs: dict[Key, list[_Run]] = {}
        self._rough: dict[Key, _Run] = {}
        for key, planner in planners.items():
            require_memory(planner.cycle.model_copy(update={"periods": self.periods}))
            self._runs[key] = [self._run(planner, run) for run in range(1, self.runs + 1)]
            rough = replace(planner, parameters=planner.parameters.rough)
            self._rough[key] = self._runs[key][0] if planner.by_rule else self._run(rough, 1)

    def _run(self, planner: Planner, number: int) -> _Run:
        settling = self._warm_up(max(self.periods, planner.parameters.periods))
        stocks = starting_stocks(arrays_of(planner.cycle), planner.profile, settling)
        planner, warm_up = replace(planner, end=self.periods), self._warm_up(self.periods)
        return _Run(
            Replication(planner, self._options.seed, number, self.periods, warm_up), ReplicationState(stocks)
        )

    def _warm_up(self, periods: int) -> int:
        return averages.warm_up(periods, self._cycle, self._transient_periods)

    @property
    def notes(self) -> tuple[str, ...]:
        """What must be read with the estimates."""
        begun = [first for first, *_ in self._runs.values() if first.days]
        notes = [stock_note(arrays_of(run.replication.planner.cycle), run.days[0].before) for run in begun]
        if self.periods < self._cycle:
            notes.append(
                f"A run is shorter than the cycle of {self._cycle} periods, so its figures are extrapolated."
            )
        return tuple(filter(None, dict.fromkeys(notes)))

    @property
    def fraction(self) -> float:
        done = sum(len(run.days) for key, runs in self._runs.items() for run in (*runs, self._rough[key]))
        return done / (len(self._runs) * (self.runs + 1) * self.periods)

    @property
    def _reached(self) -> tuple[int, int, bool]:
        """The runs to go by, the periods of each, and whether those are the rough ones."""
        rough = min(len(run.days) for run in self._rough.values())
        reached = [
            min(rough, *(len(runs[index].days) for runs in self._runs.values())) for index in range(self.runs)
        ]
        whole = next((index for index, periods in enumerate(reached) if periods < self.periods), self.runs)
        if whole:
            return whole, self.periods, False
        if reached[0] >= _FIRST_ESTIMATE:
            return 1, reached[0], False
        return (1, _FIRST_ESTIMATE, True) if rough >= _FIRST_ESTIMATE else (0, 0, False)

    @property
    def finished(self) -> tuple[int, int]:
        """The runs, and the periods of each. Both are 0 while that is too little to go by."""
        return self._reached[:2]

    def estimates(self) -> dict[Key, Estimate]:
        count, periods, is_rough = self._reached
        estimates, warm_up = {}, self._warm_up(periods)
        for key, runs in self._runs.items() if count else ():
            rough, cycle = (
                self._rough[key].cost_series(periods, warm_up),
                runs[0].replication.planner.profile.cycle,
            )
            series = [rough] if is_rough else [run.cost_series(periods, warm_up) for run in runs[:count]]
            estimates[key] = Estimate.of(series, None if is_rough else rough, cycle, warm_up)
        return estimates

    def history(self, key: Key, run: int) -> History:
        """Return what happened in one replication. `run` counts from 1."""
        count, periods, is_rough = self._reached
        if key not in self._runs or not 1 <= run <= count:
            raise InputError(f"There is no run {quoted(run)} of {key}. Choose one that was simulated.")
        return (self._rough[key] if is_rough else self._runs[key][run - 1]).history(periods)

    def _urgency(self, run: _Run) -> tuple[bool, int, int]:
        """Return the key of the queue: the rough runs' start, for an early estimate, then the first runs."""
        first = run in self._rough.values() and len(run.days) < _FIRST_ESTIMATE
        return not first, run.replication.run, len(run.days)

    def carry_out(self, on_progress: Callable[[bool], None], stop: Callable[[], bool]) -> None:
        """Run the replications. After each batch, `on_progress` is told whether fresh estimates are due."""
        options, estimated = self._options, 0
        where = (
            workers.on_cluster(options.scheduler, options.notify)
            if options.scheduler
            else workers.on_cores(options.threads or usable_cores(), options.give_way)
        )
        # A planner's later runs wait for the resources that its first one chooses.
        later = {first: others for first, *others in self._runs.values()}
        waiting = list(dict.fromkeys([*self._rough.values(), *later]))
        under_way: dict[Future[workers.Batch], _Run] = {}
        with where as pool:
            while (waiting or under_way) and not stop():
                waiting.sort(key=self._urgency)
                while waiting and len(under_way) < pool.at_once:
                    run = waiting.pop(0)
                    under_way[pool.submit(run.replication, run.state)] = run
                done, _ = wait(under_way, 0.1, FIRST_COMPLETED)
                pool.check()
                for future in done:
                    run = under_way.pop(future)
                    days, run.state = future.result()
                    run.days += days
                    for other in later.pop(run, ()):
                        other.state = run.state
                        waiting.append(other)
                    waiting += [run] * (len(run.days) < self.periods)
                if done and (waiting or under_way):
                    size = self.finished[0] * self.finished[1]
                    on_progress(fresh := size > _GROWTH * estimated)
                    estimated = size if fresh else estimated
