"""The tables of costs and vehicles that `solve`, `compare` and `check` print."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from mdirp.cli.terminal import say, say_table
from mdirp.model.arrays import arrays_of
from mdirp.model.checker import check
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import COMPONENT_NAMES, Cost, Plan
from mdirp.model.policy import Policy
from mdirp.views.costs import components_in
from mdirp.views.itinerary import itinerary_of
from mdirp.views.sentences import volume
from mdirp.wording import money


def say_costs(instance: Instance, costs: Mapping[Policy, Cost], below: Sequence[list[str]] = ()) -> None:
    """Print a column of costs for each pair, with shares beside one pair, or premiums below several."""
    used = set(components_in(costs.values(), instance))
    names = {key: name for key, name in COMPONENT_NAMES.items() if key in used} | {"total": "Total"}
    sums = {"total": "Over ML-ML"}
    if used & {"purchase", "running"}:
        names["logistics"] = "Logistics alone"
        sums = {"total": "Total over ML-ML's", "logistics": "Logistics over ML-ML's"}
    rows = [["", *costs]]
    rows += [[name, *(money(getattr(cost, key)) for cost in costs.values())] for key, name in names.items()]
    if len(costs) == 1:
        [cost] = costs.values()
        if cost.total > 0:
            shares = ["" if key == "total" else f"{getattr(cost, key) / cost.total:.1%}" for key in names]
            heading = "Share of total" if "logistics" in names else "Share"
            rows = [[*row, share] for row, share in zip(rows, [heading, *shares], strict=True)]
            below = [[*row, ""] for row in below]
    elif Policy.ML_ML in costs:
        for key, name in sums.items():
            if (base := getattr(costs[Policy.ML_ML], key)) > 0:
                rows.append([name, *(f"{getattr(cost, key) / base - 1:+.2%}" for cost in costs.values())])
    say_table([*rows, *below])


def emission_rows(instance: Instance, plans: Iterable[Plan]) -> list[list[str]]:
    """Return the row of each plan's CO₂, or no row where the network gives no emissions."""
    amounts = [check(instance, plan).emissions for plan in plans]
    cells = ["" if amount is None else f"{amount:,.1f}" for amount in amounts]
    return [["CO2, kg", *cells]] if any(cells) else []


def closing_rows(instance: Instance, plans: Mapping[Policy, Plan]) -> list[list[str]]:
    """The stock that each plan ends with, which belongs under a comparison of their costs."""
    if len(plans) < 2:
        return []
    stocks = zip(*(itinerary_of(instance, plan).closing_stock for plan in plans.values()), strict=True)
    return [
        [f"Left at {place}", *(volume(instance, amount) for amount in left)]
        for place, left in zip(("customers", "plants"), stocks, strict=True)
        if place == "customers" or not instance.is_plain_distribution
    ]


def say_fleet(instance: Instance, plans: Mapping[Policy, Plan]) -> None:
    """Each plant's vehicles in its busiest period, by type. The paper's problem has no fleet to speak of."""
    net = arrays_of(instance)
    if not net.rules:
        return
    fleets = np.array([Ledger(instance, plan).fleet for plan in plans.values()])
    rows = [["Vehicles needed", *plans]]
    for plant, kind in np.argwhere(fleets.any(axis=0)).tolist():
        name = instance.plants[plant].id + (f", {net.types[kind].id}" if len(net.types) > 1 else "")
        rows.append([name, *(f"{number:,}" for number in fleets[:, plant, kind])])
    if len(rows) > 2:
        rows.append(["In all", *(f"{number:,}" for number in fleets.sum(axis=(1, 2)))])
    if len(rows) > 1:
        say()
        say_table(rows)
