"""Random numbers, by xorshift, and random picks from the solution."""

from mdirp.solving.search.kernels.solution import Depot, Route, Shift, Visit
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import kernel

_LOW_57, _LOW_53 = 2**57 - 1, 2**53 - 1


@kernel
def uniform(work: Work) -> float:
    """Return a number in [0, 1). The masks make the shifts of a signed integer logical ones."""
    bits = work.random
    bits ^= bits << 13
    bits ^= bits >> 7 & _LOW_57
    bits ^= bits << 17
    work.random = bits
    return (bits >> 11 & _LOW_53) * 2.0**-53


@kernel
def below(work: Work, bound: int) -> int:
    return int(uniform(work) * bound)


@kernel
def some_shift(work: Work, depot: Depot) -> Shift:
    """Return null if the depot has none."""
    shift = depot.first
    for _ in range(below(work, depot.shifts)):
        shift = shift.next
    return shift


@kernel
def some_route(work: Work, shift: Shift) -> Route:
    """Return null if the shift has none."""
    route = shift.first
    for _ in range(below(work, shift.routes)):
        route = route.next
    return route


@kernel
def some_stop(work: Work, route: Route) -> Visit:
    visit = route.start.next
    for _ in range(below(work, route.stops)):
        visit = visit.next
    return visit
