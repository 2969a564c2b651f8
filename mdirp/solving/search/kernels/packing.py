"""Fitting amounts that may not mix into compartments.

Only an amount's level matters: the smallest size of a set of compartments that holds it. So one question
answers all others: once these levels are packed as tightly as they can be, how large is the set left over?
A further amount fits if it is no larger. The answers come from a branch and bound, and are cached under the
sum of the levels' random codes. An entry is one word and depends on nothing but its key, so threads can
share the cache without changing each other's results. What fits here fits for the checker too.
"""

from mdirp.solving.search.kernels.network import SLACK, Compartments, VehicleType
from mdirp.solving.search.kernels.solution import NO_ROUTE, Route
from mdirp.solving.search.kernels.workspace import Item, Option, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Table

CACHE_BITS, CODE_BITS = 17, 56
_KEY_MASK, _SLOT_MASK = 2**CODE_BITS - 1, 2**CACHE_BITS - 1
_ANSWER_BITS = 14
_ANSWER_MASK = 2**_ANSWER_BITS - 1
_MOST_STEPS = 10_000
"""Past so many subsets tried, the best packing so far is the answer."""


@inline
def _level_of(compartments: Compartments, amount: float) -> int:
    level = compartments.buckets[
        int(min(amount * compartments.buckets_per_unit, len(compartments.buckets) - 1))
    ]
    while compartments.levels[level].size < amount - SLACK:
        level += 1
    return level


@kernel
def _push(work: Work, count: int, amount: float) -> int:
    """Add an item's level to the frames, largest first. Items past the last frame cannot fit anyway."""
    level, frames, place = _level_of(work.compartments, amount), work.frames, count
    if level == 0 or count == len(frames):
        return count
    while place and frames[place - 1].level < level:
        frames[place].level = frames[place - 1].level
        place -= 1
    frames[place].level = level
    return count + 1


@kernel
def _pack(work: Work, skipped: int) -> int:
    """Return the level of the largest set that the load without one item leaves free, or NONE."""
    compartments, frames, count = work.compartments, work.frames, 0
    levels, subsets, guards = compartments.levels, compartments.subsets, compartments.guards
    for index in range(work.item_count):
        if index != skipped:
            count = _push(work, count, work.items[index].amount)
    if work.loaded:
        visit = work.loaded.start
        for _ in range(work.loaded.stops):
            visit = visit.next
            for drop in visit.drops:
                count = _push(work, count, drop.quantity)
    capacity, least = subsets[len(subsets) - 1].size, 0.0
    for depth in range(count):
        least += levels[frames[depth].level].size
    if count == 0 or count == len(frames) or least > capacity + SLACK:
        return NONE if count else _level_of(compartments, capacity)
    best, depth, top = capacity + 2 * SLACK, 0, frames[0]
    top.free, top.least, top.subset = compartments.members, least, levels[top.level].first_subset
    for _ in range(_MOST_STEPS):
        frame = frames[depth]
        subset = subsets[min(frame.subset, len(subsets) - 1)]
        used = frame.least + subset.size - levels[frame.level].size
        frame.subset += 1
        if frame.subset > len(subsets) or used > best - SLACK:
            depth -= 1
            if depth < 0:
                break
        elif ((frame.free | guards) - subset.members) & guards == guards:
            if depth + 1 == count:
                best = used
            else:
                depth += 1
                deeper = frames[depth]
                deeper.free, deeper.least = frame.free - subset.members, used
                deeper.subset = levels[deeper.level].first_subset
    return NONE if best > capacity + SLACK else _level_of(compartments, max(0.0, capacity - best))


@inline
def _left_free(work: Work, key: int, skipped: int) -> float:
    """Return the size of the largest set that the load with this key leaves free, or -1 if it is too big."""
    key &= _KEY_MASK
    entry = work.packings[key & _SLOT_MASK]
    if entry >> _ANSWER_BITS != key >> CACHE_BITS or entry == 0:
        entry = key >> CACHE_BITS << _ANSWER_BITS | _pack(work, skipped) + 2
        work.packings[key & _SLOT_MASK] = entry
    level = (entry & _ANSWER_MASK) - 2
    return -1.0 if level == NONE else work.compartments.levels[level].size


@inline
def put(work: Work, item: Item, quantity: float) -> None:
    """Let the item hold this quantity beyond what the route carries already."""
    item.amount = item.base + quantity
    level = work.compartments.levels[_level_of(work.compartments, item.amount)]
    work.key += level.code - item.code
    item.size, item.code = level.size, level.code


@kernel
def start_load(work: Work, option: Option) -> None:
    """Begin to load the customer's products into an option's vehicle, which must have compartments."""
    compartments = option.type.compartments
    work.compartments, work.key = compartments, option.key
    work.loaded = NO_ROUTE if compartments.metered else option.route
    work.item_count = work.net.products if compartments.metered else len(work.customer.tanks)
    for index in range(work.item_count):
        item = work.items[index]
        item.amount, item.base, item.size, item.code = 0.0, 0.0, 0.0, 0
        if compartments.metered and option.route:
            item.base = work.cargo[option.route.index][index].amount
            put(work, item, 0.0)


@inline
def item_index(work: Work, tank: int) -> int:
    """With a meter, a tank's quantity joins the rest of its product."""
    return work.customer.tanks[tank].product if work.compartments.metered else tank


@kernel
def headroom(work: Work, index: int) -> float:
    """Return the most that an item could hold beyond its base, with the other items as they are."""
    item = work.items[index]
    return max(0.0, _left_free(work, work.key - item.code, index) - item.base)


@inline
def fits(work: Work, option: Option, quantities: Table[float]) -> bool:
    """Return whether the option's compartments take a delivery. Mostly the cache knows."""
    compartments, tanks, key = option.type.compartments, work.customer.tanks, option.key
    levels = compartments.levels
    if compartments.metered and option.route:
        cargoes = work.cargo[option.route.index]
        for index in range(len(tanks)):
            cargo = cargoes[tanks[index].product]
            key += levels[_level_of(compartments, cargo.amount + quantities[index])].code
            key -= levels[_level_of(compartments, cargo.amount)].code
        for cargo in cargoes:
            key += levels[_level_of(compartments, cargo.amount)].code
    else:
        for index in range(len(tanks)):
            key += levels[_level_of(compartments, quantities[index])].code
    key &= _KEY_MASK
    entry = work.packings[key & _SLOT_MASK]
    if entry >> _ANSWER_BITS == key >> CACHE_BITS and entry:
        return bool((entry & _ANSWER_MASK) - 2 != NONE)
    return _fits_afresh(work, option, quantities)


@kernel
def _fits_afresh(work: Work, option: Option, quantities: Table[float]) -> bool:
    start_load(work, option)
    for tank in range(len(work.customer.tanks)):
        put(work, work.items[item_index(work, tank)], quantities[tank])
    return _left_free(work, work.key, NONE) >= 0


@kernel
def misfit(work: Work, option: Option, quantities: Table[float]) -> float:
    """Return how much of a delivery the option's compartments cannot take."""
    start_load(work, option)
    tanks, lost = len(work.customer.tanks), 0.0
    for tank in range(tanks):
        if quantities[tank] > SLACK:
            index = item_index(work, tank)
            taken = min(quantities[tank], headroom(work, index))
            put(work, work.items[index], taken)
            lost += quantities[tank] - taken
    return lost


@kernel
def key_of(route: Route, compartments: Compartments) -> int:
    """Return the key that a load starts from. With a meter, the route's cargo is among the items."""
    key = compartments.code
    if route and not compartments.metered:
        visit = route.start
        for _ in range(route.stops):
            visit = visit.next
            for drop in visit.drops:
                key = key + compartments.levels[_level_of(compartments, drop.quantity)].code & _KEY_MASK
    return key


@kernel
def _add_item(work: Work, amount: float) -> float:
    """Return the amount if there is no item left for it."""
    if amount <= SLACK:
        return 0.0
    if work.item_count == len(work.items):
        return amount
    item = work.items[work.item_count]
    item.base, item.code = 0.0, 0
    put(work, item, amount)
    work.item_count += 1
    return 0.0


@kernel
def pack_route(work: Work, route: Route, kind: VehicleType) -> tuple[float, float, int]:
    """Return the room, the overload and the key of a route on a type with compartments.

    The overload is the least that one item must lose, after the smallest are given up if that is not enough.
    """
    compartments, lost = kind.compartments, 0.0
    work.compartments, work.loaded, work.item_count, work.key = compartments, NO_ROUTE, 0, compartments.code
    if compartments.metered:
        for cargo in work.cargo[route.index]:
            _add_item(work, cargo.amount)
    else:
        visit = route.start
        for _ in range(route.stops):
            visit = visit.next
            for drop in visit.drops:
                lost += _add_item(work, drop.quantity)
    key = compartments.code if compartments.metered else work.key & _KEY_MASK
    free = _left_free(work, work.key, NONE)
    if free >= 0 and lost == 0:
        return max(0.0, kind.capacity - route.load) if compartments.metered else free, 0.0, key
    while work.item_count:
        smallest, cut = work.items[0], route.load
        for index in range(work.item_count):
            item = work.items[index]
            free = _left_free(work, work.key - item.code, index)
            cut = min(cut, item.amount - free) if free >= 0 else cut
            smallest = item if item.amount < smallest.amount else smallest
        if cut < route.load:
            return 0.0, lost + max(cut, SLACK), key
        lost += smallest.amount
        work.item_count -= 1
        last = work.items[work.item_count]
        work.key -= smallest.code
        smallest.amount, smallest.code = last.amount, last.code
    return 0.0, lost, key
