"""Countries and states, from the Countries States Cities Database.

GeoNames numbers states in its own way, so each is matched to a number by the towns that both lists hold.
"""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from mdirp.places.gazetteer.towns import town_columns, town_name
from mdirp.places.globe import km_between
from mdirp.places.stored import Columns, data_folder, stored

_LEAST_SHARE = 0.2
_TOWNS_AT_THE_CENTRE = 15
_OVERSEAS_KM = 300


@dataclass(frozen=True)
class Country:
    code: str
    name: str
    names: tuple[str, ...]
    lon: float
    lat: float


@dataclass(frozen=True)
class State:
    """A state, or a province or county within one."""

    country: str
    code: str
    name: str
    native: str
    lon: float
    lat: float
    areas: tuple[str, ...]
    """The `Town.area` of its towns."""
    lists_towns: bool


def _folder() -> Path:
    return data_folder("countrystatecity_countries") / "data"


def _read(path: Path) -> list[dict[str, Any]]:
    return list(json.loads(path.read_bytes())) if path.exists() else []


def towns_of(country: str, state: str) -> list[tuple[str, float, float]]:
    """Return the name, longitude and latitude of each town that is listed for a state."""
    towns = _read(_folder() / "by-country" / country / "states" / state / "cities.json")
    return [
        (t["name"], float(t["longitude"]), float(t["latitude"]))
        for t in towns
        if t["latitude"] and t["longitude"]
    ]


@cache
def countries() -> dict[str, Country]:
    found = {}
    for entry in _read(_folder() / "countries.json"):
        names = [entry[key] for key in ("name", "iso2", "iso3", "native")] + [*entry["translations"].values()]
        place = float(entry["longitude"]), float(entry["latitude"])
        found[entry["iso2"]] = Country(entry["iso2"], entry["name"], tuple(filter(None, names)), *place)
    return found


@cache
def states() -> list[State]:
    rows = json.loads(_states()["json"].tobytes())
    return [State(**row | {"areas": tuple(row["areas"])}) for row in rows]


@cache
def area_states() -> dict[str, State]:
    """Return the state that each `Town.area` is, where the two lists agree on one."""
    within = defaultdict(list)
    for state in states():
        within[state.areas[0]].append(state)
    named = {}
    for area, found in within.items():
        # Where a country has two tiers, only the lower one lists towns.
        listing = [state for state in found if state.lists_towns]
        upper = [state for state in found if not state.lists_towns]
        if len(listing) == 1 or len(found) == 1:
            named[area] = (listing or upper)[0]
        elif listing and upper:
            middle = np.mean([(state.lon, state.lat) for state in listing], axis=0)
            named[area] = min(upper, key=lambda state: float(km_between(state.lon, state.lat, *middle)))
    return named


@stored
def _states() -> Columns:
    towns = town_columns()
    country_of = np.array([area[:2] for area in towns["areas"]])[towns["area"]]
    rows = [row for code in countries() for row in _states_in(code, np.flatnonzero(country_of == code))]
    return {"json": np.frombuffer(json.dumps(rows).encode(), dtype=np.uint8)}


def _states_in(country: str, town_rows: Any) -> list[dict[str, Any]]:
    if not len(town_rows):
        return []
    towns, folder, found = town_columns(), _folder() / "by-country" / country, []
    areas = towns["areas"][towns["area"][town_rows]]
    spots = zip(map(town_name, town_rows), np.rint(towns["lat"][town_rows]).tolist(), strict=True)
    area_of = dict(zip(spots, areas.tolist(), strict=True))
    for entry in _read(folder / "states.json"):
        if not (entry["latitude"] and entry["longitude"]):
            continue
        lon, lat = float(entry["longitude"]), float(entry["latitude"])
        listed = [(name, round(up)) for name, _, up in towns_of(country, entry["state_code"])]
        votes = Counter(area_of[town] for town in listed if town in area_of)
        shared = [area for area, number in votes.most_common() if number >= _LEAST_SHARE * votes.total()]
        if not shared:
            km = km_between(towns["lon"][town_rows], towns["lat"][town_rows], lon, lat)
            if km.min() > _OVERSEAS_KM:
                continue
            shared = [Counter(areas[km.argsort()[:_TOWNS_AT_THE_CENTRE]].tolist()).most_common(1)[0][0]]
        names = {"code": entry["state_code"], "name": entry["name"], "native": entry["native"] or ""}
        found.append(
            {
                "country": country,
                **names,
                "lon": lon,
                "lat": lat,
                "areas": shared,
                "lists_towns": bool(listed),
            }
        )
    return found
