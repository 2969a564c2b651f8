"""Making sense of a table of legs as a whole: its gaps, its zeros, its unit of time and its order."""

from collections.abc import Sequence
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdirp.formats.reading import Choice
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Row, cell_at
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.recognising.layout import Table
from mdirp.model.geometry import EARTH_RADIUS_KM
from mdirp.wording import count, listing, quoted

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_ZEROS = {"no-road": "There is no road", "free": "The way is free"}
_GAPS = {"refuse": "Ask me to fill them in", "no-road": "There is no road"}
_TIME_UNITS = {"hours": 1, "minutes": 60, "seconds": 3600}
_USUAL_SPEED = 50


class Legs(NamedTuple):
    key: str
    """Either "distance" or "duration"."""
    place: str
    ids: list[str]
    rows: list[list[float | None]]
    """A value is None where nothing is given, and infinite where there is no road."""
    literal: bool
    has_unit: bool


def complete(legs: Legs, draft: Draft) -> None:
    """Put the table into the draft, with the diagonal and the ways back filled in."""
    path = f"{legs.key}_matrix"
    draft.places[(path,)] = legs.place
    values = np.array(legs.rows, dtype=float).reshape(len(legs.ids), len(legs.ids))
    diagonal = values.diagonal()
    np.fill_diagonal(values, np.where(np.isfinite(diagonal), diagonal, 0))
    if not legs.literal:
        _blank_zero_triangle(values)
    gaps = np.isnan(values)
    values[gaps] = values.T[gaps]
    if not _resolve_gaps(legs, values, draft):
        return
    if mirrored := int((gaps & ~gaps.T & np.isfinite(values)).sum()):
        draft.findings.warnings.append(
            f"{legs.place}: {count(mirrored, legs.key)} given one way only count both ways."
        )
    if not legs.literal:
        _resolve_zeros(legs, values, draft)
    if not legs.has_unit:
        values /= _unit_of_time(legs, values, draft)
    rows: list[list[Any]] = values.tolist()
    for a, b in np.argwhere(~np.isfinite(values)):
        rows[a][b] = None
    draft.matrices[path] = {"ids": legs.ids, "values": rows}


def _blank_zero_triangle(values: Floats) -> None:
    """Blank a triangle of zeros, which people put where they give each pair only once."""
    lower = np.tri(len(values), k=-1, dtype=bool)
    for half in (lower, lower.T):
        if (values[half] == 0).any() and not (values[half] > 0).any() and (values.T[half] > 0).any():
            values[half] = np.nan


def _pairs(legs: Legs, mask: Mask) -> str:
    places = np.argwhere(np.triu(mask | mask.T, 1))
    names = [f"{quoted(legs.ids[a])} and {quoted(legs.ids[b])}" for a, b in places[:3]]
    return "; ".join([*names, *[count(len(places) - 3, "more pair")] * (len(places) > 3)])


def _resolve_gaps(legs: Legs, values: Floats, draft: Draft) -> bool:
    """Deal with the pairs that have no value, and return whether the table can be used."""
    findings, gaps = draft.findings, np.isnan(values)
    if legs.key == "duration" and not legs.literal and not draft.uses_hours():
        absent = {site.get("id") for sites in draft.sites.values() for site in sites} - set(legs.ids)
        if absent or gaps.any():
            findings.warnings.append(
                f"{legs.place}: the driving times do not cover every pair of sites, and are left out."
            )
            return False
    if not gaps.any():
        return True
    is_allowed = findings.settings.get("read.gaps") == "no-road"
    question = f"Some pairs of sites have no {legs.key}. What does that mean?"
    findings.offer(Choice("read.gaps", question, _GAPS, "no-road" if is_allowed else None, not is_allowed))
    if is_allowed:
        findings.notes.append(f"{legs.place}: there is no road between {_pairs(legs, gaps)}.")
    else:
        findings.refuse(
            legs.place,
            f'there is no {legs.key} between {_pairs(legs, gaps)}. Give every pair one, write "no road", '
            "or say that of all the gaps with --set read.gaps=no-road.",
        )
    values[gaps] = np.inf
    return True


def _resolve_zeros(legs: Legs, values: Floats, draft: Draft) -> None:
    """Read a 0 between sites that lie apart as no road, unless the user says otherwise."""
    zeros = (values == 0) & ~np.eye(len(values), dtype=bool)
    roads = values[np.isfinite(values) & (values > 0)]
    if not zeros.any() or not roads.size:
        return
    zeros &= _lie_apart(legs, values, zeros, float(np.median(roads)), draft)
    if not zeros.any():
        return
    findings = draft.findings
    chosen = findings.settings.get("read.zeros")
    question = "What does a 0 between two sites that lie apart mean?"
    findings.offer(Choice("read.zeros", question, _ZEROS, chosen or "no-road", not chosen))
    if chosen != "free":
        values[zeros] = np.inf
        (findings.notes if chosen else findings.warnings).append(
            f"{legs.place}: the {legs.key} is zero between sites that lie apart, which is read as no road: "
            f"{_pairs(legs, zeros)}. --set read.zeros=free keeps the zeros."
        )


def _lie_apart(legs: Legs, values: Floats, zeros: Mask, typical: float, draft: Draft) -> Mask:
    """Return which pairs lie apart: by their positions, or because others are not equally far from both."""
    places = _places(legs.ids, draft)
    apart = np.zeros_like(zeros)
    for a in np.flatnonzero(zeros.any(axis=1)):
        if places is not None:
            apart[a] = np.linalg.norm(places - places[a], axis=1) > 2
            continue
        others = np.flatnonzero(zeros[a])
        with np.errstate(invalid="ignore"):
            gaps = np.abs(values[others] - values[a])
        gaps[~np.isfinite(gaps) | (values[others] == 0) | (values[a] == 0)] = 0
        apart[a, others] = (
            np.maximum(gaps.max(axis=1), np.nan_to_num(values[others, a], posinf=0)) > typical / 10
        )
    return apart


def _places(ids: Sequence[str], draft: Draft) -> Floats | None:
    """Return the sites as points in space, in km, if all have a latitude and a longitude."""
    sites = {site.get("id"): site for group in draft.sites.values() for site in group}
    angles = np.radians(
        np.array([[sites.get(name, {}).get(axis) for name in ids] for axis in ("lat", "lon")], dtype=float)
    )
    if np.isnan(angles).any():
        return None
    lat, lon = angles
    places: Floats = EARTH_RADIUS_KM * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )
    return places


def _straight(ids: Sequence[str], draft: Draft) -> Floats | None:
    places = _places(ids, draft)
    return None if places is None else np.linalg.norm(places[:, None] - places[None], axis=2)


def _unit_of_time(legs: Legs, values: Floats, draft: Draft) -> int:
    """Return how many of the table's units make an hour: the one that gives the likeliest speed."""
    times = values[np.isfinite(values) & (values > 0)]
    given = draft.matrices.get("distance_matrix")
    lengths = np.array(given["values"], dtype=float) if given else _straight(legs.ids[:300], draft)
    hours = (
        float(np.median(lengths[lengths > 0])) / _USUAL_SPEED
        if lengths is not None and (lengths > 0).any()
        else 1
    )
    typical = float(np.median(times)) if times.size else hours
    likeliest = min(_TIME_UNITS, key=lambda name: abs(np.log(typical / _TIME_UNITS[name] / hours)))
    chosen = draft.findings.settings.get("read.durations")
    options = {name: name.capitalize() for name in _TIME_UNITS}
    is_doubtful = not chosen and likeliest != "hours"
    draft.findings.offer(
        Choice("read.durations", "What are the driving times in?", options, chosen or likeliest, is_doubtful)
    )
    (draft.findings.warnings if is_doubtful else draft.findings.notes).append(
        f"{legs.place}: the driving times name no unit, and are read as {chosen or likeliest}. "
        "--set read.durations=hours, minutes or seconds chooses."
    )
    return _TIME_UNITS[chosen or likeliest]


def order_of_sites(table: Table, rows: Sequence[tuple[int, Row]], draft: Draft) -> list[str]:
    """Return the sites that the rows of a square with no ids stand for."""
    lists = [list(names.values()) for names in draft.listed.values()]
    if sum(map(len, lists)) != len(rows):
        lists = [[name for name in names if not draft.is_inactive(name)] for names in lists]
    if (size := sum(map(len, lists))) != len(rows):
        facts = f"the square has no ids and {count(len(rows), 'row')}, but there are {count(size, 'site')}"
        message = f"{facts}. Write the sites' ids along its top and its left edge."
        draft.refuse((f"{table.kind[:-1]}_matrix",), table.name, message)
        return [""] * len(rows)
    orders = (
        [[name for names in order for name in names] for order in permutations(lists)]
        if len(lists) < 5
        else []
    )
    order = min(orders, key=lambda ids: _order_error(table, rows, ids, draft), default=None) or [
        n for ns in lists for n in ns
    ]
    draft.findings.warnings.append(
        f"{table.name}: the square has no ids, so its rows and columns are taken in the order of the sites: "
        f"{listing([quoted(name) for name in order], 6)}. If that is wrong, write the ids along its edges."
    )
    return order


def _order_error(table: Table, rows: Sequence[tuple[int, Row]], ids: list[str], draft: Draft) -> float:
    """Return how badly the square's corner follows the straight lines, if its sites are in this order."""
    straight = _straight(ids[:60], draft)
    if straight is None:
        return 0
    given = np.array(
        [
            [min(possible_numbers(cell_at(row, at)), default=0) for at in table.numeric[:60]]
            for _, row in rows[:60]
        ]
    )
    both = (given > 0) & (straight > 0)
    return round(float(np.log(given[both] / straight[both]).std()), 2) if both.any() else 0
