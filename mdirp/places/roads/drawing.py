"""The line that a leg follows on the roads saved with a network."""

import heapq
import weakref
from collections import defaultdict

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.roads import Roads
from mdirp.places.globe import km_between
from mdirp.places.roads.polyline import decoded
from mdirp.places.roads.server import Position

_LONGEST_DETOUR = 1.2
"""A way that is this much longer than the table says is not the one that was costed, and is not drawn."""


class _RoadMap:
    def __init__(self, roads: Roads) -> None:
        self._junction = {(lon, lat): junction for lon, lat, junction in roads.ends}
        self._onward = defaultdict(list)
        for start, end, seconds, line in roads.stretches:
            self._onward[start].append((end, seconds, line))
        self._ways: dict[tuple[Position, Position], Floats | None] = {}

    def way(self, origin: Position, destination: Position) -> Floats | None:
        if (origin, destination) not in self._ways:
            start, goal = self._junction.get(origin), self._junction.get(destination)
            lines = None if start is None or goal is None else self._quickest(start, goal)
            self._ways[origin, destination] = np.concatenate([*map(decoded, lines)]) if lines else None
        return self._ways[origin, destination]

    def _quickest(self, start: int, goal: int) -> list[str]:
        """Find the quickest path by Dijkstra's search."""
        came: dict[int, tuple[int, str]] = {}
        waiting = [(0.0, start, start, "")]
        while waiting and goal not in came:
            seconds, at, before, line = heapq.heappop(waiting)
            if at not in came:
                came[at] = before, line
                for end, more, onward in self._onward.get(at, ()):
                    heapq.heappush(waiting, (seconds + more, end, at, onward))
        lines = []
        while goal in came and goal != start:
            goal, line = came[goal]
            lines.append(line)
        return lines[::-1]


_maps: dict[int, _RoadMap] = {}


def has_shapes(instance: Instance) -> bool:
    return bool(instance.roads and instance.roads.stretches) and instance.distance == "matrix"


def along_roads(instance: Instance, origin: int, destination: int) -> Floats:
    """Return the longitudes and latitudes between two nodes. None where the leg is to be drawn straight."""
    straight, roads = np.empty((0, 2)), instance.roads
    if not (roads and has_shapes(instance)):
        return straight
    if id(roads) not in _maps:
        _maps[id(roads)] = _RoadMap(roads)
        weakref.finalize(roads, _maps.pop, id(roads))
    sites = instance.sites
    a, b = ((sites[node].lon or 0.0, sites[node].lat or 0.0) for node in (origin, destination))
    way = _maps[id(roads)].way(a, b)
    if way is None or not len(way):
        return straight
    listed = float(arrays_of(instance).geometry.between(origin, destination)) * roads.km_per_unit
    if km_between(*way[:-1].T, *way[1:].T).sum() > _LONGEST_DETOUR * listed + 0.1:
        return straight
    return np.asarray(way[np.append(True, np.diff(way, axis=0).any(axis=1))])
