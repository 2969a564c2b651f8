"""Where the search calls on a MIP: when it finds no plan, and for the last cents. Pyomo is loaded late."""

import dataclasses
from concurrent.futures import Executor, wait

from mdirp.model.arrays import arrays_of
from mdirp.model.plan import Plan
from mdirp.solving.job import Job

_REPORT_SECONDS = 0.25
_M2_NODES = 20
_M2_MOST_VISITS, _M2_MOST_TRIPS = 1_000, 300
"""With more visits, or more pickups to choose from, M2 takes seconds to gain next to nothing."""
_M2_MOST_TRIPS_IF_BRED = 100
"""Breeding has tried many sets of pickups already, each with its best quantities."""
_M2_LEAST_ITERATIONS = 20_000
"""After fewer than these the caller wants a quick answer, and M2 would take longer than the search did."""
_M2_LEAST_SECONDS = 0.3


class Rescue:
    """Looks for a plan, or for the proof that none exists, beside the search and until that finds one."""

    def __init__(self, job: Job, executor: Executor) -> None:
        self._job, self._cancelled = job, False
        self._own = dataclasses.replace(job, best=None, on_progress=None, stop=self._needless)
        self._task = executor.submit(self._run)

    def _needless(self) -> bool:
        return self._cancelled or self._job.best is not None or self._job.over

    def _run(self) -> None:
        if not self._needless():
            from mdirp.solving.feasibility import find_or_refute

            find_or_refute(self._own)
            self._job.impossible = self._own.impossible and self._job.best is None

    def plan_so_far(self) -> Plan | None:
        return self._own.best

    def wait(self) -> Plan | None:
        while not wait([self._task], _REPORT_SECONDS).done:
            self._job.report("Checking whether any plan exists", 1)
        self._task.result()
        return self._own.best

    def cancel(self) -> None:
        self._cancelled = True


def finish_quantities(job: Job, *, bred: bool = False) -> None:
    """M2 on the best routes: the exact best quantities, pickups and suppliers for them."""
    plan = job.best
    if (
        not plan
        or job.stopped
        or job.remaining < _M2_LEAST_SECONDS
        or job.iterations_done < _M2_LEAST_ITERATIONS
    ):
        return
    has_choices = plan.pickups or not job.policy.fills_customers
    trips = len(job.instance.plants) * len(job.instance.suppliers) * job.instance.periods
    visits = sum(len(route.stops) for route in plan.routes)
    if (
        has_choices
        and visits <= _M2_MOST_VISITS
        and trips <= (_M2_MOST_TRIPS_IF_BRED if bred else _M2_MOST_TRIPS)
    ):
        job.report("Settling the quantities", 1)
        from mdirp.solving.mip.m2 import SUPPORT, best_quantities

        if not SUPPORT.covers(arrays_of(job.instance).rules):
            return
        seconds = None if job.time_limit is None else job.remaining
        better = best_quantities(
            job, plan.routes, node_limit=_M2_NODES, time_limit=seconds, pickups=plan.pickups
        )
        if better:
            job.offer(better)
