"""The search against known answers: python -m benchmarks.search [CASES] [ROW...] [--baseline CHECKOUT]

CASES holds the folders paper, tiny, traps and dimacs; without it, benchmarks/cases.py makes some up.
CHECKOUT is another release with its own .venv, which then
solves the same cases by turns. The default rows take a sample of each folder, and about ten minutes on
a quiet machine; `--all` takes every case. Each case's figures go to standard error.
"""

import argparse
import math
import os
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import mean

import mdirp
from benchmarks.cases import MadeUp, take_folder
from benchmarks.release import HERE, command_in, solver_in
from mdirp.generator import generate
from mdirp.solving import search
from tests.cases import reference
from tests.networks import rescaled
from tests.tight_networks import tight_network

MEETING = HERE / "sample_data" / "parana-fuel.json"
PAIRS = [str(pair) for pair in mdirp.Policy]
CENT = 0.011


def sample(given, rows, step):
    return rows if given.all or isinstance(given.cases, MadeUp) else rows[given.offset % step :: step]


def log(*facts):
    print(
        *(f"{fact:.3f}" if isinstance(fact, float) else fact for fact in facts), file=sys.stderr, flush=True
    )


def gap(cost, known):
    return 100 * (cost / float(known) - 1)


def summary(gaps):
    return f"mean {mean(gaps):+.2f}%, worst {max(gaps):+.2f}%"


def checkouts(given):
    return [HERE, *([given.baseline.resolve()] if given.baseline else [])]


def beside(texts, seconds):
    """Our figures, then the baseline's if there is one."""
    if len(texts) == 1:
        return texts[0]
    return f"{texts[0]}. Baseline: {texts[1]}. Time × {seconds[0] / seconds[1]:.2f}"


def against_best_known(given, cases, **budget):
    """`cases` are files with their rows of reference.csv."""
    with ExitStack() as stack:
        solvers = [stack.enter_context(solver_in(checkout)) for checkout in checkouts(given)]
        table = []
        for file, row in cases:
            runs = [solve(file, policy=row.get("policy", "ML-ML"), **budget) for solve in solvers]
            table.append([(gap(run.cost, row["best_known"]), run.seconds, run.processor) for run in runs])
            log(file.stem, row.get("policy", ""), *(figure for run in table[-1] for figure in run))
    columns = [list(zip(*runs, strict=True)) for runs in zip(*table, strict=True)]
    texts = [
        f"{summary(gaps)}; {mean(seconds):.1f} s each ({mean(processor):.1f} s of processor)"
        for gaps, seconds, processor in columns
    ]
    return f"{len(cases)} cases: {beside(texts, [sum(seconds) for _, seconds, _ in columns])}"


def paper(given):
    rows = sample(given, reference(given.cases / "paper"), 9)
    return against_best_known(given, [(given.cases / "paper" / f"{r['instance']}.json", r) for r in rows])


def dimacs(given, prefix, step, **budget):
    rows = [row for row in reference(given.cases / "dimacs") if row["instance"].startswith(prefix)]
    cases = [(given.cases / "dimacs" / f"{row['instance']}.dat", row) for row in sample(given, rows, step)]
    return against_best_known(given, cases, **budget)


def three_phase(given):
    gaps, seconds = [], []
    for row in sample(given, reference(given.cases / "paper"), 27):
        instance = mdirp.read(given.cases / "paper" / f"{row['instance']}.json")
        result = mdirp.solve(instance, row["policy"], method="three-phase")
        gaps.append([gap(result.cost.total, row[column]) for column in ("three_phase", "best_known")])
        seconds.append(result.seconds)
    on_reference, on_best = map(mean, zip(*gaps, strict=True))
    return (
        f"{len(gaps)} cases: mean {on_reference:+.2f}% on the reference run of the method, "
        f"{on_best:+.1f}% on best known; {mean(seconds):.1f} s each"
    )


def against_optima(cases):
    """`cases` are networks, each with a pair and its optimum, which is infinite where no plan exists."""
    gaps, refuted = [], []
    for instance, pair, optimum in cases:
        result = mdirp.solve(instance, pair)
        if optimum == math.inf:
            refuted.append(result.status == "impossible")
        else:
            cost = result.cost.total if result.plan else math.inf
            gaps.append(0.0 if cost <= optimum + CENT else gap(cost, optimum))
            log(instance.name, pair, gaps[-1], result.seconds)
    proofs = f"; {sum(refuted)} of {len(refuted)} without a plan proven so" if refuted else ""
    return f"{gaps.count(0)} of {len(gaps)} at the optimum, worst {max(gaps):+.2f}%{proofs}"


def tiny(given):
    folder = given.cases / "tiny"
    return against_optima(
        (
            mdirp.read(folder / f"{r['instance']}.json"),
            r["policy"],
            float(r["optimum"].replace("none", "inf")),
        )
        for r in sample(given, reference(folder), 5)
    )


def traps(given):
    folder = given.cases / "traps"
    rows = reference(folder, "expect.csv")
    return against_optima((mdirp.read(folder / r["file"]), r["policy"], float(r["optimum"])) for r in rows)


def tight(given):
    """The exact method starts from next to nothing, so that its optimum owes nothing to the search."""

    def proven():
        first = 1000 * (1 + given.offset)
        for seed in range(first, first + (600 if given.all else 60)):
            instance, pair = tight_network(seed), PAIRS[seed % 4]
            result = mdirp.solve(instance, pair, method="exact", iterations=20, time_limit=2)
            if result.status == "optimal":
                yield instance.model_copy(update={"name": f"tight {seed}"}), pair, result.cost.total

    return against_optima(proven())


def four_pairs(given):
    for checkout in checkouts(given):
        command_in(checkout, "solve", MEETING, "--iterations", 1)
    runs = [command_in(checkout, "compare", MEETING) for checkout in checkouts(given)]
    texts = [f"{seconds:.1f} s ({processor:.1f} s of processor)" for seconds, processor in runs]
    return beside(texts, [seconds for seconds, _ in runs])


def seeds(given):
    instance = mdirp.read(MEETING)

    def compared(**budget):
        results = list(mdirp.compare(instance, **budget).values())
        log(budget, *(result.cost.total for result in results))
        return results

    runs = [compared(seed=5 * given.offset + seed) for seed in range(5)]
    by_pair = [[result.cost.total for result in five] for five in zip(*runs, strict=True)]
    usual = round(mean(result.iterations for result in runs[0]))
    longer = [result.cost.total for result in compared(seed=99, iterations=10 * usual)]
    return "; ".join(
        f"{pair} {gap(max(five), min(five)):.2f}%, {gap(mean(five), long):+.2f}%"
        for pair, five, long in zip(PAIRS, by_pair, longer, strict=True)
    )


def units(given):
    plain, scaled = [], []
    for row in reference(given.cases / "paper", most=16):
        instance = mdirp.read(given.cases / "paper" / f"{row['instance']}.json")
        plain.append(gap(mdirp.solve(instance, row["policy"]).cost.total, row["best_known"]))
        cost = mdirp.solve(rescaled(instance, 1000, 100), row["policy"]).cost.total
        scaled.append(gap(cost / 100, row["best_known"]))
        log(row["instance"], row["policy"], plain[-1], scaled[-1])
    return f"{summary(scaled)}, against {summary(plain)} in the original units, on {len(plain)} cases"


def long_horizon(_):
    instance = generate(200, periods=30, seed=1)
    ours, theirs = (
        mdirp.solve(instance, method=method, time_limit=60).cost.total
        for method in ("integrated", "three-phase")
    )
    return f"{ours:,.0f} against {theirs:,.0f} by the paper's method ({gap(ours, theirs):+.1f}%)"


def compiling(_):
    with tempfile.TemporaryDirectory() as empty:
        env = {**os.environ, "MDIRP_CACHE": empty, "MDIRP_HOME": empty}
        first, second = (command_in(HERE, "solve", MEETING, "--iterations", 100, env=env) for _ in range(2))
    return f"{first[0]:.0f} s the first time, {second[0]:.1f} s from then on"


USUAL_ROWS = {
    "traps": ("traps, default budget", traps),
    "tiny": ("tiny, default budget", tiny),
    "tight": ("random tiny networks with tight supply, default budget", tight),
    "paper": ("paper, default budget", paper),
    "three-phase": ("paper, the paper's method", three_phase),
    "small": ("DIMACS small, default budget", lambda given: dimacs(given, "S_", 7)),
    "large": ("DIMACS large, default budget", lambda given: dimacs(given, "L_", 6)),
    "compare": ("parana-fuel, four pairs on the command line", four_pairs),
    "seeds": ("parana-fuel, five seeds: dearest over cheapest, mean over ten times as long", seeds),
}
ROWS = {
    **USUAL_ROWS,
    "small-timed": ("DIMACS small, 10 s", lambda given: dimacs(given, "S_", 7, time_limit=10)),
    "large-timed": ("DIMACS large, 60 s", lambda given: dimacs(given, "L_", 6, time_limit=60)),
    "units": ("quantities × 1000, money × 100", units),
    "long": ("200 customers, 30 periods, 60 s", long_horizon),
    "compile": ("a solve of 100 iterations", compiling),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}; default: up to seeds")
    parser.add_argument("--baseline", type=Path)
    parser.add_argument("--all", action="store_true", help="every case of each row")
    parser.add_argument("--offset", type=int, default=0, help="another sample of cases and seeds")
    given = parser.parse_args()
    given.cases = take_folder(given.rows, ROWS)
    if unknown := set(given.rows) - set(ROWS):
        parser.error(f"unknown rows: {', '.join(unknown)}")
    search.compile_kernels()
    print("| cases | measured |\n|---|---|", flush=True)
    for name in given.rows or USUAL_ROWS:
        title, measure = ROWS[name]
        print(f"| {title} | {measure(given)} |", flush=True)
