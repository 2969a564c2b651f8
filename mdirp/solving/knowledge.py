"""Which rules a method or a proof must know before it may speak of a network.

Rules are named as in `features.RULES`. One that is in neither set here is unknown to all.
"""

from collections.abc import Set

from mdirp.errors import InputError
from mdirp.model.arrays import Arrays
from mdirp.model.features import in_words
from mdirp.wording import listing

WIDENING = frozenset({"vehicle_types", "max_routes", "max_pickups", "products"})
"""They allow plans that the paper's problem does not."""
NARROWING = frozenset(
    {
        *("fleet", "window", "max_hours", "closed", "access", "plants", "no_road", "compartments"),
        *("standing_cost", "cost_per_hour", "price", "running_cost"),
    }
)
"""They only forbid plans or price them: where there is no plan without them, there is none with them."""


def may_refute(net: Arrays, knows: Set[str]) -> bool:
    """Whether reasoning that knows these rules, and finds no plan, has proven that there is none."""
    return net.rules <= knows | NARROWING


def require_known(net: Arrays, knows: Set[str], method: str) -> None:
    if unknown := net.rules - knows:
        raise InputError(
            f"{method} does not know {listing(in_words(unknown), most=len(unknown), last='or')}, which this "
            "network uses. Use the default method, integrated."
        )
