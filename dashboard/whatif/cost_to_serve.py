"""Cost to serve: what each customer costs for a unit delivered, in the long run if there is one."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdirp.allocation.shares import shares_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.reports.delimited import csv_bytes
from mdirp.runs import Run
from mdirp.runs.long_run_shares import LongRunShares, shares_in
from mdirp.simulation.questions import Question
from mdirp.views.cost_to_serve import CostToServe
from mdirp.views.escaping import for_file_name
from mdirp.views.scenes import network_scene
from mdirp.views.sentences import horizon
from mdirp.wording import count

from ..plan import form as plan_form
from ..shell import session
from ..shell.navigation import page
from ..widgets import long_run
from ..widgets.basics import caption, headline, show_map, show_table
from ..widgets.exports import download_menu
from ..widgets.run_status import follow, waiting_for
from . import runs as whatif_runs

_HEIGHT = 420


def show(bar: DeltaGenerator) -> None:
    instance, planning = session.current_instance(), session.current_run("plan")
    plans = {} if planning and planning.active else {p.policy: p for p in whatif_runs.baseline_plans()}
    simulated = _long_runs()
    pairs = [pair for pair in instance.policies if pair in plans or pair in simulated]
    if not pairs:
        _ask_for_a_plan(instance, planning)
        return
    pair = _chosen(bar, pairs)
    run: Run | None
    if pair in simulated:
        run, found = simulated[pair]
        served = CostToServe(instance, found.by_policy[pair])
        periods = horizon(instance.model_copy(update={"periods": found.periods}))
        basis = f"Under {pair}, from the trips of {periods} in {count(found.runs, 'run')}."
    else:
        run = long_run.latest(lambda question, other: _covers(question, pair) and other.active)
        served, basis = CostToServe(instance, shares_of(instance, plans[pair])), ""
    headline(served.headline(), served.remark())
    long_run.strip(run, Question(policies=(pair,)), 0, key="serve", verdict=basis)
    left, right = st.columns([1, 1.15], gap="medium")
    with left:
        show_map(instance, served.scene(), key="serve", height=_HEIGHT)
    table = served.table()
    with right:
        show_table(table, height=_HEIGHT if len(table.rows) > 10 else None)
    if not basis:
        caption(
            f"Under {pair}, from a plan of {horizon(instance)} alone. Near its end a customer may get only a "
            "small drop, and look dearer than it is in the long run."
        )
    with bar:
        name = f"{for_file_name(instance.name)}-cost-to-serve.csv"
        download_menu({"The list as CSV": (name, partial(csv_bytes, table, for_excel=True))}, key="serve")


def _covers(question: Question, pair: Policy) -> bool:
    return question.about == "policies" and pair in question.policies


def _long_runs() -> dict[Policy, tuple[Run, LongRunShares]]:
    """Return for each pair the newest finished long run that has its shares."""

    def has_shares(pair: Policy, question: Question, run: Run) -> bool:
        return _covers(question, pair) and not run.active and pair in _shares(run).by_policy

    runs = {pair: long_run.latest(partial(has_shares, pair)) for pair in Policy}
    return {pair: (run, _shares(run)) for pair, run in runs.items() if run}


def _shares(run: Run) -> LongRunShares:
    return shares_in(session.contents_of(run))


def _chosen(bar: DeltaGenerator, pairs: list[Policy]) -> Policy:
    if len(pairs) == 1:
        return pairs[0]
    return bar.selectbox("Policy", pairs, key="serve-policy", label_visibility="collapsed", width=110)


def _ask_for_a_plan(instance: Instance, planning: Run | None) -> None:
    question = "What does each customer cost to serve?"
    if planning and planning.active:
        follow(
            planning,
            lambda run, _: headline(question, waiting_for(run) if run.state == "queued" else "Planning…"),
            0.5,
        )
    elif planning:
        headline(question, "The last run found no plan whose cost could be shared out.")
        st.page_link(page("plan"), label="See why", query_params={"run": planning.id})
    else:
        headline(question, "A plan's cost is shared out by what each customer adds to it.")
        if st.button("Plan, and share the cost", type="primary", icon=":material/play_arrow:"):
            plan_form.start([Policy.ML_ML])
            st.rerun()
    show_map(instance, network_scene(instance), key="whatif-network", height=_HEIGHT)
