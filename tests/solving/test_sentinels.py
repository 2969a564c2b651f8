"""The heuristics, on numbers that stand for "no road" or "no limit", and on hairline stocks."""

import math
import random
from itertools import count

import pytest

from mdirp import Instance, solve
from mdirp.model.checker import priced
from tests.solving.brute_force import optimum, small_network
from tests.solving.test_proofs import HAIR, amounts, cost, pair, records, truth

each_method = pytest.mark.parametrize(
    ("method", "later"), [("integrated", False), ("integrated", True), ("three-phase", False)]
)
seeds = pytest.mark.parametrize("seed", range(8))


def solved(raw, policy, method):
    iterations = 4000 if method == "integrated" else 200
    result = solve(Instance.from_dict(raw), policy, method=method, iterations=iterations, threads=1)
    assert result.status != "not_found"
    return result


@each_method
@seeds
def test_a_huge_distance_gives_what_a_long_one_does(seed, method, later):
    def with_missing_roads(length, draw):
        raw, rng = small_network(draw, later), random.Random(draw)
        for row in raw["distance_matrix"]["values"]:
            row[:] = [length if leg and rng.random() < 0.25 else leg for leg in row]
        return raw

    draw = next(n for n in count(seed, 8) if optimum(with_missing_roads(1000, n), pair(seed)) < 1000)
    moderate, huge = (with_missing_roads(n, draw) for n in (1000, [9_999_999, 9_999_999_999, 1e12][seed % 3]))
    # The paper's method never makes an idle stop to get round a missing road, so plans are priced alike.
    plan = priced(Instance.from_dict(moderate), solved(huge, pair(seed), method).plan)
    assert plan.cost.total == pytest.approx(cost(solved(moderate, pair(seed), method)))


@each_method
@seeds
def test_a_huge_limit_gives_what_a_moderate_one_does(seed, method, later):
    def with_limits(size):
        raw, rng = small_network(seed, later), random.Random(seed)
        for record in records(raw):
            for key in ("capacity", "availability", "max_route_distance", "max_hours"):
                if key in record and rng.random() < 0.8:
                    record[key] = size
                    record.pop("compartments", None)
        return cost(solved(raw, "ML-ML", method))

    assert with_limits([999_999, 999_999_999, 10**12][seed % 3]) == pytest.approx(with_limits(100))


@each_method
@seeds
def test_a_hairline_costs_no_trip_and_no_plan(seed, method, later):
    raw = small_network(seed, later)
    whole = solved(raw, pair(seed), method)
    assert (cost(whole) == math.inf) == (truth(seed, later) == math.inf)
    assert whole.plan is None or all(amount == round(amount) for amount in amounts(whole.plan))
    for record in records(raw):
        if record.get("initial_stock"):
            record["initial_stock"] -= HAIR / 4
    assert truth(seed, later) - 0.01 <= cost(solved(raw, pair(seed), method)) <= cost(whole) + 0.01
