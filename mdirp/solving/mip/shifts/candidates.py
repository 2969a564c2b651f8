"""The shifts that a model may choose from, each with its cost."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays
from mdirp.model.shifts import Shift
from mdirp.solving.reach import fetchers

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


class Span(NamedTuple):
    """A stretch of a shift, summed up as by Vidal et al. (2013), with no lateness but the tolerance."""

    distance: float
    hours: float
    """The fewest, with all waiting."""
    earliest: float
    latest: float
    """Between these two it can start and take no longer."""

    def then(self, after: "Span") -> "Span | None":
        """The two in turn, or None if the second would be late."""
        if self.earliest + self.hours > after.latest + TOLERANCE:
            return None
        waiting = max(0.0, after.earliest - self.hours - self.latest)
        earliest = max(after.earliest - self.hours, self.earliest) - waiting
        latest = max(earliest, min(after.latest - self.hours, self.latest))
        return Span(self.distance + after.distance, self.hours + waiting + after.hours, earliest, latest)

    def beats(self, other: "Span") -> bool:
        """Whether it would do as well wherever the other would."""
        return (
            self.distance <= other.distance
            and self.hours <= other.hours
            and self.latest >= other.latest
            and self.earliest + self.hours <= other.earliest + other.hours
        )


class Driver:
    """Times and prices the shifts of one type of vehicle from one plant."""

    def __init__(self, net: Arrays, plant: int, kind: int) -> None:
        self.net, self.plant, self.kind, self.vehicle = net, plant, kind, net.types[kind]
        self.home = int(net.plant_nodes[plant])
        self.timed = bool(net.rules & {"window", "max_hours", "cost_per_hour"})
        self.at_home = Span(0.0, 0.0, float(net.opens[self.home]), float(net.closes[self.home]))
        self.loading = self.call(self.home)
        self._legs: dict[tuple[int, int], Span | None] = {}

    def call(self, node: int) -> Span:
        net = self.net
        hours = float(net.service_hours[node]) if self.timed else 0.0
        return Span(0.0, hours, float(net.opens[node]), float(net.closes[node]))

    def onward(self, span: Span | None, origin: int, node: int) -> Span | None:
        """`span`, then the drive to a site and the call there. At the plant that is the end of a trip."""
        if (origin, node) not in self._legs:
            distance = float(self.net.geometry.between(origin, node))
            hours = float(self.net.driving_hours(self.kind, origin, node)) if self.timed else 0.0
            there = self.at_home if node == self.home else self.call(node)
            leg = Span(distance, hours + there.hours, there.earliest - hours, there.latest - hours)
            self._legs[origin, node] = leg if distance < np.inf else None
        return self.joined(span, self._legs[origin, node])

    def joined(self, first: Span | None, second: Span | None) -> Span | None:
        span = first.then(second) if first and second else None
        longest = self.vehicle.max_hours
        return span if span and (longest is None or span.hours <= longest + TOLERANCE) else None

    def trip(self, span: Span | None, nodes: Iterable[int]) -> Span | None:
        origin = self.home
        for node in (*nodes, self.home):
            span, origin = self.onward(span, origin, node), node
        return span

    def head(self, supplier: int | None) -> Span | None:
        """A shift up to its first route."""
        if supplier is None:
            return self.at_home
        return self.trip(self.at_home, [int(self.net.supplier_nodes[supplier])])

    def cost(self, span: Span) -> float:
        vehicle = self.vehicle
        return (
            vehicle.fixed_cost
            + vehicle.cost_per_distance * span.distance
            + vehicle.cost_per_hour * span.hours
        )


class Drivers:
    """A `Driver` for each plant and type, and the pickups that each can make."""

    def __init__(self, net: Arrays) -> None:
        self.net, self._fetchers = net, fetchers(net)
        self.of = {key: Driver(net, *key) for key in np.ndindex(*net.fleet.shape)}

    def suppliers(self, period: int, plant: int, kind: int) -> list[int]:
        net = self.net
        is_open = ~net.closed[net.supplier_nodes, period] & ~net.closed[net.plant_nodes[plant], period]
        return [int(i) for i in np.flatnonzero(self._fetchers[plant, :, kind] & is_open)]

    def candidate(
        self, period: int, plant: int, kind: int, supplier: int | None, tours: tuple[Tour, ...]
    ) -> Candidate | None:
        """None if the roads or the hours do not allow it."""
        driver = self.of[plant, kind]
        span = driver.head(supplier)
        for tour in tours:
            span = driver.trip(driver.joined(span, driver.loading), tour)
        return span and Candidate(period, plant, kind, supplier, tours, driver.cost(span))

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
