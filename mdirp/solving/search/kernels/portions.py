"""Labels with open quantities, for tanks that may take any amount that fits (ML).

How much a visit should bring depends on when the next one is, and on how much room that one has. So a label
holds the most that its visits could have brought, and pays for it period by period as it is needed. The
quantities are settled at the end, from the last visit backwards.
"""

import math

from mdirp.solving.search.kernels.draws import uniform
from mdirp.solving.search.kernels.estimates import least_after, least_to_go
from mdirp.solving.search.kernels.labels import admit, carried, is_beaten, lasts_until, promise_of
from mdirp.solving.search.kernels.network import SLACK
from mdirp.solving.search.kernels.packing import headroom, item_index, put, start_load
from mdirp.solving.search.kernels.workspace import Label, Option, Step, Work
from mdirp.solving.search.machinery.compiled import inline, kernel


@kernel
def _consume(work: Work, step: Step, label: Label) -> None:
    """Pay for the period's need, the cheaper product first. What the visits could not bring is overload."""
    last, short = label.last, 0.0
    for tank in range(len(work.customer.tanks)):
        own = step.ranges[tank]
        short += max(0.0, own.need - max(own.before, last.received[tank]))
    used = step.need - step.before - short
    cheap = min(used, label.cheap)
    label.cost += cheap * label.cheap_unit + (used - cheap) * label.dear_unit
    label.cost += short * last.shortage_price if short > SLACK else 0.0
    label.cheap, label.spare = label.cheap - cheap, max(0.0, label.spare - used)
    if label.cheap <= 0:
        label.cheap, label.cheap_unit = label.spare, label.dear_unit
    label.key = label.cost + min(0.0, label.cheap_unit - step.later_unit) * label.cheap
    label.key += min(0.0, label.dear_unit - step.later_unit) * (label.spare - label.cheap)
    lasts = lasts_until(work, last.received, step.period + 1)
    admit(work, step, least_to_go(work, step.period, lasts, step.need + label.spare))


@kernel
def carry_open(work: Work, step: Step, parent: Label) -> None:
    _consume(work, step, carried(step, parent))


@kernel
def extend_open(work: Work, step: Step, parent: Label, option: Option) -> None:
    """Try an option after a label. Where the plant's input runs short, also try it with a new pickup."""
    ratio, last, outlook = work.customer.ratio, parent.last, option.depot.outlook
    drawn = last.drawn if last.account is option.depot.account else 0.0
    supply = (outlook.supply - drawn) / ratio if ratio else math.inf
    _visit(work, step, parent, option, supply, drawn, False)
    if supply < min(option.room, step.top - step.before - parent.spare) - SLACK and outlook.more > 0:
        _visit(work, step, parent, option, supply + outlook.more / ratio, drawn - outlook.more, True)


@kernel
def _visit(
    work: Work, step: Step, parent: Label, option: Option, supply: float, drawn: float, trip: bool
) -> None:
    depot, ratio, last, label = option.depot, work.customer.ratio, parent.last, step.labels[step.label_count]
    cost, unit, room, price = parent.cost + option.fixed, option.unit, option.room, work.overload.price
    if trip:
        cost, unit = cost + depot.outlook.trip_cost, unit + ratio * depot.outlook.surcharge
    if depot.plant.throughput - depot.load < room:
        room, price = max(0.0, depot.plant.throughput - depot.load), work.overflow.price
    offered = room
    if supply < room:
        room, price = max(0.0, supply), ratio * (work.missing.price + depot.outlook.surcharge)
        offered = min(offered, room + parent.spare) if last.account is depot.account else room

    used, lowest = step.need - step.before, min(unit, parent.cheap_unit) if parent.spare else unit
    spare = max(0.0, min(step.top - step.before, parent.spare + room) - used)
    key = cost + lowest * used + min(0.0, lowest - step.later_unit) * spare
    to_go = least_after(work, step, step.need + spare)
    if promise_of(work, step, key, spare, to_go) >= step.cutoff or is_beaten(
        work, step, key, spare, step.covers
    ):
        return
    gain = _fill(work, step, last, label, option, room)
    label.cost, label.fixed, label.expires = cost, parent.fixed + max(0.0, option.fixed), step.covers
    label.last, label.parent, label.step, label.option, label.with_trip = label, last, step, option, trip
    label.account, label.drawn, label.shortage_price = depot.account, drawn + gain * ratio, price + unit
    label.spare = parent.spare + gain
    label.room = min(offered, label.spare)
    _merge(parent, label, unit)
    _consume(work, step, label)


@inline
def _merge(parent: Label, label: Label, unit: float) -> None:
    """Price the label's spare product from the parent's two parts and the visit's own, cheapest first."""
    one, two, three = parent.cheap, parent.spare - parent.cheap, label.room
    first, second, third = parent.cheap_unit, parent.dear_unit, unit
    early = parent.spare
    if third <= second:
        two, three, second, third, early = three, two, third, second, one
        if second <= first:
            one, two, first, second, early = two, one, second, first, 0.0
    rest = label.spare - one
    two = min(two, rest)
    label.cheap, label.cheap_unit, label.dear_unit = one, first, third
    if rest > SLACK:
        label.dear_unit += (second - third) * two / rest
    label.early = early / parent.spare if early > SLACK else 0.0


@inline
def _fill(work: Work, step: Step, last: Label, label: Label, option: Option, room: float) -> float:
    """Let the label receive all that the option can bring, soonest needs first. Return how much that is."""
    tanks, packed, wanted = len(work.customer.tanks), bool(option.type.compartments), 0.0
    for tank in range(tanks):
        own = step.ranges[tank]
        label.received[tank] = max(own.before, last.received[tank])
        wanted += max(0.0, own.top - label.received[tank])
    if wanted <= min(room, option.sure) or (tanks == 1 and not packed):
        for tank in range(tanks):
            label.received[tank] += min(room, max(0.0, step.ranges[tank].top - label.received[tank]))
        return min(wanted, room)
    if packed:
        start_load(work, option)
    gain, full = 0.0, 0
    for until in range(step.period, work.end + 1):
        for tank in range(tanks):
            top, later = step.ranges[tank].top, until + work.leads[tank] * (until > step.period)
            goal = min(top, work.steps[later].ranges[tank].need) if later < work.end else top
            more = min(goal - label.received[tank], room - gain)
            if more <= 0 or full >> tank & 1:
                continue
            if packed:
                index = item_index(work, tank)
                item = work.items[index]
                if item.amount + more > item.size:
                    most = headroom(work, index) + item.base - item.amount
                    if most < more - SLACK:
                        more, full = max(0.0, most), full | 1 << tank
                    put(work, item, item.amount - item.base + more)
                else:
                    item.amount += more
            label.received[tank] += more
            gain += more
        if gain >= min(room, wanted) - work.net.epsilon:
            break
    return gain


@kernel
def read_open(work: Work, best: Label) -> None:
    """Write the schedule that ends in this label into the steps.

    Each visit brings what the earlier ones cannot, and as much more as fits if it is the cheaper one.
    """
    tanks, totals, label = len(work.customer.tanks), work.amounts, best.last
    surplus = best.spare if best.dear_unit < 0 else best.cheap if best.cheap_unit < 0 else 0.0
    compact = work.net.packed and uniform(work) < work.parameters.compact
    for tank in range(tanks):
        totals[tank] = work.steps[work.end - 1].ranges[tank].need
        if surplus > SLACK:
            totals[tank] += max(0.0, label.received[tank] - totals[tank]) * surplus / best.spare
    while label.option:
        step, option, left = label.step, label.option, label.room
        step.chosen, step.with_trip = option, label.with_trip
        for tank in range(tanks):
            step.lots[tank] = max(
                0.0, totals[tank] - max(step.ranges[tank].before, label.parent.received[tank])
            )
            left -= step.lots[tank]
        if label.parent.option:
            _postpone(work, step, label, left, compact)
        for tank in range(tanks):
            step.lots[tank] = step.lots[tank] if step.lots[tank] > work.net.epsilon else 0.0
            totals[tank] -= step.lots[tank]
        label = label.parent


@inline
def _postpone(work: Work, step: Step, label: Label, left: float, compact: bool) -> None:
    """Move product from the earlier visits to this one, as far as there is room for it."""
    tanks, packed = len(work.customer.tanks), bool(label.option.type.compartments)
    if packed:
        start_load(work, label.option)
        for tank in range(tanks):
            put(work, work.items[item_index(work, tank)], step.lots[tank])
    for tank in range(tanks):
        before = step.ranges[tank].before
        kept = before + label.early * max(0.0, label.parent.received[tank] - before)
        more = min(left, work.amounts[tank] - kept - step.lots[tank])
        if more > 0 and packed:
            index = item_index(work, tank)
            item = work.items[index]
            more = min(more, item.size - item.amount if compact else headroom(work, index) - step.lots[tank])
            put(work, item, step.lots[tank] + max(0.0, more))
        if more > 0:
            step.lots[tank] += more
            left -= more
