"""What the dates and amounts in a table of orders or readings are, going by their values."""

from collections.abc import Sequence

import numpy as np

from mdirp.formats.mapping.cells import Floats, Indices
from mdirp.formats.mapping.proposing.profiles import Column, Table

_LEAST_STEPS = 12


def order_dates(table: Table) -> list[tuple[Column, str, bool]]:
    """Return the columns that say when an order is to come, each with its meaning and its sureness."""
    numbered = [c for c in table.free[:60] if c.says("day") and c.is_whole and c.known.max() <= 366]
    dated = [column for column in table.free[:60] if column.is_date]
    dated = dated or [column for column in numbered if column.says("delivered earliest latest")]
    named = [column for column in dated if column.says("delivered earliest latest")]
    likely = named or [column for column in dated if not column.says("order")] or dated
    likely = sorted(likely, key=lambda c: float(np.mean(c.days)) if c.is_date else float(c.known.mean()))[-2:]
    if len(likely) == 2:
        is_sure = likely[0].says("earliest")
        return [(likely[0], "first", is_sure), (likely[1], "last", is_sure)]
    return [
        (c, "last" if c.says("latest") else "first" if c.says("earliest") else "due", bool(named))
        for c in likely
    ]


def _steps(column: Column) -> tuple[Floats, Indices]:
    """Return the changes from one of a tank's rows to its next, and the later row of each."""
    table = column.table
    owners = [each.cells.codes for each in table.having("site", "tank", "product")]
    when = next(iter(table.having("date")), None)
    if not owners or not when or table.having("year"):
        return np.zeros(0), np.zeros(0, np.intp)
    times = when.values
    if when.is_date:
        readings = [when.cells.days(order) for order in ("day-first", "month-first")]
        times = min(readings, key=lambda days: int(np.isinf(days).sum()))[when.cells.codes]
    rows = np.lexsort([times, *owners])
    rows = rows[~np.isnan(column.values[rows])]
    is_same = np.all([np.diff(codes[rows]) == 0 for codes in owners], axis=0)
    return np.diff(column.values[rows])[is_same], rows[1:][is_same]


def reading_kind(column: Column, others: Sequence[Column]) -> str:
    """A meter only rises. A level mostly falls a little, and now and then jumps. Sales do neither."""
    steps, _ = _steps(column)
    falls, rises = -steps[steps < 0], steps[steps > 0]
    if falls.size + rises.size < _LEAST_STEPS:
        return ""
    if falls.size <= 0.03 * rises.size:
        return "meter"
    if falls.size > rises.size and refills(column, others):
        return "level"
    is_sawtooth = falls.size >= 2 * rises.size and (not rises.size or rises.mean() > 1.5 * falls.mean())
    return "level" if is_sawtooth and np.median(falls) < 0.5 * column.median else ""


def refills(level: Column, amounts: Sequence[Column]) -> Column | None:
    """Return the column that has an amount where the level rises, and mostly none where it falls."""
    steps, rows = _steps(level)
    for column in amounts if (steps > 0).any() and (steps < 0).any() else ():
        is_filled = column.values[rows] > 0
        if is_filled[steps > 0].mean() > 0.8 and is_filled[steps < 0].mean() < 0.3:
            return column
    return None
