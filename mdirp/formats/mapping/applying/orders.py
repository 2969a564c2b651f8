"""Rows of orders as each customer's orders, with the horizon that their dates span."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from mdirp.formats.mapping.applying.history import period_number
from mdirp.formats.mapping.applying.outcome import Holder, Order, Outcome, some
from mdirp.formats.mapping.applying.rows import Rows
from mdirp.formats.mapping.applying.tanks import Tanks
from mdirp.formats.mapping.cells import Floats
from mdirp.formats.mapping.meanings import DAYS_IN, ORDER_DATES, VALUES, label
from mdirp.limits import MAX_PERIODS, MAX_PRODUCTS
from mdirp.wording import count, quoted

Listed = tuple[Holder, float, float, float]
"""An order's quantity, and its first and last day. A day that is not given is NaN."""


def take_orders(tables: Sequence[Rows], tanks: Tanks, outcome: Outcome) -> None:
    """Read the orders into `outcome`, and set the horizon to start on their earliest day."""
    tables = [rows for rows in tables if _has_orders(rows)]
    if not (listed := [order for rows in tables for order in _listed(rows, tanks)]):
        return
    days = np.array([order[2:] for order in listed])
    if np.isnan(days).all():
        _take_undated(listed, outcome)
        return
    fields = [field for rows in tables for meaning in ORDER_DATES for field in rows.fields(meaning)]
    is_dated = {(field.spec.unit or "day-first").endswith("first") for field in fields}
    if len(is_dated) > 1:
        outcome.refuse("Tables", "", "The orders have both dates and numbers of days. Use one kind only.")
    start, length = int(np.nanmin(days)), outcome.period_days
    span = int(np.nanmax(days) - start) // length + 1
    if span > MAX_PERIODS:
        facts = (
            f"The orders span {count(span, outcome.mapping.demand.period)}, and the limit is {MAX_PERIODS}."
        )
        outcome.refuse("Tables", "", f'{facts} Check their dates, or leave stray "Rows" out.')
    outcome.periods = periods = int(min(max(outcome.value("periods") or span, 1), MAX_PERIODS))
    outcome.start = start if is_dated == {True} and span <= MAX_PERIODS else None
    since = f", from {date.fromordinal(start)}" if outcome.start else ""
    outcome.assume(f"The plan covers {count(periods, outcome.mapping.demand.period)}{since}")
    if np.isnan(days).any():
        outcome.assume(
            "An order with no earliest or no latest day may come from the plan's start, or by its end"
        )
    ranges = np.where(np.isnan(days), (1, periods), (days - start) // length + 1).astype(int)
    for (holder, size, *_), (first, last) in zip(listed, ranges.tolist(), strict=True):
        if first <= periods:
            outcome.orders.setdefault(holder, []).append(Order(size, first, min(last, periods)))
    if late := int((ranges[:, 0] > periods).sum()):
        facts = f"Left out, since the plan ends before they may come: {count(late, 'order')}."
        outcome.warn("Demand", "", f'{facts} Raise the "{VALUES["periods"]}" to plan them.')
    if ((ranges[:, 0] <= periods) & (ranges[:, 1] > periods)).any():
        outcome.assume("An order that may also come after the plan's end comes by its end")


def _has_orders(rows: Rows) -> bool:
    dated = [field for meaning in ORDER_DATES for field in rows.fields(meaning)]
    if dated and not rows.field("order"):
        facts = f"{quoted(dated[0].heading)} is {label(dated[0].spec.meaning)}"
        rows.outcome.refuse("Tables", rows.name, f"{facts}, so say which column is the {label('order')}.")
    return bool(rows.field("order"))


def _listed(rows: Rows, tanks: Tanks) -> Iterator[Listed]:
    """Yield a table's orders. A row's own earliest and latest day win over its delivery day."""
    first, last, due = (_days(rows, meaning) for meaning in ORDER_DATES)
    first, last = (np.where(np.isnan(days), due, days) for days in (first, last))
    if (backward := np.flatnonzero(first > last)).size:
        facts = f"the order's earliest day is after its latest ({count(backward.size, 'row')} in all)."
        way_out = "Check the columns and whether the day or the month comes first, or leave the rows out."
        rows.outcome.refuse("Tables", rows.place(backward[0]), f"{facts} {way_out}")
    for field in rows.fields("order"):
        for row, (vessel, size) in enumerate(zip(tanks.of(rows, field), rows.numbers(field), strict=True)):
            if vessel and size > 0:
                yield vessel[:2], round(float(size), 6), first[row], last[row]
        if rows.role == "tanks" and not field.spec.product:
            rows.tell_of_blanks(field, "Tables")


def _days(rows: Rows, meaning: str) -> Floats:
    if not (field := rows.field(meaning)):
        return np.full(len(rows), np.nan)
    form = field.spec.unit or "day-first"
    if form.endswith("first"):
        days = rows.checked(field, field.cells.days(form), f"a date with the {form.replace('-', ' ')}")
        if (days % 1 > 0).any():
            rows.outcome.assume(f"Only the day under {quoted(field.heading)} counts, and not the time")
        return np.floor(days)
    numbers = rows.checked(field, field.cells.read(period_number), "a period's number")
    # A week or a month lasts until the day before the next one.
    ends = meaning == "last" and form in ("week", "month")
    return np.floor((numbers + ends) * DAYS_IN.get(form, 1 / 24)) - ends


def _take_undated(listed: Sequence[Listed], outcome: Outcome) -> None:
    outcome.periods = periods = int(min(max(outcome.value("periods") or 1, 1), MAX_PERIODS))
    if periods > 1:
        outcome.assume(f"The orders have no dates, and may come in any of {count(periods, 'period')}")
    for holder, size, *_ in listed:
        outcome.orders.setdefault(holder, []).append(Order(size, 1, periods))


def part_from_tanks(outcome: Outcome) -> None:
    """Leave each customer its orders or its tanks, and drop those with neither an order nor a demand."""
    ordering = {site for site, _ in outcome.orders}
    if strays := [site for site, _ in outcome.orders if outcome.sites[site].group != "customers"]:
        outcome.warn("Tables", "", f"{some(strays)} are no customers, so their orders are left out.")
        outcome.orders = {holder: own for holder, own in outcome.orders.items() if holder[0] not in strays}
    theirs = {holder: tank for holder, tank in outcome.tanks.items() if holder[0] in ordering}
    if both := [site for (site, _), tank in theirs.items() if tank.keys() & {"capacity", "demand"}]:
        facts = f"{some(both)} have both orders and a tank or a demand, and only the orders are planned."
        outcome.warn("Tables", "", f"{facts} To plan the tanks, stop using {label('order')}.")
    if any(tank.get("min_drop") for tank in theirs.values()):
        outcome.assume("An order is delivered whole, whatever the customer's least drop")
    using = {site for (site, _), tank in outcome.tanks.items() if "demand" in tank} - ordering
    outcome.tanks = {holder: tank for holder, tank in outcome.tanks.items() if holder[0] in using}
    if idle := [name for name in outcome.named("customers") if name not in ordering and name not in using]:
        outcome.warn("Tables", "", f"There is no order for {some(idle)}. They are left out.")
        for name in idle:
            del outcome.sites[name]


def align_ordered_products(outcome: Outcome) -> None:
    """Orders count as one product if the tanks name none, or if they name more than a plan can hold."""
    held = {product for _, product in outcome.tanks}
    ordered = list(dict.fromkeys(product for _, product in outcome.orders))
    if held == {""} or (not held and len(ordered) > MAX_PRODUCTS):
        if len(ordered) > 1:
            outcome.assume(f"{some(ordered)} are carried as one product")
        named, outcome.orders = outcome.orders, {}
        for (site, _), own in named.items():
            outcome.orders.setdefault((site, ""), []).extend(own)
    elif "" in ordered and len({*held, *ordered}) > 1:
        facts = f"An order of {some([site for site, product in outcome.orders if not product])}"
        way_out = "Say which product an empty cell is, or leave it out."
        outcome.refuse("Codes", "", f"{facts} has no {label('product')}. {way_out}")
