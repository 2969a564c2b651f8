"""The Long run page: what policies, a scenario or planning cost when the horizon repeats."""

from functools import partial

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.reports.long_run import SUFFIXES, export_long_run
from mdirp.runs import Run, archive
from mdirp.runs.queue import LONG_RUN
from mdirp.simulation.questions import Question
from mdirp.simulation.uncertainty import is_uncertain
from mdirp.views.escaping import for_file_name
from mdirp.views.long_run import sentences
from mdirp.views.scenes import network_scene
from mdirp.views.sentences import horizon

from ..shell import session
from ..widgets import long_run
from ..widgets.basics import caption, headline, page_title, show_map
from ..widgets.exports import LABELS, Files, download_menu
from ..widgets.run_status import follow, show_ending, stop_button
from . import tabs


def show() -> None:
    network, run = session.current_network(), _shown_run()
    instance = session.instance_of(network)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="plan-bar"):
        page_title(network.name, network.summary)
        _controls(instance, run)
    with st.container(key="long-run-page", gap="xsmall"):
        if run is None:
            _invitation(instance)
            return
        if run.active:
            follow(run, lambda now, _: _answer(now), long_run.POLL_SECONDS)
        else:
            _answer(run)
            show_ending(run, kept=bool(long_run.answer_of(run).estimates))
        tabs.show(run)


def _shown_run() -> Run | None:
    """Return the run that the URL names, or else the network's latest comparison of policies."""
    run = session.store().run(st.query_params.get("run", ""))
    if not (run and run.kind == LONG_RUN):
        run = long_run.latest(lambda question, _: question.about == "policies")
    if run:
        session.show_run(run)
    else:
        session.close_runs(LONG_RUN)
    return run


def _controls(instance: Instance, run: Run | None) -> None:
    asked, seed = (
        (long_run.question_of(run.id), run.settings.seed)
        if run
        else (Question(policies=instance.policies), 0)
    )
    key = f"uncertainty-{run.id if run else ''}"

    def restart() -> None:
        spread = st.session_state.get(key, 100 * asked.uncertainty) / 100
        if run and run.active:
            session.store().delete("runs", run.id)
        session.show_run(long_run.start(asked.model_copy(update={"uncertainty": spread}), seed))

    if not is_uncertain(instance):
        st.html('<p class="caption">Demand varies by</p>', width="content")
        st.slider(
            "Demand varies by",
            5 * (asked.about == "service"),
            max(50, round(100 * asked.uncertainty)),
            round(100 * asked.uncertainty),
            5,
            "%d%%",
            key=key,
            on_change=restart if run else None,
            label_visibility="collapsed",
            width=170,
        )
    if run and run.active:
        stop_button(run)
    elif run and long_run.finished(run):
        download_menu(_files(run), key="longrun")
    else:
        st.button("Run again" if run else "Run the long run", type="primary", on_click=restart)
        if run:
            download_menu(_files(run), key="longrun")


def _files(run: Run) -> Files:
    answer, stem = long_run.answer_of(run), for_file_name(f"{session.current_network().name} long run")
    suffixes = SUFFIXES if answer.estimates else ()
    saved = f"{stem}.mdirp.json", partial(archive, run, session.contents_of(run))
    reports = {
        LABELS[suffix]: (stem + suffix, partial(export_long_run, answer, suffix)) for suffix in suffixes
    }
    return {**reports, "Long run, to open in mdirp": saved}


def _invitation(instance: Instance) -> None:
    headline(
        f"What does each policy cost, {sentences.again_and_again(instance).lower()}?",
        f"A plan for {horizon(instance)} may leave its tanks empty, and the next one pays for that. "
        "Here the same periods come round again and again, and are planned as they come.",
    )
    show_map(instance, network_scene(instance), key="long-run-network")


def _answer(run: Run) -> None:
    answer = long_run.answer_of(run)
    if not answer.estimates:
        headline("Working out the long run…" if run.active else "This run ended before it had an estimate.")
    elif answer.question.about == "service":
        headline("What does service cost?", "The cost and the share served, as the safety stock grows.")
    else:
        text = sentences.headline(answer)
        headline(text if answer.complete else sentences.provisional(text), sentences.remark(answer))
    if run.active:
        caption(long_run.state_of(run))
