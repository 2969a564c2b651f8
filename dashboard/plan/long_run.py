"""The long run that follows a comparison, and the switch between it and the horizon."""

import streamlit as st

from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.runs import Run
from mdirp.runs.plan_task import PlanRun, Request, long_run_question
from mdirp.simulation.questions import Answer
from mdirp.views.long_run import sentences, settling, tables
from mdirp.views.long_run.bridge import Bridge, bridge_figure

from ..shell import session
from ..widgets import long_run
from ..widgets.basics import caption, headline, show_chart, show_typeset

_VIEW = "view"
"""The URL's key. A link or a reload then shows the same story."""


def follower(run: Run) -> Run | None:
    asked = Request.model_validate(session.contents_of(run).request)
    wanted = "policies", asked.policies, run.settings.seed
    return (
        None
        if asked.is_race
        else long_run.latest(
            lambda question, other: (question.about, question.policies, other.settings.seed) == wanted, run
        )
    )


def chosen(run: Run) -> Answer | None:
    """Return the long run's answer if the reader has switched to it."""
    answer, key = long_run.leading(follower(run)), f"long-run-chosen-{run.id}"
    if answer and st.session_state.setdefault(key, st.query_params.get(_VIEW) == "long-run"):
        st.query_params[_VIEW] = "long-run"
        return answer
    st.query_params.pop(_VIEW, None)
    return None


def switch(run: Run) -> None:
    """Offer the choice between the horizon and the long run, once that is ready."""
    if not (answer := long_run.leading(follower(run))):
        return
    names = {False: sentences.this_horizon(answer.instance), True: sentences.again_and_again(answer.instance)}
    key = f"story-{run.id}"

    def choose() -> None:
        st.session_state[f"long-run-chosen-{run.id}"] = st.session_state[key]

    st.session_state[key] = chosen(run) is not None
    st.segmented_control(
        "Costs for",
        list(names),
        format_func=names.__getitem__,
        required=True,
        key=key,
        on_change=choose,
        label_visibility="collapsed",
    )


def strip(run: Run) -> None:
    """Show the switch if the long run is ready, and else its offer or its progress."""
    asked, found = Request.model_validate(session.contents_of(run).request), follower(run)
    if asked.is_race:
        return
    if not (found and (answer := long_run.leading(found))):
        long_run.strip(found, long_run_question(asked), run.settings.seed, key="plan", early=False)
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="long-run-plan"):
        switch(run)
        caption(sentences.basis(answer, briefly=True) if chosen(run) else "The long run is ready.")
        long_run.details_link(found)


def show_headline(answer: Answer, solved: PlanRun) -> None:
    bridge = _bridge(answer, solved)
    headline(
        sentences.headline(answer),
        f"{sentences.remark(answer)} {bridge.change_of_order if bridge else ''}".strip(),
    )


def show_charts(answer: Answer, solved: PlanRun) -> None:
    """Show the costs of a period, beside the step from the horizon's figure."""
    left, right = st.columns([1.1, 1], gap="medium")
    with left:
        long_run.cost_chart(answer)
    bridge = _bridge(answer, solved)
    with right:
        with st.container(height=40, border=False, vertical_alignment="center"):
            caption(bridge.caption if bridge else settling.CAPTION)
        figure = bridge_figure(bridge) if bridge else settling.settling_figure(answer)
        show_chart(figure, key="bridge", alt="From one horizon's figure to the long run's", grow=True)


def show_tables(answer: Answer) -> None:
    show_typeset(tables.figures_table(answer))
    caption(sentences.basis(answer))


def _bridge(answer: Answer, solved: PlanRun) -> Bridge | None:
    plans: dict[Policy, Plan] = {entry.policy: plan for entry, plan in solved.plans.items()}
    return Bridge.of(answer, plans)
