"""One run under one way of planning, a few periods at a time."""

from dataclasses import dataclass, replace
from functools import cached_property

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.simulation.planning.planner import Decision, Planner
from mdirp.simulation.planning.rolling_horizon import by_period
from mdirp.simulation.planning.searching import Pause
from mdirp.simulation.planning.warm_start import moved_on
from mdirp.simulation.world.draws import drawn_demand
from mdirp.simulation.world.period import PeriodOutcome, carry_out
from mdirp.simulation.world.stocks import Stocks

_BATCH_PERIODS = 7


@dataclass(frozen=True)
class ReplicationState:
    """All that a run needs to go on, so that its next batch may be worked out anywhere."""

    stocks: Stocks
    decision: Decision | None = None


@dataclass(frozen=True, eq=False)
class Replication:
    planner: Planner
    seed: int
    run: int
    periods: int

    @property
    def start(self) -> ReplicationState:
        return ReplicationState(Stocks.opening(arrays_of(self.planner.cycle)))

    @cached_property
    def _demand(self) -> Floats:
        return drawn_demand(arrays_of(self.planner.cycle), self.seed, self.run, self.periods)

    def batch(
        self, state: ReplicationState, pause: Pause = lambda: None
    ) -> tuple[list[PeriodOutcome], ReplicationState]:
        """Plan and carry out, until some periods have passed or the run is over."""
        planner, stocks, decision = self.planner, state.stocks, state.decision
        net, days = arrays_of(planner.cycle), list[PeriodOutcome]()
        while len(days) < _BATCH_PERIODS and stocks.period < self.periods:
            decision = planner.decide(stocks, decision, [self.seed, self.run, stocks.period], pause)
            shifts = by_period(planner.cycle, decision.plan)
            for period in range(1, 1 + min(decision.frozen_periods, self.periods - stocks.period)):
                days.append(
                    carry_out(net, planner.policy, stocks, shifts[period], self._demand[:, stocks.period])
                )
                stocks = days[-1].after
            decision = replace(decision, plan=moved_on(decision.plan, decision.frozen_periods))
        return days, ReplicationState(stocks, decision)
