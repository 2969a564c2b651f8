"""What all visitors of one server share: the database and the workers."""

from dataclasses import dataclass
from importlib import import_module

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


def preload() -> None:
    """Do the slow imports before a click has to wait for them."""
    from .navigation import PAGES

    for name in PAGES:
        import_module(f"{__package__}.{name}_page")
    import_module("pandas")
    import_module("mdirp.views.figures").weights_figure({})
