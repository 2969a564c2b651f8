"""What one more vehicle costs a plant.

A standing cost is paid on the busiest period, so no single move would ever lower it. While the search is
hot it sees only a share of that cost for a vehicle that works in few periods (`Work.usage`), which lets
vehicles come and go by small steps. A hot search is untidy and wants more vehicles than a cold one, and it
is far easier to add one later than to retire one, so they also seem dearer then. The difference from the
true cost goes into the bias.
"""

import math

from mdirp.solving.search.kernels.journal import save, touch_plant
from mdirp.solving.search.kernels.network import VehicleType
from mdirp.solving.search.kernels.solution import SUNK, Account, Depot
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import inline, kernel


@inline
def is_unopened(account: Account) -> bool:
    """Return whether the plant is optional, and its first shift would bring its running cost."""
    return account.plant.optional and account.shifts == 0 and account.status != SUNK


@kernel
def soften(work: Work) -> None:
    net, parameters = work.net, work.parameters
    warmth = math.log(max(1.0, work.temperature / (parameters.hard_below * work.visit_cost)))
    power = min(parameters.softest, parameters.softness * warmth)
    fading = 2 * math.log(max(1.0, work.temperature / (parameters.thrifty_above * work.visit_cost)))
    for periods in range(1, net.periods + 1):
        work.usage[periods] = (periods / net.periods) ** power * (1 + parameters.thrift * min(1.0, fading))


@kernel
def _standing_cost(work: Work, depot: Depot, kind: VehicleType, others: int) -> tuple[float, float]:
    """Return the true standing cost of a shift beside so many others of its type, and the cost seen."""
    if kind.standing == 0:
        return 0.0, 0.0
    rosters, busier = depot.account.rosters[kind.index], 0
    for roster in rosters:
        busier += roster.shifts > others
    busier -= rosters[depot.period].shifts > others
    return kind.standing * (busier == 0), kind.standing * (work.usage[busier + 1] - work.usage[busier])


@kernel
def type_price(work: Work, depot: Depot, kind: VehicleType, counted: bool) -> float:
    """Return what a shift of the type costs before it moves. If `counted`, it is one of those there."""
    others = depot.account.rosters[kind.index][depot.period].shifts - counted
    breach = work.breach.price if others >= depot.plant.fleet[kind.index] else 0.0
    return kind.fixed + _standing_cost(work, depot, kind, others)[1] + breach


@kernel
def shift_price(work: Work, depot: Depot, kind: VehicleType, counted: bool) -> float:
    """Like `type_price`, with the plant's limit on all vehicles and the cost of opening the plant."""
    account, price = depot.account, type_price(work, depot, kind, counted)
    if account.shifts == counted and account.status != SUNK:
        price += depot.plant.running
    return price + work.breach.price if depot.shifts - counted >= depot.plant.max_vehicles else price


@kernel
def count_type(work: Work, depot: Depot, kind: VehicleType, change: int) -> None:
    """Book a shift of the type, or with a `change` of -1 take one off the books."""
    roster, totals = depot.account.rosters[kind.index][depot.period], work.totals
    others = roster.shifts - (change < 0)
    true, seen = _standing_cost(work, depot, kind, others)
    totals.cost += change * (true + kind.fixed)
    totals.bias += change * (seen - true)
    totals.breaches += change * (others >= depot.plant.fleet[kind.index])
    save(work, roster)
    roster.shifts += change


@kernel
def count_shift(work: Work, depot: Depot, kind: VehicleType, change: int) -> None:
    """Like `count_type`, for a shift that is opened or closed."""
    account, plant = depot.account, depot.plant
    count_type(work, depot, kind, change)
    work.totals.breaches += change * (depot.shifts - (change < 0) >= plant.max_vehicles)
    save(work, depot)
    depot.shifts += change
    if plant.optional:
        touch_plant(work, account)
        if account.shifts == (change < 0) and account.status != SUNK:
            account.pending += change * plant.running
            work.totals.pending += change * plant.running
        account.shifts += change
