"""What is known of a baseline and its scenarios, and what may honestly be concluded from it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from pydantic import TypeAdapter

from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.result import Result
from mdirp.whatif.changes.orders import require_full_tanks
from mdirp.whatif.interval import OTHER_PLANTS, half_width
from mdirp.whatif.measures import SWITCHES, Figures, figures_of, switches
from mdirp.whatif.scenario import Scenario

Finding = Literal["pending", "provisional", "same", "too_close", "cheaper", "dearer", "no_plan", "mended"]
_HALF_A_CENT = 0.005
_UNSEEN = 1e-6


@dataclass(frozen=True)
class Outcome:
    """One network under one policy pair."""

    network: str
    """A digest of the network, by which later comparisons recognise work that is already done."""
    result: Result
    """With the cheapest plan that any search of the comparison found to be valid here."""
    iterations: int
    """For each seed."""
    seeds: tuple[float | None, ...] = ()
    """What each seed's search cost on its own, from nothing; None where it found no plan."""
    settled: bool = False
    """Whether all of its searches have run to their end."""
    began_at: float | None = None
    """The cost of the best plan that was handed in."""
    figures: tuple[Figures, ...] = ()
    """The smaller figures of each seed's plan."""

    @property
    def total(self) -> float | None:
        return self.result.cost.total if self.result.cost else None

    @property
    def costs(self) -> list[float]:
        """The costs of the seeds that found a plan."""
        return [cost for cost in self.seeds if cost is not None]

    @property
    def spread(self) -> float | None:
        """How far off one search can be: from the cheapest plan known up to the unluckiest seed's."""
        return None if len(self.costs) < 2 or self.total is None else max(0.0, max(self.costs) - self.total)

    @property
    def improvement(self) -> float:
        """How much cheaper the plan is than the one handed in."""
        gain = 0.0 if self.began_at is None or self.total is None else self.began_at - self.total
        return gain if gain > _HALF_A_CENT else 0.0

    def to_dict(self) -> dict[str, Any]:
        return dict(_OUTCOME.dump_python(self, mode="json"))

    @staticmethod
    def from_dict(raw: dict[str, Any]) -> "Outcome":
        return _OUTCOME.validate_python(raw)


_OUTCOME = TypeAdapter(Outcome)


def widening(before: Outcome, after: Outcome) -> float:
    """Return how many times wider their interval is than the seeds' luck alone would make it."""
    plans = filter(None, (before.result.plan, after.result.plan))
    working = {frozenset(route.plant for route in plan.routes) for plan in plans}
    return OTHER_PLANTS if len(working) > 1 else 1


def spread_between(before: Outcome, after: Outcome) -> float | None:
    """Return the half width of the interval around the difference of two outcomes, if there is one yet."""
    if before.total is None or after.total is None:
        return None
    if before.network == after.network:
        return 0.0
    return half_width(before.costs, after.costs, after.total - before.total, widening(before, after))


@dataclass(frozen=True)
class Side:
    """The baseline or a scenario, under one pair. `outcome` is None until it has been looked at."""

    name: str
    instance: Instance
    outcome: Outcome | None

    @property
    def result(self) -> Result | None:
        return self.outcome.result if self.outcome else None

    @property
    def total(self) -> float | None:
        return self.outcome.total if self.outcome else None


@dataclass(frozen=True)
class Effect:
    """One scenario against the baseline, under one pair."""

    scenario: Scenario
    policy: Policy
    before: Side
    after: Side

    @property
    def difference(self) -> float | None:
        """What the scenario costs more than the baseline. Read it together with `finding`."""
        before, after = self.before.total, self.after.total
        return None if before is None or after is None else after - before

    @property
    def spread(self) -> float | None:
        """The half width of the interval around `difference`, once both sides have had their searches."""
        before, after = self.before.outcome, self.after.outcome
        return (
            spread_between(before, after) if before and after and before.settled and after.settled else None
        )

    @property
    def is_widened(self) -> bool:
        """Whether the plans work different plants, which widens the interval."""
        before, after = self.before.outcome, self.after.outcome
        return before is not None and after is not None and widening(before, after) > 1

    @cached_property
    def noise(self) -> frozenset[str] | None:
        """The smaller figures that differ no more than between one side's seeds. None if untested."""
        sides = [
            (s.instance, s.outcome) for s in (self.before, self.after) if s.outcome and s.outcome.figures
        ]
        plans = [found.result.plan for _, found in sides if found.result.plan]
        if self.spread is None or len(plans) < 2:
            return None
        old, new = (figures_of(network, plan) for (network, _), plan in zip(sides, plans, strict=True))
        samples = [(best, *found.figures) for best, (_, found) in zip((old, new), sides, strict=True)]
        steps = {
            key: (abs(new[key] - old[key]), max(_range(each, key) for each in samples))
            for key in old.keys() & new.keys()
        }
        by_luck = max(figures.get(SWITCHES, 0) for each in samples for figures in each)
        steps[SWITCHES] = len(switches(*plans)), by_luck
        return frozenset(key for key, (step, reach) in steps.items() if _UNSEEN < step <= reach + _UNSEEN)

    @property
    def is_empty(self) -> bool:
        """Whether the scenario is known to leave the network as it is."""
        before, after = self.before.outcome, self.after.outcome
        return before is not None and after is not None and before.network == after.network

    @property
    def finding(self) -> Finding:
        """The verdict.

        Cheaper or dearer needs equal effort on both sides, and an interval that leaves out 0.
        """
        before, after = self.before.outcome, self.after.outcome
        if before is None or after is None:
            return "pending"
        if self.difference is None:
            return "no_plan" if after.total is None else "mended"
        if self.is_empty:
            return "same"
        if self.spread is None:
            return "provisional"
        if abs(self.difference) <= _HALF_A_CENT:
            return "same"
        if abs(self.difference) <= self.spread + _HALF_A_CENT:
            return "too_close"
        return "dearer" if self.difference > 0 else "cheaper"


def _range(samples: Sequence[Figures], key: str) -> float:
    values = [figures[key] for figures in samples if key in figures]
    return max(values) - min(values)


@dataclass(frozen=True)
class Comparison:
    """A baseline and its scenarios under some pairs. Network 0 is the baseline; the scenarios' follow."""

    scenarios: tuple[Scenario, ...]
    networks: tuple[Instance, ...]
    policies: tuple[Policy, ...]
    outcomes: Mapping[tuple[int, Policy], Outcome]
    progress: float = 1.0
    searched: tuple[Instance, ...] = ()
    """The networks as the search sees them. See `Scenario.networks`."""

    def with_scenarios(self, scenarios: Iterable[Scenario]) -> "Comparison":
        """Return the comparison with more scenarios, of which nothing is known yet."""
        more = tuple(scenarios)
        made = [scenario.networks(self.baseline) for scenario in more]
        if any(pair.fills_customers for pair in self.policies):
            for network, searched in made:
                require_full_tanks(network, searched)
        return replace(
            self,
            scenarios=self.scenarios + more,
            networks=self.networks + tuple(network for network, _ in made),
            searched=self.searched + tuple(searched for _, searched in made),
        )

    @property
    def baseline(self) -> Instance:
        return self.networks[0]

    def side(self, network: int, policy: Policy) -> Side:
        name = self.scenarios[network - 1].name if network else "Baseline"
        return Side(name, self.networks[network], self.outcomes.get((network, policy)))

    def effect(self, scenario: int = 0, policy: Policy | str | None = None) -> Effect:
        """Return the effect of a scenario under a pair. Each defaults to the first."""
        pair = self.policies[0] if policy is None else Policy.parse(policy)
        index = range(len(self.scenarios))[scenario]
        return Effect(self.scenarios[index], pair, self.side(0, pair), self.side(index + 1, pair))

    @property
    def effects(self) -> list[Effect]:
        return [self.effect(index, pair) for pair in self.policies for index in range(len(self.scenarios))]
