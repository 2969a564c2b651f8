"""`mdirp suggest`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from mdirp import reports, whatif
from mdirp.cli import options
from mdirp.cli.terminal import INTERRUPTED, NO_PLAN, say, say_table, stop_on_interrupt, tell
from mdirp.formats import write_bytes
from mdirp.model.policy import Policy
from mdirp.runs.suggest_task import long_run_question
from mdirp.simulation.experiment import Experiment, Options
from mdirp.simulation.questions import Answer
from mdirp.views.tables import Column
from mdirp.whatif import Suggestion, Suggestions

_NEWS_SECONDS = 10


def suggest(
    files: options.Files,
    policy: Annotated[str, typer.Option(help="The pair to plan under.")] = "ML-ML",
    running_cost: Annotated[
        float | None, typer.Option(min=0, help="A new plant's, for a period. Default: today's median.")
    ] = None,
    iterations: Annotated[int | None, typer.Option(min=1, help="For each search. Default: by size.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")] = 0,
    threads: options.Threads = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")
    ] = None,
    long_run: Annotated[bool, typer.Option(help="Judge the recommendation in the long run.")] = True,
    settings: options.Settings = None,
    mapping: options.MappingFile = None,
    out: Annotated[Path | None, typer.Option(help="A report that ends in .pptx, .html or .xlsx.")] = None,
) -> None:
    """Try the changes that a consultant would, and rank those that save."""
    # These load Plotly, which would slow the start of every other command.
    from mdirp.reports.whatif import suggestions_report
    from mdirp.views import suggestions as words

    pair = Policy.parse(policy)
    if out:
        reports.require_known(out.suffix)
    options.require_writable(out, inputs=files)
    instance, told = options.read_network(files, settings, mapping), time.monotonic()

    def report(so_far: Suggestions) -> None:
        nonlocal told
        if time.monotonic() > told + _NEWS_SECONDS:
            told = time.monotonic()
            tell(f"{so_far.comparison.progress:.0%} done. {words.headline(so_far)}")

    with stop_on_interrupt() as stop:
        found = whatif.suggest(
            instance,
            pair,
            running_cost=running_cost,
            iterations=iterations,
            seed=seed,
            threads=threads,
            scheduler=scheduler,
            on_progress=report,
            stop=stop,
            notify=tell,
        )
    _say(found)
    answer, stopped = None, not found.complete
    if long_run and found.complete and found.recommended:
        answer = _judge(
            found.recommended, Options(seed=seed, threads=threads, scheduler=scheduler, notify=tell)
        )
        stopped = answer is None
    if found.recommended:
        say()
        say(words.long_run_sentence(answer))
        if answer and not words.confirms(answer):
            say("So the long run does not confirm the saving.")
    if out and found.baseline.total is not None:
        write_bytes(reports.export(suggestions_report(found, answer), out.suffix), out)
        tell(f"Wrote {out}.")
    if stopped or found.baseline.total is None:
        raise typer.Exit(INTERRUPTED if stopped else NO_PLAN)


def _judge(recommended: Suggestion, how: Options) -> Answer | None:
    """Return the recommendation's long run, unless it is interrupted."""
    tell("Judging that in the long run. Ctrl-C skips it.")
    instance, question = recommended.effect.before.instance, long_run_question(recommended)
    planners, notes = question.planners(instance)
    experiment = Experiment(planners, how)
    with stop_on_interrupt() as stop:
        experiment.carry_out(lambda fresh: None, stop)
    answer = Answer(
        instance, question, experiment.estimates(), how.seed, experiment.fraction, (*notes, *experiment.notes)
    )
    return answer if answer.complete else None


def _say(found: Suggestions) -> None:
    from mdirp.views import suggestions as words

    base = found.baseline
    say(f"{base.instance.name}: {words.headline(found)} {words.remark(found)}".strip())
    for reason in base.result.diagnosis.sentences() if base.result and base.result.diagnosis else ():
        say(reason)
    for table in words.tables(found):
        say()
        say(table.title)
        cells = [list(map(Column.text, table.columns, row)) for row in table.rows]
        say_table([[column.heading for column in table.columns], *cells])
    if notes := [f"{each.scenario.name}: {each.note}" for each in found if each.note]:
        say()
        say("\n".join(notes))
