"""Solve a study's tasks, here or on a cluster."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing

from mdirp.solving.preconditions import usable_cores
from mdirp.study.cluster import on_cluster
from mdirp.study.processes import on_cores
from mdirp.study.tasks import Answer, Task


def solve_tasks(
    tasks: Sequence[Task],
    networks: Mapping[str, str],
    keep: Callable[[Task, Answer], None],
    *,
    cores: int | None = None,
    scheduler: str | None = None,
    notify: Callable[[str], None] = lambda message: None,
    stop: Callable[[], bool] = lambda: False,
) -> None:
    """Hand each answer to `keep` as it arrives. Stopping drops only the solves under way."""
    if not tasks:
        return
    if scheduler:
        answers = on_cluster(tasks, networks, stop, scheduler, notify)
    else:
        answers = on_cores(tasks, networks, stop, cores or usable_cores())
    with closing(answers):
        for task, answer in answers:
            keep(task, answer)
