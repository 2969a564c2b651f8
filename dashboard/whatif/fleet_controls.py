"""The quick controls for vehicles: a type's figures, the fleet at each plant, and compartments."""

from collections.abc import Sequence
from html import escape
from itertools import cycle
from typing import Literal

import numpy as np
import streamlit as st

from mdirp.formats.tables.cells import lists
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance, Vehicle
from mdirp.views.escaping import for_markdown
from mdirp.whatif import AddVehicle, Compartments, Fleet, Meters, RemoveVehicle, Set
from mdirp.whatif.changes import Change
from mdirp.whatif.settings import keys_used

from ..widgets.basics import caption
from . import inputs
from .inputs import fresh, open_sites
from .scenario_state import ScenarioState

_MOST_PLANTS_LISTED = 6


def _type_named(instance: Instance, name: str | None) -> Vehicle:
    return next(kind for kind in instance.vehicle_types if name in (None, kind.id))


def _figures(instance: Instance, kind: Vehicle, keys: Sequence[str], place: str) -> dict[str, float | None]:
    """Fields for a type's figures, in two columns. Returns those that were changed."""
    changed = {}
    for key, column in zip(keys, cycle(st.columns(2))):
        now = getattr(kind, key.removeprefix("vehicle."))
        with column:
            if (value := inputs.number(instance, key, now, place=f"{place}{kind.id or ''}")) != now:
                changed[key] = value
    return changed


def vehicles(state: ScenarioState) -> None:
    instance, name = state.instance, inputs.vehicle_type(state, "vehicles")
    keys = [key for key in keys_used(instance, "vehicle") if key != "vehicle.max_route_distance"]
    with st.form(fresh("vehicles"), border=False):
        figures = _figures(instance, _type_named(instance, name), keys, "")
        changes: list[Change] = [Set(key, value, vehicle=name) for key, value in figures.items()]
        if "fleet" not in arrays_of(instance).rules and (limit := _fleet_limit(state)) != "unchanged":
            changes.append(Set("plants.max_vehicles", limit))
        if st.form_submit_button("Apply", type="primary", width="stretch") and changes:
            state.add(*changes)


def _fleet_limit(state: ScenarioState) -> int | Literal["unchanged"] | None:
    plants = open_sites(state, "plants")
    limits = {plant.max_vehicles for plant in state.instance.plants if plant.id in plants}
    common = next(iter(limits)) if len(limits) == 1 else None
    hint = "No limit" if len(limits) == 1 else "Differs by plant"
    limit = st.number_input("Fleet limit per plant", 0, 10**6, common, placeholder=hint, key=fresh("fleet"))
    if limits != {None} and st.checkbox("No fleet limit", key=fresh("unlimited")):
        return None
    return "unchanged" if limit == common else limit


def fleet(state: ScenarioState) -> None:
    actions = {"How many": _numbers, "Add a type": _add_type, "Remove a type": _remove_type}
    offered = list(actions)[: 3 if len(state.instance.vehicle_types) > 1 else 2]
    actions[inputs.one_of("Action", offered, "fleet-action")](state)


def _numbers(state: ScenarioState) -> None:
    net, plants, name = (
        arrays_of(state.instance),
        open_sites(state, "plants"),
        inputs.vehicle_type(state, "fleet"),
    )
    if len(plants) > _MOST_PLANTS_LISTED:
        plants = [inputs.one_of("Plant", plants, "fleet-plant")]
    for plant in plants:
        index = net.plants.index[plant]
        now = net.fleet[index, net.type_index.get(name, 0)] if net.types[0].id else net.max_vehicles[index]
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            st.html(f"<b>{escape(plant)}</b>: {f'{now:,.0f}' if np.isfinite(now) else 'no limit'}")
            number = _another_number(now, fresh(f"fleet-{index}-{net.type_index.get(name, 0)}"))
        if number is not None:
            state.add(Fleet(number, (plant,), name))
    caption("These are the most that a plan may use. A vehicle that it never uses costs nothing.")


def _another_number(now: float, key: str) -> int | None:
    if not np.isfinite(now):
        return st.number_input(
            "At most", 0, 10**6, None, placeholder="At most", key=key, label_visibility="collapsed"
        )
    fewer = st.button("One fewer", key=f"{key}-fewer", disabled=not now)
    more = st.button("One more", key=f"{key}-more")
    return int(now) + more - fewer if more or fewer else None


def _add_type(state: ScenarioState) -> None:
    instance, like = state.instance, inputs.vehicle_type(state, "like")
    costs = ("capacity", "fixed_cost", "cost_per_distance", "standing_cost")
    keys = [key for key in keys_used(instance, "vehicle") if key.removeprefix("vehicle.") in costs]
    with st.form(fresh("add-type"), border=False):
        left, right = st.columns(2)
        name, number = left.text_input("Name", "New type", max_chars=100), 1
        if "fleet" in arrays_of(instance).rules:
            number = right.number_input("At each plant", 0, 10**6, 1)
        changed = _figures(instance, _type_named(instance, like), keys, "new")
        if st.form_submit_button("Add", type="primary", width="stretch"):
            figures = {key.removeprefix("vehicle."): value for key, value in changed.items()}
            state.add(AddVehicle(name.strip() or "New type", like, figures, number))


def _remove_type(state: ScenarioState) -> None:
    instance = state.instance
    freed = any(site.vehicles is not None for site in instance.customers) and st.checkbox(
        "The other types may call where only this one could", key=fresh("free-access")
    )
    with st.container(horizontal=True, gap="xsmall"):
        names = [kind.id or "" for kind in instance.vehicle_types]
        clicked = [n for i, n in enumerate(names) if st.button(for_markdown(n), key=fresh(f"remove-{i}"))]
    for name in clicked:
        still_open = set(open_sites(state, "customers"))
        tied = tuple(s.id for s in instance.customers if s.vehicles == (name,) and s.id in still_open)
        state.add(*([Set("customers.vehicles", None, tied)] if freed and tied else []), RemoveVehicle(name))


def compartments(state: ScenarioState) -> None:
    name = inputs.vehicle_type(state, "compartments")
    kind = _type_named(state.instance, name)
    now = " + ".join(f"{size:.10g}" for size in kind.compartments or ())
    with st.form(fresh("compartments"), border=False):
        typed = st.text_input("Compartments", now, placeholder="None: any mix", key=fresh(f"sizes-{name}"))
        caption("Sizes such as 5000 + 5000 + 3000. The vehicle then carries their sum.")
        metered = st.toggle(
            "Meters: one compartment can serve several tanks", kind.metered, key=fresh(f"meters-{name}")
        )
        if not st.form_submit_button("Apply", type="primary"):
            return
    changes: list[Change] = []
    if typed.strip() != now:
        changes.append(Compartments(tuple(lists.compartments(typed, None, kind.capacity)[0] or ()), name))
    if metered != kind.metered:
        changes.append(Meters(metered, name))
    if changes:
        state.add(*changes)
