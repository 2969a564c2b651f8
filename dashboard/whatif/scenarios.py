"""Scenarios: the list of changes and the controls on the left, the answer on the right."""

from functools import partial
from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.reports.whatif import comparison_report
from mdirp.runs.store import LONGEST_NAME
from mdirp.views import effects
from mdirp.views.escaping import for_markdown
from mdirp.views.scenes import network_scene
from mdirp.whatif import Fleet, Meters, Scale
from mdirp.whatif.changes import Change
from mdirp.whatif.scenario import name_for
from mdirp.wording import listing

from ..shell import session
from ..widgets.basics import caption, headline, show_map, show_problems
from ..widgets.run_status import compile_notice
from . import answer as whatif_answer
from . import controls as whatif_controls
from . import editors as whatif_editors
from . import long_run as whatif_long_run
from . import runs as whatif_runs
from . import sheets as whatif_sheets
from . import views as whatif_views
from .hours_controls import NIGHT_DELIVERIES
from .scenario_state import NEW, ScenarioState, comparison_of, edition, look_at, use_tool

_CHANGES_IN_VIEW = 3
_MOST_IDEAS = 5


def show(bar: DeltaGenerator, *, run_was_linked: bool) -> None:
    state = ScenarioState.open(run_was_linked=run_was_linked)
    run = None if state.focus == NEW else state.run
    left, right = whatif_views.columns()
    with left, st.container(key="whatif-panel", gap="small"):
        _scenario_picker(state)
        _changes(state)
        whatif_controls.show(state)
        _policies(state)
    tools = {"map": whatif_editors.show_map_tool, "table": whatif_sheets.show_table_tool}
    with right, st.container(key="whatif-answer", gap="xsmall"):
        if tool := tools.get(st.session_state.get("whatif_tool", "")):
            tool(state)
        elif run:
            whatif_answer.show(state, run)
        else:
            _invitation(state)
    if run:
        comparison = comparison_of(run, contents := session.contents_of(run))
        effect = whatif_answer.effect_in(state, run, contents)
        with bar:
            whatif_answer.pair_picker(comparison.policies)
            report = whatif_long_run.leading(partial(comparison_report, comparison, effect), run, effect)
            whatif_runs.actions(run, report if effects.plans_of(effect) else None)


def _scenario_picker(state: ScenarioState) -> None:
    saved = {scenario.id: scenario for scenario in session.store().scenarios(session.current_network().id)}
    names = {key: scenario.name for key, scenario in (saved | state.scenarios).items()}
    labels = whatif_answer.distinct_labels(names | ({NEW: state.scenario.name} if state.focus == NEW else {}))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        chosen = st.selectbox(
            "Scenario",
            list(labels),
            list(labels).index(state.focus),
            format_func=labels.__getitem__,
            key=f"whatif-pick-{state.focus}-{edition()}",
            label_visibility="collapsed",
        )
        if state.focus != NEW:
            if st.button("", icon=":material/edit:", help="Rename", key="whatif-rename"):
                _rename(state)
            if st.button(
                "New", type="primary", help="Start another scenario from the baseline", key="whatif-new"
            ):
                chosen = NEW
    if chosen != state.focus:
        use_tool(None)
        if chosen in saved and chosen not in state.scenarios:
            state.bring_up(saved[chosen])
        look_at(chosen)
        st.rerun()


@st.dialog("Rename the scenario")
def _rename(state: ScenarioState) -> None:
    with st.form("whatif-name", border=False):
        name = st.text_input("Name", state.scenario.name, max_chars=LONGEST_NAME)
        if st.form_submit_button("Save name", type="primary"):
            state.rename(name)


def _changes(state: ScenarioState) -> None:
    described, taken = state.scenario.describe(state.baseline) if state.scenario.changes else [], None
    if not described:
        caption("No changes yet. Choose one below.")
        return
    with st.container(
        gap="xsmall", height=200 if len(described) > _CHANGES_IN_VIEW else "content", border=False
    ):
        for index, words in enumerate(described):
            with st.container(
                horizontal=True,
                vertical_alignment="center",
                gap=None,
                wrap=False,
                key=f"whatif-change-{index}",
            ):
                st.html(
                    f'<p class="change"><b>{escape(words.title)}</b><small>{escape(words.detail)}</small></p>'
                )
                if st.button(
                    "",
                    icon=":material/close:",
                    type="tertiary",
                    help="Take this change back",
                    key=f"whatif-undo-{index}-{edition()}",
                ):
                    taken = index
    if taken is not None:
        try:
            state.take_back(taken)
        except InputError as error:
            show_problems(error, "A later change depends on that one.")


def _policies(state: ScenarioState) -> None:
    pairs = whatif_runs.policies("whatif")
    label = f"Policy: {listing(pairs)}" if len(pairs) < 3 else f"{len(pairs)} policies"
    with (
        st.popover(label, type="tertiary", icon=":material/tune:", key=f"whatif-policies-{edition()}"),
        st.form("whatif-policies", border=False),
    ):
        chosen = whatif_runs.policy_boxes("whatif", f"whatif-policy-{edition()}")
        if st.form_submit_button("Apply", type="primary") and chosen:
            whatif_runs.choose_policies("whatif", chosen)
            if state.focus != NEW:
                state.compare(state.scenarios, state.focus)
            use_tool(None)
            st.rerun()


def _invitation(state: ScenarioState) -> None:
    instance = state.baseline
    headline("What if…?", "Make a change on the left, or try one of these. The answer follows in seconds.")
    with st.container(horizontal=True, gap="xsmall"):
        clicked = [idea for idea in _ideas(instance) if st.button(for_markdown(name_for(instance, [idea])))]
    if clicked:
        state.add(*clicked)
    compile_notice()
    show_map(instance, network_scene(instance), key="whatif-network")


def _ideas(instance: Instance) -> list[Change]:
    """Return changes to suggest, first those that this network's own rules raise."""
    net, ideas = arrays_of(instance), list[Change]()
    if len(instance.plants) > 1:
        smallest = min(instance.plants, key=lambda plant: plant.capacity or float("inf"))
        plant = smallest if "running_cost" in net.rules else instance.plants[0]
        ideas.append(whatif_controls.closing(instance, plant.id))
    fleets = [(n, p.id, kind) for p in instance.plants for kind, n in (p.fleet or {}).items() if n > 1]
    if fleets:
        vehicles, name, kind = max(fleets, key=lambda fleet: fleet[0])
        ideas.append(Fleet(vehicles - 1, (name,), kind))
    if any(site.window for site in instance.customers):
        ideas.append(NIGHT_DELIVERIES)
    if any(kind.compartments and not kind.metered for kind in net.types):
        ideas.append(Meters())
    ideas += [
        Scale("customers.demand", 1.1),
        Scale("vehicle.capacity", 1.2),
        *[Scale("customers.capacity", 1.5)] * (not net.ordered.all()),
    ]
    return ideas[:_MOST_IDEAS]
