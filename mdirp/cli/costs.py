"""The table of costs that `solve`, `compare` and `check` print."""

from collections.abc import Mapping

from mdirp.cli.terminal import say_table
from mdirp.model.plan import COMPONENT_NAMES, Cost
from mdirp.model.policy import Policy
from mdirp.wording import money


def say_costs(costs: Mapping[Policy, Cost]) -> None:
    """A column for each pair: beside one, the shares; below several, the premium over ML-ML."""
    rows = [["", *costs]]
    for key, name in {**COMPONENT_NAMES, "total": "Total"}.items():
        rows.append([name, *(money(getattr(cost, key)) for cost in costs.values())])
    base = costs.get(Policy.ML_ML) if len(costs) > 1 else next(iter(costs.values()))
    if base and base.total > 0 and len(costs) > 1:
        rows.append(["Over ML-ML", *(f"{cost.total / base.total - 1:+.2%}" for cost in costs.values())])
    elif base and base.total > 0:
        shares = ["Share", *(f"{amount / base.total:.1%}" for amount in base.components().values()), ""]
        rows = [[*row, share] for row, share in zip(rows, shares, strict=True)]
    say_table(rows)
