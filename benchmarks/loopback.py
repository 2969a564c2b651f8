"""A Dask scheduler and workers as separate processes on 127.0.0.1, each in a folder of its own."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from distributed import Client

_PATIENCE = 120
_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def cluster(workers: int) -> Iterator[tuple[str, list["subprocess.Popen[bytes]"]]]:
    """The scheduler's address and the workers' processes."""
    with ExitStack() as stack:

        def start(*arguments: str) -> tuple["subprocess.Popen[bytes]", Path]:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            command = [sys.executable, "-m", "dask", *arguments, *_LOOPBACK]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process, folder

        _, folder = start("scheduler", "--port", "0", "--scheduler-file", "address.json")
        address = _address_in(folder / "address.json")
        processes = [start("worker", address, "--nthreads", "1", "--no-nanny")[0] for _ in range(workers)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=_PATIENCE)
        yield address, processes


def _address_in(file: Path) -> str:
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            return str(json.loads(file.read_text())["address"])
        except (OSError, ValueError):
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)
