"""A plan run as it goes: the routes changing, the costs falling, and where each policy stands."""

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.runs import Contents, Run
from mdirp.runs.plan_task import Entry, Request, draft_in, result_in, traces_in
from mdirp.views.figures import convergence_figure, weights_figure
from mdirp.views.scenes import Scene, draft_scene, network_scene, plan_scene

from ..shell import session
from ..shell.web import FEED, assets_path
from ..static import STATIC
from ..widgets.basics import caption, headline, period_picker, show_chart, show_map
from ..widgets.run_status import follow
from . import feed

_FOLLOW = "The policy being solved"
_ALT = "Cost against solving time"
_SCRIPT = "\n".join((STATIC / name).read_text(encoding="utf-8") for name in ("chart.js", "live.js")).replace(
    "export default function", "function drawChart", 1
)
_MAP_SECONDS = 3.5
_SITES_A_SECOND = 150
"""A larger map is redrawn less often, so that it takes no larger share of the machine."""


def show(run: Run) -> None:
    contents = session.contents_of(run)
    instance, request, traces = (
        contents.instance,
        Request.model_validate(contents.request),
        traces_in(contents),
    )
    pace = max(_MAP_SECONDS, len(instance.sites) / _SITES_A_SECOND)
    headline(feed.status(run, instance, request, traces))
    left, right = st.columns([1.1, 1], gap="medium")
    with left:
        follow(run, _map, pace)
    with right:
        _follow_feed(run, feed.stage(traces))
        st.html(f'<div class="pairs">{feed.rows(instance, request, traces)}</div>')
        folder = st.expander("Operators' weights", key="live-weights", on_change="rerun", type="compact")
        if folder.open:
            with folder:
                follow(run, _weights, 1)


def show_convergence(instance: Instance, request: Request, traces: feed.Traces, *, run: Run) -> None:
    figure = convergence_figure(instance, feed.curves(request, traces), feed.CHART_HEIGHT)
    show_chart(figure, key="convergence", alt=_ALT, view=run.id, grow=True)


def show_weights(weights: dict[str, dict[str, float]], *, key: str) -> None:
    """Show the operators' weights of each labelled search, folded away."""
    folder = st.expander("Operators' weights", key=key, on_change="rerun", type="compact")
    if folder.open:
        with folder:
            _weight_charts(weights, key)


def _weight_charts(weights: dict[str, dict[str, float]], key: str) -> None:
    for index, (label, chances) in enumerate(weights.items()):
        caption(f"{label}: each operator's chance of being picked.")
        show_chart(weights_figure(chances), key=f"{key}-{index}", alt="Operators' weights")
    if not weights:
        caption("No operator has been picked yet.")


def _follow_feed(run: Run, stage: str) -> None:
    """The chart. Its script also keeps the headline and the rows up to date."""
    live = st.components.v2.component("mdirp_live", js=_SCRIPT, isolate_styles=False)
    chart = {"script": f"{assets_path()}/plotly.js", "alt": _ALT, "view": run.id, "grow": True}
    data = {**chart, "feed": f"{FEED}/{run.id}", "stage": stage}
    live(data=data, key="chart-live", on_stage_change=lambda: None)


def _map(run: Run, contents: Contents) -> None:
    drawing = st.container()
    with st.container(horizontal=True):
        request = Request.model_validate(contents.request)
        labels = [_FOLLOW, *map(request.label, request.entries)]
        st.selectbox("Show", labels, label_visibility="collapsed", key="watched")
        period = period_picker(contents.instance, key="live-period", compact=True)
    with drawing:
        show_map(contents.instance, _scene(contents, _watched(contents), period), key="live")


def _weights(run: Run, contents: Contents) -> None:
    entry, traces = _watched(contents), traces_in(contents)
    label = Request.model_validate(contents.request).label(entry)
    weights = traces[entry].weights if entry in traces else {}
    _weight_charts({label: weights} if weights else {}, "live-weights")


def _watched(contents: Contents) -> Entry:
    request = Request.model_validate(contents.request)
    chosen = [entry for entry in request.entries if request.label(entry) == st.session_state.get("watched")]
    return chosen[0] if chosen else feed.moving(request, traces_in(contents))


def _scene(contents: Contents, entry: Entry, period: int | None) -> Scene:
    if draft := draft_in(contents, entry):
        return draft_scene(contents.instance, draft, period)
    result = result_in(contents, entry)
    if result and result.plan:
        return plan_scene(contents.instance, result.plan, period) | {"note": "Best plan so far"}
    return network_scene(contents.instance)
