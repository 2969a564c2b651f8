"""The "whatif" kind of run: scenarios against their baseline. It also serves sweeps.

It has one part, so that nobody reads one side's news without the other's. That holds the progress, the
edition of what changes mean, and an `Outcome` under ``NETWORK/PAIR``, with the baseline as network 0.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from mdirp.errors import InputError
from mdirp.model.checker import priced
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.model.schema import Record
from mdirp.runs.records import Contents, Json
from mdirp.runs.tasks import Task, require_valid
from mdirp.whatif import Comparison, Scenario, what_if
from mdirp.whatif.comparison import Outcome
from mdirp.whatif.draft import EDITION
from mdirp.whatif.trials import blank_comparison

PART = "comparison"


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
    edition = int(contents.parts[PART].get("edition", 1)) if PART in contents.parts else EDITION
    if edition > EDITION:
        raise InputError("It was made by a later mdirp. Upgrade mdirp.")
    scenarios = [replace(scenario, edition=edition) for scenario in request.parsed().values()]
    return blank_comparison(contents.instance, scenarios, request.policies)


def filled(blank: Comparison, parts: Json) -> Comparison:
    """Return the blank comparison, filled in with what its run has published."""
    found = outcomes_in(parts)
    outcomes = {
        (network, pair): Outcome.from_dict(found[key])
        for pair in blank.policies
        for network in range(len(blank.networks))
        if (key := f"{network}/{pair}") in found
    }
    return replace(blank, outcomes=outcomes, progress=float(parts.get(PART, {}).get("progress", 0)))


def outcomes_in(parts: Json) -> Json:
    return dict(parts.get(PART, {}).get("outcomes", {}))


def publish(task: Task, comparison: Comparison, more: Callable[[], Json] = dict) -> None:
    def part() -> Json:
        outcomes = {f"{network}/{pair}": o.to_dict() for (network, pair), o in comparison.outcomes.items()}
        return {"progress": comparison.progress, "edition": EDITION, "outcomes": outcomes, **more()}

    task.publish(PART, part)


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
            plan = result.plan.model_copy(update={"policy": pair})
            require_valid(comparison.networks[network], plan)
            searched = comparison.searched[network]
            if searched is not comparison.networks[network] and not priced(searched, plan):
                raise InputError(f"Its {pair} plan does not deliver the customers' own orders.")
