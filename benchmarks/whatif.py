"""How soon and how surely a what-if is answered: python -m benchmarks.whatif RELEASE [TABLE ...]

RELEASE is a checkout to measure beside this one, with its own .venv. The tables are:
  londrina  "Close Londrina" on parana-fuel from Python, in both checkouts
  page      the same from the click, in Chromium, and the opening sample's suggested what-ifs
  noise     how often a scenario with no true effect is called one, beside two plain searches
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean

from playwright.sync_api import sync_playwright

from mdirp import solve
from mdirp.generator import generate
from mdirp.solving import search
from mdirp.whatif import Scenario, Set, what_if
from tests.browser.driving import MDIRP, Server, Visitor, sample_url
from tests.chromium import start_chromium

HERE = Path(__file__).parent.parent
LOADING_MILLISECONDS, SETTLE_MILLISECONDS = 5000, 700
TRIALS = 40
NOISY_ITERATIONS = 300
FIGURES = ("x", "y", "demand", "capacity", "initial_stock", "holding_cost")
IDEAS = ("Close São Caetano", "One Artic fewer at Suape", "Night deliveries", "Meters on all vehicles")
CLOSE_LONDRINA = """
import json, sys, time
from mdirp import sample_data, solve
from mdirp.whatif import Close, Scenario, what_if

solve(sample_data.load("tiny"), iterations=100)
network, scenario = sample_data.load("parana-fuel"), Scenario("", [Close("Londrina")])
for repeat in range(int(sys.argv[1])):
    began, used = time.perf_counter(), time.process_time()
    effect = what_if(network, scenario, seed=10 * repeat).effect()
    times = [time.perf_counter() - began, time.process_time() - used]
    print(json.dumps([*times, *(100 * x / effect.before.total for x in (effect.spread, effect.difference))]))
"""


def checkouts(release):
    """Each one's name, folder and interpreter."""
    return [("release", release, str(release / ".venv/bin/python")), ("this", HERE, sys.executable)]


def londrina_table(release, repeats):
    print("| Close Londrina | seconds | of processor time | spread, % | each spread | each difference, % |")
    print("|---" * 6 + "|")
    means = []
    for name, folder, python in checkouts(release):
        said = subprocess.check_output([python, "-c", CLOSE_LONDRINA, str(repeats)], cwd=folder, text=True)
        columns = list(zip(*map(json.loads, said.splitlines()), strict=True))
        means.append([fmean(column) for column in columns[:3]])
        each = [", ".join(f"{value:.2f}" for value in column) for column in columns[2:]]
        print("| {} | {:.1f} | {:.1f} | {:.2f} | {} | {} |".format(name, *means[-1], *each), flush=True)
    print("| ratio | {:.2f} | {:.2f} | {:.2f} | | |\n".format(*(b / a for a, b in zip(*means, strict=True))))


def ask(page, idea):
    """Click a suggested what-if. Gives a row of the table."""
    button = page.get_by_role("button", name=idea)
    button.wait_for()
    page.wait_for_timeout(SETTLE_MILLISECONDS)
    began = time.perf_counter()
    button.click()
    # Playwright's own waiting backs off to half a second between looks.
    page.wait_for_function("document.querySelector('.measures')", polling=50)
    first = time.perf_counter() - began
    exportable = "document.querySelector('.st-key-whatif-bar')?.innerText.includes('Export')"
    page.wait_for_function(exportable, polling=100)
    verdict = time.perf_counter() - began
    page.wait_for_timeout(SETTLE_MILLISECONDS)
    return f"{first:.1f} | {verdict:.1f} | {page.locator('.headline h2').inner_text()} |"


def visit(browser, url):
    visitor = Visitor(browser)
    visitor.page.goto(url)
    visitor.page.wait_for_timeout(LOADING_MILLISECONDS)  # the workers have loaded the search by then
    return visitor


def page_table(release):
    """Each network is new to its visitor. Later what-ifs on it reuse the first one's baseline."""
    print("| on the page | provisional answer, s | verdict, s | answer |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as homes, sync_playwright() as playwright:
        browser = start_chromium(playwright)
        (_, _, python), _ = checkouts(release)
        with Server(Path(homes, "release"), command=(python, *MDIRP[1:])) as server:
            visitor = visit(browser, f"{server.url.rstrip('/')}/whatif")
            print("| release, parana-fuel |", ask(visitor.page, "Close Londrina"), flush=True)
            visitor.leave()
        with Server(Path(homes, "this")) as server:
            for sample, ideas in (("parana-fuel", ["Close Londrina"]), ("northeast-fuel", IDEAS)):
                visitor = visit(browser, sample_url(server, sample, "whatif"))
                for idea in ideas:
                    print(f"| {sample} |", ask(visitor.page, idea), flush=True)
                    visitor.page.locator(".st-key-whatif-new button:visible").click()
                visitor.leave()
    print()


def false_effects(trials=TRIALS):
    """Two customers trade all their figures. How many trials show a difference, by each way of asking."""
    called = plain = 0
    for seed in range(trials):
        network = generate(30, periods=4, seed=seed)
        pair = network.customers[:2]
        trade = [
            Set(f"customers.{figure}", getattr(old, figure), [new.id])
            for old, new in (pair, pair[::-1])
            for figure in FIGURES
        ]
        scenario, budget = Scenario("trade", trade), {"iterations": NOISY_ITERATIONS, "seed": seed}
        called += what_if(network, scenario, **budget).effect().finding in ("cheaper", "dearer")
        before, after = (solve(side, **budget).cost.total for side in (network, scenario.apply(network)))
        plain += abs(after - before) > 0.005
    return called, plain


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("tables", nargs="*", default=["londrina", "page", "noise"])
    parser.add_argument("--repeats", type=int, default=3, help="of the first table, each with its own seeds")
    asked = parser.parse_args()
    search.compile_kernels()
    if "londrina" in asked.tables:
        londrina_table(asked.release.absolute(), asked.repeats)
    if "page" in asked.tables:
        page_table(asked.release.absolute())
    if "noise" in asked.tables:
        called, plain = false_effects()
        print(f"False effects in {TRIALS} trials: {called} by what_if, {plain} by two plain searches.")


if __name__ == "__main__":
    main()
