"""The integrated search, the default method. docs/methods.md describes it.

Importing this package is cheap; Numba is loaded when a search begins.
"""

from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from pathlib import Path

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.model.rules import Support
from mdirp.solving.jit import cache_folders, is_cached
from mdirp.solving.job import Job
from mdirp.solving.search.budget import default_iterations
from mdirp.solving.search.turns import turn_in

__all__ = ["compile_kernels", "default_iterations", "engine_for", "is_compiled", "run", "run_together"]

SUPPORT = Support(
    "The search",
    {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "window", "max_hours"}
    | {"cost_per_hour", "closed", "access", "plants", "no_road", "price", "running_cost"}
    | {"products", "compartments"},
)


def run(job: Job, *, with_mip: bool = True) -> None:
    run_together([job], with_mip=with_mip)


def run_together(jobs: Sequence[Job], *, with_mip: bool = True) -> None:
    """Search one network under several policy pairs by turns, so that they can learn from each other.

    `with_mip` allows the steps in mip_steps.py.
    """
    from mdirp.solving.search.driver import search

    instance = jobs[0].instance
    engine = import_module(f"{__name__}.{engine_for(instance)}.engine").Engine.of(instance)
    search(jobs, engine, with_mip=with_mip)


def engine_for(instance: Instance | None) -> str:
    """The quickest engine that knows all of the network's rules. None stands for the paper's problem."""
    rules = arrays_of(instance).rules if instance else frozenset()
    SUPPORT.require(rules)
    return "general" if rules else "plain"


def is_compiled(instance: Instance | None = None) -> bool:
    return is_cached(*_sources(instance))


def _sources(instance: Instance | None) -> tuple[Path, Path]:
    folder = Path(__file__).parent
    return folder / "machinery", folder / engine_for(instance) / "kernels"


def compile_kernels(instance: Instance | None = None) -> None:
    """Compile the inner loop that the network needs, or load it if that was done before."""
    site = {"x": 0, "y": 0, "capacity": 1, "initial_stock": 0, "holding_cost": 0}
    network = {
        "periods": 1,
        "input_ratio": 0,
        "vehicle": {"capacity": 1, "max_routes": 1 if engine_for(instance) == "plain" else 2},
        "plants": [{"id": "plant", **site}],
        "customers": [{"id": "customer", "demand": 1, **site}],
    }
    with nullcontext() if is_compiled(instance) else turn_in(cache_folders(*_sources(instance))[0]):
        run(Job(Instance.from_dict(network), Policy.ML_ML, iterations=1), with_mip=False)
