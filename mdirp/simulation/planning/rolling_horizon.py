"""The periods ahead, as a network for the search."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Self

import numpy as np

from mdirp.model.arrays import arrays_of, with_end_conditions
from mdirp.model.geometry import Floats
from mdirp.model.instance import DistanceMatrix, Instance, Supplier
from mdirp.model.plan import Pickup, Plan
from mdirp.model.shifts import Shift, shifts_of
from mdirp.simulation.cycles import rationed, rows_of
from mdirp.simulation.network_profile import NetworkProfile
from mdirp.simulation.planning.floors import Floors
from mdirp.simulation.world.stocks import Stocks
from mdirp.simulation.world.unrolling import unrolled

_CAUTION = 0.9
"""Closing stock is credited with less than it cost, so that no trip is made for the credit alone."""


@dataclass(frozen=True)
class RollingHorizon:
    """The look-ahead as a network.

    A supplier that could run out has a copy for each cycle, closed in the others.
    """

    network: Instance
    real: dict[str, str]
    """The supplier that each of the network's stands for."""
    standing_for: dict[tuple[str, int], str]
    """The reverse, by period."""

    @classmethod
    def of(
        cls,
        cycle: Instance,
        profile: NetworkProfile,
        stocks: Stocks,
        floors: Floors,
        *,
        spills: bool,
        credits: bool = True,
    ) -> Self:
        """Build the look-ahead.

        With `spills`, a plant with surplus inflow has no capacity, as it may turn inflow away.
        With `credits`, the stock that is left at the end has a value.
        """
        net, periods = arrays_of(cycle), floors.demand.shape[1]
        offered = net.inflow[:, (stocks.period + np.arange(periods)) % cycle.periods]
        offered = np.minimum(offered, net.plants.capacity[:, None])
        topless = spills & overflowing(cycle, profile)
        inflow = _taken_in(offered, stocks.plants, net.plants.capacity, profile.blending.mean(axis=1))
        inflow[topless, 1:] = offered[topless, 1:]
        network = unrolled(cycle, stocks, floors.demand, inflow, floors.orders)
        sites = tuple(
            site.model_copy(update={"capacity": float(net.plants.capacity[index] + inflow[index].sum())})
            if topless[index]
            else site
            for index, site in enumerate(network.plants)
        )
        suppliers, real = _by_cycle(cycle, network, stocks)
        keys = {"plants": sites, "suppliers": suppliers, **_tables(cycle, real)}
        network = network.model_copy(update=keys)
        own, input_credit = arrays_of(network) if net.ordered.any() else net, _input_credit(cycle, profile)
        tank_value = (_CAUTION * profile.delivery_worth + net.tank_ratio * input_credit) * ~net.ordered
        network = with_end_conditions(
            network,
            tank_floor=rows_of(net, own, floors.tanks),
            plant_floor=floors.plants,
            tank_value=rows_of(net, own, credits * tank_value),
            plant_value=np.where(topless | net.optional, 0, credits * input_credit),
        )
        open_in = ((site, t) for site in suppliers for t in range(1, periods + 1) if t not in site.closed)
        return cls(network, real, {(real[site.id], period): site.id for site, period in open_in})

    def in_own_names(self, plan: Plan) -> Plan:
        known = (p for p in plan.pickups if (p.supplier, p.period) in self.standing_for)
        pickups = tuple(_from(p, self.standing_for[p.supplier, p.period]) for p in known)
        return plan.model_copy(update={"pickups": pickups})

    def in_real_names(self, plan: Plan) -> Plan:
        return plan.model_copy(
            update={"pickups": tuple(_from(p, self.real[p.supplier]) for p in plan.pickups)}
        )


def overflowing(cycle: Instance, profile: NetworkProfile) -> np.ndarray:
    """Return for each plant whether its tank is limited and its inflow is more than it is likely to use."""
    net = arrays_of(cycle)
    return np.asarray(
        (net.inflow.mean(axis=1) > profile.blending.mean(axis=1)) & np.isfinite(net.plants.capacity)
    )


def by_period(cycle: Instance, plan: Plan) -> dict[int, list[Shift]]:
    periods = defaultdict(list)
    pickup_shifts, route_shifts = shifts_of(arrays_of(cycle), plan)
    for shift in dict.fromkeys(pickup_shifts + route_shifts):
        periods[shift.period].append(shift)
    return periods


def _input_credit(cycle: Instance, profile: NetworkProfile) -> float:
    """Return the credit for a unit of closing input.

    Its price is sure to be saved, so only the rest is discounted.
    """
    prices = arrays_of(cycle).price
    price = min(profile.input_worth, float(prices.min())) if prices.size else 0.0
    return price + _CAUTION * (profile.input_worth - price)


def _from(pickup: Pickup, supplier: str) -> Pickup:
    return pickup.model_copy(update={"supplier": supplier})


def _taken_in(offered: Floats, stock: Floats, capacity: Floats, usage: Floats) -> Floats:
    """Return the [plant, period] inflow that fits in the tank, if each plant ships at its usual pace."""
    taken = offered.copy()
    for period in range(offered.shape[1] if offered.any() else 0):
        taken[:, period] = np.clip(capacity - stock, 0, offered[:, period])
        stock = np.maximum(0, stock + taken[:, period] - usage)
    return taken


def _by_cycle(
    cycle: Instance, network: Instance, stocks: Stocks
) -> tuple[tuple[Supplier, ...], dict[str, str]]:
    net = arrays_of(cycle)
    cycles = (stocks.period % cycle.periods + np.arange(network.periods)) // cycle.periods
    mark = "#" * (1 + max(name.count("#") for name in net.node))
    suppliers, real = [], dict[str, str]()
    for site, left, scarce in zip(network.suppliers, stocks.suppliers.tolist(), rationed(net), strict=True):
        if not scarce:
            copies = [site.model_copy(update={"availability": None})]
        else:
            copies = [
                site.model_copy(
                    update={
                        "id": f"{net.supplier_index[site.id]}{mark}{turn}",
                        "availability": site.availability if turn else max(0.0, left),
                        "closed": tuple(
                            sorted({*site.closed, *(np.flatnonzero(cycles != turn) + 1).tolist()})
                        ),
                    }
                )
                for turn in range(cycles[-1] + 1)
            ]
        suppliers += copies
        real |= {copy.id: site.id for copy in copies}
    return tuple(suppliers), real


def _tables(cycle: Instance, real: dict[str, str]) -> dict[str, DistanceMatrix]:
    """The tables of distances and hours, with a row and a column for each supplier's copies."""
    copies = {name: site for name, site in real.items() if name != site}
    tables = {}
    for key in ("distance_matrix", "duration_matrix"):
        if copies and (table := getattr(cycle, key)):
            # A table may have rows for sites that the network lacks, whose names a copy could share.
            ids = tuple(f"{name}'" if name in copies else name for name in table.ids)
            added = [table.ids.index(site) for site in copies.values()]
            rows = [(*row, *(row[column] for column in added)) for row in table.values]
            values = (*rows, *(rows[row] for row in added))
            tables[key] = DistanceMatrix.model_construct(ids=(*ids, *copies), values=values)
    return tables
