"""Orders and least drops that no stop could deliver, even with every plant and vehicle to itself."""

import numpy as np

from mdirp.model.arrays import TankOrder
from mdirp.model.geometry import Floats
from mdirp.solving.diagnose.edits import Edit, order_record, resized, tank_record
from mdirp.solving.diagnose.findings import Fault, Finding, Wording, first_few
from mdirp.solving.diagnose.isolation import IsolatedTanks
from mdirp.solving.diagnose.unreachable import why_unreachable
from mdirp.solving.reach import Mask
from mdirp.solving.result import Obstacle
from mdirp.wording import listing


def impossible_drops(isolated: IsolatedTanks, tanks: Mask) -> Finding:
    """Return the faults of every order, and of the least drops of these tanks."""
    net = isolated.net
    if not net.rules & {"orders", "min_drop"}:
        return Finding()
    short, orders, drops = np.zeros(net.demand.shape), _Orders(isolated), _LeastDrops(isolated)
    failing = [order for order in net.orders if not orders.is_deliverable(order)]
    for order in failing:
        short[order.tank, order.last] = order.quantity
    names = [net.tanks.names[order.tank] for order in failing]
    faults = first_few(range(len(failing)), names, lambda n: orders.fault(failing[n]))
    too_large = tanks & drops.is_due.any(axis=1) & (net.min_drop > drops.largest + isolated.slack)
    faults += first_few(np.flatnonzero(too_large).tolist(), net.tanks.names, drops.fault)
    short[too_large] = np.diff(drops.need[too_large], axis=1, prepend=0)
    return Finding(faults, short)


class _Orders:
    def __init__(self, isolated: IsolatedTanks) -> None:
        self.isolated, self.net, self.say = isolated, isolated.net, Wording(isolated.instance)

    def is_deliverable(self, order: TankOrder) -> bool:
        isolated, k = self.isolated, order.tank
        fits = order.quantity <= min(isolated.load[k], isolated.throughput[k]) + isolated.slack
        return bool(fits and isolated.open[k, order.first : order.last + 1].any())

    def fault(self, order: TankOrder) -> Fault:
        isolated, k = self.isolated, order.tank
        customer = int(self.net.tank_customer[k])
        if not isolated.can_serve[:, customer].any():
            return why_unreachable(isolated.instance, isolated.reach, customer, order.last)
        if order.quantity > isolated.load[k] + isolated.slack:
            return self._too_large_for_vehicles(order, customer)
        if order.quantity > isolated.throughput[k] + isolated.slack:
            return self._too_large_for_plants(order, customer)
        return self._closed(order, customer)

    def _obstacle(self, order: TankOrder, reason: str, remedy: str, amount: float) -> Obstacle:
        message = f"{self.say.order(order, capital=True)} {reason}."
        return Obstacle("order", message, remedy, self.net.tanks.ids[order.tank], order.last + 1, amount)

    def _too_large_for_vehicles(self, order: TankOrder, customer: int) -> Fault:
        say, load = self.say, float(self.isolated.load[order.tank])
        reason = f"must come whole, but the largest vehicle that can call there carries {say.amount(load)}"
        remedy = f"Use vehicles of at least {say.enough(order.quantity)}, or lower it to {say.at_most(load)}."
        vehicle = self.net.types[self.isolated.largest_type[customer]]
        obstacle = self._obstacle(order, reason, remedy, order.quantity - load)
        return Fault(obstacle, [resized(vehicle, order.quantity)])

    def _too_large_for_plants(self, order: TankOrder, customer: int) -> Fault:
        say, most = self.say, float(self.isolated.throughput[order.tank])
        serving = self.isolated.can_serve[:, customer].any(axis=1)
        plant = self.isolated.instance.plants[int(np.where(serving, self.net.max_throughput, -1).argmax())]
        reason = f"must come whole, but no plant that can serve it has a throughput above {say.amount(most)}"
        remedy = f"Raise max_throughput at {plant.id} to at least {say.enough(order.quantity)}."
        obstacle = self._obstacle(order, reason, remedy, order.quantity - most)
        return Fault(obstacle, [Edit(plant, {"max_throughput": order.quantity})])

    def _closed(self, order: TankOrder, customer: int) -> Fault:
        net, say, instance = self.net, self.say, self.isolated.instance
        plants = net.plant_nodes[self.isolated.can_serve[:, customer].any(axis=1)].tolist()
        blocking = [customer] if net.closed[customer, order.periods].all() else [customer, *plants]
        shut = say.closures(blocking, order.first, order.last)
        reason = f"cannot be delivered: {listing([f'{name} is closed {when}' for name, when in shut])}"
        t = order.last
        nodes = [customer] * int(net.closed[customer, t]) + plants[: int(net.closed[plants, t].all())]
        sites = [instance.sites[node] for node in nodes]
        opening = f"{listing([site.id for site in sites])} {say.during(t)}"
        remedy = f"Open {opening}."
        edits = [Edit(site, {"closed": tuple(p for p in site.closed if p != t + 1)}) for site in sites]
        if (nearest := self._nearest_open_period(order)) is not None:
            remedy = f"Let it come {say.during(nearest)}, or open {opening}."
            key = "first" if nearest < order.first else "last"
            edits = [Edit(order_record(instance, order), {key: nearest + 1})]
        return Fault(self._obstacle(order, reason, remedy, order.quantity), edits)

    def _nearest_open_period(self, order: TankOrder) -> int | None:
        """Return the nearest open period to which the range could stretch without meeting another order."""
        taken, is_open = self.net.order_quantity[order.tank] > 0, self.isolated.open[order.tank]
        reached = [
            (max(order.first - t, t - order.last), t)
            for t in np.flatnonzero(is_open).tolist()
            if not (taken[t : order.first].any() or taken[order.last + 1 : t + 1].any())
        ]
        return min(reached)[1] if reached else None


class _LeastDrops:
    """A tank's first drop must come by the period in which it would run short, and must fit then."""

    def __init__(self, isolated: IsolatedTanks) -> None:
        net, tanks = isolated.net, isolated.net.tanks
        self.isolated, self.net, self.say = isolated, net, Wording(isolated.instance)
        used = np.cumsum(net.demand, axis=1)
        lacking = np.maximum(0, used + tanks.floor - tanks.initial[:, None])
        self.need: Floats = np.maximum.accumulate(lacking, axis=1)
        self.is_due = self.need > isolated.slack
        in_time = isolated.open & (np.cumsum(self.is_due, axis=1) <= 1)
        rooms = (tanks.capacity - tanks.initial)[:, None] + used - net.demand
        self.room: Floats = np.where(in_time, rooms, 0).max(axis=1)
        self.largest: Floats = np.minimum(self.room, np.minimum(isolated.load, isolated.throughput))

    def fault(self, k: int) -> Fault:
        net, say, t = self.net, self.say, int(self.is_due[k].argmax())
        largest, least = float(self.largest[k]), float(net.min_drop[k])
        if largest == self.room[k]:
            limit = f"until then its tank has room for only {say.amount(largest)}"
        elif largest == self.isolated.load[k]:
            limit = f"the largest vehicle that can call there carries {say.amount(largest)}"
        else:
            limit = f"no plant that can serve it has a throughput above {say.amount(largest)}"
        message = (
            f"{net.tanks.names[k]} needs a delivery by {say.period(t)}. Its least drop is "
            f"{say.amount(least)}, but {limit}."
        )
        remedy = f"Lower its min_drop to {say.at_most(largest)}."
        record = tank_record(
            self.isolated.instance, net.tank_customer[k], net.product_ids[net.tank_product[k]]
        )
        obstacle = Obstacle("min_drop", message, remedy, net.tanks.ids[k], t + 1, least - largest)
        return Fault(obstacle, [Edit(record, {"min_drop": largest})])
