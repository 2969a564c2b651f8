"""The pages. Each is the function `show` of NAME/page.py, at the URL /NAME."""

from importlib import import_module
from types import ModuleType
from typing import NoReturn

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from mdirp.runs import Run

PAGES = {
    "plan": ("Plan", ":material/route:"),
    "longrun": ("Long run", ":material/all_inclusive:"),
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
    "suggest": ("whatif", "Find savings"),
    "longrun": ("longrun", "Long run"),
}
"""For each kind of run, the page that shows it and what the Saved page calls it."""


def module_of(name: str) -> ModuleType:
    return import_module(f"..{name}.page", __package__)


def page(name: str) -> StreamlitPage:
    def show() -> None:
        module_of(name).show()

    title, icon = PAGES[name]
    return st.Page(show, title=title, icon=icon, url_path=name, default=name == "plan")


def go_to(name: str, **query: str) -> NoReturn:
    """Switch to a page. The current network comes along."""
    st.switch_page(page(name), query_params=query)


def open_run(run: Run) -> NoReturn:
    """Switch to a run, on its page and with its network."""
    go_to(RUN_PAGES[run.kind][0], run=run.id)
