"""What a plan's decisions do to stocks, vehicles and cost, period by period."""

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Cost, Plan


class Ledger:
    """The books of a plan whose sites and periods all exist. Arrays are [site, period], from 0."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        net = arrays_of(instance)
        self.delivered = np.zeros(net.demand.shape)
        self.visits = np.zeros(net.demand.shape, dtype=int)
        self.shipped, self.fetched = np.zeros(net.inflow.shape), np.zeros(net.inflow.shape)
        self.routes, self.pickups = (
            np.zeros(net.inflow.shape, dtype=int),
            np.zeros(net.inflow.shape, dtype=int),
        )
        self.supplied = np.zeros(len(instance.suppliers))
        self.route_lengths = [net.route_length(route) for route in plan.routes]
        self.pickup_lengths: list[float] = []

        for pickup in plan.pickups:
            plant, supplier = net.plants.index[pickup.plant], net.supplier_index[pickup.supplier]
            self.fetched[plant, pickup.period - 1] += pickup.quantity
            self.pickups[plant, pickup.period - 1] += 1
            self.supplied[supplier] += pickup.quantity
            self.pickup_lengths.append(float(net.pickup_distance[plant, supplier]))
        for route in plan.routes:
            plant, period = net.plants.index[route.plant], route.period - 1
            self.shipped[plant, period] += route.load
            self.routes[plant, period] += 1
            for stop in route.stops:
                self.delivered[net.customers.index[stop.customer], period] += stop.quantity
                self.visits[net.customers.index[stop.customer], period] += 1

        self.vehicles = np.maximum(self.routes, np.minimum(self.pickups, 1))
        blended = instance.input_ratio * self.shipped
        # "stock" is at the end of a period; "peak" is just after the period's arrivals.
        self.plant_stock = net.plants.initial[:, None] + np.cumsum(
            net.inflow + self.fetched - blended, axis=1
        )
        self.plant_peak = self.plant_stock + blended
        self.customer_stock = net.customers.initial[:, None] + np.cumsum(self.delivered - net.demand, axis=1)
        self.customer_peak = self.customer_stock + net.demand
        self.cost = self._price(instance)

    def _price(self, instance: Instance) -> Cost:
        net, vehicle = arrays_of(instance), instance.vehicle
        parts = {
            "plant_holding": net.plants.holding_cost @ self.plant_stock.sum(axis=1),
            "customer_holding": net.customers.holding_cost @ self.customer_stock.sum(axis=1),
            "pickup": vehicle.cost_per_distance * sum(self.pickup_lengths),
            "delivery": vehicle.cost_per_distance * sum(self.route_lengths),
            "fleet": vehicle.fixed_cost * self.vehicles.sum(),
        }
        parts["total"] = sum(parts.values())
        # Rounding drops the float noise that would otherwise show as "-0.00" or as a difference.
        return Cost(**{key: round(float(value), 6) + 0.0 for key, value in parts.items()})
