"""What solving gives back, while it runs and at the end."""

from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import TypeAdapter

from mdirp.model.plan import Cost, Plan, Route
from mdirp.model.policy import Policy
from mdirp.wording import listing

Status = Literal["optimal", "feasible", "impossible", "not_found"]


@dataclass(frozen=True)
class Obstacle:
    """One thing that stands in the way of any plan: where, when, by how much, and what would mend it."""

    kind: str
    message: str
    remedy: str
    site: str | None = None
    period: int | None = None
    amount: float | None = None


@dataclass(frozen=True)
class Shortfall:
    """What a site would lack in a period if the best were made of an impossible network."""

    site: str
    period: int
    amount: float
    product: str = ""
    """Which of a customer's tanks, in a network with products."""


@dataclass(frozen=True)
class Diagnosis:
    """Why a network has no plan under a policy pair, or why none was found."""

    obstacles: tuple[Obstacle, ...]
    shortfalls: tuple[Shortfall, ...] = ()
    workable: tuple[Policy, ...] = ()
    """Other pairs for which a checked plan was found."""

    @property
    def rests_on_night_hours(self) -> bool:
        return any(obstacle.kind == "night_hours" for obstacle in self.obstacles)

    def sentences(self) -> list[str]:
        lines = [f"{obstacle.message} {obstacle.remedy}".strip() for obstacle in self.obstacles]
        if self.workable:
            lines.append(f"A plan exists under {listing(self.workable)}.")
        return lines


@dataclass(frozen=True)
class Claim:
    """What a saved result gave as proven, and has not been proven again."""

    status: Status
    bound: float | None = None
    refuted: bool = False
    """Whether a checked plan shows it to be wrong."""


@dataclass(frozen=True)
class Result:
    """The answer for one policy pair.

    "optimal" and "impossible" are proven. "feasible" is a checked plan that may not be the cheapest, and
    "not_found" means that there is neither a plan nor a proof.
    """

    policy: Policy
    method: str
    status: Status
    plan: Plan | None = None
    bound: float | None = None
    """A proven lower bound on the cost, from the exact method."""
    diagnosis: Diagnosis | None = None
    seconds: float = 0.0
    iterations: int = 0
    seed: int = 0
    stopped: bool = False
    """Whether the caller ended the run before its budget did."""
    unconfirmed: Claim | None = None

    @property
    def cost(self) -> Cost | None:
        return self.plan.cost if self.plan else None

    @property
    def gap(self) -> float | None:
        """The most that a better plan could save, as a share of this one's cost."""
        return None if self.excess is None else self.excess / (1 + self.excess)

    @property
    def excess(self) -> float | None:
        """How far above the optimum the plan can at most be: cost ÷ bound − 1. It takes a positive bound."""
        if self.cost is None or self.bound is None:
            return None
        if self.bound <= 0:
            return 0.0 if self.status == "optimal" else None
        return max(0.0, self.cost.total / self.bound - 1)

    @property
    def ran_out_of(self) -> str | None:
        """The budget that ran out before a plan or a proof was found: "time", "iterations" or None."""
        kinds = [obstacle.kind for obstacle in self.diagnosis.obstacles] if self.diagnosis else []
        return next((kind for kind in kinds if kind in ("time", "iterations")), None)

    def to_dict(self) -> dict[str, Any]:
        return dict(TypeAdapter(Result).dump_python(self, mode="json"))

    @staticmethod
    def from_dict(raw: dict[str, Any]) -> "Result":
        return TypeAdapter(Result).validate_python(raw)


@dataclass(frozen=True)
class Progress:
    """A glimpse of a run, given several times a second."""

    policy: Policy
    method: str
    phase: str
    """In plain words, ready to show."""
    seconds: float
    """Since this pair's run began."""
    fraction: float
    plan: Plan | None = None
    """The best checked plan so far, with its cost. The same object until a better one is found."""
    current: float | None = None
    """The cost of the solution being worked on, which may not be a valid plan."""
    draft: tuple[Route, ...] | None = None
    """The routes being worked on, for watching only: they are not checked."""
    weights: dict[str, float] = field(default_factory=dict)
    """Each operator's chance of being picked."""

    @property
    def best(self) -> float | None:
        return self.plan.cost.total if self.plan and self.plan.cost else None
