"""The Present view: a plan played period by period, in large type and with the controls out of the way."""

import time
from dataclasses import dataclass, field
from html import escape

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Plan
from mdirp.runs import Run
from mdirp.views.colours import ACCENT, NEUTRAL, plant_colours, product_colours
from mdirp.views.itinerary import itinerary_of
from mdirp.views.scenes import tank_scene
from mdirp.views.sentences import period_label, price, volume
from mdirp.views.stocks import StockHistory, product_histories, stock_histories, stocked_sites

from ..plan import form as plan_form
from ..plan import long_run as plan_long_run
from ..plan import results as plan_results
from ..plan.shown import Shown
from ..shell import session
from ..shell.navigation import open_run, page
from ..static import STATIC
from ..widgets.basics import headline, show_map

_PERIOD_SECONDS = 3.0
_MOST_GAUGES = 6
_Gauge = tuple[str, str, float, float]
"""A name, a colour, the stock and the room."""


@dataclass
class _Player:
    period: int = 0
    """From 0, and taken modulo the horizon."""
    playing: bool = True
    since: float = field(default_factory=time.monotonic)

    def step(self, by: int, *, playing: bool) -> None:
        self.period, self.playing, self.since = self.period + by, playing, time.monotonic()


def show() -> None:
    run = _run_to_present()
    if run is None:
        _nothing_yet()
        return
    st.html(STATIC / "present.css")
    shown = Shown(run, session.contents_of(run).instance, plan_results.read(run))
    player = st.session_state.setdefault(f"player-{run.id}", _Player())
    # Every full redraw, such as coming back to this page, gives the period on screen its whole time.
    player.since = time.monotonic()
    long_run = plan_long_run.chosen(run)
    if long_run:
        plan_long_run.show_headline(long_run, shown.solved)
    else:
        headline(
            *(words(shown.instance, shown.solved) for words in (plan_results.answer, plan_results.remark))
        )
    stage = st.container(key="stage")
    with st.container(horizontal=True, vertical_alignment="center", key="present-controls"):
        if not long_run:
            _controls(player)
            entry = shown.pick()
        st.space("stretch")
        plan_long_run.switch(run)
        st.page_link(page("plan"), label="Leave", icon=":material/close:")
    if long_run:
        with stage:
            plan_long_run.show_charts(long_run, shown.solved)
        return

    @st.fragment(run_every=_PERIOD_SECONDS if player.playing else None)
    def play() -> None:
        if player.playing and time.monotonic() - player.since > _PERIOD_SECONDS / 2:
            player.step(1, playing=True)
        period = player.period % shown.instance.periods + 1
        _stage(shown.instance, shown.solved.plans[entry], shown.solved.request.label(entry), period)

    with stage:
        play()


def _run_to_present() -> Run | None:
    """Return the current run, or else the network's latest one that has a plan."""
    current = session.current_run("plan")
    for run in [current] if current else session.store().runs(session.current_network().id):
        if run.kind == "plan" and not run.active and plan_results.read(run).plans:
            session.show_run(run)
            return run
    return None


def _nothing_yet() -> None:
    headline("There is no plan to present yet.", "This view plays a solved plan, period by period.")
    if session.current_run("plan"):
        st.page_link(page("plan"), label="See the run")
    elif st.button(plan_form.solve_label(), type="primary", icon=":material/play_arrow:"):
        open_run(plan_form.start())


def _controls(player: _Player) -> None:
    playing = player.playing
    buttons = [
        ("Back", "skip_previous", "Left", -1, False),
        ("Pause" if playing else "Play", "pause" if playing else "play_arrow", "Space", 0, not playing),
        ("Next", "skip_next", "Right", 1, False),
    ]
    for label, icon, key, by, then_playing in buttons:
        st.button(
            label,
            icon=f":material/{icon}:",
            shortcut=key,
            key=f"player-{key}",
            type="tertiary",
            on_click=player.step,
            args=(by,),
            kwargs={"playing": then_playing},
        )


def _stage(instance: Instance, plan: Plan, label: str, period: int) -> None:
    left, right = st.columns([2.3, 1], gap="medium")
    with left:
        show_map(instance, tank_scene(instance, plan, period), key="present")
    assert plan.cost is not None
    ledger, column = itinerary_of(instance, plan).ledger, period - 1
    facts = {
        "Delivered": volume(instance, round(float(ledger.delivered[:, column].sum()), 4)),
        "Customers visited": f"{ledger.visits[:, column].sum():,}",
        "Routes": f"{ledger.routes[:, column].sum():,}",
    }
    if instance.suppliers:
        facts["Pickups"] = f"{ledger.pickups[:, column].sum():,}"
    figures = "".join(f"<div><b>{escape(value)}</b>{name}</div>" for name, value in facts.items())
    tanks = _tanks(instance, ledger, column)
    right.html(
        f'<div class="board"><p>{escape(label)} · {escape(price(instance, plan.cost.total))}</p>'
        f"<h3>{escape(period_label(instance, period))}</h3>"
        f'<div class="gauge" style="--closing: {period / instance.periods:.1%}"></div>'
        f'<div class="facts">{figures}</div>'
        f"{tanks and '<p>Stock at the close</p>'}{tanks}</div>"
    )


def _tanks(instance: Instance, ledger: Ledger, column: int) -> str:
    def gauge(name: str, colour: str, tank: StockHistory) -> _Gauge:
        return name, colour, tank.closing[column], tank.capacity or max(tank.peak)

    def together(name: str, colour: str, gauges: list[_Gauge]) -> list[_Gauge]:
        return [(name, colour, sum(each[2] for each in gauges), sum(each[3] for each in gauges))]

    colours = product_colours(instance)
    held = [
        gauge(f"{tank.product} at customers", colours[tank.product], tank)
        for tank in product_histories(instance, ledger)
    ]
    if held and (not instance.products or len(held) >= _MOST_GAUGES):
        held = together("All customers", NEUTRAL, held)
    stocked = stocked_sites(instance)
    plants = [
        gauge(name, colour, tank)
        for name, colour in plant_colours(instance).items()
        for tank in stock_histories(instance, ledger, name)
        if name in stocked
    ]
    if len(plants) + len(held) > _MOST_GAUGES:
        plants = together("All plants", ACCENT, plants)
    return "".join(
        f'<div class="stock"><span>{escape(name)}</span>'
        f"<b>{escape(volume(instance, max(0.0, stock)))}</b></div>"
        f'<div class="gauge" style="--colour: {colour}; --closing: {stock / (size or 1):.1%}"></div>'
        for name, colour, stock, size in (*plants, *held)
    )
