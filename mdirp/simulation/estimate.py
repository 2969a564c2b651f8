"""What some runs say about the long run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from mdirp.model.arrays import Arrays
from mdirp.model.geometry import Floats
from mdirp.model.plan import COMPONENTS, Cost, Money
from mdirp.model.schema import Amount, Record, Whole
from mdirp.simulation import averages
from mdirp.simulation.cost_series import KEYS, CostSeries

Series = Annotated[tuple[Money, ...], Field(min_length=1)]
Share = Annotated[float, Field(ge=0, le=1)]
_SAME_SERVICE = 0.005
_ROUNDING = 1e-9
_UNMEASURED = 0.08
"""The share of its cost that is allowed for the shortfall of a rough run, with nothing to compare it to."""
_UNSHARED = 0.3
"""The share of two like shortfalls that may not cancel out in a difference."""


class Estimate(Record):
    """One way of planning one network. docs/long-run.md defines the figures."""

    cost_per_period: Money
    margin: Money
    """For luck and for `shortfall` together."""
    shortfall: Money = 0
    """How much less a far longer search may pay. It is taken to be what this one gained over a rough one."""
    cost_per_unit: Money | None = None
    """None if nothing was sold."""
    served: Share
    run_outs: Amount
    components: dict[str, Money]
    """They add up to `cost_per_period`."""
    fleet: tuple[tuple[Whole, ...], ...] | None = None
    """[plant, type]: the vehicles needed after the warm-up, in the run that needs most."""
    closed_plants: tuple[str, ...] = ()
    """The optional plants that no run opens."""
    emissions: Money | None = None
    """Kilograms of CO₂ in a period."""
    cycle: Annotated[Whole, Field(ge=1)]
    warm_up: Whole
    costs: Annotated[tuple[Series, ...], Field(min_length=1)]
    """[run, period], with the stock gained or spent allowed for."""
    paid: Series
    """[period]: what was really spent, as a mean of the runs."""
    tank_run_outs: tuple[Amount, ...]
    tank_served: tuple[Share, ...]
    bands: tuple[tuple[Series, Series, Series], ...]
    """For each tank, the lowest, median and highest closing stock in each period of the cycle."""

    @classmethod
    def of(cls, runs: Sequence[CostSeries], rough: CostSeries | None, cycle: int, warm_up: int) -> Self:
        """Sum up the runs. `rough` is the first of them again at a lower effort, unless they are rough."""

        def stacked(key: str) -> Floats:
            return np.array([vars(run)[key] for run in runs])

        def mean(series: Floats) -> float:
            return averages.mean(series[:, warm_up:], cycle)

        costs, sold, lost = map(stacked, ("costs", "sold", "lost"))
        parts = {key: mean(costs[:, index]) for index, key in enumerate(KEYS)}
        totals, units = costs.sum(axis=1), mean(stacked("units"))
        cost, demand = sum(parts.values()), (sold + lost).sum(axis=(0, 2))
        unmet, shortfall = lost.sum(axis=(0, 2)), _UNMEASURED * abs(cost)
        if rough:
            shortfall = abs(mean(rough.costs.sum(axis=0) - totals[:1]))
        return cls(
            cost_per_period=cost,
            margin=averages.margin(totals[:, warm_up:], cycle) + shortfall,
            shortfall=shortfall,
            fleet=max(stacked("fleet"), key=np.sum).tolist(),
            closed_plants=tuple(
                plant for plant in runs[0].closed if all(plant in run.closed for run in runs)
            ),
            emissions=None if any(run.emissions is None for run in runs) else mean(stacked("emissions")),
            cost_per_unit=cost / units if units > 0 else None,
            served=1 - float(unmet.sum() / demand.sum()) if unmet.any() else 1,
            run_outs=float((lost > 0).sum() / len(runs)),
            components={key: value for key, value in parts.items() if key in COMPONENTS or value},
            cycle=cycle,
            warm_up=warm_up,
            costs=totals.tolist(),
            paid=np.mean([run.paid.sum(axis=0) for run in runs], axis=0).tolist(),
            tank_run_outs=((lost > 0).sum(axis=(0, 2)) / len(runs)).tolist(),
            tank_served=(1 - unmet / np.where(unmet > 0, demand, 1)).tolist(),
            bands=_bands(np.array([run.stock for run in runs]), cycle, warm_up).tolist(),
        )

    @property
    def periods(self) -> int:
        return len(self.paid)

    @property
    def runs(self) -> int:
        return len(self.costs)

    @property
    def vehicles(self) -> int | None:
        """The vehicles needed at all plants. A run that release 1.1 saved does not say."""
        return None if self.fleet is None else sum(map(sum, self.fleet))

    @property
    def cost(self) -> Cost:
        """The mean cost of one period."""
        return Cost(**self.components, total=self.cost_per_period)

    def up_to(self, periods: int) -> tuple[float, float]:
        """Return the cost of a period and its margin, as the runs' first `periods` alone give them."""
        kept = np.array(self.costs)[:, self.warm_up : periods]
        return averages.mean(kept, self.cycle), averages.margin(kept, self.cycle) + self.shortfall

    def is_sound_for(self, net: Arrays) -> bool:
        """Return whether figures from a file fit such a network, and follow from their own series."""
        lengths = {len(series) for band in self.bands for series in band}
        shaped = (
            {len(self.tank_run_outs), len(self.tank_served), len(self.bands)} == {len(net.demand)}
            and {len(series) for series in self.costs} == {self.periods}
            and (net.periods % self.cycle, lengths) == (0, {min(self.cycle, self.periods)})
            and (self.fleet is None or [len(row) for row in self.fleet] == [len(net.types)] * len(net.fleet))
            and set(self.closed_plants) <= set(compress(net.plants.ids, net.optional))
            and self.shortfall >= 0
            and self.warm_up < self.periods
        )
        if not shaped:
            return False
        stated = [self.cost_per_period] * 2 + [self.margin]
        found = [sum(self.cost.components().values()), *self.up_to(self.periods)]
        return bool(np.allclose(found, stated, atol=1e-6 * (1 + abs(self.cost_per_period))))

    def against(self, base: "Estimate") -> "Difference":
        """Return the difference from `base`.

        It is paired by period, so the luck that both met cancels out. So does much of their shortfall.
        """
        gaps = (np.array(self.costs) - np.array(base.costs))[:, max(self.warm_up, base.warm_up) :]
        less, more = sorted((self.shortfall, base.shortfall))
        # Each is itself measured with luck, so those within a factor of two count as alike.
        shortfall = max(more - 2 * less, _UNSHARED * (less + more) / 2)
        margin = math.hypot(averages.margin(gaps, max(self.cycle, base.cycle)), shortfall * gaps.any())
        amount = self.cost_per_period - base.cost_per_period
        return Difference(amount, margin, base.cost_per_period, self.served - base.served)


@dataclass(frozen=True)
class Difference:
    """How much more one estimate costs in a period than a `base`, give or take `margin`."""

    amount: float
    margin: float
    base: float
    served: float
    """The difference between the shares served."""

    @property
    def too_close(self) -> bool:
        return abs(self.amount) <= self.margin + _ROUNDING * abs(self.base)

    @property
    def like_for_like(self) -> bool:
        """Whether both sell about as much. Leaving tanks dry is cheap for the wrong reason."""
        return abs(self.served) <= _SAME_SERVICE


def _bands(stock: Floats, cycle: int, warm_up: int) -> Floats:
    """Return bands of `stock`, which is [run, tank, period]. A very short run keeps its warm-up."""
    periods = np.arange(stock.shape[2])
    periods = periods[warm_up:] if len(periods) - warm_up >= cycle else periods
    by_phase = [
        np.quantile(stock[:, :, periods[periods % cycle == phase]], (0, 0.5, 1), axis=(0, 2))
        for phase in range(min(cycle, len(periods)))
    ]
    return np.asarray(np.maximum(0, np.transpose(by_phase, (2, 1, 0))).round(3))
