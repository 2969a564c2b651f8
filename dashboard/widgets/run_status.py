"""Showing a run of any kind: following it live, stopping it, and saying how it ended."""

import time
from collections.abc import Callable

import streamlit as st

from mdirp.runs import Contents, Run, Store
from mdirp.views.sentences import METHOD_NAMES
from mdirp.wording import count

from ..shell import services, session
from .basics import notice

POLL_SECONDS = 0.35
STARTING = "Starting the solver…"
_COMPILING = (
    "mdirp is compiling its solver for this machine. That happens once and takes up to a minute; "
    "a run started now begins as soon as it is done."
)


def follow(run: Run, draw: Callable[[Run, Contents], None], every: float = POLL_SECONDS) -> None:
    """Call `draw` again and again while the run is active, then rerun the whole page."""

    # A page that only waits must not take the cores from those it waits for.
    held_up = hindrance(run) is not None

    @st.fragment(run_every=max(every, 1) if held_up else every)
    def poll() -> None:
        latest = session.store().run(run.id)
        if latest is None or not latest.active or (held_up and latest.state == "running"):
            st.rerun()
        draw(latest, session.contents_of(latest))

    poll()


def stop_button(run: Run, *, patience: float = 0) -> None:
    """Keep it outside `follow`, where a click cannot be lost between two redraws.

    A run that ends within `patience` seconds goes straight to its results, and saves drawing it once more.
    """
    if run.active and run.mine:
        st.button(
            "Stopping…" if run.stopping else "Stop",
            icon=":material/stop_circle:",
            on_click=_stop,
            args=(run.id, patience),
            disabled=run.stopping,
            key=f"stop-{run.id}",
        )


def _stop(run_id: str, patience: float) -> None:
    store, deadline = session.store(), time.monotonic() + patience
    store.stop(run_id)
    while time.monotonic() < deadline and (run := store.run(run_id)) and run.active:
        time.sleep(0.03)


def waiting_for(run: Run) -> str:
    """Why a queued run has not begun."""
    return hindrance(run) or STARTING


def hindrance(run: Run) -> str | None:
    pool = services.current().pool
    if run.state != "queued":
        return None
    if pool.broken:
        return f"The solver cannot start. The reason is in {services.current().database.folder}/worker.log."
    if pool.is_compiling():
        return "Waiting for the solver to compile, which happens once and takes up to a minute."
    if (ahead := Store(services.current().database).runs_ahead(run)) >= pool.size:
        return f"Waiting for a free core: {count(ahead, 'run')} ahead of this one."
    return None


def show_ending(run: Run, *, kept: bool = True) -> None:
    """Say so if a run failed or was stopped. `kept` is whether it has results to show."""
    if run.state == "failed":
        lines = (run.error or "").splitlines()
        title = "This run failed. What it had found is kept below." if kept else "This run failed."
        notice("error", lines, title)
    elif run.state == "stopped":
        notice("info", "Stopped early: these are the best results so far." if kept else "Stopped early.")


def provenance(run: Run, *, with_method: bool = True) -> str:
    """What is needed to repeat a run."""
    settings = run.settings
    limits = [
        count(settings.iterations, "iteration") if settings.iterations else "",
        f"{settings.time_limit:g} s limit" if settings.time_limit else "",
    ]
    budget = ", ".join(filter(None, limits)) or "default budget"
    facts = [budget, f"seed {settings.seed}", f"mdirp {run.version}"]
    return " · ".join([METHOD_NAMES[settings.method], *facts] if with_method else facts)


def compile_notice() -> None:
    """While the one-off compilation of the search lasts, say so."""
    pool = services.current().pool

    @st.fragment(run_every=1)
    def poll() -> None:
        if not pool.is_compiling():
            st.rerun()
        notice("info", _COMPILING)

    if pool.is_compiling():
        poll()
