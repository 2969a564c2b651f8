"""Orders, closed plants and CO₂ in sentences, tables, maps and exports."""

import io
import json

import openpyxl
import pytest
from pptx import Presentation

from mdirp import Instance, Plan, check, read_plan
from mdirp.reports import Entry, export, plans_report
from mdirp.views import orders, scenes, sentences
from mdirp.views.differences import changes
from mdirp.views.inputs import input_tables
from mdirp.views.stocks import stock_table
from mdirp.whatif import rule_of_thumb
from tests.fleet_networks import draw
from tests.order_networks import two_depots

NETWORK = Instance.from_dict(two_depots())


def entry(plant, policy="ML-ML", dairy=2500):
    stops = [{"customer": "Dairy", "quantity": dairy}, {"customer": "Shop", "quantity": 1500}]
    plan = Plan.from_dict({"policy": policy, "routes": [{"period": 2, "plant": plant, "stops": stops}]})
    return Entry.checked(plant, NETWORK, plan)


SOUTH, NORTH = entry("South"), entry("North", "ML-OU", 4200)


def test_the_answer_says_which_plants_open_and_what_is_emitted():
    assert plans_report([SOUTH]).remark == "It opens South and leaves North closed, and emits 32 kg of CO₂."
    both = plans_report([SOUTH, NORTH])
    assert "ML-ML opens South and leaves North closed. ML-OU opens North" in both.remark
    assert "ML-OU emits 128 kg of CO₂, and ML-ML 32 kg." in both.remark
    table = both.cost_table()
    column = [each.heading for each in table.columns].index("CO₂, kg")
    assert [row[column] for row in table.rows] == [32, 128]
    assert changes((NETWORK, SOUTH.plan), (NETWORK, NORTH.plan))["emissions"] == ("CO₂, kg", 32, 128, 3)


def test_an_order_shows_its_range_and_the_period_chosen():
    assert orders.order_table(NETWORK, SOUTH.plan).rows == [
        ("Shop", 1500, "Period 2", "Period 3", "Period 2", "South", 1)
    ]
    assert orders.orders_sentence(NETWORK, SOUTH.plan).endswith("1 comes before its last period.")
    assert {row[0] for row in stock_table(NETWORK, SOUTH.plan).rows} == {"Dairy"}


def test_a_closed_plant_stays_on_the_map():
    sites = {site["name"]: site for site in scenes.tank_scene(NETWORK, SOUTH.plan, 2)["sites"]}
    assert [name for name, site in sites.items() if site.get("closed")] == ["North"]
    assert [name for name, site in sites.items() if "levels" in site] == ["Dairy"]
    assert "Period 2 to Period 3: 1,500" in sites["Shop"]["lines"]


def test_a_network_without_these_keys_shows_none_of_them():
    network = draw(1)
    report = plans_report([Entry.checked("plan", network, rule_of_thumb(network))])
    said = json.dumps(
        [(title, [c.name for c in build().columns]) for title, build in input_tables(network).items()]
    )
    said += str(report.cost_table().columns) + report.remark + str(scenes.network_scene(network))
    assert not [word for word in ("Order", "Least drop", "Throughput", "ptional", "CO") if word in said]
    assert sentences.plan_remark(network, report.entries[0].plan) == ""


def test_the_exports_tell_of_orders_and_closed_plants(tmp_path):
    report = plans_report([SOUTH])
    assert "leaves North closed" in export(report, ".html").decode()
    slides = Presentation(io.BytesIO(export(report, ".pptx"))).slides
    texts = " ".join(
        shape.text_frame.text for slide in slides for shape in slide.shapes if shape.has_text_frame
    )
    assert "□ Closed plant" in texts and "The plan delivers 1 order" in texts
    book = openpyxl.load_workbook(io.BytesIO(export(report, ".xlsx")))
    assert [cell.value for cell in book["Orders delivered"][2]][:2] == ["Shop", 1500]
    (tmp_path / "routes.csv").write_bytes(export(report, ".csv"))
    assert check(NETWORK, read_plan(tmp_path / "routes.csv", NETWORK)).cost == SOUTH.cost


@pytest.mark.parametrize("only_orders", [False, True])
def test_every_view_and_export_takes_orders_with_products(only_orders):
    def planned(seed):
        raw = draw(seed, orders=True, products=True).to_dict()
        raw["customers"] = [site for site in raw["customers"] if "orders" in site or not only_orders]
        network = raw["customers"] and Instance.from_dict(raw)
        return network and check(network, plan := rule_of_thumb(network)).valid and (network, plan)

    network, plan = next(filter(None, map(planned, range(50))))
    assert all(build().rows for build in input_tables(network).values())
    assert scenes.tank_scene(network, plan, 1)["sites"]
    report = plans_report([Entry.checked("plan", network, plan)])
    assert all(export(report, suffix) for suffix in (".html", ".xlsx", ".pptx", ".csv"))
