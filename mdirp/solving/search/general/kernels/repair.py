"""Putting back what a ruin took out, and easing the rules that this has broken."""

import math

from mdirp.solving.search.general.kernels.hope import is_hopeless, set_dues
from mdirp.solving.search.general.kernels.insertion import reroute, schedule
from mdirp.solving.search.general.kernels.pickups import mend_pickups
from mdirp.solving.search.general.kernels.reshape import (
    fit_types,
    some_shift,
    some_stop,
)
from mdirp.solving.search.general.kernels.shifts import flush
from mdirp.solving.search.general.kernels.tables import MISSING, OVERLOAD, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import below, inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE

_BOLD = 0.15
"""The share of repairs that make light of overload and missing input, for later steps to undo."""
_NOISY = 0.1
"""The share of repairs that misjudge the options, to reach what the cheapest ones never lead to."""
_PICKUPS_IN_DOUBT = 0.25
"""The share of repairs that first drop the pickups which the ruin has made needless."""
_PATIENT = 0.05
"""The share that never give up, since what the plants may save only shows at the end."""
_TINY = 8
"""With so few customers, none does."""
_RELIEVED = 3
_MANY = 30
"""A repair of more customers than this plans pickups as it goes."""


@kernel
def repair(net: Network, now: Solution, kept: Solution, work: Work, period: int, allowed: float) -> None:
    """It fails as soon as the move looks set to cost more than is `allowed`."""
    rules, run, penalty = net.rules[0], work.run[0], work.penalties[OVERLOAD]
    flush(net, now, work)
    watched = allowed < math.inf and rules.customers > _TINY and uniform(work) > _PATIENT
    if watched:
        set_dues(net, now, kept, work)
    if len(net.availability) and run.removed and uniform(work) < _PICKUPS_IN_DOUBT:
        for entry in range(run.touched):
            mend_pickups(net, now, work, work.touched[entry], False)
    price, flexible = penalty.price, not (rules.fills_customers or rules.rigid)
    input_price, run.noise = work.penalties[MISSING].price, 1.0 if uniform(work) < _NOISY else 0.0
    if uniform(work) < _BOLD:
        penalty.price *= uniform(work) ** 2 if flexible else 1.0
        work.penalties[MISSING].price *= uniform(work) ** 2
    for index in range(run.removed):
        if watched and is_hopeless(net, now, kept, work, work.dues[index] - allowed):
            run.failed = 1
            break
        if run.whole:
            schedule(net, now, work, work.removed[index])
        else:
            reroute(net, now, work, period, work.removed[index])
        for entry in range(run.touched if run.removed > _MANY and len(net.availability) else 0):
            if now.accounts[work.touched[entry]].missing > 0 and index % 4 == 0:
                mend_pickups(net, now, work, work.touched[entry], True)
    penalty.price, work.penalties[MISSING].price, run.noise = price, input_price, 0.0
    flush(net, now, work)
    if run.failed:
        return
    if len(net.types) > 1:
        fit_types(net, now, work)
    if flexible and now.broken[OVERLOAD] > 0:
        _relieve(net, now, work)


@inline
def _relieve(net: Network, now: Solution, work: Work) -> None:
    """Let some customers of the shifts just overloaded choose their quantities again."""
    run, left = work.run[0], _RELIEVED
    run.first, run.last = 0, NONE
    for entry in range(run.noted_shifts):
        period, slot = work.noted_shifts[entry].period, work.noted_shifts[entry].index
        for _ in range(2):
            if left and now.shifts[period, slot].overload > 0 and now.shifts[period, slot].stops > 1:
                schedule(net, now, work, some_stop(now, work, period, slot))
                flush(net, now, work)
                left -= 1


@kernel
def spare_input(net: Network, now: Solution, work: Work, plant: int) -> None:
    """Let a few of the customers of a plant that lacks input choose their quantities again."""
    run = work.run[0]
    run.first, run.last = 0, NONE
    for _ in range(_RELIEVED):
        period = below(work, net.rules[0].periods)
        slot = some_shift(net, now, work, plant, period)
        if slot != NONE and now.shifts[period, slot].stops and now.accounts[plant].missing > 0:
            schedule(net, now, work, some_stop(now, work, period, slot))
            mend_pickups(net, now, work, plant, True)
