"""The "whatif" kind of run: scenarios against their baseline. It also serves sweeps.

It has one part, so that nobody reads one side's news without the other's. That holds the progress, and an
`Outcome` under ``NETWORK/PAIR``, with the baseline as network 0.
"""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from mdirp.errors import InputError
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.model.schema import Record
from mdirp.runs.records import Contents, Json
from mdirp.runs.tasks import Task, require_valid
from mdirp.whatif import Comparison, Scenario, what_if
from mdirp.whatif.comparison import Outcome
from mdirp.whatif.trials import blank_comparison

_PART = "comparison"


class HeadStart(Record):
    """What earlier runs found, so that it is not searched for again."""

    starts: tuple[Plan, ...] = ()
    known: tuple[Json, ...] = ()

    def options(self, task: Task) -> dict[str, Any]:
        """Return the keyword arguments for `what_if` and `sweep`."""
        budget = {"iterations": task.settings.iterations, "seed": task.settings.seed, "stop": task.stop}
        return {"starts": self.starts, "known": list(map(Outcome.from_dict, self.known)), **budget}


class Request(HeadStart):
    policies: Annotated[tuple[Policy, ...], Field(min_length=1)]
    scenarios: Annotated[dict[str, Json], Field(min_length=1)]
    """By the ids that they have in the store."""

    def parsed(self) -> dict[str, Scenario]:
        return {key: Scenario.from_dict(raw) for key, raw in self.scenarios.items()}


def blank_of(contents: Contents) -> Comparison:
    request = Request.model_validate(contents.request)
    return blank_comparison(contents.instance, request.parsed().values(), request.policies)


def filled(blank: Comparison, parts: Json) -> Comparison:
    """A blank comparison with what its run has published."""
    found = outcomes_in(parts)
    outcomes = {
        (network, pair): Outcome.from_dict(found[key])
        for pair in blank.policies
        for network in range(len(blank.networks))
        if (key := f"{network}/{pair}") in found
    }
    return replace(blank, outcomes=outcomes, progress=float(parts.get(_PART, {}).get("progress", 0)))


def outcomes_in(parts: Json) -> Json:
    return dict(parts.get(_PART, {}).get("outcomes", {}))


def publish(task: Task, comparison: Comparison) -> None:
    def part() -> Json:
        outcomes = {f"{network}/{pair}": o.to_dict() for (network, pair), o in comparison.outcomes.items()}
        return {"progress": comparison.progress, "outcomes": outcomes}

    task.publish(_PART, part)


def run(task: Task) -> None:
    request = Request.model_validate(task.request)
    what_if(
        task.instance,
        request.parsed().values(),
        request.policies,
        on_progress=lambda so_far: publish(task, so_far),
        **request.options(task),
    )


def verify(contents: Contents) -> None:
    require_sound(filled(blank_of(contents), contents.parts))


def require_sound(comparison: Comparison) -> None:
    for (network, pair), outcome in comparison.outcomes.items():
        result = outcome.result
        if result.policy != pair or (result.status == "feasible") != (result.plan is not None):
            raise InputError(f"Its {pair} result contradicts itself.")
        if result.plan:
            require_valid(comparison.networks[network], result.plan.model_copy(update={"policy": pair}))
