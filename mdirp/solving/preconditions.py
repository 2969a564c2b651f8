"""What must hold before any method starts."""

import math
import os

from mdirp.errors import InputError, Problem
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.job import Job
from mdirp.solving.result import Obstacle
from mdirp.wording import listing, quoted

METHODS = {
    "integrated": "mdirp.solving.search",
    "three-phase": "mdirp.solving.three_phase",
    "exact": "mdirp.solving.exact",
}
_BYTES_PER_CUSTOMER_PERIOD = 2_000
"""The chains' solutions and the plans being checked."""


def require_budget(job: Job) -> None:
    problems = []
    if job.method not in METHODS:
        problems.append(f"{quoted(job.method)} is not a method. Use {listing(list(METHODS), last='or')}.")
    if job.time_limit is not None and not 0 < job.time_limit < math.inf:
        problems.append(f"The time limit is {quoted(job.time_limit)}. Give a number of seconds above 0.")
    for name, value, least in (
        ("iterations", job.iterations, 1),
        ("seed", job.seed, 0),
        ("threads", job.threads, 1),
    ):
        if value is not None and (value < least or value != int(value)):
            problems.append(f"{name} is {quoted(value)}. Give a whole number, {least} or more.")
    if problems:
        raise InputError(Problem("", message) for message in problems)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def memory_needed(instance: Instance) -> int:
    """An estimate, in bytes, of what solving takes."""
    sites = len(instance.sites)
    return (
        8 * sites**2 * (3 if instance.distance == "matrix" else 1)
        + _BYTES_PER_CUSTOMER_PERIOD * sites * instance.periods
    )


def require_memory(instance: Instance, installed: int | None = None) -> None:
    """Refuse a network that would not fit in half of the memory: two workers may run at once."""
    needed, allowed = memory_needed(instance), (installed or _installed_memory()) / 2
    if needed > allowed:
        raise InputError(
            f"Solving {len(instance.sites):,} sites over {instance.periods} periods needs about "
            f"{needed / 1e9:.1f} GB of memory, and this machine can spare {allowed / 1e9:.1f} GB. "
            "Shorten the horizon (--set periods=N) or split the network by region."
        )


def _installed_memory() -> int:
    import psutil

    return int(psutil.virtual_memory().total)


def plants_without_tank(instance: Instance, policy: Policy) -> Obstacle | None:
    """OU at the plants has no meaning for one that could make a pickup but has no capacity."""
    names = [plant.id for plant in instance.plants if plant.capacity is None and plant.max_vehicles != 0]
    if not (policy.fills_plants and instance.suppliers and names):
        return None
    return Obstacle(
        "no_capacity",
        f"{policy} fills a plant's tank at each pickup, but there is no capacity for {listing(names)}.",
        "Give each plant a capacity, or choose ML-ML or ML-OU.",
        names[0],
    )
