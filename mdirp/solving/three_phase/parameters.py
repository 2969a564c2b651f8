"""The paper's parameters, and the values chosen where it gives none. docs/methods.md says why."""

import numpy as np

from mdirp.solving.construction.savings import Weights

REMOVED_SHARE = (0.15, 0.35)
"""α is drawn from this range in each iteration."""
CANDIDATES = 3
"""The length of the list β."""
REPEATS = 3
"""ρ."""
REWARD_BEST, REWARD_ACCEPTED, REWARD_REJECTED = 1.10, 1.05, 1.03
"""σ1, σ2 and σ3."""
START_TEMPERATURE, COOLING = 10_000.0, 0.9995
PATIENCE = 0.8
"""The share of a period's budget that may pass without a better solution."""
FULL_ITERATIONS = 20_000
"""What the temperature takes to fall below 0.5."""
OPERATORS = ("Move to another plant", "Swap between plants", "Swap between vehicles")

_TABLE_4 = {
    "customers": (30, 35, 40, 45, 50),
    "route shape": (1.3, 1.1, 1.1, 1.0, 1.4),
    "asymmetry": (0.10, 0.15, 0.20, 0.23, 0.25),
    "big order": (1.10, 1.30, 1.33, 1.28, 1.22),
}
_DEFAULT_WORK = 1.5e9


def savings_weights(customers: int) -> Weights:
    """λ, μ and ω from the row of Table 4 that is nearest in size."""
    row = int(np.argmin(np.abs(np.array(_TABLE_4["customers"]) - customers)))
    return Weights(_TABLE_4["route shape"][row], _TABLE_4["asymmetry"][row], _TABLE_4["big order"][row])


def default_iterations(stops: int, periods: int) -> int:
    """Return one period's iterations. Many stops get fewer, as an iteration costs about stops squared."""
    return int(max(20, min(FULL_ITERATIONS, 100 * stops**2, _DEFAULT_WORK / (periods * stops**2))))
