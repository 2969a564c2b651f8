"""The way to a Dask cluster, for studies and simulations."""

from collections.abc import Callable
from typing import Any

from mdirp.errors import InputError
from mdirp.wording import quoted

CONNECT_SECONDS = 10


def connect(address: str, notify: Callable[[str], None]) -> Any:
    """A client, to be used as a context manager."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. In a clone of mdirp, run: pip install '.[cluster]'"
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise InputError(
            f"No Dask scheduler answers at {quoted(address)}. "
            "Start one with `dask scheduler` and give the address that it prints."
        ) from None
    if not client.nthreads():
        notify(f"The scheduler has no workers yet. Start some: dask worker {address} --nthreads 1")
    return client
