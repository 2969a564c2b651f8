"""A shift's timetable, as spans that can be joined in constant time (Vidal et al. 2013)."""

from mdirp.solving.search.kernels.network import SLACK, Plant, Site, Source, VehicleType
from mdirp.solving.search.kernels.solution import BOTH_WAYS, FORWARD, UNTIMED, Shift, Span
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import inline, kernel


@inline
def excess(amount: float, limit: float) -> float:
    return amount - limit if amount - limit > SLACK else 0.0


@inline
def served(site: Site) -> Span:
    return site.service, 0.0, site.opens, site.closes


@inline
def joined(one: Span, drive: float, two: Span) -> Span:
    hours, late, earliest, latest = one
    more_hours, more_late, opens, closes = two
    reached = hours - late + drive
    wait, warp = max(opens - reached - latest, 0.0), max(earliest + reached - closes, 0.0)
    earliest, latest = max(opens - reached, earliest) - wait, min(closes - reached, latest) + warp
    return hours + more_hours + drive + wait, late + more_late + warp, earliest, latest


@inline
def lateness(work: Work, kind: VehicleType, span: Span) -> float:
    late = excess(span[1], 0.0) + excess(span[0], kind.max_hours)
    return late + work.late.toll if late else 0.0


@inline
def time_cost(work: Work, kind: VehicleType, span: Span) -> float:
    """Return what a whole shift with this span costs in wages and penalties."""
    return kind.per_hour * span[0] + work.late.price * lateness(work, kind, span)


@inline
def current_time_cost(work: Work, shift: Shift) -> float:
    return shift.type.per_hour * shift.hours + work.late.price * shift.late


@kernel
def fetching(plant: Plant, source: Source, pace: float) -> Span:
    """Return the span from the start of a shift until it is back with its pickup, if it makes one."""
    span = served(plant.passing)
    if source:
        return joined(joined(span, source.out * pace, served(source.supplier.site)), source.back * pace, span)
    return span


@kernel
def time_forward(work: Work, shift: Shift) -> tuple[Span, float]:
    """Give each visit the span up to it. Return the whole shift's span and its hours without waiting."""
    hours, pace, visit = work.net.hours, shift.type.pace, shift.end
    span = fetching(shift.depot.plant, shift.pickup.source, pace)
    busy = span[0]
    while True:
        visit.clock.up_to = span
        drive = hours[visit.node][visit.next.node] * pace
        visit = visit.next
        span = joined(span, drive, served(visit.site))
        busy += drive + visit.site.service
        if visit is shift.end:
            shift.spans = FORWARD
            return span, busy


@kernel
def time_both_ways(work: Work, shift: Shift) -> None:
    """Bring all of a shift's spans up to date. The onward ones are needed only where a stop may be added."""
    if shift.spans == UNTIMED:
        time_forward(work, shift)
    hours, pace, visit = work.net.hours, shift.type.pace, shift.end
    span = served(visit.site)
    while True:
        visit.clock.onward = span
        visit = visit.previous
        if visit is shift.end:
            shift.spans = BOTH_WAYS
            return
        span = joined(served(visit.site), hours[visit.node][visit.next.node] * pace, span)
