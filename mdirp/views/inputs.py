"""A network's own figures as tables."""

from collections.abc import Callable, Sequence
from functools import partial

from mdirp.formats.tables.recognising.answers import MEANINGS
from mdirp.model.fields import first_keys
from mdirp.model.instance import Instance, Site
from mdirp.views.sentences import length, period_label, volume
from mdirp.views.tables import Cell, Column, Table
from mdirp.wording import quoted

_QUANTITIES = ("capacity", "initial_stock", "min_stock", "final_stock", "availability")
_SERIES = ("demand", "inflow")
_DISTANCES = {
    "euclidean": "Straight lines",
    "euclidean_rounded": "Straight lines, rounded",
    "great_circle": "Over the globe, times the road factor",
    "matrix": "From a table",
}


def input_tables(instance: Instance) -> dict[str, Callable[[], Table]]:
    """By title, what builds each table: a long horizon's demand is not worth building unseen."""
    groups = {"Customers": instance.customers, "Plants": instance.plants, "Suppliers": instance.suppliers}
    tables = {title: partial(_sites, instance, title, sites) for title, sites in groups.items() if sites}
    if any(isinstance(customer.demand, tuple) for customer in instance.customers):
        tables["Demand"] = partial(_demand, instance)
    return {**tables, "Settings": partial(_settings, instance)}


def _sites(instance: Instance, title: str, sites: Sequence[Site]) -> Table:
    fields, unit = first_keys(type(sites[0])), instance.units.quantity
    columns = {"id": Column(title[:-1])}
    columns |= {key: Column(MEANINGS[key], "quantity", unit) for key in _QUANTITIES if key in fields}
    columns |= {key: Column(f"Mean {key}", "quantity", unit) for key in _SERIES if key in fields}
    rest = [key for key in fields if key not in (*columns, *Site.model_fields)]
    columns |= {key: Column(MEANINGS[key]) for key in (*rest, "x", "y", "lat", "lon")}

    def cell(site: Site, key: str) -> Cell:
        value = getattr(site, key)
        if isinstance(value, tuple):
            return float(sum(value) / len(value))
        if value is None or (value == 0 and key in ("min_stock", "final_stock", "inflow")):
            return None
        # As text, since a quantity's format would round a position or a small cost.
        return f"{value:.10g}" if key != "id" and columns[key].kind == "text" else value

    rows = [tuple(cell(site, key) for key in columns) for site in sites]
    return Table(title, tuple(columns.values()), rows).without_empty_columns()


def _demand(instance: Instance) -> Table:
    periods = range(1, instance.periods + 1)
    columns = [Column(period_label(instance, t), "quantity", instance.units.quantity) for t in periods]
    rows = [
        (site.id, *(site.demand if isinstance(site.demand, tuple) else [site.demand] * instance.periods))
        for site in instance.customers
    ]
    return Table("Demand", (Column("Customer"), *columns), rows)


def _settings(instance: Instance) -> Table:
    vehicle, currency = instance.vehicle, instance.units.currency
    longest = vehicle.max_route_distance
    values = {
        "periods": str(instance.periods),
        "input_ratio": quoted(instance.input_ratio),
        "distance": _DISTANCES[instance.distance],
        "road_factor": quoted(instance.road_factor) if instance.distance == "great_circle" else None,
        "vehicle.capacity": volume(instance, vehicle.capacity),
        "vehicle.fixed_cost": f"{currency or ''} {quoted(vehicle.fixed_cost)}".strip(),
        "vehicle.cost_per_distance": f"{currency or ''} {quoted(vehicle.cost_per_distance)}".strip(),
        "vehicle.max_route_distance": "No limit" if longest is None else length(instance, longest),
    }
    rows: list[tuple[Cell, ...]] = [(MEANINGS[key], value) for key, value in values.items() if value]
    return Table("Settings", (Column("Setting"), Column("Value")), rows)
