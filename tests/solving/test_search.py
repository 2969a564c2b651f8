import math

import numpy as np
import pytest

import mdirp
from mdirp import Instance, Policy
from mdirp.generator import generate
from mdirp.solving.search.budget import default_iterations, rounds, share_of_default
from tests.cases import reference
from tests.networks import example, random_network, rescaled
from tests.tight_networks import tight_network


@pytest.mark.parametrize("seed", range(100, 116))
def test_plans_are_valid_and_a_looser_pair_never_costs_more(seed):
    instance = random_network(seed, customers=6)
    results = mdirp.compare(instance, iterations=1500, seed=seed)
    costs = {pair: result.cost.total if result.plan else math.inf for pair, result in results.items()}
    for pair, result in results.items():
        assert result.status == ("feasible" if result.plan else "impossible")
        assert result.plan is None or (
            result.plan.policy == pair and mdirp.check(instance, result.plan).valid
        )
        assert all(costs[pair] <= costs[other] for other in Policy if pair.admits(other))


def test_a_network_worked_by_hand():
    # One route and one pickup, both in period 2, when the tanks would run dry.
    result = mdirp.solve(Instance.from_dict(example()), iterations=2000)
    assert (result.status, result.cost.total) == ("feasible", 43)


def test_a_stop_that_delivers_nothing_is_kept_where_it_is_a_short_cut():
    raw = example(periods=1, suppliers=[], input_ratio=0)
    raw["customers"][0].update(initial_stock=40)
    raw["customers"][1].update(initial_stock=0)
    raw["distance_matrix"] = {"ids": ["P", "A", "B"], "values": [[0, 1, 50], [50, 0, 1], [1, 50, 0]]}
    (route,) = mdirp.solve(Instance.from_dict(raw), iterations=500).plan.routes
    assert [(stop.customer, stop.quantity) for stop in route.stops] == [("A", 0), ("B", 20)]


def test_inflow_that_would_overflow_is_shipped_out():
    raw = example(suppliers=[])
    raw["plants"][0].update(inflow=[45, 30, 0])
    plan = mdirp.solve(Instance.from_dict(raw), iterations=3000).plan
    assert sum(route.load for route in plan.routes if route.period == 1) >= 50 - 1e-4


def test_the_same_seed_gives_the_same_plans_on_any_number_of_threads_watched_or_not():
    instance = generate(25, seed=3)
    runs = [
        mdirp.compare(instance, iterations=6000, seed=5, threads=threads, on_progress=watcher)
        for threads, watcher in ((1, None), (2, lambda _: None), (5, None))
    ]
    plans = [[result.plan for result in run.values()] for run in runs]
    assert plans[0] == plans[1] == plans[2]
    assert (
        mdirp.solve(instance, iterations=300, seed=1).plan
        != mdirp.solve(instance, iterations=300, seed=2).plan
    )


def test_breeding_keeps_to_its_budget_and_repeats_on_any_number_of_threads():
    instance = generate(12, seed=3)
    assert any(each.breeds for each in rounds(instance, 26_000))
    one, other = (mdirp.solve(instance, iterations=26_000, threads=threads) for threads in (1, 3))
    assert one.plan == other.plan
    assert one.iterations == pytest.approx(26_000, rel=0.1)
    assert mdirp.solve(instance, iterations=4_000).iterations == pytest.approx(4_000, rel=0.01)


@pytest.mark.parametrize("periods", [3, 7, 30])
@pytest.mark.parametrize("customers", [9, 30, 60, 90, 120])
def test_compared_pairs_have_rounds_that_can_take_turns(customers, periods):
    instance = generate(customers, periods=periods)
    shares = [share_of_default(instance, pair, 4) for pair in Policy]
    spent = [rounds(instance, default_iterations(instance), share) for share in shares]
    kinds = {tuple((each.share, each.breeds) for each in plan) for plan in spent}
    assert len(kinds) == 1


@pytest.mark.parametrize("seed", [5006, 5007])
def test_the_optimum_is_reached_where_supply_is_tight(seed):
    instance, policy = tight_network(seed), list(Policy)[seed % 4]
    proven = mdirp.solve(instance, policy, method="exact", iterations=20, time_limit=600)
    assert proven.status == "optimal"
    assert mdirp.solve(instance, policy).cost.total == pytest.approx(proven.cost.total, abs=0.01)


def test_a_looser_pair_is_never_shown_as_dearer_while_the_search_runs():
    instance, shown = generate(40, seed=6), {}

    def watch(progress):
        shown[progress.policy] = progress.best or math.inf
        assert all(shown[pair] <= shown[other] for pair in shown for other in shown if pair.admits(other))
        assert progress.plan is None or progress.plan.policy == progress.policy

    results = mdirp.compare(instance, iterations=30_000, on_progress=watch)
    assert all(result.cost.total <= shown[pair] for pair, result in results.items())


def test_other_units_give_the_same_quality():
    instance = generate(15, seed=1)
    plain = mdirp.solve(instance, iterations=30_000).cost.total
    scaled = mdirp.solve(rescaled(instance, 1000, 100), iterations=30_000).cost.total
    assert scaled / 100 == pytest.approx(plain, rel=0.005)


def test_a_valid_start_is_never_lost():
    instance = generate(30, seed=2)
    good = mdirp.solve(instance, iterations=20_000)
    assert mdirp.solve(instance, iterations=1).cost.total > good.cost.total
    assert mdirp.solve(instance, iterations=1, start=good.plan).cost.total <= good.cost.total


def test_a_start_is_mended_when_the_network_has_changed():
    instance = generate(30, seed=2)
    start = mdirp.solve(instance, iterations=20_000).plan
    raw = instance.to_dict()
    raw["customers"][0]["id"] = "new"
    raw["customers"][1]["demand"] *= 1.3
    raw["plants"] = [plant for plant in raw["plants"] if plant["id"] != start.routes[0].plant]
    for changed in (raw, {**raw, "periods": 2}):
        changed = Instance.from_dict(changed)
        assert not mdirp.check(changed, start).valid
        for policy in ("ML-ML", "OU-OU"):
            assert mdirp.check(changed, mdirp.solve(changed, policy, iterations=2000, start=start).plan).valid


def test_stopping_keeps_the_best_plan_that_was_shown():
    instance, seen = generate(30, seed=4), []
    result = mdirp.solve(
        instance, iterations=10**9, on_progress=seen.append, stop=lambda: any(p.plan for p in seen)
    )
    assert result.stopped
    assert result.cost.total <= seen[-1].best
    assert mdirp.check(instance, seen[-1].plan).valid
    assert sum(seen[-1].weights.values()) == pytest.approx(1)


def test_a_pair_without_a_plan_is_explained_and_the_others_are_solved():
    raw = example(vehicle={"capacity": 45})
    raw["customers"][1]["capacity"] = 200
    raw["plants"][0]["capacity"] = 40
    instance = Instance.from_dict(raw)
    results = mdirp.compare(instance, iterations=1000)
    assert [result.status for result in results.values()] == [
        "feasible",
        "feasible",
        "impossible",
        "impossible",
    ]
    assert results["ML-OU"].diagnosis.obstacles[0].site == "B"
    assert mdirp.solve(instance, "OU-OU").diagnosis.workable == ("ML-ML", "OU-ML")


def test_filling_a_plant_without_a_capacity_is_refused():
    raw = example()
    del raw["plants"][0]["capacity"]
    with pytest.raises(mdirp.InputError, match="no capacity for P"):
        mdirp.solve(Instance.from_dict(raw), "OU-ML")
    results = mdirp.compare(Instance.from_dict(raw), iterations=500)
    assert [bool(result.plan) for result in results.values()] == [True, False, True, False]


@pytest.mark.parametrize(
    "budget",
    [
        {"method": "magic"},
        {"time_limit": 0},
        {"time_limit": math.nan},
        {"iterations": 0},
        {"seed": -1},
        {"threads": 0},
    ],
)
def test_a_senseless_budget_is_refused(budget):
    with pytest.raises(mdirp.InputError):
        mdirp.solve(Instance.from_dict(example()), **budget)


def test_a_network_too_large_for_the_memory_is_refused():
    from mdirp.solving.preconditions import require_memory

    with pytest.raises(mdirp.InputError, match="Shorten the horizon"):
        require_memory(generate(200, periods=30), installed=10**7)


def test_reference_optima_are_reached(cases):
    rows = reference(cases / "tiny", most=7)  # benchmarks/search.py takes them all
    gaps = []
    for row in rows:
        result = mdirp.solve(mdirp.read(cases / "tiny" / f"{row['instance']}.json"), row["policy"], threads=1)
        assert result.status == ("impossible" if row["optimum"] == "none" else "feasible"), row
        if result.plan:
            gaps.append((result.cost.total - 0.011) / float(row["optimum"]) - 1)
    assert max(gaps) <= 0.02
    assert np.mean(np.array(gaps) <= 0) >= 0.95
