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
from .desk import NEW, Desk, comparison_of, edition, look_at, use_tool
from .hours_controls import NIGHT_DELIVERIES

_CHANGES_IN_VIEW = 3
_MOST_IDEAS = 5


def show(bar: DeltaGenerator, *, run_was_linked: bool) -> None:
    desk = Desk.open(run_was_linked=run_was_linked)
    run = None if desk.focus == NEW else desk.run
    left, right = whatif_views.columns()
    with left, st.container(key="whatif-panel", gap="small"):
        _scenario_picker(desk)
        _changes(desk)
        whatif_controls.show(desk)
        _policies(desk)
        if (
            run
            and not run.active
            and (
                gain := effects.improvement_sentence(
                    whatif_answer.effect_in(desk, run, session.contents_of(run))
                )
            )
        ):
            caption(gain)
    tools = {"map": whatif_editors.show_map_tool, "table": whatif_sheets.show_table_tool}
    with right, st.container(key="whatif-answer", gap="xsmall"):
        if tool := tools.get(st.session_state.get("whatif_tool", "")):
            tool(desk)
        elif run:
            whatif_answer.show(desk, run)
        else:
            _invitation(desk)
    if run:
        comparison = comparison_of(run, contents := session.contents_of(run))
        effect = whatif_answer.effect_in(desk, run, contents)
        with bar:
            whatif_answer.pair_picker(comparison.policies)
            report = whatif_long_run.leading(partial(comparison_report, comparison, effect), run, effect)
            whatif_runs.actions(run, report if effects.plans_of(effect) else None)


def _scenario_picker(desk: Desk) -> None:
    saved = {scenario.id: scenario for scenario in session.store().scenarios(session.current_network().id)}
    names = {key: scenario.name for key, scenario in (saved | desk.scenarios).items()}
    labels = whatif_answer.distinct_labels(names | ({NEW: desk.scenario.name} if desk.focus == NEW else {}))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        chosen = st.selectbox(
            "Scenario",
            list(labels),
            list(labels).index(desk.focus),
            format_func=labels.__getitem__,
            key=f"whatif-pick-{desk.focus}-{edition()}",
            label_visibility="collapsed",
        )
        if desk.focus != NEW:
            if st.button("", icon=":material/edit:", help="Rename", key="whatif-rename"):
                _rename(desk)
            if st.button(
                "New", type="primary", help="Start another scenario from the baseline", key="whatif-new"
            ):
                chosen = NEW
    if chosen != desk.focus:
        use_tool(None)
        if chosen in saved and chosen not in desk.scenarios:
            desk.bring_up(saved[chosen])
        look_at(chosen)
        st.rerun()


@st.dialog("Rename the scenario")
def _rename(desk: Desk) -> None:
    with st.form("whatif-name", border=False):
        name = st.text_input("Name", desk.scenario.name, max_chars=LONGEST_NAME)
        if st.form_submit_button("Save name", type="primary"):
            desk.rename(name)


def _changes(desk: Desk) -> None:
    described, taken = desk.scenario.describe(desk.baseline) if desk.scenario.changes else [], None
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
            desk.take_back(taken)
        except InputError as error:
            show_problems(error, "A later change depends on that one.")


def _policies(desk: Desk) -> None:
    pairs = whatif_runs.policies("whatif")
    label = f"Policy: {listing(pairs)}" if len(pairs) < 3 else f"{len(pairs)} policies"
    with (
        st.popover(label, type="tertiary", icon=":material/tune:", key=f"whatif-policies-{edition()}"),
        st.form("whatif-policies", border=False),
    ):
        chosen = whatif_runs.policy_boxes("whatif", f"whatif-policy-{edition()}")
        if st.form_submit_button("Apply", type="primary") and chosen:
            whatif_runs.choose_policies("whatif", chosen)
            if desk.focus != NEW:
                desk.compare(desk.scenarios, desk.focus)
            use_tool(None)
            st.rerun()


def _invitation(desk: Desk) -> None:
    instance = desk.baseline
    headline("What if…?", "Make a change on the left, or try one of these. The answer follows in seconds.")
    with st.container(horizontal=True, gap="xsmall"):
        clicked = [idea for idea in _ideas(instance) if st.button(for_markdown(name_for(instance, [idea])))]
    if clicked:
        desk.add(*clicked)
    compile_notice()
    show_map(instance, network_scene(instance), key="whatif-network")


def _ideas(instance: Instance) -> list[Change]:
    """The questions that this network's own rules raise come first."""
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
        Scale("customers.capacity", 1.5),
    ]
    return ideas[:_MOST_IDEAS]
