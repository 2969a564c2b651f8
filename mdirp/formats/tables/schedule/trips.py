"""A schedule's lines gathered into stops, routes and shifts."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.schedule.lines import Line
from mdirp.model.instance import Instance
from mdirp.model.plan import Stop
from mdirp.model.rules import rules_used
from mdirp.wording import quoted

Truck = tuple[int, str, str, str | None]


def _truck(line: Line) -> Truck:
    return line.period, line.plant, line.truck, line.vehicle


def trips_of(lines: Sequence[Line], instance: Instance | None, findings: Findings) -> dict[str, Any]:
    """Return the pickups and routes of a plan file."""
    pickups = [line for line in lines if line.kind == "pickups"]
    routes = _in_order_of_trips(list(_routes([line for line in lines if line.kind == "routes"])))
    trips = [*pickups, *(route[0] for route in routes)]
    shifts = _shifts(trips) if _takes_shifts([route[0] for route in routes], instance, findings) else {}

    def head(line: Line) -> dict[str, Any]:
        return {
            "period": line.period,
            "plant": line.plant,
            "shift": shifts.get(_truck(line)),
            "vehicle": line.vehicle,
        }

    return {
        "pickups": [{**head(line), "supplier": line.site, "quantity": line.drops[""]} for line in pickups],
        "routes": [{**head(route[0]), "stops": list(_stops(route))} for route in routes],
    }


def _routes(lines: list[Line]) -> Iterator[list[Line]]:
    """Split rows into routes, at each return to the plant and wherever the count of stops starts again."""
    named: dict[tuple[object, ...], list[Line]] = defaultdict(list)
    for line in lines:
        named[*_truck(line), line.route, line.trip].append(line)
    for own in named.values():
        calls = {(line.stop, line.site) for line in own if line.site}
        counts_again = len({stop for stop, _ in calls}) < len(calls)
        if not counts_again and all(line.stop is not None for line in own):
            own.sort(key=lambda line: line.stop or 0)
        route: list[Line] = []
        for line in own:
            starts_again = (
                counts_again and route and line.stop == 1 and route[-1].stop and line.site != route[-1].site
            )
            if route and (not line.site or starts_again):
                yield route
                route = []
                for each in own:  # the same truck drives on
                    each.truck = each.truck or f"of route {each.route} {each.trip}"
            route += [line] * bool(line.site)
        yield from [route] * bool(route)


def _in_order_of_trips(routes: list[list[Line]]) -> list[list[Line]]:
    """Reorder each truck's routes among themselves, so that its trip 1 comes first."""
    places: dict[Truck, list[int]] = defaultdict(list)
    for at, route in enumerate(routes):
        places[_truck(route[0])] += [at] * bool(route[0].truck)
    ordered = list(routes)
    for own in places.values():
        by_trip = sorted(own, key=lambda at: min(possible_numbers(routes[at][0].trip), default=0))
        for at, source in zip(own, by_trip, strict=True):
            ordered[at] = routes[source]
    return ordered


def _stops(route: list[Line]) -> Iterator[Stop]:
    """Join consecutive rows for one customer into one stop."""
    for site, lines in groupby(route, key=lambda line: line.site):
        drops: dict[str, float] = {}
        for product, quantity in (drop for line in lines for drop in line.drops.items()):
            drops[product] = drops.get(product, 0) + quantity
        yield Stop.of(site, drops)


def _takes_shifts(routes: list[Line], instance: Instance | None, findings: Findings) -> bool:
    """Return whether trips can share a shift. The paper's problem gives each route a vehicle of its own."""
    if instance is None or rules_used(instance):
        return instance is not None or any(line.vehicle for line in routes)
    times = Counter(_truck(line) for line in routes if line.truck)
    again = next((line for line in routes if times[_truck(line)] > 1), None)
    if again and (
        instance.vehicle_types[0].fixed_cost
        or any(plant.max_vehicles is not None for plant in instance.plants)
    ):
        findings.warnings.append(
            f"{again.place}: the truck "
            f"{quoted(again.truck) if not again.truck.startswith('of route') else 'of this route'} drives "
            "several routes in a period, but this network "
            f"counts a vehicle for each route. --set vehicle.max_routes={max(times.values())} lets one "
            "vehicle drive them."
        )
    return instance.version > 1 and not again


def _shifts(trips: list[Line]) -> dict[Truck, int]:
    """Number the shifts. Trucks that are numbered keep their numbers, where these tell them apart."""
    trucks: dict[tuple[int, str], dict[Truck, str]] = defaultdict(dict)
    for line in trips:
        if line.truck:
            trucks[line.period, line.plant][_truck(line)] = line.truck
    shifts: dict[Truck, int] = {}
    for own in trucks.values():
        numbers = {truck: int(name) for truck, name in own.items() if name.isdecimal() and len(name) < 9}
        shifts |= (
            numbers
            if len(set(numbers.values())) == len(own)
            else {truck: at for at, truck in enumerate(own, 1)}
        )
    return shifts
