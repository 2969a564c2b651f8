"""Keeps worker processes ready, so that a run starts at once, and never more at work than cores."""

import secrets
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any

from mdirp.runs.database import Database, StoreError
from mdirp.runs.queue import Queue
from mdirp.solving.preconditions import usable_cores
from mdirp.solving.search import is_compiled

_KEPT_READY = 2
_PAUSE_AFTER_CRASH = 2.0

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
    def __init__(self, database: Database, size: int | None = None) -> None:
        self.size = size or usable_cores()
        self.broken = False
        """Whether workers keep ending as soon as they start."""
        self._compiled = is_compiled()
        self._folder, self._queue = database.folder, Queue(database)
        self._workers: dict[str, _Worker] = {}
        self._crashes: list[float] = []
        self._closed = threading.Event()
        self._keeper = threading.Thread(target=self._keep, daemon=True)
        self._keeper.start()

    def is_compiling(self) -> bool:
        """Return whether a run would wait for the search to be compiled, which happens once per install."""
        return not self._compiled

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
                if self._wants_worker() and rested:
                    self._start_worker()

    def _wants_worker(self) -> bool:
        """Only one worker is started while the search is being compiled. The others then load its work."""
        self._compiled = self._compiled or any(worker.ready for worker in self._workers.values())
        if not self._compiled:
            return not self._workers
        long_runs, busy = self._queue.long_runs(), len(self._queue.busy_workers() & self._workers.keys())
        wanted = max(_KEPT_READY, long_runs + 1, busy + self._queue.waiting())
        return len(self._workers) < min(wanted, self.size + long_runs)

    def _bury(self) -> None:
        for name, worker in list(self._workers.items()):
            if worker.process.poll() is not None:
                self._queue.fail_runs_of(name)
                self._workers.pop(name).end()
                if worker.process.returncode:
                    self._crashes = [*self._crashes[-3:], time.monotonic()]
        self.broken = len(self._crashes) > 3 and time.monotonic() - self._crashes[0] < 60

    def _start_worker(self) -> None:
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
        ]
        with ExitStack() as files:
            log = None
            with suppress(OSError):
                log = files.enter_context((self._folder / "worker.log").open("ab"))
            process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, **_APART
            )
        self._workers[name] = _Worker(process)
        threading.Thread(target=self._workers[name].await_ready, daemon=True).start()
