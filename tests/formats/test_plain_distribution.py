"""A depot, tanks and a truck are enough: no input, blending, suppliers or cost of stock."""

import copy
import json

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
