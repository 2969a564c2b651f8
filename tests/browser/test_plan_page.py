"""The Plan page and the Present view, as a visitor uses them."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from mdirp import Instance, Plan, check
from mdirp.generator import generate
from tests.browser.driving import ENDLESS, chart_in, map_in, solve, tab, upload_network
from tests.cases import OWN
from tests.networks import example


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return Path(started.value.path()).read_bytes()


@pytest.fixture
def paper_network(cases):
    if cases == OWN:
        return generate(30, seed=1).to_dict()
    return json.loads((cases / "paper" / "abs1n30-high.json").read_text())


def test_upload_pick_watch_and_read_the_maps_and_costs(page, paper_network):
    expect(map_in(page, "network").locator("path.customer")).to_have_count(60)
    upload_network(page, paper_network)
    expect(map_in(page, "network").locator("path.customer")).to_have_count(30)
    solve(page, without=["OU-ML", "ML-OU"], iterations=ENDLESS)

    expect(map_in(page, "live").locator("path.route").first).to_be_attached()
    expect(page.locator(".pair data", has_text=re.compile(r"\d"))).to_have_count(2)
    expect(chart_in(page, "live").locator(".legendtext")).to_have_text(["ML-ML", "OU-OU"])
    page.get_by_role("button", name="Stop").click()

    expect(page.get_by_text("Stopped early")).to_be_visible()
    expect(chart_in(page, "costs").locator(".bars .point")).to_have_count(2 * 5)
    page.get_by_role("button", name="Export").click()
    plan = Plan.from_dict(json.loads(download(page, "OU-OU plan as JSON")))
    assert check(Instance.from_dict(paper_network), plan).valid
    page.keyboard.press("Escape")
    expect(page.get_by_role("table", name="Costs")).to_contain_text(f"{plan.cost.total:,.2f}")

    tab(page, "Routes")
    dearest = map_in(page, "routes-1")
    expect(dearest.locator("path.route")).to_have_count(len(plan.routes))
    expect(dearest.locator("path.pickup")).to_have_count(len(plan.pickups))
    expect(dearest.locator("path.arrows").first).to_be_visible()
    assert dearest.locator("path.route").first.evaluate("path => path.getTotalLength()") > 20
    expect(map_in(page, "routes-0").locator("path.route").first).to_be_attached()
    page.get_by_role("radio", name="Period 2").click()
    expect(dearest.locator("path.route")).to_have_count(sum(route.period == 2 for route in plan.routes))


def test_the_live_view_keeps_its_zoom_and_a_reload_rejoins_the_run(page):
    solve(page, without=["OU-ML", "ML-OU", "OU-OU"], iterations=ENDLESS)
    live, chart = map_in(page, "live"), chart_in(page, "live")
    expect(live.locator("path.route").first).to_be_attached()
    expect(chart.locator(".legendtext")).to_have_count(1)
    live.get_by_role("button", name="Zoom in").click()
    box = chart.locator(".nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 40, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 120, steps=4)
    page.mouse.up()

    def view_after_two_updates():
        for _ in range(2):
            latest = chart.evaluate("chart => chart.data[0].x.at(-1)")
            page.wait_for_function("([c, x]) => c.data[0].x.at(-1) > x", arg=[chart.element_handle(), latest])
        axis = chart.evaluate("chart => chart.layout.xaxis")
        return axis["autorange"], axis["range"], live.locator("body").evaluate("() => map.getZoom()")

    zoomed = view_after_two_updates()
    assert zoomed[0] is False
    assert view_after_two_updates() == zoomed
    page.get_by_text("Operators' weights").click()
    expect(chart_in(page, "live-weights-0").locator(".bars .point").first).to_be_attached()

    address = page.url
    page.reload()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("heading", name=re.compile(r"The plan costs R\$ \d"))).to_be_visible()
    assert page.url == address


def test_the_two_methods_race_on_one_chart(page):
    upload_network(page, generate(6, seed=2).to_dict())
    solve(page, without=["OU-ML", "ML-OU", "OU-OU"], iterations=500, method="Race")
    expect(page.get_by_role("heading", name=re.compile("Under ML-ML"))).to_be_visible()
    expect(chart_in(page, "convergence").locator(".legendtext")).to_have_text(
        ["ML-ML, integrated search", "ML-ML, paper's three phases"]
    )


def test_an_impossible_network_is_explained_on_the_map(page):
    raw = example()
    raw["customers"][1]["demand"] = [20, 75, 20]
    upload_network(page, raw)
    solve(page)
    expect(page.get_by_role("heading", name="No plan exists for this network")).to_be_visible()
    expect(page.get_by_role("alert")).to_contain_text(re.compile(r"B .*75.*60"))
    expect(map_in(page, "no-plan").get_by_text("Not a valid plan")).to_be_visible()
    expect(map_in(page, "no-plan").locator(".label.lacking", has_text="B −")).to_be_visible()


def test_a_wrong_file_is_explained_and_the_network_stays(page):
    page.locator("input[type=file]").set_input_files(
        {"name": "broken.json", "mimeType": "application/json", "buffer": b'{"periods": 3,'}
    )
    expect(page.get_by_role("alert")).to_contain_text("broken.json")
    expect(map_in(page, "network").locator("path.customer")).to_have_count(60)


def test_names_stay_text_in_every_view_and_the_plan_plays(page):
    names = ["<b>x</b>", "${1}", "{{7*7}}", "R$ 5 *a*", "=1+1 %{y}"]
    raw = example(name=names[3], period_labels=names[1:4], units={"currency": "R$", "quantity": "<i>"})
    for site, name in zip((*raw["plants"], *raw["suppliers"], *raw["customers"]), names, strict=False):
        site["id"] = name
    raw["customers"].append(raw["customers"][0] | {"id": names[4], "x": -3, "y": 4})
    upload_network(page, raw)
    solve(page, iterations=200)

    drawn = map_in(page, "overview")
    for name in names:
        expect(drawn.locator(".label").get_by_text(name, exact=True)).to_be_visible()
    drawn.locator("div.plant").hover()
    expect(drawn.get_by_role("tooltip").get_by_text(names[0], exact=True)).to_be_visible()
    tab(page, "Routes")
    expect(page.get_by_role("radio")).to_have_text(["All", *names[1:4]])
    tab(page, "Stock")
    expect(chart_in(page, "stock").locator(".xtick")).to_have_text(names[1:4])
    expect(page.locator(".lead")).to_contain_text(f"{names[2]} receives")
    tab(page, "Vehicles")
    expect(chart_in(page, "vehicles").locator(".legendtext")).to_have_text(names[:1])
    tab(page, "Schedule")
    for name in names:
        expect(page.get_by_role("table", name="Schedule")).to_contain_text(name)

    page.get_by_role("button", name="Present").click()
    expect(page.get_by_test_id("stHeader")).to_be_hidden()
    expect(map_in(page, "present").locator("div.tank")).to_have_count(4)
    expect(page.locator(".board h3")).to_have_text(names[2])
    page.get_by_role("button", name="Pause").click()
    expect(page.get_by_role("button", name=re.compile(r"\bPlay\b"))).to_be_visible()
    paused_on = names[1:4].index(page.locator(".board h3").text_content())
    page.keyboard.press("ArrowRight")
    expect(page.locator(".board h3")).to_have_text(names[1:4][(paused_on + 1) % 3])
