"""The SQLite file: its schema, its transactions, and its failures in plain words."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from mdirp.errors import InputError

SCHEMA_VERSION = 1
# Large texts stand last or apart: SQLite reads through, and rewrites, all that precedes a value in its row.
_SCHEMA = """
CREATE TABLE networks (
    id TEXT PRIMARY KEY, owner TEXT NOT NULL, name TEXT NOT NULL, created REAL NOT NULL,
    digest TEXT NOT NULL, summary TEXT NOT NULL, body TEXT NOT NULL);
CREATE INDEX networks_by_digest ON networks (digest);
CREATE TABLE scenarios (
    id TEXT PRIMARY KEY, owner TEXT NOT NULL, name TEXT NOT NULL, created REAL NOT NULL,
    network_id TEXT NOT NULL REFERENCES networks ON DELETE CASCADE, changes TEXT NOT NULL);
CREATE TABLE runs (
    id TEXT PRIMARY KEY, owner TEXT NOT NULL, name TEXT NOT NULL, created REAL NOT NULL,
    network_id TEXT REFERENCES networks ON DELETE CASCADE, kind TEXT NOT NULL, settings TEXT NOT NULL,
    version TEXT NOT NULL, state TEXT NOT NULL, error TEXT, worker TEXT, started REAL, heartbeat REAL,
    stop INTEGER NOT NULL DEFAULT 0, revision INTEGER NOT NULL DEFAULT 0);
CREATE INDEX runs_by_state ON runs (state);
CREATE TABLE requests (
    run_id TEXT PRIMARY KEY REFERENCES runs ON DELETE CASCADE, body TEXT NOT NULL);
CREATE TABLE parts (
    run_id TEXT NOT NULL REFERENCES runs ON DELETE CASCADE, key TEXT NOT NULL, revision INTEGER NOT NULL,
    body TEXT NOT NULL, PRIMARY KEY (run_id, key))
"""


class StoreError(InputError):
    """Saved work could not be read or written. What was saved before is as it was."""


def home() -> Path:
    """The folder of saved work."""
    folder = os.environ.get("MDIRP_HOME") or platformdirs.user_data_dir("mdirp", appauthor=False)
    return Path(folder).expanduser().resolve()


class Database:
    """Safe to share between threads: each transaction has a connection of its own."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or home()
        self.path = self.folder / "mdirp.sqlite"
        with self._explained():
            self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            # While one connection is open the log files stay, so reading goes on when the disk is full.
            self._anchor = self._connect()
            self._anchor.execute("PRAGMA journal_mode = WAL")
            if self._version(self._anchor) != SCHEMA_VERSION:
                self._create()

    def close(self) -> None:
        self._anchor.close()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._explained(), closing(self._connect()) as connection:
            connection.execute("BEGIN")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All that is written inside is kept, or none of it."""
        with self._explained(), closing(self._connect()) as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.path, timeout=20, isolation_level=None, check_same_thread=False)
        connection.row_factory = sqlite3.Row
        connection.executescript("PRAGMA foreign_keys = ON; PRAGMA synchronous = NORMAL")
        return connection

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > SCHEMA_VERSION:
            raise StoreError(
                f"{self.path} was written by a later mdirp (store version {version}; this one reads "
                f"{SCHEMA_VERSION}). Upgrade mdirp, or set MDIRP_HOME to another folder."
            )
        return version

    def _create(self) -> None:
        with self.writing() as connection:
            if self._version(connection) == 0:
                for statement in _SCHEMA.split(";"):
                    connection.execute(statement)
                connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.IntegrityError:
            raise StoreError("That network has just been deleted. Open it again from its file.") from None
        except (sqlite3.Error, OSError) as error:
            if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR")):
                raise StoreError(
                    f"The disk that holds {self.folder} is full or failing, so nothing new can be saved. "
                    "Earlier work is safe. Free some space and try again."
                ) from error
            raise StoreError(
                f"The saved work in {self.path} cannot be used: {getattr(error, 'strerror', None) or error}. "
                "Check the file and its folder, or set MDIRP_HOME to another folder."
            ) from error
