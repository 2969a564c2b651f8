"""Changes to networks with vehicle types, hours, prices and products."""

import json

import numpy as np
import pytest

from mdirp import InputError, Instance
from mdirp.model.arrays import arrays_of
from mdirp.sample_data import load
from mdirp.whatif import (
    Add,
    AddVehicle,
    Close,
    ClosedOn,
    Compartments,
    Fleet,
    Meters,
    Move,
    OpeningHours,
    OpenLonger,
    RemoveVehicle,
    SafetyStock,
    Scale,
    Scenario,
    Set,
)
from mdirp.whatif.scenario import with_changes, without_change
from mdirp.whatif.settings import SETTINGS, is_used, keys_used
from tests.fleet_networks import draw


def tank(product, capacity):
    return {"product": product, "capacity": capacity, "initial_stock": 20, "holding_cost": 0.1, "demand": 10}


def plant(name, x, **keys):
    return {"id": name, "x": x, "y": 0, "initial_stock": 0, "holding_cost": 0, "running_cost": 50, **keys}


NETWORK = Instance.from_dict(
    {
        "periods": 2,
        "period_labels": ["Saturday", "Sunday"],
        "units": {"quantity": "L", "currency": "R$"},
        "products": [{"id": "Petrol", "input_ratio": 0.27}, {"id": "Diesel", "input_ratio": 0}],
        "vehicles": [
            {"id": "Rigid", "capacity": 30, "compartments": [20, 10], "speed": 50, "max_hours": 8},
            {"id": "Artic", "capacity": 60, "compartments": [30, 30], "metered": False, "speed": 50},
        ],
        "suppliers": [{"id": "Mill", "x": 0, "y": 9, "price": 2, "window": [6, 16], "availability": 90}],
        "plants": [
            plant("West", 0, fleet={"Rigid": 1, "Artic": 2}, window=[5, 22]),
            plant("Mid", 50, fleet={"Rigid": 1, "Artic": 2}),
            plant("East", 100),
        ],
        "customers": [
            {"id": "A", "x": 40, "y": 5, "window": [8, 17], "vehicles": ["Rigid"], "plants": ["Mid"]}
            | {"tanks": [tank("Petrol", 40), tank("Diesel", 30) | {"demand_sd": 2}]},
            {"id": "B", "x": 60, "y": 5, "closed": [2], "tanks": [tank("Petrol", 50)]},
        ],
    }
)


def each(name):
    return lambda net: [np.asarray(getattr(kind, name)).tolist() for kind in net.types]


CASES = [
    (
        Scale("customers.demand", 1.5, product="Diesel"),
        lambda net: (net.demand[:, 0].tolist(), net.demand_sd[1, 0]),
        ([10, 15, 10], 3),
        "Diesel demand up 50% (to 15 L)",
    ),
    (
        Set("customers.capacity", 15, ["A"], product="Petrol"),
        lambda net: (net.tanks.capacity.tolist(), net.tanks.initial[0]),
        ([15, 30, 50], 15),
        "Petrol tank size at A: 15 L (was 40 L; opening stock cut to fit in 1 tank)",
    ),
    (
        Set("input_ratio", 0.3, product="Petrol"),
        lambda net: net.ratios.tolist(),
        [0.3, 0],
        "Petrol blend ratio: 0.3 (was 0.27)",
    ),
    (
        SafetyStock(0.1, product="Petrol"),
        lambda net: net.tanks.floor[:, 0].tolist(),
        [4, 0, 5],
        "Petrol safety stock: 10% of the tank (at all customers)",
    ),
    (
        Set("vehicle.capacity", 45, vehicle="Rigid"),
        each("compartments"),
        [[30, 15], [30, 30]],
        "Rigid vehicle size: 45 L (was 30 L; compartments in proportion)",
    ),
    (Set("vehicle.max_hours", 9), each("max_hours"), [9, 9], "Shift length: 9 h"),
    (
        Set("suppliers.price", 3, ["Mill"], 2),
        lambda net: net.price.tolist(),
        [[2, 3]],
        "Price at Mill, Sunday: R$ 3 (was R$ 2)",
    ),
    (
        Fleet(1, ["West"], "Artic"),
        lambda net: net.fleet[0].tolist(),
        [1, 1],
        "One Artic fewer at West (1, was 2)",
    ),
    (
        Fleet(0, ["East"], "Rigid"),
        lambda net: net.fleet[2].tolist(),
        [0, 3],
        "Rigid fleet at East: 0 (was no limit)",
    ),
    (
        AddVehicle("Van", "Rigid", {"capacity": 15}, 2),
        lambda net: (net.types[2].compartments, net.fleet[:, 2].tolist(), net.admits[0].tolist()),
        ((10, 5), [2, 2, np.inf], [True, False, True]),
        "Add the type Van (like Rigid; vehicle size 15 L; 2 at each plant)",
    ),
    (
        RemoveVehicle("Rigid"),
        lambda net: (net.fleet[0].tolist(), net.admits[:2, 0].tolist()),
        ([2], [False, True]),
        "Do without the Rigid (no other type may call at A)",
    ),
    (
        Set("customers.vehicles", None, ["A"]),
        lambda net: net.admits.all(),
        True,
        "Any vehicle type may call at A",
    ),
    (
        Compartments([20, 20, 25], "Artic"),
        each("capacity"),
        [30, 65],
        "Artic compartments: 20 + 20 + 25 (was 30 + 30; now carries 65 L)",
    ),
    (
        Meters(False),
        each("metered"),
        [False, False],
        "No meters on all vehicles (a compartment serves one tank)",
    ),
    (
        OpeningHours(None, groups=["customers", "plants"]),
        lambda net: np.isfinite(net.closes).tolist(),
        [False] * 5 + [True],
        "Night deliveries (customers and plants open at any hour)",
    ),
    (
        OpeningHours((22, 5.5), ["B"]),
        lambda net: (net.opens[1], net.closes[1]),
        (22, 29.5),
        "B open 22:00–05:30 +1",
    ),
    (
        OpenLonger(2),
        lambda net: net.closes[:2].tolist(),
        [19, np.inf],
        "Closing time at customers: 2 h later",
    ),
    (
        ClosedOn([2]),
        lambda net: net.closed[:3].tolist(),
        [[False, True], [False, True], [False, False]],
        "No deliveries on Sunday (all customers are closed)",
    ),
    (ClosedOn([2], ["B"], closed=False), lambda net: net.closed.any(), False, "B open on Sunday"),
    (
        Close("Mid"),
        lambda net: (net.running_cost.tolist(), net.fleet[:2].tolist(), net.serves.all()),
        ([50, 0, 50], [[1, 2], [0, 0]], True),
        "Close Mid (saves R$ 100 of running costs; any plant may now serve A; its vehicles go with it)",
    ),
    (
        Close("Mid", move_vehicles=True),
        lambda net: net.fleet[:2].tolist(),
        [[2, 2], [0, 0]],
        "Close Mid (saves R$ 100 of running costs; any plant may now serve A; "
        "1 Rigid to West, 2 Artic to East)",
    ),
    (
        Close("A"),
        lambda net: (net.demand[:2].sum(), net.demand_sd.sum()),
        (0, 0),
        "Close A (its 40 L of stock is not used)",
    ),
    (
        Add("supplier", "N", (1, 1)),
        lambda net: (net.price[1, 0], net.closes[-1], net.availability[1]),
        (2, 16, np.inf),
        "Add the supplier N (like Mill, but with no limit)",
    ),
    (
        Add("plant", "N", (45, 0)),
        lambda net: (net.running_cost[3], net.fleet[3].tolist(), net.serves[3, 0]),
        (50, [1, 2], True),
        "Add the plant N (like Mid, but starting empty)",
    ),
]


@pytest.mark.parametrize(("change", "look", "expected", "words"), CASES)
def test_a_change_does_what_it_says_and_survives_saving(change, look, expected, words):
    scenario = Scenario.from_dict(json.loads(json.dumps(Scenario("x", [change]).to_dict())))
    assert look(arrays_of(scenario.apply(NETWORK))) == expected
    assert [str(said) for said in scenario.describe(NETWORK)] == [words]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([Scale("customers.demand", 2, product="Disel")], 'Did you mean "Diesel"'),
        ([Scale("customers.demand", 2, ["B"], product="Diesel")], "no tank of Diesel at B"),
        ([Scale("plants.capacity", 2, product="Diesel")], "Leave out the product"),
        ([Set("input_ratio", 0.3)], "Name one"),
        ([Fleet(1)], 'Name one: "Rigid" or "Artic"'),
        ([Fleet(-1, vehicle="Rigid")], "cannot have -1"),
        ([AddVehicle("Rigid", "Artic")], "Choose another name"),
        ([RemoveVehicle("Rigid"), RemoveVehicle("Artic")], "the only vehicle type"),
        ([ClosedOn([3])], "1 to 2"),
        ([Compartments([10, 0], "Rigid")], "above 0"),
    ],
)
def test_a_change_that_does_not_fit_is_explained(changes, message):
    with pytest.raises(InputError, match=message):
        Scenario("x", changes).apply(NETWORK)


@pytest.mark.parametrize("seed", range(16))
def test_every_setting_and_site_can_be_changed_on_networks_with_every_rule(seed):
    network = draw(seed, products=seed % 2 == 1, orders=seed > 11)
    used = [key for key in SETTINGS if is_used(network, key)]
    assert Scenario("x", [Scale(key, 1) for key in used]).apply(network) == network
    changes = [Add(role, role, (5, 5)) for role in ("plant", "customer", "supplier")]
    changes += [Scale("vehicle.capacity", 1.1), Move("C1", (9, 9)), Close("S1")]
    net = arrays_of(Scenario("x", [*changes, Close("P1", move_vehicles=True)]).apply(network))
    assert (
        arrays_of(Scenario("x", [Close("C2")]).apply(network)).demand.sum() < arrays_of(network).demand.sum()
    )
    assert net.serves[1:].any(axis=0).all() and net.running_cost[0] == net.max_vehicles[0] == 0
    hours = net.driving_hours(0, net.node["plant"], np.arange(len(net.node)))
    assert (hours >= 0).all() and ("no_road" in net.rules or np.isfinite(hours).all())


def test_a_new_sites_driving_times_are_in_proportion_to_the_tables():
    table = {
        "ids": [site.id for site in NETWORK.sites],
        "values": (arrays_of(NETWORK).distance / 20).tolist(),
    }
    baseline = Instance.from_dict(NETWORK.to_dict() | {"duration_matrix": table})
    scenario = Scenario("x", [Add("customer", "N", (0, 40)), Set("duration", None, ["A", "B"])])
    net = arrays_of(scenario.apply(baseline))
    assert net.driving_hours(0, [net.node["West"], 0], [net.node["N"], 1]) == pytest.approx([2, np.inf])
    assert "driving times are estimated" in scenario.describe(baseline)[0].detail


def test_changes_for_other_products_and_types_stand_side_by_side():
    first = [
        Scale("customers.demand", 2, product="Diesel"),
        AddVehicle("Van", "Rigid"),
        Fleet(3, vehicle="Van"),
    ]
    changes = with_changes(first, [Scale("customers.demand", 2, product="Petrol")])
    assert len(changes) == 4 and without_change(changes, 1) == [first[0], changes[3]]


def test_the_first_releases_changes_are_saved_as_they_were():
    saved = Scenario("x", [Scale("customers.demand", 2), SafetyStock(0.1), Close("P")]).to_dict()["changes"]
    assert saved == [
        {"key": "customers.demand", "factor": 2, "sites": [], "kind": "scale"},
        {"share": 0.1, "sites": [], "kind": "safety_stock"},
        {"site": "P", "kind": "close"},
    ]


def test_the_papers_network_is_offered_no_later_setting():
    assert keys_used(load("tiny"), "suppliers") == ["suppliers.availability", "suppliers.x", "suppliers.y"]
    assert len(keys_used(load("tiny"), "vehicle")) == 4
