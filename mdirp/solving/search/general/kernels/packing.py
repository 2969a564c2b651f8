"""Fitting amounts that may not mix into compartments.

A set of compartments is one integer, with five bits for how many it has of each size. The fifth is a
guard, which survives a subtraction only if there were enough. What fits here fits for the checker too.
"""

import math

from mdirp.solving.search.general.kernels.tables import SLACK, Network, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row

_COVERS = 3
"""How many of the smallest sets that hold an amount are tried, beside the largest that does not."""


@inline
def _within(kind: Row, members: int, free: int) -> bool:
    return bool(((free | kind.guards) - members) & kind.guards == kind.guards)


@inline
def _smallest_holding(net: Network, kind: Row, amount: float) -> int:
    low: int = kind.first_subset
    high: int = kind.end_subset
    while low < high:
        middle = (low + high) >> 1
        if net.subsets[middle].size < amount - SLACK:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def _next_subset(net: Network, kind: Row, frame: Row) -> int:
    while frame.tried < _COVERS and frame.cursor < kind.end_subset:
        frame.cursor += 1
        if _within(kind, net.subsets[frame.cursor - 1].members, frame.free):
            frame.tried += 1
            return int(frame.cursor - 1)
    if frame.tried > _COVERS:
        return NONE
    frame.tried = _COVERS + 1
    subset: int = frame.start - 1
    while not _within(kind, net.subsets[subset].members, frame.free):
        subset -= 1
    return subset


@inline
def _largest_first(work: Work, count: int) -> tuple[int, float]:
    frames, listed, total = work.frames, 0, 0.0
    for index in range(count):
        amount, place = work.amounts[index], listed
        work.holds[index] = 0.0
        if amount > SLACK:
            while place and frames[place - 1].amount < amount:
                frames[place].amount, frames[place].index = frames[place - 1].amount, frames[place - 1].index
                place -= 1
            frames[place].amount, frames[place].index = amount, index
            listed, total = listed + 1, total + amount
    return listed, total


@kernel
def pack(
    net: Network, work: Work, kind: Row, free: int, room: float, count: int, nodes: int
) -> tuple[float, int]:
    """Pack `work.amounts` into the compartments `free`, which hold `room`, by a short branch and bound.

    Returns what does not fit and the compartments left. `work.holds` has the room given to each amount.
    """
    frames = work.frames
    count, total = _largest_first(work, count)
    best, least, depth, entering = math.inf if count else 0.0, total - room, 0, True
    frames[0].free, frames[0].excess, frames[0].left = free, 0.0, room - total
    while 0 <= depth < count and best > max(least, 0.0) + SLACK and (nodes > 0 or best == math.inf):
        frame = frames[depth]
        if entering:
            frame.start = frame.cursor = _smallest_holding(net, kind, frame.amount)
            frame.tried, entering = 0, False
        frame.subset = _next_subset(net, kind, frame)
        if frame.subset == NONE:
            depth -= 1
            continue
        nodes -= 1
        subset = net.subsets[frame.subset]
        lost = frame.excess + (frame.amount - subset.size if frame.subset < frame.start else 0.0)
        left = frame.left + frame.amount - subset.size  # the room to spare once all the rest is in
        if lost + max(0.0, -left if depth + 1 < count else 0.0) >= best - SLACK:
            continue
        if depth + 1 < count:
            depth, entering = depth + 1, True
            frames[depth].free, frames[depth].excess, frames[depth].left = (
                frame.free - subset.members,
                lost,
                left,
            )
        else:
            best, free = lost, frame.free - subset.members
            for level in range(count):
                work.holds[frames[level].index] = net.subsets[frames[level].subset].size
    return best, free


@kernel
def enough_of(net: Network, kind: Row, members: int, wanted: float) -> tuple[float, int]:
    """The smallest set among `members` that holds what is wanted, or else all of them: its size, and it."""
    size, found = 0.0, 0
    for subset in range(kind.first_subset + 1, kind.end_subset):
        if found and size >= wanted:
            break
        if _within(kind, net.subsets[subset].members, members):
            size, found = net.subsets[subset].size, net.subsets[subset].members
    return size, found
