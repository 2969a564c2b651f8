"""The long-run figure against arithmetic."""

import csv

import pytest

import mdirp
from tests.simulation.networks import PLANT, SHOP, mill, network

QUICK = {"iterations": 200, "threads": 1}
DAILY = {"capacity": 10, "initial_stock": 0}
BUYER = {"id": "Farm", "x": 30, "y": 0}
KNOWN = {
    "a tank that outlasts the cycle": (network(), "ML-ML", 60 / 5),
    "the same, full at the start": (network(shop={"initial_stock": 50}), "OU-OU", 60 / 5),
    "safety stock takes up room, and closing stock does not": (
        network(shop={"min_stock": 10, "final_stock": 45}),
        "ML-ML",
        60 / 4,
    ),
    "dear stock comes in small lots": (network(shop={"holding_cost": 3}), "ML-ML", (60 + 3 * 10) / 2),
    "unless it must fill the tank": (network(shop={"holding_cost": 3}), "ML-OU", (60 + 3 * 100) / 5),
    "a supplier's ration is renewed, and never saved up": (
        network(
            input_ratio=1,
            shop=DAILY,
            plant={"capacity": 10},
            suppliers=[mill("Near", 10, availability=25), mill("Far", -100)],
        ),
        "OU-OU",
        60 + (2 * 20 + 200) / 3,
    ),
    "prices come round again": (
        network(
            input_ratio=1, shop=DAILY, plant={"capacity": 30}, suppliers=[mill("Mill", 3, price=[5, 1, 5])]
        ),
        "ML-ML",
        60 + 10 + 6 / 3,
    ),
    "so do closed periods": (network(shop={"closed": [1, 2]}), "ML-ML", 60 / 3),
    "a vehicle is paid for on the days that it stands": (
        network(periods=1, truck={"standing_cost": 35}, plant={"running_cost": 4}),
        "ML-ML",
        60 / 5 + 35 + 4,
    ),
    "no reserve is kept for a customer who never buys": (
        network(
            customers=[SHOP, SHOP | {"id": "Idle", "x": -90, "demand": 0, "demand_sd": 5, "holding_cost": 1}]
        ),
        "ML-ML",
        60 / 5,
    ),
    "vehicles go full, though the plant could keep a part": (
        network(
            input_ratio=1,
            plant={"holding_cost": 0.05},
            shop={"initial_stock": 0},
            truck={"capacity": 50},
            suppliers=[mill("Mill", 50)],
        ),
        "ML-ML",
        (60 + 100) / 5,
    ),
    "a least drop rules out small lots": (
        network(shop={"holding_cost": 3, "min_drop": 40}),
        "ML-ML",
        (60 + 3 * 60) / 4,
    ),
    "a plant's throughput limits the load": (network(plant={"max_throughput": 20}), "ML-ML", 60 / 2),
    "orders come round again, and share a trip where their ranges meet": (
        network(
            customers=[
                BUYER | {"orders": [{"quantity": 20, "first": 1, "last": 2}]},
                BUYER | {"id": "Next door", "orders": [{"quantity": 10, "first": 2}]},
            ]
        ),
        "OU-OU",
        60 / 3,
    ),
    "the plant is opened that pays in the long run": (
        network(
            shop={"initial_stock": 50},
            plants=[
                PLANT | {"optional": True, "running_cost": 1},
                PLANT | {"id": "Near", "x": 25, "optional": True, "running_cost": 6},
            ],
        ),
        "ML-ML",
        10 / 5 + 6,
    ),
    "inflow beyond the need is turned away": (
        network(input_ratio=1, plant={"capacity": 80, "inflow": 70}),
        "ML-ML",
        60 / 5,
    ),
    "and a small plant limits the load": (
        network(input_ratio=1, plant={"capacity": 20, "inflow": 70}),
        "ML-ML",
        60 / 2,
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_cost_is_the_one_worked_out_on_paper(name):
    instance, pair, cost = KNOWN[name]
    estimate = mdirp.simulate(instance, pair, periods=72, **QUICK).pairs[pair]
    # The look-ahead only estimates the inflow that a full plant will take, which can cost a trip.
    within = 0.05 if name == "and a small plant limits the load" else 0.02
    assert estimate.cost_per_period == pytest.approx(cost, rel=within)
    assert estimate.cost_per_unit == pytest.approx(cost / 10, rel=within)
    assert (estimate.served, estimate.run_outs) == (1, 0)


SHORT = {
    "the truck is too small": (network(shop={"initial_stock": 0}, truck={"capacity": 7}), "ML-ML", 0.7),
    "the supplier has too little": (
        network(input_ratio=1, shop=DAILY, suppliers=[mill("Mill", 5, availability=18)]),
        "ML-ML",
        0.6,
    ),
    "one customer of two is out of reach": (
        network(truck={"max_route_distance": 100}, customers=[SHOP, SHOP | DAILY | {"id": "Far", "x": 90}]),
        "OU-OU",
        0.5,
    ),
    "one truck has the hours for one customer of two": (
        network(
            truck={"speed": 10, "max_hours": 7},
            plant={"max_vehicles": 1},
            customers=[SHOP | DAILY, SHOP | DAILY | {"id": "West", "x": -30}],
        ),
        "ML-ML",
        0.5,
    ),
    "one order of two is larger than the truck": (
        network(
            truck={"capacity": 25},
            customers=[BUYER | {"orders": [{"quantity": 30, "last": 1}, {"quantity": 20, "first": 2}]}],
        ),
        "ML-ML",
        0.4,
    ),
    "the throughput is too small": (
        network(shop={"initial_stock": 0}, plant={"max_throughput": 8}),
        "ML-ML",
        0.8,
    ),
    "the tank can never be filled": (network(shop={"initial_stock": 0}, truck={"capacity": 40}), "ML-OU", 0),
}


@pytest.mark.parametrize("name", SHORT)
def test_without_a_plan_it_serves_all_that_can_be_served(name):
    instance, pair, served = SHORT[name]
    estimate = mdirp.simulate(instance, pair, periods=18, **QUICK).pairs[pair]
    unsold = 0.05 if instance.suppliers else 0  # Part of the last ration may still be at the plant.
    assert served - 0.01 - unsold <= estimate.served <= served + 0.01
    assert estimate.run_outs > 0


@pytest.mark.parametrize("seed", range(1, 7))
def test_a_shortage_that_cannot_be_helped_lets_no_later_ration_lapse(seed):
    instance, pair, _ = SHORT["the supplier has too little"]
    run = mdirp.simulate(instance, pair, periods=18, seed=seed, **QUICK).history(pair)
    assert sum(pickup.quantity for pickup in run.plan.pickups) == pytest.approx(6 * 18)


def test_a_tank_below_its_safety_stock_is_brought_back_as_fast_as_the_truck_allows():
    instance = network(shop={"initial_stock": 0, "min_stock": 30}, truck={"capacity": 20})
    history = mdirp.simulate(instance, "ML-ML", periods=12, **QUICK).history("ML-ML")
    loads = {route.period: route.load for route in history.plan.routes}
    stocks = [sum(loads.get(day, 0) - 10 for day in range(1, period + 1)) for period in range(1, 13)]
    assert stocks[:3] == pytest.approx([10, 20, 30])
    assert min(stocks[2:]) >= 30 - 1e-4


def test_under_ou_a_tank_larger_than_the_truck_is_never_left_too_low_to_fill():
    instance = network(shop={"capacity": 200, "initial_stock": 200, "demand_sd": 2}, truck={"capacity": 60})
    assert mdirp.simulate(instance, "OU-OU", periods=40, runs=1, **QUICK).pairs["OU-OU"].served == 1


def test_the_reference_cases(cases):
    with (cases / "long-run" / "reference.csv").open() as table:
        for row in csv.DictReader(table):
            instance = mdirp.read(cases / "long-run" / f"{row['instance']}.json")
            found = getattr(
                mdirp.simulate(instance, row["policy"], threads=1).pairs[row["policy"]], row["key"]
            )
            within = {"abs": 0.012} if row["key"] == "served" else {"rel": 0.02}
            assert found == pytest.approx(float(row["value"]), **within), row["instance"]
