"""Changes to one limit at a time, each tried until a checked plan shows that it mends the network."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.diagnose.findings import Words
from mdirp.solving.effort import Effort
from mdirp.solving.feasibility import settle, try_last_moment
from mdirp.solving.job import Job
from mdirp.solving.needs import cumulative_need
from mdirp.wording import count

_RAISES = (0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 9)
_NODES, _ITERATIONS = 200, 2_000
FEW_CUSTOMERS = 8


@dataclass(frozen=True)
class Remedy:
    limit: str
    change: str
    instance: Instance


Lever = Callable[[float], Remedy]
HasPlan = Callable[[Instance, Policy, Effort], bool]


def tested_remedies(instance: Instance, policy: Policy, effort: Effort, has_plan: HasPlan) -> list[Remedy]:
    """For each limit whose easing alone gives a plan, the mildest step that was seen to do so."""
    levers = list(_levers(instance))
    remedies = (
        _mildest(lever, steps, policy, effort.share(min(1, 2 / (len(levers) - turn))), has_plan)
        for turn, (lever, steps) in enumerate(levers)
    )
    return [remedy for remedy in remedies if remedy]


def limits_in_the_way(instance: Instance, policy: Policy, effort: Effort, has_plan: HasPlan) -> list[str]:
    """When no one change will do: ease every limit, then put back each that a plan can live with."""
    limits = [lever(steps[-1]).limit for lever, steps in _levers(instance)]

    def mended_by(eased: list[str]) -> bool:
        network = instance
        for lever_number, limit in enumerate(limits):
            if limit in eased:
                lever, steps = list(_levers(network))[lever_number]
                network = lever(steps[-1]).instance
        return has_plan(network, policy, effort)

    if effort.over or not mended_by(limits):
        return []
    needed = limits
    for limit in limits:
        if mended_by(fewer := [other for other in needed if other != limit]):
            needed = fewer
    return [] if effort.over else needed


def witness(search: Callable[[Job], None] | None) -> HasPlan:
    """A test that is true only if a checked plan was found."""

    def has_plan(instance: Instance, policy: Policy, effort: Effort) -> bool:
        job: Job = Job(
            instance, policy, iterations=_ITERATIONS, stop=lambda: effort.over or job.best is not None
        )
        if search and len(instance.customers) > FEW_CUSTOMERS:
            try_last_moment(job)
            if not job.over:
                search(job)
        else:
            settle(job, replace(effort.share(0.7), nodes=_NODES))
        return job.best is not None

    return has_plan


def _mildest(
    lever: Lever, steps: Sequence[float], policy: Policy, effort: Effort, has_plan: HasPlan
) -> Remedy | None:
    """Bisection, starting from the largest step: if that fails, the limit is not what is in the way."""
    mildest, low, high = None, 0, len(steps)
    trial = high - 1
    while low < high and not effort.over:
        remedy = lever(steps[trial])
        if has_plan(remedy.instance, policy, effort):
            mildest, high = remedy, trial
        else:
            low = trial + 1
        trial = (low + high) // 2
    return mildest


def _levers(instance: Instance) -> Iterator[tuple[Lever, Sequence[float]]]:
    net, say, vehicle = arrays_of(instance), Words(instance), instance.vehicle

    def with_vehicle(**keys: float) -> Instance:
        return instance.model_copy(update={"vehicle": vehicle.model_copy(update=keys)})

    def with_sites(group: str, key: str, change: Callable[[Any], float]) -> Instance:
        sites = tuple(
            site if getattr(site, key) is None else site.model_copy(update={key: change(getattr(site, key))})
            for site in getattr(instance, group)
        )
        return instance.model_copy(update={group: sites})

    def more_vehicles(extra: float) -> Remedy:
        eased = with_sites("plants", "max_vehicles", lambda fleet: fleet + int(extra))
        return Remedy("the number of vehicles", f"{count(int(extra), 'more vehicle')} at each plant", eased)

    def more_supply(extra: float) -> Remedy:
        eased = with_sites("suppliers", "availability", lambda available: available + extra)
        return Remedy("the suppliers' availability", f"{say.amount(extra)} more at each supplier", eased)

    def larger_vehicles(size: float) -> Remedy:
        return Remedy("the vehicles' size", f"vehicles of {say.amount(size)}", with_vehicle(capacity=size))

    def longer_routes(length: float) -> Remedy:
        eased = with_vehicle(max_route_distance=length)
        return Remedy("the limit on a route's length", f"routes of up to {say.distance(length)}", eased)

    def larger_tanks(group: str) -> Lever:
        return lambda share: Remedy(
            f"the {group}' tanks",
            f"the {group}' tanks {share:.0%} larger",
            with_sites(group, "capacity", lambda capacity: capacity * (1 + share)),
        )

    if any(plant.max_vehicles is not None for plant in instance.plants):
        yield more_vehicles, sorted({1, 2, 3, 5, 10, len(instance.customers)})
    if any(supplier.availability is not None for supplier in instance.suppliers):
        need = instance.input_ratio * cumulative_need(net)[:, -1].sum() + net.plants.floor[:, -1].sum()
        yield more_supply, [_round_number((need or vehicle.capacity) * share) for share in _RAISES]
    yield larger_vehicles, [_round_number(vehicle.capacity * (1 + share)) for share in _RAISES]
    if vehicle.max_route_distance:
        yield longer_routes, [_round_number(vehicle.max_route_distance * (1 + share)) for share in _RAISES]
    if any(plant.capacity is not None for plant in instance.plants):
        yield larger_tanks("plants"), _RAISES
    yield larger_tanks("customers"), _RAISES


def _round_number(value: float) -> float:
    """Up to three significant digits, and no more decimals than a message shows."""
    step = 10.0 ** max(-2, math.floor(math.log10(value)) - 2)
    return round(math.ceil(value / step - 1e-9) * step, 2)
