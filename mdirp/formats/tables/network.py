"""Grids to a network."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mdirp.errors import InputError, Problem
from mdirp.formats.defaults import name_after, note_defaults
from mdirp.formats.keys import ASSUMED_SHEET, SERIES, SHEET_KEYS
from mdirp.formats.reading import Findings
from mdirp.formats.settings import put, with_settings
from mdirp.formats.tables.cells.numbers import Numbers
from mdirp.formats.tables.grids.grid import Grid, as_text
from mdirp.formats.tables.readers import missing_values
from mdirp.formats.tables.readers.base_unit import choose_unit
from mdirp.formats.tables.readers.day_orders import are_orders, take_as_orders
from mdirp.formats.tables.readers.distances import distance_layout, read_legs
from mdirp.formats.tables.readers.draft import Draft, Record
from mdirp.formats.tables.readers.horizon import lay_out_series, read_labels
from mdirp.formats.tables.readers.orders import are_without_tanks, order_layout, read_orders
from mdirp.formats.tables.readers.series import SeriesReader, series_layout
from mdirp.formats.tables.readers.settings import (
    give_to_sites,
    read_settings,
    settings_above,
    settings_layout,
)
from mdirp.formats.tables.readers.site_layouts import site_layouts
from mdirp.formats.tables.readers.sites import read_sites
from mdirp.formats.tables.readers.tanks import join_tanks, product_layout, product_names, read_products
from mdirp.formats.tables.readers.towns import place_by_town
from mdirp.formats.tables.readers.vehicles import read_vehicles, vehicle_layout
from mdirp.formats.tables.recognising.addresses import is_placed_by_town
from mdirp.formats.tables.recognising.answers import set_option
from mdirp.formats.tables.recognising.blocks import blocks
from mdirp.formats.tables.recognising.kinds import classify
from mdirp.formats.tables.recognising.order_columns import is_named_orders
from mdirp.formats.tables.recognising.product_tables import with_products
from mdirp.formats.tables.recognising.vehicle_columns import vehicle_table
from mdirp.model.instance import Instance
from mdirp.wording import listing, quoted


def network_of(grids: Sequence[Grid], name: str, findings: Findings) -> Instance | None:
    """Return the network in the grids, or None if `findings` holds problems."""
    remarks = [grid for grid in grids if grid.literal and grid.hints[:1] == (ASSUMED_SHEET,)]
    assumed = [as_text(cell) for grid in remarks for row in grid.rows[1:] for cell in row[:1] if cell != ""]
    grids = [grid for grid in grids if grid not in remarks]
    kinds = classify(with_products([block for grid in grids for block in blocks(grid)]), findings)
    draft = Draft(findings, literal=any(grid.literal for grid, _ in kinds))
    try:
        _read_tables(kinds, draft)
        if not _require_sites(draft, grids):
            return None
        raw = _content(draft, name) | {"assumed": assumed}
    finally:
        _gather_notes(findings, [grid for grid, _ in kinds])
    raw = with_settings(raw, findings)
    draft.reported |= {problem.path for problem in findings.problems if problem.path}
    try:
        instance = Instance.from_dict(raw)
    except InputError as error:
        findings.problems += [_located(p, draft) for p in error.problems if not _is_reported(p, draft)]
        if not findings.problems:
            raise
        return None
    _note_defaults(draft, instance)
    note_defaults(raw, instance, findings)
    return instance


def _read_tables(kinds: list[tuple[Grid, str]], draft: Draft) -> None:
    """Read every table into the draft. Layouts come first, since any table may show the decimal mark."""
    findings = draft.findings
    products = [product_layout(grid, findings) for grid, kind in kinds if kind == "products"]
    sites = site_layouts(kinds, [name for table in products for name in product_names(table)], findings)
    lists = {grid: vehicle_table(grid, kind) for grid, kind in kinds if kind in ("vehicle", "fleet")}
    vehicles = [vehicle_layout(table, findings) for table in lists.values() if table]
    setting_grids = [
        (grid, kind) for grid, kind in kinds if kind in ("settings", "vehicle") and not lists.get(grid)
    ]
    setting_grids = setting_grids or [(grid, "settings") for table in sites for grid in settings_above(table)]
    settings = [(kind, *settings_layout(grid, kind, findings)) for grid, kind in setting_grids]
    orders = {
        grid: order_layout(grid)
        for grid, kind in kinds
        if kind == "orders" or (kind == "demand" and is_named_orders(grid))
    }
    among_sites = [
        replace(table.orders, numeric=[table.orders.index("quantity") or 0])
        for table in sites
        if table.orders
    ]
    series = [series_layout(grid, kind) for grid, kind in kinds if kind in (*SERIES, "levels")]
    listed = [*(table for grid, table in orders.items() if (grid, "orders") in kinds), *among_sites]
    legs = [
        distance_layout(grid, kind, findings) for grid, kind in kinds if kind in ("distances", "durations")
    ]
    numbers = Numbers(
        [*(table for _, table, _ in settings), *products, *sites, *vehicles, *series, *legs, *listed],
        findings,
    )
    has_angles = any(
        table.column("lat") or table.column("position") or is_placed_by_town(table) for table in sites
    )
    if is_spherical := has_angles and all(table.kind == "durations" for table in legs):
        numbers.scales.adopt("distance", "km")
    choose_unit(
        [*sites, *vehicles, *series, *listed],
        [e for _, _, entries in settings for e in entries],
        numbers.scales,
        findings,
    )
    for kind, table, entries in settings:
        read_settings(table, kind, entries, numbers, draft)
    for table in products:
        read_products(table, numbers, draft)
    read_sites(sites, numbers, draft)
    read_vehicles(vehicles, numbers, draft)
    for table in series:
        if table.grid in orders and are_without_tanks(orders[table.grid], draft):
            listed.append(orders[table.grid])
        else:
            SeriesReader(table, numbers, draft).read()
    for grid in (grid for grid, kind in kinds if kind == "periods"):
        read_labels(grid, draft)
    read_legs(legs, numbers, draft)
    lay_out_series(draft, numbers.uses_decimal_comma)
    read_orders(listed, numbers, draft)
    if not draft.literal:
        _take_units(draft, numbers, is_spherical)
        if draft.calendar_unit:
            draft.settings.setdefault("units.period", draft.calendar_unit)


def _take_units(draft: Draft, numbers: Numbers, is_spherical: bool) -> None:
    units = {f"units.{role}": unit.symbol for role, unit in numbers.scales.base.items()}
    if is_spherical and len(units) == 1:
        return
    if taken := [symbol for key, symbol in units.items() if key not in draft.settings]:
        draft.findings.notes.append(f"Units, as the tables name them: {listing(taken)}.")
    draft.settings = units | draft.settings


def _content(draft: Draft, name: str) -> Record:
    """Return the draft as an instance file's content, before the user's settings."""
    if are_orders(draft):
        take_as_orders(draft)
    products = join_tanks(draft)
    give_to_sites(draft)
    missing_values.require_columns(draft)
    missing_values.require_settings(draft, has_products=bool(products))
    place_by_town(draft)
    missing_values.require_positions(draft)
    missing_values.require_demand(draft)
    missing_values.warn_of_assigned_plants(draft)
    missing_values.warn_of_unread_access(draft)
    missing_values.drop_unknown_access(draft)
    missing_values.drop_idle_service_times(draft)
    raw: Record = {**draft.sites, **draft.matrices, "period_labels": draft.labels}
    raw["name"] = name or name_after(str(plant.get("id", "")) for plant in draft.sites["plants"])
    raw |= {"products": products, "vehicles": draft.vehicles or None}
    for key in SHEET_KEYS:
        if key in draft.settings:
            put(raw, key, draft.settings[key])
    return raw


def _gather_notes(findings: Findings, grids: list[Grid]) -> None:
    """Sort the notes so that each table's stand together, in the files' order."""
    starts = [(f"{grid.name}:", f"{grid.name}, row") for grid in grids]
    findings.notes.sort(
        key=lambda note: next((at for at, s in enumerate(starts) if note.startswith(s)), len(starts))
    )


def _require_sites(draft: Draft, grids: Sequence[Grid]) -> bool:
    """Return whether there is enough of a network to go on."""
    absent = [group for group in ("plants", "customers") if not draft.sites[group]]
    if unexplained := [group for group in absent if (group,) not in draft.reported]:
        where = listing([quoted(grid.name) for grid in grids], last="or") or "the workbook"
        draft.findings.refuse(
            "",
            f"No {' or '.join(unexplained)} were found in {where}. Give a sheet or file of that name with a "
            "row for each, or one table with a type column, or point to the table with "
            f"{set_option('table.NAME', unexplained[0])}.",
        )
    draft.reported |= {(group,) for group in absent}
    return len(absent) < 2


def _is_reported(problem: Problem, draft: Draft) -> bool:
    path = problem.path
    if (
        path[-1:] in (("lat",), ("x",))
        and (*path[:-1], {"lat": "lon", "x": "y"}[str(path[-1])]) in draft.reported
    ):
        return "missing" in problem.message
    if path[-1:] == ("capacity",) and (*path[:-1], "compartments") in draft.reported:
        return "missing" in problem.message
    return path in draft.reported or (path[:2] == ("distance_matrix", "ids") and path[:1] in draft.reported)


def _located(problem: Problem, draft: Draft) -> Problem:
    path: Any = problem.path
    if ".".join(map(str, path)) in draft.findings.settings:
        return Problem(f"--set {'.'.join(path)}", problem.message, path)
    place = next(filter(None, (draft.places.get(path[:size]) for size in (4, 2, 1))), problem.place)
    message = problem.message
    if path[-1:] == ("speed",) and "missing" in message:
        name = "vehicle" if path[0] == "vehicle" else f"vehicles.{draft.vehicles[path[1]]['id']}"
        draft.findings.missing.append(f"{name}.speed")
        way_out = (
            "Give the vehicle a speed or add a Durations table, or set one as in "
            f"{set_option(f'{name}.speed', '60')}."
        )
        message = f"{message.rpartition('. Give')[0]}. {way_out}"
    elif path[-1:] == ("lat",) and _looks_swapped(draft.sites[path[0]][path[1]], draft):
        message += " Are its latitude and longitude swapped?"
    return Problem(place, message, path)


def _looks_swapped(site: Record, draft: Draft) -> bool:
    others = [
        other
        for sites in draft.sites.values()
        for other in sites[:50]
        if "lat" in other and other is not site
    ]
    if abs(site.get("lat", 0)) <= 90 or abs(site.get("lon", 180)) > 90:
        return False
    return any(abs(other["lat"]) > 90 or abs(other["lat"] - site["lon"]) < 10 for other in others)


def _note_defaults(draft: Draft, instance: Instance) -> None:
    findings = draft.findings
    if instance.needs_input and not instance.suppliers:
        findings.notes.append("There are no suppliers: plants have only their stock and inflow.")
    plain = [
        key for key in findings.defaulted if key in SHEET_KEYS and key not in ("periods", "vehicle.speed")
    ]
    defaults = [f"{key} {missing_values.default_in_words(key)}" for key in plain]
    if "distance" not in draft.settings | dict(findings.settings):
        defaults.insert(0, f"distance {instance.distance}")
    if defaults:
        findings.notes.append(f"By default: {'; '.join(defaults)}.")
