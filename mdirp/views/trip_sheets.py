"""What a driver takes along: one shift, call by call, with the loading of each route."""

from collections.abc import Iterator
from dataclasses import dataclass

from mdirp.model.arrays import arrays_of
from mdirp.model.plan import Pickup
from mdirp.model.shifts import Shift
from mdirp.views.itinerary import Itinerary, Trip
from mdirp.views.loadings import Tanker, tankers, whose
from mdirp.views.sentences import length, opening_hours
from mdirp.views.tables import Cell, Column, Row, Table
from mdirp.wording import clock, count, number

_INPUT = "Input"


@dataclass(frozen=True)
class TripSheet:
    title: str
    summary: str
    calls: Table
    tankers: tuple[Tanker, ...]


def trip_sheet(itinerary: Itinerary, shift: Shift) -> TripSheet:
    instance, trips = itinerary.instance, itinerary.by_shift[shift]
    stops = sum(len(trip.stops) for trip in trips)
    facts = [count(len(shift.pickups), "pickup")] * bool(shift.pickups)
    facts += [count(len(shift.routes), "route"), count(stops, "stop")] * bool(shift.routes)
    facts.append(f"distance {length(instance, sum(trip.distance for trip in trips))}")
    if itinerary.traits.hours:
        start, end = trips[0].starts, trips[-1].ends
        facts.insert(0, f"{clock(start)} to {clock(end)} ({number(round(end - start, 1))} h)")
    return TripSheet(
        " · ".join(whose(itinerary, shift)),
        " · ".join(facts),
        _calls(itinerary, trips),
        tuple(tanker for _, tanker in tankers(itinerary, [shift])),
    )


def _calls(itinerary: Itinerary, trips: list[Trip]) -> Table:
    units, net = itinerary.instance.units, arrays_of(itinerary.instance)
    goods = (_INPUT, *net.product_ids) if itinerary.traits.products else ("Quantity",)
    columns = (
        *map(Column, ("Trip", "Arrive", "Leave", "Place", "Task", "Open")),
        *(Column(name, "quantity", units.quantity) for name in goods),
        Column("Drive", "tenths", units.distance),
    )
    return Table(
        "", columns, [row for trip in trips for row in _rows(itinerary, trip)]
    ).without_empty_columns()


def _rows(itinerary: Itinerary, trip: Trip) -> Iterator[Row]:
    net, plant, sites = arrays_of(itinerary.instance), trip.shift.plant, itinerary.sites
    nodes = [net.node[name] for name in (plant, *trip.places, plant)]
    legs = [None, *net.geometry.between(nodes[:-1], nodes[1:]).tolist()]
    for index, (node, leg, (task, goods), times) in enumerate(
        zip(nodes, legs, _tasks(itinerary, trip), _times(trip), strict=True)
    ):
        site = sites[node]
        window = opening_hours(site.window) if site.window and site.id != plant else None
        yield None if index else trip.name, *times, site.id, task, window, *goods, leg


def _tasks(itinerary: Itinerary, trip: Trip) -> list[tuple[str, list[Cell]]]:
    """Return what to do and with how much: at the plant, at each place, and at the plant again."""
    products, before = arrays_of(itinerary.instance).product_ids, [None] * itinerary.traits.products
    nothing: list[Cell] = [*before, *[None] * len(products)]
    if isinstance(trip.decision, Pickup):
        fetched: list[Cell] = [trip.load, *nothing[1:]]
        return [("Set out", nothing), ("Load", fetched), ("Unload", fetched)]
    drops = [stop.drops for stop in trip.stops]
    loaded = [sum(each.get(product, 0) for each in drops) or None for product in products]
    unloading: list[tuple[str, list[Cell]]] = [
        ("Unload", [*before, *map(each.get, products)]) for each in drops
    ]
    return [("Load", [*before, *loaded]), *unloading, ("Return", nothing)]


def _times(trip: Trip) -> list[tuple[str | None, str | None]]:
    if not trip.calls:
        return [(None, None)] * (len(trip.places) + 2)
    times: list[tuple[str | None, str | None]] = [
        (clock(call.arrives), None if call.purpose == "return" else clock(call.leaves)) for call in trip.calls
    ]
    return times if trip.number else [(None, clock(trip.starts)), *times]


def shift_table(itinerary: Itinerary) -> Table:
    """A row for each shift."""
    units = itinerary.instance.units
    columns = (
        *map(Column, ("Period", "Plant", "Truck", "Starts", "Ends")),
        Column("Hours", "tenths"),
        *(Column(name, "count") for name in ("Pickups", "Routes", "Stops")),
        Column("Delivered", "quantity", units.quantity),
        Column("Distance", "distance", units.distance),
    )
    rows: list[Row] = []
    for shift, trips in itinerary.by_shift.items():
        start, end = trips[0].starts, trips[-1].ends
        times = (clock(start), clock(end), end - start) if itinerary.traits.hours else (None,) * 3
        counts = len(shift.pickups), len(shift.routes), sum(len(trip.stops) for trip in trips)
        amounts = sum(route.load for route in shift.routes), sum(trip.distance for trip in trips)
        rows.append((*whose(itinerary, shift), *times, *counts, *amounts))
    table = Table("Shifts", columns, rows).suited_to(itinerary.instance)
    return table.without_empty_columns() if rows else table
