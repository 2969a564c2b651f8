"""Customers' orders: the periods that each allows, and the one that a plan chose."""

from typing import NamedTuple

import plotly.graph_objects as go

from mdirp.model.arrays import TankOrder, arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.views.colours import NEUTRAL, faded, plant_colours
from mdirp.views.escaping import for_plotly
from mdirp.views.figures import Trace, figure, labelled_rows, period_axis
from mdirp.views.itinerary import Trip, itinerary_of
from mdirp.views.sentences import period_label, volume
from mdirp.views.tables import Column, Row, Table
from mdirp.wording import count

MOST_ROWS_DRAWN = 40


class Delivery(NamedTuple):
    order: TankOrder
    trip: Trip

    @property
    def is_early(self) -> bool:
        return self.trip.shift.period <= self.order.last


def _deliveries(instance: Instance, plan: Plan) -> list[Delivery]:
    """Return each order with the route that delivers it, which every order has in a valid plan."""
    net = arrays_of(instance)
    trips = {
        (net.tank_index[stop.customer, product], route.period - 1): trip
        for trip, route in itinerary_of(instance, plan).routes()
        for stop in route.stops
        for product in stop.drops
    }
    return [Delivery(o, trips[o.tank, t]) for o in net.orders for t in o.periods if (o.tank, t) in trips]


def orders_sentence(instance: Instance, plan: Plan) -> str:
    deliveries, period = _deliveries(instance, plan), instance.units.period or "period"
    total = volume(instance, sum(order.quantity for order, _ in deliveries))
    sentence = f"The plan delivers {count(len(deliveries), 'order')}, {total} in all."
    early = sum(delivery.is_early for delivery in deliveries)
    if not early:
        return sentence
    return f"{sentence} {early:,} {'comes before its' if early == 1 else 'come before their'} last {period}."


def order_table(instance: Instance, plan: Plan | None = None) -> Table:
    """Return a row for each order. With a plan, the row also says when and how the order is delivered."""
    net, by_product = arrays_of(instance), bool(instance.products)
    columns = (
        *map(Column, ("Customer", *["Product"] * by_product)),
        Column("Quantity", "quantity", instance.units.quantity),
        *map(Column, ("Earliest", "Latest")),
    )

    def cells(order: TankOrder) -> Row:
        names = net.tanks.ids[order.tank], *[net.product_ids[net.tank_product[order.tank]]] * by_product
        return *names, order.quantity, *(period_label(instance, t + 1) for t in (order.first, order.last))

    if plan is None:
        return Table("Orders", columns, list(map(cells, net.orders)))
    rows: list[Row] = [
        (*cells(order), period_label(instance, trip.shift.period), trip.shift.plant, trip.number)
        for order, trip in _deliveries(instance, plan)
    ]
    return Table("Orders", (*columns, Column("Delivered"), Column("From"), Column("Route", "count")), rows)


def order_figure(instance: Instance, plan: Plan) -> go.Figure:
    """Draw each order's range as a bar, with a dot in its plant's colour on the period chosen."""
    net, deliveries = arrays_of(instance), _deliveries(instance, plan)
    tanks = list(dict.fromkeys(order.tank for order, _ in deliveries))[:MOST_ROWS_DRAWN]
    row = {tank: index for index, tank in enumerate(tanks)}
    deliveries = [delivery for delivery in deliveries if delivery.order.tank in row]
    ranges: Trace = {
        "type": "bar",
        "name": "Allowed",
        "orientation": "h",
        "y": [row[order.tank] for order, _ in deliveries],
        "base": [order.first + 0.55 for order, _ in deliveries],
        "x": [len(order.periods) - 0.1 for order, _ in deliveries],
        "width": 0.6,
        "marker": {"color": faded(NEUTRAL, 0.3)},
        "hoverinfo": "skip",
    }
    dots: list[Trace] = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": for_plotly(f"Delivered from {plant}"),
            "x": [trip.shift.period for _, trip in own],
            "y": [row[order.tank] for order, _ in own],
            "marker": {"color": colour, "size": 13},
            "hovertext": [for_plotly(f"{volume(instance, o.quantity)} on {trip.name}") for o, trip in own],
            "hoverinfo": "text",
        }
        for plant, colour in plant_colours(instance).items()
        if (own := [delivery for delivery in deliveries if delivery.trip.shift.plant == plant])
    ]
    xaxis = period_axis(instance) | {"range": [0.5, instance.periods + 0.5]}
    yaxis = labelled_rows([net.tanks.names[tank] for tank in tanks])
    return figure([ranges, *dots], 110 + 26 * len(tanks), xaxis=xaxis, yaxis=yaxis, barmode="overlay")


def rows_left_out(instance: Instance) -> str:
    """Return a caption for `order_figure` if it cannot draw every customer's orders."""
    rows = len({order.tank for order in arrays_of(instance).orders})
    return f"The chart has the first {MOST_ROWS_DRAWN} of {rows:,} rows." if rows > MOST_ROWS_DRAWN else ""
