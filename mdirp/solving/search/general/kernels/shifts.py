"""Edits to shifts, and working out what follows from them."""

from mdirp.solving.search.general.kernels.clock import excess, lateness, time_shift
from mdirp.solving.search.general.kernels.fleet import count_shift, free_slot
from mdirp.solving.search.general.kernels.journal import note_shift, note_visit, touch_plant
from mdirp.solving.search.general.kernels.packing import pack
from mdirp.solving.search.general.kernels.tables import (
    BREACH,
    JOIN,
    LATE,
    LEAD,
    OVERLENGTH,
    OVERLOAD,
    PENALTIES,
    SLACK,
    Network,
    Solution,
    Work,
)
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row

_PACKING_NODES = 80


@kernel
def objective(now: Solution, work: Work) -> float:
    value: float = now.totals[0].cost + now.totals[0].bias
    for penalty in range(PENALTIES):
        value += work.penalties[penalty].price * now.broken[penalty]
    return value


@kernel
def open_shift(net: Network, now: Solution, work: Work, period: int, plant: int, type_: int) -> int:
    """An empty shift, or NONE if the plant has no slot left. It counts from its first trip on."""
    slot = free_slot(net, now, plant, period)
    if slot != NONE:
        depot = now.depots[plant, period]
        now.shifts[period, slot].type = type_
        depot.used = max(depot.used, slot + 1 - net.plants[plant].first_slot)
        note_shift(work, period, slot)
        touch_plant(work, plant)
    return slot


@kernel
def link(now: Solution, work: Work, period: int, slot: int, after: int, customer: int, mode: int) -> None:
    """Put the customer behind the stop `after` of the shift, or first if that is NONE."""
    shift, visits = now.shifts[period, slot], now.visits[period]
    visit, following = visits[customer], shift.first if after == NONE else visits[after].next
    visit.shift, visit.previous, visit.next, visit.opens = slot, after, following, mode != JOIN
    if after == NONE:
        shift.first = customer
    else:
        visits[after].next = customer
    if following == NONE:
        shift.last = customer
    else:
        visits[following].previous = customer
        visits[following].opens &= mode != LEAD
    note_visit(work, period, customer)
    note_shift(work, period, slot)


@kernel
def unlink(now: Solution, work: Work, period: int, customer: int) -> None:
    """Take the visit out of its shift. It keeps its quantities, for when it is put back."""
    visits = now.visits[period]
    visit = visits[customer]
    shift = now.shifts[period, visit.shift]
    if visit.previous == NONE:
        shift.first = visit.next
    else:
        visits[visit.previous].next = visit.next
    if visit.next == NONE:
        shift.last = visit.previous
    else:
        visits[visit.next].previous = visit.previous
        visits[visit.next].opens |= visit.opens
    note_visit(work, period, customer)
    note_shift(work, period, visit.shift)
    visit.shift = visit.next = NONE


@kernel
def set_quantities(net: Network, now: Solution, work: Work, period: int, customer: int, share: float) -> None:
    """Deliver `work.lots[period]`, or with a `share` of 0 nothing."""
    site, visit, left = net.customers[customer], now.visits[period, customer], net.rules[0].periods - period
    visit.load = visit.drawn = visit.holding = 0.0
    for index in range(site.tanks):
        tank, quantity = net.tanks[site.first_tank + index], share * work.lots[period, index]
        now.quantities[period, site.first_tank + index] = quantity
        visit.load += quantity
        visit.drawn += quantity * tank.ratio
        visit.holding += quantity * (tank.holding * left - tank.value)
    note_visit(work, period, customer)
    if visit.shift != NONE:
        note_shift(work, period, visit.shift)


@kernel
def flush(net: Network, now: Solution, work: Work) -> None:
    """Bring all that has been edited up to date."""
    run = work.run[0]
    for entry in range(run.dirty):
        period, slot = work.dirty[entry].period, work.dirty[entry].index
        work.shift_flags[period, slot].dirty = 0
        shift = now.shifts[period, slot]
        _book(now, shift, period, -1.0)
        refresh(net, now, work, period, shift)
        _book(now, shift, period, 1.0)
        _enrol(net, now, work, period, shift)
        touch_plant(work, shift.plant)
    run.dirty = 0


@inline
def _book(now: Solution, shift: Row, period: int, sign: float) -> None:
    now.totals[0].cost += sign * shift.cost
    now.depots[shift.plant, period].drawn += sign * shift.drawn
    now.broken[OVERLOAD] += sign * shift.overload
    now.broken[LATE] += sign * shift.late
    now.broken[OVERLENGTH] += sign * shift.overlength
    now.broken[BREACH] += sign * shift.breach


@inline
def _enrol(net: Network, now: Solution, work: Work, period: int, shift: Row) -> None:
    type_ = shift.type if shift.stops or shift.supplier != NONE else NONE
    if type_ != shift.booked:
        if shift.booked != NONE:
            count_shift(net, now, work, shift.plant, shift.booked, period, -1)
        if type_ != NONE:
            count_shift(net, now, work, shift.plant, type_, period, 1)
        shift.booked = type_


@kernel
def refresh(net: Network, now: Solution, work: Work, period: int, shift: Row) -> None:
    """Work out the shift's sums, and those of its routes and visits. Its fixed cost is the fleet's affair."""
    rules, kind = net.rules[0], net.types[shift.type]
    shift.cost = shift.drawn = shift.length = shift.heaviest = shift.hours = 0.0
    shift.overload = shift.late = shift.overlength = shift.breach = 0.0
    shift.routes, shift.stops, shift.admits = 0, 0, -1
    if shift.supplier != NONE:
        shift.length = net.sources[shift.plant, shift.supplier].length
        shift.admits = net.sites[rules.customers + rules.plants + shift.supplier].admits
        shift.breach += not shift.admits >> shift.type & 1
    elif shift.first == NONE:
        return
    customer = shift.first
    while customer != NONE:
        customer = _refresh_route(net, now, work, period, shift, customer)
    shift.breach += max(0, shift.routes - kind.max_routes)
    if rules.timed:
        span = time_shift(net, now, period, shift)
        shift.hours, shift.late = span[0], lateness(kind, span)
    shift.cost += kind.per_distance * shift.length + kind.per_hour * shift.hours


@inline
def _refresh_route(net: Network, now: Solution, work: Work, period: int, shift: Row, first: int) -> int:
    """Returns the next route's first stop."""
    rules, kind, visits = net.rules[0], net.types[shift.type], now.visits[period]
    home, head, customer = rules.customers + shift.plant, visits[first], first
    load, drawn, holding, length, stops, ends = 0.0, 0.0, 0.0, net.distance[home, first], 0, False
    breaches = int(length >= rules.gap)
    while not ends:
        visit = visits[customer]
        ends = visit.next == NONE or visits[visit.next].opens != 0
        visit.head, visit.leg = first, net.distance[customer, home if ends else visit.next]
        load, drawn, holding = load + visit.load, drawn + visit.drawn, holding + visit.holding
        length, stops = length + visit.leg, stops + 1
        if rules.restricted:
            admits = net.sites[customer].admits
            shift.admits &= admits
            breaches += (visit.leg >= rules.gap) + (not admits >> shift.type & 1)
            breaches += not net.serves[customer, shift.plant]
        head.tail, customer = customer, visit.next
    head.route_load, head.route_length, head.route_overload = load, length, excess(load, kind.capacity)
    if kind.compartments:
        head.route_overload = max(head.route_overload, _stow(net, now, work, period, kind, first))
    shift.cost += holding
    shift.drawn += drawn
    shift.length += length
    shift.heaviest = max(shift.heaviest, load)
    shift.overload += head.route_overload
    shift.overlength += excess(length, kind.max_length)
    shift.breach += breaches
    shift.routes += 1
    shift.stops += stops
    return customer


@kernel
def _stow(net: Network, now: Solution, work: Work, period: int, kind: Row, first: int) -> float:
    """Give the route's load its compartments. Returns what does not fit."""
    head, customer = now.visits[period, first], first
    count = now.cargo.shape[2] if kind.metered else 0
    for product in range(count):
        work.amounts[product] = 0.0
    while customer != NONE:
        site = net.customers[customer]
        for tank in range(site.first_tank, site.first_tank + site.tanks):
            if kind.metered:
                work.amounts[net.tanks[tank].product] += now.quantities[period, tank]
            elif now.quantities[period, tank] > SLACK:
                work.amounts[count] = now.quantities[period, tank]
                count += 1
        customer = NONE if customer == head.tail else now.visits[period, customer].next
    for product in range(count if kind.metered else 0):
        now.cargo[period, first, product] = work.amounts[product]
    lost, head.free = pack(net, work, kind, kind.compartments, kind.capacity, count, _PACKING_NODES)
    return lost
