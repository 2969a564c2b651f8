"""The kernels' own sums, against the checker. test_kernel_bounds.py runs these again with bounds checks."""

import math
from collections import Counter

import numpy as np
import pytest

import mdirp
from mdirp import Instance, Policy
from mdirp.generator import generate
from mdirp.sample_data import load
from mdirp.solving import diagnose
from mdirp.solving.search.engine import Engine
from mdirp.solving.search.offspring import Breeder
from tests.fleet_networks import draw
from tests.networks import random_network

PENALISED = {
    "overload": {"route_load", "compartments"},
    "late": {"window", "max_hours"},
    "overlength": {"route_length"},
    "overflow": {"max_throughput"},
    "missing": {"capacity", "min_stock", "order_up_to"},
    "breaches": {"fleet", "max_vehicles", "max_routes", "access", "plants", "no_road", "min_drop"},
}


def drawn(seed):
    """The paper's problem, fleets, products and orders by turns, on horizons short and long."""
    size = {"customers": [3, 7, 16][seed % 3], "periods": [3, 1, 4, 12, 2, 7, 20][seed % 7]}
    if seed % 5 == 0:
        return random_network(seed, **size)
    return draw(seed, products=seed % 2 == 1, orders=seed % 5 > 2, **size)


def started(instance, policy=Policy.ML_ML, seed=0, **parameters):
    engine = Engine.of(instance).under(policy)
    chain = engine.chain(np.random.SeedSequence(seed))
    for name, value in parameters.items():
        chain.memory.parameters[name] = value
    chain.construct()
    return engine, chain


def compare_with_checker(instance, engine, chain):
    """Return the kinds of penalty that the current solution pays."""
    verdict, totals = mdirp.check(instance, engine.decode(chain.current, numbered=True)), chain.memory.totals
    amounts, tolls, plants = Counter(), Counter(), {plant.id for plant in instance.plants}
    toll = dict(zip(("route_load", "max_hours"), chain.memory.penalties["toll"], strict=False))
    for violation in verdict.violations:
        assert violation.rule in set().union(*PENALISED.values()), violation
        assert violation.rule not in PENALISED["missing"] or violation.site in plants, violation
        amounts[violation.rule] += violation.amount
        tolls[violation.rule] += toll.get(violation.rule, 0)
    paid = {name for name in PENALISED if totals[name] > 5e-5}
    broken = {name for name, rules in PENALISED.items() if rules & amounts.keys()}
    if "no_road" in amounts:  # The kernels give a missing road a length, and the checker gives it none.
        assert "breaches" in paid
        return paid
    assert paid == broken
    assert totals["overlength"] == pytest.approx(amounts["route_length"], abs=1e-3)
    assert totals["overflow"] == pytest.approx(amounts["max_throughput"], abs=1e-3)
    assert totals["overload"] >= amounts["route_load"] - 1e-3
    if not any(kind.compartments for kind in instance.vehicle_types):
        assert totals["overload"] == pytest.approx(amounts["route_load"] + tolls["route_load"], abs=1e-3)
    if "window" not in amounts:
        assert totals["late"] == pytest.approx(amounts["max_hours"] + tolls["max_hours"], abs=1e-3)
    if "missing" not in paid and "window" not in amounts:
        assert chain.current_cost == pytest.approx(verdict.cost.total, abs=1e-3)
    return paid


@pytest.mark.parametrize("first", range(0, 140, 20))
def test_costs_and_penalties_agree_with_the_checker_after_any_moves(first):
    seen, planned = Counter(), 0
    for seed in range(first, first + 20):
        instance = drawn(seed)
        for policy in (
            policy for policy in list(Policy)[seed % 2 :: 2] if not diagnose.obvious(instance, policy)
        ):
            engine, chain = started(instance, policy, seed)
            chain.heat(chain.visit_cost(), 1.0)
            for strictness in (0.01, 0.01, 0.3, 30):  # Low penalties let every rule be broken.
                chain.memory.penalties["price"] = strictness * chain.memory.penalties["usual"]
                chain.advance(151)
                seen.update(compare_with_checker(instance, engine, chain))
            if chain.best_cost < math.inf:
                planned += 1
                plan = engine.decode(chain.best, numbered=True)
                verdict = mdirp.check(instance, plan)
                assert verdict.violations == ()
                assert chain.best_cost == pytest.approx(verdict.cost.total, abs=1e-3)
                again = engine.chain(np.random.SeedSequence(0))
                again.begin(engine.encode(plan), chain.found().prices)
                assert again.best_cost <= chain.best_cost + 1e-3
    assert planned >= 10
    assert seen.keys() >= {"overload", "late", "missing", "breaches"}


@pytest.mark.parametrize("policy", [Policy.ML_ML, Policy.OU_OU])
def test_a_run_does_not_depend_on_how_it_is_cut_into_calls(policy):
    chains = [started(load("northeast-fuel"), policy)[1] for _ in range(2)]
    for chain, slices in zip(chains, ([5_200], [1, 4_998, 2, 199]), strict=True):
        chain.heat(0.3 * chain.visit_cost(), 0.9998)
        for iterations in slices:
            chain.advance(iterations)
    assert chains[0].current_cost == chains[1].current_cost
    assert chains[0].best_cost == chains[1].best_cost < math.inf


def test_a_large_network_on_a_long_horizon_keeps_its_sums():
    instance = generate(320, periods=12, seed=1)
    for policy in (Policy.ML_ML, Policy.OU_OU):
        engine, chain = started(instance, policy)
        chain.heat(0.3 * chain.visit_cost(), 1.0)
        chain.advance(3_000)
        compare_with_checker(instance, engine, chain)


@pytest.mark.parametrize("seed", range(8))
def test_a_child_is_priced_as_the_checker_prices_it_and_does_not_depend_on_the_one_before(seed):
    instance = generate(20, periods=4, seed=seed) if seed % 2 else load("northeast-fuel")
    parents = [started(instance, list(Policy)[seed // 2], each) for each in (1, 2)]
    for _, chain in parents:
        chain.advance(4_000)
    engine, (one, other) = parents[0][0], (chain.found() for _, chain in parents)
    breeder, heat = Breeder(engine), one.prices.visit
    children = [
        breeder.child(one, other, np.random.SeedSequence(each), 0.3 * heat, 0.03 * heat, 700)[0]
        for each in (seed, 100, seed)
    ]
    assert children[0].rank == children[2].rank
    best = min(children, key=lambda child: child.rank)
    verdict = mdirp.check(instance, engine.decode(best.solution, numbered=True))
    assert verdict.violations == ()
    assert best.cost == pytest.approx(verdict.cost.total, abs=1e-3)


def annealed(instance, policy, seed, iterations, **parameters):
    _, chain = started(instance, policy, seed, **parameters)
    chain.heat(0.3 * chain.visit_cost(), 0.05 ** (1 / iterations))
    chain.advance(iterations)
    return chain


def test_a_hopeless_repair_is_given_up_and_that_loses_little():
    instance = generate(30, periods=4, seed=2)
    hasty, patient = (
        [annealed(instance, Policy.ML_ML, seed, 8_000, patient=share) for seed in range(4)]
        for share in (0, 1)
    )
    assert all(chain.memory.work["given_up"] > 1_000 for chain in hasty)
    assert all(chain.memory.work["given_up"] == 0 for chain in patient)
    assert min(chain.best_cost for chain in hasty) < 1.02 * min(chain.best_cost for chain in patient)


def full_trucks():
    """Six orders that fill two trucks exactly, and only if near customers travel apart."""
    sizes = {
        "A": (50, 0, 6),
        "B": (51, 0, 5),
        "C": (52, 0, 2),
        "D": (0, 50, 4),
        "E": (0, 51, 2),
        "F": (0, 52, 1),
    }
    return Instance.from_dict(
        {
            "periods": 1,
            "vehicle": {"capacity": 10},
            "plants": [{"id": "Depot", "x": 0, "y": 0, "max_vehicles": 2}],
            "customers": [
                {"id": name, "x": x, "y": y, "orders": [{"quantity": size}]}
                for name, (x, y, size) in sizes.items()
            ],
        }
    )


def test_a_customer_is_ejected_from_an_overloaded_route():
    ejecting, keeping = (annealed(full_trucks(), Policy.ML_ML, 0, 500, ejections=most) for most in (3, 0))
    assert ejecting.memory.work["ejected"] > 0 == keeping.memory.work["ejected"]
    proven = mdirp.solve(full_trucks(), method="exact", iterations=1)
    assert ejecting.best_cost == pytest.approx(proven.cost.total)


def test_ejection_leaves_less_overload_after_repairs_that_make_light_of_it():
    """So hot a chain accepts every move, so its overload is what the moves leave behind."""

    def mean_overload(most):
        settings = {"ejections": most, "transfers": 0, "bold": 1.0, "patient": 1.0}
        _, chain = started(generate(30, periods=4, seed=5), **settings)
        chain.heat(1e6 * chain.visit_cost(), 1.0)
        seen = []
        for _ in range(400):
            chain.memory.penalties["price"] = 3 * chain.memory.penalties["usual"]
            chain.advance(20)
            seen.append(float(chain.memory.totals["overload"]))
        return np.mean(seen)

    assert mean_overload(8) < 0.8 * mean_overload(0)


@pytest.mark.parametrize("policy", [Policy.ML_ML, Policy.OU_OU])
def test_narrow_sweeps_find_the_schedules_that_one_wide_sweep_does(policy):
    """One schedule that differs, by a tie or a dropped label, changes all of the forty that follow it."""
    instance = load("northeast-fuel")
    narrow, wide = (
        np.array(
            [started(instance, policy, seed, band=band, labels=20)[1].current_cost for seed in range(20)]
        )
        for band in (0.01, 1e9)
    )
    assert np.isclose(narrow, wide, rtol=1e-3).sum() >= 8
    assert narrow.mean() == pytest.approx(wide.mean(), rel=0.01)
