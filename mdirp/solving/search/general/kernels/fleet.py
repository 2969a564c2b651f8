"""What one more vehicle costs a plant.

A standing cost is paid on the busiest period, so no single move would ever lower it. While the search is
hot it sees only a share of that cost for a vehicle that works in few periods (`Work.usage`), which lets
vehicles come and go by small steps. The difference from the true cost is the solution's `bias`.
"""

from mdirp.solving.search.general.kernels.tables import BREACH, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE

_SOFTNESS = 1.0
_SOFTEST = 0.6


@kernel
def soften(net: Network, work: Work) -> None:
    rules = net.rules[0]
    power = min(_SOFTEST, _SOFTNESS * work.run[0].temperature / rules.standing) if rules.standing else 0.0
    for periods in range(1, rules.periods + 1):
        work.usage[periods] = (periods / rules.periods) ** power


@kernel
def _step(
    net: Network, now: Solution, work: Work, plant: int, type_: int, period: int, fewer: int
) -> tuple[float, float, float]:
    """The true cost, the cost seen and the breaches of one shift more than there are less `fewer`."""
    counts, standing = now.counts[plant, type_], net.types[type_].standing
    count, busier = counts[period] - fewer, 0
    breaches = 1.0 if count >= net.fleet[plant, type_] else 0.0
    if standing == 0:
        return 0.0, 0.0, breaches
    for other in range(len(counts)):
        busier += counts[other] > count and other != period
    return standing * (busier == 0), standing * (work.usage[busier + 1] - work.usage[busier]), breaches


@inline
def type_price(
    net: Network, now: Solution, work: Work, plant: int, type_: int, period: int, fewer: int
) -> float:
    """What a shift of the type costs before it moves. With `fewer` 1, that is one of those there."""
    _, seen, breaches = _step(net, now, work, plant, type_, period, fewer)
    return float(net.types[type_].fixed + seen + work.penalties[BREACH].price * breaches)


@inline
def shift_price(net: Network, now: Solution, work: Work, plant: int, type_: int, period: int) -> float:
    full = now.depots[plant, period].shifts >= net.plants[plant].max_vehicles
    return float(type_price(net, now, work, plant, type_, period, 0) + work.penalties[BREACH].price * full)


@kernel
def count_shift(
    net: Network, now: Solution, work: Work, plant: int, type_: int, period: int, sign: int
) -> None:
    """Book a shift, or with `sign` -1 take one off the books."""
    depot, totals, fewer = now.depots[plant, period], now.totals[0], int(sign < 0)
    true, seen, breaches = _step(net, now, work, plant, type_, period, fewer)
    totals.cost += sign * (true + net.types[type_].fixed)
    totals.bias += sign * (seen - true)
    now.broken[BREACH] += sign * (breaches + (depot.shifts - fewer >= net.plants[plant].max_vehicles))
    now.counts[plant, type_, period] += sign
    depot.shifts += sign


@inline
def free_slot(net: Network, now: Solution, plant: int, period: int) -> int:
    """Where a new shift of the plant can go, or NONE."""
    site = net.plants[plant]
    for slot in range(site.first_slot, site.first_slot + site.slots):
        shift = now.shifts[period, slot]
        if shift.booked == NONE and shift.first == NONE and shift.supplier == NONE:
            return slot
    return NONE


@inline
def slots_in_use(net: Network, now: Solution, plant: int, period: int) -> range:
    first = net.plants[plant].first_slot
    return range(first, first + now.depots[plant, period].used)
