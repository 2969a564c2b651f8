import openpyxl
from playwright.sync_api import expect

import mdirp
from mdirp.generator import generate
from mdirp.reports import export, results_report
from tests.browser.driving import go_to, map_in
from tests.reports.test_reports import NAMES, network


def test_a_study_from_upload_to_a_cells_plans_and_the_workbook(page, tmp_path):
    mdirp.write(generate(6, plants=2, suppliers=2), tmp_path / "small-high.json")
    mdirp.write(generate(30, holding="low"), tmp_path / "large-low.json")
    (tmp_path / "broken.json").write_text("{")
    go_to(page, "Study")
    expect(page.get_by_text("What the paper published")).to_be_visible()
    expect(page.get_by_text("Folder", exact=True)).to_have_count(0)  # the server is shared
    page.get_by_text("Solver settings").click()
    page.get_by_label("Iterations").fill("300")
    page.get_by_text("Upload", exact=True).click()
    page.locator("input[type=file]").set_input_files(sorted(tmp_path.glob("*.json")))
    expect(page.get_by_text("3 files ready")).to_be_visible()
    page.get_by_role("button", name="Run the study").click()

    expect(page.get_by_text("over 2 networks, by the integrated method")).to_be_visible()
    expect(page.get_by_role("alert")).to_contain_text("broken.json")
    page.get_by_text("Show the paper's figures").click()
    expect(page.get_by_text("Low holding costs · Paper, as published")).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(4)

    page.get_by_role("button", name="Export").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel workbook").click()
    download.value.save_as(tmp_path / "study.xlsx")
    assert openpyxl.load_workbook(tmp_path / "study.xlsx")["Results"].max_row == 9
    page.keyboard.press("Escape")

    page.get_by_text("Tables and plans").click()
    expect(map_in(page, "study").locator("path.customer")).to_have_count(6)
    page.locator(".dvn-scroller").click(position={"x": 400, "y": 88})  # the second row
    expect(map_in(page, "study").locator("path.customer")).to_have_count(30)
    expect(map_in(page, "study").locator("path.route").first).to_be_attached()
    page.get_by_role("button", name="Open its plans").click()
    expect(page.get_by_text("30 customers, 4 plants and 5 suppliers")).to_be_visible()
    expect(page.get_by_role("button", name="New run")).to_be_visible()


def test_an_exported_page_draws_offline_and_shows_names_as_typed(visit, tmp_path):
    instance = network(NAMES, name=NAMES["B"])
    report = results_report(instance, mdirp.compare(instance, iterations=50, threads=1).values())
    (tmp_path / "report.html").write_bytes(export(report, ".html"))
    page = visit((tmp_path / "report.html").as_uri())
    expect(page.locator(".subject b")).to_have_text(NAMES["B"])
    bars = page.locator(".chart").first
    expect(bars).to_contain_text("100%")
    page.get_by_role("button", name="Amounts").click()
    expect(bars).not_to_contain_text("%")
    first_map = page.frame_locator("iframe").first
    expect(first_map.locator("path.route").first).to_be_attached()
    for name in NAMES.values():
        expect(first_map.get_by_text(name, exact=True)).to_be_attached()
