"""The data and variables that every model shares, named after the paper's Table 1.

As in the paper, i is a supplier, j a plant, k a customer and t a period; here all count from 0.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, product
from typing import Any

import numpy as np
import pyomo.core as pyo

from mdirp.model.arrays import Tanks, arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Pickup, Route, Stop
from mdirp.model.policy import Policy
from mdirp.solving.effort import Effort
from mdirp.solving.mip import highs
from mdirp.solving.mip.highs import Expression, Outcome, Rows

Visit = tuple[int, int, int]
"""Plant, customer, period."""
Rules = Sequence[Callable[[Any], Rows]]

_TYPICAL_DELIVERY = 64
_NOISE = 1e-6


class Stocks:
    """One group of tanks in the model's unit, with a variable for each closing stock."""

    def __init__(self, tanks: Tanks, unit: float, variables: Any) -> None:
        self.capacity: list[float] = (tanks.capacity / unit).tolist()
        self.initial: list[float] = (tanks.initial / unit).tolist()
        self.floor: list[list[float]] = (tanks.floor / unit).tolist()
        self.holding_cost: list[float] = (tanks.holding_cost * unit).tolist()
        self.closing = variables
        for (site, t), stock in variables.items():
            stock.bounds = self.floor[site][t], self.capacity[site]  # (4), (6), (7), (19)

    def opening(self, site: int, t: int) -> Expression:
        return self.closing[site, t - 1] if t else self.initial[site]

    def least_opening(self, site: int, t: int) -> float:
        return self.floor[site][t - 1] if t else self.initial[site]

    def holding(self) -> Expression:
        return sum(self.holding_cost[site] * stock for (site, _), stock in self.closing.items())


class Model:
    """Stocks, pickups, deliveries and vehicles. Deliveries have variables only for the given visits.

    Quantities are counted in a `unit` near a typical delivery, so that litres solve as well as tonnes.
    """

    def __init__(self, instance: Instance, policy: Policy, visits: Sequence[Visit]) -> None:
        net = arrays_of(instance)
        self.instance, self.policy, self.net, self.visits = instance, policy, net, visits
        typical = min(instance.vehicle.capacity, float(np.median(net.customers.capacity)))
        unit = self.unit = highs.power_of_two(typical / _TYPICAL_DELIVERY)
        self.load, self.ratio = instance.vehicle.capacity / unit, instance.input_ratio
        self.demand: list[list[float]] = (net.demand / unit).tolist()
        self.inflow: list[list[float]] = (net.inflow / unit).tolist()
        self.availability: list[float] = (net.availability / unit).tolist()

        self.periods, self.suppliers = range(net.periods), range(len(instance.suppliers))
        self.plant_periods = list(product(range(len(instance.plants)), self.periods))
        self.customer_periods = list(product(range(len(instance.customers)), self.periods))
        self.sources = [self._sources(j) for j in range(len(instance.plants))]
        self.pickups = [(i, j, t) for j, t in self.plant_periods for i in self.sources[j]]
        self.plants_for: dict[tuple[int, int], list[int]] = defaultdict(list)
        self.customers_of: dict[tuple[int, int], list[int]] = defaultdict(list)
        for j, k, t in visits:
            self.plants_for[k, t].append(j)
            self.customers_of[j, t].append(k)

        self.block = pyo.ConcreteModel()
        self.plants = Stocks(net.plants, unit, self.amounts("plant_stock", self.plant_periods))
        self.customers = Stocks(net.customers, unit, self.amounts("customer_stock", self.customer_periods))
        self.X, self.r = self.choices("X", self.pickups), self.amounts("r", self.pickups)  # (21), (23)
        self.Y, self.q = self.choices("Y", visits), self.amounts("q", visits)  # (20), (24)
        self.v = self._variables("v", self.plant_periods, pyo.NonNegativeIntegers)  # (22)
        for (j, _), vehicles in self.v.items():
            vehicles.setub(float(net.max_vehicles[j]))

        # Slacks, by site and period. Only the relaxed model has any.
        self.product_lacking: Any = {}
        self.input_lacking: Any = {}
        self.input_spilled: Any = {}

    def _sources(self, j: int) -> range:
        unfillable = self.policy.fills_plants and math.isinf(self.net.plants.capacity[j])
        return range(0) if unfillable or self.net.max_vehicles[j] == 0 else self.suppliers

    def _variables(self, name: str, index: Sequence[Any], domain: object) -> Any:
        self.block.add_component(name, pyo.Var(index, domain=domain))
        # A plain dict is several times quicker to look up than a Pyomo component.
        return dict(self.block.component(name).items())

    def amounts(self, name: str, index: Sequence[Any]) -> Any:
        return self._variables(name, index, pyo.NonNegativeReals)

    def choices(self, name: str, index: Sequence[Any]) -> Any:
        return self._variables(name, index, pyo.Binary)

    def fetched(self, j: int, t: int) -> Expression:
        return sum(self.r[i, j, t] for i in self.sources[j])

    def fetches(self, j: int, t: int) -> Expression:
        return sum(self.X[i, j, t] for i in self.sources[j])

    def plant_peak(self, j: int, t: int) -> Expression:
        """The stock once the period's inflow and pickup are in."""
        arrivals = self.inflow[j][t] - self.input_spilled.get((j, t), 0) + self.fetched(j, t)
        return self.plants.opening(j, t) + arrivals

    def shipped(self, j: int, t: int) -> Expression:
        return sum(self.q[j, k, t] for k in self.customers_of[j, t])

    def received(self, k: int, t: int) -> Expression:
        return sum(self.q[j, k, t] for j in self.plants_for[k, t])

    def visited(self, k: int, t: int) -> Expression:
        return sum(self.Y[j, k, t] for j in self.plants_for[k, t])

    def largest_delivery(self, k: int, t: int) -> float:
        return min(self.load, self.customers.capacity[k] - self.customers.least_opening(k, t))

    def cost_without_delivery(self) -> Expression:
        """Holding, pickups and fleet: the terms that (1) and (28) have in common."""
        vehicle = self.instance.vehicle
        trip = (vehicle.cost_per_distance * self.net.pickup_distance).tolist()
        pickups = sum(trip[j][i] * made for (i, j, _), made in self.X.items())
        fleet = sum(vehicle.fixed_cost * vehicles for vehicles in self.v.values())
        return self.plants.holding() + self.customers.holding() + pickups + fleet

    def solve(
        self, rules: Rules, cost: Expression, effort: Effort, on_solution: Callable[[], object] | None = None
    ) -> Outcome:
        rows = chain.from_iterable(rule(self) for rule in rules)
        return highs.solve(self.block, rows, cost, effort, on_solution)

    def allow_fractions(self) -> None:
        for variable in self.block.component_data_objects(pyo.Var):
            variable.bounds, variable.domain = variable.bounds, pyo.NonNegativeReals

    def suggest_pickups(self, pickups: Iterable[Pickup]) -> None:
        net = self.net
        made = {(net.supplier_index[p.supplier], net.plants.index[p.plant], p.period - 1) for p in pickups}
        suggest(self.X, made)

    def quantity(self, variable: Any) -> float:
        """A solved amount in the instance's own unit, without the solver's last noisy digits."""
        amount = variable.value * self.unit
        return round(float(f"{amount:.14g}"), 8) if amount > _NOISE * min(1, self.unit) else 0.0

    def solved_pickups(self) -> tuple[Pickup, ...]:
        plants, suppliers = self.net.plants.ids, self.net.supplier_ids
        return tuple(
            Pickup(period=t + 1, plant=plants[j], supplier=suppliers[i], quantity=amount)
            for i, j, t in sorted(chosen(self.X), key=lambda pickup: pickup[2])
            if (amount := self.quantity(self.r[i, j, t])) > 0
        )

    def solved_route(self, j: int, t: int, customers: Iterable[int]) -> Route:
        names = self.net.customers.ids
        stops = tuple(Stop(customer=names[k], quantity=self.quantity(self.q[j, k, t])) for k in customers)
        return Route(period=t + 1, plant=self.net.plants.ids[j], stops=stops)


def chosen(choices: Any) -> list[Any]:
    return [key for key, choice in choices.items() if choice.value > 0.5]


def suggest(choices: Any, taken: Iterable[Any]) -> None:
    """Give the solver these choices, and none of the others, to start from."""
    keys = set(taken)
    for key, choice in choices.items():
        choice.set_value(int(key in keys))


def visits_of(instance: Instance, routes: Iterable[Route]) -> list[Visit]:
    net = arrays_of(instance)
    return [
        (net.plants.index[route.plant], net.customers.index[stop.customer], route.period - 1)
        for route in routes
        for stop in route.stops
    ]
