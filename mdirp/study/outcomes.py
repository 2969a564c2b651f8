"""What a study has found so far."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from mdirp.model.plan import Cost
from mdirp.model.policy import Policy
from mdirp.solving.result import Result
from mdirp.study.design import Case, Design
from mdirp.study.tasks import Answer, Task
from mdirp.views.sentences import outcome as in_words

_NO_PLAN = {"impossible": "No plan exists.", "not_found": "No plan was found."}


@dataclass(frozen=True)
class Outcome:
    """One network under one pair by one method. The status is a `Result`'s, or "failed"."""

    case: Case
    method: str
    policy: Policy
    status: str
    cost: Cost | None = None
    seconds: float | None = None
    iterations: int | None = None
    note: str = ""
    delivered: float = 0.0


@dataclass(frozen=True)
class Study:
    design: Design
    answers: Mapping[str, Answer]
    """By task key."""

    @property
    def pending(self) -> list[Task]:
        """Tasks without results; one that failed is tried again."""
        return [task for task in self.design.tasks if "results" not in self.answers.get(task.key, {})]

    @cached_property
    def outcomes(self) -> list[Outcome]:
        cases = {case.name: case for case in self.design.cases}
        return [
            outcome
            for task in self.design.tasks
            for outcome in _outcomes(cases[task.case], task, self.answers.get(task.key, {}))
        ]

    def results(self, name: str, method: str) -> dict[Policy, Result]:
        """What there is so far for one network, plans included."""
        keys = [task.key for task in self.design.tasks if (task.case, task.method) == (name, method)]
        raws = [raw for key in keys for raw in self.answers.get(key, {}).get("results", ())]
        return {result.policy: result for result in map(Result.from_dict, raws)}

    @cached_property
    def complete(self) -> dict[str, dict[Case, dict[Policy, Outcome]]]:
        """Return, by method, the networks with a plan under all four pairs. Only these enter the tables."""
        found: dict[str, dict[Case, dict[Policy, Outcome]]] = {
            method: {} for method in self.design.settings.methods
        }
        for outcome in self.outcomes:
            if outcome.cost:
                found[outcome.method].setdefault(outcome.case, {})[outcome.policy] = outcome
        whole = {
            method: {case: pairs for case, pairs in cases.items() if len(pairs) == len(Policy)}
            for method, cases in found.items()
        }
        return {method: cases for method, cases in whole.items() if cases}

    def problems(self) -> list[tuple[str, str]]:
        """Each file that could not be read and each network left out of the tables, with the reason."""
        pairs: dict[tuple[str, str, str], list[str]] = {}
        for outcome in self.outcomes:
            if outcome.cost is None:
                pairs.setdefault((outcome.case.name, outcome.method, outcome.note), []).append(outcome.policy)
        unsolved = [
            (name, f"{', '.join(policies)} ({method}): {note}")
            for (name, method, note), policies in pairs.items()
        ]
        return [*self.design.rejected.items(), *unsolved]


def _outcomes(case: Case, task: Task, answer: Answer) -> Iterator[Outcome]:
    if "error" in answer:
        yield from (Outcome(case, task.method, p, "failed", note=answer["error"]) for p in task.policies)
    # Read from the raw form: building every plan would slow the page that polls for these.
    for raw in answer.get("results", ()):
        cost = Cost(**raw["plan"]["cost"]) if raw["plan"] else None
        note = "" if cost and not raw.get("unconfirmed") else _note(Result.from_dict(raw))
        effort = raw["seconds"], raw["iterations"]
        yield Outcome(
            case,
            task.method,
            Policy(raw["policy"]),
            raw["status"],
            cost,
            *effort,
            note,
            _delivered(raw["plan"]),
        )


def _delivered(plan: Answer | None) -> float:
    stops = [stop for route in (plan or {}).get("routes", ()) for stop in route["stops"]]
    return float(sum(stop.get("quantity") or sum((stop.get("quantities") or {}).values()) for stop in stops))


def _note(result: Result) -> str:
    if result.plan:
        return f"{in_words(result)}."
    reasons = result.diagnosis.sentences() if result.diagnosis else []
    return " ".join(reasons if result.unconfirmed and reasons else [_NO_PLAN[result.status], *reasons])
