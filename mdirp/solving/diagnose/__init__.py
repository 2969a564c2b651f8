"""Why a network has no plan: where, when, by how much, and what would mend it."""

from collections.abc import Callable

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.diagnose import customers, totals
from mdirp.solving.diagnose.findings import diagnosis_of
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.needs import cumulative_need
from mdirp.solving.result import Diagnosis

__all__ = ["explain", "obvious"]

_DEFAULT_SECONDS = 8


def obvious(instance: Instance, policy: Policy) -> Diagnosis | None:
    """What plain arithmetic finds. Each obstacle alone proves that no plan exists; None proves nothing."""
    needs = cumulative_need(arrays_of(instance), policy.fills_customers)
    findings = [
        customers.each_alone(instance, policy),
        totals.supply(instance, policy, needs),
        totals.fleet(instance, policy, needs),
        totals.plant_tanks(instance, policy),
    ]
    return diagnosis_of(instance, findings) if any(finding.obstacles for finding in findings) else None


def explain(
    instance: Instance,
    policy: Policy,
    *,
    time_limit: float | None = None,
    stop: Callable[[], bool] | None = None,
    search: Callable[[Job], None] | None = None,
) -> Diagnosis:
    """The reasons for a network that is already proven to have no plan.

    `search` is a heuristic with which to try remedies. Beyond a few customers it is far quicker than HiGHS.
    """
    if diagnosis := obvious(instance, policy):
        return diagnosis
    from mdirp.solving.diagnose.relaxed import together

    effort = Effort(stop=stop).within(
        min(_DEFAULT_SECONDS, _DEFAULT_SECONDS if time_limit is None else time_limit)
    )
    return diagnosis_of(instance, [together(instance, policy, effort, search)])
