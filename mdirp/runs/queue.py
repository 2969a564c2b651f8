"""The workers' side of the store: claiming a run, and reporting on it."""

import json
import secrets
import sqlite3
import time

from mdirp.runs.database import Database
from mdirp.runs.records import Json, Settings, State
from mdirp.version import __version__

SILENCE_SECONDS = 20
"""A run whose worker has not reported for this long has failed."""
RECHECK_SECONDS = 90
"""A second look at a run's proofs that began this long ago has been given up."""
WORKER_LOST = "The worker process ended unexpectedly, or could not write to the disk."
LONG_RUN = "longrun"
"""The kind that works in the background: it takes no other run's turn, and sleeps while one is under way."""
MOST_LONG_RUNS = 3
"""That are under way. All but the newest sleep, and each keeps a worker."""
_AT_WORK = "(state = 'queued' OR state = 'running' AND heartbeat > :alive)"


class Queue:
    def __init__(self, database: Database) -> None:
        self._database = database

    def waiting(self) -> int:
        with self._database.reading() as connection:
            return int(connection.execute("SELECT count(*) FROM runs WHERE state = 'queued'").fetchone()[0])

    def busy_workers(self) -> set[str]:
        with self._database.reading() as connection:
            return {row[0] for row in connection.execute("SELECT worker FROM runs WHERE state = 'running'")}

    def long_runs(self) -> int:
        """Return how many long runs are under way."""
        query = "SELECT count(*) FROM runs WHERE state = 'running' AND kind = ? AND heartbeat > ?"
        with self._database.reading() as connection:
            return int(connection.execute(query, (LONG_RUN, time.time() - SILENCE_SECONDS)).fetchone()[0])

    def is_held_back(self, run_id: str) -> bool:
        """Return whether a long run must wait, for another kind of run or for a newer long run."""
        newer = "state = 'running' AND created > (SELECT created FROM runs WHERE id = :id)"
        query = f"SELECT 1 FROM runs WHERE {_AT_WORK} AND (kind != :long OR {newer})"
        values = {"id": run_id, "long": LONG_RUN, "alive": time.time() - SILENCE_SECONDS}
        with self._database.reading() as connection:
            return connection.execute(query, values).fetchone() is not None

    def follow(self, run_id: str, name: str, request: Json, settings: Settings) -> None:
        """Queue a long run for the same owner and network, unless they have that one done or at work."""
        values = {
            "id": run_id,
            "new": secrets.token_hex(12),
            "name": name,
            "long": LONG_RUN,
            "now": time.time(),
        }
        values |= {
            "body": json.dumps(request),
            "settings": settings.model_dump_json(),
            "version": __version__,
        }
        alike = (
            "SELECT 1 FROM runs JOIN requests ON run_id = id WHERE kind = :long AND body = :body "
            "AND settings = :settings AND version = :version AND network_id = leader.network_id "
            f"AND owner = leader.owner AND (state = 'done' OR {_AT_WORK})"
        )
        insert = (
            "INSERT INTO runs (id, owner, name, created, network_id, kind, settings, version, state) "
            "SELECT :new, owner, :name, :now, network_id, :long, :settings, :version, 'queued' "
            f"FROM runs AS leader WHERE id = :id AND NOT EXISTS ({alike})"
        )
        with self._database.writing() as connection:
            if connection.execute(insert, values | {"alive": time.time() - SILENCE_SECONDS}).rowcount:
                connection.execute("INSERT INTO requests VALUES (:new, :body)", values)

    def claim(self, worker: str, most_at_once: int) -> str | None:
        """Take the oldest queued run, unless enough are under way, any server's included."""
        with self._database.reading() as connection:
            queued = "SELECT id, kind FROM runs WHERE state = 'queued' ORDER BY kind = ?, created"
            row = connection.execute(queued, (LONG_RUN,)).fetchone()
        if row is None:
            return None
        run_id, is_long = str(row["id"]), row["kind"] == LONG_RUN
        with self._database.writing() as connection:
            now = time.time()
            alive = "SELECT count(*) FROM runs WHERE state = 'running' AND heartbeat > ? AND (kind = ?) = ?"
            under_way = connection.execute(alive, (now - SILENCE_SECONDS, LONG_RUN, is_long)).fetchone()[0]
            if under_way >= (MOST_LONG_RUNS if is_long else most_at_once):
                return None
            taken = connection.execute(
                "UPDATE runs SET state = 'running', worker = ?, version = ?, started = ?, heartbeat = ? "
                "WHERE id = ? AND state = 'queued'",
                (worker, __version__, now, now, run_id),
            )
            return run_id if taken.rowcount else None

    def report(self, run_id: str, parts: Json, state: State = "running", error: str | None = None) -> bool:
        """Write a heartbeat and some parts. Returns whether the run has been stopped or deleted."""
        bodies = {key: json.dumps(part) for key, part in parts.items()}
        with self._database.writing() as connection:
            connection.execute(
                "UPDATE runs SET heartbeat = ?, state = ?, error = ?, revision = revision + ? WHERE id = ?",
                (time.time(), state, error, bool(parts), run_id),
            )
            row = connection.execute("SELECT stop, revision FROM runs WHERE id = ?", (run_id,)).fetchone()
            if row is None:
                return True
            _put_parts(connection, run_id, row["revision"], bodies)
            return bool(row["stop"])

    def claim_recheck(self) -> str | None:
        """Take the newest run whose proofs are due a second look. One at a time, to leave a core free."""
        due = (
            "SELECT id FROM runs WHERE recheck = 0 AND state NOT IN ('queued', 'running') "
            "AND NOT EXISTS (SELECT 1 FROM runs WHERE recheck > ?) ORDER BY created DESC LIMIT 1"
        )
        with self._database.reading() as connection:
            row = connection.execute(due, (time.time() - RECHECK_SECONDS,)).fetchone()
        if row is None:
            return None
        with self._database.writing() as connection:
            take = "UPDATE runs SET recheck = ? WHERE id = ? AND recheck = 0"
            return str(row["id"]) if connection.execute(take, (time.time(), row["id"])).rowcount else None

    def end_recheck(self, run_id: str, parts: Json) -> None:
        with self._database.writing() as connection:
            connection.execute(
                "UPDATE runs SET recheck = NULL, revision = revision + 1 WHERE id = ?", (run_id,)
            )
            if row := connection.execute("SELECT revision FROM runs WHERE id = ?", (run_id,)).fetchone():
                _put_parts(connection, run_id, row[0], {key: json.dumps(part) for key, part in parts.items()})

    def fail_runs_of(self, worker: str, reason: str = WORKER_LOST) -> None:
        with self._database.writing() as connection:
            connection.execute(
                "UPDATE runs SET state = 'failed', error = ? WHERE worker = ? AND state = 'running'",
                (reason, worker),
            )


def _put_parts(connection: sqlite3.Connection, run_id: str, revision: int, bodies: dict[str, str]) -> None:
    connection.executemany(
        "INSERT INTO parts VALUES (?, ?, ?, ?) ON CONFLICT (run_id, key) "
        "DO UPDATE SET revision = excluded.revision, body = excluded.body",
        [(run_id, key, revision, body) for key, body in bodies.items()],
    )
