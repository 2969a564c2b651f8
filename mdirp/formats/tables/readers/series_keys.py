"""Settling the columns of a table by period that has a row for each site, now that the sites are known."""

from dataclasses import replace

from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.cells.periods import PeriodName
from mdirp.formats.tables.grids.grid import cell_at
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.recognising.answers import GUESSED, resolve_columns, set_option
from mdirp.formats.tables.recognising.body import NameIndex, normalised_id
from mdirp.formats.tables.recognising.candidates import unknown_numbers, values_of
from mdirp.formats.tables.recognising.joins import site_id_column
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.recognising.order_columns import is_named_orders
from mdirp.formats.tables.recognising.series_columns import IGNORED_RANK
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import COLUMNS, SERIES, has_word, is_total
from mdirp.wording import listing, quoted


def resolve_series_columns(table: Table, owner: str, draft: Draft) -> bool:
    """Resolve the columns, and return whether none is missing.

    The kind may turn between demand and levels.
    """
    if not any(column.period for column in table.columns):
        _find_values(table, draft)
    is_wide = any(column.period for column in table.columns)
    markers = ("product", "unit", "active", "document")
    values = (
        ("quantity", "level", "opening", "received") if table.kind in ("demand", "levels") else ("quantity",)
    )
    if table.column("quantity") and table.kind == "demand":  # levels beside the sales tell nothing more
        table.columns = [
            replace(c, key=None, rank=IGNORED_RANK) if c.key in values[1:] else c for c in table.columns
        ]
    resolve_columns(
        table, ("id", *markers) if is_wide else ("id", "period", *values, *markers), SERIES, draft.findings
    )
    if level := table.column("level"):
        draft.level_heading = level.label
    if table.kind in ("demand", "levels") and not is_wide:
        table.kind = "levels" if table.column("level") and not table.column("quantity") else "demand"
    table.lists_orders = table.kind == "demand" and is_named_orders(table.grid)
    needed = ["id"] if is_wide else ["id", "period", "level" if table.kind == "levels" else "quantity"]
    absent = [
        key
        for key in needed
        if not table.column(key)
        and not (
            key == "period" and table.kind != "levels" and (_has_one_row_each(table) or table.lists_orders)
        )
    ]
    for key in absent:
        what = owner if key == "id" else key
        likely = [column.name for column in unknown_numbers(table)] if key != "id" else []
        question = f" Is it {listing([quoted(name) for name in likely], 4, 'or')}?" if likely else ""
        pointer = set_option(f"column.{likely[0] if likely else 'HEADING'}", key)
        draft.findings.refuse(
            table.name,
            f'no column gives the {what}.{question} Head one "{what}", or point to it with {pointer}.',
        )
    return not absent


def _has_one_row_each(table: Table) -> bool:
    rows = [row for _, row in zip(range(40_000), table.grid.filled_rows(table.start), strict=False)]
    names = [
        (name, cell_at(row, table.index("product")))
        for _, row in rows
        if (name := cell_at(row, table.index("id"))) != ""
    ]
    return len(set(names)) == len(names)


def find_sites_column(table: Table, sites: NameIndex, findings: Findings, tanks: Column | None) -> bool:
    """Mark the column that names the sites, whatever its heading. Return whether there is one."""
    columns = [column for column in table.columns if column != tanks]
    named = [column for column in columns if column.key == "id"]
    others = [c for c in columns[:20] if not c.period and (not c.key or not values_of(table, c))]
    best = site_id_column(table, named, sites.find, findings) or max(
        others, key=lambda c: len({sites.find(cell) for cell in table.sample(c.index)} - {None}), default=None
    )
    if not best or not any(map(sites.find, table.sample(best.index))):
        return False
    table.columns = [replace(c, rank=c.rank + 1) if c.key == "id" else c for c in table.columns]
    table.rename(best, "id")
    if tanks:
        table.rename(tanks, None, IGNORED_RANK)
    return True


def _find_values(table: Table, draft: Draft) -> None:
    if table.kind in ("price", "demand_sd"):
        for column in table.columns:
            if COLUMNS.key(column.label) == table.kind:
                table.rename(column, "quantity", -1)
    products = {normalised_id(name) for name in draft.products_met}
    by_product = [
        (column, name)
        for column in table.columns
        if column.key in (None, "quantity", "level")
        and values_of(table, column)
        and (name := _product_in(column.label, products))
    ]
    if len(by_product) > 1 and not table.column("product") and table.kind != "inflow":
        table.columns = [
            replace(c, key=None, rank=IGNORED_RANK) if c.key == "quantity" else c for c in table.columns
        ]
        for column, name in by_product:
            is_level = column.key == "level" or table.kind == "levels"
            table.columns[column.index] = replace(
                column, key="level" if is_level else "quantity", rank=0, product=name
            )
    quantity, unknown = table.column("quantity"), unknown_numbers(table)
    if (
        table.kind == "levels"
        and quantity
        and not table.column("level")
        and not has_word(quantity.label, synonyms.USE_WORDS)
    ):
        table.rename(quantity, "level")
    elif not quantity and not table.column("level"):
        if len(unknown) == 1 and (table.column("period") or _has_one_row_each(table)):
            table.rename(unknown[0], "level" if table.kind == "levels" else "quantity", GUESSED)
        elif not table.column("period") and _has_one_row_each(table):
            _label_periods(table)


def _product_in(heading: str, known: set[str]) -> str:
    """Return the product in a heading such as "Diesel", "Diesel (L)" or "Vendas gasolina", or ""."""
    words = [
        word
        for word in heading.partition("(")[0].split()
        if not has_word(word, f"{synonyms.USE_WORDS} {synonyms.AMOUNT_WORDS} {synonyms.LEVEL_WORDS} de")
    ]
    name = " ".join(words)
    is_fuel = has_word(name, f"{synonyms.FUEL_WORDS} {synonyms.GRADE_WORDS}") and not has_word(
        name, synonyms.MONEY_WORDS
    )
    return name if is_fuel or normalised_id(name) in known else ""


def _label_periods(table: Table) -> None:
    """Take other headings over columns of numbers for the periods' own names."""
    columns = [c for c in table.columns if c.label and not c.key and not is_total(c.label)]
    numeric = [c for c in columns if all(possible_numbers(cell) for cell in table.sample(c.index, 5))]
    for column in numeric if len(numeric) > 1 else ():
        table.columns[column.index] = replace(column, period=PeriodName(column.label))
