"""Choosing the fleet and the plants, by one plan that ends with about the stock that it began with."""

import math

import numpy as np

from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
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
_ATTEMPTS, _RETIRING = 4, 0.15
"""How often the plan is tried with a vehicle fewer, and the share of the iterations for each try."""
_LEAST_TO_SITE = 20_000
_RESTORED = {False: 0.6, True: 0.2}
"""How much of its opening stock a tank must end with, by whether it is filled. Whole drops bring the rest."""


def sized(planner: Planner, seed: int, pause: Pause) -> Resources:
    """Return the resources that the busiest stretch of the cycle needs, with all their costs in view."""
    net, profile = arrays_of(planner.cycle), planner.profile
    if planner.by_rule:
        is_open = plants_to_open(net) if net.optional.any() else ~net.optional
        return Resources(Resources.unlimited(net).fleet, is_open)
    if not has_choices(net):
        return Resources.unlimited(net)
    periods = math.ceil(min(max(_SHORTEST, 2 * profile.lasts), _LONGEST))
    if profile.cycle <= periods:
        periods = profile.cycle * math.ceil(periods / profile.cycle)
    stocks, floors = _steady_state(planner, _busiest_start(planner, periods), periods)
    iterations = planner.parameters.sizing_iterations

    def planned(cycle: Instance, start: Plan | None, attempt: int) -> tuple[float, Plan]:
        network = RollingHorizon.of(cycle, profile, stocks, floors, spills=True, credits=False).network
        effort = math.ceil(iterations * (_RETIRING if start else 1 - _RETIRING * _ATTEMPTS))
        if (
            net.optional.any() and not start
        ):  # Only the whole search has the moves that open and close plants.
            job = Job(
                network,
                planner.policy,
                iterations=max(iterations, _LEAST_TO_SITE),
                seed=seed,
                stop=lambda: bool(pause()),
            )
            run_search(job, with_mip=False)
            if job.best:
                return job.best_cost, job.best
        search = Search(network, planner.policy, [seed, 0, attempt], start, pause)
        search.anneal(effort)
        return search.cost, search.plan

    cost, plan = planned(planner.cycle, None, 0)
    kept: set[tuple[int, int]] = set()
    for attempt in range(1, 1 + _ATTEMPTS):  # A search seldom gets rid of a vehicle by small steps.
        if not (idlest := _idlest(net, plan, periods, kept)):
            break
        fewer = Resources.used_by(net, plan, periods)
        fewer.fleet[idlest] -= 1
        other_cost, other = planned(fewer.applied_to(planner.cycle), plan, attempt)
        other_cost += periods * Resources.used_by(net, other, periods).standing_cost(net)
        if other_cost < cost:
            cost, plan = other_cost, other
        else:
            kept.add(idlest)
    return Resources.used_by(net, plan, periods)


def _idlest(net: Arrays, plan: Plan, periods: int, kept: set[tuple[int, int]]) -> tuple[int, int] | None:
    """Return the plant and type of the vehicle that works least for its cost, other than those `kept`."""
    shifts = shifts_by_period(net, plan, periods)
    fleet, standing = shifts.max(axis=2), [kind.standing_cost for kind in net.types]
    candidates = [
        (plant, kind)
        for plant, kind in np.argwhere(fleet * standing).tolist()
        if (plant, kind) not in kept and fleet[plant].sum() > 1
    ]
    return min(candidates, key=lambda at: (shifts[at] == fleet[at]).sum() / standing[at[1]], default=None)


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
    stocks = Stocks(start, tanks, plants, net.availability)
    # A tank that outlasts the plan would get a visit that it needs only once in a while.
    used = usual.demand.sum(axis=1)
    closing = (
        np.where(used >= lot, low + _RESTORED[planner.policy.fills_customers] * (tanks - low), 0),
        np.where(profile.net_usage > 0, plants * _RESTORED[planner.policy.fills_plants], 0),
    )
    return stocks, planner.floors(stocks, periods, closing=closing)
