"""Keeps worker processes ready, so that a run starts at once, and never more of them than cores."""

import secrets
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, suppress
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


class Pool:
    def __init__(self, database: Database, size: int | None = None) -> None:
        self.size = size or usable_cores()
        self.compiling = not is_compiled()
        """Whether the one-off compilation is under way. Runs wait for it."""
        self.broken = False
        """Whether workers keep ending as soon as they start."""
        self._folder, self._queue = database.folder, Queue(database)
        self._workers: dict[str, subprocess.Popen[bytes]] = {}
        self._crashes: list[float] = []
        self._closed = threading.Event()
        self._keeper = threading.Thread(target=self._keep, daemon=True)
        self._keeper.start()

    def close(self) -> None:
        """End every worker. Runs under way keep their best plans, and queued ones wait for the next pool."""
        self._closed.set()
        self._keeper.join()
        for name, process in self._workers.items():
            process.kill()
            process.communicate()
            with suppress(StoreError):
                self._queue.fail_runs_of(name, "The dashboard was shut down during the run.")

    def _keep(self) -> None:
        while not self._closed.wait(0.2):
            with suppress(StoreError, OSError):
                self._bury()
                rested = not self._crashes or time.monotonic() > self._crashes[-1] + _PAUSE_AFTER_CRASH
                if len(self._workers) < self._wanted() and rested:
                    self._start_worker()

    def _wanted(self) -> int:
        busy = len(self._queue.busy_workers() & self._workers.keys())
        self.compiling = self.compiling and not busy and not is_compiled()
        if self.compiling:
            return 1
        return min(self.size, max(_KEPT_READY, busy + self._queue.waiting()))

    def _bury(self) -> None:
        for name, process in list(self._workers.items()):
            if process.poll() is not None:
                self._queue.fail_runs_of(name)
                self._workers.pop(name).communicate()
                if process.returncode:
                    self._crashes = [*self._crashes[-3:], time.monotonic()]
        self.broken = len(self._crashes) > 3 and time.monotonic() - self._crashes[0] < 60

    def _start_worker(self) -> None:
        name = secrets.token_hex(8)
        # -P keeps files in the user's current folder from standing in for our modules.
        command = [sys.executable, "-P", "-m", "mdirp.runs.worker", str(self._folder), name, str(self.size)]
        with ExitStack() as files:
            log = None
            with suppress(OSError):
                log = files.enter_context((self._folder / "worker.log").open("ab"))
            self._workers[name] = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=log, **_APART
            )
