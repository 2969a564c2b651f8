"""How much the general engine does by default, and how it spends it."""

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.solving.search.engine import Round

_MOST_CHAINS = 32


def default_iterations(instance: Instance) -> int:
    """Fewer where an iteration has more periods and tanks to weigh."""
    customers, tanks = len(instance.customers), len(arrays_of(instance).demand)
    wanted = max(min(20_000 * customers, 200_000), min(3_000 * customers, 1_000_000))
    return int(wanted * min(1.0, 4 / instance.periods) * (customers / tanks) ** 0.85)


def rounds(instance: Instance, iterations: float) -> list[Round]:
    """Cooler than the plain engine's, as few moves change the vehicles and hours in a visit's cost."""
    to_settle = 13 * (len(instance.customers) * instance.periods) ** 1.35
    chains = int(min(_MOST_CHAINS, 0.4 * iterations / to_settle))
    if chains < 4:
        return [Round("Exploring", 2, 0.8, 0.45, 0.04), Round("Polishing", 2, 0.2, 0.08, 0.01)]
    return [
        Round("Exploring", chains // 2 * 2, 0.4, 1.0, 0.1),
        Round("Exploring", chains // 3 * 2, 0.3, 0.6, 0.07),
        Round("Improving", max(2, chains // 6 * 2), 0.2, 0.4, 0.04),
        Round("Polishing", 2, 0.1, 0.15, 0.01),
    ]
