"""The one place that says what a plan costs and which rules it breaks."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import arrays_of
from mdirp.model.checker.audit import Audit
from mdirp.model.checker.unknown_names import without_unknown_names
from mdirp.model.checker.violation import Violation
from mdirp.model.instance import Instance
from mdirp.model.plan import Cost, Plan
from mdirp.model.policy import Policy
from mdirp.model.rules import Support
from mdirp.model.shifts import shifts_of

__all__ = [
    "COST_TOLERANCE",
    "TOLERANCE",
    "Verdict",
    "Violation",
    "check",
    "priced",
    "with_shifts",
    "without_unknown_names",
]

SUPPORT = Support(
    "The checker",
    {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "window", "max_hours"}
    | {"cost_per_hour", "closed", "access", "plants", "no_road", "price", "running_cost"}
    | {"products", "compartments", "orders", "min_drop", "max_throughput", "optional"},
)
COST_TOLERANCE = 0.01


@dataclass(frozen=True)
class Verdict:
    """A plan's true cost, and every rule that it breaks."""

    cost: Cost
    violations: tuple[Violation, ...]
    emissions: float | None = None
    """Kilograms of CO₂, where the vehicles that drive have `emissions`."""

    @property
    def valid(self) -> bool:
        return not self.violations


def check(instance: Instance, plan: Plan, policy: Policy | str | None = None) -> Verdict:
    """Price `plan` on `instance` and list the rules it breaks, under its own policy pair or the one given."""
    SUPPORT.require(arrays_of(instance).rules)
    known, unknown = without_unknown_names(instance, plan)
    audit = Audit(instance, known, plan.policy if policy is None else Policy.parse(policy))
    broken = [*unknown, *audit.violations()]
    broken.sort(key=lambda violation: violation.period or instance.periods + 1)
    cost = audit.ledger.cost
    return Verdict(cost, (*broken, *_misstated(plan.cost, cost)), audit.ledger.emissions)


def priced(instance: Instance, plan: Plan, policy: Policy | None = None) -> Plan | None:
    """Return the decisions as a plan for `instance` with their true cost, or None if they break a rule."""
    update = {"cost": None, "instance": instance.name, "policy": policy or plan.policy}
    verdict = check(instance, plan.model_copy(update=update))
    if not verdict.valid:
        return None
    return with_shifts(instance, plan).model_copy(update={**update, "cost": verdict.cost})


def with_shifts(instance: Instance, plan: Plan) -> Plan:
    """Return a valid plan in its network's version. From version 2, each trip names its shift and type."""
    if instance.version == 1 and not plan.names_shifts:
        return plan if plan.version == 1 else plan.model_copy(update={"version": 1})
    net, update = arrays_of(instance), {}
    if instance.version == 1:
        apart = len(set(chain(*shifts_of(net, plan))))
        bare = {"shift": None, "vehicle": None}
        update = {
            key: tuple(trip.model_copy(update=bare) for trip in vars(plan)[key])
            for key in ("pickups", "routes")
        }
        simple = plan.model_copy(update={**update, "version": 1})
        # Version 1 cannot say that a pickup has a vehicle of its own.
        if len(set(chain(*shifts_of(net, simple)))) == apart:
            return simple
    for key, shifts in zip(("pickups", "routes"), shifts_of(net, plan), strict=True):
        named = [{"shift": shift.number, "vehicle": net.types[shift.type].id} for shift in shifts]
        update[key] = tuple(
            trip.model_copy(update=keys) for trip, keys in zip(vars(plan)[key], named, strict=True)
        )
    return plan.model_copy(update={**update, "version": max(2, instance.version)})


def _misstated(stated: Cost | None, true: Cost) -> Iterator[Violation]:
    for key in Cost.model_fields if stated else ():
        value, actual = getattr(stated, key), getattr(true, key)
        given = stated and key in stated.model_fields_set
        if given and abs(value - actual) > COST_TOLERANCE + 1e-9 + 1e-14 * abs(actual):
            message = f"The plan states a {key} cost of {value:,.2f}, but the true one is {actual:,.2f}."
            yield Violation("stated_cost", None, None, abs(value - actual), message)
