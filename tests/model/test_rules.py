import dataclasses

import pytest

import mdirp
from mdirp import InputError, Instance, Policy, sample_data, whatif
from mdirp.model import checker
from mdirp.model.fields import later_keys
from mdirp.model.instance import Customer, Plant, Supplier, Tank, Vehicle
from mdirp.model.rules import RULES, KeyIsSet, Rule
from mdirp.solving import diagnose, search
from mdirp.solving.job import Job
from mdirp.solving.mip.m2 import best_quantities

WORDS = "a ban on left turns (left_turns)"
MORE_DEMAND = whatif.Scale("customers.demand", 1.1)

REFUSALS = {
    "The checker": lambda network: mdirp.check(network, mdirp.Plan(policy="ML-ML")),
    "The search": mdirp.solve,
    "The exact method": lambda network: mdirp.solve(network, method="exact"),
    "The paper's method": lambda network: mdirp.solve(network, method="three-phase"),
    "M2": lambda network: best_quantities(Job(network, Policy.ML_ML), []),
    "The diagnosis/explain": lambda network: diagnose.explain(network, Policy.ML_ML),
    "The diagnosis/suspect": lambda network: diagnose.suspect(network, Policy.ML_ML),
    "The rule of thumb": whatif.rule_of_thumb,
    "The rule of thumb/savings": whatif.savings,
    "The long run": mdirp.simulate,
    "A what-if": lambda network: whatif.what_if(network, whatif.Scenario("Unchanged")),
    "A what-if/change": whatif.Scenario("More", [MORE_DEMAND]).apply,
    "A what-if/sweep": lambda network: whatif.sweep(network, "customers.demand", [1, 2], scale=True),
}


@pytest.fixture
def invent(monkeypatch):
    """Return a function that registers a new rule, and gives a network that uses it."""

    def network_with_new_rule(only_narrows, demand_factor=1):
        more = whatif.Scenario("", [whatif.Scale("customers.demand", demand_factor)])
        raw = more.apply(sample_data.load("tiny")).to_dict()
        rule = Rule("left_turns", WORDS, lambda network: network.name == "No left turns", only_narrows)
        monkeypatch.setitem(RULES, rule.name, rule)
        return Instance.from_dict({**raw, "name": "No left turns"})

    return network_with_new_rule


@pytest.mark.parametrize("only_narrows", [True, False])
@pytest.mark.parametrize("part", REFUSALS)
def test_an_invented_rule_is_refused_by_name(invent, part, only_narrows):
    with pytest.raises(InputError) as refusal:
        REFUSALS[part](invent(only_narrows))
    assert f"{part.partition('/')[0]} does not know {WORDS}, which this network uses." in str(refusal.value)


@pytest.mark.parametrize("only_narrows", [True, False])
def test_a_proof_stands_beside_an_unknown_rule_only_if_that_rule_narrows(invent, only_narrows):
    impossible = invent(only_narrows, demand_factor=100)
    assert (diagnose.obvious(impossible, Policy.ML_ML) is not None) == only_narrows


def test_a_rule_built_into_the_checker_and_the_search_alone_can_be_solved(invent, monkeypatch):
    possible, impossible = invent(True), invent(True, demand_factor=100)
    for part in (checker, search):
        support = dataclasses.replace(part.SUPPORT, rules=part.SUPPORT.rules | {"left_turns"})
        monkeypatch.setattr(part, "SUPPORT", support)
    assert mdirp.solve(possible).status == "feasible"
    assert mdirp.solve(impossible).diagnosis.obstacles == diagnose.obvious(impossible, Policy.ML_ML).obstacles


def test_every_key_beyond_the_paper_is_a_rule_or_is_known_not_to_be():
    tests = [rule.is_used for rule in RULES.values() if isinstance(rule.is_used, KeyIsSet)]
    of_rules = {(kind, test.key) for test in tests for kind in test.defaults}
    kinds = Instance, Vehicle, Supplier, Plant, Customer, Tank
    others = {name for kind in kinds for name, _, _ in later_keys(kind) if (kind, name) not in of_rules}
    change_no_plan_alone = {"id", "speed", "service_hours", "duration_matrix", "demand_sd", "metered"}
    change_no_plan_alone.add("emissions")
    assert others == change_no_plan_alone | {"vehicles", "tanks"}  # parts of vehicle_types and products
