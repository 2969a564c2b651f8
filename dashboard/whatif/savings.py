"""What do we save? The user's own plan, or a rule of thumb, against the search's."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdirp.errors import InputError
from mdirp.formats import read_plan
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.reports.whatif import savings_report
from mdirp.runs import Contents, Run
from mdirp.runs.savings_task import savings_in
from mdirp.views.effects import savings_headline, savings_remark
from mdirp.views.scenes import network_scene
from mdirp.views.sentences import policy_name
from mdirp.views.tables import cost_table
from mdirp.whatif.baseline_heuristic import rule_in_words

from ..shell import session
from ..widgets.basics import caption, headline, lead, notice, show_map, show_problems, show_table
from ..widgets.no_plan import show_diagnosis
from ..widgets.run_status import provenance, show_ending, waiting_for
from . import long_run as whatif_long_run
from . import runs as whatif_runs
from . import views as whatif_views
from .views import Planned


def show(bar: DeltaGenerator) -> None:
    run, instance = session.current_run("savings"), session.current_instance()
    left, right = whatif_views.columns()
    with left, st.container(key="whatif-panel", gap="small"):
        _form(instance, run)
    with right, st.container(key="whatif-answer", gap="xsmall"):
        if run is None:
            headline(
                "What does planning save over today's practice?",
                "Upload your own plan, or let a rule of thumb stand in for it.",
            )
            show_map(instance, network_scene(instance), key="whatif-network")
            return
        whatif_runs.live(run, _answer)
        show_ending(run)
        if (saved := savings_in(session.contents_of(run))) and not run.active:
            whatif_long_run.show(run, saved)
        name, tab = whatif_views.chosen_tab(["Costs", "Maps", "What changed", "Shares"], "savings-tab")
        with tab, st.container(key=f"whatif-{name.split()[0].lower()}"):
            whatif_runs.live(run, partial(_details, name))
        caption(f"{run.name} · {provenance(run)}")
    with bar:
        report = None
        if saved and saved.verdict.valid:
            report = whatif_long_run.leading(partial(savings_report, saved), run, saved)
        whatif_runs.actions(run, report)


def _form(instance: Instance, run: Run | None) -> None:
    pairs: list[Policy] = list(instance.policies)
    pair = st.selectbox("Plan under", pairs, format_func=policy_name) or Policy.ML_ML
    if st.button("Compare with a rule of thumb", type="primary", width="stretch"):
        _start("Against the rule of thumb", None, pair, run)
    caption(rule_in_words(instance))
    uploads = st.session_state.setdefault("whatif_uploads", 0)
    files = st.file_uploader(
        "Or your own plan: JSON or a schedule sheet", accept_multiple_files=True, key=f"whatif-own-{uploads}"
    )
    if run and (doubts := st.session_state.get("whatif_doubts", {}).get(run.name)):
        notice("warning", doubts, "Please check your plan:")
    if files:
        name, doubts = f"Against {files[0].name}", []
        try:
            own = read_plan([(file.name, file.getvalue()) for file in files], instance, warnings=doubts)
        except InputError as error:
            show_problems(error)
        else:
            st.session_state["whatif_uploads"] += 1
            st.session_state["whatif_doubts"] = {name: doubts}
            _start(name, own, pair, run)


def _start(name: str, own: Plan | None, pair: Policy, shown: Run | None) -> None:
    best = next((plan for plan in whatif_runs.baseline_plans() if plan.policy == pair), None)
    request = {"policy": pair, "own": own and own.to_dict(), "start": best and best.to_dict()}
    whatif_runs.start("savings", name, request, None, replacing=shown)
    st.rerun()


def _answer(run: Run, contents: Contents) -> None:
    saved = savings_in(contents)
    if saved is None:
        headline("Working out what today's practice costs…" if run.active else "This run has no answer.")
        if run.state == "queued":
            caption(waiting_for(run))
        return
    headline(savings_headline(saved))
    label, tone = ("Checked", "cheaper") if saved.verdict.valid else ("Not a valid plan", "no_plan")
    if run.active:
        label, tone = "Still searching", "provisional"
    whatif_views.status_line(label, tone, savings_remark(saved))


def _details(tab: str, run: Run, contents: Contents) -> None:
    saved = savings_in(contents)
    if saved is None:
        st.html('<div class="awaited"></div>' if run.active else "<p></p>")
        return
    instance, ours = saved.instance, saved.result.plan
    costs = [(saved.name, saved.verdict.cost), *([("Planned", ours.cost)] if ours and ours.cost else [])]
    if not saved.verdict.valid:
        notice("warning", [str(broken) for broken in saved.verdict.violations], "Broken rules", most=8)
        show_table(cost_table(instance, costs))
    if ours is None:
        lead("The search has no plan to set against it.")
        show_diagnosis(
            instance,
            {policy_name(saved.result.policy): saved.result},
            key="savings-no-plan",
            offer_what_if=False,
        )
    elif saved.verdict.valid and tab == "Shares":
        whatif_views.show_shares(instance, costs)
        show_table(cost_table(instance, costs))
    elif saved.verdict.valid:
        views: dict[str, Callable[[Planned, Planned], None]] = {
            "Costs": whatif_views.show_costs,
            "Maps": whatif_views.show_maps,
            "What changed": whatif_views.show_changes,
        }
        views[tab](Planned(saved.name, instance, saved.current), Planned("Planned", instance, ours))
