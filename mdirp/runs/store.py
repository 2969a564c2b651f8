"""One visitor's view of the saved networks, scenarios and runs."""

import hashlib
import json
import secrets
import sqlite3
import time
from typing import Any, Literal

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.runs.database import Database, StoreError
from mdirp.runs.imports import Imports
from mdirp.runs.queue import LONG_RUN, RECHECK_SECONDS, SILENCE_SECONDS, WORKER_LOST
from mdirp.runs.records import Contents, Json, Network, Run, SavedScenario, Settings
from mdirp.version import __version__
from mdirp.views.sentences import network_summary

Shelf = Literal["networks", "scenarios", "runs"]
LONGEST_NAME = 200
_MINE = "(:owner IS NULL OR owner = :owner)"
_NETWORKS = "SELECT id, name, created, digest, summary FROM networks"


class Store:
    """Saved networks and runs. With an `owner`, it lists and changes only that owner's work.

    Anyone who has an id can read what it names: ids cannot be guessed, so a link is an invitation.
    """

    def __init__(self, database: Database, owner: str | None = None) -> None:
        self._database, self._owner = database, owner
        self.imports = Imports(database, owner)

    def add_network(self, instance: Instance) -> Network:
        """Save a network, or return the equal one that is saved already."""
        body = json.dumps(instance.to_dict())
        digest = hashlib.sha256(body.encode()).hexdigest()
        return self._keep(instance.name, digest, network_summary(instance), body)

    def adopt_network(self, network_id: str) -> Network | None:
        """The owner's own copy of a network, so that their work survives its deletion by someone else."""
        if rows := self._select(f"{_NETWORKS} WHERE id = :id AND {_MINE}", id=network_id):
            return Network(*rows[0])
        rows = self._select("SELECT name, digest, summary, body FROM networks WHERE id = :id", id=network_id)
        return self._keep(*rows[0]) if rows else None

    def network(self, network_id: str) -> Network | None:
        rows = self._select(f"{_NETWORKS} WHERE id = :id", id=network_id)
        return Network(*rows[0]) if rows else None

    def networks(self) -> list[Network]:
        return [Network(*row) for row in self._select(f"{_NETWORKS} WHERE {_MINE} ORDER BY created DESC")]

    def instance(self, network_id: str) -> Instance:
        rows = self._select("SELECT name, body FROM networks WHERE id = :id", id=network_id)
        if not rows:
            raise StoreError("That network has been deleted. Open it again from its file.")
        return Instance.from_dict(json.loads(rows[0]["body"]) | {"name": rows[0]["name"]})

    def add_scenario(self, network_id: str, name: str, changes: list[Any]) -> SavedScenario:
        with self._database.writing() as connection:
            new = self._insert(
                connection, "scenarios", name, network_id=network_id, changes=json.dumps(changes)
            )
        return self._scenarios("id = :id", id=new)[0]

    def change_scenario(self, scenario_id: str, changes: list[Any]) -> None:
        self._change("UPDATE scenarios SET changes = :changes", scenario_id, changes=json.dumps(changes))

    def scenario(self, scenario_id: str) -> SavedScenario | None:
        return next(iter(self._scenarios("id = :id", id=scenario_id)), None)

    def scenarios(self, network_id: str | None = None) -> list[SavedScenario]:
        return self._scenarios(f"{_MINE} AND (:network IS NULL OR network_id = :network)", network=network_id)

    def queue_run(
        self, kind: str, name: str, network_id: str | None, request: Json, settings: Settings
    ) -> Run:
        """Ask for a run. A worker will take it when one is free."""
        columns = {"kind": kind, "network_id": network_id, "settings": settings.model_dump_json()}
        return self._add_run(name, request, {}, **columns, state="queued", version=__version__)

    def add_finished_run(self, run: Run, contents: Contents) -> Run:
        """Keep a run that was done elsewhere, under a new id."""
        network_id = self.add_network(contents.network).id if contents.network else None
        columns = {"kind": run.kind, "network_id": network_id, "settings": run.settings.model_dump_json()}
        ending = {"state": run.state, "error": run.error, "started": 0, "heartbeat": run.seconds}
        ending["recheck"] = 0 if run.rechecking else None
        return self._add_run(
            run.name, contents.request, contents.parts, **columns, **ending, version=run.version, revision=1
        )

    def run(self, run_id: str) -> Run | None:
        return next(iter(self._runs("id = :id", id=run_id)), None)

    def runs(self, network_id: str | None = None) -> list[Run]:
        """Return the runs, newest first."""
        return self._runs(f"{_MINE} AND (:network IS NULL OR network_id = :network)", network=network_id)

    def request(self, run_id: str) -> Json:
        rows = self._select("SELECT body FROM requests WHERE run_id = :id", id=run_id)
        if not rows:
            raise StoreError("That run has been deleted.")
        return dict(json.loads(rows[0]["body"]))

    def parts(self, run_id: str, after: int = 0, prefix: str = "") -> Json:
        """What a run has published, or only what has changed since the revision `after`."""
        wanted = "run_id = :id AND key GLOB :keys AND revision > :after"
        query = f"SELECT key, body FROM parts WHERE {wanted} ORDER BY rowid"
        rows = self._select(query, id=run_id, after=after, keys=f"{prefix}*")
        return {key: json.loads(body) for key, body in rows}

    def contents(self, run: Run) -> Contents:
        network = self.instance(run.network_id) if run.network_id else None
        return Contents(network, self.request(run.id), self.parts(run.id))

    def runs_ahead(self, run: Run) -> int:
        """Return how many runs of any owner are under way or queued before this one. Long runs give way."""
        ahead = "state = 'queued' AND created < :created OR state = 'running' AND heartbeat > :alive"
        alive = time.time() - SILENCE_SECONDS
        query = f"SELECT 1 FROM runs WHERE ({ahead}) AND kind != :long"
        return len(self._select(query, created=run.created, alive=alive, long=LONG_RUN))

    def stop(self, run_id: str) -> None:
        self._change("UPDATE runs SET stop = 1, state = replace(state, 'queued', 'stopped')", run_id)

    def rename(self, shelf: Shelf, item_id: str, name: str) -> None:
        if not name.strip():
            raise InputError("The name is empty. Type one.")
        self._change(f"UPDATE {shelf} SET name = :name", item_id, name=name.strip()[:LONGEST_NAME])

    def delete(self, shelf: Shelf, item_id: str) -> None:
        """A network takes its scenarios and runs with it. A run under way stops."""
        self._change(f"DELETE FROM {shelf}", item_id)

    def _select(self, query: str, **values: object) -> list[sqlite3.Row]:
        with self._database.reading() as connection:
            return connection.execute(query, {"owner": self._owner, **values}).fetchall()

    def _change(self, statement: str, item_id: str, **values: object) -> None:
        with self._database.writing() as connection:
            connection.execute(
                f"{statement} WHERE id = :id AND {_MINE}", {"id": item_id, "owner": self._owner, **values}
            )

    def _insert(self, connection: sqlite3.Connection, shelf: Shelf, name: str, **columns: object) -> str:
        new = secrets.token_hex(12)
        name = name[:LONGEST_NAME].encode(errors="replace").decode()
        row = {"id": new, "owner": self._owner or "", "name": name, "created": time.time(), **columns}
        places = ", ".join(f":{column}" for column in row)
        connection.execute(f"INSERT INTO {shelf} ({', '.join(row)}) VALUES ({places})", row)
        return new

    def _keep(self, name: str, digest: str, summary: str, body: str) -> Network:
        query = f"{_NETWORKS} WHERE digest = :digest AND {_MINE}"
        if not self._select(query, digest=digest):
            with self._database.writing() as connection:
                if not connection.execute(query, {"digest": digest, "owner": self._owner}).fetchone():
                    self._insert(connection, "networks", name, digest=digest, summary=summary, body=body)
        return Network(*self._select(query, digest=digest)[0])

    def _add_run(self, name: str, request: Json, parts: Json, **columns: object) -> Run:
        with self._database.writing() as connection:
            new = self._insert(connection, "runs", name, **columns)
            connection.execute("INSERT INTO requests VALUES (?, ?)", (new, json.dumps(request)))
            rows = [(new, key, json.dumps(part)) for key, part in parts.items()]
            connection.executemany("INSERT INTO parts VALUES (?, ?, 1, ?)", rows)
        return self._runs("id = :id", id=new)[0]

    def _scenarios(self, condition: str, **values: object) -> list[SavedScenario]:
        rows = self._select(f"SELECT * FROM scenarios WHERE {condition} ORDER BY created", **values)
        return [
            SavedScenario(r["id"], r["name"], r["created"], r["network_id"], json.loads(r["changes"]))
            for r in rows
        ]

    def _runs(self, condition: str, **values: object) -> list[Run]:
        query = f"SELECT *, {_MINE} AS mine FROM runs WHERE {condition} ORDER BY created DESC"
        return [_run(row) for row in self._select(query, **values)]


def _run(row: sqlite3.Row) -> Run:
    # Judged on reading, since nobody may be left to write it down, or the disk may be full.
    lost = row["state"] == "running" and time.time() - row["heartbeat"] > SILENCE_SECONDS
    return Run(
        **{key: row[key] for key in ("id", "name", "created", "kind", "network_id", "version", "revision")},
        settings=Settings.model_validate_json(row["settings"]),
        state="failed" if lost else row["state"],
        error=WORKER_LOST if lost else row["error"],
        seconds=(row["heartbeat"] or 0) - (row["started"] or 0),
        stopping=bool(row["stop"]),
        mine=bool(row["mine"]),
        rechecking=row["recheck"] is not None and not 0 < row["recheck"] < time.time() - RECHECK_SECONDS,
    )
