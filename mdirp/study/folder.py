"""A study on disk. Every file is written whole or not at all, so a study can be cut off at any moment.

study.json                      the design: settings and the list of networks
networks/NAME.json              each network as it was solved
plans/METHOD/NAME/PAIR.json     each plan
work/KEY.json                   each task's answer, named by all that went into it
"""

import json
from contextlib import suppress
from pathlib import Path

from mdirp.errors import InputError
from mdirp.formats import write, write_bytes
from mdirp.model.policy import Policy
from mdirp.solving.result import Result
from mdirp.study.design import Design
from mdirp.study.outcomes import Study
from mdirp.study.tasks import Answer, Task

_STAMP = {"format": "mdirp-study-answer", "version": 1}


class StudyFolder:
    def __init__(self, path: Path, design: Design, networks: dict[str, str]) -> None:
        """Set up a study. Results that an earlier one left for the same inputs and settings still count."""
        self.path, self._design = path, design
        self._answers = {task.key: answer for task in design.tasks if (answer := self._saved(task))}
        self._clear_outdated()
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
            write_bytes(json.dumps(_STAMP | answer).encode(), self._answer_file(task))

    def _saved(self, task: Task) -> Answer | None:
        with suppress(OSError, ValueError):
            raw = json.loads(self._answer_file(task).read_bytes())
            if isinstance(raw, dict) and _STAMP.items() <= raw.items() and "results" in raw:
                return {"results": raw["results"]}
        return None

    def _clear_outdated(self) -> None:
        """Take away an earlier study's plans, which work/ can give back, so that none passes for ours."""
        try:
            earlier = Design.from_dict(json.loads((self.path / "study.json").read_bytes()))
        except (OSError, ValueError, InputError):
            return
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
