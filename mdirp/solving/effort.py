"""How hard a model is worked at."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

_VISITS_PER_SECOND = 15_000


@dataclass(frozen=True)
class Effort:
    """Limits on building and solving. Until `deadline` or `stop` cuts in, a solve repeats exactly."""

    deadline: float = math.inf
    """On the clock of `time.monotonic`."""
    stop: Callable[[], bool] | None = None
    nodes: int | None = None
    gap: float = 1e-7
    """A solution this close to the bound, as a share of its cost, is good enough."""
    proving: bool = True
    """If not, skip the restarts and strong branching that pay off only when the gap is to be closed."""
    only_branching: bool = False
    """Skip those and HiGHS's own heuristics. The shift model is then proven several times sooner."""

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def over(self) -> bool:
        return self.remaining <= 0 or (self.stop is not None and self.stop())

    def affords(self, visits: int) -> bool:
        """Whether to begin on a model of that size: making its variables cannot be interrupted."""
        return not self.over and self.remaining > visits / _VISITS_PER_SECOND

    def within(self, seconds: float) -> "Effort":
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def share(self, fraction: float) -> "Effort":
        """Return the same limits, with only a part of the time that is left."""
        return self.within(self.remaining * fraction)
