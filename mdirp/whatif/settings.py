"""The numbers that a scenario can change, under the keys that ``--set`` uses, and their names in words."""

from dataclasses import dataclass
from typing import Any

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.fields import Key, Unit, default_of, keys_of
from mdirp.model.instance import Customer, Instance, Plant, Site, Supplier, Vehicle
from mdirp.model.schema import Record
from mdirp.model.sites import TANK_KEYS, is_required, is_zero_if_absent
from mdirp.wording import nearest, number, quantity, quoted

RECORDS: dict[str, type[Record]] = {
    "vehicle": Vehicle,
    "": Instance,
    "customers": Customer,
    "plants": Plant,
    "suppliers": Supplier,
}
_NOT_ONE_NUMBER = ("window", "fleet", "compartments", "duration_matrix", "periods")


@dataclass(frozen=True)
class Setting:
    name: str
    measure: Unit = "plain"
    per_period: bool = False
    is_limit: bool = False
    """Whether it may be empty, for no limit."""

    def unit(self, instance: Instance) -> str | None:
        units = instance.units
        return {
            "quantity": units.quantity,
            "money": units.currency,
            "distance": units.distance,
            "hours": "h",
            "speed": units.distance and f"{units.distance}/h",
        }.get(self.measure)

    def text(self, instance: Instance, value: float | None) -> str:
        unit = self.unit(instance)
        if value is None:
            return "no limit"
        return f"{unit} {number(value)}" if unit and self.measure == "money" else quantity(value, unit)


def _setting(record: type[Record], name: str, key: Key) -> Setting:
    optional = (
        default_of(record, name) is None
        and not is_required(record, name)
        and not is_zero_if_absent(record, name)
    )
    return Setting(key.label, key.unit, key.per_period, optional and key.unit not in ("plain", "speed"))


def _numbers(record: type[Record]) -> dict[str, Setting]:
    """Return a record's numeric settings, with version 1's first and the position last."""
    keys = sorted(keys_of(record).items(), key=lambda item: (item[0] in Site.model_fields, item[1].since))
    return {
        name: _setting(record, name, key)
        for name, key in keys
        if key.unit != "text" and name not in _NOT_ONE_NUMBER
    }


SETTINGS = {
    f"{section}.{name}".lstrip("."): setting
    for section, record in RECORDS.items()
    for name, setting in _numbers(record).items()
}


def setting_for(key: str) -> Setting:
    if key not in SETTINGS:
        raise InputError(f'A scenario cannot change {quoted(key)}. Did you mean "{nearest(key, SETTINGS)}"?')
    return SETTINGS[key]


def is_by_product(key: str) -> bool:
    section, _, name = key.rpartition(".")
    return key == "input_ratio" or (section == "customers" and name in TANK_KEYS)


def values_of(instance: Instance, key: str, only: str | None = None) -> list[Any]:
    """A key's value in each record that has it, or `only` in those of one product or vehicle type."""
    section, _, name = key.rpartition(".")
    records: list[Any]
    if section == "vehicle":
        records = [kind for kind in instance.vehicle_types if only in (None, kind.id)]
    elif key == "input_ratio" and instance.products:
        records = [product for product in instance.products if only in (None, product.id)]
    elif is_by_product(key) and instance.products:
        records = [t for site in instance.customers for t in site.all_tanks if only in (None, t.product)]
    elif is_by_product(key) and section == "customers":
        records = [site for site in instance.customers if site.orders is None]
    else:
        records = getattr(instance, section) if section else [instance]
    return [getattr(record, name) for record in records]


def is_used(instance: Instance, key: str) -> bool:
    """Whether a page should offer the key. One that a network does without is not shown."""
    section, _, name = key.rpartition(".")
    record, net = RECORDS[section], arrays_of(instance)
    is_of_input = section == "suppliers" or name in ("input_ratio", "inflow", "max_pickups")
    if instance.is_plain_distribution and (is_of_input or (section == "plants" and name in TANK_KEYS)):
        return False
    if section == "customers" and name in TANK_KEYS and net.ordered.all():
        return False
    if key == "road_factor":
        return instance.distance == "great_circle"
    if keys_of(record)[name].since == 1 and name not in Site.model_fields:
        return True
    if key == "vehicle.max_hours" and net.timed and net.rules:
        return True
    return any(value != default_of(record, name) for value in values_of(instance, key))


def keys_used(instance: Instance, section: str) -> list[str]:
    return [key for key in SETTINGS if key.rpartition(".")[0] == section and is_used(instance, key)]
