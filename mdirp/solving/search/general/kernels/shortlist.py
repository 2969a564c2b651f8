"""The few options that a period keeps for a customer: those that no other beats for every quantity."""

import math

from mdirp.solving.search.general.kernels.loads import LARGEST, overload
from mdirp.solving.search.general.kernels.outlook import supply_charge
from mdirp.solving.search.general.kernels.packing import enough_of
from mdirp.solving.search.general.kernels.tables import (
    MAX_OPTIONS,
    OVERLOAD,
    Network,
    Solution,
    Work,
)
from mdirp.solving.search.machinery.compiled import inline, kernel, uniform
from mdirp.solving.search.machinery.records import NONE, Row

_USABLE = 0.85
"""The share of a vehicle that its compartments are expected to let a load use."""


@kernel
def propose(
    net: Network,
    now: Solution,
    work: Work,
    period: int,
    customer: int,
    plant: int,
    slot: int,
    after: int,
    mode: int,
    type_: int,
    first: int,
    fixed: float,
) -> None:
    """Add an option for the period, unless another is as good whatever the quantity."""
    run, step, view = work.run[0], work.steps[period], work.outlook[plant, period]
    option = work.options[period, step.options]
    option.plant, option.shift, option.after, option.mode = plant, slot, after, mode
    fixed *= 1 + run.noise * (uniform(work) - 0.5)
    option.type, option.head, option.fixed = type_, first, fixed
    option.unit, option.supply, option.more = view.unit, view.supply, view.more
    option.relief, option.surcharge = (
        work.plant_flags[plant].relief,
        max(0.0, net.plants[plant].price - view.unit),
    )
    _measure_room(net, now, period, option)
    for index in range(step.options):
        if _beats(work, step, work.options[period, index], option):
            return
    site = net.customers[customer]
    lost = max(0.0, step.most - option.room * (_USABLE if option.free else 1.0))
    if option.free and (step.least or lost == 0):
        lost = overload(net, now, work, period, site, option, LARGEST, step.most)
        option.sure = max(0.0, step.most - lost) if step.least else step.most * (lost == 0)
    if first == NONE and option.room >= site.largest and not step.least:
        lost = 0.0  # nothing could take more
    at_worst = fixed + work.penalties[OVERLOAD].price * lost + supply_charge(work, option, step.all_drawn)
    if at_worst < run.ceiling:
        run.ceiling, run.ceiling_unit = at_worst, option.unit
    _keep_unbeaten(work, period)


@inline
def _measure_room(net: Network, now: Solution, period: int, option: Row) -> None:
    kind = net.types[option.type]
    option.room, option.free, option.excess = kind.capacity, kind.compartments, 0.0
    if option.head != NONE:
        head = now.visits[period, option.head]
        option.room = max(0.0, kind.capacity - head.route_load)
        if kind.compartments and option.type != now.shifts[period, option.shift].type:
            option.room, option.free = max(0.0, _USABLE * kind.capacity - head.route_load), 0
        elif kind.compartments and kind.metered:
            option.excess = head.route_overload
        elif kind.compartments:
            option.room, option.free = enough_of(net, kind, head.free, math.inf)[0], head.free
    option.sure = 0.0 if option.free else option.room


@inline
def _beats(work: Work, step: Row, option: Row, other: Row) -> bool:
    """Whether `option` costs no more than `other` for any delivery."""
    margin = other.fixed - option.fixed - max(0.0, option.unit - other.unit) * step.most_drawn
    if not (option.head == NONE and option.type == other.type):
        margin -= work.penalties[OVERLOAD].price * max(0.0, min(other.room, step.most) - option.sure)
    if option.plant != other.plant and margin >= 0 and option.supply < step.all_drawn:
        margin -= supply_charge(
            work, option, min(step.all_drawn, max(option.supply, other.supply + other.more))
        )
    return bool(margin >= 0)


@inline
def _keep_unbeaten(work: Work, period: int) -> None:
    """Take the newest option in. If there are too many, the dearest goes, unless it has the most room."""
    step, options = work.steps[period], work.options[period]
    count, roomiest, dearest = 0, 0, NONE
    for index in range(step.options + 1):
        if index == step.options or not _beats(work, step, options[step.options], options[index]):
            options[count] = options[index]
            roomiest = count if options[count].room > options[roomiest].room else roomiest
            count += 1
    if count > MAX_OPTIONS:
        for index in range(count):
            if index != roomiest and (dearest == NONE or options[index].fixed > options[dearest].fixed):
                dearest = index
        count -= 1
        options[dearest] = options[count]
    step.options = count
