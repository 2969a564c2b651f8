"""What a plan's decisions do to stocks, vehicles and cost, period by period."""

from functools import cached_property

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.plan import Cost, Plan
from mdirp.model.shifts import Shift, shifts_of
from mdirp.model.timetable import Timetable, timetable


class Ledger:
    """The flows, stocks and cost of a plan whose sites, types, products and periods all exist.

    Arrays are [plant, period] or [tank, period], from 0, unless they say otherwise.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        net = self._net = arrays_of(instance)
        self._plan = plan
        self.pickup_shifts, self.route_shifts = shifts_of(net, plan)
        """The shift of each of the plan's pickups, and of each of its routes."""
        self.shifts: list[Shift] = sorted(
            dict.fromkeys(self.pickup_shifts + self.route_shifts),
            key=lambda shift: (shift.period, net.plants.index[shift.plant], shift.number),
        )
        self.vehicles_by_type = np.zeros((len(instance.plants), len(net.types), net.periods), dtype=int)
        """[plant, type, period]"""
        for shift in self.shifts:
            self.vehicles_by_type[net.plants.index[shift.plant], shift.type, shift.period - 1] += 1
        self.vehicles = self.vehicles_by_type.sum(axis=1)
        self.fleet = self.vehicles_by_type.max(axis=2)
        """[plant, type]: the vehicles needed, which are those of the busiest period."""
        self.is_open = self.vehicles.any(axis=1) | ~net.optional
        """[plant]: false for an optional plant without shifts, which has no stock and no cost."""
        self._enter_pickups()
        self._enter_routes()
        # "stock" is at the end of a period; "peak" is just after the period's arrivals.
        arrivals = net.inflow + self.fetched - self.blended
        self.plant_stock = net.plants.initial[:, None] + np.cumsum(arrivals, axis=1)
        self.plant_stock[~self.is_open] = 0
        self.plant_peak = self.plant_stock + self.blended
        self.customer_stock = net.tanks.initial[:, None] + np.cumsum(self.delivered - net.demand, axis=1)
        self.customer_peak = self.customer_stock + net.demand
        self.customer_stock[net.ordered] = self.customer_peak[net.ordered] = 0
        self.cost = self._price()

    @cached_property
    def timetables(self) -> dict[Shift, Timetable]:
        """Each shift's clock times, which mean something only where `Arrays.timed` is true."""
        return {shift: timetable(self._net, shift) for shift in self.shifts}

    @property
    def closing_credit(self) -> float:
        """The worth of the closing stock, which is 0 unless `arrays.with_end_conditions` has set one."""
        tanks, plants = self._net.tanks, self._net.plants
        at_customers = tanks.closing_value @ self.customer_stock[:, -1]
        return float(at_customers + plants.closing_value @ self.plant_stock[:, -1])

    @property
    def emissions(self) -> float | None:
        """Kilograms of CO₂ from all driving, or None unless each type that drives has a factor."""
        factors = [kind.emissions for kind in self._net.types]
        trips = zip(
            self.pickup_lengths + self.route_lengths, self.pickup_shifts + self.route_shifts, strict=True
        )
        if set(factors) == {None} or any(factors[shift.type] is None for shift in self.shifts):
            return None
        return round(sum((length * (factors[shift.type] or 0) for length, shift in trips), 0.0), 6)

    def _enter_pickups(self) -> None:
        net = self._net
        self.fetched, self.pickups = np.zeros(net.inflow.shape), np.zeros(net.inflow.shape, dtype=int)
        self.supplied, self.purchases = np.zeros(len(net.supplier_ids)), np.zeros(net.inflow.shape)
        self.pickup_lengths: list[float] = []
        self.roadless: list[tuple[Shift, str, str]] = []
        """Legs that cannot be driven. They count as no distance and no time."""
        for pickup, shift in zip(self._plan.pickups, self.pickup_shifts, strict=True):
            at, supplier = (
                (net.plants.index[pickup.plant], pickup.period - 1),
                net.supplier_index[pickup.supplier],
            )
            self.fetched[at] += pickup.quantity
            self.pickups[at] += 1
            self.purchases[at] += pickup.quantity * net.price[supplier, at[1]]
            self.supplied[supplier] += pickup.quantity
            length = float(net.pickup_distance[at[0], supplier])
            self.pickup_lengths.append(
                length if length < np.inf else self._drivable(shift, [pickup.supplier])
            )

    def _enter_routes(self) -> None:
        net, ratios = self._net, self._net.tank_ratio.tolist()
        self.delivered, self.served = np.zeros(net.demand.shape), np.zeros(net.demand.shape, dtype=bool)
        self.visits = np.zeros((len(net.customer_ids), net.periods), dtype=int)
        """[customer, period]"""
        self.shipped, self.blended = np.zeros(net.inflow.shape), np.zeros(net.inflow.shape)
        self.routes = np.zeros(net.inflow.shape, dtype=int)
        self.route_lengths: list[float] = []
        for route, shift in zip(self._plan.routes, self.route_shifts, strict=True):
            period, load, blended = route.period - 1, 0.0, 0.0
            for stop in route.stops:
                self.visits[net.customer_index[stop.customer], period] += 1
                for product, quantity in stop.drops.items():
                    tank = net.tank_index[stop.customer, product]
                    self.delivered[tank, period] += quantity
                    self.served[tank, period] = True
                    load, blended = load + quantity, blended + ratios[tank] * quantity
            at = net.plants.index[route.plant], period
            self.shipped[at] += load
            self.blended[at] += blended
            self.routes[at] += 1
            length = net.route_length(route)
            if length == np.inf:
                length = self._drivable(shift, [stop.customer for stop in route.stops])
            self.route_lengths.append(length)

    def _drivable(self, shift: Shift, stops: list[str]) -> float:
        sites = [shift.plant, *stops, shift.plant]
        nodes = [self._net.node[site] for site in sites]
        legs: Floats = self._net.geometry.between(nodes[:-1], nodes[1:])
        self.roadless += [(shift, sites[leg], sites[leg + 1]) for leg in np.flatnonzero(np.isinf(legs))]
        return float(legs[np.isfinite(legs)].sum())

    def _price(self) -> Cost:
        net, types = self._net, self._net.types

        def driving(lengths: list[float], shifts: list[Shift]) -> float:
            return sum(
                types[shift.type].cost_per_distance * length
                for length, shift in zip(lengths, shifts, strict=True)
            )

        standing = net.periods * self.fleet.sum(axis=0) @ [kind.standing_cost for kind in types]
        paid_by_hour = [shift for shift in self.shifts if types[shift.type].cost_per_hour]
        parts = {
            "plant_holding": net.plants.holding_cost @ self.plant_stock.sum(axis=1),
            "customer_holding": net.tanks.holding_cost @ self.customer_stock.sum(axis=1),
            "pickup": driving(self.pickup_lengths, self.pickup_shifts),
            "delivery": driving(self.route_lengths, self.route_shifts),
            "fleet": self.vehicles_by_type.sum(axis=(0, 2)) @ [kind.fixed_cost for kind in types] + standing,
            "hours": sum(
                types[each.type].cost_per_hour * self.timetables[each].hours for each in paid_by_hour
            ),
            "purchase": self.purchases.sum(),
            "running": net.running_cost[self.is_open].sum() * net.periods,
        }
        parts["total"] = sum(parts.values())
        # Rounding drops the float noise that would otherwise show as "-0.00" or as a difference.
        return Cost(**{key: round(float(value), 6) + 0.0 for key, value in parts.items()})
