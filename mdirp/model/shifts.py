"""A plan's trips gathered into shifts: one vehicle, working for one plant in one period."""

from collections import Counter
from dataclasses import dataclass, field

from mdirp.model.arrays import Arrays
from mdirp.model.plan import Pickup, Plan, Route


@dataclass(eq=False)
class Shift:
    period: int
    plant: str
    number: int
    """Tells the plant's vehicles apart within the period."""
    type: int
    """Its place among the network's vehicle types."""
    pickups: list[Pickup] = field(default_factory=list)
    """At most one, in a valid plan."""
    routes: list[Route] = field(default_factory=list)

    @property
    def trips(self) -> list[Pickup | Route]:
        return [*self.pickups, *self.routes]


def shifts_of(net: Arrays, plan: Plan) -> tuple[list[Shift], list[Shift]]:
    """The shift of each pickup, and of each route. Without a number, the nth of each share one."""
    numbered: dict[tuple[int, str], int] = {}
    trips: tuple[Pickup | Route, ...] = (*plan.pickups, *plan.routes)
    for trip in trips:
        if trip.shift is not None:
            numbered[trip.period, trip.plant] = max(trip.shift, numbered.get((trip.period, trip.plant), 0))
    shifts: dict[tuple[int, str, int], Shift] = {}
    unnumbered: Counter[tuple[int, str, type]] = Counter()
    owners = []
    for trip in trips:
        number = trip.shift
        if number is None:
            unnumbered[trip.period, trip.plant, type(trip)] += 1
            number = (
                numbered.get((trip.period, trip.plant), 0) + unnumbered[trip.period, trip.plant, type(trip)]
            )
        key = trip.period, trip.plant, number
        if key not in shifts:
            shifts[key] = Shift(*key, net.type_of(trip))
        if isinstance(trip, Pickup):
            shifts[key].pickups.append(trip)
        else:
            shifts[key].routes.append(trip)
        owners.append(shifts[key])
    return owners[: len(plan.pickups)], owners[len(plan.pickups) :]
