"""Some periods of the repeating cycle as a network of its own."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from mdirp.model.arrays import TankOrder, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Customer, Instance
from mdirp.model.orders import Order
from mdirp.model.sites import OpenSite
from mdirp.simulation.world.stocks import Stocks

AnySite = TypeVar("AnySite", bound=OpenSite)
_NO_FLOOR = {"min_stock": 0, "final_stock": 0}


def unrolled(
    cycle: Instance, stocks: Stocks, demand: Floats, inflow: Floats, orders: Iterable[TankOrder]
) -> Instance:
    """Return the cycle as a network that starts from these stocks, with this demand and these orders.

    It has no safety or closing stocks and no spread, and its suppliers keep one cycle's availability.
    """
    net, phases = arrays_of(cycle), ((stocks.period + np.arange(demand.shape[1])) % cycle.periods).tolist()
    tanks, plants = np.clip(stocks.tanks, 0, net.tanks.capacity), np.maximum(stocks.plants, 0)
    tank_keys = iter(
        {**_NO_FLOOR, "initial_stock": stock, "demand": tuple(row), "demand_sd": 0}
        for stock, row in zip(tanks[~net.ordered].tolist(), demand[~net.ordered].tolist(), strict=True)
    )
    ordered = defaultdict[str, list[Order]](list)
    for tank, first, last, quantity in orders:
        product = net.product_ids[net.tank_product[tank]] or None
        order = Order.model_construct(product=product, quantity=quantity, first=first + 1, last=last + 1)
        ordered[net.tanks.ids[tank]].append(order)

    def customer(site: Customer) -> Customer:
        if site.orders is not None:
            return _moved(site, phases, {"orders": tuple(ordered[site.id])})
        if site.tanks is None:
            return _moved(site, phases, next(tank_keys))
        return _moved(
            site, phases, {"tanks": tuple(t.model_copy(update=next(tank_keys)) for t in site.tanks)}
        )

    def series(values: float | tuple[float, ...]) -> float | tuple[float, ...]:
        return tuple(values[phase] for phase in phases) if isinstance(values, tuple) else values

    keys = {
        "periods": len(phases),
        "period_labels": None,
        "customers": tuple(map(customer, cycle.customers)),
        "plants": tuple(
            _moved(
                site, phases, {**_NO_FLOOR, "initial_stock": stock, "inflow": tuple(row) if any(row) else 0}
            )
            for site, stock, row in zip(cycle.plants, plants.tolist(), inflow.tolist(), strict=True)
        ),
        "suppliers": tuple(_moved(site, phases, {"price": series(site.price)}) for site in cycle.suppliers),
    }
    return cycle.model_copy(update=keys)


def _moved(site: AnySite, phases: Sequence[int], keys: Mapping[str, Any]) -> AnySite:
    closed = (period for period, phase in enumerate(phases, start=1) if phase + 1 in site.closed)
    return site.model_copy(update={**keys, "closed": tuple(closed) if site.closed else ()})
