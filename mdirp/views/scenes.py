"""What a map shows, as plain data for map_scene.js to draw. All text is put on the page as text."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Customer, Instance, Plant, Site, Supplier
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Pickup, Plan, Route
from mdirp.solving.result import Shortfall
from mdirp.views.colours import plant_colours
from mdirp.views.positions import positions_of
from mdirp.views.sentences import length, period_label, volume
from mdirp.views.tables import loads_on_board, numbered_routes
from mdirp.wording import count

Scene = dict[str, Any]
_MOST_LINES = 8
_MANY_CUSTOMERS = 100


def network_scene(instance: Instance, *, marked: Mapping[str, str] | None = None, legend: str = "") -> Scene:
    """The sites alone. `marked` rings some of them, each with a note; `legend` says what a ring means."""
    positions, colours = positions_of(instance), plant_colours(instance)
    sites = [
        {
            "name": site.id,
            "kind": type(site).__name__.lower(),
            "at": positions.points[site.id][::-1],
            "colour": colours.get(site.id),
            "lines": _facts(instance, site),
        }
        for site in instance.sites
    ]
    for site in sites:
        if marked and site["name"] in marked:
            site["mark"] = marked[str(site["name"])]
    note = "Positions sketched from the distances" if positions.kind == "sketch" else ""
    return {"sites": sites, "routes": [], "pickups": [], "markLegend": legend, "note": note}


def plan_scene(
    instance: Instance,
    plan: Plan,
    period: int | None = None,
    *,
    marked: Mapping[str, str] | None = None,
    legend: str = "",
) -> Scene:
    """A valid plan's routes and pickups in one period, or in all of them."""
    scene = network_scene(instance, marked=marked, legend=legend)
    routes = [(index, route) for index, route in numbered_routes(plan) if period in (None, route.period)]
    scene["routes"] = [_route(instance, f"Route {index}", route) for index, route in routes]
    scene["pickups"] = [_pickup(instance, trip) for trip in plan.pickups if period in (None, trip.period)]
    # Distant suppliers would shrink the routes to a blot, so the first view leaves out those it can.
    used = {trip.supplier for trip in plan.pickups if len(instance.customers) <= _MANY_CUSTOMERS}
    busy = [site["at"] for site in scene["sites"] if site["kind"] != "supplier" or site["name"] in used]
    return scene | {"focus": [np.min(busy, axis=0).tolist(), np.max(busy, axis=0).tolist()]}


def draft_scene(instance: Instance, routes: Iterable[Route], period: int | None = None) -> Scene:
    """Routes that are still being worked on, and have not been checked."""
    drawn = [_route(instance, "Draft route", r) for r in routes if period in (None, r.period) and r.stops]
    return network_scene(instance) | {"routes": drawn, "note": "Routes being tried"}


def tank_scene(instance: Instance, plan: Plan, period: int) -> Scene:
    """One period, with each tank as a gauge that fills at an arrival and then drains."""
    scene, net, books = plan_scene(instance, plan, period), arrays_of(instance), Ledger(instance, plan)
    peak = np.vstack([books.customer_peak, books.plant_peak])
    closing = np.vstack([books.customer_stock, books.plant_stock])
    opening = np.column_stack([np.concatenate([net.customers.initial, net.plants.initial]), closing])
    capacity = np.concatenate([net.customers.capacity, net.plants.capacity])
    full = np.maximum(np.where(np.isfinite(capacity), capacity, peak.max(axis=1)), 1e-9)
    levels = np.column_stack([stock[:, period - 1] for stock in (opening, peak, closing)])
    for site, stocks, size in zip(scene["sites"], levels, full, strict=False):
        site["levels"] = np.clip(stocks / size, 0, 1).round(3).tolist()
        site["lines"].append(f"Ends with {volume(instance, max(0.0, round(float(stocks[2]), 4)))}")
    return scene


def shortfall_scene(instance: Instance, shortfalls: Sequence[Shortfall], blamed: Iterable[str] = ()) -> Scene:
    """Who would run short in an impossible network, with a ring around the sites that are `blamed`."""
    scene = network_scene(instance, marked=dict.fromkeys(blamed, ""), legend="Stands in the way")
    by_site = defaultdict(list)
    for short in sorted(shortfalls, key=lambda short: short.period):
        by_site[short.site].append(short)
    for site in scene["sites"]:
        if shorts := by_site.get(site["name"]):
            total = sum(short.amount for short in shorts)
            site |= {"short": total, "shortText": f"−{volume(instance, total)}"}
            site["lines"] += [
                f"{period_label(instance, short.period)}: short by {volume(instance, short.amount)}"
                for short in shorts[:_MOST_LINES]
            ]
    return scene | {"warning": "Not a valid plan" + (": who would run short" if shortfalls else "")}


def _facts(instance: Instance, site: Site) -> list[str]:
    if isinstance(site, Customer):
        use = site.demand if isinstance(site.demand, tuple) else (site.demand,)
        mean = "Uses" if min(use) == max(use) else "Uses on average"
        return [
            f"Customer · tank of {volume(instance, site.capacity)}",
            f"{mean} {volume(instance, sum(use) / len(use))} per {instance.units.period or 'period'}",
        ]
    if isinstance(site, Plant):
        tank = "no tank limit" if site.capacity is None else f"tank of {volume(instance, site.capacity)}"
        return [f"Plant · {tank}", f"Starts with {volume(instance, site.initial_stock)}"]
    assert isinstance(site, Supplier)
    supply = "no limit" if site.availability is None else f"{volume(instance, site.availability)} available"
    return [f"Supplier · {supply}"]


def _carrying(instance: Instance, load: float) -> str:
    return f"Carries {volume(instance, load)}, {load / instance.vehicle.capacity:.0%} full"


def _route(instance: Instance, name: str, route: Route) -> Scene:
    net, when = arrays_of(instance), period_label(instance, route.period)
    distance = length(instance, net.route_length(route))
    return {
        "period": route.period,
        "plant": net.node[route.plant],
        "stops": [net.node[stop.customer] for stop in route.stops],
        "drops": [
            f"{when}: gets {volume(instance, stop.quantity)}, leaving {volume(instance, left)} on board"
            for stop, left in zip(route.stops, loads_on_board(route), strict=True)
        ],
        "name": f"{name} from {route.plant}",
        "lines": [
            f"{when} · {count(len(route.stops), 'stop')} · distance {distance}",
            _carrying(instance, route.load),
        ],
    }


def _pickup(instance: Instance, pickup: Pickup) -> Scene:
    node = arrays_of(instance).node
    return {
        "period": pickup.period,
        "plant": node[pickup.plant],
        "supplier": node[pickup.supplier],
        "name": f"Pickup from {pickup.supplier} to {pickup.plant}",
        "lines": [f"{period_label(instance, pickup.period)} · {_carrying(instance, pickup.quantity)}"],
    }
