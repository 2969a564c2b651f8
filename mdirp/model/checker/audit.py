"""Every rule, tested against a plan's ledger."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Tanks, arrays_of
from mdirp.model.checker.violation import WORDS, Violation
from mdirp.model.compartments import kept_apart, loading
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Plan, Route
from mdirp.model.policy import Policy
from mdirp.model.shifts import Shift
from mdirp.wording import clock, listing, number, quoted

Violations = Iterator[Violation]


class Audit:
    def __init__(self, instance: Instance, plan: Plan, policy: Policy) -> None:
        self.instance, self.plan, self.policy = instance, plan, policy
        self.net, self.ledger = arrays_of(instance), Ledger(instance, plan)

    def violations(self) -> Violations:
        net, ledger = self.net, self.ledger
        yield from self._trips()
        for shift in ledger.shifts:
            yield from self._composition(shift)
            if net.rules & {"closed", "access", "plants"}:
                yield from self._calls(shift)
            if net.has_time_limits:
                yield from self._hours(shift)
        yield from self._counts()
        filled = (ledger.pickups > 0) & self.policy.fills_plants
        stock = np.where(ledger.is_open[:, None], ledger.plant_stock, np.inf)  # a closed plant has no floor
        yield from self._tanks(net.plants, ledger.plant_peak, stock, filled)
        filled = ledger.served & ~net.ordered[:, None] & self.policy.fills_customers
        yield from self._tanks(net.tanks, ledger.customer_peak, ledger.customer_stock, filled)
        if "min_drop" in net.rules:
            least = np.where(ledger.served & (net.min_drop > 0)[:, None], net.min_drop[:, None], -np.inf)
            yield from self._each("min_drop", net.tanks.ids, least, ledger.delivered, net.tanks.names)
        if "orders" in net.rules:
            yield from self._orders()

    def _orders(self) -> Violations:
        net, served, delivered = self.net, self.ledger.served, self.ledger.delivered
        ids, names, wanted = net.tanks.ids, net.tanks.names, net.order_quantity
        unordered = served & net.ordered[:, None] & (wanted == 0)
        yield from self._each("no_order", ids, unordered.astype(int), 0, names)
        given = np.where(served & (wanted > 0), delivered, wanted)
        yield from self._each("order_short", ids, wanted, given, names)
        yield from self._each("order_over", ids, given, wanted, names)
        for tank, first, last, quantity in net.orders:
            if (stops := int(served[tank, first : last + 1].sum())) != 1:
                span = listing(
                    [*dict.fromkeys(self.instance.period_name(t + 1) for t in (first, last))], last="to"
                )
                missing = max(quantity, 2 * TOLERANCE)  # however small an order is, it needs its stop
                rule, high, low = ("order_split", stops, 1) if stops else ("order_missed", missing, 0)
                what = f"{number(quantity)} for {span}"
                yield from self._over(rule, ids[tank], last + 1, high, low, what, names[tank])

    def _trips(self) -> Violations:
        ledger, types = self.ledger, self.net.types
        for pickup, shift in zip(self.plan.pickups, ledger.pickup_shifts, strict=True):
            at = pickup.plant, pickup.period
            yield from self._over("pickup_load", *at, pickup.quantity, types[shift.type].capacity)
            yield from self._over("negative_quantity", *at, 0, pickup.quantity)
        for route, shift, length in zip(
            self.plan.routes, ledger.route_shifts, ledger.route_lengths, strict=True
        ):
            at, longest = (route.plant, route.period), types[shift.type].max_route_distance
            yield from self._over("empty_route", *at, 1, len(route.stops))
            yield from self._over("route_load", *at, route.load, types[shift.type].capacity)
            yield from self._over("route_length", *at, length, np.inf if longest is None else longest)
            for stop in route.stops:
                if (least := min(stop.drops.values())) < 0:
                    yield from self._over("negative_quantity", stop.customer, route.period, 0, least)
            yield from self._compartments(route, shift)
        for shift, origin, destination in ledger.roadless:
            yield from self._over(
                "no_road", shift.plant, shift.period, 1, 0, f"from {origin} to {destination}"
            )

    def _compartments(self, route: Route, shift: Shift) -> Violations:
        kind = self.net.types[shift.type]
        if kind.compartments and route.load <= kind.capacity + TOLERANCE and loading(kind, route) is None:
            loads = [
                number(amount)
                + (f" of {product}" if product else "")
                + (f" for {customer}" if customer else "")
                for (product, customer, _), amount in kept_apart(kind, route).items()
                if amount > TOLERANCE
            ]
            what = f"{' + '.join(map(number, kind.compartments))} holds {listing(loads, most=13)}"
            yield from self._over("compartments", route.plant, route.period, 1, 0, what)

    def _composition(self, shift: Shift) -> Violations:
        at, name = (shift.plant, shift.period), f"shift {shift.number}"
        if len(shift.pickups) + len(shift.routes) > 1:
            yield from self._over("shift_type", *at, len(set(map(self.net.type_of, shift.trips))), 1, name)
            yield from self._over("shift_pickups", *at, len(shift.pickups), 1, name)
        yield from self._over(
            "max_routes", *at, len(shift.routes), self.net.types[shift.type].max_routes, name
        )

    def _calls(self, shift: Shift) -> Violations:
        net, period = self.net, shift.period
        if net.closed[net.node[shift.plant], period - 1]:
            yield from self._over("closed", shift.plant, period, 1, 0, f"shift {shift.number} works from it")
        customers = [stop.customer for route in shift.routes for stop in route.stops]
        for site in (*(pickup.supplier for pickup in shift.pickups), *customers):
            if net.closed[net.node[site], period - 1]:
                yield from self._over("closed", site, period, 1, 0, f"a vehicle from {shift.plant} calls")
            if not net.admits[net.node[site], shift.type]:
                yield from self._over("access", site, period, 1, 0, quoted(net.types[shift.type].id))
        for site in customers:
            if not net.serves[net.plants.index[shift.plant], net.node[site]]:
                yield from self._over("plants", site, period, 1, 0, shift.plant)

    def _hours(self, shift: Shift) -> Violations:
        table, name = self.ledger.timetables[shift], f"shift {shift.number}"
        for call in table.calls:
            if call.late > TOLERANCE and (call.site != shift.plant or call is table.calls[-1]):
                closes = call.starts - call.late
                who = f"{name} ends" if call.site == shift.plant else f"{name} from {shift.plant} arrives"
                late = f"{number(call.late)} hours after it closes at {clock(closes)}"
                what = f"{who} at {clock(call.starts)}, {late}"
                yield from self._over("window", call.site, shift.period, call.starts, closes, what)
        if (longest := self.net.types[shift.type].max_hours) is not None:
            yield from self._over("max_hours", shift.plant, shift.period, table.hours, longest, name)

    def _counts(self) -> Violations:
        net, ledger, plants = self.net, self.ledger, self.net.plants.ids
        for rule, concerned in (("one_pickup", net.max_pickups == 1), ("max_pickups", net.max_pickups != 1)):
            yield from self._each(rule, plants, ledger.pickups * concerned[:, None], net.max_pickups[:, None])
        yield from self._each("max_vehicles", plants, ledger.vehicles, net.max_vehicles[:, None])
        for plant, kind, period in np.argwhere(ledger.vehicles_by_type > net.fleet[:, :, None]):
            used, name = ledger.vehicles_by_type[plant, kind, period], quoted(net.types[kind].id)
            yield from self._over("fleet", plants[plant], int(period) + 1, used, net.fleet[plant, kind], name)
        yield from self._each("max_throughput", plants, ledger.shipped, net.max_throughput[:, None])
        yield from self._each("one_visit", net.customer_ids, ledger.visits, 1)
        for name, given, available in zip(net.supplier_ids, ledger.supplied, net.availability, strict=True):
            yield from self._over("availability", name, None, given, available)

    def _tanks(self, tanks: Tanks, peak: Floats, stock: Floats, must_fill: NDArray[np.bool_]) -> Violations:
        capacity, ids, names = tanks.capacity[:, None], tanks.ids, tanks.names
        bounded = np.isfinite(capacity)
        yield from self._each("capacity", ids, peak, capacity, names)
        yield from self._each("min_stock", ids, tanks.floor, stock, names)
        yield from self._each("order_up_to", ids, np.where(must_fill & bounded, capacity, peak), peak, names)
        yield from self._each("no_capacity", ids, (must_fill & ~bounded).astype(int), 0, names)

    def _each(
        self,
        rule: str,
        sites: Sequence[str],
        high: NDArray[np.number],
        low: NDArray[np.number] | int,
        names: Sequence[str] | None = None,
    ) -> Violations:
        highs, lows = np.broadcast_arrays(high, low)
        for row, period in np.argwhere(highs - lows > TOLERANCE):
            at = sites[row], int(period) + 1
            yield from self._over(
                rule, *at, highs[row, period], lows[row, period], name=(names or sites)[row]
            )

    def _over(
        self,
        rule: str,
        site: str,
        period: int | None,
        high: float,
        low: float,
        what: str = "",
        name: str = "",
    ) -> Violations:
        """Yield a violation if `high` exceeds `low`, which the rule forbids."""
        if high - low > TOLERANCE:
            where = (name or site) + ("" if period is None else f", {self.instance.period_name(period)}")
            words = WORDS[rule].format(high=number(high), low=number(low), by=number(high - low), what=what)
            yield Violation(rule, site, period, float(high - low), f"{where}: {words}.")
