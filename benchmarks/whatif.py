"""How soon and how surely a what-if is answered: python -m benchmarks.whatif [RELEASE] [TABLE ...]

RELEASE is a checkout to measure beside this one. The tables are:
  verdicts  findings, intervals and their coverage of long searches, over several seeds
  time      the opening sample's what-ifs from Python, in both checkouts
  noise     how often a scenario with no true effect is called one, with very short searches
  suggest   how soon Find savings has its first list and its last, and its first with 200 stations
  page      the opening sample's suggested what-ifs from the click, in Chromium
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from playwright.sync_api import sync_playwright

from benchmarks import networks
from mdirp import sample_data, solve
from mdirp.generator import generate
from mdirp.solving import search
from mdirp.whatif import Close, Fleet, Meters, Scale, Scenario, Set, suggest, what_if
from mdirp.whatif.settings import keys_used
from tests.browser.driving import Server, Visitor, sample_url
from tests.chromium import start_chromium

HERE = Path(__file__).parent.parent
LOADING_MILLISECONDS, SETTLE_MILLISECONDS = 5000, 700
TRIALS, NOISY_ITERATIONS, LONGER = 40, 300, 10
LONG_SEEDS = 997, 998, 999
IDEAS = ("Close São Caetano", "One Artic fewer at Suape", "Night deliveries", "Meters on all vehicles")
QUESTIONS = {
    "northeast-fuel": {"Close São Caetano": Close("São Caetano", move_vehicles=True), "Meters": Meters()},
    "heating-oil": {"Vehicles 20% larger": Scale("vehicle.capacity", 1.2)},
    "paper-30-high": {"Demand 5% lower": Scale("customers.demand", 0.95)},
}
TIMED = """
import json, sys, time
from mdirp import sample_data, solve
from mdirp.whatif import Close, Meters, Scenario, what_if

network = sample_data.load("northeast-fuel")
solve(network, iterations=100)
for turn, change in enumerate((Close("São Caetano", move_vehicles=True), Meters()) * int(sys.argv[1])):
    began, used, glimpses = time.perf_counter(), time.process_time(), []
    note = lambda so_far: glimpses.append((so_far.effect().finding, time.perf_counter() - began))
    what_if(network, Scenario("", [change]), seed=100 * turn, on_progress=note)
    first = next(seconds for finding, seconds in glimpses if finding != "pending")
    print(json.dumps([first, time.perf_counter() - began, time.process_time() - used]))
"""


def traded_plants(network):
    """Two plants trade their places and figures. The problem is the same, but no plan carries over."""
    pair, changes = network.plants[:2], []
    keys = {
        *keys_used(network, "plants"),
        *(("plants.lat", "plants.lon") if pair[0].lat else ("plants.x", "plants.y")),
    }
    for old, new in (pair, pair[::-1]):
        changes += [Set(key, getattr(old, key.partition(".")[2]), [new.id]) for key in sorted(keys)]
        changes += [Fleet(number, [new.id], kind) for kind, number in (old.fleet or {}).items()]
    return Scenario("Two plants trade places", changes)


def long_search(network, name, cache):
    """The mean cost of a few searches with ten times the default iterations. `cache` keeps it."""
    known = json.loads(cache.read_text()) if cache.exists() else {}
    if name not in known:
        iterations = LONGER * search.default_iterations(network)
        known[name] = fmean(solve(network, iterations=iterations, seed=s).cost.total for s in LONG_SEEDS)
        cache.write_text(json.dumps(known))
    return known[name]


def verdict_table(samples, seeds, nil_seeds, cache):
    """One seed's questions share the baseline's searches, as they do on the page."""
    print(
        "| network | scenario | long searches | findings | differences | half widths, % | covered | seeds |"
    )
    print("|---" * 8 + "|")
    for sample in samples:
        network = sample_data.load(sample)
        scenarios = [Scenario(name, [change]) for name, change in QUESTIONS[sample].items()]
        base = long_search(network, sample, cache)
        truths = [long_search(s.apply(network), f"{sample}/{s.name}", cache) - base for s in scenarios] + [0]
        scenarios.append(traded_plants(network))
        effects = [[] for _ in scenarios]
        for seed in range(seeds):
            known = []
            for scenario, found in list(zip(scenarios, effects, strict=True))[
                : None if seed < nil_seeds else -1
            ]:
                found.append(what_if(network, scenario, seed=100 + seed, known=known).effect())
                known = [found[-1].before.outcome]
        for scenario, truth, found in zip(scenarios, truths, filter(None, effects), strict=False):
            findings = [effect.finding for effect in found]
            covered = sum(abs(effect.difference - truth) <= effect.spread + 0.01 for effect in found)
            cells = [
                f"{truth:+,.0f}",
                ", ".join(f"{findings.count(name)} {name}" for name in sorted(set(findings))),
                " ".join(f"{effect.difference:+.0f}" for effect in found),
                " ".join(f"{100 * effect.spread / effect.before.total:.2f}" for effect in found),
                f"{covered} of {len(found)}",
                " ".join(str(len(effect.after.outcome.seeds)) for effect in found),
            ]
            print(f"| {sample} | {scenario.name} | {' | '.join(cells)} |", flush=True)
    print()


def time_table(release, repeats):
    print("| checkout | provisional answer, s | verdict, s | of processor time |\n|---|---|---|---|")
    for name, folder in (*[("release", release)] * bool(release), ("this", HERE)):
        command, path = [sys.executable, "-c", TIMED, str(repeats)], {"PYTHONPATH": str(folder)}
        said = subprocess.check_output(command, cwd=folder, env=os.environ | path, text=True)
        columns = zip(*map(json.loads, said.splitlines()), strict=True)
        cells = [f"{fmean(column):.1f} ({min(column):.1f} to {max(column):.1f})" for column in columns]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    print()


def timed_suggestions(network, *, to_the_end):
    """The suggestions, and the times until every idea has a figure and until the end."""
    began, times = (time.perf_counter(), time.process_time()), []

    def now():
        return f"{time.perf_counter() - began[0]:.0f} | {time.process_time() - began[1]:.0f}"

    def note(so_far):
        if not times and so_far.ideas and all(each.effect.finding != "pending" for each in so_far.all):
            times.append(now())

    found = suggest(network, on_progress=note, stop=lambda: bool(times) and not to_the_end)
    return found, [*times, now() if to_the_end else " | "]


def suggest_table():
    recipe = replace(networks.RECIPES["tune-clusters-60"], stations=200, plants=5, width=450)
    large = networks.network("clusters-200", recipe=recipe)
    print(
        "| network | ideas | first list, s | of processor time | last list, s | of processor time | savings |"
    )
    print("|---" * 7 + "|")
    for network in (sample_data.load("northeast-fuel"), large):
        found, times = timed_suggestions(network, to_the_end=network is not large)
        judged = filter(None, [*found, found.together])
        savings = "; ".join(f"{s.scenario.name}: {s.saving:,.0f} ± {s.effect.spread:,.0f}" for s in judged)
        print(f"| {network.name} | {len(found.ranking)} | {' | '.join(times)} | {savings} |", flush=True)
    print()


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


def page_table():
    """The network is new to its visitor. Later what-ifs on it reuse the first one's baseline."""
    print("| on the page | provisional answer, s | verdict, s | answer |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright, Server(Path(home)) as server:
        visitor = visit(start_chromium(playwright), sample_url(server, "northeast-fuel", "whatif"))
        for idea in IDEAS:
            print("| northeast-fuel |", ask(visitor.page, idea), flush=True)
            visitor.page.locator(".st-key-whatif-new button:visible").click()
        visitor.leave()
    print()


def false_effects(trials=TRIALS):
    """How many trials with no true effect show a difference, by each way of asking."""
    called = plain = 0
    for seed in range(trials):
        network = generate(30, periods=4, plants=3, seed=seed)
        scenario, budget = traded_plants(network), {"iterations": NOISY_ITERATIONS, "seed": seed}
        called += what_if(network, scenario, **budget).effect().finding in ("cheaper", "dearer")
        before, after = (solve(side, **budget).cost.total for side in (network, scenario.apply(network)))
        plain += abs(after - before) > 0.005
    return called, plain


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*")
    parser.add_argument("--samples", nargs="+", default=list(QUESTIONS), choices=list(QUESTIONS))
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--nil-seeds", type=int, default=10, help="for the scenario with no true effect")
    parser.add_argument("--repeats", type=int, default=2, help="of the table of times")
    parser.add_argument("--cache", type=Path, default=Path(tempfile.gettempdir(), "mdirp-long-searches.json"))
    asked = parser.parse_args()
    names_release = asked.tables and (Path(asked.tables[0]) / "pyproject.toml").is_file()
    release = Path(asked.tables.pop(0)).absolute() if names_release else None
    asked.tables = asked.tables or ["verdicts", "time", "noise", "suggest", "page"]
    if unknown := set(asked.tables) - {"verdicts", "time", "noise", "suggest", "page"}:
        parser.error(f"neither a checkout nor a table: {', '.join(sorted(unknown))}")
    search.compile_kernels()
    if "verdicts" in asked.tables:
        verdict_table(asked.samples, asked.seeds, asked.nil_seeds, asked.cache)
    if "time" in asked.tables:
        time_table(release, asked.repeats)
    if "noise" in asked.tables:
        called, plain = false_effects()
        print(f"False effects in {TRIALS} trials: {called} by what_if, {plain} by two plain searches.")
    if "suggest" in asked.tables:
        suggest_table()
    if "page" in asked.tables:
        page_table()


if __name__ == "__main__":
    main()
