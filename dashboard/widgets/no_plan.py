"""Showing why there is no plan: what stands in the way, and who would run short."""

from dataclasses import replace

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.runs.plan_task import PlanRun
from mdirp.solving.result import Diagnosis, Result
from mdirp.views.scenes import shortfall_scene
from mdirp.views.sentences import no_plan_headline, outcome
from mdirp.views.tables import shortfall_table
from mdirp.wording import listing

from ..shell.navigation import page
from .basics import caption, headline, notice, show_map, show_table

_REASONS_SHOWN = 3
_MORE_TIME = "That does not prove that none exists. Start a new run with more time, under Solver settings."


def show(instance: Instance, solved: PlanRun) -> None:
    failures = {solved.request.label(e): result for e, result in solved.results.items() if not result.plan}
    if not failures:
        headline("This run has no plan to show.", "Start a new run to try again.")
        return
    if not solved.plans:
        headline(no_plan_headline(list(failures.values())))
    show_diagnosis(instance, failures, key="no-plan")


def show_diagnosis(
    instance: Instance, failures: dict[str, Result], *, key: str, offer_what_if: bool = True
) -> None:
    """The explanation and the shortfall map of one of some labelled results without a plan."""
    left, right = st.columns([1, 1.25], gap="medium")
    with left:
        label, alike = next(iter(failures)), len({(r.status, r.diagnosis) for r in failures.values()}) == 1
        if not alike:
            label = st.selectbox("Policy", list(failures), key=f"{key}-policy", label_visibility="collapsed")
        result = failures[label]
        diagnosis = result.diagnosis or Diagnosis(())
        proven = result.status == "impossible"
        pairs = listing(
            list(dict.fromkeys(r.policy for r in failures.values())) if alike else [result.policy], last="or"
        )
        title = f"{outcome(result) if proven else 'No plan was found'} under {pairs}"
        reasons = replace(diagnosis, workable=()).sentences() or [_MORE_TIME]
        notice("error" if proven else "warning", reasons, title, most=_REASONS_SHOWN)
        if diagnosis.workable:
            notice("info", diagnosis.sentences()[-1])
        if len(reasons) > _REASONS_SHOWN:
            with st.expander("The other reasons", type="compact"):
                notice("error", reasons[_REASONS_SHOWN:], most=len(reasons))
        if diagnosis.shortfalls:
            caption("If the best were made of it, these sites would run short. This is not a valid plan.")
            show_table(shortfall_table(instance, diagnosis.shortfalls))
        if offer_what_if:
            st.page_link(page("whatif"), label="Try a change that might mend it")
    with right:
        blamed = [obstacle.site for obstacle in diagnosis.obstacles if obstacle.site]
        show_map(instance, shortfall_scene(instance, diagnosis.shortfalls, blamed), key=key)
