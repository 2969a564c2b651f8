"""One piece of a study's work. It travels as text, so a worker needs no shared disk."""

import hashlib
import json
import threading
import time
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving import search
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

    @cached_property
    def key(self) -> str:
        """Changes with anything that could change the answer."""
        return digest_of(json.dumps(asdict(self), sort_keys=True))


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def perform(task: Task, network: str, threads: int = 1) -> Answer:
    """Solve the task on the text of its instance file. Whatever goes wrong is part of the answer."""
    if task.version != __version__:
        return {"error": f"The worker has mdirp {__version__}. Install {task.version} there, as here."}
    try:
        # A Dask worker may run several threads, and Pyomo is not safe to share between them.
        with _one_at_a_time:
            if task.method == "integrated":
                search.compile_kernels()  # off the clock
            began = time.monotonic()
            results = compare(
                Instance.from_dict(json.loads(network)),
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
        return {"error": f"The solver failed: {type(error).__name__}: {error}"}
    # Pairs that are searched together take turns, so each is charged an equal part of the time.
    seconds = (time.monotonic() - began) / len(results)
    return {"results": [replace(result, seconds=seconds).to_dict() for result in results.values()]}
