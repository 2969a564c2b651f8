"""The answers that screens and reports lead with, as plain text."""

import math
from collections.abc import Mapping, Sequence

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving.result import Result
from mdirp.views.costs import beyond_logistics, in_total
from mdirp.views.itinerary import itinerary_of
from mdirp.views.long_shifts import long_shift_warning
from mdirp.wording import clock, count, listing, money, quantity

METHOD_NAMES = {
    "integrated": "Integrated search",
    "three-phase": "Paper's three phases",
    "exact": "Exact model",
}
DOING = {
    Policy.ML_ML: "delivering any quantity",
    Policy.OU_ML: "filling plants' tanks",
    Policy.ML_OU: "filling customers' tanks",
    Policy.OU_OU: "filling all tanks",
}
_MOST_CLOSED_NAMED = 3
_NO_PLAN_BY_NIGHT = "No plan fits this reading of the hours over midnight"
_SAME_COST = 0.0005
_SAME_STOCK = 0.005
"""Of the larger of two closing stocks."""


def policy_name(policy: Policy) -> str:
    return f"{policy.description} ({policy})"


def every_policy(instance: Instance) -> str:
    return {4: "all four policies", 2: "both policies", 1: "the orders"}[len(instance.policies)]


def trip_counts(instance: Instance, routes: int, pickups: int) -> list[str]:
    """Return the numbers of trips in words. A network without suppliers has no pickups to speak of."""
    return [count(routes, "route"), *[count(pickups, "pickup")] * bool(instance.suppliers)]


def price(instance: Instance, amount: float) -> str:
    """Money in the network's currency; cents only where they matter."""
    return money(amount, instance.units.currency, 0 if abs(amount) >= 1000 else 2)


def price_change(instance: Instance, amount: float, *, beside: float = 0) -> str:
    """Money with its sign, and without cents where it stands `beside` a large total."""
    decimals = 0 if abs(amount) >= 1000 or beside >= 1000 else 2
    sign = "" if not round(amount, decimals) else "+" if amount > 0 else "−"
    return sign + money(abs(amount), instance.units.currency, decimals)


def volume(instance: Instance, amount: float) -> str:
    """A quantity in the network's unit; decimals only where they matter."""
    return quantity(round(amount, 0 if abs(amount) >= 1000 else 6), instance.units.quantity)


def length(instance: Instance, distance: float) -> str:
    return quantity(round(distance, 0 if distance >= 100 else 6), instance.units.distance)


def carbon(kilograms: float) -> str:
    return f"{quantity(round(kilograms, 0 if kilograms >= 100 else 1), 'kg')} of CO₂"


def percent(share: float, *, signed: bool = False) -> str:
    return f"{round(share, 3) + 0.0:{'+' if signed else ''},.1%}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def horizon(instance: Instance) -> str:
    """``7 days``. Only an English unit is given a plural."""
    unit = instance.units.period or "period"
    if unit in ("period", "hour", "shift", "day", "week", "month", "quarter", "year"):
        return count(instance.periods, unit)
    return f"{count(instance.periods, 'period')} ({unit})"


def period_label(instance: Instance, period: int) -> str:
    """A period's name where it stands alone, as on an axis or a button."""
    name = instance.period_name(period)
    return name if instance.period_labels else capitalised(name)


def network_summary(instance: Instance) -> str:
    groups = {"customer": instance.customers, "plant": instance.plants, "supplier": instance.suppliers}
    sites = listing([count(len(group), noun) for noun, group in groups.items() if group])
    kinds = {"product": instance.products or (), "vehicle type": instance.vehicle_types}
    more = listing([count(len(group), noun) for noun, group in kinds.items() if len(group) > 1])
    return f"{sites} over {horizon(instance)}" + (f", with {more}" if more else "")


def plan_headline(instance: Instance, plan: Plan) -> str:
    """Return the sentence that sums up a priced plan."""
    assert plan.cost is not None
    trips = listing(trip_counts(instance, len(plan.routes), len(plan.pickups)))
    return f"The plan costs {price(instance, plan.cost.total)} over {horizon(instance)}, with {trips}."


def comparison_headline(instance: Instance, plans: Mapping[Policy, Plan]) -> str:
    """What the choice of policy costs, from one or more priced plans."""
    totals = {policy: plan.cost.total for policy, plan in plans.items() if plan.cost}
    if len(totals) == 1:
        return plan_headline(instance, plans[next(iter(totals))])
    cheapest = min(totals, key=lambda policy: (totals[policy], list(Policy).index(policy)))
    dearest = max(totals, key=totals.__getitem__)
    least, extra = totals[cheapest], totals[dearest] - totals[cheapest]
    if extra <= _SAME_COST * least:
        return f"These policies all cost about the same: {price(instance, least)} over {horizon(instance)}."
    more = f"{percent(extra / least)} more" if least > 0 else "more"
    more += in_total(plan.cost for plan in plans.values() if plan.cost)
    return (
        f"{capitalised(DOING[dearest])} costs {more} than {DOING[cheapest]}: "
        f"{price(instance, extra)} extra over {horizon(instance)}."
    )


def stock_difference(ours: tuple[Instance, Plan], base: tuple[Instance, Plan]) -> list[tuple[str, str]]:
    """How much more or less one plan ends with than another, and where. Empty if about the same."""
    places = "in customers' tanks", "input at the plants"
    stocks = zip(itinerary_of(*ours).closing_stock, itinerary_of(*base).closing_stock, places, strict=True)
    return [
        (f"{volume(ours[0], abs(mine - theirs))} {'more' if mine > theirs else 'less'}", place)
        for mine, theirs, place in stocks
        if abs(mine - theirs) > max(0.001, _SAME_STOCK * max(mine, theirs))
    ]


def stock_caveat(base: tuple[Instance, Plan], ours: tuple[Instance, Plan], subject: str) -> str:
    """Stock left in a tank has been carried and paid for, so it belongs beside a difference in cost."""
    parts = [" ".join(part) for part in stock_difference(ours, base)]
    return f"{subject} ends with {listing(parts)}." if parts else ""


def leftover_sentence(instance: Instance, plan: Plan, base: Plan, subject: str = "") -> str:
    return stock_caveat(
        (instance, base), (instance, plan), f"That includes leftover stock: {subject or plan.policy}"
    )


def logistics_sentence(plan: Plan, base: Plan) -> str:
    """Compare two plans without purchases and running costs. Return nothing if they have none."""
    assert plan.cost is not None and base.cost is not None
    if not beyond_logistics([plan.cost, base.cost]) or base.cost.logistics <= 0:
        return ""
    change = plan.cost.logistics / base.cost.logistics - 1
    way = f"{percent(abs(change))} {'more' if change > 0 else 'less'}"
    return f"Its logistics alone cost {way if abs(change) > _SAME_COST else 'the same'}."


def comparison_remark(instance: Instance, plans: Mapping[str, Plan], *, logistics: bool = True) -> str:
    """Return what must be read with the headline on these named plans, or on one."""
    totals = {name: plan.cost.total for name, plan in plans.items() if plan.cost}
    if len(totals) < 2:
        return " ".join(plan_remark(instance, plan) for plan in plans.values())
    cheapest = min(totals, key=totals.__getitem__)
    dearest = max((name for name in totals if name != cheapest), key=totals.__getitem__)
    plan, base = plans[dearest], plans[cheapest]
    stock = leftover_sentence(instance, plan, base, dearest)
    alone = logistics_sentence(plan, base) if logistics else ""
    if alone and not stock:
        stock = f"{dearest} ends with about the same stock."
    opened, emitted = (words(instance, plans, (cheapest, dearest)) for words in (_plants_opened, _emitted))
    return " ".join(
        filter(None, (opened, stock, alone, emitted, long_shift_warning(instance, plans.values())))
    )


def plan_remark(instance: Instance, plan: Plan) -> str:
    """Say which optional plants a plan opens, what it emits, and whether a shift outlasts its period."""
    opened, emitted = plant_choice(instance, plan), itinerary_of(instance, plan).ledger.emissions
    parts = [opened] * bool(opened) + ([] if emitted is None else [f"emits {carbon(emitted)}"])
    facts = f"It {', and '.join(parts)}." if parts else ""
    return f"{facts} {long_shift_warning(instance, [plan])}".strip()


def plant_choice(instance: Instance, plan: Plan) -> str:
    """Return words such as ``opens South and leaves North closed``, or none if no plant is optional."""
    closed = itinerary_of(instance, plan).closed_plants
    opened = [plant.id for plant in instance.plants if plant.optional and plant.id not in closed]
    left = listing(closed) if len(closed) <= _MOST_CLOSED_NAMED else count(len(closed), "optional plant")
    parts = [f"opens {listing(opened, 8)}"] * bool(opened) + [f"leaves {left} closed"] * bool(closed)
    return " and ".join(parts)


def _plants_opened(instance: Instance, plans: Mapping[str, Plan], compared: Sequence[str]) -> str:
    choices = {name: plant_choice(instance, plan) for name, plan in plans.items()}
    if len(distinct := set(choices.values())) > 1:
        return " ".join(f"{name} {choices[name]}." for name in compared)
    return f"Each {choice}." if (choice := distinct.pop()) else ""


def _emitted(instance: Instance, plans: Mapping[str, Plan], compared: Sequence[str]) -> str:
    amounts = {name: itinerary_of(instance, plan).ledger.emissions for name, plan in plans.items()}
    words = {name: carbon(amount) for name, amount in amounts.items() if amount is not None}
    base, other = compared
    if len(words) < len(plans):
        return ""
    if len(set(words.values())) == 1:
        return f"Each emits {words[base]}."
    return f"{other} emits {words[other]}, and {base} {words[base].removesuffix(' of CO₂')}."


def race_headline(instance: Instance, ours: Result, papers: Result) -> str:
    """The integrated search against the paper's method on one pair, both with a plan."""
    assert ours.cost is not None and papers.cost is not None
    saving, base = papers.cost.total - ours.cost.total, papers.cost.total
    if abs(saving) <= _SAME_COST * base or base <= 0:
        return f"Under {ours.policy} both methods reach about {price(instance, ours.cost.total)}."
    return (
        f"Under {ours.policy} the integrated search is {percent(abs(saving) / base)} "
        f"{'cheaper' if saving > 0 else 'dearer'}{in_total([ours.cost, papers.cost])} "
        f"than the paper's method: "
        f"{price(instance, abs(saving))} {'less' if saving > 0 else 'more'}."
    )


def outcome(result: Result) -> str:
    """What is known of a result, in a few words. Only a proof says "optimal" or "no plan exists"."""
    if claim := result.unconfirmed:
        saved = claim.status if claim.status in ("optimal", "impossible") else "having a lower bound"
        return f"Saved as {saved}, which is {'wrong' if claim.refuted else 'unconfirmed'}"
    if result.status == "feasible" and result.excess is not None:
        most = percent(math.ceil(result.excess * 1000 - 1e-9) / 1000)
        return f"At most {most} above the optimum{in_total(filter(None, [result.cost]))}"
    if result.ran_out_of:
        return f"No plan found before the {result.ran_out_of} ran out"
    if result.stopped and result.status in ("feasible", "not_found"):
        return "Best plan when stopped" if result.plan else "Stopped before a plan was found"
    if result.diagnosis and result.diagnosis.rests_on_night_hours:
        return _NO_PLAN_BY_NIGHT
    return {
        "optimal": "Proven optimal",
        "feasible": "Best plan found",
        "impossible": "No plan exists",
        "not_found": "No plan found",
    }[result.status]


def no_plan_headline(results: Sequence[Result]) -> str:
    """Return the headline for results of which none has a plan."""
    if any(result.diagnosis and result.diagnosis.rests_on_night_hours for result in results):
        return f"{_NO_PLAN_BY_NIGHT}."
    proven = list(dict.fromkeys(result.policy for result in results if result.status == "impossible"))
    if Policy.ML_ML in proven:
        return "No plan exists for this network, under any policy."
    if proven:
        return f"No plan exists under {listing(proven, last='or')}."
    if any(result.stopped for result in results):
        return "The run was stopped before it found a plan."
    if spent := next((result.ran_out_of for result in results if result.ran_out_of), None):
        return f"No plan was found before the {spent} ran out."
    return "No plan was found."


def trips_sentence(instance: Instance, plan: Plan, period: int | None = None) -> str:
    """What a plan does in one period, or in all."""
    routes = [route for route in plan.routes if period in (None, route.period)]
    pickups = sum(period in (None, pickup.period) for pickup in plan.pickups)
    delivered = volume(instance, sum(route.load for route in routes))
    return ", ".join([*trip_counts(instance, len(routes), pickups), f"{delivered} delivered"])


def stock_sentence(instance: Instance, plan: Plan, site: str) -> str:
    """Say what a plant or a customer receives over the horizon."""
    arrivals = [pickup.quantity for pickup in plan.pickups if pickup.plant == site]
    arrivals += [stop.load for route in plan.routes for stop in route.stops if stop.customer == site]
    noun = "pickup" if any(plant.id == site for plant in instance.plants) else "visit"
    if not arrivals:
        return f"{site} needs no {noun}."
    return f"{site} receives {volume(instance, sum(arrivals))} in {count(len(arrivals), noun)}."


def drops_in_words(instance: Instance, drops: Mapping[str, float]) -> str:
    """``4,000 L``, or ``4,000 L Petrol and 2,500 L Diesel``."""
    parts = [f"{volume(instance, amount)} {product}".strip() for product, amount in drops.items()]
    return listing(parts, len(parts))


def opening_hours(window: tuple[float, float]) -> str:
    return "–".join(map(clock, window))
