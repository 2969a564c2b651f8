"""Which rules beyond the paper's problem a network uses. A method compares them with those that it knows."""

from collections.abc import Collection, Iterator
from typing import Any, Protocol, cast

from mdirp.model.fields import later_keys
from mdirp.model.schema import Record

RULES = {
    "vehicle_types": "several vehicle types (vehicles)",
    "fleet": "a fleet by type (fleet)",
    "standing_cost": "standing costs (standing_cost)",
    "max_routes": "several routes in a shift (max_routes)",
    "max_pickups": "several pickups in a period (max_pickups)",
    "window": "opening hours (window)",
    "max_hours": "a shift length (max_hours)",
    "cost_per_hour": "costs by the hour (cost_per_hour)",
    "closed": "closed periods (closed)",
    "access": "limits on which types may call (vehicles)",
    "plants": "limits on which plants may serve (plants)",
    "no_road": "legs that cannot be driven (null)",
    "price": "supplier prices (price)",
    "running_cost": "plants' running costs (running_cost)",
    "products": "products (products, tanks)",
    "compartments": "compartments (compartments)",
}
"""`speed`, `service_hours`, `duration_matrix` and `demand_sd` are no rules: alone they change no plan."""


class Network(Protocol):
    """An `Instance`, which asks this module for its version."""

    @property
    def vehicle_types(self) -> tuple[Record, ...]: ...
    @property
    def sites(self) -> tuple[Record, ...]: ...
    @property
    def distance_matrix(self) -> Any: ...
    @property
    def duration_matrix(self) -> Any: ...


def rules_used(instance: Network) -> frozenset[str]:
    used = {rule for rule in _later_keys_used(instance) if rule}
    if len(instance.vehicle_types) > 1:
        used.add("vehicle_types")
    if _lacks_roads(instance):
        used.add("no_road")
    return frozenset(used)


def in_words(rules: Collection[str]) -> list[str]:
    return [words for rule, words in RULES.items() if rule in rules]


def version_needed(instance: Network) -> int:
    return 2 if any(True for _ in _later_keys_used(instance)) or _lacks_roads(instance) else 1


def _later_keys_used(instance: Network) -> Iterator[str | None]:
    records: tuple[Any, ...] = (instance, *instance.vehicle_types, *instance.sites)
    for record in records:
        values, kind = vars(record), cast(type[Record], type(record))
        for name, key, default in later_keys(kind):
            if values[name] != default:
                yield key.rule


def _lacks_roads(instance: Network) -> bool:
    matrices = (instance.distance_matrix, instance.duration_matrix)
    return any(None in row for matrix in matrices if matrix for row in matrix.values)
