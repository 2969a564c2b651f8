"""Which tables hold routes and pickups, and which of their columns name trucks, types and products."""

from collections.abc import Sequence
from dataclasses import replace

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.tables.grids.grid import Grid
from mdirp.formats.tables.recognising.body import Directory
from mdirp.formats.tables.recognising.guesses import named_kind
from mdirp.formats.tables.recognising.layout import Table, find_headings, namer
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import SCHEDULE, folded, has_word
from mdirp.model.instance import Instance
from mdirp.wording import listing

PARTNER = {"routes": "customer", "pickups": "supplier"}


def type_names(instance: Instance | None) -> Directory:
    return Directory(kind.id for kind in instance.vehicle_types if kind.id) if instance else Directory(())


def product_names(instance: Instance | None) -> Directory:
    return Directory(product.id for product in (instance and instance.products) or ())


def schedule_tables(grids: Sequence[Grid], instance: Instance | None, findings: Findings) -> list[Table]:
    found = []
    has_one_plant = instance is not None and len(instance.plants) == 1
    for grid in grids:
        table, named = find_headings(grid, "", namer(SCHEDULE)), named_kind(grid)[0]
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
        elif table.columns:
            findings.refuse(table.name, f"no column is headed {listing(absent, last='or')}. Add it.")
    return complete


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


def _trucks_and_types(table: Table, types: Directory) -> None:
    """ "Vehicle" may name a truck or a type, and "Truck" names a truck."""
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
