"""The few options that a period keeps for a customer: those that no other beats for every quantity."""

import math

from mdirp.solving.search.kernels.clock import excess
from mdirp.solving.search.kernels.draws import uniform
from mdirp.solving.search.kernels.network import VehicleType
from mdirp.solving.search.kernels.outlook import supply_charge
from mdirp.solving.search.kernels.packing import fits, key_of, misfit
from mdirp.solving.search.kernels.solution import Depot, Route, Shift, Visit
from mdirp.solving.search.kernels.workspace import Option, Step, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import Table

_SMALL_MISFIT = 0.02
"""As a share of a vehicle. If even this little would cost too much, a misfit is not measured."""


@kernel
def loading_cost(work: Work, option: Option, quantities: Table[float], load: float, limit: float) -> float:
    """Return the penalties for a delivery that does not fit the vehicle or the plant's throughput.

    Past the limit the answer may be too high or too low.
    """
    depot, cost = option.depot, work.overload.price * excess(load, option.room)
    if (
        option.type.compartments
        and load > option.sure
        and cost < limit
        and not fits(work, option, quantities)
    ):
        if work.overload.price * _SMALL_MISFIT * option.type.capacity >= limit:
            return math.inf
        cost = max(cost, work.overload.price * misfit(work, option, quantities))
    if cost > 0 and not (option.route and option.route.overload):
        cost += work.overload.price * work.overload.toll
    if depot.plant.throughput < math.inf:
        over = excess(depot.load + load, depot.plant.throughput) - excess(depot.load, depot.plant.throughput)
        cost += work.overflow.price * over
    return cost


@kernel
def propose(
    work: Work,
    step: Step,
    depot: Depot,
    kind: VehicleType,
    shift: Shift,
    route: Route,
    after: Visit,
    fixed: float,
) -> None:
    """Add an option for the period, unless another is as good whatever the quantity.

    The period's largest delivery is in `Work.amounts`.
    """
    option, outlook = step.options[step.option_count], depot.outlook
    if work.noise:
        fixed *= 1 + work.noise * (uniform(work) - 0.5)
    option.depot, option.type, option.shift, option.route, option.after = depot, kind, shift, route, after
    option.fixed, option.unit = fixed, step.unit + work.customer.ratio * outlook.unit
    retyped = bool(route) and kind is not shift.type
    option.room = (
        kind.capacity if not route else max(0.0, kind.capacity - route.load) if retyped else route.room
    )
    option.sure = 0.0 if kind.compartments else option.room
    for index in range(0 if work.exact else step.option_count):
        if _beats(work, step, step.options[index], option):
            return
    if kind.compartments:
        option.key = route.key if route and not retyped else key_of(route, kind.compartments)
    if work.exact:
        cost = fixed + supply_charge(work, outlook, work.drawn)[0]
        limit = work.ceiling + (work.ceiling_unit - outlook.unit) * work.drawn
        cost += loading_cost(work, option, work.amounts, step.most, limit - cost)
        if cost < limit:
            work.ceiling, work.ceiling_unit = cost, outlook.unit
            step.options[step.option_count], step.options[0] = step.options[0], option
            step.option_count = 1
        return
    if kind.compartments and option.room >= step.most and fits(work, option, work.amounts):
        option.sure = step.most
    roomiest = not route and kind.capacity >= work.customer.largest
    worst = fixed + _shortfall(work, step, option, 0.0 if roomiest else step.most)
    if worst < work.ceiling:
        work.ceiling, work.ceiling_unit = worst, outlook.unit
    _keep_unbeaten(work, step)


@inline
def _shortfall(work: Work, step: Step, option: Option, load: float) -> float:
    """Return the most that an option may cost beyond its price, for a delivery of up to this load."""
    depot, cost = option.depot, work.overload.price * max(0.0, load - option.sure)
    if depot.plant.throughput < math.inf:
        cost += work.overflow.price * min(step.most, excess(depot.load + step.most, depot.plant.throughput))
    return cost + supply_charge(work, depot.outlook, step.top * work.customer.ratio)[0]


@inline
def _beats(work: Work, step: Step, option: Option, other: Option) -> bool:
    """Return whether `option` costs no more than `other` for any delivery."""
    margin = other.fixed - option.fixed - max(0.0, option.unit - other.unit) * step.most
    if margin < 0:
        return False
    load = 0.0 if not option.route and option.type is other.type else min(other.room, step.most)
    if option.depot is other.depot:
        return margin >= work.overload.price * max(0.0, load - option.sure)
    return margin >= _shortfall(work, step, option, load)


@inline
def _keep_unbeaten(work: Work, step: Step) -> None:
    """Take the newest option in. If there are too many, the dearest goes, unless it has the most room."""
    options, newest, count = step.options, step.options[step.option_count], 0
    for index in range(step.option_count + 1):
        option = options[index]
        if option is newest or not _beats(work, step, newest, option):
            options[index], options[count] = options[count], option
            count += 1
    if count > work.parameters.options:
        roomiest, dearest = 0, 0
        for index in range(count):
            roomiest = index if options[index].room > options[roomiest].room else roomiest
        for index in range(count):
            if dearest == roomiest or (index != roomiest and options[index].fixed > options[dearest].fixed):
                dearest = index
        count -= 1
        options[dearest], options[count] = options[count], options[dearest]
    step.option_count = count
