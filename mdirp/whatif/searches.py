"""Single searches, run side by side on this machine's cores or on a Dask cluster."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass

from mdirp.dask_client import connect
from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving import diagnose, search
from mdirp.solving.job import Job
from mdirp.solving.preconditions import plants_without_tank
from mdirp.version import __version__
from mdirp.wording import quoted

_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Search:
    """One search without the MIP's steps. It gives the same plan wherever it runs."""

    instance: Instance
    policy: Policy
    iterations: int
    seed: int
    start: Plan | None = None

    def run(self, threads: int = 1, stop: Callable[[], bool] | None = None) -> Plan | None:
        if plants_without_tank(self.instance, self.policy) or diagnose.obvious(self.instance, self.policy):
            return None
        budget = self.iterations, self.seed, threads
        job = Job(self.instance, self.policy, "integrated", None, *budget, self.start, stop=stop)
        job.one_of_many = True
        search.run(job, with_mip=False)
        return job.best


Searcher = Callable[[Sequence[Search]], Iterator[Plan | None]]
"""Gives the searches' plans in their order. Once it is stopped, it gives no more."""


@contextmanager
def searcher(
    threads: int,
    stop: Callable[[], bool],
    scheduler: str | None = None,
    notify: Callable[[str], None] = lambda message: None,
) -> Iterator[Searcher]:
    with _on_cluster(scheduler, stop, notify) if scheduler else _on_cores(threads, stop) as run:
        yield run


@contextmanager
def _on_cores(cores: int, stop: Callable[[], bool]) -> Iterator[Searcher]:
    """Search on threads, since the kernels release Python's lock."""
    ended = threading.Event()

    def work(order: Search, threads: int) -> Plan | None:
        return None if ended.is_set() else order.run(threads, ended.is_set)

    def run(orders: Sequence[Search]) -> Iterator[Plan | None]:
        if orders and not search.is_compiled():
            search.compile_kernels()
        threads = max(1, cores // max(1, len(orders)))
        return _in_order([pool.submit(work, order, threads) for order in orders], stop)

    with ThreadPoolExecutor(cores) as pool:
        try:
            yield run
        finally:
            ended.set()


@contextmanager
def _on_cluster(address: str, stop: Callable[[], bool], notify: Callable[[str], None]) -> Iterator[Searcher]:
    with connect(address, notify) as client:
        executor = client.get_executor(pure=False)

        def stopped() -> bool:
            if client.status != "running":
                raise InputError(f"The scheduler at {quoted(address)} is gone. Run the same command again.")
            return stop()

        try:
            yield lambda orders: _in_order(
                [executor.submit(_remote, o, __version__) for o in orders], stopped
            )
        finally:
            executor.shutdown(wait=False)


def _remote(order: Search, sender: str) -> Plan | None:
    if sender != __version__:
        raise InputError(f"A worker has mdirp {__version__}. Install {sender} there, as here.")
    if not search.is_compiled():
        search.compile_kernels()
    return order.run()


def _in_order(futures: Sequence[Future[Plan | None]], stop: Callable[[], bool]) -> Iterator[Plan | None]:
    for future in futures:
        while not (stopped := stop()) and not wait([future], _POLL_SECONDS).done:
            pass
        if stopped:
            return
        yield future.result()
