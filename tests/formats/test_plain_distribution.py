"""A depot, tanks and a truck are enough: no input, blending, suppliers or cost of stock."""

import copy
import json
import subprocess
import sys

import pytest

import mdirp
from mdirp import InputError, Instance
from mdirp.formats import load

PLAIN = {
    "periods": 2,
    "vehicle": {"capacity": 9000},
    "plants": [{"id": "Depot", "x": 0, "y": 0}],
    "customers": [
        {"id": "East", "x": 30, "y": 0, "capacity": 6000, "initial_stock": 900, "demand": 800},
        {"id": "West", "x": -20, "y": 0, "capacity": 4000, "initial_stock": 0, "demand": 700},
    ],
}
SITES = b"""id,type,x,y,capacity,initial_stock,demand
Depot,depot,0,0,,,
East,customer,30,0,6000,900,800
West,customer,-20,0,4000,0,700
"""
SETTINGS = {"periods": 2, "vehicle.capacity": 9000, "name": "network"}


def test_the_defaults_are_written_out_and_the_data_given_is_left_alone():
    raw = copy.deepcopy(PLAIN)
    written = Instance.from_dict(raw).to_dict()
    assert raw == PLAIN
    assert (written["version"], written["input_ratio"]) == (1, 0)
    assert written["plants"] == [{"id": "Depot", "x": 0, "y": 0, "initial_stock": 0, "holding_cost": 0}]
    assert [customer["holding_cost"] for customer in written["customers"]] == [0, 0]


@pytest.mark.parametrize(
    ("first", "second", "unit"),
    [
        ("2026-03-02", "2026-03-03", "day"),
        ("2026-03-02", "2026-03-09", "week"),
        ("2026-02-01", "2026-03-01", "month"),
        ("Mon", "Tue", "day"),
        ("2026-03-02", "2026-03-05", None),
        ("1", "2", None),
    ],
)
def test_loose_files_are_named_after_their_plants_and_take_their_period_from_the_dates(first, second, unit):
    sites = b"\n".join(line.rpartition(b",")[0] for line in SITES.splitlines())
    rows = [f"{site},{when},700" for site in ("East", "West") for when in (first, second)]
    files = ("sites.csv", sites), ("demand.csv", "\n".join(["customer,period,demand", *rows]).encode())
    network = mdirp.read(*files, settings={"vehicle.capacity": 9000})
    assert (network.name, network.units.period) == ("Deliveries from Depot", unit)
    told = mdirp.read(*files, settings={"vehicle.capacity": 9000, "units.period": "shift", "name": "Ours"})
    assert (told.name, told.units.period) == ("Ours", "shift")


def test_products_and_their_tanks_have_the_same_defaults():
    tank = {"product": "Diesel", "capacity": 6000, "initial_stock": 900, "demand": 800}
    customers = [{"id": "East", "x": 30, "y": 0, "tanks": [tank]}]
    network = Instance.from_dict(PLAIN | {"products": [{"id": "Diesel"}], "customers": customers})
    assert (network.products[0].input_ratio, network.customers[0].tanks[0].holding_cost) == (0, 0)
    assert not network.needs_input


@pytest.mark.parametrize(
    "source",
    [
        {"suppliers": [{"id": "Mill", "x": 0, "y": 80}]},
        {"plants": [{"id": "Depot", "x": 0, "y": 0, "inflow": [0, 500]}]},
    ],
)
def test_a_supplier_or_inflow_still_needs_the_ratio(source):
    with pytest.raises(InputError, match="input_ratio is missing"):
        Instance.from_dict(PLAIN | source)


@pytest.mark.parametrize("file", [("sites.csv", SITES), ("plain.json", json.dumps(PLAIN).encode())])
def test_every_reader_says_that_it_used_the_defaults_and_asks_nothing_about_input(file):
    reading = load([file], settings=SETTINGS)
    assert reading.instance == Instance.from_dict(PLAIN)
    said = " ".join([*reading.notes, *reading.warnings])
    assert "the plants can load all that they deliver" in said and "keeping stock costs nothing" in said
    assert not any(word in said for word in ("input", "blend", "supplier"))


def test_two_policies_are_shown_and_all_four_are_accepted():
    network = Instance.from_dict(PLAIN)
    assert network.policies == ("ML-ML", "ML-OU")
    for pair in mdirp.Policy:
        result = mdirp.solve(network, pair, iterations=100, threads=1)
        assert result.plan.policy == pair and mdirp.check(network, result.plan).valid


DEPOT = ("depot.csv", b"Name,x,y\nYard,0,0\n")
FARMS = ("customers.csv", b"Name,x,y\nFarm,30,0\nSchool,30,40\nHotel,5,5\n")
TRUCK = {"vehicle.capacity": 9000}


@pytest.mark.parametrize(
    ("others", "name", "rows"),
    [
        ([], "day", "Name,Type,x,y,Litres|Yard,depot,0,0,|Farm,customer,30,0,3000|School,customer,30,40,900"),
        ([DEPOT], "orders", "Order No,Customer,x,y,Qty|7,Farm,30,0,1000|8,School,30,40,900|9,Farm,30,0,2000"),
        ([DEPOT], "run", "Name,x,y,Pallets,Date|Farm,30,0,3000,2027-03-16|School,30,40,900,2027-03-16"),
        ([DEPOT, FARMS], "orders", "Customer,Quantity|Farm,1000|School,900|Farm,2000"),
        ([DEPOT, FARMS], "orders", "Date,Customer,Quantity|2027-03-16,Farm,3000|2027-03-16,School,900"),
    ],
)
def test_a_list_of_one_days_orders_is_enough(others, name, rows):
    reading = load([*others, (f"{name}.csv", rows.replace("|", "\n").encode())], settings=TRUCK)
    assert not reading.warnings and "2 orders for one period" in " ".join(reading.notes)
    plan = mdirp.solve(reading.instance, iterations=100, threads=1).plan
    assert {stop.customer: stop.quantity for stop in plan.routes[0].stops} == {"Farm": 3000, "School": 900}
    assert plan.cost.total == pytest.approx(120)


def test_orders_may_name_products():
    orders = b"Customer,Product,Litres\nFarm,Diesel,1000\nFarm,Petrol,500\nSchool,Diesel,900\n"
    farm, *_ = load([DEPOT, FARMS, ("orders.csv", orders)], settings=TRUCK).instance.customers
    assert [(order.product, order.quantity) for order in farm.orders] == [("Diesel", 1000), ("Petrol", 500)]


def test_orders_of_several_days_are_not_added_up():
    orders = b"Name,x,y,Litres,Booked date\nFarm,30,0,3000,2027-03-16\nFarm,30,0,900,2027-03-17\n"
    with pytest.raises(InputError, match="Keep the rows of one day"):
        load([DEPOT, ("customers.csv", orders)], settings=TRUCK)


def test_a_daily_rate_without_a_tank_is_one_order_only_with_a_warning():
    reading = load([DEPOT, ("customers.csv", b"Name,x,y,Daily demand\nFarm,30,0,800\n")], settings=TRUCK)
    assert "1 order for one period" in reading.warnings[0]


def test_commands_show_two_policies_and_still_write_four(tmp_path):
    (tmp_path / "plain.json").write_text(json.dumps(PLAIN))
    line = [sys.executable, "-m", "mdirp", "compare", "plain.json", "--iterations", "100", "--out", "plans"]
    said = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "ML-OU" in said and "OU-ML" not in said and "OU-OU" not in said
    assert {file.stem for file in (tmp_path / "plans").iterdir()} == set(mdirp.Policy)
