"""The Trucks tab: grouping a list of trucks, and the figures that the files do not give."""

from functools import partial

import streamlit as st

from mdirp.formats.mapping.applying.outcome import Outcome
from mdirp.formats.mapping.meanings import TRUCK_VALUES
from mdirp.formats.mapping.schema import ALL_TRUCKS, ImportMapping
from mdirp.views.tables import Column, Row, Table

from ...widgets.basics import caption, lead, show_typeset
from . import controls
from .state import Draft

_GROUPINGS = {
    "figures": "Trucks with the same figures",
    "class": "Each class, as its smallest",
    "size": "Classes by size",
}
_FLEETS = {"listed": "The trucks listed", "any": "Any number of each type"}
_USUAL = ("load", "count", "fixed_cost", "cost_per_distance", "speed", "max_hours")
_DEFAULTS = {"load": "needed", "count": "no limit", "cost_per_distance": "1", "max_routes": "1", "speed": ""}
_DEFAULTS |= {"max_hours": "no limit", "max_route_distance": "no limit", "emissions": ""}
_MOST_CLASSES = 8


def show(draft: Draft) -> None:
    outcome, mapping = draft.outcome, draft.mapping
    is_listed = any(table.role == "trucks" for table in mapping.tables)
    with controls.row():
        if is_listed:
            setter = controls.attribute(mapping, "truck_types")
            controls.pick(draft, "A type of truck is", _GROUPINGS, mapping.truck_types, setter, width=230)
            if mapping.truck_types == "size":
                sizes, setter = {n: str(n) for n in range(1, 13)}, controls.attribute(mapping, "size_classes")
                controls.pick(draft, "Classes", sizes, mapping.size_classes, setter, width=80)
            setter = controls.attribute(mapping, "fleet")
            controls.pick(draft, "Each plant may send", _FLEETS, mapping.fleet, setter, width=210)
        tie = controls.bound(draft, "currency", mapping.currency, controls.attribute(mapping, "currency"))
        st.text_input("Currency", placeholder="such as €", max_chars=8, width=100, **tie)
        shows_all = st.toggle("More figures", key="import-more-figures")
    classes = list(outcome.lacking)
    for name in classes if 1 < len(classes) <= _MOST_CLASSES else ():
        _figures(draft, name, outcome.lacking[name], shows_all, is_listed)
    if not 1 < len(classes) <= _MOST_CLASSES or mapping.trucks.get(ALL_TRUCKS) or len(classes) > 2:
        _figures(draft, ALL_TRUCKS, set().union(*outcome.lacking.values()), shows_all, is_listed)
    if not is_listed:
        controls.button(
            draft, "Add another type of truck", partial(_add_class, mapping), icon=":material/add:"
        )
    elif outcome.types:
        show_typeset(_types(outcome))
        caption('What the files give is changed under "Tables" or "Codes".')


def _figures(draft: Draft, name: str, lacking: set[str], shows_all: bool, is_listed: bool) -> None:
    trucks, unit = draft.mapping.trucks, draft.outcome.unit
    own, shared = trucks.get(name, {}), trucks.get(ALL_TRUCKS, {})

    def put(key: str, value: float | None) -> None:
        controls.entry(trucks.setdefault(name, {}), key)(value)

    with st.container(gap="xxsmall"):
        lead(name or ("All trucks" if is_listed or len(draft.outcome.lacking) > 1 else "The truck"))
        with controls.row():
            for key, label in TRUCK_VALUES.items():
                if key in lacking and (key in _USUAL or key in own or shows_all):
                    label += f", {unit}" * bool(unit and key == "load")
                    hint = f"{shared[key]:g}" if name and key in shared else _DEFAULTS.get(key, "0")
                    controls.amount(
                        draft,
                        label,
                        own.get(key),
                        partial(put, key),
                        name,
                        placeholder=hint,
                        width=172 if not is_listed else 160,
                    )
            if name and not is_listed:
                controls.button(
                    draft, "Remove", partial(_remove_class, draft.mapping, name), name, type="tertiary"
                )


def _add_class(mapping: ImportMapping) -> None:
    trucks = mapping.trucks
    if not any(trucks):
        trucks["Truck 1"] = trucks.pop(ALL_TRUCKS, {})
    trucks[next(name for n in range(1, 10**6) if (name := f"Truck {n}") not in trucks)] = {}


def _remove_class(mapping: ImportMapping, name: str) -> None:
    mapping.trucks.pop(name, None)
    if len(left := [each for each in mapping.trucks if each]) == 1:
        mapping.trucks = {ALL_TRUCKS: mapping.trucks.get(ALL_TRUCKS, {}) | mapping.trucks[left[0]]}


def _types(outcome: Outcome) -> Table:
    fleets = [site.keys["fleet"] for site in outcome.sites.values() if "fleet" in site.keys]
    unlisted = "Any number" if outcome.named("plants") else "–"
    rows: list[Row] = [
        (
            kind["id"],
            f"{sum(fleet.get(kind['id'], 0) for fleet in fleets):g}" if fleets else unlisted,
            kind.get("capacity"),
            kind.get("fixed_cost"),
            kind.get("cost_per_distance"),
        )
        for kind in outcome.types[:40]
    ]
    costs = Column("Cost for a day", "money"), Column("Cost for a km", "money")
    return Table(
        "Types",
        (Column("Type"), Column("Trucks"), Column("Capacity", "quantity", outcome.unit or None), *costs),
        rows,
    )
