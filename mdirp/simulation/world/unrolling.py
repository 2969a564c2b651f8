"""Some periods of the repeating cycle as a network of its own."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from mdirp.model.geometry import Floats
from mdirp.model.instance import Customer, Instance
from mdirp.model.sites import OpenSite

AnySite = TypeVar("AnySite", bound=OpenSite)
_NO_FLOOR = {"min_stock": 0, "final_stock": 0}


def unrolled(
    cycle: Instance, first: int, tanks: Floats, plants: Floats, demand: Floats, inflow: Floats
) -> Instance:
    """Return the cycle as a network that starts `first` periods in, with these stocks and this demand.

    It has no safety or closing stocks and no spread, and its suppliers keep one cycle's availability.
    """
    phases = ((first + np.arange(demand.shape[1])) % cycle.periods).tolist()
    tank_keys = iter(
        {**_NO_FLOOR, "initial_stock": stock, "demand": tuple(row), "demand_sd": 0}
        for stock, row in zip(tanks.tolist(), demand.tolist(), strict=True)
    )

    def customer(site: Customer) -> Customer:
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
