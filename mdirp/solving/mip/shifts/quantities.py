"""M2 under the later rules: for fixed routes, the best quantities, tanks, compartments and pickups."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from mdirp.model.arrays import arrays_of
from mdirp.model.plan import Pickup, Plan, Route
from mdirp.solving.effort import Effort
from mdirp.solving.job import Job
from mdirp.solving.mip.program import Expression, Rows
from mdirp.solving.mip.shifts import constraints
from mdirp.solving.mip.shifts.candidates import Candidate, ShiftPricers
from mdirp.solving.mip.shifts.model import ShiftModel
from mdirp.solving.mip.shifts.plans import keep_as_suggested, shifts_in, solved_plan, suggest_plan

_MOST_PICKUPS, _MOST_LOADINGS = 400, 150
"""With more to choose from, the pickup trips or the tanks and compartments stay as they are."""
_SECONDS = 5
"""A safety net: node limits do not bound the time that a model spends at its root."""


def plans_on(
    job: Job, routes: Sequence[Route], pickups: Sequence[Pickup] | None, effort: Effort
) -> Iterator[Plan]:
    """Unchecked decisions that keep each route in its shift: as they are, and without idle stops."""
    net = arrays_of(job.instance)
    if not effort.affords(net.demand.size):
        return
    pricers = ShiftPricers(net)
    given = Plan(policy=job.policy, pickups=tuple(pickups or ()), routes=tuple(routes))
    driven = [shift for each in shifts_in(pricers, given) if (shift := pricers.as_driven(each))]
    if sum(len(shift.tours) for shift in driven) < len(routes):
        return
    candidates = [*_with_any_pickup(pricers, driven), *pricers.pickups_alone()]
    few_pickups = pickups is None or sum(c.supplier is not None for c in candidates) <= _MOST_PICKUPS
    model = ShiftModel(job.instance, job.policy, candidates if few_pickups else list(dict.fromkeys(driven)))
    if pickups is not None:
        suggest_plan(model, given)
        if not few_pickups:
            keep_as_suggested(model.z, model.u, model.visit, model.any_pickup, model.owned, model.is_open)
        if len(model.given) + len(model.listed) > _MOST_LOADINGS:
            keep_as_suggested(model.given, model.listed)
    if model.solve((*constraints.CONSTRAINTS, _every_route), model.cost(), effort.within(_SECONDS)).found:
        plan = solved_plan(model)
        yield plan
        yield _without_idle_stops(pricers, plan)


def _with_any_pickup(pricers: ShiftPricers, driven: Sequence[Candidate]) -> Iterator[Candidate]:
    for period, plant, kind, _, tours, _ in driven:
        for supplier in (None, *pricers.suppliers(period, plant, kind)) if tours else ():
            if candidate := pricers.candidate(period, plant, kind, supplier, tours):
                yield candidate


def _every_route(m: ShiftModel) -> Rows:
    """Each shift with routes works, with one pickup or another or none."""
    versions: dict[object, Expression] = defaultdict(int)
    for shift, z in zip(m.candidates, m.z.values(), strict=True):
        if shift.tours:
            versions[shift.period, shift.tours] += z
    for working in versions.values():
        yield working == 1


def _without_idle_stops(pricers: ShiftPricers, plan: Plan) -> Plan:
    """Drop the stops that deliver nothing, in each shift that costs no more without them."""
    routes: list[Route] = []
    for shift in shifts_in(pricers, plan):
        whole, before = shift.routes, pricers.as_driven(shift)
        busy = (r.model_copy(update={"stops": tuple(stop for stop in r.stops if stop.load)}) for r in whole)
        shift.routes = [route for route in busy if route.stops]
        after = pricers.as_driven(shift)
        routes += shift.routes if before and after and after.cost <= before.cost else whole
    return plan.model_copy(update={"routes": tuple(routes)})
