"""The Network page's button for road distances."""

import streamlit as st

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.places.roads.network import HOURS_FACTORS, with_roads

from ..shell import session
from ..widgets.basics import caption, notice, show_problems
from ..widgets.road_server import address_input


def roads_button(instance: Instance) -> None:
    """Show the button, if the network lies on the globe."""
    if all(site.lat is not None for site in instance.sites) and st.button(
        "Road distances", icon=":material/route:", type="tertiary", key="roads"
    ):
        _ask(instance)


@st.dialog("Road distances")
def _ask(instance: Instance) -> None:
    caption(
        "An OSRM server gives the distance and the hours between every two sites. It is sent their "
        "positions, and nothing else. The answer is saved as a copy of this network, to work offline."
    )
    with st.form("roads-form", border=False):
        address = address_input("roads-address")
        least, most = HOURS_FACTORS
        before = min(max(float(instance.roads.hours_factor), least), most) if instance.roads else 1.0
        factor = st.number_input("Multiply its hours by", least, most, before, 0.05, disabled=address is None)
        caption("The server's hours are usually a car's. With 1.25, each leg takes a quarter longer.")
        shapes = st.checkbox("Draw routes along the roads", True, disabled=address is None)
        asked = st.form_submit_button("Ask the server", type="primary", disabled=address is None)
    if not asked or address is None:
        return
    bar = st.progress(0.0, "Asking")

    def progress(stage: str, share: float) -> None:
        bar.progress(share, stage)

    try:
        found = with_roads(instance, address, hours_factor=factor, shapes=shapes, on_progress=progress)
    except InputError as error:
        bar.empty()
        show_problems(error, "The network is unchanged.")
        return
    st.session_state["road_server"] = address
    name = instance.name if instance.roads else f"{instance.name[:9000]}, by road"
    network = session.open_network(found.instance.model_copy(update={"name": name}))
    st.session_state["roads_outcome"] = network.id, found.notes, found.warnings
    st.rerun()


def show_roads_outcome() -> None:
    network_id, notes, warnings = st.session_state.get("roads_outcome", (None, (), ()))
    if network_id == session.current_network().id:
        notice("warning" if warnings else "info", [*warnings, *notes], "Road distances are in.")
