"""The quick controls for time: opening hours, shift length and closed days."""

from datetime import time

import streamlit as st

from mdirp.views.sentences import period_label
from mdirp.whatif import ClosedOn, OpeningHours, Set
from mdirp.whatif.settings import values_of

from . import inputs
from .inputs import fresh
from .scenario_state import ScenarioState

_GROUPS = ["Customers", "Plants", "Suppliers"]
NIGHT_DELIVERIES = OpeningHours(None, groups=("customers", "plants"))


def hours(state: ScenarioState) -> None:
    if inputs.one_of("What", ["Opening hours", "Shift length"], "hours-what") == "Shift length":
        _shift_length(state)
        return
    group = inputs.one_of("At", _GROUPS, "hours-at").lower()
    sites = inputs.sites(state, group, f"hours-{group}")
    with st.form(fresh("hours"), border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        opens, closes = st.time_input("Opens", time(6)), st.time_input("Closes", time(22))
        if st.form_submit_button("Apply", type="primary"):
            window = opens.hour + opens.minute / 60, closes.hour + closes.minute / 60
            state.add(OpeningHours(window if opens != closes else None, sites, (group,)))
    with st.container(horizontal=True, gap="xsmall"):
        if st.button("Open at any hour", key=fresh("any-hour"), width="stretch"):
            state.add(OpeningHours(None, sites, (group,)))
        about = "All customers and plants open at any hour"
        if st.button("Night deliveries", help=about, key=fresh("night"), width="stretch"):
            state.add(NIGHT_DELIVERIES)


def _shift_length(state: ScenarioState) -> None:
    instance, key = state.instance, "vehicle.max_hours"
    types = [kind.id for kind in instance.vehicle_types] if len(instance.vehicle_types) > 1 else [None]
    with st.form(fresh("shift"), border=False):
        changes = [
            Set(key, value, vehicle=name)
            for name, now in zip(types, values_of(instance, key), strict=True)
            if (value := inputs.number(instance, key, now, only=name, place="shift")) != now
        ]
        if st.form_submit_button("Apply", type="primary") and changes:
            state.add(*changes)


def closed_days(state: ScenarioState) -> None:
    instance, group = state.instance, inputs.one_of("At", _GROUPS, "closed-at").lower()
    sites = inputs.sites(state, group, f"closed-{group}")
    names = [period_label(instance, period + 1) for period in range(instance.periods)]
    if len(set(names)) < len(names):
        names = [f"{period}: {name}" for period, name in enumerate(names, start=1)]
    chosen = st.multiselect("When", names, names[-1:], key=fresh("closed-when"))
    periods = tuple(sorted(names.index(name) + 1 for name in chosen))
    with st.container(horizontal=True, gap="xsmall"):
        if st.button(
            "Closed then", type="primary", key=fresh("closed"), width="stretch", disabled=not periods
        ):
            state.add(ClosedOn(periods, sites, (group,)))
        if st.button("Open then", key=fresh("opened"), width="stretch", disabled=not periods):
            state.add(ClosedOn(periods, sites, (group,), closed=False))
