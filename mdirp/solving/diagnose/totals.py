"""Sums that cannot work out: the input, the fleet, the throughput, and the plants' own tanks."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdirp.model.arrays import Arrays, arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.model.rules import Support
from mdirp.solving.diagnose.findings import Fault, Finding, Wording, first_few
from mdirp.solving.needs import cumulative_need, overall_margin
from mdirp.solving.reach import can_fetch, limits_of, vehicles_at
from mdirp.solving.result import Obstacle
from mdirp.wording import count, listing

SUPPORT = Support(
    "The test of the network's totals",
    {"vehicle_types", "max_routes", "max_pickups", "products"}
    | {"fleet", "closed", "access", "no_road", "window", "max_hours"}
    | {"orders", "max_throughput", "optional"},
)
_LONGEST_PEAK = 7


def _under_ou(net: Arrays, policy: Policy) -> str:
    return " when each visit fills the tank" if policy.fills_customers and not net.ordered.all() else ""


def supply(instance: Instance, policy: Policy) -> Finding:
    """The input that customers' needs take, against all that the plants have and can fetch."""
    net, say = arrays_of(instance), Wording(instance)
    needs = cumulative_need(net, policy.fills_customers) * _blended(net)[:, None]
    need, taken = needs.sum(axis=0), net.tank_ratio @ needs
    kept = net.plants.floor[~net.optional].sum(axis=0)
    own = net.plants.initial.sum() + np.cumsum(net.inflow.sum(axis=0))
    fetchable, available = np.cumsum(_largest_pickups(net, policy).sum(axis=0)), net.availability.sum()
    lacking, slack = taken + kept - own - np.minimum(available, fetchable), overall_margin(net)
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
    elif not vehicles_at(net).any():
        kind, source = "pickups", "no plant has a vehicle to fetch more"
        remedy = f"Allow the plants a vehicle ({_fleet_key(net)})."
    elif not can_fetch(net).any():
        kind, source = "pickups", "no vehicle can make a pickup"
        remedy = "Check max_pickups, and the suppliers' roads, windows and allowed types against the shifts."
    elif names := [net.plants.ids[j] for j in np.flatnonzero(_never_filled(net, policy))]:
        kind = "pickups"
        stuck = listing(names, last="or")
        source = f"can fetch {say.amount(fetchable[t])}: no one pickup can fill {stuck}, as OU asks"
        remedy = "Allow any quantity (ML) at plants, or make one load and one supplier enough to fill a tank."
    else:
        trips = (
            "the pickups that they can make bring" if net.rules else "one pickup per plant and period brings"
        )
        kind, source = "pickups", f"{trips} at most {say.amount(fetchable[t])}"
        shut = say.closures([*net.supplier_nodes.tolist(), *net.plant_nodes.tolist()], 0, t)
        source += _with_closed(shut)
        ways = ["more opening stock", *["larger vehicles and plant tanks"] * bool(fetchable[t])]
        ways += [f"opening {listing([name for name, _ in shut], last='or')} then"] * bool(shut)
        remedy = f"Add at least {missing} by {', or by '.join(ways)}."
    keeping = f", and the plants must keep {say.amount(kept[t])}" if kept[t] else ""
    starting = f", starting {say.during(first)}" if first < t else ""
    message = (
        f"The supply of input falls {say.amount(lacking[t])} short{starting}. By {say.period(t)} the "
        f"customers need {say.amount(need[t])}{_under_ou(net, policy)}, which takes "
        f"{say.amount(taken[t])} of input{keeping}. "
        f"The plants have {say.amount(own[t])} of their own, and {source}."
    )
    obstacle = Obstacle(kind, message, remedy, None, first + 1, float(lacking[t]))
    ratios = net.tank_ratio[:, None]
    return Finding([Fault(obstacle)], _shared(needs * ratios, lacking) / np.where(ratios > 0, ratios, 1))


def _with_closed(shut: list[tuple[str, str]]) -> str:
    return f", with {listing([f'{name} closed {when}' for name, when in shut])}" if shut else ""


def _blended(net: Arrays) -> NDArray[np.bool_]:
    """Return for each tank whether it counts. Among several products, those that take no input do not."""
    return np.asarray((net.tank_ratio > 0) | (len(net.ratios) == 1))


def _fleet_key(net: Arrays) -> str:
    return "fleet" if "fleet" in net.rules else "max_vehicles"


def _most_shipped(net: Arrays) -> Floats:
    """Return [plant, period]: the most it can ship, with as many of the roomiest shifts as it may have."""
    room, left, most = limits_of(net, "capacity") * limits_of(net, "max_routes"), net.max_vehicles, 0.0
    for kind in np.argsort(-room)[: np.count_nonzero(room)]:
        shifts = np.minimum(left, net.fleet[:, kind])
        most, left = most + shifts * room[kind], left - np.where(np.isinf(left), 0, shifts)
    return np.where(net.closed[net.plant_nodes], 0, np.reshape(most, (-1, 1)))


class _Overload(NamedTuple):
    """The run of periods in which the customers' needs exceed what can be shipped by most per period."""

    first: int
    last: int
    needed: float
    carried: float
    customers_short: Floats

    @property
    def rate(self) -> float:
        return (self.needed - self.carried) / (self.last - self.first + 1)

    def finding(self, kind: str, instance: Instance, policy: Policy, limit: str, remedy: str) -> Finding:
        say, lacking = Wording(instance), self.needed - self.carried
        message = (
            f"The customers need at least {say.amount(self.needed)} {say.during(self.first, self.last)}"
            f"{_under_ou(arrays_of(instance), policy)}, but {limit}: {say.amount(lacking)} short."
        )
        obstacle = Obstacle(kind, message, remedy, None, self.last + 1, lacking)
        return Finding([Fault(obstacle)], self.customers_short)


def fleet(instance: Instance, policy: Policy) -> Finding:
    """Compare what customers need, from the start or over any short peak, with what all vehicles carry."""
    overload = _overload(instance, policy, _most_shipped(arrays_of(instance)).sum(axis=0))
    if overload is None:
        return Finding()
    words = _fleet_words(instance, overload.carried, overload.rate, overload.first, overload.last)
    return overload.finding("fleet", instance, policy, *words)


def throughput(instance: Instance, policy: Policy) -> Finding:
    """Compare the same needs with what the plants may ship, where the fleet alone would be enough."""
    net, say = arrays_of(instance), Wording(instance)
    if "max_throughput" not in net.rules or fleet(instance, policy).faults:
        return Finding()
    allowed = np.minimum(_most_shipped(net), net.max_throughput[:, None])
    if (overload := _overload(instance, policy, allowed.sum(axis=0))) is None:
        return Finding()
    limit = f"the plants' throughput allows only {say.amount(overload.carried)}"
    remedy = f"Raise the plants' max_throughput by at least {say.enough(overload.rate)} in all."
    return overload.finding("max_throughput", instance, policy, limit, remedy)


def _overload(instance: Instance, policy: Policy, daily: Floats) -> _Overload | None:
    """Return the worst overload if at most `daily` is shipped in each period, or None."""
    net = arrays_of(instance)
    if np.isinf(daily).all():
        return None
    needs = cumulative_need(net, policy.fills_customers)
    needed, so_far = (
        _needed_between(instance, needs),
        np.cumsum(np.minimum(daily, 2 * needs[:, -1].sum() + 1)),
    )
    carried = np.maximum(0, so_far[None, :] - np.append(0, so_far[:-1])[:, None])
    lacking = needed - carried
    broken = lacking > overall_margin(net)
    if not broken.any():
        return None
    periods = np.arange(net.periods)
    rate = np.where(broken, lacking / np.maximum(1, periods[None, :] - periods[:, None] + 1), 0)
    first, last = (int(t) for t in np.unravel_index(rate.argmax(), rate.shape))
    amounts = float(needed[first, last]), float(carried[first, last])
    return _Overload(first, last, *amounts, _shared(needs, lacking.max(axis=0)))


def _fleet_words(instance: Instance, carried: float, rate: float, first: int, last: int) -> tuple[str, str]:
    """The limit and the remedy, when each of these periods lacks room for `rate` on average."""
    net, say = arrays_of(instance), Wording(instance)
    if not net.rules:
        vehicles, load = int(net.max_vehicles.sum()), net.only_type.capacity
        fleet = f"the plants' {count(vehicles, 'vehicle')} of {say.amount(load)}"
        limit, enough = f"{fleet} can carry only {say.amount(carried)}", math.ceil(rate / load - 1e-9)
        remedy = f"Allow at least {count(vehicles + enough, 'vehicle')} in all (max_vehicles)"
        remedy += f", or use vehicles of at least {say.enough(load + rate / vehicles)}." if vehicles else "."
        return limit if vehicles else "no plant has a vehicle", remedy
    rooms = limits_of(net, "capacity") * limits_of(net, "max_routes").clip(1)
    kind, more = int(rooms.argmax()), math.ceil(rate / rooms.max() - 1e-9)
    shut = say.closures(net.plant_nodes.tolist(), first, last)
    opening = f"{listing([name for name, _ in shut], last='or')} then"
    if net.closed[net.plant_nodes, first : last + 1].all():
        return f"nothing can be delivered{_with_closed(shut)}", f"Open {opening}."
    vehicles_needed = say.vehicle(kind) if more == 1 else f"{more:,} {say.vehicles(kind)}"
    return (
        f"the fleet can carry only {say.amount(carried)}{_with_closed(shut)}",
        f"Add at least {vehicles_needed} ({_fleet_key(net)}){f', or open {opening}' if shut else ''}.",
    )


def _needed_between(instance: Instance, needs: Floats) -> Floats:
    """Return [first, last]: the least delivered in those periods, even if tanks were filled just before."""
    net = arrays_of(instance)
    needed = np.zeros((net.periods, net.periods))
    tanks, demand = ~net.ordered, net.demand[~net.ordered]
    needed[0] = needs[tanks].sum(axis=0)
    used = np.cumsum(demand, axis=1)
    until, since = used + net.tanks.floor[tanks], used - demand + net.tanks.capacity[tanks, None]
    for span in range(1, min(_LONGEST_PEAK + 1, net.periods)):
        firsts = np.arange(1, net.periods - span + 1)
        needed[firsts, firsts + span - 1] = np.maximum(0, until[:, span:] - since[:, :-span]).sum(axis=0)
    ordered = np.zeros(needed.shape)
    for order in net.orders:
        ordered[order.first, order.last] += order.quantity
    return np.asarray(needed + ordered[::-1].cumsum(axis=0)[::-1].cumsum(axis=1))


def _shared(cumulative: Floats, lacking: Floats) -> Floats:
    """Return [tank, period]: each period's new shortage, shared among the tanks that need product then."""
    needs = np.diff(cumulative, axis=1, prepend=0)
    newly = np.diff(np.maximum.accumulate(np.maximum(lacking, 0)), prepend=0)
    return np.asarray(needs * np.minimum(1, newly / np.maximum(needs.sum(axis=0), 1e-12)))


def _one_period_of_pickups(net: Arrays, limited: bool = True) -> Floats:
    """Return [plant, period]: the most that its vehicles can bring.

    If `limited`, one supplier's stock caps a load.
    """
    able = can_fetch(net)
    loads = np.where(able, limits_of(net, "capacity"), 0).max(axis=2)
    loads = (
        np.minimum(loads, net.availability if limited else np.inf)[:, :, None]
        * ~net.closed[net.supplier_nodes]
    )
    trips = np.minimum(net.max_pickups, np.minimum(net.max_vehicles, (vehicles_at(net)).sum(axis=1)))
    return np.asarray(loads.max(axis=1, initial=0) * trips[:, None] * ~net.closed[net.plant_nodes])


def _never_filled(net: Arrays, policy: Policy) -> NDArray[np.bool_]:
    """Return for each plant whether OU's smallest filling exceeds a load or what a supplier has."""
    least_room = net.plants.capacity - net.plants.initial - net.inflow.sum(axis=1)
    most = _one_period_of_pickups(net).max(axis=1) + overall_margin(net)
    return np.asarray((least_room > most) & policy.fills_plants & can_fetch(net).any(axis=(1, 2)))


def _largest_pickups(net: Arrays, policy: Policy) -> Floats:
    """Return [plant, period]: the most that it can fetch and hold."""
    most = np.minimum(_one_period_of_pickups(net, limited=False), net.plants.capacity[:, None])
    return np.where(_never_filled(net, policy)[:, None], 0, most)


def plant_tanks(instance: Instance, policy: Policy) -> Finding:
    """Plants that overflow however much they ship, or stay too low however much they fetch."""
    net, say = arrays_of(instance), Wording(instance)
    tanks, slack = net.plants, overall_margin(net)
    blended = np.minimum(_most_shipped(net), net.tanks.capacity.sum()) * net.ratios.max()
    fetched = np.minimum(np.cumsum(_largest_pickups(net, policy), axis=1), net.availability.sum())
    highest = tanks.initial[:, None] + np.cumsum(net.inflow, axis=1) + fetched
    short = np.maximum(0, tanks.floor - highest)
    least_peak, stock = np.zeros(net.inflow.shape), tanks.initial
    for t in range(net.periods):
        least_peak[:, t] = stock + net.inflow[:, t]
        stock = np.maximum(tanks.floor[:, t], least_peak[:, t] - blended[:, t])
    over = least_peak - tanks.capacity[:, None]
    over[net.optional] = short[net.optional] = 0  # such a plant can stay closed

    def overflow(j: int) -> Fault:
        first, t = int(np.argmax(over[j] > slack)), int(over[j].argmax())
        message = (
            f"{tanks.ids[j]} receives {say.amount(net.inflow[j, t])} {say.during(t)}, which takes its stock "
            f"to at least {say.amount(least_peak[j, t])}, but its tank holds {say.amount(tanks.capacity[j])}."
        )
        message += f" It first overflows {say.during(first)}." if first < t else ""
        remedy = f"Raise its capacity to at least {say.enough(least_peak[j, t])}, or lower its inflow."
        return Fault(Obstacle("overflow", message, remedy, tanks.ids[j], t + 1, float(over[j, t])))

    def too_low(j: int) -> Fault:
        t = int(short[j].argmax())
        message = (
            f"{tanks.ids[j]} must hold {say.amount(tanks.floor[j, t])} at the end of {say.period(t)}, "
            f"but it can have at most {say.amount(highest[j, t])} by then."
        )
        remedy = (
            f"Lower the stock that it must keep, or raise its opening stock, by {say.enough(short[j, t])}."
        )
        return Fault(Obstacle("plant_stock", message, remedy, tanks.ids[j], t + 1, float(short[j, t])))

    faults = []
    for excess, describe in ((over, overflow), (short, too_low)):
        faults += first_few(np.flatnonzero((excess > slack).any(axis=1)).tolist(), tanks.ids, describe)
    return Finding(faults, plants_short=np.diff(np.maximum.accumulate(short, axis=1), axis=1, prepend=0))
