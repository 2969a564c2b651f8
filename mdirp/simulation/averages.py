"""The long-run mean of a series, and how far off it may be."""

import math

import numpy as np

from mdirp.model.geometry import Floats

_STUDENT = {1: 12.71, 1.5: 6.02, 2: 4.30, 3: 3.18, 4: 2.78, 6: 2.45, 10: 2.23, 20: 2.09, 1e9: 1.96}
"""The 97.5% point of Student's t, by degrees of freedom."""
_BATCHES = 3


def warm_up(periods: int, cycle: int, transient_periods: int) -> int:
    """Return the periods to leave out: at most a third of a short run, in whole cycles where they are short.

    A run that holds a whole cycle keeps one, so that no season is left out.
    """
    left_out = min(transient_periods, periods // 3, periods - cycle if periods >= cycle else periods)
    return left_out // cycle * cycle or left_out


def weights(periods: int, cycle: int) -> Floats:
    """Return weights for the periods that add up to 1, with an equal part for each period of the cycle.

    They fade in and out. That is the mean over many starts and ends, so no single trip's timing shows.
    """
    span = max(1, round(0.75 * periods / cycle)) * cycle
    span = span if span <= periods else max(1, round(0.75 * periods)) if periods < cycle else span - cycle
    ramp = periods - span + 1
    return np.convolve(np.ones(span), np.ones(ramp)) / (span * ramp)


def mean(series: Floats, cycle: int) -> float:
    """Return the weighted mean of `series`, which is [run, period] without the warm-up."""
    return float((series @ weights(series.shape[1], cycle)).mean())


def margin(series: Floats, cycle: int) -> float:
    """Return half of a 95% interval, from the scatter of overlapping batches and of whole runs."""
    runs, periods = series.shape
    whole = weights(periods, cycle)
    length = periods // _BATCHES
    part = weights(max(length, cycle if periods >= 1.5 * cycle else 1), cycle)
    spare = part @ part - whole @ whole / runs
    if spare <= 1e-12:
        return float(np.abs(series).max())
    parts = np.array([np.convolve(row, part, mode="valid") for row in series])
    variance = np.mean((parts - mean(series, cycle)) ** 2) * (whole @ whole) / runs / spare
    if runs > 1:
        variance = max(variance, (series @ whole).var(ddof=1) / runs)
    freedom = 1.3 * (runs * (part @ part) / (whole @ whole) - 1)
    degrees = sorted(_STUDENT, reverse=True)
    student = np.interp(
        1 / float(freedom), [1 / each for each in degrees], [_STUDENT[each] for each in degrees]
    )
    return float(student) * math.sqrt(variance)
