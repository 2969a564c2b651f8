"""The kinds of run.

A kind is a module, named in `KINDS`, with two functions:

``run(task: Task) -> None``
    does the work and publishes its results. An `InputError` fails the run with that message.
``verify(contents: Contents) -> None``
    checks a run that came from a file, every plan included, and raises `InputError` if it is unsound.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Protocol, cast

from mdirp.errors import InputError
from mdirp.model.checker import check
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.runs.records import Contents, Json, Settings
from mdirp.wording import quoted

KINDS = {
    "plan": "mdirp.runs.plan_task",
    "study": "mdirp.runs.study_task",
    "whatif": "mdirp.runs.whatif_task",
    "sweep": "mdirp.runs.sweep_task",
    "savings": "mdirp.runs.savings_task",
    "suggest": "mdirp.runs.suggest_task",
    "longrun": "mdirp.runs.long_run_task",
}


@dataclass(frozen=True)
class Task:
    contents: Contents
    settings: Settings
    publish: Callable[[str, Any], None]
    """Sets a named part to a JSON value, or to a function that gives one when it is next written.

    It is cheap and may be called from any thread. Do not change the value afterwards.
    """
    stop: Callable[[], bool]
    """Whether to end now, with the best results so far."""
    give_way: Callable[[], bool] = lambda: False
    """For a long run: whether to sleep, because another run wants the machine."""
    follow_with: Callable[[str, Json, Settings], None] = lambda name, request, settings: None
    """Queues a long run on the same network, unless there is such a one."""

    @property
    def instance(self) -> Instance:
        return self.contents.instance

    @property
    def request(self) -> Json:
        return self.contents.request


class Kind(Protocol):
    def run(self, task: Task) -> None: ...

    def verify(self, contents: Contents) -> None: ...


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise InputError(f"This mdirp does not know runs of the kind {quoted(name)}. Upgrade mdirp.")
    return cast(Kind, import_module(KINDS[name]))


def require_valid(instance: Instance, plan: Plan) -> None:
    """Raise `InputError` unless the plan keeps every rule and states its true cost."""
    if plan.cost is None:
        raise InputError(f"Its {plan.policy} plan states no cost.")
    if violations := check(instance, plan).violations:
        raise InputError(f"Its {plan.policy} plan is not valid. {violations[0]}")
