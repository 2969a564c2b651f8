"""The arguments and flags that several commands share."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from mdirp.cli.terminal import tell
from mdirp.errors import InputError
from mdirp.formats import ReadingError, load, parse_settings, read_plan
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan

Files = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="One network: JSON, .dat, a workbook, CSV files or a zip."),
]
NetworkFile = Annotated[Path, typer.Argument(metavar="FILE", help="The network.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Change a setting, such as vehicle.capacity=30000. Repeatable."
    ),
]
MappingFile = Annotated[
    Path | None,
    typer.Option("--mapping", metavar="FILE", help="Read the tables by a mapping from the guided import."),
]
Method = Annotated[str, typer.Option(help="integrated, three-phase (the paper's) or exact.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="S", help="Seconds for each policy pair.")]
Iterations = Annotated[
    int | None, typer.Option(min=1, help="Iterations for each policy pair. Default: by size.")
]
Seed = Annotated[int, typer.Option(min=0, help="Without a time limit, the same seed gives the same plan.")]
Threads = Annotated[int | None, typer.Option(min=1, help="Default: all cores.")]


def read_network(
    files: Sequence[Path], settings: Sequence[str] | None, mapping: Path | None = None
) -> Instance:
    """The network, after telling the user what was understood."""
    try:
        reading = load(files, settings=parse_settings(settings or ()), mapping=mapping)
    except ReadingError as error:
        for warning in error.findings.warnings:
            tell(f"Warning: {warning}")
        open_ones = (key for key, choice in error.findings.choices.items() if choice.doubtful)
        if any(key.startswith(("table.", "column.")) for key in open_ones):
            tell("For tables with headings of their own, the dashboard's guided import makes a --mapping.")
        raise
    for note in reading.notes:
        tell(str(note))
    for warning in reading.warnings:
        tell(f"Warning: {warning}")
    return reading.instance


def read_own_plan(file: Path, instance: Instance) -> Plan:
    """The plan, after telling the user of any doubt about a schedule."""
    doubts: list[str] = []
    plan = read_plan(file, instance, warnings=doubts)
    for doubt in doubts:
        tell(f"Warning: {doubt}")
    return plan


def require_writable(out: Path | None, *, folder: bool = False, inputs: Sequence[Path] = ()) -> None:
    """Refuse before the work is done, rather than lose it afterwards."""
    if out is None:
        return
    if out.exists() and out.is_dir() != folder:
        raise InputError(
            f"--out {out} is a {'file' if folder else 'folder'}. Name a {'folder' if folder else 'file'}."
        )
    if out.is_file() and any(given.exists() and out.samefile(given) for given in inputs):
        raise InputError(f"--out {out} would overwrite the input. Choose another name.")
    existing = next(place for place in (out, *out.absolute().parents) if place.exists())
    if not os.access(existing, os.W_OK) or (existing != out and not existing.is_dir()):
        raise InputError(f"--out {out} cannot be written, because of {existing}. Choose another place.")
