"""The Saved page: every run, network and scenario, to reopen, rename, save to a file or delete."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from html import escape

import streamlit as st

from mdirp.errors import InputError
from mdirp.runs import Run, Store, archive, open_archive
from mdirp.runs.store import LONGEST_NAME, Shelf
from mdirp.views.escaping import for_file_name, for_markdown
from mdirp.wording import count, listing

from ..shell import services, session
from ..shell.navigation import RUN_PAGES, open_run, page
from ..widgets.basics import caption, headline, show_problems
from ..widgets.run_status import provenance

_PER_PAGE = 8
_STATES = {
    "queued": "Waiting",
    "running": "Running",
    "done": "",
    "stopped": "Stopped early",
    "failed": "Failed",
}


@dataclass(frozen=True)
class _Item:
    id: str
    name: str
    created: float
    about: str
    page: str
    query: dict[str, str]
    state: str = ""
    network: str = ""
    file: Callable[[], bytes] | None = None


def show() -> None:
    store = session.store()
    shelves = _shelves(store)
    with st.container(horizontal=True, vertical_alignment="center"):
        whose = (
            "Only this browser sees them, and whoever you send a link." if services.current().shared else ""
        )
        amounts = listing([count(len(items), shelf[:-1]) for shelf, items in shelves.items()])
        headline(f"{amounts} saved", f"Everything is saved as you work. {whose}")
        with st.popover("Open a saved comparison", icon=":material/upload_file:"):
            _open_file(store)
    tabs = st.tabs([shelf.capitalize() for shelf in shelves], key="shelf", on_change="rerun")
    for tab, (shelf, items) in zip(tabs, shelves.items(), strict=True):
        if tab.open:
            with tab:
                _list(store, shelf, items)


def _shelves(store: Store) -> dict[Shelf, list[_Item]]:
    networks = store.networks()
    names = {network.id: network.name for network in networks}
    return {
        "runs": [_run_item(store, run, names) for run in store.runs() if run.kind in RUN_PAGES],
        "networks": [_Item(n.id, n.name, n.created, n.summary, "plan", {"network": n.id}) for n in networks],
        "scenarios": [
            _Item(
                s.id,
                s.name,
                s.created,
                f"{count(len(s.changes), 'change')} to {names.get(s.network_id, 'a network')}",
                "whatif",
                {"network": s.network_id, "scenario": s.id},
            )
            for s in reversed(store.scenarios())
        ],
    }


def _run_item(store: Store, run: Run, networks: dict[str, str]) -> _Item:
    def file() -> bytes:
        return archive(run, store.contents(run))

    where, kind = RUN_PAGES[run.kind]
    about = f"{kind} · {provenance(run)}"
    state, network = _STATES[run.state], networks.get(run.network_id or "", "")
    return _Item(run.id, run.name, run.created, about, where, {"run": run.id}, state, network, file)


def _open_file(store: Store) -> None:
    upload = st.file_uploader("A comparison saved from mdirp, on any machine", type=["json"])
    if upload:
        try:
            run = open_archive(store, upload.name, upload.getvalue())
        except InputError as error:
            show_problems(error)
        else:
            open_run(run)


def _list(store: Store, shelf: Shelf, items: Sequence[_Item]) -> None:
    if not items:
        where = {"runs": "plan", "networks": "network", "scenarios": "whatif"}[shelf]
        caption(f"There are no {shelf} yet.")
        st.page_link(page(where), label=f"Make the first {shelf[:-1]}")
        return
    rows, pages, number = st.container(gap="xsmall"), math.ceil(len(items) / _PER_PAGE), 1
    if pages > 1:
        number = st.pagination(pages, key=f"page-{shelf}-{pages}")
    for item in items[(number - 1) * _PER_PAGE : number * _PER_PAGE]:
        with rows.container(
            border=True, horizontal=True, vertical_alignment="center", key=f"saved-{item.id}"
        ):
            _row(store, shelf, item)


def _row(store: Store, shelf: Shelf, item: _Item) -> None:
    local = datetime.fromtimestamp(item.created, UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    state = f"<mark>{item.state}</mark>" if item.state else ""
    st.html(
        f'<div class="saved"><b>{escape(item.name)}</b><span>{escape(item.network)}</span>{state}'
        f'<p class="caption">{local:%d %b %Y, %H:%M} · {escape(item.about)}</p></div>'
    )
    st.page_link(page(item.page), label="Open", icon=":material/open_in_new:", query_params=item.query)
    button = partial(st.button, type="tertiary")
    if item.file:
        st.download_button(
            "Save to a file",
            item.file,
            f"{for_file_name(item.name)}.mdirp.json",
            icon=":material/download:",
            type="tertiary",
            on_click="ignore",
            key=f"file-{item.id}",
        )
    if button("Rename", icon=":material/edit:", key=f"rename-{item.id}"):
        _rename(store, shelf, item)
    if button("Delete", icon=":material/delete:", key=f"delete-{item.id}"):
        _delete(store, shelf, item)


@st.dialog("Rename")
def _rename(store: Store, shelf: Shelf, item: _Item) -> None:
    with st.form("rename", border=False):
        name = st.text_input("Name", item.name, max_chars=LONGEST_NAME)
        if st.form_submit_button("Save name", type="primary"):
            _apply(partial(store.rename, shelf, item.id, name))


@st.dialog("Delete")
def _delete(store: Store, shelf: Shelf, item: _Item) -> None:
    along = ""
    if shelf == "networks":
        runs, scenarios = len(store.runs(item.id)), len(store.scenarios(item.id))
        along = f", with its {count(runs, 'run')} and {count(scenarios, 'scenario')}"
    st.markdown(for_markdown(f"Delete “{item.name}”{along}? This cannot be undone."))
    if st.button("Delete for good", type="primary"):
        _apply(partial(store.delete, shelf, item.id))


def _apply(change: Callable[[], None]) -> None:
    try:
        change()
    except InputError as error:
        show_problems(error)
    else:
        st.rerun()
