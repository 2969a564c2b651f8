"""The long run in a web page, a workbook and a deck: at the head of a report, or on its own."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from mdirp.reports.report import Report
from mdirp.reports.summary import Card, largest_step
from mdirp.simulation.questions import Answer
from mdirp.views.costs import components_in
from mdirp.views.long_run import sentences, service, settling, tables
from mdirp.views.long_run.bridge import Bridge, bridge_figure
from mdirp.views.sentences import network_summary, percent, price
from mdirp.views.tables import Table, cost_table

if TYPE_CHECKING:  # each brings a large library with it
    from mdirp.reports.deck import Deck
    from mdirp.reports.page import Block, Section
    from mdirp.reports.sheets import Book

SUFFIXES = (".pptx", ".html", ".xlsx")
_MOST_AT_RISK, _COLUMNS = 8, 9


def export_long_run(answer: Answer, suffix: str) -> bytes:
    """Return the content of a report on a long run that has estimates."""
    from mdirp.reports.deck import Deck
    from mdirp.reports.page import page_bytes
    from mdirp.reports.sheets import Book

    name, about = answer.instance.name, network_summary(answer.instance)
    if suffix == ".html":
        return page_bytes(name, about, headline(answer), cards(answer), [section(answer)], remark(answer))
    if suffix == ".xlsx":
        add_sheet(book := Book(name), answer)
        return book.finish()
    add_slides(deck := Deck(name, about), answer)
    add_appendix(deck, answer)
    return deck.finish()


def headline(answer: Answer) -> str:
    text = service.curve_headline(answer) if _is_curve(answer) else sentences.headline(answer)
    return text if answer.complete else sentences.provisional(text)


def remark(answer: Answer, over_horizon: str = "") -> str:
    """Return the remark under the long run's headline. `over_horizon` is the headline that it replaces."""
    text = service.curve_remark(answer) if _is_curve(answer) else sentences.remark(answer)
    return f"{text} {over_horizon and sentences.beside(answer.instance, over_horizon)}".strip()


def cards(answer: Answer) -> list[Card]:
    instance, base, made = answer.instance, next(iter(answer.estimates.values())), []
    for key, label in () if _is_curve(answer) else sentences.labels(answer).items():
        estimate = answer.estimates[key]
        gap, text = estimate.against(base), "The base for comparison"
        if estimate is not base:
            text = percent(gap.amount / gap.base, signed=True) if gap.base > 0 else ""
            text += "" if gap.like_for_like and not gap.too_close else f" ({tables.verdict(gap).lower()})"
        served = f"{sentences.share_served(estimate.served)} served" * (
            answer.uncertain or estimate.served < 1
        )
        cost = f"{price(instance, estimate.cost_per_period)} {sentences.per_period(instance)}"
        made.append(Card(label, cost, text, served))
    return made


def section(answer: Answer, bridge: Bridge | None = None) -> "Section":
    from mdirp.reports.page import Chart, Grid, Section
    from mdirp.views.figures import cost_views

    blocks: list[Block] = [Grid(replace(tables.figures_table(answer), title=""))]
    if _is_curve(answer):
        blocks.insert(0, Chart({"": service.curve_figure(answer)}, service.CURVE_CAPTION))
    else:
        bars = cost_views(tables.labelled_costs(answer), answer.instance)
        blocks.insert(0, Chart(bars, _shares_title(answer)))
        if bridge:
            blocks += [
                Chart({"": bridge_figure(bridge)}, bridge.title),
                f"{bridge.change_of_order} {bridge.caption}",
            ]
        blocks.append(Chart({"": settling.settling_figure(answer)}, settling.CAPTION))
        blocks += [Grid(table) for table in (tables.fleet_table(answer), *_risks(answer)) if table.rows]
    return Section(sentences.again_and_again(answer.instance), [*blocks, sentences.basis(answer)])


def add_sheet(book: "Book", answer: Answer, over_horizon: str = "") -> None:
    from mdirp.reports.sheets import MUTED

    sheet, instance, costs = book.sheet("Long run"), answer.instance, tables.labelled_costs(answer)
    sheet.set_column(0, 0, min(55, max(24, *(len(label) + 4 for label, _ in costs))))
    sheet.set_column(1, 14, 16)
    row = book.paragraph(
        sheet, 0, f"{instance.name} · {network_summary(instance)}", _COLUMNS, font_color=MUTED
    )
    row = book.paragraph(sheet, row, headline(answer), _COLUMNS, 16, bold=True)
    for line in filter(None, (remark(answer, over_horizon), sentences.basis(answer))):
        row = book.paragraph(sheet, row, line, _COLUMNS)
    row = book.table(sheet, row + 1, tables.figures_table(answer)).last_row + 2
    parts = cost_table(instance, costs, label="")
    width = len(components_in((cost for _, cost in costs), instance)) + 2
    parts = Table(_shares_title(answer), parts.columns[:width], [cells[:width] for cells in parts.rows])
    more = parts, tables.fleet_table(answer), tables.cycles_table(answer), *_risks(answer, most=None)
    for table in (table for table in more if table.rows):
        row = book.paragraph(sheet, row, table.title, _COLUMNS, 13, bold=True)
        row = book.table(sheet, row, table).last_row + 2


def add_slides(deck: "Deck", answer: Answer, bridge: Bridge | None = None) -> None:
    """Add the long run's story: the answer, the step to it, the costs, the fleet and the margins."""
    from mdirp.reports import deck_charts
    from mdirp.reports.deck import BODY, add_cards, add_lines, add_table, add_tables
    from mdirp.reports.deck_lines import add_curve, add_settling

    shapes, text, instance = deck.slide(headline(answer)), remark(answer), answer.instance
    top, rest = BODY.split(2 + 19 * min(4, math.ceil(len(text) / 110)), 6)
    add_lines(shapes, top, [text], 15)
    above, below = BODY.split(BODY.height - 34, 4)
    if _is_curve(answer):
        add_curve(shapes, rest.split(rest.height - 34)[0], answer)
        add_lines(shapes, below, [sentences.basis(answer)], 11)
        add_table(deck.slide("Each point on the curve"), BODY, tables.figures_table(answer), 11)
        return
    costs, (top, rest) = tables.labelled_costs(answer), rest.split(96)
    add_cards(shapes, top, cards(answer))
    deck_charts.add_cost_bars(shapes, rest, costs, shares=False)
    if bridge:
        shapes = deck.slide(bridge.title)
        deck_charts.add_steps(shapes, above, bridge)
        add_lines(shapes, below, [f"{bridge.change_of_order} {bridge.caption}".strip()], 13)
    deck_charts.add_cost_bars(deck.slide(_shares_title(answer)), BODY, costs, shares=True)
    named, (first, second) = sentences.labels(answer), sentences.contrast(answer)
    gap = answer.estimates[second].against(answer.estimates[first])
    if gap.like_for_like and not gap.too_close:
        before, after = ((named[key], answer.estimates[key].cost) for key in (first, second))
        title = f"{largest_step(instance, before, after).removesuffix('.')} {sentences.per_period(instance)}."
        deck_charts.add_bridge(deck.slide(title), instance, before, after, ())
    if len((fleets := tables.fleet_table(answer)).rows) > 1:
        add_tables(deck, sentences.fleet_sentence(answer), fleets)
    shapes = deck.slide(sentences.precision(answer))
    add_settling(shapes, above, answer)
    add_lines(shapes, below, [f"{settling.CAPTION} {sentences.basis(answer)}"], 12)


def add_appendix(deck: "Deck", answer: Answer) -> None:
    """Add all the figures, and the tanks at risk where several run dry at least once in a run."""
    from mdirp.reports.deck import BODY, add_table

    if _is_curve(answer):
        return
    title = f"{sentences.again_and_again(answer.instance)}: all the figures"
    add_table(deck.slide(title), BODY, tables.figures_table(answer), 12)
    for risks in _risks(answer):
        if len(risks.rows) > 1 and max(max(it.tank_run_outs) for it in answer.estimates.values()) >= 1:
            add_table(deck.slide(risks.title), BODY, risks, 14)


def bridge_in(report: Report) -> Bridge | None:
    """Return the step from the report's plans to its long run, if they compare policies."""
    plans = {entry.plan.policy: entry.plan for entry in report.entries}
    return (
        Bridge.of(report.long_run, plans) if report.long_run and len(plans) == len(report.entries) else None
    )


def _is_curve(answer: Answer) -> bool:
    return answer.question.about == "service"


def _shares_title(answer: Answer) -> str:
    return f"Where the money goes, {sentences.again_and_again(answer.instance).lower()}"


def _risks(answer: Answer, most: int | None = _MOST_AT_RISK) -> list[Table]:
    """Return the table of tanks at risk for the estimate with most run-outs, if it has any."""
    key = max(answer.estimates, key=lambda key: answer.estimates[key].run_outs)
    table = tables.risk_table(answer.network_of(key), answer.estimates[key], most)
    return [replace(table, title=f"{table.title}: {sentences.labels(answer)[key]}")] if table.rows else []
