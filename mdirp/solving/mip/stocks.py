"""What every model has: the plants' and customers' tanks, and the unit in which they are counted.

As in the paper, i is a supplier, j a plant and t a period; k is a customer's tank. All count from 0.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, product
from typing import Any

import numpy as np
import pyomo.core as pyo

from mdirp.limits import NEGLIGIBLE, TOLERANCE
from mdirp.model.arrays import Tanks, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.effort import Effort
from mdirp.solving.mip import highs
from mdirp.solving.mip.highs import Outcome
from mdirp.solving.mip.program import Expression, Limit, Rows
from mdirp.solving.needs import largest_load, useful_deliveries, useful_pickups

Constraints = Sequence[Callable[[Any], Rows]]

_TYPICAL_DELIVERY, _LARGEST_TRIP = 64, 2**22
_CLEARANCE = 1e-4
"""In the model's scaled units, this is well above HiGHS's feasibility tolerance."""


class Stocks:
    """One group of tanks in the model's unit. A variable is the change in stock since the start.

    `most_in` and `most_out` are [tank, period], summed from the start. With them, a capacity or an opening
    stock of 999999999 that stands for no limit leaves no large number in the model.
    `is_open` has a variable for each optional plant. A closed plant's stock stays as it was, at no cost.
    """

    def __init__(
        self, tanks: Tanks, unit: float, changes: Any, most_in: Floats, most_out: Floats, is_open: Any
    ) -> None:
        capacity, initial, floor = tanks.capacity / unit, tanks.initial / unit, tanks.floor / unit
        self._is_open, optional = is_open, list(is_open)
        sure_floor = floor.copy()
        sure_floor[optional] = np.minimum(floor[optional], initial[optional, None])
        least = np.maximum(sure_floor, initial[:, None] - most_out / unit)
        self.capacity: list[float] = capacity.tolist()
        self.initial: list[float] = initial.tolist()
        self.floor: list[list[float]] = floor.tolist()
        self.least_opening: list[list[float]] = np.column_stack([initial, least[:, :-1]]).tolist()
        self.may_run_low: list[list[bool]] = (floor >= least - 1).tolist()
        self.may_overflow: list[list[bool]] = ((initial - capacity)[:, None] + most_in / unit > -1).tolist()
        self._holding, self._value = (
            (tanks.holding_cost * unit).tolist(),
            (tanks.closing_value * unit).tolist(),
        )
        self._changes, self._last = changes, floor.shape[1] - 1
        pad = TOLERANCE / unit + _CLEARANCE
        lowest = (np.maximum(sure_floor - initial[:, None] - pad, -most_out / unit - 1)).tolist()
        for (site, t), change in changes.items():
            room = self.capacity[site] - self.initial[site] + pad if self.may_overflow[site][t] else None
            change.bounds = lowest[site][t], room  # (4), (6), (7), (19)

    def counts(self, site: int) -> Expression:
        """Return 1, or for an optional plant the variable that says whether it is open."""
        return self._is_open.get(site, 1)

    def gain(self, site: int, t: int) -> Expression:
        """Return the change in stock by the end of period t, which is 0 for period -1."""
        return self._changes[site, t] if t >= 0 else 0

    def holding(self) -> Expression:
        """Return the holding cost, less any credit for the closing stock."""
        held = sum(self._holding[site] * change for (site, _), change in self._changes.items())
        left = sum(value * self.gain(site, self._last) for site, value in enumerate(self._value) if value)
        opening = zip(self._holding, self.initial, strict=True)
        kept = sum(cost * stock * self.counts(site) for site, (cost, stock) in enumerate(opening))
        return held - left + (self._last + 1) * kept


class StockModel(ABC):
    """The stocks that every model has.

    Its `unit` is near a typical delivery, so litres solve as well as tonnes.
    """

    def __init__(self, instance: Instance, policy: Policy) -> None:
        net = arrays_of(instance)
        self.instance, self.policy, self.net = instance, policy, net
        in_all, pickups = useful_deliveries(net, policy), useful_pickups(net, policy)
        deliveries = np.minimum(in_all, np.minimum(net.tanks.capacity, largest_load(net)))
        unit = self.unit = _unit(deliveries, pickups)
        self.tolerance = TOLERANCE / unit
        self.pad = 2 * self.tolerance + _CLEARANCE
        """For a row that only repeats a limit, so that no quantity comes to rest on it instead."""
        self.demand: list[list[float]] = (net.demand / unit).tolist()
        self.inflow: list[list[float]] = (net.inflow / unit).tolist()
        self.availability: list[float] = (net.availability / unit).tolist()
        self.ratios: list[float] = net.tank_ratio.tolist()
        self.useful_delivery: list[float] = (in_all / unit).tolist()
        self.useful_pickup: list[float] = (pickups / unit).tolist()
        self._largest_load = largest_load(net) / unit

        self.periods, self.suppliers = range(net.periods), range(len(instance.suppliers))
        self.plant_periods = list(product(range(len(instance.plants)), self.periods))
        self.tank_periods = list(product(np.flatnonzero(~net.ordered).tolist(), self.periods))
        """Only real tanks have stock. Orders have constraints of their own."""
        self.block = pyo.ConcreteModel()
        self.is_open = self.choices("is_open", np.flatnonzero(net.optional).tolist())
        so_far = np.arange(1.0, net.periods + 1)
        fetched = np.cumsum(net.inflow, axis=1) + pickups[:, None] * so_far
        blended = np.broadcast_to(net.tank_ratio @ deliveries * so_far, fetched.shape)
        self.plants = Stocks(
            net.plants, unit, self._changes("plant_stock", self.plant_periods), fetched, blended, self.is_open
        )
        moved = deliveries[:, None] * so_far, np.cumsum(net.demand, axis=1)
        self.tanks = Stocks(net.tanks, unit, self._changes("tank_stock", self.tank_periods), *moved, {})

        # Slacks, by site and period. Only the relaxed model has any.
        self.product_lacking: Any = {}
        self.order_missed: Any = {}
        self.input_lacking: Any = {}
        self.input_spilled: Any = {}

    @abstractmethod
    def supplied(self, i: int) -> Expression: ...
    @abstractmethod
    def fetched(self, j: int, t: int) -> Expression: ...
    @abstractmethod
    def fetches(self, j: int, t: int) -> Expression:
        """Return 1 if the plant makes any pickup."""

    @abstractmethod
    def blended(self, j: int, t: int) -> Expression: ...
    @abstractmethod
    def shipped(self, j: int, t: int) -> Expression: ...
    @abstractmethod
    def received(self, k: int, t: int) -> Expression: ...
    @abstractmethod
    def served(self, k: int, t: int) -> Expression:
        """Return 1 if a stop lists the tank. It may then deliver to it, and under OU must fill it."""

    def variables(self, name: str, index: Iterable[Any], domain: object) -> Any:
        self.block.add_component(name, pyo.Var(list(index), domain=domain))
        # A plain dict is several times quicker to look up than a Pyomo component.
        return dict(self.block.component(name).items())

    def _changes(self, name: str, index: Iterable[Any]) -> Any:
        return self.variables(name, index, pyo.Reals)

    def amounts(self, name: str, index: Iterable[Any]) -> Any:
        return self.variables(name, index, pyo.NonNegativeReals)

    def choices(self, name: str, index: Iterable[Any]) -> Any:
        return self.variables(name, index, pyo.Binary)

    def counts(self, name: str, most: dict[Any, float]) -> Any:
        counts = self.variables(name, most, pyo.NonNegativeIntegers)
        for key, count in counts.items():
            count.setub(float(most[key]))
        return counts

    def plant_rise(self, j: int, t: int) -> Expression:
        """The gain in stock once the period's inflow and pickups are in."""
        inflow = self.inflow[j][t] * self.plants.counts(j) - self.input_spilled.get((j, t), 0)
        return self.plants.gain(j, t - 1) + inflow + self.fetched(j, t)

    def tank_rise(self, k: int, t: int) -> Expression:
        return self.tanks.gain(k, t - 1) + self.received(k, t)

    def largest_delivery(self, k: int, t: int) -> float:
        """Return the most that the tank gets in any plan worth having, with the tolerance used in full."""
        if self.net.ordered[k]:
            ordered = float(self.net.order_quantity[k, t]) / self.unit
            return min(ordered + self.pad, self._largest_load) if ordered else 0.0
        room = self.tanks.capacity[k] - self.tanks.least_opening[k][t] + self.pad
        return max(0.0, min(room, self._largest_load, self.useful_delivery[k]))

    def largest_pickup(self, j: int, t: int) -> float:
        room = self.plants.capacity[j] - self.plants.least_opening[j][t] + self.pad
        return max(0.0, min(room, self.useful_pickup[j]))

    def carried(self, amount: Expression, capacity: float, useful: float, trips: Expression) -> Expression:
        """The row that keeps `amount` within so many vehicle loads, of which only so much can be of use."""
        if capacity <= useful:
            return Limit(amount, capacity * trips, trips)
        return amount <= useful * trips

    def holding(self) -> Expression:
        return self.plants.holding() + self.tanks.holding()

    def solve(
        self,
        constraints: Constraints,
        cost: Expression,
        effort: Effort,
        on_solution: Callable[[], object] | None = None,
    ) -> Outcome:
        rows = chain.from_iterable(family(self) for family in constraints)
        return highs.solve(self.block, rows, cost, self.tolerance, effort, on_solution)

    def allow_fractions(self) -> None:
        for variable in self.block.component_data_objects(pyo.Var):
            variable.bounds, variable.domain = variable.bounds, pyo.Reals

    def quantity(self, variable: Any) -> float:
        """A solved amount in the instance's own unit, without the solver's last noisy digits."""
        amount = variable.value * self.unit
        return round(float(f"{amount:.14g}"), 8) if amount > NEGLIGIBLE * min(1, self.unit) else 0.0


def _unit(deliveries: Floats, pickups: Floats) -> float:
    typical = float(np.median(deliveries[deliveries > 0])) if deliveries.any() else 0.0
    largest = max(deliveries.max(), pickups[pickups < math.inf].max(initial=0))
    return highs.power_of_two(max(typical / _TYPICAL_DELIVERY, largest / _LARGEST_TRIP, 16 * TOLERANCE))


def chosen(choices: Any) -> list[Any]:
    return [key for key, choice in choices.items() if choice.value > 0.5]


def suggest(choices: Any, taken: Iterable[Any]) -> None:
    """Give the solver these choices, and none of the others, to start from."""
    keys = set(taken)
    for key, choice in choices.items():
        choice.set_value(int(key in keys))


def is_nil(expression: Expression) -> bool:
    """Whether a sum has no variables."""
    return isinstance(expression, int | float)
