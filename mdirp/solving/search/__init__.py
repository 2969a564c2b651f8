"""The integrated search, the default method. docs/methods.md describes it.

Importing this package is cheap; Numba is loaded when a search begins.
"""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.model.rules import Support
from mdirp.solving.jit import cache_folders, is_cached
from mdirp.solving.job import Job
from mdirp.solving.search.budget import default_iterations
from mdirp.solving.search.turns import turn_in

__all__ = ["compile_kernels", "default_iterations", "is_compiled", "run", "run_together"]

SUPPORT = Support(
    "The search",
    {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "window", "max_hours"}
    | {"cost_per_hour", "closed", "access", "plants", "no_road", "price", "running_cost"}
    | {"products", "compartments", "orders", "min_drop", "max_throughput", "optional"},
)
_SOURCES = Path(__file__).parent / "machinery", Path(__file__).parent / "kernels"


def run(job: Job, *, with_mip: bool = True) -> None:
    run_together([job], with_mip=with_mip)


def run_together(jobs: Sequence[Job], *, with_mip: bool = True) -> None:
    """Search one network under several policy pairs by turns, so that they can learn from each other.

    `with_mip` allows the steps in mip_steps.py.
    """
    from mdirp.solving.search.driver import search

    search(jobs, with_mip=with_mip)


def is_compiled() -> bool:
    return is_cached(*_SOURCES)


def compile_kernels() -> None:
    """Compile the inner loop, or load it if that was done before."""
    site = {"x": 0, "y": 0, "capacity": 1, "initial_stock": 0, "holding_cost": 0}
    network = {
        "periods": 1,
        "input_ratio": 0,
        "vehicle": {"capacity": 1},
        "plants": [{"id": "plant", **site}],
        "customers": [{"id": "customer", "demand": 1, **site}],
    }
    with nullcontext() if is_compiled() else turn_in(cache_folders(*_SOURCES)[0]):
        run(Job(Instance.from_dict(network), Policy.ML_ML, iterations=1), with_mip=False)
