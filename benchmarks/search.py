"""The search against known answers and the paper's method: python -m benchmarks.search CASES [ROW...]

CASES holds the folders paper, tiny and dimacs, each with a reference.csv. Run it on a quiet machine: all
rows take about an hour. Each case's figures go to standard error, and the table to standard output.
"""

import argparse
import csv
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import mdirp
from mdirp.generator import generate
from mdirp.solving import search
from tests.networks import rescaled

WORK = Path("build/benchmarks")
MDIRP = [sys.executable, "-m", "mdirp"]


def reference(folder):
    with (folder / "reference.csv").open() as table:
        return list(csv.DictReader(table))


def log(*facts):
    print(
        *(f"{fact:.3f}" if isinstance(fact, float) else fact for fact in facts), file=sys.stderr, flush=True
    )


def gap(cost, known):
    return 100 * (cost / float(known) - 1)


def summary(gaps):
    return f"mean {mean(gaps):+.2f}%, worst {max(gaps):+.2f}%"


def durations(times):
    return f"mean {mean(times):.1f} s, most {max(times):.1f} s"


def timed(*arguments, **options):
    began = time.perf_counter()
    subprocess.run([*MDIRP, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL, **options)
    return time.perf_counter() - began


def solve_by_command(file, *flags):
    """The checked cost and the seconds from the command's start to its exit."""
    seconds = timed("solve", file, *flags, "--out", WORK / "plan.json", stderr=subprocess.DEVNULL)
    verdict = mdirp.check(mdirp.read(file), mdirp.read_plan(WORK / "plan.json"))
    assert verdict.valid, verdict.violations
    return verdict.cost.total, seconds


def paper(cases):
    gaps, times = [], []
    for row in reference(cases / "paper"):
        cost, seconds = solve_by_command(
            cases / "paper" / f"{row['instance']}.json", "--policy", row["policy"]
        )
        gaps.append(gap(cost, row["best_known"]))
        times.append(seconds)
        log(row["instance"], row["policy"], gaps[-1], seconds)
    below = sum(value < -0.001 for value in gaps)
    return f"{summary(gaps)}; {below} of {len(gaps)} below best known; {durations(times)}"


def three_phase(cases):
    """Through `mdirp study`, which keeps what it has solved."""
    timed("study", cases / "paper", "--method", "three-phase", "--out", WORK / "study")
    with (WORK / "study" / "results.csv").open(encoding="utf-8-sig") as table:
        ours = {
            (r["instance"], r["policy"]): r for r in csv.DictReader(table) if r["method"] == "three-phase"
        }
    rows = [(ours[known["instance"], known["policy"]], known) for known in reference(cases / "paper")]
    against = {
        column: mean(gap(float(row["total"]), known[column]) for row, known in rows)
        for column in ("three_phase", "best_known")
    }
    times = [float(row["seconds"]) for row, _ in rows]
    return (
        f"{len(rows)} valid plans; mean {against['three_phase']:+.2f}% on the reference run of the method, "
        f"{against['best_known']:+.1f}% on best known; {durations(times)}"
    )


def tiny(cases, method="integrated"):
    gaps, reached, refuted, without_plan, proven = [], 0, 0, 0, 0
    for row in reference(cases / "tiny"):
        result = mdirp.solve(
            mdirp.read(cases / "tiny" / f"{row['instance']}.json"), row["policy"], method=method
        )
        if row["optimum"] == "none":
            without_plan, refuted = without_plan + 1, refuted + (result.status == "impossible")
            continue
        gaps.append(gap(result.cost.total, row["optimum"]))
        reached += abs(result.cost.total - float(row["optimum"])) <= 0.011
        proven += result.status == "optimal"
        log(row["instance"], row["policy"], gaps[-1], result.seconds)
    proofs = f" ({proven} proven)" if proven else ""
    return (
        f"{reached} of {len(gaps)} at the optimum{proofs}, worst {max(gaps):+.2f}%; "
        f"{refuted} of {without_plan} without a plan proven so"
    )


def dimacs(cases, prefix, limit):
    gaps, theirs, times = [], [], []
    for row in reference(cases / "dimacs"):
        if row["instance"].startswith(prefix):
            cost, seconds = solve_by_command(
                cases / "dimacs" / f"{row['instance']}.dat", "--time-limit", limit
            )
            gaps.append(gap(cost, row["best_known"]))
            theirs.append(gap(float(row["hgs_mean"]), row["best_known"]))
            times.append(seconds)
            log(row["instance"], gaps[-1], seconds)
    return f"{summary(gaps)}; most {max(times):.1f} s; HGS-IRP's published mean {mean(theirs):+.2f}%"


def units(cases):
    plain, scaled = [], []
    for row in reference(cases / "paper")[::13]:
        instance = mdirp.read(cases / "paper" / f"{row['instance']}.json")
        plain.append(gap(mdirp.solve(instance, row["policy"]).cost.total, row["best_known"]))
        cost = mdirp.solve(rescaled(instance, 1000, 100), row["policy"]).cost.total
        scaled.append(gap(cost / 100, row["best_known"]))
        log(row["instance"], row["policy"], plain[-1], scaled[-1])
    return f"{summary(scaled)}, against {summary(plain)} in the original units, on {len(plain)} cases"


def _measure_size(customers, iterations=200_000):
    """In a fresh process, so that the first plan's time includes loading the kernels."""
    instance, first_plan, began = generate(customers, periods=6, seed=1), [], time.perf_counter()

    def watch(progress):
        if progress.plan:
            first_plan.append(time.perf_counter() - began)

    mdirp.solve(instance, on_progress=watch, stop=lambda: bool(first_plan))
    result = mdirp.solve(instance, iterations=iterations, threads=1)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return result.seconds / result.iterations * 1e6, megabytes, first_plan[0]


def scaling(_):
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        small, large = pool.map(_measure_size, (100, 1000))
    return (
        f"{small[0]:.0f} against {large[0]:.0f} µs an iteration (× {large[0] / small[0]:.1f}); "
        f"at 1,000: {large[1]:.0f} MB, first plan after {large[2]:.1f} s"
    )


def long_horizon(_):
    mdirp.write(generate(200, periods=30, seed=1), WORK / "long.json")
    ours, seconds = solve_by_command(WORK / "long.json", "--time-limit", 60)
    theirs, their_seconds = solve_by_command(
        WORK / "long.json", "--time-limit", 60, "--method", "three-phase"
    )
    return (
        f"{ours:,.0f} in {seconds:.1f} s, against {theirs:,.0f} in {their_seconds:.1f} s "
        f"by the paper's method ({gap(ours, theirs):+.1f}%)"
    )


def four_pairs(cases):
    times = [timed("compare", file) for file in sorted((cases / "paper").glob("*n50-high.json"))]
    return durations(times)


def compiling(cases):
    command = "solve", cases / "paper" / "abs1n30-high.json", "--iterations", 100
    with tempfile.TemporaryDirectory() as empty:
        first, second = (timed(*command, env={**os.environ, "MDIRP_CACHE": empty}) for _ in range(2))
    return f"{first:.0f} s the first time, {second:.1f} s from then on"


ROWS = {
    "paper": ("paper, 200 cases, default budget", paper),
    "three-phase": ("paper, 200 cases, the paper's method", three_phase),
    "tiny": ("tiny, default budget", tiny),
    "exact": ("tiny, exact method", lambda cases: tiny(cases, "exact")),
    "small": ("DIMACS small, 10 s", lambda cases: dimacs(cases, "S_", 10)),
    "large": ("DIMACS large, 60 s", lambda cases: dimacs(cases, "L_", 60)),
    "units": ("quantities × 1000, money × 100", units),
    "scaling": ("100 against 1,000 customers, 6 periods", scaling),
    "long": ("200 customers, 30 periods, 60 s", long_horizon),
    "compare": ("four pairs of 50 customers", four_pairs),
    "compile": ("a solve of 100 iterations", compiling),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}; default: all")
    given = parser.parse_args()
    if unknown := set(given.rows) - set(ROWS):
        parser.error(f"unknown rows: {', '.join(unknown)}")
    WORK.mkdir(parents=True, exist_ok=True)
    search.compile_kernels()
    print("| cases | measured |\n|---|---|", flush=True)
    for name in given.rows or ROWS:
        title, measure = ROWS[name]
        print(f"| {title} | {measure(given.cases)} |", flush=True)
