"""The Network page, and users' names on every page."""

import json

import pytest
from playwright.sync_api import expect

from mdirp import read
from tests.browser.driving import go_to, map_in, sample_url
from tests.formats.planner import changed, csv_files, substance, truth, xlsx
from tests.networks import example


@pytest.fixture
def page(visit, server):
    page = visit(sample_url(server, path="network"))
    expect(page.get_by_role("tab", name="Map")).to_be_visible()
    return page


def upload(page, files):
    payloads = [
        {"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files
    ]
    page.locator("input[type=file]").set_input_files(payloads)


def title(page):
    return page.locator(".page-title")


def template(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Template workbook").first.click()
    return read(download.value.path())


def test_a_wrong_file_changes_nothing_and_an_unknown_heading_is_guessed_in_another(page):
    upload(page, [("broken.json", b'{"periods": 3,')])
    expect(page.get_by_role("alert")).to_contain_text("broken.json, line 1, column 15")
    expect(title(page)).to_contain_text("60 customers")

    upload(page, xlsx(changed("Customers", 0, 4, "Dip")))
    expect(page.get_by_role("combobox", name="Dip is")).to_have_value("Opening stock")
    page.get_by_role("button", name="Use this network").click()
    expect(title(page)).to_contain_text("3 customers")
    expect(map_in(page, "preview").get_by_text("Paulínia").first).to_be_visible()
    imported = substance(template(page))
    assert imported["assumed"] and imported | {"assumed": (), "version": 1} == substance(truth())


def test_tables_in_two_uploads_then_a_sample_and_the_generator(page):
    files = csv_files(changed("Customers", 1, 5, 1500))
    upload(page, files[:3])
    expect(page.get_by_role("alert").first).to_contain_text("There are no customers")
    page.get_by_role("button", name="Add files").click()
    upload(page, files[3:])
    expect(page.get_by_role("button", name="Use this network")).to_be_enabled()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Use this network").click()
    expect(title(page)).to_contain_text("3 customers, 1 plant")
    page.locator(".st-key-sample-paper-40-low button").first.click()
    expect(title(page)).to_contain_text("40 customers")
    expect(page.get_by_text("Loaded")).to_have_count(0)
    page.get_by_role("tab", name="Generator").click()
    page.get_by_role("spinbutton", name="Customers").fill("17")
    page.get_by_role("button", name="Generate").click()
    expect(title(page)).to_contain_text("17 customers")


NAMES = ["<b>x</b>", "${1}", "{{7*7}}", "R$ 5 *a* $", "=1+1", "<img src=x onerror=alert(1)>"]


def awkward_network():
    raw = example(name=" ".join(NAMES), period_labels=NAMES[:3], units={"currency": "R$", "quantity": "<i>L"})
    raw["plants"][0] |= {"id": "<u>P</u>", "capacity": 500, "initial_stock": 400}
    customer = raw["customers"][0]
    raw["customers"] = [
        {**customer, "id": name, "x": 9 * (at % 2) + 5, "y": 4 * at} for at, name in enumerate(NAMES)
    ]
    return raw


def test_names_stay_text(page):
    raw = awkward_network()
    overfull = {**raw, "customers": [{**customer, "initial_stock": 99} for customer in raw["customers"]]}
    upload(page, [("bad.json", json.dumps(overfull).encode())])
    for name in NAMES:
        expect(page.get_by_role("alert")).to_contain_text(f"({name}): initial_stock is 99")

    upload(page, [("good.json", json.dumps(raw).encode())])
    expect(title(page)).to_contain_text(raw["name"])
    for name in NAMES:
        expect(map_in(page, "preview").get_by_text(name, exact=True).first).to_be_attached()
    page.get_by_role("tab", name="Customers").click()
    expect(page.locator(".typeset td:first-child")).to_have_text(NAMES)
    assert [customer.id for customer in template(page).customers] == NAMES

    page.get_by_role("button", name="Solve all four policies").click()
    page.get_by_role("tab", name="Stock").click()
    chart = page.locator(".chart:visible")
    for label in NAMES[:3]:
        expect(chart.locator(".xtick", has_text=label).first).to_be_attached()
    page.get_by_role("tab", name="Schedule").click()
    for name in NAMES:
        expect(page.locator("td", has_text=name).first).to_be_attached()
    go_to(page, "Saved")
    expect(page.get_by_text(raw["name"]).first).to_be_visible()
    expect(page.locator("img[src=x], .katex")).to_have_count(0)
