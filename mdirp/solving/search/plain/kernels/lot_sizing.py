"""When and how much to put into one tank: a label DP over periods and the total received so far.

A customer's deliveries and a plant's pickups are the same problem. The caller fills `work.steps` with
bounds on the total and `work.options` with the ways to receive, and reads the answer from the steps.
"""

import math

from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row, Table
from mdirp.solving.search.plain.kernels.tables import MAX_FRONT, Work

# `work.labels` begins with two fronts, this period's and the next one's. The rest keeps the history.
_HISTORY = 2 * (MAX_FRONT + 1)
_NOISE = 1e-3
"""As a share of the rules' tolerance."""


@inline
def _supply_charge(option: Row, taken: float, price: float) -> float:
    """Taking more than the source has costs the penalty, or `relief` for up to `more`, if that is less."""
    lacking = taken - option.supply
    if lacking <= 0:
        return 0.0
    return float(min(price * lacking, option.relief + price * max(0.0, lacking - option.more)))


@inline
def option_cost(option: Row, quantity: float, taken: float, room_price: float, supply_price: float) -> float:
    """The cost of `quantity` by this option, with `taken` already drawn from the same source."""
    cost: float = option.fixed + option.unit * quantity + room_price * max(0.0, quantity - option.room)
    if taken + quantity > option.supply:
        cost += _supply_charge(option, taken + quantity, supply_price) - _supply_charge(
            option, taken, supply_price
        )
    return cost


@inline
def _taken_from(labels: Table, label: int, source: int) -> float:
    taken = 0.0
    while label != NONE:
        if labels[label].source == source:
            taken += labels[label].quantity
        label = labels[label].parent
    return taken


@inline
def _admit(labels: Table, front: int, size: int, total: float, key: float, epsilon: float) -> int:
    """Make room at the end of a front for a label. Returns its place there, or NONE if it is beaten."""
    for index in range(front, front + size):
        if labels[index].key <= key and labels[index].total >= total - epsilon:
            return NONE
    index = front
    while index < front + size:
        if labels[index].key >= key and labels[index].total <= total + epsilon:
            size -= 1
            labels[index] = labels[front + size]
        else:
            index += 1
    if size == MAX_FRONT:
        size -= 1
        labels[_most_crowded(labels, front)] = labels[front + size]
    return size


@kernel
def _most_crowded(labels: Table, front: int) -> int:
    """The label of a full front that saves least over the next fuller one."""
    victim, least = front, math.inf
    for index in range(front, front + MAX_FRONT):
        for other in range(front, front + MAX_FRONT):
            if labels[other].total > labels[index].total and labels[other].key - labels[index].key < least:
                victim, least = index, labels[other].key - labels[index].key
    return victim


@inline
def _set_discounts(work: Work, begin: int, end: int) -> None:
    """What a unit received early is sure to save later. It lets labels of different totals be compared."""
    cheapest = math.inf
    for period in range(end - 1, begin - 1, -1):
        step = work.steps[period]
        step.discount = cheapest if cheapest < math.inf else 0.0
        step.chosen, step.quantity = NONE, 0.0
        for index in range(step.options):
            cheapest = min(cheapest, work.options[period, index].unit)


@inline
def _quantities(
    work: Work, period: int, end: int, option: Row, total: float, supply: float, epsilon: float
) -> int:
    """List in `work.amounts` what is worth trying under ML: enough for some periods, or all that fits."""
    steps, amounts = work.steps, work.amounts
    useful = steps[end - 1].need - total
    if option.unit < 0:  # more than is needed pays, but never enough to break a rule for
        useful = max(useful, min(option.room, supply + option.more))
    most = min(steps[period].top - total, useful)
    least, free = max(steps[period].need - total, epsilon), min(option.room, supply)
    count, listed = 0, epsilon
    if option.fixed < 0:  # a shortcut, worth a stop that delivers nothing
        amounts[0], count = 0.0, 1
    for later in range(period, end):
        enough = steps[later].need - total
        if enough >= most - epsilon or listed > free + epsilon:
            break
        if enough > listed + epsilon:
            amounts[count] = listed = enough
            count += 1
    if most > _NOISE * epsilon:
        amounts[count] = most
        count += 1
    if least < option.room < most - epsilon:
        amounts[count] = option.room
        count += 1
    if least < supply < min(most, option.room) - epsilon:
        amounts[count] = supply
        count += 1
    return count


@inline
def _still_enough(labels: Table, front: int, size: int, least: float) -> int:
    """Keep the labels of a front that get through a period without receiving. Returns how many."""
    index = front
    while index < front + size:
        if labels[index].total < least:
            size -= 1
            labels[index] = labels[front + size]
        else:
            index += 1
    return size


@kernel
def size_lots(
    work: Work,
    begin: int,
    end: int,
    fills: int,
    prices: tuple[float, float, float],
    limit: float,
    epsilon: float,
) -> float:
    """Choose the option and quantity of the steps from `begin` up to `end`, and return their cost.

    `prices` are for a unit past an option's room, past its supply, and short of `need`. Nothing is weighed
    that costs more than `limit` beyond the steps' own `unit` costs, so the cost may be infinite.
    """
    steps, labels = work.steps, work.labels
    room_price, supply_price, shortage_price = prices
    _set_discounts(work, begin, end)
    front, following, size, history = 0, MAX_FRONT + 1, 1, _HISTORY
    labels[0].total, labels[0].cost, labels[0].spent, labels[0].parent = 0.0, 0.0, 0.0, NONE
    for period in range(begin, end):
        step, grown = steps[period], 0
        if step.options == 0 and shortage_price == math.inf:
            size = _still_enough(labels, front, size, step.need - epsilon)
            continue
        useful = steps[end - 1].need if step.discount > 0 else math.inf
        # No new label can beat one that holds all that is of use and has a lower key.
        brim, brim_key = min(step.top, useful) - _NOISE * epsilon, math.inf
        for choice in range(-1, step.options):
            option = work.options[period, max(choice, 0)]
            bounded = choice != NONE and option.unit >= step.discount and (not fills or step.full <= step.top)
            for index in range(front, front + size):
                label, taken = labels[index], 0.0
                if (
                    bounded
                    and label.cost + option.fixed - step.discount * min(label.total, useful) >= brim_key
                ):
                    continue
                count, work.amounts[0] = 1, 0.0
                if choice != NONE:
                    if option.supply < step.full:
                        taken = _taken_from(labels, label.parent, option.source)
                    if fills:
                        work.amounts[0] = max(0.0, step.full - label.total)
                    else:
                        left = option.supply - taken
                        count = _quantities(work, period, end, option, label.total, left, epsilon)
                for candidate in range(count):
                    quantity = work.amounts[candidate]
                    total, paid = label.total + quantity, 0.0
                    if choice != NONE:
                        paid = option_cost(option, quantity, taken, room_price, supply_price)
                        paid += room_price * min(quantity, max(0.0, total - step.top))
                    if total < step.need - epsilon:
                        if shortage_price == math.inf:
                            continue
                        total, paid = step.need, paid + shortage_price * (step.need - total)
                    cost, spent = label.cost + paid, label.spent + paid - step.unit * quantity
                    key = cost - step.discount * min(total, useful)
                    if spent > limit or (key >= brim_key and total <= step.top):
                        continue
                    brim_key = min(key, brim_key) if total >= brim else brim_key
                    place = _admit(labels, following, grown, total, key, _NOISE * epsilon)
                    if place != NONE:
                        grown, new = place + 1, labels[following + place]
                        new.total, new.cost, new.spent, new.key = total, cost, spent, key
                        new.parent, new.period, new.option = label.parent, period, choice
                        new.quantity, new.source = quantity, option.source
        front, following, size = following, front, grown
        for index in range(front, front + size):
            if labels[index].option != NONE:
                labels[history] = labels[index]
                labels[index].parent = history
                history += 1
    cost = _trace_back(work, front, size)
    return cost if fills else cost - _postpone(work, begin, end, epsilon)


@inline
def _trace_back(work: Work, front: int, size: int) -> float:
    labels, last, cheapest = work.labels, NONE, math.inf
    for index in range(front, front + size):
        if labels[index].cost < cheapest:
            last, cheapest = labels[index].parent, labels[index].cost
    while last != NONE:
        step = work.steps[labels[last].period]
        step.chosen, step.quantity = labels[last].option, labels[last].quantity
        last = labels[last].parent
    return cheapest


@inline
def _postpone(work: Work, begin: int, end: int, epsilon: float) -> float:
    """Move to the next receipt what is cheaper there: no label is "just enough until a full load"."""
    steps, earlier, total, saved = work.steps, NONE, 0.0, 0.0
    for period in range(begin, end):
        step = steps[period]
        if step.chosen == NONE:
            continue
        if earlier != NONE:
            option, before = work.options[period, step.chosen], work.options[earlier, steps[earlier].chosen]
            room = option.room - step.quantity
            if option.source != before.source:
                room = min(room, option.supply - step.quantity - total)
            amount = min(room, total - steps[period - 1].need, steps[earlier].quantity)
            if amount > epsilon and option.unit < before.unit:
                steps[earlier].quantity -= amount
                step.quantity += amount
                total, saved = total - amount, saved + amount * (before.unit - option.unit)
        earlier, total = period, total + step.quantity
    return saved
