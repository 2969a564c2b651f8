"""The chains that search one policy pair, round after round."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import cycle, islice

import numpy as np

from mdirp.model.plan import Plan
from mdirp.solving.job import Job
from mdirp.solving.search.budget import default_iterations, rounds
from mdirp.solving.search.engine import Chain, Engine, Found, Round

Mapper = Callable[[Callable[[Chain], None], Sequence[Chain]], Iterable[None]]
_GENTLE_HEAT = 0.3
"""For a plan given as a start, whose outline is worth keeping."""
_SLICE_SECONDS = 0.08
_REPORT_SECONDS = 0.2
_ITERATIONS_PER_SECOND = 80_000
"""A nominal speed, used only to decide how many chains a time limit has room for."""


class Population:
    def __init__(self, job: Job, engine: Engine, each: Mapper, rivals: int) -> None:
        """`each` runs a function on chains in parallel. `rivals` searches share the job's clock."""
        self.job, self._each = job, each
        self._engine = engine.under(job.policy)
        self._seeds = np.random.SeedSequence(job.seed)
        self._iterations = job.iterations
        if job.iterations is None and job.time_limit is None:
            self._iterations = default_iterations(job.instance)
        by_clock = job.remaining / rivals * _ITERATIONS_PER_SECOND
        self.rounds = rounds(job.instance, min(by_clock, self._iterations or math.inf))
        self._found: list[Found] = []
        self._offered = math.inf
        self._reported, self._spent, self._speed = -math.inf, 0.0, 2_000.0

        first = self._chain()
        first.construct()
        self._visit_cost = first.visit_cost()
        self._found = [first.found()]
        self._offer(first)
        self._start = self.adopt(job.start) if job.start else None

    def _chain(self) -> Chain:
        return self._engine.chain(self._seeds.spawn(1)[0])

    def adopt(self, plan: Plan) -> Found:
        """Take in a plan for another pair or network as a solution to go on from, mended where needed."""
        self.job.offer(plan)
        chain = self._chain()
        chain.begin(self._engine.encode(plan), self._found[0].prices)
        chain.mend()
        self._found.append(chain.found())
        self._offer(chain)
        return self._found[-1]

    def anneal(self, stage: Round, deadline: float) -> Iterator[None]:
        """Run one round, until its iterations are done or `deadline` comes. Pauses after each slice."""
        job, began, before = self.job, self.job.seconds, (self.job.best, self._offered)
        heats = self._chains_for(stage)
        chains, cold = list(heats), stage.cold * self._visit_cost
        length = (
            math.inf if self._iterations is None else math.ceil(self._iterations * stage.share / len(chains))
        )
        for chain, hot in heats.items():
            chain.heat(hot * self._visit_cost, (stage.cold / hot) ** (1 / length))
        done = 0
        while done < length and job.seconds < deadline and not job.stopped and not job.impossible:
            steps = int(min(length - done, max(1, _SLICE_SECONDS * self._speed / len(chains))))
            self._advance(chains, steps)
            done += steps
            share = done / length
            if deadline < math.inf:
                share = max(share, min(1.0, (job.seconds - began) / (deadline - began)))
                for chain, hot in heats.items():
                    chain.heat(cold * (hot / stage.cold) ** (1 - share), 1.0)
            self._report(chains, self._spent + stage.share * share, stage)
            yield
        self._spent += stage.share
        self._found += [chain.found() for chain in chains]
        # Of two plans that cost the same, the one kept must not depend on when a watcher happened to look.
        shown, (job.best, self._offered) = job.best, before
        self._offer(min(chains, key=lambda chain: chain.best_cost))
        job.best = job.best or shown

    def _chains_for(self, stage: Round) -> dict[Chain, float]:
        """Chains that start from the best solutions so far, with their first temperatures."""
        distinct: dict[object, Found] = {}
        for found in sorted(self._found, key=lambda found: found.rank):
            # While there is room, keep other outlines alive: one may win once its details are worked out.
            distinct.setdefault(found.outline if stage.chains > 2 else f"{found.rank[1]:.9g}", found)
        self._found = list(distinct.values())[: stage.chains]
        heats = {}
        for found in islice(cycle(self._found), stage.chains):
            chain = self._chain()
            chain.begin(found.solution, found.prices)
            heats[chain] = min(stage.hot, _GENTLE_HEAT) if found is self._start else stage.hot
        return heats

    def _advance(self, chains: list[Chain], steps: int) -> None:
        began = time.perf_counter()
        list(self._each(lambda chain: chain.advance(steps), chains))
        speed = steps * len(chains) / max(1e-6, time.perf_counter() - began)
        self._speed = min(speed, 3 * self._speed)
        self.job.iterations_done += steps * len(chains)

    def _offer(self, chain: Chain) -> None:
        if chain.best_cost < self._offered:
            self._offered = chain.best_cost
            self.job.offer(self._engine.decode(chain.best))

    def _report(self, chains: list[Chain], fraction: float, stage: Round) -> None:
        job = self.job
        leader = min(chains, key=lambda chain: chain.best_cost)
        first_plan = job.best is None and leader.best_cost < math.inf
        if job.on_progress and (first_plan or job.seconds - self._reported > _REPORT_SECONDS):
            self._offer(leader)
            current = min(chain.current_cost for chain in chains)
            job.report(
                stage.phase if job.best else "Looking for a first plan",
                fraction,
                current=current,
                weights=leader.weights(),
            )
            self._reported = job.seconds
