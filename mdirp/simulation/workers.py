"""Where the batches of runs are worked out: on this machine's cores, or on a Dask cluster."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from mdirp.dask_client import connect
from mdirp.errors import InputError
from mdirp.simulation.replication import Replication, ReplicationState
from mdirp.simulation.world.period import PeriodOutcome
from mdirp.version import __version__
from mdirp.wording import quoted

Batch = tuple[list[PeriodOutcome], ReplicationState]
_NAP_SECONDS = 0.1


class Abandoned(Exception):
    """Raised to end a batch that nobody waits for."""


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Replication, ReplicationState], Future[Batch]]
    at_once: int
    check: Callable[[], None] = lambda: None
    """Raises if they are gone."""


@contextmanager
def on_cores(cores: int, give_way: Callable[[], bool]) -> Iterator[Workers]:
    """Run batches on threads, as the search releases Python's lock. They sleep while `give_way` is true."""
    ended = threading.Event()

    def pause() -> None:
        while give_way() and not ended.is_set():
            time.sleep(_NAP_SECONDS)
        if ended.is_set():
            raise Abandoned

    with ThreadPoolExecutor(cores) as pool:
        try:
            yield Workers(lambda replication, state: pool.submit(replication.batch, state, pause), cores)
        finally:
            ended.set()


@contextmanager
def on_cluster(address: str, notify: Callable[[str], None]) -> Iterator[Workers]:
    """Run batches on a Dask cluster. The scheduler gives a lost worker's batches to the others."""
    with connect(address, notify) as client:
        executor = client.get_executor(pure=False)

        def check() -> None:
            if client.status != "running":
                raise InputError(f"The scheduler at {quoted(address)} is gone. Run the same command again.")

        try:
            yield Workers(lambda *batch: executor.submit(_remote_batch, *batch, __version__), 10_000, check)
        finally:
            executor.shutdown(wait=False)


def _remote_batch(replication: Replication, state: ReplicationState, sender: str) -> Batch:
    if sender != __version__:
        raise InputError(f"A worker has mdirp {__version__}. Install {sender} there, as here.")
    return replication.batch(state)
