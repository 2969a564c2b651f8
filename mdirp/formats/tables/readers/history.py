"""Demand from what happened: the fall of tanks' levels, and the mean and spread of a longer history."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from mdirp.formats.tables.cells.periods import Horizon

HISTORY = {
    "first": "Plan its first periods",
    "spread": "Plan its first periods, and estimate the spread",
    "average": "Plan its average, and estimate the spread",
}
LEAST_FOR_A_SPREAD = 3


def falls(levels: Sequence[float | None], received: Sequence[float | None]) -> tuple[list[float], int]:
    """Return the consumption between readings, and how often the mean had to stand in for it."""
    known = [(at, level) for at, level in enumerate(levels) if level is not None]
    used: list[float | None] = [None] * (len(levels) - 1)
    for (first, before), (last, after) in pairwise(known):
        fall = round(before - after + sum(each or 0 for each in received[first + 1 : last + 1]), 9)
        used[first:last] = [fall / (last - first) if fall >= 0 else None] * (last - first)
    usual = round(fmean([each for each in used if each is not None] or [0]), 2)
    return [usual if each is None else each for each in used], used.count(None)


def are_cumulative(readings: Sequence[Sequence[float | None]]) -> bool:
    """Return whether the readings only ever rise, as a pump's meter does."""
    steps = [b - a for values in readings for a, b in pairwise(each for each in values if each is not None)]
    return bool(steps) and min(steps) >= 0 < max(steps) and 2 * steps.count(0) < len(steps)


def season(horizon: Horizon) -> int:
    """Return the season's length: 7 for three weeks or more of days, and else 1."""
    steps = {(b - a).days for a, b in pairwise(horizon.dates)}
    return 7 if steps == {1} and horizon.size >= 21 else 1


def mean_and_spread(values: Sequence[float], length: int) -> tuple[list[float], float]:
    """Return the mean at each place in a season, and the standard deviation about those means."""
    by_place = defaultdict(list)
    for at, value in enumerate(values):
        by_place[at % length].append(value)
    means = [fmean(by_place[place]) for place in range(length)]
    squares = sum((value - means[at % length]) ** 2 for at, value in enumerate(values))
    return [float(f"{mean:.6g}") for mean in means], float(
        f"{math.sqrt(squares / (len(values) - length)):.4g}"
    )
