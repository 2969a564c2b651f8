"""The paper's variables, named after its Table 1. With one product, tank k is customer k."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Pickup, Route, Stop
from mdirp.model.policy import Policy
from mdirp.solving.mip.program import Expression
from mdirp.solving.mip.stocks import StockModel, chosen, suggest

Visit = tuple[int, int, int]
"""Plant, customer, period."""


class Model(StockModel):
    """Pickups, deliveries and vehicles. Deliveries have variables only for the given visits."""

    def __init__(self, instance: Instance, policy: Policy, visits: Sequence[Visit]) -> None:
        super().__init__(instance, policy)
        net, self.visits = self.net, visits
        assert not net.rules, "the paper's model knows none of the later rules"
        self.vehicle = net.only_type
        self.load, self.ratio = self.vehicle.capacity / self.unit, net.only_ratio
        self.sources = [
            self.suppliers if useful > 0 and vehicles > 0 else range(0)
            for useful, vehicles in zip(self.useful_pickup, net.max_vehicles, strict=True)
        ]
        self.pickups = [(i, j, t) for j, t in self.plant_periods for i in self.sources[j]]
        self.plants_for: dict[tuple[int, int], list[int]] = defaultdict(list)
        self.customers_of: dict[tuple[int, int], list[int]] = defaultdict(list)
        for j, k, t in visits:
            self.plants_for[k, t].append(j)
            self.customers_of[j, t].append(k)

        self.X, self.r = self.choices("X", self.pickups), self.amounts("r", self.pickups)  # (21), (23)
        self.Y, self.q = self.choices("Y", visits), self.amounts("q", visits)  # (20), (24)
        most = net.max_vehicles.clip(max=len(self.demand))
        self.v = self.counts("v", {(j, t): most[j] for j, t in self.plant_periods})  # (22)

    def supplied(self, i: int) -> Expression:
        return sum(self.r[i, j, t] for j, t in self.plant_periods if self.sources[j])

    def fetched(self, j: int, t: int) -> Expression:
        return sum(self.r[i, j, t] for i in self.sources[j])

    def fetches(self, j: int, t: int) -> Expression:
        return sum(self.X[i, j, t] for i in self.sources[j])

    def shipped(self, j: int, t: int) -> Expression:
        return sum(self.q[j, k, t] for k in self.customers_of[j, t])

    def blended(self, j: int, t: int) -> Expression:
        return self.ratio * self.shipped(j, t)

    def received(self, k: int, t: int) -> Expression:
        return sum(self.q[j, k, t] for j in self.plants_for[k, t])

    def served(self, k: int, t: int) -> Expression:
        return sum(self.Y[j, k, t] for j in self.plants_for[k, t])

    def within_loads(
        self, amount: Expression, customers: Iterable[int], t: int, trips: Expression
    ) -> Expression:
        """Return the row that fits `amount` in so many trips.

        A load counts only as far as the tanks can take it.
        """
        return self.carried(amount, self.load, sum(self.largest_delivery(k, t) for k in customers), trips)

    def cost_without_delivery(self) -> Expression:
        """Holding, pickups and fleet: the terms that (1) and (28) have in common."""
        trip = (self.vehicle.cost_per_distance * self.net.pickup_distance).tolist()
        pickups = sum(trip[j][i] * made for (i, j, _), made in self.X.items())
        fleet = sum(self.vehicle.fixed_cost * vehicles for vehicles in self.v.values())
        return self.holding() + pickups + fleet

    def suggest_pickups(self, pickups: Iterable[Pickup]) -> None:
        net = self.net
        made = {(net.supplier_index[p.supplier], net.plants.index[p.plant], p.period - 1) for p in pickups}
        suggest(self.X, made)

    def solved_pickups(self) -> tuple[Pickup, ...]:
        plants, suppliers = self.net.plants.ids, self.net.supplier_ids
        return tuple(
            Pickup(period=t + 1, plant=plants[j], supplier=suppliers[i], quantity=amount)
            for i, j, t in sorted(chosen(self.X), key=lambda pickup: pickup[2])
            if (amount := self.quantity(self.r[i, j, t])) > 0
        )

    def solved_route(self, j: int, t: int, customers: Iterable[int]) -> Route:
        names = self.net.customer_ids
        stops = tuple(Stop(customer=names[k], quantity=self.quantity(self.q[j, k, t])) for k in customers)
        return Route(period=t + 1, plant=self.net.plants.ids[j], stops=stops)


def visits_of(instance: Instance, routes: Iterable[Route]) -> list[Visit]:
    net = arrays_of(instance)
    return [
        (net.plants.index[route.plant], net.customer_index[stop.customer], route.period - 1)
        for route in routes
        for stop in route.stops
    ]
