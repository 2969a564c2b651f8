"""Many lines or rings in a few arrays, on the flattened square, with the level of detail of each point.

Level 0 shows the world as one tile, and each level halves a tile's side.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdirp.model.geometry import Floats
from mdirp.places.stored import Columns

Whole = NDArray[np.intp]
FINEST_LEVEL = 9
_TOLERANCE = 1 / 1500
"""How far a line may stray, as a share of a tile's side."""
_FIRST_ROUNDED_LEVEL = 7
_LONGEST_CORNER = 1.5 / 40075


class Window(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Lines(NamedTuple):
    points: Floats
    counts: Whole

    def each(self) -> list[Floats]:
        return np.split(self.points, np.cumsum(self.counts))[:-1]


def level_of(size: Floats, share: float) -> NDArray[np.int8]:
    """Return the first level at which something of this size spans `share` of a tile."""
    return np.clip(np.ceil(np.log2(share / np.maximum(size, 1e-12))), 0, FINEST_LEVEL + 1).astype(np.int8)


def layer(points: Floats, counts: Whole, least_share: float = 0, first_levels: Any = 0) -> Columns:
    """Build a layer from lines of `counts` points. Each shows from its first level, if it is large enough."""
    starts = np.cumsum(counts) - counts
    low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    shows = level_of((high - low).max(axis=1), least_share) if least_share else np.zeros(len(counts))
    return {
        "points": points.astype(np.float32),
        "point_levels": level_of(point_weights(points, counts, _TOLERANCE / 2**FINEST_LEVEL), _TOLERANCE),
        "counts": counts,
        "boxes": np.hstack([low, high]).astype(np.float32),
        "levels": np.maximum(shows, first_levels).astype(np.int8),
    }


def spans(starts: Whole, counts: Whole) -> Whole:
    """Return the numbers in several ranges, one after another."""
    return np.asarray(np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum()))


def point_weights(points: Floats, counts: Whole, least: float) -> Floats:
    """Return how far its line would stray without each point, by Douglas and Peucker's method."""
    first, last = np.cumsum(counts) - counts, np.cumsum(counts) - 1
    z = points[:, 0] + 1j * points[:, 1]
    weight, ceiling = np.full(len(z), 1e9), np.full(len(first), 1e9)
    while (open_ := last - first > 1).any():
        first, last, ceiling = first[open_], last[open_], ceiling[open_]
        counts = last - first - 1
        inner, starts = spans(first + 1, counts), np.cumsum(counts) - counts
        chord = np.repeat(z[last] - z[first] + 1e-15, counts)
        offset = z[inner] - np.repeat(z[first], counts)
        away = np.abs(offset - np.clip((offset / chord).real, 0, 1) * chord)
        most = np.maximum.reduceat(away, starts)
        split = np.maximum.reduceat(np.where(away == np.repeat(most, counts), inner, 0), starts)
        straight = most < least
        weight[inner[np.repeat(straight, counts)]] = 0
        weight[split] = ceiling = np.minimum(most, ceiling)
        first, split, last, ceiling = (column[~straight] for column in (first, split, last, ceiling))
        first, last, ceiling = np.append(first, split), np.append(split, last), np.tile(ceiling, 2)
    return weight


def chains(ends: Sequence[tuple[Hashable, Hashable]]) -> list[list[tuple[int, bool]]]:
    """String pieces together wherever just two meet. Each is given as (its number, is it forwards)."""
    meeting = defaultdict(list)
    for piece, (head, tail) in enumerate(ends):
        meeting[head].append((piece, True))
        meeting[tail].append((piece, False))
    loose = [start for starts in meeting.values() if len(starts) != 2 for start in starts]
    used, found = [False] * len(ends), []
    for piece, forwards in [*loose, *((piece, True) for piece in range(len(ends)))]:
        chain = []
        while not used[piece]:
            used[piece] = True
            chain.append((piece, forwards))
            if len(onward := meeting[ends[piece][forwards]]) == 2:
                piece, forwards = onward[onward[0][0] == piece]
        if chain:
            found.append(chain)
    return found


def cut(lines: Columns, window: Window, level: int, *, rings: bool = False) -> Lines:
    """Return what shows of a layer inside a window.

    Rings stay closed, along the window's edge where need be.
    """
    boxes, counts = lines["boxes"], lines["counts"]
    touching = (boxes[:, 0] <= window.right) & (boxes[:, 2] >= window.left)
    touching &= (boxes[:, 1] <= window.bottom) & (boxes[:, 3] >= window.top)
    chosen = np.flatnonzero(touching & (lines["levels"] <= level))
    rows, owner = spans((np.cumsum(counts) - counts)[chosen], counts[chosen]), chosen.repeat(counts[chosen])
    shown = lines["point_levels"][rows] <= level
    points, owner = lines["points"].take(rows[shown], axis=0).astype(float), owner[shown]
    if level >= _FIRST_ROUNDED_LEVEL:
        wider = Window(*(np.array(window) + np.array([-8, -8, 8, 8]) * _LONGEST_CORNER))
        points, owner = _clipped(points, owner, wider, rings)
        for _ in range(min(3, 1 + level - _FIRST_ROUNDED_LEVEL) if len(points) else 0):
            points, owner = _rounded(points, owner, rings)
    points, owner = _clipped(points, owner, window, rings)
    counts = np.unique(owner, return_counts=True)[1]
    drawable = counts > 1 + rings
    return Lines(points[drawable.repeat(counts)], counts[drawable])


def _following(owner: Whole, rings: bool) -> Whole:
    """Return each point's next one. The last of a ring has the first, and the last of a line has itself."""
    lasts = np.append(np.flatnonzero(owner[1:] != owner[:-1]), len(owner) - 1)
    following = np.arange(1, len(owner) + 1)
    following[lasts] = np.append(0, lasts[:-1] + 1) if rings else lasts
    return following


def _rounded(points: Floats, owner: Whole, rings: bool) -> tuple[Floats, Whole]:
    """Cut the corners by Chaikin's method, since coarse outlines look jagged from close by."""
    distinct = (points[_following(owner, rings)] != points).any(axis=1) | (not rings)
    if not distinct.any():
        return points, owner
    points, owner = points[distinct], owner[distinct]
    step = points[_following(owner, rings)] - points
    inset = step * np.minimum(0.25, _LONGEST_CORNER / (np.hypot(*step.T) + 1e-15))[:, None]
    begins = np.append(True, np.diff(owner) != 0) & (not rings)
    ends = np.stack([points + inset * ~begins[:, None], points + step - inset], axis=1)
    return ends.reshape(-1, 2), owner.repeat(2)


def _clipped(points: Floats, owner: Whole, window: Window, rings: bool) -> tuple[Floats, Whole]:
    for side, limit in enumerate(window):
        if len(points):
            points, owner = _clipped_at(points, owner, side, limit, rings)
    return points, owner


def _clipped_at(points: Floats, owner: Whole, side: int, limit: float, rings: bool) -> tuple[Floats, Whole]:
    """Clip by one side of the window, by Sutherland and Hodgman's method."""
    depth = (points[:, side % 2] - limit) * (1 if side < 2 else -1)
    inside = depth >= 0
    if inside.all():
        return points, owner
    following, kept = _following(owner, rings), np.flatnonzero(inside)
    leaves = np.flatnonzero(inside != inside[following])
    share = depth[leaves] / (depth[leaves] - depth[following[leaves]])
    crossings = points[leaves] + share[:, None] * (points[following[leaves]] - points[leaves])
    if not rings:  # a line that comes back in is a new line
        owner = owner + np.cumsum(~inside)
    # Merging two sorted runs and taking rows is several times quicker than np.insert.
    order = np.append(2 * kept, 2 * leaves + 1).argsort(kind="stable")
    points = np.concatenate([points.take(kept, axis=0), crossings]).take(order, axis=0)
    return points, owner[np.append(kept, leaves)[order]]
