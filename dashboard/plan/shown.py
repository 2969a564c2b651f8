"""What the tabs of a finished run share."""

from dataclasses import dataclass

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.runs import Run
from mdirp.runs.plan_task import Entry, PlanRun


@dataclass(frozen=True)
class Shown:
    run: Run
    instance: Instance
    solved: PlanRun

    @property
    def plans(self) -> list[tuple[str, Plan]]:
        return [(self.solved.request.label(entry), plan) for entry, plan in self.solved.plans.items()]

    def pick(self, key: str = "plan", *, dearest: bool = False) -> Entry:
        """A picker of one plan, at first the cheapest or the dearest. The tabs share the choice."""
        costs = self.solved.costs
        entries = list(costs)
        first = (max if dearest else min)(entries, key=lambda entry: costs[entry].total)
        names = {self.solved.request.label(entry): entry for entry in entries}
        name = st.selectbox(
            "Plan",
            list(names),
            entries.index(first),
            key=f"{key}-{self.run.id}",
            label_visibility="collapsed",
            width=250,
            persist_state="session",
        )
        return names[name]


def controls() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center")
