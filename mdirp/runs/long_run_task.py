"""The "longrun" kind of run: one question about the long run. It works only while no other run does.

Its parts are ``progress``, the share of the work that is done, ``findings`` and ``cost_to_serve``.
"""

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.policy import Policy
from mdirp.model.schema import Record, Text
from mdirp.runs import long_run_shares
from mdirp.runs.records import Contents
from mdirp.runs.tasks import Task
from mdirp.simulation.estimate import Estimate
from mdirp.simulation.experiment import Experiment, Options
from mdirp.simulation.questions import Answer, Question
from mdirp.wording import listing


class _Findings(Record):
    estimates: dict[str, Estimate] = {}  # noqa: RUF012 (pydantic copies it)
    notes: tuple[Text, ...] = ()
    footnotes: tuple[Text, ...] = ()
    fraction: float = 0


def run_name(question: Question) -> str:
    pairs = "all four policies" if len(question.policies) == len(Policy) else listing(question.policies)
    subject = {"policies": pairs, "service": "the cost of service", "savings": "against the rule of thumb"}
    name = subject.get(question.about) or (question.scenario or {}).get("name")
    return f"Long run: {name}" + f", demand varying by {question.uncertainty:.0%}" * bool(
        question.uncertainty
    )


def answer_in(contents: Contents, seed: int) -> Answer:
    findings = _Findings.model_validate(contents.parts.get("findings", {}))
    question = Question.model_validate(contents.request)
    return Answer(
        contents.instance,
        question,
        findings.estimates,
        seed,
        findings.fraction,
        findings.notes,
        findings.footnotes,
    )


def progress_in(contents: Contents) -> float:
    return min(1.0, max(0.0, float(contents.parts.get("progress", 0))))


def run(task: Task) -> None:
    question = Question.model_validate(task.request)
    planners, notes = question.planners(task.instance)
    experiment = Experiment(planners, Options(seed=task.settings.seed, give_way=task.give_way))

    def publish(fresh: bool) -> None:
        task.publish("progress", experiment.fraction)
        if fresh:
            findings = _Findings(
                estimates=experiment.estimates(),
                notes=tuple(notes),
                footnotes=experiment.notes,
                fraction=experiment.fraction,
            )
            task.publish("findings", findings.model_dump)

    experiment.carry_out(publish, task.stop)
    publish(fresh=True)
    if question.about == "policies" and experiment.fraction >= 1:
        task.publish(long_run_shares.PART, long_run_shares.shares_from(experiment).model_dump(mode="json"))


def verify(contents: Contents) -> None:
    """Check that a saved long run's figures fit its question and each other. It keeps no plans."""
    answer, _ = answer_in(contents, 0), progress_in(contents)
    long_run_shares.shares_in(contents)
    planners, _ = answer.question.planners(contents.instance)
    shapes = {(estimate.runs, estimate.periods) for estimate in answer.estimates.values()}
    if answer.estimates and (list(answer.estimates) != list(planners) or len(shapes) > 1):
        raise InputError("Its estimates are not those that were asked for.")
    for key, estimate in answer.estimates.items():
        if not estimate.is_sound_for(arrays_of(planners[key].cycle)):
            raise InputError(f"Its long-run figures for {key} contradict each other.")
