"""The rule of thumb on networks with fleets, hours and products."""

import csv

import numpy as np
import pytest

from mdirp import Instance, Plan, check, read
from mdirp.model.arrays import arrays_of, with_end_conditions
from mdirp.model.ledger import Ledger
from mdirp.views.effects import savings_headline, savings_remark
from mdirp.whatif import rule_of_thumb, savings
from tests.fleet_networks import draw
from tests.networks import example
from tests.order_networks import two_depots

SUNDAY_CLOSING = {
    "periods": 3,
    "input_ratio": 0.5,
    "vehicles": [{"id": "Truck", "capacity": 100, "speed": 10, "max_routes": 2, "fixed_cost": 50}],
    "suppliers": [{"id": "Near", "x": 0, "y": 1, "price": 3}, {"id": "Far", "x": 0, "y": 5, "price": 1}],
    "plants": [{"id": "P", "x": 0, "y": 0, "initial_stock": 0, "holding_cost": 0, "running_cost": 10}],
    "customers": [
        {"id": "A", "x": 9, "y": 0, "capacity": 90, "initial_stock": 40, "holding_cost": 0.1, "demand": 20}
        | {"closed": [3]}
    ],
}


def test_it_serves_ahead_of_a_closed_day_and_buys_where_price_and_trip_are_cheapest():
    network = Instance.from_dict(SUNDAY_CLOSING)
    plan = rule_of_thumb(network)
    assert check(network, plan).valid
    assert [(route.period < 3, route.load) for route in plan.routes] == [(True, 20)]
    assert [(pickup.supplier, pickup.quantity) for pickup in plan.pickups] == [("Far", 10)]


@pytest.mark.parametrize("seed", range(30))
def test_it_breaks_no_rule_but_for_leaving_a_tank_short_from_any_opening_stock(seed):
    raw, rng = draw(seed, products=seed % 2 == 1, customers=6).to_dict(), np.random.default_rng(seed)
    for site in (*raw["customers"], *raw["plants"]):
        for tank in site.get("tanks", [site]):
            tank["initial_stock"] = float(rng.choice([0, 0.4, 0.7, 1]) * tank["capacity"])
        site.pop("inflow", None)
    network = Instance.from_dict(raw)
    assert {broken.rule for broken in check(network, rule_of_thumb(network)).violations} <= {"min_stock"}


@pytest.mark.parametrize("seed", range(30))
def test_it_keeps_orders_whole_and_drops_and_throughput_within_their_limits(seed):
    raw = draw(seed, orders=True, products=seed % 2 == 1, customers=6).to_dict()
    for plant in raw["plants"]:
        plant.pop("inflow", None)
    network = Instance.from_dict(raw)
    plan = rule_of_thumb(network)
    assert plan.version == 3
    assert {broken.rule for broken in check(network, plan).violations} <= {"min_stock", "order_missed"}


def test_it_leaves_a_plant_closed_that_does_not_pay():
    network = Instance.from_dict(two_depots())
    plan = rule_of_thumb(network)
    assert check(network, plan).valid
    assert {route.plant for route in plan.routes} == {"South"}


@pytest.mark.parametrize("raw", [SUNDAY_CLOSING, example()])
def test_it_keeps_the_floors_of_a_look_ahead(raw):
    network = Instance.from_dict(raw)
    floor = arrays_of(network).tanks.floor + np.array([0, 15, 5])
    ahead = with_end_conditions(network, tank_floor=floor, plant_floor=arrays_of(network).plants.floor + 3)
    ledger = Ledger(ahead, rule_of_thumb(ahead))
    assert (ledger.customer_stock >= floor - 1e-6).all() and (ledger.plant_stock >= 3 - 1e-6).all()


def test_it_fills_a_tank_whose_closing_stock_is_worth_something():
    ahead = with_end_conditions(Instance.from_dict(SUNDAY_CLOSING), tank_value=np.array([1.0]))
    assert Ledger(ahead, rule_of_thumb(ahead)).customer_peak.max() == 90


def test_it_puts_neighbours_on_one_route():
    near = [SUNDAY_CLOSING["customers"][0] | {"id": f"A{k}", "y": k / 10} for k in range(4)]
    plan = rule_of_thumb(Instance.from_dict(SUNDAY_CLOSING | {"customers": near}))
    assert [len(route.stops) for route in plan.routes] == [4]


@pytest.mark.outside
def test_it_beats_the_reference_dispatcher(cases):
    with (cases / "fuel" / "reference.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["instance"] == "products-50")
    network = read(cases / "fuel" / "products-50.json")
    plan = rule_of_thumb(network)
    assert check(network, plan).valid and plan.cost.total < 0.75 * float(row["dispatcher"])


def test_an_own_plan_is_priced_by_its_trucks_and_trips():
    def trip(shift, **keys):
        return {"period": 1, "plant": "P", "shift": shift, "vehicle": "Truck", **keys}

    def saved(route_shift):
        pickups, stops = [trip(1, supplier="Near", quantity=10)], [{"customer": "A", "quantity": 20}]
        own = {"policy": "ML-ML", "pickups": pickups, "routes": [trip(route_shift, stops=stops)]}
        return savings(Instance.from_dict(SUNDAY_CLOSING), Plan.from_dict(own), iterations=200, threads=1)

    together, apart = saved(1), saved(2)
    assert (together.verdict.cost.fleet, apart.verdict.cost.fleet) == (50, 100)
    assert apart.amount == pytest.approx(together.amount + 50)
    assert "of the total" in savings_headline(apart) and "Logistics alone" in savings_remark(apart)
