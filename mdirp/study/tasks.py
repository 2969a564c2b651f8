"""One piece of a study's work. It travels as text, so a worker needs no shared disk."""

import hashlib
import json
import threading
import time
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from mdirp.errors import InputError
from mdirp.model.checker import check
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving import search
from mdirp.solving.result import Result
from mdirp.solving.solve import METHODS, compare
from mdirp.version import __version__
from mdirp.wording import listing, quoted

Answer = dict[str, Any]
"""``{"results": [Result.to_dict(), ...]}``, or ``{"error": why}``."""

QUICK_SECONDS = 1.0
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Settings:
    """How each network is solved. The budget is for one policy pair."""

    methods: tuple[str, ...] = ("integrated",)
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        for method in self.methods or ("",):
            if method not in METHODS:
                raise InputError(
                    f"{quoted(method)} is not a method. Use {listing(list(METHODS), last='or')}."
                )
        object.__setattr__(self, "methods", tuple(dict.fromkeys(self.methods)))


@dataclass(frozen=True)
class Task:
    case: str
    digest: str
    """Of the network's content."""
    method: str
    policies: tuple[Policy, ...]
    time_limit: float | None
    iterations: int | None
    seed: int
    version: str
    """Of the mdirp that began the study."""
    sender: str = field(default=__version__, compare=False)
    """The version that a worker must have."""

    @cached_property
    def key(self) -> str:
        """A digest that changes with anything that could change the answer."""
        inputs = {key: value for key, value in asdict(self).items() if key != "sender"}
        return digest_of(json.dumps(inputs, sort_keys=True))


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def require_sound(task: Task, network: Instance, answer: Answer) -> None:
    """Refuse an answer from a file unless it has each of the task's pairs, with valid plans at their true
    cost.
    """
    results = [Result.from_dict(raw) for raw in answer["results"]]
    if sorted(result.policy for result in results) != sorted(task.policies):
        raise InputError(f"Its results for {task.case} are not those that were asked for.")
    for result in results:
        has_plan = result.status in ("optimal", "feasible")
        if (result.plan and result.plan.policy) != (result.policy if has_plan else None):
            raise InputError(f"Its {result.policy} result for {task.case} contradicts itself.")
        if result.plan and (result.cost is None or not check(network, result.plan).valid):
            raise InputError(
                f"Its {result.policy} plan for {task.case} is not valid, or states a wrong cost."
            )


def perform(task: Task, network: str, threads: int = 1) -> Answer:
    """Solve the task on the text of its instance file. Whatever goes wrong is part of the answer."""
    if task.sender != __version__:
        return {"error": f"The worker has mdirp {__version__}. Install {task.sender} there, as here."}
    try:
        # A Dask worker may run several threads, and Pyomo is not safe to share between them.
        with _one_at_a_time:
            instance = Instance.from_dict(json.loads(network))
            if task.method != "three-phase":
                search.compile_kernels()  # off the clock
            began = time.monotonic()
            results = compare(
                instance,
                task.policies,
                method=task.method,
                time_limit=task.time_limit,
                iterations=task.iterations,
                seed=task.seed,
                threads=threads,
            )
    except InputError as error:
        return {"error": str(error)}
    except Exception as error:
        return {"error": f"The solver failed: {type(error).__name__}: {error}", "fault": True}
    # Pairs that are searched together take turns, so each is charged an equal part of the time.
    seconds = (time.monotonic() - began) / len(results)
    return {"results": [replace(result, seconds=seconds).to_dict() for result in results.values()]}
