"""One run of HiGHS that can be watched and stopped."""

import math
import threading
from collections import deque
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from mdirp.model.geometry import Floats
from mdirp.solving.effort import Effort

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.25
# Every variable has a lower bound and no cost is negative, so a model is never unbounded.
_INFEASIBLE = (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible)
_NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Run:
    """One run of HiGHS, on a thread of its own.

    HiGHS keeps its scheduler per thread, so runs cannot disturb each other, and the caller stays free to
    watch the clock, the stop flag and Ctrl-C, and to leave with the last solution if HiGHS is slow to end.
    """

    def __init__(self, program: highspy.HighsLp, effort: Effort, **options: float | str) -> None:
        self.values: Floats | None = None
        self.bound, self.infeasible, self.finished = 0.0, False, False
        self._effort, self._is_mip = effort, bool(program.integrality_)
        self._cancelled = threading.Event()
        self._unseen: deque[Floats] = deque()
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        settings = {"output_flag": False, "threads": 1, "time_limit": effort.remaining, **options}
        if effort.nodes is not None:
            settings["mip_max_nodes"] = effort.nodes
        if effort.only_branching or not effort.proving:
            settings |= {"mip_allow_restart": False, "mip_pscost_minreliable": 0}
        if effort.only_branching:
            settings |= _NO_HEURISTICS
        for name, value in settings.items():
            self._highs.setOptionValue(name, value)
        self._highs.passModel(program)

    def start_from(self, values: dict[int, float]) -> None:
        if values:
            columns = np.array(list(values), dtype=np.int32)
            self._highs.setSolution(len(values), columns, np.array(list(values.values()), dtype=float))

    def fix(self, values: dict[int, float]) -> None:
        at = np.array(list(values.values()), dtype=float)
        self._highs.changeColsBounds(len(values), np.array(list(values), dtype=np.int32), at, at)

    def allow(self, give: dict[int, float], price: float) -> None:
        """Let each of these rows be passed by so much, at a price for each unit."""
        count, rows = len(give), np.array(list(give), dtype=np.int32)
        columns = np.full(count, price), np.zeros(count), np.array(list(give.values()), dtype=float)
        self._highs.addCols(count, *columns, count, np.arange(count, dtype=np.int32), rows, -np.ones(count))

    def finish(self, show: Callable[[Floats], object] = lambda _: None) -> None:
        worker = threading.Thread(target=self._work, name="highs")
        worker.start()
        try:
            while (worker.is_alive() or self._unseen) and not self._effort.over:
                if self._unseen:
                    show(self._unseen.popleft())
                else:
                    worker.join(_POLL_SECONDS)
        finally:
            self._cancelled.set()
        worker.join(_GRACE_SECONDS)

    def _work(self) -> None:
        highs = self._highs
        highs.cbMipImprovingSolution.subscribe(self._improved)
        highs.cbMipInterrupt.subscribe(self._asked)
        highs.run()
        highs.clearCallbacks()  # type: ignore[no-untyped-call]
        info, status = highs.getInfo(), highs.getModelStatus()
        self.infeasible, self.finished = status in _INFEASIBLE, status == highspy.HighsModelStatus.kOptimal
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self.values = np.array(highs.getSolution().col_value)
        if self.finished and not self._is_mip:
            self.bound = info.objective_function_value
        elif self._is_mip and math.isfinite(info.mip_dual_bound):
            self.bound = max(0.0, info.mip_dual_bound)

    def _improved(self, event: Any) -> None:
        self.values = np.array(event.data_out.mip_solution)
        self._unseen.append(self.values)

    def _asked(self, event: Any) -> None:
        if math.isfinite(event.data_out.mip_dual_bound):
            self.bound = max(0.0, event.data_out.mip_dual_bound)
        if self._cancelled.is_set():
            event.interrupt()
