"""What surrounds every page: the navigation bar, the style and the URL."""

from importlib import import_module

import streamlit as st

from mdirp.views import markup

from ..static import STATIC
from . import services, session, visitor
from .navigation import PAGES, module_of, page


def show_current_page() -> None:
    # Before the navigation, which would otherwise fetch the page's icon from the internet for the tab.
    st.set_page_config(
        page_icon=str(STATIC / "icon.svg"),
        layout="wide",
        menu_items={"About": "**mdirp** plans deliveries, stock, routes and vehicles together."},
    )
    current = st.navigation([page(name) for name in PAGES], position="top")
    st.set_page_config(page_title=f"{current.title} · mdirp")
    st.logo(str(STATIC / "logo.svg"), size="large")
    st.html(STATIC / "style.css")
    st.html(markup.STYLE)
    if services.current().shared and not visitor.is_known():
        return
    session.follow_url()
    current.run()
    _await_recheck()


def _await_recheck() -> None:
    """While a worker proves again what the run on screen was saved with, say so. Then show the outcome."""
    run_id = st.query_params.get("run", "")

    @st.fragment(run_every=0.5)
    def poll() -> None:
        run = session.store().run(run_id)
        if not (run and run.rechecking):
            session.rechecking().discard(run_id)
            st.rerun()
        st.caption("Checking again what this run was saved with as proven…")

    if run_id in session.rechecking():
        poll()


def preload() -> None:
    """Do the slow imports before a click has to wait for them."""
    for name in PAGES:
        module_of(name)
    import_module("pandas")
    import_module("mdirp.views.figures").weights_figure({})
