"""How quickly the dashboard answers: python -m benchmarks.dashboard

Each time runs from the click, in Chromium, until what was asked for is drawn. The baseline is the same
click on a network of 5 customers, which costs little beyond Streamlit's and the browser's own work.
"""

import tempfile
import time

from playwright.sync_api import sync_playwright

from mdirp.generator import generate
from mdirp.solving import search
from tests.browser.driving import (
    ENDLESS,
    Server,
    Visitor,
    chart_in,
    choose,
    go_to,
    map_in,
    tab,
    upload_network,
)
from tests.chromium import start_chromium

SIZES = (5, 200, 1000)
WATCH_SECONDS = 5
SETTLE_MILLISECONDS = 700
COUNT_REDRAWS = """(chart, seconds) => new Promise((done) => {
    let redraws = 0;
    chart.on("plotly_react", () => redraws++);
    setTimeout(() => done(redraws / seconds), seconds * 1000);
})"""


def seconds_until(page, click, drawn):
    page.wait_for_timeout(SETTLE_MILLISECONDS)
    began = time.perf_counter()
    click()
    # Playwright's own waiting backs off to half a second between looks.
    while not drawn.count():
        page.wait_for_timeout(15)
    return time.perf_counter() - began


def clicks(page):
    """Each click, and what shows that it has been answered."""

    def button(name):
        return page.get_by_role("button", name=name).click

    def routes(key):
        return map_in(page, key).locator("path.route")

    def scale(name):
        return page.get_by_role("radio", name=name).click

    return {
        "Stop": (button("Stop"), routes("overview")),
        "Amounts": (scale("Amounts"), chart_in(page, "costs").locator(".bartext", has_not_text="%")),
        "Routes, side by side": (lambda: tab(page, "Routes"), routes("routes-1")),
        "Stock": (lambda: tab(page, "Stock"), chart_in(page, "stock").locator(".xtick")),
        "Vehicles": (lambda: tab(page, "Vehicles"), chart_in(page, "fill").locator(".xtick")),
        "Schedule": (lambda: tab(page, "Schedule"), page.get_by_role("radio", name="Stop by stop")),
        "Costs": (lambda: tab(page, "Costs"), routes("overview")),
        "Saved": (lambda: go_to(page, "Saved"), page.locator(".saved")),
        "Network": (lambda: go_to(page, "Network"), map_in(page, "preview").locator("path.customer")),
        "Present": (lambda: go_to(page, "Present"), map_in(page, "present").locator(".tank")),
    }


def measure(page, customers):
    upload_network(page, generate(customers, periods=6, plants=max(2, customers // 50), seed=1).to_dict())
    choose(page, iterations=ENDLESS)
    first_plan = page.get_by_role("heading", name="so far")
    solve = page.locator(".st-key-solve button").click
    figures = {"Solve, to the first plan": seconds_until(page, solve, first_plan)}
    chart = chart_in(page, "live")
    chart.locator(".legendtext").first.wait_for()
    figures["Live redraws a second"] = chart.evaluate(COUNT_REDRAWS, WATCH_SECONDS)
    return figures | {name: seconds_until(page, *click) for name, click in clicks(page).items()}


def main():
    search.compile_kernels()
    columns = []
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        browser = start_chromium(playwright)
        for customers in SIZES:
            visitor = Visitor(browser)
            visitor.page.goto(server.url)
            columns.append(measure(visitor.page, customers))
            visitor.leave()
    print("| seconds |", " | ".join(f"{size:,} customers" for size in SIZES), "|")
    print("|---" * (len(SIZES) + 1) + "|")
    for name in columns[0]:
        print(f"| {name} |", " | ".join(f"{column[name]:.2f}" for column in columns), "|")


if __name__ == "__main__":
    main()
