"""Cutting a network's values by period to a shorter horizon, or repeating them over a longer one."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import Any

from mdirp.formats.keys import SERIES, SITE_MODELS
from mdirp.formats.orders import repeated_orders
from mdirp.limits import MAX_HISTORY
from mdirp.wording import count


def fit_horizon(raw: dict[str, Any], periods: int, notes: list[str]) -> None:
    """Cut or repeat an instance file's values to a new horizon, in place. They may be malformed."""
    before = raw.get("periods")
    lengths: dict[str, int] = {}

    def is_due(values: Any) -> bool:
        return isinstance(values, list) and len(values) not in (0, periods) and before in (None, len(values))

    for record in _sites_and_tanks(raw):
        for key in SERIES:
            if is_due(record.get(key)):
                lengths[key] = len(record[key])
                record[key] = [record[key][period % lengths[key]] for period in range(periods)]
        closed = record.get("closed")
        if (
            closed
            and isinstance(closed, list)
            and isinstance(before, int | float)
            and 1 <= before <= MAX_HISTORY
            and all(t in range(1, int(before) + 1) for t in closed)
        ):
            lengths["list of closed periods"] = int(before)
            record["closed"] = [t + 1 for t in range(periods) if t % before + 1 in closed]
        if isinstance(before, int | float) and 1 <= before <= MAX_HISTORY and record.get("orders"):
            lengths["list of orders"] = int(before)
            record["orders"] = repeated_orders(record["orders"], int(before), periods)
    if is_due(raw.get("period_labels")):
        raw["period_labels"] = _labels(raw["period_labels"], periods)
    for key, length in lengths.items():
        done = "cut to the first" if periods < length else "repeated from the start to fill"
        notes.append(f"The {key} of {count(length, 'period')} is {done} {periods}.")


def _sites_and_tanks(
    holder: dict[str, Any], groups: tuple[str, ...] = tuple(SITE_MODELS)
) -> Iterator[dict[str, Any]]:
    for group in groups:
        for record in holder[group] if isinstance(holder.get(group), list) else ():
            if isinstance(record, dict):
                yield record
                yield from _sites_and_tanks(record, ("tanks",) * (group == "customers"))


def _labels(labels: list[Any], periods: int) -> list[Any]:
    """Return the new horizon's labels. Evenly spaced dates run on, and others repeat with a number."""
    size = len(labels)
    try:
        days = [date.fromisoformat(label) for label in labels]
        (step,) = {later - earlier for earlier, later in pairwise(days)}
        return [(days[0] + step * period).isoformat() for period in range(periods)]
    except (TypeError, ValueError, OverflowError):
        return [labels[t] if t < size else f"{labels[t % size]} ({t // size + 1})" for t in range(periods)]
