"""A plan's trips as tables. A column that the network has no use for is left out."""

from collections.abc import Iterable, Iterator, Mapping

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan, Route
from mdirp.views.itinerary import Itinerary, Trip, itinerary_of, loads_on_board
from mdirp.views.sentences import period_label
from mdirp.views.tables import Cell, Column, Table
from mdirp.wording import clock

Record = Mapping[str, Cell]


def schedule_table(instance: Instance, plan: Plan) -> Table:
    """One row for each pickup and route, in the order they happen."""
    itinerary, units = itinerary_of(instance, plan), instance.units
    trips = itinerary.trips()
    if not itinerary.names_trucks:
        trips.sort(key=lambda trip: (trip.shift.period, trip.number or 0))
    columns = (
        *map(Column, ("Period", "Trip", "Plant", "Truck", "Vehicle", "Starts", "Ends")),
        Column("Load", "quantity", units.quantity),
        Column("Fill", "share"),
        Column("Distance", "distance", units.distance),
        Column("Goes to"),
    )
    records = [
        _about(itinerary, trip) | {"Trip": trip.name, "Truck": str(trip.shift.number), "Goes to": _way(trip)}
        for trip in trips
    ]
    return _table(itinerary, "Schedule", columns, records)


def _way(trip: Trip) -> str:
    timed = [f"{call.site} ({clock(call.starts)})" for call in trip.visits]
    return " → ".join(timed or trip.places)


def stop_table(instance: Instance, plan: Plan, *, by_number: bool = False) -> Table:
    """Every route stop by stop, with a row for each product. Periods go by their label, or `by_number`."""
    itinerary, units = itinerary_of(instance, plan), instance.units
    columns = (
        _period(by_number),
        Column("Route", "count"),
        Column("Plant"),
        *_TRUCK,
        Column("Stop", "count"),
        *map(Column, ("Customer", "Product")),
        Column("Quantity", "quantity", units.quantity),
        Column("On board after", "quantity", units.quantity),
        Column("Leg", "distance", units.distance),
        *map(Column, ("Arrives", "Leaves")),
    )
    records = (
        _about(itinerary, trip, by_number) | record
        for trip, route in itinerary.routes()
        for record in _drops(instance, trip, route)
    )
    return _table(itinerary, "Stops", columns, records, trips=True)


def _drops(instance: Instance, trip: Trip, route: Route) -> Iterator[dict[str, Cell]]:
    net, calls = arrays_of(instance), trip.visits
    nodes = [net.node[site] for site in (route.plant, *trip.places)]
    legs = net.geometry.between(nodes[:-1], nodes[1:]).tolist()
    for index, (stop, left) in enumerate(zip(route.stops, loads_on_board(route), strict=True)):
        where: dict[str, Cell] = {"Stop": index + 1, "Customer": stop.customer}
        if calls:
            where |= {"Arrives": clock(calls[index].arrives), "Leaves": clock(calls[index].leaves)}
        drops = list(stop.drops.items())
        for done, (product, quantity) in enumerate(drops, start=1):
            on_board = left + sum(later for _, later in drops[done:])
            # The leg stands once, so that its column adds up.
            leg = legs[index] if done == 1 else None
            yield where | {"Product": product, "Quantity": quantity, "On board after": on_board, "Leg": leg}


def pickup_table(instance: Instance, plan: Plan, *, by_number: bool = False) -> Table:
    itinerary, units = itinerary_of(instance, plan), instance.units
    columns = (
        _period(by_number),
        Column("Plant"),
        *_TRUCK,
        Column("Supplier"),
        Column("Quantity", "quantity", units.quantity),
        Column("Fill", "share"),
        Column("Round trip", "distance", units.distance),
        *map(Column, ("Starts", "Ends")),
    )
    records: Iterable[Record] = (
        _about(itinerary, trip, by_number)
        | {"Supplier": pickup.supplier, "Quantity": trip.load, "Round trip": trip.distance}
        for trip, pickup in itinerary.pickups()
    )
    return _table(itinerary, "Pickups", columns, records, trips=True)


_TRUCK = Column("Truck", "count"), Column("Vehicle"), Column("Trip", "count")


def _period(by_number: bool) -> Column:
    return Column("Period", "count" if by_number else "text")


def _about(itinerary: Itinerary, trip: Trip, by_number: bool = False) -> dict[str, Cell]:
    shift = trip.shift
    return {
        "Period": shift.period if by_number else period_label(itinerary.instance, shift.period),
        "Route": trip.number,
        "Plant": shift.plant,
        "Truck": shift.number,
        "Vehicle": trip.vehicle.id,
        "Trip": trip.order,
        "Starts": clock(trip.starts),
        "Ends": clock(trip.ends),
        "Load": trip.load,
        "Fill": trip.fill,
        "Distance": trip.distance,
    }


def _table(
    itinerary: Itinerary,
    title: str,
    columns: Iterable[Column],
    records: Iterable[Record],
    *,
    trips: bool = False,
) -> Table:
    """Return the table with the columns that the network needs.

    With `trips`, Trip is the place in the shift.
    """
    traits = itinerary.traits
    wanted = {"Truck": itinerary.names_trucks, "Vehicle": traits.types, "Product": traits.products}
    wanted |= dict.fromkeys(("Starts", "Ends", "Arrives", "Leaves"), traits.hours)
    wanted["Trip"] = not trips or "max_routes" in arrays_of(itinerary.instance).rules
    shown = tuple(column for column in columns if wanted.get(column.name, True))
    return Table(title, shown, [tuple(record[column.name] for column in shown) for record in records])
