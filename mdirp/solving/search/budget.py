"""How much the search does by default, and how it spends it."""

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy
from mdirp.solving.search.engine import Round
from mdirp.solving.search.general import budget as general

_MOST_CHAINS = 32
_FOUNDING = 0.3
"""The share of the budget that makes the first parents."""
_ROUGHLY = 0.135
"""Of the iterations to settle: enough for a parent, since its children work out the details."""
_SMALL = 100
"""Up to so many customers, even parents that are half as settled give more than two long chains do."""
_BROOD = 8
CHILD_ITERATIONS = 700
_LEAST_TO_BREED = 12_000
"""Iterations: enough for a few children in each round."""
_QUICK_HORIZON = 3
_AMPLE = 8
"""On a quick horizon, so many settled chains find as much as breeding does, and sooner."""
_LEAST_SHARE = 0.45
"""Of the default, for a pair in a comparison."""


def default_iterations(instance: Instance) -> int:
    """Iterations for one policy pair, over all chains. They depend on the size alone, so a seed repeats."""
    customers = len(instance.customers)
    if arrays_of(instance).rules:
        return general.default_iterations(instance)
    wanted = max(min(20_000 * customers, 300_000), min(4_000 * customers, 2_000_000))
    return min(wanted, 15_000_000 // instance.periods)  # an iteration takes longer on a long horizon


def share_in_company(instance: Instance, policy: Policy) -> float:
    """Pairs that breed from each other's plans need less each, which counts where iterations are slow.

    Filling tanks ties quantities to visits, which is harder, so those pairs have nothing to spare. Nor has
    a network that is too large for its budget to settle.
    """
    if policy.fills_customers or _founders(instance, _LEAST_SHARE * default_iterations(instance)) < 4:
        return 1.0
    return min(1.0, max(_LEAST_SHARE, _QUICK_HORIZON / instance.periods))


def to_settle(instance: Instance) -> float:
    """The iterations that a chain needs to get from nothing to a fair plan."""
    return float(13 * (len(instance.customers) * instance.periods) ** 1.35)


def _founders(instance: Instance, iterations: float) -> int:
    return int(min(_MOST_CHAINS, _FOUNDING * iterations / (_ROUGHLY * to_settle(instance))))


def rounds(instance: Instance, iterations: float, breeds: bool = False) -> list[Round]:
    """Many short chains find the right outline of a plan, if the budget lets each of them settle.

    Where solutions can be crossed, rougher chains will do, as their best parts are put together later.
    """
    if arrays_of(instance).rules:
        return general.rounds(instance, iterations)
    founders, third = _founders(instance, iterations), (0.96 - _FOUNDING) / 3
    if founders >= 2 and len(instance.customers) <= _SMALL:
        founders = max(4, founders)
    chains = int(min(_MOST_CHAINS, 0.4 * iterations / to_settle(instance)))
    ample = chains >= _AMPLE and instance.periods <= _QUICK_HORIZON
    if breeds and founders >= 4 and iterations >= _LEAST_TO_BREED and not ample:
        return [
            Round("Exploring", founders // 2 * 2, _FOUNDING, 0.7, 0.07),
            *(
                Round(phase, _BROOD, third, 0.35, 0.04, breeds=True)
                for phase in ("Exploring", "Improving", "Improving")
            ),
            Round("Polishing", 2, 0.04, 0.12, 0.01),
        ]
    if chains < 4:
        return [Round("Exploring", 2, 0.9, 1.0, 0.04), Round("Polishing", 2, 0.1, 0.08, 0.01)]
    return [
        Round("Exploring", chains // 2 * 2, 0.4, 1.3, 0.15),
        Round("Exploring", chains // 3 * 2, 0.3, 0.8, 0.1),
        Round("Improving", max(2, chains // 6 * 2), 0.2, 0.5, 0.05),
        Round("Polishing", 2, 0.1, 0.15, 0.01),
    ]
