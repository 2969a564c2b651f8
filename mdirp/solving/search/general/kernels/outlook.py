"""The price that a plant puts on shipping more, for a customer who is choosing its deliveries."""

import math

from mdirp.solving.search.general.kernels.stock import load_limit, settle
from mdirp.solving.search.general.kernels.tables import MISSING, SLACK, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row


@kernel
def refresh_outlook(net: Network, now: Solution, work: Work, plant: int) -> None:
    """Estimate, in units of input, what drawing more in each period means with today's pickup trips.

    `supply` is what can be drawn if those trips fetch all they can, `more` what one more trip adds, and
    `unit` the change in the plant's purchases and holding cost.
    """
    rules, site, views = net.rules[0], net.plants[plant], work.outlook[plant]
    settle(net, now, work, plant)
    penalty, trip_size = work.penalties[MISSING].price, _next_trip(net, now, work, plant)
    fullest, last_trip, price, more, overflow = site.initial, NONE, site.price, 0.0, NONE
    for period in range(rules.periods):
        depot, given, view = now.depots[plant, period], net.plant_periods[plant, period], views[period]
        fullest, most = min(site.capacity, fullest + given.inflow), 0.0
        overflow = period if view.headroom < -SLACK else overflow
        for index in range(depot.pickups):
            pickup = now.pickups[plant, period, index]
            most += pickup.fetched + max(0.0, load_limit(net, now, period, pickup))
            last_trip, price = period, net.prices[pickup.supplier, period]
        view.spare = max(0.0, fullest + most - site.capacity)
        fullest = min(site.capacity, fullest + most)
        if depot.pickups < site.max_pickups and not net.closed[rules.customers + plant, period]:
            more = trip_size
        more = min(more, site.capacity - fullest)
        fullest -= depot.drawn
        view.supply, view.more, view.unit = fullest - given.floor, more, math.inf
        # Where the tank runs empty, more shipping means buying more on the last trip, and holding it since.
        if view.stock <= given.floor + SLACK and not rules.fills_plants:
            view.unit = price - site.holding * (period if last_trip == NONE else last_trip)
    supply, level = math.inf, site.value - site.holding * rules.periods
    for period in range(rules.periods - 1, -1, -1):
        view = views[period]
        supply, level = min(supply, view.supply), level if view.unit == math.inf else view.unit
        view.unit = level + site.holding * period - (penalty if period < overflow else 0.0)
        view.supply, view.more = max(0.0, supply), max(0.0, view.more + min(0.0, supply))
        supply += view.spare
        if rules.fills_plants and now.depots[plant, period].pickups:
            level = net.prices[now.pickups[plant, period, 0].supplier, period] - site.holding * period
    flags = work.plant_flags[plant]
    flags.relief, flags.stale = max(0.0, flags.relief - penalty * work.run[0].lack), 0


@inline
def _next_trip(net: Network, now: Solution, work: Work, plant: int) -> float:
    """Note about what one more pickup would cost the plant, and return how much it could bring."""
    rules, flags = net.rules[0], work.plant_flags[plant]
    flags.relief, size = math.inf, 0.0
    for rank in range(len(net.availability)):
        supplier = net.near_suppliers[plant, rank]
        source, left = net.sources[plant, supplier], net.availability[supplier] - now.supplied[supplier]
        admits = net.sites[rules.customers + rules.plants + supplier].admits
        for type_ in range(len(net.types)):
            kind = net.types[type_]
            load = min(kind.capacity, net.plants[plant].capacity)
            usable = admits >> type_ & 1 and net.fleet[plant, type_] and source.length < math.inf
            if usable and left > 0.1 * min(load, net.availability[supplier]):
                cost = kind.per_distance * source.length + kind.per_hour * kind.pace * (
                    source.out + source.back
                )
                if size == 0 or cost * size < flags.relief * min(left, load):
                    flags.relief, size = cost, min(left, load)
        if size:
            break
    return size


@inline
def supply_charge(work: Work, option: Row, drawn: float) -> float:
    """Drawing more than the plant has costs the penalty or, if less, one more trip for up to `more`."""
    lacking, price = drawn - option.supply, work.penalties[MISSING].price
    if lacking <= SLACK:
        return 0.0
    by_trip = option.relief + price * max(0.0, lacking - option.more)
    return float(option.surcharge * lacking + min(price * lacking, by_trip))
