"""Likely slips in a valid network. They are warnings: the user may know better."""

import math
from collections.abc import Iterator
from statistics import median

from mdirp.model.instance import Instance
from mdirp.wording import listing, number, quoted

Point = tuple[float, float]

# Boxes (south, north, west, east) that hold no roads, and into which a swap throws a whole country.
_NOWHERE = ((-90, -60, -180, 180), (-60, -35.5, -50, 15), (79, 90, -180, 180))
_MOST_WARNINGS = 5


def likely_slips(instance: Instance) -> list[str]:
    return [*_swapped_throughout(instance), *_far_sites(instance), *_odd_settings(instance)]


def _swapped_throughout(instance: Instance) -> Iterator[str]:
    points = [
        (site.lat, site.lon) for site in instance.sites if site.lat is not None and site.lon is not None
    ]
    if not points:
        return
    lat, lon = _centre(points)
    if abs(lon) <= 90 and any(s <= lat <= n and w <= lon <= e for s, n, w, e in _NOWHERE):
        yield (
            f"The sites lie around latitude {number(lat)}, longitude {number(lon)}, on open sea or ice. "
            "Are latitude and longitude swapped?"
        )


def _centre(points: list[Point]) -> Point:
    return median(point[0] for point in points), median(point[1] for point in points)


def _far_sites(instance: Instance) -> Iterator[str]:
    on_globe = instance.distance == "great_circle" or (
        instance.distance == "matrix" and instance.sites[0].lat is not None
    )
    pairs = {site.id: (site.lat, site.lon) if on_globe else (site.x, site.y) for site in instance.sites}
    points = {name: (a, b) for name, (a, b) in pairs.items() if a is not None and b is not None}
    if len(points) < 4:
        return
    centre = _centre(list(points.values()))
    spread = sorted(math.dist(point, centre) for point in points.values())
    # A supplier a day's drive from a city's customers is ordinary.
    reach = max(6 * spread[(len(spread) - 1) * 3 // 4], 5 if on_globe else 0)
    far = [name for name, point in points.items() if 0 < reach < math.dist(point, centre)]
    for name in far[:_MOST_WARNINGS]:
        a, b = points[name]
        hint = "Check its position."
        if on_globe and math.dist((b, a), centre) <= reach:
            hint = "Are its latitude and longitude swapped?"
        elif on_globe and any(math.dist(p, centre) <= reach for p in ((-a, b), (a, -b), (-a, -b))):
            hint = "Is a minus sign missing or stray?"
        yield f"{quoted(name)}, at ({a:.10g}, {b:.10g}), lies far from the other sites. {hint}"
    if rest := [quoted(name) for name in far[_MOST_WARNINGS:]]:
        yield f"Also far from the other sites: {listing(rest)}. Check their positions."


def _odd_settings(instance: Instance) -> Iterator[str]:
    if (ratio := instance.input_ratio or 0) > 1:
        facts = f"input_ratio is {number(ratio)}, so a unit of product takes more than a unit of input"
        yield f"{facts}. If you mean {number(ratio)}%, write {ratio / 100:g}."
    if instance.distance == "great_circle" and instance.road_factor < 1:
        yield f"road_factor is {number(instance.road_factor)}: roads come out shorter than a straight line."
    if instance.distance != "great_circle" and instance.road_factor != 1:
        yield f"road_factor has no effect on {instance.distance} distances, only on great_circle ones."
    if instance.distance != "matrix" and instance.distance_matrix:
        yield f'The table of distances is not used, since distance is "{instance.distance}" and not "matrix".'
