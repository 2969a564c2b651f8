"""The fields that the quick controls are made of."""

from collections.abc import Sequence

import streamlit as st

from mdirp.limits import MAX_NUMBER
from mdirp.model.instance import Instance
from mdirp.views.escaping import for_markdown
from mdirp.whatif import Close
from mdirp.whatif.changes.words import narrowed
from mdirp.whatif.settings import SETTINGS

from .scenario_state import ScenarioState, edition, use_tool

STEPS = (-20, -10, 10, 20, 50)
_MOST_SIDE_BY_SIDE = 4


def fresh(name: str) -> str:
    """Return a key under which a field is cleared once its change is made."""
    return f"whatif-{name}-{edition()}"


def cancel_button() -> None:
    st.button("Cancel", on_click=use_tool, args=(None,))


def open_sites(state: ScenarioState, group: str) -> list[str]:
    closed = {change.site for change in state.scenario.changes if isinstance(change, Close)}
    return [site.id for site in getattr(state.instance, group) if site.id not in closed]


def sites(state: ScenarioState, group: str, name: str, *, with_tanks: bool = False) -> tuple[str, ...]:
    ordering = {site.id for site in state.instance.customers if with_tanks and site.orders is not None}
    options = [site for site in open_sites(state, group) if site not in ordering]
    return tuple(st.multiselect("Where", options, key=fresh(f"{name}-sites"), placeholder=f"All {group}"))


def one_of(label: str, options: Sequence[str], name: str) -> str:
    if len(options) > _MOST_SIDE_BY_SIDE:
        return st.selectbox(label, options, key=fresh(name))
    chosen = st.segmented_control(
        label,
        options,
        default=options[0],
        required=True,
        format_func=for_markdown,
        key=fresh(name),
        label_visibility="collapsed",
    )
    return chosen or options[0]


def product(state: ScenarioState, name: str) -> str | None:
    """Ask for a product. Return None for all of them, and where there is no choice."""
    products = [each.id for each in state.instance.products or ()]
    chosen = one_of("Product", ["All products", *products], f"{name}-product") if len(products) > 1 else None
    return chosen if chosen in products else None


def vehicle_type(state: ScenarioState, name: str) -> str | None:
    """Ask for a vehicle type. Return None where there is only one."""
    types = [kind.id or "" for kind in state.instance.vehicle_types]
    return one_of("Vehicle type", types, f"{name}-type") if len(types) > 1 else None


def percent(name: str, label: str, steps: Sequence[int] = STEPS) -> float | None:
    """Ask for a change in percent, and return it as a factor once it is clicked or typed."""
    with st.container(horizontal=True, gap="xsmall"):
        clicked = [
            s
            for s in steps
            if st.button(f"{s:+}%".replace("-", "−"), key=fresh(f"{name}{s}"), width="stretch")
        ]
    with (
        st.form(fresh(f"{name}-form"), border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        typed = st.number_input(
            f"{label}, change in %", -100.0, 10_000.0, None, 5.0, "%g", placeholder="Any other"
        )
        if st.form_submit_button("Apply", type="primary") and typed is not None:
            return 1 + typed / 100
    return 1 + clicked[0] / 100 if clicked else None


def labelled(instance: Instance, key: str, only: str | None = None) -> str:
    return ", ".join(filter(None, [narrowed(SETTINGS[key].name, only), SETTINGS[key].unit(instance)]))


def number(
    instance: Instance,
    key: str,
    value: float | None,
    *,
    only: str | None = None,
    place: str = "",
    label: str = "",
) -> float | None:
    """Ask for a number. `only` is a product for the label, and `place` tells two fields for one key apart."""
    setting = SETTINGS[key]
    step = 1.0 if setting.measure == "count" else 10.0 ** int(f"{value or 10:e}".partition("e")[2]) / 10
    return st.number_input(
        for_markdown(
            ", ".join(filter(None, [label, setting.unit(instance)]))
            if label
            else labelled(instance, key, only)
        ),
        0.0,
        MAX_NUMBER,
        None if value is None else float(value),
        step,
        "%.10g",
        placeholder="No limit" if setting.is_limit else None,
        key=fresh(f"{key}{only or ''}{place}"),
    )


def new_value(instance: Instance, key: str, now: float | None, place: str) -> float | None:
    """Ask for one number, and return it once a value other than `now` is sent."""
    with (
        st.form(fresh(f"{key}-value"), border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        value = number(instance, key, now, place=place)
        return value if st.form_submit_button("Set") and value != now else None
