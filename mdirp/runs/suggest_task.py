"""The "suggest" kind of run: a search for savings. The long run of what it recommends follows it.

It publishes what a "whatif" run does. The same part also holds the ideas, which the run itself thinks of.
"""

import os

from mdirp.errors import InputError
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.model.schema import Amount, Record
from mdirp.runs.long_run_task import run_name
from mdirp.runs.records import Contents, Json, Settings
from mdirp.runs.tasks import Task
from mdirp.runs.whatif_task import PART, filled, publish, require_sound
from mdirp.simulation.questions import Question
from mdirp.whatif import Comparison, Suggestion, Suggestions, suggest
from mdirp.whatif.suggesting.ideas import Idea
from mdirp.whatif.trials import blank_comparison


class Request(Record):
    policy: Policy
    running_cost: Amount | None = None
    """A new plant's. None takes it from today's plants."""
    starts: tuple[Plan, ...] = ()


def _ideas(contents: Contents) -> tuple[Idea, ...]:
    return tuple(map(Idea.from_dict, contents.parts.get(PART, {}).get("ideas", ())))


def blank_of(contents: Contents) -> Comparison:
    """Return the networks of the ideas that the run has had so far."""
    policy = Request.model_validate(contents.request).policy
    return blank_comparison(contents.instance, [idea.scenario for idea in _ideas(contents)], policy)


def suggestions_in(contents: Contents, blank: Comparison | None = None) -> Suggestions:
    part, comparison = contents.parts.get(PART, {}), filled(blank or blank_of(contents), contents.parts)
    return Suggestions(comparison, _ideas(contents), tuple(part.get("racing", ())), part.get("package"))


def parts_for(found: Suggestions) -> Json:
    """Return what the part holds beside the outcomes."""
    return {
        "ideas": [idea.to_dict() for idea in found.ideas],
        "racing": found.racing,
        "package": found.package,
    }


def long_run_question(recommended: Suggestion) -> Question:
    scenario = recommended.scenario.to_dict()
    return Question(about="scenario", policies=(recommended.effect.policy,), scenario=scenario)


def run(task: Task) -> None:
    request, settings = Request.model_validate(task.request), task.settings
    found = suggest(
        task.instance,
        request.policy,
        running_cost=request.running_cost,
        iterations=settings.iterations,
        seed=settings.seed,
        starts=request.starts,
        on_progress=lambda so_far: publish(task, so_far.comparison, lambda: parts_for(so_far)),
        stop=task.stop,
    )
    if found.complete and found.recommended and os.environ.get("MDIRP_LONG_RUN") != "0":
        question = long_run_question(found.recommended)
        task.follow_with(run_name(question), question.model_dump(mode="json"), Settings(seed=settings.seed))


def verify(contents: Contents) -> None:
    found = suggestions_in(contents)
    places = [*found.racing, *(part for idea in found.ideas for part in idea.parts)]
    places += [] if found.package is None else [found.package]
    if not all(type(place) is int and 0 <= place < len(found.ideas) for place in places):
        raise InputError("Its list of changes contradicts itself.")
    require_sound(found.comparison)
