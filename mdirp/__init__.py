"""Inventory routing with suppliers, plants and customers.

The names in `__all__` are the public interface; docs/reference.md describes them.
"""

from mdirp.allocation import cost_to_serve
from mdirp.clone import find_folders_beside as _find_folders_beside
from mdirp.errors import InputError
from mdirp.formats import read, read_plan, write
from mdirp.model.checker import Verdict, Violation, check
from mdirp.model.instance import Instance
from mdirp.model.plan import Cost, Plan
from mdirp.model.policy import Policy
from mdirp.simulation import Simulation, simulate
from mdirp.solving.result import Progress, Result
from mdirp.solving.solve import compare, solve
from mdirp.version import __version__

_find_folders_beside()

__all__ = [
    "Cost",
    "InputError",
    "Instance",
    "Plan",
    "Policy",
    "Progress",
    "Result",
    "Simulation",
    "Verdict",
    "Violation",
    "__version__",
    "check",
    "compare",
    "cost_to_serve",
    "read",
    "read_plan",
    "simulate",
    "solve",
    "write",
]
