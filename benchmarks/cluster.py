"""A study's speed-up on two cores, and the overhead of a task, in local processes and on Dask.

python -m benchmarks.cluster [--networks 8] [--iterations N]
"""

import argparse
import os
import platform
import time
from itertools import islice
from typing import Any

from benchmarks.loopback import cluster
from mdirp.solving import search
from mdirp.study import CaseSet, Design, Settings, Study, paper_design, solve_tasks
from mdirp.study.tasks import Answer, perform

SHORT_TASKS = 50


def designed(networks: int, iterations: int | None) -> tuple[Design, dict[str, str]]:
    chosen = dict(islice(paper_design().networks.items(), networks))
    return Design.of(CaseSet(chosen), Settings(iterations=iterations))


def timed(design: Design, networks: dict[str, str], **where: Any) -> tuple[float, Study]:
    """Seconds on the clock. With nowhere to run, the tasks are done in this process, one by one."""
    answers: dict[str, Answer] = {}
    began = time.monotonic()
    if where:
        solve_tasks(design.tasks, networks, lambda task, answer: answers.update({task.key: answer}), **where)
    else:
        answers = {task.key: perform(task, networks[task.case]) for task in design.tasks}
    return time.monotonic() - began, Study(design, answers)


def overhead(**where: Any) -> float:
    """Milliseconds that a task takes on one worker beside its solving, from one answer to the next."""
    design, networks = designed(SHORT_TASKS, 1)
    arrivals, solving = [], []

    def keep(_: object, answer: Answer) -> None:
        arrivals.append(time.monotonic())
        solving.append(sum(result["seconds"] for result in answer["results"]))

    solve_tasks(design.tasks, networks, keep, **where)
    return 1000 * (arrivals[-1] - arrivals[0] - sum(solving[1:])) / (len(arrivals) - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=int, default=8)
    parser.add_argument("--iterations", type=int, help="for each pair; default: the search's own")
    flags = parser.parse_args()
    search.compile_kernels()
    work = designed(flags.networks, flags.iterations)
    alone, reference = timed(*work)
    runs = {"One process, no pool": (alone, reference), "Two local processes": timed(*work, cores=2)}
    with cluster(2) as (address, _):
        runs["Dask, two workers"] = timed(*work, scheduler=address)
    with cluster(1) as (address, _):
        overheads = {
            "Two local processes": overhead(cores=1),
            "Dask, two workers": overhead(scheduler=address),
        }

    print(f"{flags.networks} networks, {os.cpu_count()} cores, {platform.platform()}\n")
    print("| Run on | Seconds | Speed-up | Overhead per task | Same costs |\n|---|---|---|---|---|")
    for name, (seconds, study) in runs.items():
        same = [o.cost for o in study.outcomes] == [o.cost for o in reference.outcomes]
        extra = f"{overheads[name]:.0f} ms" if name in overheads else ""
        print(f"| {name} | {seconds:.1f} | {alone / seconds:.2f} | {extra} | {'yes' if same else 'NO'} |")


if __name__ == "__main__":
    main()
