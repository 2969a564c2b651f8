"""The labels of the dynamic program in `program.py`.

A label is a partial schedule. Each period keeps a few that no other beats: the cheap ones, and those that
last longer or have more product in hand. `fillings.py` and `portions.py` extend them by a visit.
"""

import math

from mdirp.solving.search.kernels.estimates import least_stock, tabulate
from mdirp.solving.search.kernels.solution import NO_ACCOUNT
from mdirp.solving.search.kernels.workspace import MOST_LABELS, NO_LABEL, NO_OPTION, Label, Step, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Table

_ALL = -1
"""Every bit is set."""
_STRANDED = 1e6
"""In visits: what is expected of a label that runs dry before any option comes."""


@kernel
def lasts_until(work: Work, received: Table[float], period: int) -> int:
    """Return the last period that these totals get through, given that they get to `period`."""
    while period < work.end:
        ranges = work.steps[period].ranges
        for tank in range(len(work.customer.tanks)):
            if received[tank] + work.net.epsilon < ranges[tank].need:
                return period - 1
        period += 1
    return period - 1


@kernel
def prepare_labels(work: Work) -> None:
    """Note what later periods offer, and make the first label."""
    start, later_unit = work.start, math.inf
    for period in range(work.end - 1, work.begin - 1, -1):
        step = work.steps[period]
        step.later_unit = 0.0 if later_unit == math.inf else later_unit
        step.cutoff, step.label_count, step.chosen = math.inf, 0, NO_OPTION
        options = step.options
        for index in range(step.option_count):  # They are sorted, so that a dear one is seldom looked at.
            option, place = options[index], index
            while place and options[place - 1].fixed > option.fixed:
                options[place], place = options[place - 1], place - 1
            options[place], later_unit = option, min(later_unit, option.unit)
        step.to_come = work.steps[work.end - 1].need - step.need
    tabulate(work)
    for tank in range(len(work.customer.tanks)):
        start.received[tank] = 0.0
    start.cost = start.fixed = start.spare = start.cheap = start.cheap_unit = start.dear_unit = 0.0
    start.last, start.option, start.account, start.shortage_price = start, NO_OPTION, NO_ACCOUNT, 0.0
    start.outlay = least_stock(work, work.begin - 1, 0.0 if later_unit == math.inf else later_unit, 0.0)
    start.tried, start.passed, work.bound = 0, False, math.inf
    start.expires = lasts_until(work, start.received, work.begin)


@inline
def is_beaten(work: Work, step: Step, key: float, spare: float, expires: int) -> bool:
    """Product that a label lacks can be had by overloading its last visit, which caps its worth."""
    spare = min(spare, step.to_come)
    for index in range(step.label_count):
        other = step.labels[index]
        if (
            other.expires >= expires
            and other.key + work.overload.price * max(0.0, spare - other.spare) <= key
        ):
            return True
    return False


@inline
def _beats(work: Work, step: Step, label: Label, other: Label) -> bool:
    """Where quantities are settled, product in one tank does not make up for product in another."""
    lead, behind = other.key - label.key, min(other.spare, step.to_come) - label.spare
    if label.expires < other.expires or lead < work.overload.price * max(0.0, behind):
        return False
    if not work.settled or label.expires == work.end - 1:
        return True
    behind = 0.0
    for tank in range(len(work.customer.tanks)):
        behind += max(0.0, other.last.received[tank] - label.last.received[tank])
    return lead >= work.overload.price * behind


@inline
def promise_of(work: Work, step: Step, key: float, spare: float, to_go: float) -> float:
    """Estimate what the best schedule through a label costs, but for what all of a period's labels share."""
    worth = work.parameters.spare_worth * work.overload.usual if work.settled else 0.0
    return key + min(to_go, _STRANDED * work.visit_cost) - worth * min(spare, step.to_come)


@kernel
def admit(work: Work, step: Step, to_go: float) -> None:
    """Keep the candidate unless it is beaten or far behind. `to_go` is the least cost of its later visits."""
    labels, new, count = step.labels, step.labels[step.label_count], 0
    new.promise = promise_of(work, step, new.key, new.spare, to_go)
    if new.promise >= step.cutoff:
        return
    for index in range(step.label_count):
        if _beats(work, step, labels[index], new):
            return
    if work.limit < math.inf:
        step.cutoff = min(step.cutoff, new.promise + work.parameters.label_margin * work.visit_cost)
    new.tried, new.passed, new.pinned, new.outlay = 0, False, False, new.key
    if work.bounded:
        new.outlay += least_stock(work, step.period, step.later_unit, step.need + new.spare)
        if step.period == work.end - 1:
            work.bound = min(work.bound, new.key)
        elif work.settled and new.expires == work.end - 1:
            work.bound = min(work.bound, new.cost)
    loose = 0
    for index in range(step.label_count + 1):
        label = labels[index]
        if label is not new and (label.promise > step.cutoff or _beats(work, step, new, label)):
            label.tried, label.passed = _ALL, True
            if not label.pinned:
                continue
        labels[index], labels[count] = labels[count], label
        count, loose = count + 1, loose + (not label.pinned)
    step.label_count = count
    if loose > work.parameters.labels or count > MOST_LABELS:
        _drop_worst(work, step)


@inline
def _drop_worst(work: Work, step: Step) -> None:
    """Where a schedule must be found at any cost, the label that lasts longest is spared."""
    labels, count, longest, worst = step.labels, step.label_count, NO_LABEL, NONE
    for index in range(count if work.limit == math.inf else 0):
        label = labels[index]
        lead = label.expires - longest.expires if longest else 1
        longest = label if lead > 0 or (lead == 0 and label.spare > longest.spare) else longest
    for index in range(count):
        label = labels[index]
        if (
            label is not longest
            and not label.pinned
            and (worst == NONE or label.promise > labels[worst].promise)
        ):
            worst = index
    worst = count - 1 if worst == NONE else worst  # The newest is never pinned.
    if not longest:
        step.cutoff = labels[worst].promise
    labels[worst], labels[count - 1] = labels[count - 1], labels[worst]
    step.label_count = count - 1


@inline
def carried(step: Step, parent: Label) -> Label:
    """Return a candidate that passes the period without a visit."""
    label = step.labels[step.label_count]
    label.cost = parent.cost
    label.fixed = parent.fixed
    label.spare = parent.spare
    label.expires = parent.expires
    label.cheap, label.cheap_unit, label.dear_unit = parent.cheap, parent.cheap_unit, parent.dear_unit
    label.last = parent.last
    return label
