"""The guided import, from upload to a solved plan."""

import re

import pytest
from playwright.sync_api import expect

from mdirp import read
from tests.browser.driving import go_to, map_in, sample_url
from tests.browser.test_network import upload
from tests.formats.company import by_tank, export, mean_demands, sales
from tests.formats.outside_exports import EXPORTS, assert_is_the_truth, files_of


@pytest.fixture
def page(visit, server):
    page = visit(sample_url(server, path="network"))
    expect(page.get_by_role("tab", name="Map")).to_be_visible()
    return page


def open_tab(page, name):
    page.locator(f".st-key-import-tab-{name} button").click()
    expect(page.locator(f".st-key-import-{name}")).to_be_visible()


def fill(page, label, value, nth=0):
    field = page.locator(".st-key-import input").and_(page.get_by_label(label)).nth(nth)
    field.fill(str(value))
    field.press("Enter")


def pick(page, label, option):
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()


def assumed(page, text):
    open_tab(page, "Assumed")
    expect(page.locator(".import-assumed")).to_contain_text(text)


def network_in_use(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="JSON").first.click()
    return read(download.value.path())


def solve(page):
    page.locator(".st-key-import-solve button").click()
    expect(page.get_by_role("tab", name="Schedule")).to_be_visible()
    go_to(page, "Network")
    return network_in_use(page)


def test_an_export_is_completed_survives_a_reload_is_solved_and_next_weeks_needs_no_questions(page):
    upload(page, export(amount="<b>{{7*7}}</b> *x*"))
    totals = page.locator(".import-totals")
    expect(totals).to_contain_text("5customers0plants2products")
    page.get_by_role("button", name="cc.csv ·").click()
    expect(page.locator(".import-column.doubted b").last).to_have_text("<b>{{7*7}}</b> *x*")

    open_tab(page, "Plants")
    expect(map_in(page, "placing").locator("path.customer")).to_have_count(5)
    map_in(page, "placing").locator(".leaflet-container").click(position={"x": 200, "y": 60})
    expect(totals).to_contain_text("1plant")
    open_tab(page, "Trucks")
    fill(page, "Truck capacity", 30_000)
    open_tab(page, "Stock")
    fill(page, "Opening stock", 50)
    assumed(page, "Every tank starts 50% full")
    page.reload()
    expect(page.locator(".import-assumed")).to_contain_text("a capacity of 30,000")
    open_tab(page, "Demand")
    expect(page.locator(".chart")).to_contain_text("Demand in the plan")
    assert by_tank(solve(page), "demand") == pytest.approx(mean_demands(sales(), 28), abs=1e-4)

    later = sales(35, seed=1)
    upload(page, export(later, amount="<b>{{7*7}}</b> *x*"))
    expect(page.get_by_text("by the saved mapping")).to_be_visible()
    assert by_tank(network_in_use(page), "demand") == pytest.approx(mean_demands(later, 35), abs=1e-4)

    upload(page, export(amount="Menge"))
    expect(page.locator(".notice.error")).to_contain_text(re.compile('is gone.*New here: "Menge"'))
    pick(page, "takes the place of", "Menge")
    expect(page.locator(".st-key-import-solve button")).to_be_enabled()


def add_depot_and_truck(page, at, capacity, day, km):
    open_tab(page, "Plants")
    fill(page, "At a town", at)
    open_tab(page, "Trucks")
    for label, value in (("Truck capacity", capacity), ("Cost for a day", day), ("Cost for a km", km)):
        fill(page, label, value)
    assumed(page, f"{km} a km")


def invoices(page):
    open_tab(page, "Codes")
    for code, product in (("ULP91", "MS"), ("PULP98", "MS"), ("ADF", "DIST")):
        pick(page, code, product)
    open_tab(page, "Stock")
    fill(page, "Opening stock", 50)
    add_depot_and_truck(page, "-38.08, 144.36", 36_000, 450, 2.4)


def wet_stock(page):
    add_depot_and_truck(page, "Koluszki", 32_000, 900, 5.5)


def day_orders(page):
    open_tab(page, "Codes")
    pick(page, "k_0", "Cost for a day")
    open_tab(page, "Trucks")
    expect(page.locator(".typeset")).to_contain_text("85.00")


def other_script(page):
    open_tab(page, "Demand")
    fill(page, "Periods to plan", 5)
    assumed(page, "5 days")


def two_fleets(page):
    open_tab(page, "Trucks")
    for nth, (day, km) in enumerate([(320, 1.5), (210, 1.1)]):
        fill(page, "Cost for a day", day, nth)
        fill(page, "Cost for a km", km, nth)
    open_tab(page, "Stock")
    fill(page, "Opening stock", 40)
    open_tab(page, "Demand")
    fill(page, "Periods to plan", 6)
    assumed(page, "6 days")


def by_the_hour(page):
    open_tab(page, "Trucks")
    fill(page, "Longest shift", 11)
    assumed(page, "11 hours")


@pytest.mark.parametrize("name", EXPORTS)
@pytest.mark.outside
def test_the_reference_exports_go_from_upload_to_a_plan(cases, page, name):
    page.locator("input[type=file]").set_input_files(files_of(cases, name))
    globals()[name.replace("-", "_")](page)
    assert_is_the_truth(solve(page), cases, name)
