"""The pages. Each is the function `show` of the module NAME_page, at the URL /NAME."""

from importlib import import_module
from pathlib import Path
from typing import NoReturn

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from mdirp.runs import Run

from . import session

PAGES = {
    "plan": ("Plan", ":material/route:"),
    "network": ("Network", ":material/hub:"),
    "whatif": ("What if", ":material/alt_route:"),
    "study": ("Study", ":material/science:"),
    "saved": ("Saved", ":material/folder_open:"),
    "present": ("Present", ":material/slideshow:"),
}
RUN_PAGES = {
    "plan": ("plan", "Policy comparison"),
    "study": ("study", "Study"),
    "whatif": ("whatif", "What-if"),
    "sweep": ("whatif", "Sweep"),
    "savings": ("whatif", "Savings"),
}
"""For each kind of run, the page that shows it and what the Saved page calls it."""
_HERE = Path(__file__).parent


def page(name: str) -> StreamlitPage:
    def show() -> None:
        import_module(f"{__package__}.{name}_page").show()

    title, icon = PAGES[name]
    return st.Page(show, title=title, icon=icon, url_path=name, default=name == "plan")


def go_to(name: str, **query: str) -> NoReturn:
    """Switch to a page. The current network comes along."""
    st.switch_page(page(name), query_params=query)


def open_run(run: Run) -> NoReturn:
    """Switch to a run, on its page and with its network."""
    go_to(RUN_PAGES[run.kind][0], run=run.id)


def show_current_page() -> None:
    # Before the navigation, which would otherwise fetch the page's icon from the internet for the tab.
    st.set_page_config(
        page_icon=str(_HERE / "icon.svg"),
        layout="wide",
        menu_items={"About": "**mdirp** plans pickups, deliveries, routes and vehicles together."},
    )
    current = st.navigation([page(name) for name in PAGES], position="top")
    st.set_page_config(page_title=f"{current.title} · mdirp")
    st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_HERE / "style.css")
    session.follow_url()
    current.run()
