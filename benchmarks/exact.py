"""Whether the exact method proves the tiny cases' optima, and how soon: python -m benchmarks.exact [CASES]

CASES defaults to the tests' own. Each row is solved on one thread, and every core takes rows.
The search that gives the start is kept short, so that the time is the proof's; where there is no plan it
includes the explanation, which `--reasons` prints.
"""

import argparse
import csv
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from mdirp import read, solve
from mdirp.solving import search
from mdirp.solving.preconditions import usable_cores
from tests.cases import OWN

SETS = ("tiny", "tiny-fleet", "tiny-products", "tiny-orders")


def timed(folder, options, row):
    instance = read(folder / f"{row['instance']}.json")
    search.compile_kernels()
    budget = {"iterations": options.iterations, "time_limit": options.time_limit, "threads": 1}
    began = time.process_time()
    result = solve(instance, row["policy"], method="exact", **budget)
    return result, time.process_time() - began


def agrees(result, optimum):
    if optimum == "none":
        return result.status == "impossible"
    return result.status == "optimal" and abs(result.cost.total - float(optimum)) <= 0.011


def measure(folder, options, pool):
    rows = list(csv.DictReader((folder / "reference.csv").read_text().splitlines()))[:: options.every]
    seconds, proven = [], []
    for row, (result, spent) in zip(rows, pool.map(partial(timed, folder, options), rows), strict=True):
        seconds.append(spent)
        if agrees(result, row["optimum"]):
            proven.append(result.status)
        else:
            print(" ", *row.values(), "but", result.status, result.cost and result.cost.total, result.bound)
        if options.reasons and result.diagnosis:
            print(" ", *row.values(), f"({spent:.1f} s):", *result.diagnosis.sentences(), flush=True)
    nones, slowest = sum(row["optimum"] == "none" for row in rows), rows[seconds.index(max(seconds))]
    print(
        f"{folder.name}: proves {proven.count('optimal')} of {len(rows) - nones} optima and "
        f"{proven.count('impossible')} of {nones} with no plan; "
        f"CPU seconds: median {statistics.median(seconds):.2f}, mean {statistics.mean(seconds):.2f}, "
        f"most {max(seconds):.1f} ({slowest['instance']} {slowest['policy']})",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, nargs="?", default=OWN)
    parser.add_argument("--set", choices=SETS, action="append", help="by default, those with later rules")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth row")
    parser.add_argument("--iterations", type=int, default=2000)
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--processes", type=int, default=usable_cores())
    parser.add_argument("--reasons", action="store_true")
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.processes) as processes:
        for name in arguments.set or SETS[1:]:
            measure(arguments.cases / name, arguments, processes)
