"""Telling a row of totals from a site that is called Total."""

import math
from collections.abc import Mapping

from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Row, cell_at, filled
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.words.vocabulary import GROUPS


class Totals:
    """A site has a position, a holding cost and numbers of its own; a total lacks them, or adds up."""

    def __init__(self, table: Table, columns: Mapping[str, Column]) -> None:
        self._table = table
        self._positions = [columns[key].index for key in ("x", "y", "lat", "lon") if key in columns]
        self._cost = table.index("holding_cost")
        # Two sums for each column, since it is not yet known how its numbers are written.
        self._sums = {column.index: (0.0, 0.0) for column in columns.values() if column.index != self._cost}
        self._pending: list[Row] = []
        self._sites = 0

    def add(self, row: Row) -> None:
        self._pending.append(row)
        self._sites += 1

    def is_total(self, row: Row, label: str) -> bool:
        """Return whether a row is a total. Its label is empty, or has a word such as "total" in it."""
        table, is_one_word = self._table, len(label.split()) == 1
        has_type = GROUPS.key(cell_at(row, table.index("type")))
        has_cost = cell_at(row, self._cost) != ""
        lacks_position = bool(self._positions) and not filled([cell_at(row, at) for at in self._positions])
        is_bare = not has_type and (
            lacks_position or (not self._positions and self._cost is not None and not has_cost)
        )
        if table.grid.literal:
            return is_bare and not has_cost and table.kind != "suppliers"
        if is_one_word and (is_bare or (table.kind == "sites" and not has_type)):
            return True
        matches = self._matches(row)
        if label and is_bare:
            return any(matches) or not has_cost
        return bool(matches) and all(matches) and (self._sites > 1 or is_one_word or not label)

    def _matches(self, row: Row) -> list[bool]:
        """Say for each number in the row whether it is the sum of the sites above."""
        matches = []
        for column, (low, high) in self._sums.items():
            above = [found for site in self._pending if (found := possible_numbers(cell_at(site, column)))]
            sums = self._sums[column] = low + sum(map(min, above)), high + sum(map(max, above))
            if stated := possible_numbers(cell_at(row, column)) - {0}:
                matches.append(any(math.isclose(a, b, rel_tol=1e-3) for a in stated for b in sums))
        self._pending.clear()
        return matches
