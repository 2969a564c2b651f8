"""A search for savings as sentences, tables and a tornado chart."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mdirp.model.instance import Instance
from mdirp.simulation.questions import AFTER, BEFORE, Answer
from mdirp.views.colours import ACCENT, ACTIVITY_COLOURS, NEUTRAL
from mdirp.views.effects import bound_of, plans_of
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import axis_title, figure, labelled_rows
from mdirp.views.itinerary import itinerary_of
from mdirp.views.long_run import sentences as long_run
from mdirp.views.sentences import horizon, no_plan_headline, percent
from mdirp.views.tables import Column, Row, Table
from mdirp.whatif import Suggestion, Suggestions
from mdirp.whatif.suggesting.ideas import SWING
from mdirp.wording import count, listing, money

PRICED, UNPRICED = "Savings", "Worth up to, at a price that mdirp does not know"
TRIED = "Tried, with no saving shown"
WAYS = {f"{SWING:.0%} lower": ACCENT, f"{SWING:.0%} higher": ACTIVITY_COLOURS["Loading"]}
"""The two sides of the tornado chart, with their colours."""
_REPRICED = "The other bars reprice today's best plan, which a new plan could only beat."


def _decimals(found: Suggestion) -> int:
    return 0 if (found.effect.before.total or 0) >= 1000 else 2


def amount(found: Suggestion, value: float) -> str:
    """Return money without cents, unless the network's total is small."""
    return money(value, found.effect.before.instance.units.currency, _decimals(found))


def per_horizon(instance: Instance) -> str:
    return "a week" if long_run.is_weekly(instance) else f"over {horizon(instance)}"


def saving_words(found: Suggestion) -> str:
    """Return words such as ``R$ 4,400 a week``, with ``up to`` where a price is not known."""
    words = f"{amount(found, found.saving)} {per_horizon(found.effect.before.instance)}"
    return words if found.priced else f"up to {words}"


def share_of_total(found: Suggestion) -> str:
    total = found.effect.before.total
    return f"{percent(found.saving / total)} of the total" if total else ""


def interval_words(found: Suggestion) -> str:
    spread = found.effect.spread
    if spread is None:
        return "not yet tested"
    return f"give or take {amount(found, spread)}" if round(spread, _decimals(found)) else "in every search"


def carbon_change(found: Suggestion) -> float | None:
    emitted = [itinerary_of(*planned).ledger.emissions for planned in plans_of(found.effect)]
    return None if len(emitted) < 2 or emitted[0] is None or emitted[1] is None else emitted[1] - emitted[0]


def confirms(answer: Answer) -> bool:
    """Return whether a long run shows the recommended changes to be cheaper."""
    gap = answer.estimates[AFTER].against(answer.estimates[BEFORE])
    return gap.like_for_like and not gap.too_close and gap.amount < 0 and not long_run.falls_behind(answer)


def headline(found: Suggestions, answer: Answer | None = None) -> str:
    """Return the recommendation. `answer` is its long run, if that has ended."""
    best, base = found.recommended, found.baseline
    if base.result and base.total is None and (found.complete or base.result.diagnosis):
        return no_plan_headline([base.result])
    if best is None:
        if found.promising:
            return f"So far, the most promising change is “{found.promising[0].scenario.name}”."
        if not found.complete:
            return "No saving has been found so far."
        tried = count(len(found.tried), "change")
        return (
            f"No saving was shown by the {tried} tried."
            if found.tried
            else "This network leaves no change to try."
        )
    parts, saves = found.parts_of(best), "saves" if best.priced else "is worth"
    subject = f"{parts[0].scenario.name} — {saves}"
    if len(parts) > 1:
        subject = f"{parts[0].scenario.name}, with {count(len(parts) - 1, 'more change')} — saves"
    doubt = ", but the long run does not confirm it" if answer and not confirms(answer) else ""
    return f"{subject} {saving_words(best)}{doubt}."


def remark(found: Suggestions) -> str:
    """Return what must be read with the recommendation."""
    best = found.recommended
    if best is None:
        if found.complete or not found.ideas:
            return ""
        return "These figures come from short searches. Some will turn out to be luck."
    size = f"That is {share_of_total(best)}, {interval_words(best)}"
    return size + ("." if best.priced else f", before paying for {best.idea.unpriced}.")


def together_sentence(found: Suggestions) -> str:
    if not (both := found.together) or not both.saves:
        return ""
    apart = sum(part.saving for part in found.parts_of(both))
    clear = abs(both.saving - apart) > (both.effect.spread or 0) + 0.005
    reason = (": they help each other" if both.saving > apart else ": they overlap") * clear
    alone, together = amount(both, apart), amount(both, both.saving)
    return f"Alone, they add up to {alone}. Solved together they save {together}{reason}."


def long_run_sentence(answer: Answer | None) -> str:
    if answer is None:
        return (
            "It has not been judged in the long run, so opening or closing stock may be part of the saving."
        )
    return long_run.headline(answer)


def outcome_words(found: Suggestion) -> str:
    """Say why a change is not suggested."""
    effect = found.effect
    if effect.finding == "pending":
        return "Not tried yet"
    if effect.difference is None:
        return "No plan was found"
    size = amount(found, abs(found.saving))
    if effect.finding == "provisional":
        if not round(found.saving, _decimals(found)):
            return "Short searches found no gain"
        return f"About {size} {'less' if found.saving > 0 else 'more'} in short searches, not tested further"
    if effect.finding == "dearer":
        return f"Costs {size} more, {interval_words(found)}"
    return f"Changes the cost by less than {bound_of(effect)} either way"


def listed(found: Suggestions, *, priced: bool) -> list[Suggestion]:
    """Return the savings of one kind, with those that are still to be judged."""
    return sorted(
        (each for each in (*found, *found.promising) if each.priced == priced), key=lambda s: -s.saving
    )


def savings_table(title: str, rows: Sequence[Suggestion], instance: Instance) -> Table:
    unit = " ".join(filter(None, [instance.units.currency, per_horizon(instance)]))
    columns = (
        Column("Change"),
        Column("Saving", "quantity", unit),
        Column("Give or take", "quantity"),
        Column("Of the total", "share"),
        Column("Change in CO₂", "quantity", "kg"),
        Column("Before paying for"),
    )

    def cells(found: Suggestion) -> Row:
        spread, carbon, decimals = found.effect.spread, carbon_change(found), _decimals(found)
        margin = "not tested" if spread is None else round(spread, decimals)
        share = found.saving / (found.effect.before.total or 1)
        figures = round(found.saving, decimals), margin, share, carbon and round(carbon)
        return found.scenario.name, *figures, found.idea.unpriced or None

    return Table(title, columns, list(map(cells, rows))).without_empty_columns()


def tried_table(found: Suggestions) -> Table:
    result = Column("Result", unit=per_horizon(found.baseline.instance))
    return Table(
        TRIED, (Column("Change"), result), [(s.scenario.name, outcome_words(s)) for s in found.tried]
    )


def tables(found: Suggestions) -> list[Table]:
    """Return every table that has a row."""
    instance, both = found.baseline.instance, found.together
    made = [
        savings_table(PRICED, listed(found, priced=True), instance),
        savings_table(UNPRICED, listed(found, priced=False), instance),
    ]
    if both and both.saves:
        names = listing([f"“{part.scenario.name}”" for part in found.parts_of(both)])
        made.append(savings_table(f"Together: {names}", [both], instance))
    return [table for table in (*made, tried_table(found), tornado_table(found)) if table.rows]


def tornado_headline(found: Suggestions) -> str:
    if not (rows := found.sensitivities):
        return "No cost here depends on demand or on a price."
    top, instance = rows[0], found.baseline.instance
    way, change = ("more", top.up) if top.up is not None else ("less", top.down or 0)
    size = money(abs(change), instance.units.currency, 0 if abs(change) >= 100 else 2)
    verb = "adds" if change >= 0 else "saves"
    matter = "matter" if top.factor.endswith("s") else "matters"
    return f"{top.factor} {matter} most: {SWING:.0%} {way} {verb} {size} {per_horizon(instance)}."


def tornado_note(found: Suggestions) -> str:
    demand = [row for row in found.sensitivities if row.factor == "Demand"]
    if not demand:
        return (
            "Each bar reprices the best plan. Demand, which must be planned afresh, has not been tried yet."
        )
    lacking = [way for way, change in zip(WAYS, demand[0][1:], strict=True) if change is None]
    swings = [each for each in found.all if each.idea.role == "demand"]
    widest = max(swings, key=lambda each: each.effect.spread or 0)
    planned = f"Demand is planned afresh{f', {interval_words(widest)}' if widest.effect.spread else ''}. "
    return (
        planned + _REPRICED + f" No plan was found with demand {listing(lacking, last='or')}." * bool(lacking)
    )


def tornado_table(found: Suggestions) -> Table:
    currency = found.baseline.instance.units.currency
    columns = Column("Factor"), *(Column(way, "money", currency) for way in WAYS)
    return Table("What matters most: the change in cost", columns, list(found.sensitivities))


def tornado_figure(found: Suggestions) -> go.Figure:
    rows, instance = found.sensitivities, found.baseline.instance
    reach = max((abs(change or 0) for row in rows for change in row[1:]), default=0) or 1
    decimals, traces = 0 if reach >= 100 else 2, []
    for side, (name, colour) in enumerate(WAYS.items()):
        changes = [(row.down, row.up)[side] for row in rows]
        texts = ["no plan found" if c is None else f"{c:+,.{decimals}f}".replace("-", "−") for c in changes]
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": name,
                "y": list(range(len(rows))),
                "x": [change or 0 for change in changes],
                "text": texts,
                "textposition": "outside",
                "cliponaxis": False,
                "marker": {"color": colour},
                "hovertext": [
                    for_plotly(f"{r.factor} {name}: {t}") for r, t in zip(rows, texts, strict=True)
                ],
                "hoverinfo": "text",
            }
        )
    title = axis_title(f"Change in cost {per_horizon(instance)}", instance.units.currency)
    across = {
        "title": title,
        "range": [-1.2 * reach, 1.2 * reach],
        "zeroline": True,
        "zerolinecolor": NEUTRAL,
    }
    factors = labelled_rows([row.factor for row in rows])
    return figure(traces, 100 + 42 * len(rows), barmode="overlay", bargap=0.35, xaxis=across, yaxis=factors)
