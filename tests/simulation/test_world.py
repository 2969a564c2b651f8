"""Draws, what is carried out, and the margins."""

import random
from dataclasses import replace

import numpy as np
import pytest

from mdirp import Plan, Policy, check
from mdirp.model.arrays import arrays_of
from mdirp.simulation import averages
from mdirp.simulation.experiment import Experiment, Options
from mdirp.simulation.planning.planner import Planner
from mdirp.simulation.planning.rolling_horizon import by_period
from mdirp.simulation.uncertainty import with_uncertainty
from mdirp.simulation.world.draws import drawn_demand
from mdirp.simulation.world.history import History
from mdirp.simulation.world.period import carry_out
from mdirp.simulation.world.stocks import Stocks
from tests.fleet_networks import draw
from tests.simulation.networks import SHOP, network


@pytest.mark.parametrize("spread", [1, 6, 25])
def test_draws_have_the_stated_mean_and_spread_and_are_never_negative(spread):
    draws = drawn_demand(arrays_of(network(shop={"demand_sd": spread})), 0, 1, 200_000)
    assert (draws.mean(), draws.std()) == pytest.approx((10, spread), rel=0.015)
    assert draws.min() >= 0


def test_a_draw_depends_on_the_seed_the_run_the_tank_and_the_period_alone():
    shop = SHOP | {"demand_sd": 3}
    alone = arrays_of(network(customers=[shop]))
    second = arrays_of(network(periods=4, customers=[shop | {"id": "Other"}, shop | {"capacity": 99}]))
    draws = drawn_demand(alone, 5, 2, 10)[0]
    assert (drawn_demand(second, 5, 2, 30)[1, :10] == draws).all()
    others = (
        drawn_demand(second, 5, 2, 10)[0],
        drawn_demand(alone, 6, 2, 10)[0],
        drawn_demand(alone, 5, 3, 10)[0],
    )
    assert all((other != draws).all() for other in others)


def reckless_plan(rng, instance, policy):
    """Trips that heed no rule."""
    pickups, routes, tanks = [], [], arrays_of(instance).tank_index
    for period in range(1, 7):
        customers = rng.sample(instance.customers, len(instance.customers))
        for shift in range(4):
            at = {"period": period, "plant": rng.choice(instance.plants).id, "shift": shift}
            at["vehicle"] = rng.choice(instance.vehicle_types).id
            if rng.random() < 0.5:
                pickups.append(
                    at | {"supplier": rng.choice(instance.suppliers).id, "quantity": rng.uniform(0, 300)}
                )
            for _ in range(rng.randint(0, 2)):
                sites = [customers.pop() for _ in range(min(len(customers), rng.randint(1, 3)))]
                drops = [
                    {key: rng.uniform(0, 120) for name, key in tanks if name == site.id} for site in sites
                ]
                stops = [
                    {
                        "customer": site.id,
                        **({"quantities": drop} if instance.products else {"quantity": drop[""]}),
                    }
                    for site, drop in zip(sites, drops, strict=True)
                ]
                routes.append(at | {"stops": stops})
    return Plan.from_dict({"policy": policy, "pickups": pickups, "routes": routes})


def test_whatever_is_planned_what_is_carried_out_keeps_every_rule():
    trips = 0
    for seed in range(80):
        instance, policy = (
            draw(seed, products=seed % 2, customers=6, orders=seed % 3 == 0),
            list(Policy)[seed // 2 % 4],
        )
        net, days = arrays_of(instance), []
        planned, stocks = (
            by_period(instance, reckless_plan(random.Random(seed), instance, policy)),
            Stocks.opening(net),
        )
        for period in range(6):
            days.append(carry_out(net, policy, stocks, planned[period + 1], net.demand[:, period % 3]))
            stocks = days[-1].after
        history = History.of(instance, policy, days)
        assert check(history.network, history.plan).valid
        trips += len(history.plan.routes)
    assert trips > 400


@pytest.mark.parametrize("seed", range(12))
def test_networks_with_every_rule_are_simulated_and_their_books_agree_with_the_checker(seed):
    instance = with_uncertainty(draw(seed, products=seed % 2, orders=seed > 5), 0.3 * (seed % 3 == 0))
    planner = Planner.of(instance).under(list(Policy)[seed % 4])
    planner = replace(
        planner,
        parameters=replace(
            planner.parameters,
            look_ahead=6,
            binding_periods=3 + seed % 4,
            frozen_periods=1 + seed % 3,
            iterations=60,
        ),
    )
    experiment = Experiment({"it": planner}, Options(periods=8, runs=1, seed=seed, threads=1))
    experiment.carry_out(lambda fresh: None, lambda: False)
    history, estimate = experiment.history("it", 1), experiment.estimates()["it"]
    assert check(history.network, history.plan).valid
    if any(kind.standing_cost for kind in instance.vehicle_types):
        assert sum(estimate.paid) <= history.plan.cost.total + 1e-4
    else:
        assert sum(estimate.paid) == pytest.approx(history.plan.cost.total)
    assert estimate.is_sound_for(arrays_of(instance))
    for index, supplier in enumerate(instance.suppliers):
        for cycle in range(3):
            taken = [
                p.quantity
                for p in history.plan.pickups
                if (p.supplier, (p.period - 1) // 3) == (supplier.id, cycle)
            ]
            assert sum(taken) <= arrays_of(instance).availability[index] + 1e-4


@pytest.mark.parametrize(("periods", "cycle"), [(70, 7), (48, 5), (9, 7), (7, 7), (20, 1), (4, 30)])
def test_each_period_of_the_cycle_has_an_equal_weight(periods, cycle):
    weights = averages.weights(periods, cycle)
    assert (len(weights), weights.sum()) == (periods, pytest.approx(1))
    if periods >= cycle:
        assert np.bincount(np.arange(periods) % cycle, weights) == pytest.approx(1 / cycle)


def coverage(runs, weeks):
    week = [9, 0, 0, -2, 0, 0, -7]
    noise = np.random.default_rng(runs).normal(size=(600, runs, 7 * weeks)) + np.tile(week, weeks)
    return np.mean([abs(averages.mean(series, 7)) <= averages.margin(series, 7) for series in noise])


@pytest.mark.parametrize(("runs", "weeks"), [(1, 10), (2, 6), (4, 6)])
def test_at_the_default_lengths_the_margin_covers_the_true_mean_about_as_often_as_it_claims(runs, weeks):
    assert 0.925 <= coverage(runs, weeks) <= 0.985


@pytest.mark.parametrize("weeks", [2, 3, 6])
def test_the_margin_of_one_short_run_errs_on_the_wide_side(weeks):
    assert coverage(1, weeks) >= 0.925
