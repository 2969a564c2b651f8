"""The "study" kind of run. Its request holds the design and the networks; each answer is a part."""

import json
from collections.abc import Mapping

from mdirp.model.instance import Instance
from mdirp.runs.records import Contents, Json
from mdirp.runs.tasks import Task
from mdirp.study import Design, Study, solve_tasks
from mdirp.study.tasks import require_sound


def study_request(design: Design, networks: Mapping[str, str]) -> Json:
    return {"design": design.to_dict(), "networks": dict(networks), "earlier": {}}


def resumed_request(contents: Contents) -> Json:
    """Return a request for the same study that keeps what it has finished."""
    finished = {key: answer for key, answer in study_in(contents).answers.items() if "results" in answer}
    return contents.request | {"earlier": finished}


def study_in(contents: Contents) -> Study:
    return Study(Design.from_dict(contents.request["design"]), contents.request["earlier"] | contents.parts)


def network_in(contents: Contents, name: str) -> Instance:
    return Instance.from_dict(json.loads(contents.request["networks"][name]))


def run(task: Task) -> None:
    solve_tasks(
        study_in(task.contents).pending,
        task.request["networks"],
        lambda done, answer: task.publish(done.key, answer),
        stop=task.stop,
    )


def verify(contents: Contents) -> None:
    study = study_in(contents)
    networks = {case.name: network_in(contents, case.name) for case in study.design.cases}
    for piece in study.design.tasks:
        if "results" in study.answers.get(piece.key, {}):
            require_sound(piece, networks[piece.case], study.answers[piece.key])
    study.problems()  # reads every outcome, so that a damaged one fails here and not on the page
