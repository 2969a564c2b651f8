"""Which unknown columns could give a key that no heading names, going by their values."""

import math
import re
from itertools import permutations
from statistics import median

from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import cell_at
from mdirp.formats.tables.recognising.layout import Column, Table, top_rows
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import is_money
from mdirp.formats.tables.words.vocabulary import has_word

# The usual size of each key, as a share of the tank's capacity.
_SHARES = {"initial_stock": (0.02, 1), "demand": (0.003, 1)}


def values_of(table: Table, column: Column) -> list[float]:
    """Return a sample of the column's numbers, or nothing unless it is mostly numbers."""
    cells = table.sample(column.index)
    values = [max(found) for cell in cells if (found := possible_numbers(cell))]
    return values if 2 * len(values) > len(cells) else []


def unknown_numbers(table: Table) -> list[Column]:
    return [
        column
        for column in table.columns[:200]
        if not column.key
        and not column.period
        and column.rank == 0
        and values_of(table, column)
        and not has_word(column.label, synonyms.CONTACT_WORDS)
    ]


def order_quantities(table: Table) -> list[Column]:
    """Return the columns that may give the size of an order, the likeliest first."""
    found = [
        column
        for column in table.columns
        if (column.key == "demand" or column in unknown_numbers(table))
        and not column.period
        and has_word(column.label, f"{synonyms.AMOUNT_WORDS} {synonyms.ORDER_WORDS}")
        and not has_word(column.label, f"{synonyms.MONEY_WORDS} number id code ref value valor")
        and not re.search(r"\bno\b|#", column.label.lower())
    ]
    if table.column("demand"):
        return [column for column in found if column.key]
    return sorted(found, key=lambda column: not has_word(column.label, synonyms.AMOUNT_WORDS))


def candidates(table: Table, key: str) -> list[Column]:
    """Return the unknown columns whose numbers suit the key, first those whose heading speaks of it."""
    found = [column for column in unknown_numbers(table) if _fits(table, column, key)]
    words = (
        synonyms.USE_WORDS
        if key == "demand"
        else synonyms.LEVEL_WORDS
        if key == "initial_stock"
        else key.replace("_", " ")
    )
    return sorted(found, key=lambda column: not has_word(column.label, words))


def _fits(table: Table, column: Column, key: str) -> bool:
    usual = median(values_of(table, column))
    sizes = {
        name: median(values)
        for name in ("capacity", "initial_stock")
        if (c := table.column(name)) and (values := values_of(table, c))
    }
    if key == "holding_cost":
        return usual <= max(sizes.values(), default=math.inf) / 20
    if has_word(column.label, synonyms.MONEY_WORDS) or is_money("demand", column.label):
        return False
    if key == "capacity":
        return usual >= sizes.get("initial_stock", 0)
    least, most = _SHARES.get(key, (0, math.inf))
    return not sizes.get("capacity") or least <= usual / sizes["capacity"] <= most


def line_totals(table: Table) -> set[int]:
    """Return the columns that are a price, or a quantity times a price."""
    columns = [c.index for c in table.columns[:14] if not c.period and values_of(table, c)]
    rows = [row for index, row in top_rows(table.grid) if index >= table.start][:8]
    numbers = [
        found
        for row in rows
        if all((found := {at: possible_numbers(cell_at(row, at)) - {0} for at in columns}).values())
    ]
    for amount, price, total in permutations(columns, 3) if len(numbers) > 2 else ():
        if all(
            any(
                1 != p < a and math.isclose(a * p, t, rel_tol=2e-3)
                for a in row[amount]
                for p in row[price]
                for t in row[total]
            )
            for row in numbers
        ):
            return {price, total}
    return set()
