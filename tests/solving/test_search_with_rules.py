"""The search on networks with fleets, hours and products."""

import pytest

import mdirp
from mdirp import Instance
from mdirp.generator import generate
from tests.cases import reference
from tests.fleet_networks import draw
from tests.twins import with_split_tanks, with_useless_rules
from tests.two_trucks import NETWORK, PLAN


def test_a_plan_made_by_hand_is_beaten_and_the_exact_method_agrees():
    found = mdirp.solve(NETWORK, iterations=5_000)
    assert found.cost.total < PLAN.cost.total
    assert found.cost.total == pytest.approx(mdirp.solve(NETWORK, method="exact").cost.total, abs=0.01)


def test_the_same_seed_gives_the_same_plan_on_any_number_of_threads():
    instance = mdirp.read("sample_data/northeast-fuel.json")
    one, two = (mdirp.solve(instance, "OU-OU", iterations=2_000, seed=3, threads=n).plan for n in (1, 2))
    assert one == two


@pytest.mark.parametrize("twin", [with_useless_rules, with_split_tanks])
def test_rules_that_change_nothing_leave_the_cost_as_it_is(twin):
    plain = generate(customers=15, periods=3, seed=1)
    dressed = Instance.from_dict(twin(plain.to_dict()))
    costs = [mdirp.solve(instance, iterations=60_000).cost.total for instance in (plain, dressed)]
    assert costs[1] == pytest.approx(costs[0], rel=0.01)


@pytest.mark.parametrize("seed", [1, 2, 4])
def test_a_default_search_of_a_tiny_network_ends_at_the_optimum(seed):
    instance = draw(seed, products=seed % 2 == 1, customers=3, periods=3)
    found, proven = (
        mdirp.solve(instance, "OU-ML"),
        mdirp.solve(instance, "OU-ML", method="exact", iterations=500),
    )
    assert proven.status == "optimal"
    assert found.cost.total == pytest.approx(proven.cost.total, abs=0.01)


@pytest.mark.parametrize("folder", ["tiny-fleet", "tiny-products", "tiny-orders"])
def test_reference_optima_are_reached(cases, folder):
    rows = reference(cases / folder, most=4)  # benchmarks/fleets.py takes them all
    gaps = []
    for row in rows:
        result = mdirp.solve(mdirp.read(cases / folder / f"{row['instance']}.json"), row["policy"], threads=1)
        assert (result.status == "impossible") == (row["optimum"] == "none"), row
        if row["optimum"] != "none":
            gaps.append((result.cost.total - 0.011) / float(row["optimum"]) - 1)
    assert max(gaps) <= 0
