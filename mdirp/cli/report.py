"""`mdirp report`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from mdirp import reports
from mdirp.cli import options, simulate
from mdirp.cli.terminal import NO_PLAN, say, tell
from mdirp.formats import write_bytes
from mdirp.model.checker import COST_TOLERANCE
from mdirp.model.policy import Policy
from mdirp.simulation.experiment import Options
from mdirp.wording import money

_RULES_SHOWN = 20


def report(
    file: options.NetworkFile,
    plans: Annotated[list[Path], typer.Argument(metavar="PLAN...", help="Plan files or schedules.")],
    out: Annotated[Path, typer.Option(help="Ends in .html, .xlsx, .pptx, .csv (routes) or .geojson.")],
    settings: options.Settings = None,
    mapping: options.MappingFile = None,
    long_run: Annotated[
        bool, typer.Option("--long-run", help="Simulate the plans' pairs, and lead with that.")
    ] = False,
) -> None:
    """Write a report on one plan, or a comparison of several."""
    reports.require_known(out.suffix)
    options.require_writable(out, inputs=[file, *plans])
    instance = options.read_network([file], settings, mapping)
    paths = list(dict.fromkeys(plans))
    by_stem = len({path.stem for path in paths}) == len(paths)
    named = [(path.stem if by_stem else str(path), options.read_own_plan(path, instance)) for path in paths]
    try:
        entries = [reports.Entry.checked(name, instance, plan) for name, plan in named]
    except reports.BrokenPlanError as error:
        tell("No report was written, because a plan breaks a rule. mdirp check lists them all.")
        for problem in error.problems[:_RULES_SHOWN]:
            tell(f"  {problem}")
        raise typer.Exit(NO_PLAN) from None
    for (name, plan), entry in zip(named, entries, strict=True):
        if plan.cost and abs(plan.cost.total - entry.cost.total) > COST_TOLERANCE:
            stated, true = money(plan.cost.total), money(entry.cost.total)
            tell(f"Warning: {name} states a cost of {stated}. The report gives the true one, {true}.")
    document = reports.plans_report(entries)
    if long_run:
        pairs = tuple(pair for pair in Policy if any(entry.plan.policy == pair for entry in entries))
        _, answer = simulate.long_run(instance, pairs, 0, Options())
        document = replace(document, long_run=answer if answer.estimates else None)
    write_bytes(reports.export(document, out.suffix), out)
    say(f"Wrote {out}: {document.answer}")
