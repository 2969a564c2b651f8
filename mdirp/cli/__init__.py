"""The `mdirp` command. Results go to standard output; progress and messages to standard error."""

import atexit
import contextlib
import gc
import os
import sys
import traceback
from typing import Annotated

import typer

from mdirp.cli import check, convert, generate, report, roads, simulate, solve, study, suggest
from mdirp.cli.terminal import BAD_INPUT, INTERRUPTED, OWN_FAULT, say, tell
from mdirp.errors import InputError
from mdirp.version import __version__

_PROBLEMS_SHOWN = 200

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(solve.solve)
app.command()(solve.compare)
app.command()(simulate.simulate)
app.command()(suggest.suggest)
app.command()(check.check)
app.command()(convert.convert)
app.command()(generate.generate)
app.command()(report.report)
app.command()(study.study)


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 8501.")
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    shared: Annotated[bool, typer.Option("--shared", help="Keep visitors' work apart.")] = False,
    road_server: roads.Address = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Plan pickups, deliveries, routes and fleet at least cost. Without a command, open the dashboard."""
    if version:
        say(f"mdirp {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        from mdirp.dashboard.shell.launch import launch

        roads.offer_to_visitors(road_server)
        launch(host=host, port=port, browser=not no_browser, shared=shared)


def main() -> None:
    # Importing Numba and Pyomo makes many lasting objects; sweeping them slows both start and exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="mdirp")
    except InputError as error:
        for problem in error.problems[:_PROBLEMS_SHOWN]:
            tell(str(problem))
        if len(error.problems) > _PROBLEMS_SHOWN:
            tell(f"... and {len(error.problems) - _PROBLEMS_SHOWN:,} more problems.")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        if os.environ.get("MDIRP_DEBUG"):
            traceback.print_exc()
        tell(f"mdirp failed: {type(error).__name__}: {error}. Set MDIRP_DEBUG=1 to see where, and report it.")
        sys.exit(OWN_FAULT)
