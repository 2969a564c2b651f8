"""The long run that follows a comparison."""

from mdirp.runs import Run
from mdirp.runs.plan_task import Request, long_run_question
from mdirp.simulation.questions import Answer

from ..shell import session
from ..widgets import long_run


def follower(run: Run) -> Run | None:
    asked = Request.model_validate(session.contents_of(run).request)
    wanted = "policies", asked.policies, run.settings.seed
    return (
        None
        if asked.is_race
        else long_run.latest(
            lambda question, other: (question.about, question.policies, other.settings.seed) == wanted, run
        )
    )


def answer_for(run: Run) -> Answer | None:
    return long_run.leading(follower(run))


def show(run: Run) -> None:
    asked = Request.model_validate(session.contents_of(run).request)
    if not asked.is_race:
        long_run.strip(follower(run), long_run_question(asked), run.settings.seed, key="plan")
