"""Changes to a network, for trying whether a remedy works."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from mdirp.model.arrays import TankOrder, arrays_of
from mdirp.model.instance import Instance, Order, Vehicle
from mdirp.model.schema import Record


class Edit(NamedTuple):
    """New values for some keys of a site or a vehicle type, or of the network itself."""

    record: Record
    values: Mapping[str, Any]


def edited(instance: Instance, edits: Iterable[Edit]) -> Instance:
    """Return the network with these edits. Of two values for one key, the later counts."""
    changes: dict[int, dict[str, Any]] = {}
    for record, values in edits:
        changes.setdefault(id(record), {}).update(values)

    def anew(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(anew, value))
        if value is None:
            return None
        inner = {key: anew(parts) for key in ("tanks", "orders") if (parts := vars(value).get(key))}
        update = inner | changes.get(id(value), {})
        return value.model_copy(update=update) if update else value

    groups = ("vehicle", "vehicles", "suppliers", "plants", "customers")
    update = {group: anew(getattr(instance, group)) for group in groups}
    return instance.model_copy(update=update | changes.get(id(instance), {}))


def resized(vehicle: Vehicle, capacity: float) -> Edit:
    """Return the edit that gives a type this capacity, with its compartments in proportion."""
    parts = vehicle.compartments and tuple(
        size * capacity / vehicle.capacity for size in vehicle.compartments
    )
    return Edit(vehicle, {"capacity": capacity, "compartments": parts})


def order_record(instance: Instance, order: TankOrder) -> Order:
    net = arrays_of(instance)
    site, product = (
        instance.customers[net.tank_customer[order.tank]],
        net.product_ids[net.tank_product[order.tank]],
    )
    orders: tuple[Order, ...] = site.orders or ()
    return next(each for each in orders if (each.product or "", each.first) == (product, order.first + 1))


def tank_record(instance: Instance, customer: int, product: str) -> Record:
    """Return the record that holds the keys of a customer's tank."""
    site = instance.customers[customer]
    return next((tank for tank in site.tanks or () if tank.product == product), site)
