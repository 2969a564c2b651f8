"""Customers with a quantity and no tank. Each quantity is an order."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.periods import without_time
from mdirp.formats.tables.grids.grid import as_text
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.recognising.candidates import order_quantities
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.recognising.order_columns import RANGE, orders_among_sites
from mdirp.formats.tables.recognising.series_columns import IGNORED_RANK
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import has_word
from mdirp.wording import count, listing, quoted

_OF_A_TANK = {"capacity", "initial_stock", "min_stock", "final_stock"}


def mark_orders(tables: Sequence[Table], findings: Findings) -> None:
    """Where no table gives the customers a tank, take a column of quantities for their orders."""
    tables = [table for table in tables if table.kind not in ("suppliers", "plants")]
    is_told = any(str(value) in _OF_A_TANK for value in findings.settings.values()) or _sets_tanks(findings)
    if is_told or any(c.key in _OF_A_TANK or c.period for table in tables for c in table.columns):
        return
    for table in tables:
        if quantities := order_quantities(table):
            table.lists_orders = True
            table.orders = orders_among_sites(table, quantities[0])
            table.rename(quantities[0], "demand")
            for column in table.orders.columns if table.orders else ():
                if column.key in ("quantity", "period", *RANGE):
                    table.rename(table.columns[column.index], None, IGNORED_RANK)
            _require_one_day(table, findings)
            for column in table.columns:
                if not column.key and has_word(column.label, synonyms.DOCUMENT_WORDS):
                    table.rename(column, None, IGNORED_RANK if column not in quantities else 0)


def _sets_tanks(findings: Findings) -> bool:
    return any(
        key.startswith(("customers.", "tanks.")) and key.rpartition(".")[2] in _OF_A_TANK
        for key in findings.settings
    )


def _require_one_day(table: Table, findings: Findings) -> None:
    for column in table.columns:
        if (
            not column.key
            and column.rank != IGNORED_RANK
            and has_word(column.label, f"{synonyms.DATE_WORDS} day dia")
        ):
            days = dict.fromkeys(as_text(without_time(cell)) for cell in table.sample(column.index, 20_000))
            is_placed = has_word(column.label, "order created placed entered pedido emissao")
            if len(days) > 1 and not is_placed:
                findings.refuse(
                    table.name,
                    f"{quoted(column.name)} has orders for {listing([quoted(day) for day in days], 3)}. "
                    f"Keep the rows of one day, or head it {quoted('Delivery date')}.",
                )
            table.rename(column, None, IGNORED_RANK)


def _periods(draft: Draft) -> Any:
    return draft.findings.settings.get("periods") or draft.settings.get("periods", 1)


def are_orders(draft: Draft) -> bool:
    """Return whether the customers have one quantity each, and nothing about tanks.

    Over several periods only a heading that speaks of an amount will do, since "Demand" may be a tank's rate.
    """
    is_listed = any(table.lists_orders for table in draft.tables.get("customers", ()))
    records = [*draft.sites["customers"], *draft.tanks.values()]
    return (
        not draft.literal
        and (is_listed or _periods(draft) == 1)
        and any("demand" in record for record in records)
        and all(_OF_A_TANK.isdisjoint(record) for record in records)
        and not any(path[-1] in _OF_A_TANK and path[0] != "plants" for path in draft.reported)
        and not _sets_tanks(draft.findings)
    )


def take_as_orders(draft: Draft) -> None:
    """Turn each customer's quantities into orders, which may be delivered in any period of the horizon."""
    amounts: dict[str, dict[str, Any]] = defaultdict(dict)
    for (name, product), record in draft.tanks.items():
        amounts[name][product] = record.get("demand", 0)
    draft.tanks.clear()
    for site in draft.sites["customers"]:
        own = site.pop("demand", 0)
        given = amounts.get(site.get("id", "")) or {"": own}
        sizes = {product: size[0] if isinstance(size, list) else size for product, size in given.items()}
        site["orders"] = [{"product": name or None, "quantity": size} for name, size in sizes.items() if size]
    periods = draft.settings["periods"] = _periods(draft)
    orders = [len(site["orders"]) for site in draft.sites["customers"]]
    span = "one period" if periods == 1 else "any of the periods"
    headings = [c.label for table in draft.tables["customers"] if (c := table.column("demand"))]
    is_a_rate = any(
        has_word(heading, "daily weekly day week consumption sales usage") for heading in headings
    )
    (draft.findings.warnings if is_a_rate else draft.findings.notes).append(
        f"The customers have no tanks, so their quantities are read as {count(sum(orders), 'order')} for "
        f"{span}. To plan their stock, add the columns Capacity and Opening stock."
    )
    if idle := orders.count(0):
        draft.findings.notes.append(f"No order is given for {count(idle, 'customer')}.")
