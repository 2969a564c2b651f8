"""The search under fleets, hours and products: python -m benchmarks.fleets [CASES] [ROW...]

CASES holds the folders tiny-fleet, tiny-products, tiny-orders, routing, location, fuel and paper; without it,
benchmarks/cases.py makes some up. Run it on a quiet machine of two cores:
all rows take about 40 minutes. The routing row needs `pip install pyvrp`.
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import mdirp
from benchmarks.cases import take_folder
from benchmarks.release import HERE, solver_in
from benchmarks.search import gap, log, reference, summary
from mdirp.solving import search
from tests.twins import with_split_tanks, with_useless_rules

BESIDE_BASELINE = ("northeast-fuel", "fleet-50", "products-50")
SEEDS = range(10, 16)
"""None of them was tuned on."""
TUNED_ON = {
    "HFVRP-X101-FSMFD",
    "HFVRP-X110-HD",
    "HFVRP-X115-HVRP",
    "HFVRP-X200-HD",
    "SDVRPTW-PR02",
    "SDVRPTW-PR03",
    "SDVRPTW-PR09",
    "MDVRPTW-PR11A",
}


def _processes(count, **options):
    return ProcessPoolExecutor(count, get_context("spawn"), **options)


def _solve_tiny(folder, row):
    result = mdirp.solve(mdirp.read(folder / f"{row['instance']}.json"), row["policy"], threads=1)
    return result.cost and result.cost.total, result.status


def tiny(cases, name):
    rows, gaps, refuted = reference(cases / name), [], []
    with _processes(2) as pool:
        for row, (cost, status) in zip(rows, pool.map(partial(_solve_tiny, cases / name), rows), strict=True):
            if row["optimum"] == "none":
                refuted.append(status == "impossible")
            else:
                gaps.append(max(0.0, gap((cost or float("inf")) - 0.011, row["optimum"])))
                if gaps[-1]:
                    log(row["instance"], row["policy"], gaps[-1])
    return (
        f"{gaps.count(0)} of {len(gaps)} at the optimum, worst {max(gaps):+.2f}%; "
        f"{sum(refuted)} of {len(refuted)} without a plan proven so"
    )


def _beside_rival(file):
    """Our cost on one thread, and PyVRP's in the same processor time."""
    from benchmarks.pyvrp_rival import solve_with_pyvrp

    instance, began = mdirp.read(file), time.process_time()
    ours = mdirp.solve(instance, iterations=1_500_000, threads=1, seed=1).cost.total
    verdict = mdirp.check(instance, solve_with_pyvrp(instance, seconds=time.process_time() - began))
    assert verdict.valid, verdict.violations
    return ours, verdict.cost.total


def routing(cases):
    rows, gaps = reference(cases / "routing"), {}
    files = [cases / "routing" / f"{row['instance']}.json" for row in rows]
    with _processes(2, initializer=search.compile_kernels) as pool:
        for row, costs in zip(rows, pool.map(_beside_rival, files), strict=True):
            gaps[row["instance"]] = [gap(cost, row["best_known"]) for cost in costs]
            log(row["instance"], *gaps[row["instance"]])
    held_out = [pair for name, pair in gaps.items() if name not in TUNED_ON]
    (ours, theirs), (ours_unseen, theirs_unseen) = (
        map(mean, zip(*pairs, strict=True)) for pairs in (gaps.values(), held_out)
    )
    return (
        f"mean {ours:+.2f}% against PyVRP's {theirs:+.2f}%; "
        f"on the {len(held_out)} not tuned on, {ours_unseen:+.2f}% against {theirs_unseen:+.2f}%"
    )


def _without_running(result):
    return result.cost.total - result.cost.running


def defaults(cases, name, baseline=None):
    """Six seeds on one thread. A baseline gets four times its own default iterations."""
    file, figures = HERE / "sample_data" / f"{name}.json", []
    file = file if file.exists() else cases / "fuel" / f"{name}.json"
    instance = mdirp.read(file)
    running = instance.periods * sum(plant.running_cost for plant in instance.plants)

    def described(runs):
        costs = [run.cost - running for run in runs]
        seconds = mean(run.processor for run in runs)
        return (
            f"{mean(costs):,.0f} in {seconds:.1f} s, dearest over cheapest {gap(max(costs), min(costs)):.1f}%"
        )

    for policy in ("ML-ML", "OU-OU"):
        with solver_in(HERE) as solve:
            figures.append(
                f"{policy} {described([solve(file, policy=policy, seed=seed, threads=1) for seed in SEEDS])}"
            )
        if baseline:
            with solver_in(baseline.resolve()) as solve:
                usual = solve(file, policy=policy, threads=1)
                longer = {"policy": policy, "threads": 1, "iterations": 4 * usual.iterations}
                runs = [solve(file, seed=seed, **longer) for seed in SEEDS]
            figures.append(f"baseline {described(runs)}, and its default takes {usual.processor:.1f} s")
    return "; ".join(figures)


def location(cases):
    rows, gaps = reference(cases / "location"), []
    for row in rows:
        result = mdirp.solve(mdirp.read(cases / "location" / f"{row['instance']}.json"), iterations=1_200_000)
        gaps.append(gap(result.cost.total, row["best_known"]))
        log(row["instance"], gaps[-1], result.seconds)
    return f"{len(rows)} cases: {summary(gaps)}"


def with_candidates(raw):
    """The network with ten more plants like its smallest, at every fifth customer, all of them optional."""
    model = min(raw["plants"], key=lambda plant: plant["capacity"])
    sites = [
        {"id": f"Site {site['id']}", "lat": site["lat"], "lon": site["lon"]}
        for site in raw["customers"][::5][:10]
    ]
    plants = [*raw["plants"], *(model | site for site in sites)]
    return {**raw, "version": 3, "plants": [plant | {"optional": True} for plant in plants]}


def sites(cases):
    raw = mdirp.read(cases / "fuel" / "products-50.json").to_dict()

    def cost(network, **budget):
        result = mdirp.solve(mdirp.Instance.from_dict(network), **budget)
        return result.cost.total if result.plan else float("inf")

    chosen = [cost(with_candidates(raw), seed=seed, time_limit=30) for seed in SEEDS]
    closures = [
        {**raw, "plants": [other for other in raw["plants"] if other is not plant]} for plant in raw["plants"]
    ]
    given = min(cost(network, iterations=400_000) for network in [raw, *closures])
    return f"{min(chosen):,.0f} to {max(chosen):,.0f}; with its own plants or one closed, {given:,.0f}"


def _watched(file, seconds):
    """In a fresh process, so that the first plan's time includes reading and loading the kernels."""
    first_plan, began = [], time.perf_counter()

    def watch(progress):
        if progress.plan and not first_plan:
            first_plan.append(time.perf_counter() - began)

    result = mdirp.solve(mdirp.read(file), time_limit=seconds, on_progress=watch)
    return result.cost, first_plan[0], resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def timed_run(cases, name, seconds, times_as_long=None):
    file = cases / "fuel" / f"{name}.json"
    with _processes(1) as pool:
        cost, first_plan, megabytes = pool.submit(_watched, file, seconds).result()
    rule = next(row["dispatcher"] for row in reference(cases / "fuel") if row["instance"] == name)
    figures = (
        f"{cost.total:,.0f}, {gap(cost.total, rule):+.0f}% on the dispatcher; "
        f"first plan after {first_plan:.1f} s; {megabytes:.0f} MB"
    )
    log(name, figures)
    if times_as_long is None:
        return figures
    long = mdirp.solve(mdirp.read(file), time_limit=times_as_long * seconds, seed=1)
    above = gap(cost.total - cost.running, _without_running(long))
    return f"{above:+.2f}% on {times_as_long} times as long, without running costs; {figures}"


def twins(cases):
    """Each network as it is and dressed in rules that change nothing."""
    gaps, ratios = ({with_useless_rules: [], with_split_tanks: []} for _ in range(2))
    for row in reference(cases / "paper", most=12):
        instance = mdirp.read(cases / "paper" / f"{row['instance']}.json")
        plain = mdirp.solve(instance, row["policy"]).seconds
        # Under OU at the customers, two half tanks could be filled on different days.
        for twin in gaps if row["policy"].endswith("ML") else [with_useless_rules]:
            result = mdirp.solve(mdirp.Instance.from_dict(twin(instance.to_dict())), row["policy"])
            gaps[twin].append(gap(result.cost.total, row["best_known"]))
            ratios[twin].append((result.seconds, plain))
            log(row["instance"], row["policy"], twin.__name__, gaps[twin][-1], *ratios[twin][-1])
    figures = []
    for name, twin in (("useless rules", with_useless_rules), ("split tanks", with_split_tanks)):
        dressed, plain = map(sum, zip(*ratios[twin], strict=True))
        figures.append(
            f"{name}, {len(gaps[twin])} cases: {summary(gaps[twin])}, time × {dressed / plain:.1f}"
        )
    return "; ".join(figures)


ROWS = {
    "tiny-fleet": partial(tiny, name="tiny-fleet"),
    "tiny-products": partial(tiny, name="tiny-products"),
    "tiny-orders": partial(tiny, name="tiny-orders"),
    "routing": routing,
    "location": location,
    "sites": sites,
    **{name: partial(defaults, name=name) for name in BESIDE_BASELINE},
    "fleet-200": partial(timed_run, name="fleet-200", seconds=60, times_as_long=10),
    "products-150": partial(timed_run, name="products-150", seconds=60, times_as_long=10),
    "products-500": partial(timed_run, name="products-500", seconds=60),
    "twins": twins,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}; default: all")
    parser.add_argument("--baseline", type=Path, help="another release with its own .venv")
    given = parser.parse_args()
    given.cases = take_folder(given.rows, ROWS)
    if unknown := set(given.rows) - set(ROWS):
        parser.error(f"unknown rows: {', '.join(unknown)}")
    search.compile_kernels()
    print("| cases | measured |\n|---|---|", flush=True)
    for name in given.rows or ROWS:
        beside = {"baseline": given.baseline} if name in BESIDE_BASELINE else {}
        print(f"| {name} | {ROWS[name](given.cases, **beside)} |", flush=True)
