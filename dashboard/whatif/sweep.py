"""The sweep: one setting over a range, as a curve that fills in."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.reports.whatif import sweep_report
from mdirp.runs import Contents, Run
from mdirp.runs.sweep_task import blank_of, filled_sweep
from mdirp.views import differences, sweeps
from mdirp.views.scenes import network_scene
from mdirp.whatif import Sweep
from mdirp.whatif.sweeping import Axis, blank_sweep, sweep_iterations

from ..shell import session
from ..widgets.basics import caption, headline, notice, show_chart, show_map, show_problems, show_typeset
from ..widgets.run_status import provenance, show_ending, waiting_for
from . import runs as whatif_runs
from . import views as whatif_views
from .sweep_range import CHOICES, applies, axis_over, subject_of

_REASONS_SHOWN = 4


def show(bar: DeltaGenerator) -> None:
    run, instance = session.current_run("sweep"), session.current_instance()
    left, right = whatif_views.columns()
    with left, st.container(key="whatif-panel", gap="small"):
        _form(instance, run)
    with right, st.container(key="whatif-sweep", gap="xsmall"):
        if run is None:
            headline(
                "How does the cost move with one setting?",
                "Choose a setting and a range, and draw the curve.",
            )
            show_map(instance, network_scene(instance), key="whatif-network")
            return
        whatif_runs.live(run, _curve)
        show_ending(run)
    sweep = _sweep(run, session.contents_of(run))
    if not run.active:
        with right:
            show_typeset(sweeps.sweep_table(sweep))
            if len((reasons := sweeps.reasons_table(sweep)).rows) > _REASONS_SHOWN:
                show_typeset(reasons)
            caption(f"{provenance(run)} · {run.seconds:,.1f} s")
    costs = differences.labelled_costs(sweep.comparison)
    with bar:
        whatif_runs.actions(run, partial(sweep_report, sweep) if costs else None)


def _sweep(run: Run, contents: Contents) -> Sweep:
    return _filled(run.id, run.revision, contents)


@st.cache_resource(max_entries=8, show_spinner=False)
def _filled(run_id: str, revision: int, _contents: Contents) -> Sweep:
    return filled_sweep(_blank(run_id, _contents), _contents)


@st.cache_resource(max_entries=4, show_spinner=False)
def _blank(run_id: str, _contents: Contents) -> Sweep:
    return blank_of(_contents)


def _form(instance: Instance, run: Run | None) -> None:
    keys = [key for key in CHOICES if applies(instance, key)]
    shown = _sweep(run, session.contents_of(run)).axis.key if run else None
    key = st.selectbox(
        "Setting", keys, keys.index(shown) if shown in keys else 0, format_func=CHOICES.__getitem__
    )
    subject = subject_of(instance, key)
    with st.form(f"whatif-sweep-{key}", border=False):
        axis = axis_over(instance, subject)
        pairs = whatif_runs.policy_boxes("sweep", "whatif-sweep")
        clicked = st.form_submit_button(
            "Draw the curve", type="primary", icon=":material/play_arrow:", width="stretch"
        )
    if clicked:
        try:
            axis = blank_sweep(instance, axis, pairs).axis
        except InputError as error:
            show_problems(error)
            return
        whatif_runs.choose_policies("sweep", pairs)
        request = {"policies": pairs, "axis": axis.to_dict(), **whatif_runs.head_start("sweep", run)}
        low, high = (axis.text(instance, axis.values[end]) for end in (0, -1))
        name = f"{CHOICES[key] if subject == Axis(key, ()) else axis.setting.name} from {low} to {high}"
        whatif_runs.start("sweep", name, request, sweep_iterations(instance), replacing=run)
        st.rerun()


def _curve(run: Run, contents: Contents) -> None:
    sweep = _sweep(run, contents)
    comparison = sweep.comparison
    searching = run.active and len(comparison.outcomes) <= len(comparison.policies)
    headline(f"{run.name} — working it out…" if searching else sweeps.sweep_headline(sweep))
    label, tone = ("Verdict", "same") if comparison.progress == 1 else ("Provisional", "provisional")
    remark = waiting_for(run) if run.state == "queued" else sweeps.sweep_remark(sweep)
    whatif_views.status_line(label, tone, remark, comparison.progress if run.active else None)
    show_chart(
        sweeps.sweep_figure(sweep), key="sweep", alt="Cost against the setting", view=run.id, grow=True
    )
    if reasons := sweeps.reasons(sweep):
        notice("error", reasons, most=_REASONS_SHOWN)
