"""What any plan must do, and what no plan need do, worked out with NumPy alone. It holds under every rule."""

import numpy as np

from mdirp.limits import TOLERANCE
from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats
from mdirp.model.policy import Policy

_CLEARANCE = 1 + 1e-5
"""A bound that only repeats a limit keeps clear of it, or a solver could not tell the two apart."""


def margin(net: Arrays, sites: int = 1) -> float:
    """What a plan could gain by using each rule's tolerance. A proof must clear it."""
    return TOLERANCE * sites * (net.periods + 2)


def overall_margin(net: Arrays) -> float:
    """Return what all tolerances together could gain a plan, in product or in input."""
    places = len(net.demand) + int(net.max_pickups.clip(1, 100).sum()) + len(net.supplier_ids)
    return margin(net, places) * max(1.0, float(net.ratios.max()))


def cumulative_need(net: Arrays, filled: bool = False) -> Floats:
    """Return [tank, period]: the least that must have been delivered by the end of the period.

    If visits leave tanks `filled`, the total is set by the period of the last one, so it rises in steps.
    """
    tanks, used = net.tanks, np.cumsum(net.demand, axis=1)
    need: Floats = np.maximum.accumulate(np.maximum(used + tanks.floor - tanks.initial[:, None], 0), axis=1)
    if filled:
        totals = used - net.demand + (tanks.capacity - tanks.initial)[:, None]
        nearly = need - margin(net)
        steps = np.array([row.searchsorted(least) for row, least in zip(totals, nearly, strict=True)])
        stepped = np.take_along_axis(totals, np.minimum(steps, net.periods - 1), axis=1)
        in_steps = (nearly > 0) & ~net.ordered[:, None]
        need = np.where(in_steps, np.maximum.accumulate(np.maximum(need, stepped), axis=1), need)
    return need


def largest_load(net: Arrays) -> float:
    """A little more than any vehicle carries, even with the tolerance."""
    return max(kind.capacity for kind in net.types) * _CLEARANCE + TOLERANCE


def useful_deliveries(net: Arrays, policy: Policy) -> Floats:
    """Return for each tank a total that some cheapest plan does not exceed, however large the vehicles.

    Under ML a tank gets more than it needs only to reach its least drop, or to rid a plant of input that
    it did not choose to have.
    """
    ordered = net.demand.sum(axis=1) * _CLEARANCE + margin(net)
    return np.where(net.ordered, ordered, _useful_to_tanks(net, policy))


def _useful_to_tanks(net: Arrays, policy: Policy) -> Floats:
    tanks, plants = net.tanks, net.plants
    room = (tanks.capacity - tanks.initial + net.demand.sum(axis=1)) * _CLEARANCE
    fits = np.minimum(room, largest_load(net) * net.periods)
    if policy.fills_customers:
        return np.where(tanks.capacity - tanks.initial > largest_load(net) + margin(net), 0, fits)
    if _values_closing_stock(net):
        return np.asarray(fits)
    unwanted = plants.initial.sum() + net.inflow.sum() + plants.floor.max(axis=1).sum()
    if policy.fills_plants:
        unwanted += net.periods * plants.capacity[np.isfinite(plants.capacity)].sum()
    overflows = (net.inflow.any(axis=1) & np.isfinite(plants.capacity)).any()
    dearer = net.tank_ratio * plants.holding_cost.max() > tanks.holding_cost
    takes = (net.tank_ratio > 0) & (dearer | overflows)
    surplus = np.divide(unwanted, net.tank_ratio, out=np.zeros(len(takes)), where=takes)
    return np.asarray(np.minimum(fits, _most_needed(net) + surplus))


def _most_needed(net: Arrays) -> Floats:
    """Return each tank's need over the horizon, plus the most that least drops can add to it."""
    return np.asarray(cumulative_need(net)[:, -1] + net.periods * net.min_drop * _CLEARANCE)


def useful_pickups(net: Arrays, policy: Policy) -> Floats:
    """Return for each plant an amount that some cheapest plan does not exceed in one period's pickups."""
    plants = net.plants
    most = np.minimum(plants.capacity * _CLEARANCE + 2 * TOLERANCE, largest_load(net) * net.max_pickups)
    if policy.fills_plants:
        least_room = plants.capacity - plants.initial - net.inflow.sum(axis=1)
        return np.where(least_room > most + overall_margin(net), 0, most)
    if _values_closing_stock(net):
        return np.asarray(most)
    delivered = useful_deliveries(net, policy) if policy.fills_customers else _most_needed(net)
    return np.asarray(np.minimum(most, net.tank_ratio @ delivered + plants.floor.max(axis=1).clip(0)))


def _values_closing_stock(net: Arrays) -> bool:
    return bool(net.tanks.closing_value.any() or net.plants.closing_value.any())
