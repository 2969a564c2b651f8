"""How quickly the dashboard answers: python -m benchmarks.dashboard [clicks] [pairs]

Each time runs from the click, in Chromium, until what was asked for is drawn. The baseline is the same
click on a network of 5 customers, which costs little beyond Streamlit's and the browser's own work.
`pairs` sets four pairs on the page against the command line. Processor time is given too, since it means
something on a busy machine.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from mdirp import sample_data, write
from mdirp.generator import generate
from mdirp.runs import Database, Store
from mdirp.runs.engines import ENGINES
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
SAMPLES = tuple(dict.fromkeys(["parana-fuel", next(iter(sample_data.SAMPLES))]))
WATCH_SECONDS = 5
SETTLE_MILLISECONDS = 700
COUNT_REDRAWS = """(rows, seconds) => new Promise((done) => {
    let redraws = 0;
    new MutationObserver(() => redraws++).observe(rows, { childList: true });
    setTimeout(() => done(redraws / seconds), seconds * 1000);
})"""


def seconds_until(page, click, drawn, *, settle=True):
    page.wait_for_timeout(SETTLE_MILLISECONDS * settle)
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


def processor_seconds():
    """So far, of the processes that this one started."""
    used = Counter()
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            line = " ".join(process.cmdline())
            parts = {"workers": "runs.worker", "server": "--no-browser", "browser": "chrom"}
            if part := next((part for part, sign in parts.items() if sign in line), None):
                used[part] += sum(process.cpu_times()[:2])
    return used


def timed(page, click, drawn):
    """Seconds on the clock, and each part's on the processor."""
    page.wait_for_timeout(SETTLE_MILLISECONDS)
    before = processor_seconds()
    return seconds_until(page, click, drawn, settle=False), processor_seconds() - before


def in_words(seconds, used):
    return f"{seconds:.2f} ({used.total():.2f})"


def measure(page, customers):
    upload_network(page, generate(customers, periods=6, plants=max(2, customers // 50), seed=1).to_dict())
    choose(page, iterations=ENDLESS)
    first_plan = page.get_by_role("heading", name="so far")
    solve = page.locator(".st-key-solve button").click
    figures = {"Solve, to the first plan": in_words(*timed(page, solve, first_plan))}
    chart_in(page, "live").locator(".legendtext").first.wait_for()
    figures["Live redraws a second"] = f"{page.locator('.pairs').evaluate(COUNT_REDRAWS, WATCH_SECONDS):.2f}"
    return figures | {name: in_words(*timed(page, *click)) for name, click in clicks(page).items()}


def click_table(browser, server, sizes):
    columns = []
    for customers in sizes:
        visitor = Visitor(browser, guarded=False)
        visitor.page.goto(server.url)
        columns.append(measure(visitor.page, customers))
        visitor.leave()
    print("| seconds (of processor time) |", " | ".join(f"{size:,} customers" for size in sizes), "|")
    print("|---" * (len(sizes) + 1) + "|")
    for name in columns[0]:
        print(f"| {name} |", " | ".join(column[name] for column in columns), "|")


def on_the_command_line(file, iterations):
    budget = ["--iterations", str(iterations)] if iterations else []
    began, before = time.perf_counter(), sum(psutil.Process().cpu_times()[2:4])
    subprocess.run([sys.executable, "-m", "mdirp", "compare", file, *budget], check=True, capture_output=True)
    return time.perf_counter() - began, sum(psutil.Process().cpu_times()[2:4]) - before


def on_the_page(browser, server, network, iterations):
    with closing(Database(server.home)) as database:
        saved = Store(database).add_network(network)
    visitor = Visitor(browser, guarded=False)
    page = visitor.page
    page.goto(f"{server.url}/?network={saved.id}")
    map_in(page, "network").locator("path.customer").first.wait_for(state="attached")
    choose(page, iterations=iterations)
    page.wait_for_timeout(WATCH_SECONDS * 1000)  # the workers have loaded the search by then
    before, began = processor_seconds(), time.perf_counter()
    page.locator(".st-key-solve button").click()
    page.wait_for_function("document.querySelector('.st-key-plan-results .typeset')", polling=100, timeout=0)
    figures = time.perf_counter() - began, processor_seconds() - before
    visitor.leave()
    return figures


def pair_table(browser, server, samples, iterations):
    parts = "processor: command line | workers | server | browser"
    print(f"| four pairs, seconds | command line | page | ratio | {parts} | ratio | cores for the view |")
    print("|---" * 10 + "|")
    for name in samples:
        network, file = sample_data.load(name), Path(server.home) / "network.json"
        write(network, file)
        seconds, used = on_the_page(browser, server, network, iterations)
        base, base_used = on_the_command_line(file, iterations)
        parts = " | ".join(f"{used[part]:.1f}" for part in ("workers", "server", "browser"))
        clock = f"{base:.1f} | {seconds:.1f} | {seconds / base:.2f}"
        view = (used["server"] + used["browser"]) / seconds
        print(
            f"| {name} | {clock} | {base_used:.1f} | {parts} | {used.total() / base_used:.2f} | {view:.2f} |"
        )


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("tables", nargs="*", default=["clicks", "pairs"])
    parser.add_argument("--customers", type=int, nargs="+", default=SIZES)
    parser.add_argument("--samples", nargs="+", default=SAMPLES)
    parser.add_argument("--iterations", type=int, help="for each of the four pairs; default: by size")
    asked = parser.parse_args()
    for network in ENGINES.values():
        search.compile_kernels(network)
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        browser = start_chromium(playwright)
        if "clicks" in asked.tables:
            click_table(browser, server, asked.customers)
        if "pairs" in asked.tables:
            pair_table(browser, server, asked.samples, asked.iterations)


if __name__ == "__main__":
    main()
