"""Causes that only show together: the model with priced slacks says who would run short, and when."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.checker import TOLERANCE
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.diagnose.arithmetic import proofs
from mdirp.solving.diagnose.edits import edited
from mdirp.solving.diagnose.findings import Fault, Finding, Wording
from mdirp.solving.diagnose.remedies import (
    FEW_CUSTOMERS,
    PlanFinder,
    Remedy,
    limits_in_the_way,
    plan_finder,
    tested_remedies,
)
from mdirp.solving.effort import Effort
from mdirp.solving.feasibility import relaxed_models
from mdirp.solving.job import Job
from mdirp.solving.mip.program import Expression, Rows
from mdirp.solving.mip.stocks import StockModel
from mdirp.solving.result import Obstacle
from mdirp.wording import listing

_NODES, _GAP = 500, 1e-3
_PRICE_OF_EARLINESS = 0.05


@dataclass(frozen=True)
class _Slacks:
    """The slack that the elastic model needed, in arrays of [site, period]."""

    product_lacking: Floats
    input_lacking: Floats
    input_spilled: Floats


def combined_causes(
    instance: Instance, policy: Policy, effort: Effort, search: Callable[[Job], None] | None, ml_works: bool
) -> Finding:
    slacks = _least_slacks(instance, policy, effort.share(0.3))
    cause, remedy = _cause_and_remedy(instance, policy, effort, plan_finder(search), ml_works)
    if slacks is None:
        return Finding([Fault(Obstacle("combined", cause, remedy))])
    first, *others = _obstacles(instance, slacks)
    first = replace(first, message=f"{cause} {first.message}", remedy=remedy)
    return Finding([Fault(each) for each in (first, *others)], slacks.product_lacking, slacks.input_lacking)


def confirmed(
    instance: Instance,
    policy: Policy,
    found: list[Finding],
    effort: Effort,
    search: Callable[[Job], None] | None,
) -> list[Finding]:
    """Add what a checked plan shows to arithmetic's remedies, which are needed but may not be enough."""
    plan_for, faults = plan_finder(search), [fault for finding in found for fault in finding.faults]
    mended = edited(instance, (edit for fault in faults for edit in fault.edits))
    definite = any(fault.edits for fault in faults)
    one = "the first of these changes" if ", or " in faults[0].obstacle.remedy else "that change"
    named = one if len(faults) == 1 else "the first change named for each reason"
    if definite and plan_for(mended, policy, effort.share(0.5)):
        news = f"With {named}, a plan exists."
    elif remedies := tested_remedies(instance, policy, effort.share(0.7 if definite else 1), plan_for):
        news = _any_of(remedies)
    elif definite and (remedies := tested_remedies(mended, policy, effort, plan_for)):
        news = f"With {named}, and also {remedies[0].change}, a plan exists."
    elif definite and (left := proofs(mended, policy)):
        news = f"Even then there is no plan: {left[0].faults[0].obstacle.message}"
    else:
        return found
    first = replace(faults[0].obstacle, remedy=f"{faults[0].obstacle.remedy} {news}")
    return [replace(found[0], faults=[Fault(first), *found[0].faults[1:]]), *found[1:]]


def suspected_obstacle(
    instance: Instance, policy: Policy, effort: Effort, search: Callable[[Job], None] | None
) -> Obstacle | None:
    """Return the changes after which a plan is soon found, where there is neither a plan nor a proof."""
    plan_for = plan_finder(search)
    # A limit is not to blame if the same trial succeeds with nothing eased.
    if plan_for(instance, policy, effort.share(0.3)):
        return None
    if not (remedies := tested_remedies(instance, policy, effort, plan_for)):
        return None
    limits = listing(list(dict.fromkeys(each.limit for each in remedies)), last="or")
    return Obstacle("suspected", f"What seems to stand in the way is {limits}.", _any_of(remedies))


def _any_of(remedies: list[Remedy]) -> str:
    return f"A plan exists with {', or with '.join(each.change for each in remedies)}."


def _cause_and_remedy(
    instance: Instance, policy: Policy, effort: Effort, plan_for: PlanFinder, ml_works: bool
) -> tuple[str, str]:
    ou_matters = policy != Policy.ML_ML and (ml_works or plan_for(instance, Policy.ML_ML, effort.share(0.3)))
    if remedies := tested_remedies(instance, policy, effort.share(0.8), plan_for):
        limits, remedy = list(dict.fromkeys(each.limit for each in remedies)), _any_of(remedies)
    else:
        limits = list(dict.fromkeys(limits_in_the_way(instance, policy, effort, plan_for)))
        remedy = "Ease these limits together, or lower the demand." if limits else "Lower the demand."
    if ou_matters:
        limits = ["OU's rule of filling tanks", *limits]
        remedy = remedy if remedies else "Allow any quantity (ML-ML), or lower the demand."
    if not limits:
        return "The limits on vehicles, tanks and supply cannot all be met together.", remedy
    return (
        f"What stands in the way is {listing(limits, most=9)}{', taken together' * (len(limits) > 1)}.",
        remedy,
    )


def _least_slacks(instance: Instance, policy: Policy, effort: Effort) -> _Slacks | None:
    """Return the least slack of the simplest model that cannot do without any.

    Beyond a few customers that includes M1 with fractional trips: it is solved to the end in moments,
    whereas an integer model that is cut short would overstate the shortage.
    """
    fractional = islice(
        relaxed_models(instance, policy, effort), int(len(instance.customers) > FEW_CUSTOMERS)
    )
    for whole, models in ((False, fractional), (True, relaxed_models(instance, policy, effort))):
        for model, constraints in models:
            price = _add_slacks(model)
            if not whole:
                model.allow_fractions()
            limits = replace(effort, nodes=_NODES, gap=_GAP, proving=False)
            if not model.solve((*constraints, _lacks_only_when_empty), price, limits).found:
                return None
            if slacks := _solved_slacks(model):
                return slacks
    return None


def _solved_slacks(m: StockModel) -> _Slacks | None:
    customers, plants = m.net.demand.shape, m.net.inflow.shape
    tables = (
        _table(m, m.product_lacking, customers) + _missed_orders(m),
        _table(m, m.input_lacking, plants),
        _table(m, m.input_spilled, plants),
    )
    return _Slacks(*tables) if any(table.any() for table in tables) else None


def _add_slacks(m: StockModel) -> Expression:
    """Let demand and orders go unmet, a plant miss its floor, and inflow spill. Return what that costs.

    An early shortage costs a little more than a late one, so that none is shown before it is due.
    """
    m.product_lacking = m.amounts("product_lacking", m.tank_periods)
    missed = m.amounts("order_missed", range(len(m.net.orders)))
    m.order_missed = dict(zip(m.net.orders, missed.values(), strict=True))
    m.input_lacking = m.amounts("input_lacking", m.plant_periods)
    m.input_spilled = m.amounts("input_spilled", m.plant_periods)
    m.choices("empty", m.tank_periods if m.policy.fills_customers else [])
    for (k, t), slack in m.product_lacking.items():
        slack.setub(max(0, m.demand[k][t] + m.tanks.floor[k][t] - m.tanks.least_opening[k][t]))
    for j, t in m.plant_periods:
        m.input_lacking[j, t].setub(max(0, m.plants.floor[j][t] - m.plants.least_opening[j][t]))
        m.input_spilled[j, t].setub(m.inflow[j][t])
    # Dearer than the product that it makes, or missing input would pose as a way to serve customers.
    input_price = 2 / min(filter(None, m.ratios), default=1)
    lacking = m.product_lacking | {
        (order.tank, order.last): order.quantity / m.unit * share for order, share in m.order_missed.items()
    }
    priced = ((lacking, 1), (m.input_lacking, input_price), (m.input_spilled, input_price))
    return sum(
        price * (1 + _PRICE_OF_EARLINESS * (1 - t / len(m.periods))) * slack
        for slacks, price in priced
        for (_, t), slack in slacks.items()
    )


def _lacks_only_when_empty(m: StockModel) -> Rows:
    """Under OU only an empty tank may have slack, which could otherwise make a later filling smaller."""
    for (k, t), empty in m.block.empty.items() if m.policy.fills_customers else ():
        floor, slack = m.tanks.floor[k][t], m.product_lacking[k, t]
        yield slack <= slack.ub * empty
        highest = min(m.tanks.capacity[k], m.tanks.initial[k] + m.useful_delivery[k])
        yield m.tanks.gain(k, t) <= floor - m.tanks.initial[k] + max(0, highest - floor) * (1 - empty)


def _table(m: StockModel, slacks: Any, shape: tuple[int, ...]) -> Floats:
    amounts = np.zeros(shape)
    for at, slack in slacks.items():
        amounts[at] = m.quantity(slack)
    return np.where(amounts > TOLERANCE, amounts, 0)


def _missed_orders(m: StockModel) -> Floats:
    """Return [tank, period]: what is not delivered of each order, in its last period."""
    amounts = np.zeros(m.net.demand.shape)
    for order, share in m.order_missed.items():
        amounts[order.tank, order.last] = round(share.value, 6) * order.quantity
    return np.where(amounts > TOLERANCE, amounts, 0)


def _obstacles(instance: Instance, slacks: _Slacks) -> list[Obstacle]:
    net, say, obstacles = arrays_of(instance), Wording(instance), []
    for kind, amounts, tanks, outcome in (
        ("combined", slacks.product_lacking, net.tanks, "leaves {sites} short by {total}"),
        (
            "plant_stock",
            slacks.input_lacking,
            net.plants,
            "leaves {sites} {total} below the stock to keep",
        ),
        ("overflow", slacks.input_spilled, net.plants, "has no room at {sites} for {total} of inflow"),
    ):
        if amounts.any():
            t = int(np.argmax(amounts.any(axis=0)))
            site, total = int(amounts[:, t].argmax()), float(amounts.sum())
            sites = listing([tanks.names[each] for each in np.flatnonzero(amounts.any(axis=1))])
            what = outcome.format(sites=sites, total=say.amount(total))
            if np.count_nonzero(amounts) > 1:
                what += f" in all, starting with {say.amount(amounts[site, t])} at {tanks.names[site]}"
            message = f"The best attempt found {what} {say.during(t)}."
            if tanks is net.tanks and (missed := [o for o in net.orders if amounts[o.tank, o.last]]):
                message += f" It misses {listing([say.order(order) for order in missed], most=3)}."
            obstacles.append(Obstacle(kind, message, "", tanks.ids[site], t + 1, total))
    return obstacles
