"""A plan as the trips of its shifts, with their numbers, loads and times. Every view starts from here."""

from collections import OrderedDict
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from threading import Lock

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance, Vehicle
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Pickup, Plan, Route, Stop
from mdirp.model.shifts import Shift
from mdirp.model.timetable import Call

_ABOUT_TRUCKS = {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "compartments"}
_MOST_KEPT = 8


@dataclass(frozen=True)
class NetworkTraits:
    """What a network has beyond the paper's problem. What it lacks is not shown."""

    trucks: bool
    """Whether it matters which vehicle makes which trip."""
    types: bool
    hours: bool
    products: bool
    loadings: bool
    """Whether there is more to a load than its size."""
    orders: bool
    tanks: bool
    """Whether any customer has a tank."""

    @classmethod
    def of(cls, instance: Instance) -> "NetworkTraits":
        net = arrays_of(instance)
        products = instance.products is not None
        # A road server gives hours unasked, and they show only once something else needs them.
        timed = net.timed and (not instance.roads or bool(net.rules - {"no_road"}))
        return cls(
            trucks=timed or products or bool(net.rules & _ABOUT_TRUCKS),
            types=len(net.types) > 1,
            hours=timed,
            products=products,
            loadings=products or "compartments" in net.rules,
            orders=bool(net.orders),
            tanks=not net.ordered.all(),
        )


@dataclass(frozen=True)
class Trip:
    decision: Pickup | Route
    shift: Shift
    vehicle: Vehicle
    order: int
    """Its place in the shift, from 1."""
    number: int | None
    """What tables and maps call a route by. A pickup has none."""
    load: float
    distance: float
    starts: float
    calls: tuple[Call, ...]
    """Their times mean something where the network has hours."""

    @property
    def name(self) -> str:
        return f"Route {self.number}" if self.number else "Pickup"

    @property
    def fill(self) -> float:
        return self.load / self.vehicle.capacity

    @property
    def ends(self) -> float:
        return self.calls[-1].leaves if self.calls else self.starts

    @property
    def visits(self) -> list[Call]:
        """The calls away from the plant."""
        return [call for call in self.calls if call.purpose in ("fetch", "unload")]

    @property
    def stops(self) -> tuple[Stop, ...]:
        return self.decision.stops if isinstance(self.decision, Route) else ()

    @property
    def places(self) -> list[str]:
        trip = self.decision
        return [trip.supplier] if isinstance(trip, Pickup) else [stop.customer for stop in trip.stops]


class Itinerary:
    """A plan's trips. Callers share one through `itinerary_of`, so nothing may write to it."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance, self.plan = instance, plan
        self.ledger, self.traits = Ledger(instance, plan), NetworkTraits.of(instance)
        self.sites = instance.sites
        """By node."""

    @cached_property
    def names_trucks(self) -> bool:
        """Whether views name the trucks. They also do if the plan gives a pickup a vehicle of its own."""
        ledger = self.ledger
        return self.traits.trucks or bool((ledger.vehicles > ledger.routes.clip(ledger.pickups)).any())

    @cached_property
    def by_shift(self) -> dict[Shift, list[Trip]]:
        """Each shift's trips, by period, plant and truck. Routes are numbered in that order."""
        ledger, trips, routes = self.ledger, {}, 0
        decisions: tuple[Pickup | Route, ...] = (*self.plan.pickups, *self.plan.routes)
        lengths = dict(zip(map(id, decisions), ledger.pickup_lengths + ledger.route_lengths, strict=True))
        for shift in sorted(ledger.shifts, key=lambda shift: (shift.period, shift.plant, shift.number)):
            trips[shift] = self._trips_of(shift, routes, lengths)
            routes += len(shift.routes)
        return trips

    def _trips_of(self, shift: Shift, routes_before: int, lengths: dict[int, float]) -> list[Trip]:
        table = self.ledger.timetables[shift] if self.traits.hours else None
        vehicle, clock, trips = self.vehicle(shift), table.start if table else 0.0, []
        for index, decision in enumerate(shift.trips):
            calls = tuple(call for call in table.calls if call.trip == index) if table else ()
            if isinstance(decision, Pickup):
                number, load = None, decision.quantity
            else:
                number, load = routes_before + index - len(shift.pickups) + 1, decision.load
            length = lengths[id(decision)]
            trips.append(Trip(decision, shift, vehicle, index + 1, number, load, length, clock, calls))
            clock = trips[-1].ends
        return trips

    def trips(self, period: int | None = None) -> list[Trip]:
        return [t for shift, own in self.by_shift.items() if period in (None, shift.period) for t in own]

    def routes(self, period: int | None = None) -> list[tuple[Trip, Route]]:
        return [(trip, trip.decision) for trip in self.trips(period) if isinstance(trip.decision, Route)]

    def pickups(self, period: int | None = None) -> list[tuple[Trip, Pickup]]:
        return [(trip, trip.decision) for trip in self.trips(period) if isinstance(trip.decision, Pickup)]

    def shifts(self, period: int | None = None, plant: str | None = None) -> list[Shift]:
        return [s for s in self.by_shift if period in (None, s.period) and plant in (None, s.plant)]

    def vehicle(self, shift: Shift) -> Vehicle:
        return self.instance.vehicle_types[shift.type]

    def truck(self, shift: Shift) -> str:
        """``Truck 2``, or ``Truck 2 (Rigid)``. Each plant counts its own, anew in each period."""
        return f"Truck {shift.number}" + (f" ({self.vehicle(shift).id})" if self.traits.types else "")

    def fill(self, shifts: list[Shift] | None = None) -> float | None:
        """What the routes carry, as a share of what their vehicles could."""
        shifts = self.ledger.shifts if shifts is None else shifts
        room = sum(len(shift.routes) * self.vehicle(shift).capacity for shift in shifts)
        return sum(route.load for shift in shifts for route in shift.routes) / room if room else None

    @cached_property
    def closed_plants(self) -> list[str]:
        """The optional plants that the plan leaves closed."""
        return list(compress((plant.id for plant in self.instance.plants), ~self.ledger.is_open))

    @property
    def busiest_period(self) -> int:
        return int(self.ledger.vehicles.sum(axis=0).argmax()) + 1

    def working_periods(self, most: int) -> list[int]:
        """Return the periods in which a truck goes out, in order. Of more than `most`, keep the busiest."""
        vehicles = self.ledger.vehicles.sum(axis=0)
        return sorted(int(at) + 1 for at in (-vehicles).argsort(kind="stable")[:most] if vehicles[at])

    @property
    def closing_stock(self) -> tuple[float, float]:
        """What is left in the customers' tanks, and in the plants'."""
        stocks = self.ledger.customer_stock, self.ledger.plant_stock
        customers, plants = (max(0.0, round(float(stock[:, -1].sum()), 4)) for stock in stocks)
        return customers, plants


_kept: OrderedDict[tuple[int, int], Itinerary] = OrderedDict()
_keeping = Lock()


def itinerary_of(instance: Instance, plan: Plan) -> Itinerary:
    """Return the plan's itinerary. A page asks for the same few many times, so the latest are kept."""
    key = id(instance), id(plan)
    with _keeping:
        itinerary = _kept[key] = _kept.pop(key) if key in _kept else Itinerary(instance, plan)
        if len(_kept) > _MOST_KEPT:
            _kept.popitem(last=False)
    return itinerary


def loads_on_board(route: Route) -> list[float]:
    """What is left in the vehicle after each stop."""
    left, loads = 0.0, []
    for stop in reversed(route.stops):
        loads.append(left)
        left += stop.load
    return loads[::-1]
