"""Sites, routes and pickups as GeoJSON (RFC 7946)."""

import json
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Route
from mdirp.places.credits import roads_notice
from mdirp.reports.report import Entry, Report
from mdirp.views.colours import plant_colours
from mdirp.views.itinerary import Itinerary, Trip
from mdirp.views.sentences import period_label
from mdirp.views.ways import trip_line
from mdirp.wording import clock

Feature = dict[str, Any]
Point = list[float]
"""Longitude, then latitude."""


def is_geographic(instance: Instance) -> bool:
    return all(site.lat is not None for site in instance.sites)


def geojson_bytes(report: Report) -> bytes:
    if not all(is_geographic(entry.instance) for entry in report.entries):
        raise InputError("GeoJSON needs lat and lon for every site, and this network lacks them. Use .csv.")
    # A site that a scenario adds or moves stands once in each of its places.
    sites = dict.fromkeys(
        (site.id, type(site).__name__.lower(), site.lon, site.lat)
        for entry in report.entries
        for site in entry.instance.sites
    )
    features = [
        _feature("Point", [lon, lat], kind=kind, name=name, **_closed_in(report, name))
        for name, kind, lon, lat in sites
    ]
    features += [feature for entry in report.entries for feature in _trips(entry)]
    notice = roads_notice(*(entry.instance for entry in report.entries))
    head = {"type": "FeatureCollection", "name": report.instance.name}
    collection = {**head, **({"attribution": notice} if notice else {}), "features": features}
    return json.dumps(collection, ensure_ascii=False).encode(errors="replace")


def _closed_in(report: Report, site: str) -> dict[str, list[str]]:
    """Return the property that names the plans in which a plant stays closed, if there are any."""
    plans = [entry.label for entry in report.entries if site in entry.itinerary.closed_plants]
    return {"closed_in": plans} if plans else {}


def _feature(geometry: str, coordinates: Sequence[Any], **properties: Any) -> Feature:
    shape = {"type": geometry, "coordinates": coordinates}
    return {"type": "Feature", "geometry": shape, "properties": properties}


def _trips(entry: Entry) -> Iterator[Feature]:
    instance, itinerary = entry.instance, entry.itinerary
    node, colours = arrays_of(instance).node, plant_colours(instance)
    for trip in sorted(itinerary.trips(), key=lambda trip: trip.number is None):
        plant, period = trip.shift.plant, trip.shift.period
        lines = cut_at_date_line(trip_line(instance, [node[name] for name in (plant, *trip.places, plant)]))
        facts = {
            "kind": "route" if trip.number else "pickup",
            "plan": entry.label,
            "period": period,
            "period_name": period_label(instance, period),
            "plant": plant,
            **_places(itinerary, trip),
            "load": trip.load,
            "distance": trip.distance,
            **_truck(itinerary, trip),
            "stroke": colours[plant],
        }
        shape = ("MultiLineString", lines) if lines[1:] else ("LineString", lines[0])
        yield _feature(*shape, **facts)


def _places(itinerary: Itinerary, trip: Trip) -> dict[str, Any]:
    route = trip.decision
    if not isinstance(route, Route):
        return {"supplier": route.supplier}
    facts = {"route": trip.number, "stops": trip.places, "quantities": [stop.load for stop in route.stops]}
    return facts | (
        {"products": [dict(stop.drops) for stop in route.stops]} if itinerary.traits.products else {}
    )


def _truck(itinerary: Itinerary, trip: Trip) -> dict[str, Any]:
    facts: dict[str, Any] = {"truck": trip.shift.number, "trip": trip.order} if itinerary.names_trucks else {}
    if itinerary.traits.types:
        facts["vehicle"] = trip.vehicle.id
    if trip.vehicle.emissions is not None:
        facts["co2_kg"] = round(trip.distance * trip.vehicle.emissions, 6)
    if itinerary.traits.hours:
        facts |= {"starts": clock(trip.starts), "ends": clock(trip.ends)}
        facts["arrivals"] = [clock(call.arrives) for call in trip.visits]
    return facts


def cut_at_date_line(path: Sequence[Point]) -> list[list[Point]]:
    """Each leg goes the short way round, and one that crosses longitude 180 is cut there (section 3.1.9)."""
    lines = [[path[0]]]
    for (lon, lat), end in pairwise(path):
        if abs(end[0] - lon) > 180:
            edge = math.copysign(180, lon)
            across = end[0] + 2 * edge - lon
            crossing = lat + (end[1] - lat) * ((edge - lon) / across if across else 0)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append(end)
    # A site on the line itself leaves pieces of no length.
    return [line for line in lines if any(point != line[0] for point in line)] or lines[:1]
