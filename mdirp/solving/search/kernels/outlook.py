"""The price that a plant puts on its input, for a customer who is choosing its deliveries."""

import math

from mdirp.solving.search.kernels.network import SLACK
from mdirp.solving.search.kernels.solution import NO_PICKUP, Account, Depot, Outlook
from mdirp.solving.search.kernels.stock import could_add
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE


@inline
def outlook_of(work: Work, depot: Depot) -> Outlook:
    if depot.account.stale:
        _refresh(work, depot.account)
    return depot.outlook


@kernel
def next_trip(work: Work, account: Account) -> tuple[float, float]:
    """Return about what one more pickup would cost the plant, and how much it could bring."""
    for index in account.plant.near_suppliers:
        source, left = account.plant.sources[index], work.supplies[index].left
        if source.trip_load and left > 0.1 * min(source.trip_load, source.supplier.availability):
            return source.trip_cost, min(left, source.trip_load)
    return math.inf, 0.0


@kernel
def _refresh(work: Work, account: Account) -> None:
    """Estimate the outlook of every period from the pickups as they stand, without settling the plant.

    A further unit comes from a pickup that has room for it: under ML the last one before it is drawn, and
    otherwise the next one. Without either, it comes out of the closing stock.
    """
    plant, depots, fills = account.plant, account.depots, work.fills_plants
    trip_cost, trip_load = next_trip(work, account)
    fullest, emptiest, more, overflow = plant.initial, plant.initial, 0.0, NONE
    marginal, dearest = NO_PICKUP, NO_PICKUP
    for depot in depots:
        outlook, pickup, most = depot.outlook, depot.pickup, 0.0
        fullest, emptiest = min(plant.capacity, fullest + depot.inflow), emptiest + depot.inflow
        if emptiest > plant.capacity + SLACK:
            emptiest, overflow = plant.capacity, depot.period
        while pickup:
            room = could_add(pickup)
            most += pickup.fetched + max(0.0, room)
            marginal = pickup if room > SLACK else marginal
            dearest = pickup if not dearest or pickup.price >= dearest.price else dearest
            pickup = pickup.next
        outlook.unused = max(0.0, fullest + most - plant.capacity)
        fullest = min(plant.capacity, fullest + most)
        if depot.pickups < plant.max_pickups and not depot.closed:
            more = trip_load
        more = min(more, plant.capacity - fullest)
        fullest -= depot.drawn
        emptiest = fullest if fills else max(depot.floor, emptiest - depot.drawn)
        outlook.supply, outlook.more, outlook.unit = fullest - depot.floor, more, math.inf
        if marginal and not fills:
            outlook.unit = marginal.price + plant.holding * (depot.period - marginal.shift.depot.period)
    supply, level = math.inf, plant.value - plant.holding * len(depots)
    if dearest and not fills:
        level = dearest.price - plant.holding * dearest.shift.depot.period
    for period in range(len(depots) - 1, -1, -1):
        depot = depots[period]
        outlook = depot.outlook
        supply = min(supply, outlook.supply)
        unit = level + plant.holding * period if outlook.unit == math.inf else outlook.unit
        level = unit - plant.holding * period
        outlook.unit = unit - work.missing.price if period < overflow else unit
        outlook.supply, outlook.more = max(0.0, supply), max(0.0, outlook.more + min(0.0, supply))
        outlook.trip_cost = max(0.0, trip_cost + work.missing.price * min(0.0, supply))
        outlook.surcharge = max(0.0, plant.price - unit)
        supply += outlook.unused
        if fills and depot.pickup:
            level = depot.pickup.price - plant.holding * period
    account.stale = False


@inline
def supply_charge(work: Work, outlook: Outlook, drawn: float) -> tuple[float, bool]:
    """Return what drawing past the supply costs, and whether a new pickup is cheaper than the penalty."""
    lacking, price = drawn - outlook.supply, work.missing.price
    if lacking <= SLACK:
        return 0.0, False
    by_trip = outlook.trip_cost + price * max(0.0, lacking - outlook.more)
    return outlook.surcharge * lacking + min(price * lacking, by_trip), by_trip < price * lacking
