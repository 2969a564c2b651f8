"""How long a simulation runs, how far it looks ahead, and how hard it searches."""

import math
from dataclasses import dataclass
from typing import Self

from mdirp.limits import MAX_PERIODS
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.simulation.survey import Survey
from mdirp.simulation.uncertainty import is_uncertain
from mdirp.solving.search import default_iterations

_MEASURED_IF_KNOWN, _MEASURED_IF_UNCERTAIN = 70, 42
_SEARCHES = 1.6
"""A pair's default simulation has the iterations of this many default searches."""
_LEAST_ITERATIONS = 200
_FEW_TANKS = 8
"""So small a network is quick to plan and its costs are lumpy: it looks further and runs for longer."""


@dataclass(frozen=True)
class Schedule:
    """The defaults for one network. They depend on nothing else, so a seed repeats."""

    periods: int
    runs: int
    settling: int
    """The periods in which the opening stocks still show."""
    carried: int
    """The periods that are carried out from each plan."""
    look_ahead: int
    iterations: int
    """For each period that is carried out."""

    @classmethod
    def of(cls, instance: Instance, survey: Survey, iterations: int | None = None) -> Self:
        cycle, uncertain = instance.periods, is_uncertain(instance)
        few = len(arrays_of(instance).demand) <= _FEW_TANKS
        beyond = _within(6, 1.5 * survey.lasts + 1, 60 if few else 21)
        carried = 1 if uncertain else max(beyond, 40) if few else beyond
        settling = _within(7, survey.opening_lasts + survey.lasts, MAX_PERIODS // 4)
        if cycle <= 2 * settling:
            settling = _whole(cycle, settling)
        least = _MEASURED_IF_UNCERTAIN if uncertain else _MEASURED_IF_KNOWN
        measured = _whole(cycle, max(least * (1 + few), min(8 * survey.lasts, MAX_PERIODS)))
        periods, runs = min(MAX_PERIODS, settling + measured), (4 if few else 2) if uncertain else 1
        share = int(_SEARCHES * default_iterations(instance) / (periods * runs))
        return cls(
            periods, runs, settling, carried, carried + beyond, iterations or max(_LEAST_ITERATIONS, share)
        )


def _within(least: int, value: float, most: int) -> int:
    return math.ceil(min(max(least, value), most) - 1e-9)


def _whole(cycle: int, periods: float) -> int:
    return cycle * math.ceil(periods / cycle)
