"""`convert`, `generate`, `report` and `study`, and what all commands say of bad input."""

import json

import pytest

import mdirp
from tests.cli.running import run
from tests.networks import example
from tests.places.networks import network_at
from tests.reports.test_plain_exports import ABOUT_INPUT, TRUCKS, words_in
from tests.reports.test_reports import by_hand
from tests.simulation.networks import network as one_shop


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "network.json").write_text(json.dumps(example()))
    mdirp.write(by_hand(), "plan.json")
    return tmp_path


def test_the_version_is_printed():
    assert run("--version").stdout == f"mdirp {mdirp.__version__}\n"


def test_convert_goes_to_a_workbook_and_back_with_its_settings():
    said = run("convert", "network.json", "--set", "vehicle.capacity=77", "--out", "book.xlsx").stdout
    assert said.startswith("Wrote book.xlsx: 2 customers, 1 plant and 1 supplier")
    run("convert", "book.xlsx", "--out", "again.json")
    assert mdirp.read("again.json") == mdirp.read("network.json", settings={"vehicle.capacity": 77})


def test_convert_asks_a_road_server_and_says_what_a_workbook_cannot_hold(osrm):
    mdirp.write(network_at(), "places.json")
    told = run("convert", "places.json", "--roads", osrm, "--out", "roads.xlsx").stderr
    assert "Distances: 100%" in told and "write a .json file" in told
    assert mdirp.read("roads.xlsx").distance == "matrix"
    assert (
        "End the name in" in run("convert", "places.json", "--roads", osrm, "--out", "a.csv", status=2).stderr
    )


def test_generate_repeats_itself_for_a_seed_and_takes_settings(folder):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        run("generate", "--customers", 7, "--seed", seed, "--set", "periods=5", "--out", f"{name}.json")
    first, same, other = (mdirp.read(f"{name}.json") for name in "abc")
    assert first == same != other
    assert (len(first.customers), first.periods) == (7, 5)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("check network.json", "Name the network and then the plan"),
        ("convert network.json --no-shapes --out b.json", "Name one with --roads"),
        ("compare network.json --out plan.json", "is a file. Name a folder"),
        ("solve network.json --out .", "is a folder. Name a file"),
        ("solve network.json --out plan.json/new.json", "cannot be written, because of"),
        ("solve absent.json", "absent.json"),
        ("generate --customers 0 --out b.json", "customers"),
        ("report network.json plan.json --out plan.doc", ".pptx"),
        ("study . --out .", "would write among the networks"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_written(folder, line, words):
    before = {file: file.read_bytes() for file in folder.glob("*.*")}
    assert words in run(*line.split(), status=2).stderr
    assert {file: file.read_bytes() for file in folder.glob("*.*")} == before


def test_a_flood_of_problems_is_cut_short(folder):
    raw = example()
    raw["customers"] = [raw["customers"][0] | {"id": f"C{k}", "demand": -1} for k in range(230)]
    (folder / "bad.json").write_text(json.dumps(raw))
    lines = run("solve", "bad.json", status=2).stderr.splitlines()
    assert len(lines) <= 201 and "more" in lines[-1]


def test_compare_points_out_a_plan_that_an_earlier_run_left(folder):
    run("compare", "network.json", "--iterations", 50, "--out", "plans")
    done = run("compare", "network.json", "--set", "vehicle.capacity=1", "--out", "plans", status=1)
    assert done.stderr.count("is from an earlier run") == 4


def test_a_report_gives_the_true_cost_of_a_plan_that_states_another(folder):
    true = mdirp.check(mdirp.read("network.json"), by_hand()).cost
    mdirp.write(by_hand().model_copy(update={"cost": true.model_copy(update={"total": 9})}), "stated.json")
    done = run("report", "network.json", "stated.json", "--out", "report.html")
    assert "states a cost of 9.00" in done.stderr and "55.00" in done.stdout
    assert "55.00" in words_in((folder / "report.html").read_bytes(), ".html")


def test_a_report_can_lead_with_the_long_run(folder):
    shop = one_shop()
    mdirp.write(shop, "shop.json")
    mdirp.write(mdirp.solve(shop, "ML-OU", iterations=50, threads=1).plan, "filled.json")
    run("report", "shop.json", "filled.json", "--long-run", "--out", "report.xlsx")
    words = words_in((folder / "report.xlsx").read_bytes(), ".xlsx")
    assert words.startswith("Long run") and "12.00" in words
    assert not ABOUT_INPUT.findall(words)


def test_no_command_speaks_of_input_in_plain_distribution(folder):
    (folder / "plain.json").write_text(json.dumps(TRUCKS | {"input_ratio": None}))
    lines = (
        "solve plain.json --iterations 50 --out own.json",
        "check plain.json own.json",
        "compare plain.json --iterations 50",
        "simulate plain.json --iterations 20 --periods 12",
    )
    assert [words for line in lines for words in ABOUT_INPUT.findall(run(*line.split()).stdout)] == []


def test_a_study_in_which_no_network_has_a_plan_says_so(folder):
    (folder / "in").mkdir()
    (folder / "in" / "tight.json").write_text(json.dumps(example(vehicle={"capacity": 1})))
    done = run("study", "in", "--out", "out", "--iterations", 20, "--threads", 1, status=1)
    assert "Left out: tight" in done.stderr and (folder / "out" / "study.html").exists()
