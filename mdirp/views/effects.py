"""What a scenario or a better plan does, in sentences. None claims more than the effect's `finding`."""

import math

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Cost, Plan
from mdirp.simulation.stock_effect import owed_to_stock
from mdirp.views.costs import beyond_logistics
from mdirp.views.itinerary import itinerary_of
from mdirp.views.sentences import carbon, horizon, percent, plant_choice, price, price_change, stock_caveat
from mdirp.whatif.changes import OwnOrders
from mdirp.whatif.comparison import Effect, Side
from mdirp.whatif.saving import Savings
from mdirp.wording import count, money

FINDINGS = {
    "pending": "Waiting",
    "provisional": "Provisional",
    "same": "No difference",
    "too_close": "No clear effect",
    "cheaper": "Cheaper",
    "dearer": "Dearer",
    "no_plan": "No plan",
    "mended": "Has a plan",
}
_NOTABLE_DELIVERY = 0.01


def has_overheads(instance: Instance) -> bool:
    """Whether the total holds more than logistics: purchases, or the plants' running costs."""
    return bool(arrays_of(instance).rules & {"price", "running_cost"})


def effect_headline(effect: Effect) -> str:
    return f"{effect.scenario.name} — {_answer(effect)}."


def _answer(effect: Effect) -> str:
    instance, finding = effect.before.instance, effect.finding
    over, difference = f"over {horizon(instance)}", effect.difference or 0.0
    if finding == "pending":
        return "no answer yet"
    if finding == "no_plan":
        return _no_plan(effect.after) + (", as in the baseline" if effect.before.total is None else "")
    total = price(instance, effect.after.total or 0)
    if finding == "mended":
        return f"a plan costs {total} {over}, where for the baseline {_no_plan(effect.before)}"
    if finding == "same":
        return f"no difference{' found' if effect.spread and not effect.is_empty else ''}: {total} {over}"
    if finding == "too_close":
        return f"changes the cost by less than {bound_of(effect)} either way {over}"
    if not round(difference, 2):
        return "no difference so far"
    share = f"{_share(abs(difference), effect.before.total)} " if effect.before.total else ""
    way, amount = "more" if difference > 0 else "less", price(instance, abs(difference))
    way += " in total" if has_overheads(instance) or has_overheads(effect.after.instance) else ""
    return f"{'so far about' if finding == 'provisional' else 'costs'} {share}{way}: {amount} {over}"


def at_most(instance: Instance, amount: float) -> str:
    """Return an amount of money, rounded up to two digits."""
    step = max(0.01, 10.0 ** (math.floor(math.log10(max(amount, 0.01))) - 1))
    return money(math.floor(amount / step + 1) * step, instance.units.currency, 0 if step >= 1 else 2)


def bound_of(effect: Effect) -> str:
    """Return the most that the cost changes, up or down, by the far end of the interval."""
    return at_most(effect.before.instance, abs(effect.difference or 0) + (effect.spread or 0))


def _share(amount: float, total: float) -> str:
    return percent(amount / total) if amount / total >= 0.0005 else "under 0.1%"


def _no_plan(side: Side) -> str:
    if side.result and side.result.status == "impossible":
        return "no plan exists"
    return "no plan was found" if side.outcome and side.outcome.settled else "no plan has been found so far"


def trust_sentence(effect: Effect) -> str:
    """How far the headline can be trusted."""
    instance, spread, outcome = effect.before.instance, effect.spread, effect.after.outcome
    if effect.finding == "provisional":
        return "Provisional: this has not been tested against the search's own noise, and may move."
    if effect.finding == "no_plan" and outcome:
        proven = outcome.result.status == "impossible"
        return (
            "That is proven, not a failure of the search."
            if proven
            else "That does not prove that none exists."
        )
    if spread is None or outcome is None or effect.is_empty:
        return ""
    if not round(spread, 2):
        return "Every search agrees."
    margin = money(spread, instance.units.currency, 0 if spread >= 100 else 2)
    if effect.finding == "too_close":
        difference = price_change(instance, effect.difference or 0, beside=effect.before.total or 0)
        return f"The best plans differ by {difference}, give or take {margin}, so the parts may be luck too."
    if effect.finding == "same":
        return f"It changes the cost by less than {bound_of(effect)} either way."
    if effect.is_widened:
        return f"Give or take {margin}: a wide margin, since the plants differ."
    return f"Give or take {margin} for the search's luck."


def logistics_sentence(instance: Instance, before: Cost, after: Cost, *, noisy: bool = False) -> str:
    """The change without purchases and running costs, as a share of logistics."""
    if not beyond_logistics([before, after]):
        return ""
    step = after.logistics - before.logistics
    if not round(step, 2):
        return "Logistics alone costs the same."
    share = f"{_share(abs(step), before.logistics)} " if before.logistics > 0 else ""
    amount = price(instance, abs(step)) + (", within the noise" if noisy else "")
    return f"Logistics alone costs {share}{'more' if step > 0 else 'less'} ({amount})."


def plans_of(effect: Effect) -> list[tuple[Instance, Plan]]:
    """Return the baseline's plan and the scenario's, where they have one."""
    sides = (effect.before, effect.after)
    return [(side.instance, side.result.plan) for side in sides if side.result and side.result.plan]


def effect_remarks(effect: Effect) -> list[str]:
    """What must be read with the headline."""
    plans = plans_of(effect)
    stock = stock_caveat(plans[0], plans[1], "The scenario") if len(plans) == 2 else ""
    costs, noisy = [plan.cost for _, plan in plans if plan.cost], "logistics" in (effect.noise or ())
    called = effect.finding in ("cheaper", "dearer", "provisional")
    logistics = logistics_sentence(plans[0][0], costs[0], costs[1], noisy=noisy) if called else ""
    facts = (_plants_chosen(plans), emissions_sentence(*plans)) if len(plans) == 2 else ()
    if called and (gain := _gain_by_managing(effect)):
        logistics = gain
    return [remark for remark in (trust_sentence(effect), *facts, logistics, stock) if remark]


def _gain_by_managing(effect: Effect) -> str:
    """For customers' own orders, say what managing their tanks gains once leftover stock is allowed for."""
    changes, instance = effect.scenario.changes, effect.before.instance
    if not all(isinstance(change, OwnOrders) for change in changes) or not effect.difference:
        return ""
    gain = effect.difference - owed_to_stock(*plans_of(effect))
    allowing = "Allowing for the stock that each plan leaves"
    if gain <= (effect.spread or 0):
        return f"{allowing}, managing the tanks shows no clear gain."
    return f"{allowing}, managing the tanks gains about {price(instance, gain)}."


def _plants_chosen(plans: list[tuple[Instance, Plan]]) -> str:
    before, after = (plant_choice(*planned) for planned in plans)
    return f"Its plan {after}." if after and after != before else ""


def emissions_sentence(before: tuple[Instance, Plan], after: tuple[Instance, Plan]) -> str:
    """Return the change in CO₂ between two plans, or nothing unless both report it."""
    old, new = (itinerary_of(*planned).ledger.emissions for planned in (before, after))
    if old is None or new is None:
        return ""
    if carbon(old) == carbon(new):
        return f"Both plans emit {carbon(new)}."
    share = f" ({percent(new / old - 1, signed=True).replace('-', '−')})" if old else ""
    return f"It emits {carbon(abs(new - old))} {'more' if new > old else 'less'}{share}."


def savings_headline(saved: Savings) -> str:
    instance, cost, ours = saved.instance, saved.verdict.cost.total, saved.result.cost
    theirs, over = "the rule of thumb" if saved.by_rule else "your plan", f"over {horizon(instance)}"
    if not saved.verdict.valid:
        broken = f"{saved.name} breaks {count(len(saved.verdict.violations), 'rule')}"
        valid = f"; a plan that keeps them all costs {price(instance, ours.total)}" if ours else ""
        return f"{broken} and costs {price(instance, cost)}{valid}."
    if saved.amount is None:
        return f"{saved.name} costs {price(instance, cost)} {over}; no {saved.result.policy} plan was found."
    if saved.amount > 0.005:
        amount = price(instance, saved.amount)
        share = _share(saved.amount, cost) + (" of the total" if has_overheads(instance) else "")
        return f"Planning saves {share} on {theirs}: {amount} {over}{_per_unit(saved)}."
    if saved.amount < -0.005:
        extra = price(instance, -saved.amount)
        return f"Under {saved.result.policy} the best plan found costs {extra} more than {theirs}."
    return f"Nothing cheaper than {theirs} was found: {price(instance, cost)} {over}."


def _per_unit(saved: Savings) -> str:
    """Word the saving per unit delivered, where totals alone would flatter the plan that delivers less."""
    ours, unit = saved.result.plan, saved.instance.units.quantity or "unit"
    assert ours is not None and ours.cost is not None
    before, after = (sum(route.load for route in plan.routes) for plan in (saved.current, ours))
    if not (before and after) or abs(after - before) <= _NOTABLE_DELIVERY * before:
        return ""
    saving = 1 - (ours.cost.total / after) / (saved.verdict.cost.total / before)
    if saving < 0:
        return f", but costs {percent(-saving)} more per {unit} delivered"
    return f", or {percent(saving)} per {unit} delivered"


def savings_remark(saved: Savings) -> str:
    ours = saved.result.plan
    if not saved.verdict.valid:
        return "No saving is claimed, since the two do not do the same job."
    if ours is None:
        return ""
    stock = stock_caveat((saved.instance, saved.current), (saved.instance, ours), "The planned one")
    logistics = logistics_sentence(saved.instance, saved.verdict.cost, ours.cost) if ours.cost else ""
    emitted = emissions_sentence((saved.instance, saved.current), (saved.instance, ours))
    return " ".join(filter(None, ["Both plans are checked against every rule.", emitted, logistics, stock]))
