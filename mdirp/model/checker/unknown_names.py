"""Setting aside the parts of a plan that name what the network does not have."""

from collections.abc import Container

from mdirp.model.arrays import arrays_of
from mdirp.model.checker.violation import Violation
from mdirp.model.instance import Instance
from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.schema import FrozenDict
from mdirp.wording import listing, quoted


def without_unknown_names(instance: Instance, plan: Plan) -> tuple[Plan, list[Violation]]:
    known_names = _NameFilter(instance)
    pickups = tuple(
        pickup
        for pickup in plan.pickups
        if known_names.placed(pickup)
        and known_names.known(pickup.supplier, "supplier", known_names.net.supplier_index, pickup.period)
    )
    routes = tuple(
        kept for route in plan.routes if known_names.placed(route) and (kept := known_names.route(route))
    )
    return plan.model_copy(update={"pickups": pickups, "routes": routes}), known_names.unknown


class _NameFilter:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.net = instance, arrays_of(instance)
        self.unknown: list[Violation] = []

    def note(self, rule: str, site: str, period: int, what: str) -> None:
        message = f"{self.instance.period_name(period)}: {what}."
        self.unknown.append(Violation(rule, site, period, 0, message[0].upper() + message[1:]))

    def known(self, name: str, kind: str, names: Container[str], period: int) -> bool:
        if name not in names:
            self.note("unknown_site", name, period, f"{quoted(name)} is not a {kind} of this network")
        return name in names

    def placed(self, trip: Pickup | Route) -> bool:
        plant, period, periods = trip.plant, trip.period, self.instance.periods
        if not 1 <= period <= periods:
            message = f"{plant}: a trip is in period {period}, but periods run from 1 to {periods}."
            self.unknown.append(Violation("unknown_period", plant, period, 0, message))
            return False
        return self.known(plant, "plant", self.net.plants.index, period) and self._typed(trip)

    def _typed(self, trip: Pickup | Route) -> bool:
        types = self.net.types
        if trip.vehicle in self.net.type_index or (len(types) == 1 and None in (trip.vehicle, types[0].id)):
            return True
        named = "no vehicle type" if trip.vehicle is None else f"the vehicle type {quoted(trip.vehicle)}"
        choices = listing([quoted(kind.id) for kind in types])
        what = f"a trip from {trip.plant} names {named}, but the network has {choices}"
        self.note("unknown_vehicle", trip.plant, trip.period, what)
        return False

    def route(self, route: Route) -> Route | None:
        tanks = self.net.tank_index
        if all((stop.customer, "") in tanks and stop.quantities is None for stop in route.stops):
            return route
        stops = tuple(kept for stop in route.stops if (kept := self._stop(stop, route.period)))
        return route.model_copy(update={"stops": stops}) if stops else None

    def _stop(self, stop: Stop, period: int) -> Stop | None:
        name = stop.customer
        if not self.known(name, "customer", self.net.customer_index, period):
            return None
        drops = {
            product: amount
            for product, amount in stop.drops.items()
            if (name, product) in self.net.tank_index
        }
        if drops and len(drops) == len(stop.drops):
            return stop
        if not stop.drops:
            self.note("empty_stop", name, period, f"the stop at {name} lists no tank")
        for product in (product for product in stop.drops if product not in drops):
            holder = "order" if self.net.ordered[self.net.tanks.index[name]] else "tank"
            what = (
                f"{name} has no {holder} of {quoted(product)}"
                if product
                else f"the stop at {name} names no product"
            )
            self.note("unknown_product", name, period, what)
        return stop.model_copy(update={"quantities": FrozenDict(drops)}) if drops else None
