"""A what-if from the click to the export."""

import json

import openpyxl
from playwright.sync_api import expect
from pptx import Presentation

from mdirp import Instance, solve
from mdirp.runs import Database, Store
from tests.browser.driving import go_to, map_in
from tests.networks import example
from tests.whatif.test_suggestions import idle_plant_and_far_cluster

ODD_NAME = "<b>R$ 5 *a*</b>"


def two_plants():
    raw = example(name="Two plants")
    raw["plants"].append({**raw["plants"][0], "id": ODD_NAME, "x": 3, "y": 3, "initial_stock": 30})
    return Instance.from_dict(raw)


def open_what_if(visit, server):
    network = Store(Database(server.home), "test").add_network(two_plants())
    return visit(f"{server.url.rstrip('/')}/whatif?network={network.id}")


def button(page, name):
    return page.get_by_role("button", name=name).filter(visible=True).first


def answer(page):
    return page.locator(".headline h2")


def download(page, label, folder):
    with page.expect_download() as event:
        button(page, label).click()
    event.value.save_as(path := folder / event.value.suggested_filename)
    return path


def test_closing_a_plant_from_the_click_to_the_export_and_onto_another_desk(visit, server, tmp_path):
    page = open_what_if(visit, server)
    button(page, "Close a site").click()
    page.get_by_role("button", name=ODD_NAME, exact=True).click()
    expect(page.locator(".standing mark")).to_have_text("Verdict")
    expect(answer(page)).to_contain_text(f"Close {ODD_NAME} — costs")
    sentence = answer(page).inner_text()
    expect(page.locator(".chart .bars .point")).to_have_count(7)

    page.get_by_role("tab", name="Maps").click()
    for side in ("whatif-0", "whatif-1"):
        expect(map_in(page, side).locator("path.route").first).to_be_attached()
    page.get_by_role("tab", name="What changed").click()
    expect(page.get_by_role("table", name="switch plant")).to_contain_text(f"{ODD_NAME} → ")

    button(page, "Export").click()
    slides = Presentation(download(page, "PowerPoint deck", tmp_path)).slides
    assert any(sentence in shape.text for slide in slides for shape in slide.shapes if shape.has_text_frame)
    assert any(shape.has_chart for slide in slides for shape in slide.shapes)
    summary = openpyxl.load_workbook(download(page, "Excel workbook", tmp_path)).worksheets[0]
    assert sentence in [cell for row in summary.values for cell in row]
    saved = download(page, "Comparison, to open in mdirp", tmp_path)

    page.reload()
    expect(answer(page)).to_have_text(sentence)
    page.locator("[class*=st-key-whatif-undo-0] button:visible").click()
    expect(answer(page)).to_contain_text("No changes — no difference")

    other = visit(server.url)
    go_to(other, "Saved")
    button(other, "Open a saved comparison").click()
    other.locator("input[type=file]").set_input_files(saved)
    expect(answer(other)).to_have_text(sentence)


def test_a_map_click_an_impossible_scenario_and_the_saved_list(visit, server):
    page = open_what_if(visit, server)
    button(page, "Add or move").click()
    frame = page.frame_locator("[class*=st-key-tallmap-whatif-place] iframe")
    expect(frame.locator("path.customer")).to_have_count(2)
    frame.locator(".leaflet-container").click(position={"x": 300, "y": 120})
    expect(page.locator("p.change b")).to_have_text("Add the plant New plant")

    page.locator(".st-key-whatif-new button:visible").click()
    expect(answer(page)).to_have_text("What if…?")
    button(page, "Safety stock").click()
    page.get_by_role("slider").press("End")
    button(page, "Apply").click()
    expect(answer(page)).to_have_text("Safety stock: 100% of the tank — no plan exists.")
    expect(page.locator(".notice.error")).to_contain_text("tank")

    go_to(page, "Saved")
    page.get_by_role("tab", name="Scenarios").click()
    page.locator("[class*=st-key-saved-]", has_text="Add the plant").filter(
        has_text="1 change to"
    ).get_by_role("link").click()
    expect(answer(page)).to_contain_text("Add the plant New plant — no difference")


def test_the_menus_of_plants_and_deliveries_each_add_their_change(visit, server):
    page = open_what_if(visit, server)
    changes = page.locator("p.change b")

    def open_menu(label, option):
        # The last menu closes only when the page has drawn its successor.
        expect(page.get_by_test_id("stPopoverBody").filter(visible=True)).to_have_count(0)
        page.locator(".st-key-whatif-controls").get_by_role("button", name=label).filter(visible=True).click()
        page.get_by_role("radio", name=option).click()

    open_menu("Deliveries", "Least drop")
    page.get_by_role("spinbutton").filter(visible=True).fill("5")
    page.get_by_role("button", name="Set", exact=True).filter(visible=True).click()
    expect(changes).to_have_count(1)

    open_menu("Plants", "Throughput")
    page.get_by_role("spinbutton").filter(visible=True).fill("90")
    button(page, "Apply").click()
    expect(changes).to_have_count(2)

    open_menu("Plants", "Let mdirp choose")
    button(page, "Choose among these plants").click()
    expect(changes).to_have_count(3)

    open_menu("Deliveries", "Customers order")
    button(page, "Let them order").click()
    expect(changes).to_have_text(
        [
            "Least drop: 5",
            "Throughput limit: 90",
            "Let mdirp choose among all plants",
            "All customers order for themselves",
        ]
    )
    expect(answer(page)).to_contain_text("and 3 more changes — costs 125.0% more")


def test_a_sweep_and_the_users_own_plan(visit, server):
    page = open_what_if(visit, server)
    page.get_by_text("Sweep", exact=True).click()
    button(page, "Draw the curve").click()
    expect(page.locator(".standing mark")).to_have_text("Verdict")
    expect(page.locator(".chart .scatterlayer .point")).to_have_count(7)

    page.get_by_text("What do we save?").click()
    own = solve(two_plants(), "OU-OU", iterations=100, threads=1).plan
    file = {"name": "ours.json", "mimeType": "application/json", "buffer": json.dumps(own.to_dict()).encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(answer(page)).to_contain_text("on your plan")
    expect(page.locator(".chart")).to_contain_text(f"{own.cost.total:,.2f}")


def test_savings_are_found_and_one_opens_as_a_scenario(visit, server, tmp_path):
    network = Store(Database(server.home), "test").add_network(idle_plant_and_far_cluster())
    page = visit(f"{server.url.rstrip('/')}/whatif?network={network.id}")
    page.get_by_text("Find savings", exact=True).click()
    page.locator(".st-key-whatif-panel").get_by_role("button", name="Find savings").click()
    expect(page.locator(".standing mark")).to_have_text("Verdict")
    expect(answer(page)).to_contain_text("with 1 more change — saves")
    button(page, "Export").click()
    assert len(Presentation(download(page, "PowerPoint deck", tmp_path)).slides) > 5
    page.keyboard.press("Escape")
    page.get_by_role("tab", name="What matters most").click()
    expect(page.locator(".chart")).to_contain_text("Demand")
    page.get_by_role("tab", name="Savings").click()
    row = page.locator("[class*=st-key-suggestion-]", has=page.get_by_text("Close Idle", exact=True))
    row.get_by_role("button", name="Open").filter(visible=True).click()
    expect(answer(page)).to_contain_text("Close Idle — costs")
