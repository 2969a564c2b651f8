"""Whether a delivery fits an option's vehicle. A delivery is a row of `Work.trials`."""

from mdirp.solving.search.general.kernels.clock import excess
from mdirp.solving.search.general.kernels.packing import enough_of, pack
from mdirp.solving.search.general.kernels.tables import SLACK, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE, Row

TRIAL, LOWER, FITTED, LARGEST = range(4)
_SPARE_NODES = 2


@inline
def _place(net: Network, kind: Row, site: Row, index: int) -> int:
    """Where a tank's quantity stands among the amounts: with a meter, it joins the rest of its product."""
    return int(net.tanks[site.first_tank + index].product) if kind.metered else index


@kernel
def _pack_delivery(
    net: Network, now: Solution, work: Work, period: int, site: Row, option: Row, row: int
) -> tuple[float, int]:
    kind = net.types[option.type]
    count = now.cargo.shape[2] if kind.metered else site.tanks
    for place in range(count):
        work.amounts[place] = (
            now.cargo[period, option.head, place] if kind.metered and option.head != NONE else 0.0
        )
    for index in range(site.tanks):
        work.amounts[_place(net, kind, site, index)] += work.trials[row, index]
    room = kind.capacity if kind.metered else option.room
    return pack(net, work, kind, option.free, room, count, count + _SPARE_NODES)


@inline
def overload(
    net: Network, now: Solution, work: Work, period: int, site: Row, option: Row, row: int, load: float
) -> float:
    """How much the delivery, which comes to `load`, adds to what does not fit."""
    if option.free <= 0 or load <= option.sure:
        return excess(load, option.room)
    return max(0.0, _pack_delivery(net, now, work, period, site, option, row)[0] - float(option.excess))


@kernel
def fill_compartments(net: Network, now: Solution, work: Work, period: int, site: Row, option: Row) -> None:
    """Set FITTED to LOWER with its compartments topped up, and the empty ones used towards TRIAL."""
    kind, trials = net.types[option.type], work.trials
    free = _pack_delivery(net, now, work, period, site, option, LOWER)[1]
    for index in range(site.tanks):
        place = _place(net, kind, site, index)
        trials[FITTED, index] = trials[LOWER, index] + max(0.0, work.holds[place] - work.amounts[place])
    while free:
        neediest, most = NONE, SLACK
        for index in range(site.tanks):
            if trials[TRIAL, index] - trials[FITTED, index] > most:
                neediest, most = index, trials[TRIAL, index] - trials[FITTED, index]
        if neediest == NONE:
            break
        size, members = enough_of(net, kind, free, most)
        trials[FITTED, neediest] += size
        free -= members
    for index in range(site.tanks):
        trials[FITTED, index] = min(trials[FITTED, index], max(trials[LARGEST, index], trials[TRIAL, index]))
