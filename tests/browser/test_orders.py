"""Orders, a closed depot and CO₂, as a visitor sees them."""

from playwright.sync_api import expect

from tests.browser.driving import chart_in, go_to, map_in, solve, tab, upload_network
from tests.order_networks import two_depots


def test_one_field_adds_co2_and_the_answer_names_the_plant_opened(page):
    raw = two_depots()
    del raw["vehicle"]["emissions"]
    upload_network(page, raw)
    go_to(page, "Network")
    page.get_by_role("button", name="Count CO₂").click()
    page.get_by_role("spinbutton", name="Kilograms of CO₂").fill("0.8")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".page-title")).to_contain_text("with CO₂")
    page.get_by_role("button", name="Choose policies").click()
    solve(page, without=["ML-OU"], iterations=2000)
    expect(page.locator(".headline")).to_contain_text("opens South and leaves North closed, and emits 32 kg")
    expect(map_in(page, "overview").locator("div.plant.closed")).to_have_count(1)
    tab(page, "Orders")
    expect(chart_in(page, "orders").locator(".legendtext")).to_have_text(["Allowed", "Delivered from South"])
