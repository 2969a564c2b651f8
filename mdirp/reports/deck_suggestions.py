"""The deck of a search for savings: the recommendation, its map, its bridge of costs and its assumptions."""

from dataclasses import replace

from mdirp.model.plan import COMPONENT_NAMES
from mdirp.reports import deck_charts
from mdirp.reports.assumptions import assumptions
from mdirp.reports.deck import BODY, Deck, add_cards, add_lines, add_table, add_tables, text_box, write
from mdirp.reports.deck_maps import add_map, legend
from mdirp.reports.report import Entry, Report
from mdirp.reports.summary import Card
from mdirp.simulation.questions import AFTER, BEFORE, Answer
from mdirp.views import suggestions as words
from mdirp.views.long_run import sentences as long_run
from mdirp.views.sentences import carbon, horizon, length, network_summary, percent, policy_name, price
from mdirp.views.tables import Column, Row, Table
from mdirp.whatif import Add, Close, Suggestion, Suggestions
from mdirp.whatif.measures import figures_of
from mdirp.wording import count


def pptx_bytes(report: Report, found: Suggestions) -> bytes:
    deck = Deck(report.instance.name, f"Where the savings are · {network_summary(report.instance)}")
    if best := found.recommended:
        _recommendation(deck, report, found, best)
        _maps(deck, report)
        before, after = report.entries
        shapes = deck.slide(_largest_gain(best, before, after))
        deck_charts.add_bridge(shapes, report.instance, report.costs[0], report.costs[1], after.noise)
        add_tables(deck, "What the recommendation assumes", _assumed(report, found, best))
        _other_savings(deck, found, best)
    elif promising := found.promising:
        add_tables(deck, report.headline, words.savings_table("", promising, report.instance), report.remark)
    elif found.tried:
        add_tables(deck, report.headline, words.tried_table(found))
    else:
        deck.slide(report.headline)
    if found.sensitivities:
        shapes, (above, below) = deck.slide(words.tornado_headline(found)), BODY.split(BODY.height - 40)
        deck_charts.add_tornado(shapes, above, words.tornado_table(found), list(words.WAYS.values()))
        unit = " ".join(filter(None, [report.instance.units.currency, words.per_horizon(report.instance)]))
        add_lines(shapes, below, [f"The change in cost, {unit}. {words.tornado_note(found)}"], 13)
    deck.divider("Appendix", "What else was tried, and the network as it is today")
    if best or found.promising:
        add_tables(deck, words.TRIED, words.tried_table(found))
    add_tables(deck, "The network as it is today", assumptions(report))
    return deck.finish()


def _recommendation(deck: Deck, report: Report, found: Suggestions, best: Suggestion) -> None:
    shapes, (top, rest) = deck.slide(report.headline), BODY.split(100, 14)
    per, total = words.per_horizon(report.instance), words.amount(best, best.effect.before.total or 0)
    saving = ("" if best.priced else "Up to ") + words.amount(best, best.saving)
    share = percent(best.saving / (best.effect.before.total or 1))
    cards = [
        Card(f"Saving {per}", saving, words.interval_words(best), f"{share} of today's {total}"),
        _long_run_card(best, report.judged),
        _driving_card(report),
    ]
    add_cards(shapes, top, cards)
    table, (above, below) = (
        words.savings_table("", found.parts_of(best), report.instance),
        rest.split(rest.height - 56),
    )
    if best.idea.parts:
        alone = replace(table.columns[1], name="Alone", unit=report.instance.units.currency)
        add_table(shapes, above, replace(table, columns=(table.columns[0], alone, *table.columns[2:])), 15)
        add_lines(shapes, below, [words.together_sentence(found), _not_counted(best)], 14)
    else:
        add_lines(shapes, above, [line for line in (best.note, _unpriced(best)) if line], 20)


def _unpriced(best: Suggestion) -> str:
    return (
        ""
        if best.priced
        else f"The price of {best.idea.unpriced} is not known, and must come out of the saving."
    )


def _not_counted(package: Suggestion) -> str:
    """Say what a package's saving leaves out. A single change says that in its own note."""
    changes_plants = any(isinstance(change, Add | Close) for change in package.scenario.changes)
    one_off = "The one-off cost of closing, moving or building a plant is not counted. " * changes_plants
    return (one_off + _unpriced(package)).strip()


def _long_run_card(best: Suggestion, answer: Answer | None) -> Card:
    if answer is None:
        return Card("In the long run", "Not judged", "Stock may be part of the saving")
    instance, label = answer.instance, long_run.again_and_again(answer.instance)
    gap = answer.estimates[AFTER].against(answer.estimates[BEFORE])
    if not gap.like_for_like or long_run.falls_behind(answer):
        return Card(label, "Not confirmed", "Demand is not served equally, or not in full")
    amount, margin = (words.amount(best, abs(a) * instance.periods) for a in (gap.amount, gap.margin))
    size = f"{amount} {'less' if gap.amount < 0 else 'more'}"
    verdict = "The long run confirms a saving" if words.confirms(answer) else "No saving is confirmed"
    return Card(label, size, f"{words.per_horizon(instance)}, give or take {margin}", verdict)


def _driving_card(report: Report) -> Card:
    old, new = (figures_of(entry.instance, entry.plan) for entry in report.entries)
    change = percent(new["distance"] / old["distance"] - 1, signed=True) if old["distance"] else ""
    emitted = (
        f"{carbon(new['emissions'])}, was {carbon(old['emissions'])}"
        if "emissions" in old.keys() & new
        else ""
    )
    today = f"{change.replace('-', '−')} on today's {length(report.instance, old['distance'])}"
    return Card("Distance driven", length(report.instance, new["distance"]), today, emitted)


def _maps(deck: Deck, report: Report) -> None:
    old, new = report.entries
    plants = [count(len({route.plant for route in entry.plan.routes}), "plant") for entry in (old, new)]
    routes = [count(len(entry.plan.routes), "route") for entry in (old, new)]
    title = f"{routes[1]} from {plants[1]}, in place of {routes[0]} from {plants[0]}."
    if routes[0] == routes[1]:
        title = f"{routes[1]} from {plants[1]}, in place of as many from {plants[0]}."
    if (routes[0], plants[0]) == (routes[1], plants[1]):
        title = f"{routes[1]} from {plants[1]}, as many as today."
    shapes, (above, below) = deck.slide(title), BODY.split(BODY.height - 22, 6)
    add_lines(shapes, below, [legend(report.entries)], 12)
    for entry, box in zip(report.entries, above.grid(2), strict=True):
        caption, frame = box.split(19, 1)
        words_above = (
            f"{entry.label} · {price(entry.instance, entry.cost.total)} over {horizon(entry.instance)}"
        )
        write(text_box(shapes, caption), words_above, 13, bold=True)
        add_map(shapes, frame, entry, others=[old.instance, new.instance])


def _largest_gain(best: Suggestion, before: Entry, after: Entry) -> str:
    changes = {
        name: getattr(after.cost, key) - getattr(before.cost, key) for key, name in COMPONENT_NAMES.items()
    }
    (gain, fall), (loss, rise) = (
        (name.partition(" (")[0].lower(), words.amount(best, abs(changes[name])))
        for name in (min(changes, key=changes.__getitem__), max(changes, key=changes.__getitem__))
    )
    against = f" The largest rise is in {loss}, {rise}." if max(changes.values()) >= 0.005 else ""
    return f"The largest fall is in {gain}, {fall}.{against}"


def _assumed(report: Report, found: Suggestions, best: Suggestion) -> Table:
    rows: list[Row] = [
        (
            part.scenario.name,
            (part.note + f" The price of {part.idea.unpriced} is not counted." * (not part.priced)).strip(),
        )
        for part in found.parts_of(best)
    ]
    policy = policy_name(best.effect.policy)
    rows += [
        (
            "Today",
            f"The best plan found for today's network, under “{policy}”, not actual practice.",
        ),
        ("Demand", f"As forecast for {horizon(report.instance)}, and always met."),
        ("Give or take", "A 95% interval for the search's luck. It does not cover errors in the data."),
        ("The long run", words.long_run_sentence(report.judged)),
    ]
    return Table("", (Column("Subject"), Column("Assumption")), [row for row in rows if row[1]])


def _other_savings(deck: Deck, found: Suggestions, best: Suggestion) -> None:
    chosen = [part.scenario for part in found.parts_of(best)]
    if others := [each for each in found if each.scenario not in chosen]:
        title = (
            f"{count(len(others), 'more change')} would save on {'its' if len(others) == 1 else 'their'} own."
        )
        note = "They are alternatives to the recommendation, or add less to it than they save alone."
        add_tables(deck, title, words.savings_table("", others, found.baseline.instance), note)
