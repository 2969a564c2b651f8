"""The dynamic program over periods, which chooses when and how a customer is visited.

It sweeps the periods again and again. Each sweep takes only the steps whose lower bound is within a reach,
and the reach grows until it passes the best whole schedule. So most dear options are never looked at.
"""

import math

from mdirp.solving.search.kernels.draws import below, uniform
from mdirp.solving.search.kernels.estimates import grade_of, least_by, least_to_go
from mdirp.solving.search.kernels.fillings import carry_filled, extend_filled, read_filled
from mdirp.solving.search.kernels.labels import prepare_labels
from mdirp.solving.search.kernels.portions import carry_open, extend_open, read_open
from mdirp.solving.search.kernels.workspace import TINY, Label, Step, Work
from mdirp.solving.search.machinery.compiled import inline, kernel

_SHORT, _LONG = 3, 16
"""Periods. Sweeps pay between these: a short program is quick anyway, and a long one's bounds are weak."""
_GROWTH = 1.5


@kernel
def best_schedule(work: Work) -> bool:
    """Choose from the steps' options, and leave the answer there. Return false if it is past the limit."""
    customer, span, final = work.customer, work.end - work.begin, work.steps[work.end - 1]
    uneven = len(customer.tanks) > 1 and uniform(work) < work.parameters.uneven
    for tank in range(len(customer.tanks)):
        work.leads[tank] = below(work, 2) * (1 + below(work, span)) if uneven else 0
    work.bounded = _SHORT < span <= _LONG and len(work.net.customers) > TINY
    _run(work)
    if final.label_count == 0 and work.bounded and work.limit == math.inf:
        work.bounded = False  # The labels of early sweeps may have left no room for one that lasts.
        _run(work)
    if final.label_count == 0:
        return False
    best = final.labels[0]
    for index in range(final.label_count):
        best = final.labels[index] if final.labels[index].key < best.key else best
    read_filled(work, best) if work.settled else read_open(work, best)
    return True


@kernel
def _run(work: Work) -> None:
    prepare_labels(work)
    visits = least_to_go(work, work.begin - 1, work.start.expires, 0.0)
    if visits > work.limit:
        return
    least = work.start.outlay + visits
    band = work.parameters.band * work.visit_cost if work.bounded else math.inf
    while True:
        least = _sweep(work, least + band)
        if least == math.inf or least > work.bound:
            return
        band *= _GROWTH


@inline
def _sweep(work: Work, reach: float) -> float:
    """Take every step within the reach that is not yet taken. Return the lowest bound among the others."""
    lowest = math.inf
    for period in range(work.begin, work.end):
        step, previous, first = work.steps[period], work.steps[max(period - 1, 0)], period == work.begin
        parents, reach = 1 if first else previous.label_count, min(reach, work.bound)
        for index in range(parents):
            lowest = min(lowest, _carry(work, step, work.start if first else previous.labels[index], reach))
        for index in range(parents if step.option_count and step.covers >= period else 0):
            lowest = min(lowest, _extend(work, step, work.start if first else previous.labels[index], reach))
    return lowest


@inline
def _carry(work: Work, step: Step, parent: Label, reach: float) -> float:
    """Let a label pass the period without a visit. Return its bound if that must wait for a later sweep."""
    if parent.passed or parent.expires < step.period:
        return math.inf
    leads = work.settled and parent.expires == work.end - 1 and parent.cost <= work.bound
    if reach < math.inf and not leads:
        least = parent.outlay + least_to_go(work, step.period, parent.expires, step.before + parent.spare)
        if least > reach:
            return least
    parent.passed = parent.pinned = True
    carry_filled(work, step, parent) if work.settled else carry_open(work, step, parent)
    return math.inf


@inline
def _extend(work: Work, step: Step, parent: Label, reach: float) -> float:
    """Like `_carry`, with a visit. Settled quantities weigh all the options at once."""
    lowest, received = math.inf, step.before + parent.spare
    for place in range(1 if work.settled else step.option_count):
        if parent.tried >> place & 1:
            continue
        option = step.options[place]
        visits = (
            step.with_visit[grade_of(work, received)]
            if work.settled
            else least_by(work, step, option, received)
        )
        if parent.fixed + visits > work.limit:
            continue
        if parent.outlay + visits > reach:
            lowest = min(lowest, parent.outlay + visits)
            continue
        parent.tried, parent.pinned = parent.tried | 1 << place, True
        extend_filled(work, step, parent) if work.settled else extend_open(work, step, parent, option)
    return lowest
