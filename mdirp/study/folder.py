"""A study on disk. Every file is written whole or not at all, so a study can be cut off at any moment.

study.json                      the design: settings and the list of networks
networks/NAME.json              each network as it was solved
plans/METHOD/NAME/PAIR.json     each plan
work/KEY.json                   each task's answer, named by all that went into it
"""

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mdirp.errors import InputError
from mdirp.formats import write, write_bytes
from mdirp.formats.migrations import LaterVersionError, upgraded, version_to_hold
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving import claims
from mdirp.solving.result import Result
from mdirp.study.design import Design
from mdirp.study.outcomes import Study
from mdirp.study.tasks import Answer, Task, require_sound

_ANSWER = "mdirp-study-answer"


class StudyFolder:
    def __init__(self, path: Path, design: Design, networks: dict[str, str]) -> None:
        """Set up a study. Results that an earlier one left for the same inputs and settings still count."""
        self.path = path
        earlier = self._earlier_design()
        if earlier and set(earlier.tasks) & set(replace(design, mdirp=earlier.mdirp).tasks):
            design = replace(design, mdirp=earlier.mdirp)
        self._design = design
        self._answers = self._saved_answers(networks)
        if earlier:
            self._clear_outdated(earlier)
        for name, text in networks.items():
            write_bytes(text.encode(), self._network_file(name))
        write_bytes(json.dumps(design.to_dict(), indent=1).encode(), path / "study.json")
        for task in design.tasks:
            if not all(self._plan_file(task, pair).exists() for pair in task.policies):
                self._write_plans(task, self._answers.get(task.key, {}))

    def study(self) -> Study:
        return Study(self._design, dict(self._answers))

    def keep(self, task: Task, answer: Answer) -> None:
        self._answers[task.key] = answer
        if "results" in answer:
            self._write_plans(task, answer)
            stamp = {"format": _ANSWER, "version": version_to_hold(answer)}
            write_bytes(json.dumps(stamp | answer).encode(), self._answer_file(task))

    def _earlier_design(self) -> Design | None:
        try:
            return Design.from_dict(json.loads((self.path / "study.json").read_bytes()))
        except LaterVersionError as error:
            raise LaterVersionError(f"{self.path}: {error} Or choose another --out folder.") from None
        except (OSError, ValueError, InputError):
            return None

    def _saved_answers(self, networks: dict[str, str]) -> dict[str, Answer]:
        """Return the saved answers, with plans checked and proofs done again where that is quick."""
        answers, results = {}, list[tuple[Instance, Answer]]()
        for task in self._design.tasks:
            if self._answer_file(task).exists():
                network = Instance.from_dict(json.loads(networks[task.case]))
                if answer := self._saved(task, network):
                    answers[task.key] = answer
                    results += [(network, raw) for raw in answer["results"]]
        claims.confirm(results)
        return answers

    def _saved(self, task: Task, network: Instance) -> Answer | None:
        """Return a task's saved answer, or None if it is damaged, so that it is solved again."""
        file = self._answer_file(task)
        try:
            answer = {"results": upgraded(json.loads(file.read_bytes()), _ANSWER, str(file))["results"]}
            require_sound(task, network, answer)
            claims.doubt(answer)
        except LaterVersionError:
            raise
        except (OSError, ValueError, LookupError, TypeError, InputError):
            return None
        return answer

    def _clear_outdated(self, earlier: Design) -> None:
        """Take away an earlier study's plans, which work/ can give back, so that none passes for ours."""
        for task in set(earlier.tasks) - set(self._design.tasks):
            for pair in task.policies:
                with suppress(OSError):
                    self._plan_file(task, pair).unlink()

    def _write_plans(self, task: Task, answer: Answer) -> None:
        for result in map(Result.from_dict, answer.get("results", ())):
            if result.plan:
                write(result.plan, self._plan_file(task, result.policy))

    def _answer_file(self, task: Task) -> Path:
        return self.path / "work" / f"{task.key}.json"

    def _network_file(self, name: str) -> Path:
        return self.path / "networks" / f"{name}.json"

    def _plan_file(self, task: Task, pair: Policy) -> Path:
        return self.path / "plans" / task.method / task.case / f"{pair}.json"
