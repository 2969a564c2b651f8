"""One setting over a range of values."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from math import ceil
from typing import Any

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.result import Diagnosis, Obstacle, Result
from mdirp.solving.search import default_iterations
from mdirp.whatif.changes import Change, Fleet, OpenLonger, SafetyStock, Scale, Set
from mdirp.whatif.changes.words import narrowed, site_names, some
from mdirp.whatif.comparison import Comparison, Effect, Outcome
from mdirp.whatif.scenario import Scenario, name_for
from mdirp.whatif.settings import Setting, setting_for
from mdirp.whatif.trials import blank_comparison, what_if
from mdirp.wording import number

SAFETY_SHARE = "customers.safety_share"
"""Sweeps the customers' safety stock as a share of their tanks."""
FLEET = "plants.fleet"
"""Sweeps the number of vehicles of one type."""
LATER_CLOSING = "customers.later_closing"
"""Sweeps the hours by which customers close later."""
_NOT_KEYS = {
    SAFETY_SHARE: Setting("Safety stock"),
    FLEET: Setting("Fleet", "count"),
    LATER_CLOSING: Setting("Later closing", "hours"),
}
MOST_POINTS = 50
_SEED_SHARE = 0.05
"""Of an ordinary run's iterations. A sweep has many points, which lend each other their plans."""


@dataclass(frozen=True)
class Axis:
    """What is swept. With `scale`, the values are factors on what the baseline has."""

    key: str
    values: Sequence[float]
    scale: bool = False
    _: KW_ONLY
    sites: Sequence[str] = ()
    product: str | None = None
    vehicle: str | None = None

    def change(self, value: float) -> Change:
        sites = site_names(self.sites)
        if self.key == SAFETY_SHARE:
            return SafetyStock(value, sites, product=self.product)
        if self.key in _NOT_KEYS and self.scale:
            raise InputError(f"{self.key} is swept by its values, not by factors. Leave out scale.")
        if self.key == FLEET:
            return Fleet(round(value), sites, self.vehicle)
        if self.key == LATER_CLOSING:
            return OpenLonger(value, sites)
        return (Scale if self.scale else Set)(
            self.key, value, sites, product=self.product, vehicle=self.vehicle
        )

    @property
    def setting(self) -> Setting:
        """The swept setting, under a name that says which product, type and sites are meant."""
        plain = _NOT_KEYS.get(self.key) or setting_for(self.key)
        where = f" at {some(self.sites, 'site')}" if self.sites else " per plant" if self.key == FLEET else ""
        return replace(plain, name=narrowed(plain.name, self.product or self.vehicle) + where)

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value or name in ("values", "scale")}

    def text(self, instance: Instance, value: float) -> str:
        if self.key == SAFETY_SHARE:
            return f"{number(round(100 * value, 6))}%"
        if self.scale:
            sign = "+" if value > 1 else "−" if value < 1 else ""
            return f"{sign}{number(round(100 * abs(value - 1), 6))}%"
        return self.setting.text(instance, value)


@dataclass(frozen=True)
class Point:
    """One value of a sweep. `outcome` is None until the point has been looked at."""

    value: float
    instance: Instance
    outcome: Outcome | None
    effect: Effect | None = None
    """Its difference from the baseline, with the interval. None for a value that contradicts the network."""

    @property
    def spread(self) -> float | None:
        return self.effect.spread if self.effect else None


@dataclass(frozen=True)
class Sweep:
    """A comparison with a scenario for each value, except those that contradict the network outright."""

    axis: Axis
    comparison: Comparison
    refused: Mapping[float, str]

    def points(self, policy: Policy | str | None = None) -> list[Point]:
        comparison = self.comparison
        pair = comparison.policies[0] if policy is None else Policy.parse(policy)
        points, scenarios = [], iter(range(len(comparison.scenarios)))
        for value in self.axis.values:
            if value in self.refused:
                reason = Diagnosis((Obstacle("contradiction", self.refused[value], ""),))
                result = Result(pair, "integrated", "impossible", diagnosis=reason)
                points.append(Point(value, comparison.baseline, Outcome("", result, 0, settled=True)))
            else:
                effect = comparison.effect(next(scenarios), pair)
                points.append(Point(value, effect.after.instance, effect.after.outcome, effect))
        return points


def blank_sweep(baseline: Instance, axis: Axis, policies: Policy | str | Iterable[Policy | str]) -> Sweep:
    values = map(round, axis.values) if axis.key == FLEET else axis.values
    axis = replace(axis, values=tuple(sorted(set(values))))
    if not 2 <= len(axis.values) <= MOST_POINTS:
        raise InputError(
            f"A sweep of {axis.setting.name.lower()} takes 2 to {MOST_POINTS} different values, "
            f"not {len(axis.values)}. Change the range."
        )
    scenarios, refused = [], {}
    for value in axis.values:
        changes = [axis.change(value)]
        scenario = Scenario(name_for(baseline, changes), changes)
        try:
            scenario.apply(baseline)
            scenarios.append(scenario)
        except InputError as error:
            refused[value] = str(error.problems[0])
    return Sweep(axis, blank_comparison(baseline, scenarios, policies), refused)


def sweep_iterations(baseline: Instance) -> int:
    return ceil(_SEED_SHARE * default_iterations(baseline))


def sweep(
    baseline: Instance,
    key: str,
    values: Iterable[float],
    policies: Policy | str | Iterable[Policy | str] = "ML-ML",
    *,
    scale: bool = False,
    sites: Sequence[str] = (),
    product: str | None = None,
    vehicle: str | None = None,
    iterations: int | None = None,
    on_progress: Callable[[Sweep], None] | None = None,
    **options: Any,
) -> Sweep:
    """The cost at each value of one setting. The other `options` are those of `what_if`."""
    axis = Axis(key, [float(value) for value in values], scale, sites=sites, product=product, vehicle=vehicle)
    blank = blank_sweep(baseline, axis, policies)

    def report(so_far: Comparison) -> None:
        if on_progress:
            on_progress(replace(blank, comparison=so_far))

    scenarios, pairs = blank.comparison.scenarios, blank.comparison.policies
    budget = sweep_iterations(baseline) if iterations is None else iterations
    done = what_if(baseline, scenarios, pairs, iterations=budget, on_progress=report, **options)
    return replace(blank, comparison=done)
