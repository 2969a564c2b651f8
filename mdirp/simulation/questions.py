"""What the dashboard asks of the long run. Each question is some planners, run on the same draws."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from pydantic import Field

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.model.schema import Record
from mdirp.simulation.estimate import Estimate
from mdirp.simulation.pairs import planners_for
from mdirp.simulation.planning.planner import Planner
from mdirp.simulation.uncertainty import is_uncertain, with_uncertainty
from mdirp.whatif.scenario import Scenario

BEFORE, AFTER = "before", "after"
RESERVES = (0.0, 1.0, 2.0, 4.0)
"""The safety stocks on the curve of cost against service, in standard deviations of a period's demand."""


class Question(Record):
    """What a long run is asked.

    Estimates are keyed by pair or `curve_key`, or else by `BEFORE` and `AFTER`.
    """

    about: Literal["policies", "service", "scenario", "savings"] = "policies"
    policies: Annotated[tuple[Policy, ...], Field(min_length=1)] = tuple(Policy)
    uncertainty: Annotated[float, Field(ge=0, le=1)] = 0
    """For a network that gives none: the standard deviation of demand, as a share of it."""
    scenario: dict[str, Any] | None = None

    def network(self, instance: Instance) -> Instance:
        return with_uncertainty(instance, self.uncertainty)

    def changed(self, instance: Instance) -> Instance:
        """Return the network with the scenario applied, which the estimate `AFTER` is about."""
        return self.network(Scenario.from_dict(self.scenario).apply(instance) if self.scenario else instance)

    def planners(self, instance: Instance) -> tuple[dict[str, Planner], list[str]]:
        """Return a planner for each estimate, and the reasons why any pairs are left out."""
        by_pair, left_out = planners_for(self.network(instance), self.policies)
        pair, first = next(iter(by_pair.items()))
        planners = {pair.value: planner for pair, planner in by_pair.items()}
        if self.about == "service":
            if not is_uncertain(first.cycle):
                raise InputError("With known demand, safety stock buys nothing. Give the demand a spread.")
            planners = {
                curve_key(pair, reserve): replace(planner, reserve=reserve)
                for pair, planner in by_pair.items()
                for reserve in RESERVES
            }
        elif self.about == "scenario":
            planners = {
                BEFORE: first,
                AFTER: planners_for(self.changed(instance), [pair])[0][pair],
            }
        elif self.about == "savings":
            planners = {BEFORE: replace(first, policy=Policy.ML_ML, by_rule=True), AFTER: first}
        return planners, list(left_out.values())


@dataclass(frozen=True)
class Answer:
    instance: Instance
    """As it was given, without the question's uncertainty."""
    question: Question
    estimates: dict[str, Estimate]
    seed: int
    fraction: float
    """How much of the work is done."""
    notes: tuple[str, ...] = ()
    footnotes: tuple[str, ...] = ()
    """Remarks on the method. They stand with what the figures rest on, and not under the headline."""

    @property
    def complete(self) -> bool:
        return self.fraction >= 1

    @property
    def uncertain(self) -> bool:
        return bool(self.question.uncertainty) or is_uncertain(self.instance)

    def network_of(self, key: str) -> Instance:
        changes = key == AFTER and self.question.scenario
        return self.question.changed(self.instance) if changes else self.instance


def curve_key(pair: Policy, reserve: float) -> str:
    return f"{pair}/{reserve:g}"
