"""Which compartment holds what. The search for an assignment is exact."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from mdirp.limits import TOLERANCE
from mdirp.model.plan import Route
from mdirp.model.vehicles import Vehicle

Assignment = tuple[int | None, ...]
"""For each compartment, the amount that it helps to hold, by its place in the list; None if empty."""


@dataclass(frozen=True)
class Compartment:
    size: float
    quantity: float = 0.0
    product: str | None = None
    """``""`` in a network without products, and None if the compartment is empty."""
    customer: str | None = None
    """Where the type has no meter."""


def loading(vehicle: Vehicle, route: Route) -> tuple[Compartment, ...] | None:
    """One way to load the route into the type's compartments, or None if there is none."""
    sizes = vehicle.compartments or ()
    apart = kept_apart(vehicle, route)
    labels, left = list(apart), list(apart.values())
    assignment = assign(sizes, left)
    if assignment is None:
        return None
    loaded = [Compartment(size) for size in sizes]
    for index in sorted(range(len(sizes)), key=lambda index: -sizes[index]):
        owner = assignment[index]
        if owner is not None and left[owner] > TOLERANCE:
            quantity = min(left[owner], sizes[index])
            left[owner] -= quantity
            loaded[index] = Compartment(sizes[index], quantity, *labels[owner][:2])
    return tuple(loaded)


def kept_apart(vehicle: Vehicle, route: Route) -> dict[tuple[str, str | None, int], float]:
    """The amounts that may not share a compartment, by product and, without a meter, customer and stop."""
    apart: dict[tuple[str, str | None, int], float] = defaultdict(float)
    for position, stop in enumerate(route.stops):
        for product, quantity in stop.drops.items():
            apart[(product, None, 0) if vehicle.metered else (product, stop.customer, position)] += quantity
    return apart


def assign(sizes: Sequence[float], amounts: Sequence[float]) -> Assignment | None:
    """Give each amount compartments of its own that hold it, if that can be done."""
    order = sorted((i for i, amount in enumerate(amounts) if amount > TOLERANCE), key=lambda i: -amounts[i])
    if len(order) > len(sizes):
        return None
    wanted = tuple(amounts[index] - TOLERANCE for index in order)
    found = _snugly(sizes, wanted) or _exactly(tuple(sizes), wanted)
    return None if found is None else tuple(None if owner is None else order[owner] for owner in found)


def _snugly(sizes: Sequence[float], wanted: Sequence[float]) -> Assignment | None:
    """The smallest compartment that holds what is left of an amount, or else the largest. Mostly enough."""
    free = sorted(range(len(sizes)), key=sizes.__getitem__)
    owners: list[int | None] = [None] * len(sizes)
    for owner, left in enumerate(wanted):
        while left > 0:
            if not free:
                return None
            chosen = next((index for index in free if sizes[index] >= left), free[-1])
            free.remove(chosen)
            owners[chosen], left = owner, left - sizes[chosen]
    return tuple(owners)


@lru_cache(maxsize=4096)
def _exactly(sizes: tuple[float, ...], wanted: tuple[float, ...]) -> Assignment | None:
    """The amounts are filled in turn. For each set of compartments, only the furthest progress matters."""
    if sum(wanted) > sum(sizes):
        return None
    # Of equal compartments, the first free one stands for all.
    twins = [sum(1 << other for other in range(i) if sizes[other] == size) for i, size in enumerate(sizes)]
    layer: dict[int, tuple[int, float, Assignment]] = {0: (0, 0.0, (None,) * len(sizes))}
    while layer:
        following: dict[int, tuple[int, float, Assignment]] = {}
        for used, (done, held, owners) in layer.items():
            if done == len(wanted):
                return owners
            for index, size in enumerate(sizes):
                if used >> index & 1 or used & twins[index] != twins[index]:
                    continue
                progress = (done + 1, 0.0) if held + size >= wanted[done] else (done, held + size)
                rival = following.get(used | 1 << index)
                if rival is None or progress > rival[:2]:
                    following[used | 1 << index] = (*progress, (*owners[:index], done, *owners[index + 1 :]))
        layer = following
    return None
