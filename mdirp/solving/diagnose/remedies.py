"""Changes to one limit at a time, each tried until a checked plan shows that it mends the network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mdirp.model.arrays import arrays_of
from mdirp.model.checker import priced
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving.diagnose.arithmetic import proofs
from mdirp.solving.diagnose.edits import edited
from mdirp.solving.diagnose.relaxations import Relaxation, modest_relaxations, relaxations_of
from mdirp.solving.effort import Effort
from mdirp.solving.feasibility import decide_feasibility, try_last_moment
from mdirp.solving.job import Job

_NODES, _ITERATIONS = 200, 2_000
_MOST_REMEDIES = 4
FEW_CUSTOMERS = 8


@dataclass(frozen=True)
class Remedy:
    limit: str
    change: str


PlanFinder = Callable[[Instance, Policy, Effort], Plan | None]


def plan_finder(search: Callable[[Job], None] | None) -> PlanFinder:
    """A quick look for a checked plan. Finding none proves nothing."""

    def plan_for(instance: Instance, policy: Policy, effort: Effort) -> Plan | None:
        if effort.over or proofs(instance, policy):
            return None
        job: Job = Job(
            instance, policy, iterations=_ITERATIONS, stop=lambda: effort.over or job.best is not None
        )
        if search and len(instance.customers) > FEW_CUSTOMERS:
            try_last_moment(job)
            if not job.over:
                search(job)
        else:
            decide_feasibility(job, replace(effort.share(0.7), nodes=_NODES))
        return job.best

    return plan_for


def tested_remedies(instance: Instance, policy: Policy, effort: Effort, plan_for: PlanFinder) -> list[Remedy]:
    """Return the mildest change that was seen to give a plan, for each limit whose easing alone does."""

    def among(relaxations: Sequence[Relaxation], least_share: float) -> list[Remedy]:
        remedies = []
        for turn, relaxation in enumerate(relaxations):
            share = min(1, max(least_share, 3 / (len(relaxations) - turn)))
            if remedy := _RelaxationSearch(
                instance, policy, relaxation, plan_for, effort.share(share)
            ).mildest():
                remedies.append(remedy)
            if len(remedies) == _MOST_REMEDIES:
                break
        return remedies

    if len(instance.customers) > FEW_CUSTOMERS and arrays_of(instance).rules:
        return among(modest_relaxations(instance), 0.6) or among(relaxations_of(instance), 0.6)
    return among(relaxations_of(instance), 0)


def limits_in_the_way(instance: Instance, policy: Policy, effort: Effort, plan_for: PlanFinder) -> list[str]:
    """When no one change will do: ease every limit, then put back each that a plan can live with."""
    # In reverse, so that a vehicle's new size does not bring its compartments back.
    eased = [
        (relaxation.limit, relaxation.change(relaxation.places, relaxation.steps[-1])[1])
        for relaxation in reversed(relaxations_of(instance))
    ]

    def mended_by(some: Sequence[Any]) -> bool:
        network = edited(instance, (edit for _, edits in some for edit in edits))
        return plan_for(network, policy, effort) is not None

    needed = _fewest(eased, mended_by) if mended_by(eased) else []
    return [] if effort.over else [limit for limit, _ in reversed(needed)]


class _RelaxationSearch:
    def __init__(
        self, instance: Instance, policy: Policy, relaxation: Relaxation, plan_for: PlanFinder, effort: Effort
    ) -> None:
        self.instance, self.policy, self.relaxation = instance, policy, relaxation
        self.plan_for, self.effort = plan_for, effort
        self.plan: Plan | None = None

    def mildest(self) -> Remedy | None:
        """Return the smallest easing that gives a plan, or None if the largest step everywhere does not."""
        relaxation, steps = self.relaxation, self.relaxation.steps
        if not self._works(relaxation.places, steps[-1]):
            return None
        places = _fewest(relaxation.places, lambda some: self._works(some, steps[-1], anew=False))
        # What the plan in hand needs is quick to learn, and stands if the time runs out.
        needed = self._least_step(places, anew=False)
        if self.effort.over:
            return None
        in_hand = Remedy(relaxation.limit, relaxation.change(places, needed)[0])
        places = _fewest(places, lambda some: self._works(some, steps[-1]))
        step = self._least_step(places, anew=True)
        if self.effort.over and step > needed:
            return in_hand
        return Remedy(relaxation.limit, relaxation.change(places, step)[0])

    def _least_step(self, places: Sequence[Any], anew: bool) -> float:
        steps = self.relaxation.steps
        low, high = 0, len(steps) - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if self._works(places, steps[middle], anew) else (middle + 1, high)
        return steps[high]

    def _works(self, places: Sequence[Any], step: float, anew: bool = True) -> bool:
        """Return whether this easing gives a plan.

        The last plan found is checked first, which is far quicker.
        """
        if self.effort.over:
            return False
        network = edited(self.instance, self.relaxation.change(places, step)[1])
        if self.plan and priced(network, self.plan):
            return True
        plan = self.plan_for(network, self.policy, self.effort) if anew else None
        self.plan = plan or self.plan
        return plan is not None


def _fewest(items: Sequence[Any], enough: Callable[[Sequence[Any]], bool]) -> list[Any]:
    """Leave out ever smaller runs of the items, for as long as the rest are enough."""
    kept, size = list(items), len(items)
    while size > 1:
        size, first = (size + 1) // 2, 0
        while first < len(kept):
            fewer = kept[:first] + kept[first + size :]
            kept, first = (fewer, first) if fewer and enough(fewer) else (kept, first + size)
    return kept
