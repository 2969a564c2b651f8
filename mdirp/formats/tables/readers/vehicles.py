"""Vehicle types and fleets, from a row for each type, a row for each truck, or numbers by plant."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mdirp.errors import InputError
from mdirp.formats.keys import SETTING_KEYS
from mdirp.formats.raw_text import RawText
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import Numbers, cell_error, possible_numbers
from mdirp.formats.tables.grids.grid import Row, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft, Record
from mdirp.formats.tables.readers.fleets import Trucks, give_fleets, number_in
from mdirp.formats.tables.readers.values import value_reader
from mdirp.formats.tables.recognising.answers import resolve_columns, set_option
from mdirp.formats.tables.recognising.body import Body
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.recognising.markers import inactive_row_filter, mark_columns
from mdirp.formats.tables.words.vocabulary import SETTINGS, has_word, is_total
from mdirp.limits import MAX_VEHICLE_TYPES
from mdirp.model.fields import default_of
from mdirp.model.instance import Vehicle
from mdirp.wording import count, listing, quoted

_KEYS = [key for key in SETTING_KEYS if key.startswith("vehicle.") and key != "vehicle.id"]
_IN_WORDS = ("vehicle.compartments", "vehicle.metered")
_MOST_TRUCKS = 20_000


@dataclass
class _Row:
    name: str
    kind: str
    keys: Record
    trucks: Trucks
    is_counted: bool = False

    @property
    def identity(self) -> tuple[object, ...]:
        return self.kind, *sorted((key, getattr(value, "text", value)) for key, value in self.keys.items())


def vehicle_layout(table: Table, findings: Findings) -> Table:
    mark_columns(table)
    keys = ["id", "plate", "type", "plant", "number", *_KEYS, "compartment", "unit", "active"]
    if (
        table.kind == "fleet"
        and not table.column("number")
        and not table.column("id")
        and not table.column("plate")
    ):
        findings.notes.append(f"{table.name}: read a column for each vehicle type.")
    else:
        resolve_columns(table, keys, SETTINGS, findings)
    table.numeric = [c.index for c in table.columns if c.key in _KEYS and c.key not in _IN_WORDS]
    return table


def read_vehicles(tables: Sequence[Table], numbers: Numbers, draft: Draft) -> None:
    rows = [row for table in tables if table.kind == "vehicle" for row in _rows(table, numbers, draft)]
    lists = [table for table in tables if table.kind == "fleet"]
    is_named = any("vehicles" in site or "fleet" in site for sites in draft.sites.values() for site in sites)
    is_named |= any(
        key.endswith((".vehicles", ".fleet")) or (key.count(".") > 1 and key.startswith("vehicles."))
        for key in draft.findings.settings
    )
    if (
        not (is_named or lists)
        and all(row.is_counted for row in rows)
        and len({row.identity[1:] for row in rows}) == 1
    ):
        for row in rows:  # trucks of several makes, alike in all that a plan needs
            row.kind = rows[0].kind
    kinds = _types(rows, draft)
    if len(kinds) == 1 and not (rows[0].name and (draft.literal or is_named or lists)):
        _as_the_vehicle(kinds.pop(), draft)
    for at, kind in enumerate(kinds):
        draft.places["vehicles", at] = kind.trucks.place
        draft.vehicles.append({"id": kind.name, **kind.keys})
        draft.reported |= {
            ("vehicles", at, key[8:]) for key in _KEYS if (kind.trucks.place, key) in draft.reported
        }
    if kinds:
        shared = {key[8:]: draft.settings.pop(key) for key in _KEYS if key in draft.settings}
        draft.settings.pop("vehicle.id", None)
        draft.vehicles = [shared | kind for kind in draft.vehicles]
        _warn_of_missing_costs(draft)
    give_fleets([row.trucks for row in rows if row.is_counted and not lists], lists, draft)


def _warn_of_missing_costs(draft: Draft) -> None:
    """Warn of a type without a cost that the others have, since it would seem the cheapest."""
    for key in () if draft.literal else ("cost_per_distance", "fixed_cost", "cost_per_hour", "standing_cost"):
        given = [kind[key] for kind in draft.vehicles if kind.get(key)]
        for at, kind in enumerate(draft.vehicles if given else ()):
            settings = (f"vehicles.{kind['id']}.{key}", f"vehicle.{key}", f"vehicles.{key}")
            if key not in kind and draft.findings.settings.keys().isdisjoint(settings):
                draft.findings.warnings.append(
                    f"{draft.places['vehicles', at]}: {quoted(kind['id'])} has no {key}, so it counts as "
                    f"{default_of(Vehicle, key):g}, while another type has {quoted(given[0])}. "
                    f"Fill it in, or give it with {set_option(settings[0], 'NUMBER')}."
                )


def _as_the_vehicle(kind: _Row, draft: Draft) -> None:
    place = kind.trucks.place
    draft.reported |= {tuple(key.split(".")) for key in _KEYS if (place, key) in draft.reported}
    for name, value in kind.keys.items():
        draft.settle(f"vehicle.{name}", value, place)


def _rows(table: Table, numbers: Numbers, draft: Draft) -> list[_Row]:
    body, is_out = Body(table, draft.findings), inactive_row_filter(table, draft.findings)
    columns = [
        (c.key, c.index, value_reader(table, c.index, c.key, c.label, numbers))
        for c in table.columns
        if c.key and c.key in _KEYS
    ]
    rows: list[_Row] = []
    out = []
    for index, row in body:
        name, plate, kind, plant = (
            as_text(cell_at(row, table.index(key))) for key in ("id", "plate", "type", "plant")
        )
        place = table.grid.place(index, name or plate or kind)
        if not table.grid.literal and (len(filled(row)) == 1 or is_total(as_text(filled(row)[0]))):
            body.leave_out(index, "text alone" if len(filled(row)) == 1 else "a total")
            continue
        if is_out(row):
            out.append(quoted(name or plate or kind))
            continue
        keys = dict(_compartments(table, row, place))
        for key, at, read in columns:
            try:
                keys[key[8:]] = (
                    read(cell_at(row, at), row, place) or keys.get(key[8:])
                    if key in _IN_WORDS
                    else read(cell_at(row, at), row, place)
                )
            except InputError as error:
                draft.refuse((place, key), place, cell_error(key[8:], cell_at(row, at), error))
        number = number_in(cell_at(row, table.index("number")), place, draft.findings)
        keys = {key: value for key, value in keys.items() if value is not None}
        is_counted = number is not None or (
            not table.column("number") and bool(plant or plate or (name and kind))
        )
        rows.append(
            _Row(
                name or kind or plate,
                kind,
                keys,
                Trucks(plant, "", 1 if number is None else number, place),
                is_counted,
            )
        )
        if len(rows) > _MOST_TRUCKS:
            raise InputError(
                f"{table.name}: there are more than {_MOST_TRUCKS:,} rows. Give a row for each type."
            )
    body.report()
    if out:
        draft.findings.warnings.append(f"{table.name}: left out {listing(out, 8)}, marked as not in use.")
    _tell_trucks_from_types(table, rows)
    return rows


def _compartments(table: Table, row: Row, place: str) -> Iterator[tuple[str, RawText | None]]:
    sizes = [as_text(cell_at(row, c.index)) for c in table.columns if c.key == "compartment"]
    if sizes := [size for size in sizes if size not in ("", "-")]:
        yield "compartments", RawText(" + ".join(sizes), place)


def _tell_trucks_from_types(table: Table, rows: list[_Row]) -> None:
    """Count rows as single trucks if they are alike but for their names, or are named like T-14."""
    names = table.column("id")
    if table.grid.literal or table.column("number") or (names and has_word(names.label, "type tipo")):
        for row in rows:
            row.kind = row.kind or row.name
    elif (names and len(rows) > 1 and all(map(_is_numbered, rows))) or len(
        {row.identity for row in rows}
    ) < len(rows):
        for row in rows:
            row.is_counted = True


def _is_numbered(row: _Row) -> bool:
    """Return whether the name ends in a serial number, as T-14 does but "Rigid 15" of 15,000 does not."""
    capacity = row.keys.get("capacity", 0)
    return row.name[-1:].isdigit() and not possible_numbers(row.name.split()[-1]) & {
        capacity,
        capacity / 1000,
    }


def _types(rows: list[_Row], draft: Draft) -> list[_Row]:
    """Return a vehicle type, with a name of its own, for each group of like rows."""
    alike: dict[tuple[object, ...], list[_Row]] = defaultdict(list)
    for row in rows:
        alike[row.identity].append(row)
    if len(alike) > MAX_VEHICLE_TYPES:
        place = rows[0].trucks.place.rpartition(", row ")[0]
        raise InputError(
            f"{place}: the vehicles are of {len(alike)} different kinds; the limit is {MAX_VEHICLE_TYPES}. "
            "Give like trucks the same figures."
        )
    names = [_name(same) for same in alike.values()]
    times, met = Counter(names), Counter[str]()
    for same, name in zip(alike.values(), names, strict=True):
        met[name] += 1
        for row in same:
            row.trucks.vehicle = (
                name
                if times[name] == 1 or draft.literal
                else f"{name} {chr(64 + met[name]) if met[name] < 27 else met[name]}"
            )
    kinds = [_Row(same[0].trucks.vehicle, "", same[0].keys, same[0].trucks) for same in alike.values()]
    if any(row.is_counted for row in rows) and not draft.literal:
        trucks = count(sum(row.trucks.number for row in rows), "truck")
        sizes = (
            f"of {len(kinds)} types: {listing([quoted(kind.name) for kind in kinds], 8)}"
            if kinds[1:]
            else "of one type"
        )
        draft.findings.notes.append(f"{rows[0].trucks.place.rpartition(', row ')[0]}: {trucks} {sizes}.")
    return kinds


def _name(same: list[_Row]) -> str:
    first = same[0]
    if first.kind or (first.name and len(same) == 1):
        return first.kind or first.name
    size = first.keys.get("capacity") or getattr(first.keys.get("compartments"), "text", "")
    return f"Truck {as_text(size)}".strip()
