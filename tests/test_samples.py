import pytest

import mdirp
from mdirp import Policy, sample_data
from mdirp.generator import generate


def totals(instance, iterations=3000):
    results = mdirp.compare(instance, iterations=iterations, threads=1)
    assert all(result.plan for result in results.values())
    return {pair: result.cost for pair, result in results.items()}


@pytest.mark.parametrize("name", [name for name in sample_data.SAMPLES if name != "parana-fuel"])
def test_a_sample_has_a_plan_under_every_pair(name):
    assert len(totals(sample_data.load(name), 1000)) == 4


def test_policies_differ_on_the_fuel_network_and_it_needs_pickups():
    costs = totals(sample_data.load("parana-fuel"))
    assert costs[Policy.ML_OU].total > 1.08 * costs[Policy.ML_ML].total
    assert all(cost.pickup > 0 for cost in costs.values())


def test_the_fuel_network_can_do_without_londrina():
    raw = sample_data.load("parana-fuel").to_dict()
    raw["plants"] = [plant for plant in raw["plants"] if plant["id"] != "Londrina"]
    assert len(raw["plants"]) == 3 and len(totals(mdirp.Instance.from_dict(raw))) == 4


@pytest.mark.parametrize(("customers", "periods"), [(1, 3), (5, 6), (20, 30)])
def test_a_generated_network_has_a_plan(customers, periods):
    assert mdirp.solve(generate(customers, periods=periods), iterations=500, threads=1).plan
