"""The models, proofs and explanations under orders, least drops, throughput and optional plants."""

import pytest

from mdirp import InputError, Instance, Policy, check, solve
from mdirp.solving import diagnose
from mdirp.solving.effort import Effort
from mdirp.solving.exact import prove
from mdirp.solving.job import Job
from mdirp.solving.mip import cuts
from mdirp.solving.mip.m2 import best_quantities
from mdirp.solving.mip.shifts import constraints, plans, pooled
from mdirp.solving.mip.shifts.enumeration import every_shift
from mdirp.solving.mip.shifts.model import ShiftModel
from tests.fleet_networks import draw
from tests.order_networks import two_depots


def proven(raw, policy=Policy.ML_ML):
    job = Job(Instance.from_dict(raw), policy)
    prove(job, Effort())
    return job


def test_the_exact_method_chooses_the_plant_and_proves_it():
    job = proven(two_depots())
    assert {route.plant for route in job.best.routes} == {"South"}
    assert job.best.cost.total == 570 == pytest.approx(job.bound)


def test_a_plant_that_could_not_keep_its_stock_stays_closed():
    raw = two_depots()
    raw["plants"][1] |= {"min_stock": 10}
    assert diagnose.obvious(Instance.from_dict(raw), Policy.ML_ML) is None
    assert {route.plant for route in proven(raw).best.routes} == {"North"}


def test_the_papers_method_refuses_these_rules_by_name():
    with pytest.raises(InputError, match=r"\(orders\).*\(min_drop\).*\(max_throughput\).*\(optional\)"):
        solve(Instance.from_dict(two_depots()), method="three-phase")


@pytest.mark.parametrize("seed", range(24))
def test_no_proof_or_cut_loses_a_plan_of_the_bare_model(seed):
    network, policy = draw(seed, orders=True, products=seed % 3 == 0, customers=3), list(Policy)[seed % 4]
    bare = ShiftModel(network, policy, every_shift(network, Effort()))
    if not bare.solve(constraints.CONSTRAINTS, bare.cost(), Effort()).found:
        assert proven(network.to_dict(), policy).impossible
        return
    plan = plans.solved_plan(bare)
    verdict = check(network, plan)
    assert verdict.valid
    assert diagnose.obvious(network, policy) is None
    assert (
        pooled.PooledModel(network, policy).solve((*pooled.CONSTRAINTS, *cuts.ON_STOCKS), 0, Effort()).found
    )
    assert proven(network.to_dict(), policy).bound == pytest.approx(verdict.cost.total, rel=1e-4)
    settled = best_quantities(Job(network, policy), plan.routes, pickups=plan.pickups)
    assert settled.cost.total == pytest.approx(verdict.cost.total, rel=1e-4)


def shop(**keys):
    return lambda raw: raw["customers"][1].update(keys)


def south_alone(throughput, **dairy):
    def change(raw):
        raw["plants"] = [raw["plants"][1] | {"max_throughput": throughput}]
        raw["customers"][0] |= dairy

    return change


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            shop(orders=[{"quantity": 9000, "first": 2}]),
            [
                "The order of 9,000 at Shop for period 2 to period 3",
                "vehicles of at least 9,000",
                "plan exists",
            ],
        ),
        (
            shop(closed=[2, 3]),
            ["Shop is closed in period 2 and in period 3", "come in period 1", "plan exists"],
        ),
        (south_alone(1000, min_drop=0), ["Raise max_throughput at South to at least 1,500"]),
        (
            lambda raw: raw["customers"][0].update(min_drop=4950),
            ["least drop is 4,950", "room for only 4,900", "Lower its min_drop to 4,900", "plan exists"],
        ),
        (south_alone(1500, min_drop=0, demand=1600), ["throughput allows only 4,500", "plan exists with"]),
    ],
)
def test_no_plan_names_what_stands_in_the_way(change, words):
    raw = two_depots()
    change(raw)
    network = Instance.from_dict(raw)
    assert diagnose.obvious(network, Policy.ML_ML)
    said = " ".join(diagnose.explain(network, Policy.ML_ML).sentences())
    assert [each for each in words if each not in said] == [], said


def test_causes_that_only_show_together_each_get_their_least_change():
    raw = two_depots()
    south_alone(3000, closed=[1, 3])(raw)
    raw["customers"][1]["orders"] = [{"quantity": 1500, "first": 2, "last": 2}]
    assert proven(raw).impossible
    said = " ".join(diagnose.explain(Instance.from_dict(raw), Policy.ML_ML).sentences())
    for remedy in (
        "a least drop of 1,500 at Dairy",
        "a throughput of 4,020 at South",
        "allowed until period 3",
    ):
        assert remedy in said, said
