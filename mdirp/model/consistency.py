"""Rules that tie an instance's keys together.

They read the raw data and pass over values of the wrong type, so that one attempt reports these
problems together with the malformed values.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeGuard

from pydantic import BaseModel

from mdirp.errors import InputError, Path, Problem
from mdirp.limits import MAX_PERIODS, MAX_SITES
from mdirp.wording import count, listing, quoted

Raw = Mapping[str, Any]
GROUPS = ("suppliers", "plants", "customers")
_AXES = {"euclidean": ("x", "y"), "euclidean_rounded": ("x", "y"), "great_circle": ("lat", "lon")}


def _fields(value: object) -> Raw:
    if isinstance(value, BaseModel):
        return vars(value)
    return value if isinstance(value, Mapping) else {}


def _items(value: object) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else ()


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _sites(raw: Raw) -> Iterator[tuple[Path, Raw]]:
    for group in GROUPS:
        for index, site in enumerate(_items(raw.get(group))):
            if _fields(site):
                yield (group, index), _fields(site)


def _id(value: object) -> str:
    return str(value) if isinstance(value, str) or type(value) is int else ""


def place(raw: Raw, path: Path) -> str:
    """``Customers, entry 14 (Ponta Grossa)`` for a path into the raw data."""
    if len(path) < 2:
        return "Settings"
    section = str(path[0]).replace("_", " ").capitalize()
    if path[0] in GROUPS and isinstance(path[1], int) and path[1] < len(_items(raw[str(path[0])])):
        name = _id(_fields(raw[str(path[0])][path[1]]).get("id"))
        return f"{section}, entry {path[1] + 1}" + (f" ({quoted(name)[1:-1]})" if name else "")
    if path[:2] == ("distance_matrix", "values") and len(path) > 2:
        return f"{section}, row {int(path[2]) + 1}"
    return section


def in_file_order(problems: list[Problem]) -> list[Problem]:
    def position(problem: Problem) -> tuple[int, int]:
        path = problem.path
        in_group = len(path) > 1 and path[0] in GROUPS
        return (GROUPS.index(str(path[0])), int(path[1])) if in_group else (-1, 0)

    return sorted(problems, key=position)


def require_size(raw: Raw) -> None:
    sites = sum(len(_items(raw.get(group))) for group in GROUPS)
    if sites > MAX_SITES:
        raise InputError(f"The network has {sites:,} sites; the limit is {MAX_SITES:,}. Split it by region.")
    values = sum(len(_items(site.get(key))) for _, site in _sites(raw) for key in ("demand", "inflow"))
    if values > MAX_SITES * MAX_PERIODS:
        raise InputError(f"Demand and inflow have {values:,} values. Give at most {MAX_PERIODS} for a site.")


def distance_kind(raw: Raw) -> Any:
    if raw.get("distance") is not None:
        return raw["distance"]
    if raw.get("distance_matrix") is not None:
        return "matrix"
    return "great_circle" if any(site.get("lat") is not None for _, site in _sites(raw)) else "euclidean"


def contradictions(raw: Raw) -> Iterator[Problem]:
    for rule in (_unique_ids, _coordinates, _stock_limits, _list_lengths, _distance_settings, _matrix):
        for path, message in rule(raw):
            yield Problem(place(raw, path), message, path)


Findings = Iterator[tuple[Path, str]]


def _unique_ids(raw: Raw) -> Findings:
    seen: dict[str, Path] = {}
    for path, site in _sites(raw):
        name = _id(site.get("id"))
        if name and seen.setdefault(name, path) != path:
            other = str(seen[name][0])[:-1]
            yield (*path, "id"), f"the id {quoted(name)} already names a {other}. Give each site its own id."


def _coordinates(raw: Raw) -> Findings:
    kind = raw["distance"]
    needed = _AXES.get(kind) if isinstance(kind, str) else None
    for path, site in _sites(raw):
        for axes in (("x", "y"), ("lat", "lon")):
            absent = [axis for axis in axes if site.get(axis) is None]
            if absent and axes == needed:
                verb = "is" if len(absent) == 1 else "are"
                need = f"{kind} distances need {listing(axes)} for every site"
                yield (*path, absent[0]), f"{listing(absent)} {verb} missing, and {need}. Add the position."
            elif len(absent) == 1:
                yield (*path, absent[0]), f"{absent[0]} is missing. Give both {listing(axes)}, or neither."


def _stock_limits(raw: Raw) -> Findings:
    for path, site in _sites(raw):
        capacity = site.get("capacity")
        for key in ("initial_stock", "min_stock", "final_stock"):
            stock = site.get(key)
            if _is_number(capacity) and _is_number(stock) and stock > capacity >= 0:
                facts = f"{key} is {quoted(stock)} but capacity is {quoted(capacity)}"
                yield (*path, key), f"{facts}. Lower the stock or raise the capacity."


def _list_lengths(raw: Raw) -> Findings:
    periods = raw.get("periods")
    if not _is_number(periods) or not 1 <= periods <= MAX_PERIODS:
        return
    lists: list[tuple[Path, object]] = [(("period_labels",), raw.get("period_labels"))]
    lists += [((*path, key), site.get(key)) for path, site in _sites(raw) for key in ("demand", "inflow")]
    for path, values in lists:
        if isinstance(values, list | tuple) and len(values) != periods:
            facts = f"{path[-1]} has {count(len(values), 'value')} but periods is {periods:g}"
            yield path, f"{facts}. Give one value for each period."


def _distance_settings(raw: Raw) -> Findings:
    kind, has_matrix = raw["distance"], raw.get("distance_matrix") is not None
    if kind == "matrix" and not has_matrix:
        yield ("distance_matrix",), 'distance is "matrix" but there is no distance_matrix. Add the table.'


def _matrix(raw: Raw) -> Findings:
    matrix = _fields(raw.get("distance_matrix"))
    ids, rows = [_id(name) for name in _items(matrix.get("ids"))], _items(matrix.get("values"))
    if not matrix or not isinstance(matrix.get("ids"), list | tuple):
        return
    path = ("distance_matrix", "ids")
    times = Counter(ids)
    if repeated := [quoted(name) for name, n in times.items() if n > 1]:
        yield path, f"{listing(repeated)} stands more than once among the ids. Keep one row and column each."
    names = [_id(site.get("id")) for _, site in _sites(raw)]
    if absent := [quoted(name) for name in names if name and name not in times]:
        yield path, f"there are no distances for {listing(absent)}. Add a row and a column for every site."
    if len(rows) != len(ids):
        yield path, f"there are {count(len(ids), 'id')} but {count(len(rows), 'row')}. Give one row per id."
    for index, row in enumerate(rows):
        if isinstance(row, list | tuple) and len(row) != len(ids):
            facts = f"it has {count(len(row), 'value')} for {count(len(ids), 'id')}"
            yield ("distance_matrix", "values", index), f"{facts}. Give one distance per id."
