"""The paper's conclusions, put to a study's results."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mdirp.model.checker import COST_TOLERANCE
from mdirp.model.geometry import Floats
from mdirp.model.plan import COMPONENTS, LATER_COMPONENTS
from mdirp.model.policy import Policy
from mdirp.study.means import published
from mdirp.study.outcomes import Study

FEWEST_NETWORKS = 5
RESAMPLES = 2_000
_ROUNDING = 0.005  # the paper states its ranges in whole percent
_PAIRS = list(Policy)
_KEYS = (*COMPONENTS, *LATER_COMPONENTS)
_LOGISTICS = (*COMPONENTS, "hours")
"""What a share is of, since the paper has no purchases and no running costs."""

Ratio = Callable[[Floats], tuple[Floats, Floats]]
"""From costs [network, pair, component] to each network's numerator and denominator."""


@dataclass(frozen=True)
class Claim:
    """One of the paper's conclusions, as a range for a ratio of means."""

    key: str
    subject: str
    stated: str
    low: float
    high: float
    ratio: Ratio
    counts_networks: bool = False


@dataclass(frozen=True)
class Finding:
    claim: Claim
    method: str
    networks: int
    estimate: float
    interval: tuple[float, float] | None
    """95%, across networks; None where they are too few."""

    @property
    def verdict(self) -> str:
        claim = self.claim
        if claim.key == "not-always" and self.method == "integrated":
            return "Ruled out: pairs share plans"
        if claim.key == "not-always":
            return "Holds" if self.estimate > 0 else "Not seen"
        if self.interval is None:
            return "Too few networks"
        slack = 0 if claim.counts_networks else _ROUNDING
        low, high = claim.low - slack, claim.high + slack
        if self.interval[1] < low:
            return "Does not hold: lower"
        if self.interval[0] > high:
            return "Does not hold: higher"
        return "Holds" if low <= self.estimate <= high else "Not ruled out"


def _premium(pair: Policy, costs: Floats) -> tuple[Floats, Floats]:
    totals = costs.sum(axis=2)
    return totals[:, _PAIRS.index(pair)] - totals[:, 0], totals[:, 0]


def _share(components: tuple[str, ...], costs: Floats) -> tuple[Floats, Floats]:
    part, whole = ([_KEYS.index(key) for key in keys] for keys in (components, _LOGISTICS))
    return costs[:, :, part].sum(axis=(1, 2)), costs[:, :, whole].sum(axis=(1, 2))


def _cheapest(is_ml_ml: bool, costs: Floats) -> tuple[Floats, Floats]:
    totals = costs.sum(axis=2)
    unbeaten = totals[:, 0] <= totals.min(axis=1) + COST_TOLERANCE
    return (unbeaten == is_ml_ml).astype(float), np.ones(len(costs))


_TRANSPORT = ("pickup", "delivery", "fleet", "hours")
CLAIMS = (
    Claim("OU-ML", "OU-ML over ML-ML", "+3% to +4%", 0.03, 0.04, partial(_premium, Policy.OU_ML)),
    Claim("ML-OU", "ML-OU over ML-ML", "+10% to +13%", 0.10, 0.13, partial(_premium, Policy.ML_OU)),
    Claim("OU-OU", "OU-OU over ML-ML", "+16% to +19%", 0.16, 0.19, partial(_premium, Policy.OU_OU)),
    # "About 20%" is read as the span of the average rows of the paper's Table 11.
    Claim("pickup", "Pickups' share of cost", "about 20%", 0.18, 0.24, partial(_share, ("pickup",))),
    Claim("delivery", "Deliveries' share of cost", "50% to 60%", 0.5, 0.6, partial(_share, ("delivery",))),
    Claim("transport", "Transport and fleet's share", "80% to 90%", 0.8, 0.9, partial(_share, _TRANSPORT)),
    Claim("mostly", "Networks where ML-ML is cheapest", "most", 0.5, 1, partial(_cheapest, True), True),
    Claim("not-always", "Networks where ML-ML is beaten", "some", 0, 1, partial(_cheapest, False), True),
)


def findings(study: Study, holding: str | None = None) -> list[Finding]:
    """Every claim for every method, over the networks solved under all four pairs, or one class of them."""
    found = []
    for method, cases in study.complete.items():
        rows = [
            [[getattr(pairs[pair].cost, key) for key in _KEYS] for pair in _PAIRS]
            for case, pairs in cases.items()
            if holding in (None, case.holding)
        ]
        if rows:
            found += [_finding(claim, method, np.array(rows)) for claim in CLAIMS]
    return sorted(found, key=lambda finding: CLAIMS.index(finding.claim))


def in_the_papers_tables(claim: Claim) -> float | None:
    """Return the claim's ratio in the paper's own Tables 5 to 8, which do not show single networks."""
    if claim.counts_networks:
        return None
    rows = [[[pairs[p].cost[key] for key in _KEYS] for p in _PAIRS] for pairs in published().values()]
    above, below = claim.ratio(np.array(rows))
    return float(above.sum() / below.sum())


def _finding(claim: Claim, method: str, costs: Floats) -> Finding:
    above, below = claim.ratio(costs)
    estimate = float(above.sum() / below.sum()) if below.sum() else 0.0
    interval = None
    if np.count_nonzero(below) >= FEWEST_NETWORKS:
        interval = _wilson(estimate, len(costs)) if claim.counts_networks else _bootstrap(above, below)
    return Finding(claim, method, len(costs), estimate, interval)


def _bootstrap(above: Floats, below: Floats) -> tuple[float, float]:
    picks = np.random.default_rng(0).integers(len(above), size=(RESAMPLES, len(above)))
    tops, bottoms = above[picks].sum(axis=1), below[picks].sum(axis=1)
    low, high = np.quantile(tops[bottoms > 0] / bottoms[bottoms > 0], [0.025, 0.975])
    return float(low), float(high)


def _wilson(share: float, size: int, z: float = 1.96) -> tuple[float, float]:
    """Return Wilson's interval for a proportion. Resampling would give no width at 0% or 100%."""
    centre = share + z**2 / (2 * size)
    spread = z * math.sqrt(share * (1 - share) / size + z**2 / (4 * size**2))
    scale = 1 + z**2 / size
    return max(0.0, (centre - spread) / scale), min(1.0, (centre + spread) / scale)
