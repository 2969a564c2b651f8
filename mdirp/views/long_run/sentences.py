"""The long run's answers, as plain text."""

from dataclasses import replace

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.simulation.estimate import Difference, Estimate
from mdirp.simulation.questions import AFTER, BEFORE, Answer
from mdirp.views.costs import in_total
from mdirp.views.sentences import (
    DOING,
    capitalised,
    horizon,
    percent,
    policy_name,
    price,
    price_change,
    volume,
)
from mdirp.wording import count, listing, number

_MOSTLY = 0.5
_WORTH_SAYING = 0.995
"""The share of demand served below which it stands beside the headline."""
_KEPT_UP, _KEPT_UP_ON_STOCK = 0.9, 0.99
"""The share of demand below which costs mean little; the second, where input is bound to run out."""


def is_weekly(instance: Instance) -> bool:
    return (instance.periods, instance.units.period) in ((7, "day"), (1, "week"))


def again_and_again(instance: Instance) -> str:
    return "Week after week" if is_weekly(instance) else "In the long run"


def this_horizon(instance: Instance) -> str:
    return "This week" if is_weekly(instance) else f"Over {horizon(instance)}"


def per_period(instance: Instance) -> str:
    unit = instance.units.period or "period"
    return f"a {unit}" if unit in ("period", "day", "week", "month") else f"per {unit}"


def span(instance: Instance, periods: int) -> str:
    return horizon(instance.model_copy(update={"periods": periods}))


def share_served(share: float) -> str:
    """Word a share of demand, without ever rounding it up to 100%."""
    return "100%" if share >= 1 else f"{min(share, 0.9999):.2%}"


def labels(answer: Answer) -> dict[str, str]:
    """What each estimate is called."""
    about, scenario = answer.question.about, answer.question.scenario or {}
    if about == "scenario":
        name = str(scenario.get("name", "Scenario"))
        return {BEFORE: "Baseline", AFTER: "Scenario" if name == "Baseline" else name}
    if about == "savings":
        return {BEFORE: "Rule of thumb", AFTER: "Planned"}
    named = {key: key.partition("/") for key in answer.estimates}
    return {
        key: policy_name(Policy(pair)) + (reserve and f", safety stock of {reserve} sd")
        for key, (pair, _, reserve) in named.items()
    }


def contrast(answer: Answer) -> tuple[str, str]:
    """The keys of the base and of what the headline sets against it: the strictest pair that differs from it.

    Choosing the dearest and the cheapest would pick out luck.
    """
    base, *others = answer.estimates
    gaps = {key: answer.estimates[key].against(answer.estimates[base]) for key in reversed(others)}
    telling = (key for key, gap in gaps.items() if not gap.too_close or not gap.like_for_like)
    return base, next(telling, others[-1] if others else base)


def falls_behind(answer: Answer) -> bool:
    """Whether every case leaves so much demand unmet that its cost is no answer."""
    return all(
        estimate.served < (_KEPT_UP_ON_STOCK if _lack_of_input(answer.network_of(key)) else _KEPT_UP)
        for key, estimate in answer.estimates.items()
    )


def most_served(answer: Answer) -> str:
    return f"only {share_served(max(it.served for it in answer.estimates.values()))} of demand is served"


def _lack_of_input(instance: Instance) -> str:
    """Return a sentence if a cycle uses more input than can come in, or else nothing."""
    net = arrays_of(instance)
    used, most = (
        float(net.tank_ratio @ net.demand.sum(axis=1)),
        float(net.availability.sum() + net.inflow.sum()),
    )
    if most >= used * (1 - 1e-9):
        return ""
    brought = f"at most {volume(instance, most)}" if most else "none"
    return (
        f"The demand of {horizon(instance)} takes {volume(instance, used)} of input, and suppliers "
        f"and inflow bring {brought}, so the plants' opening stock runs out."
    )


def headline(answer: Answer) -> str:
    """Return the headline of an answer with estimates, for any question but the curve of service."""
    instance, (first, second) = answer.instance, contrast(answer)
    base, other = answer.estimates[first], answer.estimates[second]
    opening, gap, (against, subject) = (
        again_and_again(instance),
        other.against(base),
        _names(answer, first, second),
    )
    if gap.like_for_like and falls_behind(answer):
        return f"{opening}, the tanks cannot be kept up: {most_served(answer)}."
    if first == second:
        return f"{opening}, {subject} costs {_cost(instance, base)}."
    if not gap.like_for_like:
        shares = f"{share_served(other.served)} of demand, and {against} {share_served(base.served)}"
        return f"{opening}, {subject} serves {shares}, so their costs do not compare."
    if gap.too_close:
        who = "these policies" if len(answer.estimates) > 2 else f"{subject} and {against}"
        if gap.margin <= 1e-9 * abs(gap.base):
            return f"{opening}, {who} cost the same."
        which = f" for {subject}" * (len(answer.estimates) > 2)
        return f"{opening}, {who} are too close to call: {_close(instance, gap, which)}."
    total = in_total([base.cost, other.cost])
    return f"{opening}, {subject} costs {_by(instance, gap, total)} than {against}."


def remark(answer: Answer) -> str:
    """Return what stands beside the headline: the money, the vehicles, and poor service."""
    instance, (first, second) = answer.instance, contrast(answer)
    base, other = answer.estimates[first], answer.estimates[second]
    if falls_behind(answer):
        caveat = "The costs say little, since leaving tanks dry is cheap."
        return " ".join(filter(None, [_lack_of_input(instance), caveat, *answer.notes]))
    gap, parts = other.against(base), []
    alike = {key: it for key, it in answer.estimates.items() if it.against(base).like_for_like}
    if not gap.like_for_like and len(alike) > 1:
        verdict = headline(replace(answer, estimates=alike)).removeprefix(f"{again_and_again(instance)}, ")
        parts.append(f"Among those that serve alike, {verdict}")
    if first != second and gap.like_for_like and not gap.too_close:
        change = price_change(instance, gap.amount, beside=gap.base)
        parts.append(f"That is {change} {per_period(instance)}.")
    if gap.like_for_like:
        parts.append(fleet_sentence(answer))
        if (least := min(base.served, other.served)) < _WORTH_SAYING:
            parts.append(f"{share_served(least)} of demand is served.")
    return " ".join(filter(None, [*parts, *answer.notes]))


def fleet_sentence(answer: Answer) -> str:
    """Say how many vehicles the headline's two cases need, and which plants they leave closed."""
    first, second = contrast(answer)
    base, other = answer.estimates[first], answer.estimates[second]
    if base.vehicles is None or other.vehicles is None:
        return ""
    against, subject = _names(answer, first, second)
    needs = count(other.vehicles, "vehicle")
    if not any(
        kind.standing_cost for key in (first, second) for kind in answer.network_of(key).vehicle_types
    ):
        # Nothing makes the planner spread the work, so a difference in the peak would be luck.
        text = (
            f"At their busiest, the plants send out {count(max(base.vehicles, other.vehicles), 'vehicle')}."
        )
    elif base.vehicles == other.vehicles:
        text = f"{'It' if first == second else 'Either way'} needs {needs}."
    else:
        text = f"{capitalised(subject)} needs {needs} instead of {base.vehicles:,}."
    if base.closed_plants == other.closed_plants:
        closed = base.closed_plants
        return text + f" {listing(closed, 3)} {'stays' if len(closed) == 1 else 'stay'} closed." * bool(
            closed
        )
    left = [listing(it.closed_plants, 3) or "no plant" for it in (other, base)]
    return f"{text} {capitalised(subject)} leaves {left[0]} closed, and {against} {left[1]}."


def provisional(text: str) -> str:
    return f"First estimate: {text[0].lower()}{text[1:]}"


def beside(instance: Instance, over_horizon: str) -> str:
    """The horizon's own headline, named as such."""
    return f"Planned for {horizon(instance)} alone: {over_horizon}"


def basis(answer: Answer, *, briefly: bool = False) -> str:
    """What the figures rest on."""
    instance, estimate = answer.instance, next(iter(answer.estimates.values()))
    demand = "uncertain demand" if answer.uncertain else "known demand"
    if spread := answer.question.uncertainty:
        demand = f"demand that varies by {number(100 * spread)}% (one standard deviation)"
    runs = f"{count(estimate.runs, 'run')} of {span(instance, estimate.periods)} with {demand}"
    if briefly:
        return f"{runs}."
    return (
        f"{'' if answer.complete else 'Unfinished: '}{runs}. Costs leave out the first "
        f"{span(instance, estimate.warm_up)} and allow for stock gained or spent. Ranges are 95% intervals"
        f"{'' if estimate.fleet is None else ' that also allow for better planning'}."
        f"{''.join(f' {note}' for note in answer.footnotes)}"
    )


def precision(answer: Answer) -> str:
    """Say how far off the costs may be."""
    shares = [it.margin / it.cost_per_period for it in answer.estimates.values() if it.cost_per_period > 0]
    return f"Each cost is known to within {percent(max([0.001, *shares]))}."


def service_sentence(instance: Instance, estimate: Estimate) -> str:
    if not estimate.run_outs:
        return f"No tank ran dry in {span(instance, estimate.periods * estimate.runs)}."
    times = number(round(estimate.run_outs, 2))
    return (
        f"{share_served(estimate.served)} of demand is served, and a tank runs dry "
        f"{'once' if times == '1' else f'{times} times'} in {span(instance, estimate.periods)}."
    )


def stock_warning(instance: Instance, difference: float, owed: float) -> str:
    """Warn if half or more of a difference over the horizon is `owed` to stock."""
    if not difference or owed / difference < _MOSTLY:
        return ""
    kind, why = (
        ("saving", "runs its stocks further down") if difference < 0 else ("extra cost", "gains more stock")
    )
    return (
        f"{'All' if owed / difference >= 1 else 'Most'} of this {kind} is owed to opening or closing stock: "
        f"over {horizon(instance)} it {why}, worth about {price(instance, abs(owed))}."
    )


def reversal(answer: Answer, difference: float) -> str:
    """Return a sentence if the long run contradicts a verdict over the horizon."""
    gap = answer.estimates[AFTER].against(answer.estimates[BEFORE])
    if not gap.like_for_like or gap.too_close or gap.amount * difference >= 0 or falls_behind(answer):
        return ""
    causes = ["opening or closing stock", *["demand being known in advance"] * answer.uncertain]
    return f"The opposite verdict over {horizon(answer.instance)} is owed to {listing(causes, last='or to')}."


def _names(answer: Answer, first: str, second: str) -> tuple[str, str]:
    if answer.question.about == "scenario":
        return "the baseline", f"“{labels(answer)[AFTER]}”"
    if answer.question.about == "savings":
        return "the rule of thumb", "planning"
    return DOING[Policy(first)], DOING[Policy(second)]


def _cost(instance: Instance, estimate: Estimate) -> str:
    cost, margin = price(instance, estimate.cost_per_period), price(instance, estimate.margin)
    return f"{cost} {per_period(instance)}, give or take {margin}"


def _by(instance: Instance, gap: Difference, total: str) -> str:
    way = "more" if gap.amount > 0 else "less"
    if gap.base <= 0:
        return f"{price(instance, abs(gap.amount))} {per_period(instance)} {way}"
    low, middle, high = (100 * (abs(gap.amount) + side * gap.margin) / gap.base for side in (-1, 0, 1))
    digits = 2 if low < 0.05 else 1
    ends = dict.fromkeys(f"{end:,.{digits}f}" for end in (low, high))
    return f"{middle:,.{digits}f}% {way}{total}" + (f" ({' to '.join(ends)}%)" if len(ends) > 1 else "")


def _close(instance: Instance, gap: Difference, which: str) -> str:
    if gap.base <= 0:
        return f"{price_change(instance, gap.amount)}{which}, give or take {price(instance, gap.margin)}"
    margin = max(0.001, gap.margin / gap.base)
    return f"{percent(gap.amount / gap.base, signed=True)}{which}, give or take {percent(margin)}"
