"""The long run's tables."""

from collections import defaultdict

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.simulation.estimate import Difference, Estimate
from mdirp.simulation.questions import Answer
from mdirp.views.costs import LabelledCosts
from mdirp.views.long_run.sentences import falls_behind, labels, per_period, share_served, span
from mdirp.views.tables import Cell, Column, Row, Table


def labelled_costs(answer: Answer) -> LabelledCosts:
    """Return each estimate's cost of a period.

    One that does not compare with the first says what it serves.
    """
    base, costs = next(iter(answer.estimates.values())), []
    for key, label in labels(answer).items():
        it = answer.estimates[key]
        caveat = "" if it.against(base).like_for_like else f", {share_served(it.served)} served"
        costs.append((label + caveat, it.cost))
    return costs


def figures_table(answer: Answer) -> Table:
    """Each estimate, and how it differs from the first."""
    instance, base = answer.instance, next(iter(answer.estimates.values()))
    units, shows_service = (
        instance.units,
        answer.uncertain or any(e.run_outs for e in answer.estimates.values()),
    )
    columns = (
        Column("Policy" if answer.question.about in ("policies", "service") else "Case"),
        Column(f"Cost {per_period(instance)}", "money", units.currency),
        Column("Give or take", "money", units.currency),
        Column("Difference", "change"),
        Column("Its margin", "share"),
        Column("Verdict"),
        Column(f"Cost per {units.quantity or 'unit'} sold", "quantity", units.currency),
        Column("Vehicles", "count"),
        Column(f"CO₂ {per_period(instance)}", "quantity", "kg"),
        Column("Served", "count"),
        Column(f"Run-outs in {span(instance, base.periods)}", "quantity"),
    )
    rows: list[Row] = []
    dry = answer.question.about != "service" and falls_behind(answer)
    for key, label in labels(answer).items():
        it = answer.estimates[key]
        unit_cost = it.cost_per_unit and float(f"{it.cost_per_unit:.4g}")
        service = (share_served(it.served), round(it.run_outs, 1)) if shows_service else (None, None)
        against = (None, None, "Runs dry") if dry else _against(it, base)
        emitted = it.emissions and round(it.emissions, 0 if it.emissions >= 100 else 1)
        rows.append(
            (label, it.cost_per_period, it.margin, *against, unit_cost, it.vehicles, emitted, *service)
        )
    return Table("The long run", columns, rows).without_empty_columns()


def fleet_table(answer: Answer) -> Table:
    """The vehicles that each case needs, with a row for each plant and type that any of them uses."""
    named, needed = labels(answer), defaultdict[tuple[str, str | None], dict[str, int]](dict)
    for key in named:
        network, fleet = answer.network_of(key), answer.estimates[key].fleet or ()
        for plant, numbers in zip(network.plants, fleet, strict=False):
            for kind, number in zip(network.vehicle_types, numbers, strict=True):
                needed[plant.id, kind.id][key] = number
    rows: list[Row] = [
        (*place, *(numbers.get(key, 0) for key in named))
        for place, numbers in needed.items()
        if any(numbers.values())
    ]
    if len(rows) > 1:
        rows.append(("All plants", None, *(answer.estimates[key].vehicles for key in named)))
    columns = Column("Plant"), Column("Vehicle"), *(Column(label, "count") for label in named.values())
    return Table("Vehicles needed in the long run", columns, rows).without_empty_columns()


def verdict(gap: Difference) -> str:
    if not gap.like_for_like:
        return "Serves more" if gap.served > 0 else "Serves less"
    return "Too close" if gap.too_close else "Dearer" if gap.amount > 0 else "Cheaper"


def _against(estimate: Estimate, base: Estimate) -> tuple[Cell, Cell, Cell]:
    if estimate is base:
        return None, None, None
    gap = estimate.against(base)
    shares = (gap.amount / gap.base, gap.margin / gap.base) if gap.base > 0 else (None, None)
    return shares[0], shares[1], verdict(gap)


def most_at_risk(estimate: Estimate) -> list[int]:
    """The tanks that ran dry, the worst first."""
    dry = [tank for tank, times in enumerate(estimate.tank_run_outs) if times]
    return sorted(dry, key=lambda tank: (-estimate.tank_run_outs[tank], estimate.tank_served[tank]))


def risk_table(instance: Instance, estimate: Estimate, most: int | None = None) -> Table:
    names = arrays_of(instance).tanks.names
    columns = Column("Tank"), Column(f"Run-outs in {span(instance, estimate.periods)}", "quantity")
    rows: list[Row] = [
        (names[tank], round(estimate.tank_run_outs[tank], 2), share_served(estimate.tank_served[tank]))
        for tank in most_at_risk(estimate)[:most]
    ]
    return Table("The tanks most at risk", (*columns, Column("Served", "count")), rows)


def by_cycle(estimate: Estimate) -> tuple[list[int], list[float]]:
    """Return the last period of each whole cycle, and its cost per period. Short cycles are grouped."""
    step = estimate.cycle * -(-5 // estimate.cycle) if 3 * estimate.cycle <= estimate.periods else 1
    ends = list(range(step, estimate.periods + 1, step)) or [estimate.periods]
    step = ends[0]
    return ends, [sum(estimate.paid[end - step : end]) / step for end in ends]


def cycles_table(answer: Answer) -> Table:
    instance, named = answer.instance, labels(answer)
    series = [by_cycle(answer.estimates[key]) for key in named]
    paid = [dict(zip(*each, strict=True)) for each in series]
    columns = [Column(label, "money", instance.units.currency) for label in named.values()]
    ends = sorted({end for each in paid for end in each})
    rows: list[Row] = [(end, *(each.get(end) for each in paid)) for end in ends]
    first = Column(f"Up to {instance.units.period or 'period'}", "count")
    return Table(f"Paid {per_period(instance)}, cycle by cycle", (first, *columns), rows)
