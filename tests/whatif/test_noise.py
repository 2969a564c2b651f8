"""Search noise is never passed off as an effect. The budgets are tiny, so that there is plenty of it."""

import random
import re
from statistics import fmean

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from mdirp import Instance, Policy, check, solve
from mdirp.generator import generate
from mdirp.model.checker import priced
from mdirp.views.effects import effect_headline, effect_remarks
from mdirp.whatif import Close, Move, SafetyStock, Scale, Scenario, Set, what_if
from mdirp.whatif.interval import LOOKS, half_width, is_decided, student
from tests.networks import example, random_network

SMALL = {"iterations": 60, "threads": 1}
NOISY = generate(25, periods=4, seed=3)
CHANGES = st.sampled_from(
    [
        Scale("customers.demand", 0.8),
        Scale("customers.holding_cost", 2),
        Scale("vehicle.capacity", 1.3),
        Scale("vehicle.fixed_cost", 0.5),
        Scale("vehicle.cost_per_distance", 1.01),
        Scale("customers.capacity", 1.2),
        Set("plants.max_vehicles", None),
        SafetyStock(0),
        Move("C1", (NOISY.customers[0].x + 1, NOISY.customers[0].y)),
    ]
)


@settings(max_examples=2, phases=[Phase.generate])
@given(st.integers(0, 500))
def test_a_scenario_that_changes_nothing_shows_no_difference_at_any_moment(seed):
    there_and_back = [Scale("vehicle.capacity", 2), Scale("vehicle.capacity", 0.5)]
    scenarios, glimpses = [Scenario("empty"), Scenario("undone", there_and_back)], []
    what_if(NOISY, scenarios, seed=seed, on_progress=glimpses.append, **SMALL)
    assert {(e.finding, e.difference) for so_far in glimpses for e in so_far.effects} == {("same", 0)}


def assert_no_side_misses_a_known_plan(comparison):
    plans = [found.result.plan for found in comparison.outcomes.values() if found.result.plan]
    for (network, pair), found in comparison.outcomes.items():
        instance = comparison.networks[network]
        assert found.result.plan is None or check(instance, found.result.plan, pair).valid
        for valid in filter(None, (priced(instance, plan, pair) for plan in plans)):
            assert found.total <= valid.cost.total


@settings(max_examples=3, phases=[Phase.generate])
@given(st.integers(0, 500), st.lists(CHANGES, min_size=1, max_size=2))
def test_no_side_ever_costs_more_than_another_sides_plan_would(seed, changes):
    scenarios = [Scenario("x", [change]) for change in changes]
    pairs, watch = ["ML-ML", "ML-OU"], assert_no_side_misses_a_known_plan
    comparison = what_if(NOISY, scenarios, pairs, seed=seed, on_progress=watch, **SMALL)
    for effect in comparison.effects:
        sides = effect.before.outcome, effect.after.outcome
        assert len(sides[0].seeds) >= len(sides[1].seeds) and sides[0].iterations == sides[1].iterations
        if effect.finding in ("cheaper", "dearer"):
            assert (fmean(sides[1].costs) - fmean(sides[0].costs)) * effect.difference > 0


@pytest.mark.parametrize("seed", range(5, 13))
def test_loosening_a_limit_never_costs_more_on_networks_with_every_rule(seed):
    looser = [Scale("vehicle.capacity", 1.5), Set("plants.max_vehicles", None), SafetyStock(0)]
    scenarios = [Scenario("x", [change]) for change in looser]
    comparison = what_if(random_network(seed, 6), scenarios, iterations=300, threads=1)
    assert_no_side_misses_a_known_plan(comparison)
    for effect in comparison.effects:
        assert effect.before.total is None or effect.difference <= 0


@pytest.mark.parametrize("seed", range(5))
def test_the_same_problem_in_disguise_is_never_called_an_effect(seed):
    """Two customers trade all their figures, so neither side's plan is valid for the other."""
    a, b = NOISY.customers[seed], NOISY.customers[seed + 10]
    fields = ("x", "y", "demand", "capacity", "initial_stock", "holding_cost")
    trade = [
        Set(f"customers.{f}", getattr(old, f), [new.id]) for old, new in ((a, b), (b, a)) for f in fields
    ]
    assert what_if(NOISY, Scenario("x", trade), seed=seed, **SMALL).effect().finding in ("same", "too_close")


def test_a_small_true_effect_is_too_close_to_call_and_a_large_one_is_called():
    scenarios = [
        Scenario(name, [Scale("vehicle.cost_per_distance", f)]) for name, f in (("a", 1.0001), ("b", 2))
    ]
    small, large = what_if(NOISY, scenarios, **SMALL).effects
    assert (small.finding, large.finding) == ("too_close", "dearer")
    bound = re.search(r"changes the cost by less than ([\d,.]+) either way", effect_headline(small))[1]
    assert 1 < float(bound.replace(",", "")) / (abs(small.difference) + small.spread) <= 1.1
    assert len(small.after.outcome.seeds) == LOOKS[-1]
    assert f"costs {large.difference / large.before.total:.1%} more" in effect_headline(large)


def test_the_search_ends_at_the_first_look_that_decides_the_question():
    scenario = Scenario("x", [Scale("vehicle.cost_per_distance", 2)])
    for seeds, searched in ((None, LOOKS[0]), (3, 3)):
        effect = what_if(Instance.from_dict(example()), scenario, seeds=seeds, **SMALL).effect()
        assert (effect.finding, len(effect.after.outcome.seeds)) == ("dearer", searched)


def test_the_interval_is_doubled_between_plans_that_work_different_plants():
    network = generate(25, periods=4, plants=2, seed=3)
    dearer = Scale("vehicle.cost_per_distance", 2)
    scenarios = [
        Scenario("x", [dearer]),
        Scenario("y", [dearer, Close(network.plants[0].id, move_vehicles=True)]),
    ]
    for effect, times in zip(what_if(network, scenarios, **SMALL).effects, (1, 2), strict=True):
        costs = effect.before.outcome.costs, effect.after.outcome.costs
        assert effect.spread == half_width(*costs, effect.difference, times)
        assert ("the plants differ" in " ".join(effect_remarks(effect))) == (times == 2)
    assert half_width([10, 12, 14], [30, 32, 34], 20, 2) == 2 * half_width([10, 12, 14], [30, 32, 34], 20)


def test_comparisons_with_neighbouring_seeds_share_no_search():
    scenario = Scenario("x", [Scale("vehicle.cost_per_distance", 2)])
    one, two = (what_if(NOISY, scenario, seed=seed, **SMALL).effect().after.outcome for seed in (0, 1))
    assert not set(one.costs) & set(two.costs)


def test_students_values_are_those_of_the_tables():
    values = [student(0.05, freedom) for freedom in (1, 2, 5, 14)]
    assert values == pytest.approx([12.706, 4.303, 2.571, 2.145], abs=0.001)


@pytest.mark.parametrize("effect", [0, -3])
def test_the_sequential_interval_covers_the_true_effect_and_seldom_calls_a_nil_one(effect):
    rng, called, covered = random.Random(1), 0, 0
    for _ in range(400):
        before, after = (
            [best + rng.weibullvariate(2, 2) for _ in range(LOOKS[-1])] for best in (100, 100 + effect)
        )
        for seeds in LOOKS:
            difference = min(after[:seeds]) - min(before[:seeds])
            spread = half_width(before[:seeds], after[:seeds], difference)
            if is_decided(difference, spread, 100):
                break
        called, covered = called + (abs(difference) > spread), covered + (abs(difference - effect) <= spread)
    assert covered >= 380 and (called >= 396 if effect else called <= 20)


def test_there_is_no_verdict_before_both_sides_have_had_every_search():
    scenario, glimpses = Scenario("x", [Scale("vehicle.cost_per_distance", 2)]), []
    what_if(NOISY, scenario, on_progress=glimpses.append, **SMALL)
    findings = [so_far.effect().finding for so_far in glimpses]
    assert findings == [*["provisional"] * (len(findings) - 1), "dearer"]
    for searches in range(1, len(findings), 3):
        seen = []
        stopped = what_if(
            NOISY, scenario, on_progress=seen.append, stop=lambda s=seen, n=searches: len(s) >= n, **SMALL
        )
        assert stopped.effect().finding == "provisional"


def test_a_better_baseline_is_used():
    poor = solve(NOISY, iterations=1, threads=1).plan
    effect = what_if(
        NOISY, Scenario("x", [Scale("vehicle.fixed_cost", 1.1)]), starts=[poor], **SMALL
    ).effect()
    assert effect.before.outcome.improvement == pytest.approx(poor.cost.total - effect.before.total)
    assert effect.before.outcome.improvement > 0


def test_known_outcomes_are_not_searched_again_unless_the_effort_differs():
    scenario = Scenario("x", [Scale("customers.demand", 0.9)])
    first, glimpses = what_if(NOISY, scenario, **SMALL), []
    again = what_if(NOISY, scenario, known=first.outcomes.values(), on_progress=glimpses.append, **SMALL)
    assert len(glimpses) == 1 and again.effect().difference == first.effect().difference
    longer = what_if(NOISY, scenario, known=first.outcomes.values(), iterations=200, threads=1)
    assert longer.effect().before.outcome.seeds != first.effect().before.outcome.seeds


def test_different_closing_stock_is_said_beside_the_cost():
    scenario = Scenario("x", [Set("customers.final_stock", 15)])
    effect = what_if(Instance.from_dict(example()), scenario, **SMALL).effect()
    assert "ends with 30 more in customers' tanks" in effect_remarks(effect)[-1]


def test_an_impossible_scenario_is_explained_and_an_impossible_baseline_can_be_mended():
    network = Instance.from_dict(example())
    effect = what_if(network, Scenario("No supply", [Close("S")]), **SMALL).effect()
    assert effect_headline(effect) == "No supply — no plan exists."
    assert effect.after.result.diagnosis.obstacles and effect.after.result.diagnosis.shortfalls
    mend = Scenario("More", [Set("suppliers.availability", 80)])
    assert what_if(effect.after.instance, mend, Policy.ML_ML, **SMALL).effect().finding == "mended"
