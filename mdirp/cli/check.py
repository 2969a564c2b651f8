"""`mdirp check`."""

from pathlib import Path
from typing import Annotated

import typer

from mdirp.cli import options
from mdirp.cli.costs import emission_rows, say_costs, say_fleet
from mdirp.cli.terminal import NO_PLAN, say
from mdirp.errors import InputError
from mdirp.model import checker
from mdirp.model.policy import Policy
from mdirp.views.long_shifts import long_shift_warning
from mdirp.wording import count


def check(
    files: Annotated[list[Path], typer.Argument(metavar="FILE PLAN", help="The network, then the plan.")],
    policy: Annotated[
        str | None, typer.Option(help="Check under this pair instead of the plan's own.")
    ] = None,
    settings: options.Settings = None,
    mapping: options.MappingFile = None,
) -> None:
    """Print a plan's true costs and every rule that it breaks."""
    if len(files) < 2:
        raise InputError("Name the network and then the plan: mdirp check FILE PLAN.json")
    instance = options.read_network(files[:-1], settings, mapping)
    plan = options.read_own_plan(files[-1], instance)
    pair = Policy.parse(policy or plan.policy)
    verdict = checker.check(instance, plan, pair)
    broken = count(len(verdict.violations), "broken rule")
    say(
        f"The plan is valid under {pair}."
        if verdict.valid
        else f"The plan fails under {pair}, with {broken}:"
    )
    for violation in verdict.violations:
        say(f"  {violation}")
    say()
    say_costs(instance, {pair: verdict.cost}, emission_rows(instance, [plan]))
    if not verdict.valid:
        raise typer.Exit(NO_PLAN)
    say_fleet(instance, {pair: plan})
    if warning := long_shift_warning(instance, [plan]):
        say(warning)
