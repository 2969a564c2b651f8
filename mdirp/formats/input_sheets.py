"""A network as the rows of a workbook's sheets. Its columns and their help come from the declared keys."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from mdirp.errors import InputError
from mdirp.formats.keys import ASSUMED_SHEET, SERIES, SETTING_KEYS, SHEET_KEYS, SITE_MODELS
from mdirp.formats.tables.cells.clock import clock_text, opening
from mdirp.formats.tables.grids.workbooks import FORMAT, VERSION
from mdirp.formats.tables.readers.distances import CORNER, NO_ROAD
from mdirp.model.fields import default_of, keys_of
from mdirp.model.instance import DistanceMatrix, Instance, Order, Product, Site, Tank, Vehicle
from mdirp.model.schema import Record
from mdirp.model.sites import TANK_KEYS
from mdirp.places.credits import roads_notice

_SERIES_SHEETS = {"demand": "Demand", "demand_sd": "Demand SD", "inflow": "Inflow", "price": "Prices"}
_AXES = [key for key in Site.model_fields if key != "id"]
EXAMPLES = {
    "window": "08:00-17:00",
    "service_hours": "45 min",
    "closed": "Sunday, or 6, 7",
    "vehicles": "Rigid, Artic",
    "plants": "North, South",
    "compartments": "5000+5000+3000",
    "metered": "yes or no",
    "optional": "yes or no",
}


class Sheet(NamedTuple):
    name: str
    headings: Sequence[Any]
    rows: Sequence[Sequence[Any]]
    help: dict[str, str] | None = None
    widths: Sequence[int] = ()


def input_sheets(instance: Instance, full: bool) -> list[Sheet]:
    """Return the network's sheets. Unless `full`, they hold only the later keys that it uses."""
    lists_types = bool(instance.vehicles) or (full and not instance.vehicle_types[0].id)
    sheets = [
        Sheet(
            "Settings",
            ["key", "value", "meaning"],
            list(_settings(instance, full, lists_types)),
            None,
            [28, 24, 95],
        )
    ]
    axes = [axis for axis in _AXES if any(getattr(site, axis) is not None for site in instance.sites)]
    for group, model in SITE_MODELS.items():
        apart = {
            *_AXES,
            "fleet",
            "tanks",
            "orders",
            *(TANK_KEYS if group == "customers" and instance.products else ()),
        } - set(axes)
        keys = [key for key in _keys(model, getattr(instance, group), full) if key not in apart]
        if group == "customers" and not full and all(site.orders is not None for site in instance.customers):
            keys = [key for key in keys if key not in TANK_KEYS or keys_of(model)[key].since > 1]
        if _leaves_out_input(instance, full):
            if group == "suppliers":
                continue
            keys = [key for key in keys if key != "inflow"]
        sheets.append(_records(group.capitalize(), model, getattr(instance, group), keys))
    optional = [
        *_fleet(instance, full, lists_types),
        *_products(instance, full),
        _orders(instance, full),
        *_series(instance, full),
        *_legs(instance),
    ]
    assumed = Sheet(ASSUMED_SHEET, ["assumed"], [[line] for line in instance.assumed], None, [120])
    return sheets + [sheet for sheet in optional if sheet.rows or full] + [assumed] * bool(assumed.rows)


def _leaves_out_input(instance: Instance, full: bool) -> bool:
    return instance.is_plain_distribution and not full


def _keys(model: type[Record], records: Sequence[Record], full: bool) -> list[str]:
    """Return the keys to write: those of version 1, and then the later ones that are wanted."""
    keys = keys_of(model)
    used = [
        name
        for name, key in keys.items()
        if full or key.since == 1 or any(getattr(r, name) != default_of(model, name) for r in records)
    ]
    return sorted(used, key=lambda name: name != "id" and keys[name].since)


def _help(model: type[Record]) -> dict[str, str]:
    return {
        name: key.help + (f" As in {EXAMPLES[name]}." if name in EXAMPLES else "")
        for name, key in keys_of(model).items()
        if name not in _AXES
    }


def _records(name: str, model: type[Record], records: Sequence[Record], keys: list[str]) -> Sheet:
    return Sheet(name, keys, [[_cell_of(record, key) for key in keys] for record in records], _help(model))


def _cell_of(record: Record, key: str) -> Any:
    """Return a record's cell. That of a tank's key stays empty for a customer who orders."""
    value, has_no_tank = getattr(record, key), getattr(record, "orders", None) is not None
    return None if has_no_tank and key in TANK_KEYS and not value else _cell(key, value)


def _cell(key: str, value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, tuple):
        return value
    if key in SERIES:
        return None
    if key == "closed":
        return ", ".join(map(str, value)) or None
    exact = json.dumps(value, ensure_ascii=False)
    if key == "window":
        return _window(value) or exact
    if key == "compartments":
        return (
            "+".join(f"{size:.0f}" for size in value) if all(size.is_integer() for size in value) else exact
        )
    is_plain = value and all(
        name.isprintable() and name == name.strip() and "," not in name and name[0] != "[" for name in value
    )
    return ", ".join(value) if is_plain else exact


def _window(hours: tuple[float, ...]) -> str | None:
    text = "-".join(map(clock_text, hours))
    try:
        return text if opening(text).window == hours and any(hours) else None
    except InputError:
        return None


def _settings(instance: Instance, full: bool, lists_types: bool) -> Iterator[list[Any]]:
    of_vehicle = [] if lists_types else _keys(Vehicle, instance.vehicle_types, full)
    for setting, name in SHEET_KEYS.items():
        section, _, key = setting.rpartition(".")
        if key == "input_ratio" and (instance.products or _leaves_out_input(instance, full)):
            continue
        if section != "vehicle" or key in of_vehicle:
            value = getattr(getattr(instance, section) if section else instance, key)
            notice = roads_notice(instance) if setting == "distance" else ""
            yield [name, _cell(key, value), notice or SETTING_KEYS[setting].help]
    yield ["format", FORMAT, "Has mdirp take every name exactly as it stands."]
    yield ["version", VERSION if full else instance.version]


def _fleet(instance: Instance, full: bool, lists_types: bool) -> Iterator[Sheet]:
    if lists_types:
        yield _records(
            "Vehicles", Vehicle, instance.vehicle_types, _keys(Vehicle, instance.vehicle_types, full)
        )
    fleets = [(plant.id, plant.fleet) for plant in instance.plants if plant.fleet is not None]
    rows = [[name, *entry] for name, fleet in fleets for entry in fleet.items() or [(None, 0)]]
    about = {"number": "How many of this type the plant has. A plant with no row here has no limit."}
    yield Sheet("Fleet", ["plant", "vehicle", "number"], rows, about)


def _products(instance: Instance, full: bool) -> Iterator[Sheet]:
    keys = [key for key in keys_of(Product) if key != "input_ratio" or not _leaves_out_input(instance, full)]
    yield _records("Products", Product, instance.products or (), keys)
    tanks = [(site.id, tank) for site in instance.customers for tank in site.tanks or ()]
    keys = _keys(Tank, [tank for _, tank in tanks], full)
    rows = [[name, *(_cell(key, getattr(tank, key)) for key in keys)] for name, tank in tanks]
    yield Sheet("Tanks", ["customer", *keys], rows, _help(Tank))


def _orders(instance: Instance, full: bool) -> Sheet:
    """Return a row for each order. A customer whose list of orders is empty has a row with its name alone."""
    keys = [key for key in keys_of(Order) if key != "product" or instance.products or full]
    rows = [
        [site.id, *(order and getattr(order, key) for key in keys)]
        for site in instance.customers
        if site.orders is not None
        for order in site.orders or (None,)
    ]
    about = {"customer": "It has no tank: leave its stock and demand empty in Customers."}
    return Sheet("Orders", ["customer", *keys], rows, about | _help(Order))


def _series(instance: Instance, full: bool) -> Iterator[Sheet]:
    periods = range(1, instance.periods + 1)
    for key, name in _SERIES_SHEETS.items():
        group = SERIES[key]
        by_product = group == "customers" and bool(instance.products or full)
        holders = [
            ([site.id, *[getattr(holder, "product", None)] * by_product], getattr(holder, key))
            for site in getattr(instance, group)
            for holder in getattr(site, "tanks", None) or [site]
        ]
        rows = [[*names, *values] for names, values in holders if isinstance(values, tuple)]
        yield Sheet(name, [group[:-1], *["product"] * by_product, *periods], rows)
    yield Sheet(
        "Periods", ["period", "label"], list(enumerate(instance.period_labels or (), 1)), None, [10, 24]
    )


def _legs(instance: Instance) -> Iterator[Sheet]:
    yield _square("Distances", "distance", instance.distance_matrix)
    yield _square("Durations", "hours", instance.duration_matrix)


def _square(name: str, value: str, matrix: DistanceMatrix | None) -> Sheet:
    if matrix is None:
        return Sheet(
            name,
            ["from", "to", value],
            [],
            {value: f'Leave the sheet empty to go by positions and speeds. "{NO_ROAD}" bars a leg.'},
        )
    rows = [
        [site, *(NO_ROAD if leg is None else leg for leg in row)]
        for site, row in zip(matrix.ids, matrix.values, strict=True)
    ]
    return Sheet(name, [CORNER, *matrix.ids], rows)
