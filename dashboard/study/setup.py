"""Choosing a study's networks, methods and budget."""

from pathlib import Path

import streamlit as st

from mdirp import runs, study
from mdirp.errors import InputError
from mdirp.runs.study_task import study_request
from mdirp.views.sentences import METHOD_NAMES
from mdirp.wording import count

from ..shell import services, session
from ..widgets.basics import caption, headline, show_problems

_QUICK, _PAPER, _UPLOAD, _FOLDER = "Quick demo", "The paper's design", "Upload", "Folder"
_ABOUT = {
    _QUICK: "6 new networks of 30 to 50 customers, one second for each solve. Done within a minute.",
    _PAPER: "50 new networks: 30 to 50 customers, high and low holding costs, five of each.",
    _UPLOAD: "Your own networks, one in each file, or a zip of instance and benchmark files.",
    _FOLDER: "Every network file in a folder of the machine that runs mdirp.",
}


def show_setup() -> None:
    headline(
        "Which refill policy is cheapest across many networks, and where does the money go?",
        "A study solves each network under all four policy pairs, builds the paper's Tables 5 to 12, "
        "and puts its conclusions to the test.",
    )
    left, right = st.columns([3, 2], gap="large")
    with left:
        # Visitors to a shared server have no business with its disk.
        sources = [name for name in _ABOUT if name != _FOLDER or not services.current().shared]
        source = st.radio(
            "Networks", sources, captions=[_ABOUT[name] for name in sources], key="study-source"
        )
        files, folder = [], ""
        if source == _UPLOAD:
            uploads = st.file_uploader("Network files", accept_multiple_files=True, key="study-files")
            files = [(upload.name, upload.getvalue()) for upload in uploads]
            if files:
                caption(f"{count(len(files), 'file')} ready.")
        elif source == _FOLDER:
            folder = st.text_input("Path of the folder", key="study-folder").strip()
    with right:
        methods, budget = _choose_settings(quick=source == _QUICK)
        ready = bool(methods) and bool(source in (_QUICK, _PAPER) or files or folder)
        clicked = st.button("Run the study", type="primary", icon=":material/play_arrow:", disabled=not ready)
    if clicked:
        try:
            if source in (_QUICK, _PAPER):
                cases = study.paper_design(budget.seed, quick=source == _QUICK)
            else:
                cases = study.from_files(files) if files else study.from_folder(Path(folder))
            _start(source, cases, methods, budget)
        except InputError as error:
            show_problems(error, "The study cannot start.")


def _choose_settings(*, quick: bool) -> tuple[tuple[str, ...], runs.Settings]:
    offered = ["integrated", "three-phase"]
    chosen = st.pills(
        "Methods", offered, selection_mode="multi", default=offered[:1], format_func=METHOD_NAMES.__getitem__
    )
    with st.expander("Solver settings"):
        limit = st.number_input("Time limit for each pair, s", 0.1, 3600.0, None, 1.0, placeholder="Default")
        iterations = st.number_input("Iterations", 1, 10**9, None, 1000, placeholder="Default")
        seed = st.number_input("Seed", 0, 10**9, 0)
    if quick and limit is None and iterations is None:
        limit = study.QUICK_SECONDS
    methods = tuple(method for method in offered if method in chosen)
    budget = {"time_limit": limit, "iterations": iterations, "seed": seed}
    return methods, runs.Settings.model_validate(budget | {"method": (methods or offered)[0]})


def _start(source: str, cases: study.CaseSet, methods: tuple[str, ...], budget: runs.Settings) -> None:
    settings = study.Settings(methods, budget.time_limit, budget.iterations, budget.seed)
    design, networks = study.Design.of(cases, settings)
    name = f"{source}: {count(len(networks), 'network')}"
    session.start_run("study", name, study_request(design, networks), budget, on_network=False)
    st.rerun()
