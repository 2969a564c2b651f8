"""Giving up a repair that has cost too much already. That saves a third of all reinsertions."""

from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.records import NONE
from mdirp.solving.search.plain.kernels.tables import Network, Solution, Work

_LEEWAY = 0.1
"""As a share of a visit's cost."""
_OVERLOAD_THAT_STAYS = 0.3
"""`relief` can undo the rest."""


@kernel
def set_dues(net: Network, now: Solution, kept: Solution, work: Work, period: int) -> None:
    """What the removed customers from each one on should still add: the stock and the detours they had."""
    rules, run, due = net.rules[0], work.run[0], 0.0
    for index in range(run.removed - 1, -1, -1):
        customer = work.removed[index]
        site, span = net.customers[customer], work.spans[customer]
        for when in range(span.begin if run.whole else period, span.end if run.whole else period + 1):
            old = kept.visits[when, customer]
            if old.route == NONE:
                continue
            due += old.quantity * (site.holding * (rules.periods - when) - site.worth)
            if now.visits[when, customer].route == NONE:
                home = rules.customers + kept.routes[when, old.route].plant
                left = home if old.previous == NONE else old.previous
                bypass = net.distance[left, home if old.next == NONE else old.next]
                due += (net.distance_to[customer, left] + old.leg - bypass) * rules.per_distance
        work.dues[index] = due


@inline
def is_hopeless(net: Network, now: Solution, kept: Solution, work: Work, rise: float, price: float) -> bool:
    """`rise` is what is still due less what the move may cost, and `price` that of overload."""
    rules, run, new, old = net.rules[0], work.run[0], now.totals[0], kept.totals[0]
    overload = new.overload - old.overload
    overload *= _OVERLOAD_THAT_STAYS if overload > 0 else 1.0
    rise += new.cost - old.cost + price * overload
    rise -= run.missing_price * old.missing + run.overlength_price * old.overlength
    for entry in range(run.touched if rules.fixed_cost else 0):
        for period in range(rules.periods):
            mine, theirs = now.depots[work.touched[entry], period], kept.depots[work.touched[entry], period]
            more = max(mine.routes, mine.supplier != NONE) - max(theirs.routes, theirs.supplier != NONE)
            rise += more * rules.fixed_cost
    return bool(rise > _LEEWAY * run.visit_cost)
