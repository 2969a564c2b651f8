"""An instance as the kernels' tables."""

from collections import Counter
from itertools import product

import numpy as np

from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance, Vehicle
from mdirp.model.policy import Policy
from mdirp.solving.search import nearness
from mdirp.solving.search.general.kernels import tables
from mdirp.solving.search.general.kernels.tables import Network
from mdirp.solving.search.general.roads import Roads
from mdirp.solving.search.machinery.records import Table, table

_PLANTS_IN_REACH = 3
_SPARE_SLOTS = 2
"""How many shifts past its fleet a plant can have while the search breaks that rule."""
_NEVER = 1e9
"""Stands in for a closing time, or a number of routes, that there is none of."""


def encode_network(instance: Instance) -> Network:
    """The network under ML-ML. `under` gives it for another pair."""
    net = arrays_of(instance)
    count = len(net.customer_ids)
    order = nearness.by_area(net.geometry, np.arange(count))
    nodes = np.concatenate([order, np.arange(count, len(net.node))])
    roads = Roads.of(instance, order)
    fleet = np.minimum(np.minimum(net.fleet, net.max_vehicles[:, None]), _NEVER).astype(np.int64)
    types = _types(instance)
    drives = (fleet > 0) & (types["max_routes"] > 0)
    serves = np.ascontiguousarray(net.serves.T[order] & (net.admits[order] @ drives.T))
    closed = net.closed[nodes]
    closed[:count] |= ~(serves @ ~net.closed[net.plant_nodes])
    round_trips = roads.distance[:count, count:] + roads.distance_to[:count, count:]
    remoteness = np.where(serves, round_trips, round_trips + 2 * round_trips.max() + 1)
    near_plants = nearness.ranked(remoteness)
    owners = np.argsort(order)[net.tank_customer]
    tanks = np.argsort(owners, kind="stable")
    bounds, unserved_cost = _bounds(net, tanks, closed[owners[tanks]])
    supply_costs = _supply_costs(net, roads.sources)
    return Network(
        rules=_rules(net, roads, bounds, unserved_cost),
        sites=table(
            tables.SITE,
            len(nodes),
            opens=net.opens[nodes],
            closes=np.minimum(net.closes[nodes], _NEVER),
            service=net.service_hours[nodes],
            admits=net.admits[nodes] @ (1 << np.arange(len(net.types), dtype=np.int64)),
        ),
        closed=closed,
        customers=table(
            tables.CUSTOMER,
            count,
            need=np.bincount(owners[tanks], bounds["need"][:, -1]),
            holding=np.bincount(owners, net.tanks.holding_cost) / np.bincount(owners),
            remoteness=remoteness.min(axis=1),
            largest=(net.admits[order] * types["capacity"]).max(axis=1),
            first_tank=np.searchsorted(owners[tanks], np.arange(count)),
            tanks=np.bincount(owners),
            original=order,
        ),
        tanks=table(
            tables.TANK,
            len(tanks),
            holding=net.tanks.holding_cost[tanks],
            value=net.tanks.closing_value[tanks],
            ratio=net.tank_ratio[tanks],
            product=net.tank_product[tanks],
            original=tanks,
        ),
        bounds=bounds,
        serves=serves,
        types=types,
        subsets=np.concatenate([_subsets(kind) for kind in net.types]),
        plants=_plants(net, fleet, near_plants, supply_costs),
        plant_periods=table(
            tables.PLANT_PERIOD, *net.inflow.shape, inflow=net.inflow, floor=net.plants.floor
        ),
        fleet=fleet,
        availability=net.availability,
        prices=np.ascontiguousarray(net.price),
        sources=roads.sources,
        distance=roads.distance,
        distance_to=roads.distance_to,
        hours=roads.hours,
        neighbours=nearness.neighbours(roads.distance, roads.distance_to, count),
        near_plants=near_plants,
        near_suppliers=nearness.ranked(supply_costs),
    )


def under(net: Network, policy: Policy) -> Network:
    rules = net.rules.copy()
    rules["fills_plants"], rules["fills_customers"] = policy.fills_plants, policy.fills_customers
    return net._replace(rules=rules)


def _rules(net: Arrays, roads: Roads, bounds: Table, unserved_cost: float) -> Table:
    standing = [kind.standing_cost * net.periods for kind in net.types if kind.standing_cost]
    return table(
        tables.RULES,
        1,
        epsilon=min(5e-6, 1e-11 * float(bounds["need"].max()) + 1e-10),
        base_cost=unserved_cost + net.running_cost.sum() * net.periods,
        gap=roads.gap,
        standing=np.mean(standing) if standing else 0,
        customers=len(net.customer_ids),
        plants=len(net.plants.ids),
        periods=net.periods,
        timed=bool(net.rules & {"window", "max_hours", "cost_per_hour"}),
        restricted=roads.gap < np.inf or not (net.admits.all() and net.serves.all()),
        spare_routes=bool(net.supplier_ids) or "max_routes" in net.rules,
        rigid=net.periods == 1 and (bounds["need"] == bounds["top"]).all(),
    )


def _bounds(net: Arrays, tanks: Table, closed: Table) -> tuple[Table, float]:
    """Each tank's bounds, and what the stock would cost if nothing were delivered."""
    unserved = net.tanks.initial[:, None] - np.cumsum(net.demand, axis=1)
    need = np.maximum.accumulate(np.maximum(net.lenient_floor - unserved, 0), axis=1)[tanks]
    top = (net.tanks.capacity[:, None] - unserved - net.demand)[tanks]
    # What no delivery could reach is left for the checker to refuse, so that every customer has a schedule.
    reachable = np.maximum.accumulate(np.where(closed, 0, top), axis=1)
    cost = net.tanks.holding_cost @ unserved.sum(axis=1) - net.tanks.closing_value @ unserved[:, -1]
    return table(tables.BOUNDS, *need.shape, need=np.minimum(need, reachable), top=top), float(cost)


def _types(instance: Instance) -> Table:
    rows, subsets = table(tables.TYPE, len(instance.vehicle_types)), 0
    for row, kind in zip(rows, instance.vehicle_types, strict=True):
        row["capacity"], row["fixed"] = kind.capacity, kind.fixed_cost
        row["standing"] = kind.standing_cost * instance.periods
        row["per_distance"], row["per_hour"] = kind.cost_per_distance, kind.cost_per_hour
        row["pace"] = 1 if instance.duration_matrix else 1 / kind.speed if kind.speed else 0
        row["max_length"] = np.inf if kind.max_route_distance is None else kind.max_route_distance
        row["max_hours"] = np.inf if kind.max_hours is None else kind.max_hours
        row["max_routes"], row["metered"] = kind.max_routes, kind.metered
        own = _subsets(kind)
        row["compartments"], row["first_subset"], row["end_subset"] = (
            own["members"].max(),
            subsets,
            subsets + len(own),
        )
        row["guards"] = sum(16 << 5 * place for place in range(len(set(kind.compartments or ()))))
        subsets += len(own)
        if kind.metered and len(instance.products or ()) < 2:
            row["compartments"] = 0  # with a meter and one product they are one tank
    return rows


def _subsets(kind: Vehicle) -> Table:
    """Every set of the type's compartments: the smallest first, and of equals the one with fewest."""
    sizes = Counter(kind.compartments or ())
    counts = np.array(list(product(*(range(most + 1) for most in sizes.values()))), dtype=np.int64)
    room = counts @ np.array(list(sizes), dtype=float)
    order = np.lexsort((counts.sum(axis=1), room))
    members = counts @ (1 << 5 * np.arange(len(sizes), dtype=np.int64))
    return table(tables.SUBSET, len(order), size=room[order], members=members[order])


def _supply_costs(net: Arrays, sources: Table) -> Floats:
    """[plant, supplier]: about what a full load costs."""
    kind = max(net.types, key=lambda kind: kind.capacity)
    needed = float(net.demand.sum(axis=1) @ net.tank_ratio)
    load = np.minimum(min(kind.capacity, needed), net.plants.capacity)[:, None]
    per_distance = kind.cost_per_distance + (kind.cost_per_hour / kind.speed if kind.speed else 0)
    return np.asarray(sources["length"] * max(per_distance, 1e-12) + load * net.price.mean(axis=1))


def _plants(net: Arrays, fleet: Table, near_plants: Table, supply_costs: Floats) -> Table:
    count = len(net.plants.ids)
    vehicles = np.minimum(net.max_vehicles, fleet.sum(axis=1)).astype(np.int64)
    smallest = min(kind.capacity for kind in net.types)
    wanted = float(net.tanks.floor.max(axis=1) @ net.tank_ratio + net.demand.sum(axis=1) @ net.tank_ratio)
    most_input = np.where(
        np.isfinite(net.plants.capacity), net.plants.capacity, wanted + net.plants.floor.max()
    )
    useful = np.minimum(np.ceil(most_input / smallest) + len(net.supplier_ids), 200)
    pickups = np.minimum(np.minimum(net.max_pickups, useful), vehicles).astype(np.int64)
    in_reach = np.bincount(near_plants[:, :_PLANTS_IN_REACH].ravel(), minlength=count)
    in_reach += min(len(near_plants), 20)
    slots = np.where(vehicles > 0, np.minimum(vehicles, in_reach + pickups) + _SPARE_SLOTS, 1)
    return table(
        tables.PLANT,
        count,
        capacity=net.plants.capacity,
        initial=net.plants.initial,
        holding=net.plants.holding_cost,
        value=net.plants.closing_value,
        price=net.price.mean(axis=1)[supply_costs.argmin(axis=1)] if net.supplier_ids else 0,
        max_vehicles=vehicles,
        max_pickups=pickups,
        first_slot=np.cumsum(slots) - slots,
        slots=slots,
    )
