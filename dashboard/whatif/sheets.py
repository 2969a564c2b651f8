"""Changing a scenario by editing any cell of a table. Only what the network uses has a column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.views.sentences import period_label
from mdirp.whatif import Fleet, Set
from mdirp.whatif.changes import Change
from mdirp.whatif.settings import SETTINGS, is_by_product, is_used, keys_used, values_of

from ..widgets.basics import caption, headline, show_problems
from .inputs import cancel_button, labelled, open_sites
from .scenario_state import ScenarioState, edition


@dataclass(frozen=True)
class _Sheet:
    """Named rows of numbers, and the change that an edit of each cell stands for."""

    corner: str
    rows: Sequence[str]
    headings: Sequence[str]
    columns: Sequence[Sequence[float | None]]
    change: Callable[[int, int, float | None], Change]
    empty: str = "No limit"


@dataclass(frozen=True)
class _Row:
    """A site, a tank or a vehicle type."""

    name: str
    record: Any
    sites: tuple[str, ...] = ()
    product: str | None = None
    vehicle: str | None = None

    def value(self, key: str) -> Any:
        return getattr(self.record, key.rpartition(".")[2])

    def set(self, key: str, value: float | None, period: int | None = None) -> Set:
        return Set(key, value, self.sites, period, product=self.product, vehicle=self.vehicle)


def _site_rows(state: ScenarioState, group: str) -> list[_Row]:
    names = set(open_sites(state, group))
    return [_Row(site.id, site, (site.id,)) for site in getattr(state.instance, group) if site.id in names]


def _tank_rows(state: ScenarioState) -> list[_Row]:
    customers = [row for row in _site_rows(state, "customers") if row.record.orders is None]
    tanks = [(row, tank) for row in customers for tank in row.record.tanks or ()]
    return [_Row(f"{row.name} ({t.product})", t, row.sites, t.product) for row, t in tanks] or customers


def _key_sheet(state: ScenarioState, corner: str, rows: Sequence[_Row], keys: Sequence[str]) -> _Sheet:
    return _Sheet(
        corner,
        [row.name for row in rows],
        [labelled(state.instance, key) for key in keys],
        [[row.value(key) for row in rows] for key in keys],
        lambda row, column, value: rows[row].set(keys[column], value),
    )


def _site_keys(state: ScenarioState, group: str) -> list[str]:
    """Return the keys that hold one number at each site."""
    return [key for key in keys_used(state.instance, group) if not SETTINGS[key].per_period]


def _site_sheet(state: ScenarioState, group: str) -> _Sheet:
    tanks_apart = state.instance.products or arrays_of(state.instance).ordered.any()
    keys = [key for key in _site_keys(state, group) if not (tanks_apart and is_by_product(key))]
    return _key_sheet(state, group[:-1].capitalize(), _site_rows(state, group), keys)


def _tank_sheet(state: ScenarioState) -> _Sheet:
    return _key_sheet(
        state, "Tank", _tank_rows(state), list(filter(is_by_product, _site_keys(state, "customers")))
    )


def _vehicle_sheet(state: ScenarioState) -> _Sheet:
    rows = [_Row(kind.id or "", kind, vehicle=kind.id) for kind in state.instance.vehicle_types]
    return _key_sheet(state, "Vehicle type", rows, keys_used(state.instance, "vehicle"))


def _settings_sheet(state: ScenarioState) -> _Sheet:
    instance = state.instance
    keys = keys_used(instance, "vehicle") if len(instance.vehicle_types) == 1 else []
    cells: list[tuple[str, str | None]] = [(key, None) for key in keys]
    for key in keys_used(instance, ""):
        by_product = [(key, product.id) for product in instance.products or () if is_by_product(key)]
        cells += by_product or [(key, None)]
    return _Sheet(
        "Setting",
        [labelled(instance, *cell) for cell in cells],
        ["Value"],
        [[values_of(instance, *cell)[0] for cell in cells]],
        lambda row, _, value: Set(cells[row][0], value, product=cells[row][1]),
    )


def _period_sheet(state: ScenarioState, key: str) -> _Sheet:
    group, periods = key.partition(".")[0], range(state.instance.periods)
    rows = _tank_rows(state) if group == "customers" else _site_rows(state, group)
    series = [row.value(key) for row in rows]
    return _Sheet(
        group[:-1].capitalize(),
        [row.name for row in rows],
        [period_label(state.instance, period + 1) for period in periods],
        [[each[period] if isinstance(each, tuple) else each for each in series] for period in periods],
        lambda row, column, value: rows[row].set(key, value, column + 1),
    )


def _fleet_sheet(state: ScenarioState) -> _Sheet:
    net, plants = arrays_of(state.instance), open_sites(state, "plants")
    types = [kind.id or "" for kind in net.types]

    def change(row: int, column: int, value: Any) -> Fleet:
        if value is None or value != int(value):
            raise InputError(
                f"{plants[row]} needs a whole number of the type {types[column]}. Give one, or 0."
            )
        return Fleet(int(value), (plants[row],), types[column])

    columns = net.fleet[[net.plants.index[name] for name in plants]].T
    return _Sheet("Plant", plants, types, [_finite(column) for column in columns], change)


def _leg_sheet(state: ScenarioState, key: str, title: str) -> _Sheet:
    net = arrays_of(state.instance)
    names = [name for group in ("plants", "suppliers", "customers") for name in open_sites(state, group)]
    site = st.selectbox(f"{title} from and to", names)
    others = [name for name in names if name != site]
    nodes = [net.node[name] for name in others]
    legs = net.geometry.between if key == "distance" else partial(net.driving_hours, 0)
    columns = [_finite(legs(net.node[site], nodes)), _finite(legs(nodes, net.node[site]))]

    def change(row: int, back: int, value: float | None) -> Set:
        return Set(key, value, (others[row], site) if back else (site, others[row]))

    return _Sheet("Site", others, [f"From {site}", f"To {site}"], columns, change, "No road")


def _finite(values: Any) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in values.tolist()]


def _sheets(state: ScenarioState) -> dict[str, Callable[[], _Sheet]]:
    instance = state.instance
    has_orders, has_tanks = arrays_of(instance).ordered.any(), not arrays_of(instance).ordered.all()
    has_own_keys = not all(map(is_by_product, _site_keys(state, "customers")))
    offered: dict[str, tuple[object, Callable[[], _Sheet]]] = {
        "Tanks": (has_tanks and (instance.products or has_orders), partial(_tank_sheet, state)),
        "Customers": (
            has_own_keys or not (instance.products or has_orders),
            partial(_site_sheet, state, "customers"),
        ),
        "Demand": (has_tanks, partial(_period_sheet, state, "customers.demand")),
        "Plants": (True, partial(_site_sheet, state, "plants")),
        "Inflow": (not instance.is_plain_distribution, partial(_period_sheet, state, "plants.inflow")),
        "Suppliers": (not instance.is_plain_distribution, partial(_site_sheet, state, "suppliers")),
        "Prices": (is_used(instance, "suppliers.price"), partial(_period_sheet, state, "suppliers.price")),
        "Types": (len(instance.vehicle_types) > 1, partial(_vehicle_sheet, state)),
        "Fleet": ("fleet" in arrays_of(instance).rules, partial(_fleet_sheet, state)),
        "Settings": (True, partial(_settings_sheet, state)),
        "Distances": (instance.distance == "matrix", partial(_leg_sheet, state, "distance", "Distances")),
        "Driving hours": (instance.duration_matrix, partial(_leg_sheet, state, "duration", "Driving hours")),
    }
    return {title: sheet for title, (used, sheet) in offered.items() if used}


def show_table_tool(state: ScenarioState) -> None:
    sheets = _sheets(state)
    headline("Edit any cell.", "Apply one table's edits before opening another. Each can be taken back.")
    bar = st.container(horizontal=True, vertical_alignment="center")
    title = bar.segmented_control(
        "Table", list(sheets), default=next(iter(sheets)), required=True, label_visibility="collapsed"
    )
    messages, sheet = st.container(), sheets[str(title)]()
    edits = _edits(sheet, str(title))
    with bar:
        clicked = st.button("Apply edits", type="primary")
        cancel_button()
    with messages:
        try:
            if clicked and edits:
                state.add(*(sheet.change(*edit) for edit in edits))
            elif clicked:
                caption("Nothing is edited yet. Double-click a cell to change it.")
        except InputError as error:
            show_problems(error, "Those edits do not fit.")


def _edits(sheet: _Sheet, title: str) -> list[tuple[int, int, float | None]]:
    import pandas as pd

    cells = pd.DataFrame({str(i): column for i, column in enumerate(sheet.columns)}, dtype=float)
    cells.insert(0, "name", list(sheet.rows))
    formats = {
        str(index): st.column_config.NumberColumn(heading, format="%,.10g")
        for index, heading in enumerate(sheet.headings)
    }
    formats["name"] = st.column_config.TextColumn(sheet.corner, disabled=True, pinned=True)
    key = f"whatif-sheet-{title}-{sheet.headings[0]}-{edition()}"
    st.data_editor(
        cells,
        column_config=formats,
        hide_index=True,
        key=key,
        placeholder=sheet.empty,
        height="auto" if len(sheet.rows) < 12 else 460,
    )
    return [
        (int(row), int(column), value)
        for row, edited in st.session_state[key]["edited_rows"].items()
        for column, value in edited.items()
        if value != sheet.columns[int(column)][int(row)]
    ]
