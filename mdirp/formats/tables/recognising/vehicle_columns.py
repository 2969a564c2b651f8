"""The headings of a list of trucks, of vehicle types, or of how many each plant has."""

import re
from dataclasses import replace
from itertools import zip_longest

from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Grid, as_text, filled
from mdirp.formats.tables.recognising.layout import Column, Table, find_headings, heading_matcher, top_rows
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import is_rate_by_distance
from mdirp.formats.tables.words.vocabulary import (
    SETTINGS,
    VEHICLE_COLUMNS,
    VEHICLE_SETTINGS,
    folded,
    has_word,
)

_ONE_COMPARTMENT = re.compile(r"(c|comp|compt|compartment|compartimento|pot)[ ._]*\d\d?( ?\(.*\))?")


def vehicle_key(label: Cell) -> str | None:
    """Return the vehicle's key for a label. On a sheet about vehicles, "Capacity" needs no more words."""
    key = SETTINGS.key(label)
    return key if key and key.startswith("vehicle.") and key != "vehicle.id" else VEHICLE_SETTINGS.key(label)


def _vehicle_column(index: int, cell: Cell) -> Column:
    label = as_text(cell)
    if _ONE_COMPARTMENT.fullmatch(folded(label[:60])):
        return Column(index, label, "compartment")
    column = heading_matcher(VEHICLE_COLUMNS)(index, cell)
    if column.key and column.rank == 0:
        return column
    if key := vehicle_key(cell):
        return Column(index, label, key)
    if not column.key and is_rate_by_distance(label):
        return Column(index, label, "vehicle.cost_per_distance", 9)
    is_size = has_word(label, "capacity holds carries payload litres liters litros m3")
    is_other = has_word(label, f"{synonyms.MONEY_WORDS} consumption consumo km engine pump")
    return (
        Column(index, label, "vehicle.capacity", 9) if not column.key and is_size and not is_other else column
    )


def vehicle_table(grid: Grid, kind: str = "vehicle") -> Table | None:
    """Return the table of vehicles, or None for one of settings, with a name and a value in each row."""
    rows = [filled(row) for _, row in top_rows(grid)]
    down = [
        cells
        for cells in rows
        if len(cells) > 1 and vehicle_key(cells[0]) and any(map(possible_numbers, cells[1:]))
    ]
    if down and not grid.literal:
        if max(sum(bool(possible_numbers(cell)) for cell in cells) for cells in down) < 2:
            return None
        grid = _transposed(grid)
    table = find_headings(grid, kind, _vehicle_column)
    keys = {column.key for column in table.columns} - {None}
    is_headed = table.columns and not any(map(possible_numbers, grid.rows[table.header]))
    return table if is_headed and (len(keys) > 1 or "plant" in keys) else None


def _transposed(grid: Grid) -> Grid:
    """Return the grid transposed, so that each type has a row where it had a column."""
    body = [row for _, row in top_rows(grid) if len(filled(row)) > 1]
    rows = [row for row in zip_longest(*body, fillvalue="") if filled(row)]
    if not vehicle_key(rows[0][0]):
        rows[0] = ("Type", *rows[0][1:])
    return replace(grid, rows=rows, delimiter="")
