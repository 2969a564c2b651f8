"""Starts the dashboard's web server."""

import errno
import ipaddress
import os
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

import streamlit as st
from starlette.middleware import Middleware

from mdirp.errors import InputError
from mdirp.limits import MAX_FILE_BYTES

from ..static import STATIC
from ..widgets.basics import show_fault
from . import services, web
from .frame import preload

_DEFAULT_PORT = 8501


def launch(
    *, host: str = "127.0.0.1", port: int | None = None, browser: bool = True, shared: bool = False
) -> None:
    """Serve until interrupted. Without a `port`, take the first free one from 8501."""
    port = _free_port(host, port)
    running = services.start(shared=shared)
    reachable = "127.0.0.1" if host in ("0.0.0.0", "::") else host
    url = f"http://{f'[{reachable}]' if ':' in reachable else reachable}:{port}"

    def announce() -> None:
        while not _answers(reachable, port):
            time.sleep(0.05)
        print(f"mdirp is at {url}", flush=True)
        print(f"Work is saved in {running.database.folder}. Press Ctrl-C to stop.", file=sys.stderr)
        if not _is_loopback(host):
            print("It has no login: anyone who can reach this port can use it.", file=sys.stderr)
        if browser:
            webbrowser.open(url)
        preload()

    @asynccontextmanager
    async def lifespan(_: st.App) -> AsyncIterator[None]:
        threading.Thread(target=announce, daemon=True).start()
        yield
        running.pool.close()

    app = st.App(
        STATIC.parent / "app.py",
        lifespan=lifespan,
        routes=web.asset_routes(),
        middleware=[Middleware(web.VisitorCookie)] if shared else [],
        on_script_error=show_fault,
    )
    with suppress(KeyboardInterrupt):
        app.run(config=_config(host, port, shared))


def _config(host: str, port: int, shared: bool) -> dict[str, Any]:
    config = {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "server.showEmailPrompt": False,
        "server.fileWatcherType": "none",
        "server.maxUploadSize": MAX_FILE_BYTES // 2**20,
        "browser.gatherUsageStats": False,
        "client.toolbarMode": "minimal",
        "client.showErrorDetails": "none",
        "client.showErrorLinks": False,
        "logger.level": "warning",
        "logger.hideWelcomeMessage": True,
        "runner.magicEnabled": False,
        # A full collection after each poll of the live view would take longer than the poll.
        "runner.postScriptGC": False,
        "theme.base": str(STATIC / "theme.toml"),
    }
    # A web page elsewhere must not reach a private dashboard by pointing its own name at 127.0.0.1.
    if _is_loopback(host) and not shared and "STREAMLIT_SERVER_ALLOWED_HOSTS" not in os.environ:
        config["server.allowedHosts"] = ["localhost", "127.0.0.1", "::1", host]
    return config


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _answers(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False


def _free_port(host: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in range(_DEFAULT_PORT, _DEFAULT_PORT + 50) if wanted is None else [wanted]:
        try:
            with socket.create_server((host, port), family=family) as probe:
                return int(probe.getsockname()[1])
        except (OSError, OverflowError) as error:
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                reason = str(getattr(error, "strerror", None) or error).split(" (while")[0]
                raise InputError(
                    f"mdirp cannot listen on {host}, port {port}: {reason}. Check --host and --port."
                ) from None
    raise InputError(
        f"Port {wanted or _DEFAULT_PORT} is taken, perhaps by another mdirp. Choose another with --port."
    )
