"""What some runs say about the long run."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from mdirp.model.geometry import Floats
from mdirp.model.plan import COMPONENTS, Cost, Money
from mdirp.model.schema import Amount, Record, Whole
from mdirp.simulation import averages
from mdirp.simulation.cost_series import KEYS, CostSeries

Series = Annotated[tuple[Money, ...], Field(min_length=1)]
Share = Annotated[float, Field(ge=0, le=1)]
_SAME_SERVICE = 0.005
_ROUNDING = 1e-9


class Estimate(Record):
    """One way of planning one network. docs/long-run.md defines the figures."""

    cost_per_period: Money
    margin: Money
    cost_per_unit: Money | None = None
    """None if nothing was sold."""
    served: Share
    run_outs: Amount
    components: dict[str, Money]
    """They add up to `cost_per_period`."""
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
    def of(cls, runs: Sequence[CostSeries], cycle: int, transient_periods: int) -> Self:
        costs, sold, lost = (np.array([vars(run)[key] for run in runs]) for key in ("costs", "sold", "lost"))
        warm_up = averages.warm_up(costs.shape[2], cycle, transient_periods)
        parts = {key: averages.mean(costs[:, index, warm_up:], cycle) for index, key in enumerate(KEYS)}
        totals, units = costs.sum(axis=1), averages.mean(sold.sum(axis=1)[:, warm_up:], cycle)
        cost, demand = sum(parts.values()), (sold + lost).sum(axis=(0, 2))
        unmet = lost.sum(axis=(0, 2))
        return cls(
            cost_per_period=cost,
            margin=averages.margin(totals[:, warm_up:], cycle),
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
    def cost(self) -> Cost:
        """The mean cost of one period."""
        return Cost(**self.components, total=self.cost_per_period)

    def is_sound_for(self, tanks: int, cycle: int) -> bool:
        """Return whether figures from a file fit such a network, and follow from their own series."""
        lengths = {len(series) for band in self.bands for series in band}
        shaped = (
            {len(self.tank_run_outs), len(self.tank_served), len(self.bands)} == {tanks}
            and {len(series) for series in self.costs} == {self.periods}
            and (self.cycle, lengths) == (cycle, {min(cycle, self.periods)})
            and self.warm_up < self.periods
        )
        if not shaped:
            return False
        kept, stated = np.array(self.costs)[:, self.warm_up :], [self.cost_per_period] * 2 + [self.margin]
        found = [
            sum(self.cost.components().values()),
            averages.mean(kept, cycle),
            averages.margin(kept, cycle),
        ]
        return bool(np.allclose(found, stated, atol=1e-6 * (1 + abs(self.cost_per_period))))

    def against(self, base: "Estimate") -> "Difference":
        """Return the difference from `base`.

        It is paired by period, so the luck that both met cancels out.
        """
        gaps = (np.array(self.costs) - np.array(base.costs))[:, max(self.warm_up, base.warm_up) :]
        margin = averages.margin(gaps, max(self.cycle, base.cycle))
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
