"""The search on large networks: python -m benchmarks.scale [ROW...] [--baseline CHECKOUT]

CHECKOUT is another release with its own .venv. All rows take about four minutes on a quiet machine.
"""

import argparse
import math
from pathlib import Path

import mdirp
from benchmarks.release import HERE, solver_in
from mdirp.generator import generate

WORK = HERE / "build" / "benchmarks"
ITERATIONS = 100_000


def written(customers, **options):
    file = WORK / f"scale-{customers}-{options['periods']}.json"
    mdirp.write(generate(customers, seed=1, **options), file)
    return file


def month(customers):
    return written(customers, periods=30, plants=customers // 25)


def iteration(checkout):
    """The whole solve over its iterations, on one thread, in three runs."""
    files = [written(customers, periods=6) for customers in (100, 1000)]
    ratios = []
    with solver_in(checkout) as solve:
        for seed in range(3 if checkout == HERE else 1):
            runs = [solve(file, iterations=ITERATIONS, threads=1, seed=seed) for file in files]
            small, large = (1e6 * run.processor / run.iterations for run in runs)
            ratios.append(f"{large:.0f} against {small:.0f} µs (× {large / small:.1f})")
    return f"{', '.join(ratios)}; {runs[1].megabytes:.0f} MB"


def doubling(checkout):
    with solver_in(checkout) as solve:
        small, large = (solve(month(customers), time_limit=40).cost for customers in (1000, 2000))
    return f"{large:,.0f} against {small:,.0f} (× {large / small:.2f})"


def largest(checkout):
    with solver_in(checkout) as solve:
        run = solve(month(5000), time_limit=60, until_a_plan=True)
    if run.cost == math.inf:
        return f"no plan in {run.seconds:.0f} s"
    return f"a valid plan after {run.first_plan:.0f} s; {run.megabytes:.0f} MB"


ROWS = {
    "iteration": ("an iteration at 1,000 customers against 100, 6 periods", iteration),
    "doubling": ("the cost of 2,000 customers against 1,000, 30 periods, 40 s each", doubling),
    "largest": ("5,000 customers, 30 periods", largest),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}; default: all")
    parser.add_argument("--baseline", type=Path, help="measured beside the iteration row, the one of speed")
    given = parser.parse_args()
    if unknown := set(given.rows) - set(ROWS):
        parser.error(f"unknown rows: {', '.join(unknown)}")
    WORK.mkdir(parents=True, exist_ok=True)
    print("| networks | measured |\n|---|---|", flush=True)
    for name in given.rows or ROWS:
        title, measure = ROWS[name]
        print(f"| {title} | {measure(HERE)} |", flush=True)
        if given.baseline and name == "iteration":
            print(f"| the same, by the baseline | {measure(given.baseline.resolve())} |", flush=True)
