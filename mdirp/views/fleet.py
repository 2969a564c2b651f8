"""The vehicles that a plan needs, and how full and how busy they are."""

import math
from collections import defaultdict

import plotly.graph_objects as go

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.shifts import Shift
from mdirp.views.colours import plant_colours
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import axis_title, figure, period_axis
from mdirp.views.itinerary import Itinerary, itinerary_of
from mdirp.views.sentences import volume
from mdirp.views.tables import Column, Row, Table
from mdirp.wording import count, listing

FLEET_NOTE = "Each plant needs, of each type, as many as it sends out in its own busiest period."
_MOST_TICKS = 10


def fleet_sentence(instance: Instance, plan: Plan) -> str:
    itinerary = itinerary_of(instance, plan)
    if (fill := itinerary.fill()) is None:
        return "This plan needs no delivery routes."
    full = f"Routes leave {fill:.0%} full on average"
    if itinerary.traits.trucks:
        return f"{fleet_needed(instance, plan)} {full}."
    most = count(int(itinerary.ledger.vehicles.sum(axis=0).max()), "vehicle")
    return f"{full}, with at most {most} ({instance.period_name(itinerary.busiest_period)})."


def fleet_needed(instance: Instance, plan: Plan) -> str:
    """Each plant keeps its own vehicles, so this can be more than are ever out at once."""
    itinerary = itinerary_of(instance, plan)
    by_type = zip(instance.vehicle_types, itinerary.ledger.fleet.sum(axis=0).tolist(), strict=True)
    kinds = listing([f"{number:,} {kind.id}" for kind, number in by_type if number])
    subject = "The plants need" if len(instance.plants) > 1 else "The plant needs"
    detail = f": {kinds}" if itinerary.traits.types and kinds else ""
    return f"{subject} {count(int(itinerary.ledger.fleet.sum()), 'vehicle')}{detail}."


def fleet_table(instance: Instance, plan: Plan) -> Table:
    """A row for each plant and type that the plan uses, or that stands idle there."""
    itinerary, net = itinerary_of(instance, plan), arrays_of(instance)
    periods = "days" if instance.units.period == "day" else "periods"
    columns = (
        *map(Column, ("Plant", "Vehicle")),
        *(Column(name, "count") for name in ("Needed", "Available", "Shifts", "Routes", "Pickups")),
        Column("Routes' load", "share", "of capacity"),
        Column("In use", "share", f"of all {periods}"),
        Column("Mean shift", "tenths", "hours"),
        Column("Time used", "share", "of shift length"),
    )
    groups: dict[tuple[str, int], list[Shift]] = defaultdict(list)
    for shift in itinerary.ledger.shifts:
        groups[shift.plant, shift.type].append(shift)
    rows: list[Row] = []
    for index, plant in enumerate(net.plants.ids):
        for type_, kind in enumerate(net.types):
            shifts, needed = groups[plant, type_], int(itinerary.ledger.fleet[index, type_])
            most = net.fleet[index, type_]
            if not itinerary.traits.types or most < math.inf:
                most = min(most, net.max_vehicles[index])
            if shifts or 0 < most < math.inf:
                head = plant, kind.id if itinerary.traits.types else None, needed
                rows.append((*head, int(most) if most < math.inf else None, *_use(itinerary, shifts, needed)))
    table = Table("Fleet needed", columns, rows).suited_to(instance)
    return table.without_empty_columns() if rows else table


def _use(itinerary: Itinerary, shifts: list[Shift], needed: int) -> Row:
    trips = len(shifts), sum(len(s.routes) for s in shifts), sum(len(s.pickups) for s in shifts)
    if not shifts:
        return *trips, None, None, None, None
    shares = itinerary.fill(shifts), len(shifts) / (needed * itinerary.instance.periods)
    if not itinerary.traits.hours:
        return *trips, *shares, None, None
    mean = sum(itinerary.ledger.timetables[shift].hours for shift in shifts) / len(shifts)
    longest = itinerary.vehicle(shifts[0]).max_hours
    return *trips, *shares, mean, mean / longest if longest else None


def vehicle_figure(instance: Instance, plan: Plan) -> go.Figure:
    """Vehicles in use in each period, stacked by plant."""
    ledger, colours = itinerary_of(instance, plan).ledger, plant_colours(instance)
    traces = [
        {
            "type": "bar",
            "name": for_plotly(plant.id),
            "x": list(range(1, instance.periods + 1)),
            "y": used.sum(axis=0).tolist(),
            "marker": {"color": colours[plant.id]},
            "hovertext": [for_plotly(f"{plant.id}: {_by_type(instance, row)}") for row in used.T.tolist()],
            "hoverinfo": "text",
        }
        for plant, used in zip(instance.plants, ledger.vehicles_by_type, strict=True)
        if used.any()
    ]
    step = max(1, math.ceil(int(ledger.vehicles.sum(axis=0).max()) / 6))
    yaxis = {"title": axis_title("Vehicles in use"), "dtick": step, "rangemode": "tozero"}
    return figure(
        traces, 340, barmode="stack", xaxis=period_axis(instance), yaxis=yaxis, showlegend=len(traces) <= 8
    )


def _by_type(instance: Instance, numbers: list[int]) -> str:
    if len(numbers) == 1 or not any(numbers):
        return str(sum(numbers))
    return ", ".join(f"{n} {kind.id}" for n, kind in zip(numbers, instance.vehicle_types, strict=True) if n)


def fill_figure(instance: Instance, plan: Plan) -> go.Figure:
    """How full each route leaves its plant."""
    itinerary, colours = itinerary_of(instance, plan), plant_colours(instance)
    routes = itinerary.routes()
    bars = {
        "type": "bar",
        "x": [trip.number for trip, _ in routes],
        "y": [trip.fill for trip, _ in routes],
        "marker": {"color": [colours[route.plant] for _, route in routes]},
        "hovertext": [
            for_plotly(f"{trip.name} from {route.plant}, {instance.period_name(route.period)}: ")
            + for_plotly(volume(instance, trip.load) + f" ({trip.vehicle.id})" * itinerary.traits.types)
            for trip, route in routes
        ],
        "hoverinfo": "text+y",
    }
    step = max(1, math.ceil(len(routes) / _MOST_TICKS))
    xaxis = {"title": axis_title("Route"), "showgrid": False, "tick0": 1, "dtick": step}
    yaxis = {"title": axis_title("Vehicle fill"), "tickformat": ".0%", "range": [0, 1.02]}
    return figure([bars], 340, xaxis=xaxis, yaxis=yaxis, showlegend=False)
