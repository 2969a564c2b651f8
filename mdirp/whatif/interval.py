"""The interval for a difference in cost, and the sequential test that says when it is narrow enough."""

import math
from collections.abc import Sequence
from functools import cache
from statistics import fmean, variance

LOOKS = (4, 6, 9, 14)
"""The numbers of seeds a side at which a comparison looks at its interval, and may stop."""
_LEVEL = 0.0182
"""The error allowed at each look. Four such looks allow 5% in all (Pocock 1977)."""
_NARROW, _NEGLIGIBLE = 0.01, 0.005
"""Half widths, as shares of the total, that end the search for a clear effect and for one that is not."""
_OF_THE_EFFECT = 0.15
"""A large effect is known well enough at this share of itself."""


def half_width(before: Sequence[float], after: Sequence[float], difference: float) -> float | None:
    """Return the half width of the interval around `difference`, which is that of the best plans.

    `before` and `after` are the costs of independent searches of equal effort. Welch's interval for the
    difference of their means measures their luck. It is widened by as much as the best plans' difference
    departs from that of the means, which shows that short searches suit one side better than the other.
    """
    if min(len(before), len(after)) < 2:
        return None
    parts = [(variance(costs) / len(costs), len(costs) - 1) for costs in (before, after)]
    squared_error, drift = sum(part for part, _ in parts), abs(fmean(after) - fmean(before) - difference)
    if squared_error < 1e-18:
        return drift
    freedom = squared_error**2 / sum(part**2 / degrees for part, degrees in parts)
    return student(_LEVEL, round(freedom)) * math.sqrt(squared_error) + drift


def is_decided(difference: float, spread: float, total: float) -> bool:
    """Return whether more seeds would tell a manager nothing more."""
    clear = abs(difference) > spread and spread <= max(_NARROW * total, _OF_THE_EFFECT * abs(difference))
    return clear or spread <= _NEGLIGIBLE * total


@cache
def student(level: float, freedom: int) -> float:
    """Return the value that Student's t exceeds in size with probability `level`."""
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        angle = (low + high) / 2
        low, high = (angle, high) if _within(angle, freedom) < 1 - level else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


def _within(angle: float, freedom: int) -> float:
    """Return P(|t| < √freedom · tan(angle)), by the finite series for a whole number of degrees."""
    odd, cosine = freedom % 2, math.cos(angle)
    term, series = cosine if odd else 1.0, 0.0
    for power in range(odd, freedom - 1, 2):
        series += term
        term *= cosine**2 * (power + 1) / (power + 2)
    series *= math.sin(angle)
    return 2 / math.pi * (angle + series) if odd else series
