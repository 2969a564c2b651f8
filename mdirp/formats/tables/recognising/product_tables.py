"""A table for each product, such as "Diesel sales" and "Petrol sales", gains a Product column."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from mdirp.formats.tables.grids.grid import Grid, filled
from mdirp.formats.tables.recognising.guesses import site_table
from mdirp.formats.tables.recognising.markers import mark_columns
from mdirp.formats.tables.recognising.series_columns import series_table
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import folded, has_word, table_kind

_BY_PRODUCT = ("demand", "demand_sd", "levels", "tanks", None)


def with_products(grids: Sequence[Grid]) -> list[Grid]:
    """Add a Product column to tables whose names differ in nothing but the product."""
    families: dict[str, dict[Grid, tuple[str, str]]] = defaultdict(dict)
    for grid in grids:
        product, rest = (
            _split(grid.hints[0]) if grid.hints and not (grid.literal or grid.hidden) else ("", "")
        )
        if product and table_kind(rest) in _BY_PRODUCT:
            families[folded(rest)][grid] = product, rest
    named = {
        grid: _with_product(grid, *names)
        for family in families.values()
        if len({folded(product) for product, _ in family.values()}) > 1
        for grid, names in family.items()
    }
    return [named.get(grid, grid) for grid in grids]


def _split(name: str) -> tuple[str, str]:
    words = re.findall(r"[^\W_]+", name[:100])
    product = [word for word in words if has_word(word, f"{synonyms.FUEL_WORDS} {synonyms.GRADE_WORDS}")]
    if not has_word(name, synonyms.FUEL_WORDS):
        return "", ""
    return " ".join(product), " ".join(word for word in words if word not in product)


def _with_product(grid: Grid, product: str, rest: str) -> Grid:
    table = site_table(grid)
    table = table if table.column("capacity") else series_table(grid, "demand")
    mark_columns(table)
    if not table.columns or table.column("product"):
        return grid
    width, rows = max(map(len, grid.rows)), list(grid.rows)
    for index, row in grid.filled_rows(table.header):
        is_heading = index == table.header or row == grid.rows[table.header]
        if is_heading or (index >= table.start and len(filled(row)) > 1):
            rows[index] = (*row, *[""] * (width - len(row)), "Product" if is_heading else product)
    return replace(grid, rows=rows, hints=(rest or ("tanks" if table.column("capacity") else "demand"),))
