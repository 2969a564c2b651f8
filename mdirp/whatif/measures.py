"""A plan's smaller figures, which are compared beside its total and have a noise of their own."""

from collections import defaultdict

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import COMPONENT_NAMES, Plan

Figures = dict[str, float]
SWITCHES = "switches"
"""Among a search's figures: how many customers it serves from another plant than the best plan before it."""


def figures_of(instance: Instance, plan: Plan) -> Figures:
    ledger, net = Ledger(instance, plan), arrays_of(instance)
    cost, delivered = ledger.cost, float(ledger.delivered.sum())
    figures = {key: getattr(cost, key) for key in (*COMPONENT_NAMES, "logistics")} | {
        "distance": sum(ledger.route_lengths) + sum(ledger.pickup_lengths),
        "visits": ledger.visits.sum(),
        "most_vehicles": ledger.vehicles.sum(axis=0).max(),
        "owned": ledger.fleet.sum(),
        "shifts": ledger.vehicles.sum(),
        "routes": len(plan.routes),
        "pickups": len(plan.pickups),
        "delivered": delivered,
        "left_at_customers": max(0.0, round(ledger.customer_stock[:, -1].sum(), 3)),
        "left_at_plants": max(0.0, round(ledger.plant_stock[:, -1].sum(), 3)),
    }
    if delivered:
        figures["unit_cost"] = cost.total / delivered
    if ledger.emissions is not None:
        figures["emissions"] = ledger.emissions
    if net.rules and net.timed:
        figures["hours_worked"] = sum(table.hours for table in ledger.timetables.values())
    return {key: float(value) for key, value in figures.items()}


def main_plants(plan: Plan) -> dict[str, str]:
    """Return for each customer that is visited the plant that brings it most."""
    brought: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for route in plan.routes:
        for stop in route.stops:
            brought[stop.customer][route.plant] += stop.load
    return {customer: max(sorted(loads), key=loads.__getitem__) for customer, loads in brought.items()}


def switches(first: Plan, second: Plan) -> dict[str, tuple[str, str]]:
    before, after = main_plants(first), main_plants(second)
    return {name: (old, after[name]) for name, old in before.items() if after.get(name, old) != old}
