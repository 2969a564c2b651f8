"""How long a simulation runs, how far it looks ahead, and how hard it searches."""

import math
from dataclasses import dataclass, replace
from typing import Self

from mdirp.limits import MAX_PERIODS
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.simulation.network_profile import NetworkProfile
from mdirp.simulation.uncertainty import is_uncertain
from mdirp.solving.search import default_iterations

_MEASURED_IF_KNOWN, _MEASURED_IF_UNCERTAIN = 70, 42
_SEARCHES_IF_KNOWN, _SEARCHES_IF_UNCERTAIN = 1.6, 1.2
"""A pair's default runs have the iterations of this many default searches."""
_SIZING = 0.4
"""The iterations that choose the fleet and the plants, as a share of those of the runs."""
ROUGHNESS = 5
"""The rough run, which shows what a longer search gains, has so many times fewer iterations."""
_SOON, _RESTARTS = 3, 5
_LEAST_ITERATIONS = 800
_FEW_TANKS = 8
"""So small a network is quick to plan and its costs are lumpy: it looks further and runs for longer."""


@dataclass(frozen=True)
class Parameters:
    """The defaults for one network. They depend on nothing else, so a seed repeats."""

    periods: int
    runs: int
    transient_periods: int
    """The periods that the stocks need to settle into their rhythm."""
    frozen_periods: int
    """The periods that are carried out from each plan."""
    look_ahead: int
    binding_periods: int
    """The periods of a plan that must be sound. If it is made anew in every period, later flaws can wait."""
    iterations: int
    """For each period that is carried out."""
    sizing_iterations: int
    restarts: int
    """Further searches from nothing for each plan. One search of many periods can settle on part loads."""

    @classmethod
    def of(cls, instance: Instance, profile: NetworkProfile, iterations: int | None = None) -> Self:
        cycle, uncertain = profile.cycle, is_uncertain(instance)
        few = len(arrays_of(instance).demand) <= _FEW_TANKS
        daily = uncertain and not few
        beyond = _within(6, 0.8 * profile.lasts if daily else 1.5 * profile.lasts + 1, 60 if few else 21)
        frozen_periods = 1 if uncertain else max(beyond, 40) if few else beyond
        transient_periods = _within(7, 2 * profile.lasts, MAX_PERIODS // 4)
        if cycle <= 2 * transient_periods:
            transient_periods = _whole(cycle, transient_periods)
        least = _MEASURED_IF_UNCERTAIN if uncertain else _MEASURED_IF_KNOWN
        refills = min((6 if daily else 8) * profile.lasts, MAX_PERIODS)
        periods = min(MAX_PERIODS, transient_periods + _whole(cycle, max(least * (1 + few), refills)))
        runs = (4 if few else 2) if uncertain else 1
        searches = _SEARCHES_IF_UNCERTAIN if uncertain else _SEARCHES_IF_KNOWN
        share = int(searches * default_iterations(instance) / (periods * runs))
        iterations = iterations or max(_LEAST_ITERATIONS, share)
        return cls(
            periods=periods,
            runs=runs,
            transient_periods=transient_periods,
            frozen_periods=frozen_periods,
            look_ahead=frozen_periods + beyond,
            binding_periods=_SOON if daily else frozen_periods + beyond,
            iterations=iterations,
            sizing_iterations=math.ceil(_SIZING * iterations * periods * runs),
            restarts=_RESTARTS * (few and not uncertain),
        )

    @property
    def rough(self) -> Self:
        return replace(
            self,
            iterations=math.ceil(self.iterations / ROUGHNESS),
            sizing_iterations=math.ceil(self.sizing_iterations / ROUGHNESS),
        )


def _within(least: int, value: float, most: int) -> int:
    return math.ceil(min(max(least, value), most) - 1e-9)


def _whole(cycle: int, periods: float) -> int:
    return cycle * math.ceil(periods / cycle)
