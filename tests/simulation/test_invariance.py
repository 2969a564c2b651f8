"""The long-run figure belongs to the business: not to how its cycle is written, nor to its opening stock."""

import random

import pytest

import mdirp
from mdirp.generator import generate
from mdirp.model.ledger import Ledger
from tests.simulation.networks import PLANT, SHOP, mill, network

QUICK = {"iterations": 40, "threads": 1}
PAIRS = ("ML-ML", "ML-OU", "OU-ML", "OU-OU")


def business(seed, *, repeats=1, turn=0, stock=0.5):
    """Draw a network with its cycle written `repeats` times from period `turn`, and tanks so full."""
    rng = random.Random(seed)
    cycle = rng.choice([1, 2, 3])

    def shop(name, capacity, most, holding):
        demand = [rng.randint(most // 2, most) for _ in range(cycle)]
        written = (demand[turn % cycle :] + demand[: turn % cycle]) * repeats
        keys = {"capacity": capacity, "initial_stock": stock * capacity, "holding_cost": holding}
        return SHOP | keys | {"id": name, "y": rng.randint(-5, 5), "demand": written}

    return network(
        periods=cycle * repeats,
        input_ratio=0.5,
        customers=[shop("Fast", 60, 20, 0.1), shop("Slow", 1500, 4, 0.02)],
        plant={"capacity": 900, "initial_stock": stock * 900, "holding_cost": 0.02},
        suppliers=[mill("Mill", 10)],
        truck={"capacity": 2000, "standing_cost": rng.choice([0, 25])},
    )


def figure(instance, pair, **options):
    return mdirp.simulate(instance, pair, **QUICK | options).pairs[pair]


@pytest.mark.parametrize("seed", range(4))
def test_the_figure_is_the_same_however_the_cycle_is_written(seed):
    pair = PAIRS[seed]
    once, repeated, turned = (
        figure(business(seed, **how), pair) for how in ({}, {"repeats": 7}, {"turn": 1})
    )
    assert (repeated.cost_per_period, repeated.margin) == pytest.approx((once.cost_per_period, once.margin))
    assert turned.cost_per_period == pytest.approx(once.cost_per_period, rel=0.03)
    assert once.served == repeated.served == turned.served == 1


@pytest.mark.parametrize("seed", range(4))
def test_the_figure_is_the_same_whatever_the_opening_stock(seed):
    empty, *others = (figure(business(seed, stock=share), PAIRS[seed]) for share in (0, 0.4, 1))
    assert [it.cost_per_period for it in others] == pytest.approx([empty.cost_per_period] * 2, rel=0.03)


def test_an_opening_stock_is_kept_unless_it_would_sway_the_figure_and_then_it_is_named():
    usual, slow = (
        mdirp.simulate(it, "ML-ML", periods=9, **QUICK) for it in (network(), business(0, stock=1))
    )
    assert (usual.notes, usual.history("ML-ML").network.customers[0].initial_stock) == ((), 20)
    assert "The opening stock of Slow" in slow.to_dict()["notes"][0]


@pytest.mark.parametrize(
    ("shut", "room", "pair"),
    [(range(21, 41), 2500, "ML-ML"), (range(1, 21), 2500, "ML-OU"), (range(11, 31), 1600, "ML-ML")],
)
def test_stock_is_laid_in_for_a_mill_that_shuts_for_half_the_year(shut, room, pair):
    instance = network(
        periods=40,
        input_ratio=1,
        customers=[SHOP | {"id": f"Shop {k}", "y": k} for k in range(9)],
        plant={"capacity": room, "initial_stock": 300, "holding_cost": 0.01},
        suppliers=[mill("Mill", 10, closed=list(shut))],
    )
    assert figure(instance, pair, periods=80, iterations=300).served == 1


@pytest.mark.parametrize("turn", [0, 100])
def test_every_season_of_a_year_long_cycle_counts(turn):
    year = [10] * 120 + [2] * 245
    instance = network(periods=365, shop={"demand": year[turn:] + year[:turn]})
    estimate = figure(instance, "ML-ML")
    assert estimate.cost_per_period == pytest.approx(60 * sum(year) / 50 / 365, rel=0.03)
    assert estimate.margin < 0.1 * estimate.cost_per_period


def test_a_run_that_is_shorter_than_its_cycle_says_so():
    simulation = mdirp.simulate(
        network(periods=30, shop={"demand": [10] * 20 + [1] * 10}), "ML-ML", periods=12, **QUICK
    )
    assert "shorter than the cycle" in simulation.notes[0]


def test_the_planner_spreads_the_work_over_the_one_fleet_that_it_pays_for():
    """Each of three shops needs a truck's whole day every third period. They all start empty."""
    shops = [SHOP | {"id": f"Shop {k}", "capacity": 30, "initial_stock": 0} for k in range(3)]
    instance = network(customers=shops, truck={"capacity": 30, "standing_cost": 100, "emissions": 0.5})
    simulation = mdirp.simulate(instance, "ML-ML", periods=48, **QUICK)
    estimate = simulation.pairs["ML-ML"]
    assert (estimate.vehicles, estimate.served) == (1, 1)
    assert (estimate.cost_per_period, estimate.emissions) == pytest.approx((100 + 60, 30), rel=0.02)


def test_a_fleet_grows_for_a_peak_and_is_then_paid_for_in_every_period():
    shops = [
        SHOP | {"id": name, "x": x, "capacity": 10, "initial_stock": 0}
        for name, x in (("East", 30), ("West", -30))
    ]
    shops[0]["demand"], shops[1]["demand"] = [10] * 20 + [8] * 20, [0] * 30 + [10] * 2 + [0] * 8
    instance = network(periods=40, customers=shops, truck={"max_route_distance": 60, "standing_cost": 100})
    estimate = figure(instance, "ML-ML", periods=50)
    assert (estimate.vehicles, estimate.served, estimate.components["fleet"]) == (2, 1, pytest.approx(200))


def test_an_order_that_straddles_the_end_is_due_by_it_and_a_closed_plant_is_named():
    farm = {"id": "Farm", "x": 30, "y": 0, "orders": [{"quantity": 20}]}
    plants = [PLANT, PLANT | {"id": "Spare", "x": 29, "optional": True, "running_cost": 90}]
    simulation = mdirp.simulate(network(customers=[farm], plants=plants), "ML-ML", periods=7, **QUICK)
    run = simulation.history("ML-ML")
    assert [(order.first, order.last) for order in run.network.customers[0].orders] == [
        (1, 3),
        (4, 6),
        (7, 7),
    ]
    assert Ledger(run.network, run.plan).is_open.tolist() == [True, False]
    assert simulation.to_dict()["pairs"]["ML-ML"]["closed_plants"] == ["Spare"]


def test_the_margin_of_a_short_search_holds_the_figure_of_a_long_one():
    instance = generate(20, seed=1)
    short, long = (figure(instance, "ML-ML", periods=36, iterations=each) for each in (80, 800))
    assert short.shortfall > 0
    assert abs(short.cost_per_period - long.cost_per_period) <= short.margin


@pytest.mark.parametrize("stock", [0, 150, 300])
def test_a_plant_that_must_be_filled_is_kept_within_reach_of_a_small_fleet(stock):
    """Three trucks could fill it from empty, but one does the work if it is topped up in time."""
    instance = network(
        input_ratio=1,
        plant={"capacity": 300, "initial_stock": stock, "max_pickups": 3},
        suppliers=[mill("Mill", 5)],
        truck={"capacity": 100, "standing_cost": 50},
    )
    estimate = figure(instance, "OU-OU", iterations=200)
    assert (estimate.vehicles, estimate.served) == (1, 1)
    assert estimate.cost_per_period == pytest.approx(50 + 60 / 5 + 10 / 10, rel=0.03)


def test_a_fleet_that_is_too_small_to_fill_a_tank_gets_a_larger_truck():
    trucks = [
        {"id": "Van", "capacity": 12, "standing_cost": 1},
        {"id": "Artic", "capacity": 60, "standing_cost": 90},
    ]
    instance = network(vehicle=None, vehicles=trucks, shop={"closed": [1]}, plant={"max_vehicles": 1})
    assert figure(instance, "ML-OU", periods=30).served == 1
