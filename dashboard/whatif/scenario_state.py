"""The scenarios being compared, and the one being worked on. Every change starts a new comparison."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NoReturn

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.runs import Contents, Run, SavedScenario
from mdirp.runs.records import Json
from mdirp.runs.whatif_task import blank_of, filled
from mdirp.whatif import Comparison, Scenario
from mdirp.whatif.changes import Change
from mdirp.whatif.scenario import name_for, with_changes, without_change
from mdirp.whatif.trials import seed_iterations

from ..shell import session
from . import runs as whatif_runs

NEW = "new"
"""In place of an id: a scenario that has no change yet, and so is not saved."""


def comparison_of(run: Run, contents: Contents) -> Comparison:
    return _comparison(run.id, run.revision, contents)


@st.cache_resource(max_entries=16, show_spinner=False)
def _comparison(run_id: str, revision: int, _contents: Contents) -> Comparison:
    return filled(_blank(run_id, _contents), _contents.parts)


@st.cache_resource(max_entries=8, show_spinner=False)
def _blank(run_id: str, _contents: Contents) -> Comparison:
    return blank_of(_contents)


def scenario_of(saved: SavedScenario) -> Scenario:
    return Scenario.from_dict({"name": saved.name, "changes": saved.changes})


def edition() -> int:
    """Return the number in the controls' keys. A new one closes and clears them."""
    return int(st.session_state.get("whatif_edition", 0))


def use_tool(name: str | None) -> None:
    """Show the map or the tables in place of the answer, or go back to the answer."""
    st.session_state["whatif_tool"] = name
    st.session_state["whatif_edition"] = edition() + 1


def look_at(scenario_id: str) -> None:
    st.session_state["whatif_focus"] = scenario_id
    if scenario_id == NEW:
        st.query_params.pop("scenario", None)
    elif st.query_params.get("scenario") != scenario_id:
        st.query_params["scenario"] = scenario_id


@dataclass(frozen=True)
class ScenarioState:
    baseline: Instance
    run: Run | None
    scenarios: dict[str, Scenario]
    """Those of the run, by id."""
    focus: str

    @classmethod
    def open(cls, *, run_was_linked: bool) -> "ScenarioState":
        """Restore the state from the URL and the session.

        A link to a scenario alone brings up its latest state.
        """
        run, scenarios = session.current_run("whatif"), {}
        if run:
            contents = session.contents_of(run)
            ids = contents.request["scenarios"]
            scenarios = dict(zip(ids, comparison_of(run, contents).scenarios, strict=True))
        asked = st.query_params.get("scenario")
        focus = asked or st.session_state.get("whatif_focus", "")
        state = cls(session.current_instance(), run, scenarios, focus)
        if asked and not run_was_linked and (saved := state._saved(asked)):
            state.bring_up(saved)
        if focus not in (*scenarios, NEW):
            state = replace(state, focus=next(reversed(scenarios), NEW))
        look_at(state.focus)
        return state

    @property
    def scenario(self) -> Scenario:
        return self.scenarios.get(self.focus, Scenario("New scenario"))

    @property
    def index(self) -> int:
        return list(self.scenarios).index(self.focus)

    @property
    def instance(self) -> Instance:
        """The network with the changes so far."""
        if self.run is None or self.focus == NEW:
            return self.baseline
        return comparison_of(self.run, session.contents_of(self.run)).networks[self.index + 1]

    def _saved(self, scenario_id: str) -> SavedScenario | None:
        """Return the saved scenario if it is for this network, whoever owns it."""
        saved = session.store().scenario(scenario_id)
        network = session.store().network(saved.network_id) if saved else None
        return saved if network and network.digest == session.current_network().digest else None

    def bring_up(self, saved: SavedScenario) -> NoReturn:
        """Show a saved scenario, without solving if a run has its answer."""
        store, scenario = session.store(), scenario_of(saved)
        look_at(saved.id)
        for run in filter(None, (self.run, *store.runs(saved.network_id))):
            usable = run.kind == "whatif" and (run.active or run.state == "done")
            if usable and store.request(run.id)["scenarios"].get(saved.id) == scenario.to_dict():
                session.show_run(run)
                st.rerun()
        self.compare(self.scenarios | {saved.id: scenario}, saved.id)

    def add(self, *changes: Change) -> NoReturn:
        self._revise(with_changes(self.scenario.changes, changes))

    def adopt(self, scenario: Scenario, known: Sequence[Json]) -> NoReturn:
        """Save a scenario from elsewhere and show it. `known` are outcomes that need no new search."""
        store, network, changes = session.store(), session.current_network(), scenario.to_dict()["changes"]
        saved = next((each for each in store.scenarios(network.id) if each.changes == changes), None)
        saved = saved or store.add_scenario(network.id, scenario.name, changes)
        self.compare({saved.id: scenario_of(saved)}, saved.id, known=known)

    def take_back(self, index: int) -> NoReturn:
        self._revise(without_change(self.scenario.changes, index))

    def rename(self, name: str) -> NoReturn:
        self._keep(
            replace(self.scenario, name=name.strip() or name_for(self.baseline, self.scenario.changes))
        )

    def _revise(self, changes: Sequence[Change]) -> NoReturn:
        """Keep these changes. If they do not fit the network, raise `InputError` and alter nothing."""
        saved = self._saved(self.focus)  # it may have been renamed on the Saved page
        old = scenario_of(saved) if saved else self.scenario
        named_by_user = self.focus != NEW and old.name != name_for(self.baseline, old.changes)
        scenario = Scenario(old.name if named_by_user else name_for(self.baseline, changes), changes)
        scenario.apply(self.baseline)
        self._keep(scenario)

    def _keep(self, scenario: Scenario) -> NoReturn:
        store, network, changes = session.store(), session.current_network(), scenario.to_dict()["changes"]
        own = {saved.id: saved.changes for saved in store.scenarios(network.id)}
        # Someone else's scenario, or one that has moved on since this run, is copied and not overwritten.
        if own.get(self.focus) == self.scenario.to_dict()["changes"]:
            focus = self.focus
            store.change_scenario(focus, changes)
            store.rename("scenarios", focus, scenario.name)
        else:
            focus = store.add_scenario(network.id, scenario.name, changes).id
        others = {key: other for key, other in self.scenarios.items() if key != self.focus}
        self.compare((self.scenarios if focus == self.focus else others) | {focus: scenario}, focus)

    def compare(
        self,
        scenarios: dict[str, Scenario],
        focus: str,
        iterations: int | None = None,
        known: Sequence[Json] = (),
    ) -> NoReturn:
        request: Json = {
            "policies": whatif_runs.policies("whatif"),
            "scenarios": {key: scenario.to_dict() for key, scenario in scenarios.items()},
            **whatif_runs.head_start("whatif", self.run),
        }
        request["known"] += known
        budget = iterations or seed_iterations(self.baseline)
        whatif_runs.start("whatif", scenarios[focus].name, request, budget, replacing=self.run)
        look_at(focus)
        use_tool(None)
        st.rerun()
