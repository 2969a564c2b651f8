"""Which road server a visitor may ask. On a shared dashboard that is the operator's, or none."""

import os

import streamlit as st

from mdirp.places.roads.server import Server

from ..shell import services
from .basics import caption, notice


def address_input(key: str) -> str | None:
    """What the visitor typed, or the operator's address. None if there is no server to ask."""
    named = os.environ.get("MDIRP_ROADS") or None
    if not services.current().shared:
        known = st.session_state.get("road_server", named or "")
        return (
            st.text_input(
                "OSRM server", known, placeholder="Its address, such as http://127.0.0.1:5000", key=key
            )
            or ""
        )
    if named:
        caption(f"The server is {Server(named).name}, as set by whoever runs this dashboard.")
    else:
        notice("info", "This shared dashboard has no road server. Whoever runs it can name one with --roads.")
    return named
