"""Taking turns between processes, so that what one of them is compiling the others only load."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

_PATIENCE_SECONDS = 600


@contextmanager
def turn_in(folder: Path, patience: float = _PATIENCE_SECONDS) -> Iterator[None]:
    """Wait for whoever has the turn. It only saves work, so where it cannot be had, go on without it.

    The lock is SQLite's, which is the same on every system and ends with its process.
    """
    with ExitStack() as held:
        with suppress(OSError, sqlite3.Error):
            folder.mkdir(parents=True, exist_ok=True)
            lock = held.enter_context(closing(sqlite3.connect(folder / "turn", timeout=0)))
            deadline = time.monotonic() + patience
            while not _taken(lock) and time.monotonic() < deadline:
                time.sleep(0.1)
        yield


def _taken(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True
