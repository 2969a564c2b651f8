"""The legs by road of a site that a what-if adds or moves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mdirp.model.instance import Instance
from mdirp.places.roads.network import OFF_THE_MAP_KM, require_positions, with_gaps
from mdirp.places.roads.server import Position, Server
from mdirp.places.roads.table import road_table
from mdirp.wording import number

OutAndBack = tuple[float | None, float | None]


@dataclass(frozen=True)
class Leg:
    """To and from whichever site is at a position, so that it lapses if that site moves."""

    other: Position
    distance: OutAndBack
    hours: OutAndBack


@dataclass(frozen=True)
class Legs:
    legs: Sequence[Leg]
    snapped_km: float = 0


def legs_from(instance: Instance, position: Position, address: str) -> Legs:
    """Asks the OSRM server at `address`, and answers in the unit and at the pace of the network's tables."""
    server, others = Server(address), list(dict.fromkeys(require_positions(instance)))
    here = [((position[0] + 180) % 360 - 180, position[1])]
    out = road_table(server, here, others, lambda share: None)
    if (snapped := round(float(out.snapped_km[0]), 1)) > OFF_THE_MAP_KM:
        raise server.refusal(f"has no road within {number(snapped)} km of that place. Choose another.")
    back = road_table(server, others, here, lambda share: None)
    unit, factor = (instance.roads.km_per_unit, instance.roads.hours_factor) if instance.roads else (1, 1)
    distances = with_gaps(np.hstack([out.km.T, back.km]) / unit, 4)
    hours = with_gaps(np.hstack([out.hours.T, back.hours]) * factor, 6)
    return Legs(tuple(map(Leg, others, map(tuple, distances), map(tuple, hours))), snapped)
