"""Who the visitor is, where visitors are kept apart."""

import re
import secrets

import streamlit as st

from .web import COOKIE

_SCRIPT = """
export default function ({ data, setStateValue }) {
  let name = data.offered;
  try {
    name = localStorage.getItem(data.key) || name;
    localStorage.setItem(data.key, name);
  } catch {} // A browser that stores nothing is a new visitor at each reload.
  setStateValue("name", name);
}
"""


def name() -> str:
    return st.context.cookies.get(COOKIE) or st.session_state.setdefault("visitor", secrets.token_hex(16))


def is_known() -> bool:
    """Return whether the visitor has a name yet.

    Some hosts pass on no cookies. The browser's own storage then keeps the name, and it is asked for here.
    """
    if st.context.cookies.get(COOKIE) or "visitor" in st.session_state:
        return True
    offered = st.session_state.setdefault("offered_name", secrets.token_hex(16))
    ask = st.components.v2.component("mdirp_visitor", js=_SCRIPT)
    kept = ask(data={"key": COOKIE, "offered": offered}, key="kept-name", on_name_change=lambda: None).name
    if kept is not None:
        st.session_state["visitor"] = kept if re.fullmatch(r"[0-9a-f]{32}", str(kept)) else offered
        st.rerun()
    return False
