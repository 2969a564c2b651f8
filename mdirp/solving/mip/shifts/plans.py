"""From a plan to a start for the model, and from the model's solution to a plan."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from mdirp.model.compartments import assign
from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.shifts import Shift, shifts_of
from mdirp.solving.mip.shifts.candidates import Candidate, ShiftPricers
from mdirp.solving.mip.shifts.model import Load, ShiftModel
from mdirp.solving.mip.stocks import suggest


def shifts_in(m: ShiftModel | ShiftPricers, plan: Plan) -> list[Shift]:
    fetching, delivering = shifts_of(m.net, plan)
    return list(dict.fromkeys(delivering + fetching))


def suggest_plan(m: ShiftModel, plan: Plan) -> None:
    """Give the solver the plan as its start. The solver fills in whatever the plan leaves open."""
    pricers, number = ShiftPricers(m.net), {shift.outline: n for n, shift in enumerate(m.candidates)}
    taken: Counter[int] = Counter()
    routes: dict[int, Route] = {}
    for shift in shifts_in(m, plan):
        driven = pricers.as_driven(shift)
        if driven is None or driven.outline not in number:
            return
        taken[number[driven.outline]] += 1
        routes |= {
            m.load_number[Load.of(driven, t)]: r for t, r in zip(driven.tours, shift.routes, strict=True)
        }
    for n, z in m.z.items():
        z.set_value(taken[n], skip_validation=True)
    shifts = [m.candidates[n] for n in taken.elements()]
    suggest(m.u, routes)
    suggest(m.visit, ((c, m.loads[load].period) for load in routes for c in m.loads[load].customers))
    suggest(m.any_pickup, ((shift.plant, shift.period) for shift in shifts if shift.supplier is not None))
    suggest(m.is_open, (shift.plant for shift in shifts))
    working = Counter((shift.plant, shift.type, shift.period) for shift in shifts)
    for (j, kind), owned in m.owned.items():
        owned.set_value(max(working[j, kind, t] for t in m.periods), skip_validation=True)
    drops = {load: _drops(m, route) for load, route in routes.items()}
    suggest(m.listed, ((k, m.loads[load].period) for load in drops for k in drops[load]))
    suggest(m.given, ())
    for load in m.parts.keys() & drops.keys():
        _suggest_compartments(m, load, drops[load])


def _drops(m: ShiftModel, route: Route) -> dict[int, float]:
    index = m.net.tank_index
    return {index[s.customer, product]: amount for s in route.stops for product, amount in s.drops.items()}


def _suggest_compartments(m: ShiftModel, load: int, drops: dict[int, float]) -> None:
    """A compartment that is left empty goes to the part with the least room to spare."""
    sizes = m.net.types[m.loads[load].type].compartments or ()
    amounts = [sum(drops.get(k, 0.0) for k in tanks) for tanks in m.parts[load]]
    owners = assign(sizes, amounts)
    given: Counter[tuple[int, float]] = Counter()
    spare = {part: -amount for part, amount in enumerate(amounts) if amount > 0} or {0: 0.0}
    for size, owner in sorted(zip(sizes, owners or (), strict=False), key=lambda pair: pair[1] is None):
        part = min(spare, key=spare.__getitem__) if owner is None else owner
        given[part, size] += 1
        spare[part] += size
    for part in range(len(amounts)):
        for size in sizes:
            m.given[load, part, size].set_value(given[part, size] if owners else None)


def keep_as_suggested(*groups: Any) -> None:
    for variables in groups:
        for variable in variables.values():
            if variable.value is not None:
                variable.bounds = variable.value, variable.value


def solved_plan(m: ShiftModel) -> Plan:
    """Return the solution as a plan, without empty pickups. Of several alike, the first are full."""
    net, pickups, routes = m.net, [], []
    to_fetch = {key: m.quantity(amount) for key, amount in m.r.items()}
    to_make = Counter((c.supplier, c.plant, c.type, c.period) for c in _solved_shifts(m))
    numbers: Counter[tuple[int, int]] = Counter()
    for shift in _solved_shifts(m):
        amount = 0.0
        if shift.supplier is not None:
            key = shift.supplier, shift.plant, shift.type, shift.period
            amount = _next_load(to_fetch[key], to_make[key], net.types[shift.type].capacity)
            to_fetch[key], to_make[key] = round(to_fetch[key] - amount, 8), to_make[key] - 1
        numbers[shift.period, shift.plant] += bool(amount or shift.tours)
        trip: dict[str, Any] = {
            "period": shift.period + 1,
            "plant": net.plants.ids[shift.plant],
            "shift": numbers[shift.period, shift.plant],
            "vehicle": net.types[shift.type].id,
        }
        if amount and shift.supplier is not None:
            pickups.append(Pickup(**trip, supplier=net.supplier_ids[shift.supplier], quantity=amount))
        for tour in shift.tours:
            load = m.load_number[Load.of(shift, tour)]
            routes.append(Route(**trip, stops=tuple(_solved_stop(m, load, customer) for customer in tour)))
    return Plan(policy=m.policy, pickups=tuple(pickups), routes=tuple(routes))


def _next_load(amount: float, trips: int, capacity: float) -> float:
    return amount / trips if amount > capacity * trips else min(amount, capacity)


def _solved_shifts(m: ShiftModel) -> Iterator[Candidate]:
    taken = [m.candidates[n] for n, z in m.z.items() for _ in range(round(z.value))]
    return iter(sorted(taken, key=lambda shift: (shift.period, shift.plant, not shift.tours)))


def _solved_stop(m: ShiftModel, load: int, customer: int) -> Stop:
    """Return the stop with the tanks that get something, or if none does, with one that may be listed."""
    t, net = m.loads[load].period, m.net
    listed = [k for k in m.tanks_of[customer] if m.served(k, t).value > 0.5]
    drops = {net.product_ids[net.tank_product[k]]: m.quantity(m.q[load, k]) for k in listed}
    given = {product: amount for product, amount in drops.items() if amount}
    return Stop.of(net.customer_ids[customer], given or {next(iter(drops)): 0.0})
