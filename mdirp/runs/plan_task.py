"""The "plan" kind of run: some policy pairs of one network, by one method or by two in a race.

Each method and pair is an entry, with up to three parts: ``best/METHOD/PAIR`` is its `Result` so far,
``trace/METHOD/PAIR`` its progress, and ``draft/METHOD/PAIR`` the routes being tried.
"""

import math
import os
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.model.plan import Cost, Plan, Route
from mdirp.model.policy import Policy
from mdirp.model.rules import rules_used
from mdirp.model.schema import Record
from mdirp.runs.long_run_task import run_name
from mdirp.runs.records import Contents, Json, Method, Settings
from mdirp.runs.tasks import Task, require_valid
from mdirp.simulation.planning import planner
from mdirp.simulation.questions import Question
from mdirp.solving.result import Progress, Result
from mdirp.solving.solve import compare
from mdirp.views.sentences import METHOD_NAMES, policy_name

_MOST_POINTS = 400
_FIRST_SPACING = 0.04
_SECONDS_BETWEEN_PLANS = 1.0
"""No map is redrawn more often, and writing a large plan holds up the search."""


class Entry(NamedTuple):
    method: str
    policy: Policy

    def key(self, part: str) -> str:
        return f"{part}/{self.method}/{self.policy}"


class Request(Record):
    policies: Annotated[tuple[Policy, ...], Field(min_length=1)]
    methods: Annotated[tuple[Method, ...], Field(min_length=1)]

    @property
    def is_race(self) -> bool:
        return len(self.methods) > 1

    def label(self, entry: Entry) -> str:
        if self.is_race:
            return f"{entry.policy}, {METHOD_NAMES[entry.method].lower()}"
        return policy_name(entry.policy)

    @property
    def entries(self) -> list[Entry]:
        return [Entry(method, policy) for method in self.methods for policy in self.policies]


class Trace(Record):
    phase: str
    fraction: float
    points: tuple[tuple[float, float | None, float | None], ...]
    """Seconds, best cost and current cost."""
    weights: dict[str, float] = Field(default_factory=dict)
    updated: float = 0
    finished: bool = False

    @property
    def best(self) -> float | None:
        return self.points[-1][1] if self.points else None


@dataclass(frozen=True)
class PlanRun:
    """A plan run's parts, read back."""

    request: Request
    results: dict[Entry, Result]
    traces: dict[Entry, Trace]

    @classmethod
    def of(cls, contents: Contents) -> "PlanRun":
        request = Request.model_validate(contents.request)
        results = {entry: result for entry in request.entries if (result := result_in(contents, entry))}
        return cls(request, results, traces_in(contents))

    @property
    def plans(self) -> dict[Entry, Plan]:
        return {entry: result.plan for entry, result in self.results.items() if result.plan}

    @property
    def costs(self) -> dict[Entry, Cost]:
        return {entry: result.cost for entry, result in self.results.items() if result.cost}


def plan_request(policies: Iterable[Policy], methods: Iterable[str]) -> Json:
    return {"policies": [policy.value for policy in Policy if policy in policies], "methods": list(methods)}


def traces_in(contents: Contents) -> dict[Entry, Trace]:
    keys = {entry: entry.key("trace") for entry in Request.model_validate(contents.request).entries}
    return {e: Trace.model_validate(contents.parts[key]) for e, key in keys.items() if key in contents.parts}


def result_in(contents: Contents, entry: Entry) -> Result | None:
    best = contents.parts.get(entry.key("best"))
    return None if best is None else Result.from_dict(best)


def draft_in(contents: Contents, entry: Entry) -> list[Route] | None:
    draft = contents.parts.get(entry.key("draft"))
    return None if draft is None else [Route.model_validate(route) for route in draft]


def run(task: Task) -> None:
    request = Request.model_validate(task.request)
    # One method after the other, so that in a race each has the whole machine.
    for turn, method in enumerate(request.methods):
        if turn and task.stop():
            break
        watchers = {policy: _Watcher(task, Entry(method, policy)) for policy in request.policies}
        results = compare(
            task.instance,
            request.policies,
            method=method,
            **task.settings.model_dump(exclude={"method"}),
            on_progress=partial(_pass_on, watchers),
            stop=task.stop,
        )
        for policy, result in results.items():
            watchers[policy].finish(result)
        if _is_followed(task.instance, request, results.values()) and not task.stop():
            question = long_run_question(request)
            task.follow_with(
                run_name(question), question.model_dump(mode="json"), Settings(seed=task.settings.seed)
            )


def _is_followed(instance: Instance, request: Request, results: Iterable[Result]) -> bool:
    compares = len(request.policies) > 1 and not request.is_race and any(result.plan for result in results)
    wanted = compares and os.environ.get("MDIRP_LONG_RUN") != "0"
    return wanted and planner.SUPPORT.covers(rules_used(instance))


def long_run_question(request: Request) -> Question:
    return Question(policies=request.policies)


def verify(contents: Contents) -> None:
    instance = contents.instance
    for entry, result in PlanRun.of(contents).results.items():
        has_plan = result.status in ("optimal", "feasible")
        planned_for = result.plan.policy if result.plan else None
        if (result.method, result.policy) != entry or planned_for != (entry.policy if has_plan else None):
            raise InputError(f"Its {entry.policy} result contradicts itself.")
        if result.plan:
            require_valid(instance, result.plan)


def _pass_on(watchers: dict[Policy, "_Watcher"], progress: Progress) -> None:
    if progress.policy in watchers:
        watchers[progress.policy].see(progress)


def _routes_as_json(routes: Iterable[Route]) -> list[Any]:
    return [route.model_dump() for route in routes]


class _Watcher:
    """Turns one entry's progress into parts."""

    def __init__(self, task: Task, entry: Entry) -> None:
        self._task, self._entry = task, entry
        self._trace = Trace(phase="", fraction=0, points=())
        self._plan: Plan | None = None
        self._spacing = _FIRST_SPACING
        self._written = -math.inf

    def see(self, progress: Progress) -> None:
        publish, entry = self._task.publish, self._entry
        due = time.monotonic() - self._written >= _SECONDS_BETWEEN_PLANS
        if progress.plan and progress.plan is not self._plan and due:
            self._plan, self._written = progress.plan, time.monotonic()
            so_far = Result(entry.policy, entry.method, "feasible", progress.plan, seconds=progress.seconds)
            publish(entry.key("best"), replace(so_far, seed=self._task.settings.seed, stopped=True).to_dict)
        publish(entry.key("draft"), progress.draft and partial(_routes_as_json, progress.draft))
        self._record(
            (progress.seconds, progress.best, progress.current),
            phase=progress.phase,
            fraction=progress.fraction,
            weights=dict(progress.weights) or self._trace.weights,
        )

    def finish(self, result: Result) -> None:
        self._task.publish(self._entry.key("best"), result.to_dict)
        self._task.publish(self._entry.key("draft"), None)
        seconds = max([result.seconds, *(point[0] for point in self._trace.points)])
        self._record((seconds, result.cost.total if result.cost else None, None), fraction=1, finished=True)

    def _record(self, point: tuple[float, float | None, float | None], **news: Any) -> None:
        points = self._trace.points
        if len(points) > 1 and points[-1][0] - points[-2][0] < self._spacing:
            points = points[:-1]
        if len(points) > _MOST_POINTS:
            points, self._spacing = points[::2], 2 * points[-1][0] / _MOST_POINTS
        self._trace = self._trace.model_copy(
            update={**news, "points": (*points, point), "updated": time.time()}
        )
        self._task.publish(self._entry.key("trace"), self._trace.model_dump)
