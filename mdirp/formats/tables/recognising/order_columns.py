"""The columns of a table of orders: the customer, the quantity, and the periods that delivery may take."""

from dataclasses import replace

from mdirp.formats.tables.cells.periods import parse_period, without_time
from mdirp.formats.tables.grids.grid import Cell, Grid, as_text
from mdirp.formats.tables.recognising.candidates import order_quantities
from mdirp.formats.tables.recognising.layout import Column, Table, find_headings
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import COLUMNS, ORDERS, has_word

RANGE = ("first", "last")


def is_named_orders(grid: Grid) -> bool:
    return any(has_word(title, "orders pedidos") for title in grid.hints)


def order_column(index: int, cell: Cell) -> Column:
    label = as_text(cell)
    if not isinstance(cell, str) or not label:
        return Column(index, label)
    if match := ORDERS.match(label):
        return Column(index, label, *match)
    key, rank = COLUMNS.match(label) or (None, 0)
    return Column(index, label, key, rank) if key in ("id", "product") else Column(index, label)


def order_table(grid: Grid) -> Table:
    table = find_headings(grid, "orders", order_column)
    if not table.column("quantity") and (quantities := order_quantities(table)):
        table.rename(quantities[0], "quantity")
    return table


def has_range(table: Table) -> bool:
    """Return whether the table gives each order's first and last period. A history of sales has one date."""
    return all(map(table.column, ("id", "quantity", *RANGE)))


def orders_among_sites(table: Table, quantity: Column) -> Table | None:
    """Return a table of customers as one of orders, if its columns say in which periods they are wanted."""
    columns = [
        replace(column, key=column.key if column.key in ("id", "product", "unit") else _when(table, column))
        for column in table.columns
    ]
    orders = replace(table, kind="orders", columns=columns)
    orders.rename(quantity, "quantity")
    day = orders.column("period")
    days = {without_time(cell) for cell in orders.sample(day.index, 20_000)} if day else ()
    return orders if len(days) > 1 or any(map(orders.column, RANGE)) else None


def _when(table: Table, column: Column) -> str | None:
    """Return "first", "last" or "period" for a column of periods. Bare numbers may be opening hours."""
    key, cells = ORDERS.key(column.label), table.sample(column.index)
    named = [parse_period(without_time(cell)) for cell in cells]
    if key not in (*RANGE, "period") or not cells or None in named:
        return None
    may_be_hours = column.key in ("opens", "closes") or has_word(column.label, "from to until due de ate")
    says_periods = has_word(column.label, f"day dia period week {synonyms.DATE_WORDS}")
    are_days = all(each and each.number is None for each in named)
    return key if are_days or says_periods or not may_be_hours else None
