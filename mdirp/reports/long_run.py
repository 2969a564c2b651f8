"""The long run in a web page, a workbook and a deck: at the head of a report, or on its own."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from mdirp.reports.summary import Card
from mdirp.simulation.questions import Answer
from mdirp.views.costs import components_in
from mdirp.views.long_run import sentences, service, settling, tables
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


def section(answer: Answer) -> "Section":
    from mdirp.reports.page import Chart, Grid, Section
    from mdirp.views.figures import cost_views

    blocks: list[Block] = [Grid(replace(tables.figures_table(answer), title=""))]
    if _is_curve(answer):
        blocks.insert(0, Chart({"": service.curve_figure(answer)}, service.CURVE_CAPTION))
    else:
        bars = cost_views(tables.labelled_costs(answer), answer.instance.units.currency)
        blocks.insert(0, Chart({"": settling.settling_figure(answer)}, settling.CAPTION))
        blocks += [Chart(bars, _shares_title(answer)), *map(Grid, _risks(answer))]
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
    width = len(components_in(cost for _, cost in costs)) + 2
    parts = Table(_shares_title(answer), parts.columns[:width], [cells[:width] for cells in parts.rows])
    for table in (parts, tables.cycles_table(answer), *_risks(answer, most=None)):
        row = book.paragraph(sheet, row, table.title, _COLUMNS, 13, bold=True)
        row = book.table(sheet, row, table).last_row + 2


def add_slides(deck: "Deck", answer: Answer, over_horizon: str = "") -> None:
    from mdirp.reports.deck import BODY, add_cards, add_lines, add_table
    from mdirp.reports.deck_charts import add_cost_bars
    from mdirp.reports.deck_lines import add_curve, add_settling

    shapes, text = deck.slide(headline(answer)), remark(answer, over_horizon)
    top, rest = BODY.split(2 + 18 * min(4, math.ceil(len(text) / 115)), 6)
    add_lines(shapes, top, [text], 15)
    if figures := cards(answer):
        top, rest = rest.split(94, 4)
        add_cards(shapes, top, figures)
    rest, below = rest.split(rest.height - 30, 2)
    (add_curve if _is_curve(answer) else add_settling)(shapes, rest, answer)
    add_lines(shapes, below, [sentences.basis(answer)], 11)
    table = tables.figures_table(answer)
    if _is_curve(answer):
        add_table(deck.slide("Each point on the curve"), BODY, table, 11)
        return
    shapes, (above, below) = (
        deck.slide(_shares_title(answer)),
        BODY.split(BODY.height - 28 * len(table.rows) - 50),
    )
    add_cost_bars(shapes, above, tables.labelled_costs(answer), shares=True)
    add_table(shapes, below, table, 11)
    for risks in _risks(answer):
        add_table(deck.slide(risks.title), BODY, risks, 14)


def _is_curve(answer: Answer) -> bool:
    return answer.question.about == "service"


def _shares_title(answer: Answer) -> str:
    return f"Where the money goes in the long run: the cost {sentences.per_period(answer.instance)}"


def _risks(answer: Answer, most: int | None = _MOST_AT_RISK) -> list[Table]:
    """Return the table of tanks at risk for the estimate with most run-outs, if it has any."""
    key = max(answer.estimates, key=lambda key: answer.estimates[key].run_outs)
    table = tables.risk_table(answer.network_of(key), answer.estimates[key], most)
    return [replace(table, title=f"{table.title}: {sentences.labels(answer)[key]}")] if table.rows else []
