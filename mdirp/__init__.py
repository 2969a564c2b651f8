"""Inventory routing with suppliers, plants and customers.

The names in `__all__` are the public interface; docs/reference.md describes them.
"""

from mdirp.checker import Verdict, Violation, check
from mdirp.errors import InputError
from mdirp.formats import read, read_plan, write
from mdirp.instance import Instance
from mdirp.plan import Cost, Plan
from mdirp.policy import Policy
from mdirp.result import Progress, Result
from mdirp.solving import compare, solve
from mdirp.version import __version__

__all__ = [
    "Cost",
    "InputError",
    "Instance",
    "Plan",
    "Policy",
    "Progress",
    "Result",
    "Verdict",
    "Violation",
    "__version__",
    "check",
    "compare",
    "read",
    "read_plan",
    "solve",
    "write",
]
