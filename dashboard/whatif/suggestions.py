"""Find savings: a ranked list of changes that fills in live."""

from collections.abc import Sequence
from functools import partial
from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.reports.whatif import suggestions_report
from mdirp.runs import Contents, Run
from mdirp.runs.suggest_task import blank_of, long_run_question, suggestions_in
from mdirp.runs.whatif_task import PART
from mdirp.simulation.questions import Answer
from mdirp.views import suggestions as words
from mdirp.views.scenes import network_scene
from mdirp.views.sentences import carbon, policy_name
from mdirp.whatif import Comparison, Suggestion, Suggestions
from mdirp.whatif.suggesting.ideas import usual_running_cost
from mdirp.whatif.trials import seed_iterations
from mdirp.wording import count

from ..shell import session
from ..widgets import long_run
from ..widgets.basics import caption, headline, lead, show_chart, show_map
from ..widgets.no_plan import show_diagnosis
from ..widgets.run_status import compile_notice, provenance, show_ending, waiting_for
from . import inputs
from . import runs as whatif_runs
from . import views as whatif_views
from .scenario_state import NEW, ScenarioState

_TABS = _SAVINGS, _TRIED, _TORNADO = "Savings", "What does not pay", "What matters most"
_POLL_SECONDS = 1.0


def show(bar: DeltaGenerator) -> None:
    run, instance = session.current_run("suggest"), session.current_instance()
    left, right = whatif_views.columns()
    with left, st.container(key="whatif-panel", gap="small"):
        _form(instance, run)
    with right, st.container(key="whatif-answer", gap="xsmall"):
        if run is None:
            headline("Where are the savings?", "mdirp tries what a consultant would, and ranks what pays.")
            compile_notice()
            show_map(instance, network_scene(instance), key="whatif-network")
            return
        found = _found(run, session.contents_of(run))
        whatif_runs.live(run, _answer, _POLL_SECONDS)
        show_ending(run)
        if not run.active and found.recommended:
            _long_run_strip(run, found.recommended)
        name, tab = whatif_views.chosen_tab(list(_TABS), "suggest-tab")
        with tab, st.container(key="whatif-suggestions", gap="xsmall"):
            whatif_runs.live(run, partial(_details, name), _POLL_SECONDS)
        if not run.active:
            caption(f"{policy_name(found.comparison.policies[0])} · {provenance(run)} · {run.seconds:,.0f} s")
    with bar:
        planned = found.baseline.total is not None
        whatif_runs.actions(run, (lambda: suggestions_report(found, _judged(found))) if planned else None)


def _found(run: Run, contents: Contents) -> Suggestions:
    return _filled(run.id, run.revision, contents)


@st.cache_resource(max_entries=4, show_spinner=False)
def _filled(run_id: str, revision: int, _contents: Contents) -> Suggestions:
    ideas = len(_contents.parts.get(PART, {}).get("ideas", ()))
    return suggestions_in(_contents, _blank(run_id, ideas, _contents))


@st.cache_resource(max_entries=3, show_spinner=False)
def _blank(run_id: str, ideas: int, _contents: Contents) -> Comparison:
    return blank_of(_contents)


def _form(instance: Instance, run: Run | None) -> None:
    asked, usual = session.contents_of(run).request if run else {}, usual_running_cost(instance) or None
    pairs: list[Policy] = list(instance.policies)
    period = instance.units.period or "period"
    with st.form(f"suggest-{run.id if run else session.current_network().id}", border=False):
        clicked = st.form_submit_button(
            "Find savings" if run is None else "Search again",
            type="primary",
            icon=":material/savings:",
            width="stretch",
        )
        caption("It tries closing and opening plants, and other vehicles, hours, tanks and supply.")
        shown = pairs.index(asked["policy"]) if asked.get("policy") in pairs else 0
        pair = st.selectbox("Plan under", pairs, shown, format_func=policy_name) if len(pairs) > 1 else None
        cost = asked.get("running_cost")
        label = f"A new plant's running cost a {period}"
        cost = inputs.number(instance, "plants.running_cost", usual if cost is None else cost, label=label)
        caption(
            "Assumed: the median of today's plants, unless you change it."
            if usual
            else "Today's plants have none. Left empty, a new plant is listed by what it is worth."
        )
    if clicked:
        starts = [plan.to_dict() for plan in whatif_runs.baseline_plans()]
        request = {
            "policy": pair or pairs[0],
            "running_cost": None if cost == usual else cost,
            "starts": starts,
        }
        whatif_runs.start("suggest", "Find savings", request, seed_iterations(instance), replacing=run)
        st.rerun()


def _judging(recommended: Suggestion) -> Run | None:
    question = long_run_question(recommended)
    return long_run.latest(lambda asked, _: asked == question, session.current_run("suggest"))


def _judged(found: Suggestions) -> Answer | None:
    return long_run.finished(_judging(found.recommended)) if found.recommended else None


def _long_run_strip(run: Run, recommended: Suggestion) -> None:
    judging = _judging(recommended)
    verdict = words.long_run_sentence(answer) if (answer := long_run.finished(judging)) else ""
    long_run.strip(judging, long_run_question(recommended), run.settings.seed, key="suggest", verdict=verdict)


def _answer(run: Run, contents: Contents) -> None:
    found = _found(run, contents)
    if run.active and not (found or found.promising):
        headline("Looking for savings…")
    else:
        headline(words.headline(found, None if run.active else _judged(found)))
    label, tone = ("Verdict", "cheaper") if found.complete else ("Provisional", "provisional")
    remark = waiting_for(run) if run.state == "queued" else words.remark(found)
    if run.active and run.state != "queued":
        remark = f"{_stage(found)} {remark}"
    whatif_views.status_line(label, tone, remark, found.comparison.progress if run.active else None)


def _stage(found: Suggestions) -> str:
    if not found.ideas:
        return "Planning the network as it is."
    if found.racing:
        return f"{count(len(found.racing), 'change')} still in the race."
    return "Solving the best changes together." if len(found) > 1 else "Trying other levels of demand."


def _details(tab: str, run: Run, contents: Contents) -> None:
    found = _found(run, contents)
    base = found.baseline
    if base.total is None:
        if base.result and not run.active:
            failure = {policy_name(base.result.policy): base.result}
            show_diagnosis(base.instance, failure, key="suggest-no-plan", offer_what_if=False)
        elif run.active:
            st.html('<div class="awaited"></div>')
    elif tab == _TORNADO:
        lead(words.tornado_headline(found))
        show_chart(words.tornado_figure(found), key="tornado", alt="The change in cost with each factor")
        caption(words.tornado_note(found))
    elif tab == _TRIED:
        _rows(found, words.TRIED if found.tried else "Nothing has been ruled out.", found.tried, always=True)
    else:
        _rows(found, "At known prices", words.listed(found, priced=True))
        _rows(found, "At a price that mdirp does not know", words.listed(found, priced=False))
        _rows(found, "Together", list(filter(None, [found.together])))
        if not (found or found.promising) and not run.active:
            caption(f"What was tried is under “{_TRIED}”.")


def _rows(found: Suggestions, title: str, rows: Sequence[Suggestion], *, always: bool = False) -> None:
    if rows or always:
        st.html(f'<p class="suggestions">{escape(title)}</p>')
    for row in rows:
        place = next(index for index, other in enumerate(found.all) if other is row)
        with st.container(
            horizontal=True, vertical_alignment="center", wrap=False, key=f"suggestion-{place}"
        ):
            st.html(_row(found, row, is_saving=not always))
            if st.button("Open", key=f"suggestion-open-{place}", help="Open it as a scenario"):
                _open(row)


def _row(found: Suggestions, row: Suggestion, *, is_saving: bool) -> str:
    detail = row.note
    if row.idea.parts:
        detail = " + ".join(part.scenario.name for part in found.parts_of(row))
    elif is_saving and not row.priced:
        detail = f"Before paying for {row.idea.unpriced}. {detail}"
    figure = f"<span>{escape(words.outcome_words(row))}</span>"
    if is_saving and row.saving > 0:
        emitted = words.carbon_change(row)
        facts = words.interval_words(row)
        facts += f" · {carbon(abs(emitted))} {'more' if emitted > 0 else 'less'}" if emitted else ""
        saving = words.saving_words(row) if row.priced else f"worth {words.saving_words(row)}"
        figure = f"<b>{escape(saving)}</b><small>{escape(facts)}</small>"
    name = f"<b>{escape(row.scenario.name)}</b><small>{escape(detail)}</small>"
    return f'<div class="suggestion{" unsure" * (not row.saves)}"><p>{name}</p><p>{figure}</p></div>'


def _open(row: Suggestion) -> None:
    """Show it as an ordinary scenario, which takes over the searches that are done."""
    effect = row.effect
    known = [side.outcome.to_dict() for side in (effect.before, effect.after) if side.outcome]
    whatif_runs.choose_policies("whatif", [effect.policy])
    ScenarioState(session.current_instance(), None, {}, NEW).adopt(row.scenario, known)
