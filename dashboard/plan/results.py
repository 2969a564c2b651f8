"""A finished plan run: the answer, then the costs, maps and details behind it."""

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.runs import Run
from mdirp.runs.plan_task import Entry, PlanRun
from mdirp.views.sentences import comparison_headline, comparison_remark, outcome, price, race_headline
from mdirp.wording import listing

from ..shell import session
from ..widgets import no_plan
from ..widgets.basics import caption, headline
from ..widgets.run_status import provenance, show_ending
from . import long_run as plan_long_run
from .shown import Shown
from .tabs import tabs_for


def read(run: Run) -> PlanRun:
    return _read(run.id, run.revision, run)


@st.cache_resource(max_entries=16, show_spinner=False)
def _read(run_id: str, revision: int, _run: Run) -> PlanRun:
    return PlanRun.of(session.contents_of(_run))


def show(run: Run) -> None:
    instance, solved = session.contents_of(run).instance, read(run)
    if solved.plans and (found := plan_long_run.chosen(run)):
        plan_long_run.show_headline(found, solved)
        plan_long_run.strip(run)
        with st.container(key="plan-long-run"):
            plan_long_run.show_charts(found, solved)
            plan_long_run.show_tables(found)
        return
    if solved.plans:
        headline(answer(instance, solved), _detail(instance, solved))
        plan_long_run.strip(run)
        show_ending(run)
        _tabs(Shown(run, instance, solved))
    else:
        show_ending(run, kept=False)
        no_plan.show(instance, solved)
    caption(f"{run.name} · {provenance(run, with_method=not solved.request.is_race)} · {run.seconds:,.1f} s")


def answer(instance: Instance, solved: PlanRun) -> str:
    """Return the headline of a run with at least one plan."""
    if rivals := _rivals(solved):
        return race_headline(instance, *(solved.results[entry] for entry in rivals))
    return comparison_headline(instance, {entry.policy: plan for entry, plan in solved.plans.items()})


def remark(instance: Instance, solved: PlanRun) -> str:
    """What must be read with the answer, about the same two plans."""
    label = solved.request.label
    names = {e: label(e) if solved.request.is_race else e.policy for e in _rivals(solved) or solved.plans}
    plans = {name: solved.plans[entry] for entry, name in names.items()}
    return comparison_remark(instance, plans, logistics=False)


def _rivals(solved: PlanRun) -> list[Entry]:
    """The first pair for which both methods of a race have a plan."""
    groups = ([e for e in solved.plans if e.policy == policy] for policy in solved.request.policies)
    return next((group for group in groups if len(group) == 2), [])


def _detail(instance: Instance, solved: PlanRun) -> str:
    costs, label = solved.costs, solved.request.label
    cheapest = min(costs, key=lambda entry: costs[entry].total)
    sentences = [f"{label(cheapest)}: {outcome(solved.results[cheapest]).lower()}."] * (len(costs) == 1)
    sentences.append(remark(instance, solved))
    if len(costs) > 1:
        sentences.append(f"Cheapest: {label(cheapest)}, at {price(instance, costs[cheapest].total)}.")
    if solved.request.is_race:
        sentences.append(_race_times(solved))
    if without := [entry for entry in solved.request.entries if entry not in costs]:
        sentences.append(f"Without a plan: {listing(list(map(label, without)))}.")
    if solved.request.methods == ("three-phase",) and len(costs) > 1:
        sentences.append("This method's plans can be far from the cheapest, so compare them with care.")
    return " ".join(filter(None, sentences))


def _race_times(solved: PlanRun) -> str:
    """The integrated search solves its pairs together on one clock, the paper's method one by one."""
    ours = [result.seconds for result in solved.results.values() if result.method == "integrated"]
    papers = [result.seconds for result in solved.results.values() if result.method != "integrated"]
    return (
        f"The integrated search took {max(ours, default=0):,.1f} s in all, the paper's {sum(papers):,.1f} s."
    )


def _tabs(shown: Shown) -> None:
    views = tabs_for(shown.instance)
    if shown.solved.request.is_race:
        views = {"Convergence": views.pop("Convergence"), **views}
    if len(shown.solved.plans) < len(shown.solved.results):
        views["Why no plan"] = lambda shown: no_plan.show(shown.instance, shown.solved)
    tabs = st.tabs(list(views), key=f"tab-{shown.run.id}", on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                view(shown)
