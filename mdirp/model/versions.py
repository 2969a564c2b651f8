"""The lowest version of the instance file that can hold a network."""

from collections.abc import Iterator
from typing import Any, Protocol, cast

from mdirp.model.fields import later_keys
from mdirp.model.schema import Record


class Network(Protocol):
    """The parts of an `Instance` that are read here. That class imports this module."""

    @property
    def vehicle_types(self) -> tuple[Record, ...]: ...
    @property
    def sites(self) -> tuple[Record, ...]: ...
    @property
    def distance_matrix(self) -> Any: ...
    @property
    def duration_matrix(self) -> Any: ...


def version_needed(instance: Network) -> int:
    newest_key = max(
        (
            key.since
            for record in _records(instance)
            for name, key, default in later_keys(type(record))
            if vars(record)[name] != default
        ),
        default=1,
    )
    return 2 if newest_key == 1 and lacks_roads(instance) else newest_key


def lacks_roads(instance: Network) -> bool:
    matrices = (instance.distance_matrix, instance.duration_matrix)
    return any(None in row for matrix in matrices if matrix for row in matrix.values)


def _records(instance: Network) -> Iterator[Record]:
    yield from (cast(Record, instance), *instance.vehicle_types, *instance.sites)
    for site in instance.sites:
        yield from vars(site).get("tanks") or ()
