"""Tables of plain values, with typed columns so that each medium can format them its own way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Literal

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import COMPONENT_NAMES, COMPONENTS, Cost, Plan, Route
from mdirp.solving.result import Shortfall
from mdirp.views.sentences import percent, period_label
from mdirp.wording import money, number

Cell = str | int | float | None
Row = tuple[Cell, ...]
Kind = Literal["text", "count", "money", "quantity", "distance", "share", "change"]
LabelledCosts = Sequence[tuple[str, Cost]]


@dataclass(frozen=True)
class Column:
    """Shares and changes are fractions: 0.14 is shown as 14.0% and +14.0%."""

    name: str
    kind: Kind = "text"
    unit: str | None = None

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    def text(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return cell or ""
        if self.kind in ("share", "change"):
            return percent(cell, signed=self.kind == "change")
        return money(cell) if self.kind == "money" else number(round(cell, 6))


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    rows: list[Row]

    def without_empty_columns(self) -> "Table":
        used = [any(row[index] is not None for row in self.rows) for index in range(len(self.columns))]
        rows = [tuple(compress(row, used)) for row in self.rows]
        return Table(self.title, tuple(compress(self.columns, used)), rows)


def cost_table(
    instance: Instance, costs: LabelledCosts, *, shares: bool = False, label: str = "Plan"
) -> Table:
    """Components as amounts or shares, the total, and each row's premium over the first."""
    currency = instance.units.currency
    parts = [
        Column(name, "share") if shares else Column(name, "money", currency)
        for name in map(COMPONENT_NAMES.__getitem__, COMPONENTS)
    ]
    columns = [Column(label), *parts, Column("Total", "money", currency)]
    rows: list[Row] = [
        (name, *(cost_shares(cost) if shares else cost.components()).values(), cost.total)
        for name, cost in costs
    ]
    if len(costs) > 1:
        base = costs[0][1].total
        columns += [Column("Premium", "money", currency), Column("Premium, %", "change")]
        extras = [cost.total - base for _, cost in costs[1:]]
        premiums = [(None, None), *((extra, extra / base if base else None) for extra in extras)]
        rows = [(*row, *premium) for row, premium in zip(rows, premiums, strict=True)]
    return Table("Costs", tuple(columns), rows)


def cost_shares(cost: Cost) -> dict[str, float]:
    return {key: value / cost.total if cost.total else 0.0 for key, value in cost.components().items()}


def activity_table(instance: Instance, plans: Sequence[tuple[str, Plan]], *, label: str = "Plan") -> Table:
    """What each plan does, and the stock it leaves in the tanks."""
    units = instance.units
    columns = (
        Column(label),
        *(Column(name, "count") for name in ("Routes", "Visits", "Pickups", "Most vehicles at once")),
        Column("Distance", "distance", units.distance),
        Column("Vehicle fill", "share"),
        Column("Delivered", "quantity", units.quantity),
        Column("Left at customers", "quantity", units.quantity),
        Column("Left at plants", "quantity", units.quantity),
    )
    return Table("Activity", columns, [(name, *_activity(instance, plan)) for name, plan in plans])


def _activity(instance: Instance, plan: Plan) -> Row:
    books = Ledger(instance, plan)
    delivered, routes = float(books.delivered.sum()), len(plan.routes)
    return (
        routes,
        int(books.visits.sum()),
        len(plan.pickups),
        int(books.vehicles.sum(axis=0).max()),
        sum(books.route_lengths) + sum(books.pickup_lengths),
        delivered / (routes * instance.vehicle.capacity) if routes else None,
        delivered,
        _level(books.customer_stock[:, -1].sum()),
        _level(books.plant_stock[:, -1].sum()),
    )


def numbered_routes(plan: Plan) -> list[tuple[int, Route]]:
    """Routes in order of period and plant, with the number that tables and maps call them by."""
    return list(enumerate(sorted(plan.routes, key=lambda route: (route.period, route.plant)), start=1))


def loads_on_board(route: Route) -> list[float]:
    """What is left in the vehicle after each stop."""
    left, loads = 0.0, []
    for stop in reversed(route.stops):
        loads.append(left)
        left += stop.quantity
    return loads[::-1]


def schedule_table(instance: Instance, plan: Plan) -> Table:
    """One row for each pickup and route, in the order they happen."""
    units, net, capacity = instance.units, arrays_of(instance), instance.vehicle.capacity
    trips = [
        (p.period, "Pickup", p.plant, p.supplier, p.quantity, distance)
        for p, distance in zip(plan.pickups, Ledger(instance, plan).pickup_lengths, strict=True)
    ]
    for index, route in numbered_routes(plan):
        stops = " → ".join(stop.customer for stop in route.stops)
        trips.append(
            (route.period, f"Route {index}", route.plant, stops, route.load, net.route_length(route))
        )
    columns = (
        *map(Column, ("Period", "Trip", "Plant")),
        Column("Load", "quantity", units.quantity),
        Column("Fill", "share"),
        Column("Distance", "distance", units.distance),
        Column("Goes to"),
    )
    rows: list[Row] = [
        (period_label(instance, period), trip, plant, load, load / capacity, distance, places)
        for period, trip, plant, places, load, distance in sorted(trips, key=lambda trip: trip[0])
    ]
    return Table("Schedule", columns, rows)


def stop_table(instance: Instance, plan: Plan) -> Table:
    """Every route stop by stop."""
    units = instance.units
    columns = (
        Column("Period"),
        Column("Route", "count"),
        Column("Plant"),
        Column("Stop", "count"),
        Column("Customer"),
        Column("Quantity", "quantity", units.quantity),
        Column("On board after", "quantity", units.quantity),
        Column("Leg", "distance", units.distance),
    )
    rows = [row for index, route in numbered_routes(plan) for row in _stops(instance, index, route)]
    return Table("Stops", columns, rows)


def _stops(instance: Instance, index: int, route: Route) -> Iterator[Row]:
    net, period = arrays_of(instance), period_label(instance, route.period)
    nodes = [net.node[route.plant], *(net.node[stop.customer] for stop in route.stops)]
    legs = net.geometry.between(nodes[:-1], nodes[1:]).tolist()
    for order, (stop, left, leg) in enumerate(zip(route.stops, loads_on_board(route), legs, strict=True), 1):
        yield period, index, route.plant, order, stop.customer, stop.quantity, left, leg


def pickup_table(instance: Instance, plan: Plan) -> Table:
    units, capacity = instance.units, instance.vehicle.capacity
    columns = (
        *map(Column, ("Period", "Plant", "Supplier")),
        Column("Quantity", "quantity", units.quantity),
        Column("Fill", "share"),
        Column("Round trip", "distance", units.distance),
    )
    trips = zip(plan.pickups, Ledger(instance, plan).pickup_lengths, strict=True)
    rows: list[Row] = [
        (period_label(instance, p.period), p.plant, p.supplier, p.quantity, p.quantity / capacity, distance)
        for p, distance in sorted(trips, key=lambda trip: (trip[0].period, trip[0].plant))
    ]
    return Table("Pickups", columns, rows)


@dataclass(frozen=True)
class StockHistory:
    """One tank through the horizon: just after each period's arrivals, and at its end."""

    capacity: float | None
    initial: float
    peak: list[float]
    closing: list[float]
    floor: list[float]

    @property
    def opening(self) -> list[float]:
        return [self.initial, *self.closing[:-1]]


def stock_history(instance: Instance, books: Ledger, site: str) -> StockHistory:
    """For a plant's or a customer's id."""
    net = arrays_of(instance)
    if site in net.plants.index:
        tanks, peak, closing = net.plants, books.plant_peak, books.plant_stock
    else:
        tanks, peak, closing = net.customers, books.customer_peak, books.customer_stock
    row = tanks.index[site]
    capacity = float(tanks.capacity[row])
    return StockHistory(
        None if capacity == float("inf") else capacity,
        float(tanks.initial[row]),
        list(map(_level, peak[row])),
        list(map(_level, closing[row])),
        tanks.floor[row].tolist(),
    )


def _level(stock: float) -> float:
    """Without the float noise that would show an empty tank as slightly negative."""
    return round(float(stock), 4) + 0.0


def stock_table(instance: Instance, plan: Plan, site: str | None = None) -> Table:
    """Each period's movements in one tank, or in all of them."""
    amounts = ("Opening", "Received", "Used", "Closing", "Minimum", "Capacity")
    columns = (
        *map(Column, ("Site", "Period")),
        *(Column(name, "quantity", instance.units.quantity) for name in amounts),
    )
    books = Ledger(instance, plan)
    rows: list[Row] = []
    for name in [site] if site else [tank.id for tank in (*instance.plants, *instance.customers)]:
        tank = stock_history(instance, books, name)
        levels = zip(tank.opening, tank.peak, tank.closing, tank.floor, strict=True)
        for period, (opening, peak, closing, floor) in enumerate(levels, start=1):
            moves = opening, _level(peak - opening), _level(peak - closing), closing
            rows.append((name, period_label(instance, period), *moves, floor, tank.capacity))
    return Table("Stock", columns, rows)


def shortfall_table(instance: Instance, shortfalls: Sequence[Shortfall]) -> Table:
    columns = Column("Site"), Column("Period"), Column("Short by", "quantity", instance.units.quantity)
    ordered = sorted(shortfalls, key=lambda short: (short.period, -short.amount))
    rows: list[Row] = [(s.site, period_label(instance, s.period), s.amount) for s in ordered]
    return Table("Who would run short", columns, rows)
