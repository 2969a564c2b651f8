"""What a method is handed: the problem, its budget, and the way to report back."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from mdirp.model.arrays import arrays_of
from mdirp.model.checker import priced
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Plan, Route
from mdirp.model.policy import Policy
from mdirp.solving.result import Progress


@dataclass
class Job:
    """One policy pair being solved.

    A method hands decisions to `offer`, which checks them and keeps the cheapest valid ones, so nothing
    unchecked can leave a method. What it proves goes into `bound` and `impossible`.
    """

    instance: Instance
    policy: Policy
    method: str = "integrated"
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int = 1
    start: Plan | None = None
    """Decisions to begin from; they may be for another network or pair."""
    on_progress: Callable[[Progress], None] | None = None
    stop: Callable[[], bool] | None = None
    with_rescue: bool = True
    """Whether a search that finds no plan goes on to the models, and to the changes that would give one."""
    with_m2: bool = True
    """Whether the search ends with M2. A caller that makes many searches leaves that for the best one."""
    one_of_many: bool = False
    """Whether other searches run beside it, so that it need not keep two cores busy."""

    best: Plan | None = None
    bound: float | None = None
    impossible: bool = False
    iterations_done: int = 0
    began: float = field(default_factory=time.monotonic)
    _stopped: bool = False
    _ended: float | None = None

    @property
    def seconds(self) -> float:
        return (self._ended or time.monotonic()) - self.began

    @property
    def remaining(self) -> float:
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.seconds)

    @property
    def stopped(self) -> bool:
        """Whether the caller has asked for the best plan so far."""
        self._stopped = self._stopped or (self.stop is not None and self.stop())
        return self._stopped

    @property
    def over(self) -> bool:
        return self.stopped or self.remaining <= 0

    @property
    def best_cost(self) -> float:
        return self._worth(self.best) if self.best else math.inf

    def _worth(self, plan: Plan) -> float:
        """Return the plan's cost, less the credit that a simulation gives for closing stock."""
        net = arrays_of(self.instance)
        credited = net.tanks.closing_value.any() or net.plants.closing_value.any()
        cost = plan.cost.total if plan.cost else math.inf
        return cost - Ledger(self.instance, plan).closing_credit if credited else cost

    def restart_clock(self) -> None:
        self.began = time.monotonic()

    def finish(self) -> None:
        """Stop the clock, while other pairs are still being solved."""
        self._ended = time.monotonic()

    def offer(self, decisions: Plan) -> bool:
        """Keep the decisions if they are valid and the cheapest so far. Returns whether they are valid."""
        plan = priced(self.instance, decisions, self.policy)
        if plan and self._worth(plan) < self.best_cost:
            self.best = plan
        return plan is not None

    def report(
        self,
        phase: str,
        fraction: float,
        *,
        current: float | None = None,
        draft: tuple[Route, ...] | None = None,
        weights: dict[str, float] | None = None,
    ) -> None:
        if self.on_progress:
            where = self.policy, self.method, phase, self.seconds, min(1.0, fraction)
            self.on_progress(Progress(*where, self.best, current, draft, weights or {}))
