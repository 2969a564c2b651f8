"""How much the search does by default, and how it spends it."""

import math
from dataclasses import dataclass

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.policy import Policy

CHILD_ITERATIONS = 700
_MOST_CHAINS = 32
_BROOD = 8
_TINY = 8
"""With so few customers, each chain finds the best plan by itself."""
_LEAST_TO_BREED = 12_000
"""Iterations: enough for a few children in each round."""
_FOUNDING = 0.3
"""Of the budget, for the first parents of a quick race."""
_ROUGHLY = 0.135
"""Of the iterations to settle: enough for such a parent, since its children work out the details."""
_SMALL = 100
"""Up to so many customers, even parents that are half as settled give more than two long chains do."""
_QUICK_HORIZON = 3
_AMPLE = 8
"""On a quick horizon, so many settled chains find as much as breeding does, and sooner."""
_LEAST_SHARE = 0.45
"""Of the default, for a pair in a comparison."""
_FILLING_SHARE = 0.7
"""Of the default, for a pair that fills each customer's one tank on a rugged network; see `_is_rugged`."""
_RUGGED = 2.5
"""On a rugged network, n chains are run if each can settle n times this often."""
_HOT = 0.62
"""The first temperature there. Few moves change the vehicles and hours in a visit's cost, so it is low."""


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
    keeps_plants: bool = False
    """Whether each chain keeps to its solution's optional plants. A hot one would try others in vain."""


def default_iterations(instance: Instance) -> int:
    """Return the iterations for one pair, over all chains. They depend on size alone, so a seed repeats."""
    customers, net = len(instance.customers), arrays_of(instance)
    if not net.rules:
        wanted = max(min(20_000 * customers, 360_000), min(4_800 * customers, 2_400_000))
        return min(wanted, 18_000_000 // instance.periods)  # An iteration takes longer on a long horizon.
    wanted = max(min(20_000 * customers, 640_000), min(9_600 * customers, 3_200_000))
    return int(wanted * min(1.0, 3.1 / instance.periods) * (customers / len(net.demand)) ** 0.55)


def iterations_per_second(instance: Instance) -> float:
    """Return a nominal speed, used only to decide how many chains a time limit has room for."""
    return float(180_000 / max(1.0, instance.periods / 3) ** 0.8 / _tanks_per_customer(instance) ** 0.6)


def _tanks_per_customer(instance: Instance) -> float:
    return len(arrays_of(instance).demand) / len(instance.customers)


def _can_breed(instance: Instance) -> bool:
    """A child takes whole plants from each parent, so there must be several."""
    return len(instance.plants) > 1 and len(instance.customers) > _TINY


def share_of_default(instance: Instance, policy: Policy, pairs: int) -> float:
    """Return the share of the default iterations that a pair gets, when so many are searched together.

    On a rugged network, filling tanks makes an iteration slower, above all with several tanks at a stop.
    Elsewhere, pairs that breed from each other's plans need less each, unless they fill tanks or the network
    is too large to settle.
    """
    if _is_rugged(instance):
        fills = policy.fills_customers and instance.periods > 1
        return _FILLING_SHARE / _tanks_per_customer(instance) ** 0.38 if fills else 1.0
    if pairs <= 2 or policy.fills_customers or not _can_breed(instance):
        return 1.0
    if _founders(instance, _LEAST_SHARE * default_iterations(instance)) < 4:
        return 1.0
    return min(1.0, max(_LEAST_SHARE, _QUICK_HORIZON / instance.periods))


def to_settle(instance: Instance) -> float:
    """Return the iterations that a chain needs to get from nothing to a fair plan."""
    return float(13 * (len(instance.customers) * instance.periods) ** 1.35)


def _founders(instance: Instance, iterations: float) -> int:
    return int(min(_MOST_CHAINS, _FOUNDING * iterations / (_ROUGHLY * to_settle(instance))))


def _is_rugged(instance: Instance) -> bool:
    """Return whether hours, vehicle types or compartments make plans hard to change by small steps."""
    net = arrays_of(instance)
    return net.hours_matter or bool(net.rules & {"vehicle_types", "standing_cost", "compartments"})


def rounds(
    instance: Instance, iterations: float, share: float = 1.0, *, one_of_many: bool = False
) -> list[Round]:
    """Return how a share of a budget is spent. Pairs take turns, so all get the same kinds of round.

    A search that is `one_of_many` need not keep two cores busy, so a short one may be a single chain.
    """
    breeds = _can_breed(instance) and iterations >= _LEAST_TO_BREED
    if _is_rugged(instance):
        short = iterations < _RUGGED * to_settle(instance)
        if one_of_many and short and not arrays_of(instance).optional.any():
            return [Round("Exploring", 1, 1.0, _HOT, 0.015)]
        return _long_chains(instance, iterations, breeds)
    iterations *= share
    founders, third = _founders(instance, iterations), (0.96 - _FOUNDING) / 3
    if founders >= 2 and len(instance.customers) <= _SMALL:
        founders = max(4, founders)
    chains = int(min(_MOST_CHAINS, 0.4 * iterations / to_settle(instance)))
    ample = chains >= _AMPLE and instance.periods <= _QUICK_HORIZON and not arrays_of(instance).optional.any()
    if breeds and founders >= 4 and not ample:  # Rough chains will do, as their best parts are joined later.
        phases = "Exploring", "Improving", "Improving"
        return [
            Round("Exploring", founders // 2 * 2, _FOUNDING, 0.6, 0.06),
            *(Round(phase, _BROOD, third, 0.3, 0.03, breeds=True) for phase in phases),
            Round("Polishing", 2, 0.04, 0.1, 0.01),
        ]
    if chains < 4:
        return [Round("Exploring", 2, 0.9, 0.6, 0.02), Round("Polishing", 2, 0.1, 0.08, 0.01)]
    return _ladder(chains, 1.0)


def _ladder(chains: int, hot: float) -> list[Round]:
    """Many chains look for the outline of a plan, and ever fewer go on from the best, ever cooler."""
    return [
        Round("Exploring", chains // 2 * 2, 0.4, hot, 0.1 * hot),
        Round("Exploring", chains // 3 * 2, 0.3, 0.6 * hot, 0.07 * hot),
        Round("Improving", max(2, chains // 6 * 2), 0.2, 0.4 * hot, 0.04 * hot),
        Round("Polishing", 2, 0.1, 0.15 * hot, 0.01),
    ]


def _long_chains(instance: Instance, iterations: float, breeds: bool) -> list[Round]:
    """On a rugged network a long chain beats many short ones, so their number grows slowly."""
    settled = iterations / to_settle(instance)
    wanted = math.sqrt(settled / _RUGGED)
    if breeds and len(instance.customers) <= _SMALL:  # Each plant then has more parents to be taken from.
        wanted = 1.6 * math.sqrt(settled / _tanks_per_customer(instance))
    chains = int(min(_MOST_CHAINS, max(2.0, wanted // 2 * 2)))
    ending = [Round("Improving", _BROOD, 0.1, 0.12, 0.015, breeds=True)] * breeds
    ending.append(Round("Polishing", 2, 0.05 if breeds else 0.15, 0.06, 0.008))
    racers = int(min(_MOST_CHAINS, 0.2 * settled / _ROUGHLY / 3) // 2 * 2)
    if arrays_of(instance).optional.any() and racers >= 4:  # First a race between sets of plants.
        return [
            Round("Exploring", racers, 0.2, _HOT, 0.03),
            Round("Exploring", max(2, racers // 8 * 2), 0.2, _HOT, 0.03, keeps_plants=True),
            Round("Improving", 2, 0.45, _HOT, 0.02, keeps_plants=True),
            *ending,
        ]
    if chains >= 6 and not breeds:
        return _ladder(chains, _HOT)
    return [Round("Exploring", chains, 0.85, _HOT, 0.02), *ending]
