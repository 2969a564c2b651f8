"""One run under one way of planning, a few periods at a time."""

from dataclasses import dataclass, replace
from functools import cached_property

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.simulation.planning.outlook import by_period
from mdirp.simulation.planning.planner import Decision, Planner
from mdirp.simulation.planning.searching import Pause
from mdirp.simulation.planning.warm_start import moved_on
from mdirp.simulation.world.day import Day, carry_out
from mdirp.simulation.world.draws import drawn_demand
from mdirp.simulation.world.stocks import Stocks

_LEG = 7


@dataclass(frozen=True)
class Position:
    """All that a run needs to go on, so that its next leg may be worked out anywhere."""

    stocks: Stocks
    decision: Decision | None = None


@dataclass(frozen=True, eq=False)
class Course:
    planner: Planner
    seed: int
    run: int
    periods: int

    @property
    def start(self) -> Position:
        return Position(Stocks.opening(arrays_of(self.planner.cycle)))

    @cached_property
    def _demand(self) -> Floats:
        return drawn_demand(arrays_of(self.planner.cycle), self.seed, self.run, self.periods)

    def leg(self, position: Position, pause: Pause = lambda: None) -> tuple[list[Day], Position]:
        """Plan and carry out, until some periods have passed or the run is over."""
        planner, stocks, decision = self.planner, position.stocks, position.decision
        net, days = arrays_of(planner.cycle), list[Day]()
        while len(days) < _LEG and stocks.period < self.periods:
            decision = planner.decide(stocks, decision, [self.seed, self.run, stocks.period], pause)
            shifts = by_period(planner.cycle, decision.plan)
            for period in range(1, 1 + min(decision.carried, self.periods - stocks.period)):
                days.append(
                    carry_out(net, planner.policy, stocks, shifts[period], self._demand[:, stocks.period])
                )
                stocks = days[-1].after
            decision = replace(decision, plan=moved_on(decision.plan, decision.carried))
        return days, Position(stocks, decision)
