import random
import subprocess
import sys

import pytest

from mdirp import Instance, Policy, read, solve
from mdirp.solving.diagnose import explain, obvious
from mdirp.solving.effort import Effort
from mdirp.solving.feasibility import find_or_refute
from mdirp.solving.job import Job
from mdirp.solving.mip import routed
from mdirp.solving.result import Shortfall
from tests.hard_networks import drops, short_cut
from tests.networks import example, random_network


def changed(a=None, plant=None, vehicle=None, supplier=None, **top):
    raw = example(**top)
    entries = raw["customers"][0], raw["plants"][0], raw["vehicle"], *raw["suppliers"]
    for entry, keys in zip(entries, (a, plant, vehicle, supplier), strict=False):
        entry.update(keys or {})
    return Instance.from_dict(raw)


def has_plan(instance, policy):
    job = Job(instance, policy)
    find_or_refute(job)
    return job.best is not None


PLENTY = {"capacity": 500, "initial_stock": 500}
FAULTS = {
    "tank": (changed(a={"demand": [10, 10, 55]}), "A", 3, 15),
    "vehicle": (changed(a={"capacity": 200, "demand": [10, 200, 200]}, plant=PLENTY), "A", 3, 100),
    "reach": (changed(vehicle={"max_route_distance": 8}), "B", 2, 2),
    "fill": (changed(a={"capacity": 150}), "A", 2, 40),
    "supply": (changed(supplier={"availability": 5}), None, 3, 15),
    "pickups": (changed(input_ratio=4, supplier={"availability": None}), None, 3, 50),
    "fleet": (changed(vehicle={"capacity": 15}, plant={"max_vehicles": 1}), None, 3, 15),
    "overflow": (changed(plant={"inflow": [55, 0, 0]}), "P", 1, 5),
    "plant_stock": (changed(suppliers=[], input_ratio=0, plant={"final_stock": 25}), "P", 3, 15),
}


@pytest.mark.parametrize("kind", FAULTS)
def test_arithmetic_says_where_when_and_by_how_much(kind):
    instance, site, period, amount = FAULTS[kind]
    diagnosis = obvious(instance, Policy.ML_OU if kind == "fill" else Policy.ML_ML)
    (obstacle,) = (each for each in diagnosis.obstacles if each.kind == kind)
    assert (obstacle.site, obstacle.period, obstacle.amount) == (site, period, pytest.approx(amount))
    assert obstacle.remedy


def test_messages_use_the_networks_units_and_labels():
    words = {"units": {"quantity": "L", "period": "day"}, "period_labels": ["Mon", "Tue", "Wed"]}
    diagnosis = obvious(changed(a={"demand": [10, 10, 55]}, **words), Policy.ML_ML)
    assert diagnosis.sentences() == [
        "A uses 55 L on Wed, but its tank holds 40 L. "
        "Raise its capacity to 55 L, or lower that demand by 15 L."
    ]
    assert diagnosis.shortfalls == (Shortfall("A", 3, 15),)


def test_a_shared_shortage_adds_up_and_its_remedy_is_just_enough():
    diagnosis = obvious(changed(supplier={"availability": 5}), Policy.ML_ML)
    assert diagnosis.shortfalls == (Shortfall("A", 3, 10), Shortfall("B", 3, 20))
    assert has_plan(changed(supplier={"availability": 5 + 15}), Policy.ML_ML)


def test_a_peak_beyond_the_fleet_is_found_though_the_total_fits():
    peak = {"demand": [0, 0, 0, 60, 60], "capacity": 60, "initial_stock": 60}
    raw = drops(1).to_dict() | {"periods": 5}
    raw["customers"] = [customer | peak for customer in raw["customers"]]
    (obstacle,) = obvious(Instance.from_dict(raw), Policy.ML_ML).obstacles
    assert (obstacle.kind, obstacle.period, obstacle.amount) == ("fleet", 5, 80)


def test_a_plant_that_no_load_can_fill_fetches_nothing_under_ou():
    instance = changed(plant={"capacity": 200})
    assert obvious(instance, Policy.ML_ML) is None
    assert "no one pickup can fill P" in obvious(instance, Policy.OU_ML).obstacles[0].message


def test_filling_customers_tanks_counts_towards_the_input_needed():
    instance = changed(supplier={"availability": 20})
    assert obvious(instance, Policy.ML_ML) is None
    assert obvious(instance, Policy.ML_OU).obstacles[0].amount == pytest.approx((30 + 40) / 2 - 30)


def test_a_regional_shortage_on_a_larger_network_is_explained():
    raw = drops(None, customers=12, quantity=10, max_route_distance=100).to_dict() | {"input_ratio": 1}
    near = raw["plants"][0] | {"initial_stock": 100}
    raw["plants"] = [near, near | {"id": "Far", "x": 100}]
    diagnosis = solve(Instance.from_dict(raw), iterations=100, threads=1).diagnosis
    assert sum(short.amount for short in diagnosis.shortfalls) == pytest.approx(20)
    assert "routes of up to 183" in diagnosis.obstacles[0].remedy


def test_a_short_cut_counts_as_within_reach():
    assert obvious(short_cut(max_route_distance=15), Policy.ML_ML) is None
    assert obvious(short_cut(max_route_distance=14), Policy.ML_ML).obstacles[0].amount == 1


def test_many_sites_with_one_fault_make_a_short_list():
    diagnosis = obvious(drops(None, customers=40, quantity=150), Policy.ML_ML)
    assert len(diagnosis.obstacles) == 5 and "32 more" in diagnosis.obstacles[-1].message
    assert len(diagnosis.shortfalls) == 40


def squeezed(seed):
    """A random network with one limit drawn in, so that many lie near the edge of the possible."""
    rng, raw = random.Random(seed), random_network(seed, customers=3).to_dict()
    plant, customer = raw["plants"][0], raw["customers"][0]
    match seed % 5:
        case 0:
            raw["vehicle"]["capacity"] = rng.randint(15, 90)
        case 1:
            raw["vehicle"]["max_route_distance"] = rng.randint(120, 350)
        case 2:
            raw["vehicle"]["capacity"] = rng.randint(30, 90)
            raw["plants"] = [plant | {"max_vehicles": 1}]
        case 3:
            plant["inflow"] = plant["capacity"] * rng.uniform(0.3, 1)
        case 4:
            customer["demand"] = customer["capacity"] * rng.uniform(0.8, 1.1)
    return Instance.from_dict(raw)


def test_arithmetic_never_refuses_a_network_that_the_exact_model_can_plan():
    kinds = set()
    for seed in range(300):
        instance, policy = squeezed(seed), list(Policy)[seed % 4]
        if diagnosis := obvious(instance, policy):
            kinds |= {obstacle.kind for obstacle in diagnosis.obstacles}
            model = routed.ArcFlowModel(instance, policy)
            assert model.solve(routed.CONSTRAINTS, 0, Effort()).infeasible, seed
    assert kinds >= {"tank", "vehicle", "reach", "fill", "supply", "fleet", "overflow"}


def test_arithmetic_needs_no_solver():
    code = "import sys, mdirp.solving.diagnose; sys.exit('pyomo' in sys.modules or 'highspy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_drops_that_do_not_pack_are_explained_with_tested_remedies():
    assert obvious(drops(2), Policy.ML_ML) is None
    diagnosis = explain(drops(2), Policy.ML_ML)
    assert sum(short.amount for short in diagnosis.shortfalls) == pytest.approx(20)
    assert (
        diagnosis.obstacles[0].remedy
        == "A plan exists with 1 more vehicle at each plant, or with vehicles of 120."
    )


def test_too_few_vehicles_for_short_routes_leave_one_customer_short():
    diagnosis = explain(drops(2, quantity=10, max_route_distance=25), Policy.ML_ML)
    assert [short.amount for short in diagnosis.shortfalls] == [10]
    assert "routes of up to 37.5" in diagnosis.obstacles[0].remedy


def test_ou_is_named_when_it_is_the_cause():
    instance = changed(
        periods=4, vehicle={"capacity": 60}, plant={"capacity": 25}, supplier={"availability": 35}
    )
    assert obvious(instance, Policy.OU_ML) is None
    (obstacle,) = explain(instance, Policy.OU_ML).obstacles
    assert "OU's rule" in obstacle.message and "availability" in obstacle.message


def test_limits_that_must_be_eased_together_are_named():
    raw = drops(2, quantity=10, max_route_distance=25).to_dict() | {"input_ratio": 1}
    raw["suppliers"] = [{"id": name, "x": 1, "y": 1, "availability": 20} for name in ("S1", "S2")]
    (obstacle,) = explain(Instance.from_dict(raw), Policy.ML_ML).obstacles
    assert "availability" in obstacle.message and "together" in obstacle.remedy


def test_without_time_there_is_still_a_sentence():
    diagnosis = explain(drops(2), Policy.ML_ML, time_limit=0)
    assert diagnosis.obstacles[0].kind == "combined" and not diagnosis.shortfalls


@pytest.mark.parametrize("kind", ["supply", "tank", "vehicle", "reach", "fleet", "fill"])
def test_the_impossible_reference_cases_are_explained(cases, kind):
    diagnosis = obvious(
        read(cases / f"impossible/{kind}.json"), Policy.ML_OU if kind == "fill" else Policy.ML_ML
    )
    assert [obstacle.kind for obstacle in diagnosis.obstacles] == [kind] and diagnosis.shortfalls


def test_an_overflow_that_grows_says_when_it_starts():
    (obstacle,) = obvious(changed(plant={"inflow": 5000}), Policy("ML-ML")).obstacles
    assert "It first overflows in period 1." in obstacle.message


def test_input_that_no_vehicle_can_fetch_asks_for_a_vehicle():
    found = obvious(changed(plant={"max_vehicles": 0, "initial_stock": 0}), Policy("ML-ML"))
    assert found.obstacles[0].remedy == "Allow the plants a vehicle (max_vehicles)."
