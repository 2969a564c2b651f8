"""Sums that cannot work out: the input, the fleet, and the plants' own tanks."""

import math

import numpy as np
from numpy.typing import NDArray

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.diagnose.findings import Finding, Words, first_few, margin
from mdirp.solving.result import Obstacle
from mdirp.wording import count, listing

_LONGEST_PEAK = 7
_UNDER_OU = " when each visit fills the tank"


def supply(instance: Instance, policy: Policy, needs: Floats) -> Finding:
    """The input that customers' needs take, against all that the plants have and can fetch."""
    net, say, ratio = arrays_of(instance), Words(instance), instance.input_ratio
    need, kept = needs.sum(axis=0), net.plants.floor.sum(axis=0)
    own = net.plants.initial.sum() + np.cumsum(net.inflow.sum(axis=0))
    fetchable, available = (
        _largest_pickups(instance, policy).sum() * np.arange(1, net.periods + 1),
        net.availability.sum(),
    )
    lacking = ratio * need + kept - own - np.minimum(available, fetchable)
    slack = margin(instance, len(instance.sites)) * max(1, ratio)
    if lacking.max() <= slack:
        return Finding()
    first, t = int(np.argmax(lacking > slack)), int(lacking.argmax())
    missing = say.enough(lacking[t])
    if not instance.suppliers:
        kind, source = "supply", "there are no suppliers"
        remedy = f"Add a supplier, or at least {missing} to the plants' opening stock or inflow."
    elif available <= fetchable[t]:
        kind, source = "supply", f"the suppliers have {say.amount(available)}"
        remedy = f"Raise the suppliers' availability or the plants' opening stock by at least {missing}."
    elif not net.max_vehicles.any():
        kind, source = "pickups", "no plant has a vehicle to fetch more"
        remedy = "Allow the plants a vehicle (max_vehicles)."
    elif names := [net.plants.ids[j] for j in np.flatnonzero(_never_filled(instance, policy))]:
        kind = "pickups"
        stuck = listing(names, last="or")
        source = f"can fetch {say.amount(fetchable[t])}: no one pickup can fill {stuck}, as OU asks"
        remedy = "Allow any quantity (ML) at plants, or make one load and one supplier enough to fill a tank."
    else:
        kind, source = "pickups", f"one pickup per plant and period brings at most {say.amount(fetchable[t])}"
        remedy = f"Add at least {missing} by more opening stock, or by larger vehicles and plant tanks."
    keeping = f", and the plants must keep {say.amount(kept[t])}" if kept[t] else ""
    starting = f", starting {say.during(first)}" if first < t else ""
    message = (
        f"The supply of input falls {say.amount(lacking[t])} short{starting}. By {say.period(t)} the "
        f"customers need {say.amount(need[t])}{_UNDER_OU if policy.fills_customers else ''}, which takes "
        f"{say.amount(ratio * need[t])} of input{keeping}. "
        f"The plants have {say.amount(own[t])} of their own, and {source}."
    )
    obstacle = Obstacle(kind, message, remedy, None, first + 1, float(lacking[t]))
    return Finding([obstacle], _shared(needs, lacking / ratio) if ratio else 0.0)


def fleet(instance: Instance, policy: Policy, needs: Floats) -> Finding:
    """What customers need from the start, or over any short peak, against what all vehicles carry."""
    net, say, load = arrays_of(instance), Words(instance), instance.vehicle.capacity
    vehicles = net.max_vehicles.sum()
    if math.isinf(vehicles):
        return Finding()
    needed = _needed_between(instance, needs)
    periods = np.arange(net.periods)
    spans = np.maximum(1, periods[None, :] - periods[:, None] + 1)
    lacking = needed - spans * vehicles * load
    broken = lacking > margin(instance, len(instance.sites))
    if not broken.any():
        return Finding()
    rate = np.where(broken, needed / spans, 0)
    first, last = (int(t) for t in np.unravel_index(rate.argmax(), rate.shape))
    carried = f"the plants' {count(int(vehicles), 'vehicle')} of {say.amount(load)} can carry only"
    limit = (
        f"{carried} {say.amount(spans[first, last] * vehicles * load)}"
        if vehicles
        else "no plant has a vehicle"
    )
    message = (
        f"The customers need at least {say.amount(needed[first, last])} {say.during(first, last)}"
        f"{_UNDER_OU if policy.fills_customers else ''}, "
        f"but {limit}: {say.amount(lacking[first, last])} short."
    )
    remedy = f"Allow at least {count(math.ceil(rate.max() / load - 1e-9), 'vehicle')} in all (max_vehicles)"
    remedy += f", or use vehicles of at least {say.enough(rate.max() / vehicles)}." if vehicles else "."
    obstacle = Obstacle("fleet", message, remedy, None, last + 1, float(lacking[first, last]))
    return Finding([obstacle], _shared(needs, lacking.max(axis=0)))


def _needed_between(instance: Instance, needs: Floats) -> Floats:
    """[first, last]: the least that is delivered in those periods, even if tanks were filled just before."""
    net = arrays_of(instance)
    needed = np.zeros((net.periods, net.periods))
    needed[0] = needs.sum(axis=0)
    used = np.cumsum(net.demand, axis=1)
    until, since = used + net.customers.floor, used - net.demand + net.customers.capacity[:, None]
    for span in range(1, min(_LONGEST_PEAK + 1, net.periods)):
        firsts = np.arange(1, net.periods - span + 1)
        needed[firsts, firsts + span - 1] = np.maximum(0, until[:, span:] - since[:, :-span]).sum(axis=0)
    return needed


def _shared(cumulative: Floats, lacking: Floats) -> Floats:
    """[customer, period]: a running total that is lacking, shared among those who need product just then."""
    needs = np.diff(cumulative, axis=1, prepend=0)
    newly = np.diff(np.maximum.accumulate(np.maximum(lacking, 0)), prepend=0)
    return np.asarray(needs * np.minimum(1, newly / np.maximum(needs.sum(axis=0), 1e-12)))


def _never_filled(instance: Instance, policy: Policy) -> NDArray[np.bool_]:
    """By plant: under OU even its smallest pickup is more than a vehicle carries or a supplier has."""
    net = arrays_of(instance)
    least_room = net.plants.capacity - net.plants.initial - net.inflow.sum(axis=1)
    most = min(instance.vehicle.capacity, net.availability.max(initial=0)) + margin(
        instance, len(instance.sites)
    )
    return np.asarray((least_room > most) & policy.fills_plants & bool(instance.suppliers))


def _largest_pickups(instance: Instance, policy: Policy) -> Floats:
    net = arrays_of(instance)
    fetches = (net.max_vehicles > 0) & bool(instance.suppliers) & ~_never_filled(instance, policy)
    return np.where(fetches, np.minimum(instance.vehicle.capacity, net.plants.capacity), 0)


def plant_tanks(instance: Instance, policy: Policy) -> Finding:
    """Plants that overflow however much they ship, or stay too low however much they fetch."""
    net, say = arrays_of(instance), Words(instance)
    tanks, slack = net.plants, margin(instance, len(instance.sites)) * max(1, instance.input_ratio)
    shipped = np.minimum(net.max_vehicles * instance.vehicle.capacity, net.customers.capacity.sum())
    fetched = np.minimum(
        _largest_pickups(instance, policy)[:, None] * np.arange(1, net.periods + 1), net.availability.sum()
    )
    highest = tanks.initial[:, None] + np.cumsum(net.inflow, axis=1) + fetched
    short = np.maximum(0, tanks.floor - highest)
    least_peak, stock = np.zeros(net.inflow.shape), tanks.initial
    for t in range(net.periods):
        least_peak[:, t] = stock + net.inflow[:, t]
        stock = np.maximum(tanks.floor[:, t], least_peak[:, t] - instance.input_ratio * shipped)
    over = least_peak - tanks.capacity[:, None]

    def overflow(j: int) -> Obstacle:
        first, t = int(np.argmax(over[j] > slack)), int(over[j].argmax())
        message = (
            f"{tanks.ids[j]} receives {say.amount(net.inflow[j, t])} {say.during(t)}, which takes its stock "
            f"to at least {say.amount(least_peak[j, t])}, but its tank holds {say.amount(tanks.capacity[j])}."
        )
        message += f" It first overflows {say.during(first)}." if first < t else ""
        remedy = f"Raise its capacity to at least {say.enough(least_peak[j, t])}, or lower its inflow."
        return Obstacle("overflow", message, remedy, tanks.ids[j], t + 1, float(over[j, t]))

    def too_low(j: int) -> Obstacle:
        t = int(short[j].argmax())
        message = (
            f"{tanks.ids[j]} must hold {say.amount(tanks.floor[j, t])} at the end of {say.period(t)}, "
            f"but it can have at most {say.amount(highest[j, t])} by then."
        )
        remedy = (
            f"Lower the stock that it must keep, or raise its opening stock, by {say.enough(short[j, t])}."
        )
        return Obstacle("plant_stock", message, remedy, tanks.ids[j], t + 1, float(short[j, t]))

    obstacles = []
    for excess, describe in ((over, overflow), (short, too_low)):
        obstacles += first_few(np.flatnonzero((excess > slack).any(axis=1)).tolist(), tanks.ids, describe)
    return Finding(obstacles, plants_short=np.diff(np.maximum.accumulate(short, axis=1), axis=1, prepend=0))
