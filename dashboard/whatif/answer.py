"""A scenario's answer: the sentence, then the costs, maps and details behind it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mdirp.model.policy import Policy
from mdirp.runs import Contents, Run
from mdirp.views import differences, effects
from mdirp.views.sentences import policy_name, price
from mdirp.whatif import Effect
from mdirp.whatif.changes import sites_of
from mdirp.whatif.draft import EDITION

from ..shell import session
from ..widgets.basics import caption, headline, notice, show_typeset
from ..widgets.no_plan import show_diagnosis
from ..widgets.run_status import provenance, show_ending, waiting_for
from . import long_run as whatif_long_run
from . import runs as whatif_runs
from . import views as whatif_views
from .scenario_state import ScenarioState, comparison_of, scenario_of
from .views import Planned

_ALL = "All scenarios"
_LONGER = 4


def effect_in(state: ScenarioState, run: Run, contents: Contents) -> Effect:
    """Return the effect of the scenario in focus, under the chosen pair."""
    comparison, pair = comparison_of(run, contents), st.session_state.get("whatif-pair")
    return comparison.effect(state.index, pair if pair in comparison.policies else None)


def pair_picker(pairs: tuple[Policy, ...]) -> None:
    if len(pairs) > 1:
        st.selectbox(
            "Policy shown",
            pairs,
            format_func=policy_name,
            key="whatif-pair",
            label_visibility="collapsed",
            width=260,
        )


def show(state: ScenarioState, run: Run) -> None:
    whatif_runs.live(run, partial(_answer, state))
    if run.state == "failed":
        show_ending(run)
    if not run.active:
        whatif_long_run.show(run, effect_in(state, run, session.contents_of(run)))
    name, tab = whatif_views.chosen_tab(["Costs", "Maps", "What changed", _ALL], "whatif-tab")
    with tab, st.container(key=f"whatif-{name.split()[0].lower()}"):
        if name == _ALL:
            _choose_rivals(state)
        whatif_runs.live(run, partial(_all if name == _ALL else partial(_details, name), state))
    if not run.active:
        _footnotes(state, run)


def _answer(state: ScenarioState, run: Run, contents: Contents) -> None:
    effect, progress = effect_in(state, run, contents), comparison_of(run, contents).progress
    finding, remarks = effect.finding, effects.effect_remarks(effect)
    if finding == "pending" and run.active:
        headline(f"{effect.scenario.name} — working it out…")
        remarks = [waiting_for(run) if run.state == "queued" else "Adapting the baseline's plan."]
    else:
        headline(effects.effect_headline(effect))
    if finding == "provisional":
        testing = "Searching both sides again and again, until luck is ruled out."
        remarks[0] = testing if run.active else "It was not tested against search noise, and may move."
    label = "Verdict" if finding in ("cheaper", "dearer", "same", "too_close") else effects.FINDINGS[finding]
    whatif_views.status_line(label, finding, " ".join(remarks), progress if run.active else None)


def _details(tab: str, state: ScenarioState, run: Run, contents: Contents) -> None:
    effect = effect_in(state, run, contents)
    plans = effects.plans_of(effect)
    if effect.finding == "pending":
        st.html(
            '<div class="awaited"></div>'
            if run.active
            else "<p>The run ended before this scenario was searched.</p>"
        )
    elif len(plans) < 2:
        side = effect.after if effect.finding == "no_plan" else effect.before
        assert side.result is not None
        label = f"{side.name}: {policy_name(effect.policy)}"
        show_diagnosis(side.instance, {label: side.result}, key="whatif-no-plan", offer_what_if=False)
    else:
        first, second = Planned("Baseline", *plans[0]), Planned("Scenario", *plans[1])
        if tab == "Maps":
            whatif_views.show_maps(first, second, _changed_sites(state, effect))
        else:
            view = whatif_views.show_costs if tab == "Costs" else whatif_views.show_changes
            view(first, second, effect.noise or ())


def _changed_sites(state: ScenarioState, effect: Effect) -> dict[str, str]:
    words = effect.scenario.describe(state.baseline)
    return {
        s: said.title
        for change, said in zip(effect.scenario.changes, words, strict=True)
        for s in sites_of(change)
    }


def _choose_rivals(state: ScenarioState) -> None:
    saved = {s.id: scenario_of(s) for s in session.store().scenarios(session.current_network().id)}
    others = {key: scenario for key, scenario in (saved | state.scenarios).items() if key != state.focus}
    if not others or state.run is None:
        return
    shown = [key for key in state.scenarios if key != state.focus]
    labels = distinct_labels({key: scenario.name for key, scenario in others.items()})
    chosen = st.multiselect(
        "Compare with",
        list(others),
        shown,
        format_func=labels.__getitem__,
        key=f"whatif-rivals-{state.run.id}-{state.focus}",
        placeholder="Compare with other scenarios",
        label_visibility="collapsed",
    )
    if set(chosen) != set(shown):
        state.compare({key: others[key] for key in chosen} | {state.focus: state.scenario}, state.focus)


def distinct_labels(names: dict[str, str]) -> dict[str, str]:
    """Streamlit tells options apart by their labels, and names may repeat."""
    labels: dict[str, str] = {}
    for key, name in names.items():
        labels[key] = name if name not in labels.values() else f"{name} ({len(labels) + 1})"
    return labels


def _all(state: ScenarioState, run: Run, contents: Contents) -> None:
    comparison = comparison_of(run, contents)
    show_typeset(differences.verdict_table(comparison))
    if costs := differences.labelled_costs(comparison):
        whatif_views.show_shares(state.baseline, costs)


def _footnotes(state: ScenarioState, run: Run) -> None:
    effect = effect_in(state, run, session.contents_of(run))
    gain = _later_gain(effect)
    if gain > 0.005:
        notice(
            "info", f"A baseline plan {price(state.baseline, gain)} cheaper has been found since this run."
        )
    if outdated := _is_outdated(state, effect):
        notice(
            "warning", "An earlier mdirp misread this change's roads or hours. Bring the answer up to date."
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        stale = outdated or gain > 0.005 or run.state != "done"
        if stale and st.button("Bring up to date", icon=":material/refresh:"):
            state.compare(state.scenarios, state.focus, run.settings.iterations)
        if effect.spread and st.button(
            "Search longer", icon=":material/more_time:", help="To narrow the interval."
        ):
            state.compare(state.scenarios, state.focus, min(10**9, _LONGER * (run.settings.iterations or 1)))
        seeds = len(effect.after.outcome.seeds) if effect.after.outcome else 0
        caption(f"{seeds} searches · " * (seeds > 1) + f"{provenance(run)} · {run.seconds:,.1f} s")


def _is_outdated(state: ScenarioState, effect: Effect) -> bool:
    """Return whether the run was saved by a release that gave the scenario's changes another meaning."""
    if effect.scenario.edition == EDITION:
        return False
    return replace(effect.scenario, edition=EDITION).apply(state.baseline) != effect.after.instance


def _later_gain(effect: Effect) -> float:
    best = [p.cost.total for p in whatif_runs.baseline_plans() if p.cost and effect.policy.admits(p.policy)]
    return effect.before.total - min(best) if best and effect.before.total else 0.0
