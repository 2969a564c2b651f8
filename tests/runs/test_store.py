import json
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing

import pytest

from mdirp import InputError, Instance, Policy
from mdirp.generator import generate
from mdirp.runs import Database, Settings, Store, StoreError, archive, open_archive, queue
from mdirp.runs import worker as worker_module
from mdirp.runs.plan_task import PlanRun, plan_request
from mdirp.runs.queue import Queue
from mdirp.runs.worker import carry_out
from tests.networks import example

NETWORK = Instance.from_dict(example())


@pytest.fixture
def database():
    with closing(Database()) as opened:
        yield opened


def queued(store, instance=NETWORK, iterations=200, **settings):
    request = plan_request([Policy.ML_ML, Policy.OU_OU], [settings.get("method", "integrated")])
    network = store.add_network(instance)
    return store.queue_run("plan", "a run", network.id, request, Settings(iterations=iterations, **settings))


def solved(database, store, **settings):
    run = queued(store, **settings)
    carry_out(database, Queue(database).claim("worker", 1))
    return store.run(run.id)


def test_saved_work_survives_a_restart_with_its_seed_and_budget(database):
    run = solved(database, Store(database), seed=7)
    scenario = Store(database).add_scenario(run.network_id, "dearer", [{"kind": "any"}])
    with closing(Database()) as reopened:
        store = Store(reopened)
        assert store.runs() == [run]
        assert store.scenarios(run.network_id) == [scenario]
        assert store.contents(run).instance == NETWORK
        assert [result.seed for result in PlanRun.of(store.contents(run)).results.values()] == [7, 7]
    assert (run.state, run.settings.seed, run.settings.iterations) == ("done", 7, 200)


def test_a_network_is_saved_once_renamed_and_deleted_with_all_that_hangs_on_it(database):
    store = Store(database)
    run = queued(store)
    store.add_scenario(run.network_id, "s", [])
    store.rename("networks", run.network_id, "'); DROP TABLE runs; --")
    assert store.add_network(NETWORK).id == run.network_id
    assert store.instance(run.network_id).name == "'); DROP TABLE runs; --"
    with pytest.raises(InputError, match="empty"):
        store.rename("runs", run.id, "  ")
    store.delete("networks", run.network_id)
    assert (store.networks(), store.runs(), store.scenarios()) == ([], [], [])


def test_an_owner_can_follow_a_link_but_not_list_or_change_anothers_work(database):
    ours, theirs = Store(database, "us"), Store(database, "them")
    run = queued(theirs)
    assert (ours.runs(), ours.networks()) == ([], [])
    ours.stop(run.id)
    ours.rename("runs", run.id, "taken")
    ours.delete("networks", run.network_id)
    assert theirs.runs() == [run]
    assert not ours.run(run.id).mine

    copy = ours.adopt_network(run.network_id)
    theirs.delete("networks", run.network_id)
    assert ours.instance(copy.id) == NETWORK


def test_runs_are_claimed_in_order_and_no_more_at_once_than_allowed(database):
    store, line = Store(database), Queue(database)
    first, second, third = (queued(store) for _ in range(3))
    assert [line.claim(name, 2) for name in "abc"] == [first.id, second.id, None]
    assert store.runs_ahead(third) == 2
    store.stop(third.id)
    line.report(first.id, {}, "done")
    assert (line.claim("c", 2), store.run(third.id).state) == (None, "stopped")


def test_a_silent_worker_has_failed_and_frees_its_place(database, monkeypatch):
    store, line = Store(database), Queue(database)
    first, second = queued(store), queued(store)
    line.report(line.claim("lost", 1), {"kept": 1})
    later = time.time() + queue.SILENCE_SECONDS + 1
    monkeypatch.setattr(time, "time", lambda: later)
    assert (store.run(first.id).state, store.parts(first.id)) == ("failed", {"kept": 1})
    assert line.claim("next", 1) == second.id


def test_only_changed_parts_are_read_again(database):
    store, line = Store(database), Queue(database)
    run = queued(store)
    line.report(run.id, {"a": 1, "b": 1})
    seen = store.run(run.id).revision
    line.report(run.id, {"b": 2})
    assert store.parts(run.id, after=seen) == {"b": 2}


def test_a_run_ends_at_the_workers_own_time_limit(database, monkeypatch):
    monkeypatch.setattr(worker_module, "RUN_LIMIT_SECONDS", 0.3)
    assert solved(database, Store(database), iterations=10**9).state == "stopped"


def test_a_refusal_fails_the_run_with_its_message(database):
    run = solved(database, Store(database), instance=generate(300, seed=1), method="exact")
    assert run.state == "failed"
    assert "integrated" in run.error or "default" in run.error


def test_a_store_from_a_later_version_or_a_foreign_file_is_refused_and_left_alone(database, tmp_path):
    with closing(sqlite3.connect(database.path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(StoreError, match="later mdirp"):
        Database()
    (tmp_path / "mdirp.sqlite").write_text("not a database, " * 100)
    with pytest.raises(StoreError, match="MDIRP_HOME"):
        Database(tmp_path)
    assert (tmp_path / "mdirp.sqlite").read_text() == "not a database, " * 100


WRITE_FOR_EVER = """
from mdirp.generator import generate
from mdirp.runs import Database, Store
store = Store(Database())
for seed in range(10**6):
    print(store.add_network(generate(40, seed=seed)).id, flush=True)
"""


def assert_intact(database, ids):
    with database.reading() as connection:
        assert connection.execute("PRAGMA integrity_check").fetchone()[0] == "ok"
    store = Store(database)
    assert ids
    assert set(ids) <= {network.id for network in store.networks()}
    assert all(len(store.instance(network.id).customers) == 40 for network in store.networks())


def test_a_process_killed_while_saving_damages_nothing(database):
    with subprocess.Popen(
        [sys.executable, "-c", WRITE_FOR_EVER], stdout=subprocess.PIPE, text=True
    ) as writer:
        saved = [writer.stdout.readline().strip() for _ in range(25)]
        writer.kill()
    assert_intact(database, saved)


def test_a_full_disk_is_explained_and_damages_nothing(database):
    no_room = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))"
    writer = subprocess.run([sys.executable, "-c", no_room + WRITE_FOR_EVER], capture_output=True, text=True)
    assert "Earlier work is safe" in writer.stderr.splitlines()[-1]
    assert_intact(database, writer.stdout.split())


@pytest.fixture
def saved_file(database):
    store = Store(database)
    run = solved(database, store)
    return archive(run, store.contents(run))


def test_a_saved_comparison_opens_on_another_machine_without_solving(database, saved_file, tmp_path):
    here = Store(database)
    with closing(Database(tmp_path / "elsewhere")) as other:
        there = Store(other)
        run = open_archive(there, "c.json", saved_file)
        assert there.contents(run) == here.contents(here.runs()[0])
    assert (run.state, run.settings) == ("done", here.runs()[0].settings)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda raw: raw["parts"]["best/integrated/ML-ML"]["plan"]["cost"].update(total=1), "states a total"),
        (lambda raw: raw["parts"]["best/integrated/OU-OU"]["plan"].update(routes=[]), "not valid"),
        (lambda raw: raw["parts"]["best/integrated/OU-OU"].update(status="impossible"), "contradicts"),
        (lambda raw: raw.update(version=99), "Upgrade mdirp"),
        (lambda raw: raw.update(kind="unheard of"), "Upgrade mdirp"),
        (lambda raw: raw.update(network=None), "damaged"),
        (lambda raw: raw.update(network=None, parts={}), "damaged"),
        (lambda raw: raw.update(request={}), "damaged"),
        (lambda raw: raw.update(format="mdirp-plan"), "comparison file"),
    ],
)
def test_a_spoiled_comparison_is_refused_and_nothing_is_kept(database, saved_file, spoil, message):
    raw = json.loads(saved_file)
    spoil(raw)
    with pytest.raises(InputError, match=message):
        open_archive(Store(database, "visitor"), "c.json", json.dumps(raw).encode())
    assert Store(database, "visitor").networks() == []


def test_a_new_database_waits_for_another_process_that_is_making_it(tmp_path):
    with closing(
        sqlite3.connect(tmp_path / "mdirp.sqlite", isolation_level=None, check_same_thread=False)
    ) as other:
        other.execute("BEGIN IMMEDIATE")
        finishing = threading.Timer(0.3, other.execute, ["COMMIT"])
        finishing.start()
        with closing(Database(tmp_path)) as database:
            assert Store(database).add_network(NETWORK).name == NETWORK.name
        finishing.join()
