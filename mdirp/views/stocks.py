"""Each tank's stock through the horizon."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Plan
from mdirp.views.itinerary import itinerary_of
from mdirp.views.sentences import period_label
from mdirp.views.tables import Column, Row, Table


@dataclass(frozen=True)
class StockHistory:
    """One tank, or several together: just after each period's arrivals, and at its end."""

    product: str
    """Empty at a plant, and in a network without products."""
    capacity: float | None
    initial: float
    peak: list[float]
    closing: list[float]
    floor: list[float]

    @property
    def opening(self) -> list[float]:
        return [self.initial, *self.closing[:-1]]


def stocked_sites(instance: Instance) -> list[str]:
    """Return the plants, unless none ever holds input, and the customers that have tanks."""
    net = arrays_of(instance)
    has_input = instance.needs_input or instance.suppliers or net.inflow.any() or net.plants.initial.any()
    plants = net.plants.ids if has_input else ()
    return [*plants, *(site.id for site in instance.customers if site.orders is None)]


def stock_histories(instance: Instance, ledger: Ledger, site: str) -> list[StockHistory]:
    """Return a plant's tank, or each of a customer's. A closed plant and a customer that orders have none."""
    net = arrays_of(instance)
    if (plant := net.plants.index.get(site)) is not None:
        return [_history(instance, ledger, "", [plant], at_plant=True)] if ledger.is_open[plant] else []
    if net.ordered[net.tanks.index[site]]:
        return []
    held = [product for product in net.product_ids if (site, product) in net.tank_index]
    return [_history(instance, ledger, product, [net.tank_index[site, product]]) for product in held]


def product_histories(instance: Instance, ledger: Ledger) -> list[StockHistory]:
    """Return for each product the history of all its tanks together."""
    net = arrays_of(instance)
    held = np.where(net.ordered, -1, net.tank_product)
    rows = {name: np.flatnonzero(held == at).tolist() for at, name in enumerate(net.product_ids)}
    return [_history(instance, ledger, product, own) for product, own in rows.items() if own]


def _history(
    instance: Instance, ledger: Ledger, product: str, rows: Sequence[int], *, at_plant: bool = False
) -> StockHistory:
    net = arrays_of(instance)
    if at_plant:
        tanks, peak, closing = net.plants, ledger.plant_peak, ledger.plant_stock
    else:
        tanks, peak, closing = net.tanks, ledger.customer_peak, ledger.customer_stock
    capacity = float(tanks.capacity[rows].sum())
    return StockHistory(
        product,
        None if capacity == float("inf") else capacity,
        float(tanks.initial[rows].sum()),
        list(map(_level, peak[rows].sum(axis=0).tolist())),
        list(map(_level, closing[rows].sum(axis=0).tolist())),
        tanks.floor[rows].sum(axis=0).tolist(),
    )


def _level(stock: float) -> float:
    """Round off the float noise that would show an empty tank as slightly negative."""
    return round(stock, 4) + 0.0


def stock_table(instance: Instance, plan: Plan, site: str | None = None) -> Table:
    """Each period's movements in one site's tanks, or in all of them."""
    amounts = ("Opening", "Received", "Used", "Closing", "Minimum", "Capacity")
    by_product = bool(instance.products)
    columns = (
        *map(Column, ("Site", *["Product"] * by_product, "Period")),
        *(Column(name, "quantity", instance.units.quantity) for name in amounts),
    )
    ledger = itinerary_of(instance, plan).ledger
    rows: list[Row] = []
    for name in [site] if site else stocked_sites(instance):
        for tank in stock_histories(instance, ledger, name):
            which = name, *[tank.product or "Input"] * by_product
            levels = zip(tank.opening, tank.peak, tank.closing, tank.floor, strict=True)
            for period, (opening, peak, closing, floor) in enumerate(levels, start=1):
                moves = opening, _level(peak - opening), _level(peak - closing), closing
                rows.append((*which, period_label(instance, period), *moves, floor, tank.capacity))
    return Table("Stock", columns, rows)
