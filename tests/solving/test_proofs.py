"""'Optimal' and 'impossible' against brute force: as drawn, and with sentinels, other units and hairlines."""

import copy
import math
import random
from functools import cache

import pytest

from mdirp import Instance, Policy
from mdirp.model.plan import Stop
from mdirp.solving import diagnose, exact
from mdirp.solving.effort import Effort
from mdirp.solving.feasibility import decide_feasibility
from mdirp.solving.job import Job
from mdirp.solving.mip import cuts
from mdirp.solving.mip.m2 import best_quantities
from mdirp.solving.mip.shifts import pooled
from mdirp.solving.status import result_of
from tests.solving.brute_force import optimum, small_network

QUANTITIES = ("capacity", "initial_stock", "final_stock", "demand", "inflow", "availability", "compartments")
MONEY = ("fixed_cost", "cost_per_distance", "cost_per_hour", "standing_cost", "running_cost")
HAIR = 0.00005
both_versions = pytest.mark.parametrize("later", [False, True])


def pair(seed):
    return list(Policy)[seed // 2 % 4]


@cache
def truth(seed, later):
    return optimum(small_network(seed, later), pair(seed))


def proven(raw, policy):
    """The exact model's answer with no plan to start from, held against the arithmetic."""
    job = Job(Instance.from_dict(raw), Policy(policy), "exact")
    exact.prove(job, Effort())
    result = result_of(job, None)
    assert result.status in ("optimal", "impossible")
    assert result.plan is None or diagnose.obvious(job.instance, job.policy) is None
    return result


def cost(result):
    return result.cost.total if result.cost else math.inf


def records(raw):
    tanks = [tank for site in raw["customers"] for tank in site.get("tanks", [site])]
    return [*(raw.get("vehicles") or [raw["vehicle"]]), *raw["suppliers"], *raw["plants"], *tanks]


def empty(stop):
    return Stop.of(stop.customer, dict.fromkeys(stop.drops, 0.0))


def amounts(plan):
    drops = [amount for route in plan.routes for stop in route.stops for amount in stop.drops.values()]
    return drops + [pickup.quantity for pickup in plan.pickups]


@both_versions
@pytest.mark.parametrize("seed", range(24))
def test_the_optimum_is_that_of_brute_force(seed, later):
    result = proven(small_network(seed, later), pair(seed))
    assert cost(result) == pytest.approx(truth(seed, later))
    assert result.plan is None or all(amount == round(amount) for amount in amounts(result.plan))


@both_versions
@pytest.mark.parametrize("seed", range(24))
def test_a_plan_is_found_or_refuted_as_by_brute_force(seed, later):
    job = Job(Instance.from_dict(small_network(seed, later)), pair(seed))
    decide_feasibility(job, Effort())
    assert (job.best is None) == job.impossible == (truth(seed, later) == math.inf)
    if later and job.best:
        relaxation = pooled.PooledModel(job.instance, job.policy)
        assert relaxation.solve((*pooled.CONSTRAINTS, *cuts.ON_STOCKS), 0, Effort()).found


@both_versions
@pytest.mark.parametrize("seed", range(16))
def test_m2_finds_the_optimum_from_its_routes_alone(seed, later):
    raw = small_network(seed, later)
    if best := proven(raw, pair(seed)).plan:
        job = Job(Instance.from_dict(raw), pair(seed))
        emptied = [
            route.model_copy(update={"stops": tuple(map(empty, route.stops))}) for route in best.routes
        ]
        assert best_quantities(job, emptied).cost.total == pytest.approx(truth(seed, later))
    else:
        assert best_quantities(Job(Instance.from_dict(raw), pair(seed)), []) is None


@both_versions
@pytest.mark.parametrize("seed", range(10))
def test_a_huge_distance_is_a_road_not_taken(seed, later):
    raw, rng = small_network(seed, later), random.Random(seed)
    no_road, share = rng.choice([99_999, 9_999_999, 9_999_999_999, 1e12]), rng.choice([0.2, 0.4, 0.6])
    for row in raw["distance_matrix"]["values"]:
        row[:] = [no_road if leg and rng.random() < share else leg for leg in row]
    assert cost(proven(raw, pair(seed))) == pytest.approx(optimum(raw, pair(seed)), rel=1e-6)


@both_versions
@pytest.mark.parametrize("seed", range(10))
def test_a_huge_limit_gives_what_a_moderate_one_does(seed, later):
    def with_limits(size):
        raw, rng = small_network(seed, later), random.Random(seed)
        keys = ("capacity", "availability", "max_route_distance", "max_hours", "max_vehicles", "max_pickups")
        for record in records(raw):
            for key in keys:
                # Under OU a tank's size is an amount to deliver, not a limit.
                filled = pair(seed).fills_customers if "demand" in record else pair(seed).fills_plants
                if key in record and rng.random() < 0.8 and not (filled and "initial_stock" in record):
                    record[key] = min(size, 10**9) if key in ("max_vehicles", "max_pickups") else size
                    record.pop("compartments", None)
        return cost(proven(raw, pair(seed)))

    assert with_limits([999_999, 999_999_999, 10**12][seed % 3]) == pytest.approx(with_limits(100))


@both_versions
@pytest.mark.parametrize("seed", range(10))
def test_a_huge_opening_stock_gives_what_an_ample_one_does(seed, later):
    def with_stock(size):
        raw = small_network(seed, later)
        raw["plants"][0] |= {"initial_stock": size, "capacity": None, "holding_cost": 0}
        return cost(proven(raw, ["ML-ML", "ML-OU"][seed % 2]))

    assert with_stock([999_999_999, 10**11][seed // 2 % 2]) == pytest.approx(with_stock(100))


@both_versions
@pytest.mark.parametrize("seed", range(10))
def test_other_units_give_the_same_answer(seed, later):
    raw, rng = small_network(seed, later), random.Random(seed)
    quantity, money = rng.choice([0.01, 0.37, 15_000, 3e7]), rng.choice([1e-3, 1, 1e6])
    factors = dict.fromkeys(QUANTITIES, quantity) | dict.fromkeys(MONEY, money)
    factors |= dict.fromkeys(("holding_cost", "price"), money / quantity)
    for record in records(raw):
        for key in record.keys() & factors:
            value = record[key]
            record[key] = (
                [v * factors[key] for v in value] if isinstance(value, list) else value * factors[key]
            )
    assert cost(proven(raw, pair(seed))) / money == pytest.approx(truth(seed, later), rel=1e-4)


@both_versions
@pytest.mark.parametrize("seed", range(12))
def test_a_hairline_costs_no_trip_and_no_plan(seed, later):
    raw = small_network(seed, later)
    for key in ("initial_stock", "capacity", "availability"):
        shaved = copy.deepcopy(raw)
        for record in records(shaved):
            if record.get(key, 0) > (record.get("initial_stock", 0) if key == "capacity" else 0):
                record[key] -= HAIR / 4
                record.get("compartments", [0])[0] -= HAIR / 4 * (key == "capacity")
        assert cost(proven(shaved, pair(seed))) == pytest.approx(truth(seed, later), abs=0.01), key
