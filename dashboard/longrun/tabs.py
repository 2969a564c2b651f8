"""The views of a long run: its costs, its run-outs, and the cost of service."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mdirp.model.arrays import arrays_of
from mdirp.model.policy import Policy
from mdirp.runs import Run
from mdirp.simulation.questions import Answer, Question
from mdirp.views.long_run import sentences, service, settling, tables

from ..shell.navigation import page
from ..widgets import long_run
from ..widgets.basics import caption, lead, show_chart, show_map, show_table, show_typeset
from ..widgets.run_status import follow, show_ending, stop_button

_MOST_AT_RISK = 8
_REDRAW_SECONDS = 2.0


def show(run: Run) -> None:
    answer = long_run.answer_of(run)
    if answer.question.about == "service":
        _curve(run)
        return
    views: dict[str, Callable[[Run], None]] = {
        "Costs": partial(_live, _costs),
        "Run-outs and stock": _service,
    }
    if answer.question.about == "policies":
        views["Cost of service"] = _cost_of_service
    for tab, view in zip(
        st.tabs(list(views), key="long-run-tab", on_change="rerun"), views.values(), strict=True
    ):
        if tab.open:
            with tab:
                view(run)


def _live(draw: Callable[[Answer], None], run: Run) -> None:
    def once(now: Run, _: object = None) -> None:
        if (answer := long_run.answer_of(now)).estimates:
            draw(answer)
            caption(sentences.basis(answer))
        else:
            caption("The first estimate comes once some periods have been played through." * now.active)

    if run.active:
        follow(run, once, _REDRAW_SECONDS)
    else:
        once(run)


def _costs(answer: Answer) -> None:
    left, right = st.columns([1.15, 1], gap="medium")
    with left:
        with st.container(height=40, border=False, vertical_alignment="center"):
            caption(settling.CAPTION)
        show_chart(
            settling.settling_figure(answer), key="settling", alt="Each estimate as it settles", grow=True
        )
    with right:
        long_run.cost_chart(answer)
    show_typeset(tables.figures_table(answer))
    if (fleets := tables.fleet_table(answer)).rows:
        lead(sentences.fleet_sentence(answer))
        show_typeset(fleets)


def _service(run: Run) -> None:
    answer = long_run.answer_of(run)
    if not answer.estimates:
        caption("This comes with the estimates, once the run is over.")
        return
    labels = sentences.labels(answer)
    left, right = st.columns([1, 1.15], gap="medium")
    with right, st.container(horizontal=True, wrap=False):
        names = {label: key for key, label in labels.items()}
        run_outs = [answer.estimates[key].run_outs for key in labels]
        worst = run_outs.index(max(run_outs))
        key = names[
            st.selectbox("Shown", list(names), worst, key="long-run-shown", label_visibility="collapsed")
        ]
        network, estimate = answer.network_of(key), answer.estimates[key]
        tanks, at_risk = arrays_of(network).tanks.names, tables.most_at_risk(estimate)
        tank = st.selectbox(
            "Tank",
            range(len(tanks)),
            next(iter(at_risk), 0),
            tanks.__getitem__,
            key=f"long-run-tank-{run.id}-{key if answer.question.scenario else ''}",
            label_visibility="collapsed",
        )
    with right:
        figure = service.band_figure(network, estimate, tank)
        show_chart(
            figure, key="band", alt="The tank's stock through the cycle", view=f"{key}{tank}", grow=True
        )
    with left:
        with st.container(height=48, border=False, vertical_alignment="center"):
            lead(sentences.service_sentence(network, estimate))
        show_map(network, service.risk_scene(network, estimate), key="risk")
    if at_risk:
        show_table(tables.risk_table(network, estimate, _MOST_AT_RISK))
    caption(sentences.basis(answer))


def _cost_of_service(run: Run) -> None:
    answer = long_run.answer_of(run)
    if not answer.uncertain:
        lead("With known demand, safety stock buys nothing.")
        caption("Move the slider above to let demand vary, or give the customers a demand_sd.")
        return
    pairs = Policy.ML_ML, Policy.ML_OU
    question = Question(about="service", policies=pairs, uncertainty=answer.question.uncertainty)
    found = long_run.latest(lambda asked, other: asked == question and other.settings == run.settings, run)
    if found:
        _curve(found, elsewhere=True)
    if not (found and (found.active or long_run.finished(found))):
        lead("What does a given share of demand served cost us?")
        caption(
            "Four safety stocks are played through under ML and OU. That takes twice as long as this run."
        )
        st.button(
            "Draw the curve",
            type="primary",
            on_click=long_run.start_aside,
            args=(question, run.settings.seed),
        )


def _curve(run: Run, *, elsewhere: bool = False) -> None:
    """Show the curve of service. With `elsewhere`, the page's own Stop and Export are another run's."""
    with st.container(horizontal=True, vertical_alignment="center"):
        target = st.segmented_control(
            "Share to serve",
            service.TARGETS,
            default=service.TARGETS[1],
            required=True,
            format_func=lambda share: f"{100 * share:g}% served",
            label_visibility="collapsed",
        )
        if elsewhere and run.active:
            with st.container():
                follow(run, lambda now, _: caption(long_run.state_of(now)), long_run.POLL_SECONDS)
            stop_button(run)
        elif elsewhere:
            st.page_link(page("longrun"), label="Open the curve, to export it", query_params={"run": run.id})

    def draw(answer: Answer) -> None:
        text = service.curve_headline(answer, target)
        lead(text if answer.complete else sentences.provisional(text))
        caption(service.curve_remark(answer, target))
        show_chart(service.curve_figure(answer, target), key="service", alt="Cost against service", grow=True)
        caption(service.CURVE_CAPTION)
        show_typeset(tables.figures_table(answer))

    if elsewhere:
        show_ending(run, kept=bool(long_run.answer_of(run).estimates))
    _live(draw, run)
