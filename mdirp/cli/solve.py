"""`mdirp solve` and `mdirp compare`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from mdirp.cli import options
from mdirp.cli.costs import closing_rows, emission_rows, say_costs, say_fleet
from mdirp.cli.terminal import NO_PLAN, progress_bars, say, stop_on_interrupt, tell
from mdirp.errors import InputError
from mdirp.formats import write
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.model.rules import rules_used
from mdirp.solving import diagnose, search
from mdirp.solving import solve as solving
from mdirp.solving.result import Result
from mdirp.views.sentences import comparison_headline, comparison_remark, outcome


def solve(
    files: options.Files,
    policy: Annotated[str, typer.Option(help="ML-ML, OU-ML, ML-OU or OU-OU: plants first.")] = "ML-ML",
    method: options.Method = "integrated",
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    start: Annotated[Path | None, typer.Option(metavar="PLAN", help="A plan to begin from.")] = None,
    settings: options.Settings = None,
    mapping: options.MappingFile = None,
    out: Annotated[Path | None, typer.Option(metavar="PLAN.json", help="Write the plan here.")] = None,
) -> None:
    """Plan a network under one policy pair and print the costs."""
    pair = Policy.parse(policy)
    if out and out.suffix.lower() not in (".json", ""):
        raise InputError(f"--out {out}: a plan is saved as .json. For other formats, use mdirp report.")
    options.require_writable(out, inputs=files)
    instance = options.read_network(files, settings, mapping)
    first = options.read_own_plan(start, instance) if start else None
    _compile_if_needed(instance, method)
    with stop_on_interrupt() as stop, progress_bars() as show:
        result = solving.solve(
            instance,
            pair,
            method=method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=threads,
            start=first,
            on_progress=show,
            stop=stop,
        )
    if result.plan and out:
        write(result.plan, out)
    _say_results(instance, {pair: result})


def compare(
    files: options.Files,
    policy: Annotated[list[str] | None, typer.Option(help="Only this pair. Repeatable.")] = None,
    method: options.Method = "integrated",
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    settings: options.Settings = None,
    mapping: options.MappingFile = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write ML-ML.json and so on here.")] = None,
) -> None:
    """Plan a network under each policy pair and print the costs side by side."""
    named = [Policy.parse(text) for text in policy or ()]
    options.require_writable(out, folder=True)
    instance = options.read_network(files, settings, mapping)
    _compile_if_needed(instance, method)
    with stop_on_interrupt() as stop, progress_bars() as show:
        results = solving.compare(
            instance,
            named or (Policy if out else instance.policies),
            method=method,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=threads,
            on_progress=show,
            stop=stop,
        )
    if out:
        _write_plans(results, out)
    _say_results(instance, {pair: results[pair] for pair in named or instance.policies})


def _write_plans(results: Mapping[Policy, Result], folder: Path) -> None:
    for pair, result in results.items():
        file = folder / f"{pair}.json"
        if result.plan:
            write(result.plan, file)
        elif file.exists():
            tell(f"{file} is from an earlier run: {pair} has no plan in this one.")


def _compile_if_needed(instance: Instance, method: str) -> None:
    """Compile the search, unless arithmetic already shows that the network has no plan."""
    if not search.SUPPORT.covers(rules_used(instance)):
        return  # the exact method does without the search, and the others refuse by name
    if not search.is_compiled() and diagnose.obvious(instance, Policy.ML_ML) is None:
        compile_once(instance, method)


def compile_once(instance: Instance, method: str) -> None:
    if method in ("integrated", "exact") and not search.is_compiled():
        tell("Compiling the search. This happens once per install and takes up to a minute.")
        search.compile_kernels()


def _headline(instance: Instance, plans: Mapping[Policy, Plan]) -> str:
    remark = comparison_remark(instance, {str(policy): plan for policy, plan in plans.items()})
    return f"{comparison_headline(instance, plans)} {remark}".strip()


def _say_results(instance: Instance, results: Mapping[Policy, Result]) -> None:
    plans = {pair: result.plan for pair, result in results.items() if result.plan}
    if plans:
        say(f"{instance.name}: {_headline(instance, plans)}")
        say()
        below = [*emission_rows(instance, plans.values()), *closing_rows(instance, plans)]
        say_costs(instance, {pair: plan.cost for pair, plan in plans.items() if plan.cost}, below)
        say_fleet(instance, plans)
        say()
    for pair, result in results.items():
        say(f"{pair}: {outcome(result)}")
        for sentence in result.diagnosis.sentences() if result.diagnosis else ():
            say(f"  {sentence}")
    if not plans:
        raise typer.Exit(NO_PLAN)
