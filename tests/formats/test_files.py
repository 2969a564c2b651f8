"""Instance, benchmark and plan files, settings, and writing."""

import json
import pickle
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mdirp import InputError, Instance, Plan, check, read, read_plan, write
from mdirp.formats import apply_settings, dumps, load, parse_settings, workbook_bytes
from mdirp.reports import Entry, export, plans_report
from tests.formats.planner import csv_file, refused, truth, xlsx, zipped
from tests.networks import example, random_network

TEXT = json.dumps(example(name="Paraná"), ensure_ascii=False, indent=1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_json_in_any_encoding_and_under_any_name(encoding):
    assert read(("upload", TEXT.encode(encoding))) == Instance.from_dict(example(name="Paraná"))


def test_a_stray_byte_in_utf8():
    reading = load([("a.json", TEXT.replace("Paraná", "São Paraná ?").encode().replace(b"?", b"\xe9"))])
    assert reading.instance.name == "São Paraná é" and "line 2" in reading.warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace('"periods": 3,', '"periods": 3'), "a.json, line 4, column 2"),
        (TEXT[:-2] + ",}", "Remove the comma"),
        (TEXT[:-20], "ends too early"),
        ("// mine\n" + TEXT, "no comments"),
        (TEXT.replace('"id": "A",', '"id": "A", "x": 7,'), '"x" stands twice for "A", as 7 and 3'),
        (TEXT.replace('"capacity": 40', '"capacity": NaN'), "(A): capacity is nan"),
        (TEXT.replace('"capacity": 40', '"capacity": 1e999'), "(A): capacity is inf"),
        (TEXT.replace('"capacity": 40', '"capacity": ' + "9" * 5000), "thousands of digits"),
        (TEXT.replace("fixed_cost", "fixed_cots"), 'Did you mean "fixed_cost"'),
        ("[" * 100_000, "nested too deeply"),
        ('{"format": "mdirp-plan"}', "Choose an mdirp instance file"),
        ("  ", "empty"),
    ],
    ids=lambda value: value[-25:],
)
def test_bad_json(text, words):
    assert words in str(refused([("a.json", text.encode())]))


def test_a_refusal_crosses_processes(tmp_path):
    error = refused([tmp_path / "absent.json"])
    assert "no such file" in str(pickle.loads(pickle.dumps(error)))


DIMACS = "3 2 90 2\n0 1.0 2.0 50 30 0.3\n1 4.0 6.0 10 20 0 10 0.2\n2 7.0 2.0 15 30 5 15 0.1\n"
ARCHETTI = " 3 2 90\r\n 1 1.0 2.0 50 30 .30\r\n 2 4.0 6.0 10 20 0 10 .20\r\n 3 7.0 2.0 15 30 5 15 .10\r\n\r\n"


@pytest.mark.parametrize(("text", "vehicles"), [(DIMACS, 2), (ARCHETTI, 1)])
def test_benchmark_files(text, vehicles):
    plant = {"id": "P0", "x": 1, "y": 2, "initial_stock": 50, "holding_cost": 0.3, "inflow": 30}
    second = {"id": "C2", "x": 7, "y": 2, "capacity": 30, "initial_stock": 15, "min_stock": 5}
    raw = read(("small.dat", text.encode())).to_dict()
    assert raw["plants"] == [{**plant, "max_vehicles": vehicles}]
    assert raw["customers"][1] == {**second, "holding_cost": 0.1, "demand": 15}
    assert (raw["periods"], raw["input_ratio"], raw["distance"]) == (2, 1, "euclidean_rounded")


def test_bad_benchmark_files():
    assert "line 3: " in str(refused([("a.dat", DIMACS.replace("20 0 10", "20 10").encode())]))
    assert "announces 4 nodes" in str(refused([("a.dat", b"4" + DIMACS[1:].encode())]))


def test_settings_change_any_input():
    typed = [
        "vehicle_capacity=500",
        "input_ratio=27%",
        "currency=R$",
        "suppliers.availability=none",
        "name=a=b",
    ]
    instance = read(("a.json", TEXT.encode()), settings=parse_settings(typed))
    assert (instance.vehicle.capacity, instance.vehicle.fixed_cost, instance.input_ratio) == (500, 10, 0.27)
    assert (instance.units.currency, instance.suppliers[0].availability, instance.name) == ("R$", None, "a=b")


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("vehicle.capasity=1", 'Did you mean "vehicle.capacity"'),
        ("periods", "KEY=VALUE"),
        ("periods=five", "not a number"),
        ("vehicle.capacity=30,000", "two ways"),
        ("read.dates=us", "day-first or month-first"),
        ("read.encoding=zip", "not an encoding"),
        ("periods=0", "Use 1 or more"),
        ("periods=367", "at most 366"),
        ("input_ratio=nan", "finite"),
    ],
)
def test_bad_settings(typed, words):
    with pytest.raises(InputError, match=words):
        read(("a.json", TEXT.encode()), settings=parse_settings([typed]))


def test_the_horizon_is_cut_or_repeated():
    dated = Instance.from_dict(
        {**truth().to_dict(), "period_labels": ["2027-03-30", "2027-03-31", "2027-04-01"]}
    )
    notes = []
    assert apply_settings(dated, {"periods": 2}).customers[0].demand == (1200, 1300)
    longer = apply_settings(dated, {"periods": 5}, notes)
    assert longer.customers[0].demand == (1200, 1300, 950, 1200, 1300)
    assert longer.period_labels[-1] == "2027-04-03" and "repeated" in notes[0]
    files = [("a.xlsx", workbook_bytes(dated))]
    assert read(*files, settings={"periods": 5}) == longer


def test_writing_is_whole_or_nothing(tmp_path):
    for name in ("new/a.json", "a.XLSX"):
        write(truth(), tmp_path / name)
        assert read(tmp_path / name) == truth()
    for name, words in (
        ("new", "cannot be written"),
        ("a.XLSX/b.json", "cannot be written"),
        ("a.pdf", ".xlsx"),
    ):
        with pytest.raises(InputError, match=words):
            write(truth(), tmp_path / name)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.XLSX", "a.json", "new"]


def assert_survives(instance):
    assert read(("a.json", dumps(instance).encode())) == instance
    back = read(("a.xlsx", workbook_bytes(instance)))

    def rounded(value):
        return json.loads(dumps(value), parse_float=lambda text: pytest.approx(float(text), rel=1e-15, abs=0))

    assert json.loads(dumps(back)) == rounded(instance)


@pytest.mark.parametrize("seed", range(12))
def test_any_network_survives_our_workbook(seed):
    assert_survives(random_network(seed))


AWKWARD = [
    *(
        "Total",
        "total 2",
        " a ",
        "a",
        "A",
        " ",
        "007",
        "7",
        "1.200",
        "=1+1",
        "<b>x</b>",
        "<r>x</r>",
        "${1}",
        "-",
    ),
    *("id", "customer", "from", "to", "Mon", "2027-03-30", "#N/A", "a\nb", "a\r\nb", "\t", "\x01", "_x000D_"),
    *("é", "e\u0301", "\xa0", "'a", '="007"', "format", "Customers", "Plants", "*", "n/a", "1", "2", "&amp;"),
]
NAMES = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=8)


def renamed(instance, names, labels):
    new = dict(zip((site.id for site in instance.sites), names, strict=False))
    raw = instance.to_dict()
    for site in (*raw["suppliers"], *raw["plants"], *raw["customers"]):
        site["id"] = new[site["id"]]
    if "distance_matrix" in raw:
        raw["distance_matrix"]["ids"] = [new[name] for name in raw["distance_matrix"]["ids"]]
    texts = {"name": labels[0], "units": {"quantity": names[0], "period": names[1]}}
    return Instance.from_dict({**raw, **texts, "period_labels": labels[: instance.periods]})


@pytest.mark.parametrize("seed", [0, 3, 9])
def test_awkward_names_survive(seed):
    assert_survives(
        renamed(random_network(seed, customers=len(AWKWARD) - 6), AWKWARD, ["", "Total", "1", "1"])
    )


@settings(max_examples=15)
@given(st.integers(0, 999), st.lists(NAMES, min_size=9, max_size=9, unique=True), st.lists(NAMES, min_size=4))
def test_any_names_survive(seed, names, labels):
    assert_survives(renamed(random_network(seed, customers=3), names, labels))


ROUTES = [
    ["Period", "Route", "Plant", "Stop", "Customer", "Quantity (L)", "Load on board"],
    ["2027-03-31", "A", "Paulínia", 2, "007", 1500, 0],
    ["31/03/2027", "A", "Paulínia", 1, "itu", 2000, 1500],
    [3, "A", "Paulínia", 1, "São Roque", 100, 0],
    ["", "", "", 2, "Itu", 50, 0],
    ["Total", "", "", "", "", 3650],
]
PICKUPS = [["Period", "Plant", "Supplier", "Quantity"], [1, "Paulínia", "Usina Açu", 900]]


def test_a_schedule_is_a_plan():
    dated = Instance.from_dict(
        {**truth().to_dict(), "period_labels": ["2027-03-30", "2027-03-31", "2027-04-01"]}
    )
    files = [csv_file("routes.csv", ROUTES), csv_file("pickups.csv", PICKUPS)]
    for file in (xlsx({"Routes": ROUTES, "Pickups": PICKUPS})[0], files, zipped(files)[0]):
        plan = read_plan(file, dated)
        stops = [
            (route.period, [(stop.customer, stop.quantity) for stop in route.stops]) for route in plan.routes
        ]
        assert stops == [(2, [("Itu", 2000), ("007", 1500)]), (3, [("São Roque", 100), ("Itu", 50)])]
        assert [(pickup.period, pickup.quantity) for pickup in plan.pickups] == [(1, 900)]
        assert check(dated, plan).violations == ()


def test_a_bad_schedule_names_every_row():
    rows = [ROUTES[0], ["soon", 1, "Paulínia", 1, "Itu", 5], [1, 1, "Paulínia", 2, "Iut", "lots"]]
    with pytest.raises(InputError) as caught:
        read_plan(csv_file("mine.csv", rows), truth())
    assert [problem.place[:15] for problem in caught.value.problems] == [
        "mine.csv, row 2",
        *["mine.csv, row 3"] * 2,
    ]
    with pytest.raises(InputError, match="No plan was found"):
        read_plan(("a.xlsx", workbook_bytes(truth())), truth())


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_our_reports_are_read_back_as_plans(suffix):
    raw = example(period_labels=["2", "Mon", "Mon"], units={"quantity": "L"})
    raw["customers"][0]["id"], raw["customers"][1]["id"] = "=1+1", "Total"
    instance = Instance.from_dict(raw)
    stops = [{"customer": "Total", "quantity": 60}, {"customer": "=1+1", "quantity": 40}]
    pickups = [{"period": 2, "plant": "P", "supplier": "S", "quantity": 45}]
    routes = [{"period": 2, "plant": "P", "stops": stops}]
    plan = Plan.from_dict({"instance": "example", "policy": "ML-OU", "pickups": pickups, "routes": routes})
    file = (f"report{suffix}", export(plans_report([Entry.checked("plan", instance, plan)]), suffix))
    assert read_plan(file, instance) == plan
    if suffix == ".xlsx":
        reading = load([file])
        assert (reading.instance, reading.warnings) == (instance, ())


def test_the_manuals_examples():
    manual = (Path(__file__).parents[2] / "docs" / "data.md").read_text(encoding="utf-8")
    network, plan = (
        ("a.json", text.encode()) for text in re.findall(r"```json\n(.*?)```", manual, re.DOTALL)
    )
    assert check(read(network), read_plan(plan)).violations == ()
