"""Several ways of planning, run side by side on the same draws."""

from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from mdirp.errors import InputError, Problem
from mdirp.limits import MAX_PERIODS, MAX_RUNS
from mdirp.simulation import workers
from mdirp.simulation.cost_series import CostSeries
from mdirp.simulation.estimate import Estimate
from mdirp.simulation.planning.planner import Planner
from mdirp.simulation.replication import Replication, ReplicationState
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

    def cost_series(self, periods: int) -> CostSeries:
        if self._cost_series is None or self._cost_series.sold.shape[1] != periods:
            planner = self.replication.planner
            self._cost_series = CostSeries.of(
                planner.cycle, planner.profile, self.history(periods), self.days[:periods]
            )
        return self._cost_series


class Experiment(Generic[Key]):
    """Estimates are always read from the periods and runs that every planner has finished."""

    def __init__(self, planners: Mapping[Key, Planner], options: Options) -> None:
        defaults = [planner.parameters for planner in planners.values()]
        self.periods = options.periods or max(parameters.periods for parameters in defaults)
        self.runs = options.runs or max(parameters.runs for parameters in defaults)
        self._transient_periods, self._options = (
            max(parameters.transient_periods for parameters in defaults),
            options,
        )
        self._runs: dict[Key, list[_Run]] = {}
        for key, planner in planners.items():
            require_memory(planner.cycle.model_copy(update={"periods": self.periods}))
            replications = [
                Replication(planner, options.seed, run, self.periods) for run in range(1, self.runs + 1)
            ]
            self._runs[key] = [_Run(replication, replication.start) for replication in replications]

    @property
    def fraction(self) -> float:
        done = sum(len(run.days) for runs in self._runs.values() for run in runs)
        return done / (len(self._runs) * self.runs * self.periods)

    @property
    def finished(self) -> tuple[int, int]:
        """The runs, and the periods of each. Both are 0 while that is too little to go by."""
        reached = [min(len(runs[index].days) for runs in self._runs.values()) for index in range(self.runs)]
        whole = next((index for index, periods in enumerate(reached) if periods < self.periods), self.runs)
        if whole:
            return whole, self.periods
        return (1, reached[0]) if reached[0] >= _FIRST_ESTIMATE else (0, 0)

    def estimates(self) -> dict[Key, Estimate]:
        count, periods = self.finished
        return {
            key: Estimate.of(
                [run.cost_series(periods) for run in runs[:count]],
                runs[0].replication.planner.cycle.periods,
                self._transient_periods,
            )
            for key, runs in self._runs.items()
            if count
        }

    def history(self, key: Key, run: int) -> History:
        """Return what happened in one replication. `run` counts from 1."""
        count, periods = self.finished
        if key not in self._runs or not 1 <= run <= count:
            raise InputError(f"There is no run {quoted(run)} of {key}. Choose one that was simulated.")
        return self._runs[key][run - 1].history(periods)

    def carry_out(self, on_progress: Callable[[bool], None], stop: Callable[[], bool]) -> None:
        """Run the replications. After each batch, `on_progress` is told whether fresh estimates are due."""
        options, estimated = self._options, 0
        where = (
            workers.on_cluster(options.scheduler, options.notify)
            if options.scheduler
            else workers.on_cores(options.threads or usable_cores(), options.give_way)
        )
        waiting = [run for runs in self._runs.values() for run in runs]
        under_way: dict[Future[workers.Batch], _Run] = {}
        with where as pool:
            while (waiting or under_way) and not stop():
                # Every planner's first run goes first, for an early estimate.
                waiting.sort(key=lambda run: (run.replication.run, len(run.days)))
                while waiting and len(under_way) < pool.at_once:
                    run = waiting.pop(0)
                    under_way[pool.submit(run.replication, run.state)] = run
                done, _ = wait(under_way, 0.1, FIRST_COMPLETED)
                pool.check()
                for future in done:
                    run = under_way.pop(future)
                    days, run.state = future.result()
                    run.days += days
                    waiting += [run] * (len(run.days) < self.periods)
                if done and (waiting or under_way):
                    size = self.finished[0] * self.finished[1]
                    on_progress(fresh := size > _GROWTH * estimated)
                    estimated = size if fresh else estimated
