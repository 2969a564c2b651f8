"""The "savings" kind of run: the user's own plan, or the rule of thumb's, against the search's."""

from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.model.schema import Record
from mdirp.runs.records import Contents, Json
from mdirp.runs.tasks import Task, require_valid
from mdirp.solving.result import Result
from mdirp.whatif import Savings, savings

_PART = "savings"


class Request(Record):
    policy: Policy
    own: Plan | None = None
    start: Plan | None = None


def savings_in(contents: Contents) -> Savings | None:
    if (part := contents.parts.get(_PART)) is None:
        return None
    by_rule = Request.model_validate(contents.request).own is None
    return Savings.of(
        contents.instance, Plan.from_dict(part["current"]), by_rule, Result.from_dict(part["result"])
    )


def run(task: Task) -> None:
    def publish(so_far: Savings) -> None:
        def part() -> Json:
            return {"current": so_far.current.to_dict(), "result": so_far.result.to_dict()}

        task.publish(_PART, part)

    request, settings = Request.model_validate(task.request), task.settings
    publish(
        savings(
            task.instance,
            request.own,
            request.policy,
            iterations=settings.iterations,
            seed=settings.seed,
            start=request.start,
            on_progress=publish,
            stop=task.stop,
        )
    )


def verify(contents: Contents) -> None:
    Request.model_validate(contents.request)
    if (saved := savings_in(contents)) and saved.result.plan:
        require_valid(contents.instance, saved.result.plan)
