"""An instance as NumPy arrays, for code that computes with it. An absent limit is infinity."""

import weakref
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mdirp.model.geometry import Floats, Geometry
from mdirp.model.instance import Customer, Instance, Plant
from mdirp.model.plan import Route


@dataclass(frozen=True)
class Tanks:
    """The plants' or the customers' tanks. Two-dimensional arrays are [site, period], from 0."""

    ids: tuple[str, ...]
    index: dict[str, int]
    capacity: Floats
    initial: Floats
    holding_cost: Floats
    floor: Floats
    """The least closing stock: `min_stock`, and `final_stock` too in the last period."""

    @classmethod
    def of(cls, sites: Sequence[Plant | Customer], periods: int) -> "Tanks":
        floor = _per_period((site.min_stock for site in sites), periods)
        floor[:, -1] = [max(site.min_stock, site.final_stock) for site in sites]
        return cls(
            ids=tuple(site.id for site in sites),
            index={site.id: index for index, site in enumerate(sites)},
            capacity=_limits(site.capacity for site in sites),
            initial=np.array([site.initial_stock for site in sites], dtype=float),
            holding_cost=np.array([site.holding_cost for site in sites], dtype=float),
            floor=floor,
        )


class Arrays:
    """Shared between callers, so never written to. Get one from `arrays_of`."""

    def __init__(self, instance: Instance) -> None:
        periods = self.periods = instance.periods
        self.customers = Tanks.of(instance.customers, periods)
        self.plants = Tanks.of(instance.plants, periods)
        self.demand = _per_period((site.demand for site in instance.customers), periods)
        self.inflow = _per_period((site.inflow for site in instance.plants), periods)
        self.max_vehicles = _limits(site.max_vehicles for site in instance.plants)
        self.supplier_ids = tuple(site.id for site in instance.suppliers)
        self.supplier_index = {name: index for index, name in enumerate(self.supplier_ids)}
        self.availability = _limits(site.availability for site in instance.suppliers)
        self.max_route_distance = float(_limits([instance.vehicle.max_route_distance])[0])
        self.node = {site.id: node for node, site in enumerate(instance.sites)}
        """Customer k is node k; plants follow, then suppliers."""
        self.plant_nodes = len(instance.customers) + np.arange(len(instance.plants))
        self.supplier_nodes = self.plant_nodes[-1] + 1 + np.arange(len(instance.suppliers))
        self.geometry = Geometry(instance)

    @cached_property
    def distance(self) -> Floats:
        """[node, node], row = from. Quadratic in size: prefer `geometry.between` for a few pairs."""
        return self.geometry.matrix(np.arange(len(self.node)))

    @cached_property
    def pickup_distance(self) -> Floats:
        """[plant, supplier]: the round trip."""
        plants, suppliers = self.plant_nodes[:, None], self.supplier_nodes[None, :]
        return self.geometry.between(plants, suppliers) + self.geometry.between(suppliers, plants)

    def route_length(self, route: Route) -> float:
        if not route.stops:
            return 0.0
        plant = self.node[route.plant]
        nodes = [plant, *(self.node[stop.customer] for stop in route.stops), plant]
        return float(self.geometry.between(nodes[:-1], nodes[1:]).sum())


_by_identity: dict[int, Arrays] = {}


def arrays_of(instance: Instance) -> Arrays:
    """The instance's arrays, built once and kept for as long as the instance lives."""
    key = id(instance)
    if key not in _by_identity:
        _by_identity[key] = Arrays(instance)
        weakref.finalize(instance, _by_identity.pop, key, None)
    return _by_identity[key]


def _limits(values: Iterable[float | None]) -> Floats:
    return np.array([np.inf if value is None else value for value in values], dtype=float)


def _per_period(values: Iterable[float | tuple[float, ...]], periods: int) -> Floats:
    return np.array([row if isinstance(row, tuple) else (row,) * periods for row in values], dtype=float)
