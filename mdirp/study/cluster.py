"""Run a study's tasks on a Dask cluster."""

import time
from collections.abc import Callable, Generator, Mapping, Sequence

from mdirp.dask_client import connect
from mdirp.errors import InputError
from mdirp.study.processes import POLL_SECONDS
from mdirp.study.tasks import Answer, Task, perform
from mdirp.wording import quoted


def on_cluster(
    tasks: Sequence[Task],
    networks: Mapping[str, str],
    stop: Callable[[], bool],
    address: str,
    notify: Callable[[str], None],
) -> Generator[tuple[Task, Answer], None, None]:
    """Yield answers from a Dask cluster as they come. A lost worker's tasks go to the others."""
    with connect(address, notify) as client:
        from distributed import as_completed

        running = {client.submit(perform, task, networks[task.case], pure=False): task for task in tasks}
        finished = as_completed(running, loop=client.loop)
        while running and not stop():
            if client.status != "running":
                raise _lost(address)
            if not finished.has_ready():
                time.sleep(POLL_SECONDS / 10)
                continue
            future = next(finished)
            if future.status == "cancelled":
                raise _lost(address)
            try:
                answer = future.result(timeout=POLL_SECONDS * 10)
            except TimeoutError:  # its worker died before handing it over, so it is being solved again
                finished.add(future)
                continue
            except Exception as error:
                answer = {"error": f"The cluster could not solve it: {type(error).__name__}: {error}"}
            yield running.pop(future), answer
            future.release()


def _lost(address: str) -> InputError:
    return InputError(
        f"The scheduler at {quoted(address)} is gone. Finished work is kept: run the same command again."
    )
