"""Coordinates that are probably wrong: far from their own town, or in the water."""

from collections.abc import Iterator

import numpy as np

from mdirp.model.instance import Instance
from mdirp.places.atlas.outlines import offshore
from mdirp.places.gazetteer.towns import nearest_town
from mdirp.places.placing.addresses import Address, candidates, label
from mdirp.wording import listing, quoted

FAR_FROM_TOWN_KM = 40
_OFFSHORE_KM = 3
_MOST_LOOKED_UP = 50


def far_from_town(address: Address, lon: float, lat: float) -> str | None:
    """Return what to tell the user, if no town of that name is near."""
    found = candidates(address)
    towns = found.towns or found.elsewhere

    def km(lon: float, lat: float) -> float:
        return min(town.km_from(lon, lat) for town in towns)

    if not towns or km(lon, lat) <= FAR_FROM_TOWN_KM:
        return None
    readings = {
        (lat, lon): "Are latitude and longitude swapped?",
        **dict.fromkeys([(-lon, lat), (lon, -lat), (-lon, -lat)], "Is a minus sign missing or stray?"),
    }
    hint = next((hint for point, hint in readings.items() if km(*point) <= FAR_FROM_TOWN_KM), "Check both.")
    nearest = min(towns, key=lambda town: town.km_from(lon, lat))
    return f"({lat:.10g}, {lon:.10g}) is {km(lon, lat):,.0f} km from {label(nearest)}. {hint}"


def in_the_water(instance: Instance, told: str = "") -> Iterator[str]:
    """Warn of sites in the sea or a lake, except those that the user has been `told` about."""
    sites = {s.id: (s.lon, s.lat) for s in instance.sites if s.lon is not None and s.lat is not None}
    sites = {name: point for name, point in sites.items() if quoted(name) not in told}
    if not sites or instance.distance.startswith("euclidean"):
        return
    wet = [
        name
        for name, is_wet in zip(sites, offshore(np.array([*sites.values()]), _OFFSHORE_KM), strict=True)
        if is_wet
    ]
    # The outlines lack the smallest islands, but the list of towns has them.
    first = [
        name
        for name in wet[:_MOST_LOOKED_UP]
        if nearest_town(*sites[name]).km_from(*sites[name]) > _OFFSHORE_KM
    ]
    if names := [quoted(name) for name in (*first, *wet[_MOST_LOOKED_UP:])]:
        lon, lat = sites[(first or wet)[0]]
        whose = (
            f"{names[0]}, at ({lat:.10g}, {lon:.10g}), lies"
            if len(names) == 1
            else f"{listing(names, 8)} lie"
        )
        yield f"{whose} in the sea or a lake. Check the latitude and longitude, and their signs."
