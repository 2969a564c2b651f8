"""Each customer's share of a plan's cost, and the reasons given for the dearest."""

from itertools import pairwise, permutations

import numpy as np
import pytest

import mdirp
from mdirp import InputError, Instance, Plan
from mdirp.allocation.shapley import shapley_values, shortcuts
from mdirp.allocation.shares import added_up, shares_of
from mdirp.runs.long_run_shares import shares_from
from mdirp.simulation.experiment import Experiment, Options
from mdirp.simulation.questions import Question
from mdirp.views.cost_to_serve import CostToServe
from mdirp.whatif import rule_of_thumb
from tests.fleet_networks import draw
from tests.simulation.networks import network as one_shop


def mean_additions(ways, orders):
    """The definition: what each stop adds when it joins, as a mean over these orders."""
    last, added = len(ways) - 1, np.zeros(len(ways))
    for order in orders:
        before = 0
        for joined, stop in enumerate(order, start=1):
            after = sum(ways[leg] for leg in pairwise([0, *sorted(order[:joined]), last]))
            added[stop], before = added[stop] + after - before, after
    return added[1:-1] / len(orders)


@pytest.mark.parametrize("stops", range(1, 7))
def test_the_closed_form_is_the_mean_over_every_order_on_one_way_roads_with_gaps(stops):
    rng = np.random.default_rng(stops)
    legs = rng.uniform(1, 100, (stops + 2, stops + 2))
    legs[np.triu(rng.random(legs.shape) < 0.3, 2)] = np.inf
    ways = shortcuts(legs)
    values = shapley_values(ways)
    assert values == pytest.approx(mean_additions(ways, list(permutations(range(1, stops + 1)))))
    assert values.sum() == pytest.approx(legs.diagonal(1).sum())


def test_a_long_route_agrees_with_sampled_orders():
    rng = np.random.default_rng(0)
    points = np.array([0, *(np.exp(1j * np.linspace(0, 3, 25)) * rng.uniform(30, 60, 25)), 0])
    ways = shortcuts(abs(points[:, None] - points))
    sampled = mean_additions(ways, [rng.permutation(25) + 1 for _ in range(3000)])
    assert shapley_values(ways) == pytest.approx(sampled, abs=2)


def site(name, x, y=0, demand=10, **keys):
    return {"id": name, "x": x, "y": y, "capacity": 100, "initial_stock": 0, "demand": demand, **keys}


def day(customers, routes, truck=None, plants=(), pickups=(), **keys):
    """A network of one period, and the plan that drives these routes and delivers the demand."""
    raw = {"periods": 1, "vehicle": {"capacity": 100, **(truck or {})}, "customers": customers}
    network = Instance.from_dict(raw | {"plants": plants or [{"id": "P", "x": 0, "y": 0}]} | keys)
    demand = {customer["id"]: customer["demand"] for customer in customers}
    trips = [
        {"period": 1, "plant": plant, "stops": [{"customer": c, "quantity": demand[c]} for c in stops]}
        for plant, *stops in routes
    ]
    return network, Plan(policy="ML-ML", routes=trips, pickups=pickups)


def test_stops_share_the_road_that_they_have_in_common_and_the_vehicle():
    idle = site("C", 5, initial_stock=30, holding_cost=0.5)
    planned = day([site("A", 10), site("B", 30), idle], ["PAB"], {"fixed_cost": 8})
    assert mdirp.cost_to_serve(*planned) == pytest.approx({"A": 10 + 4, "B": 50 + 4, "C": 10})


def test_a_stop_pays_for_its_own_service_and_for_the_wait_until_it_opens():
    customers = [site("A", 10, window=[0, 1], service_hours=1), site("B", 10, window=[5, 6])]
    planned = day(customers, ["PAB"], {"speed": 10, "cost_per_hour": 100, "cost_per_distance": 0})
    assert mdirp.cost_to_serve(*planned) == pytest.approx({"A": 100 + 100, "B": 100 + 300})


def test_a_plants_costs_go_to_its_own_customers_by_volume_and_an_idle_plants_to_everyone():
    plants = [
        {"id": name, "x": x, "y": 0, "running_cost": cost}
        for name, x, cost in (("P", 0, 40), ("Q", 99, 7), ("R", 5, 80))
    ]
    planned = day(
        [site("A", 0), site("B", 0, demand=30), site("C", 99, demand=40)],
        ["PAB", "QC"],
        plants=[plants[0], plants[1] | {"initial_stock": 20}, plants[2]],
        pickups=[{"period": 1, "plant": "P", "supplier": "S", "quantity": 20}],
        input_ratio=0.5,
        suppliers=[{"id": "S", "x": 0, "y": 10, "price": 3}],
    )
    assert mdirp.cost_to_serve(*planned) == pytest.approx({"A": 30 + 10, "B": 90 + 30, "C": 7 + 40})


def test_a_plan_without_trips_is_shared_by_demand():
    customers = [site("A", 1, initial_stock=50), site("B", 2, demand=30, initial_stock=50)]
    network, plan = day(customers, [], plants=[{"id": "P", "x": 0, "y": 0, "running_cost": 8}])
    assert mdirp.cost_to_serve(network, plan) == pytest.approx({"A": 2, "B": 6})
    served = CostToServe(network, shares_of(network, plan))
    assert "delivers nothing" in served.headline()
    assert [band for band, _ in served.scene()["bands"]] == ["No delivery"]


def test_a_plan_that_breaks_a_rule_is_refused():
    with pytest.raises(InputError, match="breaks a rule"):
        mdirp.cost_to_serve(*day([site("A", 1), site("B", 2)], ["PA"]))


def test_the_shares_add_up_under_every_rule():
    checked = 0
    for seed in range(60):
        network = draw(seed, orders=seed % 2, products=seed % 3 == 0)
        plan = rule_of_thumb(network)
        if (verdict := mdirp.check(network, plan)).valid:
            shares, checked = mdirp.cost_to_serve(network, plan), checked + 1
            assert list(shares) == [site.id for site in network.customers]
            assert sum(shares.values()) == pytest.approx(verdict.cost.total, abs=1e-4)
            assert min(shares.values()) >= -1e-6
    assert checked >= 15


@pytest.mark.parametrize(
    ("odd", "routes", "reason"),
    [
        (site("X", 90), ["PABC", "PDEX"], "Far away: 90"),
        (site("X", 10, demand=1), ["PABC", "PDEX"], "Small drops: 1"),
        (site("X", 10, window=[6, 8]), ["PABCDE", "PX"], "Narrow window: 06:00–08:00"),
        (site("X", 10, window=[0, 20]), ["PABCDE", "PX"], "Shares few of its trips"),
        (site("X", 10, initial_stock=80, holding_cost=1), ["PABC", "PDEX"], "Much stock for its volume"),
    ],
)
def test_the_planted_reason_is_found(odd, routes, reason):
    network, plan = day([*(site(name, 10) for name in "ABCDE"), odd], routes, {"speed": 50})
    served = CostToServe(network, shares_of(network, plan))
    assert served.headline().startswith("X is the dearest to serve")
    assert [row[2] for row in served.table().rows] == [reason, *[""] * 5]


def test_a_cheap_unit_is_priced_by_the_thousand():
    network, plan = day([site("A", 0.02)], ["PA"], units={"quantity": "L", "currency": "€"})
    assert CostToServe(network, shares_of(network, plan)).headline() == "A costs € 4.00 per 1,000 L to serve."


def test_a_warm_up_is_left_out():
    network = one_shop(shop={"initial_stock": 0, "holding_cost": 1}, truck={"standing_cost": 5})
    routes = [{"period": t, "plant": "Base", "stops": [{"customer": "Shop", "quantity": 20}]} for t in (1, 3)]
    share = shares_of(network, Plan(policy="ML-ML", routes=routes), warm_up=1)["Shop"]
    assert (share.routes, share.stock, share.delivered, share.visits) == pytest.approx(
        (60 + 2 * 5, 10, 20, 1)
    )


def test_the_long_run_visits_a_customer_that_the_horizon_does_not():
    network = one_shop(shop={"initial_stock": 50})
    assert not mdirp.solve(network, iterations=100, threads=1).plan.routes
    experiment = Experiment(Question(policies=["ML-OU"]).planners(network)[0], Options(periods=45, threads=1))
    experiment.carry_out(lambda _: None, lambda: False)
    share = added_up(shares_from(experiment).by_policy["ML-OU"].values())
    assert share.total / share.delivered == pytest.approx(60 / 50)
