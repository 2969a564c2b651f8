import math
import re
from dataclasses import replace
from itertools import permutations, product

import pytest

from mdirp import InputError, Policy, read, solve
from mdirp.generator import generate
from mdirp.model.plan import Route, Stop
from mdirp.solving.effort import Effort
from mdirp.solving.exact import prove, require_fit
from mdirp.solving.feasibility import find_or_refute
from mdirp.solving.job import Job
from mdirp.solving.mip import highs
from mdirp.solving.mip.m2 import best_quantities
from mdirp.solving.solve import METHODS
from mdirp.solving.status import result_of
from mdirp.views.sentences import outcome
from tests.cases import reference
from tests.fleet_networks import draw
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


def test_a_run_cut_short_has_a_true_gap_and_is_not_called_optimal():
    job = Job(generate(4, plants=2, suppliers=2, seed=1), Policy.ML_ML, "exact")
    find_or_refute(job)
    prove(job, Effort(gap=0.4))
    result, good = result_of(job, None), solve(job.instance, iterations=5000, threads=1)
    assert result.status == "feasible"
    assert 0 < result.bound < good.cost.total < 0.99 * result.cost.total
    stated = float(re.fullmatch(r"At most ([\d.]+)% above the optimum", outcome(result))[1])
    assert 0 <= stated - 100 * (result.cost.total / result.bound - 1) < 0.1


def test_a_run_that_ends_before_any_bound_gives_no_percentage():
    job = Job(drops(3), Policy.ML_ML, "exact")
    find_or_refute(job)
    prove(job, Effort().within(0))
    assert outcome(result_of(job, None)) == "Best plan found"


@pytest.mark.parametrize("claim", [{"bound": 1000.0}, {"impossible": True}])
def test_a_proof_that_a_valid_plan_refutes_is_withdrawn(claim, caplog):
    job = Job(drops(3), Policy.ML_ML, "exact")
    find_or_refute(job)
    result = result_of(replace(job, **claim), None)
    assert (result.status, result.bound) == ("feasible", None) and "withdrawn" in caplog.text


def test_infeasible_is_not_believed_until_it_holds_without_presolve(monkeypatch):
    class WrongWithPresolve(highs.Run):
        def __init__(self, program, effort, **options):
            super().__init__(program, effort, **options)
            self.is_wrong = bool(program.integrality_) and options.get("presolve") != "off"

        def finish(self, *show):
            self.infeasible = self.is_wrong
            if not self.is_wrong:
                super().finish(*show)

    monkeypatch.setattr(highs, "Run", WrongWithPresolve)
    for vehicles, status in ((3, "optimal"), (2, "impossible")):
        job = Job(drops(vehicles), Policy.ML_ML, "exact")
        prove(job, Effort())
        assert result_of(job, None).status == status


@pytest.mark.parametrize("method", METHODS)
def test_with_neither_a_plan_nor_a_proof_the_time_is_blamed(method):
    result = solve(drops(2), method=method, time_limit=1e-9, threads=1)
    assert outcome(result) == "No plan found before the time ran out"
    assert "Raise the time limit (--time-limit)" in result.diagnosis.sentences()[0]


def test_a_large_network_is_refused_with_a_pointer():
    with pytest.raises(InputError, match=r"too big.*legs.*integrated"):
        exact(generate(50, seed=1))
    with pytest.raises(InputError, match=r"too big.*shifts.*integrated"):
        require_fit(draw(1, customers=31))


@pytest.mark.parametrize("folder", ["tiny", "tiny-fleet", "tiny-products", "tiny-orders"])
def test_the_tiny_reference_optima_are_reproduced(cases, folder):
    for row in reference(cases / folder, most=4):
        result = exact(read(cases / folder / f"{row['instance']}.json"), row["policy"])
        if row["optimum"] == "none":
            assert result.status == "impossible", row
        else:
            assert result.status == "optimal", row
            assert result.cost.total == pytest.approx(float(row["optimum"]), abs=0.01), row


def test_the_traps_give_their_optima(cases):
    for row in reference(cases / "traps", "expect.csv"):
        if row["within_percent"]:
            method = exact if "exact" in row["flags"] else solve
            result = method(read(cases / "traps" / row["file"]), row["policy"])
            tolerance = float(row["within_percent"]) / 100
            assert result.cost.total == pytest.approx(float(row["optimum"]), rel=tolerance), row
            assert result.status == "optimal" or row["proof"] == "no", row
