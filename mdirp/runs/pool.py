"""Keeps worker processes ready, so that a run starts at once, and never more at work than cores."""

import secrets
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any

from mdirp.model.instance import Instance
from mdirp.runs.database import Database, StoreError
from mdirp.runs.engines import ENGINES
from mdirp.runs.queue import Queue
from mdirp.solving.preconditions import usable_cores
from mdirp.solving.search import engine_for, is_compiled

_KEPT_READY = 2
_PAUSE_AFTER_CRASH = 2.0
_HEAD_START_SECONDS = 20.0
"""On two cores, the second compiler would slow the first while the server and the browser start."""

# Ctrl-C in the terminal is for the server alone.
if sys.platform == "win32":
    _APART: dict[str, Any] = {
        "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS
    }
else:
    _APART: dict[str, Any] = {"process_group": 0}


@dataclass
class _Worker:
    process: "subprocess.Popen[bytes]"
    engine: str
    """The one that it compiles, or loads, first."""
    ready: bool = False

    def await_ready(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as said:
            self.ready = any(line.strip() == b"ready" for line in said)

    def end(self) -> None:
        assert self.process.stdin is not None
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()


class Pool:
    def __init__(self, database: Database, size: int | None = None, opening: Instance | None = None) -> None:
        """What the `opening` network needs is compiled first, and the rest beside it if there is a core."""
        self.size = size or usable_cores()
        self.broken = False
        """Whether workers keep ending as soon as they start."""
        self._engines = sorted(ENGINES, key=lambda engine: engine != engine_for(opening))
        self._uncompiled = [engine for engine in self._engines if not is_compiled(ENGINES[engine])]
        self._put_off_until = time.monotonic() + _HEAD_START_SECONDS * (self.size == 2)
        self._folder, self._queue = database.folder, Queue(database)
        self._workers: dict[str, _Worker] = {}
        self._crashes: list[float] = []
        self._closed = threading.Event()
        self._keeper = threading.Thread(target=self._keep, daemon=True)
        self._keeper.start()

    def expect(self, instance: Instance | None) -> None:
        """Note that someone is looking at this network, so that compiling for it is not put off."""
        if engine_for(instance) != self._engines[0]:
            self._put_off_until = 0.0

    def is_compiling(self, instance: Instance | None) -> bool:
        """Whether a run on this network would wait for the one-off compilation that is under way."""
        engine = self._engines[0] if self.size == 1 else engine_for(instance)
        ready = any(worker.ready and worker.engine == engine for worker in list(self._workers.values()))
        return engine in self._uncompiled and not ready

    def close(self) -> None:
        """End every worker. Runs under way keep their best plans, and queued ones wait for the next pool."""
        self._closed.set()
        self._keeper.join()
        for name, worker in self._workers.items():
            worker.end()
            with suppress(StoreError):
                self._queue.fail_runs_of(name, "The dashboard was shut down during the run.")

    def _keep(self) -> None:
        while not self._closed.wait(0.2):
            with suppress(StoreError, OSError):
                self._bury()
                rested = not self._crashes or time.monotonic() > self._crashes[-1] + _PAUSE_AFTER_CRASH
                if (engine := self._engine_wanted()) and rested:
                    self._start_worker(engine)

    def _engine_wanted(self) -> str | None:
        """Return the engine for one more worker, or None. No engine is compiled twice at once."""
        self._uncompiled = [engine for engine in self._uncompiled if not is_compiled(ENGINES[engine])]
        long_runs = self._queue.long_runs()
        if len(self._workers) >= self.size + long_runs:
            return None
        if self.size == 1:
            return self._engines[0]
        in_hand = {worker.engine for worker in self._workers.values()}
        usable = [engine for engine in self._engines if not self.is_compiling(ENGINES[engine])]
        if untended := [engine for engine in self._uncompiled if engine not in in_hand]:
            is_second = untended[0] != self._uncompiled[0]
            return None if is_second and time.monotonic() < self._put_off_until else untended[0]
        busy = len(self._queue.busy_workers() & self._workers.keys())
        return (
            usable[0]
            if usable and len(self._workers) < max(_KEPT_READY, long_runs + 1, busy + self._queue.waiting())
            else None
        )

    def _bury(self) -> None:
        for name, worker in list(self._workers.items()):
            if worker.process.poll() is not None:
                self._queue.fail_runs_of(name)
                self._workers.pop(name).end()
                if worker.process.returncode:
                    self._crashes = [*self._crashes[-3:], time.monotonic()]
        self.broken = len(self._crashes) > 3 and time.monotonic() - self._crashes[0] < 60

    def _start_worker(self, engine: str) -> None:
        name = secrets.token_hex(8)
        # -P keeps files in the user's current folder from standing in for our modules.
        command = [
            sys.executable,
            "-P",
            "-m",
            "mdirp.runs.worker",
            str(self._folder),
            name,
            str(self.size),
            engine,
        ]
        with ExitStack() as files:
            log = None
            with suppress(OSError):
                log = files.enter_context((self._folder / "worker.log").open("ab"))
            process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, **_APART
            )
        self._workers[name] = _Worker(process, engine)
        threading.Thread(target=self._workers[name].await_ready, daemon=True).start()
