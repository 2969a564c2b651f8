"""What a scenario or a better plan does, in sentences. None claims more than the effect's `finding`."""

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Cost, Plan
from mdirp.views.costs import beyond_logistics
from mdirp.views.sentences import horizon, percent, price, price_change, stock_caveat
from mdirp.whatif.comparison import Effect, Side
from mdirp.whatif.saving import Savings
from mdirp.wording import count

FINDINGS = {
    "pending": "Waiting",
    "provisional": "Provisional",
    "same": "No difference",
    "too_close": "Too close to call",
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
        return f"too close to call: {total} against {price(instance, effect.before.total or 0)} {over}"
    if not round(difference, 2):
        return "no difference so far"
    share = f"{_share(abs(difference), effect.before.total)} " if effect.before.total else ""
    way, amount = "more" if difference > 0 else "less", price(instance, abs(difference))
    way += " in total" if has_overheads(instance) or has_overheads(effect.after.instance) else ""
    return f"{'so far about' if finding == 'provisional' else 'costs'} {share}{way}: {amount} {over}"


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
    seeds, noise = f"{count(len(outcome.seeds), 'seed')} a side", price(instance, spread)
    if effect.finding == "too_close":
        difference = price_change(instance, effect.difference or 0)
        within = f"is within the {noise} spread between {seeds}"
        return f"The difference of {difference} {within}, so its parts may be luck too."
    if not round(spread, 2):
        return f"All {seeds} agree."
    if effect.finding == "same":
        return f"The spread between {seeds} is {noise}."
    return f"That is beyond the {noise} spread between {seeds}."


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
    return [remark for remark in (trust_sentence(effect), logistics, stock) if remark]


def improvement_sentence(effect: Effect) -> str:
    gain = effect.before.outcome.improvement if effect.before.outcome else 0
    if not gain:
        return ""
    return (
        f"These searches also found a baseline plan {price(effect.before.instance, gain)} cheaper than the "
        "one they began with. The comparison uses it; saved runs stay as they were."
    )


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
    return " ".join(filter(None, ["Both plans are checked against every rule.", logistics, stock]))
