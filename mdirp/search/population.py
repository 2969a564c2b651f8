"""The chains that search one policy pair, round after round."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from mdirp.job import Job
from mdirp.plan import Plan
from mdirp.search.budget import Round, default_iterations, rounds
from mdirp.search.chain import Chain, Found
from mdirp.search.encoding import decode, encode_network, encode_plan

Mapper = Callable[[Callable[[Chain], None], Sequence[Chain]], Iterable[None]]
_SLICE_SECONDS = 0.04
_REPORT_SECONDS = 0.2
_ITERATIONS_PER_SECOND = 80_000
"""A nominal speed, used only to decide how many chains a time limit has room for."""


class Population:
    def __init__(self, job: Job, each: Mapper, rivals: int) -> None:
        """`each` runs a function on chains in parallel. `rivals` searches share the job's clock."""
        self.job, self._each = job, each
        self._net = encode_network(job.instance, job.policy)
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
        if job.start:
            self.adopt(job.start)

    def _chain(self) -> Chain:
        return Chain(self._net, self._seeds.spawn(1)[0])

    def adopt(self, plan: Plan) -> None:
        """Take in a plan for another pair or network as a solution to go on from, mended where needed."""
        self.job.offer(plan)
        chain = self._chain()
        chain.begin(encode_plan(self.job.instance, self._net, plan), self._found[0].prices)
        chain.mend()
        self._found.append(chain.found())
        self._offer(chain)

    def anneal(self, stage: Round, deadline: float) -> Iterator[None]:
        """Run one round, pausing after each slice. It ends on its share of the iterations, or at `deadline`."""
        job, began = self.job, self.job.seconds
        chains = self._chains_for(stage)
        length = (
            math.inf if self._iterations is None else math.ceil(self._iterations * stage.share / len(chains))
        )
        hot, fall = stage.hot * self._visit_cost, stage.cold / stage.hot
        for chain in chains:
            chain.heat(hot, fall ** (1 / max(1, length)))
        done, share = 0, 0.0
        while done < length and job.seconds < deadline and not job.stopped and not job.impossible:
            steps = int(min(length - done, max(1, _SLICE_SECONDS * self._speed / len(chains))))
            self._advance(chains, steps)
            done += steps
            share = done / length
            if deadline < math.inf:
                share = max(share, min(1.0, (job.seconds - began) / (deadline - began)))
                for chain in chains:
                    chain.heat(hot * fall**share, 1.0)
            self._report(chains, self._spent + stage.share * share, stage)
            yield
        self._spent += stage.share
        self._found += [chain.found() for chain in chains]
        self._offer(min(chains, key=lambda chain: chain.best_cost))

    def _chains_for(self, stage: Round) -> list[Chain]:
        """Each chain starts from one of the best solutions so far."""
        ranked = sorted(self._found, key=lambda found: found.rank)
        self._found = ranked[: max(2, stage.chains)]
        chains = [self._chain() for _ in range(stage.chains)]
        for chain, found in zip(chains, self._found * stage.chains, strict=False):
            chain.begin(found.solution, found.prices)
        return chains

    def _advance(self, chains: list[Chain], steps: int) -> None:
        began = time.perf_counter()
        list(self._each(lambda chain: chain.advance(steps), chains))
        speed = steps * len(chains) / max(1e-6, time.perf_counter() - began)
        self._speed = min(speed, 3 * self._speed)
        self.job.iterations_done += steps * len(chains)

    def _offer(self, chain: Chain) -> None:
        if chain.best_cost < self._offered:
            self._offered = chain.best_cost
            self.job.offer(decode(self.job.instance, self.job.policy, chain.best))

    def _report(self, chains: list[Chain], fraction: float, stage: Round) -> None:
        job = self.job
        leader = min(chains, key=lambda chain: chain.best_cost)
        first_plan = job.best is None and leader.best_cost < math.inf
        if job.on_progress and (first_plan or job.seconds - self._reported > _REPORT_SECONDS):
            self._offer(leader)
            phase = (
                "Exploring"
                if stage is self.rounds[0]
                else "Polishing"
                if stage is self.rounds[-1]
                else "Improving"
            )
            current = min(chain.current_cost for chain in chains)
            job.report(
                phase if job.best else "Looking for a first plan",
                fraction,
                current=current,
                weights=leader.weights(),
            )
            self._reported = job.seconds
