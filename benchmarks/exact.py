"""Whether the exact method proves every tiny reference case, and how soon: python -m benchmarks.exact CASES

CASES is the folder of reference cases. `--set NAME` picks one set, `--every N` every Nth row, and
`--no-start` runs the model alone: without the search's plan, the arithmetic or the explanations.
"""

import argparse
import csv
import statistics
import time
from pathlib import Path

from mdirp import Policy, read, solve
from mdirp.solving import exact, search
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.verdict import result_of

SETS = ("tiny", "tiny-fleet", "tiny-products")


def model_alone(instance, policy):
    job = Job(instance, Policy(policy), "exact")
    exact.prove(job, Effort().within(exact.DEFAULT_SECONDS))
    return result_of(job, None)


def whole_method(instance, policy):
    return solve(instance, policy, method="exact", threads=1)


def agrees(result, optimum):
    if optimum == "none":
        return result.status == "impossible"
    return result.status == "optimal" and abs(result.cost.total - float(optimum)) <= 0.011


def measure(folder, method, every):
    rows = list(csv.DictReader((folder / "reference.csv").read_text().splitlines()))[::every]
    seconds, proven = [], 0
    for row in rows:
        instance = read(folder / f"{row['instance']}.json")
        if method is whole_method and not search.is_compiled(instance):
            search.compile_kernels(instance)
        began = time.process_time()
        result = method(instance, row["policy"])
        seconds.append(time.process_time() - began)
        proven += agrees(result, row["optimum"])
        if not agrees(result, row["optimum"]):
            print(" ", *row.values(), "but", result.status, result.cost and result.cost.total, result.bound)
    slowest = rows[seconds.index(max(seconds))]
    print(
        f"{folder.name}: {proven} of {len(rows)} proven; "
        f"CPU seconds: median {statistics.median(seconds):.2f}, mean {statistics.mean(seconds):.2f}, "
        f"most {max(seconds):.1f} ({slowest['instance']} {slowest['policy']})",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--set", choices=SETS, action="append")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--no-start", action="store_true")
    options = parser.parse_args()
    for name in options.set or SETS:
        measure(options.cases / name, model_alone if options.no_start else whole_method, options.every)
