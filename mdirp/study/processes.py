"""Run a study's tasks on this machine's cores."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

from mdirp.study.tasks import Answer, Task, perform

POLL_SECONDS = 0.2
DIED = "The process that solved it died, perhaps for lack of memory."


def on_cores(
    tasks: Sequence[Task], networks: Mapping[str, str], stop: Callable[[], bool], cores: int
) -> Generator[tuple[Task, Answer], None, None]:
    """Yield answers as they come.

    Each core has a pool of one, so a crash costs only the task that caused it.
    """
    context = multiprocessing.get_context("spawn")
    lifeline, holder = context.Pipe(duplex=False)
    waiting, threads = deque(tasks), max(1, cores // len(tasks))
    running: dict[Future[Answer], tuple[Task, ProcessPoolExecutor]] = {}
    pools: list[ProcessPoolExecutor] = []

    def start_next(pool: ProcessPoolExecutor | None = None) -> None:
        if not waiting:
            return
        if pool is None:
            pool = ProcessPoolExecutor(1, context, _end_with_parent, (lifeline,))
            pools.append(pool)
        try:
            with _interrupts_held():
                future = pool.submit(perform, waiting[0], networks[waiting[0].case], threads)
        except BrokenProcessPool:
            start_next()
        else:
            running[future] = waiting.popleft(), pool

    try:
        for _ in range(cores):
            start_next()
        while running and not stop():
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                task, pool = running.pop(future)
                yield task, {"error": DIED} if future.exception() else future.result()
                start_next(pool)
    finally:
        if running:
            holder.close()
        for pool in pools:
            pool.shutdown(cancel_futures=True)
        holder.close()
        lifeline.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Hold back Ctrl-C. A process started meanwhile inherits this, so its imports end in no traceback."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _end_with_parent(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and exit once it lets go of the pipe, even by being killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
