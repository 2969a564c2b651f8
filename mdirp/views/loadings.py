"""How each route's tanker is loaded."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from mdirp.model.compartments import loading
from mdirp.model.plan import Route
from mdirp.model.shifts import Shift
from mdirp.views.colours import product_colours
from mdirp.views.itinerary import Itinerary, Trip
from mdirp.views.sentences import period_label, volume
from mdirp.views.tables import Column, Row, Table


@dataclass(frozen=True)
class Part:
    """A compartment; or, where the type has none, one product's share of the room."""

    size: float
    quantity: float
    product: str
    """"Empty" where it is."""
    customer: str
    """Empty unless the part goes to one stop."""
    colour: str
    amount: str
    """Its quantity in words."""
    room: str
    """A compartment's size in words."""

    @property
    def in_full(self) -> str:
        return " of ".join(dict.fromkeys(filter(None, (self.amount, self.room))))

    @property
    def level(self) -> float:
        return min(1.0, self.quantity / self.size)


@dataclass(frozen=True)
class Tanker:
    title: str
    remark: str
    parts: tuple[Part, ...]
    divided: bool
    """Whether the parts are compartments."""

    @property
    def widths(self) -> list[float]:
        """The parts' relative widths. They follow the sizes, but a small part keeps room for its words."""
        mean = sum(part.size for part in self.parts) / len(self.parts)
        return [max(0.7, part.size / mean) for part in self.parts]


def tanker_of(itinerary: Itinerary, trip: Trip) -> Tanker | None:
    """Return the drawing of a trip's load, or None for a pickup or for one product in one tank."""
    instance, vehicle, route = itinerary.instance, trip.vehicle, trip.decision
    if not isinstance(route, Route) or not (vehicle.compartments or itinerary.traits.products):
        return None
    remark = f"{volume(instance, trip.load)}, {trip.fill:.0%} full"
    if vehicle.compartments:
        remark += " · metered" if vehicle.metered else " · unmetered"
    parts = _compartments(itinerary, trip, route) if vehicle.compartments else _mix(itinerary, trip, route)
    return Tanker(trip.name, remark, parts, bool(vehicle.compartments))


def _compartments(itinerary: Itinerary, trip: Trip, route: Route) -> tuple[Part, ...]:
    instance, colours = itinerary.instance, product_colours(itinerary.instance)
    compartments = loading(trip.vehicle, route)
    assert compartments is not None, "the plan has been checked"
    return tuple(
        Part(
            each.size,
            each.quantity,
            "Empty" if each.product is None else each.product,
            each.customer or "",
            colours[each.product or ""],
            volume(instance, each.quantity) if each.quantity else "",
            volume(instance, each.size),
        )
        for each in compartments
    )


def _mix(itinerary: Itinerary, trip: Trip, route: Route) -> tuple[Part, ...]:
    instance, colours = itinerary.instance, product_colours(itinerary.instance)
    loads: dict[str, float] = defaultdict(float)
    for stop in route.stops:
        for product, quantity in stop.drops.items():
            loads[product] += quantity
    parts = [
        Part(load, load, product, "", colour, volume(instance, load), "")
        for product, colour in colours.items()
        if (load := loads[product]) > 0
    ]
    if (free := trip.vehicle.capacity - trip.load) > 0.001 or not parts:
        parts.append(Part(free, 0, "Empty", "", colours[""], volume(instance, free), ""))
    return tuple(parts)


def tankers(itinerary: Itinerary, shifts: Iterable[Shift]) -> list[tuple[Trip, Tanker]]:
    trips = (trip for shift in shifts for trip in itinerary.by_shift[shift])
    return [(trip, tanker) for trip in trips if (tanker := tanker_of(itinerary, trip))]


def whose(itinerary: Itinerary, shift: Shift) -> tuple[str, str, str]:
    """A shift's period, plant and truck, in words."""
    return period_label(itinerary.instance, shift.period), shift.plant, itinerary.truck(shift)


def loading_table(itinerary: Itinerary) -> Table:
    """A row for each compartment of each route."""
    unit = itinerary.instance.units.quantity
    columns = (
        *map(Column, ("Period", "Plant", "Truck")),
        *(Column(name, "count") for name in ("Route", "Compartment")),
        *(Column(name, "quantity", unit) for name in ("Size", "Loaded")),
        *map(Column, ("Product", "Customer")),
    )
    rows: list[Row] = [
        (
            *whose(itinerary, trip.shift),
            trip.number,
            index,
            part.size,
            part.quantity,
            part.product or None,
            part.customer or None,
        )
        for trip, tanker in tankers(itinerary, itinerary.shifts())
        for index, part in enumerate(tanker.parts, start=1)
        if tanker.divided
    ]
    return Table("Loading", columns, rows).without_empty_columns()
