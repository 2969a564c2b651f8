"""Which pickup trips a plant makes. A trip costs what it adds: a shift of its own, or the head of another."""

import math

from mdirp.solving.search.kernels.clock import (
    current_time_cost,
    fetching,
    joined,
    time_both_ways,
    time_cost,
)
from mdirp.solving.search.kernels.draws import below, some_shift, uniform
from mdirp.solving.search.kernels.fleet import shift_price
from mdirp.solving.search.kernels.journal import (
    begin_trial,
    end_trial,
    may_try,
    objective,
    save,
    touch_plant,
    touch_shift,
)
from mdirp.solving.search.kernels.network import SLACK, Source, VehicleType
from mdirp.solving.search.kernels.routes import open_shift
from mdirp.solving.search.kernels.shifts import flush
from mdirp.solving.search.kernels.solution import (
    BARRED,
    BOTH_WAYS,
    NO_DEPOT,
    NO_PICKUP,
    NO_SHIFT,
    NO_SOURCE,
    NO_TYPE,
    Account,
    Depot,
    Pickup,
    Shift,
)
from mdirp.solving.search.kernels.stock import could_add, settle
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import kernel
from mdirp.solving.search.machinery.records import NONE

_SUPPLIERS_WEIGHED = _PERIODS_WEIGHED = 4
_NOISE, _WILD_NOISE, _WILD = 0.2, 4.0, 0.15
"""By what share a trip's cost may be misjudged: mostly by little, at times so that any supplier can win."""


@kernel
def add_pickup(work: Work, shift: Shift, source: Source) -> None:
    depot, pickup = shift.depot, shift.pickup
    touch_shift(work, shift)
    touch_plant(work, depot.account)
    save(work, depot)
    save(work, pickup)
    pickup.source, pickup.supply = source, work.supplies[source.supplier.index]
    pickup.price, pickup.fetched = source.supplier.prices[depot.period], 0.0
    pickup.next, depot.pickup, shift.rerouted = depot.pickup, pickup, True
    depot.pickups += 1
    depot.account.pickups += 1


@kernel
def drop_pickup(work: Work, pickup: Pickup) -> None:
    depot = pickup.shift.depot
    touch_shift(work, pickup.shift)
    touch_plant(work, depot.account)
    save(work, depot)
    save(work, pickup)
    save(work, pickup.supply)
    if depot.pickup is pickup:
        depot.pickup = pickup.next
    else:
        before = depot.pickup
        while before.next is not pickup:
            before = before.next
        save(work, before)
        before.next = pickup.next
    pickup.supply.left += pickup.fetched
    pickup.source, pickup.shift.rerouted = NO_SOURCE, True
    depot.pickups -= 1
    depot.account.pickups -= 1


@kernel
def may_fetch(depot: Depot, source: Source) -> bool:
    closed = depot.closed or source.supplier.closed[depot.period] or depot.account.status == BARRED
    return not closed and depot.pickups < depot.plant.max_pickups and source.length < math.inf


@kernel
def _trip_cost(work: Work, depot: Depot, source: Source, host: Shift, kind: VehicleType) -> float:
    """Return the cost of a pickup at the head of a shift, or on a new shift if `host` is null."""
    cost = kind.per_distance * source.length
    if not host:
        cost += shift_price(work, depot, kind, False)
    if work.net.timed:
        span = fetching(depot.plant, source, kind.pace)
        if host:
            if host.spans != BOTH_WAYS:
                time_both_ways(work, host)
            span = joined(span, 0.0, host.end.next.clock.onward)
            cost -= current_time_cost(work, host)
        cost += time_cost(work, kind, span)
    return cost


@kernel
def _best_host(
    work: Work, depot: Depot, source: Source, unit: float, room: float, noise: float, cheapest: float
) -> tuple[float, Shift, VehicleType]:
    """Return the lowest cost for a useful unit from this source, with the shift and type that give it."""
    types, plant, lack = work.net.types, depot.plant, depot.account.lack
    best, best_kind, host = NO_SHIFT, NO_TYPE, NO_SHIFT
    for index in range(len(types) + depot.shifts):
        if index >= len(types):
            host = host.next if host else depot.first
        kind = host.type if host else types[index]
        taken = bool(host.pickup.source) if host else plant.fleet[index] == 0
        if taken or source.supplier.site.admits >> kind.index & 1 == 0:
            continue
        load = min(min(kind.capacity, room), work.supplies[source.supplier.index].left)
        useful, rate = min(load, lack), unit
        if work.fills_plants:  # All of it is paid for, and the tank must end up full.
            unfilled = room - load - (plant.max_pickups - depot.pickups - 1) * kind.capacity
            rate = (unit * load + work.missing.price * max(0.0, unfilled)) / useful
        if rate + kind.per_distance * source.length / useful < cheapest:
            rate += _trip_cost(work, depot, source, host, kind) * (1 + noise * uniform(work) ** 2) / useful
            if rate < cheapest:
                cheapest, best, best_kind = rate, host, kind
    return cheapest, best, best_kind


@kernel
def _add_best(work: Work, account: Account, short: int) -> bool:
    """Add the pickup that ends a period's shortage at the least cost for a unit, if any is worth it."""
    plant, noise = account.plant, _WILD_NOISE if uniform(work) < _WILD else _NOISE
    cheapest, room, weighed = work.missing.price + plant.price, math.inf, 0
    best_depot, best_source, best_host, best_kind = NO_DEPOT, NO_SOURCE, NO_SHIFT, NO_TYPE
    for period in range(short, -1, -1):
        depot, tried = account.depots[period], 0
        room = depot.outlook.headroom if work.fills_plants else min(room, depot.outlook.headroom)
        if room <= SLACK or weighed == _PERIODS_WEIGHED:
            break
        for index in plant.near_suppliers:
            source, left = plant.sources[index], work.supplies[index].left
            if left <= SLACK or not may_fetch(depot, source):
                continue
            unit = source.supplier.prices[period] + plant.holding * (short - period)
            rate, host, kind = _best_host(work, depot, source, unit, room, noise, cheapest)
            if kind:
                cheapest, best_depot, best_source, best_host, best_kind = rate, depot, source, host, kind
            tried += left >= min(room, account.lack) / 2
            if tried == _SUPPLIERS_WEIGHED:
                break
        weighed += tried > 0
    if best_kind:
        add_pickup(work, best_host if best_host else open_shift(work, best_depot, best_kind), best_source)
    return bool(best_kind)


@kernel
def add_needed(work: Work, account: Account) -> None:
    """Settle the plant, and add pickups for as long as it lacks input and they are worth their cost."""
    periods = work.net.periods
    flush(work)
    settle(work, account)
    for _ in range(periods * account.plant.max_pickups):
        short = account.short
        if short == NONE:
            return
        if not _add_best(work, account, short):
            # A shortage that no pickup can end must not hide the later ones.
            short += 1 + below(work, periods - short - 1)
            while short < periods and account.depots[short].outlook.lacking == 0:
                short += 1
            if short == periods or not _add_best(work, account, short):
                return
        flush(work)
        settle(work, account)


@kernel
def spare_pickup(work: Work, account: Account) -> Pickup:
    """Return a light pickup that the others may have room for, or null. The plant must be settled."""
    spare, lightest, least = 0.0, NO_PICKUP, math.inf
    for depot in account.depots:
        pickup = depot.pickup
        while pickup:
            weight = pickup.fetched * (0.5 + uniform(work))
            if weight < least:
                lightest, least = pickup, weight
            spare, pickup = spare + could_add(pickup), pickup.next
    if lightest and (work.fills_plants or spare - could_add(lightest) >= least):
        return lightest
    return NO_PICKUP


@kernel
def drop_needless(work: Work, account: Account) -> None:
    """Drop pickups for as long as that lowers the objective. The plant must be settled."""
    if account.plant.optional and account.shifts == account.pickups:
        _close_if_idle(work, account)
    while account.pickups and may_try(work):
        pickup = spare_pickup(work, account)
        if not pickup:
            return
        before, stamp, mark = objective(work), work.stamp, begin_trial(work)
        empty = pickup.fetched <= SLACK and account.lack == 0 and not work.fills_plants
        drop_pickup(work, pickup)
        flush(work)
        settle(work, account)
        if not end_trial(work, mark, stamp, math.inf if empty else before):
            return


@kernel
def _close_if_idle(work: Work, account: Account) -> None:
    """An optional plant that only fetches input for its own floor is better closed."""
    for depot in account.depots:
        shift = depot.first
        while shift:
            if shift.stops:
                return
            shift = shift.next
    for depot in account.depots:
        while depot.pickup:
            drop_pickup(work, depot.pickup)
    flush(work)
    settle(work, account)


@kernel
def shake_pickups(work: Work, account: Account) -> None:
    """Drop some of the plant's pickups in a few periods, and at times add one at random."""
    net, plant = work.net, account.plant
    first, chance = below(work, net.periods), 0.3 + uniform(work)
    touch_plant(work, account)
    for period in range(max(0, first - below(work, 3)), min(net.periods, first + 1 + below(work, 3))):
        pickup = account.depots[period].pickup
        while pickup:
            if uniform(work) < chance:
                drop_pickup(work, pickup)
            pickup = pickup.next
    for _ in range(below(work, 3)):
        depot = account.depots[min(max(first - 1 + below(work, 3), 0), net.periods - 1)]
        rank = below(work, below(work, min(len(net.suppliers), 8) + 1))
        source, host = plant.sources[plant.near_suppliers[rank]], some_shift(work, depot)
        if not may_fetch(depot, source):
            continue
        if not host or host.pickup.source or uniform(work) < 0.3:
            kind = net.types[below(work, len(net.types))]
            if plant.fleet[kind.index] == 0:
                continue
            host = open_shift(work, depot, kind)
        add_pickup(work, host, source)
