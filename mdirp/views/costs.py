"""Which costs a comparison shows, and what its percentages are of."""

from collections.abc import Iterable, Sequence

from mdirp.model.plan import COMPONENT_NAMES, COMPONENTS, Cost

LabelledCosts = Sequence[tuple[str, Cost]]
_OF_INPUT = {"plant_holding", "pickup"}
_BEYOND_LOGISTICS = ("purchase", "running")


def components_in(costs: Iterable[Cost]) -> list[str]:
    """Return the paper's five components, and each later one that any of these costs has.

    The two that input causes are left out where both are nil, as in plain distribution.
    """
    used = {key for cost in costs for key, amount in cost.components().items() if amount}
    hidden = () if used & _OF_INPUT else _OF_INPUT
    return [key for key in COMPONENT_NAMES if key in used or (key in COMPONENTS and key not in hidden)]


def amounts_of(cost: Cost, keys: Iterable[str]) -> list[float]:
    return [getattr(cost, key) for key in keys]


def shares_of(cost: Cost, keys: Iterable[str]) -> list[float]:
    return [amount / cost.total if cost.total else 0.0 for amount in amounts_of(cost, keys)]


def beyond_logistics(costs: Iterable[Cost]) -> str:
    """What their totals hold besides logistics, in words. Where it is nothing, there is only one base."""
    used = components_in(costs)
    return " and ".join(COMPONENT_NAMES[key].lower() for key in _BEYOND_LOGISTICS if key in used)


def logistics_alone(costs: LabelledCosts) -> LabelledCosts:
    nil = dict.fromkeys(_BEYOND_LOGISTICS, 0.0)
    return [(label, cost.model_copy(update={**nil, "total": cost.logistics})) for label, cost in costs]


def in_total(costs: Iterable[Cost]) -> str:
    """What follows "3% more", where it could be taken for a share of logistics alone."""
    return " in total" if beyond_logistics(costs) else ""
