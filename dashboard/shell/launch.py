"""Starts the dashboard's web server for the `mdirp` command."""

import errno
import os
import socket
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import streamlit as st

from mdirp.errors import InputError

from ..static import STATIC
from .serving import app_parts
from .web import is_loopback

_DEFAULT_PORT = 8501
_SETTINGS = STATIC.parent / ".streamlit" / "config.toml"


def launch(
    *, host: str = "127.0.0.1", port: int | None = None, browser: bool = True, shared: bool = False
) -> None:
    """Serve until interrupted. Without a `port`, take the first free one from 8501."""
    port = _free_port(host, port)
    app = st.App(STATIC.parent / "app.py", **app_parts(shared=shared, browser=browser))
    with suppress(KeyboardInterrupt):
        app.run(config=_config(host, port, shared))


def _config(host: str, port: int, shared: bool) -> dict[str, Any]:
    config = dict(_options(tomllib.loads(_SETTINGS.read_text(encoding="utf-8"))))
    config |= {"server.address": host, "server.port": port, "server.headless": True}
    # A web page elsewhere must not reach a private dashboard by pointing its own name at 127.0.0.1.
    if is_loopback(host) and not shared and "STREAMLIT_SERVER_ALLOWED_HOSTS" not in os.environ:
        config["server.allowedHosts"] = ["localhost", "127.0.0.1", "::1", host]
    return config


def _options(section: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in section.items():
        yield from _options(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def _free_port(host: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in range(_DEFAULT_PORT, _DEFAULT_PORT + 50) if wanted is None else [wanted]:
        try:
            with socket.create_server((host, port), family=family) as probe:
                return int(probe.getsockname()[1])
        except (OSError, OverflowError) as error:
            # Windows reserves ranges of ports, and denies access to them.
            passed_over = [errno.EADDRINUSE, *([errno.EACCES] if wanted is None else [])]
            if getattr(error, "errno", None) not in passed_over:
                reason = str(getattr(error, "strerror", None) or error).split(" (while")[0]
                raise InputError(
                    f"mdirp cannot listen on {host}, port {port}: {reason}. Check --host and --port."
                ) from None
    raise InputError(
        f"Port {wanted or _DEFAULT_PORT} is taken, perhaps by another mdirp. Choose another with --port."
    )
