"""The sums that run before every solve. Each speaks only of networks whose rules leave it sound."""

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.diagnose import customers, totals
from mdirp.solving.diagnose.findings import Finding

_CHECKS = (
    (customers.each_in_isolation, customers.SUPPORT),
    (totals.supply, totals.SUPPORT),
    (totals.fleet, totals.SUPPORT),
    (totals.throughput, totals.SUPPORT),
    (totals.plant_tanks, totals.SUPPORT),
)


def proofs(instance: Instance, policy: Policy) -> list[Finding]:
    """Return the findings of plain arithmetic. Each alone proves that no plan exists."""
    rules = arrays_of(instance).rules
    found = (check(instance, policy) for check, support in _CHECKS if support.may_refute(rules))
    return [finding for finding in found if finding.faults]
