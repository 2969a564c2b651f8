"""Which costs a comparison shows, and what its percentages are of."""

from collections.abc import Iterable, Sequence

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import COMPONENT_NAMES, Cost

LabelledCosts = Sequence[tuple[str, Cost]]
_BEYOND_LOGISTICS = ("purchase", "running")


def components_in(costs: Iterable[Cost], network: Instance | None = None) -> list[str]:
    """Return the routes' component, and each other one that any of these costs has.

    With a `network`, those of the paper's five that it can have are kept too, even where they are nil.
    """
    used = {key for cost in costs for key, amount in cost.components().items() if amount}
    used |= _possible_components(network) if network else set()
    return [key for key in COMPONENT_NAMES if key in used or key == "delivery"]


def _possible_components(network: Instance) -> set[str]:
    net = arrays_of(network)
    possible = {
        "plant_holding": net.plants.holding_cost.any() and not network.is_plain_distribution,
        "customer_holding": net.tanks.holding_cost.any(),
        "pickup": bool(network.suppliers),
        "fleet": any(kind.fixed_cost or kind.standing_cost for kind in net.types),
    }
    return {key for key, is_possible in possible.items() if is_possible}


def amounts_of(cost: Cost, keys: Iterable[str]) -> list[float]:
    return [getattr(cost, key) for key in keys]


def shares_of(cost: Cost, keys: Iterable[str]) -> list[float]:
    return [amount / cost.total if cost.total else 0.0 for amount in amounts_of(cost, keys)]


def beyond_logistics(costs: Iterable[Cost]) -> str:
    """Return in words what these totals hold besides logistics, or "" if they hold nothing else."""
    used = components_in(costs)
    return " and ".join(COMPONENT_NAMES[key].lower() for key in _BEYOND_LOGISTICS if key in used)


def logistics_alone(costs: LabelledCosts) -> LabelledCosts:
    nil = dict.fromkeys(_BEYOND_LOGISTICS, 0.0)
    return [(label, cost.model_copy(update={**nil, "total": cost.logistics})) for label, cost in costs]


def in_total(costs: Iterable[Cost]) -> str:
    """Return the words that keep "3% more" from being taken for a share of logistics alone."""
    return " in total" if beyond_logistics(costs) else ""
