"""Each customer's cost to serve in a long run. It is a part of its own, since the run keeps no plans."""

from mdirp.allocation.shares import Share, pooled, shares_of
from mdirp.errors import InputError
from mdirp.model.policy import Policy
from mdirp.model.schema import Record, Whole
from mdirp.runs.records import Contents
from mdirp.simulation.experiment import Experiment

PART = "cost_to_serve"


class LongRunShares(Record):
    periods: Whole = 0
    """Of all runs together, after their warm-up."""
    runs: Whole = 0
    by_policy: dict[Policy, dict[str, Share]] = {}  # noqa: RUF012 (pydantic copies it)


def shares_from(experiment: Experiment[str]) -> LongRunShares:
    """Share out the trips of a finished comparison of policies."""
    estimates = experiment.estimates()
    warm_up = max(estimate.warm_up for estimate in estimates.values())
    first, by_policy = next(iter(estimates.values())), {}
    for key in estimates:
        histories = (experiment.history(key, run + 1) for run in range(first.runs))
        by_policy[Policy(key)] = pooled(shares_of(h.network, h.plan, warm_up=warm_up) for h in histories)
    return LongRunShares(periods=first.runs * (first.periods - warm_up), runs=first.runs, by_policy=by_policy)


def shares_in(contents: Contents) -> LongRunShares:
    """Return the saved shares. A run that was stopped, or is from before release 1.2.0, has none."""
    found = LongRunShares.model_validate(contents.parts.get(PART, {}))
    customers = {site.id for site in contents.instance.customers}
    for shares in found.by_policy.values():
        if shares.keys() != customers or any(s.delivered > 0 >= s.visits for s in shares.values()):
            raise InputError("Its costs to serve do not fit its network.")
    return found
