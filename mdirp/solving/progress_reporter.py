"""Steady progress reports while a model is built, a kernel compiles or HiGHS thinks."""

import math
import threading
import time
from typing import Self

from mdirp.model.ledger import Ledger
from mdirp.model.plan import Plan, Route
from mdirp.solving.job import Job

_SECONDS_BETWEEN_REPORTS = 0.12


class ProgressReporter:
    """Inside `with`, reports the job from a thread of its own. The method sets what there is to see."""

    def __init__(self, job: Job, phase: str, done: float = 0.0) -> None:
        self._draft: tuple[float | None, tuple[Route, ...] | None] = None, None
        self.weights: dict[str, float] | None = None
        self._job, self._done = job, done
        self._stage = phase, done, done, time.monotonic(), math.inf
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._keep_reporting, name="progress")
        self._failure: Exception | None = None

    def __enter__(self) -> Self:
        if self._job.on_progress:
            self._thread.start()
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        self._ended.set()
        if self._job.on_progress:
            self._thread.join()
        if kind is None:
            if self._failure:
                raise self._failure
            self._report()

    def enter(self, phase: str, until: float, seconds: float) -> None:
        """Start a phase. A solver cannot say how far it is, so the bar nears `until` over about `seconds`."""
        self._stage = phase, self._done, until, time.monotonic(), max(seconds, 0.01)

    def reach(self, phase: str, fraction: float) -> None:
        self._stage = phase, fraction, fraction, time.monotonic(), math.inf

    def show(self, draft: Plan) -> None:
        """The decisions being worked on, valid or not."""
        if self._job.on_progress:
            self._draft = Ledger(self._job.instance, draft).cost.total, draft.routes

    def _keep_reporting(self) -> None:
        try:
            self._report()
            while not self._ended.wait(_SECONDS_BETWEEN_REPORTS):
                self._report()
        except Exception as failure:  # the caller's own callback failed: they must hear of it
            self._failure = failure

    def _report(self) -> None:
        phase, start, until, began, seconds = self._stage
        creep = 1 - math.exp(-2 * (time.monotonic() - began) / seconds)
        self._done = max(self._done, start + (until - start) * creep)
        current, draft = self._draft
        self._job.report(phase, self._done, current=current, draft=draft, weights=self.weights)
