"""A report as a PowerPoint deck."""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

from mdirp.model.arrays import arrays_of
from mdirp.reports import deck_charts, deck_suggestions, deck_trucks, deck_whatif, long_run, summary
from mdirp.reports.assumptions import ASSUMED, assumptions
from mdirp.reports.deck import (
    BODY,
    ROWS_ON_A_SLIDE,
    Box,
    Deck,
    add_cards,
    add_lines,
    add_table,
    add_tables,
    fitting_size,
    text_box,
    write,
)
from mdirp.reports.deck_maps import CROWDED, add_map, legend
from mdirp.reports.report import Entry, Report
from mdirp.views.costs import logistics_alone
from mdirp.views.fleet import FLEET_NOTE, fleet_needed, fleet_table
from mdirp.views.long_run.sentences import beside
from mdirp.views.orders import order_table, orders_sentence
from mdirp.views.sentences import horizon, network_summary, period_label
from mdirp.views.tables import Table, cost_table
from mdirp.wording import count

_MOST_CARDS, _MOST_PERIODS, _MOST_NOTES, _MOST_POINTS = 5, 8, 3, 40
_MOST_ORDERS = 24


def pptx_bytes(report: Report) -> bytes:
    """Return a deck that tells one story, the horizon's or the long run's. The rest is its appendix."""
    if report.suggestions is not None:
        return deck_suggestions.pptx_bytes(report, report.suggestions)
    deck, span = Deck(report.instance.name, network_summary(report.instance)), horizon(report.instance)
    if answer := report.long_run:
        long_run.add_slides(deck, answer, long_run.bridge_in(report))
        deck.divider("Appendix", f"All the figures, the plans for {span} alone, and the assumptions")
        long_run.add_appendix(deck, answer)
        _story(deck, replace(report, headline=beside(report.instance, report.headline)))
    else:
        _story(deck, report)
        deck.divider("Appendix", "The details, and the assumptions")
    _details(deck, report)
    _assumptions(deck, report)
    return deck.finish()


def _story(deck: Deck, report: Report) -> None:
    _answer(deck, report)
    if _is_the_papers(report):
        _costs_and_activity(deck, report)
        deck_charts.add_cost_bars(deck.slide("What each plan costs"), BODY, report.costs, shares=False)
    else:
        deck_whatif.add_slides(deck, report)
        _shares(deck, report, logistics=False)
    if report.compares:
        _bridges(deck, report)
        if not _is_the_papers(report):
            _costs_and_activity(deck, report)
        _maps_side_by_side(deck, _map_pairs(report)[:1])
    else:
        _one_plan(deck, report.entries[0])
    _fleet(deck, report)
    if len(report.notes) > _MOST_NOTES:
        add_lines(deck.slide("To be read with the answer"), BODY, report.notes, 18)


def _details(deck: Deck, report: Report) -> None:
    if report.has_two_bases:
        _shares(deck, report, logistics=True)
    if report.compares:
        _further_tables(deck, report)
        _maps_side_by_side(deck, _map_pairs(report)[1:])
    _orders(deck, report)
    _trucks(deck, report)


def _is_the_papers(report: Report) -> bool:
    """Return whether it compares policies on the paper's problem, so that its chart and tables lead."""
    pairs = {entry.plan.policy for entry in report.entries}
    plain = not (arrays_of(report.instance).rules or summary.networks_differ(report))
    return plain and 1 < len(pairs) == len(report.entries)


def _assumptions(deck: Deck, report: Report) -> None:
    assumed = assumptions(report)
    assumed = replace(assumed, rows=[row for row in assumed.rows if row[0] != ASSUMED])
    # Long rows grow, and need the room that is kept below.
    box, size = (BODY, 14) if len(assumed.rows) <= 10 else (BODY._replace(height=BODY.height - 44), 11)
    add_table(deck.slide(assumed.title), box, assumed, size)
    if report.instance.assumed:
        add_lines(deck.slide(ASSUMED), BODY, report.instance.assumed, 18)


def _answer(deck: Deck, report: Report) -> None:
    shapes, rest = deck.slide(report.headline), BODY
    if report.remark:
        top, rest = rest.split(1 + 19 * min(3, math.ceil(len(report.remark) / 110)), 6)
        add_lines(shapes, top, [report.remark], 15)
    if len(report.entries) <= _MOST_CARDS:
        cards = summary.cards(report)
        lines = max(math.ceil(len(card.footnote) * len(cards) / 136) for card in cards)
        top, rest = rest.split(max(92, 82 + 14 * lines))
        add_cards(shapes, top, cards)
    if notes := report.notes[:_MOST_NOTES]:
        rest, below = rest.split(rest.height - 18 - 20 * len(notes))
        add_lines(shapes, below, notes, 14)
    if report.compares:
        deck_charts.add_cost_bars(shapes, rest, report.costs, shares=_is_the_papers(report))
    else:
        deck_charts.add_components(shapes, rest, report.entries[0])


def _shares(deck: Deck, report: Report, *, logistics: bool) -> None:
    costs = logistics_alone(report.costs) if logistics else report.costs
    shapes, body = deck.slide(summary.largest_cost(report, logistics=logistics)), BODY
    if len(costs) <= (1 if report.has_two_bases else 2):
        body, below = BODY.split(260)
        add_table(shapes, below, _logistics_table(report) if logistics else report.cost_table())
    deck_charts.add_cost_bars(shapes, body, costs, shares=True)


def _logistics_table(report: Report) -> Table:
    """Return a single plan's table of costs, without purchases and running costs."""
    table = cost_table(report.instance, logistics_alone(report.costs))
    return replace(table, columns=(*table.columns[:-1], replace(table.columns[-1], name="Logistics")))


def _bridges(deck: Deck, report: Report) -> None:
    first = report.entries[0]
    for other in summary.bridged(report):
        shapes = deck.slide(summary.largest_change(first, other))
        costs = (first.label, first.cost), (other.label, other.cost)
        deck_charts.add_bridge(shapes, first.instance, *costs, other.noise)


def _has_joint_tables(report: Report) -> bool:
    """Return whether the tables of costs and of activity share a slide."""
    few = not report.has_two_bases and len(report.entries) <= 4
    return few and (len(report.entries) > 2 or _is_the_papers(report))


def _costs_and_activity(deck: Deck, report: Report) -> None:
    if _has_joint_tables(report):
        shapes = deck.slide("What each plan costs, what it does, and the stock it leaves")
        tables = report.cost_table(), report.activity_table()
        for box, table in zip(BODY.grid(1, 2, 24), tables, strict=True):
            add_table(shapes, box._replace(height=170), table)
    elif len(report.entries) > 4:
        add_tables(deck, "What each plan costs", report.cost_table())
    elif report.has_two_bases:  # Too many costs to stand side by side.
        add_table(deck.slide("What each plan costs"), BODY, report.cost_table().turned(), 11)


def _further_tables(deck: Deck, report: Report) -> None:
    if not _has_joint_tables(report) and (
        report.has_two_bases or len(report.entries) > 2 or not report.details
    ):
        add_tables(deck, "What each plan does, and the stock it leaves", report.activity_table())
    most = _MOST_POINTS if report.sweep else ROWS_ON_A_SLIDE
    for table in report.details:
        extra = len(table.rows) - most
        title = table.title + (f" ({extra:,} more in the workbook)" if extra > 0 else "")
        add_tables(deck, title, replace(table, rows=table.rows[:most]))


def _map_slide(deck: Deck, title: str, *entries: Entry) -> tuple[Any, Box]:
    shapes = deck.slide(title)
    above, below = BODY.split(BODY.height - 22, 6)
    add_lines(shapes, below, [legend(entries)], 12)
    return shapes, above


def _captioned(shapes: Any, box: Box, caption: str) -> Box:
    above, below = box.split(19, 1)
    write(text_box(shapes, above), caption, fitting_size([caption], above, 13), bold=True)
    return below


def _map_pairs(report: Report) -> list[tuple[Entry, Entry]]:
    """Return the plans two by two. Of four policies, the first two are those that the headline compares."""
    if len(report.entries) != 4 or summary.networks_differ(report):
        return summary.side_by_side(report)
    cheapest, *others = sorted(report.entries, key=lambda entry: entry.cost.total)
    dearest, third, second = sorted(others, key=lambda entry: -entry.cost.total)
    return [(cheapest, dearest), (second, third)]


def _maps_side_by_side(deck: Deck, pairs: list[tuple[Entry, Entry]]) -> None:
    for pair in pairs:
        shapes, body = _map_slide(deck, f"Routes over {horizon(pair[-1].instance)}", *pair)
        for entry, box in zip(pair, body.grid(2), strict=True):
            frame = _captioned(shapes, box, f"{entry.label} · {summary.trips(entry)}")
            add_map(shapes, frame, entry, others=[other.instance for other in pair])


def _one_plan(deck: Deck, entry: Entry) -> None:
    instance = entry.instance
    shapes, body = _map_slide(deck, f"{summary.trips(entry)} over {horizon(instance)}", entry)
    add_map(shapes, body._replace(width=560), entry)
    plants, beside = summary.plants_table(entry), body._replace(left=body.left + 576, width=body.width - 576)
    if plants.rows:
        above, below = beside.split(beside.height - 24)
        add_table(shapes, above, replace(plants, rows=plants.rows[:8]))
        add_lines(
            shapes, below, [f"The busiest 8 of {len(plants.rows):,} plants"] * (len(plants.rows) > 8), 12
        )
    trips = Counter([route.period for route in entry.plan.routes] + [p.period for p in entry.plan.pickups])
    periods = sorted(period for period, _ in trips.most_common(_MOST_PERIODS))
    if len(periods) > 1 and len(instance.sites) <= CROWDED:
        title = "Routes period by period" if len(trips) == len(periods) else "Routes in the busiest periods"
        shapes, body = _map_slide(deck, title, entry)
        boxes = body.grid(len(periods)) if len(periods) <= 3 else body.grid((len(periods) + 1) // 2, 2)
        for period, box in zip(periods, boxes, strict=False):
            caption = f"{period_label(instance, period)} · {summary.trips(entry, period)}"
            add_map(shapes, _captioned(shapes, box, caption), entry, period)
    most = int(entry.itinerary.ledger.vehicles.sum(axis=0).max())
    verb = "sends out" if entry.itinerary.traits.trucks else "needs"
    deck_charts.add_vehicles(deck.slide(f"The busiest period {verb} {count(most, 'vehicle')}."), BODY, entry)


def _orders(deck: Deck, report: Report) -> None:
    """Add one plan's first orders, with the range of each and the period chosen."""
    entry = summary.featured(report)
    if entry.itinerary.traits.orders and entry.instance.periods > 1:
        table = order_table(entry.instance, entry.plan)
        title = f"{entry.label} · " * report.compares + orders_sentence(entry.instance, entry.plan)
        note = f"The first {_MOST_ORDERS} orders. The workbook has them all." * (
            len(table.rows) > _MOST_ORDERS
        )
        add_tables(deck, title, replace(table, rows=table.rows[:_MOST_ORDERS]), note)


def _fleet(deck: Deck, report: Report) -> None:
    entry = summary.featured(report)
    if entry.itinerary.traits.trucks:
        title = f"{entry.label} · " * report.compares + fleet_needed(entry.instance, entry.plan)
        add_tables(deck, title, fleet_table(entry.instance, entry.plan), FLEET_NOTE)


def _trucks(deck: Deck, report: Report) -> None:
    """One plan's days and loads. A comparison shows only its busiest period."""
    entry = summary.featured(report)
    itinerary, subject = entry.itinerary, f"{entry.label} · " * report.compares
    if not itinerary.traits.trucks:
        return
    for period in itinerary.working_periods(1 if report.compares else _MOST_PERIODS) * itinerary.traits.hours:
        deck_trucks.add_timeline(deck, entry, period, subject)
    deck_trucks.add_loadings(deck, entry, itinerary.busiest_period, subject)
    if itinerary.traits.products and itinerary.traits.tanks:
        shapes = deck.slide(f"{subject}Stock in customers' tanks at each close, by product")
        deck_charts.add_products(shapes, BODY, entry)
