"""The shifts that a model may choose from, each with its cost."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays
from mdirp.model.duration import DurationSegment
from mdirp.model.shifts import Shift
from mdirp.solving.reach import can_fetch

Tour = tuple[int, ...]
"""Customers in the order of a route."""


class Candidate(NamedTuple):
    period: int
    plant: int
    type: int
    supplier: int | None
    tours: tuple[Tour, ...]
    cost: float
    """The vehicle, its driving and its hours."""

    @property
    def outline(self) -> tuple[object, ...]:
        """All that the stocks and the fleet can tell of it."""
        return *self[:4], frozenset(map(frozenset, self.tours))


class ShiftPricer:
    """Times and prices the shifts of one type of vehicle from one plant."""

    def __init__(self, net: Arrays, plant: int, kind: int) -> None:
        self.net, self.plant, self.kind, self.vehicle = net, plant, kind, net.types[kind]
        self.home = int(net.plant_nodes[plant])
        self.at_home = DurationSegment.call(float(net.opens[self.home]), float(net.closes[self.home]), 0.0)
        self.loading = self.at_home._replace(hours=self._service_hours(self.home))
        self._legs: dict[tuple[int, int], DurationSegment | None] = {}

    def _service_hours(self, node: int) -> float:
        return float(self.net.service_hours[node]) if self.net.hours_matter else 0.0

    def onward(self, segment: DurationSegment | None, origin: int, node: int) -> DurationSegment | None:
        """Extend `segment` by the drive to a site and the call there. At the plant, that ends a trip."""
        if (origin, node) not in self._legs:
            net, distance = self.net, float(self.net.geometry.between(origin, node))
            drive = float(net.driving_hours(self.kind, origin, node)) if net.hours_matter else 0.0
            service = 0.0 if node == self.home else self._service_hours(node)
            leg = DurationSegment.call(
                float(net.opens[node]), float(net.closes[node]), service, drive, distance
            )
            self._legs[origin, node] = leg if distance < np.inf else None
        return self.joined(segment, self._legs[origin, node])

    def joined(self, first: DurationSegment | None, second: DurationSegment | None) -> DurationSegment | None:
        """Return the two segments in turn, or None if that breaks a window or the shift length."""
        if first is None or second is None:
            return None
        segment, longest = first.then(second), self.vehicle.max_hours
        too_long = longest is not None and segment.hours > longest + TOLERANCE
        return None if too_long or segment.lateness > TOLERANCE else segment

    def trip(self, segment: DurationSegment | None, nodes: Iterable[int]) -> DurationSegment | None:
        origin = self.home
        for node in (*nodes, self.home):
            segment, origin = self.onward(segment, origin, node), node
        return segment

    def head(self, supplier: int | None) -> DurationSegment | None:
        """A shift up to its first route."""
        if supplier is None:
            return self.at_home
        return self.trip(self.at_home, [int(self.net.supplier_nodes[supplier])])

    def cost(self, segment: DurationSegment) -> float:
        vehicle = self.vehicle
        return (
            vehicle.fixed_cost
            + vehicle.cost_per_distance * segment.distance
            + vehicle.cost_per_hour * segment.hours
        )


class ShiftPricers:
    """A `ShiftPricer` for each plant and type, and the pickups that each can make."""

    def __init__(self, net: Arrays) -> None:
        self.net, self._can_fetch = net, can_fetch(net)
        self.of = {key: ShiftPricer(net, *key) for key in np.ndindex(*net.fleet.shape)}

    def suppliers(self, period: int, plant: int, kind: int) -> list[int]:
        net = self.net
        is_open = ~net.closed[net.supplier_nodes, period] & ~net.closed[net.plant_nodes[plant], period]
        return [int(i) for i in np.flatnonzero(self._can_fetch[plant, :, kind] & is_open)]

    def candidate(
        self, period: int, plant: int, kind: int, supplier: int | None, tours: tuple[Tour, ...]
    ) -> Candidate | None:
        """Return the priced shift, or None if the roads or the hours do not allow it."""
        pricer = self.of[plant, kind]
        segment = pricer.head(supplier)
        for tour in tours:
            segment = pricer.trip(pricer.joined(segment, pricer.loading), tour)
        return segment and Candidate(period, plant, kind, supplier, tours, pricer.cost(segment))

    def as_driven(self, shift: Shift) -> Candidate | None:
        net = self.net
        tours = tuple(tuple(net.customer_index[stop.customer] for stop in r.stops) for r in shift.routes)
        supplier = net.supplier_index[shift.pickups[0].supplier] if shift.pickups else None
        return self.candidate(shift.period - 1, net.plants.index[shift.plant], shift.type, supplier, tours)

    def pickups_alone(self) -> Iterator[Candidate]:
        for period, plant, kind in np.ndindex(self.net.periods, *self.net.fleet.shape):
            for supplier in self.suppliers(period, plant, kind):
                if candidate := self.candidate(period, plant, kind, supplier, ()):
                    yield candidate
