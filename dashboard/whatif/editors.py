"""Changing a scenario by clicking the map, or by editing any cell of a table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

import streamlit as st

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.views.scenes import network_scene
from mdirp.views.sentences import period_label
from mdirp.whatif import Add, Move, Set
from mdirp.whatif.draft import Draft
from mdirp.whatif.settings import NETWORK_SETTINGS, SITE_SETTINGS

from ..widgets.basics import caption, headline, show_map, show_problems
from .controls import labelled, open_sites, value_of
from .desk import Desk, edition, use_tool

_ROLES: dict[str, Literal["plant", "customer", "supplier"]] = {
    "Add a plant": "plant",
    "Add a customer": "customer",
    "Add a supplier": "supplier",
}


def _cancel_button() -> None:
    st.button("Cancel", on_click=use_tool, args=(None,))


def show_map_tool(desk: Desk) -> None:
    instance = desk.instance
    headline(
        "Click the map where the site should be.",
        "A new site takes the figures of the nearest one of its kind.",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        action = st.segmented_control(
            "Action", [*_ROLES, "Move"], default="Add a plant", required=True, label_visibility="collapsed"
        )
        role = _ROLES.get(str(action))
        if role:
            name = st.text_input(
                "Name", _fresh_name(instance, role), label_visibility="collapsed", max_chars=100
            )
        else:
            names = [
                name for group in ("plants", "suppliers", "customers") for name in open_sites(desk, group)
            ]
            name = st.selectbox("Site", names, label_visibility="collapsed")
        _cancel_button()
    messages = st.container()
    try:
        Draft(instance).axes()
        scene = network_scene(instance, marked=None if role else {name: ""}, legend="To be moved")
        point = show_map(instance, scene, key=f"whatif-place-{edition()}", clicks=True)
        # A refused click must not come back when its name is corrected or another action is chosen.
        if point and st.session_state.get("whatif_click") != (edition(), point):
            st.session_state["whatif_click"] = edition(), point
            at = float(f"{point[0]:.8g}"), float(f"{point[1]:.8g}")
            desk.add(Add(role, name.strip() or _fresh_name(instance, role), at) if role else Move(name, at))
    except InputError as error:
        with messages:
            show_problems(error)


def _fresh_name(instance: Instance, role: str) -> str:
    names = (f"New {role}" if number == 1 else f"New {role} {number}" for number in count(1))
    return next(name for name in names if name not in arrays_of(instance).node)


@dataclass(frozen=True)
class _Sheet:
    """Named rows of numbers, and the change that an edit of each cell stands for."""

    corner: str
    rows: Sequence[str]
    headings: Sequence[str]
    columns: Sequence[Sequence[float | None]]
    change: Callable[[int, int, float | None], Set]


def _settings_sheet(desk: Desk) -> _Sheet:
    instance = desk.instance
    keys = [key for key in NETWORK_SETTINGS if key != "road_factor" or instance.distance == "great_circle"]
    names, values = [labelled(instance, key) for key in keys], [value_of(instance, key) for key in keys]
    return _Sheet("Setting", names, ["Value"], [values], lambda row, _, value: Set(keys[row], value))


def _open(desk: Desk, group: str) -> list[Any]:
    names = set(open_sites(desk, group))
    return [site for site in getattr(desk.instance, group) if site.id in names]


def _site_sheet(desk: Desk, group: str) -> _Sheet:
    sites = _open(desk, group)
    unused = [axis for axis in ("x", "y", "lat", "lon") if all(getattr(site, axis) is None for site in sites)]
    fields = [field for field in SITE_SETTINGS[group] if field not in ("demand", "inflow", *unused)]
    return _Sheet(
        group[:-1].capitalize(),
        [site.id for site in sites],
        [labelled(desk.instance, f"{group}.{field}") for field in fields],
        [[getattr(site, field) for site in sites] for field in fields],
        lambda row, column, value: Set(f"{group}.{fields[column]}", value, (sites[row].id,)),
    )


def _period_sheet(desk: Desk, group: str, field: str) -> _Sheet:
    sites, periods = _open(desk, group), range(desk.instance.periods)
    series = [getattr(site, field) for site in sites]
    return _Sheet(
        group[:-1].capitalize(),
        [site.id for site in sites],
        [period_label(desk.instance, period + 1) for period in periods],
        [[each[period] if isinstance(each, tuple) else each for each in series] for period in periods],
        lambda row, column, value: Set(f"{group}.{field}", value, (sites[row].id,), column + 1),
    )


def _distance_sheet(desk: Desk) -> _Sheet:
    net = arrays_of(desk.instance)
    names = [name for group in ("plants", "suppliers", "customers") for name in open_sites(desk, group)]
    site = st.selectbox("Distances from and to", names)
    others = [name for name in names if name != site]
    nodes = [net.node[name] for name in others]
    columns = [net.geometry.between(net.node[site], nodes), net.geometry.between(nodes, net.node[site])]

    def change(row: int, back: int, value: float | None) -> Set:
        return Set("distance", value, (others[row], site) if back else (site, others[row]))

    return _Sheet("Site", others, [f"From {site}", f"To {site}"], [c.tolist() for c in columns], change)


def show_table_tool(desk: Desk) -> None:
    sheets: dict[str, Callable[[], _Sheet]] = {
        "Customers": lambda: _site_sheet(desk, "customers"),
        "Demand": lambda: _period_sheet(desk, "customers", "demand"),
        "Plants": lambda: _site_sheet(desk, "plants"),
        "Inflow": lambda: _period_sheet(desk, "plants", "inflow"),
        "Suppliers": lambda: _site_sheet(desk, "suppliers"),
        "Settings": lambda: _settings_sheet(desk),
    }
    if desk.instance.distance == "matrix":
        sheets["Distances"] = lambda: _distance_sheet(desk)
    headline("Edit any cell.", "Apply one table's edits before opening another. Each can be taken back.")
    bar = st.container(horizontal=True, vertical_alignment="center")
    title = bar.segmented_control(
        "Table", list(sheets), default="Customers", required=True, label_visibility="collapsed"
    )
    messages, changes = st.container(), _edits(sheets[str(title)](), str(title))
    with bar:
        clicked = st.button("Apply edits", type="primary")
        _cancel_button()
    with messages:
        try:
            if clicked and changes:
                desk.add(*changes)
            elif clicked:
                caption("Nothing is edited yet. Double-click a cell to change it.")
        except InputError as error:
            show_problems(error, "Those edits do not fit.")


def _edits(sheet: _Sheet, title: str) -> list[Set]:
    import pandas as pd

    cells = pd.DataFrame({str(i): column for i, column in enumerate(sheet.columns)}, dtype=float)
    cells.insert(0, "name", list(sheet.rows))
    formats = {
        str(index): st.column_config.NumberColumn(heading, format="%,.10g")
        for index, heading in enumerate(sheet.headings)
    }
    formats["name"] = st.column_config.TextColumn(sheet.corner, disabled=True, pinned=True)
    key = f"whatif-sheet-{title}-{sheet.headings[0]}-{edition()}"
    st.data_editor(
        cells,
        column_config=formats,
        hide_index=True,
        key=key,
        placeholder="No limit",
        height="auto" if len(sheet.rows) < 12 else 460,
    )
    return [
        sheet.change(int(row), int(column), value)
        for row, edited in st.session_state[key]["edited_rows"].items()
        for column, value in edited.items()
        if value != sheet.columns[int(column)][int(row)]
    ]
