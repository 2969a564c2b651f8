"""Cutting a period's shifts down to what can be driven. What they carry is for loads.py."""

from collections import Counter
from dataclasses import replace

import numpy as np

from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats
from mdirp.model.plan import Route, Stop
from mdirp.model.shifts import Shift
from mdirp.model.timetable import timetable
from mdirp.simulation.world.stocks import SLACK


def drivable(net: Arrays, phase: int, shifts: list[Shift], cover: Floats) -> list[Shift]:
    """Cut the shifts down to what vehicles, roads and hours allow. Stops with most `cover` go first."""
    kept: list[Shift] = []
    vehicles, pickups, visited = np.zeros(net.fleet.shape), Counter[int](), set[str]()
    for planned in sorted(shifts, key=lambda shift: _least_cover(net, shift, cover)):
        plant = net.plants.index[planned.plant]
        if (
            net.closed[net.node[planned.plant], phase]
            or vehicles[plant, planned.type] >= net.fleet[plant, planned.type]
            or vehicles[plant].sum() >= net.max_vehicles[plant]
        ):
            continue
        shift = _allowed(net, phase, planned, visited, pickups[plant] < net.max_pickups[plant])
        shift = _shortened(net, shift, cover)
        if shift.trips:
            kept.append(shift)
            vehicles[plant, shift.type] += 1
            pickups[plant] += len(shift.pickups)
            visited.update(stop.customer for route in shift.routes for stop in route.stops)
    return kept


def in_time(net: Arrays, shift: Shift) -> bool:
    if not net.has_time_limits:
        return True
    table, longest = timetable(net, shift), net.types[shift.type].max_hours
    punctual = all(call.late <= SLACK for call in table.calls)
    return punctual and (longest is None or table.hours <= longest + SLACK)


def _least_cover(net: Arrays, shift: Shift, cover: Floats) -> float:
    """Return the least cover among the shift's customers.

    A pickup ranks first, as routes may depend on it.
    """
    covers = (cover[net.node[stop.customer]] for route in shift.routes for stop in route.stops)
    return -np.inf if shift.pickups else float(min(covers, default=np.inf))


def _allowed(net: Arrays, phase: int, shift: Shift, visited: set[str], may_fetch: bool) -> Shift:
    plant = net.plants.index[shift.plant]

    def admits(site: str) -> bool:
        return bool(net.admits[net.node[site], shift.type] and not net.closed[net.node[site], phase])

    def welcome(stop: Stop) -> bool:
        name = stop.customer
        return name not in visited and admits(name) and bool(net.serves[plant, net.node[name]])

    pickups = [
        pickup
        for pickup in shift.pickups[: int(may_fetch)]
        if admits(pickup.supplier)
        and net.pickup_distance[plant, net.supplier_index[pickup.supplier]] < np.inf
        and in_time(net, replace(shift, pickups=[pickup], routes=[]))
    ]
    routes = [with_stops(route, list(filter(welcome, route.stops))) for route in shift.routes]
    routes = [route for route in routes if route.stops][: net.types[shift.type].max_routes]
    return replace(shift, pickups=pickups, routes=routes)


def _shortened(net: Arrays, shift: Shift, cover: Floats) -> Shift:
    longest = net.types[shift.type].max_route_distance
    limit = np.finfo(float).max if longest is None else longest + SLACK

    def sound(candidate: Shift) -> bool:
        return all(net.route_length(route) <= limit for route in candidate.routes) and in_time(net, candidate)

    if sound(shift):
        return shift
    names = [stop.customer for route in shift.routes for stop in route.stops]
    chosen: set[str] = set()
    for name in sorted(names, key=lambda name: cover[net.node[name]]):
        if sound(_only(shift, chosen | {name})):
            chosen.add(name)
    return _only(shift, chosen)


def _only(shift: Shift, customers: set[str]) -> Shift:
    routes = [with_stops(r, [stop for stop in r.stops if stop.customer in customers]) for r in shift.routes]
    return replace(shift, routes=[route for route in routes if route.stops])


def with_stops(route: Route, stops: list[Stop]) -> Route:
    return route.model_copy(update={"stops": tuple(stops)})
