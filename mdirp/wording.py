"""Numbers, lists and quoted values as people read them."""

import difflib
import math
from collections.abc import Iterable, Sequence


def number(value: float) -> str:
    """Thousands separators, up to two decimals, and enough digits that a small value is not 0."""
    if 0 < abs(value) < 1:
        return f"{value:.{min(12, 2 - math.floor(math.log10(abs(value))))}f}".rstrip("0").rstrip(".")
    return f"{value + 0.0:,.2f}".rstrip("0").rstrip(".")


def quantity(value: float, unit: str | None = None) -> str:
    return f"{number(value)} {unit}" if unit else number(value)


def money(value: float, currency: str | None = None, decimals: int = 2) -> str:
    sign = "-" if round(value, decimals) < 0 else ""
    return f"{sign}{currency + ' ' if currency else ''}{abs(value):,.{decimals}f}"


def clock(hours: float) -> str:
    """``08:30``; past midnight ``01:15 +1``."""
    days, minutes = divmod(round(hours * 60), 24 * 60)
    if (days, minutes) == (1, 0):
        return "24:00"
    return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f" +{days:,}" if days else "")


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listing(items: Sequence[str], most: int = 5, last: str = "and") -> str:
    """``a, b and c``; a long list ends in ``and 12 more``."""
    shown = list(items) if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def quoted(value: object) -> str:
    """A value from a user's file, short enough for a message."""
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    if isinstance(value, int | float):
        return f"{value:,.15g}" if isinstance(value, float) or abs(value) < 10**300 else "a huge number"
    text = str(value).encode(errors="replace").decode()
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


def nearest(word: str, known: Iterable[str]) -> str:
    """The known word that a mistyped one most likely stands for."""
    by_folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(word[:100].casefold(), by_folded, n=1, cutoff=0)
    return by_folded[matches[0]] if matches else ""
