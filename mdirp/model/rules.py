"""The registry of rules beyond the paper's problem, and the way to declare which of them code supports.

A rule is a constraint or a cost that a network may use. Keys such as `speed` and `emissions` are not
rules, because alone they change no plan.
"""

from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass

from mdirp.errors import InputError
from mdirp.model.fields import default_of
from mdirp.model.instance import Instance, Tank, Vehicle
from mdirp.model.schema import Record
from mdirp.model.sites import Customer, Plant, Supplier
from mdirp.model.versions import lacks_roads
from mdirp.wording import listing


@dataclass(frozen=True)
class Rule:
    name: str
    words: str
    """How a message names the rule, with its key in brackets."""
    is_used: Callable[[Instance], bool]
    only_narrows: bool
    """Whether the rule only forbids or prices plans, so that it never gives an impossible network one."""


class KeyIsSet:
    """Tests whether some record of these kinds has a value other than the key's default."""

    def __init__(self, key: str, *kinds: type[Record]) -> None:
        self.key, self.defaults = key, {kind: default_of(kind, key) for kind in kinds}

    def __call__(self, instance: Instance) -> bool:
        return any(
            vars(record)[self.key] != default
            for kind, default in self.defaults.items()
            for record in _records(instance, kind)
        )


def _records(instance: Instance, kind: type[Record]) -> Iterable[Record]:
    records: dict[type[Record], Iterable[Record]] = {
        Instance: (instance,),
        Vehicle: instance.vehicle_types,
        Supplier: instance.suppliers,
        Plant: instance.plants,
        Customer: instance.customers,
        Tank: (tank for customer in instance.customers for tank in customer.tanks or ()),
    }
    return records[kind]


def _several_types(instance: Instance) -> bool:
    return len(instance.vehicle_types) > 1


def _narrowing(name: str, words: str, is_used: Callable[[Instance], bool]) -> Rule:
    return Rule(name, words, is_used, only_narrows=True)


def _widening(name: str, words: str, is_used: Callable[[Instance], bool]) -> Rule:
    return Rule(name, words, is_used, only_narrows=False)


_SITES = Supplier, Plant, Customer

RULES = {
    rule.name: rule
    for rule in (
        _widening("vehicle_types", "several vehicle types (vehicles)", _several_types),
        _narrowing("fleet", "a fleet by type (fleet)", KeyIsSet("fleet", Plant)),
        _narrowing("standing_cost", "standing costs (standing_cost)", KeyIsSet("standing_cost", Vehicle)),
        _widening("max_routes", "several routes in a shift (max_routes)", KeyIsSet("max_routes", Vehicle)),
        _widening("max_pickups", "several pickups in a period (max_pickups)", KeyIsSet("max_pickups", Plant)),
        _narrowing("window", "opening hours (window)", KeyIsSet("window", *_SITES)),
        _narrowing("max_hours", "a shift length (max_hours)", KeyIsSet("max_hours", Vehicle)),
        _narrowing("cost_per_hour", "costs by the hour (cost_per_hour)", KeyIsSet("cost_per_hour", Vehicle)),
        _narrowing("closed", "closed periods (closed)", KeyIsSet("closed", *_SITES)),
        _narrowing(
            "access", "limits on which types may call (vehicles)", KeyIsSet("vehicles", Supplier, Customer)
        ),
        _narrowing("plants", "limits on which plants may serve (plants)", KeyIsSet("plants", Customer)),
        _narrowing("no_road", "legs that cannot be driven (null)", lacks_roads),
        _narrowing("price", "supplier prices (price)", KeyIsSet("price", Supplier)),
        _narrowing("running_cost", "plants' running costs (running_cost)", KeyIsSet("running_cost", Plant)),
        _widening("products", "products (products, tanks)", KeyIsSet("products", Instance)),
        _narrowing("compartments", "compartments (compartments)", KeyIsSet("compartments", Vehicle)),
        # Under OU an order is not a filling, so reasoning about tanks alone could miss a plan.
        _widening("orders", "customers' orders (orders)", KeyIsSet("orders", Customer)),
        _narrowing("min_drop", "a least drop (min_drop)", KeyIsSet("min_drop", Customer, Tank)),
        _narrowing(
            "max_throughput", "a plant's throughput (max_throughput)", KeyIsSet("max_throughput", Plant)
        ),
        # A closed plant need not keep its safety stock, or find room for its inflow.
        _widening("optional", "plants that may stay closed (optional)", KeyIsSet("optional", Plant)),
    )
}


def rules_used(instance: Instance) -> frozenset[str]:
    """Return the names of the rules that the network uses. `Arrays.rules` keeps the answer."""
    return frozenset(name for name, rule in RULES.items() if rule.is_used(instance))


@dataclass(frozen=True)
class Support:
    """The rules that one part of mdirp was built for.

    Write `rules` out as a literal set. A set derived from `RULES` would claim each new rule unseen.
    """

    subject: str
    """How a message names that part, such as "The exact method"."""
    rules: Set[str]
    advice: str = "Remove that from the network."

    def __post_init__(self) -> None:
        assert self.rules <= RULES.keys(), f"{self.subject} lists a rule that is not in the registry"

    def covers(self, used: Set[str]) -> bool:
        return used <= self.rules

    def may_refute(self, used: Set[str]) -> bool:
        """Return whether this part, by finding no plan, proves that a network with these rules has none."""
        return all(RULES[name].only_narrows for name in used - self.rules)

    def refusal(self, used: Set[str]) -> str:
        """Return a sentence that names each used rule that is not supported."""
        words = [rule.words for name, rule in RULES.items() if name in used - self.rules]
        unknown = listing(words, most=len(words), last="or")
        return f"{self.subject} does not know {unknown}, which this network uses."

    def require(self, used: Set[str]) -> None:
        """Raise `InputError` if a used rule is not supported."""
        if not self.covers(used):
            raise InputError(f"{self.refusal(used)} {self.advice}")
