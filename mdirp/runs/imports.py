"""One visitor's imports: the files that they gave, and the mapping as far as they have got with it."""

import hashlib
import json
import secrets
import time
from collections.abc import Mapping
from dataclasses import dataclass

from mdirp.formats.mapping.schema import ImportMapping
from mdirp.runs.database import Database

KEPT_WITH_FILES = 10
"""Of older imports only the mapping is kept, and only if they were finished."""
_MINE = "(:owner IS NULL OR owner = :owner)"


@dataclass(frozen=True)
class SavedImport:
    id: str
    network_id: str | None
    body: str
    files: Mapping[str, str]
    """Each file's digest, by its name."""

    @property
    def mapping(self) -> ImportMapping:
        return ImportMapping.from_dict(json.loads(self.body))


class Imports:
    """Unlike a network, an import is never shown to someone who only has its link: it holds raw files."""

    def __init__(self, database: Database, owner: str | None) -> None:
        self._database, self._owner = database, owner

    def add(self, files: Mapping[str, bytes], mapping: ImportMapping, network_id: str | None = None) -> str:
        new, mine = secrets.token_hex(12), {"owner": self._owner}
        old = f"SELECT id FROM imports WHERE {_MINE} ORDER BY changed DESC LIMIT -1 OFFSET {KEPT_WITH_FILES}"
        with self._database.writing() as connection:
            row = new, self._owner or "", time.time(), network_id, mapping.dumps()
            connection.execute("INSERT INTO imports VALUES (?, ?, ?, ?, ?)", row)
            connection.execute(f"DELETE FROM import_files WHERE import_id IN ({old})", mine)
            connection.execute(f"DELETE FROM imports WHERE network_id IS NULL AND id IN ({old})", mine)
        self.add_files(new, files)
        return new

    def add_files(self, import_id: str, files: Mapping[str, bytes]) -> None:
        """Add files to an import. Each replaces any file of the same name."""
        rows = [(import_id, name, hashlib.sha256(data).hexdigest(), data) for name, data in files.items()]
        with self._database.writing() as connection:
            connection.executemany("INSERT OR REPLACE INTO import_files VALUES (?, ?, ?, ?)", rows)

    def files(self, import_id: str) -> dict[str, bytes]:
        query = "SELECT name, data FROM import_files WHERE import_id = ? ORDER BY name"
        with self._database.reading() as connection:
            return {row["name"]: row["data"] for row in connection.execute(query, (import_id,))}

    def save(self, import_id: str, mapping: ImportMapping, network_id: str | None = None) -> None:
        change = "mapping = :mapping, changed = :now, network_id = coalesce(:network, network_id)"
        values = {"mapping": mapping.dumps(), "now": time.time(), "network": network_id}
        self._change(f"UPDATE imports SET {change}", import_id, values)

    def delete(self, import_id: str) -> None:
        self._change("DELETE FROM imports", import_id, {})

    def get(self, import_id: str) -> SavedImport | None:
        return next(iter(self._select("id = :id", id=import_id)), None)

    def latest(self) -> list[SavedImport]:
        """Return the hundred that were changed last, the last first."""
        return self._select("1")

    def _change(self, statement: str, import_id: str, values: Mapping[str, object]) -> None:
        with self._database.writing() as connection:
            named = {"id": import_id, "owner": self._owner, **values}
            connection.execute(f"{statement} WHERE id = :id AND {_MINE}", named)

    def _select(self, condition: str, **values: object) -> list[SavedImport]:
        files = "SELECT json_group_object(name, digest) FROM import_files WHERE import_id = imports.id"
        query = f"SELECT id, network_id, mapping, ({files}) FROM imports WHERE {condition} AND {_MINE}"
        with self._database.reading() as connection:
            rows = connection.execute(
                f"{query} ORDER BY changed DESC LIMIT 100", {"owner": self._owner, **values}
            )
            return [SavedImport(row[0], row[1], row[2], json.loads(row[3])) for row in rows]
