"""Who can call where: bounds on the way to each customer, and the rules that bar a plant's vehicles."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance

Mask = NDArray[np.bool_]
Pairs = Mask
"""[plant, customer]: who may serve whom."""
Between = Callable[[ArrayLike, ArrayLike], Floats]
Legs = tuple[Floats, Floats]
"""[plant, customer]: the way out, and the way back."""
_MOST_PATH_STEPS = 5e7
_FAR = 1000


def direct_trips(net: Arrays) -> Floats:
    """Return [plant, customer]: the length of a route with that one stop."""
    out, back = _direct_legs(net, net.geometry.between)
    return out + back


def shortest_legs(net: Arrays, between: Between | None = None) -> Legs:
    """Lower bounds on the distance, or on what `between` measures, by way of any other customers."""
    between = between or net.geometry.between
    out, back = _direct_legs(net, between)
    return _by_way_of_customers(between, out, True), _by_way_of_customers(between, back, False)


def no_road_length(instance: Instance) -> float:
    """A length that keeps routes off a leg as well as 999999999 does, without drowning the real ones."""
    if instance.distance != "matrix":
        return np.inf
    net = arrays_of(instance)
    trips = np.add(*shortest_legs(net)).min(axis=0)
    longest = float(trips[trips <= _FAR * np.median(trips)].max())
    limit = net.max_route_distance if net.max_route_distance <= _FAR * longest else 0
    return max(10 * longest, 2 * limit) or np.inf


def vehicles_at(net: Arrays) -> Floats:
    """Return [plant, type]: the most shifts in a period in which the plant is open."""
    return np.asarray(np.minimum(net.fleet, net.max_vehicles[:, None]))


def visitable(net: Arrays) -> Mask:
    """Return [customer, period]: whether it is open and, if it orders, has an order for that period."""
    wanted = np.zeros((len(net.customer_ids), net.periods), dtype=bool)
    np.logical_or.at(wanted, net.tank_customer, (net.order_quantity > 0) | ~net.ordered[:, None])
    return wanted & ~net.closed[: len(wanted)]


def limits_of(net: Arrays, key: str) -> Floats:
    """Return one of the vehicles' keys for each type, with infinity for no limit."""
    return np.array([np.inf if (value := getattr(kind, key)) is None else value for kind in net.types], float)


class Reach:
    """What each rule allows of a route through a customer. Arrays are [plant, customer, type].

    Without `short_cuts` the route has that one stop. With them, whatever is barred is barred on every route.
    """

    def __init__(self, instance: Instance, short_cuts: bool = True) -> None:
        net = self.net = arrays_of(instance)
        self._short_cuts, self._by_table = short_cuts, instance.duration_matrix is not None
        # In a matrix, or with rounded distances, going by way of other customers can beat going straight.
        self._straight = instance.distance in ("euclidean", "great_circle") and "no_road" not in net.rules
        self._customers = slice(len(net.customer_ids))

    @cached_property
    def legs(self) -> Legs:
        if self._short_cuts and not self._straight:
            return shortest_legs(self.net)
        return _direct_legs(self.net, self.net.geometry.between)

    @cached_property
    def length(self) -> Floats:
        return (self.legs[0] + self.legs[1])[:, :, None]

    @cached_property
    def _driving(self) -> Legs:
        net = self.net
        if self._by_table:
            legs = shortest_legs if self._short_cuts else _direct_legs
            out, back = legs(net, lambda origins, ends: net.driving_hours(0, origins, ends))
            return out[:, :, None], back[:, :, None]
        pace = np.maximum(1 / limits_of(net, "speed"), 1e-300)  # no road stays infinite
        return self.legs[0][:, :, None] * pace, self.legs[1][:, :, None] * pace

    def at_plants(self, values: Floats) -> Floats:
        return values[self.net.plant_nodes, None, None]

    def at_customers(self, values: Floats) -> Floats:
        return values[None, self._customers, None]

    @cached_property
    def arrival(self) -> Floats:
        """The earliest at the customer."""
        return self.at_plants(self.net.opens + self.net.service_hours) + self._driving[0]

    @cached_property
    def earliest_return(self) -> Floats:
        """The earliest back at the plant."""
        starts = np.maximum(self.arrival, self.at_customers(self.net.opens))
        return np.asarray(starts + self.at_customers(self.net.service_hours) + self._driving[1])

    @cached_property
    def hours(self) -> Floats:
        """The shortest shift."""
        service = self.at_plants(self.net.service_hours) + self.at_customers(self.net.service_hours)
        return service + self._driving[0] + self._driving[1]

    @cached_property
    def allowed(self) -> dict[str, Mask]:
        """What each rule allows, by the rule's name. Each mask can be broadcast to the full shape."""
        net = self.net
        allowed = {
            "fleet": ((vehicles_at(net) > 0) & (limits_of(net, "max_routes") > 0))[:, None, :],
            "plants": net.serves[:, :, None],
            "access": net.admits[None, self._customers],
        }
        if "no_road" in net.rules:
            allowed["no_road"] = np.isfinite(self.length)
        if np.isfinite(longest := limits_of(net, "max_route_distance")).any():
            allowed["reach"] = self.length <= longest + 2 * TOLERANCE
        if "window" in net.rules:
            allowed["window"] = self.arrival <= self.at_customers(net.closes) + 2 * TOLERANCE
            allowed["plant_window"] = self.earliest_return <= self.at_plants(net.closes) + 2 * TOLERANCE
        if "max_hours" in net.rules:
            allowed["max_hours"] = self.hours <= limits_of(net, "max_hours") + 2 * TOLERANCE
        return allowed

    def can_serve(self, but_for: tuple[str, ...] = ()) -> Mask:
        """What all the rules allow, or all but some."""
        can_serve = np.ones((*self.net.serves.shape, len(self.net.types)), dtype=bool)
        for rule, allowed in self.allowed.items():
            if rule not in but_for:
                can_serve &= allowed
        return can_serve


def can_fetch(net: Arrays) -> Mask:
    """Return [plant, supplier, type]: whether a shift can make that pickup while both are open."""
    plants, suppliers = net.plant_nodes[:, None], net.supplier_nodes[None, :]
    able = (vehicles_at(net) > 0)[:, None, :] & net.admits[suppliers] & (net.max_pickups > 0)[:, None, None]
    able &= np.isfinite(net.pickup_distance)[:, :, None]
    for kind, longest in enumerate(limits_of(net, "max_hours") + TOLERANCE):
        out, back = net.driving_hours(kind, plants, suppliers), net.driving_hours(kind, suppliers, plants)
        starts = np.maximum(net.opens[plants] + out, net.opens[suppliers])
        rest = net.service_hours[suppliers] + back
        in_time = (starts <= net.closes[suppliers] + TOLERANCE) & (
            starts + rest <= net.closes[plants] + TOLERANCE
        )
        able[:, :, kind] &= in_time & (out + rest <= longest)
    return np.asarray(able)


def _direct_legs(net: Arrays, between: Between) -> Legs:
    plants, customers = net.plant_nodes[:, None], np.arange(len(net.customer_ids))[None, :]
    return between(plants, customers), between(customers, plants)


def _by_way_of_customers(between: Between, direct: Floats, outward: bool) -> Floats:
    """Dijkstra's method for all plants at once. On a large network they count as one, which is quicker."""
    customers = np.arange(direct.shape[1])[None, :]
    pooled = direct.size * customers.size > _MOST_PATH_STEPS
    best = direct.min(axis=0, keepdims=True) if pooled else direct.copy()
    rows, settled = np.arange(len(best)), np.zeros(best.shape, dtype=bool)
    for _ in range(customers.size):
        nearest = np.where(settled, np.inf, best).argmin(axis=1)
        settled[rows, nearest] = True
        ends = (nearest[:, None], customers) if outward else (customers, nearest[:, None])
        np.minimum(best, best[rows, nearest][:, None] + between(*ends), out=best)
    return np.broadcast_to(best, direct.shape)
