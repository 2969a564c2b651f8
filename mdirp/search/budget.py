"""How much the search does by default, and how it spends it."""

from dataclasses import dataclass

from mdirp.instance import Instance


@dataclass(frozen=True)
class Round:
    """Some chains annealing side by side, each from one of the best solutions so far."""

    chains: int
    share: float
    """Of the whole budget."""
    hot: float
    cold: float
    """Temperatures, as multiples of what a visit costs on average."""


def default_iterations(instance: Instance) -> int:
    """Iterations for one policy pair, over all chains. They depend on the size alone, so a seed repeats."""
    customers, periods = len(instance.customers), instance.periods
    return max(100_000, min(2_000_000, int(6_000 * customers * (periods / 3) ** 0.3)))


def rounds(instance: Instance, iterations: float) -> list[Round]:
    """Many short chains find the right outline of a plan, if the budget lets each of them settle."""
    enough = 100 * len(instance.customers) * instance.periods
    chains = 2 * int(min(8, max(1, 0.25 * iterations / enough)))
    return [Round(chains, 0.55, 1.5, 0.1), Round(2, 0.35, 0.4, 0.03), Round(2, 0.1, 0.12, 0.01)]
