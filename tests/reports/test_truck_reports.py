"""Exports of networks with fleets, hours and products, and of two costs side by side."""

import json
import re
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mdirp
from mdirp import Instance, Plan
from mdirp.reports import Entry, Report, export, plans_report, suffixes_for
from mdirp.reports.geojson import cut_at_date_line
from tests.networks import example
from tests.reports.test_reports import by_hand, network, one_plan, shapes_of, sheet_names, sheet_rows
from tests.two_trucks import FULLER, NETWORK, PLAN, raw_network, raw_plan

REPORT = one_plan(NETWORK, PLAN)


def slide_text(report):
    return [shape.text for shape in shapes_of(report) if shape.has_text_frame]


def trips(plan):
    return {trip.model_dump_json() for trip in (*plan.pickups, *plan.routes)}


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_schedule_with_trucks_and_products_reads_back_as_the_same_plan(suffix):
    file = f"schedule{suffix}", export(REPORT, suffix)
    assert trips(mdirp.read_plan(file, NETWORK)) == trips(PLAN)
    assert suffix == ".csv" or mdirp.read(file) == NETWORK


def test_each_shift_has_a_trip_sheet_with_its_tanker():
    cells = [cell for row in sheet_rows(REPORT, "Trip sheets") for cell in row]
    page = export(REPORT, ".html").decode()
    for title in ("Monday · Base · Truck 1 (Rigid)", "Monday · Base · Truck 2 (Artic)"):
        assert title in cells and f"<h4>{title}</h4>" in page
    assert {"1 · Diesel", "2 · Petrol", "3 · Diesel", "14:00–17:00"} <= set(cells)


def test_the_deck_has_the_fleet_the_timeline_and_the_loads():
    shapes = shapes_of(REPORT)
    assert [[shape.name for shape in shapes].count(name) for name in ("Unloading", "Waiting", "Load")] == [
        3,
        1,
        4,
    ]
    assert "The plant needs 2 vehicles: 1 Rigid and 1 Artic." in slide_text(REPORT)


def test_the_papers_network_gets_nothing_new():
    report = one_plan(network(), by_hand())
    assert sheet_names(report)[:5] == ["Summary", "Routes", "Pickups", "Stock", "Settings"]
    page = export(report, ".html").decode()
    body = page[page.index("<main>") : page.index("</main>")] + " ".join(slide_text(report))
    assert not [word for word in ("Truck", "ogistics", "Trip sheet", "Timeline", "Purchases") if word in body]


def test_the_difference_in_closing_stock_stands_beside_the_costs():
    report = plans_report([Entry.checked("lean", NETWORK, PLAN), Entry.checked("full", NETWORK, FULLER)])
    said = "That includes leftover stock: “full” ends with 4,000 L more in customers"
    assert said in export(report, ".html").decode()
    assert sheet_rows(report, "Summary")[2][0].startswith(said)
    assert mdirp.read(("both.xlsx", export(report, ".xlsx"))) == NETWORK
    assert any(text.startswith(said) for text in slide_text(report))


def test_a_scenario_may_have_columns_that_the_baseline_lacks():
    raw = example()
    plain = Entry.checked("Baseline", Instance.from_dict(raw), by_hand())
    timed = Instance.from_dict(raw | {"vehicle": raw["vehicle"] | {"speed": 6, "cost_per_hour": 1}})
    report = Report("Hours cost money.", (plain, Entry.checked("Timed", timed, by_hand())))
    assert all(export(report, suffix) for suffix in suffixes_for(report))
    head, *rows = sheet_rows(report, "Routes")
    assert [row[head.index("Arrives")] for row in rows] == [None, None, "00:30", "01:10"]


def test_a_plan_with_no_trips_can_be_exported():
    raw = raw_network()
    for tank in (tank for site in raw["customers"] for tank in site["tanks"]):
        tank["initial_stock"] = 9000
    report = one_plan(Instance.from_dict(raw), Plan(policy="ML-ML"))
    assert all(export(report, suffix) for suffix in suffixes_for(report))


def test_geojson_has_trucks_and_is_cut_at_the_date_line():
    raw = raw_network(distance="great_circle")
    for site in (*raw["suppliers"], *raw["plants"], *raw["customers"]):
        site.update(lon=(site.pop("x") / 200 + 359.9) % 360 - 180, lat=site.pop("y") / 200)
    features = json.loads(export(one_plan(Instance.from_dict(raw), Plan.from_dict(raw_plan())), ".geojson"))[
        "features"
    ]
    east, west = (feature for feature in features if feature["properties"]["kind"] == "route")
    assert (east["geometry"]["type"], west["geometry"]["type"]) == ("MultiLineString", "LineString")
    out, beyond, back = east["geometry"]["coordinates"]
    assert (out[-1], beyond[0]) == ([180, 0], [-180, 0])
    assert beyond[-1] == pytest.approx([-180, 0.2 / 3]) and back[0] == pytest.approx([180, 0.2 / 3])
    facts = east["properties"]
    assert (facts["truck"], facts["vehicle"], facts["products"][1]) == (1, "Rigid", {"Diesel": 4000})


@given(
    st.lists(st.tuples(st.sampled_from([-180, -179, -90, 0, 91, 178, 180]), st.integers(-5, 5)), min_size=2)
)
def test_no_piece_of_a_line_runs_round_the_globe(points):
    lines = cut_at_date_line([list(point) for point in points])
    assert lines and all(len(line) >= 2 for line in lines)
    assert all(abs(a[0] - b[0]) <= 180 for line in lines for a, b in pairwise(line))


def test_every_reference_plan_reads_back_from_its_schedule(cases):
    files = (
        sorted(cases.glob("tiny-fleet/plans/*.json"))[::17]
        + sorted(cases.glob("tiny-products/plans/*.json"))[::17]
    )
    assert files
    for file in files:
        instance = mdirp.read(file.parents[1] / f"{json.loads(file.read_text())['instance']}.json")
        report = one_plan(instance, mdirp.read_plan(file))
        again = mdirp.check(instance, mdirp.read_plan(("routes.csv", export(report, ".csv")), instance))
        assert again.valid and again.cost.total == pytest.approx(report.entries[0].cost.total), file.name


def test_the_manuals_own_plans_are_read_as_it_says():
    manual = (Path(__file__).parents[2] / "docs" / "reports.md").read_text(encoding="utf-8")
    simple, with_trucks = (text.encode() for text in re.findall(r"```csv\n(.*?)```", manual, re.DOTALL))
    raw = example(period_labels=["Monday", "Tuesday", "Wednesday"])
    sites = *raw["suppliers"], *raw["plants"], *raw["customers"]
    for site, name in zip(sites, ("Mill", "Base", "East", "North"), strict=True):
        site["id"] = name
    plan = mdirp.read_plan(("own.csv", simple), Instance.from_dict(raw))
    assert [trip.quantity for trip in plan.pickups] + [trip.load for trip in plan.routes] == [1000, 9000]
    routes = mdirp.read_plan(("own.csv", with_trucks), NETWORK).routes
    assert [(route.shift, route.vehicle, *(stop.drops for stop in route.stops)) for route in routes] == [
        (1, "Rigid", {"Petrol": 3000, "Diesel": 2000}),
        (1, "Rigid", {"Diesel": 4000}),
        (2, "Artic", {"Petrol": 5000}),
    ]
