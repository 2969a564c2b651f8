"""The checker on version 2: each rule, on a plan that is worked out by hand."""

import csv

import pytest

import mdirp
from mdirp import Instance, Plan
from mdirp.model.ledger import Ledger
from tests.two_trucks import NETWORK, PLAN, raw_network, raw_plan


def changed(raw, path, value):
    place = raw
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        place = place[step]
    place[last] = value
    return raw


def broken_rules(network=None, plan=None, policy=None):
    verdict = mdirp.check(
        Instance.from_dict(network or raw_network()), Plan.from_dict(plan or raw_plan()), policy
    )
    return {violation.rule for violation in verdict.violations}


def test_every_cost_is_as_worked_out_by_hand():
    cost = PLAN.cost
    assert (cost.pickup, cost.delivery) == (60, 120 + 120)
    assert cost.customer_holding == pytest.approx(0.01 * (1500 + 1000 + 2000 + 3000))
    assert cost.fleet == 50 * 2
    assert cost.hours == pytest.approx(6 * (9 + 5 / 6 + 5))
    assert (cost.purchase, cost.running) == (2 * 1000, 400 * 2)
    assert cost.total == pytest.approx(3364)


def test_a_shift_starts_at_the_earliest_hour_that_makes_it_shortest():
    tables = {shift.number: table for shift, table in Ledger(NETWORK, PLAN).timetables.items()}
    assert (tables[1].start, tables[1].end) == pytest.approx((6, 15 + 5 / 6))
    assert [call.starts for call in tables[1].calls] == pytest.approx([7, 8.5, 8.5, 10, 14, 15 + 5 / 6])
    assert (tables[2].start, tables[2].end) == pytest.approx((5, 10))


@pytest.mark.parametrize(
    ("path", "value", "rules"),
    [
        ("customers.0.window", [4, 9], "max_hours"),
        ("customers.0.window", [4, 8.9], "window max_hours"),
        ("suppliers.0.window", [4, 5.9], "window max_hours"),
        ("plants.0.window", [5, 15.5], "window"),
        ("vehicles.0.max_hours", 9.8, "max_hours"),
        ("customers.2.closed", [1], "closed"),
        ("suppliers.0.closed", [1], "closed"),
        ("plants.0.closed", [1], "closed"),
        ("customers.2.vehicles", ["Rigid"], "access"),
        ("suppliers.0.vehicles", ["Artic"], "access"),
        ("plants.0.fleet", {"Rigid": 2}, "fleet"),
        ("plants.0.max_vehicles", 1, "max_vehicles"),
        ("vehicles.0.compartments", [4500, 4500], "compartments"),
        ("vehicles.0.compartments", [3000, 3000, 3000], "compartments"),
    ],
)
def test_a_stricter_network_refuses_the_plan_by_just_those_rules(path, value, rules):
    assert broken_rules(changed(raw_network(), path, value)) == set(rules.split())


@pytest.mark.parametrize(
    ("path", "value"),
    [("customers.1.window", [14, 14]), ("vehicles.0.max_hours", 9 + 5 / 6), ("customers.0.closed", [2])],
)
def test_a_rule_that_is_only_just_kept_is_not_broken(path, value):
    assert broken_rules(changed(raw_network(), path, value)) == set()


def test_a_meter_lets_two_stations_share_a_compartment():
    network = changed(raw_network(), "vehicles.0.compartments", [3000, 6000])
    assert broken_rules(network) == {"compartments"}
    assert broken_rules(changed(network, "vehicles.0.metered", True)) == set()


def test_a_customer_takes_only_its_own_plants():
    network = raw_network()
    network["plants"].append({"id": "Other", "x": 9, "y": 9, "initial_stock": 0, "holding_cost": 0})
    assert broken_rules(changed(network, "customers.0.plants", ["Other"])) == {"plants"}


def test_a_leg_without_a_road_cannot_be_driven():
    ids = ["Mill", "Base", "East", "North", "West"]
    values = [[None if (a, b) == ("East", "North") else 30 * (a != b) for b in ids] for a in ids]
    assert broken_rules(raw_network(distance_matrix={"ids": ids, "values": values})) == {"no_road"}


@pytest.mark.parametrize(
    ("path", "value", "rule"),
    [
        ("routes.0.shift", 1, "shift_type"),
        ("routes.0.vehicle", "Tanker", "unknown_vehicle"),
        ("routes.0.vehicle", None, "unknown_vehicle"),
        ("routes.0.stops.0.quantities", {"Petrol": 4000}, "min_stock"),
        ("routes.1.stops.0.quantities", {"Petrol": 3000, "Diesel": 2500}, "route_load"),
    ],
)
def test_a_faulty_plan_is_refused(path, value, rule):
    assert rule in broken_rules(plan=changed(raw_plan(), path, value))


def test_a_shift_has_one_pickup_and_only_so_many_routes():
    plan = raw_plan()
    plan["pickups"].append(plan["pickups"][0] | {"quantity": 0})
    assert {"shift_pickups", "one_pickup"} <= broken_rules(plan=plan)
    plan = raw_plan()
    plan["routes"].append(plan["routes"][1] | {"stops": [plan["routes"][1]["stops"].pop()]})
    assert "max_routes" not in broken_rules(plan=plan)
    assert "max_routes" in broken_rules(changed(raw_network(), "vehicles.0.max_routes", 1), plan)


def test_under_ou_only_the_listed_tanks_must_be_filled():
    network = changed(raw_network(), "customers.0.tanks.0.capacity", 3000)
    network["customers"] = network["customers"][:1]
    changed(network, "customers.0.tanks.1.initial_stock", 2000)
    route = {"period": 1, "plant": "Base", "vehicle": "Artic", "shift": 1}

    def plan(quantities):
        return {
            "policy": "ML-OU",
            "routes": [route | {"stops": [{"customer": "East", "quantities": quantities}]}],
        }

    assert broken_rules(network, plan({"Petrol": 3000})) == set()
    assert broken_rules(network, plan({"Petrol": 3000, "Diesel": 10})) == {"order_up_to"}


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("customers.0.window", [22, 6], "over midnight write 30"),
        ("customers.0.vehicles", ["Rigd"], "Did you mean .Rigid"),
        ("customers.0.tanks.0.product", "Petol", "Did you mean .Petrol"),
        ("customers.0.closed", [3], "periods run from 1 to 2"),
        ("vehicles.0.speed", None, "Give the vehicle a speed"),
        ("vehicles.0.compartments", [4000, 3000], "add up to 7,000"),
    ],
)
def test_nonsense_gets_the_way_out(path, value, words):
    with pytest.raises(mdirp.InputError, match=words):
        Instance.from_dict(changed(raw_network(), path, value))


@pytest.mark.parametrize(
    ("folder", "column"),
    [
        ("tiny-fleet", "optimum"),
        ("tiny-products", "optimum"),
        ("tiny-orders", "optimum"),
        pytest.param("routing", "best_known", marks=pytest.mark.outside),
        pytest.param("fuel", "dispatcher", marks=pytest.mark.outside),
    ],
)
def test_reference_plans_are_valid_at_their_stated_cost(cases, folder, column):
    with (cases / folder / "reference.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row[column] != "none"]
    assert rows
    for row in rows:
        name = ".".join(filter(None, [row["instance"], row.get("policy"), "json"]))
        file = cases / folder / "plans" / name
        verdict = mdirp.check(mdirp.read(cases / folder / f"{row['instance']}.json"), mdirp.read_plan(file))
        assert verdict.valid, file
        assert verdict.cost.total == pytest.approx(float(row[column]), abs=0.02)
