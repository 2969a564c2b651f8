"""A plan's costs, handed to the customers that cause them."""

from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from mdirp.allocation.shapley import shapley_values, shortcuts
from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Money, Plan, Route
from mdirp.model.schema import Record
from mdirp.model.shifts import Shift
from mdirp.model.timetable import Call


class Share(Record):
    """One customer's costs, and the figures that explain them. Each is a sum over its visits or periods."""

    routes: Money
    """Its part of the driving, vehicles and hours of the routes that visit it."""
    stock: Money
    plants: Money
    """Its part of the plants' input, stock and running costs."""
    delivered: Money
    visits: Money
    distance: Money
    """From the plant that serves it: half of the way out and back."""
    alone: Money
    """What `routes` would be if each visit had its route to itself."""

    @property
    def total(self) -> float:
        return self.routes + self.stock + self.plants


def shares_of(instance: Instance, plan: Plan, *, warm_up: int = 0) -> dict[str, Share]:
    """Return each customer's share of a valid plan, leaving out the first `warm_up` periods."""
    sums = _Allocation(instance, plan, warm_up).sums
    return {
        site.id: Share(**{key: float(amounts[index]) for key, amounts in sums.items()})
        for index, site in enumerate(instance.customers)
    }


def added_up(shares: Iterable[Share]) -> Share:
    shares = list(shares)
    return Share(**{key: sum(getattr(share, key) for share in shares) for key in Share.model_fields})


def pooled(runs: Iterable[Mapping[str, Share]]) -> dict[str, Share]:
    """Return each customer's share of several plans together."""
    runs = list(runs)
    return {name: added_up(run[name] for run in runs) for name in runs[0]}


class _Allocation:
    def __init__(self, instance: Instance, plan: Plan, warm_up: int) -> None:
        net = self._net = arrays_of(instance)
        self._ledger, self._warm_up = Ledger(instance, plan), warm_up
        customers, plants = len(net.customer_ids), len(net.plants.ids)
        self.sums = {key: np.zeros(customers) for key in Share.model_fields}
        self._shipped, self._blended = np.zeros((2, plants, customers))
        self._fetching = np.zeros(plants)
        shifts = [shift for shift in self._ledger.shifts if shift.period > warm_up]
        shifts_by_fleet = Counter((shift.plant, shift.type) for shift in shifts)
        for shift in shifts:
            self._share_shift(shift, self._standing_cost(shift) / shifts_by_fleet[shift.plant, shift.type])
        held = net.tanks.holding_cost * self._ledger.customer_stock[:, warm_up:].sum(axis=1)
        self.sums["stock"] = self._by_customer(held)
        self.sums["delivered"] = self._shipped.sum(axis=0)
        self._share_plants()

    def _by_customer(self, by_tank: Floats) -> Floats:
        return np.bincount(self._net.tank_customer, by_tank).astype(float)

    def _standing_cost(self, shift: Shift) -> float:
        """Return the cost of owning all the vehicles of the shift's type at its plant."""
        in_use = self._ledger.vehicles_by_type[
            self._net.plants.index[shift.plant], shift.type, self._warm_up :
        ]
        return float(self._net.types[shift.type].standing_cost * in_use.max() * len(in_use))

    def _share_shift(self, shift: Shift, standing_cost: float) -> None:
        net, kind = self._net, self._net.types[shift.type]
        plant, vehicle = net.plants.index[shift.plant], (kind.fixed_cost + standing_cost) / len(shift.trips)
        table = self._ledger.timetables[shift] if kind.cost_per_hour else None
        clock = table.start if table else 0.0
        for number, trip in enumerate(shift.trips):
            calls = [call for call in table.calls if call.trip == number] if table else []
            hours = calls[-1].leaves - clock if calls else 0.0
            clock += hours
            if isinstance(trip, Route):
                self._share_route(trip, shift.type, vehicle, hours, calls)
            else:
                distance = net.pickup_distance[plant, net.supplier_index[trip.supplier]]
                self._fetching[plant] += (
                    vehicle + kind.cost_per_distance * distance + kind.cost_per_hour * hours
                )

    def _share_route(self, route: Route, type_: int, vehicle: float, hours: float, calls: list[Call]) -> None:
        net, kind, plant = self._net, self._net.types[type_], self._net.plants.index[route.plant]
        stops = [net.node[stop.customer] for stop in route.stops]
        nodes = np.array([net.node[route.plant], *stops, net.node[route.plant]])
        distances = net.geometry.between(nodes[:, None], nodes[None, :])
        has_road = np.isfinite(distances)
        legs = kind.cost_per_distance * np.where(has_road, distances, 0)
        serving, waiting = np.zeros((2, len(stops)))
        if calls:
            driving = np.nan_to_num(net.driving_hours(type_, nodes[:, None], nodes[None, :]), posinf=0)
            legs += kind.cost_per_hour * driving
            stays = [(c.leaves - c.starts, c.starts - c.arrives) for c in calls if c.purpose == "unload"]
            serving, waiting = kind.cost_per_hour * np.array(stays).T
            loading = hours - driving.diagonal(1).sum() - np.sum(stays)
            vehicle += kind.cost_per_hour * loading
        ways = shortcuts(np.where(has_road, legs, np.inf))
        self.sums["routes"][stops] += shapley_values(ways) + vehicle / len(stops) + serving + waiting
        self.sums["alone"][stops] += _out_and_back(ways) + vehicle + serving
        self.sums["distance"][stops] += _out_and_back(shortcuts(distances)) / 2
        self.sums["visits"][stops] += 1
        for customer, stop in zip(stops, route.stops, strict=True):
            for product, quantity in stop.drops.items():
                self._shipped[plant, customer] += quantity
                self._blended[plant, customer] += (
                    quantity * net.tank_ratio[net.tank_index[stop.customer, product]]
                )

    def _share_plants(self) -> None:
        net, ledger, kept = self._net, self._ledger, np.s_[:, self._warm_up :]
        held = net.plants.holding_cost * ledger.plant_stock[kept].sum(axis=1)
        of_input = self._fetching + ledger.purchases[kept].sum(axis=1) + held
        running = net.running_cost * ledger.is_open * (net.periods - self._warm_up)
        demand = self._by_customer(net.demand[kept].sum(axis=1))
        everyone = _fractions(self.sums["delivered"], demand, np.ones(len(demand)))
        for plant, shipped in enumerate(self._shipped):
            self.sums["plants"] += of_input[plant] * _fractions(self._blended[plant], shipped, everyone)
            self.sums["plants"] += running[plant] * _fractions(shipped, everyone)


def _out_and_back(ways: Floats) -> Floats:
    return np.asarray(ways[0, 1:-1] + ways[1:-1, -1])


def _fractions(*weights: Floats) -> Floats:
    """Return the first of these weights that are not all zero, scaled to add up to 1."""
    return next(np.asarray(each / each.sum()) for each in weights if each.sum() > 0)
