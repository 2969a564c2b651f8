"""Tables of orders, with a row for each order and perhaps the periods in which it may be delivered."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mdirp.errors import InputError
from mdirp.formats.tables.cells.numbers import Numbers, cell_error, is_blank, possible_numbers
from mdirp.formats.tables.cells.periods import without_time
from mdirp.formats.tables.grids.grid import Cell, Grid, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft, Record
from mdirp.formats.tables.readers.order_periods import OrderPeriods
from mdirp.formats.tables.readers.series_keys import find_sites_column
from mdirp.formats.tables.readers.settings import label_from_start
from mdirp.formats.tables.recognising.answers import resolve_columns, set_option
from mdirp.formats.tables.recognising.body import Body
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.recognising.markers import inactive_row_filter, mark_columns
from mdirp.formats.tables.recognising.order_columns import RANGE, order_table
from mdirp.formats.tables.words.vocabulary import ORDERS, is_total
from mdirp.limits import MAX_ORDERS, MAX_PERIODS
from mdirp.wording import count, listing, quoted

_OF_A_TANK = {"capacity", "initial_stock", "demand"}
_WHEN = (*RANGE, "period")


@dataclass
class _Line:
    customer: str
    product: str
    quantity: float
    first: Cell
    last: Cell
    place: str


def order_layout(grid: Grid) -> Table:
    table = order_table(grid)
    mark_columns(table)
    table.numeric = [column.index for column in table.columns if column.key == "quantity"]
    return table


def are_without_tanks(table: Table, draft: Draft) -> bool:
    """Return whether a table called Orders has quantities for customers with no tank. Else it is their sales.

    One day's orders for every customer are left to `day_orders`.
    """
    sites, with_tanks = draft.directory("customers"), _with_tanks(draft)
    columns = [column.index for column in table.columns if column.key == "id"]
    named = {name for cell in table.cells(columns, 20_000) if (name := sites.find(cell))}
    if not (table.column("quantity") and named) or named & with_tanks:
        return False
    if any(
        key.endswith((".capacity", ".initial_stock")) and key.startswith(("customers", "tanks"))
        for key in draft.findings.settings
    ):
        return False
    days = {
        without_time(cell)
        for key in _WHEN
        if (c := table.column(key))
        for cell in table.sample(c.index, 20_000)
    }
    periods = draft.findings.settings.get("periods") or draft.settings.get("periods", 1)
    return bool(with_tanks) or len(days) > 1 or periods != 1


def _with_tanks(draft: Draft) -> set[str]:
    own = {site.get("id", "") for site in draft.sites["customers"] if _OF_A_TANK & site.keys()}
    return own | {name for name, _ in draft.tanks}


def read_orders(tables: Sequence[Table], numbers: Numbers, draft: Draft) -> None:
    """Give the customers their orders. One that has neither an order nor a tank gets an empty list."""
    if not tables:
        return
    customers = {site["id"]: (at, site) for at, site in enumerate(draft.sites["customers"]) if "id" in site}
    lines = [line for table in tables for line in _lines(table, numbers, draft)]
    with_tanks, ordering = _with_tanks(draft), {line.customer for line in lines}
    for name, (_, site) in customers.items():
        if name in ordering or not (name in with_tanks or draft.literal):
            site["orders"] = []
    lines = [line for line in lines if line.quantity]
    sums: dict[tuple[Any, ...], Record] = {}
    for line, first, last in _with_periods(lines, tables[0].name, numbers, draft):
        at, site = customers[line.customer]
        if (key := (line.customer, line.product, first, last)) not in sums:
            draft.places["customers", at, "orders", len(site["orders"])] = line.place
            sums[key] = {"product": line.product or None, "quantity": 0, "first": first, "last": last}
            site["orders"].append(sums[key])
        sums[key]["quantity"] += line.quantity
    notes = draft.findings.notes
    notes.append(f"{tables[0].name}: {count(len(sums), 'order')}. Rows for the same periods are added up.")
    if idle := [quoted(name) for name, (_, site) in customers.items() if site.get("orders") == []]:
        lines_for = notes if draft.literal or not with_tanks else draft.findings.warnings
        lines_for.append(f"Nothing is delivered to {listing(idle, 3)}, with no order and no tank.")


def _lines(table: Table, numbers: Numbers, draft: Draft) -> list[_Line]:
    findings, sites = draft.findings, draft.directory("customers")
    is_own_table = not table.lists_orders
    if is_own_table:
        find_sites_column(table, sites, findings, None)
        resolve_columns(table, ("id", "product", "quantity", *_WHEN, "unit", "active"), ORDERS, findings)
    if absent := [key for key in ("id", "quantity") if not table.column(key)]:
        what = "customer" if absent[0] == "id" else absent[0]
        way_out = f'Head one "{what}", or point to it with {set_option("column.HEADING", absent[0])}.'
        findings.refuse(table.name, f"no column gives the {what} of the orders. {way_out}")
        return []
    amounts = next(column for column in table.columns if column.key == "quantity")
    read, body = numbers.row_reader(table, [amounts.index], "quantity", amounts.label), Body(table, findings)
    is_out, lines = inactive_row_filter(table, findings), list[_Line]()
    for index, row in body:
        name, cell = cell_at(row, table.index("id")), cell_at(row, amounts.index)
        place, customer = table.grid.place(index, as_text(name)), sites.find(name)
        is_dressing = not customer and (is_total(as_text(filled(row)[0])) or not possible_numbers(cell))
        if is_out(row) or draft.is_inactive(name) or is_dressing or not (customer or is_own_table):
            body.leave_out(index, "no order")
        elif not customer:
            findings.refuse(place, sites.unknown(as_text(name), "customer"))
        elif (product := draft.product(cell_at(row, table.index("product")))) is not None:
            first, last, day = (_period_cell(cell_at(row, table.index(key))) for key in _WHEN)
            try:
                quantity = read(cell, row) or 0
            except InputError as error:
                findings.refuse(place, cell_error("quantity", cell, error))
                quantity = 0
            if cell == "" and is_own_table and not table.grid.literal and len(filled(row)) > 1:
                findings.refuse(place, "quantity is missing. Add it, or remove the row.")
            first, last = (day if end == "" else end for end in (first, last))
            lines.append(_Line(customer, product, quantity, first, last, place))
        if len(lines) > MAX_ORDERS:
            raise InputError(
                f"{place}: there are more than {MAX_ORDERS:,} orders, the limit. Give fewer periods."
            )
    if is_own_table:
        body.report()
        sites.report(table, findings)
    return lines


def _period_cell(cell: Cell) -> Cell:
    return "" if isinstance(cell, str) and is_blank(cell, "first") else without_time(cell)


def _with_periods(
    lines: list[_Line], place: str, numbers: Numbers, draft: Draft
) -> list[tuple[_Line, int, int | None]]:
    """Return each order's first and last period. Without a stated horizon, the latest order ends it."""
    label_from_start(draft)
    cells = (cell for line in lines for cell in (line.first, line.last) if cell != "")
    calendar = OrderPeriods(cells, place, draft, numbers.uses_decimal_comma)
    ranged = [(line, *ends) for line in lines if (ends := _range(line, calendar, draft))]
    latest = max((max(first, last or 1) for _, first, last in ranged), default=1)
    stated, chosen = draft.settings.get("periods"), draft.findings.settings.get("periods")
    if stated is None and (chosen or not _with_tanks(draft)):
        stated = draft.settings["periods"] = min(MAX_PERIODS, max(latest, chosen or 1))
        draft.findings.defaulted += ["periods"] * (chosen is None)
    if stated not in range(1, MAX_PERIODS + 1):
        return ranged
    periods = int(stated or 0)
    calendar.label_horizon(periods)
    inside = [
        (line, first, last) for line, first, last in ranged if first <= periods and (last is None or last > 0)
    ]
    if outside := len(ranged) - len(inside):
        draft.findings.warnings.append(f"{place}: {count(outside, 'order')} outside the horizon, left out.")
    return [(line, first, last and min(last, periods)) for line, first, last in inside]


def _range(line: _Line, calendar: OrderPeriods, draft: Draft) -> tuple[int, int | None] | None:
    key, cell = "first", line.first
    try:
        first = 1 if cell == "" else calendar.find(cell, is_last=False)
        if first < 1:
            raise InputError("Periods count from 1.")
        key, cell = "last", line.last
        last = None if cell == "" else calendar.find(cell, is_last=True, not_before=first)
        if last == 0 and as_text(cell) == "0":
            raise InputError("Periods count from 1.")
    except InputError as error:
        draft.findings.refuse(line.place, f"{key} is {quoted(as_text(cell))}. {error}")
        return None
    return first, last
