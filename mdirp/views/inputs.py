"""A network's own figures as tables. Headings are the keys' declared labels; unused keys are left out."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from mdirp.model.arrays import arrays_of
from mdirp.model.fields import Key, default_of, keys_of
from mdirp.model.instance import Instance, Plant, Site, Vehicle
from mdirp.model.schema import Record
from mdirp.views.orders import order_table
from mdirp.views.sentences import length, opening_hours, period_label, volume
from mdirp.views.site_facts import fleet_in_words, periods_in_words, span
from mdirp.views.tables import Cell, Column, Row, Table
from mdirp.wording import number, quoted

_FIRST = ("id", "product", "capacity", "initial_stock", "min_stock", "final_stock", "availability")
_SERIES = ("demand", "inflow")
_NIL_IS_ABSENT = ("min_stock", "final_stock", "inflow", "min_drop")
_MOST_ACROSS = 5
"""So few records with many keys read better with a column each."""
_DISTANCES = {
    "euclidean": "Straight lines",
    "euclidean_rounded": "Straight lines, rounded",
    "great_circle": "Over the globe, times the road factor",
    "matrix": "From a table",
}


def input_tables(instance: Instance) -> dict[str, Callable[[], Table]]:
    """Return a builder for each table, by title. A long horizon's demand is not worth building unseen."""
    groups = {"Customers": instance.customers, "Plants": instance.plants, "Suppliers": instance.suppliers}
    tables = {title: partial(_sites, instance, title, sites) for title, sites in groups.items() if sites}
    if instance.products:
        tables = {"Customers": tables.pop("Customers"), "Tanks": partial(_tanks, instance), **tables}
        if not instance.is_plain_distribution:
            tables["Products"] = partial(_products, instance)
    if arrays_of(instance).ordered.all():
        tables.pop("Tanks", None)
    if arrays_of(instance).orders:
        tables = {"Customers": tables.pop("Customers"), "Orders": partial(order_table, instance), **tables}
    if _has_vehicle_table(instance):
        tables["Vehicles"] = partial(_vehicles, instance)
    if any(isinstance(tank.demand, tuple) for site in instance.customers for tank in site.all_tanks):
        tables["Demand"] = partial(_demand, instance)
    return {**tables, "Settings": partial(_settings, instance)}


def _has_vehicle_table(instance: Instance) -> bool:
    return instance.vehicle is None or any(
        key.since > 1 for key in _keys_in_use(instance.vehicle_types).values()
    )


def _keys_in_use(records: Sequence[Record]) -> dict[str, Key]:
    """Return the keys to show, quantities first and positions last.

    A later key shows only if a record sets it.
    """
    kind = type(records[0])
    declared = keys_of(kind)
    positions = [name for name in Site.model_fields if name != "id"]
    rest = sorted((name for name in declared if name not in positions), key=lambda n: declared[n].since)
    return {
        name: declared[name]
        for name in (*_FIRST, *_SERIES, *rest, *positions)
        if name in declared
        and (declared[name].since == 1 or any(vars(r)[name] != default_of(kind, name) for r in records))
    }


def _column(instance: Instance, name: str, key: Key) -> Column:
    units = instance.units
    if name in _SERIES:
        return Column(f"Mean {name}", "quantity", units.quantity)
    if name == "emissions":
        return Column(key.label, unit=f"kg/{units.distance}" if units.distance else "kg")
    if key.unit == "quantity":
        return Column(key.label, "text" if name == "compartments" else "quantity", units.quantity)
    speed = f"{units.distance}/h" if units.distance else None
    unit = {"money": units.currency, "distance": units.distance, "hours": "hours", "speed": speed}
    return Column(key.label, unit=unit.get(key.unit) if instance.version > 1 and name != "window" else None)


def _cell(instance: Instance, record: Record, name: str, column: Column) -> Cell:
    value: Any = vars(record)[name]
    if value is None or (value == 0 and name in _NIL_IS_ABSENT):
        return None
    if isinstance(record, Plant) and name == "fleet":
        return fleet_in_words(record)
    if name == "orders":
        return str(len(value))
    if isinstance(value, tuple):
        return sum(value) / len(value) if column.kind == "quantity" else _listed(instance, name, value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    # As text, since a quantity's format would round a position or a small cost.
    return value if isinstance(value, str) or column.kind != "text" else f"{value:.10g}"


def _listed(instance: Instance, name: str, values: tuple[Any, ...]) -> Cell:
    match name:
        case "window":
            return opening_hours(values)
        case "closed":
            return periods_in_words(instance, values)
        case "price":
            return span(values)
        case "compartments":
            return " + ".join(map(number, values))
        case "tanks":
            return ", ".join(tank.product for tank in values)
    return ", ".join(values) or "None"


def _records(instance: Instance, title: str, records: Sequence[Record]) -> Table:
    columns = {name: _column(instance, name, key) for name, key in _keys_in_use(records).items()}
    if "id" in columns:
        columns["id"] = Column(title[:-1])
    rows = [tuple(_cell(instance, record, *named) for named in columns.items()) for record in records]
    return Table(title, tuple(columns.values()), rows).without_empty_columns()


def _sites(instance: Instance, title: str, sites: Sequence[Site]) -> Table:
    table = _records(instance, title, sites)
    return (
        table.turned()
        if instance.version > 1 and len(sites) <= _MOST_ACROSS < len(table.columns) - 3
        else table
    )


def _tanks(instance: Instance) -> Table:
    owned = [(site.id, tank) for site in instance.customers for tank in site.all_tanks]
    table = _records(instance, "Tanks", [tank for _, tank in owned])
    rows = [(name, *row) for (name, _), row in zip(owned, table.rows, strict=True)]
    return Table("Tanks", (Column("Customer"), *table.columns), rows)


def _products(instance: Instance) -> Table:
    table, unit = _records(instance, "Products", instance.products or ()), instance.units.quantity
    columns = Column("Tanks", "count"), Column("Room", "quantity", unit), Column("Demand", "quantity", unit)
    net, rows = arrays_of(instance), list[Row]()
    for row in table.rows:
        own = [tank for site in instance.customers for tank in site.all_tanks if tank.product == row[0]]
        demand = float(net.demand[net.tank_product == net.product_ids.index(str(row[0]))].sum())
        rows.append((*row, len(own), sum(tank.capacity for tank in own), demand))
    return Table("Products", (*table.columns, *columns), rows)


def _vehicles(instance: Instance) -> Table:
    """Return the table of vehicle types. A few types get a column each, since they have many keys."""
    table = _records(instance, "Vehicles", instance.vehicle_types)
    if len(table.rows) > _MOST_ACROSS:
        return table
    if not instance.vehicle_types[0].id:
        table = Table(table.title, (Column("Vehicle"), *table.columns), [("Value", *table.rows[0])])
    return table.turned()


def _by_period(instance: Instance, value: float | tuple[float, ...]) -> Sequence[float]:
    return value if isinstance(value, tuple) else [value] * instance.periods


def _demand(instance: Instance) -> Table:
    periods, by_product = range(1, instance.periods + 1), bool(instance.products)
    columns = [Column(period_label(instance, t), "quantity", instance.units.quantity) for t in periods]
    rows: list[Row] = [
        (site.id, *[tank.product] * by_product, *_by_period(instance, tank.demand))
        for site in instance.customers
        for tank in site.all_tanks
    ]
    return Table("Demand", (Column("Customer"), *[Column("Product")] * by_product, *columns), rows)


def _settings(instance: Instance) -> Table:
    values = {
        "periods": str(instance.periods),
        "input_ratio": None
        if instance.input_ratio is None or instance.is_plain_distribution
        else quoted(instance.input_ratio),
        "distance": _DISTANCES[instance.distance],
        "road_factor": quoted(instance.road_factor) if instance.distance == "great_circle" else None,
        "duration_matrix": "From a table" if instance.duration_matrix else None,
    }
    rows: list[Row] = [(keys_of(Instance)[name].label, value) for name, value in values.items() if value]
    if not _has_vehicle_table(instance):
        rows += _vehicle_settings(instance, instance.vehicle_types[0])
    return Table("Settings", (Column("Setting"), Column("Value")), rows)


def _vehicle_settings(instance: Instance, vehicle: Vehicle) -> list[Row]:
    currency, longest = instance.units.currency or "", vehicle.max_route_distance
    values = {
        "capacity": volume(instance, vehicle.capacity),
        "fixed_cost": f"{currency} {quoted(vehicle.fixed_cost)}".strip(),
        "cost_per_distance": f"{currency} {quoted(vehicle.cost_per_distance)}".strip(),
        "max_route_distance": "No limit" if longest is None else length(instance, longest),
    }
    return [(keys_of(Vehicle)[name].label, value) for name, value in values.items()]
