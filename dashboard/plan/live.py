"""A plan run as it goes: the routes changing, the costs falling, and where each policy stands."""

from functools import partial
from html import escape

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.runs import Contents, Run
from mdirp.runs.plan_task import Entry, Request, Trace, draft_in, result_in, traces_in
from mdirp.views.colours import POLICY_COLOURS
from mdirp.views.figures import Curve, convergence_figure, weights_figure
from mdirp.views.scenes import Scene, draft_scene, network_scene, plan_scene
from mdirp.views.sentences import price

from ..widgets.basics import caption, headline, period_picker, show_chart, show_map
from ..widgets.run_status import follow, waiting_for

_FOLLOW = "The policy being solved"
_STILL_MOVING_SECONDS = 1.5


def show(run: Run) -> None:
    follow(run, _draw)


def show_convergence(instance: Instance, request: Request, traces: dict[Entry, Trace], *, run: Run) -> None:
    curves = [
        Curve(
            request.label(entry) if request.is_race else entry.policy,
            POLICY_COLOURS[entry.policy],
            trace.points,
            dashed=request.is_race and entry.method == "three-phase",
        )
        for entry, trace in traces.items()
    ]
    figure = convergence_figure(instance, curves, 260)
    show_chart(
        figure,
        key="live" if run.active else "convergence",
        alt="Cost against solving time",
        view=run.id,
        grow=True,
    )


def show_weights(weights: dict[str, dict[str, float]], *, key: str) -> None:
    """Folded away: the operators' weights of each labelled search."""
    folder = st.expander("Operators' weights", key=key, on_change="rerun", type="compact")
    if not folder.open:
        return
    with folder:
        for index, (label, chances) in enumerate(weights.items()):
            caption(f"{label}: each operator's chance of being picked.")
            show_chart(weights_figure(chances), key=f"{key}-{index}", alt="Operators' weights")
        if not weights:
            caption("No operator has been picked yet.")


def _draw(run: Run, contents: Contents) -> None:
    instance, request = contents.instance, Request.model_validate(contents.request)
    traces = traces_in(contents)
    moving = _moving(traces) or request.entries[0]
    headline(_status(run, instance, request, moving, traces.get(moving)))
    left, right = st.columns([1.1, 1], gap="medium")
    with left:
        drawing = st.container()
        with st.container(horizontal=True):
            entries = {request.label(entry): entry for entry in request.entries}
            chosen = st.selectbox("Show", [_FOLLOW, *entries], label_visibility="collapsed", key="watched")
            period = period_picker(instance, key="live-period", compact=True)
        watched = entries.get(chosen, moving)
        with drawing:
            show_map(instance, _scene(contents, watched, period), key="live")
    with right:
        show_convergence(instance, request, traces, run=run)
        row = partial(_row, instance, request)
        st.html(f'<div class="pairs">{"".join(row(e, traces.get(e)) for e in request.entries)}</div>')
        weights = traces[watched].weights if watched in traces else {}
        show_weights({request.label(watched): weights} if weights else {}, key="live-weights")


def _moving(traces: dict[Entry, Trace]) -> Entry | None:
    """The entry to watch. When several run at once it stays with one, so the map does not jump about."""
    latest = max((trace.updated for trace in traces.values()), default=0)
    recent = [entry for entry, trace in traces.items() if trace.updated > latest - _STILL_MOVING_SECONDS]
    return min(recent, key=lambda entry: traces[entry].fraction >= 1, default=None)


def _status(run: Run, instance: Instance, request: Request, entry: Entry, trace: Trace | None) -> str:
    if run.state == "queued":
        return waiting_for(run)
    if run.stopping:
        return "Stopping, and keeping the best plans…"
    if trace is None or trace.best is None:
        return f"{request.label(entry)}: looking for a first plan…"
    return f"{request.label(entry)}: {price(instance, trace.best)} so far"


def _scene(contents: Contents, entry: Entry, period: int | None) -> Scene:
    if draft := draft_in(contents, entry):
        return draft_scene(contents.instance, draft, period)
    result = result_in(contents, entry)
    if result and result.plan:
        return plan_scene(contents.instance, result.plan, period) | {"note": "Best plan so far"}
    return network_scene(contents.instance)


def _row(instance: Instance, request: Request, entry: Entry, trace: Trace | None) -> str:
    fraction = trace.fraction if trace else 0
    phase = "Waiting" if trace is None else "Done" if trace.finished else trace.phase
    best = "" if trace is None or trace.best is None else price(instance, trace.best)
    return (
        f'<div class="pair" style="--colour: {POLICY_COLOURS[entry.policy]}; --done: {fraction:.1%}">'
        f"<b>{escape(request.label(entry))}</b><span>{escape(phase)}</span><data>{escape(best)}</data></div>"
    )
