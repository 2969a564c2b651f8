"""The three phases in order, and the way back from each dead end."""

import threading
from dataclasses import replace

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Plan
from mdirp.model.rules import Support
from mdirp.solving.effort import Effort
from mdirp.solving.feasibility import SECONDS_WITHOUT_LIMIT, decide_feasibility
from mdirp.solving.job import Job
from mdirp.solving.mip.m2 import best_quantities
from mdirp.solving.mip.model import visits_of
from mdirp.solving.progress_reporter import ProgressReporter
from mdirp.solving.three_phase.routing import compile_kernels, improved_routes
from mdirp.solving.three_phase.scheduling import Scheduler

SUPPORT = Support("The paper's method", set(), "Use the default method, integrated.")
_MOST_CUSTOMER_PERIODS = 60_000
_SCHEDULING_ROUNDS = 4
_M1_NODES, _M1_GAP, _M1_GAP_WITH_TIME = 10, 0.03, 0.005
_M2_NODES = 200
_M2_SECONDS_AFTER_STOP = 1.5
# Node limits do not bound the time spent at the root, so a run without a time limit has these clocks too.
_M1_SECONDS, _M2_SECONDS = 14, 3
_CUSTOMER_PERIODS_PER_CLOCK = 1_500


def require_fit(instance: Instance) -> None:
    """Refuse a network that is too big, or that has rules beyond the paper's."""
    SUPPORT.require(arrays_of(instance).rules)
    size = len(instance.customers) * instance.periods
    if size > _MOST_CUSTOMER_PERIODS:
        raise InputError(
            f"The paper's method takes at most {_MOST_CUSTOMER_PERIODS:,} customers × periods, and this "
            f"network has {size:,}. Use the default method, integrated."
        )


def run(job: Job) -> None:
    """Each pair is solved on its own, as in the paper, so `job.start` is not used."""
    size = len(job.instance.customers) * job.instance.periods
    with ProgressReporter(job, "Making a first plan") as reporter:
        _Run(job, reporter, clocks=max(1, size / _CUSTOMER_PERIODS_PER_CLOCK)).all_phases()


class _Run:
    def __init__(self, job: Job, reporter: ProgressReporter, clocks: float) -> None:
        self.job, self.reporter, self.clocks = job, reporter, clocks
        self.effort = Effort(stop=lambda: job.stopped).within(job.remaining)
        self.scheduler = Scheduler(job, reporter)
        self.compiler = threading.Thread(target=compile_kernels, name="compile")

    def all_phases(self) -> None:
        job = self.job
        self.scheduler.offer_first_plan()
        self.compiler.start()  # while HiGHS works, so that a first run keeps its time limit too
        for attempt in range(_SCHEDULING_ROUNDS):
            schedule = self._schedule(again=attempt > 0)
            if schedule is None:
                break
            unworkable = self._route_and_adjust(schedule)
            if unworkable is None:
                return
            if not self.scheduler.tighten(unworkable):
                break
        if not job.best:
            self.reporter.enter("Looking for any schedule that the vehicles can drive", 0.9, 10)
            decide_feasibility(job, self._step(0.9, SECONDS_WITHOUT_LIMIT))
        if job.best:
            self._route_and_adjust(job.best)

    def _step(self, share: float, usual_seconds: float) -> Effort:
        """Return one step's effort: a share of what is left of a time limit, or else its usual seconds."""
        if self.job.time_limit is None:
            return self.effort.within(usual_seconds * self.clocks)
        return self.effort.share(share)

    def _schedule(self, again: bool) -> Plan | None:
        nodes, gap = (_M1_NODES, _M1_GAP) if self.job.time_limit is None else (None, _M1_GAP_WITH_TIME)
        effort = replace(self._step(0.6, _M1_SECONDS), nodes=nodes, gap=gap, proving=False)
        phase = "Scheduling again, with less for each vehicle" if again else "Scheduling deliveries"
        self.reporter.enter(f"{phase} (M1)", 0.6, effort.remaining / 2)
        return self.scheduler.schedule(effort)

    def _route_and_adjust(self, schedule: Plan) -> Plan | None:
        """Phases 2 and 3. Returns the last routes tried if no valid plan came of them."""
        job, workable = self.job, False
        scheduled = set(visits_of(job.instance, schedule.routes))
        cost_before = Ledger(job.instance, schedule).cost.total
        # A customer may move to a plant that cannot get the input, or only dearly. Then M1's plants are kept.
        for keep_plants in (False, True):
            routed = self._route(schedule, keep_plants)
            plan = self._adjust(routed, until=1 if keep_plants else 0.85)
            workable = job.offer(plan or routed) or workable
            moved = set(visits_of(job.instance, routed.routes)) != scheduled
            if not moved or (plan and plan.cost and plan.cost.total <= cost_before):
                break
        return None if workable else routed

    def _route(self, schedule: Plan, keep_plants: bool) -> Plan:
        waiting = self.effort.share(0.7)
        while self.compiler.is_alive():
            if waiting.over:
                return schedule
            self.reporter.reach("Compiling the routing search, once after installing", 0.6)
            self.compiler.join(0.05)
        return improved_routes(self.job, schedule, keep_plants, self.effort.share(0.55), self.reporter)

    def _adjust(self, routed: Plan, until: float) -> Plan | None:
        job = self.job
        seconds = self._step(0.6, _M2_SECONDS).remaining
        seconds = min(seconds, _M2_SECONDS_AFTER_STOP) if job.stopped else seconds
        self.reporter.enter("Adjusting quantities and pickups (M2)", until, min(seconds, 1))
        self.reporter.show(routed)
        plan = best_quantities(
            job, routed.routes, node_limit=_M2_NODES, time_limit=seconds, pickups=routed.pickups
        )
        self.reporter.show(plan or routed)
        return plan
