"""A run as one long network and the plan that was carried out on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mdirp.limits import MAX_NUMBER
from mdirp.model.arrays import arrays_of
from mdirp.model.checker import check, with_shifts
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.simulation.cycles import orders_within
from mdirp.simulation.world.period import PeriodOutcome
from mdirp.simulation.world.unrolling import unrolled


@dataclass(frozen=True)
class History:
    """What happened in a run.

    `network` has the demand met, the orders delivered and the inflow taken in, so `check` accepts `plan`.
    """

    network: Instance
    plan: Plan

    @classmethod
    def of(cls, cycle: Instance, policy: Policy, days: Sequence[PeriodOutcome]) -> Self:
        net, cycles = arrays_of(cycle), math.ceil(len(days) / cycle.periods)
        sold, inflow = np.array([day.sold for day in days]).T, np.array([day.inflow for day in days]).T
        held = np.array([day.after.tanks for day in days]).T + sold
        due = (
            order._replace(last=min(order.last, len(days) - 1)) for order in orders_within(net, 0, len(days))
        )
        delivered = [order for order in due if held[order.tank, order.last] > 0]
        network = unrolled(cycle, days[0].before, sold, inflow, delivered)
        suppliers = tuple(
            site.model_copy(update={"availability": _over(cycles, site.availability)})
            for site in network.suppliers
        )
        network = Instance.from_dict(network.model_copy(update={"suppliers": suppliers}).to_dict())
        plan = Plan(
            instance=network.name,
            policy=policy,
            pickups=tuple(pickup for day in days for pickup in day.pickups),
            routes=tuple(route for day in days for route in day.routes),
        )
        verdict = check(network, plan)
        if not verdict.valid:
            raise RuntimeError(f"the simulation under {policy} broke a rule. {verdict.violations[0]}")
        return cls(network, with_shifts(network, plan).model_copy(update={"cost": verdict.cost}))


def _over(cycles: int, availability: float | None) -> float | None:
    return None if availability is None else min(cycles * availability, MAX_NUMBER)
