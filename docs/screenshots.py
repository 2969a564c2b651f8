"""Makes the manual's pictures from the real dashboard: python -m docs.screenshots [--home FOLDER] [PART...]

With --home the runs are kept there, so a change of looks needs no solving. The live view is drawn only
when its run is new. MDIRP_LONG_RUN=0 saves the wait for the long run, and leaves out its switch.
"""

import argparse
import os
import tempfile
from contextlib import closing
from pathlib import Path

from playwright.sync_api import sync_playwright

from mdirp.runs import Database, Store
from mdirp.sample_data import load
from tests.browser.driving import Server, Visitor, chart_in, go_to, map_in, sample_url, solve, tab
from tests.browser.test_network import upload
from tests.chromium import start_chromium
from tests.formats.company import export

IMAGES = Path(__file__).with_name("images")
EXAMPLE = Path(__file__).with_name("example")
SOLVING_MILLISECONDS = 3_600_000
ABOVE_THE_FOOTER = ("timeline", "routes")
"""The window's edge would cut their footer in half."""
FINNISH = {
    "asemat.csv": "asema,leveys,pituus",
    "sailiot.csv": "säiliö,asema,laatu,tilavuus",
    "myynti.csv": "päivä,säiliö,myyty",
}


def save(page, name, *drawn):
    for part in drawn:
        part.first.wait_for(state="attached")
    page.mouse.move(0, 0)
    page.get_by_test_id("stStatusWidget").wait_for(state="hidden")
    page.wait_for_timeout(2000)
    size = page.viewport_size | ({"height": 708} if name in ABOVE_THE_FOOTER else {})
    page.screenshot(path=IMAGES / f"{name}.png", clip={"x": 0, "y": 0, **size})
    print(f"Drew {name}.png", flush=True)


def drawn_map(page, key):
    return map_in(page, key).locator("path.route"), map_in(page, key).locator("path.shores")


def reopened(page, server, sample, kind, path=""):
    """Opens the sample, on its latest run of this kind if there is one."""
    with closing(Database(server.home)) as database:
        store = Store(database)
        runs = [run for run in store.runs() if run.kind == kind]
        run = next((run for run in runs if store.instance(run.network_id) == load(sample)), None)
    page.goto(f"{server.url.rstrip('/')}/{path}?run={run.id}" if run else sample_url(server, sample, path))
    return run is not None


def answer(page, name):
    if os.environ.get("MDIRP_LONG_RUN") != "0":
        page.get_by_text("The long run is ready.").wait_for()
    save(page, name, *drawn_map(page, "overview"), chart_in(page, "costs").locator(".bartext"))


def tour(page, server):
    """Follows the tour from its files to a recommendation. It always solves anew."""
    page.goto(server.url)
    upload(page, [(file.name, file.read_bytes()) for file in sorted(EXAMPLE.glob("*.csv"))])
    page.get_by_text("18 customers").first.wait_for()
    save(page, "files")
    solve(page)
    answer(page, "answer")
    go_to(page, "What if")
    page.get_by_text("Find savings", exact=True).click()
    page.locator(".st-key-whatif-panel").get_by_role("button", name="Find savings").click()
    page.locator(".standing mark").filter(has_text="Verdict").wait_for()
    save(page, "savings", page.get_by_role("button", name="Export"))


def paper(page, server):
    if not reopened(page, server, "parana-fuel", "plan"):
        solve(page)
        page.locator(".pair data:not(:empty)").nth(3).wait_for()
        save(page, "live", *drawn_map(page, "live"), chart_in(page, "live").locator(".legendtext"))
    tab(page, "Routes")
    page.get_by_role("radio", name="Thursday").click()
    save(page, "routes", *drawn_map(page, "routes-0"), *drawn_map(page, "routes-1"))


def distributor(page, server):
    if not reopened(page, server, "northeast-fuel", "plan"):
        solve(page)
    answer(page, "plan")
    tab(page, "Timeline")
    save(page, "timeline", chart_in(page, "timeline").locator(".ytick"))
    tab(page, "Loading")
    save(page, "loading", page.locator(".tanker"))
    page.get_by_role("button", name="Present").click()
    page.get_by_role("button", name="Pause").click()
    page.get_by_role("button", name="Next").click()
    save(page, "present", *drawn_map(page, "present"))


def what_if(page, server):
    if not reopened(page, server, "parana-fuel", "whatif", "whatif"):
        page.get_by_role("button", name="Close Londrina").click()
    page.get_by_role("button", name="Export").wait_for()
    save(page, "what-if", chart_in(page, "waterfall").locator(".annotation"))


def guided_import(page, server):
    files = [
        (name, b"\r\n".join([headings.encode(), *data.splitlines()[1:]]))
        for (name, headings), (_, data) in zip(FINNISH.items(), export(), strict=True)
    ]
    page.goto(sample_url(server, path="network"))
    upload(page, files)
    page.get_by_role("button", name="sailiot.csv ·").click()
    save(
        page, "import", page.locator(".import-column.doubted"), map_in(page, "import").locator("path.shores")
    )


PARTS = {
    "tour": tour,
    "paper": paper,
    "distributor": distributor,
    "what-if": what_if,
    "import": guided_import,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--home", type=Path)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    asked = parser.parse_args()
    parts = [PARTS[name] for name in asked.parts or PARTS]
    with (
        tempfile.TemporaryDirectory() as spare,
        Server(asked.home.resolve() if asked.home else spare) as server,
        sync_playwright() as playwright,
    ):
        page = Visitor(start_chromium(playwright)).page
        page.set_default_timeout(SOLVING_MILLISECONDS)
        for part in parts:
            part(page, server)


if __name__ == "__main__":
    main()
