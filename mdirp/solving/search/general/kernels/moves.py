"""The first half of an iteration: pick an operator and a place, and ruin the solution there."""

from mdirp.solving.search.general.kernels.pickups import drop_pickup, shake_pickups
from mdirp.solving.search.general.kernels.reshape import (
    change_type,
    move_route,
    reconnect,
    some_shift,
    some_stop,
)
from mdirp.solving.search.general.kernels.ruin import (
    mark,
    mark_near,
    mark_stretch,
    mark_strings,
    sort_removed,
    withdraw,
)
from mdirp.solving.search.general.kernels.shifts import flush, set_quantities, unlink
from mdirp.solving.search.general.kernels.tables import PENALTIES, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE

(
    REROUTE,
    STRINGS,
    NEAREST,
    SCATTERED,
    EMPTY,
    NEW_SHIFT,
    HAND_OVER,
    RETIME,
    RECONNECT,
    RELOAD,
    RETYPE,
    PICKUPS,
    RETIRE,
) = range(13)

_ATTENTION = 0.2
"""The share of iterations aimed at a broken rule, while there is one."""
_REMOVALS = 8
_LONG_ROUTE = 12
_SHORT_HORIZON = 3
_WINDOW = 5
_LARGE, _STAY = 300, 20
"""Past so many customers, one area is worked on for some iterations, while it is in the cache."""


@inline
def pick_operator(work: Work) -> int:
    draw = uniform(work)
    for operator in range(len(work.operators)):
        draw -= work.operators[operator].weight
        if draw < 0:
            return operator
    return STRINGS


@kernel
def pick_visit(net: Network, now: Solution, work: Work) -> tuple[int, int]:
    """A period and a customer, visited then if one is soon found. Broken rules draw extra attention."""
    rules, run, broken = net.rules[0], work.run[0], 0.0
    for penalty in range(PENALTIES):
        broken += now.broken[penalty]
    for _ in range(60 if broken > 0 and uniform(work) < _ATTENTION else 0):
        period, plant = below(work, rules.periods), below(work, rules.plants)
        slot = some_shift(net, now, work, plant, period)
        shift = now.shifts[period, max(slot, 0)]
        faults = shift.overload + shift.late + shift.overlength + shift.breach + now.accounts[plant].missing
        surplus = now.counts[plant, shift.type, period] > net.fleet[plant, shift.type]
        if (
            slot != NONE
            and shift.stops
            and (faults > 0 or surplus or now.depots[plant, period].shifts > net.plants[plant].max_vehicles)
        ):
            return period, some_stop(now, work, period, slot)
    if run.iteration % _STAY == 0:
        run.focus = below(work, rules.customers)
    period, customer = 0, 0
    for _ in range(20):
        period, customer = below(work, rules.periods), below(work, rules.customers)
        if rules.customers > _LARGE:
            customer = net.neighbours[run.focus, below(work, net.neighbours.shape[1])]
        if now.visits[period, customer].shift != NONE:
            break
    return period, customer


@kernel
def ruin(net: Network, now: Solution, work: Work, operator: int, period: int, seed: int) -> None:
    """Apply the operator at the seed, and leave the customers to be put back in `work.removed`."""
    rules, run, visit = net.rules[0], work.run[0], now.visits[period, seed]
    run.stamp += 1
    run.removed, run.gift_plant, run.whole = 0, NONE, operator != REROUTE
    _pick_window(net, work, period)
    size, slot = 2 + below(work, _REMOVALS * (1 if rules.periods > 1 else 2)), visit.shift
    shift = now.shifts[period, max(slot, 0)]
    # A long shift takes many reinsertions, so it is picked that much less often.
    affordable = uniform(work) * shift.stops < _LONG_ROUTE
    if (slot == NONE and operator != PICKUPS) or (
        operator in (EMPTY, RETIME, RELOAD, RETIRE) and not affordable
    ):
        operator, run.whole = NEAREST, True
    if operator in (NEAREST, SCATTERED):
        mark_near(net, work, seed, size if operator == NEAREST else 1 + size // 2, operator == SCATTERED)
    elif operator == NEW_SHIFT:
        mark_near(net, work, seed, size + size // 2, False)
        run.gift_plant, run.gift_type = _near_plant(net, work, seed), below(work, len(net.types))
        run.gift_period = run.first + below(work, run.last - run.first + 1)
    elif operator == EMPTY:
        _empty(now, work, period, seed, uniform(work) < 0.5)
        mark_near(net, work, seed, size // 2, False)
    elif operator == RELOAD:
        mark_stretch(now, work, period, visit.head, now.visits[period, visit.head].tail)
    elif operator == RETIME:
        plant = shift.plant if uniform(work) < 0.9 else _near_plant(net, work, seed)
        move_route(net, now, work, period, seed, plant, _near_period(net, work, period))
    elif operator == PICKUPS:
        shake_pickups(net, now, work, below(work, rules.plants) if slot == NONE else shift.plant)
        if uniform(work) < 0.2:  # two plants may so exchange their suppliers
            shake_pickups(net, now, work, _near_plant(net, work, seed))
        mark_near(net, work, seed, size // 2 if uniform(work) < 0.4 else 0, False)
    elif operator == RETIRE:
        _retire(net, now, work, shift.plant, shift.type)
    else:
        _around_a_change(net, now, work, operator, period, seed, size)
    _take_out(net, now, work, operator, period)
    sort_removed(net, work, seed)


@inline
def _around_a_change(
    net: Network, now: Solution, work: Work, operator: int, period: int, seed: int, size: int
) -> None:
    """Reshape the seed's route or shift, if the operator does, and mark strings of stops around it."""
    run, other = work.run[0], NONE
    if operator == HAND_OVER:
        plant = now.shifts[period, now.visits[period, seed].shift].plant
        move_route(
            net,
            now,
            work,
            period,
            seed,
            plant if uniform(work) < 0.3 else _near_plant(net, work, seed),
            period,
        )
    elif operator == RECONNECT:
        seed = reconnect(net, now, work, period, seed)
    elif operator == RETYPE:
        other = change_type(net, now, work, period, now.visits[period, seed].shift)
    if operator not in (REROUTE, STRINGS):
        flush(net, now, work)
        size, run.whole = below(work, size + 1), uniform(work) < 0.6
    if size > 0:
        mark_strings(net, now, work, period, seed, size)
    if size > 0 and other != NONE:
        mark_strings(net, now, work, period, other, size)


@inline
def _take_out(net: Network, now: Solution, work: Work, operator: int, period: int) -> None:
    rules, run = net.rules[0], work.run[0]
    if operator in (RETIME, RETIRE):
        run.first, run.last = 0, rules.periods - 1
    elif operator == RELOAD:
        run.first, run.last = 0, NONE
    if rules.rigid:
        run.whole = False
    if run.whole:
        withdraw(net, now, work, run.first, NONE if operator in (RETIME, RETIRE) else run.last)
        return
    kept = 0
    for index in range(run.removed):
        customer = work.removed[index]
        if now.visits[period, customer].shift != NONE:
            unlink(now, work, period, customer)
            work.removed[kept], kept = customer, kept + 1
    run.removed = kept


@kernel
def _empty(now: Solution, work: Work, period: int, seed: int, whole_shift: bool) -> None:
    visit = now.visits[period, seed]
    shift = now.shifts[period, visit.shift]
    if whole_shift:
        mark_stretch(now, work, period, shift.first, shift.last)
        if shift.supplier != NONE:
            drop_pickup(now, work, period, visit.shift)
    else:
        mark_stretch(now, work, period, visit.head, now.visits[period, visit.head].tail)


@kernel
def _retire(net: Network, now: Solution, work: Work, plant: int, type_: int) -> None:
    """Empty one shift of the type, a light one, in each of its busiest periods."""
    counts, peak = now.counts[plant, type_], 0
    for period in range(len(counts)):
        peak = max(peak, counts[period])
    for period in range(len(counts)):
        lightest, least = NONE, 1e300
        for index in range(now.depots[plant, period].used if counts[period] == peak else 0):
            shift = now.shifts[period, net.plants[plant].first_slot + index]
            weight = (1 + shift.stops) * (0.5 + uniform(work))
            if shift.booked == type_ and weight < least:
                lightest, least = net.plants[plant].first_slot + index, weight
        if lightest != NONE:
            shift = now.shifts[period, lightest]
            if shift.supplier != NONE:
                drop_pickup(now, work, period, lightest)
            while shift.first != NONE:
                customer = shift.first
                mark(work, customer)
                unlink(now, work, period, customer)
                set_quantities(net, now, work, period, customer, 0.0)


@inline
def _near_plant(net: Network, work: Work, seed: int) -> int:
    return int(net.near_plants[seed, below(work, min(3, net.near_plants.shape[1]))])


@inline
def _near_period(net: Network, work: Work, period: int) -> int:
    periods = net.rules[0].periods
    target = period + (1 if uniform(work) < 0.75 else 2) * (1 if uniform(work) < 0.5 else -1)
    return int(min(max(target if 0 <= target < periods else 2 * period - target, 0), periods - 1))


@inline
def _pick_window(net: Network, work: Work, period: int) -> None:
    """The periods in which visits may move: all of a short horizon, or a few around the seed's."""
    run, periods = work.run[0], net.rules[0].periods
    run.first, run.last = 0, periods - 1
    if uniform(work) * periods > _SHORT_HORIZON:
        length = min(periods, 2 + below(work, min(periods // 2, _WINDOW)))
        run.first = min(max(0, period - below(work, length)), periods - length)
        run.last = run.first + length - 1
