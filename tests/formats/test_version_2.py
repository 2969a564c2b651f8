"""Version 2 in the workbook, in --set and in the manual's tables, which all derive from the declared keys."""

import io
import runpy
from pathlib import Path

import openpyxl
import pytest

from mdirp import InputError, Instance, read, sample_data
from mdirp.formats import apply_settings, load, parse_settings, workbook_bytes
from mdirp.formats.keys import LISTS, SETTING_KEYS, SITE_KEYS
from mdirp.formats.tables.words.vocabulary import COLUMNS, SETTINGS
from mdirp.model.fields import keys_of
from tests.fleet_networks import draw
from tests.formats.planner import truth
from tests.formats.test_files import assert_survives

DOCS = Path(__file__).parents[2] / "docs"


def sheets_of(data):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(data))}


@pytest.mark.parametrize("seed", range(6))
def test_any_network_survives_our_workbook(seed):
    assert_survives(draw(seed, products=seed % 2))


def test_the_reference_networks_survive(cases):
    files = [
        path
        for name in ("tiny-fleet", "tiny-products")
        for path in sorted(cases.glob(f"{name}/*.json"))[::30]
    ]
    for path in [*files, *cases.glob("fuel/products-50.json")]:
        assert_survives(read(path))


def awkward():
    raw = truth().to_dict()
    del raw["vehicle"], raw["input_ratio"]
    raw["vehicles"] = [
        {"id": "all", "capacity": 10.5, "compartments": [5.25, 5.25], "metered": False, "speed": 50},
        {"id": "Total, or not", "capacity": 3, "compartments": [3], "speed": 50, "max_hours": 0},
        {"id": " 7", "capacity": 3, "speed": 50},
    ]
    raw["products"] = [{"id": name, "input_ratio": 0} for name in ("Total", "total", "unsold")]
    raw["suppliers"][0] |= {"price": [1, 0, 2], "vehicles": [], "window": [0, 0], "closed": [3, 1]}
    raw["plants"][0] |= {"fleet": {}, "window": [8.15, 1000 / 3], "max_pickups": 0}
    tank = {"capacity": 0, "initial_stock": 0, "holding_cost": 0, "demand": 0}
    tanks = [
        {**tank, "product": "total"},
        {**tank, "product": "Total", "demand": [0, 0, 0], "demand_sd": [1, 2, 3]},
    ]
    lists = (["all"], ["Total, or not", " 7"], None)
    raw["customers"] = [
        {
            "id": site["id"],
            "lat": site["lat"],
            "lon": site["lon"],
            "tanks": tanks,
            "vehicles": names,
            "window": [22, 30],
            "service_hours": 30,
        }
        for site, names in zip(raw["customers"], lists, strict=True)
    ]
    ids = [site.id for site in truth().sites]
    raw["duration_matrix"] = {
        "ids": ids,
        "values": [[None if a == b + 1 else a * b for b in range(5)] for a in range(5)],
    }
    return Instance.from_dict(raw)


def test_awkward_values_survive():
    assert_survives(awkward())
    assert_survives(
        apply_settings(truth(), {"vehicle.id": "Rigid", "plants.fleet": "2 Rigid", "vehicle.metered": "no"})
    )


def test_the_simple_workbook_shows_nothing_new_and_the_full_one_every_key():
    simple, full = (sheets_of(workbook_bytes(truth(), full=form)) for form in (False, True))
    assert list(simple) == ["Settings", "Suppliers", "Plants", "Customers", "Demand"]
    assert simple["Suppliers"][0] == ("id", "lat", "lon", "availability") and simple["Settings"][-1][:2] == (
        "version",
        1,
    )
    for group, model in LISTS.items():
        assert set(keys_of(model)) - set(full[group.capitalize()][0]) <= {
            "x",
            "y",
            "fleet",
            "tanks",
            "orders",
        }


@pytest.mark.parametrize("network", [truth, lambda: sample_data.load("northeast-fuel")])
def test_the_full_template_comes_back_unchanged(network):
    reading = load([("a.xlsx", workbook_bytes(network(), full=True))])
    assert (reading.instance, reading.warnings) == (network(), ())


def test_the_full_template_filled_in():
    book, stream = openpyxl.load_workbook(io.BytesIO(workbook_bytes(truth(), full=True))), io.BytesIO()
    book["Vehicles"]["A2"] = "Artic"
    book["Vehicles"].append(["Rigid", 15000])
    book["Fleet"].append(["Paulínia", "Rigid", 2])
    book["Prices"].append(["Usina Açu", 2.9, 3, 3.1])
    book.save(stream)
    instance = read(("a.xlsx", stream.getvalue()))
    assert ([kind.id for kind in instance.vehicles], dict(instance.plants[0].fleet)) == (
        ["Artic", "Rigid"],
        {"Rigid": 2},
    )
    assert instance.suppliers[0].price == (2.9, 3, 3.1)


def changed(*assignments):
    raw = awkward().to_dict() | {"period_labels": ["Fri", "Sat", "Sun"]}
    raw["vehicles"] = [{"id": name, "capacity": 13000, "speed": 50} for name in ("Rigid", "Artic")]
    raw["products"][0]["id"] = "Diesel"
    for site in raw["customers"]:
        site["tanks"][1]["product"], site["vehicles"] = "Diesel", None
    return apply_settings(Instance.from_dict(raw), parse_settings(assignments))


def test_settings_for_types_products_and_sites():
    instance = changed(
        "vehicles.rigid.max_hours=9:30",
        "vehicle.max_hours=11",
        "vehicle.Artic.compartments=5+5+3",
        "vehicles.metered=no",
        "products.diesel.input_ratio=12%",
        "customers.capacity=500",
        "tanks.Diesel.min_stock=40",
        "customers.Itu.Diesel.demand=7",
        "customers.Sao Roque.window=8h-17h",
        "customers.closed=Sunday",
        "customers.service_hours=45 min",
        "suppliers.vehicles=Artic",
        "plants.Paulínia.fleet.Rigid=3",
    )
    rigid, artic = instance.vehicles
    assert (rigid.max_hours, artic.max_hours, artic.compartments, rigid.metered) == (
        9.5,
        11,
        (5000, 5000, 3000),
        False,
    )
    assert (instance.products[0].input_ratio, instance.suppliers[0].vehicles) == (0.12, ("Artic",))
    itu, roque, _ = instance.customers
    assert [(tank.capacity, tank.min_stock, tank.demand) for tank in itu.tanks] == [(500, 0, 0), (500, 40, 7)]
    assert (itu.window, roque.window, itu.closed, itu.service_hours) == ((22, 30), (8, 17), (3,), 0.75)
    assert dict(instance.plants[0].fleet) == {"Rigid": 3}


def test_the_horizon_cuts_and_repeats_every_list():
    short, long = changed("periods=2"), changed("periods=7", "customers.closed=Sat")
    assert (short.suppliers[0].closed, short.suppliers[0].price) == ((1,), (1, 0))
    assert (long.suppliers[0].closed, long.customers[0].closed) == ((1, 3, 4, 6, 7), (2, 5))
    assert (long.customers[0].tanks[1].demand_sd, len(long.customers[0].tanks[1].demand)) == (
        (1, 2, 3, 1, 2, 3, 1),
        7,
    )


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("vehicles.Rigd.speed=5", 'nearest is "Rigid"'),
        ("vehicles.Rigid.sped=5", 'Did you mean "vehicles.Rigid.speed"'),
        ("input_ratio=0.3", "products.NAME.input_ratio"),
        ("plants.window=17-8", '--set plants.window: window is "17-8". It closes before it opens'),
        ("vehicle.max_hours=long", "not a time"),
        ("vehicle.metered=perhaps", "Write yes or no"),
    ],
)
def test_bad_settings(typed, words):
    with pytest.raises(InputError, match=words):
        changed(typed)


def test_each_declared_heading_names_its_own_key():
    for vocabulary, keys in ((COLUMNS, SITE_KEYS), (SETTINGS, SETTING_KEYS)):
        names = [(name, h) for name, key in keys.items() for h in key.headings.replace("|", ",").split(",")]
        assert [
            (name, heading) for name, heading in names if heading.strip() and vocabulary.key(heading) != name
        ] == []


def test_the_manuals_tables_of_keys_agree_with_the_model():
    manual = (DOCS / "data.md").read_text(encoding="utf-8")
    assert runpy.run_path(str(DOCS / "key_tables.py"))["refreshed"](manual) == manual
