"""One period's routes as linked lists, and the compiled steps that change them.

Nodes 0..n-1 are the period's stops. Node n + r is both ends of route r, which is unused while it is empty.
"""

from pathlib import Path
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from mdirp.model.geometry import Floats
from mdirp.solving.jit import compiler

Ints = NDArray[np.int64]
# Nothing is allocated in a kernel, so Numba's reference counting can be left out.
entry_point = compiler(Path(__file__).parent, _nrt=False, no_cfunc_wrapper=True)
# Only compiled code may call these: leaving out their Python wrappers halves the time to compile.
kernel = compiler(
    Path(__file__).parent, _nrt=False, no_cfunc_wrapper=True, no_cpython_wrapper=True, cache=False
)

# As plain ints, Numba would compile each function that is passed one a second time.
NOWHERE = ANY_PLANT = cast(int, np.int64(-1))


class Period(NamedTuple):
    """Rows and columns of `distance` are the stops, then the plants."""

    distance: Floats
    quantity: Floats
    allowed: NDArray[np.bool_]
    """[stop, plant]."""
    vehicle_cost: Floats
    """[plant, m]: what the plant's route number m + 1 costs before it drives anywhere."""
    capacity: float
    longest: float
    price: float


class Tours(NamedTuple):
    after: Ints
    before: Ints
    route: Ints
    """By node; NOWHERE for a stop that has been taken out."""
    place: Ints
    """By node: its row in `distance`."""
    load: Floats
    length: Floats
    changed: Ints
    """By route: whether 2-opt has yet to see it."""
    fleet: Ints
    """By plant: routes in use."""


@kernel
def copy(source: Tours, target: Tours) -> None:
    for node in range(len(source.after)):
        target.after[node], target.before[node] = source.after[node], source.before[node]
        target.route[node], target.place[node] = source.route[node], source.place[node]
    for r in range(len(source.load)):
        target.load[r], target.length[r] = source.load[r], source.length[r]
        target.changed[r] = source.changed[r]
    for plant in range(len(source.fleet)):
        target.fleet[plant] = source.fleet[plant]


@kernel
def cost(p: Period, s: Tours) -> float:
    """Return the tours' cost, or infinity if a route is too long, as taking out a short cut can make it."""
    total = 0.0
    for length in s.length:
        total += p.price * length if length <= p.longest else np.inf
    for plant in range(len(s.fleet)):
        for vehicle in range(s.fleet[plant]):
            total += p.vehicle_cost[plant, vehicle]
    return total


@kernel
def plant_of(p: Period, s: Tours, node: int) -> int:
    n = len(p.quantity)
    return int(s.place[n + s.route[node]] - n)


@kernel
def detour(p: Period, s: Tours, a: int, stop: int, b: int) -> float:
    here, there = s.place[a], s.place[b]
    skipped = 0.0 if a == b else p.distance[here, there]
    return float(p.distance[here, stop] + p.distance[stop, there] - skipped)


@kernel
def remove(p: Period, s: Tours, stop: int) -> None:
    a, b, r = s.before[stop], s.after[stop], s.route[stop]
    s.length[r] -= detour(p, s, a, stop, b)
    s.load[r] -= p.quantity[stop]
    if a == b:
        s.fleet[plant_of(p, s, stop)] -= 1
        s.length[r] = s.load[r] = 0.0
    s.after[a], s.before[b], s.route[stop], s.changed[r] = b, a, NOWHERE, 1


@kernel
def insert(p: Period, s: Tours, stop: int, spot: int) -> None:
    """A spot is the node to follow, or -1 - plant for a new route."""
    n = len(p.quantity)
    a = spot
    if spot < 0:
        a = n
        while s.after[a] != a:
            a += 1
        s.place[a] = n - 1 - spot
        s.fleet[-1 - spot] += 1
    b, r = s.after[a], s.route[a]
    s.length[r] += detour(p, s, a, stop, b)
    s.load[r] += p.quantity[stop]
    s.after[a], s.before[stop], s.after[stop], s.before[b] = stop, a, b, stop
    s.route[stop], s.changed[r] = r, 1


@kernel
def insertion_cost(p: Period, s: Tours, stop: int, spot: int) -> float:
    """Return the cost of putting the stop at that spot, or infinity where a rule forbids it."""
    n = len(p.quantity)
    if spot < 0:
        plant = -1 - spot
        trip = p.distance[n + plant, stop] + p.distance[stop, n + plant]
        if trip > p.longest or not p.allowed[stop, plant]:
            return np.inf
        return float(p.price * trip + p.vehicle_cost[plant, s.fleet[plant]])
    r = s.route[spot]
    if s.load[r] + p.quantity[stop] > p.capacity or not p.allowed[stop, plant_of(p, s, spot)]:
        return np.inf
    extra = detour(p, s, spot, stop, s.after[spot])
    return p.price * extra if s.length[r] + extra <= p.longest else np.inf


@kernel
def cheapest_on_route(p: Period, s: Tours, stop: int, r: int) -> tuple[float, int]:
    end = len(p.quantity) + r
    least, best = np.inf, end
    if s.load[r] + p.quantity[stop] > p.capacity or not p.allowed[stop, plant_of(p, s, end)]:
        return least, best
    node = end
    while True:
        extra = detour(p, s, node, stop, s.after[node])
        if extra < least:
            least, best = extra, node
        node = s.after[node]
        if node == end:
            return insertion_cost(p, s, stop, best), best


@kernel
def cheapest(p: Period, s: Tours, stop: int, only_plant: int) -> tuple[float, int]:
    """The cost and spot of the cheapest insertion, on any route or a new one."""
    n = len(p.quantity)
    least, best, unseen = np.inf, 0, 0
    for plant in range(len(s.fleet)):
        unseen += s.fleet[plant]
        price = insertion_cost(p, s, stop, -1 - plant)
        if price < least and (only_plant == ANY_PLANT or only_plant == plant):  # noqa: SIM109
            least, best = price, -1 - plant
    end = n
    while unseen:
        if s.after[end] != end:
            unseen -= 1
            if only_plant == ANY_PLANT or only_plant == s.place[end] - n:
                price, spot = cheapest_on_route(p, s, stop, end - n)
                if price < least:
                    least, best = price, spot
        end += 1
    return least, best


@kernel
def two_opt(p: Period, s: Tours) -> None:
    """Apply 2-opt to every route that has changed."""
    for r in range(len(s.load)):
        while s.changed[r]:
            s.changed[r] = _reverse_stretches(p, s, r)


@kernel
def _reverse_stretches(p: Period, s: Tours, r: int) -> int:
    """One pass. Distances may be asymmetric, so driving a stretch backwards has a price of its own."""
    end, d, place = len(p.quantity) + r, p.distance, s.place
    improved, a = 0, end
    while s.after[a] != end:
        first = s.after[a]
        last, turning = first, 0.0
        while s.after[last] != end:
            turning += d[s.after[last], last] - d[last, s.after[last]]
            last = s.after[last]
            b = s.after[last]
            change = turning + d[place[a], last] + d[first, place[b]] - d[place[a], first] - d[last, place[b]]
            if change < -1e-9 * (1 + s.length[r]):
                node = first
                while node != b:
                    s.after[node], s.before[node] = s.before[node], s.after[node]
                    node = s.before[node]
                s.after[a], s.before[last], s.after[first], s.before[b] = last, a, b, first
                s.length[r] += change
                improved = 1
                break
        a = s.after[a]
    return improved
