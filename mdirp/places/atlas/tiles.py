"""The map of any window on the world, and of the square tiles that a browser asks for."""

import json
import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from mdirp.model.geometry import Floats
from mdirp.places.atlas import names, outlines
from mdirp.places.atlas.lines import FINEST_LEVEL, Whole, Window, cut
from mdirp.places.atlas.names import Name
from mdirp.places.atlas.state_sketch import sketched_state_borders

LAYERS = {
    "rivers": outlines.rivers,
    "sketched": sketched_state_borders,
    "states": outlines.state_borders,
    "countries": outlines.country_borders,
    "shores": outlines.shores,
}
"""From the bottom up. The water outside the shores is drawn last, and hides whatever runs into it."""
_UNITS = 4096
_PIXELS = 724
"""A tile is shown at between this and twice this."""
_FRAME = (1280, 720)


def prepare() -> None:
    """Build whatever the maps need and have not yet stored."""
    for build in (*LAYERS.values(), names.ranked_towns):
        build()


def level_for(pixels_round_the_world: float) -> int:
    return int(np.clip(math.floor(math.log2(pixels_round_the_world / _PIXELS)), 0, FINEST_LEVEL))


def _turns(window: Window) -> Iterator[tuple[int, Window]]:
    """Split a window that crosses longitude 180 in two, since the world repeats."""
    for turn in range(math.floor(window.left), math.ceil(window.right)):
        yield turn, window._replace(left=max(0, window.left - turn), right=min(1, window.right - turn))


def lines_in(window: Window, level: int) -> dict[str, list[Floats]]:
    return {
        name: [
            line + np.array([turn, 0])
            for turn, part in _turns(window)
            for line in cut(columns(), part, level, rings=name == "shores").each()
        ]
        for name, columns in LAYERS.items()
    }


def names_in(window: Window, level: int) -> list[Name]:
    return [
        name._replace(across=name.across + turn)
        for turn, part in _turns(window)
        for name in names.names_in(part, level)
    ]


def is_tile(level: int, column: int, row: int) -> bool:
    return 0 <= level <= FINEST_LEVEL and 0 <= column < 2**level and 0 <= row < 2**level


@lru_cache(maxsize=512)
def tile_json(level: int, column: int, row: int) -> str:
    """Return a tile for map_land.js. A layer is its lines' lengths, and the steps from point to point."""
    corner, scale = np.array([column, row]), 2**level
    window = Window(column / scale, row / scale, (column + 1) / scale, (row + 1) / scale)

    def units(points: ArrayLike) -> Whole:
        return np.asarray(np.rint((np.reshape(points, (-1, 2)) * scale - corner) * _UNITS), dtype=np.intp)

    tile: dict[str, object] = {}
    for name, columns in LAYERS.items():
        points, counts = cut(columns(), window, level, rings=name == "shores")
        tile[name] = [counts.tolist(), np.diff(units(points), axis=0, prepend=0).ravel().tolist()]
    found = names.names_in(window, level)
    places = units([(name.across, name.down) for name in found]).tolist()
    regions = list(dict.fromkeys((name.country, name.state) for name in found))
    tile["regions"] = regions
    tile["towns"] = [
        [name.town, *at, name.population, regions.index((name.country, name.state))]
        for name, at in zip(found, places, strict=True)
    ]
    return json.dumps(tile, separators=(",", ":"), ensure_ascii=False)


def tiles_around(window: Window, most_bytes: int) -> dict[str, str]:
    """Return the tiles for a saved map: its first view at any size, the world, and what else fits."""
    size = max((window.right - window.left) / _FRAME[0], (window.bottom - window.top) / _FRAME[1], 1e-9)
    centre = np.array([window.left + window.right, window.top + window.bottom]) / 2
    first = level_for(0.7 / size)
    # Each level, and the width of the view that it must fill, in frames.
    views = [(first, 1.7), (0, 1e9), (first - 2, 6), (first + 1, 1.1), (first - 4, 24), (first + 2, 0.6)]
    tiles: dict[str, str] = {}
    for level, frames in views:
        reach = np.minimum(frames * max(size, 2**-19) * np.array(_FRAME) / 2, 1)
        more, room = {}, most_bytes - sum(len(tile.encode()) for tile in tiles.values())
        for place in _covering(Window(*(centre - reach), *(centre + reach)), level):
            more["/".join(map(str, place))] = tile = tile_json(*place)
            if (room := room - len(tile.encode())) < 0:
                return tiles
        tiles |= more
    return tiles


def _covering(window: Window, level: int) -> list[tuple[int, int, int]]:
    if not is_tile(level, 0, 0):
        return []
    left, top, right, bottom = (math.floor(edge * 2**level) for edge in window)
    columns = sorted({column % 2**level for column in range(left, right + 1)})
    return [(level, x, y) for x in columns for y in range(top, bottom + 1) if is_tile(level, x, y)]
