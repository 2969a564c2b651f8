"""A report as a PowerPoint deck."""

import math
from collections import Counter
from dataclasses import replace
from typing import Any

from mdirp.reports import deck_charts, deck_trucks, deck_whatif, long_run, summary
from mdirp.reports.assumptions import ASSUMED, assumptions
from mdirp.reports.deck import (
    BODY,
    Box,
    Deck,
    add_cards,
    add_lines,
    add_table,
    fitting_size,
    rows_that_fit,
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

_MOST_CARDS, _MOST_PERIODS, _MOST_NOTES, _MOST_POINTS, _ROWS_ON_A_SLIDE = 5, 8, 3, 40, 10
_MOST_ORDERS = 24


def pptx_bytes(report: Report) -> bytes:
    deck = Deck(report.instance.name, network_summary(report.instance))
    if report.long_run:
        long_run.add_slides(deck, report.long_run, report.answer)
        report = replace(report, headline=beside(report.instance, report.headline))
    _answer(deck, report)
    deck_whatif.add_slides(deck, report)
    _shares(deck, report)
    if report.compares:
        _comparison(deck, report)
        _maps_side_by_side(deck, report)
    else:
        _one_plan(deck, report.entries[0])
    _orders(deck, report)
    _trucks(deck, report)
    if len(report.notes) > _MOST_NOTES:
        add_lines(deck.slide("To be read with the answer"), BODY, report.notes, 18)
    assumed = assumptions(report)
    assumed = replace(assumed, rows=[row for row in assumed.rows if row[0] != ASSUMED])
    # Long rows grow, and need the room that is kept below.
    box, size = (BODY, 14) if len(assumed.rows) <= 10 else (BODY._replace(height=BODY.height - 44), 11)
    add_table(deck.slide(assumed.title), box, assumed, size)
    if report.instance.assumed:
        add_lines(deck.slide(ASSUMED), BODY, report.instance.assumed, 18)
    return deck.finish()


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
        deck_charts.add_cost_bars(shapes, rest, report.costs, shares=False)
    else:
        deck_charts.add_components(shapes, rest, report.entries[0])


def _shares(deck: Deck, report: Report) -> None:
    bases = {False: report.costs} | ({True: logistics_alone(report.costs)} if report.has_two_bases else {})
    for logistics, costs in bases.items():
        shapes, body = deck.slide(summary.largest_cost(report, logistics=logistics)), BODY
        if len(costs) <= (1 if report.has_two_bases else 2):
            body, below = BODY.split(260)
            add_table(shapes, below, _logistics_table(report) if logistics else report.cost_table())
        deck_charts.add_cost_bars(shapes, body, costs, shares=True)


def _logistics_table(report: Report) -> Table:
    """Return a single plan's table of costs, without purchases and running costs."""
    table = cost_table(report.instance, logistics_alone(report.costs))
    return replace(table, columns=(*table.columns[:-1], replace(table.columns[-1], name="Logistics")))


def _tables(deck: Deck, title: str, table: Table, note: str = "") -> None:
    """Add the table, on as many slides as its rows need."""
    above, below = BODY.split(BODY.height - 30)
    box, most, rows = above if note else BODY, _ROWS_ON_A_SLIDE - 2 * bool(note), table.rows
    while rows:
        shapes, fit = deck.slide(title), rows_that_fit(box, replace(table, rows=rows[:most]), 14)
        add_table(shapes, box, replace(table, rows=rows[:fit]), 14)
        if note:
            add_lines(shapes, below, [note], 13)
        rows = rows[fit:]


def _comparison(deck: Deck, report: Report) -> None:
    first = report.entries[0]
    for other in summary.bridged(report):
        shapes = deck.slide(summary.largest_change(first, other))
        costs = (first.label, first.cost), (other.label, other.cost)
        deck_charts.add_bridge(shapes, first.instance, *costs, other.noise)
    if report.has_two_bases and len(report.entries) <= 4:
        # Too many costs to stand side by side.
        add_table(deck.slide("What each plan costs"), BODY, report.cost_table().turned(), 11)
        _tables(deck, "What each plan does, and the stock it leaves", report.activity_table())
    elif 2 < len(report.entries) <= 4:
        shapes = deck.slide("What each plan costs, what it does, and the stock it leaves")
        for box, table in zip(
            BODY.grid(1, 2, 24), (report.cost_table(), report.activity_table()), strict=True
        ):
            add_table(shapes, box._replace(height=170), table)
    elif len(report.entries) > 2 or not report.details:
        if len(report.entries) > 2:
            _tables(deck, "What each plan costs", report.cost_table())
        _tables(deck, "What each plan does, and the stock it leaves", report.activity_table())
    most = _MOST_POINTS if report.sweep else _ROWS_ON_A_SLIDE
    for table in report.details:
        extra = len(table.rows) - most
        title = table.title + (f" ({extra:,} more in the workbook)" if extra > 0 else "")
        _tables(deck, title, replace(table, rows=table.rows[:most]))


def _map_slide(deck: Deck, title: str, *entries: Entry) -> tuple[Any, Box]:
    shapes = deck.slide(title)
    above, below = BODY.split(BODY.height - 22, 6)
    add_lines(shapes, below, [legend(entries)], 12)
    return shapes, above


def _captioned(shapes: Any, box: Box, caption: str) -> Box:
    above, below = box.split(19, 1)
    write(text_box(shapes, above), caption, fitting_size([caption], above, 13), bold=True)
    return below


def _maps_side_by_side(deck: Deck, report: Report) -> None:
    for pair in summary.side_by_side(report):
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
        _tables(deck, title, replace(table, rows=table.rows[:_MOST_ORDERS]), note)


def _trucks(deck: Deck, report: Report) -> None:
    """One plan's fleet, days and loads. A comparison shows only its busiest period."""
    entry = summary.featured(report)
    instance, itinerary, subject = entry.instance, entry.itinerary, f"{entry.label} · " * report.compares
    if not itinerary.traits.trucks:
        return
    _tables(deck, subject + fleet_needed(instance, entry.plan), fleet_table(instance, entry.plan), FLEET_NOTE)
    for period in itinerary.working_periods(1 if report.compares else _MOST_PERIODS) * itinerary.traits.hours:
        deck_trucks.add_timeline(deck, entry, period, subject)
    deck_trucks.add_loadings(deck, entry, itinerary.busiest_period, subject)
    if itinerary.traits.products and itinerary.traits.tanks:
        shapes = deck.slide(f"{subject}Stock in customers' tanks at each close, by product")
        deck_charts.add_products(shapes, BODY, entry)
