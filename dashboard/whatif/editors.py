"""Changing a scenario by clicking the map."""

from itertools import count
from typing import Literal

import streamlit as st

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.views.scenes import network_scene
from mdirp.whatif import Add, Move
from mdirp.whatif.draft import Draft

from ..widgets.basics import headline, show_map, show_problems
from .inputs import cancel_button, open_sites
from .places import legs_by_road, road_server, typed_town
from .scenario_state import ScenarioState, edition

_ROLES: dict[str, Literal["plant", "customer", "supplier"]] = {
    "Add a plant": "plant",
    "Add a customer": "customer",
    "Add a supplier": "supplier",
}


def show_map_tool(state: ScenarioState) -> None:
    instance = state.instance
    headline(
        "Click the map where the site should be.",
        "A new site takes the figures of the nearest one of its kind.",
    )
    actions = [
        name for name, role in _ROLES.items() if role != "supplier" or not instance.is_plain_distribution
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        action = st.segmented_control(
            "Action", [*actions, "Move"], default="Add a plant", required=True, label_visibility="collapsed"
        )
        role = _ROLES.get(str(action))
        if role:
            name = st.text_input(
                "Name", _fresh_name(instance, role), label_visibility="collapsed", max_chars=100
            )
        else:
            names = [
                name for group in ("plants", "suppliers", "customers") for name in open_sites(state, group)
            ]
            name = st.selectbox("Site", names, label_visibility="collapsed")
        cancel_button()
    messages = st.container()
    try:
        Draft(instance).axes()
        server = road_server(instance)

        def put(at: tuple[float, float]) -> None:
            legs, new = legs_by_road(instance, at, server), name.strip() or _fresh_name(instance, role or "")
            state.add(Add(role, new, at, legs=legs) if role else Move(name, at, legs=legs))

        if town := typed_town(instance):
            put(town)
        scene = network_scene(instance, marked=None if role else {name: ""}, legend="To be moved")
        point = show_map(instance, scene, key=f"whatif-place-{edition()}", clicks=True)
        # A refused click must not come back when its name is corrected or another action is chosen.
        if point and st.session_state.get("whatif_click") != (edition(), point):
            st.session_state["whatif_click"] = edition(), point
            put((float(f"{point[0]:.8g}"), float(f"{point[1]:.8g}")))
    except InputError as error:
        with messages:
            show_problems(error)


def _fresh_name(instance: Instance, role: str) -> str:
    names = (f"New {role}" if number == 1 else f"New {role} {number}" for number in count(1))
    return next(name for name in names if name not in arrays_of(instance).node)
