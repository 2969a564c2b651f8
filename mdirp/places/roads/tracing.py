"""The route service: the roads that the likely legs follow, joined into one small road map.

Every pair's own shape would be far too much to ask for or to keep. The roads between neighbours and to
the plants hold nearly every other leg too, and `drawing` finds it on them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from mdirp.model.geometry import Floats
from mdirp.places.atlas.lines import point_weights
from mdirp.places.roads.polyline import encoded
from mdirp.places.roads.server import Position, Server, TooBigError
from mdirp.places.roads.table import Report

_NEIGHBOURS, _PLANTS = 7, 3
_FIRST_STOPS = 25
_DETAIL = 1 / 4000
"""How far a drawn road may stray, as a share of the network's width."""

Pieces = dict[tuple[Position, Position], float]
"""The seconds from one point of a road to the next."""


def road_shapes(
    server: Server, positions: Sequence[Position], hours: Floats, plants: Sequence[int], report: Report
) -> dict[str, Any]:
    """Return the `ends` and `stretches` of a network's `roads`."""
    waiting, stops = _walks(_likely_pairs(hours, plants)), _FIRST_STOPS
    legs, done = sum(len(walk) - 1 for walk in waiting), 0
    pieces: Pieces = {}
    on_road: dict[Position, Position] = {}
    while waiting:
        walk = waiting.pop()
        try:
            _trace(server, [positions[stop] for stop in walk[:stops]], pieces, on_road)
        except TooBigError:
            if (stops := min(stops, len(walk)) // 2) < 2:
                raise
            waiting.append(walk)
            continue
        waiting += [walk[stops - 1 :]] * (len(walk) > stops)
        done += len(walk[:stops]) - 1
        report(done / legs)
    return _road_map(pieces, on_road, max(_DETAIL * _extent(positions), 1e-5))


def _extent(positions: Sequence[Position]) -> float:
    lon, lat = np.array(positions).T
    return float(max(np.ptp(lat), min(np.ptp(lon), np.ptp(lon % 360))))


def _likely_pairs(hours: Floats, plants: Sequence[int]) -> set[tuple[int, int]]:
    there_and_back = np.nan_to_num(hours + hours.T, nan=np.inf)
    np.fill_diagonal(there_and_back, np.inf)
    neighbours = there_and_back.argsort(axis=1)[:, :_NEIGHBOURS]
    bases = np.array(plants)[there_and_back[:, plants].argsort(axis=1)[:, :_PLANTS]]
    return {
        (min(site, other), max(site, other))
        for site, others in enumerate(np.hstack([neighbours, bases]).tolist())
        for other in others
        if np.isfinite(there_and_back[site, other])
    }


def _walks(pairs: set[tuple[int, int]]) -> list[list[int]]:
    """Find round trips that drive each pair once each way (Hierholzer), so a request holds many legs."""
    onward = defaultdict(list)
    for a, b in sorted(pairs):
        onward[a].append(b)
        onward[b].append(a)
    walks = []
    for start in onward:
        trail, walk = [start], []
        while trail:
            if onward[trail[-1]]:
                trail.append(onward[trail[-1]].pop())
            else:
                walk.append(trail.pop())
        walks += [walk] * (len(walk) > 1)
    return walks


def _trace(server: Server, stops: list[Position], pieces: Pieces, on_road: dict[Position, Position]) -> None:
    options = "overview=full&geometries=geojson&annotations=duration&continue_straight=false"
    answer = server.ask("route", stops, options)
    try:
        route = answer["routes"][0]
        points = [(float(lon), float(lat)) for lon, lat in route["geometry"]["coordinates"]]
        legs = [[max(0.0, float(s)) for s in leg["annotation"]["duration"]] for leg in route["legs"]]
        if not (np.abs(points) <= (180, 90)).all() or not np.sum([sum(leg) for leg in legs]) < 1e9:
            raise ValueError
        pieces.update(zip(pairwise(points), (seconds for leg in legs for seconds in leg), strict=True))
        on_road.update(zip(stops, (points[at] for at in np.cumsum([0, *map(len, legs)])), strict=True))
    except (LookupError, TypeError, ValueError):
        raise server.refusal("sent a route that does not fit the request.") from None


def _road_map(pieces: Pieces, on_road: dict[Position, Position], tolerance: float) -> dict[str, Any]:
    stretches = list(_stretches(pieces, set(on_road.values())))
    if not stretches:
        return {}
    counts = np.array([len(line) for line, _ in stretches])
    points = np.array([point for line, _ in stretches for point in line])
    kept = np.split(point_weights(points, counts, tolerance) >= tolerance, np.cumsum(counts)[:-1])
    number: dict[Position, int] = defaultdict(lambda: len(number))
    return {
        "ends": [(*site, number[point]) for site, point in on_road.items()],
        "stretches": [
            (number[line[0]], number[line[-1]], round(seconds, 1), encoded(np.array(line)[keep]))
            for (line, seconds), keep in zip(stretches, kept, strict=True)
        ],
    }


def _stretches(pieces: Pieces, stops: set[Position]) -> Iterator[tuple[list[Position], float]]:
    """Yield the pieces strung together from each junction or stop to the next, in the direction driven."""
    onward, beside = defaultdict(list), defaultdict(set)
    for a, b in pieces:
        if a != b:
            onward[a].append(b)
            beside[a].add(b)
            beside[b].add(a)
    arrivals = Counter(b for ends in onward.values() for b in ends)
    junctions = stops | {
        at for at, near in beside.items() if len(near) != 2 or arrivals[at] != len(onward[at])
    }
    for start in sorted(junctions):
        for first in onward[start]:
            line = [start, first]
            while line[-1] not in junctions and (ahead := [b for b in onward[line[-1]] if b != line[-2]]):
                line.append(ahead[0])
            yield line, sum(pieces[piece] for piece in pairwise(line))
