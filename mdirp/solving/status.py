"""What a finished job may claim. A proof is checked like a plan, and withdrawn if a valid plan refutes it."""

import logging
import math

from mdirp.solving.job import Job
from mdirp.solving.result import Diagnosis, Obstacle, Result, Status

_PROOF_TOLERANCE = 1e-6
_TOLERANCE_SAVING = 2e-5
"""The share of its cost by which a plan can pass under a true bound, by using the checker's tolerance."""
_LAST_DECIMAL = 1e-6
"""Costs are rounded to six decimals."""
_UNPROVEN = "That does not prove that none exists."
_log = logging.getLogger(__name__)


def result_of(job: Job, diagnosis: Diagnosis | None) -> Result:
    bound = _checked_bound(job)
    status: Status = "impossible" if job.impossible else "not_found"
    if job.best:
        proven = bound is not None and bound >= job.best_cost * (1 - _PROOF_TOLERANCE) - _LAST_DECIMAL
        status, diagnosis = "optimal" if proven else "feasible", None
    elif not (job.impossible or job.stopped or diagnosis):
        diagnosis = Diagnosis((_what_ran_out(job),))
    known = bound if bound or status == "optimal" else None
    effort = job.seconds, job.iterations_done, job.seed, job.stopped
    return Result(job.policy, job.method, status, job.best, known, diagnosis, *effort)


def _checked_bound(job: Job) -> float | None:
    cost = job.best_cost
    if job.best and job.impossible:
        _log.warning("%s was held to have no plan, but it has one. That proof is withdrawn.", job.policy)
        return None
    if job.bound is None or not math.isfinite(job.bound):
        return None
    if job.bound > cost * (1 + _TOLERANCE_SAVING) + _LAST_DECIMAL:
        _log.warning("The bound of %g is above a valid plan's %g. It is withdrawn.", job.bound, cost)
        return None
    return min(job.bound, cost)


def _what_ran_out(job: Job) -> Obstacle:
    counted = job.time_limit is None or (job.iterations is not None and job.iterations_done >= job.iterations)
    if job.method == "integrated" and counted and job.remaining > 0:
        message = (
            f"The iterations ran out, after {job.iterations_done:,}, before a plan was found. {_UNPROVEN}"
        )
        return Obstacle("iterations", message, "Raise the iterations (--iterations).")
    remedy = "Raise the time limit" if job.time_limit is not None else "Give a longer time limit"
    remedy += " (--time-limit)" + ("." if job.method == "integrated" else ", or use the default method.")
    return Obstacle("time", f"Time ran out before a plan was found. {_UNPROVEN}", remedy)
