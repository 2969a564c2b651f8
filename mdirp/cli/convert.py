"""`mdirp convert`."""

from pathlib import Path
from typing import Annotated

import typer

from mdirp.cli import options, roads
from mdirp.cli.terminal import say, tell
from mdirp.formats import write
from mdirp.views.sentences import network_summary


def convert(
    files: options.Files,
    out: Annotated[Path, typer.Option(metavar="OUT.json|OUT.xlsx", help="The file to write.")],
    settings: options.Settings = None,
    mapping: options.MappingFile = None,
    address: roads.Address = None,
    hours_factor: roads.HoursFactor = None,
    no_shapes: roads.NoShapes = False,
) -> None:
    """Turn any readable network into an instance file or a workbook."""
    instance = roads.on_roads(
        options.read_network(files, settings, mapping), address, hours_factor, no_shapes, out
    )
    write(instance, out)
    (tell if out.is_char_device() or out.is_fifo() else say)(f"Wrote {out}: {network_summary(instance)}")
