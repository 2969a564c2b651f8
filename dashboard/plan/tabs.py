"""The views of a run's plans."""

from collections.abc import Callable

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.views import figures, fleet, orders, schedules, tables
from mdirp.views.itinerary import NetworkTraits, itinerary_of
from mdirp.views.scenes import plan_scene
from mdirp.views.sentences import horizon, outcome, price, stock_sentence, trips_sentence
from mdirp.views.stock_figures import stock_figure
from mdirp.views.stocks import stock_table, stocked_sites

from ..widgets.basics import caption, lead, period_picker, show_chart, show_map, show_table, show_typeset
from ..widgets.cost_scale import cost_scale
from . import trucks
from .live import show_convergence, show_weights
from .shown import Shown, controls

_MOST_TYPESET_TRIPS = 60
_MOST_COLUMNS = 12


def _costs(shown: Shown) -> None:
    instance, label = shown.instance, shown.solved.request.label
    costs = [(label(entry), cost) for entry, cost in shown.solved.costs.items()]
    left, right = st.columns([1.1, 1], gap="medium")
    with left:
        scale = cost_scale(costs, f"over {horizon(instance)}")
        bars = figures.cost_bars(costs, instance, narrow=True, **scale._asdict())
        show_chart(bars, key="costs", alt="Each plan's cost by component", view=str(scale), grow=True)
    with right:
        with controls():
            plan = shown.solved.plans[shown.pick()]
            period = period_picker(instance, key="overview-period", compact=True)
        show_map(instance, plan_scene(instance, plan, period), key="overview")
    closing = [itinerary_of(instance, plan).closing_stock for _, plan in shown.plans]
    emitted = [itinerary_of(instance, plan).ledger.emissions for _, plan in shown.plans]
    table = tables.cost_table(instance, costs, label="Policy", closing=closing, emissions=emitted)
    show_typeset(table.turned() if len(table.columns) > _MOST_COLUMNS and len(costs) <= 4 else table)
    if len(costs) > 1:
        caption(f"Premiums and extra stock are over {costs[0][0]}.")
    show_table(tables.activity_table(instance, shown.plans, label="Policy"))


def _routes(shown: Shown) -> None:
    instance = shown.instance
    with controls():
        period = period_picker(instance, key="routes-period")
        side_by_side = len(shown.plans) > 1 and st.toggle("Side by side", True)
    for side, column in enumerate(st.columns(2 if side_by_side else 1)):
        with column:
            with controls():
                entry = shown.pick("other", dearest=True) if side else shown.pick()
                plan = shown.solved.plans[entry]
                caption(trips_sentence(instance, plan, period))
            show_map(instance, plan_scene(instance, plan, period), key=f"routes-{side}")


def _stock(shown: Shown) -> None:
    instance = shown.instance
    sites = stocked_sites(instance)
    first_customer = next((sites.index(site.id) for site in instance.customers if site.all_tanks), 0)
    with controls():
        plan = shown.solved.plans[shown.pick()]
        site = st.selectbox("Site", sites, first_customer, label_visibility="collapsed", width=240)
        if site in itinerary_of(instance, plan).closed_plants:
            lead(f"{site} stays closed in this plan.")
            return
        lead(stock_sentence(instance, plan, site))
    figure = stock_figure(instance, plan, site)
    show_chart(figure, key="stock", alt="Stock against its limits", view=site, grow=True)
    show_table(stock_table(instance, plan, site))


def _orders(shown: Shown) -> None:
    instance = shown.instance
    with controls():
        entry = shown.pick()
        plan = shown.solved.plans[entry]
        lead(orders.orders_sentence(instance, plan))
    if instance.periods > 1:
        figure = orders.order_figure(instance, plan)
        show_chart(figure, key="orders", alt="Each order's range and the period chosen", view=str(entry))
        if left_out := orders.rows_left_out(instance):
            caption(left_out)
    show_table(orders.order_table(instance, plan))


def _vehicles(shown: Shown) -> None:
    instance = shown.instance
    with controls():
        entry = shown.pick()
        plan = shown.solved.plans[entry]
        lead(fleet.fleet_sentence(instance, plan))
    if by_type := NetworkTraits.of(instance).trucks:
        show_table(fleet.fleet_table(instance, plan))
        caption(fleet.FLEET_NOTE)
    left, right = st.columns(2, gap="medium")
    with left:
        figure = fleet.vehicle_figure(instance, plan)
        show_chart(figure, key="vehicles", alt="Vehicles in each period", view=str(entry), grow=not by_type)
    with right:
        figure = fleet.fill_figure(instance, plan)
        show_chart(figure, key="fill", alt="How full each route is", view=str(entry), grow=not by_type)
    show_table(tables.activity_table(instance, shown.plans, label="Policy"))


def _schedule(shown: Shown) -> None:
    makers: dict[str, Callable[[Instance, Plan], tables.Table]] = {
        "Trips": schedules.schedule_table,
        "Stop by stop": schedules.stop_table,
    }
    if shown.instance.suppliers:
        makers["Pickups"] = schedules.pickup_table
    with controls():
        plan = shown.solved.plans[shown.pick()]
        detail = st.segmented_control(
            "List", list(makers), default="Trips", required=True, label_visibility="collapsed"
        )
        lead(trips_sentence(shown.instance, plan))
    table = makers[detail](shown.instance, plan)
    (show_typeset if len(table.rows) <= _MOST_TYPESET_TRIPS else show_table)(table)


def _convergence(shown: Shown) -> None:
    instance, solved = shown.instance, shown.solved
    caption("Bold: the best valid plan so far. Faint: the solution being tried, which may break a rule.")
    show_convergence(instance, solved.request, solved.traces, run=shown.run)
    names = ("Policy", "Outcome", "Cost", "Lower bound")
    columns = (*map(tables.Column, names), *(tables.Column(n, "count") for n in ("Seconds", "Iterations")))
    rows: list[tables.Row] = [
        (
            solved.request.label(entry),
            outcome(result),
            price(instance, result.cost.total) if result.cost else None,
            None if result.bound is None else price(instance, result.bound),
            round(result.seconds, 1),
            result.iterations or None,
        )
        for entry, result in solved.results.items()
    ]
    show_table(tables.Table("Searches", columns, rows).without_empty_columns())
    weighted = {solved.request.label(e): trace.weights for e, trace in solved.traces.items() if trace.weights}
    if weighted:
        show_weights(weighted, key="final-weights")


def tabs_for(instance: Instance) -> dict[str, Callable[[Shown], None]]:
    traits = NetworkTraits.of(instance)
    tabs: dict[str, Callable[[Shown], None]] = {
        "Costs": _costs,
        "Routes": _routes,
        "Timeline": trucks.timeline,
        "Loading": trucks.loading,
        "Stock": _stock,
        "Orders": _orders,
        "Vehicles": _vehicles,
        "Schedule": _schedule,
        "Trip sheets": trucks.trip_sheets,
        "Convergence": _convergence,
    }
    wanted = {"Timeline": traits.hours, "Loading": traits.loadings, "Trip sheets": traits.trucks}
    wanted |= {"Stock": bool(stocked_sites(instance)), "Orders": traits.orders}
    return {name: view for name, view in tabs.items() if wanted.get(name, True)}
