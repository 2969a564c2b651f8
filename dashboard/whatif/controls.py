"""The quick controls: each asks for one change and hands it to the desk."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, Literal

import streamlit as st

from mdirp.errors import InputError
from mdirp.limits import MAX_NUMBER
from mdirp.model.instance import Instance
from mdirp.views.escaping import for_markdown
from mdirp.whatif import Close, SafetyStock, Scale, Set
from mdirp.whatif.changes import Change
from mdirp.whatif.settings import SETTINGS

from ..widgets.basics import caption, show_problems
from .desk import Desk, edition, use_tool

_MOST_BUTTONS = 12
_STEPS = (-20, -10, 10, 20, 50)


def show(desk: Desk) -> None:
    menus: dict[str, tuple[str, Callable[[Desk], None]]] = {
        "Close a site": ("block", _close),
        "Demand": ("trending_up", _demand),
        "Vehicles": ("local_shipping", _vehicles),
        "Tank sizes": ("propane_tank", _tanks),
        "Safety stock": ("health_and_safety", _safety),
        "Holding cost": ("payments", _holding),
        "Supply": ("factory", _supply),
        "Blend": ("water_drop", _blend),
    }
    with st.container(key="whatif-controls", gap="xsmall"):
        for label, (icon, draw) in menus.items():
            with (
                st.popover(label, icon=f":material/{icon}:", width="stretch", key=f"menu-{icon}-{edition()}"),
                st.container(width=380, gap="small"),
            ):
                try:
                    draw(desk)
                except InputError as error:
                    show_problems(error, "That change does not fit.")
        for label, icon, tool in (
            ("Add or move", "add_location_alt", "map"),
            ("Edit a table", "table", "table"),
        ):
            st.button(label, icon=f":material/{icon}:", width="stretch", on_click=use_tool, args=(tool,))


def open_sites(desk: Desk, group: str) -> list[str]:
    closed = {change.site for change in desk.scenario.changes if isinstance(change, Close)}
    return [site.id for site in getattr(desk.instance, group) if site.id not in closed]


def _key(name: str) -> str:
    return f"whatif-{name}-{edition()}"


def _close(desk: Desk) -> None:
    for group in ("plants", "suppliers", "customers"):
        names, chosen = open_sites(desk, group), None
        if names and len(names) <= _MOST_BUTTONS:
            caption(group.capitalize())
            with st.container(horizontal=True, gap="xsmall"):
                clicked = [
                    n
                    for i, n in enumerate(names)
                    if st.button(for_markdown(n), key=_key(f"close-{group}-{i}"))
                ]
            chosen = next(iter(clicked), None)
        elif names:
            chosen = st.selectbox(
                group.capitalize(), names, None, key=_key(f"close-{group}"), placeholder="Choose one"
            )
        if chosen is not None:
            desk.add(Close(chosen))


def _sites(desk: Desk, group: str, name: str) -> tuple[str, ...]:
    options = open_sites(desk, group)
    return tuple(st.multiselect("Where", options, key=_key(f"{name}-sites"), placeholder=f"All {group}"))


def _percent(name: str, label: str, steps: Sequence[int] = _STEPS) -> float | None:
    """A factor, from one click on a usual step or from any percentage typed."""
    with st.container(horizontal=True, gap="xsmall"):
        clicked = [
            s
            for s in steps
            if st.button(f"{s:+}%".replace("-", "−"), key=_key(f"{name}{s}"), width="stretch")
        ]
    with (
        st.form(_key(f"{name}-form"), border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        typed = st.number_input(
            f"{label}, change in %", -100.0, 10_000.0, None, 5.0, "%g", placeholder="Any other"
        )
        if st.form_submit_button("Apply", type="primary") and typed is not None:
            return 1 + typed / 100
    return 1 + clicked[0] / 100 if clicked else None


def _demand(desk: Desk) -> None:
    sites = _sites(desk, "customers", "demand")
    if (factor := _percent("demand", "Demand")) is not None:
        desk.add(Scale("customers.demand", factor, sites))


def _scale_tanks(desk: Desk, field: str, label: str, steps: Sequence[int]) -> None:
    where = st.segmented_control(
        "At",
        ["Customers", "Plants", "Both"],
        default="Customers",
        required=True,
        key=_key(f"{field}-at"),
        label_visibility="collapsed",
    )
    groups = ["customers", "plants"] if where == "Both" else [str(where).lower()]
    sites = () if where == "Both" else _sites(desk, groups[0], f"{field}-{where}")
    if (factor := _percent(field, label, steps)) is not None:
        desk.add(*(Scale(f"{group}.{field}", factor, sites) for group in groups))


def _tanks(desk: Desk) -> None:
    _scale_tanks(desk, "capacity", "Tank size", _STEPS)


def _holding(desk: Desk) -> None:
    _scale_tanks(desk, "holding_cost", "Holding cost", (-50, -20, 20, 50, 100))


def _safety(desk: Desk) -> None:
    sites = _sites(desk, "customers", "safety")
    with st.form(_key("safety"), border=False):
        tanks = sum(site.capacity for site in desk.instance.customers)
        usual = round(100 * sum(site.min_stock for site in desk.instance.customers) / (tanks or 1))
        share = st.slider("Safety stock, as a share of the tank", 0, 100, usual, format="%d%%")
        if st.form_submit_button("Apply", type="primary"):
            desk.add(SafetyStock(share / 100, sites))


def _supply(desk: Desk) -> None:
    if not desk.instance.suppliers:
        caption("This network has no suppliers. Add one on the map, or change a plant's inflow in its table.")
        return
    sites = _sites(desk, "suppliers", "supply")
    if all(
        site.availability is not None for site in desk.instance.suppliers if site.id in sites or not sites
    ):
        if (factor := _percent("supply", "Availability", (-50, -20, -10, 20, 50))) is not None:
            desk.add(Scale("suppliers.availability", factor, sites))
        return
    with st.form(_key("supply"), border=False):
        amount = _number(desk.instance, "suppliers.availability", None, placeholder="No limit")
        if st.form_submit_button("Apply", type="primary"):
            desk.add(Set("suppliers.availability", amount, sites))


def value_of(instance: Instance, key: str) -> Any:
    """Of a setting that is the same for the whole network."""
    return reduce(getattr, key.split("."), instance)


def labelled(instance: Instance, key: str) -> str:
    return ", ".join(filter(None, [SETTINGS[key].name, SETTINGS[key].unit(instance)]))


def _number(
    instance: Instance, key: str, value: float | None, placeholder: str | None = None
) -> float | None:
    step = 10.0 ** int(f"{value or 10:e}".partition("e")[2]) / 10
    label = for_markdown(labelled(instance, key))
    start = None if value is None else float(value)
    return st.number_input(
        label, 0.0, MAX_NUMBER, start, step, "%.10g", placeholder=placeholder, key=_key(key)
    )


def _changed(instance: Instance, key: str) -> list[Change]:
    value = _number(instance, key, value_of(instance, key))
    return [] if value == value_of(instance, key) else [Set(key, value)]


def _fleet_limit(desk: Desk) -> int | Literal["unchanged"] | None:
    plants = open_sites(desk, "plants")
    limits = {plant.max_vehicles for plant in desk.instance.plants if plant.id in plants}
    common = next(iter(limits)) if len(limits) == 1 else None
    hint = "No limit" if len(limits) == 1 else "Differs by plant"
    limit = st.number_input("Fleet limit per plant", 0, 10**6, common, placeholder=hint, key=_key("fleet"))
    if limits != {None} and st.checkbox("No fleet limit", key=_key("unlimited")):
        return None
    return "unchanged" if limit == common else limit


def _vehicles(desk: Desk) -> None:
    with st.form(_key("vehicles"), border=False):
        left, right = st.columns(2)
        with right:
            changes = _changed(desk.instance, "vehicle.fixed_cost")
            changes += _changed(desk.instance, "vehicle.cost_per_distance")
        with left:
            changes += _changed(desk.instance, "vehicle.capacity")
            if (limit := _fleet_limit(desk)) != "unchanged":
                changes.append(Set("plants.max_vehicles", limit))
        if right.form_submit_button("Apply", type="primary", width="stretch") and changes:
            desk.add(*changes)


def _blend(desk: Desk) -> None:
    with st.form(_key("blend"), border=False):
        changes = _changed(desk.instance, "input_ratio")
        caption("The input that one unit of product takes: 0.27 is a 27% blend.")
        if st.form_submit_button("Apply", type="primary") and changes:
            desk.add(*changes)
