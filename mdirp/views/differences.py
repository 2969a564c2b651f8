"""What changes between two plans, which may be for different networks."""

from collections.abc import Collection, Sequence

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import COMPONENT_NAMES, Cost, Plan
from mdirp.model.policy import Policy
from mdirp.views.effects import FINDINGS, has_overheads
from mdirp.views.itinerary import itinerary_of
from mdirp.views.sentences import outcome
from mdirp.views.tables import CARBON, Column, Row, Table, carbon_cell, meaningless_figures
from mdirp.whatif.comparison import Comparison, Effect, Side
from mdirp.whatif.measures import SWITCHES, figures_of, switches
from mdirp.wording import listing

Planned = tuple[Instance, Plan]
NOISE = "within the noise"
_COUNTS = ("visits", "most_vehicles", "owned", "shifts", "routes", "pickups")


def measure_names(instance: Instance, *others: Instance) -> dict[str, str]:
    """Return the figures that are shown beside the cost, each named with its unit."""
    units, net = instance.units, arrays_of(instance)
    columns = {
        "unit_cost": Column(f"Cost per {units.quantity or 'unit'} delivered", unit=units.currency),
        "distance": Column("Distance", unit=units.distance),
        "emissions": CARBON if any(kind.emissions is not None for kind in net.types) else None,
        "visits": Column("Visits"),
        "most_vehicles": Column("Most vehicles at once"),
        "owned": Column("Vehicles needed") if net.rules & {"fleet", "standing_cost"} else None,
        "shifts": Column(f"Vehicle-{'days' if units.period == 'day' else 'periods'}"),
        "hours_worked": Column("Hours worked") if net.rules and net.timed else None,
        "routes": Column("Routes"),
        "pickups": Column("Pickups"),
        "delivered": Column("Delivered", unit=units.quantity),
        "left_at_customers": Column("Left at customers", unit=units.quantity),
        "left_at_plants": Column("Left at plants", unit=units.quantity),
    }
    hidden = meaningless_figures(instance, *others)
    return {key: column.heading for key, column in columns.items() if column and column.name not in hidden}


def _whole(amount: float) -> float:
    return round(amount, 0 if amount >= 1000 else 6)


def changes(first: Planned, second: Planned) -> dict[str, Row]:
    """Each smaller figure's name, its two values and the change as a share of the first."""
    sides, rows = (figures_of(*first), figures_of(*second)), dict[str, Row]()
    for key, name in measure_names(first[0], second[0]).items():
        shown = int if key in _COUNTS else float if key == "unit_cost" else _whole
        old, new = (shown(side[key]) if key in side else None for side in sides)
        rows[key] = name, old, new, new / old - 1 if old and new is not None and new != old else None
    return rows


def change_table(
    first: Planned,
    second: Planned,
    names: Sequence[str] = ("Baseline", "Scenario"),
    noise: Collection[str] | None = None,
) -> Table:
    """Compare two plans' smaller figures. `noise` names those whose change may be the search's luck."""
    rows = changes(first, second)
    columns = (Column("Measure"), *(Column(name, "quantity") for name in names), Column("Change", "change"))
    if not rows.keys() & set(noise or ()):
        return Table("What changed", columns, list(rows.values()))
    marked = [(*row, NOISE if key in (noise or ()) else None) for key, row in rows.items()]
    return Table("What changed", (*columns, Column("Remark")), marked)


def noise_sentence(effect: Effect) -> str:
    names = COMPONENT_NAMES | {
        k: v.partition(",")[0]
        for k, v in measure_names(effect.before.instance, effect.after.instance).items()
    }
    names[SWITCHES] = "Customers that switch plant"
    noisy = [
        name if name.isupper() else name[0].lower() + name[1:]
        for key, name in names.items()
        if key in (effect.noise or ())
    ]
    return f"These differ no more than they do between seeds: {listing(noisy, len(noisy))}." if noisy else ""


def change_columns(instances: Sequence[Instance], name: str = "Change") -> tuple[Column, ...]:
    """Return the columns for a change in cost.

    With purchases or running costs, each says what it is a share of.
    """
    if not any(map(has_overheads, instances)):
        return (Column(name, "change"),)
    return Column(f"{name}, total", "change"), Column(f"{name}, logistics", "change")


def change_cells(instances: Sequence[Instance], before: Side, after: Cost | None) -> Row:
    base = before.result.cost if before.result else None
    parts = ("total", "logistics")[: len(change_columns(instances))]
    return tuple(
        getattr(after, part) / getattr(base, part) - 1 if base and after and getattr(base, part) else None
        for part in parts
    )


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
        *change_columns(comparison.networks),
        Column("Give or take", "money", units.currency),
        Column("Left at customers", "quantity", units.quantity),
        Column("Left at plants", "quantity", units.quantity),
    )
    rows = []
    for pair in comparison.policies:
        rows.append(_row(comparison, comparison.side(0, pair), pair, None))
        rows += [_row(comparison, e.after, pair, e) for e in comparison.effects if e.policy == pair]
    table = Table("Verdicts", columns, rows)
    emitted = [
        _emitted(comparison.side(n, pair))
        for pair in comparison.policies
        for n in range(len(comparison.networks))
    ]
    if all(amount is None for amount in emitted):
        return table.suited_to(*comparison.networks)
    rows = [(*row[:3], carbon_cell(amount), *row[3:]) for row, amount in zip(rows, emitted, strict=True)]
    return Table(table.title, (*columns[:3], CARBON, *columns[3:]), rows).suited_to(*comparison.networks)


def _emitted(side: Side) -> float | None:
    plan = side.result and side.result.plan
    return itinerary_of(side.instance, plan).ledger.emissions if plan else None


def _row(comparison: Comparison, side: Side, pair: Policy, effect: Effect | None) -> Row:
    result, label = side.result, label_of(comparison, side, pair)
    blank = change_cells(comparison.networks, side, None)
    if result is None or result.plan is None:
        return (label, outcome(result) if result else FINDINGS["pending"], *blank, *[None] * 4)
    left = map(_whole, itinerary_of(side.instance, result.plan).closing_stock)
    if effect is None:
        return (label, "", side.total, *blank, None, *left)
    change = change_cells(comparison.networks, effect.before, result.cost)
    return (label, FINDINGS[effect.finding], side.total, *change, effect.spread, *left)
