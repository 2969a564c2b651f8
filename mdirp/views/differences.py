"""What changes between two plans, which may be for different networks."""

from collections import defaultdict
from collections.abc import Sequence

from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Cost, Plan
from mdirp.model.policy import Policy
from mdirp.views.effects import FINDINGS, closing_stock
from mdirp.views.sentences import outcome
from mdirp.views.tables import Column, Row, Table
from mdirp.whatif.comparison import Comparison, Effect, Side

Planned = tuple[Instance, Plan]


def measures(instance: Instance, plan: Plan) -> dict[str, float | None]:
    """A plan's key figures, each named with its unit."""
    books, units = Ledger(instance, plan), instance.units
    delivered, left = float(books.delivered.sum()), closing_stock(instance, plan)
    per_unit = Column(f"Cost per {units.quantity or 'unit'} delivered", unit=units.currency)
    return {
        per_unit.heading: books.cost.total / delivered if delivered else None,
        Column("Distance", unit=units.distance).heading: _whole(
            sum(books.route_lengths) + sum(books.pickup_lengths)
        ),
        "Visits": int(books.visits.sum()),
        "Most vehicles at once": int(books.vehicles.sum(axis=0).max()),
        f"Vehicle-{'days' if units.period == 'day' else 'periods'}": int(books.vehicles.sum()),
        "Routes": len(plan.routes),
        "Pickups": len(plan.pickups),
        Column("Delivered", unit=units.quantity).heading: _whole(delivered),
        Column("Left at customers", unit=units.quantity).heading: _whole(left[0]),
        Column("Left at plants", unit=units.quantity).heading: _whole(left[1]),
    }


def _whole(amount: float) -> float:
    return round(amount, 0 if amount >= 1000 else 6)


def change_table(first: Planned, second: Planned, names: Sequence[str] = ("Baseline", "Scenario")) -> Table:
    rows: list[Row] = [
        (
            name,
            before,
            after,
            after / before - 1 if before and after is not None and after != before else None,
        )
        for (name, before), after in zip(measures(*first).items(), measures(*second).values(), strict=True)
    ]
    columns = (Column("Measure"), *(Column(name, "quantity") for name in names), Column("Change", "change"))
    return Table("What changed", columns, rows)


def main_plants(plan: Plan) -> dict[str, str]:
    """For each customer that is visited, the plant that brings it most."""
    brought: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for route in plan.routes:
        for stop in route.stops:
            brought[stop.customer][route.plant] += stop.quantity
    return {customer: max(sorted(loads), key=loads.__getitem__) for customer, loads in brought.items()}


def switches(first: Plan, second: Plan) -> dict[str, tuple[str, str]]:
    before, after = main_plants(first), main_plants(second)
    return {name: (old, after[name]) for name, old in before.items() if after.get(name, old) != old}


def switch_table(first: Plan, second: Plan) -> Table:
    moved = sorted(switches(first, second).items(), key=lambda item: (item[1], item[0]))
    columns = tuple(map(Column, ("Customer", "Served mostly from", "Now from")))
    return Table("Customers that switch plant", columns, [(name, *plants) for name, plants in moved])


def label_of(comparison: Comparison, side: Side, policy: Policy) -> str:
    return f"{policy} · {side.name}" if len(comparison.policies) > 1 else side.name


def labelled_costs(comparison: Comparison) -> list[tuple[str, Cost]]:
    """Every network under every pair that has a plan."""
    sides = [
        (comparison.side(n, pair), pair)
        for pair in comparison.policies
        for n in range(len(comparison.networks))
    ]
    return [(label_of(comparison, s, pair), s.result.cost) for s, pair in sides if s.result and s.result.cost]


def verdict_table(comparison: Comparison) -> Table:
    units = comparison.baseline.units
    columns = (
        *map(Column, ("Scenario", "Verdict")),
        Column("Cost", "money", units.currency),
        Column("Change", "change"),
        Column("Spread", "money", units.currency),
        Column("Left at customers", "quantity", units.quantity),
        Column("Left at plants", "quantity", units.quantity),
    )
    rows = []
    for pair in comparison.policies:
        rows.append(_row(comparison, comparison.side(0, pair), pair, None))
        rows += [_row(comparison, e.after, pair, e) for e in comparison.effects if e.policy == pair]
    return Table("Verdicts", columns, rows)


def _row(comparison: Comparison, side: Side, pair: Policy, effect: Effect | None) -> Row:
    result, label = side.result, label_of(comparison, side, pair)
    if result is None or result.plan is None:
        return (label, outcome(result) if result else FINDINGS["pending"], *[None] * 5)
    left = map(_whole, closing_stock(side.instance, result.plan))
    if effect is None:
        return (label, "", side.total, None, None, *left)
    base, difference = effect.before.total, effect.difference
    change = difference / base if base and difference is not None else None
    return (label, FINDINGS[effect.finding], side.total, change, effect.spread, *left)
