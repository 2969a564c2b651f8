"""A scenario, or the saving over the rule of thumb, judged in the long run."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.reports import Report
from mdirp.runs import Run
from mdirp.simulation.questions import Question
from mdirp.simulation.stock_effect import owed_to_stock
from mdirp.views.effects import plans_of
from mdirp.views.long_run import sentences
from mdirp.whatif import Effect, OwnOrders, Savings

from ..widgets import long_run
from ..widgets.basics import notice

Planned = tuple[Instance, Plan]


def show(run: Run, subject: Effect | Savings) -> None:
    """Show the long run's offer or answer under the verdict of a run that has ended."""
    verdict, question = _over_horizon(run, subject), _question(subject)
    if verdict and verdict[1]:
        notice("warning", verdict[1])
    if question:
        found, text = _judging(question), ""
        if answer := long_run.finished(found):
            reversal = sentences.reversal(answer, verdict[0]) if verdict else ""
            text = " ".join(filter(None, [sentences.headline(answer), sentences.remark(answer), reversal]))
        long_run.strip(found, question, run.settings.seed, key="whatif", verdict=text)


def leading(report: Callable[[], Report], run: Run, subject: Effect | Savings) -> Callable[[], Report]:
    """The report, led by the long run if there is one."""

    def build() -> Report:
        plain, question, verdict = report(), _question(subject), _over_horizon(run, subject)
        notes = (verdict[1], *plain.notes) if verdict and verdict[1] else plain.notes
        judged = long_run.leading(_judging(question)) if question else None
        return replace(plain, notes=notes, long_run=judged)

    return build


def _question(subject: Effect | Savings) -> Question | None:
    """Return the long run's question. A user's own plan and customers' own orders cover one horizon only."""
    spread = long_run.uncertainty()
    if isinstance(subject, Savings):
        pairs = (subject.result.policy,)
        return Question(about="savings", policies=pairs, uncertainty=spread) if subject.by_rule else None
    if any(isinstance(change, OwnOrders) for change in subject.scenario.changes):
        return None
    scenario = subject.scenario.to_dict()
    return Question(about="scenario", policies=(subject.policy,), uncertainty=spread, scenario=scenario)


def _judging(question: Question) -> Run | None:
    return long_run.latest(lambda asked, _: asked == question)


def _over_horizon(run: Run, subject: Effect | Savings) -> tuple[float, str] | None:
    """The difference in cost that the page has called, and the warning if it is owed to stock."""
    if isinstance(subject, Savings):
        ours = subject.result.plan
        if not (ours and subject.amount):
            return None
        difference, name = -subject.amount, ""
        sides = [(subject.instance, subject.current), (subject.instance, ours)]
    elif subject.difference and subject.finding in ("cheaper", "dearer"):
        difference, sides = subject.difference, list(plans_of(subject))
        name = f"{subject.policy} {subject.scenario.to_dict()}"
    else:
        return None
    owed = _owed(run.id, run.revision, name, sides[0], sides[1])
    return difference, sentences.stock_warning(sides[0][0], difference, owed)


@st.cache_resource(max_entries=32, show_spinner=False)
def _owed(run_id: str, revision: int, name: str, _before: Planned, _after: Planned) -> float:
    return owed_to_stock(_before, _after)
