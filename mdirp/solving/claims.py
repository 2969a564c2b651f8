"""A proof does not travel in a file. What a saved result calls proven is a claim, until proven again."""

import time
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from mdirp.errors import InputError
from mdirp.formats.migrations import objects_in
from mdirp.model.instance import Instance
from mdirp.solving import diagnose, search
from mdirp.solving.night_hours import unless_by_night
from mdirp.solving.preconditions import plants_without_tank
from mdirp.solving.result import Claim, Diagnosis, Obstacle, Result
from mdirp.solving.solve import compare

Json = dict[str, Any]
SECONDS_EACH = 5.0
SECONDS_IN_ALL = 20.0
_TOLERANCE = 1e-6
_UNCONFIRMED = Obstacle(
    "unconfirmed", "It was saved as having no plan, which is unconfirmed.", "Solve it again to be sure."
)
_REFUTED = Obstacle("unconfirmed", "It was saved as having no plan, but one exists.", "Solve it again.")


def results_in(content: Any) -> list[Json]:
    """Every `Result.to_dict()` in some JSON."""
    return [raw for raw in objects_in(content) if {"policy", "method", "status"} <= raw.keys()]


def doubt(content: Any) -> bool:
    """Turn each proof in some JSON into a claim, in place. Returns whether there is a claim to look into."""
    for raw in results_in(content):
        if raw["status"] in ("optimal", "impossible") or raw.get("bound") is not None:
            raw.update(_doubted(Result.from_dict(raw)).to_dict())
    return has_claims(content)


def has_claims(content: Any) -> bool:
    return any(raw.get("unconfirmed") for raw in results_in(content))


def _doubted(saved: Result) -> Result:
    claim = Claim(saved.status, saved.bound)
    if saved.plan:
        return replace(saved, status="feasible", bound=None, unconfirmed=claim)
    diagnosis = saved.diagnosis
    if saved.status == "impossible":
        diagnosis = diagnosis or Diagnosis(())
        diagnosis = replace(diagnosis, obstacles=(_UNCONFIRMED, *diagnosis.obstacles))
    return replace(saved, status="not_found", bound=None, diagnosis=diagnosis, unconfirmed=claim)


def confirm(results: Iterable[tuple[Instance, Json]], *, solving: bool = True) -> None:
    """Prove again, in place, the claims for which that is quick. Plans and costs stay as they were saved.

    Without `solving`, only arithmetic is used.
    """
    claims = [(network, raw) for network, raw in results if raw.get("unconfirmed")]
    deadline = time.monotonic() + (SECONDS_IN_ALL if solving else 0)
    for network, raw in sorted(claims, key=lambda claim: len(claim[0].customers) * claim[0].periods):
        saved = Result.from_dict(raw)
        if found := _by_arithmetic(network, saved) or _by_solving(network, saved, deadline):
            raw.update(_judged(saved, found).to_dict())


def _by_arithmetic(network: Instance, saved: Result) -> Result | None:
    if saved.plan:
        return None
    obstacle = plants_without_tank(network, saved.policy)
    diagnosis = Diagnosis((obstacle,)) if obstacle else diagnose.obvious(network, saved.policy)
    if diagnosis and saved.diagnosis:
        diagnosis = replace(diagnosis, workable=saved.diagnosis.workable)
    proven = replace(saved, status="impossible", diagnosis=diagnosis)
    return unless_by_night(network, proven) if diagnosis else None


def _by_solving(network: Instance, saved: Result, deadline: float) -> Result | None:
    seconds = min(SECONDS_EACH, deadline - time.monotonic())
    if seconds <= 0 or not search.is_compiled():
        return None
    try:
        return compare(
            network,
            [saved.policy],
            method="exact" if saved.method == "exact" or saved.plan else "integrated",
            time_limit=seconds,
            iterations=200,
            threads=1,
            starts=[saved.plan] if saved.plan else [],
        )[saved.policy]
    except InputError:  # past the method's limits
        return None


def _judged(saved: Result, found: Result) -> Result:
    claim = saved.unconfirmed
    assert claim is not None
    if claim.status == "impossible":
        if found.status == "impossible":
            return replace(saved, status="impossible", diagnosis=found.diagnosis, unconfirmed=None)
        refuted = replace(saved, diagnosis=Diagnosis((_REFUTED,)), unconfirmed=replace(claim, refuted=True))
        return refuted if found.plan else saved
    floor = saved.cost.total if saved.cost and claim.status == "optimal" else claim.bound or 0.0
    least = floor - _TOLERANCE * (1 + abs(floor))
    if found.cost and found.cost.total < least:
        return replace(saved, unconfirmed=replace(claim, refuted=True))
    if found.bound is not None and found.bound >= least:
        status = "optimal" if saved.plan and claim.status == "optimal" else saved.status
        return replace(saved, status=status, bound=floor, unconfirmed=None)
    return saved
