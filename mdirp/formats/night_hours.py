"""Opening hours over midnight, put on one clock with the plants' hours.

A site is open at the same hours every day, but the model gives it one window. So "02:00-05:00" must become
hours 26 to 29 where the trucks leave at 22:00, and "22:00-06:00" hours 0 to 6 where they work from 04:00.
"""

import math
from collections.abc import Sequence
from typing import Any

EARLY_HOURS_ONLY = "Some sites that are open over midnight are served only after it, and not in the evening"
"""What a network lists as assumed where trucks could also have come in the evening."""
_DAY = 24

Record = dict[str, Any]


def best_window(site: Record, plants: Sequence[Record], may_be_earlier: bool) -> list[float]:
    """Return the daily repeat of the site's window that shares the most hours with a plant's."""
    opens, closes = site["window"]
    repeats = [[opens, closes], [opens + _DAY, closes + _DAY]]
    repeats += [[0, closes - _DAY]] * (may_be_earlier and opens < _DAY < closes)
    best = max(repeats, key=lambda window: round(shared_hours(site, window, plants), 6))
    return best if shared_hours(site, best, plants) >= 0 else repeats[0]


def shared_hours(site: Record, window: Sequence[float], plants: Sequence[Record]) -> float:
    """Return the most hours that the window shares with any of the site's plants. A gap is negative."""
    allowed = site.get("plants")
    working = [
        hours if isinstance(hours := plant.get("window"), list) and len(hours) == 2 else [0, math.inf]
        for plant in plants
        if not isinstance(allowed, list) or plant.get("id") in allowed
    ]
    return max((min(window[1], end) - max(window[0], start) for start, end in working), default=0)
