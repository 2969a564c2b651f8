"""Why a network has no plan: where, when, by how much, and what would mend it."""

from collections.abc import Callable

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.model.rules import Support
from mdirp.solving.diagnose.arithmetic import proofs
from mdirp.solving.diagnose.findings import diagnosis_of
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.result import Diagnosis, Obstacle

__all__ = ["SUPPORT", "explain", "obvious", "suspect"]

SUPPORT = Support(
    "The diagnosis",
    {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "window", "max_hours"}
    | {"cost_per_hour", "closed", "access", "plants", "no_road", "price", "running_cost"}
    | {"products", "compartments", "orders", "min_drop", "max_throughput", "optional"},
    "It cannot say what would give a plan.",
)
"""What `explain` and `suspect` support. Each test behind `obvious` has a set of its own."""
_DEFAULT_SECONDS, _SECONDS_TO_CONFIRM = 8, 4


def obvious(instance: Instance, policy: Policy) -> Diagnosis | None:
    """What plain arithmetic finds. Each obstacle alone proves that no plan exists; None proves nothing."""
    found = proofs(instance, policy)
    return diagnosis_of(instance, found) if found else None


def explain(
    instance: Instance,
    policy: Policy,
    *,
    time_limit: float | None = None,
    stop: Callable[[], bool] | None = None,
    search: Callable[[Job], None] | None = None,
    ml_works: bool = False,
) -> Diagnosis:
    """The reasons for a network that is already proven to have no plan.

    `search` is a heuristic with which to try remedies. Beyond a few customers it is far quicker than HiGHS.
    `ml_works` says that a plan is known under ML-ML.
    """
    SUPPORT.require(arrays_of(instance).rules)
    found = proofs(instance, policy)
    if found and not arrays_of(instance).rules:
        return diagnosis_of(instance, found)
    from mdirp.solving.diagnose.elastic import combined_causes, confirmed

    effort = _effort(time_limit, stop)
    if found:
        return diagnosis_of(
            instance, confirmed(instance, policy, found, effort.within(_SECONDS_TO_CONFIRM), search)
        )
    return diagnosis_of(instance, [combined_causes(instance, policy, effort, search, ml_works)])


def suspect(
    instance: Instance,
    policy: Policy,
    *,
    time_limit: float | None = None,
    stop: Callable[[], bool] | None = None,
    search: Callable[[Job], None] | None = None,
) -> Obstacle | None:
    """Return limits whose easing gives a checked plan, for a network with neither a plan nor a proof."""
    SUPPORT.require(arrays_of(instance).rules)
    from mdirp.solving.diagnose.elastic import suspected_obstacle

    return suspected_obstacle(instance, policy, _effort(time_limit, stop), search)


def _effort(time_limit: float | None, stop: Callable[[], bool] | None) -> Effort:
    seconds = _DEFAULT_SECONDS if time_limit is None else min(_DEFAULT_SECONDS, time_limit)
    return Effort(stop=stop).within(seconds)
