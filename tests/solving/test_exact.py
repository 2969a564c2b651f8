import csv
import math
from itertools import permutations, product

import pytest

from mdirp import InputError, Policy, read, solve
from mdirp.generator import generate
from mdirp.model.plan import Route, Stop
from mdirp.solving.job import Job
from mdirp.solving.mip.m2 import best_quantities
from tests.hard_networks import drops, in_other_units, short_cut
from tests.networks import random_network


def exact(instance, policy="ML-ML", **options):
    return solve(instance, policy, method="exact", **{"iterations": 50, "threads": 1, **options})


def cheapest_of_all_routings(instance, policy):
    """For two customers and one period."""
    plants, stops = (
        [plant.id for plant in instance.plants],
        [Stop(customer=c.id, quantity=0) for c in instance.customers],
    )
    alone = [[(), *((Route(period=1, plant=plant, stops=(stop,)),) for plant in plants)] for stop in stops]
    routings = [first + second for first, second in product(*alone)]
    routings += [
        (Route(period=1, plant=plant, stops=order),) for plant in plants for order in permutations(stops)
    ]
    plans = [best_quantities(Job(instance, policy), routes) for routes in routings]
    return min((plan.cost.total for plan in plans if plan), default=math.inf)


@pytest.mark.parametrize("seed", range(16))
def test_the_optimum_is_the_cheapest_of_all_routings(seed):
    instance, policy = random_network(seed, customers=2, periods=1), list(Policy)[seed % 4]
    result, cheapest = exact(instance, policy), cheapest_of_all_routings(instance, policy)
    assert result.status == ("optimal" if cheapest < math.inf else "impossible")
    assert (result.cost.total if result.cost else math.inf) == pytest.approx(cheapest)


def test_an_idle_stop_is_made_when_it_is_a_short_cut():
    result = exact(short_cut(max_route_distance=20))
    assert result.status == "optimal" and result.cost.delivery == 15


def test_routes_too_long_for_the_fleet_are_proven_impossible():
    assert exact(drops(2, quantity=10, max_route_distance=25)).status == "impossible"


@pytest.mark.parametrize("policy", [Policy.ML_ML, Policy.OU_OU])
def test_other_units_give_the_same_optimum(policy):
    instance = generate(3, plants=2, suppliers=2, seed=2)
    small, large = exact(instance, policy), exact(in_other_units(instance, 300_000.7, 100), policy)
    assert small.status == large.status == "optimal"
    assert large.cost.total == pytest.approx(100 * small.cost.total)


def test_a_run_cut_short_has_a_gap_and_is_not_called_optimal():
    instance = generate(15, seed=1)
    result = exact(instance, start=solve(instance, iterations=500, threads=1).plan, time_limit=2)
    assert result.status == "feasible" and (result.gap is None or result.gap > 1e-4)


def test_a_large_network_is_refused_with_a_pointer():
    with pytest.raises(InputError, match=r"too big.*integrated"):
        exact(generate(50, seed=1))


def test_the_tiny_reference_optima_are_reproduced(cases):
    for row in list(csv.DictReader((cases / "tiny/reference.csv").read_text().splitlines()))[7::21]:
        result = exact(read(cases / f"tiny/{row['instance']}.json"), row["policy"])
        if row["optimum"] == "none":
            assert result.status == "impossible", row
        else:
            assert result.status == "optimal", row
            assert result.cost.total == pytest.approx(float(row["optimum"]), abs=0.01), row
