"""The base map, sites by town and road distances, as a visitor meets them."""

from itertools import combinations

import pytest
from playwright.sync_api import expect

from mdirp.reports import export
from tests.browser.driving import Server, go_to, map_in, sample_url, upload_network
from tests.browser.test_network import upload
from tests.osrm import junction
from tests.places.networks import STATIONS, network_at, report_on
from tests.places.test_atlas import POLAND
from tests.places.test_towns import table

SETTINGS = "settings.csv", b"Setting;Value\nperiods;2\ninput_ratio;0\nvehicle.capacity;500"


def boxes(locator):
    return locator.evaluate_all("all => all.map((each) => each.getBoundingClientRect().toJSON())")


def overlap(a, b):
    """By more than the room that letters leave above and below."""
    across = min(a["right"], b["right"]) - max(a["left"], b["left"])
    return across > 0 and min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) > 4


def open_network_page(visit, server):
    page = visit(sample_url(server, path="network"))
    expect(page.get_by_role("tab", name="Map")).to_be_visible()
    return page


def test_towns_are_asked_about_and_shown_apart_on_named_land_and_a_what_if_takes_one(visit, server):
    page = open_network_page(visit, server)
    upload(
        page, [table(["LONDRINA", "maringa", "Maringá", "Toledo", "Cascavel", "Curitba", "Guaira"]), SETTINGS]
    )
    expect(page.get_by_role("alert").first).to_contain_text("Did you mean Curitiba, Paraná")
    page.get_by_role("combobox", name="Curitba").click()
    page.get_by_role("option", name="Curitiba").click()
    page.get_by_role("button", name="Use this network").click()
    expect(page.get_by_text("7 sites placed by town")).to_be_visible()
    drawn = map_in(page, "preview")
    expect(drawn.locator("svg.names").get_by_text("PARANÁ", exact=True)).to_be_visible()
    expect(drawn.locator("path.customer")).to_have_count(6)
    shown = boxes(drawn.locator("svg.names text, path.customer"))
    assert not any(overlap(a, b) for a, b in combinations(shown, 2))

    go_to(page, "What if")
    page.get_by_role("button", name="Add or move").click()
    page.get_by_role("textbox", name="Town").fill("pato branco")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Put it there").click()
    expect(page.get_by_text("Add the plant New plant").first).to_be_visible()


def test_a_saved_page_draws_its_land_offline_and_offers_no_streets(visit, tmp_path):
    (tmp_path / "report.html").write_bytes(export(report_on(network_at(*POLAND)), ".html"))
    page = visit((tmp_path / "report.html").as_uri())
    page.locator("iframe").first.scroll_into_view_if_needed()
    drawn = page.frame_locator("iframe").first
    expect(drawn.locator("svg.names").get_by_text("POLAND", exact=True)).to_be_visible()
    expect(drawn.get_by_role("button", name="Zoom in")).to_be_visible()
    expect(drawn.get_by_role("button", name="Street map")).to_have_count(0)


def test_a_shared_dashboard_without_a_road_server_takes_no_address(visit, server):
    page = open_network_page(visit, server)
    page.get_by_role("button", name="Road distances").click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("has no road server")
    expect(dialog.get_by_role("button", name="Ask the server")).to_be_disabled()
    expect(dialog.get_by_role("textbox")).to_have_count(0)


@pytest.fixture
def with_roads(tmp_path, osrm):
    with Server(tmp_path / "served", "--shared", "--roads", osrm) as running:
        yield running


def test_the_operators_road_server_fills_the_tables(with_roads, visit):
    page = open_network_page(visit, with_roads)
    upload_network(page, network_at(STATIONS | {"Farm": junction(5, 12)}).to_dict())
    page.get_by_role("button", name="Road distances").click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("as set by whoever runs this dashboard")
    expect(dialog.get_by_role("textbox")).to_have_count(0)
    dialog.get_by_role("button", name="Ask the server").click()
    expect(page.get_by_role("alert").filter(has_text="Road distances are in")).to_contain_text('"Farm" (10.')
    expect(page.locator(".page-title")).to_contain_text("by road")
