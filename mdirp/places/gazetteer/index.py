"""Towns by any of their spellings: GeoNames' own, and those that only the list of states has."""

from collections.abc import Iterable
from itertools import islice
from zlib import crc32

import numpy as np

from mdirp.places.gazetteer.regions import states, towns_of
from mdirp.places.gazetteer.spelling import folded
from mdirp.places.gazetteer.towns import Town, records, town_at, town_columns
from mdirp.places.stored import Columns, stored

_TOWNS_AT_ONCE = 5_000
_SAME_TOWN_DEGREES = 0.5


def _digests(names: Iterable[str]) -> list[int]:
    text = folded("\n".join(name.replace("\n", " ") for name in names)).replace(" ", "")
    return [crc32(name) << 32 | crc32(name[::-1]) for name in text.encode(errors="replace").split(b"\n")]


def _sorted(digests: list[int], **columns: object) -> Columns:
    order = (keys := np.array(digests, dtype=np.uint64)).argsort(kind="stable")
    return {"digests": keys[order]} | {key: np.asarray(column)[order] for key, column in columns.items()}


def _matching(index: Columns, digest: int) -> slice:
    digests, key = index["digests"], np.uint64(digest)
    return slice(digests.searchsorted(key), digests.searchsorted(key, "right"))


@stored
def spellings() -> Columns:
    """Index a million digests of names, each with its town's row and whether it is that town's own name."""
    digests: list[int] = []
    rows, own = [], []
    towns = enumerate(records())
    while batch := list(islice(towns, _TOWNS_AT_ONCE)):
        names = [[town["name"], *town["alternatenames"]] for _, town in batch]
        found = iter(_digests(name for each in names for name in each))
        for (row, _), each in zip(batch, names, strict=True):
            distinct = dict.fromkeys(islice(found, len(each)))
            digests += distinct
            rows += [row] * len(distinct)
            own += [True] + [False] * (len(distinct) - 1)
    return _sorted(digests, rows=np.array(rows, dtype=np.int32), own=own)


@stored
def further_towns() -> Columns:
    """Index the towns that GeoNames leaves out because it has not counted their people."""
    index, towns = spellings(), town_columns()
    areas, lon, lat = towns["areas"][towns["area"]].tolist(), towns["lon"].tolist(), towns["lat"].tolist()
    listed = [(state, *town) for state in states() for town in towns_of(state.country, state.code)]
    found = {}
    for (state, name, x, y), digest in zip(listed, _digests(town[1] for town in listed), strict=True):
        if not any(
            areas[row] in state.areas or abs(lon[row] - x) + abs(lat[row] - y) < _SAME_TOWN_DEGREES
            for row in index["rows"][_matching(index, digest)].tolist()
        ):
            found[digest, state.areas[0]] = digest, name.encode(), x, y, state.areas[0]
    digests, names, across, up, within = zip(*found.values(), strict=True)
    return _sorted(list(digests), name=names, lon=across, lat=up, area=within)


def towns_named(name: str) -> dict[Town, bool]:
    """Return the towns with this name, and for each whether it is its own or one of its other spellings."""
    if not (digest := _digests([name])[0]):
        return {}
    index, further = spellings(), further_towns()
    rows, more = _matching(index, digest), _matching(further, digest)
    found = dict(zip(map(town_at, index["rows"][rows].tolist()), index["own"][rows].tolist(), strict=True))
    columns = (further[key][more].tolist() for key in ("name", "lon", "lat", "area"))
    return found | {
        Town(text.decode(), round(lon, 4), round(lat, 4), 0, area): True
        for text, lon, lat, area in zip(*columns, strict=True)
    }
