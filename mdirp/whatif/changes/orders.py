"""Customers who order for themselves, in place of having their tanks managed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from mdirp.errors import InputError
from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance, Vehicle
from mdirp.model.sites import TANK_KEYS
from mdirp.whatif.changes.words import Words, joined, members, site_names, some
from mdirp.whatif.draft import Draft, Fields


@dataclass(frozen=True)
class OwnOrders:
    """Let some customers, or all, order a full tank on the day that it would run short.

    The orders are worked out after the scenario's other changes, by `with_own_orders`.
    """

    sites: Sequence[str] = ()
    kind: Literal["own_orders"] = field(default="own_orders", kw_only=True, repr=False)

    def apply(self, draft: Draft) -> Words:
        for site in draft.with_tanks(site_names(self.sites)):
            draft.ordering.add(site["id"])
            # Such a customer knows nothing of the horizon's end, nor of the distributor's least drop.
            for tank in site["tanks"] or [site]:
                tank |= {"final_stock": 0, "min_drop": 0}
        who = some(self.sites, "customer") or "All customers"
        title = f"{who} {'orders for itself' if len(site_names(self.sites)) == 1 else 'order for themselves'}"
        how = "a full tank, or as much as one vehicle brings, on the day it would run short"
        return Words(title, joined(how, members(self.sites)))


def with_own_orders(network: Instance, names: set[str]) -> Instance:
    """Return the network with these customers' tanks replaced by the orders that they would place."""
    raw, net = network.model_dump(mode="json"), arrays_of(network)
    for customer, site in enumerate(raw["customers"]):
        if site["id"] in names:
            for key in ("tanks", *TANK_KEYS):
                del site[key]
            site["orders"] = _orders(network, net, customer)
    return Instance.from_dict(raw)


def require_full_tanks(network: Instance, ordering: Instance) -> None:
    """Raise `InputError` unless each order that stands for a tank of `network` fills it, as OU demands."""
    if ordering is network:
        return
    net, orders = arrays_of(network), arrays_of(ordering)
    for (site, product), row in orders.tank_index.items():
        tank = net.tank_index.get((site, product))
        if tank is not None and orders.ordered[row] and not net.ordered[tank]:
            brought, used = orders.order_quantity[row], net.demand[tank]
            levels = net.tanks.initial[tank] + (brought - used).cumsum() + used
            if (levels[brought > 0] < net.tanks.capacity[tank] - TOLERANCE).any():
                raise InputError(
                    f"No vehicle can fill {net.tanks.names[tank]} once it is nearly empty, so its orders "
                    "break the policy of filling customers' tanks. Choose ML-ML, or other customers."
                )


def _orders(network: Instance, net: Arrays, customer: int) -> list[Fields]:
    tanks, orders = np.flatnonzero(net.tank_customer == customer), []
    stock, demand, floor = net.tanks.initial[tanks], net.demand[tanks], net.tanks.floor[tanks]
    plants = net.plant_nodes[net.serves[:, customer] & (net.max_vehicles > 0)]
    days = np.flatnonzero(~net.closed[customer] & ~net.closed[plants].all(axis=0)).tolist()
    owned = net.admits[customer] & (net.fleet[net.serves[:, customer]] > 0).any(axis=0)
    vehicles = [kind for kind, usable in zip(net.types, owned, strict=True) if usable]
    until = dict(zip(days, [*days[1:], net.periods], strict=False))
    for day in range(net.periods):
        if day in until and vehicles:
            # A tank must last until the next day on which it could be filled.
            ahead = slice(day, until[day])
            needs = np.maximum(0, (demand[:, ahead].cumsum(axis=1) + floor[:, ahead]).max(axis=1) - stock)
            room = (net.tanks.capacity[tanks] - stock) * (needs > TOLERANCE)
            loads = [_load(kind, np.minimum(needs, room), room) for kind in vehicles]
            load = max(loads, key=lambda load: (bool((load >= needs - TOLERANCE).all()), load.sum()))
            stock = stock + load
            orders += [
                {"quantity": amount, "first": day + 1, "last": day + 1}
                | ({"product": product} if (product := net.product_ids[net.tank_product[tank]]) else {})
                for tank, amount in zip(tanks, load.tolist(), strict=True)
                if amount > TOLERANCE
            ]
        stock = stock - demand[:, day]
        if (short := np.flatnonzero(stock < floor[:, day] - TOLERANCE)).size:
            raise InputError(
                f"{net.tanks.names[tanks[short[0]]]} would run short in {network.period_name(day + 1)}, "
                "since one vehicle cannot bring its order in time. Choose other customers."
            )
    return orders


def _load(vehicle: Vehicle, needs: Floats, room: Floats) -> Floats:
    """Return what one vehicle brings each tank: first its need, and then as much as there is room for."""
    if not vehicle.compartments:
        load = needs * min(1.0, vehicle.capacity / (needs.sum() or 1))
        spare = room - load
        return np.asarray(load + spare * min(1.0, (vehicle.capacity - load.sum()) / (spare.sum() or 1)))
    load = np.zeros(len(room))
    for size in sorted(vehicle.compartments, reverse=True):
        lacking = needs - load if (needs - load > TOLERANCE).any() else room - load
        load[lacking.argmax()] += size
    return np.asarray(np.minimum(load, room))
