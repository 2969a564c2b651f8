"""How much the search does by default, and how it spends it."""

from dataclasses import dataclass

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy

_MOST_CHAINS = 32
_FOUNDING = 0.3
"""The share of the budget that makes the first parents."""
_ROUGHLY = 0.135
"""Of the iterations to settle: enough for a parent, since its children work out the details."""
_SMALL = 100
"""Up to so many customers, even parents that are half as settled give more than two long chains do."""
_TINY = 8
"""With so few customers, each chain finds the best plan by itself."""
_BROOD = 8
CHILD_ITERATIONS = 700
_LEAST_TO_BREED = 12_000
"""Iterations: enough for a few children in each round."""
_QUICK_HORIZON = 3
_AMPLE = 8
"""On a quick horizon, so many settled chains find as much as breeding does, and sooner."""
_LEAST_SHARE = 0.45
"""Of the default, for a pair in a comparison."""
_FOUNDER, _CHILD, _LONG = (0.55, 0.04), (0.2, 0.02), (0.55, 0.02)
_HEAT = 1.0


@dataclass(frozen=True)
class Round:
    """Some chains annealing side by side, each from one of the best solutions so far."""

    phase: str
    chains: int
    share: float
    """Of the whole budget."""
    hot: float
    cold: float
    """Temperatures, as multiples of what a visit costs on average."""
    breeds: bool = False
    """Whether the chains are brief children of the solutions so far, `chains` of them at a time."""


def default_iterations(instance: Instance) -> int:
    """Return the iterations for one pair, over all chains. They depend on size alone, so a seed repeats."""
    customers, net = len(instance.customers), arrays_of(instance)
    if not net.rules:
        wanted = max(min(20_000 * customers, 300_000), min(4_000 * customers, 2_000_000))
        return min(wanted, 15_000_000 // instance.periods)  # An iteration takes longer on a long horizon.
    wanted = max(min(20_000 * customers, 600_000), min(9_000 * customers, 3_000_000))
    return int(wanted * min(1.0, 4 / instance.periods) * (customers / len(net.demand)) ** 0.6)


def iterations_per_second(instance: Instance) -> float:
    """Return a nominal speed, used only to decide how many chains a time limit has room for."""
    tanks = len(arrays_of(instance).demand) / len(instance.customers)
    return float(180_000 / max(1.0, instance.periods / 3) ** 0.8 / tanks**0.6)


def can_breed(instance: Instance) -> bool:
    """Crossing takes whole plants."""
    return len(instance.plants) > 1 and len(instance.customers) > _TINY


def share_in_company(instance: Instance, policy: Policy) -> float:
    """Pairs that breed from each other's plans need less each, which counts where iterations are slow.

    Filling tanks ties quantities to visits, which is harder, so those pairs have nothing to spare. Nor has
    a network that is too large for its budget to settle.
    """
    if policy.fills_customers or _founders(instance, _LEAST_SHARE * default_iterations(instance)) < 4:
        return 1.0
    return min(1.0, max(_LEAST_SHARE, _QUICK_HORIZON / instance.periods))


def to_settle(instance: Instance) -> float:
    """Return the iterations that a chain needs to get from nothing to a fair plan."""
    return float(13 * (len(instance.customers) * instance.periods) ** 1.35)


def _founders(instance: Instance, iterations: float) -> int:
    return int(min(_MOST_CHAINS, _FOUNDING * iterations / (_ROUGHLY * to_settle(instance))))


def rounds(instance: Instance, iterations: float) -> list[Round]:
    """Many short chains find the right outline of a plan, if the budget lets each of them settle.

    Where solutions can be crossed, rougher chains will do, as their best parts are put together later.
    """
    founders, third = _founders(instance, iterations), (0.96 - _FOUNDING) / 3
    if founders >= 2 and len(instance.customers) <= _SMALL:
        founders = max(4, founders)
    chains = int(min(_MOST_CHAINS, 0.4 * iterations / to_settle(instance)))
    ample = chains >= _AMPLE and instance.periods <= _QUICK_HORIZON and not arrays_of(instance).optional.any()
    if can_breed(instance) and founders >= 4 and iterations >= _LEAST_TO_BREED and not ample:
        return [
            Round("Exploring", founders // 2 * 2, _FOUNDING, *_FOUNDER),
            *(
                Round(phase, _BROOD, third, *_CHILD, breeds=True)
                for phase in ("Exploring", "Improving", "Improving")
            ),
            Round("Polishing", 2, 0.04, 0.08, 0.01),
        ]
    if chains < 4:
        return [Round("Exploring", 2, 0.9, *_LONG), Round("Polishing", 2, 0.1, 0.08, 0.01)]
    return [
        Round("Exploring", chains // 2 * 2, 0.4, _HEAT * 1.0, _HEAT * 0.1),
        Round("Exploring", chains // 3 * 2, 0.3, _HEAT * 0.6, _HEAT * 0.07),
        Round("Improving", max(2, chains // 6 * 2), 0.2, _HEAT * 0.4, _HEAT * 0.04),
        Round("Polishing", 2, 0.1, _HEAT * 0.15, 0.01),
    ]
