"""What-ifs on least drops, throughput, the choice of plants, customers' own orders and CO₂."""

import json

import pytest

from mdirp import InputError, Instance, Policy, check
from mdirp.reports import export
from mdirp.reports.whatif import comparison_report, sweep_report
from mdirp.views.effects import effect_remarks
from mdirp.whatif import ChoosePlants, Close, OwnOrders, SafetyStock, Scale, Scenario, Set, sweep, what_if
from mdirp.whatif.searches import Search
from tests.fleet_networks import draw
from tests.order_networks import two_depots

SMALL = {"iterations": 300, "threads": 1}
DEPOTS = Instance.from_dict(two_depots())


def effect_of(network, *changes, **options):
    scenario = Scenario.from_dict(json.loads(json.dumps(Scenario("x", changes).to_dict())))
    return what_if(network, scenario, **SMALL | options).effect()


def neighbours(capacity=200):
    """Two tanks in one place, 50 from the plant. One runs short on day 2 and the other on day 3."""
    tank = {"x": 50, "y": 0, "capacity": 60, "demand": 10, "holding_cost": 0.1}
    return Instance.from_dict(
        {
            "periods": 4,
            "vehicle": {"capacity": capacity, "emissions": 2},
            "plants": [{"id": "Depot", "x": 0, "y": 0}],
            "customers": [{"id": "A", "initial_stock": 15, **tank}, {"id": "B", "initial_stock": 25, **tank}],
        }
    )


def drops(plan):
    return sorted((route.period, stop.customer, stop.load) for route in plan.routes for stop in route.stops)


def test_a_least_drop_holds_at_the_tanks_named_and_costs_what_it_leaves_in_them():
    effect = effect_of(neighbours(), Set("customers.min_drop", 40, ["B"]))
    assert drops(effect.after.result.plan) == [(2, "A", 25), (2, "B", 40)]
    assert (effect.finding, effect.difference) == ("dearer", pytest.approx(0.1 * 25 * 3))


def test_a_throughput_limit_opens_the_other_depot():
    effect = effect_of(DEPOTS, Set("plants.max_throughput", 2000, ["South"]))
    assert effect.finding == "dearer" and "Its plan opens North" in " ".join(effect_remarks(effect))


def test_mdirp_chooses_among_the_plants_and_says_which():
    raw = two_depots()
    for plant in raw["plants"]:
        plant["optional"] = False
    effect = effect_of(Instance.from_dict(raw), ChoosePlants())
    assert (effect.finding, effect.difference) == ("cheaper", pytest.approx(-750))
    assert "Its plan opens South and leaves North closed." in effect_remarks(effect)
    assert effect_of(Instance.from_dict(raw), ChoosePlants(["South"])).difference == pytest.approx(-330)


def test_customers_order_a_full_tank_on_the_day_and_their_stock_is_still_paid_for():
    effect = effect_of(neighbours(), OwnOrders())
    assert drops(effect.after.result.plan) == [(2, "A", 55), (3, "B", 55)]
    assert effect.after.total == pytest.approx(200 + 0.1 * (5 + 50 + 40 + 30 + 15 + 5 + 50 + 40))
    assert effect.finding == "dearer" and "managing the tanks" in " ".join(effect_remarks(effect))
    assert effect_of(neighbours(), OwnOrders(), policies="ML-OU").after.total == effect.after.total


def test_an_order_is_no_more_than_a_vehicle_brings():
    small = neighbours(capacity=40)
    assert drops(effect_of(small, OwnOrders(["A"])).after.result.plan)[0] == (2, "A", 40)
    with pytest.raises(InputError, match="No vehicle can fill A"):
        effect_of(small, OwnOrders(["A"]), policies="ML-OU")
    with pytest.raises(InputError, match="A would run short in period 3"):
        effect_of(neighbours(capacity=6), OwnOrders(["A"]))


def test_own_orders_keep_every_tank_within_its_limits_on_networks_with_every_rule():
    planned = 0
    for seed in range(16):
        try:
            tanks, ordering = Scenario("x", [OwnOrders()]).networks(draw(seed, products=seed % 2))
        except InputError:
            continue
        if plan := Search(ordering, Policy.ML_ML, 300, seed).run():
            assert check(tanks, plan.model_copy(update={"cost": None})).valid, seed
            planned += 1
    assert planned >= 4


def test_changes_reach_customers_who_order_or_pass_them_by():
    changed = Scenario("x", [Scale("customers.demand", 2), SafetyStock(0.1)]).apply(DEPOTS)
    dairy, shop = changed.customers
    assert (dairy.demand, dairy.min_stock, shop.orders[0].quantity) == (1400, 500, 3000)
    for change in (Close("Shop"), Scale("customers.demand", 0, ["Shop"])):
        assert Scenario("x", [change]).apply(DEPOTS).customers[1].orders == ()
    with pytest.raises(InputError, match="no tank to change, since Shop orders"):
        Scenario("x", [Set("customers.min_drop", 10, ["Shop"])]).apply(DEPOTS)


def test_carbon_stands_beside_cost_in_the_answer_and_the_exports():
    comparison = what_if(neighbours(), Scenario("x", [OwnOrders()]), **SMALL)
    sentence = "It emits 200 kg of CO₂ more (+100.0%)."
    assert sentence in effect_remarks(comparison.effect())
    assert sentence in export(comparison_report(comparison), ".html").decode()
    table = sweep_report(sweep(neighbours(), "vehicle.capacity", [20, 200], **SMALL)).details[0]
    assert [row[[column.name for column in table.columns].index("CO₂")] for row in table.rows] == [400, 200]
