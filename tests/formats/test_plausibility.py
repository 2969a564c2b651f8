"""A network's parts are held against each other, and ordinary ones pass in silence."""

import json
import random

import pytest

from mdirp import sample_data
from mdirp.formats import dumps, load
from tests.fleet_networks import draw
from tests.formats.planner import truth


def doubts(raw):
    return load([("a.json", json.dumps(raw).encode())]).warnings


def doubts_but_for_water(raw):
    """For sites that are scattered with no regard to the coast."""
    return [line for line in doubts(raw) if "in the sea" not in line]


def network(vehicle=(), **customer):
    raw = truth().to_dict()
    raw["vehicle"] |= {"fixed_cost": 600, **dict(vehicle)}
    raw["customers"] = [site | customer for site in raw["customers"]]
    return raw


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        (network(demand=36_000), "more in a period than their tanks hold"),
        (network(demand=1.2), "over a thousand periods"),
        (network(vehicle={"capacity": 30}), "A vehicle carries 30,"),
        (network(capacity=15, initial_stock=6, min_stock=1, demand=1.2), "a usual tank holds only 15"),
        (network(vehicle={"cost_per_distance": 480}), "Is it for 100 km?"),
        (network(vehicle={"speed": 0.9}), "not a truck's"),
        (network(holding_cost=5.9), "not a price or a yearly rate"),
        ({**network(demand=[9000, 8000, 7100, 6000, 5200]), "periods": 5}, "as a tank's level does"),
    ],
)
def test_parts_that_do_not_suit_each_other(raw, words):
    assert [words in line for line in doubts(raw)] == [True]


def test_one_row_in_another_unit():
    raw = network()
    raw["customers"][0] |= {"capacity": 15, "initial_stock": 6, "min_stock": 1, "demand": 1.2}
    assert ['"Itu" hold at most 15' in line for line in doubts(raw)] == [True]


def test_a_free_leg_in_an_instance_file():
    ids = [site.id for site in truth().sites]
    values = [[0 if a == b or {a, b} == {0, 1} else 110 for b in range(5)] for a in range(5)]
    raw = {**network(), "distance": "matrix", "distance_matrix": {"ids": ids, "values": values}}
    assert any('"Itu" to "São Roque" is zero' in line for line in doubts(raw))


def test_sites_on_both_sides_of_the_date_line_raise_no_doubt():
    raw = network()
    sites = [*raw["suppliers"], *raw["plants"], *raw["customers"]]
    for site, lon in zip(sites, (179.2, -179.7, 179.8, -179.5, 179.5), strict=True):
        site.update(lat=-16.5, lon=lon)
    assert doubts_but_for_water(raw) == []


def test_our_own_networks_raise_no_doubt():
    networks = [
        *map(sample_data.load, sample_data.SAMPLES),
        *(draw(seed, products=seed % 2) for seed in range(20)),
    ]
    assert [line for each in networks for line in load([("a.json", dumps(each).encode())]).warnings] == []


@pytest.mark.outside
def test_nor_do_the_reference_cases(cases):
    files = [
        path for name in ("paper", "fuel", "routing") for path in sorted(cases.glob(f"{name}/*.json"))[:5]
    ]
    assert files and [line for path in files for line in load(path).warnings] == []


@pytest.mark.parametrize("centre", [(39, 35), (9, 8), (51.5, 0), (0, 33), (-25, -51), (45, 45)])
def test_nor_do_regions_where_swapped_or_negated_angles_land_nearby(centre):
    for seed in range(8):
        rng, raw = random.Random(seed), network()
        raw["customers"] = [{**raw["customers"][0], "id": f"C{n}"} for n in range(rng.randint(4, 30))]
        for site in (*raw["customers"], *raw["plants"], *raw["suppliers"]):
            site["lat"], site["lon"] = (angle + rng.uniform(-2, 2) for angle in centre)
        assert doubts_but_for_water(raw) == []
