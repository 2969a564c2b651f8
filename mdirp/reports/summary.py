"""A report's key figures and titles, in words."""

from collections.abc import Collection
from dataclasses import dataclass

from mdirp.model.instance import Instance
from mdirp.model.plan import COMPONENT_NAMES, Cost
from mdirp.reports.report import Entry, Report
from mdirp.views import sentences
from mdirp.views.costs import beyond_logistics, components_in, in_total, logistics_alone, shares_of
from mdirp.views.differences import NOISE
from mdirp.views.sentences import length, percent, price, price_change, volume
from mdirp.views.tables import Column, Row, Table
from mdirp.wording import count, listing


@dataclass(frozen=True)
class Card:
    """A key figure."""

    label: str
    value: str
    remark: str = ""
    footnote: str = ""


def cards(report: Report) -> list[Card]:
    instance, first = report.instance, report.entries[0]
    if report.compares:
        return [
            Card(
                entry.label,
                price(instance, entry.cost.total),
                _premium(first, entry),
                _footnote(first, entry),
            )
            for entry in report.entries
        ]
    itinerary, ledger = first.itinerary, first.itinerary.ledger
    delivered, driven = float(ledger.delivered.sum()), sum(ledger.route_lengths) + sum(ledger.pickup_lengths)
    fill = "" if itinerary.fill() is None else f"Vehicles leave {itinerary.fill():.0%} full"
    logistics = f"Logistics alone: {price(instance, first.cost.logistics)}" if report.has_two_bases else ""
    return [
        Card("Total cost", price(instance, first.cost.total), first.label, logistics),
        Card("Delivered", volume(instance, delivered), count(int(ledger.visits.sum()), "visit")),
        Card("Distance", length(instance, driven), trips(first), _carbon(first)),
        Card("Vehicles needed", str(ledger.fleet.sum()), fill)
        if itinerary.traits.trucks
        else Card("Most vehicles at once", str(ledger.vehicles.sum(axis=0).max()), fill),
    ]


def _premium(first: Entry, entry: Entry) -> str:
    if entry is first:
        return "The base for comparison"
    extra = entry.cost.total - first.cost.total
    if not round(extra, 2):
        return "The same"
    if not first.cost.total:
        return price_change(first.instance, extra)
    share = percent(extra / first.cost.total, signed=True) + in_total([first.cost, entry.cost])
    return f"{price_change(first.instance, extra)} ({share})"


def _carbon(entry: Entry) -> str:
    emitted = entry.itinerary.ledger.emissions
    return "" if emitted is None else sentences.carbon(emitted)


def _footnote(first: Entry, entry: Entry) -> str:
    return ". ".join(filter(None, (_carbon(entry), _left(first, entry))))


def _left(first: Entry, entry: Entry) -> str:
    parts = sentences.stock_difference((entry.instance, entry.plan), (first.instance, first.plan))
    return f"Ends with {listing([' '.join(part) for part in parts])}" if parts else ""


def trips(entry: Entry, period: int | None = None) -> str:
    routes = sum(period in (None, route.period) for route in entry.plan.routes)
    pickups = sum(period in (None, pickup.period) for pickup in entry.plan.pickups)
    return ", ".join(sentences.trip_counts(entry.instance, routes, pickups))


def largest_cost(report: Report, *, logistics: bool = False) -> str:
    costs = [cost for _, cost in (logistics_alone(report.costs) if logistics else report.costs)]
    shares = {key: [shares_of(cost, [key])[0] for cost in costs] for key in components_in(costs)}
    key = max(shares, key=lambda key: sum(shares[key]))
    ends = " to ".join(dict.fromkeys(f"{pick(shares[key]):.0%}" for pick in (min, max)))
    if logistics:
        without = beyond_logistics(entry.cost for entry in report.entries)
        return f"Without {without}, the largest cost is {_plain(key)}, at {ends} of logistics."
    return f"The largest cost is {_plain(key)}, at {ends} of the total."


def largest_change(first: Entry, other: Entry) -> str:
    return largest_step(first.instance, (first.label, first.cost), (other.label, other.cost), other.noise)


def largest_step(
    instance: Instance, before: tuple[str, Cost], after: tuple[str, Cost], noise: Collection[str] = ()
) -> str:
    (_, old), (label, new) = before, after
    changes = {key: getattr(new, key) - getattr(old, key) for key in components_in([old, new])}
    key = max(changes, key=lambda key: abs(changes[key]))
    if not round(changes[key], 2):
        return f"{label}: no cost changes."
    change = price_change(instance, changes[key], beside=old.total) + (f", {NOISE}" if key in noise else "")
    return f"{label}: the largest change is {_plain(key)}, {change}."


def _plain(component: str) -> str:
    return COMPONENT_NAMES[component].split(" (")[0].lower()


def networks_differ(report: Report) -> bool:
    return any(entry.instance is not report.instance for entry in report.entries)


def featured(report: Report) -> Entry:
    """The plan whose days are shown in full: the first scenario, or else the cheapest."""
    scenarios = [entry for entry in report.entries if entry.instance is not report.instance]
    return scenarios[0] if scenarios else min(report.entries, key=lambda entry: entry.cost.total)


def bridged(report: Report) -> list[Entry]:
    """The entries that get a waterfall from the first: every scenario, or else the furthest plan.

    A scenario that has one under every pair needs no other.
    """
    first, *others = report.entries
    scenarios = [entry for entry in others if entry.instance is not first.instance]
    furthest = sorted(others, key=lambda entry: -abs(entry.cost.total - first.cost.total))[:1]
    charted = [effect.after.result for effect in report.pairs if effect.before.total is not None]
    return [entry for entry in scenarios or furthest if not any(entry.result is it for it in charted)]


def side_by_side(report: Report) -> list[tuple[Entry, Entry]]:
    """Every plan's map with one to compare it to: scenarios with the baseline, and policies two by two."""
    first, *others = entries = report.entries
    if networks_differ(report) or len(entries) % 2:
        return [(first, other) for other in others]
    return list(zip(entries[::2], entries[1::2], strict=True))


def plants_table(entry: Entry) -> Table:
    """The work of each plant that does any, the busiest first."""
    ledger, unit = entry.itinerary.ledger, entry.instance.units.quantity
    columns = Column("Plant"), Column("Routes", "count"), Column("Pickups", "count")
    rows: list[Row] = [
        (
            entry.instance.plants[j].id,
            int(ledger.routes[j].sum()),
            int(ledger.pickups[j].sum()),
            float(ledger.shipped[j].sum()),
        )
        for j in (-ledger.shipped.sum(axis=1)).argsort(kind="stable")
        if ledger.vehicles[j].any()
    ]
    return Table("Plants", (*columns, Column("Delivered", "quantity", unit)), rows).suited_to(entry.instance)
