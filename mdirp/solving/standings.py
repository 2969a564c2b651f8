"""Progress for several pairs at once, in which a looser pair is never shown as dearer than a stricter one."""

import math
from collections.abc import Callable
from dataclasses import replace

from mdirp.model.policy import Policy
from mdirp.solving.result import Progress


class Standings:
    """Passes progress on, lending each pair the stricter pairs' plans. The searches do not see it."""

    def __init__(self, watcher: Callable[[Progress], None]) -> None:
        self._watcher = watcher
        self._shown: dict[Policy, Progress] = {}

    def __call__(self, news: Progress) -> None:
        own = [self._shown[news.policy]] if news.policy in self._shown else []
        stricter = [other for other in self._shown.values() if news.policy.admits(other.policy)]
        news = _with_plan_of(min([*own, news, *stricter], key=_cost), news)
        for pair in Policy:  # the loosest first
            other = self._shown.get(pair)
            if other and pair != news.policy and pair.admits(news.policy) and _cost(news) < _cost(other):
                self._show(replace(_with_plan_of(news, other), seconds=news.seconds))
        self._show(news)

    def _show(self, progress: Progress) -> None:
        self._shown[progress.policy] = progress
        self._watcher(progress)


def _cost(progress: Progress) -> float:
    return math.inf if progress.best is None else progress.best


def _with_plan_of(lender: Progress, progress: Progress) -> Progress:
    plan = lender.plan
    if plan and plan.policy != progress.policy:
        plan = plan.model_copy(update={"policy": progress.policy})
    return replace(progress, plan=plan)
