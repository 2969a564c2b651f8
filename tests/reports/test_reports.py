import io
import json

import openpyxl
import pptx
import pytest

import mdirp
from mdirp import InputError, Instance, Plan, Policy
from mdirp.reports import BrokenPlanError, Entry, Report, export, plans_report, results_report, suffixes_for
from tests.cli.running import run
from tests.networks import example, random_network

NAMES = {"A": "=1+1", "B": "<b>x</b> ${1} {{7*7}}", "P": "R$ 5 *a*", "S": "-S"}


def network(names=None, **changes):
    raw = example(**changes)
    for site in (*raw["suppliers"], *raw["plants"], *raw["customers"]):
        site["id"] = (names or {}).get(site["id"], site["id"])
    return Instance.from_dict(raw)


def by_hand(names=None, to_b=40):
    """For `example`: a pickup of 20, then one route in period 2. It costs 10 + 10 + 12 + 12 and the stock."""
    a, b, plant, supplier = ((names or {}).get(name, name) for name in "ABPS")
    stops = [{"customer": a, "quantity": 20}, {"customer": b, "quantity": to_b}]
    return Plan(
        policy="ML-ML",
        pickups=[{"period": 1, "plant": plant, "supplier": supplier, "quantity": 20}],
        routes=[{"period": 2, "plant": plant, "stops": stops}],
    )


def one_plan(instance, plan):
    return plans_report([Entry.checked("plan", instance, plan)])


def sheet_rows(report, name):
    return list(openpyxl.load_workbook(io.BytesIO(export(report, ".xlsx")))[name].values)


def sheet_names(report):
    return openpyxl.load_workbook(io.BytesIO(export(report, ".xlsx"))).sheetnames


def shapes_of(report):
    deck = pptx.Presentation(io.BytesIO(export(report, ".pptx")))
    top = [shape for slide in deck.slides for shape in slide.shapes]
    return top + [inner for shape in top for inner in getattr(shape, "shapes", ())]


def test_the_workbook_has_real_numbers_stop_by_stop():
    report = one_plan(network(), by_hand())
    assert sheet_rows(report, "Routes") == [
        ("Period", "Route", "Plant", "Stop", "Customer", "Quantity", "On board after", "Leg", "Policy"),
        (2, 1, "P", 1, "A", 20, 40, 3, "ML-ML"),
        (2, 1, "P", 2, "B", 40, 0, 4, "ML-ML"),
    ]
    assert sheet_rows(report, "Pickups")[1][:4] == (1, "P", "S", 20)
    assert ("Any quantity (ML-ML)", 3, 8, 12, 12, 20, 55) in [
        row[:7] for row in sheet_rows(report, "Summary")
    ]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_schedule_reads_back_as_the_same_plan(suffix):
    instance = network(NAMES, period_labels=["Mon", "Mon", "1"], units={"quantity": "L"})
    plan = by_hand(NAMES)
    file = f"schedule{suffix}", export(one_plan(instance, plan), suffix)
    again = mdirp.read_plan(file, instance)
    assert (again.routes, again.pickups) == (plan.routes, plan.pickups)
    assert suffix == ".csv" or mdirp.read(file) == instance


def test_every_export_works_on_networks_with_every_rule():
    exported = 0
    for seed in range(4):
        instance = random_network(seed)
        results = mdirp.compare(instance, iterations=100, threads=1)
        if plan := results[Policy.ML_ML].plan:
            single = one_plan(instance, plan)
            report = results_report(instance, results.values()) if seed % 2 else single
            assert all(export(report, suffix) for suffix in suffixes_for(report))
            again = mdirp.read_plan(("routes.csv", export(single, ".csv")), instance)
            verdict = mdirp.check(instance, again)
            assert verdict.valid and verdict.cost.total == pytest.approx(plan.cost.total)
            exported += 1
    assert exported >= 2


def test_a_plan_with_nothing_to_do_and_no_cost_can_be_exported():
    raw = example(periods=1, suppliers=[])
    for site in (*raw["plants"], *raw["customers"]):
        site.update(x=0, y=0, holding_cost=0)
    idle = Entry.checked("idle", Instance.from_dict(raw), Plan(policy="ML-ML"))
    for report in (plans_report([idle]), plans_report([idle, idle])):
        assert all(export(report, suffix) for suffix in suffixes_for(report))


def test_the_decks_charts_are_native_and_hold_the_true_costs():
    baseline = Entry.checked("Baseline", network(), by_hand())
    dearer = Entry.checked("=Dearer", network(vehicle={"capacity": 100, "fixed_cost": 15}), by_hand())
    shapes = shapes_of(Report("It costs more.", (baseline, dearer)))
    amounts, shares, waterfall = (shape.chart for shape in shapes if getattr(shape, "has_chart", False))
    assert [series.values for series in amounts.series] == [(3, 3), (8, 8), (12, 12), (12, 12), (20, 30)]
    assert shares.series[4].values == pytest.approx((20 / 55, 30 / 65))
    assert waterfall.series[1].values == (55, 0, 0, 0, 0, 10, 65)
    cell = openpyxl.load_workbook(io.BytesIO(amounts.part.chart_workbook.xlsx_part.blob)).active["A3"]
    assert (cell.value, cell.data_type) == ("=Dearer", "s")
    assert [shape.name for shape in shapes].count("Routes") == 2


def test_names_stay_text_in_sheets_and_slides():
    report = one_plan(network(NAMES, name="=2+2\x07"), by_hand(NAMES))
    book = openpyxl.load_workbook(io.BytesIO(export(report, ".xlsx")))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert [cell.value for cell in book["Routes"]["E"][1:]] == [NAMES["A"], NAMES["B"]]
    assert set(NAMES.values()) <= {shape.text for shape in shapes_of(report) if shape.has_text_frame}
    assert b",'=1+1," in export(report, ".csv")


def test_geojson_has_longitude_first_and_needs_a_geographic_network():
    raw = example()
    for site in (*raw["suppliers"], *raw["plants"], *raw["customers"]):
        site.update(lon=site.pop("x") - 50, lat=site.pop("y") - 25)
    features = json.loads(export(one_plan(Instance.from_dict(raw), by_hand()), ".geojson"))["features"]
    route = next(feature for feature in features if feature["properties"]["kind"] == "route")
    assert route["geometry"]["coordinates"] == [[-50, -25], [-47, -25], [-47, -21], [-50, -25]]
    assert (route["properties"]["load"], len(features)) == (60, 6)
    with pytest.raises(InputError, match="needs lat and lon"):
        export(one_plan(network(), by_hand()), ".geojson")


def test_a_broken_plan_gets_no_report(tmp_path, monkeypatch):
    with pytest.raises(BrokenPlanError, match="B, period 3: stock ends at -10"):
        Entry.checked("mine", network(), by_hand(to_b=30))
    for name, value in {"network": network(), "good": by_hand(), "short": by_hand(to_b=30)}.items():
        mdirp.write(value, tmp_path / f"{name}.json")

    monkeypatch.chdir(tmp_path)
    run("report", "network.json", "good.json", "short.json", "--out", "both.html", status=1)
    run("report", "network.json", "good.json", "--out", "good.pdf", status=2)
    run("report", "network.json", "good.json", "--out", "good.csv")
    assert {path.name for path in tmp_path.iterdir() if path.suffix != ".json"} == {"good.csv"}
