"""The chains that search one policy pair, round after round."""

import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import cycle, islice, takewhile
from typing import Any

import numpy as np

from mdirp.model.plan import Plan
from mdirp.solving.job import Job
from mdirp.solving.search import budget
from mdirp.solving.search.breeding import GenePool
from mdirp.solving.search.budget import Round
from mdirp.solving.search.chain import Chain, Found
from mdirp.solving.search.engine import Engine
from mdirp.solving.search.offspring import Breeder

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
_GENTLE_HEAT = 0.3
"""For a plan given as a start, whose outline is worth keeping."""
_SLICE_SECONDS = 0.08
_REPORT_SECONDS = 0.2
_CHECKING_SHARE = 0.1
"""Of the time: the most that goes into checking plans for a watcher, over all pairs."""
_BRIEF = 10_000
"""Iterations. So few are not worth dividing among chains."""
_SITING_NOISE = 0.25
"""How far the guesses of the first chains' optional plants may be off, so that they differ."""


class Population:
    def __init__(self, job: Job, engine: Engine, each: Mapper, rivals: int, seconds: float) -> None:
        """`each` runs a function on chains in parallel. `rivals` searches share the `seconds`."""
        self.job, self._each = job, each
        self._engine = engine.under(job.policy)
        self._seeds = np.random.SeedSequence(job.seed)
        instance, wanted, share = job.instance, job.iterations, 1.0
        if job.iterations is None and job.time_limit is None:
            wanted = budget.default_iterations(instance)
            share = budget.share_of_default(instance, job.policy, rivals)
        self._iterations = wanted and round(share * wanted)
        iterations = min(seconds / rivals * budget.iterations_per_second(instance), wanted or math.inf)
        self.rounds = budget.rounds(instance, iterations, share, one_of_many=job.one_of_many)
        self._breeder = Breeder(self._engine)
        self._pool: GenePool | None = None
        self._offered, self._checked, self._check_seconds = math.inf, -math.inf, 0.0
        self._checking_share = _CHECKING_SHARE / rivals
        self._reported, self._spent, self._speed = -math.inf, 0.0, 2_000.0

        first = self._chain()
        first.construct()
        self._visit_cost = first.visit_cost()
        self._found = [first.found()]
        if job.start:
            job.offer(job.start)
        self._start = self.adopt(job.start) if job.start else None
        self._offer(self._found[0])
        if job.best:  # on a large network, the other pairs' first plans take a while yet
            job.report(self.rounds[0].phase, 0, current=first.current_cost, weights=first.weights())
        self._most_chains = math.inf
        # In so few iterations, no other chain could catch up with the start.
        if self._start and iterations < min(_BRIEF, budget.to_settle(instance)):
            self._found, self._most_chains = [self._start], 1

    def _chain(self) -> Chain:
        return self._engine.chain(self._seeds.spawn(1)[0])

    def adopt(self, plan: Plan) -> Found:
        """Take in a plan for another pair or network as a solution to go on from, mended where needed."""
        chain = self._chain()
        chain.begin(self._engine.encode(plan), self._found[0].prices)
        chain.mend()
        self._found.append(chain.found())
        self._offer(self._found[-1])
        return self._found[-1]

    def run(self, stage: Round, deadline: float) -> Iterator[None]:
        """Run one round, until its iterations are done or `deadline` comes. Pauses after each slice."""
        job, before = self.job, (self.job.best, self._offered)
        work = self._breed if stage.breeds else self._anneal
        leader = yield from work(stage, deadline - self._check_seconds)
        self._spent += stage.share
        # Of two plans that cost the same, the one kept must not depend on when a watcher happened to look.
        shown = job.best
        if not job.stopped:
            job.best, self._offered = before
        if leader:
            self._offer(leader)
        job.best = job.best or shown

    def _goes_on(self, deadline: float) -> bool:
        return self.job.seconds < deadline and not self.job.stopped and not self.job.impossible

    def _anneal(self, stage: Round, deadline: float) -> Generator[None, None, Found | None]:
        job, began = self.job, self.job.seconds
        heats = self._chains_for(stage)
        chains, cold = list(heats), stage.cold * self._visit_cost
        length = (
            math.inf if self._iterations is None else math.ceil(self._iterations * stage.share / len(chains))
        )
        for chain, hot in heats.items():
            chain.heat(hot * self._visit_cost, (stage.cold / hot) ** (1 / length))
        done = 0
        while done < length and self._goes_on(deadline):
            steps = int(min(length - done, max(1, _SLICE_SECONDS * self._speed / len(chains))))
            self._advance(chains, steps)
            done += steps
            share = done / length
            if deadline < math.inf:
                share = max(share, min(1.0, (job.seconds - began) / (deadline - began)))
                for chain, hot in heats.items():
                    chain.heat(cold * (hot / stage.cold) ** (1 - share), 1.0)
            leader = min(chains, key=lambda chain: chain.best_cost)
            current = min(c.current_cost for c in chains)
            self._report(leader.best_cost, leader.best_so_far, current, leader.weights, stage, share)
            yield
        if job.stopped:
            return min(chains, key=lambda chain: chain.best_cost).best_so_far()
        results: list[Found] = list(self._each(lambda chain: chain.found(), chains))
        self._found += results
        return min(results, key=lambda found: found.rank)

    def _breed(self, stage: Round, deadline: float) -> Generator[None, None, Found | None]:
        job, began, breeder = self.job, self.job.seconds, self._breeder
        pool = self._pool = self._pool or GenePool(breeder, self._found, self._seeds.spawn(1)[0])
        length = math.inf if self._iterations is None else self._iterations * stage.share
        span = sum(each.share for each in self.rounds if each.breeds)
        start = sum(each.share for each in takewhile(lambda each: not each.breeds, self.rounds))
        heats = (stage.hot * self._visit_cost, stage.cold * self._visit_cost)
        each_child = budget.CHILD_ITERATIONS
        pool.admit(self._found, (self._spent - start) / span)
        done = 0
        while done < length and self._goes_on(deadline):
            brood = math.ceil(min(stage.chains, (length - done) / each_child))
            orders = [(*pool.parents(), seed, *heats, each_child) for seed in self._seeds.spawn(brood)]
            children, lengths = zip(*self._each(lambda order: breeder.child(*order), orders), strict=True)
            done += sum(lengths)
            job.iterations_done += sum(lengths)
            share = min(1.0, max(done / length, (job.seconds - began) / (deadline - began)))
            pool.admit(children, (self._spent + stage.share * share - start) / span)
            current = min(child.rank[1] for child in children)
            self._report(
                pool.members[0].cost, lambda: pool.members[0], current, breeder.weights.copy, stage, share
            )
            yield
        self._found = list(pool.members)
        return self._found[0]

    def _chains_for(self, stage: Round) -> dict[Chain, float]:
        """Chains that start from the best solutions so far, with their first temperatures."""
        distinct: dict[object, Found] = {}
        for found in sorted(self._found, key=lambda found: found.rank):
            # While there is room, keep other outlines alive: one may win once its details are worked out.
            distinct.setdefault(found.outline if stage.chains > 2 else f"{found.rank[1]:.9g}", found)
        self._found = list(distinct.values())[: stage.chains]
        heats = {}
        for number, found in enumerate(islice(cycle(self._found), int(min(stage.chains, self._most_chains)))):
            chain = self._chain()
            if self._engine.siting and stage is self.rounds[0] and number >= len(self._found):
                chain.construct(_SITING_NOISE)
            else:
                if stage.keeps_plants and (siting := self._engine.siting):
                    chain.see_plants(siting.statuses(siting.open_in(found.solution.calls)))
                chain.begin(found.solution, found.prices)
            heats[chain] = min(stage.hot, _GENTLE_HEAT) if found is self._start else stage.hot
        return heats

    def _advance(self, chains: list[Chain], steps: int) -> None:
        began = time.perf_counter()
        list(self._each(lambda chain: chain.advance(steps), chains))
        speed = steps * len(chains) / max(1e-6, time.perf_counter() - began)
        self._speed = min(speed, 3 * self._speed)
        self.job.iterations_done += steps * len(chains)

    def _offer(self, found: Found) -> None:
        if found.cost < self._offered:
            self._offered, began = found.cost, self.job.seconds
            self.job.offer(self._engine.decode(found.solution))
            self._checked, self._check_seconds = self.job.seconds, self.job.seconds - began

    def _report(
        self,
        best_cost: float,
        best: Callable[[], Found],
        current: float,
        weights: Callable[[], dict[str, float]],
        stage: Round,
        share: float,
    ) -> None:
        """Tell a watcher how the round is going, a few times a second. `share` is the part that is done."""
        job = self.job
        first_plan = job.best is None and best_cost < math.inf
        if job.on_progress and (first_plan or job.seconds - self._reported > _REPORT_SECONDS):
            has_time = (job.seconds - self._checked) * self._checking_share > self._check_seconds
            if best_cost < self._offered and (first_plan or has_time):
                self._offer(best())
            phase = stage.phase if job.best else "Looking for a first plan"
            job.report(phase, self._spent + stage.share * share, current=current, weights=weights())
            self._reported = job.seconds
