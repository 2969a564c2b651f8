"""The paper's method: M1 schedules deliveries, an LNS routes each period, and M2 adjusts the quantities."""

from mdirp.solving.three_phase.method import require_fit, run
from mdirp.solving.three_phase.routing import compile_kernels

__all__ = ["compile_kernels", "require_fit", "run"]
