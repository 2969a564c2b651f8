"""Solomon and VRPLIB files, read as one period of orders."""

import re
from collections import Counter, defaultdict
from typing import Any

import numpy as np
from vrplib.parse import parse_solomon, parse_vrplib
from vrplib.parse.parse_distances import pairwise_euclidean

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.sources import Source, refusal
from mdirp.limits import MAX_CELLS, MAX_SITES
from mdirp.wording import count, listing, quoted

Record = dict[str, Any]

_SOLOMON = re.compile(r"\s*\S.*\n\s*VEHICLE\s*\n\s*NUMBER\s+CAPACITY")
_VRPLIB = re.compile(
    r"(?:\s*[A-Z_]+[ \t]*:.*\n)*?\s*(?:DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:.*\n\s*[A-Z_]+(?:[ \t]*:|_SECTION)"
)
_DESCRIPTIVE = {
    "name",
    "comment",
    "type",
    "dimension",
    "display_data",
    "display_data_type",
    "node_coord_type",
}
_OF_NODES = {"node_coord", "demand", "depot", "time_window", "service_time"}
_OF_EDGES = {"edge_weight", "edge_weight_type", "edge_weight_format"}
_OF_VEHICLES = {
    "capacity": "capacity",
    "vehicles_fixed_cost": "fixed_cost",
    "vehicles_unit_distance_cost": "cost_per_distance",
    "vehicles_max_duration": "max_hours",
    "vehicles_max_distance": "max_route_distance",
}
_OF_FLEETS = {"vehicles", "vehicles_depot", "vehicles_allowed_clients", "distance"}
_KNOWN = _DESCRIPTIVE | _OF_NODES | _OF_EDGES | _OF_FLEETS | set(_OF_VEHICLES)
_METRICS = {"EUC_2D": "euclidean_rounded", "EXACT_2D": "euclidean"}
_ROUNDINGS = {"CEIL_2D": np.ceil, "FLOOR_2D": np.floor}


def is_routing_file(text: str) -> bool:
    return bool(_SOLOMON.match(text[:2000]) or _VRPLIB.match(text[:5000]))


def parse_routing_file(source: Source, text: str, findings: Findings) -> Record:
    """Return the content of an instance file with one period of orders."""
    is_solomon = bool(_SOLOMON.match(text[:2000]))
    kind = "Solomon" if is_solomon else "VRPLIB"
    try:
        data = _solomon(source, text) if is_solomon else parse_vrplib(text, compute_edge_weights=False)
        _require_supported(source, data)
        raw = _network(data)
    except InputError:
        raise
    except (ValueError, RuntimeError, TypeError, IndexError, KeyError) as error:
        raise refusal(
            source.name,
            f"this looks like a {kind} file, but cannot be read ({quoted(str(error))}). Check that every "
            "section has a full line of numbers for each node.",
        ) from None
    orders = sum(len(site["orders"]) for site in raw["customers"])
    findings.notes.append(f"{source.name}: a {kind} file, read as one period with {count(orders, 'order')}.")
    if raw["distance"] == "euclidean_rounded":
        findings.notes.append("EUC_2D rounds each distance. --set distance=euclidean keeps the fractions.")
    return {"name": str(data.get("name", source.stem)), **raw}


def _solomon(source: Source, text: str) -> Record:
    data: Record = dict(parse_solomon(text, compute_edge_weights=False))
    # The library reads whole numbers only, and would put -1 for any other.
    if odd := re.search(r"\S*[^\d\s-]\S*", text[text.rindex("TIME") + len("TIME") :]):
        raise refusal(source.name, f"{quoted(odd[0])} is not a whole number, as Solomon's format requires.")
    return data | {"edge_weight_type": "EXACT_2D"}


def _require_supported(source: Source, data: Record) -> None:
    """Refuse a file with a rule that would otherwise be dropped."""
    if unknown := [key.upper() for key in data if key not in _KNOWN]:
        raise refusal(
            source.name, f"mdirp has no rule for {listing(unknown)}. Remove that to plan without it."
        )
    if str(data.get("type", "")).upper().startswith(("OVRP", "PDP")):
        raise refusal(source.name, f"mdirp does not plan the type {quoted(data['type'])}. Choose a CVRP.")
    if absent := [key.upper() for key in ("capacity", "demand", "edge_weight_type") if key not in data]:
        raise refusal(source.name, f"the file gives no {listing(absent, last='or')}. Add that.")
    metric, nodes = data["edge_weight_type"], len(data["demand"])
    if metric not in (known := (*_METRICS, *_ROUNDINGS, "EXPLICIT")):
        raise refusal(source.name, f"EDGE_WEIGHT_TYPE is {quoted(metric)}. Use {listing(known, 5, 'or')}.")
    if nodes > (most := MAX_SITES if metric in _METRICS else int(MAX_CELLS**0.5)):
        raise refusal(source.name, f"the network has {nodes:,} sites; the limit is {most:,}.")
    if data.get("dimension", nodes) != nodes:
        facts = f"DIMENSION is {quoted(data['dimension'])}, but {count(nodes, 'demand')} are given"
        raise refusal(source.name, f"{facts}. Give each node one line.")


def _each(value: Any, size: int) -> list[Any]:
    """Return a section's values, or a specification's one value for every node or vehicle."""
    values = np.asarray(value, dtype=float)
    return list(np.broadcast_to(values, (size, *values.shape[1:])).tolist())


def _network(data: Record) -> Record:
    size = len(data["demand"])
    depots = [int(node) for node in data.get("depot", [0])]
    sites: list[Record] = [{"id": f"{'P' if node in depots else 'C'}{node}"} for node in range(size)]
    for site, (x, y) in (
        zip(sites, _each(data["node_coord"], size), strict=True) if "node_coord" in data else ()
    ):
        site |= {"x": x, "y": y}
    for key, name in (("time_window", "window"), ("service_time", "service_hours")):
        for site, value in zip(sites, _each(data[key], size), strict=True) if key in data else ():
            site[name] = value
    for node, (site, quantity) in enumerate(zip(sites, _each(data["demand"], size), strict=True)):
        if node not in depots:
            site["orders"] = [{"quantity": quantity}] if quantity else []
        elif np.ndim(data.get("service_time", 0)) == 0:  # One service time for all means the customers'.
            site.pop("service_hours", None)
    return {
        "periods": 1,
        **_distances(data, [site["id"] for site in sites]),
        **_fleet(data, sites, depots),
        "plants": [sites[node] for node in depots],
        "customers": [site for node, site in enumerate(sites) if node not in depots],
    }


def _distances(data: Record, ids: list[str]) -> Record:
    metric = data["edge_weight_type"]
    if metric in _METRICS:
        return {"distance": _METRICS[metric]}
    if metric in _ROUNDINGS:
        values = _ROUNDINGS[metric](pairwise_euclidean(data["node_coord"]).round(6))
    else:
        values = np.array(data["edge_weight"], dtype=float).reshape(len(ids), len(ids))
        np.fill_diagonal(values, 0)
    return {"distance": "matrix", "distance_matrix": {"ids": ids, "values": values.tolist()}}


def _vehicles(data: Record) -> list[Record]:
    """Return the keys of each vehicle that the file lists, or of its one type."""
    lengths = [len(data[key]) for key in data if key.startswith("vehicles_") and np.iterable(data[key])]
    size = max([*lengths, np.size(data["capacity"])])
    columns = {name: _each(data[key], size) for key, name in _OF_VEHICLES.items() if key in data}
    if "distance" in data:  # TSPLIB's limit on a route includes its service times.
        columns["max_hours" if "service_time" in data else "max_route_distance"] = _each(
            data["distance"], size
        )
    if "max_hours" in columns or "time_window" in data or "service_time" in data:
        columns["speed"] = [1] * size
    return [{name: values[at] for name, values in columns.items()} for at in range(size)]


def _fleet(data: Record, sites: list[Record], depots: list[int]) -> Record:
    """Return the vehicle types. Give each depot its fleet, and each customer the types that may call."""
    vehicles = _vehicles(data)
    homes = [int(node) - 1 for node in _each(data.get("vehicles_depot", depots[0] + 1), len(vehicles))]
    clients = data.get("vehicles_allowed_clients")
    types: dict[tuple[Any, ...], Record] = {}
    fleets: dict[int, Counter[str]] = defaultdict(Counter)
    for at, vehicle in enumerate(vehicles):
        allowed = None if clients is None else frozenset(int(node) - 1 for node in np.ravel(clients[at]))
        kind = types.setdefault((allowed, *vehicle.values()), {"id": f"V{len(types) + 1}", **vehicle})
        fleets[homes[at]][kind["id"]] += 1
    for node, site in enumerate(sites):
        if node not in depots and clients is not None:
            site["vehicles"] = [kind["id"] for (allowed, *_), kind in types.items() if node in allowed]
        elif node in depots and len(vehicles) > 1:
            site["fleet"] = dict(fleets[node])
        elif node in depots and "vehicles" in data:
            if len(depots) > 1:
                raise ValueError("VEHICLES_DEPOT_SECTION must say where the vehicles are")
            site["max_vehicles"] = data["vehicles"]
    return (
        {"vehicles": list(types.values())}
        if len(vehicles) > 1 or clients is not None
        else {"vehicle": vehicles[0]}
    )
