"""What moves fast in a live view, which the browser fetches by itself.

A Streamlit rerun costs the browser as much as the chart does, and both come out of the solver's cores.
"""

import json
from functools import lru_cache
from html import escape
from typing import Any

from mdirp.model.instance import Instance
from mdirp.runs import Contents, Run, Store
from mdirp.runs.plan_task import Entry, Request, Trace, traces_in
from mdirp.views.colours import POLICY_COLOURS
from mdirp.views.figures import Curve, convergence_figure
from mdirp.views.sentences import price

from ..shell import services
from ..widgets.run_status import STARTING, hindrance

CHART_HEIGHT = 260
_STILL_MOVING_SECONDS = 1.5
_MOST_POINTS = 100
Traces = dict[Entry, Trace]


def news(run_id: str, after: int | None) -> dict[str, Any]:
    """Return a run's live state, with its chart if that has changed since the revision `after`."""
    store = Store(services.current().database)
    run = store.run(run_id)
    if not (run and run.active and run.kind == "plan" and run.network_id):
        return {"stage": "stopped" if run and run.state == "stopped" else "ended"}
    instance, asked = _instance(run.network_id), store.request(run_id)
    request = Request.model_validate(asked)
    traces = traces_in(Contents(instance, asked, store.parts(run_id, prefix="trace/")))
    brief: dict[str, Any] = {"stage": stage(traces), "status": status(run, instance, request, traces)}
    brief["rows"] = rows(instance, request, traces)
    if after is None or run.revision <= after or run.stopping:
        return brief
    return brief | {"revision": run.revision, "figure": _live_figure(instance, request, traces)}


@lru_cache(maxsize=4)
def _instance(network_id: str) -> Instance:
    return Store(services.current().database).instance(network_id)


def stage(traces: Traces) -> str:
    return "planned" if any(trace.best is not None for trace in traces.values()) else "starting"


def moving(request: Request, traces: Traces) -> Entry:
    """The entry to watch. When several run at once it stays with one, so the map does not jump about."""
    latest = max((trace.updated for trace in traces.values()), default=0)
    recent = [entry for entry, trace in traces.items() if trace.updated > latest - _STILL_MOVING_SECONDS]
    return min(recent, key=lambda entry: traces[entry].fraction >= 1, default=request.entries[0])


def status(run: Run, instance: Instance, request: Request, traces: Traces) -> str:
    if run.state == "queued":
        return hindrance(run) or STARTING
    if run.stopping:
        return "Stopping, and keeping the best plans…"
    entry = moving(request, traces)
    if entry not in traces or (best := traces[entry].best) is None:
        return f"{request.label(entry)}: looking for a first plan…"
    return f"{request.label(entry)}: {price(instance, best)} so far"


def rows(instance: Instance, request: Request, traces: Traces) -> str:
    return "".join(_row(instance, request, entry, traces.get(entry)) for entry in request.entries)


def _row(instance: Instance, request: Request, entry: Entry, trace: Trace | None) -> str:
    fraction = trace.fraction if trace else 0
    phase = "Waiting" if trace is None else "Done" if trace.finished else trace.phase
    best = "" if trace is None or trace.best is None else price(instance, trace.best)
    return (
        f'<div class="pair" style="--colour: {POLICY_COLOURS[entry.policy]}; --done: {fraction:.1%}">'
        f"<b>{escape(request.label(entry))}</b><span>{escape(phase)}</span><data>{escape(best)}</data></div>"
    )


def curves(request: Request, traces: Traces, most_points: int | None = None) -> list[Curve]:
    def thinned(trace: Trace) -> tuple[Any, ...]:
        step = 1 + len(trace.points) // most_points if most_points else 1
        return trace.points[:-1:step] + trace.points[-1:]

    return [
        Curve(
            request.label(entry) if request.is_race else entry.policy,
            POLICY_COLOURS[entry.policy],
            thinned(trace),
            dashed=request.is_race and entry.method == "three-phase",
        )
        for entry, trace in traces.items()
    ]


def _live_figure(instance: Instance, request: Request, traces: Traces) -> str:
    """Return the live chart as JSON. Its margins are fixed, or Plotly would draw it several times."""
    raw = convergence_figure(instance, curves(request, traces, _MOST_POINTS), CHART_HEIGHT).to_dict()
    dearest = max((trace.best or 0 for trace in traces.values()), default=0)
    legend_rows = (len(request.entries) + 1) // 2 if request.is_race else 1
    layout, left = raw["layout"], 48 + 8 * len(f"{1.4 * dearest:,.0f}")
    layout["margin"] = {"l": left, "r": 16, "t": 14 + 22 * legend_rows, "b": 54, "autoexpand": False}
    for axis in (layout["xaxis"], layout["yaxis"]):
        axis["automargin"] = False
    return json.dumps(raw)
