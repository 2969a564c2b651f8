"""The Plan page: a network before solving, a run as it goes, and its results."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from mdirp.formats import dumps
from mdirp.model.instance import Instance
from mdirp.reports import Report, results_report
from mdirp.runs import Run, archive
from mdirp.views.escaping import for_file_name
from mdirp.views.scenes import network_scene

from ..network import upload as network_upload
from ..shell import session
from ..shell.navigation import go_to, page
from ..widgets.basics import caption, headline, page_title, show_map
from ..widgets.exports import Files, export_menu
from ..widgets.run_status import compile_notice, stop_button
from ..widgets.samples import sample_buttons
from . import form as plan_form
from . import live as plan_live
from . import long_run as plan_long_run
from . import results as plan_results


def show() -> None:
    network, run = session.current_network(), session.current_run("plan")
    instance = session.instance_of(network)
    bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="plan-bar")
    with bar:
        page_title(network.name, network.summary)
    if run is None:
        with bar:
            _other_networks()
        with st.container(key="plan-start"):
            _start(instance)
    elif run.active:
        with bar:
            stop_button(run, patience=1.5)
        with st.container(key="plan-live"):
            plan_live.show(run)
    else:
        with bar:
            _actions(run)
        with st.container(key="plan-results"):
            plan_results.show(run)


def _other_networks() -> None:
    st.page_link(page("network"), label="Samples and generator")


def _start(instance: Instance) -> None:
    left, right = st.columns([2, 1], gap="medium")
    with right:
        planned = f"mdirp plans {'pickups, ' * instance.needs_input}deliveries, routes and vehicles together"
        if len(instance.policies) > 1:
            headline("Which way of refilling costs least?", f"{planned}, once for each policy.")
        else:
            headline("What is the cheapest way to deliver these orders?", f"{planned}.")
        plan_form.show()
        compile_notice()
        network_upload.uploader()
    with left:
        with st.container():
            if notes := network_upload.show_outcome():
                with st.expander("What was understood"):
                    network_upload.show_notes(notes)
        show_map(instance, network_scene(instance), key="network")
        with st.container(horizontal=True, vertical_alignment="center", key="plan-samples"):
            caption("Made-up samples:")
            sample_buttons(short=True, type="tertiary")


def _actions(run: Run) -> None:
    if plan_results.read(run).plans:
        if st.button("Present", icon=":material/slideshow:"):
            go_to("present")
        report = _report(run.id, run.revision, session.current_network().name, run)
        export_menu(replace(report, long_run=plan_long_run.chosen(run)), key="plan", more=_files(run))
    st.button("New run", icon=":material/refresh:", on_click=session.close_runs, args=("plan",))


@st.cache_resource(max_entries=16, show_spinner=False)
def _report(run_id: str, revision: int, network_name: str, _run: Run) -> Report:
    return results_report(session.contents_of(_run).instance, plan_results.read(_run).results.values())


def _files(run: Run) -> Files:
    contents, solved = session.contents_of(run), plan_results.read(run)
    stem = for_file_name(contents.instance.name)
    files: dict[str, tuple[str, Callable[[], bytes | str]]] = {}
    for entry, plan in solved.plans.items():
        name = f"{entry.policy} {entry.method}" if solved.request.is_race else entry.policy
        files[f"{name} plan as JSON"] = f"{stem}-{for_file_name(name)}.json", partial(dumps, plan)
    files["Comparison, to open in mdirp"] = f"{stem}.mdirp.json", partial(archive, run, contents)
    return files
