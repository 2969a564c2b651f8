"""Trips along the roads, for a network that has their shapes."""

from itertools import pairwise
from typing import Any

from mdirp.model.instance import Instance
from mdirp.places import credits
from mdirp.places.roads.drawing import along_roads, has_shapes
from mdirp.places.roads.polyline import encoded

_MOST_LEGS = 2_500


def with_ways(instance: Instance, scene: dict[str, Any]) -> dict[str, Any]:
    """The scene, with the line of each of its legs for map_scene.js. A leg without one is drawn straight."""
    if not has_shapes(instance):
        return scene
    trips = [[route["plant"], *route["stops"], route["plant"]] for route in scene["routes"]]
    trips += [[pickup["supplier"], pickup["plant"]] for pickup in scene["pickups"]]
    legs = list(dict.fromkeys(leg for trip in trips for leg in pairwise(trip)))[:_MOST_LEGS]
    ways = {f"{a}-{b}": encoded(way) for a, b in legs if len(way := along_roads(instance, a, b))}
    return scene | {"ways": ways, "credit": credits.ROADS} if ways else scene


def trip_line(instance: Instance, nodes: list[int]) -> list[list[Any]]:
    """Longitudes and latitudes from the first node to the last."""
    sites = instance.sites
    line: list[list[Any]] = [[sites[nodes[0]].lon, sites[nodes[0]].lat]]
    for a, b in pairwise(nodes):
        line += [*along_roads(instance, a, b).round(5).tolist(), [sites[b].lon, sites[b].lat]]
    return line
