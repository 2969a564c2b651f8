"""What a map shows, as plain data for map_scene.js to draw. All text is put on the page as text."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Pickup, Plan, Route
from mdirp.solving.result import Shortfall
from mdirp.views.colours import plant_colours, product_colours
from mdirp.views.itinerary import Itinerary, Trip, itinerary_of, loads_on_board
from mdirp.views.positions import positions_of
from mdirp.views.sentences import drops_in_words, length, period_label, volume
from mdirp.views.site_facts import site_facts
from mdirp.views.stocks import StockHistory, stock_histories, stocked_sites
from mdirp.wording import clock, count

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
            "lines": site_facts(instance, site),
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
    itinerary = itinerary_of(instance, plan)
    scene["routes"] = [_checked_route(itinerary, *route) for route in itinerary.routes(period)]
    scene["pickups"] = [_pickup(itinerary, *pickup) for pickup in itinerary.pickups(period)]
    for site in (site for site in scene["sites"] if site["name"] in itinerary.closed_plants):
        site["closed"] = True
        site["lines"].append("Closed in this plan")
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
    scene, ledger = plan_scene(instance, plan, period), itinerary_of(instance, plan).ledger
    colours = product_colours(instance)
    stocked = set(stocked_sites(instance))
    for site in (site for site in scene["sites"] if site["name"] in stocked):
        if not (tanks := stock_histories(instance, ledger, site["name"])):
            continue
        site["levels"] = [level for tank in tanks for level in _levels(tank, period - 1)]
        if tanks[0].product:
            site["fills"] = [colours[tank.product] for tank in tanks]
        closing = {tank.product: max(0.0, tank.closing[period - 1]) for tank in tanks}
        site["lines"].append(f"Ends with {drops_in_words(instance, closing)}")
    by_product = any("fills" in site for site in scene["sites"])
    return scene | {"products": [[name, colour] for name, colour in colours.items() if name and by_product]}


def _levels(tank: StockHistory, column: int) -> list[float]:
    """Return the shares of the tank that are full at the opening, after arrivals and at the close."""
    full = max(tank.capacity or max(tank.peak), 1e-9)
    stocks = tank.opening[column], tank.peak[column], tank.closing[column]
    return [round(min(1.0, max(0.0, stock / full)), 3) for stock in stocks]


def shortfall_scene(instance: Instance, shortfalls: Sequence[Shortfall], blamed: Iterable[str] = ()) -> Scene:
    """Who would run short in an impossible network, with a ring around the sites that are `blamed`."""
    scene = network_scene(instance, marked=dict.fromkeys(blamed, ""), legend="Stands in the way")
    by_site = defaultdict(list)
    for short in sorted(shortfalls, key=lambda short: short.period):
        by_site[short.site].append(short)
    for site in scene["sites"]:
        if shorts := by_site.get(site["name"]):
            total = sum(short.amount for short in shorts)
            product = shorts[0].product if len({short.product for short in shorts}) == 1 else ""
            site |= {"short": total, "shortText": f"−{drops_in_words(instance, {product: total})}"}
            site["lines"] += [
                f"{period_label(instance, short.period)}: short by "
                + drops_in_words(instance, {short.product: short.amount})
                for short in shorts[:_MOST_LINES]
            ]
    return scene | {"warning": "Not a valid plan" + (": who would run short" if shortfalls else "")}


def _route(instance: Instance, name: str, route: Route, times: Sequence[str] = ()) -> Scene:
    net, when = arrays_of(instance), period_label(instance, route.period)
    distance = net.route_length(route)
    way = f"distance {length(instance, distance)}" if distance < np.inf else "a leg has no road"
    drops = zip(route.stops, loads_on_board(route), times or [""] * len(route.stops), strict=True)
    return {
        "period": route.period,
        "plant": net.node[route.plant],
        "stops": [net.node[stop.customer] for stop in route.stops],
        "drops": [
            f"{when}{time}: gets {drops_in_words(instance, stop.drops)}, "
            f"leaving {volume(instance, left)} on board"
            for stop, left, time in drops
        ],
        "name": f"{name} from {route.plant}",
        "lines": [f"{when} · {count(len(route.stops), 'stop')} · {way}"],
    }


def _checked_route(itinerary: Itinerary, trip: Trip, route: Route) -> Scene:
    drawn = _route(itinerary.instance, trip.name, route, [f" {clock(call.starts)}" for call in trip.visits])
    drawn["lines"] += [_carrying(itinerary, trip), *_truck(itinerary, trip)]
    return drawn


def _pickup(itinerary: Itinerary, trip: Trip, pickup: Pickup) -> Scene:
    node, when = arrays_of(itinerary.instance).node, period_label(itinerary.instance, pickup.period)
    return {
        "period": pickup.period,
        "plant": node[pickup.plant],
        "supplier": node[pickup.supplier],
        "name": f"Pickup from {pickup.supplier} to {pickup.plant}",
        "lines": [f"{when} · {_carrying(itinerary, trip)}", *_truck(itinerary, trip)],
    }


def _carrying(itinerary: Itinerary, trip: Trip) -> str:
    return f"Carries {volume(itinerary.instance, trip.load)}, {trip.fill:.0%} full"


def _truck(itinerary: Itinerary, trip: Trip) -> list[str]:
    times = f" · {clock(trip.starts)} to {clock(trip.ends)}" if itinerary.traits.hours else ""
    return [itinerary.truck(trip.shift) + times] if itinerary.names_trucks else []
