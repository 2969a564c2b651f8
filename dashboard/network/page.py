"""The Network page: upload, samples and the generator, with a preview of what is loaded."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from mdirp.errors import InputError
from mdirp.formats import dumps, workbook_bytes
from mdirp.generator import generate
from mdirp.limits import MAX_PERIODS
from mdirp.model.instance import Instance
from mdirp.views.escaping import for_file_name
from mdirp.views.inputs import input_tables

from ..plan import form as plan_form
from ..shell import session
from ..shell.navigation import go_to, open_run
from ..widgets.basics import caption, page_title, show_problems, show_table
from ..widgets.samples import sample_buttons, sample_named
from . import upload as network_upload
from .emissions import emissions_button
from .importing import page as import_page
from .importing import state as import_state
from .roads import roads_button, show_roads_outcome
from .towns import show_sites

_MOST_GENERATED = 5_000


def show() -> None:
    if draft := import_state.current():
        import_page.show(draft)
        return
    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    left, right = st.columns([1, 2], gap="medium")
    with left:
        network_upload.uploader()
        template = st.container(horizontal=True, gap="small")
        _other_sources()
    network = session.current_network()
    instance = session.instance_of(network)
    with bar:
        page_title(network.name, network.summary)
        _actions()
    with template:
        _downloads(instance)
        roads_button(instance)
        emissions_button(instance)
    with right:
        show_roads_outcome()
        notes = network_upload.show_outcome()
        with st.container(key="network-preview"):
            _preview(instance, notes)


def _actions() -> None:
    if st.button("Choose policies", icon=":material/tune:"):
        go_to("plan")
    if st.button(plan_form.solve_label(), type="primary", icon=":material/play_arrow:", key="solve-network"):
        open_run(plan_form.start())


def _downloads(instance: Instance) -> None:
    name, is_simple = for_file_name(instance.name), instance.version == 1
    simple = "One product and one type of vehicle, with a made-up network to overwrite."
    full = "This network, with sheets and columns for fleets, hours, prices and products."
    own = partial(workbook_bytes, instance, full=not is_simple)
    files: dict[str, tuple[str, Callable[[], bytes | str], str]] = {
        "Template workbook": (f"{name}.xlsx", own, "This network, to overwrite." if is_simple else full)
    }
    if is_simple:
        files["Full template"] = (f"{name}-full.xlsx", partial(workbook_bytes, instance, full=True), full)
    else:
        files["Simple template"] = (
            "template.xlsx",
            partial(workbook_bytes, sample_named("parana-fuel")),
            simple,
        )
    files["JSON"] = (f"{name}.json", partial(dumps, instance), "This network as an instance file.")
    for label, (name, build, about) in files.items():
        st.download_button(
            label, build, name, help=about, on_click="ignore", type="tertiary", icon=":material/download:"
        )


def _other_sources() -> None:
    samples, generator = st.tabs(["Samples", "Generator"])
    with samples, st.container(gap="xsmall"):
        sample_buttons(width="stretch")
        caption("The samples' figures are made up.")
    with generator:
        _generator()


def _generator() -> None:
    with st.form("generator", border=False):
        first, second = st.columns(2, gap="xsmall")
        customers = first.number_input("Customers", 1, _MOST_GENERATED, 30)
        periods = second.number_input("Periods", 1, MAX_PERIODS, None, placeholder="auto")
        plants = first.number_input("Plants", 1, 500, None, placeholder="auto")
        suppliers = second.number_input("Suppliers", 1, 500, None, placeholder="auto")
        holding = first.selectbox("Holding cost", ["high", "low"], format_func=str.capitalize)
        seed = second.number_input("Seed", 0, 10**9, 0)
        if st.form_submit_button("Generate a random network", icon=":material/casino:", width="stretch"):
            sizes = {"periods": periods, "plants": plants, "suppliers": suppliers}
            try:
                session.open_network(generate(customers, **sizes, holding=holding, seed=seed))
            except InputError as error:
                show_problems(error)


def _preview(instance: Instance, notes: Sequence[str]) -> None:
    tables = input_tables(instance)
    names = ["Map", *["What was understood"] * bool(notes), *tables]
    for name, tab in zip(names, st.tabs(names, key="network-tab", on_change="rerun"), strict=True):
        if not tab.open:
            continue
        with tab:
            if name == "Map":
                show_sites(instance, network_upload.placed_by_town())
            elif name in tables:
                show_table(tables[name]())
            else:
                network_upload.show_notes(notes)
