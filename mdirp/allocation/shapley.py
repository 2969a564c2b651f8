"""What each stop adds to a route, as a mean over every order in which the stops could join it.

A subset of the stops is driven in the route's own order. The leg from i to j is then driven when both are in
the subset and none between them is, and that small game has a Shapley value in closed form. The values of
all legs add up, so a route of any length is shared exactly, with no sampling.
"""

import numpy as np

from mdirp.model.geometry import Floats


def shortcuts(legs: Floats) -> Floats:
    """Return the shortest way from each call of a route to each later one.

    `legs` is [call, call], with the plant first and last. A way may pass the calls between, so a missing
    road does no harm, and leaving out a stop never makes the route longer.
    """
    ways = np.where(np.triu(np.ones(legs.shape, dtype=bool), 1), legs, np.inf)
    for call in range(1, len(ways) - 1):
        over = ways[:call, call + 1 :]
        np.minimum(over, ways[:call, call, None] + ways[call, call + 1 :], out=over)
    return ways


def shapley_values(ways: Floats) -> Floats:
    """Return each stop's share of the route, given its `shortcuts`."""
    calls = len(ways)
    origins, ends = np.triu_indices(calls, 1)
    stops = (origins > 0).astype(int) + (ends < calls - 1)
    origins, ends, stops = origins[stops > 0], ends[stops > 0], stops[stops > 0]
    skipped = ends - origins - 1
    # A stop at either end brings the leg about if it joins after the other end, and before all between.
    added = ways[origins, ends] / np.where(stops == 2, (skipped + 1) * (skipped + 2), skipped + 1)
    # The stops between save as much among them, since the leg is not driven once all have joined.
    saved = np.where(skipped > 0, stops * added / np.maximum(skipped, 1), 0)
    gains = np.bincount(origins, added, calls) + np.bincount(ends, added, calls)
    savings = np.cumsum(np.bincount(origins + 1, saved, calls) - np.bincount(ends, saved, calls))
    return np.asarray(np.maximum(gains - savings, 0)[1:-1])
