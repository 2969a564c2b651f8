"""Giving up a repair that has cost too much already. That saves a quarter of all reinsertions."""

from mdirp.solving.search.general.kernels.shifts import flush
from mdirp.solving.search.general.kernels.tables import OVERLOAD, PENALTIES, Network, Solution, Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE

_OVERLOAD_THAT_STAYS = 0.4
"""Other quantities or a larger type can undo it."""


@kernel
def set_dues(net: Network, now: Solution, kept: Solution, work: Work) -> None:
    """What the removed customers from each one on should still add: the stock and the detours they had."""
    rules, due = net.rules[0], 0.0
    for index in range(work.run[0].removed - 1, -1, -1):
        customer = work.removed[index]
        for period in range(rules.periods):
            old, new = kept.visits[period, customer], now.visits[period, customer]
            due -= 0.0 if new.shift == NONE else new.holding
            due += 0.0 if old.shift == NONE else old.holding
            if old.shift != NONE and new.shift == NONE:
                shift = kept.shifts[period, old.shift]
                kind, home = net.types[shift.type], rules.customers + shift.plant
                left = home if old.opens else old.previous
                right = home if old.next == NONE or kept.visits[period, old.next].opens else old.next
                detour = net.distance_to[customer, left] + old.leg - net.distance[left, right]
                due += detour * kind.per_distance + net.sites[customer].service * kind.per_hour
        work.dues[index] = due


@inline
def is_hopeless(net: Network, now: Solution, kept: Solution, work: Work, rise: float) -> bool:
    """`rise` is what is still due less what the move may cost. The plants' accounts are not settled yet."""
    flush(net, now, work)
    rise += now.totals[0].cost + now.totals[0].bias - kept.totals[0].cost - kept.totals[0].bias
    for entry in range(work.run[0].touched):
        rise -= now.accounts[work.touched[entry]].cost - kept.accounts[work.touched[entry]].cost
    for penalty in range(PENALTIES):
        more = now.broken[penalty] - kept.broken[penalty]
        if penalty == OVERLOAD:
            rise += work.penalties[penalty].price * (more if more < 0 else _OVERLOAD_THAT_STAYS * more)
        else:
            rise -= work.penalties[penalty].price * kept.broken[penalty]
    return bool(rise > 0)
