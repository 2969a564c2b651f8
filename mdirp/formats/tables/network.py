"""Grids to a network."""

from collections.abc import Sequence
from typing import Any

from mdirp.errors import InputError, Problem
from mdirp.formats.reading import Findings
from mdirp.formats.settings import SHEET_KEYS, with_settings
from mdirp.formats.tables.cells.numbers import Numbers
from mdirp.formats.tables.grids.grid import Grid
from mdirp.formats.tables.readers.distances import DistanceReader, distance_layout
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.readers.horizon import lay_out_series, read_labels
from mdirp.formats.tables.readers.series import OWNERS, SeriesReader, series_layout
from mdirp.formats.tables.readers.settings import read_settings, settings_above, settings_layout
from mdirp.formats.tables.readers.sites import SiteReader, site_layout
from mdirp.formats.tables.recognising.answers import flag
from mdirp.formats.tables.recognising.kinds import blocks, classify
from mdirp.model.consistency import GROUPS
from mdirp.model.instance import Instance
from mdirp.wording import listing, quoted

_REQUIRED = {"periods": "7", "input_ratio": "0.27", "vehicle.capacity": "30000"}
_DEFAULTS = {
    "vehicle.fixed_cost": "0",
    "vehicle.cost_per_distance": "1",
    "vehicle.max_route_distance": "unlimited",
}


def network_of(grids: Sequence[Grid], name: str, findings: Findings) -> Instance | None:
    """None if `findings` holds problems."""
    draft = Draft(findings)
    kinds = classify([block for grid in grids for block in blocks(grid)], findings)
    try:
        _read_tables(kinds, draft)
    finally:
        _gather_notes(findings, [grid for grid, _ in kinds])
    if not _require_sites(draft, grids):
        return None
    _require_settings(draft)
    _require_positions(draft)
    _require_demand(draft)
    raw = with_settings({"name": name, **draft.sites, "distance_matrix": draft.matrix}, draft.settings, [])
    raw = with_settings({**raw, "period_labels": draft.labels}, findings.settings, findings.notes)
    try:
        instance = Instance.from_dict(raw)
    except InputError as error:
        findings.problems += [_located(p, draft) for p in error.problems if not _is_reported(p, draft)]
        if not findings.problems:
            raise
        return None
    _note_defaults(draft, instance)
    return instance


def _read_tables(kinds: list[tuple[Grid, str]], draft: Draft) -> None:
    """All layouts come first, since any table's numbers may settle how another's are written."""
    findings = draft.findings
    sites = [site_layout(grid, kind, findings) for grid, kind in kinds if kind in (*GROUPS, "sites")]
    holders = [(grid, kind) for grid, kind in kinds if kind in ("settings", "vehicle")]
    holders = holders or [(grid, "settings") for table in sites for grid in settings_above(table)]
    settings = [(kind, *settings_layout(grid, kind, findings)) for grid, kind in holders]
    series = [series_layout(grid, kind, findings) for grid, kind in kinds if kind in OWNERS]
    distances = [distance_layout(grid, findings) for grid, kind in kinds if kind == "distances"]
    numbers = Numbers([*(table for _, table, _ in settings), *sites, *series, *distances], findings)
    is_spherical = not distances and any(table.column("lat") or table.column("position") for table in sites)
    if is_spherical:
        numbers.scales.adopt("distance", "km")
    for kind, table, entries in settings:
        read_settings(table, kind, entries, numbers, draft)
    for table in sites:
        SiteReader(table, numbers, draft).read()
    for table in series:
        SeriesReader(table, numbers, draft).read()
    for grid in (grid for grid, kind in kinds if kind == "periods"):
        read_labels(grid, draft)
    if distances:
        reader = DistanceReader(numbers, draft)
        for table in distances:
            reader.read(table)
        reader.finish()
    lay_out_series(draft, numbers.uses_decimal_comma)
    if not any(grid.literal for grid, _ in kinds):
        units = {f"units.{role}": unit.symbol for role, unit in numbers.scales.base.items()}
        if is_spherical and len(units) == 1:
            return
        if taken := [symbol for key, symbol in units.items() if key not in draft.settings]:
            findings.notes.append(f"Units, as the tables name them: {listing(taken)}.")
        draft.settings = units | draft.settings


def _gather_notes(findings: Findings, grids: list[Grid]) -> None:
    """Each table's notes together, in the files' order."""
    starts = [(f"{grid.name}:", f"{grid.name}, row") for grid in grids]
    findings.notes.sort(
        key=lambda note: next((at for at, s in enumerate(starts) if note.startswith(s)), len(starts))
    )


def _require_sites(draft: Draft, grids: Sequence[Grid]) -> bool:
    """Whether there is enough of a network to go on."""
    absent = [group for group in ("plants", "customers") if not draft.sites[group]]
    if unexplained := [group for group in absent if (group,) not in draft.reported]:
        where = listing([quoted(grid.name) for grid in grids], last="or") or "the workbook"
        draft.findings.refuse(
            "",
            f"No {' or '.join(unexplained)} were found in {where}. Give a sheet or file of that name with a "
            "row for each, or one table with a type column, or point to the table with "
            f"{flag('table.NAME', unexplained[0])}.",
        )
    draft.reported |= {(group,) for group in absent}
    if not draft.sites["suppliers"] and not absent:
        draft.findings.notes.append("There are no suppliers: plants have only their stock and inflow.")
    return len(absent) < 2


def _require_settings(draft: Draft) -> None:
    findings = draft.findings
    for key, example in _REQUIRED.items():
        path = tuple(key.split("."))
        if key in draft.settings or findings.settings.get(key) is not None:
            continue
        if path not in draft.reported and (key != "periods" or draft.sites["customers"]):
            findings.missing.append(key)
            way_out = (
                f"Add a row {SHEET_KEYS[key]} to a Settings table, or give it as in {flag(key, example)}."
            )
            findings.refuse("Settings", f"{key} is missing. {way_out}")
        draft.reported.add(path)
    if ("vehicle", "capacity") in draft.reported:
        draft.reported.add(("vehicle",))
    unset = [
        key for key in (*_DEFAULTS, "road_factor") if key not in draft.settings | dict(findings.settings)
    ]
    has_angles = not draft.matrix and any("lat" in site for site in draft.sites["customers"])
    findings.defaulted += [key for key in unset if key != "road_factor" or has_angles]


def _require_positions(draft: Draft) -> None:
    """One problem for a whole table without positions."""
    for group, sites in draft.sites.items():
        given = {axis for site in sites for axis in ("x", "y", "lat", "lon") if axis in site}
        if len(sites) > 1 and not draft.matrix and not ({"x", "y"} <= given or {"lat", "lon"} <= given):
            draft.reported |= {
                (group, at, axis) for at in range(len(sites)) for axis in ("x", "y", "lat", "lon")
            }
            lacking = {"x": "y", "y": "x", "lat": "lon", "lon": "lat"}.get(min(given, default=""), "position")
            draft.findings.refuse(
                draft.places[group, 0].rpartition(", row ")[0],
                f"the {group} have no {lacking}. Give columns lat and lon, or x and y, or a Distances table.",
            )


def _require_demand(draft: Draft) -> None:
    customers, findings = draft.sites["customers"], draft.findings
    lacking = [at for at, site in enumerate(customers) if "demand" not in site]
    if not lacking or "customers.demand" in findings.settings:
        return
    unreported = [at for at in lacking if ("customers", at, "demand") not in draft.reported]
    draft.reported |= {("customers", at, "demand") for at in lacking}
    if ("demand",) in draft.reported:
        return
    if len(unreported) == len(customers):
        findings.refuse(
            draft.places["customers", 0].rpartition(", row ")[0],
            f"no demand is given. Add a demand column or a Demand table, or point to one with "
            f"{flag('column.HEADING', 'demand')} or {flag('table.NAME', 'demand')}.",
        )
        return
    where = draft.series["demand"].place
    for at in unreported:
        way_out = f"Give it in {where}" if where else "Add it"
        findings.refuse(
            draft.places["customers", at], f"demand is missing. {way_out}, as 0 if nothing is used."
        )


def _is_reported(problem: Problem, draft: Draft) -> bool:
    path = problem.path
    if (
        path[-1:] in (("lat",), ("x",))
        and (*path[:-1], {"lat": "lon", "x": "y"}[str(path[-1])]) in draft.reported
    ):
        return "missing" in problem.message
    return path in draft.reported


def _located(problem: Problem, draft: Draft) -> Problem:
    path: Any = problem.path
    if ".".join(map(str, path)) in draft.findings.settings:
        return Problem(f"--set {'.'.join(path)}", problem.message, path)
    place = draft.places.get(path[:2]) or draft.places.get(path[:1]) or problem.place
    return Problem(place, problem.message, path)


def _note_defaults(draft: Draft, instance: Instance) -> None:
    findings = draft.findings
    defaults = [f"{key} {_DEFAULTS.get(key, '1')}" for key in findings.defaulted]
    if "distance" not in draft.settings | dict(findings.settings):
        defaults.insert(0, f"distance {instance.distance}")
    if defaults:
        findings.notes.append(f"By default: {'; '.join(defaults)}.")
