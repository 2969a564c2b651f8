"""Two columns join if the values of one are found in the other, whatever their headings."""

from collections.abc import Iterable
from typing import NamedTuple

from mdirp.formats.mapping.proposing.profiles import Column, Table
from mdirp.formats.mapping.proposing.words import tokens

_WIDEST = 60


class Match(NamedTuple):
    strength: float
    column: Column
    key: Column


def strength(column: Column, key: Column) -> float:
    """Return how well a column's values are found in a key, or 0. Small numbers agree by chance."""
    if not (column.is_code and key.is_code and (shared := len(column.keys & key.keys))):
        return 0
    found, covered = shared / len(column.keys), shared / len(key.keys)
    is_namesake = tokens(column.heading) == tokens(key.heading) and column.table.map.heading_row > 0
    is_akin = is_namesake or bool(column.topics & key.topics & {"site", "tank", "depot"})
    is_akin |= column.says("site+id") and key.table.is_named("site") and key.says("id name")
    if found < (0.2 if is_akin else 0.6) and covered < 0.9:
        return 0
    if column.is_number and not is_akin:
        are_row_numbers = column.is_unique and column.is_serial and column.known.min() <= 1
        is_at_odds = column.says("date hour tank product truck") and not column.says("site")
        if are_row_numbers or is_at_odds or covered < 0.5 or found < 0.6:
            return 0
    return found + covered + 0.5 * is_akin + 0.25 * is_namesake


def matches(columns: Iterable[Column], keys: Iterable[Column]) -> list[Match]:
    """Return the pairs that join, the strongest first."""
    keys = list(keys)
    pairs = [Match(strength(c, key), c, key) for c in columns for key in keys if c.table is not key.table]
    return sorted((pair for pair in pairs if pair.strength), key=lambda pair: -pair.strength)


def codes_of(table: Table) -> list[Column]:
    return [column for column in table.columns[:_WIDEST] if column not in table.periods and column.is_code]


def keys_of(tables: Iterable[Table]) -> list[Column]:
    """Return the columns that tell their table's rows apart, or that are taken for its sites' ids."""
    return [c for table in tables for c in codes_of(table) if c.is_unique or c.spec.meaning == "site"]
