"""Sites, routes and pickups as GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.reports.report import Entry, Report
from mdirp.views.colours import plant_colours
from mdirp.views.sentences import period_label
from mdirp.views.tables import numbered_routes
from mdirp.views.ways import trip_line

Feature = dict[str, Any]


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
    features = [_feature("Point", [lon, lat], kind=kind, name=name) for name, kind, lon, lat in sites]
    features += [feature for entry in report.entries for feature in _trips(entry)]
    collection = {"type": "FeatureCollection", "name": report.instance.name, "features": features}
    return json.dumps(collection, ensure_ascii=False).encode(errors="replace")


def _feature(geometry: str, coordinates: Sequence[Any], **properties: Any) -> Feature:
    shape = {"type": geometry, "coordinates": coordinates}
    return {"type": "Feature", "geometry": shape, "properties": properties}


def _trips(entry: Entry) -> Iterator[Feature]:
    instance, plan = entry.instance, entry.plan
    node, colours = arrays_of(instance).node, plant_colours(instance)

    def trip(kind: str, period: int, plant: str, places: list[str], **more: Any) -> Feature:
        path = trip_line(instance, [node[name] for name in (plant, *places, plant)])
        when = {"period": period, "period_name": period_label(instance, period)}
        return _feature(
            "LineString",
            path,
            kind=kind,
            plan=entry.label,
            **when,
            plant=plant,
            **more,
            stroke=colours[plant],
        )

    for index, route in numbered_routes(plan):
        names, drops = [s.customer for s in route.stops], [s.quantity for s in route.stops]
        facts = {"load": route.load, "distance": arrays_of(instance).route_length(route)}
        yield trip(
            "route", route.period, route.plant, names, route=index, stops=names, quantities=drops, **facts
        )
    for pickup, distance in zip(plan.pickups, Ledger(instance, plan).pickup_lengths, strict=True):
        facts = {"load": pickup.quantity, "distance": distance}
        yield trip(
            "pickup", pickup.period, pickup.plant, [pickup.supplier], supplier=pickup.supplier, **facts
        )
