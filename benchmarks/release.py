"""Solving in this checkout or in another, each in a process of its own, by the public interface alone.

Run as a file, this is that process: it answers one request on each line of its input.
"""

import json
import resource
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

HERE = Path(__file__).resolve().parent.parent


def python_of(checkout):
    return sys.executable if checkout == HERE else str(checkout / ".venv" / "bin" / "python")


@contextmanager
def solver_in(checkout):
    """Gives a function that takes a file and the arguments of `mdirp.solve`. Its kernels are loaded."""
    command = [python_of(checkout), "-P", __file__]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def solve(file, **options):
            print(json.dumps([str(Path(file).resolve()), options]), file=process.stdin, flush=True)
            return SimpleNamespace(**json.loads(process.stdout.readline()))

        solve(HERE / "sample_data" / "tiny.json", iterations=20_000)
        yield solve


def command_in(checkout, *arguments, **options):
    """The seconds from a command's start to its exit, and its processor seconds."""

    def processor():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    began, used = time.perf_counter(), processor()
    command = [python_of(checkout), "-P", "-m", "mdirp", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True, **options)
    return time.perf_counter() - began, processor() - used


def _answer(file, options):
    import mdirp

    began, used, first = time.perf_counter(), time.process_time(), []

    def watch(progress):
        if progress.plan and not first:
            first.append(time.perf_counter() - began)

    instance = mdirp.read(file)
    if options.pop("until_a_plan", False):
        options.update(on_progress=watch, stop=lambda: bool(first))
    result = mdirp.solve(instance, **options)
    seconds, processor = time.perf_counter() - began, time.process_time() - used
    assert not result.plan or mdirp.check(instance, result.plan).valid
    return {
        "cost": result.cost.total if result.plan else float("inf"),
        "seconds": seconds,
        "processor": processor,
        "iterations": result.iterations,
        "first_plan": first[0] if first else None,
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(_answer(*json.loads(line))), flush=True)
