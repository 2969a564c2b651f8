"""How many vehicles of each type each plant has."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mdirp.errors import InputError
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.lists import known_name
from mdirp.formats.tables.cells.numbers import is_blank, possible_numbers
from mdirp.formats.tables.grids.grid import Cell, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.recognising.body import Body, NameIndex
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.recognising.markers import inactive_row_filter
from mdirp.formats.tables.words.vocabulary import is_total
from mdirp.wording import count, listing, quoted


@dataclass
class Trucks:
    plant: str
    vehicle: str
    number: int
    place: str


def number_in(cell: Cell, place: str, findings: Findings) -> int | None:
    if isinstance(cell, str) and is_blank(cell, "max_vehicles"):
        return None
    number = min(possible_numbers(cell), default=-1)
    if not 0 <= number <= 10**9 or number % 1:
        findings.refuse(
            place, f"the number of vehicles is {quoted(as_text(cell))}. Write a whole number, from 0 up."
        )
        return 0
    return int(number)


def give_fleets(trucks: list[Trucks], tables: Sequence[Table], draft: Draft) -> None:
    names = [kind["id"] for kind in draft.vehicles] or [draft.settings.get("vehicle.id")]
    types, plants = NameIndex(filter(None, names)), draft.directory("plants")
    trucks = [*trucks, *(each for table in tables for each in _listed(table, types, draft))]
    if not trucks or not plants.ids:
        return
    if len(plants.ids) > 1 and not any(each.plant for each in trucks):
        draft.findings.warnings.append(
            f"{trucks[0].place.rpartition(', row ')[0]}: no plant is given for the "
            f"{count(sum(t.number for t in trucks), 'truck')}, "
            "so their number sets no limit. Add a column Plant to limit each plant's fleet."
        )
        return
    fleets: dict[str, Counter[str]] = defaultdict(Counter)
    for each in trucks:
        plant = plants.find(each.plant) if each.plant or len(plants.ids) > 1 else next(iter(plants.ids))
        if plant:
            fleets[plant][each.vehicle] += each.number
        elif not draft.is_inactive(each.plant):
            draft.findings.refuse(
                each.place,
                plants.unknown(each.plant, "plant") if each.plant else "the plant is missing. Add it.",
            )
    _put(fleets, bool(types.ids), trucks[0].place.rpartition(", row ")[0], draft)


def _put(fleets: dict[str, Counter[str]], by_type: bool, place: str, draft: Draft) -> None:
    bare = [quoted(plant["id"]) for plant in draft.sites["plants"] if plant.get("id") not in (*fleets, None)]
    for plant in draft.sites["plants"]:
        if (fleet := fleets.get(plant.get("id", ""))) is None:
            continue
        if by_type:
            plant["fleet"] = {name: number for name, number in fleet.items() if name}
        else:
            plant["max_vehicles"] = min(fleet.total(), plant.get("max_vehicles", fleet.total()))
    if not draft.literal:
        sizes = listing([f"{fleet.total()} at {quoted(name)}" for name, fleet in fleets.items()])
        draft.findings.notes.append(f"{place}: the vehicles in a period are limited to {sizes}.")
        if bare:
            draft.findings.warnings.append(
                f"{place}: no vehicle is listed at {listing(bare)}, whose fleet is not limited. For none, "
                "list the number 0."
            )


def _listed(table: Table, types: NameIndex, draft: Draft) -> Iterator[Trucks]:
    """Read a row for each plant and type, for each truck, or for each plant with a column for each type."""
    body, is_out = Body(table, draft.findings), inactive_row_filter(table, draft.findings)
    named = next(filter(None, map(table.column, ("type", "id"))), None)
    across = (
        []
        if named or table.column("number") or table.column("plate")
        else [c for c in table.columns if c.label and not c.key and not is_total(c.label)]
    )
    for index, row in body:
        plant = as_text(cell_at(row, table.index("plant")))
        place = table.grid.place(index, plant)
        if is_out(row) or (
            not table.grid.literal and (len(filled(row)) == 1 or is_total(as_text(filled(row)[0])))
        ):
            body.leave_out(index, "not in use" if is_out(row) else "no vehicles")
            continue
        cells = [(c.label, cell_at(row, c.index)) for c in across]
        for name, cell in cells or [
            (as_text(cell_at(row, named.index if named else None)), cell_at(row, table.index("number")))
        ]:
            number = number_in(cell, place, draft.findings)
            number = (0 if across or table.column("number") else 1) if number is None else number
            try:
                yield Trucks(plant, _type(name, number, types), number, place)
            except InputError as error:
                draft.findings.refuse(place, f"the vehicle is {quoted(name) if name else 'empty'}. {error}")
    body.report()


def _type(name: str, number: int, types: NameIndex) -> str:
    if not types.ids or (not name and not number):
        return ""
    if len(types.ids) == 1 and (not name or any(map(str.isdigit, name))):
        return next(iter(types.ids))
    return known_name(name, types.ids, types.find, "vehicle type")
