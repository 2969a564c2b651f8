"""The sums that run before every solve. Each speaks only of networks whose rules leave it sound."""

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.diagnose import customers, totals
from mdirp.solving.diagnose.findings import Finding
from mdirp.solving.knowledge import may_refute

_CHECKS = (
    (customers.each_in_isolation, customers.KNOWS),
    (totals.supply, totals.KNOWS),
    (totals.fleet, totals.KNOWS),
    (totals.plant_tanks, totals.KNOWS),
)


def proofs(instance: Instance, policy: Policy) -> list[Finding]:
    """Each alone proves that no plan exists."""
    found = (check(instance, policy) for check, knows in _CHECKS if may_refute(arrays_of(instance), knows))
    return [finding for finding in found if finding.faults]
