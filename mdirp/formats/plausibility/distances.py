"""Distances against positions, and driving times against distances."""

from collections.abc import Iterator

import numpy as np

from mdirp.formats.tables.words.units import units_in
from mdirp.model.geometry import Floats, Geometry
from mdirp.model.instance import DistanceMatrix, Instance
from mdirp.wording import count, number, quoted

_SAMPLE = 300
_NEAR_KM = 2
"""Nearer than this, positions are too rough to judge a road by."""


def _sample(instance: Instance) -> Instance:
    """Return a smaller network, of evenly spread customers and the first plants and suppliers."""
    step = 1 + len(instance.customers) // _SAMPLE
    few = {"plants": instance.plants[:20], "suppliers": instance.suppliers[:20]}
    return instance.model_copy(update={"customers": instance.customers[::step], **few})


def _among(matrix: DistanceMatrix, instance: Instance) -> Floats:
    place = {name: at for at, name in enumerate(matrix.ids)}
    order = [place[site.id] for site in instance.sites]
    return np.array([[matrix.values[a][b] for b in order] for a in order], dtype=float)


def _km_in_a_unit(instance: Instance) -> float:
    unit = units_in(instance.units.distance or "km").get("distance")
    return unit.size if unit else 1


def _straight_km(instance: Instance) -> Floats | None:
    if any(site.lat is None for site in instance.sites):
        return None
    globe = instance.model_copy(
        update={
            "distance": "great_circle",
            "road_factor": 1,
            "distance_matrix": None,
            "duration_matrix": None,
        }
    )
    return Geometry(globe).matrix(np.arange(len(instance.sites)))


def against_positions(whole: Instance) -> list[str]:
    instance = _sample(whole)
    roads = (
        _among(instance.distance_matrix, instance)
        if instance.distance == "matrix" and instance.distance_matrix
        else None
    )
    straight = _straight_km(instance) if roads is not None or instance.duration_matrix else None
    doubts = list(_roads(instance, roads, straight)) if roads is not None and straight is not None else []
    if not doubts and instance.duration_matrix and straight is not None:
        doubts += _speeds(_among(instance.duration_matrix, instance), straight)
    return [*doubts, *_metres(instance)]


def _roads(instance: Instance, roads: Floats, straight: Floats) -> Iterator[str]:
    known = (straight > _NEAR_KM) & (roads > 0)
    if not known.any():
        return
    detours = np.where(known, roads * _km_in_a_unit(instance) / np.maximum(straight, _NEAR_KM), np.nan)
    usual, names = float(np.nanmedian(detours)), [quoted(site.id) for site in instance.sites]
    facts = (
        f"The distances are about {number(float(f'{usual:.2g}'))} times the straight lines between the "
        "sites, in km"
    )
    if usual > 3:
        yield (
            f"{facts}. Are they metres, or driving times? Name the unit in the table's heading, "
            'as in "Distance (m)" or "Seconds".'
        )
    elif usual < 0.95:
        yield (
            f"{facts}, and no road is shorter than that. Are they miles, or driving times? "
            "Name the unit in the table's heading."
        )
    elif (short := np.argwhere((detours < 0.7) & (straight > 5 * _NEAR_KM))).size:
        a, b = short[np.argmin(detours[tuple(short.T)])]
        others = f", and so are {count(len(short) - 1, 'more distance')}" if len(short) > 2 else ""
        yield (
            f"From {names[a]} to {names[b]} is {number(roads[a, b])}, far shorter than the straight line of "
            f"{straight[a, b]:,.0f} km{others}. Check the positions, "
            "and the order of the table's rows and columns."
        )


def _speeds(hours: Floats, straight: Floats) -> Iterator[str]:
    known = (straight > _NEAR_KM) & (hours > 0)
    if known.any() and not 5 < (speed := float(np.median(straight[known] / hours[known]))) < 130:
        yield (
            f"The driving times come to about {number(float(f'{speed:.2g}'))} km an hour in a straight "
            "line. Check their unit."
        )


def _metres(instance: Instance) -> Iterator[str]:
    """Warn if x and y seem to be projected coordinates, such as UTM's, which count metres."""
    if instance.distance.startswith("euclidean") and instance.units.distance and _km_in_a_unit(instance) >= 1:
        span = max(np.ptp([getattr(site, axis) for site in instance.sites]) for axis in ("x", "y"))
        if span > 8_000:
            yield (
                f"x and y span {span:,.0f}, which counts as that many {instance.units.distance}. "
                'If they are metres, head them "x (m)" and "y (m)".'
            )


def free_legs(instance: Instance, is_from_tables: bool) -> Iterator[str]:
    """Warn of zero distances between sites that lie apart. The table reader asks about those itself."""
    if is_from_tables or instance.distance != "matrix" or not instance.distance_matrix:
        return
    few = _sample(instance)
    roads, straight = _among(instance.distance_matrix, few), _straight_km(few)
    apart = np.nanmax(roads) / 10 < roads.T if straight is None else straight > _NEAR_KM
    free = np.argwhere((roads == 0) & apart)
    if len(free) and (straight is not None or 4 * len(free) > len(roads) * (len(roads) - 1)):
        a, b = (quoted(few.sites[at].id) for at in free[0])
        others = f", and {count(len(free) - 1, 'more leg')} too" if len(free) > 1 else ""
        yield (
            f"The distance from {a} to {b} is zero although they lie apart{others}. "
            "Where there is no road, write null."
        )
