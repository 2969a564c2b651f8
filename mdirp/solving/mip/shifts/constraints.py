"""The constraints on candidate shifts. Hours, roads and who may call where are settled in the candidates."""

import math

from mdirp.solving.mip import constraints
from mdirp.solving.mip.program import Limit, Rows
from mdirp.solving.mip.shifts.model import ShiftModel


def one_visit(m: ShiftModel) -> Rows:
    """A load is carried by one shift, and a customer is on at most one load in a period."""
    for load, shifts in enumerate(m.carrying.values()):
        yield m.u[load] == sum(shifts)
    for key, loads in m.loads_for.items():
        yield m.visit[key] == sum(m.u[load] for load in loads)


def route_load(m: ShiftModel) -> Rows:
    """Product comes only on a load that is carried, which fits its vehicle."""
    for load, (t, _, kind, _) in enumerate(m.loads):
        capacity = m.net.types[kind].capacity / m.unit
        useful = {k: m.largest_delivery(k, t) for k in m.tanks_on[load]}
        for k, most in useful.items():
            if most < capacity:
                yield m.q[load, k] <= most * m.u[load]
        if sum(useful.values()) >= capacity:
            yield Limit(sum(m.q[load, k] for k in useful), capacity * m.u[load], m.u[load])


def tanks_listed(m: ShiftModel) -> Rows:
    """A stop lists at least one tank, and leaves the others alone."""
    for (customer, t), visit in m.visit.items():
        tanks = [k for k in m.tanks_of[customer] if (k, t) in m.listed]
        for k in tanks:
            yield m.listed[k, t] <= visit
            yield m.received(k, t) <= m.largest_delivery(k, t) * m.listed[k, t]
        if tanks:
            yield visit <= sum(m.listed[k, t] for k in tanks)


def compartments(m: ShiftModel) -> Rows:
    """Each product, or without a meter each tank, has compartments of its own that hold it."""
    for load, parts in m.parts.items():
        t, sizes = m.loads[load].period, m.sizes[m.loads[load].type]
        for size, count in sizes.items():
            yield sum(m.given[load, part, size] for part in range(len(parts))) <= count * m.u[load]
        for part, tanks in enumerate(parts):
            useful = sum(m.largest_delivery(k, t) for k in tanks) + m.pad
            room = sum(min(size / m.unit, useful) * m.given[load, part, size] for size in sizes)
            yield Limit(sum(m.q[load, k] for k in tanks), room, m.u[load])


def pickups(m: ShiftModel) -> Rows:
    """Input comes only by pickups, which fit their vehicles. A plant makes at most `max_pickups`."""
    for (i, j, kind, t), shifts in m.fetching.items():
        useful = min(m.largest_pickup(j, t), m.availability[i] + m.pad)
        yield m.carried(m.r[i, j, kind, t], m.net.types[kind].capacity / m.unit, useful, sum(shifts))
    for (j, t), sources in m.sources.items():
        made = sum(z for key in sources for z in m.fetching[key])
        most = int(m.net.max_pickups[j])
        yield m.any_pickup[j, t] <= made
        yield made <= (m.any_pickup[j, t] if most == 1 else most)
        yield m.fetched(j, t) <= m.largest_pickup(j, t) * m.any_pickup[j, t]


def fleet(m: ShiftModel) -> Rows:
    """A plant has so many vehicles of each type and in all, and stands those of its busiest period."""
    net = m.net
    for (j, kind, _), shifts in m.shifts_at.items():
        if (j, kind) in m.owned:
            yield sum(shifts) <= m.owned[j, kind]
        elif math.isfinite(net.fleet[j, kind]):
            yield sum(shifts) <= float(net.fleet[j, kind])
    for j, t in m.plant_periods:
        if math.isfinite(net.max_vehicles[j]):
            working = (z for kind in range(len(net.types)) for z in m.shifts_at.get((j, kind, t), ()))
            yield sum(working) <= float(net.max_vehicles[j])


def open_plants(m: ShiftModel) -> Rows:
    """Only an open plant fetches input or visits a customer."""
    for (j, _), fetches in m.any_pickup.items():
        if j in m.is_open:
            yield fetches <= m.is_open[j]
    for loads in m.loads_for.values():
        for j, is_open in m.is_open.items():
            yield sum(m.u[load] for load in loads if m.loads[load].plant == j) <= is_open


CONSTRAINTS = (
    *constraints.STOCKS,
    *(one_visit, route_load, tanks_listed, compartments, pickups, fleet, open_plants),
)
