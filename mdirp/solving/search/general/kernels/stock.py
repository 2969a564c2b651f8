"""A plant's tank: how much each of its pickups fetches, and what its input and stock cost."""

import math

from mdirp.solving.search.general.kernels.journal import touch_plant
from mdirp.solving.search.general.kernels.tables import MISSING, SLACK, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row


@inline
def load_limit(net: Network, now: Solution, period: int, pickup: Row) -> float:
    """How much more the pickup could bring."""
    room = net.types[now.shifts[period, pickup.shift].type].capacity - pickup.fetched
    return float(min(room, net.availability[pickup.supplier] - now.supplied[pickup.supplier]))


@kernel
def settle(net: Network, now: Solution, work: Work, plant: int) -> None:
    """Set the cheapest quantities for the plant's trips, from what the other plants leave.

    Lacking input is made up, and overflow is spilt. Leaves each period's stock and headroom in the outlook.
    """
    rules, run, site, views = net.rules[0], work.run[0], net.plants[plant], work.outlook[plant]
    touch_plant(work, plant)
    for period in range(rules.periods):
        for index in range(now.depots[plant, period].pickups):
            pickup = now.pickups[plant, period, index]
            now.supplied[pickup.supplier] -= pickup.fetched
            pickup.fetched = 0.0
    stock, cost, spilt, run.lack, run.short = site.initial, 0.0, 0.0, 0.0, NONE
    for period in range(rules.periods):
        given, depot, view = net.plant_periods[plant, period], now.depots[plant, period], views[period]
        stock += given.inflow
        view.headroom, lacking = site.capacity - stock, 0.0
        if view.headroom < -SLACK:
            stock, spilt = site.capacity, spilt - view.headroom
        if rules.fills_plants and depot.pickups:
            lacking, paid = _fetch(net, now, work, plant, period, period, max(0.0, view.headroom), math.inf)
            stock, cost = site.capacity, cost + paid
            view.headroom = lacking = lacking if lacking > SLACK else 0.0
        stock -= depot.drawn
        wanted = given.floor - stock
        if wanted > rules.epsilon and not rules.fills_plants:
            left, paid = _fetch(net, now, work, plant, 0, period, wanted, math.inf)
            stock, cost, wanted = given.floor - left, cost + paid, left
        if wanted > SLACK:
            stock, lacking = given.floor, lacking + wanted
        if lacking and run.short == NONE:
            run.short = period
        run.lack += lacking
        view.stock, view.lacking, cost = stock, lacking, cost + site.holding * stock
    if site.value > site.holding and not rules.fills_plants:
        most, worth = 1e12, site.value - site.holding
        left, paid = _fetch(net, now, work, plant, 0, rules.periods - 1, most, worth)
        cost += paid - worth * (most - left)
    account, cost = now.accounts[plant], cost + run.lack * site.price - site.value * stock
    now.totals[0].cost += cost - account.cost
    now.broken[MISSING] += run.lack + spilt - account.missing
    account.cost, account.missing, work.plant_flags[plant].unsettled = cost, run.lack + spilt, 0


@kernel
def _fetch(
    net: Network,
    now: Solution,
    work: Work,
    plant: int,
    earliest: int,
    period: int,
    wanted: float,
    worth: float,
) -> tuple[float, float]:
    """Have what is wanted by the period, on the cheapest trips. Returns what still lacks, and the cost."""
    epsilon, views, cost = net.rules[0].epsilon, work.outlook[plant], 0.0
    while wanted > epsilon:
        cheapest, when, which, amount, room = worth, NONE, NONE, 0.0, wanted
        for earlier in range(period, earliest - 1, -1):
            room = min(room, views[earlier].headroom)
            if room <= epsilon:
                break
            for index in range(now.depots[plant, earlier].pickups):
                pickup = now.pickups[plant, earlier, index]
                unit = net.prices[pickup.supplier, earlier] + net.plants[plant].holding * (period - earlier)
                if unit < cheapest and load_limit(net, now, earlier, pickup) > epsilon:
                    cheapest, when, which = unit, earlier, index
                    amount = min(room, load_limit(net, now, earlier, pickup))
        if when == NONE:
            break
        pickup = now.pickups[plant, when, which]
        pickup.fetched += amount
        now.supplied[pickup.supplier] += amount
        for later in range(when, period + 1):
            views[later].headroom -= amount
        wanted, cost = wanted - amount, cost + cheapest * amount
    return wanted, cost
