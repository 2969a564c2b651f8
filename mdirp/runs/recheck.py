"""A worker's second look at a run that came from a file or an earlier release: proving its claims again."""

import json
from collections.abc import Callable, Iterator

from mdirp.model.instance import Instance
from mdirp.runs import study_task, suggest_task, sweep_task, whatif_task
from mdirp.runs.records import Contents, Json
from mdirp.solving.claims import confirm, results_in

_Located = Iterator[tuple[Instance, Json]]


def rechecked_parts(kind: str, contents: Contents) -> Json:
    """Confirm a run's saved proofs, and return the parts that change."""
    parts = contents.request.get("earlier", {}) | contents.parts
    before = {key: json.dumps(part) for key, part in parts.items()}
    confirm(results_of(kind, contents))
    return {key: part for key, part in parts.items() if json.dumps(part) != before[key]}


def results_of(kind: str, contents: Contents) -> _Located:
    """Yield a run's results.

    For a kind that is not listed below there are none, so claims stay unconfirmed.
    """
    return _RESULTS[kind](contents) if kind in _RESULTS else iter(())


def _of_one_network(contents: Contents) -> _Located:
    return ((contents.instance, raw) for raw in results_in(contents.parts))


def _of_scenarios(networks: tuple[Instance, ...], contents: Contents) -> _Located:
    for key, outcome in whatif_task.outcomes_in(contents.parts).items():
        yield networks[int(key.partition("/")[0])], outcome["result"]


def _of_study(contents: Contents) -> _Located:
    study = study_task.study_in(contents)
    for task in study.design.tasks:
        if claims := [raw for raw in results_in(study.answers.get(task.key)) if raw.get("unconfirmed")]:
            network = study_task.network_in(contents, task.case)
            yield from ((network, raw) for raw in claims)


_RESULTS: dict[str, Callable[[Contents], _Located]] = {
    "plan": _of_one_network,
    "savings": _of_one_network,
    "whatif": lambda contents: _of_scenarios(whatif_task.blank_of(contents).searched, contents),
    "sweep": lambda contents: _of_scenarios(sweep_task.blank_of(contents).comparison.networks, contents),
    "suggest": lambda contents: _of_scenarios(suggest_task.blank_of(contents).searched, contents),
    "study": _of_study,
}
"""For each kind of run, its results with the network that each is about."""
