"""What one table seems to hold, going by its name or title, and then by its headings."""

from dataclasses import dataclass

from mdirp.formats.tables.grids.grid import Grid, filled
from mdirp.formats.tables.recognising.answers import IGNORE
from mdirp.formats.tables.recognising.candidates import order_quantities
from mdirp.formats.tables.recognising.layout import Table, find_headings, site_column, top_rows
from mdirp.formats.tables.recognising.order_columns import has_range, is_named_orders, order_table
from mdirp.formats.tables.recognising.series_columns import series_table
from mdirp.formats.tables.recognising.shapes import holds_legs, holds_times, titles_of
from mdirp.formats.tables.recognising.site_columns import in_products, without_prefix
from mdirp.formats.tables.recognising.vehicle_columns import vehicle_table
from mdirp.formats.tables.recognising.weekly_hours import with_weekly_hours
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import GROUPS, SETTINGS, TABLES, has_word, table_kind
from mdirp.model.consistency import GROUPS as SITE_KINDS

SET, NAMED, HINTED, INFERRED, HIDDEN = range(5)
POSITIONS = {"lat", "x", "position"}


@dataclass(frozen=True)
class Guess:
    grid: Grid
    kind: str | None
    doubt: int


def named_kind(grid: Grid) -> tuple[str | None, int]:
    for hint in grid.hints:
        if match := TABLES.match(hint):
            return match[0], NAMED if match[1] < 2 else HINTED
    kind = next(filter(None, map(table_kind, titles_of(grid))), None)
    return kind, HINTED if kind else INFERRED


def site_table(grid: Grid) -> Table:
    table = with_weekly_hours(without_prefix(find_headings(grid, "", site_column)))
    in_products(table, ())
    return table


def guess(grid: Grid) -> Guess:
    kind, doubt = named_kind(grid)
    if kind == "demand" and is_named_orders(grid) and (grid.literal or _has_only_orders(grid)):
        return Guess(grid, "orders", NAMED)
    if not (grid.literal and doubt == NAMED):
        kind, doubt = _checked(site_table(grid), kind, doubt)
        kind = "durations" if kind == "distances" and holds_times(grid) else kind
    if kind == "vehicle" and (table := vehicle_table(grid)) and _only_counts(table):
        kind = "fleet"
    return Guess(grid, "details" if kind == "tanks" and grid.literal else kind, doubt)


def _has_only_orders(grid: Grid) -> bool:
    return has_range(order_table(grid)) and not _is_placed(site_table(grid))


def _only_counts(table: Table) -> bool:
    has_sizes = any((column.key or "").startswith(("vehicle.", "compartment")) for column in table.columns)
    return bool(table.column("plant") or table.column("number")) and not has_sizes


def _checked(table: Table, kind: str | None, doubt: int) -> tuple[str | None, int]:
    """Return the kind that the table's name gives, unless its headings say otherwise."""
    keys = {column.key for column in table.columns}
    has_sites = bool(keys & {*POSITIONS, "capacity", "initial_stock", "availability"})
    if (
        kind not in (*SITE_KINDS, "vehicle")
        and has_sites
        and len(types_in(table)) > (kind == "tanks")
        and (kind, doubt) != (IGNORE, NAMED)
    ):
        return "sites", NAMED
    if kind == IGNORE and "document" in _series_keys(table) and by_headings(table) == "demand":
        return "demand", HINTED  # in Portuguese, "notas" are invoices too
    if kind in SITE_KINDS and not has_sites and doubt == HINTED:
        return by_headings(table), INFERRED
    if (
        kind in ("demand", "levels")
        and {"capacity", "initial_stock"} <= keys
        and "period" not in _series_keys(table)
    ):
        return "customers", HINTED
    if kind == "demand" and "capacity" not in keys and _is_placed(table) and order_quantities(table):
        return ("customers", HINTED) if _is_one_day(table) or is_named_orders(table.grid) else (kind, doubt)
    if kind == "sites" and "type" not in keys:
        return by_headings(table) or kind, INFERRED
    if (
        kind == "price"
        and "suppliers" not in _named_by(table)
        and not any(column.period for column in table.columns)
    ):
        return None, INFERRED
    if kind in ("vehicle", "products") and doubt == HINTED and keys & {*POSITIONS, "initial_stock"}:
        return by_headings(table), INFERRED
    if kind and kind != "vehicle" and doubt == HINTED and by_headings(table) == "settings":
        return "settings", doubt
    return (kind, doubt) if kind else (by_headings(table), INFERRED)


def _is_placed(table: Table) -> bool:
    return any(column.key in POSITIONS for column in table.columns)


def _is_one_day(table: Table) -> bool:
    series = series_table(table.grid, "demand")
    column = series.column("period")
    return not column or len(set(series.sample(column.index))) < 2


def types_in(table: Table) -> set[str]:
    """Return the groups of sites that a column of types names."""
    cells = {cell for c in table.columns if c.key == "type" for cell in table.cells([c.index], 10_000)}
    return {group for cell in cells if (group := GROUPS.key(cell))}


def _named_by(table: Table) -> set[str | None]:
    return {
        GROUPS.key(word)
        for c in table.columns
        if c.key == "id"
        for word in (c.label, *c.label.split())
        if len(word) > 1
    }


def _series_keys(table: Table) -> set[str | None]:
    return {column.key for column in series_table(table.grid, "demand").columns}


def by_headings(table: Table) -> str | None:
    grid, keys = table.grid, {column.key for column in table.columns}
    group = next((kind for kind in reversed(SITE_KINDS) if kind in _named_by(table)), None)
    if keys & POSITIONS or {"capacity", "initial_stock"} <= keys:
        if "demand" in keys or (not group and "capacity" not in keys and order_quantities(table)):
            return "sites" if "availability" in keys else "customers"
        return (
            "suppliers"
            if "availability" in keys
            else group or ("plants" if keys & {"inflow", "max_vehicles"} else None)
        )
    if (
        (vehicles := vehicle_table(grid))
        and _names_vehicles(vehicles)
        and "customers" not in _named_by(table)
    ):
        return "vehicle"
    settings = {SETTINGS.key(cell) for _, row in top_rows(grid) for cell in filled(row)[:12]}
    if (
        len({key for key in settings if key and key.startswith(("vehicle", "input", "road"))}) > 1
        and not group
    ):
        is_list = vehicles and vehicles.column("vehicle.capacity") and "input_ratio" not in settings
        return "vehicle" if is_list and len(top_rows(grid)) > 2 else "settings"
    if group == "customers" and has_range(order_table(grid)):
        return "orders"
    if holds_legs(grid):
        return "distances"
    series = _series_keys(table)
    if "product" in keys and "input_ratio" in settings:
        return "products"
    if "id" in keys | series and (
        ("period" in series and series & {"quantity", "level"})
        or sum(bool(c.period) for c in table.columns) > 1
    ):
        is_titled = any(has_word(title, synonyms.LEVEL_WORDS) for title in titles_of(grid))
        if is_titled or ("level" in series and "quantity" not in series):
            return "levels"
        has_sales = any(has_word(column.label, synonyms.USE_WORDS) for column in table.columns)
        return "inflow" if group == "plants" or ("inflow" in keys and not has_sales) else "demand"
    return None


def _names_vehicles(table: Table) -> bool:
    labels = " ".join(c.label for c in table.columns if c.key in ("id", "type"))
    is_named = (
        table.column("plate") or table.column("vehicle.compartments") or "vehicle" in TABLES.within(labels)
    )
    return bool(
        is_named and any(table.column(key) for key in ("vehicle.capacity", "vehicle.compartments", "number"))
    )
