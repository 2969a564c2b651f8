"""What planning saves over today's practice."""

from collections.abc import Callable
from dataclasses import dataclass

from mdirp.model.checker import Verdict, check
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving.result import Progress, Result
from mdirp.solving.solve import solve
from mdirp.whatif.baseline_heuristic import rule_of_thumb


@dataclass(frozen=True)
class Savings:
    """Today's plan, checked and priced, beside the search's. Both costs are exact, so there is no noise."""

    instance: Instance
    current: Plan
    by_rule: bool
    """Whether `current` is the rule of thumb's plan, and not the user's own."""
    verdict: Verdict
    result: Result

    @classmethod
    def of(cls, instance: Instance, current: Plan, by_rule: bool, result: Result) -> "Savings":
        verdict = check(instance, current.model_copy(update={"cost": None}))
        return cls(instance, current.model_copy(update={"cost": verdict.cost}), by_rule, verdict, result)

    @property
    def name(self) -> str:
        return "Rule of thumb" if self.by_rule else "Your plan"

    @property
    def amount(self) -> float | None:
        """The saving, or None unless both plans keep every rule.

        Leaving a tank dry is cheap for the wrong reason.
        """
        ours = self.result.cost
        return self.verdict.cost.total - ours.total if self.verdict.valid and ours else None


def savings(
    instance: Instance,
    plan: Plan | None = None,
    policy: Policy | str = "ML-ML",
    *,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Savings], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Savings:
    """Compare `plan`, or else the rule of thumb, with the best plan found. `start` is a head start."""
    current = plan or rule_of_thumb(instance)

    def report(progress: Progress) -> None:
        if on_progress and progress.plan:
            so_far = Result(progress.policy, progress.method, "feasible", progress.plan, stopped=True)
            on_progress(Savings.of(instance, current, plan is None, so_far))

    verdicts = [
        (check(instance, p.model_copy(update={"cost": None}), policy), p) for p in (current, start) if p
    ]
    _, begin = min(verdicts, key=lambda pair: (not pair[0].valid, pair[0].cost.total))
    result = solve(
        instance,
        policy,
        iterations=iterations,
        seed=seed,
        threads=threads,
        start=begin,
        on_progress=report,
        stop=stop,
    )
    return Savings.of(instance, current, plan is None, result)
