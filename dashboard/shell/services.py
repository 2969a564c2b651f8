"""What all visitors of one server share: the database and the workers."""

from dataclasses import dataclass

from mdirp.runs import Database, Pool


@dataclass(frozen=True)
class Services:
    database: Database
    pool: Pool
    shared: bool


_running: Services | None = None


def start(*, shared: bool) -> Services:
    global _running
    database = Database()
    _running = Services(database, Pool(database), shared)
    return _running


def current() -> Services:
    return _running or start(shared=False)
