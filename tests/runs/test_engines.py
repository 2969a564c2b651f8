"""Which worker compiles what. The compiler and the processes are stood in for: it takes a minute."""

import math
from contextlib import closing
from unittest.mock import Mock

import pytest

from mdirp.runs import Database, Pool, Settings, Store, pool
from mdirp.runs.engines import ENGINES
from mdirp.runs.queue import Queue
from mdirp.runs.worker import runs_that_suit
from mdirp.sample_data import load
from mdirp.solving import search

PLAIN, GENERAL = load("tiny"), ENGINES["general"]


@pytest.fixture
def compiled(monkeypatch):
    engines = set()
    for module in (pool, search):
        monkeypatch.setattr(module, "is_compiled", lambda instance: search.engine_for(instance) in engines)
    return engines


def started(database, size, opening, monkeypatch):
    """A pool that has started all the workers that it wants, and their engines."""
    monkeypatch.setattr(Pool, "_keep", lambda self: None)
    workers = Pool(database, size, opening)
    while engine := workers._engine_wanted():
        workers._workers[str(len(workers._workers))] = pool._Worker(Mock(), engine)
    return workers, [worker.engine for worker in workers._workers.values()]


@pytest.mark.parametrize(
    ("size", "opening", "engines"),
    [(8, GENERAL, ["general", "plain"]), (3, PLAIN, ["plain", "general"]), (1, GENERAL, ["general"])],
)
def test_the_opening_networks_engine_comes_first_and_none_twice(
    compiled, monkeypatch, size, opening, engines
):
    with closing(Database()) as database:
        assert started(database, size, opening, monkeypatch)[1] == engines


@pytest.mark.parametrize("reason", ["asked for", "time is up", "the first is done"])
def test_on_two_cores_the_second_engine_is_put_off_for_a_while(compiled, monkeypatch, reason):
    with closing(Database()) as database:
        workers, engines = started(database, 2, GENERAL, monkeypatch)
        workers.expect(GENERAL)
        assert engines == ["general"] and workers._engine_wanted() is None
        if reason == "asked for":
            workers.expect(PLAIN)
        elif reason == "time is up":
            monkeypatch.setattr(pool, "time", Mock(monotonic=lambda: math.inf))
        else:
            compiled.add("general")
        assert workers._engine_wanted() == "plain"


def test_the_notice_is_about_the_network_at_hand_and_ends_without_a_cache_too(compiled, monkeypatch):
    compiled.add("plain")
    with closing(Database()) as database:
        workers, engines = started(database, 2, PLAIN, monkeypatch)
    assert engines == ["general", "plain"]
    assert workers.is_compiling(GENERAL) and not workers.is_compiling(PLAIN)
    workers._workers["0"].ready = True
    assert not workers.is_compiling(GENERAL)


def test_a_run_waits_for_the_worker_that_is_compiling_its_engine(compiled):
    compiled.add("plain")
    with closing(Database()) as database:
        store, queue = Store(database), Queue(database)
        first, second = (
            store.queue_run("plan", "run", store.add_network(network).id, {}, Settings())
            for network in (GENERAL, PLAIN)
        )
        suits = runs_that_suit(store, "plain", alone=False)
        assert [queue.claim("worker", 2, suits) for _ in range(2)] == [second.id, None]
        compiled.add("general")
        assert queue.claim("worker", 2, suits) == first.id
