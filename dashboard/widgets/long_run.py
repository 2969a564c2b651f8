"""Finding, starting and following the long run that belongs with what a page shows."""

from collections.abc import Callable
from html import escape

import streamlit as st

from mdirp.runs import Run, Settings, Store
from mdirp.runs.long_run_task import answer_in, progress_in, run_name
from mdirp.runs.queue import LONG_RUN, MOST_LONG_RUNS, Queue
from mdirp.simulation.questions import Answer, Question
from mdirp.views.figures import cost_bars
from mdirp.views.long_run import sentences, tables

from ..shell import services, session
from ..shell.navigation import page
from .basics import show_chart
from .cost_scale import cost_scale
from .run_status import STARTING, follow, hindrance, stop_button

POLL_SECONDS = 1.0
_MOST_SEARCHED = 30


def latest(fits: Callable[[Question, Run], bool], beside: Run | None = None) -> Run | None:
    """Return this network's newest long run that fits. If `beside` is someone else's, theirs count too."""
    store = session.store()
    runs = store.runs(session.current_network().id)
    if beside and not beside.mine and beside.network_id:
        runs += Store(services.current().database).runs(beside.network_id)
    candidates = [run for run in runs if run.kind == LONG_RUN][:_MOST_SEARCHED]
    return next((run for run in candidates if fits(question_of(run.id), run)), None)


@st.cache_resource(max_entries=256, show_spinner=False)
def question_of(run_id: str) -> Question:
    return Question.model_validate(session.store().request(run_id))


def uncertainty() -> float:
    """Return the uncertainty of demand that was last chosen for this network."""
    run = latest(lambda question, _: question.about == "policies")
    return question_of(run.id).uncertainty if run else 0


def start(question: Question, seed: int) -> Run:
    """Queue a long run. The visitor's oldest ones stop, if there would be no room for it."""
    store = session.store()
    for run in [run for run in store.runs() if run.kind == LONG_RUN and run.active][MOST_LONG_RUNS - 1 :]:
        store.stop(run.id)
    budget = Settings(seed=seed)
    request = question.model_dump(mode="json")
    return store.queue_run(LONG_RUN, run_name(question), session.current_network().id, request, budget)


def start_aside(question: Question, seed: int) -> None:
    """Start a long run from a button, on a page that goes on showing its own run."""
    start(question, seed)


def answer_of(run: Run) -> Answer:
    return _answer(run.id, run.revision, session.current_network().name, run)


@st.cache_resource(max_entries=16, show_spinner=False)
def _answer(run_id: str, revision: int, network_name: str, _run: Run) -> Answer:
    return answer_in(session.contents_of(_run), _run.settings.seed)


def finished(run: Run | None) -> Answer | None:
    """Return a long run's answer if it has reached its end. Only then is it offered as a verdict."""
    answer = answer_of(run) if run and not run.active else None
    return answer if answer and answer.complete else None


def leading(run: Run | None) -> Answer | None:
    """Return a long run's answer if it has finished and keeps the tanks supplied."""
    answer = finished(run)
    return None if answer is None or sentences.falls_behind(answer) else answer


def state_of(run: Run) -> str:
    """Say how far an active run is."""
    contents = session.contents_of(run)
    if Queue(services.current().database).is_held_back(run.id):
        return "Paused while other runs use the machine."
    if run.state == "queued":
        return hindrance(run) or STARTING
    return f"Working it out: {progress_in(contents):.0%} done."


def strip(
    run: Run | None, question: Question, seed: int, *, key: str, verdict: str = "", early: bool = True
) -> None:
    """Show one line under an answer: the offer of the long run, its progress, or its `verdict`.

    With `early`, the line also gives the estimate so far.
    """

    def so_far(now: Run) -> str:
        answer = answer_of(now)
        return sentences.provisional(sentences.headline(answer)) if early and answer.estimates else ""

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=f"long-run-{key}"):
        if run and run.active:
            with st.container():
                follow(
                    run, lambda now, _: _line(f"{state_of(now)} {so_far(now)}", working=True), POLL_SECONDS
                )
            stop_button(run)
        elif run and finished(run):
            _line(verdict or _briefly(answer_of(run)))
        else:
            if run:
                _line(f"Failed. {run.error}" if run.state == "failed" else f"Stopped early. {so_far(run)}")
            label, icon = "Judge in the long run", ":material/all_inclusive:"
            st.button(label, icon=icon, on_click=start_aside, args=(question, seed), key=f"judge-{key}")
        if run:
            details_link(run)


def details_link(run: Run) -> None:
    link = {"run": run.id}
    st.page_link(page("longrun"), label="Details", icon=":material/arrow_forward:", query_params=link)


def cost_chart(answer: Answer) -> None:
    """Show one period's cost by component, under the controls of its scale."""
    costs = tables.labelled_costs(answer)
    scale = cost_scale(costs, sentences.per_period(answer.instance))
    bars = cost_bars(costs, answer.instance, narrow=True, **scale._asdict())
    show_chart(bars, key="long-run-costs", alt="One period's cost by component", view=str(scale), grow=True)


def _briefly(answer: Answer) -> str:
    if sentences.falls_behind(answer):
        return f"Tanks run dry: {sentences.most_served(answer)}."
    return sentences.basis(answer, briefly=True)


def _line(text: str, *, working: bool = False) -> None:
    st.html(f'<p class="long-run{" working" * working}"><mark>Long run</mark>{escape(text)}</p>')
