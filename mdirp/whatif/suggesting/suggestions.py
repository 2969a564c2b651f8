"""What a search for savings has found."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, overload

from mdirp.whatif.comparison import Comparison, Effect, Side
from mdirp.whatif.scenario import Scenario
from mdirp.whatif.suggesting.ideas import SWING, Idea

WORTH_SAYING = 0.001
"""A saving below this share of the total is not suggested, however sure it is."""


@dataclass(frozen=True)
class Suggestion:
    """A change that was tried, and its effect."""

    idea: Idea
    effect: Effect

    @property
    def scenario(self) -> Scenario:
        return self.idea.scenario

    @property
    def priced(self) -> bool:
        """Whether the network gives the change's price. If not, the saving is the most that it is worth."""
        return not self.idea.unpriced

    @property
    def note(self) -> str:
        return self.idea.note

    @property
    def saving(self) -> float:
        """How much less it costs than the baseline; 0 while either has no plan."""
        return -(self.effect.difference or 0.0)

    @property
    def is_notable(self) -> bool:
        return self.saving > WORTH_SAYING * (self.effect.before.total or 0)

    @property
    def saves(self) -> bool:
        return self.effect.finding == "cheaper" and self.is_notable


class Sensitivity(NamedTuple):
    """The change in cost when one factor goes down and up by `SWING`. None is where no plan was found."""

    factor: str
    down: float | None
    up: float | None


@dataclass(frozen=True)
class Suggestions(Sequence[Suggestion]):
    """The changes that save, greatest saving first. Its attributes hold the rest of what was found."""

    comparison: Comparison
    ideas: tuple[Idea, ...] = ()
    """One for each of the comparison's scenarios."""
    racing: tuple[int, ...] = ()
    """The ideas that have been neither dropped nor judged."""
    package: int | None = None

    @overload
    def __getitem__(self, index: int) -> Suggestion: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Suggestion]: ...
    def __getitem__(self, index: int | slice) -> Suggestion | Sequence[Suggestion]:
        return self._savings[index]

    def __len__(self) -> int:
        return len(self._savings)

    def __repr__(self) -> str:
        return f"Suggestions({[found.scenario.name for found in self]})"

    @cached_property
    def all(self) -> list[Suggestion]:
        return [Suggestion(idea, self.comparison.effect(index)) for index, idea in enumerate(self.ideas)]

    @cached_property
    def ranking(self) -> list[int]:
        """The single changes' places among the ideas: greatest saving first, and those with no plan last."""
        changes = [index for index, idea in enumerate(self.ideas) if idea.role == "change"]
        return sorted(changes, key=lambda i: (self.all[i].effect.difference is None, -self.all[i].saving))

    @cached_property
    def _savings(self) -> list[Suggestion]:
        return [self.all[index] for index in self.ranking if self.all[index].saves]

    @property
    def promising(self) -> list[Suggestion]:
        """The changes that look cheaper so far, and are still to be judged. They may be luck."""
        return [
            self.all[i]
            for i in self.ranking
            if i in self.racing and self.all[i].is_notable and not self.all[i].saves
        ]

    @property
    def tried(self) -> list[Suggestion]:
        """The changes that were tried and showed no saving."""
        return [self.all[i] for i in self.ranking if i not in self.racing and not self.all[i].saves]

    @property
    def together(self) -> Suggestion | None:
        """The best changes solved as one scenario, if several of them go together."""
        return None if self.package is None else self.all[self.package]

    @property
    def recommended(self) -> Suggestion | None:
        """The changes together if they save more than any one does, or else the best one."""
        options = [*self[:1], *filter(None, [self.together])]
        return max((found for found in options if found.saves), key=lambda found: found.saving, default=None)

    def parts_of(self, found: Suggestion) -> list[Suggestion]:
        return [self.all[index] for index in found.idea.parts] or [found]

    @property
    def baseline(self) -> Side:
        return self.comparison.side(0, self.comparison.policies[0])

    @property
    def complete(self) -> bool:
        return self.comparison.progress >= 1

    @property
    def sensitivities(self) -> list[Sensitivity]:
        """What matters most, widest swing first. Demand is planned afresh; a price reprices the best plan."""
        if not (self.baseline.result and (cost := self.baseline.result.cost)):
            return []
        distance = self.baseline.instance.units.distance or "unit of distance"
        amounts = {
            f"Cost per {distance}": cost.pickup + cost.delivery,
            "Wages": cost.hours,
            "Holding cost": cost.plant_holding + cost.customer_holding,
            "Suppliers' prices": cost.purchase,
            "Vehicles' fixed cost": cost.fleet,
            "Plants' running cost": cost.running,
        }
        rows = [
            Sensitivity(name, -SWING * amount, SWING * amount) for name, amount in amounts.items() if amount
        ]
        swings = [found.effect for found in self.all if found.idea.role == "demand"]
        if swings and all(effect.after.outcome and effect.after.outcome.settled for effect in swings):
            ways = {effect.scenario.name.split()[1]: effect.difference for effect in swings}
            rows.append(Sensitivity("Demand", ways.get("down"), ways.get("up")))
        return sorted(rows, key=lambda row: -max(abs(row.down or 0), abs(row.up or 0)))
