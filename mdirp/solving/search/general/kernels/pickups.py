"""Which pickup trips a plant makes. A trip costs what it adds: a shift of its own, or the head of another."""

import math

from mdirp.solving.search.general.kernels.clock import fetching, from_home, joined, time_cost
from mdirp.solving.search.general.kernels.fleet import free_slot, shift_price, slots_in_use
from mdirp.solving.search.general.kernels.journal import note_shift, touch_plant
from mdirp.solving.search.general.kernels.shifts import flush, objective, open_shift
from mdirp.solving.search.general.kernels.stock import load_limit, settle
from mdirp.solving.search.general.kernels.tables import LATE, MISSING, SLACK, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE

_SUPPLIERS_WEIGHED = 4
_NOISE, _WILD_NOISE, _WILD = 0.2, 4.0, 0.15
"""By what share a trip's cost may be misjudged: mostly by little, at times so that any supplier can win."""
_PERIODS_WEIGHED = 4
_NOISE = 0.2


@kernel
def add_pickup(now: Solution, work: Work, period: int, slot: int, supplier: int) -> None:
    shift = now.shifts[period, slot]
    depot = now.depots[shift.plant, period]
    pickup = now.pickups[shift.plant, period, depot.pickups]
    pickup.shift, pickup.supplier, pickup.fetched, shift.supplier = slot, supplier, 0.0, supplier
    depot.pickups += 1
    note_shift(work, period, slot)
    touch_plant(work, shift.plant)


@kernel
def drop_pickup(now: Solution, work: Work, period: int, slot: int) -> None:
    shift, index = now.shifts[period, slot], 0
    depot, pickups = now.depots[shift.plant, period], now.pickups[shift.plant, period]
    while pickups[index].shift != slot:
        index += 1
    now.supplied[shift.supplier] -= pickups[index].fetched
    depot.pickups -= 1
    pickups[index], shift.supplier = pickups[depot.pickups], NONE
    note_shift(work, period, slot)
    touch_plant(work, shift.plant)


@inline
def may_fetch(net: Network, now: Solution, plant: int, supplier: int, period: int) -> bool:
    rules = net.rules[0]
    closed = (
        net.closed[rules.customers + plant, period]
        or net.closed[rules.customers + rules.plants + supplier, period]
    )
    spare = now.depots[plant, period].pickups < net.plants[plant].max_pickups
    return bool(spare and not closed and net.sources[plant, supplier].length < math.inf)


@kernel
def mend_pickups(net: Network, now: Solution, work: Work, plant: int, add: bool) -> None:
    """Drop a trip that the plant can do without and, if it may `add`, make those that it lacks."""
    flush(net, now, work)
    settle(net, now, work, plant)
    for _ in range(net.rules[0].periods * net.plants[plant].max_pickups if add else 0):
        if work.run[0].short == NONE:
            break
        if not _add_best(net, now, work, plant) and not (
            _pass_over(net, work, plant) and _add_best(net, now, work, plant)
        ):
            break
        flush(net, now, work)
        settle(net, now, work, plant)
    _drop_needless(net, now, work, plant)


@inline
def _pass_over(net: Network, work: Work, plant: int) -> bool:
    """A shortage that no trip can end must not hide the later ones. Turns to one of those, if any."""
    run, periods = work.run[0], net.rules[0].periods
    for period in range(run.short + 1 + below(work, periods - run.short - 1), periods):
        if work.outlook[plant, period].lacking > 0:
            run.short = period
            return True
    return False


@inline
def _drop_needless(net: Network, now: Solution, work: Work, plant: int) -> None:
    rules = net.rules[0]
    spare, lightest, when, slot = 0.0, math.inf, NONE, NONE
    for period in range(rules.periods):
        for index in range(now.depots[plant, period].pickups - 1, -1, -1):
            pickup = now.pickups[plant, period, index]
            if pickup.fetched <= SLACK and work.run[0].lack == 0:
                drop_pickup(now, work, period, pickup.shift)
                continue
            spare += load_limit(net, now, period, pickup)
            weight = pickup.fetched * (0.5 + uniform(work))
            if weight < lightest:
                lightest, when, slot = weight, period, pickup.shift
    if work.run[0].dirty:
        flush(net, now, work)
        settle(net, now, work, plant)
    elif slot != NONE and (rules.fills_plants or spare >= lightest):
        before, supplier = objective(now, work), now.shifts[when, slot].supplier
        drop_pickup(now, work, when, slot)
        flush(net, now, work)
        settle(net, now, work, plant)
        if objective(now, work) >= before:
            add_pickup(now, work, when, slot, supplier)
            flush(net, now, work)
            settle(net, now, work, plant)


@kernel
def _add_best(net: Network, now: Solution, work: Work, plant: int) -> bool:
    """Add the trip that ends the plant's first shortage at the least cost a unit, if any is worth it."""
    rules, run, site = net.rules[0], work.run[0], net.plants[plant]
    penalty, noise = work.penalties[MISSING].price, _WILD_NOISE if uniform(work) < _WILD else _NOISE
    cheapest, best, room, weighed = penalty + site.price, (NONE, NONE, NONE, NONE), math.inf, 0
    for period in range(run.short, -1, -1):
        headroom = work.outlook[plant, period].headroom
        room = headroom if rules.fills_plants else min(room, headroom)
        if room <= SLACK or weighed == _PERIODS_WEIGHED:
            break
        tried, trips_left = 0, site.max_pickups - now.depots[plant, period].pickups
        for rank in range(len(net.availability)):
            supplier = net.near_suppliers[plant, rank]
            left = net.availability[supplier] - now.supplied[supplier]
            if left <= SLACK or not may_fetch(net, now, plant, supplier, period):
                continue
            unit = net.prices[supplier, period] + site.holding * (run.short - period)
            hosts = slots_in_use(net, now, plant, period)
            for host in range(hosts.start - len(net.types), hosts.stop):
                slot = host if host >= hosts.start else NONE
                type_ = hosts.start - 1 - host if slot == NONE else now.shifts[period, slot].booked
                if type_ == NONE:
                    continue
                load = min(net.types[type_].capacity, left, room)
                useful, rate = min(load, run.lack), unit
                if rules.fills_plants:  # all of it is paid for, and the tank must be filled
                    unfilled = max(0.0, room - load - (trips_left - 1) * net.types[type_].capacity)
                    rate = (unit * load + penalty * unfilled) / useful
                if rate < cheapest:
                    fixed = _trip_cost(net, now, work, plant, period, supplier, slot, type_)
                    rate += fixed * (1 + noise * uniform(work) ** 2) / useful
                    if rate < cheapest:
                        cheapest, best = rate, (period, supplier, slot, type_)
            tried += left >= min(room, run.lack) / 2
            if tried == _SUPPLIERS_WEIGHED:
                break
        weighed += tried > 0
    period, supplier, slot, type_ = best
    if period != NONE:
        add_pickup(
            now,
            work,
            period,
            open_shift(net, now, work, period, plant, type_) if slot == NONE else slot,
            supplier,
        )
    return period != NONE


@inline
def _trip_cost(
    net: Network, now: Solution, work: Work, plant: int, period: int, supplier: int, slot: int, type_: int
) -> float:
    """At the head of the shift in `slot`, or with NONE on a new one."""
    rules, kind, shift = net.rules[0], net.types[type_], now.shifts[period, max(slot, 0)]
    cost: float = kind.per_distance * net.sources[plant, supplier].length
    if not net.sites[rules.customers + rules.plants + supplier].admits >> type_ & 1:
        return math.inf
    if slot == NONE:
        if net.fleet[plant, type_] == 0 or free_slot(net, now, plant, period) == NONE:
            return math.inf
        cost += shift_price(net, now, work, plant, type_, period)
    elif shift.supplier != NONE:
        return math.inf
    if rules.timed:
        span = fetching(net, plant, supplier, kind.pace)
        if slot != NONE:
            span = joined(span, 0.0, from_home(net, now, period, shift, shift.first))
            cost -= kind.per_hour * shift.hours + work.penalties[LATE].price * shift.late
        cost += time_cost(work, kind, span)
    return cost


@kernel
def shake_pickups(net: Network, now: Solution, work: Work, plant: int) -> None:
    """Drop some of the plant's trips in a few periods, and at times add one at random."""
    periods = net.rules[0].periods
    first, chance = below(work, periods), 0.3 + uniform(work)
    touch_plant(work, plant)
    for period in range(max(0, first - below(work, 3)), min(periods, first + 1 + below(work, 3))):
        for index in range(now.depots[plant, period].pickups - 1, -1, -1):
            if uniform(work) < chance:
                drop_pickup(now, work, period, now.pickups[plant, period, index].shift)
    for _ in range(below(work, 3) if len(net.availability) else 0):
        period = min(max(first - 1 + below(work, 3), 0), periods - 1)
        supplier = net.near_suppliers[
            plant, int(uniform(work) * below(work, min(len(net.availability), 8) + 1))
        ]
        if not may_fetch(net, now, plant, supplier, period):
            continue
        slot = net.plants[plant].first_slot + below(work, now.depots[plant, period].used)
        if (
            uniform(work) < 0.3
            or now.depots[plant, period].used == 0
            or now.shifts[period, slot].supplier != NONE
        ):
            slot = open_shift(net, now, work, period, plant, below(work, len(net.types)))
        if slot != NONE:
            add_pickup(now, work, period, slot, supplier)
