"""A plant's tank: how much each of its pickups fetches, and what its input and stock cost."""

import math

from mdirp.solving.search.kernels.journal import save, touch_plant
from mdirp.solving.search.kernels.network import SLACK
from mdirp.solving.search.kernels.solution import NO_PICKUP, SUNK, Account, Pickup
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE

_PLENTY = 1e12


@inline
def could_add(pickup: Pickup) -> float:
    """Return how much more the pickup could bring."""
    return min(pickup.shift.type.capacity - pickup.fetched, pickup.supply.left)


@kernel
def _fetch(
    work: Work, account: Account, earliest: int, period: int, wanted: float, lowest: float, worth: float
) -> tuple[float, float]:
    """Have what is wanted by a period, from the cheapest pickups. Return what still lacks, and the cost.

    No pickup's price is below `lowest`, and none is used whose unit would cost `worth` or more.
    """
    epsilon, depots, holding, cost = work.net.epsilon, account.depots, account.plant.holding, 0.0
    while wanted > epsilon:
        cheapest, best, amount, room = worth, NO_PICKUP, 0.0, wanted
        for earlier in range(period, earliest - 1, -1):
            held, pickup = holding * (period - earlier), depots[earlier].pickup
            room = min(room, depots[earlier].outlook.headroom)
            if room <= epsilon or lowest + held >= cheapest:
                break
            while pickup:
                if pickup.price + held < cheapest and could_add(pickup) > epsilon:
                    cheapest, best, amount = pickup.price + held, pickup, min(room, could_add(pickup))
                pickup = pickup.next
        if not best:
            break
        best.fetched += amount
        best.supply.left -= amount
        for later in range(best.shift.depot.period, period + 1):
            depots[later].outlook.headroom -= amount
        wanted, cost = wanted - amount, cost + cheapest * amount
    return wanted, cost


@kernel
def _empty_pickups(work: Work, account: Account) -> float:
    """Give back all that the plant's pickups fetch. Return their lowest price."""
    lowest = math.inf
    for depot in account.depots:
        pickup = depot.pickup
        while pickup:
            save(work, pickup)
            save(work, pickup.supply)
            pickup.supply.left += pickup.fetched
            pickup.fetched, lowest, pickup = 0.0, min(lowest, pickup.price), pickup.next
    return lowest


@kernel
def settle(work: Work, account: Account) -> None:
    """Set the cheapest quantities for the plant's pickups, from what the other plants leave.

    Lacking input is made up and overflow is spilt, so that one fault does not count in every later period.
    """
    plant, totals, fills = account.plant, work.totals, work.fills_plants
    touch_plant(work, account)
    lowest = _empty_pickups(work, account) if account.pickups else math.inf
    stock, cost, spilt, lack, short = plant.initial, plant.running, 0.0, 0.0, NONE
    for depot in account.depots:
        outlook, period, lacking = depot.outlook, depot.period, 0.0
        stock += depot.inflow
        outlook.headroom = plant.capacity - stock
        if outlook.headroom < -SLACK:
            stock, spilt = plant.capacity, spilt - outlook.headroom
        if fills and depot.pickups:
            lacking, paid = _fetch(work, account, period, period, outlook.headroom, lowest, math.inf)
            stock, cost = plant.capacity, cost + paid
            outlook.headroom = lacking = lacking if lacking > SLACK else 0.0
        stock -= depot.drawn
        wanted = depot.floor - stock
        if wanted > work.net.epsilon and account.pickups and not fills:
            wanted, paid = _fetch(work, account, 0, period, wanted, lowest, math.inf)
            stock, cost = depot.floor - wanted, cost + paid
        if wanted > SLACK:
            stock, lacking = depot.floor, lacking + wanted
        if lacking and short == NONE:
            short = period
        outlook.lacking, lack, cost = lacking, lack + lacking, cost + plant.holding * stock
    if plant.value > plant.holding and account.pickups and not fills:
        worth = plant.value - plant.holding
        left, paid = _fetch(work, account, 0, work.net.periods - 1, _PLENTY, lowest, worth)
        cost += paid - worth * (_PLENTY - left)
    cost, bias = cost + lack * plant.price - plant.value * stock, 0.0
    if plant.optional and account.shifts == 0:
        cost, bias, spilt, lack, short = 0.0, cost if account.status == SUNK else 0.0, 0.0, 0.0, NONE
    totals.cost += cost - account.cost
    totals.bias += bias - account.bias
    totals.missing += lack + spilt - account.missing
    totals.pending -= account.pending
    account.cost, account.bias, account.missing, account.pending = cost, bias, lack + spilt, 0.0
    account.lack, account.short, account.unsettled = lack, short, False


@kernel
def settle_touched(work: Work) -> None:
    for index in range(work.touched_count):
        if work.touched[index].unsettled:
            settle(work, work.touched[index])
