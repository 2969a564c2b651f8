"""What all visitors of one server share: the database and the workers."""

from dataclasses import dataclass
from functools import cache
from urllib.parse import urlsplit

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.runs import Database, Pool
from mdirp.sample_data import SAMPLES, load

from .web import is_loopback


@dataclass(frozen=True)
class Services:
    database: Database
    pool: Pool
    sharing: bool | None
    """None where it depends on the name by which a visitor came."""

    @property
    def shared(self) -> bool:
        """Whether this visitor's work is kept apart."""
        if self.sharing is not None:
            return self.sharing
        headers = st.context.headers
        relayed = any(name in headers for name in ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host"))
        return relayed or not is_loopback(urlsplit(f"//{headers.get('Host', '')}").hostname or "")


_running: Services | None = None


@cache
def opening_network() -> Instance:
    network: Instance = load(next(iter(SAMPLES)))
    return network


def start(*, shared: bool | None) -> Services:
    global _running
    database = Database()
    _running = Services(database, Pool(database), shared)
    return _running


def current() -> Services:
    return _running or start(shared=False)
