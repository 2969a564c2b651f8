"""The interval for a difference in cost, and the sequential test that says when it is narrow enough."""

import math
from collections.abc import Sequence
from functools import cache
from statistics import fmean, variance

LOOKS = (5, 7, 12)
"""The numbers of seeds a side at which a comparison looks at its interval, and may stop."""
_LEVEL = 0.0221
"""The error allowed at each look. Three such looks allow about 5% in all (Pocock 1977)."""
_NARROW, _NEGLIGIBLE = 0.01, 0.005
"""Half widths, as shares of the total, that end the search for a clear effect and for one that is not."""
OTHER_PLANTS = 2
"""So much wider is the interval between plans that work different plants.

Every search falls short of the optimum, which mostly cancels out of a difference. With other plants it need
not, since one side can be far harder to plan. docs/benchmarks.md has the case that the factor is from.
"""
_NARROW_IF_WIDENED = 0.025
"""In place of `_NARROW` for a widened interval, which longer searches narrow better than more seeds do."""
_OF_THE_EFFECT = 0.15
"""A large effect is known well enough at this share of itself."""


def half_width(
    before: Sequence[float], after: Sequence[float], difference: float, widening: float = 1
) -> float | None:
    """Return the half width of the interval around `difference`, which is that of the best plans.

    `before` and `after` are the costs of independent searches of equal effort. Where their shortfalls from
    the optimum follow Rayleigh's law, the best of them varies exactly as much as their mean, so the width is
    Welch's. The means must bear a difference out, or else the interval reaches 0. That keeps false verdicts
    rare under any law, and whichever side was handed the better plan. `widening` multiplies Welch's width.
    """
    if min(len(before), len(after)) < 2:
        return None
    parts = [(variance(costs) / len(costs), len(costs) - 1) for costs in (before, after)]
    squared_error, of_means, luck = sum(part for part, _ in parts), fmean(after) - fmean(before), 0.0
    if squared_error > 1e-18:
        freedom = squared_error**2 / sum(part**2 / degrees for part, degrees in parts)
        luck = student(_LEVEL, max(1, math.floor(freedom + 1e-9))) * math.sqrt(squared_error)
    # If the best plans and the means disagree, short searches suit one side better than the other.
    width = max(widening * luck, abs(of_means - difference) / 2)
    borne_out = of_means * math.copysign(1, difference) > luck
    return width if borne_out else max(width, abs(difference))


def is_decided(difference: float, spread: float, total: float, widening: float = 1) -> bool:
    """Return whether more seeds would tell a manager nothing more. `widening` is as in `half_width`."""
    narrow = (_NARROW if widening == 1 else _NARROW_IF_WIDENED) * total
    clear = abs(difference) > spread and spread <= max(narrow, widening * _OF_THE_EFFECT * abs(difference))
    return clear or spread <= widening * _NEGLIGIBLE * total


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
