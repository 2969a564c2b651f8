"""From today's stocks to a plan for the periods ahead. There is always one, if only the least bad."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from mdirp.limits import MAX_PERIODS, TOLERANCE
from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.model.rules import Support
from mdirp.simulation.network_profile import NetworkProfile
from mdirp.simulation.parameters import Parameters
from mdirp.simulation.planning.floors import RESERVE, Floors, Targets, floors
from mdirp.simulation.planning.resources import Resources
from mdirp.simulation.planning.rolling_horizon import RollingHorizon, by_period, overflowing
from mdirp.simulation.planning.searching import Pause, Search
from mdirp.simulation.planning.warm_start import refitted
from mdirp.simulation.seasons import seasonal_stocks
from mdirp.simulation.world.period import carry_out
from mdirp.simulation.world.stocks import Stocks
from mdirp.whatif.baseline_heuristic import rule_of_thumb
from mdirp.whatif.baseline_heuristic.dispatcher import dispatch

SUPPORT = Support(
    "The long run",
    {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "window", "max_hours"}
    | {"cost_per_hour", "closed", "access", "plants", "no_road", "price", "running_cost"}
    | {"products", "compartments", "orders", "min_drop", "max_throughput", "optional"},
)
_SECOND_TRY = 3
"""How much longer the search goes on when it has no valid plan, and had one last time."""
_FIRST_PLAN = 3


@dataclass(frozen=True)
class Decision:
    plan: Plan
    """Its periods count from the next one."""
    frozen_periods: int
    """How many of them to carry out before planning again."""
    lost: float = 0
    """The sales that it loses on expected demand."""
    short: float = 0
    """The stock by which it misses the floors."""
    strands: bool = False
    """Whether a plant that must be filled falls below its floor, from where its vehicles may not fill it."""

    @property
    def flaws(self) -> tuple[float, bool, float]:
        return self.lost, self.strands, self.short

    @property
    def sound(self) -> bool:
        return not self.lost + self.short


@dataclass(frozen=True)
class Planner:
    cycle: Instance
    profile: NetworkProfile
    parameters: Parameters
    policy: Policy = Policy.ML_ML
    by_rule: bool = False
    reserve: float | None = None
    """Standard deviations that stand in place of the customers' safety stocks."""
    end: int = MAX_PERIODS
    """The run's last period, by which every order that has opened is due."""
    unlimited: "Planner | None" = None
    """The same planner before its resources were fixed."""

    @classmethod
    def of(cls, cycle: Instance, iterations: int | None = None) -> Self:
        SUPPORT.require(arrays_of(cycle).rules)
        profile = NetworkProfile.of(cycle)
        return cls(cycle, profile, Parameters.of(cycle, profile, iterations))

    def under(self, policy: Policy) -> Self:
        return replace(self, policy=policy)

    def owning(self, resources: Resources, *, paid: bool = True) -> Self:
        """Return a planner that has these resources, and has `paid` for its vehicles or still must."""
        cycle = resources.applied_to(self.cycle, paid=paid)
        if cycle is self.cycle:
            return self
        return replace(self, cycle=cycle, profile=NetworkProfile.of(cycle), unlimited=self)

    def decide(self, stocks: Stocks, last: Decision | None, seed: list[int], pause: Pause) -> Decision:
        """Plan from today's stocks. `last` is the previous decision, moved on to today."""
        decision = self._least_bad(stocks, last, seed, pause)
        return replace(decision, lost=decision.lost + self.forgone(stocks, self.parameters.binding_periods))

    def forgone(self, stocks: Stocks, periods: int) -> float:
        """Return the demand that no plan can meet with these resources, though one with more could."""
        if not self.unlimited:
            return 0.0
        theirs, ours = (planner.floors(stocks, periods).demand.sum() for planner in (self.unlimited, self))
        return float(theirs - ours) if theirs - ours > TOLERANCE else 0.0

    def _least_bad(self, stocks: Stocks, last: Decision | None, seed: list[int], pause: Pause) -> Decision:
        aims, tried, parameters = self.floors(stocks, self.parameters.look_ahead), [], self.parameters
        for horizon, exact in self._horizons(stocks, aims):
            for plan, valid in self._plans(horizon, last, seed, pause):
                if valid and exact:
                    return Decision(plan, parameters.frozen_periods)
                lost, short, sound_for, strands = self._dry_run(stocks, plan, aims)
                frozen = min(parameters.frozen_periods, sound_for or max(1, parameters.frozen_periods // 3))
                tried.append(Decision(plan, frozen, lost, short, strands))
                if not (lost or strands) and parameters.binding_periods < parameters.look_ahead:
                    break
            if not lost + short or (exact and not lost):
                break
        return min(reversed(tried), key=lambda decision: decision.flaws)

    def floors(
        self, stocks: Stocks, periods: int, *, safe: bool = True, closing: tuple[Floats, Floats] | None = None
    ) -> Floors:
        """Return the floors of so many periods. Unless `closing` is given, they end ready for the season."""
        net, reserve = arrays_of(self.cycle), RESERVE if self.reserve is None else self.reserve
        tanks = self.profile.tank_safety * (safe and self.reserve is None)
        plants, last = self.profile.plant_safety * safe, (stocks.period + periods - 1) % net.periods
        closing = closing or (tanks + self.seasonal[0][:, last], plants + self.seasonal[1][:, last])
        targets = Targets(tanks, plants, reserve * safe, closing)
        return floors(net, self.profile, self.policy, stocks, periods, targets, self.end)

    @cached_property
    def seasonal(self) -> tuple[Floats, Floats]:
        """The tanks' and the plants' `seasonal_stocks`."""
        return seasonal_stocks(arrays_of(self.cycle), self.profile, fills=self.policy.fills_customers)

    @property
    def fillable_from(self) -> Floats:
        """[plant]: under OU, the least stock from which one period's pickups can fill it."""
        most = self.profile.largest_intake.max(axis=1)
        capacity = arrays_of(self.cycle).plants.capacity
        needed = (most > 0) & (self.profile.net_usage > 0) & (capacity > most) & self.policy.fills_plants
        return np.where(needed, capacity - most, 0)

    def _horizons(self, stocks: Stocks, aims: Floors) -> Iterator[tuple[RollingHorizon, bool]]:
        """Yield the look-aheads to try, each with whether a valid plan for it is sure to keep the floors."""
        if overflowing(self.cycle, self.profile).any():
            yield RollingHorizon.of(self.cycle, self.profile, stocks, aims, spills=True), False
        yield RollingHorizon.of(self.cycle, self.profile, stocks, aims, spills=False), True
        bare = self.floors(stocks, self.parameters.look_ahead, safe=False)
        if (bare.tanks < aims.tanks).any() or (bare.plants < aims.plants).any():
            yield RollingHorizon.of(self.cycle, self.profile, stocks, bare, spills=False), False

    def _plans(
        self, horizon: RollingHorizon, last: Decision | None, seed: list[int], pause: Pause
    ) -> Iterator[tuple[Plan, bool]]:
        """Yield a plan and whether it keeps every rule.

        If it does not, a longer search may yield a second.
        """
        network, parameters = horizon.network, self.parameters
        if self.by_rule:
            pause()
            plan = (
                dispatch(network, parameters.binding_periods)
                if arrays_of(network).rules
                else rule_of_thumb(network)
            )
            yield horizon.in_real_names(plan), False
            return
        start = refitted(arrays_of(network), self.policy, horizon.in_own_names(last.plan)) if last else None
        iterations = parameters.iterations * (
            max(last.frozen_periods, parameters.frozen_periods // 3)
            if last
            else max(parameters.frozen_periods, _FIRST_PLAN)
        )
        search = Search(network, self.policy, seed, start, pause)
        search.anneal(iterations)
        for restart in range(parameters.restarts * search.valid):
            other = Search(network, self.policy, [*seed, restart + 2], None, pause)
            other.anneal(max(1, iterations // parameters.restarts))
            search = min(search, other, key=lambda each: each.cost)
        yield horizon.in_real_names(search.plan), search.valid
        if not search.valid and (last is None or last.sound):
            search.anneal(_SECOND_TRY * iterations)
            yield horizon.in_real_names(search.plan), search.valid

    def _dry_run(self, stocks: Stocks, plan: Plan, aims: Floors) -> tuple[float, float, int, bool]:
        """Try the plan on expected demand.

        Return the sales lost, the stock lacking, the periods before either, and whether it strands a plant.
        """
        net, shifts = arrays_of(self.cycle), by_period(self.cycle, plan)
        lost, short = np.zeros((2, self.parameters.binding_periods))
        strands = False
        for period in range(self.parameters.binding_periods):
            day = carry_out(net, self.policy, stocks, shifts[period + 1], aims.demand[:, period])
            stocks = day.after
            lacking = np.concatenate(
                [aims.tanks[:, period] - stocks.tanks, aims.plants[:, period] - stocks.plants]
            )
            lost[period], short[period] = (
                day.lost[day.lost > TOLERANCE].sum(),
                lacking[lacking > TOLERANCE].sum(),
            )
            strands |= self.policy.fills_plants and bool((lacking[len(stocks.tanks) :] > TOLERANCE).any())
        unsound = np.flatnonzero(lost + short)
        return float(lost.sum()), float(short.sum()), int(unsound[0]) if unsound.size else len(lost), strands
