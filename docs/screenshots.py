"""Makes the pictures of the tour and the README from the real dashboard: python -m docs.screenshots"""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.driving import Server, Visitor, chart_in, go_to, map_in, solve, tab
from tests.chromium import start_chromium

IMAGES = Path(__file__).with_name("images")
SOLVING_MILLISECONDS = 900_000


def save(page, name, *drawn):
    for part in drawn:
        part.first.wait_for(state="attached")
    page.mouse.move(0, 0)
    page.wait_for_timeout(1000)
    page.screenshot(path=IMAGES / f"{name}.png")


def tour(page):
    def routes(key):
        return map_in(page, key).locator("path.route")

    page.set_default_timeout(SOLVING_MILLISECONDS)
    solve(page)
    routes("live").first.wait_for(state="attached")
    page.wait_for_timeout(3000)
    save(page, "live", chart_in(page, "live").locator(".legendtext"))
    save(page, "plan", routes("overview"), chart_in(page, "costs").locator(".bartext"))
    tab(page, "Routes")
    page.get_by_role("radio", name="Thursday").click()
    save(page, "routes", routes("routes-1"))
    page.get_by_role("button", name="Present").click()
    page.get_by_role("heading", name="Thursday").wait_for()
    page.get_by_role("button", name="Pause").click()
    save(page, "present", routes("present"))


def what_if(page):
    page.set_default_timeout(SOLVING_MILLISECONDS)
    go_to(page, "What if")
    page.get_by_role("button", name="Close Londrina").click()
    page.get_by_role("button", name="Export").wait_for()
    save(page, "what-if", chart_in(page, "waterfall").locator(".annotation"))


def main():
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        page = Visitor(start_chromium(playwright)).page
        page.goto(server.url)
        tour(page)
        page.goto(server.url)
        what_if(page)


if __name__ == "__main__":
    main()
