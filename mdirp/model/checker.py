"""The one place that says what a plan costs and which rules it breaks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mdirp.model.arrays import Tanks, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Cost, Plan
from mdirp.model.policy import Policy
from mdirp.wording import number, quoted

TOLERANCE = 1e-4
COST_TOLERANCE = 0.01


@dataclass(frozen=True)
class Violation:
    """A broken rule. `amount` is how far past its limit the plan goes."""

    rule: str
    site: str | None
    period: int | None
    amount: float
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Verdict:
    """A plan's true cost, and every rule that it breaks."""

    cost: Cost
    violations: tuple[Violation, ...]

    @property
    def valid(self) -> bool:
        return not self.violations


def check(instance: Instance, plan: Plan, policy: Policy | str | None = None) -> Verdict:
    """Price `plan` on `instance` and list the rules it breaks, under its own policy pair or the one given."""
    known, strays = _without_strays(instance, plan)
    audit = _Audit(instance, known, plan.policy if policy is None else Policy.parse(policy))
    broken = [*strays, *audit.trips(), *audit.counts(), *audit.plant_tanks(), *audit.customer_tanks()]
    broken.sort(key=lambda violation: violation.period or instance.periods + 1)
    return Verdict(audit.books.cost, (*broken, *_misstated(plan.cost, audit.books.cost)))


def priced(instance: Instance, plan: Plan, policy: Policy | None = None) -> Plan | None:
    """The same decisions as a plan for `instance` with their true cost, or None if they break a rule."""
    update = {"cost": None, "instance": instance.name, "policy": policy or plan.policy}
    verdict = check(instance, plan.model_copy(update=update))
    return plan.model_copy(update={**update, "cost": verdict.cost}) if verdict.valid else None


def _without_strays(instance: Instance, plan: Plan) -> tuple[Plan, list[Violation]]:
    """Set aside what names a site or period that the network does not have."""
    net, strays = arrays_of(instance), []

    def known(name: str, kind: str, names: dict[str, int], period: int) -> bool:
        if name not in names:
            message = f"{instance.period_name(period)}: {quoted(name)} is not a {kind} of this network."
            strays.append(Violation("unknown_site", name, period, 0, message[0].upper() + message[1:]))
        return name in names

    def placed(plant: str, period: int) -> bool:
        if not 1 <= period <= instance.periods:
            message = f"{plant}: a trip is in period {period}, but periods run from 1 to {instance.periods}."
            strays.append(Violation("unknown_period", plant, period, 0, message))
            return False
        return known(plant, "plant", net.plants.index, period)

    pickups = [
        pickup
        for pickup in plan.pickups
        if placed(pickup.plant, pickup.period)
        and known(pickup.supplier, "supplier", net.supplier_index, pickup.period)
    ]
    routes = []
    for route in plan.routes:
        if placed(route.plant, route.period):
            stops = tuple(
                s for s in route.stops if known(s.customer, "customer", net.customers.index, route.period)
            )
            if stops or not route.stops:
                routes.append(route.model_copy(update={"stops": stops}))
    return plan.model_copy(update={"pickups": tuple(pickups), "routes": tuple(routes)}), strays


def _misstated(stated: Cost | None, true: Cost) -> Iterator[Violation]:
    for key, value in stated or ():
        actual = getattr(true, key)
        if abs(value - actual) > COST_TOLERANCE + 1e-9 + 1e-14 * abs(actual):
            message = f"The plan states a {key} cost of {value:,.2f}, but the true one is {actual:,.2f}."
            yield Violation("stated_cost", None, None, abs(value - actual), message)


class _Audit:
    def __init__(self, instance: Instance, plan: Plan, policy: Policy) -> None:
        self.instance, self.plan, self.policy = instance, plan, policy
        self.net, self.books = arrays_of(instance), Ledger(instance, plan)

    def trips(self) -> Iterator[Violation]:
        capacity, longest = self.instance.vehicle.capacity, self.net.max_route_distance
        for pickup in self.plan.pickups:
            at = pickup.plant, pickup.period
            yield from self._over("pickup_load", *at, pickup.quantity, capacity)
            yield from self._over("negative_quantity", *at, 0, pickup.quantity)
        for route, length in zip(self.plan.routes, self.books.route_lengths, strict=True):
            at = route.plant, route.period
            yield from self._over("empty_route", *at, 1, len(route.stops))
            yield from self._over("route_load", *at, route.load, capacity)
            yield from self._over("route_length", *at, length, longest)
            for stop in route.stops:
                if stop.quantity < 0:
                    yield from self._over("negative_quantity", stop.customer, route.period, 0, stop.quantity)

    def counts(self) -> Iterator[Violation]:
        net, books = self.net, self.books
        yield from self._each("one_pickup", net.plants, books.pickups, 1)
        yield from self._each("max_vehicles", net.plants, books.vehicles, net.max_vehicles[:, None])
        yield from self._each("one_visit", net.customers, books.visits, 1)
        for name, given, available in zip(net.supplier_ids, books.supplied, net.availability, strict=True):
            yield from self._over("availability", name, None, given, available)

    def plant_tanks(self) -> Iterator[Violation]:
        books = self.books
        must_fill = (books.pickups > 0) & self.policy.fills_plants
        return self._tanks(self.net.plants, books.plant_peak, books.plant_stock, must_fill)

    def customer_tanks(self) -> Iterator[Violation]:
        books = self.books
        must_fill = (books.visits > 0) & self.policy.fills_customers
        return self._tanks(self.net.customers, books.customer_peak, books.customer_stock, must_fill)

    def _tanks(
        self, tanks: Tanks, peak: Floats, stock: Floats, must_fill: NDArray[np.bool_]
    ) -> Iterator[Violation]:
        capacity = tanks.capacity[:, None]
        bounded = np.isfinite(capacity)
        yield from self._each("capacity", tanks, peak, capacity)
        yield from self._each("min_stock", tanks, tanks.floor, stock)
        yield from self._each("order_up_to", tanks, np.where(must_fill & bounded, capacity, peak), peak)
        yield from self._each("no_capacity", tanks, (must_fill & ~bounded).astype(int), 0)

    def _each(
        self, rule: str, tanks: Tanks, high: NDArray[np.number], low: NDArray[np.number] | int
    ) -> Iterator[Violation]:
        highs, lows = np.broadcast_arrays(high, low)
        for site, period in np.argwhere(highs - lows > TOLERANCE):
            yield from self._over(
                rule, tanks.ids[site], int(period) + 1, highs[site, period], lows[site, period]
            )

    def _over(self, rule: str, site: str, period: int | None, high: float, low: float) -> Iterator[Violation]:
        """A violation if `high` exceeds `low`, which the rule forbids."""
        if high - low > TOLERANCE:
            where = site if period is None else f"{site}, {self.instance.period_name(period)}"
            what = _WORDS[rule].format(high=number(high), low=number(low), by=number(high - low))
            yield Violation(rule, site, period, float(high - low), f"{where}: {what}.")


_WORDS = {
    "pickup_load": "the pickup of {high} is {by} more than a vehicle's {low}",
    "negative_quantity": "a quantity is {low}, below zero",
    "empty_route": "a route has no stops",
    "route_load": "a route carries {high}, {by} more than a vehicle's {low}",
    "route_length": "a route is {high} long, {by} more than the {low} allowed",
    "one_pickup": "there are {high} pickups, but a plant makes at most one in a period",
    "max_vehicles": "it uses {high} vehicles, {by} more than the {low} it has",
    "one_visit": "it is visited {high} times, but at most once is allowed",
    "availability": "it gives {high} in all, {by} more than the {low} available",
    "capacity": "stock reaches {high}, {by} more than the tank's {low}",
    "min_stock": "stock ends at {low}, {by} short of the {high} required",
    "order_up_to": "stock reaches {low}, but OU must fill the tank to {high}: {by} short",
    "no_capacity": "OU must fill the tank at a pickup, but the plant has no capacity",
}
