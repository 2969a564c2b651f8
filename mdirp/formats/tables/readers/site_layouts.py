"""The tables of sites, with a meaning settled for each column."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from mdirp.formats.keys import SITE_MODELS
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Grid, as_text, filled
from mdirp.formats.tables.readers.day_orders import mark_orders
from mdirp.formats.tables.recognising.addresses import ADDRESS, mark_addresses, name_by_town
from mdirp.formats.tables.recognising.answers import GUESSED, resolve_columns, set_option
from mdirp.formats.tables.recognising.candidates import candidates
from mdirp.formats.tables.recognising.layout import Table, find_headings, site_column, table_at, top_rows
from mdirp.formats.tables.recognising.markers import mark_columns
from mdirp.formats.tables.recognising.site_columns import in_context, in_products, key_in_name, without_prefix
from mdirp.formats.tables.recognising.weekly_hours import with_weekly_hours
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import COLUMNS, has_word
from mdirp.model.consistency import GROUPS
from mdirp.model.fields import keys_of
from mdirp.wording import quoted

MARKERS = ("id", "type", "product", "unit", "active", *ADDRESS)
"""Columns that give no key, but say whose their row is and how to take it."""
_IN_WORDS = (
    "position",
    "window",
    "opens",
    "closes",
    "closed",
    "open_days",
    "vehicles",
    "plants",
    "fleet",
    "optional",
)


def site_layouts(
    kinds: Sequence[tuple[Grid, str]], products: Collection[str], findings: Findings
) -> list[Table]:
    """Return the tables of sites with their columns resolved. Those that only add columns come last."""
    tables = [
        _recognised(grid, kind, products, findings)
        for grid, kind in kinds
        if kind in (*GROUPS, "sites", "details")
    ]
    is_given = (
        any(kind in ("demand", "levels", "orders") for _, kind in kinds)
        or "demand" in findings.settings.values()
    )
    if not is_given:
        mark_orders(tables, findings)
    is_given = is_given or any(table.orders for table in tables)
    if not is_given and not any(c.key == "demand" or c.period for table in tables for c in table.columns):
        for table in tables:
            _guess_demand(table, findings)
    for table in tables:
        resolve_columns(table, _keys(table.kind), COLUMNS, findings)
        name_by_town(table)
        table.numeric = [
            c.index for c in table.columns if (c.key or c.period) and c.key not in (*MARKERS, *_IN_WORDS)
        ]
    return sorted(tables, key=lambda table: table.kind == "details")


def _keys(kind: str) -> list[str]:
    groups = (kind,) if kind in GROUPS else GROUPS
    declared = {name: key for group in reversed(groups) for name, key in keys_of(SITE_MODELS[group]).items()}
    keys = sorted(
        declared.keys() - {"tanks", "orders"},
        key=lambda name: (declared[name].since, list(declared).index(name)),
    )
    markers = [
        key
        for key in MARKERS[1:]
        if (key != "type" or kind == "sites") and (key != "product" or "customers" in groups)
    ]
    return [*keys, "position", "opens", "closes", "open_days", *markers]


def _recognised(grid: Grid, kind: str, products: Collection[str], findings: Findings) -> Table:
    table = find_headings(grid, kind, site_column)
    if not table.columns and (rows := top_rows(grid)):
        table = table_at(grid, kind, max(rows, key=lambda entry: len(filled(entry[1])))[0], site_column)
    table = with_weekly_hours(without_prefix(table))
    periods = sum(bool(column.period) for column in table.columns)
    table.columns = [in_context(table, column, periods) for column in table.columns]
    if kind != "sites":
        table.columns = [replace(c, key=None) if c.key == "type" else c for c in table.columns]
    mark_columns(table)
    mark_addresses(table)
    if kind not in ("suppliers", "plants"):
        in_products(table, products)
        _leave_out_lists_of_products(table, findings)
    _name_by_first_text(table, findings)
    if kind == "details":
        _values_by_name(table, products)
    return table


def _leave_out_lists_of_products(table: Table, findings: Findings) -> None:
    column = table.column("product")
    if (
        column
        and not table.grid.literal
        and any(
            mark in as_text(cell) for cell in table.sample(column.index) for mark in (", ", ";", "/", "+")
        )
    ):
        names = table.sample(table.index("id") or 0)
        if len(set(names)) == len(names):
            table.rename(column, None, 1)
            findings.warnings.append(
                f"{table.name}: {quoted(column.name)} lists several products, "
                "but each row gives one tank, so they "
                "are planned as one. To plan them apart, give a row for each customer and product."
            )


def _name_by_first_text(table: Table, findings: Findings) -> None:
    """Take a first column of distinct texts for the sites' names, if no heading gives them."""
    if table.column("id") or any(str(value) == "id" for value in findings.settings.values()):
        return
    for column in table.columns[:5]:
        cells = table.sample(column.index, 20)
        if cells and not column.key and not column.period:
            if table.kind == "details":  # it was matched to the sites
                table.rename(column, "id")
            elif (len(set(cells)) == len(cells) or table.column("product")) and not any(
                map(possible_numbers, cells[:1])
            ):
                table.rename(column, "id")
                findings.warnings.append(
                    f"{table.name}: the column {quoted(column.name)} is taken for the sites' names. "
                    f"{set_option('column.HEADING', 'id')} takes another."
                )
            return


def _values_by_name(table: Table, products: Collection[str]) -> None:
    """Read columns by their table's name: in "Opening stock", a column "Litres" or "Diesel" holds that."""
    key = key_in_name(table.grid)
    if not key or any(column.key not in (None, *MARKERS) for column in table.columns):
        return
    unknown = [
        c
        for c in table.columns
        if not c.key
        and (cells := table.sample(c.index, 5))
        and (key in _IN_WORDS or all(map(possible_numbers, cells)))
    ]
    if len(unknown) > 1 and all(
        c.label in products or has_word(c.label, synonyms.FUEL_WORDS) for c in unknown
    ):
        for column in unknown:
            table.columns[column.index] = replace(column, key=key, product=column.name)
    elif unknown and (len(unknown) == 1 or key in _IN_WORDS):
        table.rename(unknown[0], key)


def _guess_demand(table: Table, findings: Findings) -> None:
    """Take the one unknown column whose numbers suit the tanks for the demand, if no table gives it."""
    if table.kind in ("suppliers", "plants") or "customers.demand" in findings.settings:
        return
    found = [
        column for column in candidates(table, "demand") if not has_word(column.label, synonyms.LEVEL_WORDS)
    ]
    telling = [column for column in found if has_word(column.label, synonyms.USE_WORDS)]
    if len(telling or found) == 1 and (
        telling or (table.column("initial_stock") and table.column("capacity"))
    ):
        table.rename((telling or found)[0], "demand", GUESSED)
