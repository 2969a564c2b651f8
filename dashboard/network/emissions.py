"""The Network page's field for the vehicles' CO₂, in a network that gives none."""

import streamlit as st

from mdirp.formats.settings import apply_settings
from mdirp.model.instance import Instance
from mdirp.views.escaping import for_markdown

from ..shell import session
from ..widgets.basics import caption


def emissions_button(instance: Instance) -> None:
    """Offer the field, unless every type of vehicle has its factor."""
    if any(kind.emissions is None for kind in instance.vehicle_types) and st.button(
        "Count CO₂", icon=":material/co2:", type="tertiary", key="emissions"
    ):
        _ask(instance)


@st.dialog("Count CO₂")
def _ask(instance: Instance) -> None:
    caption(
        "CO₂ then stands beside each plan's cost, and changes no plan. It is saved in a copy of this network."
    )
    with st.form("emissions-form", border=False):
        label = for_markdown(f"Kilograms of CO₂ per {instance.units.distance or 'unit of distance'} driven")
        factor = st.number_input(label, 0.0, 1e6, None, 0.05, "%g")
        sent = st.form_submit_button("Save", type="primary")
    if sent and factor is not None:
        lacking = [kind.id for kind in instance.vehicle_types if kind.emissions is None]
        keys = [
            f"vehicles.{name}.emissions" if instance.vehicles else "vehicle.emissions" for name in lacking
        ]
        settings = dict.fromkeys(keys, factor) | {"name": f"{instance.name[:9000]}, with CO₂"}
        session.open_network(apply_settings(instance, settings))
        st.rerun()
