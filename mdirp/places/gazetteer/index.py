"""Towns by any of their spellings."""

from itertools import islice
from zlib import crc32

import numpy as np

from mdirp.places.gazetteer.spelling import folded
from mdirp.places.gazetteer.towns import records
from mdirp.places.stored import Columns, stored

_TOWNS_AT_ONCE = 5_000


def _digest(letters: bytes) -> int:
    return crc32(letters) << 32 | crc32(letters[::-1])


def _letters(text: str) -> bytes:
    return folded(text).replace(" ", "").encode(errors="replace")


@stored
def spellings() -> Columns:
    """A million digests of names, sorted, each with its town's row and whether it is that town's own name."""
    digests, rows, own = [], [], []
    towns = enumerate(records())
    while batch := list(islice(towns, _TOWNS_AT_ONCE)):
        names = [[town["name"], *town["alternatenames"]] for _, town in batch]
        plain = iter(
            _letters("\n".join(name.replace("\n", " ") for each in names for name in each)).split(b"\n")
        )
        for (row, _), each in zip(batch, names, strict=True):
            distinct = dict.fromkeys(islice(plain, len(each)))
            digests += map(_digest, distinct)
            rows += [row] * len(distinct)
            own += [True] + [False] * (len(distinct) - 1)
    order = (keys := np.array(digests, dtype=np.uint64)).argsort(kind="stable")
    return {
        "digests": keys[order],
        "rows": np.array(rows, dtype=np.int32)[order],
        "own": np.array(own)[order],
    }


def rows_named(name: str) -> dict[int, bool]:
    """The towns with this name, and for each whether it is its own or one of its other spellings."""
    if not (letters := _letters(name)):
        return {}
    index, digest = spellings(), np.uint64(_digest(letters))
    found = slice(index["digests"].searchsorted(digest), index["digests"].searchsorted(digest, "right"))
    return dict(zip(index["rows"][found].tolist(), index["own"][found].tolist(), strict=True))
