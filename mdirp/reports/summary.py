"""A report's key figures, titles and assumptions, in words."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import COMPONENT_NAMES, COMPONENTS
from mdirp.reports.report import Entry, Report
from mdirp.views import sentences
from mdirp.views.sentences import length, percent, price, price_change, volume
from mdirp.views.tables import Cell, Column, Row, Table, cost_shares
from mdirp.wording import count, listing, number


@dataclass(frozen=True)
class Card:
    """A key figure."""

    label: str
    value: str
    remark: str = ""


def cards(report: Report) -> list[Card]:
    instance, first = report.instance, report.entries[0]
    if report.compares:
        return [Card(e.label, price(instance, e.cost.total), _premium(first, e)) for e in report.entries]
    books, plan = Ledger(instance, first.plan), first.plan
    delivered, driven = float(books.delivered.sum()), sum(books.route_lengths) + sum(books.pickup_lengths)
    fill = (
        f"Vehicles leave {delivered / len(plan.routes) / instance.vehicle.capacity:.0%} full"
        if plan.routes
        else ""
    )
    return [
        Card("Total cost", price(instance, first.cost.total), first.label),
        Card("Delivered", volume(instance, delivered), count(int(books.visits.sum()), "visit")),
        Card("Distance", length(instance, driven), trips(first)),
        Card("Most vehicles at once", str(books.vehicles.sum(axis=0).max()), fill),
    ]


def _premium(first: Entry, entry: Entry) -> str:
    if entry is first:
        return "The base for comparison"
    extra = entry.cost.total - first.cost.total
    if not round(extra, 2):
        return "The same"
    share = f" ({percent(extra / first.cost.total, signed=True)})" if first.cost.total else ""
    return price_change(first.instance, extra) + share


def trips(entry: Entry, period: int | None = None) -> str:
    routes = sum(period in (None, route.period) for route in entry.plan.routes)
    pickups = sum(period in (None, pickup.period) for pickup in entry.plan.pickups)
    return f"{count(routes, 'route')}, {count(pickups, 'pickup')}"


def largest_cost(report: Report) -> str:
    shares = [cost_shares(entry.cost) for entry in report.entries]
    key = max(COMPONENTS, key=lambda key: sum(share[key] for share in shares))
    ends = dict.fromkeys(f"{pick(share[key] for share in shares):.0%}" for pick in (min, max))
    return f"The largest cost is {_plain(key)}, at {' to '.join(ends)} of the total."


def largest_change(first: Entry, other: Entry) -> str:
    changes = {key: other.cost.components()[key] - before for key, before in first.cost.components().items()}
    key = max(changes, key=lambda key: abs(changes[key]))
    if not round(changes[key], 2):
        return f"{other.label}: no cost changes."
    return (
        f"{other.label}: the largest change is {_plain(key)}, {price_change(first.instance, changes[key])}."
    )


def _plain(component: str) -> str:
    return COMPONENT_NAMES[component].split(" (")[0].lower()


def networks_differ(report: Report) -> bool:
    return any(entry.instance is not report.instance for entry in report.entries)


def bridged(report: Report) -> list[Entry]:
    """The entries that get a waterfall from the first: every scenario, or else the furthest plan."""
    first, *others = report.entries
    scenarios = [entry for entry in others if entry.instance is not first.instance]
    furthest = sorted(others, key=lambda entry: abs(entry.cost.total - first.cost.total))[-1:]
    return scenarios or furthest


def side_by_side(report: Report) -> list[tuple[Entry, Entry]]:
    """Every plan's map with one to compare it to: scenarios with the baseline, and policies two by two."""
    first, *others = entries = report.entries
    if networks_differ(report) or len(entries) % 2:
        return [(first, other) for other in others]
    return list(zip(entries[::2], entries[1::2], strict=True))


def plants_table(entry: Entry) -> Table:
    """The work of each plant that does any, the busiest first."""
    books, unit = Ledger(entry.instance, entry.plan), entry.instance.units.quantity
    columns = Column("Plant"), Column("Routes", "count"), Column("Pickups", "count")
    rows: list[Row] = [
        (
            entry.instance.plants[j].id,
            int(books.routes[j].sum()),
            int(books.pickups[j].sum()),
            float(books.shipped[j].sum()),
        )
        for j in (-books.shipped.sum(axis=1)).argsort(kind="stable")
        if books.vehicles[j].any()
    ]
    return Table("Plants", (*columns, Column("Delivered", "quantity", unit)), rows)


def rounded(table: Table) -> Table:
    """For reading at a glance: large quantities and distances without decimals."""

    def shown(column: Column, cell: Cell) -> Cell:
        measured = column.kind in ("quantity", "distance")
        return round(cell) if measured and isinstance(cell, float) and abs(cell) >= 100 else cell

    return replace(table, rows=[tuple(map(shown, table.columns, row)) for row in table.rows])


def assumptions(report: Report) -> Table:
    """The first plan's network in words."""
    instance = report.instance
    vehicle, net, unit = instance.vehicle, arrays_of(instance), instance.units
    longest = vehicle.max_route_distance
    holding = _span([*net.plants.holding_cost, *net.customers.holding_cost])
    currency = f"{unit.currency} " if unit.currency else ""
    reserves = net.customers.floor.any() or net.plants.floor.any()
    rows: list[Row] = [
        ("Network", sentences.network_summary(instance)),
        ("Demand", f"{volume(instance, float(net.demand.sum()))} in all, known in advance and always met"),
        ("Blend", f"Each unit of product takes {number(instance.input_ratio)} of input"),
        ("Supply", _supply(instance)),
        (
            "Vehicles",
            f"Carry {volume(instance, vehicle.capacity)}; cost {price(instance, vehicle.fixed_cost)} per "
            f"{unit.period or 'period'} in use and {currency}{number(vehicle.cost_per_distance)} per "
            f"{unit.distance or 'unit of distance'}"
            + ("" if longest is None else f"; routes of at most {length(instance, longest)}"),
        ),
        (
            "Stock",
            f"Costs {currency}{holding} per {unit.quantity or 'unit'} per {unit.period or 'period'}; "
            + ("safety and closing stocks are kept" if reserves else "tanks may end empty"),
        ),
        ("Distances", _distances(instance)),
        ("Policies", "ML delivers any quantity that fits; OU fills the tank. A pair names the plants first"),
        ("Plans", _provenance(report)),
    ]
    title = f"Assumptions: {report.entries[0].label}" if networks_differ(report) else "Assumptions"
    return Table(title, (Column("Subject"), Column("Assumption")), rows)


def _span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(number, (ordered[0], ordered[-1]))))


def _supply(instance: Instance) -> str:
    net = arrays_of(instance)
    parts = []
    if instance.suppliers:
        total = float(net.availability.sum())
        parts.append("no overall limit" if total == float("inf") else f"{volume(instance, total)} available")
        parts[0] += " at the suppliers, fetched in round trips"
    if net.inflow.any():
        parts.append(f"{volume(instance, float(net.inflow.sum()))} arrives at the plants free of charge")
    return sentences.capitalised("; ".join(parts) or "only the plants' opening stock")


def _distances(instance: Instance) -> str:
    return {
        "euclidean": "Straight lines",
        "euclidean_rounded": "Straight lines, rounded to whole numbers",
        "great_circle": f"As the crow flies, times {number(instance.road_factor)} for the roads",
        "matrix": "From the network's own table",
    }[instance.distance]


def _provenance(report: Report) -> str:
    results = [entry.result for entry in report.entries if entry.result]
    made = [
        f"{sentences.outcome(r)} ({sentences.METHOD_NAMES[r.method].lower()}, seed {r.seed})" for r in results
    ]
    proven = len(results) == len(report.entries) and all(result.status == "optimal" for result in results)
    checked = "Checked against every rule" + ("" if proven else "; cheaper plans may exist")
    return ". ".join(filter(None, [listing(list(dict.fromkeys(made)), 3), checked]))
