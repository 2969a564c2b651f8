"""Lists and squares of distances or driving times, as a network's two matrices."""

from collections.abc import Sequence

import numpy as np

from mdirp.formats.mapping.applying.outcome import Outcome, some
from mdirp.formats.mapping.applying.rows import Field, Rows
from mdirp.formats.mapping.applying.sites import Names, Sites
from mdirp.formats.mapping.cells import UNREADABLE, Floats, hours_in_cell, key_of, number_in
from mdirp.formats.mapping.meanings import UNITS, label
from mdirp.formats.tables.grids.grid import Cell
from mdirp.limits import MAX_CELLS
from mdirp.places.globe import km_between
from mdirp.wording import count, number, quoted

_NOUNS = {"distance": "distance", "duration": "driving time"}


def take_legs(tables: Sequence[Rows], sites: Sites, listed: list[str], outcome: Outcome) -> None:
    """Fill the matrices of distances and times. A square without ids has its sites in `listed` order."""
    if not tables:
        return
    if len(outcome.sites) ** 2 > MAX_CELLS:
        outcome.refuse("Tables", tables[0].name, "there are too many sites for a table of distances.")
        return
    legs = _Legs(sites, listed, outcome)
    for rows in tables:
        if field := rows.field("from_depot"):
            legs.read_spokes(rows, field)
        else:
            (legs.read_list if rows.role == "legs" else legs.read_square)(rows)
    if outcome.strangers and outcome.named("plants"):
        outcome.warn("Plants", "", f"The distances name {some(outcome.strangers)}, which are no sites here.")
    for key, values in legs.values.items():
        _complete(key, values, legs.values.get("distance"), outcome)
    for key, values in legs.values.items():
        cells = np.where(np.isnan(values), None, values.round(6))  # type: ignore[call-overload]
        outcome.matrices[f"{key}_matrix"] = {"ids": list(outcome.sites), "values": cells.tolist()}


class _Legs:
    def __init__(self, sites: Sites, listed: list[str], outcome: Outcome) -> None:
        self._sites, self._listed, self._outcome = sites, listed, outcome
        self._index = {name: at for at, name in enumerate(outcome.sites)}
        self.values: dict[str, Floats] = {}

    def _matrix(self, key: str) -> Floats:
        if key not in self.values:
            self.values[key] = np.full((len(self._index),) * 2, np.nan)
            self.values = dict(sorted(self.values.items()))
        return self.values[key]

    def _nodes(self, texts: Sequence[str], names: Names) -> np.ndarray:
        strangers = (text for text, name in zip(texts, names, strict=True) if name is None)
        self._outcome.strangers = list(dict.fromkeys([*self._outcome.strangers, *strangers]))
        return np.array([self._index.get(name or "", -1) for name in names], np.intp)

    def read_list(self, rows: Rows) -> None:
        start, end = rows.field("from"), rows.field("to")
        fields = {key: field for key in _NOUNS if (field := rows.field(key))}
        if not (start and end and fields):
            ask = f"say which columns are {label('from')}, {label('to')} and {label('distance')}."
            self._outcome.refuse("Tables", rows.name, ask)
            return
        starts, ends = (self._nodes(field.texts(), self._sites.find(field)) for field in (start, end))
        for key, field in fields.items():
            values = rows.numbers(field)
            kept = (starts >= 0) & (ends >= 0) & ~np.isnan(values)
            self._matrix(key)[starts[kept], ends[kept]] = values[kept]

    def read_spokes(self, rows: Rows, field: Field) -> None:
        """Read each site's distance from its own depot, or from the only one."""
        depots, names = self._outcome.named("plants"), self._sites.of(rows) or []
        for name, km in zip(names, rows.numbers(field).tolist(), strict=False):
            if name in self._index and depots:
                home = self._outcome.sites[name].keys.get("depot") or (depots[0] if len(depots) == 1 else "")
                if not home:
                    facts = f"there are several plants, so say which column is {label('depot')}"
                    self._outcome.refuse(
                        "Tables", rows.name, f"{facts}, or do not use {quoted(field.heading)}."
                    )
                    return
                self._matrix("distance")[self._index[home], self._index[name]] = km

    def _edges(self, rows: Rows, headings: list[str], down: list[str]) -> tuple[list[str], list[str]] | None:
        """Return the sites down the side and along the top, or None after saying why they do not fit."""
        table, depots = rows.table, self._outcome.named("plants")
        if table.order == "ids":
            across = headings if table.heading_row else down
            down, way_out = down or across, 'Check its "Layout", and how its "Sites go".'
        else:
            first = depots if table.order == "depots first" else []
            down = across = list(dict.fromkeys([*first, *self._listed]))
            way_out = f"There are {count(len(down), 'site')}. Check that the plant is among them."
            self._outcome.assume(f"{rows.name} has the sites in this order: {some(down)}")
        if (len(down), len(across)) == (len(rows), len(headings)):
            return down, across
        facts = f"it has {count(len(rows), 'row')} and {count(len(headings), 'column')}."
        self._outcome.refuse("Tables", rows.name, f"{facts} {way_out}")
        return None

    def read_square(self, rows: Rows) -> None:
        """Read a matrix. With ids on both edges it may be oblong, as from a few plants to many customers."""
        headings, directory = list(rows.sheet.columns), self._sites.directory()
        is_oblong = rows.table.heading_row and rows.table.order == "ids" and len(headings) > 1
        has_side = len(headings) == len(rows) + 1 or (is_oblong and _has_ids(rows, headings, directory))
        side = rows.column(headings.pop(0)).texts() if has_side else []
        if not (edges := self._edges(rows, headings, side)):
            return
        starts, ends = (self._nodes(texts, [directory.get(key_of(t)) for t in texts]) for texts in edges)
        matrix = self._matrix(rows.role[:-1])
        for end, heading in zip(ends.tolist(), headings, strict=True):
            if end >= 0:
                matrix[starts[starts >= 0], end] = self._square_column(rows, heading)[starts >= 0]

    def _square_column(self, rows: Rows, heading: str) -> Floats:
        table, field = rows.table, rows.column(heading)

        def read(cell: Cell) -> float:
            if rows.role == "durations":
                return hours_in_cell(cell, UNITS["time"].get(table.unit, 1), table.decimal)
            return number_in(cell, table.decimal) * UNITS["distance"].get(table.unit, 1)

        values = field.cells.read(read)[field.codes]
        for row in np.flatnonzero(is_barred := (values == UNREADABLE) | (values < 0))[:1]:
            self._outcome.assume(f"{rows.name}: {quoted(field.texts()[row])} means that there is no road")
        return np.where(is_barred, -1, values)


def _has_ids(rows: Rows, headings: list[str], directory: dict[str, str]) -> bool:
    """Return whether the first column holds ids: the rest is not square with it, or it has no numbers."""
    first = rows.column(headings[0])
    is_worded = bool((first.cells.numbers(rows.table.decimal).values[1:] == UNREADABLE).all())
    return key_of(headings[0]) not in directory and (len(headings) != len(rows) or is_worded)


def _complete(key: str, values: Floats, distances: Floats | None, outcome: Outcome) -> None:
    """Fill the pairs that the tables leave out. One that they bar has -1 so far."""
    noun = _NOUNS[key]
    np.fill_diagonal(values, 0)
    if not np.triu(values > 0).any() or not np.tril(values > 0).any():
        values[(values == 0) & (values.T > 0)] = np.nan
    if (one_way := np.isnan(values) & ~np.isnan(values.T)).any():
        values[one_way] = values.T[one_way]
        outcome.assume(f"A {noun} given one way holds both ways")
    if (gaps := np.isnan(values)).any():
        pairs = f"{count(int(gaps.sum()) // 2, 'pair')} of sites with no {noun} in the files"
        estimate = _estimate(key, values, distances, outcome) if outcome.mapping.gaps == "straight" else None
        values[gaps] = np.nan if estimate is None else estimate[gaps]
        how = "have no direct road" if estimate is None else "get one in proportion to the straight line"
        outcome.assume(f"The {pairs} {how}")
    values[values < 0] = np.nan
    alone = (~np.isnan(values)).sum(axis=1) < 2
    if len(values) > 1 and (
        cut_off := [name for name, is_alone in zip(outcome.sites, alone, strict=True) if is_alone]
    ):
        way_out = "Check the tables of distances, or estimate the missing ones from the map."
        outcome.refuse("Plants", "", f"There is no {noun} to or from {some(cut_off)}. {way_out}")


def _estimate(key: str, values: Floats, distances: Floats | None, outcome: Outcome) -> Floats | None:
    """Estimate all legs by the usual ratio of given values to straight lines, or of times to distances."""
    keys = [site.keys for site in outcome.sites.values()]
    lon, lat, x, y = np.array([[each.get(k, np.nan) for each in keys] for k in ("lon", "lat", "x", "y")])
    base = km_between(lon[:, None], lat[:, None], lon, lat)
    base = np.hypot(x[:, None] - x, y[:, None] - y) if np.isnan(base).all() else base
    base = distances if key == "duration" and distances is not None else base
    known = (base > 0) & (values > 0)
    ratio = outcome.value("road_factor") if key == "distance" else None
    if not ratio and not known.any():
        return None
    ratio = ratio or float(np.median(values[known] / base[known]))
    if key == "distance":
        outcome.assume(f"An estimated road is {number(ratio)} times the straight line")
    return base * ratio
