"""The land that a saved page carries, once, for all of its maps."""

from collections.abc import Sequence

from mdirp.model.instance import Instance
from mdirp.places.atlas.lines import Window
from mdirp.places.atlas.tiles import tiles_around
from mdirp.places.globe import flattened
from mdirp.views.positions import positions_of

_MOST_BYTES = 750_000


def land_script(networks: Sequence[Instance]) -> str:
    """JavaScript that leaves the tiles where map_land.js looks for them. Empty if no map needs any."""
    placed = [positions for positions in map(positions_of, networks) if positions.kind == "geographic"]
    if not placed:
        return ""
    points = flattened(
        *zip(*(point for positions in placed for point in positions.points.values()), strict=True)
    )
    tiles = tiles_around(Window(*points.min(axis=0), *points.max(axis=0)), _MOST_BYTES)
    entries = ",".join(f'"{place}":{tile}' for place, tile in tiles.items())
    return f"var mdirpTiles = {{{entries}}};".replace("<", "\\u003c")
