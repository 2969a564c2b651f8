"""How quickly the dashboard answers: python -m benchmarks.dashboard [TABLE]... [--baseline CHECKOUT]

Each time runs from the click, in Chromium, until what was asked for is drawn. Processor time is given too,
since it means something on a busy machine. The baseline is another checkout with its own .venv.

start   from the command, with nothing compiled or stored, to the opening sample's first plan
clicks  every click on a large network, and on one with hours and shifts
pairs   four pairs on the page against the command line

The long run is kept from following each comparison, since it would work on into the next measurement.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from mdirp import sample_data, write
from mdirp.generator import generate
from tests.browser.driving import (
    ENDLESS,
    MDIRP,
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

TABLES = ("start", "clicks", "pairs")
OPENING = next(iter(sample_data.SAMPLES))
SETTLE_SECONDS = 0.5
IDLE_CORES = 0.05
PARTS = {"workers": "runs.worker", "server": "--no-browser", "browser": "chrom"}


@dataclass(frozen=True)
class Edition:
    name: str
    python: str
    is_baseline: bool = False


def processor_seconds():
    """So far, of the processes that this one started."""
    used = Counter()
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            line = " ".join(process.cmdline())
            if part := next((part for part, sign in PARTS.items() if sign in line), None):
                used[part] += sum(process.cpu_times()[:2])
    return used


class Stopwatch:
    def __init__(self):
        self._used, self._began = processor_seconds(), time.perf_counter()

    def read(self):
        """Seconds on the clock, and each part's on the processor."""
        return time.perf_counter() - self._began, processor_seconds() - self._used


def in_words(seconds, used):
    return f"{seconds:.2f} ({' + '.join(f'{used[part]:.1f}' for part in PARTS)})"


def await_drawn(page, drawn, milliseconds=20):
    """Playwright's own waiting backs off to half a second between looks."""
    deadline = time.monotonic() + 900
    while not drawn.count():
        assert time.monotonic() < deadline, f"{drawn} never came"
        page.wait_for_timeout(milliseconds)


def await_idle_workers():
    while True:
        watch = Stopwatch()
        time.sleep(1)
        if watch.read()[1]["workers"] < IDLE_CORES:
            return


def timed(page, click, drawn):
    page.wait_for_timeout(1000 * SETTLE_SECONDS)
    watch = Stopwatch()
    click()
    await_drawn(page, drawn)
    return watch.read()


@contextmanager
def visit(browser, server):
    visitor = Visitor(browser)
    visitor.context.set_default_timeout(600_000)
    visitor.page.goto(server.url)
    yield visitor.page
    assert not visitor.leave()


def solve_button(page):
    return page.locator(".st-key-solve button")


def first_plan(page):
    return page.locator(".headline h2", has_text="so far")


def from_cold(browser, server, watch):
    with visit(browser, server) as page:
        solve_button(page).wait_for()
        figures = {"The page is there": in_words(*watch.read())}
        solve_button(page).click()
        await_drawn(page, first_plan(page), 250)
        figures["The first plan"] = in_words(*watch.read())
        page.get_by_role("button", name="Stop").click()
        page.get_by_role("button", name="New run").wait_for()
    await_idle_workers()
    return figures | {"Stopped, and all is compiled": in_words(*watch.read())}


def large_network(customers, *, hours):
    raw = generate(customers, periods=6, plants=max(2, customers // 50), seed=1).to_dict()
    if hours:
        raw["vehicle"] |= {"speed": 250, "max_hours": 12, "max_routes": 2}
    return raw


def clicks(page, *, hours):
    """Each click, and what shows that it has been answered."""

    def button(name):
        return page.get_by_role("button", name=name).click

    def routes(key):
        return map_in(page, key).locator("path.route")

    def scale(name):
        return page.get_by_role("radio", name=name).click

    trucks = {
        "Timeline": (lambda: tab(page, "Timeline"), chart_in(page, "timeline").locator(".ytick")),
        "Trip sheets": (lambda: tab(page, "Trip sheets"), page.locator(".trip-sheet")),
    }
    return {
        "Stop": (button("Stop"), routes("overview")),
        "Amounts": (scale("Amounts"), chart_in(page, "costs").locator(".bartext", has_not_text="%")),
        "Routes, side by side": (lambda: tab(page, "Routes"), routes("routes-1")),
        "Stock": (lambda: tab(page, "Stock"), chart_in(page, "stock").locator(".xtick")),
        "Vehicles": (lambda: tab(page, "Vehicles"), chart_in(page, "fill").locator(".xtick")),
        "Schedule": (lambda: tab(page, "Schedule"), page.locator("[role=radio]", has_text="Stop by stop")),
        **(trucks if hours else {}),
        "Costs": (lambda: tab(page, "Costs"), routes("overview")),
        "Saved": (lambda: go_to(page, "Saved"), page.locator(".saved")),
        "Network": (lambda: go_to(page, "Network"), map_in(page, "preview").locator("path.customer")),
        "What if": (lambda: go_to(page, "What if"), map_in(page, "whatif-network").locator("path.customer")),
        "Present": (lambda: go_to(page, "Present"), map_in(page, "present").locator(".tank")),
    }


def click_times(browser, server, customers, *, hours):
    with visit(browser, server) as page:
        upload_network(page, large_network(customers, hours=hours))
        choose(page, iterations=ENDLESS)
        await_idle_workers()
        figures = {"Solve, to the first plan": timed(page, solve_button(page).click, first_plan(page))}
        page.locator(".pair data", has_text=",").nth(3).wait_for()
        figures |= {name: timed(page, *click) for name, click in clicks(page, hours=hours).items()}
    return {name: in_words(*figure) for name, figure in figures.items()}


def on_the_command_line(python, file, iterations):
    command = [
        python,
        "-m",
        "mdirp",
        "compare",
        file,
        *(["--iterations", str(iterations)] * bool(iterations)),
    ]
    began, before = time.perf_counter(), sum(psutil.Process().cpu_times()[2:4])
    subprocess.run(command, check=True, capture_output=True, cwd=file.parent)
    return time.perf_counter() - began, sum(psutil.Process().cpu_times()[2:4]) - before


def pair_times(browser, server, python, sample, iterations):
    network, file = sample_data.load(sample), server.home / "network.json"
    write(network, file)
    with visit(browser, server) as page:
        upload_network(page, network.to_dict())
        choose(page, iterations=iterations)
        await_idle_workers()
        watch = Stopwatch()
        solve_button(page).click()
        await_drawn(page, first_plan(page))
        first = watch.read()
        results = "document.querySelector('.st-key-plan-results .typeset')"
        page.wait_for_function(results, polling=100, timeout=0)
        seconds, used = watch.read()
    base, base_used = on_the_command_line(python, file, iterations)
    return {
        "The page, to the first plan": in_words(*first),
        "The page, to four pairs": in_words(seconds, used),
        "The command line": f"{base:.2f} ({base_used:.1f})",
        "The page over the command line": f"{seconds / base:.2f} ({used.total() / base_used:.2f})",
    }


def measure(browser, edition, asked):
    """Each table's columns, as they come."""
    with tempfile.TemporaryDirectory() as home:
        if "start" in asked.tables:
            os.environ["MDIRP_CACHE"] = str(Path(home) / "cache")
        watch = Stopwatch()
        with Server(home, command=(edition.python, *MDIRP[1:])) as server:
            if "start" in asked.tables:
                yield "start", edition.name, from_cold(browser, server, watch)
            for hours in (False, True)[: 2 - edition.is_baseline] if "clicks" in asked.tables else ():
                column = f"{edition.name}, {asked.customers:,} customers" + " with hours" * hours
                yield "clicks", column, click_times(browser, server, asked.customers, hours=hours)
            for sample in asked.samples if "pairs" in asked.tables else ():
                if not edition.is_baseline or sample_data.load(sample).version == 1:
                    figures = pair_times(browser, server, edition.python, sample, asked.iterations)
                    yield "pairs", f"{edition.name}, {sample}", figures


def show(title, columns):
    print(f"\n| {title}: seconds (on the processor: {' + '.join(PARTS)}) |", " | ".join(columns), "|")
    print("|---" * (len(columns) + 1) + "|")
    for row in dict.fromkeys(row for column in columns.values() for row in column):
        print(f"| {row} |", " | ".join(column.get(row, "") for column in columns.values()), "|")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=TABLES, metavar="TABLE")
    parser.add_argument("--baseline", type=Path, metavar="CHECKOUT")
    parser.add_argument("--customers", type=int, default=1000)
    parser.add_argument("--samples", nargs="+", default=["parana-fuel", OPENING])
    parser.add_argument("--iterations", type=int, help="for each of the four pairs; default: by size")
    asked = parser.parse_args()
    if unknown := set(asked.tables) - set(TABLES):
        parser.error(f"there is no table {unknown.pop()}")
    editions = [Edition("now", sys.executable)]
    if asked.baseline:
        editions.append(Edition("baseline", str(asked.baseline.resolve() / ".venv" / "bin" / "python"), True))
    os.environ["MDIRP_LONG_RUN"] = "0"
    tables = defaultdict(dict)
    try:
        with sync_playwright() as playwright:
            browser = start_chromium(playwright)
            for edition in editions:
                for table, column, figures in measure(browser, edition, asked):
                    tables[table][column] = figures
                    print(f"{column}: {figures}", file=sys.stderr)
    finally:
        for title, columns in tables.items():
            show(title, columns)


if __name__ == "__main__":
    main()
