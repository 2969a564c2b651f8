"""The Stock tab: what tanks hold where the files do not say."""

import streamlit as st

from mdirp.formats.defaults import name_after
from mdirp.formats.mapping.meanings import MASSES, UNITS

from ...widgets.basics import caption, lead
from . import controls
from .state import Draft

_WIDTH = 230


def show(draft: Draft) -> None:
    mapping, outcome = draft.mapping, draft.outcome
    if outcome.tanks or not outcome.orders:
        _tanks(draft)
    lead("For the whole network")
    with controls.row():
        units = {"": f"{outcome.unit or 'No unit'}, as the tanks"} | {
            unit: unit for unit in UNITS["quantity"]
        }
        about = "The plan's unit. A column that states no unit is taken to be in it."
        setter = controls.attribute(mapping, "unit")
        controls.pick(draft, "Unit of quantity", units, mapping.unit, setter, width=_WIDTH, help=about)
        controls.added_value(draft, "unloading_minutes", "0", width=_WIDTH)
        controls.added_value(draft, "loading_minutes", "0", width=_WIDTH)
    with controls.row():
        tie = controls.bound(draft, "name", mapping.name, controls.attribute(mapping, "name"))
        usual = draft.tables.name or name_after(outcome.named("plants"))
        st.text_input("Name", placeholder=usual, max_chars=200, width=_WIDTH, **tie)
        stated = {column.unit for _, _, column in mapping.columns()} | {outcome.unit}
        if stated & set(MASSES) or any(mapping.columns("unit")) or _asks_for(draft, "Density"):
            controls.added_value(draft, "density", width=_WIDTH)
        if outcome.named("suppliers") or any(mapping.columns("inflow")):
            controls.added_value(draft, "input_ratio", "needed", width=_WIDTH)
    caption("A figure in the files always wins over one given here.")


def _tanks(draft: Draft) -> None:
    lead("For tanks that the files give no figure for")
    with controls.row():
        is_needed = any("initial_stock" not in tank for tank in draft.outcome.tanks.values())
        controls.added_value(draft, "opening_share", "needed" * is_needed, width=_WIDTH, max_value=100.0)
        controls.added_value(draft, "safety_share", "0", width=_WIDTH, max_value=100.0)
        controls.added_value(draft, "holding_cost", "0", width=_WIDTH)
    with controls.row():
        controls.added_value(draft, "tank_size", width=_WIDTH)
        controls.added_value(draft, "tank_days", width=_WIDTH)
        controls.added_value(draft, "min_drop", "0", width=_WIDTH)


def _asks_for(draft: Draft, label: str) -> bool:
    return "density" in draft.mapping.values or any(label in p.text for p in draft.outcome.problems)
