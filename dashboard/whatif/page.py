"""The What if page: scenarios, the search for savings, a sweep of one setting, and what planning saves."""

import streamlit as st

from mdirp.model.policy import Policy
from mdirp.model.rules import rules_used
from mdirp.runs import Run
from mdirp.whatif.draft import SUPPORT

from ..shell import session
from ..static import STATIC
from ..widgets.basics import page_title
from . import cost_to_serve
from . import runs as whatif_runs
from . import savings as whatif_savings
from . import scenarios as whatif_scenarios
from . import suggestions as whatif_suggestions
from . import sweep as whatif_sweep
from . import views as whatif_views

_QUESTIONS = {
    "whatif": "Scenarios",
    "suggest": "Find savings",
    "sweep": "Sweep",
    "savings": "What do we save?",
    "serve": "Cost to serve",
}
"""By the kind of run that answers each."""


def show() -> None:
    st.html(STATIC / "whatif.css")
    network, linked = session.current_network(), session.store().run(st.query_params.get("run", ""))
    if linked and linked.kind in _QUESTIONS and linked.id != st.session_state.get("whatif_shown"):
        _arrive_at(linked)
    elif not linked and "scenario" in st.query_params:
        st.session_state["whatif-question"] = "whatif"
    st.session_state.setdefault("whatif-question", "whatif")
    left, right = whatif_views.columns("center")
    with left:
        page_title(network.name)
    SUPPORT.require(rules_used(session.current_instance()))
    with right, st.container(horizontal=True, vertical_alignment="center", key="whatif-bar"):
        question = st.segmented_control(
            "Question",
            list(_QUESTIONS),
            required=True,
            format_func=_QUESTIONS.__getitem__,
            key="whatif-question",
            label_visibility="collapsed",
            persist_state="session",
        )
        bar = st.container(horizontal=True, horizontal_alignment="right", gap="xsmall", wrap=False)
    if question == "whatif":
        whatif_scenarios.show(bar, run_was_linked=linked is not None)
    else:
        st.query_params.pop("scenario", None)
        pages = {"suggest": whatif_suggestions, "sweep": whatif_sweep, "savings": whatif_savings}
        (pages | {"serve": cost_to_serve})[str(question)].show(bar)
    st.session_state["whatif_shown"] = st.query_params.get("run")


def _arrive_at(run: Run) -> None:
    """Show the question and the policies of a run that a link leads to."""
    st.session_state["whatif-question"] = run.kind
    if "scenario" not in st.query_params:
        st.session_state.pop("whatif_focus", None)
    if pairs := session.contents_of(run).request.get("policies"):
        whatif_runs.choose_policies(run.kind, list(map(Policy, pairs)))
