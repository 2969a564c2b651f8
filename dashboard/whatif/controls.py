"""The quick controls: each asks for one change and adds it to the scenario."""

from collections.abc import Callable, Sequence

import streamlit as st

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.views.escaping import for_markdown
from mdirp.whatif import ChoosePlants, Close, OwnOrders, SafetyStock, Scale, Set
from mdirp.whatif.settings import is_used, values_of

from ..widgets.basics import caption, show_problems
from . import fleet_controls, hours_controls, inputs
from .inputs import fresh, open_sites
from .scenario_state import ScenarioState, edition, use_tool

_MOST_BUTTONS = 12


def show(state: ScenarioState) -> None:
    net = arrays_of(state.baseline)
    has_tanks = not net.ordered.all()
    offered = {
        "Supply": not state.instance.is_plain_distribution,
        "Tank sizes": has_tanks,
        "Safety stock": has_tanks,
        "Holding cost": has_tanks,
        "Deliveries": has_tanks,
        "Blend": not state.instance.is_plain_distribution,
        "Fleet": bool(net.rules & {"fleet", "vehicle_types", "standing_cost"}),
        "Compartments": bool(net.rules & {"compartments", "products"}),
        "Hours": bool(net.rules) and net.timed,
        "Closed days": bool(net.rules) and net.periods > 1 and (net.timed or "closed" in net.rules),
    }
    menus: dict[str, tuple[str, Callable[[ScenarioState], None]]] = {
        "Close a site": ("block", _close),
        "Plants": ("warehouse", _plants),
        "Demand": ("trending_up", _demand),
        "Deliveries": ("call_received", _deliveries),
        "Vehicles": ("local_shipping", fleet_controls.vehicles),
        "Fleet": ("garage", fleet_controls.fleet),
        "Compartments": ("view_week", fleet_controls.compartments),
        "Hours": ("schedule", hours_controls.hours),
        "Closed days": ("event_busy", hours_controls.closed_days),
        "Tank sizes": ("propane_tank", _tanks),
        "Safety stock": ("health_and_safety", _safety),
        "Holding cost": ("payments", _holding),
        "Supply": ("factory", _supply),
        "Blend": ("water_drop", _blend),
    }
    with st.container(key="whatif-controls", gap="xsmall"):
        for label, (icon, draw) in menus.items():
            if not offered.get(label, True):
                continue
            with (
                st.popover(label, icon=f":material/{icon}:", width="stretch", key=f"menu-{icon}-{edition()}"),
                st.container(width=380, gap="small"),
            ):
                try:
                    draw(state)
                except InputError as error:
                    show_problems(error, "That change does not fit.")
        for label, icon, tool in (
            ("Add or move", "add_location_alt", "map"),
            ("Edit a table", "table", "table"),
        ):
            st.button(label, icon=f":material/{icon}:", width="stretch", on_click=use_tool, args=(tool,))


def closing(instance: Instance, site: str, *, move_vehicles: bool = True) -> Close:
    return Close(site, move_vehicles=move_vehicles and site in _with_own_vehicles(instance))


def _with_own_vehicles(instance: Instance) -> list[str]:
    """Return the plants whose vehicles could go to another plant."""
    plants = instance.plants if arrays_of(instance).rules and len(instance.plants) > 1 else ()
    return [plant.id for plant in plants if plant.fleet or plant.max_vehicles]


def _close(state: ScenarioState) -> None:
    moved = bool(_with_own_vehicles(state.baseline)) and st.checkbox(
        "A plant's vehicles go to the other plants", True, key=fresh("move-vehicles")
    )
    for group in ("plants", "suppliers", "customers"):
        names, chosen = open_sites(state, group), None
        if names and len(names) <= _MOST_BUTTONS:
            caption(group.capitalize())
            with st.container(horizontal=True, gap="xsmall"):
                clicked = [
                    n
                    for i, n in enumerate(names)
                    if st.button(for_markdown(n), key=fresh(f"close-{group}-{i}"))
                ]
            chosen = next(iter(clicked), None)
        elif names:
            chosen = st.selectbox(
                group.capitalize(), names, None, key=fresh(f"close-{group}"), placeholder="Choose one"
            )
        if chosen is not None:
            state.add(closing(state.instance, chosen, move_vehicles=moved))


def _plants(state: ScenarioState) -> None:
    choice, throughput = "Let mdirp choose", "Throughput"
    several = len(open_sites(state, "plants")) > 1
    what = inputs.one_of("What", [choice, throughput], "plants-what") if several else throughput
    sites, key = inputs.sites(state, "plants", "plants"), "plants.max_throughput"
    if what == choice:
        caption("The plan opens those of them that pay. To weigh new sites too, add them on the map first.")
        if st.button("Choose among these plants", type="primary", key=fresh("choose")):
            state.add(ChoosePlants(sites))
        return
    caption("The most that a plant's routes may carry in one period. Empty is no limit.")
    chosen = sites or open_sites(state, "plants")
    limits = {plant.max_throughput for plant in state.instance.plants if plant.id in chosen}
    with st.form(fresh("throughput"), border=False):
        now = next(iter(limits)) if len(limits) == 1 else None
        limit = inputs.number(state.instance, key, now, place=str(sites))
        if st.form_submit_button("Apply", type="primary") and limits != {limit}:
            state.add(Set(key, limit, sites))


def _deliveries(state: ScenarioState) -> None:
    what = inputs.one_of("What", ["Least drop", "Customers order"], "deliveries-what")
    sites = inputs.sites(state, "customers", "deliveries", with_tanks=True)
    if what == "Least drop":
        product = inputs.product(state, "deliveries")
        if (amount := inputs.new_value(state.instance, "customers.min_drop", None, "")) is not None:
            state.add(Set("customers.min_drop", amount, sites, product=product))
        return
    caption(
        "What do we gain by managing their tanks? Set that against each customer ordering a full tank on the "
        "day that it would run short."
    )
    if st.button("Let them order", type="primary", key=fresh("own-orders")):
        state.add(OwnOrders(sites))


def _demand(state: ScenarioState) -> None:
    product, sites = inputs.product(state, "demand"), inputs.sites(state, "customers", "demand")
    if (factor := inputs.percent("demand", "Demand")) is not None:
        state.add(Scale("customers.demand", factor, sites, product=product))


def _scale_tanks(state: ScenarioState, field: str, label: str, steps: Sequence[int]) -> None:
    where = st.segmented_control(
        "At",
        ["Customers", "Plants", "Both"],
        default="Customers",
        required=True,
        key=fresh(f"{field}-at"),
        label_visibility="collapsed",
    )
    groups = ["customers", "plants"] if where == "Both" else [str(where).lower()]
    product = inputs.product(state, field) if where == "Customers" else None
    sites = () if where == "Both" else inputs.sites(state, groups[0], f"{field}-{where}", with_tanks=True)
    if (factor := inputs.percent(field, label, steps)) is not None:
        state.add(*(Scale(f"{group}.{field}", factor, sites, product=product) for group in groups))
    if product and len(sites) == 1 and (sites[0], product) in (net := arrays_of(state.instance)).tank_index:
        key, now = f"customers.{field}", getattr(net.tanks, field)[net.tank_index[sites[0], product]]
        if (value := inputs.new_value(state.instance, key, now, f"{sites[0]}-{product}")) is not None:
            state.add(Set(key, value, sites, product=product))


def _tanks(state: ScenarioState) -> None:
    _scale_tanks(state, "capacity", "Tank size", inputs.STEPS)


def _holding(state: ScenarioState) -> None:
    _scale_tanks(state, "holding_cost", "Holding cost", (-50, -20, 20, 50, 100))


def _safety(state: ScenarioState) -> None:
    product, sites = (
        inputs.product(state, "safety"),
        inputs.sites(state, "customers", "safety", with_tanks=True),
    )
    with st.form(fresh("safety"), border=False):
        kept, tanks = (
            sum(values_of(state.instance, f"customers.{k}", product)) for k in ("min_stock", "capacity")
        )
        usual = round(100 * kept / (tanks or 1))
        share = st.slider("Safety stock, as a share of the tank", 0, 100, usual, format="%d%%")
        if st.form_submit_button("Apply", type="primary"):
            state.add(SafetyStock(share / 100, sites, product=product))


def _supply(state: ScenarioState) -> None:
    if not state.instance.suppliers:
        caption("This network has no suppliers. Add one on the map, or change a plant's inflow in its table.")
        return
    priced = is_used(state.baseline, "suppliers.price")
    what = inputs.one_of("What", ["Price", "Availability"], "supply-what") if priced else "Availability"
    sites = inputs.sites(state, "suppliers", "supply")
    chosen = [
        site for site in state.instance.suppliers if site.id in (sites or open_sites(state, "suppliers"))
    ]
    if what == "Price":
        _price(state, sites, {site.price for site in chosen})
    elif all(site.availability is not None for site in chosen):
        if (factor := inputs.percent("supply", "Availability", (-50, -20, -10, 20, 50))) is not None:
            state.add(Scale("suppliers.availability", factor, sites))
    else:
        with st.form(fresh("supply"), border=False):
            amount = inputs.number(state.instance, "suppliers.availability", None)
            if st.form_submit_button("Apply", type="primary"):
                state.add(Set("suppliers.availability", amount, sites))


def _price(state: ScenarioState, sites: Sequence[str], prices: set[float | tuple[float, ...]]) -> None:
    if any(prices) and (factor := inputs.percent("price", "Price")) is not None:
        state.add(Scale("suppliers.price", factor, sites))
    now = next(iter(prices)) if len(prices) == 1 else None
    value = inputs.new_value(
        state.instance, "suppliers.price", None if isinstance(now, tuple) else now, str(sites)
    )
    if value is not None:
        state.add(Set("suppliers.price", value, sites))


def _blend(state: ScenarioState) -> None:
    instance = state.instance
    with st.form(fresh("blend"), border=False):
        names: list[str | None] = [product.id for product in instance.products or ()]
        changes = [
            Set("input_ratio", value, product=name)
            for name, now in zip(names or [None], values_of(instance, "input_ratio"), strict=True)
            if (value := inputs.number(instance, "input_ratio", now, only=name)) != now
        ]
        caption("The input that one unit of product takes: 0.27 is a 27% blend.")
        if st.form_submit_button("Apply", type="primary") and changes:
            state.add(*changes)
