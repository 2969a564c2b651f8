"""Choosing the fleet and the plants, by one plan that ends with about the stock that it began with."""

import math
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.simulation.planning.floors import Floors
from mdirp.simulation.planning.planner import Planner
from mdirp.simulation.planning.resources import Resources, has_choices, shifts_by_period
from mdirp.simulation.planning.rolling_horizon import RollingHorizon
from mdirp.simulation.planning.searching import Pause, Search
from mdirp.simulation.starting_stocks import staggered
from mdirp.simulation.world.stocks import Stocks
from mdirp.solving.job import Job
from mdirp.solving.search import run as run_search
from mdirp.whatif.baseline_heuristic.plant_choice import plants_to_open

_SHORTEST, _LONGEST = 12, 60
"""Limits on the periods of that plan."""
_FIRST, _NEXT = 0.4, 0.15
"""The shares of the iterations for the first plan, and for each that starts from another."""
_RETIREMENTS = 3
_DOUBT = 0.5
"""Under OU a further vehicle must save its cost, and this share more, as it also makes the search easier."""
_LEAST_TO_SITE = 20_000
_RESTORED = {False: 0.6, True: 0.2}
"""How much of its opening stock a tank must end with, by whether it is filled. Whole drops bring the rest."""


def sized(planner: Planner, seed: int, pause: Pause) -> Resources:
    """Return the resources that the busiest stretch of the cycle needs, with all their costs in view.

    Every pair starts from those of ML-ML, which the search finds most reliably. So two pairs differ in
    their fleets only where the policy asks for it, and not by luck.
    """
    net = arrays_of(planner.cycle)
    if planner.by_rule:
        is_open = plants_to_open(net) if net.optional.any() else ~net.optional
        return Resources(Resources.unlimited(net).fleet, is_open)
    if not has_choices(net):
        return Resources.unlimited(net)
    best = _leanest(_Stretch(planner.under(Policy.ML_ML), seed, pause))
    if planner.policy is not Policy.ML_ML:
        stretch = _Stretch(planner, seed, pause, best.resources)
        within = stretch.planned(best.plan, best.resources)
        free = stretch.planned(within.plan)
        extra = stretch.periods * max(0.0, free.resources.cost(net) - best.resources.cost(net))
        if free.cost + _DOUBT * extra < within.cost:
            return free.resources
    return best.resources


class _Candidate(NamedTuple):
    cost: float
    """It is infinite if the plan breaks a rule."""
    plan: Plan
    resources: Resources


class _Stretch:
    """The busiest periods of the cycle, under one pair."""

    def __init__(self, planner: Planner, seed: int, pause: Pause, given: Resources | None = None) -> None:
        """With `given` resources, the stocks are kept where those can still fill the tanks."""
        self._planner, self._seed, self._pause, self._searches = planner, seed, pause, count()
        self.net, cycle = arrays_of(planner.cycle), planner.profile.cycle
        periods = math.ceil(min(max(_SHORTEST, 2 * planner.profile.lasts), _LONGEST))
        self.periods = cycle * math.ceil(periods / cycle) if cycle <= periods else periods
        start = _busiest_start(planner, self.periods)
        lean = planner.owning(given) if given else planner
        self._stocks, self._floors = _steady_state(lean, start, self.periods)
        if lean.forgone(self._stocks, self.periods):
            self._stocks, self._floors = _steady_state(planner, start, self.periods)

    def planned(self, start: Plan | None = None, limit: Resources | None = None) -> _Candidate:
        planner, iterations = self._planner, self._planner.parameters.sizing_iterations
        cycle = limit.applied_to(planner.cycle) if limit else planner.cycle
        network = RollingHorizon.of(
            cycle, planner.profile, self._stocks, self._floors, spills=True, credits=False
        ).network
        job = Job(network, planner.policy, seed=self._seed, stop=lambda: bool(self._pause()))
        if self.net.optional.any() and not start:  # Only the whole search opens and closes plants well.
            job.iterations = max(iterations, _LEAST_TO_SITE)
            run_search(job, with_mip=False)
        cost, plan = job.best_cost, job.best
        if not plan:
            search = Search(
                network, planner.policy, [self._seed, 0, next(self._searches)], start, self._pause
            )
            search.anneal(math.ceil(iterations * (_NEXT if start else _FIRST)))
            cost, plan = search.cost, search.plan
        used = Resources.used_by(self.net, plan, self.periods)
        return _Candidate(cost + self.periods * used.standing_cost(self.net) * bool(limit), plan, used)


def _leanest(stretch: _Stretch) -> _Candidate:
    """Plan freely, and then with a vehicle fewer, since a search seldom gets rid of one by small steps."""
    best, kept = stretch.planned(), set[tuple[int, int]]()
    for _ in range(_RETIREMENTS):
        if not (idlest := _idlest(stretch.net, best.plan, stretch.periods, kept)):
            break
        fleet = best.resources.fleet.copy()
        fleet[idlest] -= 1
        if (other := stretch.planned(best.plan, replace(best.resources, fleet=fleet))).cost < best.cost:
            best = other
        else:
            kept.add(idlest)
    return best


def _idlest(net: Arrays, plan: Plan, periods: int, kept: set[tuple[int, int]]) -> tuple[int, int] | None:
    """Return the plant and type of the vehicle that works least for its cost, other than those `kept`.

    A plant's last vehicle of a type comes last, as the others may be unfit for its work.
    """
    shifts = shifts_by_period(net, plan, periods)
    fleet, standing = shifts.max(axis=2), [kind.standing_cost for kind in net.types]
    candidates = [
        (plant, kind)
        for plant, kind in np.argwhere(fleet * standing).tolist()
        if (plant, kind) not in kept and fleet[plant].sum() > 1
    ]
    work = (shifts == fleet[:, :, None]).sum(axis=2)
    return min(candidates, key=lambda at: (fleet[at] == 1, work[at] / standing[at[1]]), default=None)


def _busiest_start(planner: Planner, periods: int) -> int:
    cycle = planner.profile.cycle
    load = arrays_of(planner.cycle).demand.sum(axis=0)
    stretches = load[(np.arange(cycle)[:, None] + np.arange(periods)) % cycle].sum(axis=1)
    return int(stretches.argmax()) if cycle > periods else 0


def _steady_state(planner: Planner, start: int, periods: int) -> tuple[Stocks, Floors]:
    """Return stocks as a business under way has them, and floors that bring them back by the end."""
    net, profile = arrays_of(planner.cycle), planner.profile
    plant_top = np.minimum(net.plants.capacity, profile.plant_safety + 2 * profile.largest_intake.max(axis=1))
    usual = planner.floors(
        Stocks(start, net.tanks.capacity * ~net.ordered, plant_top, net.availability), periods
    )
    low = usual.tanks[:, -1]
    lot = np.minimum(np.maximum(0, net.tanks.capacity - low), profile.largest_drop.max(axis=1))
    tanks = (low + staggered(net) * lot) * ~net.ordered
    plants = np.maximum(usual.plants[:, -1], (usual.plants[:, -1] + plant_top) / 2)
    if planner.policy.fills_plants:
        plants = np.maximum(plants, planner.fillable_from)
    stocks = Stocks(start, tanks, plants, net.availability)
    # A tank that outlasts the plan would get a visit that it needs only once in a while.
    used = usual.demand.sum(axis=1)
    closing = (
        np.where(used >= lot, low + _RESTORED[planner.policy.fills_customers] * (tanks - low), 0),
        np.where(profile.net_usage > 0, plants * _RESTORED[planner.policy.fills_plants], 0),
    )
    return stocks, planner.floors(stocks, periods, closing=closing)
