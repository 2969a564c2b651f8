import json

import pytest

from mdirp import InputError, Instance
from mdirp.model.arrays import arrays_of
from mdirp.whatif import Add, Close, Move, SafetyStock, Scale, Scenario, Set
from mdirp.whatif.scenario import name_for, with_changes, without_change
from tests.networks import example

NETWORK = Instance.from_dict(example(units={"quantity": "L", "currency": "R$", "period": "day"}))


def changed(*changes, baseline=NETWORK):
    return Scenario("x", changes).apply(baseline)


CASES = [
    (Scale("customers.demand", 1.1), lambda n: [c.demand for c in n.customers], [11, 22], "Demand up 10%"),
    (
        Scale("customers.demand", 0.5, ["B"]),
        lambda n: [c.demand for c in n.customers],
        [10, 10],
        "Demand down 50% at B (to 10 L)",
    ),
    (
        Set("customers.demand", 0, ["A"], 2),
        lambda n: n.customers[0].demand,
        (10, 0, 10),
        "Demand at A, day 2: 0 L (was 10 L)",
    ),
    (
        Set("vehicle.fixed_cost", 25),
        lambda n: n.vehicle.fixed_cost,
        25,
        "Fixed cost per vehicle: R$ 25 (was R$ 10)",
    ),
    (
        Set("plants.max_vehicles", 2),
        lambda n: n.plants[0].max_vehicles,
        2,
        "Fleet limit per plant: 2 (was no limit)",
    ),
    (
        Set("suppliers.availability", None),
        lambda n: n.suppliers[0].availability,
        None,
        "Availability: no limit (was 80 L)",
    ),
    (Set("input_ratio", 0.3), lambda n: n.input_ratio, 0.3, "Blend ratio: 0.3 (was 0.5)"),
    (
        Scale("customers.capacity", 0.25),
        lambda n: [(c.capacity, c.initial_stock) for c in n.customers],
        [(10, 10), (15, 15)],
        "Tank size down 75% at customers (opening stock cut to fit in 1 tank)",
    ),
    (
        SafetyStock(0.25),
        lambda n: [c.min_stock for c in n.customers],
        [10, 15],
        "Safety stock: 25% of the tank (at all customers)",
    ),
    (Close("S"), lambda n: n.suppliers[0].availability, 0, "Close S"),
    (
        Close("P"),
        lambda n: (n.plants[0].max_vehicles, n.plants[0].initial_stock),
        (0, 0),
        "Close P (its 10 L of stock is not used)",
    ),
    (Move("A", (7, 8)), lambda n: (n.customers[0].x, n.customers[0].y), (7, 8), "Move A (to x 7, y 8)"),
    (
        Add("customer", "N", (3, 5)),
        lambda n: (n.customers[2].demand, n.customers[2].y),
        (20, 5),
        "Add the customer N (like B)",
    ),
    (
        Add("plant", "N", (3, 5)),
        lambda n: (n.plants[1].capacity, n.plants[1].initial_stock),
        (60, 0),
        "Add the plant N (like P, but starting empty)",
    ),
]


@pytest.mark.parametrize(("change", "look", "expected", "words"), CASES)
def test_a_change_does_what_it_says_and_survives_saving(change, look, expected, words):
    scenario = Scenario.from_dict(json.loads(json.dumps(Scenario("x", [change]).to_dict())))
    assert look(scenario.apply(NETWORK)) == expected
    assert [str(said) for said in scenario.describe(NETWORK)] == [words]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([Scale("customers.demnad", 2)], 'Did you mean "customers.demand"'),
        ([Close("PP")], 'Did you mean "P"'),
        ([Scale("customers.demand", 2, ["P"])], "P is a plant"),
        ([Scale("customers.demand", -1)], "Use 0 or more"),
        ([Set("vehicle.capacity", 0)], "above 0"),
        ([Set("vehicle.fixed_cost", None)], "cannot be left empty"),
        ([Set("customers.min_stock", 50, ["A"])], "min_stock is 50 but capacity is 40"),
        ([Set("customers.demand", 1, period=4)], "from 1 to 3"),
        ([Add("plant", "A", (0, 0))], "Choose another name"),
        ([Close("P"), Move("P", (1, 1))], "P is closed"),
    ],
)
def test_a_change_that_does_not_fit_is_explained(changes, message):
    with pytest.raises(InputError, match=message):
        changed(*changes)


def test_a_later_change_to_all_sites_does_not_reopen_a_closed_one():
    network = changed(
        Close("P"), Close("S"), Set("plants.max_vehicles", 5), Set("suppliers.availability", None)
    )
    assert (network.plants[0].max_vehicles, network.suppliers[0].availability) == (0, 0)


def test_a_table_of_distances_is_extended_in_proportion_and_can_be_edited():
    ids = [site.id for site in NETWORK.sites]
    table = {"ids": ids, "values": (2 * arrays_of(NETWORK).distance).tolist()}
    baseline = Instance.from_dict(example(distance_matrix=table))
    changes = Add("supplier", "N", (0, 10)), Move("A", (0, 1)), Set("distance", 99, ["P", "B"])
    net = arrays_of(changed(*changes, baseline=baseline))
    legs = [("P", "N"), ("N", "A"), ("P", "B"), ("B", "P")]
    assert [net.distance[net.node[a], net.node[b]] for a, b in legs] == pytest.approx([20, 18, 99, 10])
    assert "estimated" in Scenario("x", changes).describe(baseline)[0].detail


def test_changes_replace_their_like_and_can_be_taken_back():
    first = [Scale("customers.demand", 1.1), Add("plant", "N", (1, 1)), Move("N", (2, 2))]
    changes = with_changes(first, [Scale("customers.demand", 1.2)])
    assert name_for(NETWORK, changes) == "Add the plant N and 2 more changes"
    assert without_change(changes, 0) == [Scale("customers.demand", 1.2)]
