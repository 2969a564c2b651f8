"""What the store keeps, as plain values. Times are seconds since the epoch."""

from dataclasses import dataclass, field
from typing import Any, Literal

from mdirp.model.instance import Instance
from mdirp.model.schema import Positive, Record, Whole

State = Literal["queued", "running", "done", "stopped", "failed"]
Method = Literal["integrated", "three-phase", "exact"]
Json = dict[str, Any]


class Settings(Record):
    """A run's method, budget and seed, named as in `mdirp.solve`. No budget means the default one."""

    method: Method = "integrated"
    time_limit: Positive | None = None
    iterations: Whole | None = None
    seed: Whole = 0


@dataclass(frozen=True)
class Network:
    """A saved network. Equal networks have the same `digest`, whatever their owners and names."""

    id: str
    name: str
    created: float
    digest: str
    summary: str


@dataclass(frozen=True)
class SavedScenario:
    id: str
    name: str
    created: float
    network_id: str
    changes: list[Any]


@dataclass(frozen=True)
class Run:
    id: str
    name: str
    created: float
    kind: str
    network_id: str | None
    settings: Settings
    version: str
    """Of the mdirp that did the work."""
    state: State
    error: str | None
    seconds: float
    stopping: bool
    revision: int
    """Grows whenever the run publishes something."""
    mine: bool
    rechecking: bool = False
    """Whether the proofs that it was saved with are waiting to be done again."""

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


@dataclass(frozen=True)
class Contents:
    """What a run was asked and what it has published. A study has no single network."""

    network: Instance | None
    request: Json
    parts: Json = field(default_factory=dict)

    @property
    def instance(self) -> Instance:
        if self.network is None:
            raise ValueError("this kind of run needs a network")
        return self.network
