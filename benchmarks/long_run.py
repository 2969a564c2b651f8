"""The long run against known answers, itself and `compare`: python -m benchmarks.long_run [CASES] [ROW...]

Only `speed` and `growth` depend on the clock, and need a quiet machine. The other rows repeat exactly.
Each case's figures go to standard error, and the table to standard output.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import mean

import numpy as np

import mdirp
from benchmarks.cases import MadeUp, take_folder
from benchmarks.search import gap, log, reference
from mdirp import Instance, Policy, sample_data
from mdirp.generator import generate
from mdirp.model.ledger import Ledger
from mdirp.simulation.planning.planner import Planner
from mdirp.solving import search

OPENING = Path(sample_data.__file__).with_name(f"{next(iter(sample_data.SAMPLES))}.json")
SEEDS = range(10)
FOR_MARGINS, FOR_PAPER = 800, 2000
"""Iterations for each period, in the rows that need dozens of simulations."""


def answers(cases):
    costs, served = [], []
    for row in reference(cases / "long-run"):
        instance = mdirp.read(cases / "long-run" / f"{row['instance']}.json")
        found = getattr(mdirp.simulate(instance, row["policy"]).pairs[row["policy"]], row["key"])
        log(row["instance"], row["policy"], row["key"], found, row["value"])
        if row["key"] == "served":
            served.append(abs(found - float(row["value"])))
        else:
            costs.append(abs(gap(found, row["value"])))
    yield "`long-run`, worst error", f"cost {max(costs):.2f}%, share served {max(served):.4f}"


def filled(instance, share):
    raw = instance.to_dict()
    for site in (*raw["customers"], *raw["plants"]):
        site["initial_stock"] = share * site["capacity"]
    return Instance.from_dict(raw)


def with_the_same_ending(cycle, history):
    """The run as one network, with its safety stocks put back and its closing stocks required."""
    raw, ledger = history.network.to_dict(), Ledger(history.network, history.plan)
    for key, stocks in (("customers", ledger.customer_stock), ("plants", ledger.plant_stock)):
        for site, own, closing in zip(raw[key], getattr(cycle, key), stocks[:, -1].tolist(), strict=True):
            site.update(min_stock=own.min_stock, final_stock=max(0, closing))
    return Instance.from_dict(raw)


def opening(cases):
    cycle = mdirp.read(cases / "files" / "parana.json")
    runs = [mdirp.simulate(filled(cycle, share), "ML-ML", periods=60) for share in (0.5, 1)]
    half, full = (run.pairs["ML-ML"].cost_per_period for run in runs)
    yield "Tanks full against half full, 60 periods", f"{gap(full, half):+.2f}%"
    for name, run in zip(("half full", "full"), runs, strict=True):
        history = run.history("ML-ML")
        best = mdirp.solve(with_the_same_ending(cycle, history)).cost.total
        yield (
            f"Trips carried out against one long search, {name}",
            f"{gap(history.plan.cost.total, best):+.2f}%",
        )


def coverage(figures):
    """`figures` are each seed's value and margin."""
    values, margins = np.transpose(figures)
    covered = np.sum(np.abs(values - values.mean()) <= margins)
    return f"{covered} of {len(values)}; the mean margin is {margins.mean() / values.std(ddof=1):.1f} sd"


def margins(cases):
    networks = {
        "`parana.json`, known demand": (mdirp.read(cases / "files" / "parana.json"), 0),
        "`paper-30-high`, demand varying by 15%": (sample_data.load("paper-30-high"), 0.15),
    }
    pairs = Policy.ML_ML, Policy.OU_OU
    for name, (instance, spread) in networks.items():
        options = {"uncertainty": spread, "iterations": FOR_MARGINS}
        runs = [mdirp.simulate(instance, pairs, seed=seed, **options).pairs for seed in SEEDS]
        figures = {pair: [(run[pair].cost_per_period, run[pair].margin) for run in runs] for pair in pairs}
        gaps = [run[pairs[1]].against(run[pairs[0]]) for run in runs]
        figures["their difference"] = [(each.amount, each.margin) for each in gaps]
        for subject, found in figures.items():
            log(name, subject, np.round(found, 1).tolist())
            yield f"Margins that cover the seeds' mean: {name}, {subject}", coverage(found)


def effort(cases):
    """The default's intervals against the figures from ten times the iterations, on the same draws."""
    fleet = mdirp.read(cases / "fuel" / "fleet-50.json")
    networks = {
        "the opening sample": mdirp.read(OPENING),
        "12 stations of `fleet-50`": fleet.model_copy(update={"customers": fleet.customers[:12]}),
        "15 customers by the paper's recipe": generate(15, seed=1),
    }
    pairs = Policy.ML_ML, Policy.OU_OU
    for name, instance in networks.items():
        tenfold = 10 * Planner.of(instance).parameters.iterations
        short, long = (mdirp.simulate(instance, pairs, iterations=each).pairs for each in (None, tenfold))
        for pair in pairs:
            ours, better = short[pair], long[pair].cost_per_period
            yield (
                f"{name}, {pair}",
                f"{ours.cost_per_period:,.0f} ± {ours.margin:,.0f}, against {better:,.0f}",
            )
        ours, better = (run[pairs[1]].against(run[pairs[0]]) for run in (short, long))
        shares = ours.amount / ours.base, ours.margin / ours.base, better.amount / better.base
        yield f"{name}, their difference", "{:+.1%} ± {:.1%}, against {:+.1%}".format(*shares)


def command(*arguments):
    """Seconds to its first estimate and to its exit, its processor seconds, and its most megabytes."""
    began, first = time.perf_counter(), None
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "mdirp", *map(str, arguments)], **options) as process:
        for line in process.stderr:
            if first is None and "So far" in line:
                first = time.perf_counter() - began
        _, status, used = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return first, time.perf_counter() - began, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def speed(_):
    search.compile_kernels()
    baseline = command("compare", OPENING)[1]
    first, verdict, busy, _ = command("simulate", OPENING)
    yield "Opening sample, four pairs: first estimate", f"{first:.1f} s"
    yield "Its verdict", f"{verdict:.1f} s, {verdict / baseline:.1f} times `compare`'s {baseline:.1f} s"
    yield "Cores kept busy", f"{busy / verdict:.2f} of {os.cpu_count()}"


def growth(_):
    search.compile_kernels()
    for periods in (28, 56, 112):
        _, _, busy, megabytes = command(
            "simulate", OPENING, "--policy=ML-ML", "--runs=1", f"--periods={periods}"
        )
        yield f"One run of {periods} periods", f"{busy:.1f} processor seconds, {megabytes:.0f} MB"


def paper(cases):
    """For docs/study.md: the smallest, middle and largest size, in both classes."""
    names = [f"abs{k + 1}n{30 + 5 * k}-{holding}" for k in (0, 2, 4) for holding in ("high", "low")]
    runs, known = [], {(row["instance"], row["policy"]): row for row in reference(cases / "paper")}
    if isinstance(cases, MadeUp):
        names = list(dict.fromkeys(name for name, _ in known))
    for name in names:
        instance = mdirp.read(cases / "paper" / f"{name}.json")
        runs.append(mdirp.simulate(instance, periods=45, iterations=FOR_PAPER).pairs)
        log(
            name,
            *(f"{p} {it.cost_per_period:.0f}±{it.margin:.0f} {it.served:.2%}" for p, it in runs[-1].items()),
        )
    totals = {pair: np.array([run[pair].cost_per_period for run in runs]) for pair in Policy}
    alone = {pair: mean(float(known[name, pair]["best_known"]) for name in names) for pair in Policy}
    base, *others = Policy
    for pair in others:
        gaps = [run[pair].against(run[base]) for run in runs]
        called = [each.amount > 0 for each in gaps if not each.too_close]
        yield (
            f"{pair} over {base}",
            f"{ratio(totals[pair] - totals[base], totals[base])}; dearer on {sum(called)}, cheaper on "
            f"{len(called) - sum(called)}; {gap(alone[pair], alone[base]):+.1f}% over the horizon alone",
        )
    for keys in (("pickup",), ("delivery",), ("pickup", "delivery", "fleet")):
        parts = np.array([sum(it.components[key] for it in run.values() for key in keys) for run in runs])
        yield f"Share of {', '.join(keys)}", ratio(parts, sum(totals.values()))


def ratio(above, below):
    """Of two means across networks, with a bootstrap's 95% interval."""
    draws = np.random.default_rng(0).integers(len(above), size=(2000, len(above)))
    low, high = 100 * np.quantile(above[draws].sum(axis=1) / below[draws].sum(axis=1), (0.025, 0.975))
    return f"{100 * above.sum() / below.sum():.1f}% ({low:.1f} to {high:.1f})"


ROWS = {row.__name__: row for row in (answers, opening, margins, effort, speed, growth, paper)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(ROWS)}; default: all")
    flags = parser.parse_args()
    flags.cases = take_folder(flags.rows, ROWS)
    if unknown := set(flags.rows) - set(ROWS):
        parser.error(f"there is no row {', '.join(sorted(unknown))}")
    print("| What | Measured |\n|---|---|")
    for row in flags.rows or ROWS:
        for what, measured in ROWS[row](flags.cases):
            print(f"| {what} | {measured} |", flush=True)


if __name__ == "__main__":
    main()
