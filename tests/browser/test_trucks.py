"""The opening sample, with its trucks, hours and products, as a visitor sees it."""

import re

from playwright.sync_api import expect

from mdirp.reports import Entry, export, plans_report
from tests.browser.driving import chart_in, map_in, solve, tab, upload_network
from tests.networks import example
from tests.two_trucks import NETWORK, PLAN


def test_the_opening_sample_from_the_first_click_to_present(visit, server):
    page = visit(server.url)
    title = page.locator(".page-title")
    expect(title).to_contain_text("3 products and 2 vehicle types")
    page.get_by_role("button", name="paper-30-high").click()
    expect(title).to_contain_text("30 customers")
    page.get_by_role("button", name="North-east fuel").click()
    expect(title).to_contain_text("40 customers")
    solve(page, without=["OU-ML", "ML-OU", "OU-OU"], iterations=300)

    legend = chart_in(page, "costs").locator(".legendtext")
    expect(legend).to_have_count(8)
    page.get_by_text("Logistics alone").first.click()
    expect(legend).to_have_count(6)
    expect(page.get_by_text("Shares of the logistics cost over 7 days")).to_be_visible()
    tab(page, "Timeline")
    expect(chart_in(page, "timeline").locator(".ytick").first).to_contain_text("Truck")
    tab(page, "Loading")
    expect(page.locator(".tanker .barrel").first).to_be_visible()
    tab(page, "Trip sheets")
    expect(page.locator(".trip-sheet")).to_contain_text("Unload")
    page.get_by_role("button", name="Present").click()
    expect(map_in(page, "present").locator("div.tank.several")).to_have_count(40)
    expect(page.locator(".board")).to_contain_text("Diesel at customers")


def test_the_answer_and_its_closing_stock_fit_a_projector_beside_the_long_runs_switch(page):
    def fits(part):
        box = part.bounding_box()
        return box["y"] + box["height"] <= 720

    upload_network(page, example())
    solve(page, iterations=100)
    expect(page.get_by_role("tab")).to_have_text(
        ["Costs", "Routes", "Stock", "Vehicles", "Schedule", "Convergence"]
    )
    expect(page.get_by_text("Logistics alone")).to_have_count(0)
    page.get_by_role("button", name="Judge in the long run").click()
    expect(page.get_by_text("The long run is ready.")).to_be_visible()
    expect(page.locator(".headline p")).to_contain_text(
        re.compile("That includes leftover stock: .* ends with")
    )
    expect(chart_in(page, "costs").locator(".legendtext")).to_have_count(5)
    assert fits(chart_in(page, "costs")) and fits(page.locator(".st-key-tallmap-overview"))
    page.get_by_role("button", name="Present").click()
    expect(page.locator(".board")).to_be_visible()
    assert fits(page.locator(".st-key-present-controls"))


def test_a_map_says_that_it_is_loading_until_it_is_drawn(page):
    page.route("**/map_scene.js*", lambda _: None)  # held back
    with page.expect_request("**/map_scene.js*"):
        page.reload()
    frame, sign = page.locator(".st-key-tallmap-network"), "box => getComputedStyle(box, '::after').content"
    assert "Loading the map" in frame.evaluate(sign)
    assert frame.bounding_box()["height"] < 720
    page.unroute("**/map_scene.js*")
    expect(frame.locator("iframe[data-drawn]")).to_be_attached()
    assert frame.evaluate(sign) == "none"


def test_the_web_page_prints_the_trip_sheets_alone(visit, tmp_path):
    file = tmp_path / "report.html"
    file.write_bytes(export(plans_report([Entry.checked("plan", NETWORK, PLAN)]), ".html"))
    page = visit(file.as_uri())
    page.evaluate("() => { window.print = () => {}; }")
    page.get_by_role("button", name="Print").click()
    page.emulate_media(media="print")
    expect(page.locator("h1:visible, h2:visible, h4:visible")).to_have_text(
        ["Monday · Base · Truck 1 (Rigid)", "Monday · Base · Truck 2 (Artic)"]
    )
