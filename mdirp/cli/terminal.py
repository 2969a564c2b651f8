"""Printing. Everything goes out as plain text, so that no name is taken for markup or a control code."""

import contextlib
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence

from mdirp.solving.result import Progress

NO_PLAN, BAD_INPUT, OWN_FAULT, INTERRUPTED = 1, 2, 70, 130
_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _plain(text: str) -> str:
    return _CONTROL_CODES.sub(lambda code: f"\\x{ord(code[0]):02x}", text)


def say(text: str = "") -> None:
    """A result."""
    print(_plain(text), flush=True)


def tell(text: str) -> None:
    """A message about the work."""
    print(_plain(text), file=sys.stderr, flush=True)


def say_table(rows: Sequence[Sequence[str]]) -> None:
    """Labels on the left, and figures aligned on the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *cells in rows:
        figures = (cell.rjust(width) for cell, width in zip(cells, widths[1:], strict=True))
        say("  ".join([label.ljust(widths[0]), *figures]).rstrip())


@contextlib.contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Turn the first Ctrl-C into a request to stop and keep the best plan. A second one quits."""
    asked = threading.Event()

    def interrupted(*_: object) -> None:
        if asked.is_set():
            raise KeyboardInterrupt
        asked.set()

    before = signal.signal(signal.SIGINT, interrupted)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, before)
        if asked.is_set():
            tell("Stopped early, with the best found so far.")


@contextlib.contextmanager
def progress_bars() -> Iterator[Callable[[Progress], None] | None]:
    """One bar for each policy pair, on a terminal only."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    bars = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=24),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[note]}", markup=False),
        console=Console(file=sys.stderr),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    tasks: dict[str, progress.TaskID] = {}

    def show(update: Progress) -> None:
        if update.policy not in tasks:
            tasks[update.policy] = bars.add_task(update.policy, total=1, note="")
        best = "" if update.best is None else f"best {update.best:,.2f}  "
        bars.update(tasks[update.policy], completed=update.fraction, note=best + update.phase)

    with bars:
        yield show
