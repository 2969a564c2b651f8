"""For "Add or move" on the globe: a town's name in place of a click, and the new legs by road."""

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.places.gazetteer.towns import Town
from mdirp.places.placing.addresses import Address, candidates, options_for, similar
from mdirp.places.placing.settling import as_neighbours, disambiguate
from mdirp.places.roads.legs import Legs, legs_from
from mdirp.places.roads.server import Position
from mdirp.views.escaping import for_markdown
from mdirp.views.positions import positions_of
from mdirp.wording import quoted

from ..widgets.basics import caption
from ..widgets.road_server import address_input
from .scenario_state import edition


def road_server(instance: Instance) -> str | None:
    """The server to ask for the site's legs, if the network's own came from one and the visitor wants it."""
    if not instance.roads:
        return None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if st.toggle("Ask the road server for its legs", key="whatif-ask-roads"):
            return address_input("whatif-road-server")
        caption("Otherwise they are estimated from the map.")
    return None


def legs_by_road(instance: Instance, at: Position, address: str | None) -> Legs | None:
    if address is None:
        return None
    with st.spinner("Asking the road server"):
        legs = legs_from(instance, at, address)
    st.session_state["road_server"] = address
    return legs


def typed_town(instance: Instance) -> Position | None:
    """Ask for a town, and return its position once the visitor has confirmed it."""
    positions = positions_of(instance)
    if positions.kind != "geographic":
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        text = st.text_input(
            "Town",
            placeholder="Or type a town, and press Enter",
            label_visibility="collapsed",
            max_chars=200,
            key=f"whatif-town-{edition()}",
            width=280,
        ).strip()
        if not text:
            return None
        options, is_settled = _options(Address(text), as_neighbours(list(positions.points.values())))
        if not options:
            caption(f"{quoted(text)} is not in the list of towns. Correct it, or click the map.")
            return None
        value = st.selectbox(
            for_markdown(f"Which town is {quoted(text)}?"),
            list(options),
            0 if is_settled else None,
            lambda value: options[value][1],
            placeholder="Which town is it?",
            label_visibility="collapsed",
        )
        if st.button("Put it there", type="primary", disabled=value is None) and value:
            return options[value][0].lon, options[value][0].lat
    return None


def _options(address: Address, sites: list[Town]) -> tuple[dict[str, tuple[Town, str]], bool]:
    """Return the matching towns, the likeliest first, and whether the network's sites settle the choice."""
    found = candidates(address)
    verdict = disambiguate({address: found}, sites)[address]
    towns = verdict.rivals or (*similar(address, sites), *found.elsewhere)
    return options_for([*dict.fromkeys(towns)]), verdict.town is not None
