"""Which tables hold routes and pickups, and which of their columns name trucks, types and products."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Grid, as_text, cell_at
from mdirp.formats.tables.recognising.body import NameIndex
from mdirp.formats.tables.recognising.guesses import named_kind
from mdirp.formats.tables.recognising.layout import Table, find_headings, heading_matcher
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import SCHEDULE, folded, has_word
from mdirp.model.instance import Instance
from mdirp.wording import listing, quoted

PARTNER = {"routes": "customer", "pickups": "supplier"}
_CODE = re.compile(r"\d{1,3}|[A-Z]|[AP]M|[A-Za-z]{1,8}[ -]?\d[\w -]{0,6}")


def type_names(instance: Instance | None) -> NameIndex:
    return NameIndex(kind.id for kind in instance.vehicle_types if kind.id) if instance else NameIndex(())


def product_names(instance: Instance | None) -> NameIndex:
    return NameIndex(product.id for product in (instance and instance.products) or ())


def schedule_tables(grids: Sequence[Grid], instance: Instance | None, findings: Findings) -> list[Table]:
    found = []
    has_one_plant = instance is not None and len(instance.plants) == 1
    for grid in grids:
        table, named = find_headings(grid, "", heading_matcher(SCHEDULE)), named_kind(grid)[0]
        if instance and not grid.literal and table.column("quantity") and not table.column("customer"):
            _customers_by_cells(table, NameIndex(site.id for site in instance.customers))
        is_schedule = table.column("period") and (
            table.column("plant")
            or (has_one_plant and (len(grids) == 1 or table.column("route") or table.column("trip")))
        )
        for kind, partner in PARTNER.items():
            # One table may hold both: a row names a customer or a supplier.
            if named == kind or (is_schedule and table.column(partner)):
                own = replace(table, kind=kind, columns=list(table.columns))
                found.append(
                    (_settled(own, instance), grid.hints[:1] == (kind.capitalize(),), named in PARTNER)
                )
    surest = {kind: max((sure for t, *sure in found if t.kind == kind), default=[]) for kind in PARTNER}
    tables = [t for t, *sure in found if sure == surest[t.kind] or (sure[1] and not t.grid.literal)]
    if not tables:
        raise InputError(
            "No plan was found. Give a plan file, or a Routes table with the columns Period, Route, Plant, "
            "Stop, Customer and Quantity."
        )
    complete = []
    for table in tables:
        needed = ("period", *["plant"] * (not has_one_plant), PARTNER[table.kind], "quantity")
        if not (absent := [key.capitalize() for key in needed if not table.column(key)]):
            complete.append(table)
            _warn_of_unknown_trips(table, findings)
        elif table.columns:
            findings.refuse(table.name, f"no column is headed {listing(absent, last='or')}. Add it.")
    return complete


def _customers_by_cells(table: Table, customers: NameIndex) -> None:
    """Find the customers in a column such as Stop or Location. Returns to the plant can fill half of it."""
    for column in table.columns[:30]:
        cells = [cell for cell in table.sample(column.index) if not possible_numbers(cell)]
        if column.key in (None, "stop") and 3 * sum(bool(customers.find(cell)) for cell in cells) > len(
            cells
        ):
            table.rename(column, "customer")
            return


def _warn_of_unknown_trips(table: Table, findings: Findings) -> None:
    """Warn of unread short codes that change within a route, since they may name trucks or trips."""
    keys = ("period", "plant", "truck", "route", "trip")
    if table.kind != "routes" or table.grid.literal or (table.column("truck") and table.column("trip")):
        return
    known, site = [table.index(key) for key in keys], table.index("customer")
    steps = [
        (above, row)
        for (_, above), (_, row) in pairwise(islice(table.grid.filled_rows(table.start), 2_000))
        if all(cell_at(row, at) in ("", cell_at(above, at)) for at in known)
        and "" != cell_at(row, site) != cell_at(above, site) != ""
    ]
    for column in table.columns[:30]:
        cells = table.sample(column.index) if not column.key else []
        if cells and all(_CODE.fullmatch(as_text(cell)) for cell in cells):
            stays = {cell_at(row, column.index) in ("", cell_at(above, column.index)) for above, row in steps}
            if len(stays) == 2:
                findings.warnings.append(
                    f"{table.name}: the column {quoted(column.name)} is unknown, and changes within a route. "
                    'If it tells trucks or trips apart, head it "Truck" or "Trip".'
                )


def _settled(table: Table, instance: Instance | None) -> Table:
    _trucks_and_types(table, type_names(instance))
    products = product_names(instance)
    for column in table.columns if table.kind == "routes" and not table.column("product") else ():
        bare = column.label.rpartition(" (")[0] or column.label
        words = " ".join(
            word for word in bare.split() if not has_word(word, f"{synonyms.AMOUNT_WORDS} delivered de")
        )
        if product := products.find(column.label) or products.find(bare) or products.find(words):
            table.columns[column.index] = replace(column, key="quantity", rank=-1, product=product)
    best = table.column("quantity")
    table.numeric = [c.index for c in table.columns if c == best or c.product]
    return table


def _trucks_and_types(table: Table, types: NameIndex) -> None:
    """Tell the column of trucks from that of types. "Vehicle" may be either, and "Truck" is a truck."""
    for column in [column for column in table.columns if column.key == "vehicle" and column.rank > 1]:
        is_generic = folded(column.label).startswith(("vehicle", "veiculo"))
        cells = table.sample(column.index)
        has_truck = any(
            c.key == "truck" or (c.key == "vehicle" and c.rank > 1 and c.index != column.index)
            for c in table.columns
        )
        names_types = bool(cells) and all(map(types.find, cells))
        if (
            not is_generic
            or not (has_truck or names_types)
            or not (has_truck or table.column("route") or table.kind == "pickups")
        ):
            table.rename(column, "truck", 1)
