"""Real worker processes."""

import time
from contextlib import closing

import psutil
import pytest

from mdirp import Policy, check
from mdirp.generator import generate
from mdirp.runs import Database, Pool, Settings, Store
from mdirp.runs.plan_task import PlanRun, plan_request


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    with closing(Database(tmp_path_factory.mktemp("home"))) as opened:
        yield opened


@pytest.fixture(scope="module")
def pool(database):
    with closing(Pool(database, size=2)) as started:
        yield started


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def workers(database):
    living = (child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE)
    return [child for child in living if str(database.folder) in child.cmdline()]


def start(store, seed, iterations):
    network = store.add_network(generate(12, seed=seed))
    request = plan_request([Policy.ML_ML], ["integrated"])
    return store.queue_run("plan", "a run", network.id, request, Settings(iterations=iterations))


def plans_of(store, run):
    return list(PlanRun.of(store.contents(run)).plans.values())


def test_ten_visitors_at_once_each_get_their_own_answer(database, pool):
    stores = [Store(database, f"visitor {number}") for number in range(10)]
    runs = [start(store, seed, 500) for seed, store in enumerate(stores)]

    def all_done():
        states = [run.state for run in Store(database).runs()]
        assert states.count("running") <= pool.size and len(workers(database)) <= pool.size
        return not {"queued", "running"} & set(states)

    wait_for(all_done)
    for seed, (store, run) in enumerate(zip(stores, runs, strict=True)):
        assert [(each.id, each.state) for each in store.runs()] == [(run.id, "done")]
        assert check(generate(12, seed=seed), plans_of(store, run)[0]).valid


def test_a_killed_worker_fails_its_run_keeps_its_plan_and_is_replaced(database, pool):
    store = Store(database, "unlucky")
    run = start(store, 1, 10**9)
    wait_for(lambda: plans_of(store, run))
    for worker in workers(database):
        worker.kill()
    wait_for(lambda: store.run(run.id).state == "failed")
    assert check(generate(12, seed=1), plans_of(store, run)[0]).valid

    again = start(store, 1, 100)
    wait_for(lambda: store.run(again.id).state == "done")


def test_deleting_a_run_frees_its_worker(database, pool):
    store = Store(database, "hasty")
    endless = [start(store, seed, 10**9) for seed in range(pool.size)]
    wait_for(lambda: all(store.run(run.id).state == "running" for run in endless))
    waiting = start(store, 5, 100)
    assert store.runs_ahead(waiting) == pool.size
    for run in endless:
        store.delete("runs", run.id)
    wait_for(lambda: store.run(waiting.id).state == "done")
