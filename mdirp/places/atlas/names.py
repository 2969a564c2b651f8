"""The towns to name at each level. They also show where their states and countries lie."""

from typing import NamedTuple

import numpy as np

from mdirp.places.atlas.lines import FINEST_LEVEL, Window
from mdirp.places.gazetteer.regions import area_states, countries
from mdirp.places.gazetteer.towns import town_columns, town_name
from mdirp.places.globe import flattened
from mdirp.places.stored import Columns, stored

_SQUARES = 15
"""A tile has this many along a side, and holds the largest town of each."""
_FIRST_LEVEL_WITH_STATES = 3


class Name(NamedTuple):
    town: str
    """Empty for one that is too small to be named at this level."""
    across: float
    down: float
    population: int
    country: str
    state: str


def names_in(window: Window, level: int) -> list[Name]:
    names, towns = ranked_towns(), town_columns()
    first, last = names["across"].searchsorted(np.array([window.left, window.right], dtype=np.float32))
    down = names["down"][first:last]
    wanted = (down >= window.top) & (down < window.bottom) & (names["levels"][first:last] <= level)
    across, down, rows = (names[key][first:last][wanted] for key in ("across", "down", "row"))
    least, area = 12_000_000 / 4**level, towns["area"][rows]
    states = names["states"][area].tolist() if level >= _FIRST_LEVEL_WITH_STATES else [""] * len(rows)
    people = towns["population"][rows].tolist()
    texts = [town_name(row) if size >= least else "" for row, size in zip(rows, people, strict=True)]
    return list(
        map(Name, texts, across.tolist(), down.tolist(), people, names["countries"][area].tolist(), states)
    )


@stored
def ranked_towns() -> Columns:
    """Return the towns from left to right, each with its first zoom level, and the areas' names."""
    towns = town_columns()
    rows = (-towns["population"]).argsort(kind="stable")
    points = flattened(towns["lon"][rows], towns["lat"][rows])
    levels = np.full(len(rows), FINEST_LEVEL + 1, dtype=np.int8)
    for level in range(FINEST_LEVEL, -1, -1):
        squares = _SQUARES << level
        across, down = (points * squares).astype(np.int64).T
        levels[np.unique(down * squares + across, return_index=True)[1]] = level
    order, areas = points[:, 0].argsort(), towns["areas"].tolist()
    across, down = points[order].astype(np.float32).T
    return {
        "across": across,
        "down": down,
        "row": rows[order].astype(np.int32),
        "levels": levels[order],
        "countries": np.array([getattr(countries().get(area[:2]), "name", "") for area in areas]),
        "states": np.array([getattr(area_states().get(area), "name", "") for area in areas]),
    }
