"""The Demand tab: the horizon, and how sales, invoices or readings become demand."""

from datetime import date

import streamlit as st

from mdirp.formats.mapping.applying.demand import SOURCE_NAMES
from mdirp.formats.mapping.applying.outcome import History
from mdirp.limits import MAX_HISTORY, MAX_PERIODS
from mdirp.views.imports import history_figure, orders_by_period

from ...widgets.basics import caption, show_chart, show_typeset
from . import controls
from .state import Draft

_METHODS = {
    "mean": "The mean, every day",
    "weekday": "Each weekday's mean",
    "as given": "The days as they are",
}
_OVER = {"calendar": "All calendar days", "recorded": "Days that have a row"}
_COVERS = {"day": "A day, or less", "week": "A week", "month": "A month"}
_MOST_TANKS, _WIDTH = 2_000, 172


def show(draft: Draft) -> None:
    outcome, choice = draft.outcome, draft.mapping.demand

    def choose(label: str, name: str, options: dict[str, str], value: str = "") -> None:
        setter = controls.attribute(choice, name)
        controls.pick(draft, label, options, value or getattr(choice, name), setter, width=_WIDTH)

    history = outcome.history
    is_undated = any(
        t.role == "sales" and not (t.headed("date") or t.headed("in_period") or t.headed("year"))
        for t in draft.mapping.tables
    )
    with controls.row():
        limits = {"min_value": 1.0, "max_value": float(MAX_PERIODS), "step": 1.0}
        controls.added_value(draft, "periods", str(outcome.periods), width=_WIDTH, **limits)
        choose("A period is", "period", {"day": "A day", "week": "A week"})
        if history:
            sources = {source: SOURCE_NAMES[source].capitalize() for source in sorted(history.sources)}
            choose("Demand comes from", "source", sources, history.sources[0])
            if history.sources[0] in ("sold", "delivered"):
                choose("A row covers", "row_covers", _COVERS)
        if is_undated:
            controls.added_value(draft, "days_covered", "needed", width=_WIDTH, max_value=float(MAX_HISTORY))
        if not (history or outcome.orders) or "daily_demand" in draft.mapping.values:
            controls.added_value(draft, "daily_demand", width=260)
    if outcome.orders:
        show_typeset(orders_by_period(outcome))
    elif not history:
        caption('No table holds sales or readings by date, so demand is what a column gives under "Tables".')
    if not history:
        return
    with controls.row():
        choose("Demand is", "method", _METHODS)
        if choice.method != "as given":
            choose("The mean is over", "over", _OVER)
        _dates(draft, history)
    _chart(draft, history)


def _dates(draft: Draft, history: History) -> None:
    choice = draft.mapping.demand

    def keep(start: int, end: int) -> None:
        start, end = sorted(min(max(day - history.first, 0), history.days - 1) for day in (start, end))
        choice.days, choice.skip_last = end - start + 1 if start else None, history.days - 1 - end

    start, end = history.first + history.chosen.start, history.first + history.chosen.stop - 1
    _day(draft, history, "From", start, lambda day: keep(day, end))
    _day(draft, history, "To", end, lambda day: keep(start, day))


def _day(draft: Draft, history: History, label: str, day: int, put: controls.Setter) -> None:
    least, most = history.first, history.first + history.days - 1
    if not history.is_dated:
        st.number_input(
            f"{label} day", least, most, width=_WIDTH, **controls.bound(draft, (label, most), day, put)
        )
        return
    shown, first, last = map(date.fromordinal, (day, least, most))
    tie = controls.bound(draft, (label, least, most), shown, lambda it: it and put(it.toordinal()))
    st.date_input(label, None, first, last, format="YYYY-MM-DD", width=_WIDTH, **tie)


def _chart(draft: Draft, history: History) -> None:
    outcome, choice = draft.outcome, draft.mapping.demand
    holders = sorted(holder for holder in history.used if holder in outcome.tanks)[:_MOST_TANKS]
    if not holders:
        caption('No tank has a history yet. See "Tables" and "Codes".')
        return
    with controls.row():
        holder = st.selectbox(
            "Show the tank", holders, format_func=lambda it: " ".join(it).strip(), width=2 * _WIDTH
        )
        tie = controls.bound(draft, "spread", choice.spread, controls.attribute(choice, "spread"))
        st.checkbox("Keep the spread, for the long run", **tie)
    alt = "What one tank used, and the demand that is planned for it"
    show_chart(
        history_figure(outcome, history, holder),
        key="import-history",
        alt=alt,
        view=f"{holder}{history.first}",
    )
