"""`simulate`: policy pairs in the long run."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.simulation.estimate import Estimate
from mdirp.simulation.experiment import Experiment, Options
from mdirp.simulation.planning.planner import Planner
from mdirp.simulation.uncertainty import with_uncertainty
from mdirp.simulation.world.history import History
from mdirp.solving.preconditions import plants_without_tank
from mdirp.wording import quoted

VERSION = 1
_SUMMARY = (
    "cost_per_period",
    "margin",
    "cost_per_unit",
    "served",
    "run_outs",
    "components",
    "shortfall",
    "vehicles",
)


@dataclass(frozen=True)
class Simulation:
    pairs: dict[Policy, Estimate]
    """Empty if it was stopped before there was enough to go by."""
    periods: int
    warm_up: int
    runs: int
    seed: int
    stopped: bool
    left_out: dict[Policy, str]
    """Pairs that mean nothing for this network, with the reason."""
    notes: tuple[str, ...]
    """What must be read with the figures."""
    _experiment: Experiment[Policy] = field(repr=False, compare=False)

    def history(self, policy: Policy | str, run: int = 1) -> History:
        return self._experiment.history(Policy.parse(policy), run)

    def to_dict(self) -> dict[str, Any]:
        """The content of summary.json."""
        sizes = {key: getattr(self, key) for key in ("periods", "warm_up", "runs", "seed", "stopped")}
        pairs = {pair.value: {key: getattr(it, key) for key in _SUMMARY} for pair, it in self.pairs.items()}
        for pair, estimate in self.pairs.items():
            if estimate.emissions is not None:
                pairs[pair.value]["emissions"] = estimate.emissions
            if estimate.closed_plants:
                pairs[pair.value]["closed_plants"] = list(estimate.closed_plants)
        notes = {"notes": list(self.notes)} if self.notes else {}
        left_out = (
            {"left_out": {pair.value: why for pair, why in self.left_out.items()}} if self.left_out else {}
        )
        return {
            "format": "mdirp-simulation",
            "version": VERSION,
            **sizes,
            "pairs": pairs,
            **left_out,
            **notes,
        }


def simulate(
    instance: Instance,
    policies: Iterable[Policy | str] | str = tuple(Policy),
    *,
    periods: int | None = None,
    runs: int | None = None,
    uncertainty: float = 0,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[Simulation], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Simulation:
    """Repeat the network's periods as a cycle, planning as the real demand becomes known.

    `uncertainty` gives a network without `demand_sd` that share of its demand as the spread.
    `iterations` are for each period. The same `seed` gives the same result on any number of `threads`,
    and on a Dask `scheduler`. `on_progress` is given the estimates so far.
    Once `stop` returns true, those are returned.
    """
    options = Options(periods, runs, seed, threads, scheduler)
    planners, left_out = planners_for(
        with_uncertainty(instance, uncertainty), Policy.parse_some(policies), iterations
    )
    experiment = Experiment(planners, options)

    def report(fresh: bool) -> None:
        if fresh and on_progress:
            on_progress(simulation_of(experiment, seed, left_out))

    experiment.carry_out(report, stop or (lambda: False))
    return simulation_of(experiment, seed, left_out)


def planners_for(
    instance: Instance, pairs: Iterable[Policy], iterations: int | None = None
) -> tuple[dict[Policy, Planner], dict[Policy, str]]:
    """Return a planner for each pair that the network can follow, and why it cannot follow the rest."""
    if iterations is not None and not (type(iterations) is int and iterations > 0):
        raise InputError(f"iterations is {quoted(iterations)}. Give a whole number, 1 or more.")
    obstacles = {pair: plants_without_tank(instance, pair) for pair in pairs}
    left_out = {pair: f"{found.message} {found.remedy}" for pair, found in obstacles.items() if found}
    if len(left_out) == len(obstacles):
        raise InputError(next(iter(left_out.values())))
    planner = Planner.of(instance, iterations)
    return {pair: planner.under(pair) for pair in obstacles if pair not in left_out}, left_out


def simulation_of(experiment: Experiment[Policy], seed: int, left_out: dict[Policy, str]) -> Simulation:
    pairs, (runs, periods) = experiment.estimates(), experiment.finished
    warm_up = max((estimate.warm_up for estimate in pairs.values()), default=0)
    stopped = experiment.fraction < 1
    return Simulation(pairs, periods, warm_up, runs, seed, stopped, left_out, experiment.notes, experiment)
