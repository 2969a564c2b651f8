"""Positions against each other: degrees taken for a plane, swapped angles, lost signs and strays."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from statistics import median
from typing import Any

from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.words.units import units_in
from mdirp.model.consistency import GROUPS
from mdirp.model.instance import Instance
from mdirp.wording import listing, number, quoted

Point = tuple[float, float]
Points = Mapping[str, Point]

# Boxes (south, north, west, east) that hold no roads, and into which a swap throws a whole country.
_NOWHERE = ((-90, -60, -180, 180), (-60, -35.5, -50, 15), (79, 90, -180, 180))
_MOST_WARNINGS = 5
_BY_THE_DATE_LINE = 176
"""Past this longitude, east and west are neighbours and no sign is lost."""
_XY = {"lon-lat": "Longitude and latitude", "lat-lon": "Latitude and longitude", "plane": "A flat map"}
_SWAPPED = {"keep": "No, keep them", "swap": "Yes, swap them back"}
_SIGNS: tuple[Callable[[Point], Point], ...] = (
    lambda p: (-p[0], p[1]),
    lambda p: (p[0], -p[1]),
    lambda p: (-p[0], -p[1]),
)


def _swapped(point: Point) -> Point:
    return point[1], point[0]


def _centre(points: Points) -> Point:
    return median(point[0] for point in points.values()), median(point[1] for point in points.values())


def _points(instance: Instance, on_globe: bool) -> dict[str, Point]:
    pairs = {site.id: (site.lat, site.lon) if on_globe else (site.x, site.y) for site in instance.sites}
    return {name: (a, b) for name, (a, b) in pairs.items() if a is not None and b is not None}


def _placed(instance: Instance, points: Points, **settings: Any) -> Instance:
    raw = instance.to_dict() | settings
    for site in (site for group in GROUPS for site in raw[group] if site["id"] in points):
        site.update(zip(("lat", "lon", "x", "y"), (*points[site["id"]], None, None), strict=True))
    return Instance.from_dict(raw)


def _is_nowhere(point: Point) -> bool:
    return any(s <= point[0] <= n and w <= point[1] <= e for s, n, w, e in _NOWHERE)


def on_the_globe(instance: Instance, findings: Findings, is_from_tables: bool) -> Instance:
    """Take x and y for longitude and latitude where they seem to be degrees, as maps export them."""
    points, chosen = _points(instance, on_globe=False), findings.settings.get("read.xy")
    if instance.distance != "euclidean" or not (chosen or _are_degrees(points)):
        return instance
    unit = units_in(instance.units.distance or "").get("distance")
    is_plain = is_from_tables and unit and unit.symbol == "km" and "distance" not in findings.settings
    is_turned = any(abs(y) > 90 for _, y in points.values()) or _is_nowhere(_swapped(_centre(points)))
    likelier = "lat-lon" if is_turned and all(abs(x) <= 90 for x, _ in points.values()) else "lon-lat"
    taken = chosen or (likelier if is_plain else "plane")
    findings.offer(Choice("read.xy", "What are x and y?", _XY, taken, not chosen))
    if not chosen and taken == "plane":
        findings.warnings.append(
            "x and y look like degrees of longitude and latitude, but are read as a flat map, "
            "on which a degree "
            f"is one unit of distance. --set read.xy={likelier} gives distances in km."
        )
    if taken == "plane":
        return instance
    (findings.notes if chosen else findings.warnings).append(
        f"x and y are read as degrees of {_XY[taken].lower()}, with great-circle distances in km. "
        "--set read.xy=plane keeps them as a flat map."
    )
    angles = {name: _swapped(point) if taken == "lon-lat" else point for name, point in points.items()}
    return _placed(instance, angles, distance="great_circle")


def _are_degrees(points: Points) -> bool:
    """Return whether the points look like degrees: finely given, close together and far from the origin."""
    axes = list(zip(*points.values(), strict=True))
    small, large = sorted(max(map(abs, axis)) for axis in axes)
    span = max(max(axis) - min(axis) for axis in axes)
    is_fine = 2 * sum(round(value, 1) != value for axis in axes for value in axis) > 2 * len(points)
    return small <= 90 and large <= 180 and is_fine and 0 < span < min(20, large / 2)


def unswapped(instance: Instance, findings: Findings) -> tuple[Instance, list[str]]:
    """Return the network with swapped angles put right, and warnings on the sites that remain outliers."""
    on_globe = instance.distance == "great_circle" or (
        instance.distance == "matrix" and instance.sites[0].lat is not None
    )
    points = _points(instance, on_globe)
    if not on_globe or not points:
        return instance, list(_far_sites(points, on_globe))
    if all(abs(lon) > _BY_THE_DATE_LINE for _, lon in points.values()):
        points = {name: (lat, lon % 360) for name, (lat, lon) in points.items()}
    origin = points.get(instance.plants[0].id) or _centre(points)
    is_all = _is_nowhere(_centre(points)) and all(abs(lon) <= 90 for _, lon in points.values())
    odd = _outliers(points, origin, _swapped) or (list(points) if is_all else [])
    by_town = findings.placed  # nobody typed their positions, and their towns are doubted where they are read
    if not (odd := [name for name in odd if name not in by_town]):
        return instance, [*_lost_signs(points, origin, by_town)] or [*_far_sites(points, on_globe, by_town)]
    chosen, names = findings.settings.get("read.swapped"), listing([quoted(name) for name in odd])
    findings.offer(
        Choice(
            "read.swapped",
            f"Are latitude and longitude swapped for {names}?",
            _SWAPPED,
            chosen or "keep",
            not chosen,
        )
    )
    if chosen == "swap":
        findings.notes.append(f"Latitude and longitude are swapped back for {names}.")
        points |= {name: _swapped(points[name]) for name in odd}
        return _placed(instance, {name: points[name] for name in odd}), list(_far_sites(points, on_globe))
    lat, lon = _centre({name: points[name] for name in odd})
    where = f"around latitude {number(lat)}, longitude {number(lon)}"
    facts = (
        f"The sites lie {where}, on open sea or ice"
        if len(odd) == len(points)
        else f"{names} {'lie' if odd[1:] else 'lies'} far from the other sites, {where}"
    )
    doubt = f"{facts}. Are latitude and longitude swapped? --set read.swapped=swap turns them round."
    return instance, [doubt] * (not chosen)


def _outliers(points: Points, origin: Point, mend: Callable[[Point], Point]) -> list[str]:
    """Return the sites that this error has moved far away, or the others if those are fewer or out at sea."""
    gaps = {
        name: (math.dist(point, origin), math.dist(mend(point), origin)) for name, point in points.items()
    }
    mended = sorted(min(pair) for pair in gaps.values())
    reach = max(3 * mended[len(mended) * 4 // 5], 1.5)
    odd = [name for name, (now, then) in gaps.items() if then < reach < now and 3 * then < now]
    rest = [name for name, (now, _) in gaps.items() if now <= reach]
    if odd and not _is_nowhere(points[odd[0]]) and (len(rest) < len(odd) or _is_nowhere(origin)):
        odd = rest
    return [name for name in odd if abs(mend(points[name])[0]) <= 90]


def _lost_signs(points: Points, origin: Point, trusted: Collection[str]) -> Iterator[str]:
    for mend in _SIGNS:
        if odd := [name for name in _outliers(points, origin, mend) if name not in trusted]:
            names, (lat, lon) = listing([quoted(name) for name in odd]), points[odd[0]]
            yield (
                f"{names} {'lie' if odd[1:] else 'lies'} far from the other sites, as at ({lat:.10g}, "
                f"{lon:.10g}). Is a minus sign missing or stray?"
            )


def _far_sites(points: Points, on_globe: bool, trusted: Collection[str] = ()) -> Iterator[str]:
    if len(points) < 4:
        return
    centre = _centre(points)
    spread = sorted(math.dist(point, centre) for point in points.values())
    # A supplier a day's drive from a city's customers is ordinary.
    reach = max(6 * spread[(len(spread) - 1) * 3 // 4], 5 if on_globe else 0)
    far = [
        name for name, point in points.items() if 0 < reach < math.dist(point, centre) and name not in trusted
    ]
    for name in far[:_MOST_WARNINGS]:
        a, b = points[name]
        yield f"{quoted(name)}, at ({a:.10g}, {b:.10g}), lies far from the other sites. Check its position."
    if rest := [quoted(name) for name in far[_MOST_WARNINGS:]]:
        yield f"Also far from the other sites: {listing(rest)}. Check their positions."
