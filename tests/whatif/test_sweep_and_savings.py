from itertools import pairwise

import pytest

from mdirp import InputError, Instance, Plan, check, read, read_plan, solve
from mdirp.generator import generate
from mdirp.model.ledger import Ledger
from mdirp.reports import Entry, export, plans_report
from mdirp.sample_data import SAMPLES, load
from mdirp.views import sweeps
from mdirp.views.differences import switch_table
from mdirp.views.effects import savings_headline
from mdirp.whatif import rule_of_thumb, savings, sweep
from tests.networks import example, random_network

SMALL = {"iterations": 100, "threads": 1}
NETWORK = Instance.from_dict(example())


def test_a_sweep_fills_in_and_explains_its_impossible_points():
    glimpses = []
    done = sweep(
        NETWORK, "vehicle.capacity", [100, 0, 5, 40], ["ML-ML", "ML-OU"], on_progress=glimpses.append, **SMALL
    )
    assert [point.outcome.result.status for point in done.points()] == [
        *["impossible"] * 2,
        *["feasible"] * 2,
    ]
    assert glimpses[0].points()[-2].outcome is None
    assert "No plan exists at 0 and 5" in sweeps.sweep_remark(done)
    assert "above 0" in sweeps.reasons(done)[0] and "vehicle" in sweeps.reasons(done)[1]
    crosses = [trace for trace in sweeps.sweep_figure(done).data if trace.name == "No plan, ML-ML"]
    assert list(crosses[0].x) == [0, 5]


def test_a_curve_over_a_loosening_limit_never_rises_however_noisy_the_search():
    done = sweep(generate(25, seed=1), "vehicle.capacity", [1, 1.01, 1.02, 1.1, 1.2], scale=True, **SMALL)
    assert all(a.outcome.total >= b.outcome.total for a, b in pairwise(done.points()))


def test_a_sweep_within_the_noise_is_too_close_to_call():
    done = sweep(generate(25, seed=1), "vehicle.cost_per_distance", [1, 1.0001], **SMALL)
    assert "changes the cost by less than" in sweeps.sweep_headline(done)
    assert [point.spread for point in done.points()] == [0, done.comparison.effect(1).spread]


def test_a_sweep_needs_a_range():
    with pytest.raises(InputError, match="Change the range"):
        sweep(NETWORK, "input_ratio", [0.5, 0.5])


def test_the_rule_fills_each_tank_just_before_it_would_run_short():
    plan = rule_of_thumb(NETWORK)
    assert Ledger(NETWORK, plan).delivered.tolist() == [[0, 40, 0], [0, 60, 0]]
    assert [(pickup.period, pickup.quantity) for pickup in plan.pickups] == [(2, 40)]
    assert plan.cost.delivery == 12 and check(NETWORK, plan).valid


@pytest.mark.parametrize("name", SAMPLES)
def test_the_rule_keeps_every_limit_on_the_samples(name):
    assert check(load(name), rule_of_thumb(load(name))).violations == ()


def test_the_rule_keeps_every_limit_on_a_benchmark_file(cases):
    instance = read(sorted((cases / "dimacs").glob("S_*"))[0])
    assert check(instance, rule_of_thumb(instance)).violations == ()


@pytest.mark.parametrize("seed", range(12))
def test_a_saving_is_claimed_only_between_valid_plans_and_is_never_negative(seed):
    saved = savings(random_network(seed), **SMALL)
    if saved.verdict.valid:
        assert saved.amount >= 0
    else:
        assert saved.amount is None and "breaks" in savings_headline(saved)


def test_a_saving_that_comes_from_delivering_less_is_also_given_per_unit():
    saved = savings(NETWORK, **SMALL)
    per_unit = 1 - (saved.result.cost.total / 60) / (saved.verdict.cost.total / 100)
    assert savings_headline(saved).endswith(f"costs {-per_unit:.1%} more per unit delivered.")


def own_plan(quantity):
    stops = [{"customer": "A", "quantity": 10}, {"customer": "B", "quantity": quantity}]
    return Plan.from_dict(
        {
            "policy": "ML-ML",
            "cost": dict.fromkeys(
                ("plant_holding", "customer_holding", "pickup", "delivery", "fleet", "total"), 1
            ),
            "pickups": [{"period": 2, "plant": "P", "supplier": "S", "quantity": 20}],
            "routes": [{"period": period, "plant": "P", "stops": stops} for period in (2, 3)],
        }
    )


def test_the_users_plan_is_priced_afresh_and_a_broken_one_claims_no_saving():
    saved = savings(NETWORK, own_plan(20), **SMALL)
    assert saved.verdict.cost.total == pytest.approx(58.5)
    assert saved.amount == pytest.approx(58.5 - solve(NETWORK, **SMALL).cost.total)
    assert savings_headline(savings(NETWORK, own_plan(19), **SMALL)).startswith("Your plan breaks 2 rules")


def test_the_users_plan_can_be_our_own_schedule_sheet():
    workbook = export(plans_report([Entry.checked("Ours", NETWORK, own_plan(20))]), ".xlsx")
    saved = savings(NETWORK, read_plan(("ours.xlsx", workbook), NETWORK), **SMALL)
    assert saved.verdict.valid and saved.verdict.cost.total == pytest.approx(58.5)


def test_a_customer_switches_when_another_plant_brings_it_most():
    first = own_plan(20)
    moved = {
        "period": 1,
        "plant": "Q",
        "stops": [{"customer": "A", "quantity": 30}, {"customer": "B", "quantity": 1}],
    }
    second = Plan.from_dict(first.to_dict() | {"routes": [moved, *first.to_dict()["routes"]]})
    assert switch_table(first, second).rows == [("A", "P", "Q")]
