"""One run under one way of planning, a few periods at a time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.simulation.planning.planner import Decision, Planner
from mdirp.simulation.planning.resources import Resources, has_choices
from mdirp.simulation.planning.rolling_horizon import by_period
from mdirp.simulation.planning.searching import Pause
from mdirp.simulation.planning.sizing import sized
from mdirp.simulation.planning.warm_start import moved_on
from mdirp.simulation.world.draws import drawn_demand
from mdirp.simulation.world.period import PeriodOutcome, carry_out
from mdirp.simulation.world.stocks import Stocks

_BATCH_PERIODS = 7
_CLEARLY_LESS = 0.5
"""More vehicles or plants are taken on if they cut the shortfall to this share, or lose fewer sales."""


@dataclass(frozen=True)
class ReplicationState:
    """All that a run needs to go on, so that its next batch may be worked out anywhere."""

    stocks: Stocks
    resources: Resources | None = None
    """None until they have been chosen."""
    decision: Decision | None = None


@dataclass(frozen=True, eq=False)
class Replication:
    planner: Planner
    seed: int
    run: int
    periods: int
    warm_up: int

    @cached_property
    def _demand(self) -> Floats:
        return drawn_demand(arrays_of(self.planner.cycle), self.seed, self.run, self.periods)

    def batch(
        self, state: ReplicationState, pause: Pause = lambda: None
    ) -> tuple[list[PeriodOutcome], ReplicationState]:
        """Choose the resources, or else plan and carry out until some periods have passed."""
        stocks, owned, decision = state.stocks, state.resources, state.decision
        if owned is None:
            owned = sized(self.planner, self.seed, pause)
            # The opening stock must not decide the fleet, by leaving a plant too empty for it to fill.
            needed = self.planner.owning(owned).fillable_from
            raised = (needed > self.planner.fillable_from) & (stocks.plants < needed)
            full = np.where(raised, arrays_of(self.planner.cycle).plants.capacity, stocks.plants)
            return [], ReplicationState(replace(stocks, plants=full), owned)
        owner, days = self.planner.owning(owned), list[PeriodOutcome]()
        while len(days) < _BATCH_PERIODS and stocks.period < self.periods:
            seed, planner = [self.seed, self.run, stocks.period], owner
            last, decision = decision, owner.decide(stocks, decision, seed, pause)
            enlarged = self._enlarged(owned, stocks, last, decision, pause)
            if enlarged:
                planner, decision = enlarged
            periods = min(decision.frozen_periods, self.periods - stocks.period)
            if enlarged and stocks.period < self.warm_up:  # What the warm-up borrows is given back.
                periods = min(periods, self.warm_up - stocks.period)
            elif enlarged:
                owned = owned.joined(Resources.used_by(arrays_of(self.planner.cycle), decision.plan, periods))
                owner = self.planner.owning(owned)
            net, shifts = arrays_of(planner.cycle), by_period(planner.cycle, decision.plan)
            for period in range(1, 1 + periods):
                demand = self._demand[:, stocks.period]
                days.append(carry_out(net, planner.policy, stocks, shifts[period], demand))
                stocks = days[-1].after
            decision = replace(decision, plan=moved_on(decision.plan, periods), frozen_periods=periods)
        return days, ReplicationState(stocks, owned, decision)

    def _enlarged(
        self, owned: Resources, stocks: Stocks, last: Decision | None, decision: Decision, pause: Pause
    ) -> tuple[Planner, Decision] | None:
        """Return a planner with more resources and its decision, if those owned cannot keep the tanks up."""
        net, parameters = arrays_of(self.planner.cycle), self.planner.parameters
        # Safety stock is there to be drawn on when demand is uncertain, and is no reason for another truck.
        fails = (decision.lost or decision.strands) if parameters.frozen_periods == 1 else not decision.sound
        if not fails or not has_choices(net):
            return None
        seed, most = [self.seed, self.run, stocks.period, 1], Resources.unlimited(net)
        if stocks.period < self.warm_up:  # A plant cannot be borrowed, as it is open for the whole run.
            most = replace(most, is_open=owned.is_open)

        def attempt(resources: Resources, *, paid: bool = True) -> tuple[Planner, Decision]:
            planner = self.planner.owning(resources, paid=paid)
            if stocks.period < self.warm_up:  # Plants stay where the fleet that is kept can fill them.
                intake = self.planner.owning(owned).profile.largest_intake
                planner = replace(planner, profile=replace(planner.profile, largest_intake=intake))
            return planner, planner.decide(stocks, last, seed, pause)

        planner, best = attempt(most, paid=False)
        eased = best.strands < decision.strands or best.short < _CLEARLY_LESS * decision.short
        if not (best.lost < 0.99 * decision.lost or (eased and not best.lost)):
            return None
        if stocks.period >= self.warm_up:
            needed = Resources.used_by(net, best.plan, parameters.binding_periods)
            for step in sorted(owned.steps_towards(needed), key=lambda step: step.cost(net)):
                smaller, found = attempt(step)
                if found.flaws[:2] <= best.flaws[:2] and (
                    parameters.frozen_periods == 1 or found.short <= best.short
                ):
                    return smaller, found
        return planner, best
