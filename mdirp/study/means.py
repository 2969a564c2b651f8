"""Mean costs by holding class, size and policy pair: ours, and those that the paper published."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from statistics import fmean

from mdirp.model.plan import COMPONENTS, LATER_COMPONENTS
from mdirp.model.policy import Policy
from mdirp.study.outcomes import Outcome, Study

PAPER = "paper"
SOURCE_NAMES = {
    "integrated": "Ours: integrated",
    "three-phase": "Ours: three-phase",
    "exact": "Ours: exact",
    PAPER: "Paper, as published",
}
PAPER_ORDER = (Policy.ML_ML, Policy.OU_OU, Policy.ML_OU, Policy.OU_ML)
_AMOUNTS = (*COMPONENTS, *LATER_COMPONENTS, "total")

Group = tuple[str, int]
"""A holding class and a number of customers."""


@dataclass(frozen=True)
class Mean:
    networks: int
    cost: dict[str, float]
    """Every component, used or not, and the total."""
    seconds: float

    def share(self, component: str) -> float:
        """Mean component over mean total."""
        return self.cost[component] / self.cost["total"] if self.cost["total"] else 0.0


Means = dict[Group, dict[Policy, Mean]]


def means_by_source(study: Study, *, paper: bool) -> dict[str, Means]:
    """Each method's means and, if asked for, the paper's for the same classes and sizes."""
    sources: dict[str, Means] = {}
    for method, cases in study.complete.items():
        groups: dict[Group, list[dict[Policy, Outcome]]] = {}
        for case, pairs in cases.items():
            groups.setdefault((case.holding, case.customers), []).append(pairs)
        sources[method] = {
            group: {pair: pooled(_as_mean(pairs[pair]) for pairs in groups[group]) for pair in Policy}
            for group in sorted(groups)
        }
    ours = {group for means in sources.values() for group in means}
    if paper and (theirs := {group: means for group, means in published().items() if group in ours}):
        sources[PAPER] = theirs
    return sources


def components_in(*sources: Means) -> list[str]:
    """Return the paper's five components, and the others that some network has."""
    costs = [mean.cost for means in sources for pairs in means.values() for mean in pairs.values()]
    return [*COMPONENTS, *(key for key in LATER_COMPONENTS if any(cost[key] for cost in costs))]


def pooled(means: Iterable[Mean]) -> Mean:
    """The mean over all the networks behind several means."""
    parts = list(means)
    weights = [part.networks for part in parts]
    cost = {key: fmean([part.cost[key] for part in parts], weights) for key in _AMOUNTS}
    return Mean(sum(weights), cost, fmean([part.seconds for part in parts], weights))


@cache
def published() -> Means:
    """The paper's Tables 5 to 8: five networks in each row, timed on a 2.3 GHz laptop."""
    means: Means = {}
    for row in csv.DictReader(files(__package__).joinpath("published.csv").read_text("utf-8").splitlines()):
        mean = Mean(5, {key: float(row.get(key, 0)) for key in _AMOUNTS}, float(row["seconds"]))
        means.setdefault((row["holding"], int(row["customers"])), {})[Policy(row["policy"])] = mean
    return means


def _as_mean(outcome: Outcome) -> Mean:
    assert outcome.cost is not None
    return Mean(1, {key: getattr(outcome.cost, key) for key in _AMOUNTS}, outcome.seconds or 0.0)
