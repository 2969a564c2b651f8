"""The dispatcher's draft shifts: what one costs, and what a vehicle holds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mdirp.limits import NEGLIGIBLE
from mdirp.model.arrays import Arrays
from mdirp.model.compartments import assign
from mdirp.model.duration import DurationSegment

_KEPT_LEGS = 10_000_000
_KEPT_SHIFTS = 100_000

Stops = tuple[int, ...]
Drops = tuple[tuple[int, float], ...]
"""Tanks, and what each gets."""


class DraftShift(NamedTuple):
    """One shift. Sites go by their nodes, except for the plant."""

    plant: int
    type: int
    supplier: int | None = None
    routes: tuple[Stops, ...] = ()
    fetched: float = 0.0


class ShiftCosts:
    """Prices draft shifts, fast enough to try thousands."""

    def __init__(self, net: Arrays) -> None:
        self.net, self._nodes = net, np.arange(len(net.node))
        self.plant_nodes: list[int] = net.plant_nodes.tolist()
        self._opens, self._closes = net.opens.tolist(), net.closes.tolist()
        self._service = net.service_hours.tolist()
        rows = _KEPT_LEGS // len(self._nodes)
        self.distances = lru_cache(rows)(lambda node: net.geometry.between(node, self._nodes).data)
        """From one node to each."""
        self._hours = lru_cache(rows)(lambda kind, node: net.driving_hours(kind, node, self._nodes).data)
        self._trip = lru_cache(_KEPT_SHIFTS)(self._trip_segment)
        self.cost = lru_cache(_KEPT_SHIFTS)(self._cost)
        """The cost of a shift's distance and hours, or infinity if it breaks a rule about either."""

    def length(self, plant: int, stops: Stops) -> float:
        here = home = self.plant_nodes[plant]
        total = 0.0
        for there in (*stops, home):
            total, here = total + self.distances(here)[there], there
        return total

    def _cost(self, shift: DraftShift) -> float:
        kind, lengths = self.net.types[shift.type], [self.length(shift.plant, r) for r in shift.routes]
        if (
            kind.max_route_distance is not None
            and max(lengths, default=0) > kind.max_route_distance + NEGLIGIBLE
        ):
            return math.inf
        distance = sum(lengths) + (
            0 if shift.supplier is None else self.length(shift.plant, (shift.supplier,))
        )
        hours = self._duration(shift) if self.net.hours_matter and distance < math.inf else 0.0
        if math.inf in (distance, hours) or (
            kind.max_hours is not None and hours > kind.max_hours + NEGLIGIBLE
        ):
            return math.inf
        return distance * kind.cost_per_distance + hours * kind.cost_per_hour

    def _duration(self, shift: DraftShift) -> float:
        """Return the shift's shortest duration in hours, or infinity if it misses a window."""
        home = self.plant_nodes[shift.plant]
        whole = DurationSegment.call(self._opens[home], self._closes[home], 0.0)
        if shift.supplier is not None:
            whole = whole.then(self._trip(shift.type, home, (shift.supplier,), 0.0))
        for stops in shift.routes:
            whole = whole.then(self._trip(shift.type, home, stops, self._service[home]))
        return math.inf if whole.lateness > NEGLIGIBLE else whole.hours

    def _trip_segment(self, type_: int, home: int, stops: Stops, loading: float) -> DurationSegment:
        trip, here = DurationSegment.call(self._opens[home], self._closes[home], loading), home
        for there in (*stops, home):
            service, drive = 0.0 if there == home else self._service[there], self._hours(type_, here)[there]
            trip = trip.then(DurationSegment.call(self._opens[there], self._closes[there], service, drive))
            here = there
        return trip


class LoadSpace:
    """What one vehicle type can carry."""

    def __init__(self, net: Arrays, type_: int) -> None:
        kind = net.types[type_]
        self.capacity, self._sizes = kind.capacity, kind.compartments
        self._group: Sequence[int] = (
            net.tank_product.tolist() if kind.metered else range(len(net.tank_product))
        )
        """Tanks of one group can share a compartment."""

    def takes(self, drops: Iterable[tuple[int, float]]) -> bool:
        amounts = list(self._by_group(drops).values())
        if sum(amounts) > self.capacity + NEGLIGIBLE:
            return False
        return not self._sizes or assign(self._sizes, amounts) is not None

    def _by_group(self, drops: Iterable[tuple[int, float]]) -> dict[int, float]:
        amounts: dict[int, float] = defaultdict(float)
        for tank, amount in drops:
            amounts[self._group[tank] if self._sizes else 0] += amount
        return amounts

    def extras(self, drops: Drops, wanted: dict[int, float]) -> dict[int, float]:
        """How much of what these tanks still want fits in beside `drops`. The first are served first."""
        loaded, unmet, sizes = (
            self._by_group(drops),
            self._by_group(wanted.items()),
            self._sizes or [self.capacity],
        )
        groups, room = list(loaded), defaultdict(float, {group: -amount for group, amount in loaded.items()})
        owners = assign(sizes, list(loaded.values())) or ()
        for size, owner in sorted(
            zip(sizes, owners, strict=False), key=lambda each: (each[1] is None, -each[0])
        ):
            neediest = max(unmet, key=lambda group: unmet[group] - room[group])
            room[neediest if owner is None else groups[owner]] += size
        extras = {}
        for tank, amount in wanted.items():
            group = self._group[tank] if self._sizes else 0
            extras[tank] = max(0.0, min(amount, room[group]))
            room[group] -= extras[tank]
        return extras
