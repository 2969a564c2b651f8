"""The worker process: it takes queued runs one by one, until its server closes its standard input.

A run under way is finished even if the server dies, so each run has a time limit of its own.
"""

import gc
import logging
import math
import os
import select
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from mdirp.errors import InputError
from mdirp.runs.database import Database, StoreError
from mdirp.runs.queue import Queue
from mdirp.runs.recheck import rechecked_parts
from mdirp.runs.records import Json, Settings, State
from mdirp.runs.store import Store
from mdirp.runs.tasks import KINDS, Task, kind_named
from mdirp.solving import search

BEAT_SECONDS = 0.2
RUN_LIMIT_SECONDS = 12 * 3600
GRACE_SECONDS = 60
"""How long a task may take to stop before its process is ended."""
_IDLE_SECONDS = 900
_LOADED_WHEN_IDLE = (*KINDS.values(), "mdirp.solving.mip.m2")
"""Each would otherwise hold up the first run that needs it."""
_log = logging.getLogger("mdirp.worker")


class Reporter:
    """Carries a task's parts to the store, and the stop flag back."""

    def __init__(self, queue: Queue, run_id: str) -> None:
        self._queue, self._run_id = queue, run_id
        self._pending: Json = {}
        self._lock = threading.Lock()
        self._deadline = time.monotonic() + RUN_LIMIT_SECONDS
        self._asked, self._held_back = -math.inf, False
        self._ended = threading.Event()
        self._heart = threading.Thread(target=self._beat, daemon=True)
        self._heart.start()

    def publish(self, key: str, part: Any) -> None:
        with self._lock:
            self._pending[key] = part

    def stop(self) -> bool:
        return time.monotonic() >= self._deadline

    def give_way(self) -> bool:
        """Return whether this long run should pause. The answer is cached, as it is asked very often."""
        if time.monotonic() > self._asked + BEAT_SECONDS:
            self._asked = time.monotonic()
            with suppress(StoreError):
                self._held_back = self._queue.is_held_back(self._run_id)
        return self._held_back

    def follow_with(self, name: str, request: Json, settings: Settings) -> None:
        with suppress(StoreError):  # the page offers it anyway
            self._queue.follow(self._run_id, name, request, settings)

    def finish(self, error: str | None) -> None:
        """Write the ending, waiting a while for a full disk to be cleared."""
        self._ended.set()
        self._heart.join()
        state: State = "failed" if error else "stopped" if self.stop() else "done"
        for _ in range(GRACE_SECONDS):
            if self._write(state, error):
                return
            time.sleep(1)

    def _beat(self) -> None:
        while not self._ended.wait(BEAT_SECONDS):
            self._write("running")
            if time.monotonic() > self._deadline + GRACE_SECONDS:
                self._write("stopped")
                os._exit(1)

    def _write(self, state: State, error: str | None = None) -> bool:
        with self._lock:
            pending, self._pending = self._pending, {}
        parts = {key: part() if callable(part) else part for key, part in pending.items()}
        try:
            if self._queue.report(self._run_id, parts, state, error):
                self._deadline = min(self._deadline, time.monotonic())
        except StoreError:
            with self._lock:
                self._pending = parts | self._pending
            return False
        return True


def carry_out(database: Database, run_id: str) -> None:
    store, reporter, error = Store(database), Reporter(Queue(database), run_id), None
    try:
        if run := store.run(run_id):
            hooks = reporter.publish, reporter.stop, reporter.give_way, reporter.follow_with
            kind_named(run.kind).run(Task(store.contents(run), run.settings, *hooks))
    except InputError as refusal:
        error = str(refusal)
    except MemoryError:
        error = "The machine ran out of memory. Try a smaller network or a shorter horizon."
    except Exception as fault:
        _log.exception("run %s failed", run_id)
        error = f"mdirp met a fault of its own ({type(fault).__name__}). The details are in worker.log."
    reporter.finish(error)


def recheck(database: Database, run_id: str) -> None:
    store, parts = Store(database), {}
    try:
        if run := store.run(run_id):
            parts = rechecked_parts(run.kind, store.contents(run))
    except Exception:
        _log.exception("the proofs of run %s stay unconfirmed", run_id)
    Queue(database).end_recheck(run_id, parts)


def warm_up() -> None:
    """Compile or load the search before anyone is waiting for it, and tell the pool."""
    search.compile_kernels()
    with suppress(OSError):
        os.write(sys.stdout.fileno(), b"ready\n")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _server_ends_within(seconds: float) -> bool:
    """Poll for the server's end. On Windows, waiting on standard input can hang the loading of a library."""
    if sys.platform != "win32":
        return bool(select.select([sys.stdin], [], [], seconds)[0])
    import _winapi
    import msvcrt

    time.sleep(seconds)
    try:
        _winapi.PeekNamedPipe(msvcrt.get_osfhandle(sys.stdin.fileno()))
    except OSError:
        return True
    return False


def serve(folder: Path, name: str, most_at_once: int) -> None:
    if hasattr(os, "nice"):
        os.nice(5)  # pages stay quick while every core is solving
    gc.set_threshold(50_000)  # sweeping Numba's and Pyomo's many objects would slow compiling and solving
    database = Database(folder)
    warm_up()
    unloaded = list(_LOADED_WHEN_IDLE)
    # Retiring gives back the memory of past runs; the pool starts a fresh worker.
    retirement, news, looked = math.inf, -1, -math.inf
    while not _server_ends_within(0.05) and time.monotonic() < retirement:
        with suppress(StoreError):
            if news == (news := database.edition()) and time.monotonic() < looked + 1:
                continue
            looked = time.monotonic()
            if run_id := Queue(database).claim(name, most_at_once):
                carry_out(database, run_id)
                retirement = time.monotonic() + _IDLE_SECONDS
            elif run_id := Queue(database).claim_recheck():
                recheck(database, run_id)
            elif unloaded:
                import_module(unloaded.pop(0))
                looked = -math.inf


if __name__ == "__main__":
    serve(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
