"""Tables of plain values, with typed columns so that each medium can format them its own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Literal

from mdirp.model.instance import Instance
from mdirp.model.plan import COMPONENT_NAMES, Cost, Plan
from mdirp.solving.result import Shortfall
from mdirp.views.costs import LabelledCosts as LabelledCosts
from mdirp.views.costs import amounts_of, beyond_logistics, components_in, shares_of
from mdirp.views.itinerary import Itinerary, itinerary_of
from mdirp.views.sentences import percent, period_label
from mdirp.wording import money, number

Cell = str | int | float | None
Row = tuple[Cell, ...]
Kind = Literal["text", "count", "money", "quantity", "distance", "tenths", "share", "change"]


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
        if self.kind == "tenths":
            return f"{cell:,.1f}"
        return money(cell) if self.kind == "money" else number(round(cell, 6))


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    rows: list[Row]

    def without_empty_columns(self) -> "Table":
        return self._keeping(
            [any(row[at] is not None for row in self.rows) for at in range(len(self.columns))]
        )

    def suited_to(self, *networks: Instance) -> "Table":
        """Return the table without the columns that mean nothing for these networks."""
        hidden = meaningless_figures(*networks)
        return self._keeping([column.name not in hidden for column in self.columns])

    def _keeping(self, used: Sequence[bool]) -> "Table":
        rows = [tuple(compress(row, used)) for row in self.rows]
        return Table(self.title, tuple(compress(self.columns, used)), rows)

    def rounded(self) -> "Table":
        """Return the table with large quantities and distances rounded, for reading at a glance."""

        def shown(column: Column, cell: Cell) -> Cell:
            measured = column.kind in ("quantity", "distance")
            return round(cell) if measured and isinstance(cell, float) and abs(cell) >= 100 else cell

        return Table(self.title, self.columns, [tuple(map(shown, self.columns, row)) for row in self.rows])

    def turned(self) -> "Table":
        """Return the table transposed, with each row's first cell as a heading. The cells become text."""
        first, *others = self.columns
        columns = [Column(first.text(row[0]), "count") for row in self.rows]
        rows: list[Row] = [
            (column.heading, *(column.text(row[index]) for row in self.rows))
            for index, column in enumerate(others, start=1)
        ]
        return Table(self.title, (Column(first.name), *columns), rows)


CARBON = Column("CO₂", "quantity", "kg")


def carbon_cell(kilograms: float | None) -> Cell:
    return kilograms and round(kilograms, 0 if kilograms >= 100 else 1)


def meaningless_figures(*networks: Instance) -> set[str]:
    """Return the names of the figures that none of these networks can have."""
    possible = {
        "Pickups": any(network.suppliers for network in networks),
        "Left at plants": not all(network.is_plain_distribution for network in networks),
    }
    return {name for name, is_possible in possible.items() if not is_possible}


def cost_table(
    instance: Instance,
    costs: LabelledCosts,
    *,
    shares: bool = False,
    label: str = "Plan",
    closing: Sequence[tuple[float, float]] = (),
    bases: Sequence[int] = (),
    emissions: Sequence[float | None] = (),
) -> Table:
    """Components as amounts or shares, the total, and each row's premium over the first.

    With each plan's `closing` stock at the customers and at the plants, its extra stands by the premium.
    `bases` gives for each row the one that its premium is over, in place of the first.
    """
    currency, plain = instance.units.currency, [cost for _, cost in costs]
    keys, two_bases = components_in(plain, instance), bool(beyond_logistics(plain))
    of_total = "of total" if two_bases else None
    parts = [
        Column(name, "share", of_total) if shares else Column(name, "money", currency)
        for name in map(COMPONENT_NAMES.__getitem__, keys)
    ]
    columns = [Column(label), *parts, Column("Total", "money", currency)]
    rows: list[Row] = [
        (name, *(shares_of if shares else amounts_of)(cost, keys), cost.total) for name, cost in costs
    ]
    extras: dict[Column, Sequence[Cell]] = {}
    if two_bases:
        extras[Column("Logistics alone", "money", currency)] = [cost.logistics for cost in plain]
    if any(amount is not None for amount in emissions):
        extras[CARBON] = [carbon_cell(amount) for amount in emissions]
    if len(costs) > 1:
        extras |= _premiums(plain, bases or [0] * len(costs), currency, two_bases)
        extras |= _extra_stock(instance, closing)
    rows = [(*row, *(cells[index] for cells in extras.values())) for index, row in enumerate(rows)]
    return Table("Costs", (*columns, *extras), rows)


def _premiums(
    costs: Sequence[Cost], bases: Sequence[int], currency: str | None, two_bases: bool
) -> dict[Column, Sequence[Cell]]:
    def changes(amounts: list[float]) -> list[Cell]:
        return [
            (amounts[row] - amounts[base]) / amounts[base] if row != base and amounts[base] else None
            for row, base in enumerate(bases)
        ]

    totals = [cost.total for cost in costs]
    extra: list[Cell] = [
        None if row == base else totals[row] - totals[base] for row, base in enumerate(bases)
    ]
    if not two_bases:
        return {Column("Premium", "money", currency): extra, Column("Premium, %", "change"): changes(totals)}
    return {
        Column("Premium", "money", currency): extra,
        Column("Change in total", "change"): changes(totals),
        Column("Change in logistics", "change"): changes([cost.logistics for cost in costs]),
    }


def _extra_stock(instance: Instance, closing: Sequence[tuple[float, float]]) -> dict[Column, Sequence[Cell]]:
    columns: dict[Column, Sequence[Cell]] = {}
    for place, (base, *others) in zip(("customers", "plants"), zip(*closing, strict=True), strict=False):
        extra = [round(stock - base, 0 if abs(stock - base) >= 100 else 4) + 0.0 for stock in others]
        if any(extra):
            columns[Column(f"Extra left at {place}", "quantity", instance.units.quantity)] = [None, *extra]
    return columns


def activity_table(instance: Instance, plans: Sequence[tuple[str, Plan]], *, label: str = "Plan") -> Table:
    """What each plan does, and the stock it leaves in the tanks."""
    return activity_across([(name, instance, plan) for name, plan in plans], instance, label)


def activity_across(
    plans: Sequence[tuple[str, Instance, Plan]], base: Instance, label: str = "Plan"
) -> Table:
    """The same for plans that each have a network of their own."""
    units = base.units
    columns = (
        Column(label),
        *(Column(name, "count") for name in ("Routes", "Visits", "Pickups", "Most vehicles at once")),
        Column("Distance", "distance", units.distance),
        Column("Vehicle fill", "share"),
        Column("Delivered", "quantity", units.quantity),
        Column("Left at customers", "quantity", units.quantity),
        Column("Left at plants", "quantity", units.quantity),
    )
    rows = [(name, *_activity(itinerary_of(instance, plan))) for name, instance, plan in plans]
    return Table("Activity", columns, rows).suited_to(base, *(instance for _, instance, _ in plans))


def _activity(itinerary: Itinerary) -> Row:
    ledger = itinerary.ledger
    return (
        len(itinerary.plan.routes),
        int(ledger.visits.sum()),
        len(itinerary.plan.pickups),
        int(ledger.vehicles.sum(axis=0).max()),
        sum(ledger.route_lengths) + sum(ledger.pickup_lengths),
        itinerary.fill(),
        float(ledger.delivered.sum()),
        *itinerary.closing_stock,
    )


def shortfall_table(instance: Instance, shortfalls: Sequence[Shortfall]) -> Table:
    by_tank = any(short.product for short in shortfalls)
    columns = (
        *map(Column, ("Site", *["Tank"] * by_tank, "Period")),
        Column("Short by", "quantity", instance.units.quantity),
    )
    rows: list[Row] = [
        (
            short.site,
            *[short.product or "Input"] * by_tank,
            period_label(instance, short.period),
            short.amount,
        )
        for short in sorted(shortfalls, key=lambda short: (short.period, -short.amount))
    ]
    return Table("Who would run short", columns, rows)
