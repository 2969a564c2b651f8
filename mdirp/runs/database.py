"""The SQLite file: its schema, its transactions, and its failures in plain words."""

import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from mdirp.errors import InputError
from mdirp.folders import home
from mdirp.solving.claims import doubt

_PATIENCE_SECONDS = 20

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


def _create_tables(connection: sqlite3.Connection) -> None:
    for statement in _SCHEMA.split(";"):
        connection.execute(statement)


def _doubt_saved_proofs(connection: sqlite3.Connection) -> None:
    """Mark the proofs that version 1 took on trust as claims. `recheck` is 0 while a recheck is due."""
    connection.execute("ALTER TABLE runs ADD COLUMN recheck REAL")
    claiming = """body LIKE '%"optimal"%' OR body LIKE '%"impossible"%' OR body GLOB '*"bound": [0-9]*'"""
    for table in ("requests", "parts"):
        for row, run_id, body in connection.execute(
            f"SELECT rowid, run_id, body FROM {table} WHERE {claiming}"
        ).fetchall():
            with suppress(ValueError, InputError):  # one damaged run must not lock away the others
                if doubt(content := json.loads(body)):
                    connection.execute(
                        f"UPDATE {table} SET body = ? WHERE rowid = ?", (json.dumps(content), row)
                    )
                    connection.execute("UPDATE runs SET recheck = 0 WHERE id = ?", (run_id,))


def _add_imports(connection: sqlite3.Connection) -> None:
    """An import has no network until it is finished."""
    connection.execute(
        """CREATE TABLE imports (
            id TEXT PRIMARY KEY, owner TEXT NOT NULL, changed REAL NOT NULL,
            network_id TEXT REFERENCES networks ON DELETE CASCADE, mapping TEXT NOT NULL)"""
    )
    connection.execute(
        """CREATE TABLE import_files (
            import_id TEXT NOT NULL REFERENCES imports ON DELETE CASCADE, name TEXT NOT NULL,
            digest TEXT NOT NULL, data BLOB NOT NULL, PRIMARY KEY (import_id, name))"""
    )


_STEPS = (_create_tables, _doubt_saved_proofs, _add_imports)
"""Step n brings the database from version n to n + 1. A released step is never changed."""
SCHEMA_VERSION = len(_STEPS)


class StoreError(InputError):
    """Saved work could not be read or written. What was saved before is as it was."""


class Database:
    """The SQLite file of saved work. Threads may share it, as each transaction has its own connection."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or home()
        self.path = self.folder / "mdirp.sqlite"
        with self._explained():
            self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            # While one connection is open the log files stay, so reading goes on when the disk is full.
            self._anchor = self._connect()
            try:
                outdated = self._version(self._anchor) < SCHEMA_VERSION
                self._use_write_ahead_log()
                if outdated:
                    self._migrate()
            except BaseException:
                self.close()  # Windows cannot move or delete a file that is open
                raise

    def close(self) -> None:
        self._anchor.close()

    def edition(self) -> int:
        """Return a number that changes with each write.

        It is cheaper than a query, but for one thread only.
        """
        with self._explained():
            return int(self._anchor.execute("PRAGMA data_version").fetchone()[0])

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
        connection = sqlite3.connect(
            self.path, timeout=_PATIENCE_SECONDS, isolation_level=None, check_same_thread=False
        )
        connection.row_factory = sqlite3.Row
        connection.executescript("PRAGMA foreign_keys = ON; PRAGMA synchronous = NORMAL")
        return connection

    def _use_write_ahead_log(self) -> None:
        """SQLite does not wait for the lock that this switch needs, as it does for others, so wait here."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                self._anchor.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                    raise
            time.sleep(0.01)

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > SCHEMA_VERSION:
            raise StoreError(
                f"{self.path} was written by a later mdirp (store version {version}; this one reads "
                f"{SCHEMA_VERSION}). Upgrade mdirp, or set MDIRP_HOME to another folder."
            )
        return version

    def _migrate(self) -> None:
        with self.writing() as connection:
            for step in _STEPS[self._version(connection) :]:
                step(connection)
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
