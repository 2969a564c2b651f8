"""What the server is made of, whether `mdirp` or `streamlit run` starts it."""

import os
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib import import_module
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from streamlit import net_util

from mdirp.errors import InputError

from ..widgets.basics import show_fault
from . import services, web
from .frame import preload


def app_parts(*, shared: bool | None, browser: bool) -> dict[str, Any]:
    """Starts the workers, and gives the arguments for `st.App`."""
    _keep_address_private()
    running = services.start(shared=shared)

    @asynccontextmanager
    async def lifespan(_: st.App) -> AsyncIterator[None]:
        threading.Thread(target=_announce, args=(running, browser), daemon=True).start()
        yield
        running.pool.close()

    return {
        "lifespan": lifespan,
        "routes": [*web.asset_routes(), *web.feed_routes(_news)],
        "middleware": [] if shared is False else [Middleware(web.VisitorCookie)],
        "on_script_error": show_fault,
    }


def parts_for_streamlit_run() -> dict[str, Any]:
    """Return the arguments for `st.App` under `streamlit run`.

    A proxy may front loopback, so each request decides.
    """
    asked = "--shared" in sys.argv[1:] or os.environ.get("MDIRP_SHARED", "0") not in ("", "0")
    shared = True if asked or not web.is_loopback(_address()) else None
    try:
        return app_parts(shared=shared, browser=not st.get_option("server.headless"))
    except InputError as error:
        sys.exit(str(error))


def _news(run_id: str, after: int | None) -> object:
    return import_module("..plan.feed", __package__).news(run_id, after)


def _keep_address_private() -> None:
    """To judge a WebSocket from another origin, Streamlit would ask an outside service where we are."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def _address() -> str:
    return st.get_option("server.address") or "0.0.0.0"


def _announce(running: services.Services, browser: bool) -> None:
    host, port = _address(), st.get_option("server.port")
    reachable = "127.0.0.1" if host in ("0.0.0.0", "::") else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    prefix = st.get_option("server.baseUrlPath").strip("/")
    url = f"{scheme}://{f'[{reachable}]' if ':' in reachable else reachable}:{port}/{prefix}".rstrip("/")
    while not _answers(reachable, port):
        time.sleep(0.05)
    print(f"mdirp is at {url}", flush=True)
    print(f"Work is saved in {running.database.folder}. Press Ctrl-C to stop.", file=sys.stderr)
    if not web.is_loopback(host):
        print("It has no login: anyone who can reach this port can use it.", file=sys.stderr)
    if browser:
        webbrowser.open(url)
    preload()


def _answers(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False
