"""Writing the solution out as a list of calls, and building it from one."""

import math

from mdirp.solving.search.kernels.draws import below
from mdirp.solving.search.kernels.insertion import schedule
from mdirp.solving.search.kernels.journal import begin_move, commit, touch_plant
from mdirp.solving.search.kernels.pickups import add_needed, add_pickup, drop_needless, may_fetch
from mdirp.solving.search.kernels.routes import link, open_route, open_shift, set_quantities
from mdirp.solving.search.kernels.ruin import mark, withdraw
from mdirp.solving.search.kernels.shifts import flush
from mdirp.solving.search.kernels.solution import (
    BARRED,
    DROPPED,
    NEW_ROUTE,
    NEW_SHIFT,
    NO_DEPOT,
    NO_PICKUP,
    NO_ROUTE,
    NO_SHIFT,
    NO_VISIT,
    SAME_ROUTE,
    Shift,
    Snapshot,
)
from mdirp.solving.search.kernels.stock import settle_touched
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import kernel
from mdirp.solving.search.machinery.records import NONE

_TOLERANCE = 1e-5
"""A schedule that is out by more is planned anew."""


@kernel
def _write_call(snapshot: Snapshot, shift: Shift, begins: int, customer: int, supplier: int) -> int:
    call = snapshot.calls[snapshot.count]
    call.period, call.plant, call.type = shift.depot.period, shift.depot.plant.index, shift.type.index
    call.begins, call.customer, call.supplier = begins, customer, supplier
    snapshot.count += 1
    return snapshot.count - 1


@kernel
def write_snapshot(work: Work, snapshot: Snapshot) -> None:
    snapshot.count = 0
    for index in range(work.totals.shifts_made):
        shift, begins = work.shifts[index], NEW_SHIFT
        if not shift.depot:
            continue
        if shift.pickup.source:
            row = _write_call(snapshot, shift, begins, NONE, shift.pickup.source.supplier.index)
            snapshot.quantities[row][0], begins = shift.pickup.fetched, NEW_ROUTE
        visit = shift.end.next
        while visit is not shift.end:
            if visit is visit.route.start:
                begins = max(begins, NEW_ROUTE)
            else:
                row, begins = _write_call(snapshot, shift, begins, visit.node, NONE), SAME_ROUTE
                for tank in range(len(visit.drops)):
                    snapshot.quantities[row][tank] = visit.drops[tank].quantity
            visit = visit.next


@kernel
def _clear(work: Work) -> None:
    totals = work.totals
    totals.cost = totals.bias = totals.pending = totals.overload = totals.late = 0.0
    totals.overlength = totals.missing = totals.overflow = 0.0
    totals.breaches = totals.routes_made = totals.shifts_made = 0
    totals.free_route, totals.free_shift = NO_ROUTE, NO_SHIFT
    for period in range(work.net.periods):
        for visit in work.visits[period]:
            visit.route = NO_ROUTE
            visit.load = 0.0
            visit.drawn = 0.0
            visit.holding = 0.0
            visit.small_drops = 0
            for drop in visit.drops:
                drop.quantity = 0.0
    for supplier in work.net.suppliers:
        work.supplies[supplier.index].left = supplier.availability
    for account in work.accounts:
        account.cost = account.bias = account.missing = account.pending = 0.0
        account.shifts = account.pickups = 0
        for depot in account.depots:
            depot.first, depot.pickup, depot.load, depot.drawn = NO_SHIFT, NO_PICKUP, 0.0, 0.0
            depot.shifts = depot.pickups = 0
            for kind in range(len(work.net.types)):
                account.rosters[kind][depot.period].shifts = 0


@kernel
def _read_calls(work: Work, snapshot: Snapshot) -> None:
    """Leave out the calls that the rules of opening forbid, and a customer's second in a period."""
    shift, after = NO_SHIFT, NO_VISIT
    for index in range(snapshot.count):
        call, quantities = snapshot.calls[index], snapshot.quantities[index]
        depot = work.accounts[call.plant].depots[call.period]
        if depot.closed or depot.account.status == BARRED:
            continue
        if call.begins == NEW_SHIFT:
            flush(work)
            commit(work)
            shift = open_shift(work, depot, work.net.types[call.type])
        if call.customer == NONE:
            if may_fetch(depot, depot.plant.sources[call.supplier]):
                add_pickup(work, shift, depot.plant.sources[call.supplier])
                shift.pickup.fetched = max(0.0, min(quantities[0], shift.pickup.supply.left))
                shift.pickup.supply.left -= shift.pickup.fetched
            continue
        if call.begins != SAME_ROUTE:
            after = open_route(work, shift, shift.end.previous).start
        if call.customer == DROPPED:
            continue
        visit = work.visits[call.period][call.customer]
        if not visit.route and not work.net.customers[call.customer].closed[call.period]:
            set_quantities(work, visit, quantities, 1.0)
            link(work, visit, after)
            after = visit
    flush(work)


@kernel
def _keeps_its_rules(work: Work, node: int) -> bool:
    """Return whether a customer's deliveries keep its tanks within their bounds and its policy."""
    customer = work.net.customers[node]
    fills, received = work.fills_customers or customer.ordered, work.amounts
    for index in range(len(customer.tanks)):
        received[index] = 0.0
    for period in range(work.net.periods):
        visit, listed = work.visits[period][node], False
        for index in range(len(customer.tanks)):
            tank, quantity = customer.tanks[index], visit.drops[index].quantity
            received[index] += quantity
            room = tank.bounds[period].top - received[index]
            if received[index] < tank.bounds[period].need - _TOLERANCE or room < -_TOLERANCE or quantity < 0:
                return False
            if quantity > 0 and fills and room > _TOLERANCE:
                return False
            may_idle = not customer.ordered and tank.min_drop == 0 and (room <= _TOLERANCE or not fills)
            listed = listed or quantity > 0 or may_idle
        if visit.route and not listed:
            return False
    return True


@kernel
def read_snapshot(work: Work, snapshot: Snapshot) -> bool:
    """Build the solution from a list of calls, and plan anew the customers whose rules it does not keep.

    Return whether every customer has a schedule.
    """
    count, complete = len(work.net.customers), True
    begin_move(work)
    _clear(work)
    for account in work.accounts:
        touch_plant(work, account)
    _read_calls(work, snapshot)
    for node in range(count):
        if not _keeps_its_rules(work, node):
            mark(work, node)
    removals = work.removals
    work.replans = True
    work.gift = NO_DEPOT
    work.first = 0
    work.last = work.net.periods - 1
    # Many are planned area by area, as they are numbered, so that routes and plants fill up in turn.
    for index in range(work.removal_count if work.removal_count <= work.parameters.large else 0):
        other = removals[below(work, index + 1)]
        removals[index].customer, other.customer = other.customer, removals[index].customer
    for index in range(work.removal_count):
        removals[index].begin, removals[index].end = 0, work.net.periods
        withdraw(work, removals[index], False)
    flush(work)
    for index in range(work.removal_count):
        commit(work)
        complete = schedule(work, removals[index], math.inf) and complete
    settle_touched(work)
    for account in work.accounts:
        commit(work)
        if account.lack and (work.removal_count or work.iteration == 0):
            add_needed(work, account)
        if work.removal_count:
            drop_needless(work, account)
    return complete
