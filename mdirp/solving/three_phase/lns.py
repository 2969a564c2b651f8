"""The paper's large neighbourhood search for one period (its section 3.2), compiled."""

import math
from typing import NamedTuple

import numpy as np

from mdirp.model.geometry import Floats
from mdirp.solving.three_phase.parameters import (
    CANDIDATES,
    COOLING,
    REMOVED_SHARE,
    REPEATS,
    REWARD_ACCEPTED,
    REWARD_BEST,
    REWARD_REJECTED,
    START_TEMPERATURE,
)
from mdirp.solving.three_phase.tours import (
    ANY_PLANT,
    NOWHERE,
    Ints,
    Period,
    Tours,
    cheapest,
    cheapest_on_route,
    copy,
    cost,
    entry_point,
    insert,
    insertion_cost,
    kernel,
    plant_of,
    remove,
    two_opt,
)

RELOCATE, SWAP_PLANTS, SWAP_VEHICLES = range(3)
RANDOM_MODULUS = 2**31 - 1


class Search(NamedTuple):
    """What is carried from one iteration to the next, and room to work in."""

    random: Ints
    weights: Floats
    removed: Ints
    spot: Ints
    price: Floats
    """By stop, like `spot`: its cheapest insertion while it is out."""


@entry_point
def iterate(
    p: Period, current: Tours, best: Tours, trial: Tours, undo: Tours, search: Search, steps: Floats
) -> bool:
    """One iteration for each entry of `steps`, the number of coolings behind it.

    Returns whether `best` improved.
    """
    current_cost, best_cost, improved = cost(p, current), cost(p, best), False
    for step in steps:
        copy(current, trial)
        operator = _pick_operator(search)
        trial_cost = np.inf
        if _reinsert(p, trial, search, _remove_at_random(p, trial, search)):
            _improve(p, trial, undo, search, operator)
            two_opt(p, trial)
            trial_cost = cost(p, trial)
        reward = REWARD_REJECTED
        temperature = START_TEMPERATURE * COOLING**step
        if trial_cost < current_cost - temperature * math.log(_uniform(search)):
            copy(trial, current)
            current_cost, reward = trial_cost, REWARD_ACCEPTED
        if trial_cost < best_cost * (1 - 1e-12):
            copy(trial, best)
            best_cost, reward, improved = trial_cost, REWARD_BEST, True
        _reward(search, operator, reward)
    return improved


@kernel
def _uniform(search: Search) -> float:
    """Return a number strictly between 0 and 1, from Park and Miller's generator."""
    search.random[0] = search.random[0] * 48271 % RANDOM_MODULUS
    return float(search.random[0] / RANDOM_MODULUS)


@kernel
def _below(search: Search, limit: int) -> int:
    return int(_uniform(search) * limit)


@kernel
def _pick_operator(search: Search) -> int:
    draw, operator = _uniform(search), 0
    while operator < len(search.weights) - 1 and draw > search.weights[operator]:
        draw -= search.weights[operator]
        operator += 1
    return operator


@kernel
def _reward(search: Search, operator: int, factor: float) -> None:
    """Reward an operator. Every σ exceeds 1, so the weights are then brought back to a sum of 1.

    Even a rejection raises a weight, so the leader would take all. A slight pull to equality prevents it.
    """
    weights = search.weights
    total = 1 + weights[operator] * (factor - 1)
    weights[operator] *= factor
    for other in range(len(weights)):
        weights[other] = 0.985 * weights[other] / total + 0.015 / len(weights)


@kernel
def _remove_at_random(p: Period, s: Tours, search: Search) -> int:
    n, order = len(p.quantity), search.removed
    share = REMOVED_SHARE[0] + (REMOVED_SHARE[1] - REMOVED_SHARE[0]) * _uniform(search)
    count = math.ceil(share * n)
    for taken in range(count):
        drawn = taken + _below(search, n - taken)
        order[taken], order[drawn] = order[drawn], order[taken]
        remove(p, s, order[taken])
    return count


@kernel
def _reinsert(p: Period, s: Tours, search: Search, count: int) -> bool:
    """Insert one of the cheapest few at random, until all are back. False if one fits nowhere."""
    waiting, price, spot = search.removed, search.price, search.spot
    for entry in range(count):
        price[waiting[entry]], spot[waiting[entry]] = cheapest(p, s, waiting[entry], ANY_PLANT)
    for left in range(count, 0, -1):
        rank = _below(search, min(CANDIDATES, left))
        for place in range(rank + 1):
            for entry in range(place + 1, left):
                if price[waiting[entry]] < price[waiting[place]]:
                    waiting[entry], waiting[place] = waiting[place], waiting[entry]
        if price[waiting[rank]] == np.inf:
            rank = 0
        stop = waiting[rank]
        if price[stop] == np.inf:
            return False
        insert(p, s, stop, spot[stop])
        waiting[rank], waiting[left - 1] = waiting[left - 1], stop
        for entry in range(left - 1):
            _reprice(p, s, search, waiting[entry], stop)
    return True


@kernel
def _reprice(p: Period, s: Tours, search: Search, stop: int, newcomer: int) -> None:
    """Update a stop's best insertion.

    Only two spots are new, so the rest are searched only if its best is gone.
    """
    price, spot = search.price, search.spot
    if price[stop] == np.inf or insertion_cost(p, s, stop, spot[stop]) > price[stop]:
        price[stop], spot[stop] = cheapest(p, s, stop, ANY_PLANT)
        return
    for beside in (s.before[newcomer], newcomer):
        offer = insertion_cost(p, s, stop, beside)
        if offer < price[stop]:
            price[stop], spot[stop] = offer, beside


@kernel
def _improve(p: Period, s: Tours, undo: Tours, search: Search, operator: int) -> None:
    """Table 2: try the operator ρ times, and take back each move that fails or costs more."""
    for _ in range(REPEATS):
        stop = _below(search, len(p.quantity))
        partner = _partner(p, s, search, stop, operator)
        if partner != NOWHERE:
            copy(s, undo)
            moved = (
                _relocate(p, s, stop, partner)
                if operator == RELOCATE
                else _swap(p, s, stop, partner, operator)
            )
            if not moved or cost(p, s) > cost(p, undo):
                copy(undo, s)


@kernel
def _partner(p: Period, s: Tours, search: Search, stop: int, operator: int) -> int:
    """Draw another plant to move to, or a stop to swap with."""
    options = len(s.fleet) if operator == RELOCATE else len(p.quantity)
    first, plant = _below(search, options), plant_of(p, s, stop)
    for step in range(options):
        other = (first + step) % options
        if operator == RELOCATE:
            suits = other != plant and p.allowed[stop, other]
        elif operator == SWAP_PLANTS:
            suits = plant_of(p, s, other) != plant
        else:
            suits = plant_of(p, s, other) == plant and s.route[other] != s.route[stop]
        if suits:
            return other
    return NOWHERE


@kernel
def _relocate(p: Period, s: Tours, stop: int, plant: int) -> bool:
    remove(p, s, stop)
    return _settle(p, s, stop, plant, NOWHERE)


@kernel
def _swap(p: Period, s: Tours, one: int, other: int, operator: int) -> bool:
    plants = plant_of(p, s, one), plant_of(p, s, other)
    routes = (s.route[one], s.route[other]) if operator == SWAP_VEHICLES else (NOWHERE, NOWHERE)
    remove(p, s, one)
    remove(p, s, other)
    return _settle(p, s, one, plants[1], routes[1]) and _settle(p, s, other, plants[0], routes[0])


@kernel
def _settle(p: Period, s: Tours, stop: int, plant: int, r: int) -> bool:
    """Cheapest insertion on route r, or anywhere at the plant if there is no such route."""
    end = len(p.quantity) + r
    if r == NOWHERE or s.after[end] == end:
        price, spot = cheapest(p, s, stop, plant)
    else:
        price, spot = cheapest_on_route(p, s, stop, r)
    if price < np.inf:
        insert(p, s, stop, spot)
    return price < np.inf
