"""The legs by road of a site that a what-if adds or moves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdirp.model.consistency import GROUPS
from mdirp.model.instance import Instance
from mdirp.places.roads.network import FAR_KM, OFF_THE_MAP_KM, require_positions, with_gaps
from mdirp.places.roads.server import Position, Server
from mdirp.places.roads.table import road_table
from mdirp.wording import listing, number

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

    def write(self, raw: dict[str, Any], site: str) -> str:
        """Write the legs over the site's estimates in an instance file, and say what came of that."""
        at = {tuple(leg.other): leg for leg in self.legs}
        others = [other for group in GROUPS for other in raw[group] if other["id"] != site]
        legs = {other["id"]: leg for other in others if (leg := at.get((other["lon"], other["lat"])))}
        for key, field in (("distance_matrix", "distance"), ("duration_matrix", "hours")):
            if table := raw[key]:
                row_of, rows = {name: row for row, name in enumerate(table["ids"])}, table["values"]
                for name, leg in legs.items():
                    rows[row_of[site]][row_of[name]], rows[row_of[name]][row_of[site]] = getattr(leg, field)
        estimated = listing([other["id"] for other in others if other["id"] not in legs], 3)
        words = "its legs are the road server's" + f", but those to {estimated} are estimated" * bool(
            estimated
        )
        return words + f"; it is {number(self.snapped_km)} km from the nearest road" * (
            self.snapped_km > FAR_KM
        )


def legs_from(instance: Instance, position: Position, address: str) -> Legs:
    """Ask the OSRM server at `address` for a site's legs, in the unit and at the pace of the network."""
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
