"""The views of two plans, whether baseline and scenario or today's and planned."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mdirp.model.instance import Instance
from mdirp.model.plan import Cost, Plan
from mdirp.views import differences
from mdirp.views.figures import cost_bars
from mdirp.views.scenes import plan_scene
from mdirp.views.sentences import percent, price, trips_sentence
from mdirp.views.tables import LabelledCosts, Row
from mdirp.views.waterfall import waterfall_figure
from mdirp.whatif.measures import SWITCHES, switches
from mdirp.wording import count, number

from ..widgets.basics import caption, lead, period_picker, show_chart, show_map, show_typeset
from ..widgets.cost_scale import cost_scale

_CARDS = ("unit_cost", "distance", "visits", "most_vehicles")


@dataclass(frozen=True)
class Planned:
    name: str
    instance: Instance
    plan: Plan

    @property
    def cost(self) -> tuple[str, Cost]:
        assert self.plan.cost is not None
        return self.name, self.plan.cost

    @property
    def pair(self) -> differences.Planned:
        return self.instance, self.plan


def columns(alignment: Literal["top", "center"] = "top") -> Sequence[DeltaGenerator]:
    """Return the page's two columns, for the controls and for the answer."""
    return st.columns([1, 2.85], gap="medium", vertical_alignment=alignment)


def status_line(label: str, tone: str, text: str, progress: float | None = None) -> None:
    """A badge that says how firm the answer is, and a bar while it is being firmed up."""
    bar = "" if progress is None else f' working" style="--done: {progress:.0%}'
    st.html(f'<p class="standing{bar}"><mark class="{tone}">{escape(label)}</mark>{escape(text)}</p>')


def chosen_tab(names: list[str], key: str) -> tuple[str, DeltaGenerator]:
    tabs = st.tabs(names, key=key, on_change="rerun")
    return next((name, tab) for name, tab in zip(names, tabs, strict=True) if tab.open)


def show_costs(first: Planned, second: Planned, noise: Collection[str] = ()) -> None:
    """Show the waterfall and the key figures. `noise` names those whose change may be the search's luck."""
    waterfall = waterfall_figure(first.instance, first.cost, second.cost, 250, noise)
    show_chart(waterfall, key="waterfall", alt="From one total to the other, by cost component", grow=True)
    rows = differences.changes(first.pair, second.pair)
    keys = [*_CARDS[:-1], "owned"] if "owned" in rows else list(_CARDS)
    if "emissions" in rows:
        keys[1:3] = "emissions", "distance"
    cards = [_card(*_compared(*rows[key]), noisy=key in noise) for key in keys]
    moved, customers = (
        len(switches(first.plan, second.plan)),
        count(len(first.instance.customers), "customer"),
    )
    cards.append(_card("Switch plant", f"{moved:,}", f"of {customers}", noisy=SWITCHES in noise))
    st.html(f'<div class="measures">{"".join(cards)}</div>')


def _compared(name: object, before: object, after: object, change: object) -> tuple[str, str, str]:
    old, new = (number(value) if isinstance(value, int | float) else "–" for value in (before, after))
    step = f", {percent(change, signed=True)}" if isinstance(change, float) else ""
    return str(name), new, "unchanged" if before == after else f"was {old}{step}".replace("-", "−")


def _card(name: str, value: str, remark: str, *, noisy: bool) -> str:
    mark = f"<i>{differences.NOISE}</i>" if noisy else ""
    return f"<div><span>{escape(name)}</span><b>{value}</b>{mark}<small>{remark}</small></div>"


def show_shares(instance: Instance, costs: LabelledCosts) -> None:
    scale = cost_scale(costs)
    bars = cost_bars(costs, instance, **scale._asdict())
    show_chart(bars, key="whatif-shares", alt="Each plan's cost by component", view=f"{scale}{len(costs)}")


def show_maps(first: Planned, second: Planned, marked: Mapping[str, str] | None = None) -> None:
    period = period_picker(first.instance, key="whatif-period")
    # One frame for both, wide enough for a site that was added or moved.
    frame = second.instance
    for side, (column, shown) in enumerate(zip(st.columns(2, gap="small"), (first, second), strict=True)):
        with column, st.container(gap="xsmall"):
            title = escape(f"{shown.name}: {price(shown.instance, shown.cost[1].total)}")
            trips = escape(trips_sentence(shown.instance, shown.plan, period))
            st.html(f'<p class="map-title"><b>{title}</b><small>{trips}</small></p>')
            scene = plan_scene(
                shown.instance, shown.plan, period, marked=marked if side else None, legend="Changed"
            )
            show_map(frame, scene, key=f"whatif-{side}")


def show_changes(first: Planned, second: Planned, noise: Collection[str] = ()) -> None:
    left, right = st.columns([1.6 if noise else 1.15, 1], gap="medium")
    with left:
        show_typeset(differences.change_table(first.pair, second.pair, (first.name, second.name), noise))
    with right:
        moved = differences.switch_table(first.plan, second.plan)
        verb = "switches" if len(moved.rows) == 1 else "switch"
        lead(
            f"{count(len(moved.rows), 'customer')} {verb} plant."
            if moved.rows
            else "No customer switches plant."
        )
        if moved.rows:
            rows: list[Row] = [(name, f"{old} → {new}") for name, old, new in moved.rows]
            with st.container(height=320 if len(rows) > 8 else "content", border=False):
                show_typeset(replace(moved, columns=moved.columns[:2], rows=rows))
        if SWITCHES in noise:
            caption("As many switch between two searches of one network, so this is within the noise.")
        else:
            caption(
                "Plans of about the same cost can differ in such details, so not all are due to the change."
            )
