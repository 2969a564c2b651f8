"""The tabs for a network with trucks of its own: the timeline, the loadings and the trip sheets."""

import streamlit as st

from mdirp.model.shifts import Shift
from mdirp.views import markup
from mdirp.views.itinerary import Itinerary, itinerary_of
from mdirp.views.loadings import tankers
from mdirp.views.sentences import period_label
from mdirp.views.timeline import timeline_figure, timeline_sentence
from mdirp.views.trip_sheets import trip_sheet
from mdirp.wording import count

from ..widgets.basics import caption, lead, period_picker, show_chart
from .shown import Shown, controls

_MOST_TRUCKS = 60


def timeline(shown: Shown) -> None:
    with controls():
        itinerary, _, shifts = _chosen(shown)
        lead(timeline_sentence(itinerary, shifts))
    if shifts:
        figure = timeline_figure(itinerary, shifts[:_MOST_TRUCKS])
        view = f"{id(itinerary)} {shifts[0].period} {len(shifts)}"
        show_chart(figure, key="timeline", alt="Each truck's shift against the clock", view=view)
    _say_if_cut(shifts)


def loading(shown: Shown) -> None:
    with controls():
        itinerary, _, shifts = _chosen(shown)
        loaded = tankers(itinerary, shifts[:_MOST_TRUCKS])
        fill = itinerary.fill(shifts)
        routes = count(sum(len(shift.routes) for shift in shifts), "route")
        lead("No route goes out." if fill is None else f"{routes}, {fill:.0%} full on average.")
    drawn = (
        markup.tanker_html(t, f"{trip.shift.plant} · {itinerary.truck(trip.shift)}") for trip, t in loaded
    )
    st.html(markup.tankers_html(drawn))
    _say_if_cut(shifts)


def trip_sheets(shown: Shown) -> None:
    with controls():
        itinerary, period, shifts = _chosen(shown, by_plant=False)
        names = {f"{shift.plant} · {itinerary.truck(shift)}": shift for shift in shifts}
        if not names:
            lead(f"{period_label(shown.instance, period)}: no truck goes out.")
            return
        name = st.selectbox("Truck", list(names), label_visibility="collapsed", width=300)
        caption("To print them all, export the web page or the workbook.")
    st.html(markup.trip_sheet_html(trip_sheet(itinerary, names[name])))


def _chosen(shown: Shown, *, by_plant: bool = True) -> tuple[Itinerary, int, list[Shift]]:
    """Pickers of a plan, a period and a plant, which these tabs share."""
    instance, plant = shown.instance, None
    itinerary = itinerary_of(instance, shown.solved.plans[shown.pick()])
    first = itinerary.busiest_period
    period = period_picker(instance, key=f"trucks-period-{shown.run.id}", only_one=first) or first
    if by_plant and len(instance.plants) > 1:
        plant = st.selectbox(
            "Plant",
            ["", *(site.id for site in instance.plants)],
            format_func=lambda name: name or "All plants",
            key=f"trucks-plant-{shown.run.id}",
            label_visibility="collapsed",
            width=190,
            persist_state="session",
        )
    return itinerary, period, itinerary.shifts(period, plant or None)


def _say_if_cut(shifts: list[Shift]) -> None:
    if len(shifts) > _MOST_TRUCKS:
        caption(f"The first {_MOST_TRUCKS} of {len(shifts):,} trucks. The workbook has them all.")
