"""Instances and plans as the kernels' tables, and back."""

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.policy import Policy
from mdirp.solving.search.machinery.records import NONE, Table, table
from mdirp.solving.search.nearness import by_area, neighbours, ranked
from mdirp.solving.search.plain.kernels import tables
from mdirp.solving.search.plain.kernels.tables import Network, Solution
from mdirp.solving.search.plain.roads import Roads
from mdirp.solving.search.plain.tours import Tour, solution_of, tours_of

_SLACK = 0.999 * TOLERANCE
"""The kernels forgive what the checker does. They work quantities out exactly, so none of it is spent."""
_MOST_BALANCED = 10_000
"""Sites times periods. Past this, one flow problem takes as long as thousands of iterations."""
_LEAST_ALLOWANCE, _TINY_ALLOWANCE, _TINY = 10, 280, 6
"""An iteration's credit for balancing falls with the square of the customers, from a tiny network's on."""


def encode_network(instance: Instance) -> Network:
    """The network under ML-ML. `under` gives it for another pair."""
    net = arrays_of(instance)
    (customers, periods), plants = net.demand.shape, len(instance.plants)
    order = by_area(net.geometry, np.arange(customers))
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
        neighbours=neighbours(roads.distance, roads.distance_to, customers),
        near_plants=ranked(round_trips),
        near_suppliers=ranked(roads.pickups),
    )


def _rules(net: Arrays, roads: Roads, base_holding: float) -> Table:
    (customers, periods), plants, vehicle = net.demand.shape, len(net.inflow), net.only_type
    balanced = (customers + plants) * periods <= _MOST_BALANCED
    allowance = max(_LEAST_ALLOWANCE, _TINY_ALLOWANCE * min(1, _TINY / customers) ** 2)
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
        allowance=allowance if balanced else 0,
        customers=customers,
        plants=plants,
        periods=periods,
    )


def under(net: Network, policy: Policy) -> Network:
    rules = net.rules.copy()
    rules["fills_plants"], rules["fills_customers"] = policy.fills_plants, policy.fills_customers
    return net._replace(rules=rules)


def _customer_ids(instance: Instance, net: Network) -> list[str]:
    return [instance.customers[index].id for index in net.customers["original"].tolist()]


def encode_plan(instance: Instance, net: Network, plan: Plan) -> Solution:
    """As much of the plan as fits the network's sites, periods and fleet."""
    sites = arrays_of(instance)
    index = {name: customer for customer, name in enumerate(_customer_ids(instance, net))}
    tours = [
        Tour(
            route.period - 1,
            sites.plants.index[route.plant],
            {index[stop.customer]: stop.load for stop in route.stops if stop.customer in index},
        )
        for route in plan.routes
        if route.plant in sites.plants.index and 1 <= route.period <= instance.periods
    ]
    solution = solution_of(net, tours)
    for pickup in plan.pickups:
        plant, supplier = sites.plants.index.get(pickup.plant), sites.supplier_index.get(pickup.supplier)
        if plant is None or supplier is None or not 1 <= pickup.period <= instance.periods:
            continue
        if sites.max_vehicles[plant] > 0:
            solution.depots[plant, pickup.period - 1] = (0, max(0.0, pickup.quantity), 0, 0, supplier)
    return solution


def decode(instance: Instance, net: Network, policy: Policy, solution: Solution) -> Plan:
    sites, names = arrays_of(instance), _customer_ids(instance, net)
    routes = [
        Route(
            period=period + 1,
            plant=sites.plants.ids[plant],
            stops=tuple(Stop(customer=names[k], quantity=_tidy(quantity)) for k, quantity in stops.items()),
        )
        for period, plant, stops in tours_of(solution)
    ]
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
