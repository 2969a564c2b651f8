"""Own plans that name trucks, trips, types and products."""

import pytest

from mdirp import InputError, Instance, check, read, read_plan
from mdirp.formats import apply_settings
from mdirp.reports import Entry, export, plans_report
from tests.formats.planner import csv_file, text_rows, truth


def fleet():
    raw = truth().to_dict()
    del raw["vehicle"], raw["input_ratio"]
    raw["vehicles"] = [
        {"id": name, "capacity": 30000, "max_routes": 2, "speed": 60} for name in ("Rigid", "Artic")
    ]
    raw["products"] = [{"id": "Petrol", "input_ratio": 0.27}, {"id": "Diesel", "input_ratio": 0}]
    tank = {"capacity": 9000, "initial_stock": 900, "holding_cost": 0.004, "demand": 100}
    raw["customers"] = [
        {
            "id": site["id"],
            "lat": site["lat"],
            "lon": site["lon"],
            "tanks": [{"product": p, **tank} for p in ("Petrol", "Diesel")],
        }
        for site in raw["customers"]
    ]
    return Instance.from_dict(raw)


def plan_from(text, instance, warnings=None):
    return read_plan(csv_file("ours.csv", text_rows(text)), instance, warnings=warnings)


def visits(plan):
    return [[stop.customer for stop in route.stops] for route in plan.routes]


@pytest.mark.parametrize(
    "headings",
    [
        "Dia|Placa|Viagem|Posto|Litros",
        "Period|Vehicle|Route|Customer|Qty",
        "Day|Driver|Load no|Station|Volume",
        "Day|Tanker|Run|Customer|Delivered",
        "Day|Rig|Round|Location|Litres",
        "Dia|Caminhão|Saída|Parada|Litros",
    ],
)
def test_each_truck_counts_its_own_trips(headings):
    plan = plan_from(f"{headings}\n1|A|1|Itu|50\n1|B|1|007|60\n1|A|2|São Roque|70", truth())
    assert (visits(plan), plan.version) == ([["Itu"], ["007"], ["São Roque"]], 1)


def test_an_unknown_column_that_may_part_a_route_is_named():
    text = "Day|Truck|Lap|Seal|Customer|Litres\n1|A|1|71|Itu|50\n1|A|1|72|007|60\n1|A|2|73|São Roque|70"
    plan_from(text, truth(), doubts := [])
    assert ['"Lap" is unknown' in doubt for doubt in doubts] == [True]


@pytest.mark.parametrize(
    "back", ["3|Paulínia||", "3|PAULINIA|9000|", "3|Recarga||", "3|||back to reload", "|Depot||"]
)
def test_a_return_to_the_plant_starts_another_route(back):
    text = (
        f"Stop|Customer|Quantity|Remark|Day|Route\n0|Paulínia|||1|R\n1|Itu|50\n2|007|60\n{back}\n4|São "
        "Roque|70\n5|Paulínia"
    )
    assert visits(plan_from(text, truth())) == [["Itu", "007"], ["São Roque"]]
    shifts = [
        route.shift for route in plan_from(text, apply_settings(truth(), {"vehicle.max_routes": 2})).routes
    ]
    assert shifts == [1, 1]


def test_stops_that_count_from_1_again_and_the_cost_of_a_second_trip():
    text, warnings = "Day|Truck|Stop|Customer|Quantity\n1|A|1|Itu|50\n1|A|2|007|60\n1|A|1|São Roque|70", []
    plan = plan_from(text, apply_settings(truth(), {"vehicle.fixed_cost": 400}), warnings)
    assert visits(plan) == [["Itu", "007"], ["São Roque"]] and "vehicle.max_routes=2" in warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        """Day|Truck|Vehicle|Trip|Supplier|Customer|Product|Quantity
        1|AB1|Rigid|2||007|Diesel|30
        1|AB1|Rigid|1||Itu|Petrol|10
        ||||||diesel|20
        1|CD2|Artic|1||São Roque|Petrol|40
        1|AB1|Rigid||Usina Açu|||500""",
        """Dia|Caminhão|Viagem|Usina|Posto|Petrol (L)|Diesel (L)|Quantidade
        1|Rigid 1|1||Itu|10|20|30
        1|Rigid 1|2||007|0|30|30
        1|Artic 1|1||São Roque|40||40
        1|Rigid 1||Usina Açu||||500""",
    ],
)
def test_trucks_types_and_products(text):
    plan = plan_from(text, fleet())
    assert [(r.shift, r.vehicle, r.stops[0].customer, dict(r.stops[0].drops)) for r in plan.routes] == [
        (1, "Rigid", "Itu", {"Petrol": 10, "Diesel": 20}),
        (1, "Rigid", "007", {"Diesel": 30}),
        (2, "Artic", "São Roque", {"Petrol": 40}),
    ]
    assert [(p.shift, p.vehicle, p.quantity) for p in plan.pickups] == [(1, "Rigid", 500)]
    assert check(fleet(), plan).valid


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Day|Truck|Customer|Product|Qty\n1|A|Itu|Petrol|5\n1|B|007|Petrol|5",
            'Add a column Vehicle type, with "Rigid" or "Artic"',
        ),
        ("Day|Type|Customer|Product|Qty\n1|Van|Itu|Petrol|5", 'the vehicle type is "Van"'),
        ("Day|Type|Customer|Product|Qty\n1|Rigid|Itu|Beer|5", 'there is no product "Beer"'),
        ("Day|Type|Customer|Qty\n1|Rigid|Itu|5", "the product is missing"),
    ],
)
def test_what_a_schedule_lacks(text, words):
    with pytest.raises(InputError) as caught:
        plan_from(text, fleet())
    (problem,) = caught.value.problems
    assert problem.place == "ours.csv, row 2 (Itu)" and words in problem.message


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_an_exported_schedule_is_read_back(suffix):
    instance = fleet()
    text = """Day|Truck|Vehicle|Trip|Supplier|Customer|Product|Quantity
        2|1|Artic||Usina Açu|||500
        2|1|Artic|1||São Roque|Petrol|40.125
        2|2|Rigid|1||Itu|Petrol|10
        2|2|Rigid|1||Itu|Diesel|20
        2|2|Rigid|2||007|Diesel|30
        3|1|Rigid||Usina Açu|||70"""
    plan = plan_from(text, instance)
    file = (f"report{suffix}", export(plans_report([Entry.checked("plan", instance, plan)]), suffix))
    assert read_plan(file, instance) == plan
    assert suffix == ".csv" or read(file) == instance
