"""The unit of the quantities that name none, where others name theirs."""

from collections.abc import Iterator, Sequence
from statistics import median

from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Cell, as_text, cell_at
from mdirp.formats.tables.readers.settings import Entry
from mdirp.formats.tables.recognising.layout import Table, top_rows
from mdirp.formats.tables.words.units import QUANTITIES, Scales, Unit, units_in
from mdirp.formats.tables.words.vocabulary import SETTINGS

_LARGEST_IN_THOUSANDS = 200
"""No truck carries more cubic metres or tonnes than this, nor fewer litres or kilograms."""


def choose_unit(
    tables: Sequence[Table], settings: Sequence[Entry], scales: Scales, findings: Findings
) -> None:
    """Choose the unit of quantities.

    A truck of "30 m³" beside tanks of "15000" shows that those are litres.
    """
    if any(SETTINGS.key(entry.label) == "units.quantity" and entry.value != "" for entry in settings):
        return
    sizes: dict[Unit | None, list[float]] = {}
    for text, cell in _quantities(tables, settings):
        if size := max(possible_numbers(cell), default=0):
            sizes.setdefault(
                units_in(f"{text} {cell if isinstance(cell, str) and cell[-1].isalpha() else ''}").get(
                    "quantity"
                ),
                [],
            ).append(size)
    bare = median(sizes.pop(None, [0]))
    units = sorted(filter(None, sizes), key=lambda unit: unit.size)
    if not units or not bare:
        return
    large = units[-1]
    if large.size == 1000 and large.dimension and median(sizes[large]) < _LARGEST_IN_THOUSANDS < bare / 5:
        scales.adopt("quantity", "L" if large.dimension == "volume" else "kg")
    elif any(table.column("unit") for table in tables) and "quantity" not in scales.base:
        unit = scales.base["quantity"] = large if bare < _LARGEST_IN_THOUSANDS else units[0]
        if unit.size != 1:
            findings.warnings.append(
                f"A column of units names {unit.symbol}, so all quantities with no unit count as that. "
                "If they do not, add a row quantity_unit to Settings."
            )


def _quantities(tables: Sequence[Table], settings: Sequence[Entry]) -> Iterator[tuple[str, Cell]]:
    """Sample each column of quantities, with the text that may name its unit."""
    for entry in settings:
        if SETTINGS.key(entry.label) in QUANTITIES:
            yield f"{entry.label} {entry.unit}", entry.value
    for table in tables:
        rows = [row for index, row in top_rows(table.grid) if index >= table.start]
        for column in table.columns[:40]:
            units = table.units_of(column.index)
            if column.key in QUANTITIES or (column.period and units):
                for row in rows:
                    yield (
                        f"{column.label} {as_text(cell_at(row, units.index)) if units else ''}",
                        cell_at(row, column.index),
                    )
