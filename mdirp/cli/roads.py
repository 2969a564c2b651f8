"""The flags that name a road server."""

import os
from pathlib import Path
from typing import Annotated

import typer

from mdirp.cli.options import require_writable
from mdirp.cli.terminal import tell
from mdirp.errors import InputError
from mdirp.model.instance import Instance

Address = Annotated[
    str | None,
    typer.Option("--roads", metavar="URL", help="An OSRM server to ask for road distances and hours."),
]
HoursFactor = Annotated[
    float | None,
    typer.Option(metavar="X", help="Multiply the server's hours, which are usually a car's. Default: 1."),
]
NoShapes = Annotated[bool, typer.Option("--no-shapes", help="Do not ask for the roads' shapes, to draw.")]


def offer_to_visitors(address: str | None) -> None:
    """The dashboard finds the address where it would under `streamlit run`."""
    if address is not None:
        from mdirp.places.roads.server import Server

        Server(address)  # refuses what is not an address
        os.environ["MDIRP_ROADS"] = address


def on_roads(
    instance: Instance, address: str | None, hours_factor: float | None, no_shapes: bool, out: Path
) -> Instance:
    """The network with the server's tables, or as it is if none is named."""
    if address is None:
        if hours_factor is not None or no_shapes:
            raise InputError(
                "--hours-factor and --no-shapes are for a road server. Name one with --roads URL."
            )
        return instance
    from mdirp.places.roads.network import with_roads

    require_writable(out)
    if out.suffix.lower() not in ("", ".json", ".xlsx"):
        raise InputError(f"--out {out} cannot be saved as {out.suffix}. End the name in .json or .xlsx.")
    told: dict[str, int] = {}

    def progress(stage: str, share: float) -> None:
        if int(share * 5) > told.get(stage, 0):
            told[stage] = int(share * 5)
            tell(f"{stage}: {share:.0%}")

    is_workbook = out.suffix.lower() == ".xlsx"
    factor = 1 if hours_factor is None else hours_factor
    found = with_roads(
        instance, address, hours_factor=factor, shapes=not (no_shapes or is_workbook), on_progress=progress
    )
    for note in found.notes:
        tell(note)
    if hours_factor is None:
        tell("--hours-factor 1.25 would make each leg take a quarter longer.")
    if is_workbook:
        tell("A workbook holds the two tables. To draw routes along the roads, write a .json file.")
    for warning in found.warnings:
        tell(f"Warning: {warning}")
    return found.instance
