"""Rules for sizes, ids, positions, stocks and tables of distances."""

from collections import Counter
from typing import Any

from mdirp.errors import InputError, Path
from mdirp.limits import MAX_ORDERS, MAX_PERIODS, MAX_SITES, MAX_TANKS
from mdirp.model.consistency.raw import (
    GROUPS,
    Findings,
    Raw,
    fields,
    is_number,
    items,
    name_of,
    sites,
    sites_and_tanks,
)
from mdirp.model.fields import keys_of
from mdirp.model.sites import Customer, Plant, Supplier
from mdirp.wording import count, listing, quoted

_AXES = {"euclidean": ("x", "y"), "euclidean_rounded": ("x", "y"), "great_circle": ("lat", "lon")}
_SERIES = [
    name for kind in (Customer, Plant, Supplier) for name, key in keys_of(kind).items() if key.per_period
]


def require_size(raw: Raw) -> None:
    size = sum(len(items(raw.get(group))) for group in GROUPS)
    if size > MAX_SITES:
        raise InputError(f"The network has {size:,} sites; the limit is {MAX_SITES:,}. Split it by region.")
    holders = [keys for _, keys in sites_and_tanks(raw)]
    if len(holders) - size > MAX_TANKS:
        raise InputError(
            f"The network has {len(holders) - size:,} tanks; the limit is {MAX_TANKS:,}. Split it by region."
        )
    if (orders := sum(len(items(keys.get("orders"))) for keys in holders)) > MAX_ORDERS:
        raise InputError(
            f"The network has {orders:,} orders; the limit is {MAX_ORDERS:,}. Shorten the horizon."
        )
    values = sum(len(items(keys.get(key))) for keys in holders for key in ("demand", "inflow"))
    if values > max(MAX_SITES, len(holders)) * MAX_PERIODS:
        raise InputError(f"Demand and inflow have {values:,} values. Give at most {MAX_PERIODS} for a site.")


def distance_kind(raw: Raw) -> Any:
    if raw.get("distance") is not None:
        return raw["distance"]
    if raw.get("distance_matrix") is not None:
        return "matrix"
    return "great_circle" if any(site.get("lat") is not None for _, site in sites(raw)) else "euclidean"


def _unique_ids(raw: Raw) -> Findings:
    seen: dict[str, Path] = {}
    for path, site in sites(raw):
        name = name_of(site.get("id"))
        if name and seen.setdefault(name, path) != path:
            other = str(seen[name][0])[:-1]
            yield (*path, "id"), f"the id {quoted(name)} already names a {other}. Give each site its own id."


def _coordinates(raw: Raw) -> Findings:
    kind = raw["distance"]
    needed = _AXES.get(kind) if isinstance(kind, str) else None
    for path, site in sites(raw):
        for axes in (("x", "y"), ("lat", "lon")):
            absent = [axis for axis in axes if site.get(axis) is None]
            if absent and axes == needed:
                verb = "is" if len(absent) == 1 else "are"
                need = f"{kind} distances need {listing(axes)} for every site"
                yield (*path, absent[0]), f"{listing(absent)} {verb} missing, and {need}. Add the position."
            elif len(absent) == 1:
                yield (*path, absent[0]), f"{absent[0]} is missing. Give both {listing(axes)}, or neither."


def _stock_limits(raw: Raw) -> Findings:
    for path, site in sites_and_tanks(raw):
        capacity = site.get("capacity")
        for key in ("initial_stock", "min_stock", "final_stock"):
            stock = site.get(key)
            if is_number(capacity) and is_number(stock) and stock > capacity >= 0:
                facts = f"{key} is {quoted(stock)} but capacity is {quoted(capacity)}"
                yield (*path, key), f"{facts}. Lower the stock or raise the capacity."


def _list_lengths(raw: Raw) -> Findings:
    periods = raw.get("periods")
    if not is_number(periods) or not 1 <= periods <= MAX_PERIODS:
        return
    lists: list[tuple[Path, object]] = [(("period_labels",), raw.get("period_labels"))]
    lists += [
        ((*path, key), site.get(key)) for path, site in sites_and_tanks(raw) for key in _SERIES if key in site
    ]
    for path, values in lists:
        if isinstance(values, list | tuple) and len(values) != periods:
            facts = f"{path[-1]} has {count(len(values), 'value')} but periods is {periods:g}"
            yield path, f"{facts}. Give one value for each period."


def _distance_settings(raw: Raw) -> Findings:
    kind, has_matrix = raw["distance"], raw.get("distance_matrix") is not None
    if kind == "matrix" and not has_matrix:
        yield ("distance_matrix",), 'distance is "matrix" but there is no distance_matrix. Add the table.'


def _matrices(raw: Raw) -> Findings:
    yield from _matrix(raw, "distance_matrix", "distance")
    yield from _matrix(raw, "duration_matrix", "duration")


def _matrix(raw: Raw, key: str, noun: str) -> Findings:
    matrix = fields(raw.get(key))
    ids, rows = [name_of(name) for name in items(matrix.get("ids"))], items(matrix.get("values"))
    if not matrix or not isinstance(matrix.get("ids"), list | tuple):
        return
    path = (key, "ids")
    times = Counter(ids)
    if repeated := [quoted(name) for name, n in times.items() if n > 1]:
        yield path, f"{listing(repeated)} stands more than once among the ids. Keep one row and column each."
    names = [name_of(site.get("id")) for _, site in sites(raw)]
    if absent := [quoted(name) for name in names if name and name not in times]:
        yield path, f"there are no {noun}s for {listing(absent)}. Add a row and a column for every site."
    if len(rows) != len(ids):
        yield path, f"there are {count(len(ids), 'id')} but {count(len(rows), 'row')}. Give one row per id."
    for index, row in enumerate(rows):
        if isinstance(row, list | tuple) and len(row) != len(ids):
            facts = f"it has {count(len(row), 'value')} for {count(len(ids), 'id')}"
            yield (key, "values", index), f"{facts}. Give one {noun} per id."


ALL = (_unique_ids, _coordinates, _stock_limits, _list_lengths, _distance_settings, _matrices)
