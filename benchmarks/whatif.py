"""How soon a what-if is answered, and how often noise is called an effect: python -m benchmarks.whatif

Times run from the click, in Chromium; the baseline is a network of 5 customers. For noise, two customers
trade all their figures, so the true effect is nil. The baseline there is one plain search of each side.
"""

import tempfile
import time

from playwright.sync_api import sync_playwright

from benchmarks.dashboard import seconds_until
from mdirp import solve
from mdirp.generator import generate
from mdirp.solving import search
from mdirp.whatif import Scenario, Set, what_if
from tests.browser.driving import Server, Visitor, go_to, upload_network
from tests.chromium import start_chromium

SIZES = (5, 50, 200)
TRIALS = 100
NOISY_ITERATIONS = 300
FIGURES = ("x", "y", "demand", "capacity", "initial_stock", "holding_cost")


def waits(page, customers):
    upload_network(page, generate(customers, seed=1).to_dict())
    go_to(page, "What if")
    idea = page.get_by_role("button", name="Vehicle size up 20%")
    idea.wait_for()
    first = seconds_until(page, idea.click, page.locator(".measures"))
    began = time.perf_counter()
    page.get_by_role("button", name="Export").wait_for()
    return first, first + time.perf_counter() - began


def false_effects(trials=TRIALS):
    """How many trials show a difference, by `what_if` and by two plain searches."""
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
    search.compile_kernels()
    print("| customers | provisional answer, s | verdict, s |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        browser = start_chromium(playwright)
        for customers in SIZES:
            visitor = Visitor(browser)
            visitor.page.goto(server.url)
            print("| {} | {:.1f} | {:.1f} |".format(customers, *waits(visitor.page, customers)))
            visitor.leave()
    print(
        "\nFalse effects in {} trials: {} by what_if, {} by two plain searches.".format(
            TRIALS, *false_effects()
        )
    )


if __name__ == "__main__":
    main()
