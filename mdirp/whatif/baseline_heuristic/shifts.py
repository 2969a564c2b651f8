"""Shifts as a dispatcher sketches them: what one costs, and what a vehicle holds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays
from mdirp.model.compartments import assign

SLACK = TOLERANCE / 100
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
    """Prices sketches by the rules of `model.timetable`, fast enough to try thousands."""

    def __init__(self, net: Arrays) -> None:
        self.net, self._nodes = net, np.arange(len(net.node))
        self.plant_nodes: list[int] = net.plant_nodes.tolist()
        self._opens, self._closes = net.opens.tolist(), net.closes.tolist()
        self._service = net.service_hours.tolist()
        self._has_clock = bool(net.rules & {"window", "max_hours", "cost_per_hour"})
        rows = _KEPT_LEGS // len(self._nodes)
        self.distances = lru_cache(rows)(lambda node: net.geometry.between(node, self._nodes).data)
        """From one node to each."""
        self._hours = lru_cache(rows)(lambda kind, node: net.driving_hours(kind, node, self._nodes).data)
        self.cost = lru_cache(_KEPT_SHIFTS)(self._cost)
        """Of a sketch's distance and hours. Infinite if it breaks a rule about either."""

    def length(self, plant: int, stops: Stops) -> float:
        here = home = self.plant_nodes[plant]
        total = 0.0
        for there in (*stops, home):
            total, here = total + self.distances(here)[there], there
        return total

    def _cost(self, shift: DraftShift) -> float:
        kind, lengths = self.net.types[shift.type], [self.length(shift.plant, r) for r in shift.routes]
        if kind.max_route_distance is not None and max(lengths, default=0) > kind.max_route_distance + SLACK:
            return math.inf
        distance = sum(lengths) + (
            0 if shift.supplier is None else self.length(shift.plant, (shift.supplier,))
        )
        hours = self._shortest(shift) if self._has_clock and distance < math.inf else 0.0
        if math.inf in (distance, hours) or (kind.max_hours is not None and hours > kind.max_hours + SLACK):
            return math.inf
        return distance * kind.cost_per_distance + hours * kind.cost_per_hour

    def _shortest(self, shift: DraftShift) -> float:
        here = home = self.plant_nodes[shift.plant]
        clock, waited, slack = self._opens[home], 0.0, math.inf
        trips = [(0.0, (shift.supplier,))] if shift.supplier is not None else []
        for loading, stops in (*trips, *((self._service[home], route) for route in shift.routes)):
            clock += loading
            for there in (*stops, home):
                arrives = clock + self._hours(shift.type, here)[there]
                starts = max(arrives, self._opens[there])
                if starts > self._closes[there] + SLACK:
                    return math.inf
                waited += starts - arrives
                slack = min(slack, waited + max(0.0, self._closes[there] - starts))
                clock, here = starts + (0.0 if there == home else self._service[there]), there
        return float(clock - self._opens[home] - min(waited, slack))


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
        if sum(amounts) > self.capacity + SLACK:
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
