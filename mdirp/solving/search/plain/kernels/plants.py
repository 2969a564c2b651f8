"""A plant's side of a solution: its pickups, its account, and the price it puts on shipping more."""

import math

from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.plain.kernels.lot_sizing import size_lots
from mdirp.solving.search.plain.kernels.routes import excess, touch_plant
from mdirp.solving.search.plain.kernels.tables import LARGE, Network, Solution, Work

_SUPPLIERS_WEIGHED = 4
_SECOND_THOUGHTS = 0.15
"""In a large network, the chance of looking for other trips for a plant that is no worse off."""
_CONTEST = 0.05
"""The chance that the plants of a move all give up their pickups first, and so may swap suppliers."""


@kernel
def set_pickup(net: Network, now: Solution, plant: int, period: int, supplier: int, quantity: float) -> None:
    depot = now.depots[plant, period]
    for source, amount in ((depot.supplier, -depot.fetched), (supplier, quantity)):
        if source != NONE:
            available, epsilon = net.availability[source], net.rules[0].epsilon
            now.totals[0].missing -= excess(now.supplied[source], available, epsilon)
            now.supplied[source] += amount
            now.totals[0].missing += excess(now.supplied[source], available, epsilon)
    depot.supplier, depot.fetched = supplier, quantity


@kernel
def cancel_pickups(net: Network, now: Solution, work: Work, plant: int) -> None:
    touch_plant(work, plant)
    for period in range(net.rules[0].periods):
        if now.depots[plant, period].supplier != NONE:
            set_pickup(net, now, plant, period, NONE, 0.0)


@kernel
def plan_pickups(net: Network, now: Solution, work: Work, plant: int, anew: bool) -> None:
    """Give the plant its cheapest pickups for what it ships, from what the other plants leave.

    Unless `anew`, it chooses only among the trips that it has, which is many times quicker.
    """
    rules, site, steps = net.rules[0], net.plants[plant], work.steps
    for period in range(rules.periods):
        steps[period].chosen = now.depots[plant, period].supplier
    cancel_pickups(net, now, work, plant)
    stock, need = site.initial, 0.0
    for period in range(rules.periods):
        stock += net.plant_periods[plant, period].inflow
        steps[period].full = site.capacity - stock
        stock -= rules.ratio * now.depots[plant, period].shipped
        need = steps[period].need = max(need, net.plant_periods[plant, period].floor - stock)
    if (need <= rules.epsilon and site.worth <= site.holding) or site.max_vehicles == 0:
        return
    top = math.inf
    for period in range(rules.periods - 1, -1, -1):
        top = steps[period].top = min(top, steps[period].full)
    for period in range(rules.periods):
        step = steps[period]
        step.options, step.unit = 0, site.holding * (rules.periods - period) - site.worth
        if not anew and step.chosen != NONE:
            _offer_trip(net, now, work, plant, period, step.chosen, _left(net, now, step.chosen))
    if anew:
        _list_suppliers(net, now, work, plant, steps[rules.periods - 1].full if rules.fills_plants else need)
    price = work.run[0].missing_price
    size_lots(work, 0, rules.periods, rules.fills_plants, (price, price, price), math.inf, rules.epsilon)
    for period in range(rules.periods):
        if steps[period].chosen != NONE:
            option, quantity = work.options[period, steps[period].chosen], steps[period].quantity
            supplier = (
                _nearest_with(net, now, plant, quantity) if option.supply == math.inf else option.source
            )
            set_pickup(net, now, plant, period, supplier if anew else option.source, quantity)


@inline
def _left(net: Network, now: Solution, supplier: int) -> float:
    return float(max(0.0, net.availability[supplier] - now.supplied[supplier]))


@kernel
def _nearest_with(net: Network, now: Solution, plant: int, quantity: float) -> int:
    """The nearest supplier that has the quantity left, or else the one that has most."""
    richest: int = net.near_suppliers[plant, 0]
    for rank in range(len(net.availability)):
        supplier: int = net.near_suppliers[plant, rank]
        if _left(net, now, supplier) >= quantity - net.rules[0].epsilon:
            return supplier
        richest = supplier if _left(net, now, supplier) > _left(net, now, richest) else richest
    return richest


@inline
def _offer_trip(
    net: Network, now: Solution, work: Work, plant: int, period: int, supplier: int, supply: float
) -> None:
    rules, step = net.rules[0], work.steps[period]
    option, idle = work.options[period, step.options], now.depots[plant, period].routes == 0
    option.fixed = net.trips[plant, supplier] + (rules.fixed_cost if idle else 0.0)
    option.unit, option.supply = step.unit, supply
    option.room, option.source, option.relief, option.more = rules.capacity, supplier, math.inf, 0.0
    step.options += 1


@inline
def _list_suppliers(net: Network, now: Solution, work: Work, plant: int, wanted: float) -> None:
    """The nearest suppliers with something left, up to the first that has all that is wanted.

    In a large network, or if those have too little, one supplier without a limit stands for all, and each
    trip then goes to the nearest that can fill it.
    """
    rules, count, richest, listed = net.rules[0], 0, 0.0, 0.0
    if len(net.availability) == 0:
        return
    load = min(wanted, rules.capacity, net.plants[plant].capacity)
    nearest = _nearest_with(net, now, plant, load)
    plenty = _left(net, now, nearest) >= load
    for rank in range(0 if plenty and rules.customers > LARGE else len(net.availability)):
        supplier = net.near_suppliers[plant, rank]
        left = _left(net, now, supplier)
        # After the first few, only a supplier with more to give is of interest.
        if left <= rules.epsilon or (count >= 2 and left <= richest > wanted / 3):
            continue
        for period in range(rules.periods):
            _offer_trip(net, now, work, plant, period, supplier, left)
        count, richest, listed = count + 1, max(richest, left), listed + left
        if left >= wanted or count == _SUPPLIERS_WEIGHED:
            break
    if plenty and (count == 0 or (count == _SUPPLIERS_WEIGHED < len(net.availability) and listed < wanted)):
        for period in range(rules.periods):
            work.steps[period].options = 0
            _offer_trip(net, now, work, plant, period, nearest, math.inf)


@kernel
def settle_account(net: Network, now: Solution, plant: int) -> None:
    """Work out the plant's costs and missing input. Lacking input is made up, and overflow is spilt."""
    rules, site = net.rules[0], net.plants[plant]
    stock, cost, missing = site.initial, 0.0, 0.0
    for period in range(rules.periods):
        depot, given = now.depots[plant, period], net.plant_periods[plant, period]
        stock += given.inflow
        if depot.supplier != NONE:
            if rules.fills_plants:
                set_pickup(net, now, plant, period, depot.supplier, max(0.0, site.capacity - stock))
            stock += depot.fetched
            cost += net.trips[plant, depot.supplier]
            missing += excess(depot.fetched, rules.capacity, rules.epsilon)
        spilt = excess(stock, site.capacity, rules.epsilon)
        stock -= spilt + rules.ratio * depot.shipped
        lacking = excess(given.floor, stock, rules.epsilon)
        stock += lacking
        depot.missing = spilt + lacking
        missing += depot.missing
        cost += site.holding * stock + rules.fixed_cost * max(depot.routes, int(depot.supplier != NONE))
    account, totals, cost = now.accounts[plant], now.totals[0], cost - site.worth * stock
    totals.cost += cost - account.cost
    totals.missing += missing - account.missing
    account.cost, account.missing = cost, missing


@kernel
def settle_plants(net: Network, now: Solution, kept: Solution, work: Work, anew: bool) -> None:
    """Plan the pickups of plants whose shipments changed, in random order as they share suppliers."""
    run = work.run[0]
    always = not anew or net.rules[0].customers <= LARGE
    contest = anew and uniform(work) < _CONTEST
    for entry in range(run.touched):
        other = below(work, entry + 1)
        work.touched[entry], work.touched[other] = work.touched[other], work.touched[entry]
        if contest:
            cancel_pickups(net, now, work, work.touched[other])
    for entry in range(run.touched):
        plant = work.touched[entry]
        worse_off = now.accounts[plant].missing > kept.accounts[plant].missing
        worthwhile = always or worse_off or uniform(work) < _SECOND_THOUGHTS
        if contest or (worthwhile and _changed(net, now, kept, plant)):
            plan_pickups(net, now, work, plant, anew)
        settle_account(net, now, plant)


@inline
def _changed(net: Network, now: Solution, kept: Solution, plant: int) -> bool:
    for period in range(net.rules[0].periods):
        new, old = now.depots[plant, period], kept.depots[plant, period]
        if abs(new.shipped - old.shipped) + abs(new.fetched - old.fetched) > 1e-3 * net.rules[0].epsilon:
            return True
        if new.routes != old.routes:
            return True
    return False


@kernel
def refresh_outlook(net: Network, now: Solution, work: Work, plant: int) -> None:
    """Estimate, in units of product, what shipping more in each period means with today's pickup trips.

    `supply` is what can be shipped if those trips fetch all they can, and `more` what one more trip adds.
    `unit` is the change in the plant's holding cost. Periods of one `source` draw on the same stock.
    """
    rules, site, outlook = net.rules[0], net.plants[plant], work.outlook
    trip_size = _next_trip(net, now, work, plant)
    fullest = stock = site.initial
    drawn, source, last_trip, overflow = 0.0, plant * rules.periods, NONE, NONE
    for period in range(rules.periods):
        depot, given, view = (
            now.depots[plant, period],
            net.plant_periods[plant, period],
            outlook[plant, period],
        )
        fullest, stock = fullest + given.inflow, stock + given.inflow + depot.fetched
        view.spare, view.more = 0.0, trip_size
        if depot.supplier == NONE:
            view.more = max(0.0, min(trip_size, site.capacity - fullest))
            overflow = (
                period
                if (fullest if last_trip == NONE else stock) > site.capacity + rules.epsilon
                else overflow
            )
        else:
            left = max(0.0, net.availability[depot.supplier] - now.supplied[depot.supplier] - drawn)
            most = min(rules.capacity, depot.fetched + left)
            fetched = max(0.0, min(most, site.capacity - fullest))
            drawn += max(0.0, fetched - depot.fetched)
            fullest, view.spare, last_trip = fullest + fetched, most - fetched, period
            source = plant * rules.periods + period if view.spare > 0 else source
        fullest, stock = fullest - rules.ratio * depot.shipped, stock - rules.ratio * depot.shipped
        view.supply, view.source = fullest - given.floor, source
        # Where the tank runs empty, more shipping means fetching more on the last trip, and holding it since.
        empty = last_trip != NONE and not rules.fills_plants and stock <= given.floor + rules.epsilon
        view.unit = last_trip if empty else NONE
    supply, until, per_input = math.inf, float(rules.periods), 1 / max(rules.ratio, 1e-30)
    for period in range(rules.periods - 1, -1, -1):
        view, fetches = outlook[plant, period], now.depots[plant, period].supplier != NONE
        if fetches and view.supply <= supply:
            view.more = min(view.more, 0.0 if view.spare > 0 else trip_size)
        supply = min(supply, view.supply)
        until = view.unit if view.unit != NONE else until
        view.unit = rules.ratio * (site.holding * (period - until) + site.worth * (until == rules.periods))
        if period < overflow:
            view.unit -= rules.ratio * work.run[0].missing_price
        view.supply, view.deficit = max(0.0, supply) * per_input, max(0.0, -supply)
        view.more = max(0.0, view.more - view.deficit) * per_input
        if fetches:
            supply, until = supply + view.spare, float(period)
        if rules.ratio == 0:
            view.supply = math.inf
    work.flags[plant].stale = 0


@inline
def _next_trip(net: Network, now: Solution, work: Work, plant: int) -> float:
    """Note what one more pickup would cost the plant, and return how much it could bring."""
    rules = net.rules[0]
    for rank in range(len(net.availability)):
        supplier = net.near_suppliers[plant, rank]
        left: float = net.availability[supplier] - now.supplied[supplier]
        if left > 0.1 * min(rules.capacity, net.plants[plant].capacity, net.availability[supplier]):
            work.flags[plant].trip = net.trips[plant, supplier]
            return float(min(left, rules.capacity))
    work.flags[plant].trip = math.inf
    return 0.0
