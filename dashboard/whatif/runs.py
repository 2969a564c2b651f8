"""What the page's questions share: the policies asked about, starting a run, and exporting it."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.reports import Report
from mdirp.runs import Contents, Run, Settings, archive
from mdirp.runs.plan_task import PlanRun
from mdirp.runs.records import Json
from mdirp.runs.whatif_task import outcomes_in
from mdirp.version import __version__
from mdirp.views.escaping import for_file_name
from mdirp.views.sentences import policy_name
from mdirp.whatif.comparison import Outcome

from ..shell import session
from ..widgets.exports import Files, download_menu, export_menu
from ..widgets.run_status import follow, stop_button

_RECALLED_RUNS = 2
"""Of each kind."""
_POLL_SECONDS = 0.5


def policies(kind: str) -> list[Policy]:
    return list(st.session_state.get(f"{kind}_policies", [Policy.ML_ML]))


def choose_policies(kind: str, chosen: Sequence[Policy]) -> None:
    st.session_state[f"{kind}_policies"] = [pair for pair in Policy if pair in chosen]


def policy_boxes(kind: str, key: str) -> list[Policy]:
    with st.container(gap="xsmall"):
        return [
            pair
            for pair in session.current_instance().policies
            if st.checkbox(policy_name(pair), pair in policies(kind), key=f"{key}-{pair}")
        ]


def _earlier(kind: str) -> list[Run]:
    runs = session.store().runs(session.current_network().id)
    return [run for run in runs if run.kind == kind and run.revision][:_RECALLED_RUNS]


def baseline_plans() -> list[Plan]:
    """Return for each pair the cheapest plan that recent runs of any kind found for the current network."""
    store, plans = session.store(), list[Plan]()
    for run in _earlier("plan"):
        plans += PlanRun.of(Contents(None, store.request(run.id), store.parts(run.id))).plans.values()
    for run in (*_earlier("whatif"), *_earlier("sweep"), *_earlier("suggest")):
        found = [raw for key, raw in outcomes_in(store.parts(run.id)).items() if key.startswith("0/")]
        plans += filter(None, (Outcome.from_dict(raw).result.plan for raw in found))
    dearest_first = sorted(plans, key=lambda plan: -plan.cost.total if plan.cost else 0)
    return list({plan.policy: plan for plan in dearest_first}.values())


def head_start(kind: str, shown: Run | None) -> Json:
    """What a new run need not search for again."""
    runs = {run.id: run for run in (*_earlier(kind), shown) if run and run.version == __version__}
    known = [raw for run_id in runs for raw in outcomes_in(session.store().parts(run_id)).values()]
    return {"starts": [plan.to_dict() for plan in baseline_plans()], "known": known}


def start(kind: str, name: str, request: Json, iterations: int | None, *, replacing: Run | None) -> None:
    """Start a run, and delete the one that it replaces if that is unfinished."""
    session.start_run(kind, name, request, Settings(iterations=iterations))
    if replacing and (latest := session.store().run(replacing.id)) and latest.active:
        session.store().delete("runs", replacing.id)


def live(run: Run, draw: Callable[[Run, Contents], None], every: float = _POLL_SECONDS) -> None:
    """Draw a run, and keep drawing it for as long as it is active."""
    if run.active:
        follow(run, draw, every)
    else:
        draw(run, session.contents_of(run))


def actions(run: Run, report: Callable[[], Report] | None) -> None:
    """Stop while the run is active, and Export once it is not."""
    if run.active:
        stop_button(run)
        return
    name, file = f"{for_file_name(run.name)}.mdirp.json", partial(archive, run, session.contents_of(run))
    files: Files = {"Comparison, to open in mdirp": (name, file)}
    if report:
        export_menu(report(), key="whatif", more=files)
    else:
        download_menu(files, key="whatif")
