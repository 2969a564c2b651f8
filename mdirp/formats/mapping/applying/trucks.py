"""Lists of trucks, and those that the user added, as vehicle types and the depots' fleets."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from statistics import fmean

import numpy as np

from mdirp.errors import InputError
from mdirp.formats.mapping.applying.outcome import Outcome, Record, some
from mdirp.formats.mapping.applying.rows import Rows
from mdirp.formats.mapping.applying.sites import LEFT_OUT, Sites, depots_in
from mdirp.formats.mapping.meanings import TRUCK_VALUES, label
from mdirp.formats.mapping.schema import ALL_TRUCKS
from mdirp.formats.tables.cells import lists
from mdirp.limits import MAX_VEHICLE_TYPES
from mdirp.wording import count, listing, number, quantity, quoted

ONE_CLASS = "Truck"
_FIGURES = [key for key in TRUCK_VALUES if key != "count"]
_DEFAULTS = {"fixed_cost": 0, "cost_per_distance": 1}


@dataclass
class Truck:
    """One row of a list, or one class that the user added."""

    kind: str
    model: str
    figures: Record
    depot: str | None = None
    """None if the list does not say."""


def take_trucks(tables: Sequence[Rows], sites: Sites, outcome: Outcome) -> None:
    trucks = [truck for rows in tables for truck in _listed(rows, sites, several=len(tables) > 1)]
    if not tables:
        trucks = [Truck(name, "", {}) for name in outcome.mapping.trucks if name] or [
            Truck(ONE_CLASS, "", {})
        ]
    if outcome.mapping.truck_types == "size":
        _class_by_size(trucks, outcome)
    classes: dict[str, list[Truck]] = defaultdict(list)
    for truck in trucks:
        classes[truck.kind].append(truck)
    for name, members in classes.items():
        outcome.lacking[name] = {k for k in TRUCK_VALUES for t in members if k not in t.figures} - {
            *outcome.values
        }
        for truck in members:
            truck.figures = _added(name, outcome) | truck.figures
    _note_added(outcome)
    given = outcome.mapping.trucks
    unpriced = [name for name, lacking in outcome.lacking.items() if "cost_per_distance" in lacking]
    if unpriced := [
        n for n in unpriced if "cost_per_distance" not in given.get(ALL_TRUCKS, {}) | given.get(n, {})
    ]:
        bare = [
            t.model or t.kind
            for name in unpriced
            for t in classes[name]
            if t.figures["cost_per_distance"] == 1
        ]
        whose = f" for {some(bare)}" * (len(bare) < len(trucks))
        outcome.warn("Trucks", "", f"There is no {label('cost_per_distance')}{whose}, so it is taken as 1.")
    if unsized := [
        name for name, members in classes.items() if any(not t.figures.get("load") for t in members)
    ]:
        whose = f" for {some(unsized)}" * (len(classes) > 1)
        way_out = f", or mark a column as {label('load')}" if tables else ""
        outcome.refuse("Trucks", "", f"Give the {label('load')}{whose}{way_out}.")
    elif not trucks:
        outcome.refuse("Tables", tables[0].name, "no truck is left. Keep some rows, or do not use the table.")
    grouped = {name: _types(name, members, outcome) for name, members in classes.items()}
    outcome.classes = {name: [kind for kind, _ in types] for name, types in grouped.items()}
    outcome.types = [kind for types in outcome.classes.values() for kind in types]
    if len(outcome.types) > MAX_VEHICLE_TYPES:
        facts = f"The trucks make {len(outcome.types):,} types, and the limit is {MAX_VEHICLE_TYPES}."
        outcome.refuse("Trucks", "", f"{facts} Group them by class or by size.")
    _set_fleets([entry for types in grouped.values() for entry in types], outcome)


def _listed(rows: Rows, sites: Sites, several: bool) -> list[Truck]:
    numbers = {key: rows.numbers(field).tolist() for key in TRUCK_VALUES if (field := rows.field(key))}
    parts = [rows.numbers(field).tolist() for field in rows.fields("compartment")]
    home, kind = rows.field("depot"), rows.field("class")
    depots = depots_in(rows, home, sites) if home else [None] * len(rows)
    kinds = kind.translated() if kind else [""] * len(rows)
    plain = _title(rows) if several else ONE_CLASS
    worded = zip(rows.texts("truck"), rows.texts("compartments"), rows.answers("metered"), strict=True)
    trucks = []
    for row, (model, sizes, metered) in enumerate(worded):
        figures: Record = {"count": 1} | {k: v[row] for k, v in numbers.items() if not math.isnan(v[row])}
        if compartments := [part[row] for part in parts if part[row] > 0] or _sizes(
            rows, row, sizes, figures
        ):
            _take_compartments(rows, row, figures, compartments)
        if metered == "no":
            figures["metered"] = False
        if kinds[row] is not None and figures["count"]:
            trucks.append(Truck(str(kinds[row]) or plain, model, figures, depots[row]))
    return trucks


def _title(rows: Rows) -> str:
    """Return the sheet's name if its workbook holds several lists, else the file's."""
    grid = rows.sheet.grid
    return PurePosixPath(grid.file).stem if len(grid.hints) > 1 or not grid.hints else grid.hints[0]


def _sizes(rows: Rows, row: int, text: str, figures: Record) -> list[float]:
    if not text:
        return []
    sizes = [tank["capacity"] for tank in rows.outcome.tanks.values() if "capacity" in tank]
    try:
        found, remark = lists.compartments(text, figures.get("load"), float(np.median(sizes or [0])))
    except InputError as error:
        rows.outcome.refuse("Tables", rows.place(row), f"the compartments are {quoted(text)}. {error}")
        return []
    if remark:
        rows.outcome.assume(f"The compartments {quoted(text)} are {' + '.join(map(number, found or ()))}")
    return found or []


def _take_compartments(rows: Rows, row: int, figures: Record, sizes: list[float]) -> None:
    if not math.isclose(figures.get("load", sum(sizes)), sum(sizes)):
        facts = f"the compartments add up to {number(sum(sizes))}"
        facts += f", and the {label('load')} is {number(figures['load'])}."
        rows.outcome.refuse("Tables", rows.place(row), f"{facts} Use one of the two only.")
    figures |= {"load": sum(sizes), "compartments": tuple(sizes)}


def _class_by_size(trucks: list[Truck], outcome: Outcome) -> None:
    """Classes part at the widest gaps between one capacity and the next."""
    sizes = np.unique([truck.figures["load"] for truck in trucks if truck.figures.get("load")])
    gaps = np.argsort(-np.diff(np.log(sizes)), kind="stable")[: outcome.mapping.size_classes - 1]
    for truck in trucks:
        truck.kind = f"Size {1 + int((sizes[gaps] < truck.figures.get('load', 0)).sum())}"
    trucks.sort(key=lambda truck: truck.figures.get("load", 0))


def _added(name: str, outcome: Outcome) -> Record:
    given = outcome.mapping.trucks
    from_files = {key: value for key, value in outcome.values.items() if key in TRUCK_VALUES}
    return {**_DEFAULTS, **given.get(ALL_TRUCKS, {}), **given.get(name, {}), **from_files}


def _note_added(outcome: Outcome) -> None:
    whose: dict[str, list[str]] = defaultdict(list)
    for name, lacking in outcome.lacking.items():
        added = {key: value for key, value in _added(name, outcome).items() if key in lacking}
        words = [_in_words(key, added[key], outcome) for key in TRUCK_VALUES if key in added]
        whose[listing(words, len(TRUCK_VALUES))].append(name)
    for line, names in whose.items():
        if line:
            outcome.assume(f"{'Trucks' if len(whose) == 1 else some(names)}: {line}")


def _in_words(key: str, value: float, outcome: Outcome) -> str:
    money = f"{outcome.mapping.currency} {number(value)}".strip()
    return {
        "load": f"a capacity of {quantity(value, outcome.unit)}",
        "count": f"{number(value)} at each plant",
        "fixed_cost": f"a cost of {money} a day",
        "cost_per_distance": f"{money} a km",
        "cost_per_hour": f"{money} an hour",
        "speed": f"{number(value)} km/h",
        "max_hours": f"shifts of at most {number(value)} hours",
        "max_routes": f"{number(value)} trips in a shift",
        "standing_cost": f"{money} a day whether used or not",
        "max_route_distance": f"routes of at most {number(value)} km",
        "emissions": f"{number(value)} kg of CO₂ a km",
    }[key]


def _types(name: str, members: list[Truck], outcome: Outcome) -> list[tuple[Record, list[Truck]]]:
    """Return a class's types, each with its trucks."""
    alike: dict[object, list[Truck]] = defaultdict(list)
    for truck in members:
        alike[tuple(truck.figures.get(key) for key in (*_FIGURES, "compartments", "metered"))].append(truck)
    if len(alike) > 1 and outcome.mapping.truck_types != "figures":
        outcome.assume("Each class of truck has the capacity of its smallest, and the mean of their costs")
        return [(_vehicle(name, _merged(members)), members)]
    models = [trucks[0].model if len(trucks) == 1 else "" for trucks in alike.values()]
    if not all(models) or len(set(models)) < len(models):
        models = [str(at + 1) for at in range(len(models))]
    return [
        (_vehicle(f"{name} {model}" if len(alike) > 1 else name, trucks[0].figures), trucks)
        for model, trucks in zip(models, alike.values(), strict=True)
    ]


def _merged(members: list[Truck]) -> Record:
    """Return figures that every truck of the class can live up to, at their mean cost."""
    figures = dict(min(members, key=lambda truck: truck.figures.get("load", 0)).figures)
    for key in _FIGURES:
        if values := [truck.figures[key] for truck in members if key in truck.figures]:
            figures[key] = round(fmean(values), 6) if "cost" in key or key == "emissions" else min(values)
    return figures | ({"metered": False} if any("metered" in truck.figures for truck in members) else {})


def _vehicle(name: str, figures: Record) -> Record:
    return {"id": name} | {"capacity" if k == "load" else k: v for k, v in figures.items() if k != "count"}


def _set_fleets(types: list[tuple[Record, list[Truck]]], outcome: Outcome) -> None:
    depots, trucks = outcome.named("plants"), [truck for _, members in types for truck in members]
    counted = [truck for truck in trucks if "count" in truck.figures]
    if outcome.mapping.fleet == "any" or not counted:
        outcome.assume("Each plant may send any number of trucks")
        return
    if len(counted) < len(trucks):
        outcome.refuse("Trucks", "", f"Give the {label('count')} for every class, or for none.")
        return
    if homeless := sum(truck.depot == LEFT_OUT for truck in trucks):
        outcome.warn("Tables", "", f"{count(homeless, 'truck')} have no plant in use, and are left out.")
    if len(depots) > 1 and any(truck.depot is None and truck.model for truck in trucks):
        outcome.assume("Each plant has all of the trucks listed")
    for depot in depots:
        fleet = Counter[str]()
        for kind, members in types:
            fleet[kind["id"]] = sum(t.figures["count"] for t in members if t.depot in (None, depot))
        outcome.sites[depot].keys["fleet"] = dict(+fleet)
