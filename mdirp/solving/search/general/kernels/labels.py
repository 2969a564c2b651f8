"""The fronts of the DP in `lots`.

A label is the totals received so far. One that is no dearer, has no less in all and lasts as long beats it.
"""

import math

from mdirp.solving.search.general.kernels.tables import MAX_FRONT, Network, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row, Table


@inline
def lasts_until(net: Network, work: Work, site: Row, level: int, label: int, at_least: int) -> int:
    """The last period that all of the label's tanks get through."""
    rules = net.rules[0]
    lasts: int = rules.periods - 1
    for index in range(site.tanks):
        total, bounds, period = (
            work.received[level, label, index] + rules.epsilon,
            net.bounds[site.first_tank + index],
            at_least,
        )
        while period < lasts and bounds[period + 1].need <= total:
            period += 1
        lasts = period
    return lasts


@kernel
def draft(net: Network, work: Work, site: Row, period: int, parent: int, size: int, row: int) -> float:
    """Write the parent with a delivery past the end of the next front. Returns the most that it may cost."""
    rules, front, before = net.rules[0], work.labels[period + 1], work.labels[period, parent]
    credit, useful, grows = 0.0, 0.0, False
    for index in range(site.tanks):
        total = work.received[period, parent, index] + work.trials[row, index]
        work.received[period + 1, size, index], grows = total, grows or work.trials[row, index] > 0
        needed = min(total, net.bounds[site.first_tank + index, rules.periods - 1].need)
        credit += work.discounts[period, index] * (needed if work.discounts[period, index] > 0 else total)
        useful += needed
    lasts = lasts_until(net, work, site, period + 1, size, before.lasts) if grows else before.lasts
    new, rival = front[size], math.inf
    new.cost, new.key, new.total, new.lasts, new.parent = (
        before.cost,
        before.cost - credit,
        useful,
        lasts,
        parent,
    )
    for other in range(size):
        beats = (front[other].total >= useful - rules.epsilon) & (front[other].lasts >= lasts)
        rival = min(rival, front[other].key if beats else math.inf)
    return float(rival - new.key)


@kernel
def admit(
    net: Network, work: Work, site: Row, period: int, size: int, choice: int, cost: float, drawn: float
) -> int:
    """Take the drafted label into its front, and drop those that it beats. Returns the front's size."""
    front = work.labels[period + 1]
    new, before = front[size], work.labels[period, front[size].parent]
    new.cost, new.key, new.option = new.cost + cost, new.key + cost, choice
    new.plant = before.plant if choice == NONE else work.options[period, choice].plant
    new.drawn = drawn + (before.drawn if new.plant == before.plant else 0.0)
    key, total, lasts = new.key, new.total + net.rules[0].epsilon, new.lasts
    for other in range(size - 1, -1, -1):
        if (front[other].key >= key) & (front[other].total <= total) & (front[other].lasts <= lasts):
            _replace(work, site, period + 1, other, size)
            size -= 1
    if size >= MAX_FRONT:
        _replace(work, site, period + 1, _most_crowded(front, size), size)
        return size
    return size + 1


@inline
def _replace(work: Work, site: Row, level: int, label: int, by: int) -> None:
    work.labels[level, label] = work.labels[level, by]
    for index in range(site.tanks):
        work.received[level, label, index] = work.received[level, by, index]


@kernel
def _most_crowded(front: Table, size: int) -> int:
    """The label of an overfull front that saves least over a fuller one. The fullest always stays."""
    victim, least = size, math.inf
    for label in range(size + 1):
        for other in range(size + 1):
            if front[other].total > front[label].total and abs(front[other].key - front[label].key) < least:
                victim, least = label, abs(front[other].key - front[label].key)
    return victim
