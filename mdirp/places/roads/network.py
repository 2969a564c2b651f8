"""A network with its distances and hours by road, and what its user should know about them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from mdirp.errors import InputError
from mdirp.limits import MAX_ROAD_SITES
from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.places.credits import ROADS_NOTICE
from mdirp.places.globe import km_between
from mdirp.places.roads.server import Position, Server
from mdirp.places.roads.table import RoadTable, road_table
from mdirp.places.roads.tracing import road_shapes
from mdirp.wording import count, listing, number, quoted

FAR_KM = 0.5
"""A site further than this from the server's nearest road is named."""
OFF_THE_MAP_KM = 25
HOURS_FACTORS = 0.5, 5.0
_KM_PER_UNIT = {"mi": 1.609344, "mile": 1.609344, "milha": 1.609344, "m": 0.001, "metre": 0.001}
_KM_PER_UNIT |= {"meter": 0.001, "metro": 0.001}


@dataclass(frozen=True)
class OnRoads:
    instance: Instance
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def require_positions(instance: Instance) -> list[Position]:
    sites = instance.sites
    if lacking := [quoted(site.id) for site in sites if site.lat is None or site.lon is None]:
        whom = (
            "This network has none"
            if len(lacking) == len(sites)
            else f"There are none for {listing(lacking)}"
        )
        raise InputError(f"Road distances need each site's lat and lon, or its town. {whom}.")
    if len(sites) > MAX_ROAD_SITES:
        raise InputError(
            f"The network has {len(sites):,} sites; road distances are for at most {MAX_ROAD_SITES:,}. "
            "Split it by region."
        )
    return [(site.lon or 0.0, site.lat or 0.0) for site in sites]


def with_roads(
    instance: Instance,
    address: str,
    *,
    hours_factor: float = 1,
    shapes: bool = True,
    on_progress: Callable[[str, float], None] = lambda stage, share: None,
) -> OnRoads:
    """Fill in distances and hours from the OSRM server at `address`, which is sent only the positions."""
    least, most = HOURS_FACTORS
    if not least <= hours_factor <= most:
        raise InputError(
            f"The hours cannot be multiplied by {quoted(hours_factor)}. Use {least:g} to {most:g}: "
            "1.25 makes each leg take a quarter longer."
        )
    server, positions = Server(address), require_positions(instance)
    places = list(dict.fromkeys(positions))
    row = np.array([places.index(position) for position in positions])
    asked = road_table(server, places, places, partial(on_progress, "Distances"))
    for values in (asked.km, asked.hours):
        np.fill_diagonal(values, 0)
    table = RoadTable(
        asked.km[np.ix_(row, row)], asked.hours[np.ix_(row, row)], asked.snapped_km[row], asked.estimated
    )
    _require_coverage(instance, server, table)
    roads: dict[str, Any] = {"hours_factor": hours_factor, "km_per_unit": _km_per_unit(instance)}
    notes = [*_notes(instance, server, table, hours_factor)]
    if shapes:
        plants = sorted(set(row[len(instance.customers) :][: len(instance.plants)].tolist()))
        try:
            roads |= road_shapes(
                server, places, asked.hours, plants, partial(on_progress, "Shapes of the roads")
            )
        except InputError as error:
            notes.append(f"Routes will be drawn as straight lines. {error}")
    return OnRoads(_filled(instance, table, roads), tuple(notes), tuple(_warnings(instance, table)))


def _km_per_unit(instance: Instance) -> float:
    """Return the km in the network's unit of distance, which its costs and limits are in."""
    unit = (instance.units.distance or "").strip(" .").casefold().removesuffix("s")
    return 1 if instance.distance == "great_circle" else _KM_PER_UNIT.get(unit, 1)


def with_gaps(values: Floats, decimals: int) -> Any:
    """Return the values as lists, with None for no road."""
    return np.where(np.isnan(values), np.array(None), values.round(decimals)).tolist()


def _filled(instance: Instance, table: RoadTable, roads: dict[str, Any]) -> Instance:
    raw, ids = instance.to_dict(), [site.id for site in instance.sites]
    raw.pop("road_factor", None)
    if roads["km_per_unit"] == 1:
        raw["units"] = raw.get("units", {}) | {"distance": "km"}
    credit = {"attribution": ROADS_NOTICE}
    tables = {
        "distance_matrix": {"ids": ids, "values": with_gaps(table.km / roads["km_per_unit"], 4)},
        "duration_matrix": {"ids": ids, "values": with_gaps(table.hours * roads["hours_factor"], 6)},
    }
    return Instance.from_dict(raw | tables | {"distance": "matrix", "roads": roads | credit})


def _require_coverage(instance: Instance, server: Server, table: RoadTable) -> None:
    if np.median(table.snapped_km) > OFF_THE_MAP_KM:
        raise server.refusal(
            f"has no roads near most of the sites: {_snapped(instance, table, OFF_THE_MAP_KM, 4)}. "
            "Start it with a map of their region."
        )


def _snapped(instance: Instance, table: RoadTable, least: float, most: int) -> str:
    far = [row for row in (-table.snapped_km).argsort(kind="stable") if table.snapped_km[row] > least]
    sites = instance.sites
    return listing(
        [f"{quoted(sites[row].id)} ({number(round(table.snapped_km[row], 1))} km)" for row in far], most
    )


def _notes(instance: Instance, server: Server, table: RoadTable, hours_factor: float) -> Iterator[str]:
    lon, lat = np.array(require_positions(instance)).T
    straight = km_between(lon[:, None], lat[:, None], lon, lat)
    known, facts = (straight > 0) & (table.hours > 0), ""
    if known.any():
        was = f", where {number(instance.road_factor)} was assumed" * (instance.distance == "great_circle")
        detour = np.median(table.km[known] / straight[known])
        facts = f" Roads are typically {detour:.2f} times the straight line{was}."
    yield f"Distances and hours between {count(len(lon), 'site')} are from {server.name}.{facts}"
    speed = (
        f", {table.km[known].sum() / table.hours[known].sum() / hours_factor:.0f} km/h on average"
        if known.any()
        else ""
    )
    times = f" times {number(hours_factor)}" * (hours_factor != 1)
    yield f"Hours are the server's{times}{speed}. Its usual profile is a car's, and a loaded truck is slower."
    if any(vehicle.speed for vehicle in instance.vehicle_types):
        yield "These hours take the place of the vehicles' speeds."


def _warnings(instance: Instance, table: RoadTable) -> Iterator[str]:
    if far := _snapped(instance, table, FAR_KM, 50):
        yield (
            f"Far from the server's nearest road: {far}. Their distances are measured from that road, and so "
            "are wrong by as much. Check the positions, and that the server's map covers them. "
            "OSRM also moves sites off small islands, unless its map was extracted with "
            "--small-component-size=1."
        )
    if table.estimated:
        ids = {(site.lon, site.lat): quoted(site.id) for site in instance.sites}
        legs = listing([f"from {ids[start]} to {ids[end]}" for start, end in table.estimated], 4)
        yield f"The server gave a negative distance or time {legs}. That is estimated from the straight line."
    if gaps := int(np.isnan(table.km).sum()):
        plants = slice(len(instance.customers), len(instance.customers) + len(instance.plants))
        apart = np.isnan(table.km[plants]).all(axis=0) | np.isnan(table.km[:, plants]).all(axis=1)
        names = [quoted(instance.sites[row].id) for row in np.flatnonzero(apart).tolist()]
        cut_off = f" No road joins {listing(names, 20)} to a plant." if names else ""
        yield f"There is no road for {count(gaps, 'leg')}, which no plan will use.{cut_off}"
    if instance.distance != "great_circle":
        before = arrays_of(instance).geometry.matrix(np.arange(len(table.km)))
        known = np.isfinite(before) & (before > 0) & (table.km > 0)
        ratio = np.median(table.km[known] / before[known]) / _km_per_unit(instance) if known.any() else 1
        if not 0.67 < ratio < 1.5:
            yield (
                f"The new distances are about {number(ratio)} times the old ones. "
                "Check the unit of cost_per_distance and max_route_distance."
            )
