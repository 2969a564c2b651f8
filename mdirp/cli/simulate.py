"""`mdirp simulate`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from mdirp.cli import options
from mdirp.cli.costs import say_costs
from mdirp.cli.solve import compile_once
from mdirp.cli.terminal import INTERRUPTED, say, say_table, stop_on_interrupt, tell
from mdirp.formats import write, write_bytes
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.simulation.experiment import Experiment, Options
from mdirp.simulation.pairs import Simulation, planners_for, simulation_of
from mdirp.simulation.questions import Answer, Question
from mdirp.simulation.uncertainty import with_uncertainty
from mdirp.views.long_run import sentences
from mdirp.views.long_run.tables import figures_table


def simulate(
    files: options.Files,
    policy: Annotated[list[str] | None, typer.Option(help="Only this pair. Repeatable.")] = None,
    periods: Annotated[int | None, typer.Option(help="The length of a run. Default: by the network.")] = None,
    runs: Annotated[int | None, typer.Option(help="Default: 1 with known demand, else 2 or 4.")] = None,
    uncertainty: Annotated[
        float, typer.Option(metavar="SHARE", help="Where there is no demand_sd: this share of demand.")
    ] = 0,
    iterations: Annotated[int | None, typer.Option(min=1, help="For each period. Default: by size.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")] = 0,
    threads: options.Threads = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")
    ] = None,
    settings: options.Settings = None,
    mapping: options.MappingFile = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write summary.json and each run here.")
    ] = None,
) -> None:
    """Repeat the network's periods again and again, and print what each policy pair costs in the long run."""
    pairs = tuple(pair for pair in Policy if pair in Policy.parse_some(policy or Policy))
    options.require_writable(out, folder=True)
    instance = options.read_network(files, settings, mapping)
    how = Options(periods, runs, seed, threads, scheduler, notify=tell)
    shown = pairs if policy else instance.policies
    # The files hold every pair, so that a program finds the same ones for any network.
    simulation, answer = long_run(instance, pairs if out else shown, uncertainty, how, iterations)
    answer = replace(
        answer,
        question=answer.question.model_copy(update={"policies": shown}),
        estimates={pair: estimate for pair, estimate in answer.estimates.items() if pair in shown},
    )
    if answer.estimates:
        if out:
            _write(simulation, out)
        _say(answer, simulation)
    else:
        tell("That was too early for an estimate, so there is none.")
    if simulation.stopped:
        raise typer.Exit(INTERRUPTED)


def long_run(
    instance: Instance,
    pairs: tuple[Policy, ...],
    uncertainty: float,
    how: Options,
    iterations: int | None = None,
) -> tuple[Simulation, Answer]:
    """Simulate, with messages on the way. Ctrl-C keeps the estimates so far."""
    planners, left_out = planners_for(with_uncertainty(instance, uncertainty), pairs, iterations)
    question, experiment = Question(policies=pairs, uncertainty=uncertainty), Experiment(planners, how)
    if not how.scheduler:
        compile_once(instance, "integrated")

    def answer() -> Answer:
        estimates = {pair.value: estimate for pair, estimate in experiment.estimates().items()}
        notes = tuple(left_out.values()), experiment.notes
        return Answer(instance, question, estimates, how.seed, experiment.fraction, *notes)

    def report(fresh: bool) -> None:
        if fresh:
            tell(f"{experiment.fraction:.0%} done. So far: {sentences.headline(answer())}")

    with stop_on_interrupt() as stop:
        experiment.carry_out(report, stop)
    return simulation_of(experiment, how.seed, left_out), answer()


def _write(simulation: Simulation, folder: Path) -> None:
    written = set()
    for pair in simulation.pairs:
        for run in range(1, simulation.runs + 1):
            history, place = simulation.history(pair, run), folder / pair / str(run)
            write(history.network, place / "network.json")
            write(history.plan, place / "plan.json")
            written.add(place)
    write_bytes((json.dumps(simulation.to_dict(), indent=2) + "\n").encode(), folder / "summary.json")
    for place in sorted({file.parent for file in folder.glob("??-??/*/plan.json")} - written):
        tell(f"{place} is from an earlier simulation, and is not part of this one.")


def _say(answer: Answer, simulation: Simulation) -> None:
    table = figures_table(answer)
    say(f"{answer.instance.name}: {sentences.headline(answer)} {sentences.remark(answer)}".strip())
    say()
    turned = table.turned()
    say_table([["", *simulation.pairs], *([str(cell) for cell in row] for row in turned.rows)])
    say()
    say(f"Costs {sentences.per_period(answer.instance)}")
    say_costs(answer.instance, {pair: estimate.cost for pair, estimate in simulation.pairs.items()})
    say()
    say(sentences.basis(answer))
