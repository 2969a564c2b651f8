"""`mdirp generate`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from mdirp import generator
from mdirp.cli import options
from mdirp.cli.terminal import say, tell
from mdirp.formats import apply_settings, parse_settings, write
from mdirp.views.sentences import network_summary


def generate(
    customers: Annotated[
        str, typer.Option(metavar="N|FILE.dat", help="How many customers, or a benchmark file that has them.")
    ],
    out: Annotated[Path, typer.Option(metavar="OUT.json|OUT.xlsx", help="The file to write.")],
    periods: Annotated[int | None, typer.Option(help="Default: 3, or the file's.")] = None,
    plants: Annotated[int | None, typer.Option(help="Default: 4 for every 50 customers, at least 4.")] = None,
    suppliers: Annotated[int | None, typer.Option(help="Default: 5 for every 4 plants, at least 5.")] = None,
    holding: Annotated[
        str | None, typer.Option(metavar="high|low", help="Holding costs. Default: high, or the file's.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same network.")] = 0,
    settings: options.Settings = None,
) -> None:
    """Draw a random network by the paper's Table 3."""
    changes = parse_settings(settings or ())
    is_count = re.fullmatch(r"\s*[-+]?\d{1,20}\s*", customers)
    options.require_writable(out, inputs=[] if is_count else [Path(customers)])
    source = int(customers) if is_count else options.read_network([Path(customers)], None)
    periods = changes.pop("periods", periods)
    instance = generator.generate(
        source, periods=periods, plants=plants, suppliers=suppliers, holding=holding, seed=seed
    )
    instance = apply_settings(instance, changes)
    write(instance, out)
    (tell if out.is_char_device() or out.is_fifo() else say)(f"Wrote {out}: {network_summary(instance)}")
