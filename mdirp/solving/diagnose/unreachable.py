"""Why no vehicle can call at a customer at all: the rule that bars the last of them, and its least easing."""

import math

import numpy as np

from mdirp.model.instance import Instance
from mdirp.solving.diagnose.edits import Edit
from mdirp.solving.diagnose.findings import Fault, Wording
from mdirp.solving.reach import Mask, Reach, limits_of
from mdirp.solving.result import Obstacle
from mdirp.wording import clock, listing


def why_unreachable(instance: Instance, reach: Reach, customer: int, t: int) -> Fault:
    """Explain why no vehicle can call at a customer that needs a delivery by period t."""
    rule, blocked = _blame(reach, customer)
    case = _Reasons(instance, reach, customer, blocked)
    reason, remedy, amount, edits = getattr(case, rule)()
    message = f"{case.name} needs a delivery by {case.say.period(t)}, but {reason}."
    kind = "window" if rule == "plant_window" else rule
    return Fault(Obstacle(kind, message, remedy, case.name, t + 1, amount), edits)


def _blame(reach: Reach, customer: int) -> tuple[str, Mask]:
    """A rule, and the [plant, type] that it bars. If there is one, it is a rule that alone bars them."""
    shape = reach.can_serve().shape
    allowed = {rule: np.broadcast_to(mask, shape)[:, customer] for rule, mask in reach.allowed.items()}
    for rule in reversed(allowed):
        blocked = np.all([mask for other, mask in allowed.items() if other != rule], axis=0)
        if blocked.any():
            return rule, blocked
    left = np.ones((shape[0], shape[2]), dtype=bool)
    for rule, mask in allowed.items():
        if not (left & mask).any():
            return rule, left
        left &= mask
    raise AssertionError("the customer has a caller")


Explanation = tuple[str, str, float | None, list[Edit]]
"""The reason, the remedy, how far the limit is passed, and the remedy as edits."""


class _Reasons:
    """The explanations for one customer, with a method for each key of `Reach.allowed`."""

    def __init__(self, instance: Instance, reach: Reach, customer: int, blocked: Mask) -> None:
        self.instance, self.bounds, self.net, self.say = instance, reach, reach.net, Wording(instance)
        self.k, self.blocked, self.site = customer, blocked, instance.customers[customer]
        self.name = self.site.id

    def _nearest_miss(self, values: np.ndarray, limits: np.ndarray) -> tuple[int, int, float, float]:
        """The plant and type that pass a limit by the least, with their value and the limit."""
        value, limit = (np.broadcast_to(each, self.blocked.shape) for each in (values[:, self.k], limits))
        excess = np.where(
            self.blocked & np.isfinite(limit), value - np.where(np.isfinite(limit), limit, 0), np.inf
        )
        plant, kind = np.unravel_index(excess.argmin(), excess.shape)
        return int(plant), int(kind), float(value[plant, kind]), float(limit[plant, kind])

    def _nearest(self) -> tuple[int, int]:
        plant, kind, _, _ = self._nearest_miss(np.nan_to_num(self.bounds.length), np.zeros(1))
        return plant, kind

    def fleet(self) -> Explanation:
        j, kind = self._nearest()
        plant, vehicle = self.instance.plants[j], self.net.types[kind]
        reason = "no plant that could serve it has a vehicle that may call there"
        if not vehicle.max_routes:
            remedy = f"Allow {self.say.vehicles(kind)} a route in a shift (max_routes)."
            return reason, remedy, None, [Edit(vehicle, {"max_routes": 1})]
        name = vehicle.id or ""
        fleet = None if plant.fleet is None else {**plant.fleet, name: plant.fleet.get(name) or 1}
        values = {"fleet": fleet, "max_vehicles": 1 if plant.max_vehicles == 0 else plant.max_vehicles}
        return reason, f"Give {plant.id} {self.say.vehicle(kind)}.", None, [Edit(plant, values)]

    def plants(self) -> Explanation:
        plant, allowed = self.instance.plants[self._nearest()[0]].id, self.site.plants or ()
        reason = (
            f"only {listing(allowed)} may serve it, and no route from there can"
            if allowed
            else "no plant may serve it"
        )
        return (
            reason,
            f"Let {plant} serve it (plants).",
            None,
            [Edit(self.site, {"plants": (*allowed, plant)})],
        )

    def access(self) -> Explanation:
        kind, allowed = self.net.types[self._nearest()[1]].id, self.site.vehicles or ()
        reason = (
            f"only {listing(allowed)} may call there, and none can come"
            if allowed
            else "no type may call there"
        )
        return (
            reason,
            f"Let {kind} call there (vehicles).",
            None,
            [Edit(self.site, {"vehicles": (*allowed, kind)})],
        )

    def no_road(self) -> Explanation:
        j = self._nearest()[0]
        plant, (out, back) = self.instance.plants[j].id, self.bounds.legs
        ways = ((f"from {plant} to {self.name}", out), (f"from {self.name} to {plant}", back))
        missing = listing([words for words, length in ways if math.isinf(length[j, self.k])], last="or")
        reason = f"there is no road {missing}, not even by way of other customers"
        return reason, f"Fill in the leg {missing.replace(' or from ', ' and from ')}.", None, []

    def reach(self) -> Explanation:
        say = self.say
        _, kind, trip, longest = self._nearest_miss(
            self.bounds.length, limits_of(self.net, "max_route_distance")
        )
        reason = (
            f"a route to it is at least {say.distance(trip)} long, "
            f"and the limit{say.of(kind)} is {say.distance(longest)}"
        )
        remedy = f"Raise max_route_distance to at least {say.distance(trip)}, or add a plant nearer to it."
        return reason, remedy, trip - longest, [Edit(self.net.types[kind], {"max_route_distance": trip})]

    def window(self) -> Explanation:
        j, _, arrival, closes = self._nearest_miss(self.bounds.arrival, self.net.closes[self.k, None])
        reason = (
            f"its window closes at {clock(closes)}, and the first vehicle, "
            f"from {self.instance.plants[j].id}, cannot be there before {self.say.time(arrival)}"
        )
        edit = Edit(self.site, {"window": (self.net.opens[self.k], arrival)})
        return reason, f"Keep it open until {self.say.time(arrival)}.", arrival - closes, [edit]

    def plant_window(self) -> Explanation:
        net = self.net
        j, _, back, closes = self._nearest_miss(
            self.bounds.earliest_return, net.closes[net.plant_nodes, None]
        )
        plant, opens = self.instance.plants[j], net.opens[self.k]
        reason = (
            f"its window opens at {clock(opens)}, so " if opens > self.bounds.arrival[j, self.k].min() else ""
        )
        reason += (
            f"a vehicle cannot be back at {plant.id} before {self.say.time(back)}, "
            f"and that plant's window closes at {clock(closes)}"
        )
        edit = Edit(plant, {"window": (net.opens[net.plant_nodes[j]], back)})
        return reason, f"Keep {plant.id} open until {self.say.time(back)}.", back - closes, [edit]

    def max_hours(self) -> Explanation:
        say = self.say
        j, kind, hours, longest = self._nearest_miss(self.bounds.hours, limits_of(self.net, "max_hours"))
        reason = (
            f"a shift to it from {self.instance.plants[j].id} takes at least {say.hours(hours)}, "
            f"and the shift length{say.of(kind)} is {say.hours(longest)}"
        )
        remedy = f"Raise max_hours to at least {say.hours(hours)}, or add a plant nearer to it."
        return reason, remedy, hours - longest, [Edit(self.net.types[kind], {"max_hours": hours})]
