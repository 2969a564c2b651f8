"""The table service: distances and hours between positions, asked for in tiles."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mdirp.model.geometry import Floats
from mdirp.places.globe import km_between
from mdirp.places.roads.server import Position, Server, TooBigError

Report = Callable[[float], None]
"""Told the share of the work that is done."""
_USUAL_SPEED, _NEXT_DOOR_KM = 40, 0.5
_FIRST_SIDE = 100
"""OSRM's own limit, unless it was started with another."""


@dataclass(frozen=True)
class RoadTable:
    """Row = from. NaN where there is no road."""

    km: Floats
    hours: Floats
    snapped_km: Floats
    """How far each origin is from the road that the server put it on."""
    estimated: tuple[tuple[Position, Position], ...] = ()
    """The legs that the server gave as negative, and for which the straight line stands in."""


def road_table(
    server: Server, origins: Sequence[Position], destinations: Sequence[Position], report: Report
) -> RoadTable:
    shape = len(origins), len(destinations)
    table = RoadTable(np.zeros(shape), np.zeros(shape), np.zeros(len(origins)))
    side, done = _FIRST_SIDE, 0
    waiting = [(range(shape[0]), range(shape[1]))]
    while waiting:
        rows, columns = waiting.pop()
        if len(rows) > side:
            waiting += [(rows[side:], columns), (rows[:side], columns)]
        elif len(columns) > side:
            waiting += [(rows, columns[side:]), (rows, columns[:side])]
        else:
            try:
                km, hours, snapped = _tile(
                    server, [origins[i] for i in rows], [destinations[j] for j in columns]
                )
            except TooBigError:
                if not (side := max(len(rows), len(columns)) // 2):
                    raise
                waiting.append((rows, columns))
                continue
            table.km[np.ix_(rows, columns)], table.hours[np.ix_(rows, columns)] = km, hours
            table.snapped_km[rows] = np.maximum(table.snapped_km[rows], snapped)
            done += km.size
            report(done / table.km.size)
    return _without_negatives(table, origins, destinations)


def _without_negatives(
    table: RoadTable, origins: Sequence[Position], destinations: Sequence[Position]
) -> RoadTable:
    """Replace negative legs, which OSRM can give for two points on one road, by the straight line."""
    estimated = []
    for row, column in np.argwhere((table.km < 0) | (table.hours < 0)).tolist():
        straight = float(km_between(*origins[row], *destinations[column]))
        if table.km[row, column] < 0:
            table.km[row, column] = straight
        if table.hours[row, column] < 0:
            table.hours[row, column] = table.km[row, column] / _USUAL_SPEED
        estimated += [(origins[row], destinations[column])] * (straight > _NEXT_DOOR_KM)
    return replace(table, estimated=tuple(estimated))


def _tile(server: Server, origins: list[Position], destinations: list[Position]) -> tuple[Floats, ...]:
    options, positions = "annotations=distance,duration", origins
    if origins != destinations or len(origins) == 1:
        positions = origins + destinations
        numbers = [str(number) for number in range(len(positions))]
        options += f"&sources={';'.join(numbers[: len(origins)])}"
        options += f"&destinations={';'.join(numbers[len(origins) :])}"
    answer, shape = server.ask("table", positions, options), (len(origins), len(destinations))
    if "distances" not in answer and "durations" in answer:
        raise server.refusal("gives hours but no distances. Use OSRM 5.20 or later.")
    try:
        metres, seconds = (_numbers(answer[key], shape) for key in ("distances", "durations"))
        sources = answer.get("sources") or [{}] * len(origins)
        snapped = _numbers([source.get("distance", 0) for source in sources], shape[:1])
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise server.refusal("sent a table that does not fit the request. Check the address.") from None
    roadless = np.isnan(metres) | np.isnan(seconds)
    return (
        np.where(roadless, np.nan, metres / 1000),
        np.where(roadless, np.nan, seconds / 3600),
        snapped / 1000,
    )


def _numbers(values: Any, shape: tuple[int, ...]) -> Floats:
    numbers = np.array(values, dtype=float)
    if numbers.shape != shape or (abs(numbers) > 1e9).any():
        raise ValueError
    return numbers
