"""An instance as NumPy arrays, for code that computes with it. An absent limit or road is infinity.

This is the one inner form: a version 1 network is one type of vehicle, and one tank for each customer.
Each product that a customer orders is a tank too, marked in `ordered`. It starts empty, holds the largest
order, costs nothing to keep, and each order is its demand in the order's last period.
"""

import weakref
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdirp.limits import USABLE_TOLERANCE
from mdirp.model.geometry import Floats, Geometry
from mdirp.model.instance import Customer, Instance, Plant, Tank, Vehicle
from mdirp.model.plan import Pickup, Route
from mdirp.model.rules import rules_used


@dataclass(frozen=True)
class Tanks:
    """The plants' or the customers' tanks. Two-dimensional arrays are [tank, period], from 0."""

    ids: tuple[str, ...]
    """The site that each belongs to."""
    index: dict[str, int]
    """A site's first tank."""
    names: tuple[str, ...]
    """For people: ``East``, or ``East (Diesel)``."""
    capacity: Floats
    initial: Floats
    holding_cost: Floats
    floor: Floats
    """The least closing stock: `min_stock`, and `final_stock` too in the last period."""
    closing_value: Floats

    @classmethod
    def of(cls, ids: Sequence[str], tanks: Sequence[Plant | Tank], periods: int) -> "Tanks":
        floor = _per_period((tank.min_stock for tank in tanks), periods)
        floor[:, -1] = [max(tank.min_stock, tank.final_stock) for tank in tanks]
        products = [tank.product if isinstance(tank, Tank) else "" for tank in tanks]
        return cls(
            ids=tuple(ids),
            index={name: index for index, name in reversed(list(enumerate(ids)))},
            names=tuple(
                f"{name} ({held})" if held else name for name, held in zip(ids, products, strict=True)
            ),
            capacity=_limits(tank.capacity for tank in tanks),
            initial=np.array([tank.initial_stock for tank in tanks], dtype=float),
            holding_cost=np.array([tank.holding_cost for tank in tanks], dtype=float),
            floor=floor,
            closing_value=np.zeros(len(tanks)),
        )


class TankOrder(NamedTuple):
    """An order, by the row of its tank and by periods that count from 0."""

    tank: int
    first: int
    last: int
    quantity: float

    @property
    def periods(self) -> range:
        return range(self.first, self.last + 1)


class Arrays:
    """A network's arrays. Callers share them through `arrays_of`, so nothing may write to them."""

    def __init__(self, instance: Instance) -> None:
        self.periods = instance.periods
        self.rules = rules_used(instance)
        """The names of the rules that the network uses, from `rules.RULES`."""
        self.has_time_limits = bool(self.rules & {"window", "max_hours"})
        self.hours_matter = self.has_time_limits or "cost_per_hour" in self.rules
        """Whether a shift's timing can change its cost or break a rule."""
        self.types = instance.vehicle_types
        self.type_index = {kind.id: index for index, kind in enumerate(self.types)}
        self.timed = instance.duration_matrix is not None or all(kind.speed for kind in self.types)
        """Whether every shift has clock times."""
        self.node = {site.id: node for node, site in enumerate(instance.sites)}
        """Customer k is node k; plants follow, then suppliers."""
        self.geometry = Geometry(instance)
        self._take_customers(instance)
        self._take_orders(instance)
        self._take_plants(instance)
        self._take_suppliers(instance)
        self._take_opening_times(instance)

    def _take_customers(self, instance: Instance) -> None:
        self.customer_ids = tuple(site.id for site in instance.customers)
        self.customer_index = {name: index for index, name in enumerate(self.customer_ids)}
        ratios = {product.id: product.input_ratio for product in instance.products or ()}
        ratios = ratios or {"": instance.input_ratio or 0.0}
        self.product_ids, self.ratios = tuple(ratios), np.array(list(ratios.values()), dtype=float)
        """Without products there is one, called ``""``."""
        owned = [
            (site.id, tank)
            for site in instance.customers
            for tank in site.all_tanks or _order_tanks(site, self.product_ids, self.periods)
        ]
        self.tanks = Tanks.of([name for name, _ in owned], [tank for _, tank in owned], self.periods)
        """The customers', in their order."""
        self.tank_index = {(name, tank.product): index for index, (name, tank) in enumerate(owned)}
        self.tank_customer = np.array([self.customer_index[name] for name, _ in owned])
        self.tank_product = np.array([self.product_ids.index(tank.product) for _, tank in owned])
        self.tank_ratio = self.ratios[self.tank_product]
        self.demand = _per_period((tank.demand for _, tank in owned), self.periods)
        self.demand_sd = _per_period((tank.demand_sd for _, tank in owned), self.periods)
        self.min_drop = np.array([tank.min_drop for _, tank in owned], dtype=float)
        """[tank]: the least that it gets from a stop that lists it."""

    def _take_orders(self, instance: Instance) -> None:
        self.ordered = np.array([site.orders is not None for site in instance.customers])[self.tank_customer]
        """[tank]: whether it stands for orders. No policy applies to it, and a stop must deliver an order."""
        orders = (
            TankOrder(
                self.tank_index[site.id, order.product or ""],
                order.first - 1,
                (order.last or self.periods) - 1,
                order.quantity,
            )
            for site in instance.customers
            for order in site.orders or ()
        )
        self.orders = tuple(sorted(orders))
        self.order_quantity = np.zeros(self.demand.shape)
        """[tank, period]: the quantity of the order whose range holds the period, or 0."""
        self.order_first, self.order_last = np.full((2, *self.demand.shape), -1, dtype=np.int32)
        """[tank, period]: the first and the last period of that order, or -1."""
        for tank, first, last, quantity in self.orders:
            span = tank, slice(first, last + 1)
            self.order_quantity[span], self.order_first[span], self.order_last[span] = quantity, first, last

    def _take_plants(self, instance: Instance) -> None:
        plants = instance.plants
        self.plants = Tanks.of([site.id for site in plants], plants, self.periods)
        self.plant_nodes = len(instance.customers) + np.arange(len(plants))
        self.inflow = _per_period((site.inflow for site in plants), self.periods)
        self.max_vehicles = _limits(site.max_vehicles for site in plants)
        self.max_pickups = np.array([site.max_pickups for site in plants])
        self.running_cost = np.array([site.running_cost for site in plants], dtype=float)
        self.max_throughput = _limits(site.max_throughput for site in plants)
        """[plant]: the most product that its routes carry in a period."""
        self.optional = np.array([site.optional for site in plants])
        """[plant]: whether a plan that gives it no shift leaves it closed, with no cost and no floor."""
        self.fleet = np.full((len(plants), len(self.types)), np.inf)
        """[plant, type]: the most shifts in a period."""
        self.serves = np.ones((len(plants), len(instance.customers)), dtype=bool)
        """[plant, customer]: whether it may."""
        for plant, site in enumerate(plants):
            if site.fleet is not None:
                self.fleet[plant] = [site.fleet.get(kind.id or "", 0) for kind in self.types]
        for index, customer in enumerate(instance.customers):
            if customer.plants is not None:
                self.serves[:, index] = [name in customer.plants for name in self.plants.ids]

    def _take_suppliers(self, instance: Instance) -> None:
        suppliers = instance.suppliers
        self.supplier_ids = tuple(site.id for site in suppliers)
        self.supplier_index = {name: index for index, name in enumerate(self.supplier_ids)}
        self.supplier_nodes = self.plant_nodes[-1] + 1 + np.arange(len(suppliers))
        self.availability = _limits(site.availability for site in suppliers)
        self.price = _per_period((site.price for site in suppliers), self.periods)
        """[supplier, period]"""

    def _take_opening_times(self, instance: Instance) -> None:
        sites = instance.sites
        self.opens, self.closes = np.array([site.window or (0, np.inf) for site in sites], dtype=float).T
        self.service_hours = np.array([site.service_hours for site in sites], dtype=float)
        self.closed = np.zeros((len(sites), self.periods), dtype=bool)
        """[node, period]"""
        self.admits = np.ones((len(sites), len(self.types)), dtype=bool)
        """[node, type]: whether that type may call."""
        for node, site in enumerate(sites):
            if site.closed:
                self.closed[node, np.array(site.closed) - 1] = True
            if (allowed := vars(site).get("vehicles")) is not None:
                self.admits[node] = [kind.id in allowed for kind in self.types]

    @property
    def only_type(self) -> Vehicle:
        """The single vehicle type.

        Like `only_ratio`, it is for methods that know only the paper's problem.
        """
        (kind,) = self.types
        return kind

    @property
    def only_ratio(self) -> float:
        (ratio,) = self.ratios
        return float(ratio)

    @property
    def max_route_distance(self) -> float:
        """The longest that any type may drive."""
        return float(_limits(kind.max_route_distance for kind in self.types).max())

    @cached_property
    def distance(self) -> Floats:
        """The [node, node] distances, row = from. For a few pairs, `geometry.between` needs less memory."""
        return self.geometry.matrix(np.arange(len(self.node)))

    @cached_property
    def pickup_distance(self) -> Floats:
        """The [plant, supplier] length of each round trip."""
        plants, suppliers = self.plant_nodes[:, None], self.supplier_nodes[None, :]
        return self.geometry.between(plants, suppliers) + self.geometry.between(suppliers, plants)

    @cached_property
    def lenient_floor(self) -> Floats:
        """The [tank, period] floor, less any shortfall within the tolerance that would cost a trip.

        That is what is left wanting by no delivery, by a full tank or by whole vehicle loads. Planning
        to this floor keeps quantities round, where lowering every floor by the tolerance would not.
        """
        tanks, used = self.tanks, np.cumsum(self.demand, axis=1)
        need = used + tanks.floor - tanks.initial[:, None]
        brim = used - self.demand + (tanks.capacity - tanks.initial)[:, None]
        below = np.array([row.searchsorted(wanted) - 1 for row, wanted in zip(brim, need, strict=True)])
        past = [need - np.take_along_axis(brim, np.maximum(below, 0), axis=1), need]
        past += [np.where(need > 0, need % kind.capacity, 0) for kind in self.types]
        noise = 1e-13 * np.abs(need) + 1e-12
        forgiven = np.max(
            [np.where((gap > noise) & (gap <= USABLE_TOLERANCE), gap, 0) for gap in past], axis=0
        )
        return np.asarray(tanks.floor - forgiven)

    def type_of(self, trip: Pickup | Route) -> int:
        return self.type_index.get(trip.vehicle, 0)

    def driving_hours(self, type_: int, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        return self.geometry.hours(origins, destinations, self.types[type_].speed)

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


def with_end_conditions(
    instance: Instance,
    *,
    tank_floor: Floats | None = None,
    plant_floor: Floats | None = None,
    tank_value: Floats | None = None,
    plant_value: Floats | None = None,
) -> Instance:
    """A copy that is planned and checked with other floors, and with a credit for each unit of closing stock.

    This is for a planner who looks past the horizon. No file holds it, and a copy of the copy loses it.
    """
    copy = instance.model_copy()
    net = arrays_of(copy)

    def changed(tanks: Tanks, floor: Floats | None, value: Floats | None) -> Tanks:
        floor, value = (
            tanks.floor if floor is None else floor,
            tanks.closing_value if value is None else value,
        )
        return replace(tanks, floor=floor, closing_value=value)

    net.tanks = changed(net.tanks, tank_floor, tank_value)
    net.plants = changed(net.plants, plant_floor, plant_value)
    return copy


def _order_tanks(site: Customer, products: Sequence[str], periods: int) -> list[Tank]:
    """Return a tank for each product that the customer orders. With no orders it gets one that is unused."""
    due: dict[str, list[float]] = {}
    for order in site.orders or ():
        due.setdefault(order.product or "", [0.0] * periods)[(order.last or periods) - 1] = order.quantity
    due = due or {products[0]: [0.0] * periods}
    return [
        Tank.model_construct(
            product=name, capacity=max(due[name]), initial_stock=0, holding_cost=0, demand=tuple(due[name])
        )
        for name in products
        if name in due
    ]


def _limits(values: Iterable[float | None]) -> Floats:
    return np.array([np.inf if value is None else value for value in values], dtype=float)


def _per_period(values: Iterable[float | tuple[float, ...]], periods: int) -> NDArray[np.float64]:
    rows = [row if isinstance(row, tuple) else (row,) * periods for row in values]
    return np.array(rows, dtype=float).reshape(len(rows), periods)
