"""`mdirp study`."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from mdirp import study as studies
from mdirp.cli import options
from mdirp.cli.solve import compile_once
from mdirp.cli.terminal import INTERRUPTED, NO_PLAN, OWN_FAULT, say, say_table, stop_on_interrupt, tell
from mdirp.errors import InputError
from mdirp.formats import parse_settings, write_bytes
from mdirp.study.tasks import Answer, Task
from mdirp.views.tables import Table
from mdirp.wording import count, listing


def study(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="For tables, charts and plans. Reuse it to resume.")
    ],
    folder: Annotated[
        Path | None, typer.Argument(help="One network in each file. Default: the paper's design, drawn anew.")
    ] = None,
    method: Annotated[
        list[str] | None, typer.Option(help="integrated (default), three-phase, both, or exact. Repeatable.")
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="For demos: 1 s a pair, and 6 networks, not 50.")
    ] = False,
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")
    ] = None,
    settings: options.Settings = None,
    mapping: options.MappingFile = None,
) -> None:
    """Solve a set of networks under all four policy pairs and write the paper's Tables 5 to 12."""
    if quick and time_limit is None and iterations is None:
        time_limit = studies.QUICK_SECONDS
    how = studies.Settings(_methods(method or ["integrated"]), time_limit, iterations, seed)
    options.require_writable(out, folder=True)
    if folder and folder.resolve() in (out.resolve(), out.resolve() / "networks"):
        raise InputError(f"--out {out} would write among the networks in {folder}. Choose another folder.")
    changes = parse_settings(settings or ())
    cases = (
        studies.from_folder(folder, changes, mapping)
        if folder
        else studies.paper_design(seed, changes, quick=quick)
    )
    design, networks = studies.Design.of(cases, how)
    for warning in cases.warnings:
        tell(f"Warning: {warning}")
    if cases.passed_over:
        tell(f"Not networks, so passed over: {listing(cases.passed_over)}.")
    saved = studies.StudyFolder(out, design, networks)
    tasks, done = saved.study().pending, len(saved.study().outcomes)
    tell(
        f"{count(len(networks), 'network')}, {design.solves:,} solves"
        + f", {done:,} done before." * bool(done)
    )
    for case, name in {(task.case, task.method) for task in tasks if not scheduler}:
        compile_once(cases.networks[case], name)
    with stop_on_interrupt() as stop, _progress(done, design.solves) as advance:

        def keep(task: Task, answer: Answer) -> None:
            saved.keep(task, answer)
            advance(task)

        studies.solve_tasks(tasks, networks, keep, cores=threads, scheduler=scheduler, notify=tell, stop=stop)
    _conclude(saved.study(), out)


def _methods(names: list[str]) -> tuple[str, ...]:
    listed = ",".join(names).lower().replace("both", "integrated,three-phase")
    return tuple(name.strip() for name in listed.split(","))


@contextlib.contextmanager
def _progress(done: int, total: int) -> Iterator[Callable[[Task], None]]:
    """A bar on a terminal, and otherwise a line for each finished task."""
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    bar = progress.Progress("Solving", *columns, console=Console(file=sys.stderr), transient=True)
    solves = bar.add_task("", total=total, completed=done)

    def advance(task: Task) -> None:
        bar.advance(solves, len(task.policies))
        if not sys.stderr.isatty():
            tell(f"{bar.tasks[0].completed:.0f}/{total} {task.case} {task.method} {' '.join(task.policies)}")

    with bar if sys.stderr.isatty() else contextlib.nullcontext():
        yield advance


def _conclude(result: studies.Study, out: Path) -> None:
    from mdirp.study import export, means, tables

    for name, content in export.study_files(result).items():
        write_bytes(content, out / name)
    if result.complete:
        for entry in tables.paper_tables(means.means_by_source(result, paper=False)):
            _say_table(entry.table)
        _say_table(tables.findings_table(result))
    say(f"{tables.headline(result)} {tables.leftover(result)}".strip())
    if caveat := tables.caveat(result):
        tell(caveat)
    for name, why in result.problems():
        tell(f"Left out: {name}: {why.removeprefix(f'{name}: ')}")
    tell(f"Wrote {out / 'study.html'}, with study.xlsx, the CSV files and the plans beside it.")
    if missing := result.design.solves - len(result.outcomes):
        tell(f"{count(missing, 'solve')} to go. Run the same command again to resume.")
        raise typer.Exit(INTERRUPTED)
    if not result.complete and any(answer.get("fault") for answer in result.answers.values()):
        raise typer.Exit(OWN_FAULT)
    if not result.complete:
        raise typer.Exit(NO_PLAN)


def _say_table(table: Table) -> None:
    say(table.title)
    rows = [
        [column.text(cell) for column, cell in zip(table.columns, row, strict=True)] for row in table.rows
    ]
    say_table([[column.heading for column in table.columns], *rows])
    say()
