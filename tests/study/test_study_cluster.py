import socket

import pytest

from benchmarks.loopback import cluster
from mdirp import InputError
from mdirp.generator import generate
from mdirp.study import CaseSet, Design, Settings, Study, solve_tasks
from mdirp.study.tasks import perform

NETWORKS = CaseSet({f"n{seed}": generate(12, plants=2, suppliers=2, seed=seed) for seed in range(8)})


def test_a_cluster_that_loses_a_worker_gives_the_same_plans():
    design, texts = Design.of(NETWORKS, Settings(iterations=1500))
    here = Study(design, {task.key: perform(task, texts[task.case]) for task in design.tasks})
    answers = {}
    with cluster(2) as (address, workers):

        def keep(task, answer):
            answers[task.key] = answer
            if len(answers) == 1:
                workers[0].kill()

        solve_tasks(design.tasks, texts, keep, scheduler=address)
        assert [worker.poll() is None for worker in workers] == [False, True]
    there = Study(design, answers)
    assert not there.pending
    for name in texts:
        plans = [[r.plan for r in study.results(name, "integrated").values()] for study in (here, there)]
        assert plans[0] == plans[1] and any(plans[0])


def test_a_scheduler_that_does_not_answer_is_explained(monkeypatch):
    monkeypatch.setattr("mdirp.dask_client.CONNECT_SECONDS", 0.3)
    design, texts = Design.of(NETWORKS, Settings())
    with socket.socket() as deaf, pytest.raises(InputError, match="No Dask scheduler answers"):
        deaf.bind(("127.0.0.1", 0))
        solve_tasks(design.tasks, texts, print, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
