import csv

import pytest

import mdirp
from mdirp import Instance, Plan
from tests.networks import example


def route(period, plant="P", **stops):
    return {
        "period": period,
        "plant": plant,
        "stops": [{"customer": c, "quantity": q} for c, q in stops.items()],
    }


def pickup(period, quantity, supplier="S"):
    return {"period": period, "plant": "P", "supplier": supplier, "quantity": quantity}


def verdict(network=None, **changes):
    plan = {"policy": "ML-ML", "pickups": [pickup(2, 20)], "routes": [route(2, A=20, B=40)], **changes}
    return mdirp.check(Instance.from_dict(network or example()), Plan.from_dict(plan))


def changed(group, **keys):
    network = example()
    (network[group] if group == "vehicle" else network[group][0]).update(keys)
    return network


def test_costs_worked_by_hand():
    result = verdict()
    assert result.valid
    assert dict(result.cost) == pytest.approx(
        {"plant_holding": 1, "customer_holding": 8, "pickup": 12, "delivery": 12, "fleet": 10, "total": 43}
    )


def test_a_pickup_on_a_day_without_routes_needs_its_own_vehicle():
    assert verdict(pickups=[pickup(1, 20)]).cost.fleet == 20


@pytest.mark.parametrize(
    ("network", "changes", "expected"),
    [
        (None, {"routes": [route(2, A=15, B=40)]}, ("min_stock", "A", 3, 5)),
        (None, {"pickups": [pickup(2, 19)]}, ("min_stock", "P", 2, 1)),
        (None, {"pickups": [pickup(2, 55)]}, ("capacity", "P", 2, 5)),
        (None, {"routes": [route(1, A=31)]}, ("capacity", "A", 1, 1)),
        (None, {"pickups": [pickup(2, 10), pickup(2, 10)]}, ("one_pickup", "P", 2, 1)),
        (None, {"routes": [route(2, A=20, B=40), route(2, A=0)]}, ("one_visit", "A", 2, 1)),
        (None, {"routes": [route(2)]}, ("empty_route", "P", 2, 1)),
        (None, {"routes": [route(2, A=-2)]}, ("negative_quantity", "A", 2, 2)),
        (None, {"routes": [route(4, A=1)]}, ("unknown_period", "P", 4, 0)),
        (None, {"routes": [route(2, S=1)]}, ("unknown_site", "S", 2, 0)),
        (None, {"policy": "OU-ML"}, ("order_up_to", "P", 2, 30)),
        (None, {"policy": "ML-OU"}, ("order_up_to", "B", 2, 20)),
        (changed("plants", capacity=None), {"policy": "OU-ML"}, ("no_capacity", "P", 2, 1)),
        (changed("plants", inflow=[51, 0, 0]), {}, ("capacity", "P", 1, 1)),
        (changed("plants", max_vehicles=0), {}, ("max_vehicles", "P", 2, 1)),
        (changed("customers", final_stock=3), {}, ("min_stock", "A", 3, 3)),
        (changed("suppliers", availability=12), {}, ("availability", "S", None, 8)),
        (changed("vehicle", capacity=15), {}, ("pickup_load", "P", 2, 5)),
        (changed("vehicle", capacity=50), {}, ("route_load", "P", 2, 10)),
        (changed("vehicle", max_route_distance=11), {}, ("route_length", "P", 2, 1)),
    ],
)
def test_each_broken_rule_has_its_site_period_and_amount(network, changes, expected):
    assert expected in [(v.rule, v.site, v.period, v.amount) for v in verdict(network, **changes).violations]


def test_rules_hold_to_within_the_tolerance():
    assert verdict(routes=[route(2, A=19.99995, B=40)]).valid
    assert not verdict(routes=[route(2, A=19.9998, B=40)]).valid


def test_a_misstated_cost_is_named():
    cost = dict(verdict().cost)
    assert verdict(cost={**cost, "total": 43.01}).valid
    assert [v.rule for v in verdict(cost={**cost, "total": 43.02}).violations] == ["stated_cost"]


def test_a_matrix_is_read_by_id_and_direction():
    values = [[0, 1, 2, 3], [10, 0, 20, 30], [100, 200, 0, 300], [1000, 2000, 3000, 0]]
    cost = verdict(example(distance_matrix={"ids": ["B", "S", "A", "P"], "values": values})).cost
    assert (cost.pickup, cost.delivery) == (2030, 3000 + 100 + 3)


@pytest.mark.parametrize(
    ("folder", "column"),
    [pytest.param("paper", "best_known", marks=pytest.mark.outside), ("tiny", "optimum")],
)
def test_reference_plans_are_accepted_at_their_cost(cases, folder, column):
    with (cases / folder / "reference.csv").open() as table:
        known = {(row["instance"], row["policy"]): row[column] for row in csv.DictReader(table)}
    plans = [mdirp.read_plan(path) for path in (cases / folder / "plans").glob("*.json")]
    assert len(plans) == sum(value != "none" for value in known.values())
    for plan in plans:
        result = mdirp.check(mdirp.read(cases / folder / f"{plan.instance}.json"), plan)
        assert result.violations == ()
        assert result.cost.total == pytest.approx(float(known[plan.instance, plan.policy]), abs=0.011)
