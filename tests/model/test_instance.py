import pytest

from mdirp import InputError, Instance, Plan
from tests.networks import example, random_network


def refusal(raw, kind=Instance):
    with pytest.raises(InputError) as caught:
        kind.from_dict(raw)
    return [str(problem) for problem in caught.value.problems]


@pytest.mark.parametrize("seed", range(20))
def test_an_instance_survives_its_own_file(seed):
    instance = random_network(seed)
    assert Instance.from_dict(instance.to_dict()) == instance


def test_null_means_absent():
    nulls = example(units=None, road_factor=None, distance=None)
    nulls["plants"][0].update(inflow=None, min_stock=None)
    assert Instance.from_dict(nulls) == Instance.from_dict(example())


def test_all_problems_come_at_once_with_place_value_and_way_out():
    raw = example()
    raw["vehicle"]["max_route_distanse"] = 5
    raw["customers"][0].update(initial_stock=18000, capacity=15000)
    raw["customers"][1].update(demand=[1, -2])
    assert refusal(raw) == [
        'Vehicle: the key "max_route_distanse" is unknown. Did you mean "max_route_distance"?',
        "Customers, entry 1 (A): initial_stock is 18,000 but capacity is 15,000. "
        "Lower the stock or raise the capacity.",
        "Customers, entry 2 (B): entry 2 of demand is -2. Use 0 or more.",
        "Customers, entry 2 (B): demand has 2 values but periods is 3. Give one value for each period.",
    ]


def test_another_kind_of_file_or_a_later_version_is_named():
    assert "Upgrade mdirp" in refusal(example(version=4))[0]
    assert "Choose an mdirp plan file" in refusal(example(format="mdirp-instance"), Plan)[0]


def test_a_malformed_plan_names_the_stop():
    routes = [{"period": 1, "plant": "P", "stops": [{"customer": "A"}]}]
    assert refusal({"policy": "ML-ML", "routes": routes}, Plan) == [
        "Plan, route 1, stop 1: quantity is missing. Add it."
    ]
