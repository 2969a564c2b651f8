"""What a move has changed, so that accepting or undoing it copies no more than that."""

from mdirp.solving.search.general.kernels.tables import PENALTIES, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import kernel
from mdirp.solving.search.machinery.records import NONE


@kernel
def touch_plant(work: Work, plant: int) -> None:
    flags, run = work.plant_flags[plant], work.run[0]
    flags.stale = flags.unsettled = 1
    if not flags.touched:
        flags.touched, work.touched[run.touched] = 1, plant
        run.touched += 1


@kernel
def note_visit(work: Work, period: int, customer: int) -> None:
    if not work.visit_flags[period, customer]:
        run = work.run[0]
        work.visit_flags[period, customer], place = 1, work.noted_visits[run.noted_visits]
        place.period, place.index = period, customer
        run.noted_visits += 1


@kernel
def note_shift(work: Work, period: int, slot: int) -> None:
    """The shift has changed, and needs a refresh."""
    flags, run = work.shift_flags[period, slot], work.run[0]
    if not flags.noted:
        flags.noted, place = 1, work.noted_shifts[run.noted_shifts]
        place.period, place.index = period, slot
        run.noted_shifts += 1
    if not flags.dirty:
        flags.dirty, place = 1, work.dirty[run.dirty]
        place.period, place.index = period, slot
        run.dirty += 1


@kernel
def _copy_visit(source: Solution, target: Solution, period: int, customer: int) -> None:
    target.visits[period, customer] = source.visits[period, customer]
    for product in range(source.cargo.shape[2]):
        target.cargo[period, customer, product] = source.cargo[period, customer, product]


@kernel
def _copy_plant(source: Solution, target: Solution, plant: int) -> None:
    target.accounts[plant] = source.accounts[plant]
    for period in range(source.depots.shape[1]):
        target.depots[plant, period] = source.depots[plant, period]
        for type_ in range(source.counts.shape[1]):
            target.counts[plant, type_, period] = source.counts[plant, type_, period]
        for index in range(source.depots[plant, period].pickups):
            target.pickups[plant, period, index] = source.pickups[plant, period, index]


@kernel
def _copy_totals(source: Solution, target: Solution) -> None:
    target.totals[0] = source.totals[0]
    for penalty in range(PENALTIES):
        target.broken[penalty] = source.broken[penalty]
    for supplier in range(len(source.supplied)):
        target.supplied[supplier] = source.supplied[supplier]


@kernel
def copy_solution(net: Network, source: Solution, target: Solution) -> None:
    for period in range(source.visits.shape[0]):
        for customer in range(source.visits.shape[1]):
            _copy_visit(source, target, period, customer)
        for tank in range(source.quantities.shape[1]):
            target.quantities[period, tank] = source.quantities[period, tank]
        for plant in range(len(source.accounts)):
            first = net.plants[plant].first_slot
            used = max(source.depots[plant, period].used, target.depots[plant, period].used)
            for slot in range(first, first + used):
                target.shifts[period, slot] = source.shifts[period, slot]
    for plant in range(len(source.accounts)):
        _copy_plant(source, target, plant)
    _copy_totals(source, target)


@kernel
def copy_changes(net: Network, source: Solution, target: Solution, work: Work) -> None:
    """Copy what is noted and clear the notes: one way this accepts a move, the other way it undoes it."""
    run = work.run[0]
    for entry in range(run.noted_visits):
        period, customer = work.noted_visits[entry].period, work.noted_visits[entry].index
        work.visit_flags[period, customer], site = 0, net.customers[customer]
        _copy_visit(source, target, period, customer)
        for tank in range(site.first_tank, site.first_tank + site.tanks):
            target.quantities[period, tank] = source.quantities[period, tank]
    for entry in range(run.noted_shifts):
        period, slot = work.noted_shifts[entry].period, work.noted_shifts[entry].index
        work.shift_flags[period, slot].noted = 0
        target.shifts[period, slot] = source.shifts[period, slot]
        customer = source.shifts[period, slot].first
        while customer != NONE:
            _copy_visit(source, target, period, customer)
            customer = source.visits[period, customer].next
    for entry in range(run.touched):
        flags = work.plant_flags[work.touched[entry]]
        flags.touched, flags.stale, flags.unsettled = 0, 1, 0
        _copy_plant(source, target, work.touched[entry])
    _copy_totals(source, target)
    run.noted_visits = run.noted_shifts = run.touched = 0
