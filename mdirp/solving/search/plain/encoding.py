"""Instances and plans as the kernels' tables, and back."""

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats, Geometry
from mdirp.model.instance import Instance
from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.policy import Policy
from mdirp.solving.search.machinery.records import NONE, Table, table
from mdirp.solving.search.plain.kernels import tables
from mdirp.solving.search.plain.kernels.tables import Network, Solution
from mdirp.solving.search.plain.roads import Roads

_NEIGHBOURS = 50
_SLACK = 0.999 * TOLERANCE
"""The kernels forgive what the checker does. They work quantities out exactly, so none of it is spent."""
_MOST_BALANCED = 10_000
"""Sites times periods. Past this, one flow problem takes as long as thousands of iterations."""
TUNE = np.array([1, 0.1, 2, 3, 2000, 0.2, 10000, 4000, 0.3, 0.2, 0.2, 10, 10000, 1, 0, 0, 0, 0, 0, 0])


def encode_network(instance: Instance) -> Network:
    """The network under ML-ML. `under` gives it for another pair."""
    net = arrays_of(instance)
    (customers, periods), plants = net.demand.shape, len(instance.plants)
    order = _by_area(net.geometry, np.arange(customers))
    roads = Roads.of(instance, order)
    round_trips = roads.distance[:customers, customers:] + roads.distance_to[:customers, customers:]
    round_trips[:, net.max_vehicles == 0] += 2 * round_trips.max() + 1
    tanks, demand = net.tanks, net.demand[order]
    unserved = tanks.initial[order, None] - np.cumsum(demand, axis=1)
    need = np.maximum.accumulate(np.maximum(tanks.floor[order] - unserved, 0), axis=1)
    top = tanks.capacity[order, None] - unserved - demand
    unserved_cost = tanks.holding_cost[order] @ unserved.sum(axis=1)
    return Network(
        rules=_rules(net, roads, unserved_cost - tanks.closing_value[order] @ unserved[:, -1]),
        customers=table(
            tables.CUSTOMER,
            customers,
            holding=tanks.holding_cost[order],
            worth=tanks.closing_value[order],
            need=need[:, -1],
            original=order,
            remoteness=np.minimum(round_trips.min(axis=1), 2 * roads.longest),
        ),
        bounds=table(tables.BOUNDS, customers, periods, need=np.minimum(need, top + 0.999 * _SLACK), top=top),
        plants=table(
            tables.PLANT,
            plants,
            capacity=net.plants.capacity,
            initial=net.plants.initial,
            holding=net.plants.holding_cost,
            worth=net.plants.closing_value,
            max_vehicles=np.minimum(net.max_vehicles, customers + 1),
        ),
        plant_periods=table(tables.PLANT_PERIOD, plants, periods, inflow=net.inflow, floor=net.plants.floor),
        availability=net.availability,
        trips=np.ascontiguousarray(net.only_type.cost_per_distance * roads.pickups),
        distance=roads.distance,
        distance_to=roads.distance_to,
        neighbours=_neighbours(roads.distance, roads.distance_to, customers),
        near_plants=_ranked(round_trips),
        near_suppliers=_ranked(roads.pickups),
    )


def _rules(net: Arrays, roads: Roads, base_holding: float) -> Table:
    (customers, periods), plants, vehicle = net.demand.shape, len(net.inflow), net.only_type
    balanced = (customers + plants) * periods <= _MOST_BALANCED
    return table(
        tables.RULES,
        1,
        capacity=vehicle.capacity,
        fixed_cost=vehicle.fixed_cost,
        per_distance=vehicle.cost_per_distance,
        max_length=roads.max_length,
        longest_road=roads.longest,
        ratio=net.only_ratio,
        epsilon=_SLACK,
        length_epsilon=_SLACK,
        base_holding=base_holding,
        allowance=max(TUNE[11], TUNE[12] / max(customers, 6) ** 2) if balanced else 0,
        customers=customers,
        plants=plants,
        periods=periods,
    )


def under(net: Network, policy: Policy) -> Network:
    rules = net.rules.copy()
    rules["fills_plants"], rules["fills_customers"] = policy.fills_plants, policy.fills_customers
    return net._replace(rules=rules)


def _by_area(geometry: Geometry, customers: Table) -> Table:
    """The customers with near ones together: halve them between two far apart, and so on."""
    if len(customers) <= 8:
        return customers
    one = customers[np.argmax(geometry.between(customers[0], customers))]
    from_one = geometry.between(one, customers)
    lean = from_one - geometry.between(customers[np.argmax(from_one)], customers)
    halves = np.array_split(customers[np.argsort(lean, kind="stable")], 2)
    return np.concatenate([_by_area(geometry, half) for half in halves])


def _customer_ids(instance: Instance, net: Network) -> list[str]:
    return [instance.customers[index].id for index in net.customers["original"].tolist()]


def _ranked(costs: Floats) -> Table:
    return np.ascontiguousarray(np.argsort(costs, axis=1, kind="stable"), dtype=np.int64)


def _neighbours(distance: Floats, distance_to: Floats, customers: int) -> Table:
    nearest = np.empty((customers, min(customers, _NEIGHBOURS)), dtype=np.int64)
    for customer in range(customers):
        apart = distance[customer, :customers] + distance_to[customer, :customers]
        apart[customer] = -1
        close = np.flatnonzero(apart <= np.partition(apart, nearest.shape[1] - 1)[nearest.shape[1] - 1])
        nearest[customer] = close[np.argsort(apart[close], kind="stable")][: nearest.shape[1]]
    return nearest


def empty_solution(net: Network) -> Solution:
    (customers, periods), plants = net.bounds.shape, len(net.plants)
    return Solution(
        visits=table(tables.VISIT, periods, customers, route=NONE),
        routes=table(tables.ROUTE, periods, customers + 1),
        depots=table(tables.DEPOT, plants, periods, supplier=NONE),
        accounts=table(tables.ACCOUNT, plants),
        supplied=np.zeros(len(net.availability)),
        totals=table(tables.TOTALS, 1),
    )


def encode_plan(instance: Instance, net: Network, plan: Plan) -> Solution:
    """As much of the plan as fits the network's sites, periods and fleet. The kernels work out the sums."""
    sites, solution = arrays_of(instance), empty_solution(net)
    slots, fleet = [0] * instance.periods, np.zeros(solution.depots.shape)
    index = {name: customer for customer, name in enumerate(_customer_ids(instance, net))}
    for route in plan.routes:
        plant, period = sites.plants.index.get(route.plant), route.period - 1
        if (
            plant is None
            or not 0 <= period < instance.periods
            or fleet[plant, period] >= sites.max_vehicles[plant]
        ):
            continue
        visits = solution.visits[period]
        stops = {index[stop.customer]: stop.load for stop in route.stops if stop.customer in index}
        order = [customer for customer in stops if visits["route"][customer] == NONE]
        if order:
            visits["route"][order], visits["quantity"][order] = slots[period], [stops[k] for k in order]
            visits["next"][order], visits["previous"][order] = [*order[1:], NONE], [NONE, *order[:-1]]
            solution.routes[period, slots[period]] = (0, 0, plant, len(order), order[0], order[-1])
            slots[period] += 1
            fleet[plant, period] += 1
    for pickup in plan.pickups:
        plant, supplier = sites.plants.index.get(pickup.plant), sites.supplier_index.get(pickup.supplier)
        if plant is None or supplier is None or not 1 <= pickup.period <= instance.periods:
            continue
        if sites.max_vehicles[plant] > 0:
            solution.depots[plant, pickup.period - 1] = (0, max(0.0, pickup.quantity), 0, 0, supplier)
    return solution


def decode(instance: Instance, net: Network, policy: Policy, solution: Solution) -> Plan:
    sites, names, routes = arrays_of(instance), _customer_ids(instance, net), []
    for period, (visits, slots) in enumerate(zip(solution.visits, solution.routes, strict=True), start=1):
        following, quantities = visits["next"].tolist(), visits["quantity"].tolist()
        used = slots[slots["stops"] > 0]
        for plant, customer in sorted(zip(used["plant"].tolist(), used["first"].tolist(), strict=True)):
            stops = []
            while customer != NONE:
                stops.append(Stop(customer=names[customer], quantity=_tidy(quantities[customer])))
                customer = following[customer]
            routes.append(Route(period=period, plant=sites.plants.ids[plant], stops=tuple(stops)))
    pickups = [
        Pickup(
            period=period + 1,
            plant=sites.plants.ids[plant],
            supplier=sites.supplier_ids[solution.depots["supplier"][plant, period]],
            quantity=_tidy(float(solution.depots["fetched"][plant, period])),
        )
        for period, plant in np.argwhere(solution.depots["supplier"].T != NONE).tolist()
    ]
    return Plan(instance=instance.name, policy=policy, pickups=tuple(pickups), routes=tuple(routes))


def _tidy(quantity: float) -> float:
    """Without the float noise, so that a plan file says 34 and not 33.99999999999999."""
    return max(0.0, round(quantity, 8))
