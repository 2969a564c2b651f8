"""State borders for the parts of the world where GSHHG has none, sketched from the towns.

Each cell of a grid joins the state of the nearest town, and a border runs where two states' cells meet.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdirp.places.atlas.lines import chains, layer, level_of
from mdirp.places.gazetteer.towns import town_columns
from mdirp.places.globe import flattened
from mdirp.places.stored import Columns, stored

_CELLS = 6000
"""Round the equator, which makes a cell 7 km wide there and 4 km in Poland."""
_REACH = 14
"""In cells. Further than this from any town, no border is drawn."""
_WESTERN_EDGE = -26


@stored
def sketched_state_borders() -> Columns:
    grid = _grown(*_seeds())
    cell, other, start, end = _edges(grid)
    paths = chains(list(zip(start.tolist(), end.tolist(), strict=True)))
    corners = [
        np.array([start[p[0][0]] if p[0][1] else end[p[0][0]], *_onward(p, start, end)]) for p in paths
    ]
    counts, corner = np.array([len(path) for path in corners]), np.concatenate(corners)
    points = _smoothed(np.column_stack([corner % _CELLS, corner // _CELLS]) / _CELLS, counts)
    # Small states wait for a closer view.
    side = np.sqrt(np.bincount(grid[grid >= 0])) / _CELLS
    first_edges = [path[0][0] for path in paths]
    larger = np.maximum(side[cell[first_edges]], side[other[first_edges]])
    return layer(points, counts, first_levels=np.maximum(3, level_of(larger, 1 / 9)))


def _onward(path: list[tuple[int, bool]], start: NDArray[Any], end: NDArray[Any]) -> list[int]:
    return [end[edge] if forwards else start[edge] for edge, forwards in path]


def _seeds() -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the towns' cells and states, the largest town last so that it wins its cell."""
    towns = town_columns()
    usable = np.array([area[3:] not in ("", "00") and area[:2] != "AU" for area in towns["areas"]])
    wanted = usable[towns["area"]] & (towns["lon"] > _WESTERN_EDGE) & (np.abs(towns["lat"]) < 80)
    rows = np.flatnonzero(wanted)[towns["population"][wanted].argsort()]
    across, down = (flattened(towns["lon"][rows], towns["lat"][rows]) * _CELLS).astype(np.intp).T
    return down * _CELLS + across, towns["area"][rows]


def _grown(cells: NDArray[Any], states: NDArray[Any]) -> NDArray[Any]:
    grid = np.full(_CELLS * _CELLS, -1, dtype=np.int16)
    grid[cells] = states
    straight, diagonal = [1, _CELLS, -1, -_CELLS], [_CELLS + 1, _CELLS - 1, -_CELLS - 1, 1 - _CELLS]
    for step in range(_REACH):
        reached = []
        for shift in straight + diagonal * (step % 2):  # an octagon is round enough
            free = cells[grid[cells + shift] < 0]
            grid[free + shift] = grid[free]
            reached.append(free + shift)
        cells = np.concatenate(reached)
    return grid


def _edges(grid: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    """Return the two states, and the two corners, of each side that cells of one country's states share."""
    country = np.unique([area[:2] for area in town_columns()["areas"]], return_inverse=True)[1]
    found = []
    for shift, along in ((1, _CELLS), (_CELLS, 1)):
        cells = np.flatnonzero(grid[shift:] != grid[:-shift]) + shift
        here, there = grid[cells], grid[cells - shift]
        inland = (here >= 0) & (there >= 0) & (country[here] == country[there])
        found.append(np.stack([here, there, cells, cells + along])[:, inland])
    return tuple(np.hstack(found))


def _smoothed(points: NDArray[Any], counts: NDArray[Any]) -> NDArray[Any]:
    """Smooth the grid's steps out of the lines. Each keeps its ends, where it meets the others."""
    lasts = np.cumsum(counts) - 1
    inner = np.setdiff1d(np.arange(len(points)), np.append(lasts, lasts - counts + 1))
    for _ in range(4):
        points[inner] = (points[inner - 1] + 2 * points[inner] + points[inner + 1]) / 4
    return points
