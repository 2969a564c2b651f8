"""Where a table's headings are, and what each column means."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from mdirp.formats.tables.cells.periods import PeriodName, parse_period
from mdirp.formats.tables.grids.grid import Cell, Grid, Row, as_text, cell_at, column_letter, filled
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import is_unit
from mdirp.formats.tables.words.vocabulary import COLUMNS, Vocabulary, has_word, is_total
from mdirp.model.sites import TANK_KEYS

SEARCHED_ROWS = 40
"""Headings are looked for in this many filled rows, of which so many cells are tried."""
_SEARCHED_CELLS = 60
_BRACKETED = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")


@dataclass(frozen=True)
class Column:
    index: int
    label: str
    key: str | None = None
    rank: int = 0
    period: PeriodName | None = None
    """The period whose values it holds. `key` is then None unless the heading says of what."""
    is_alias: bool = False
    """Whether it holds other names for the sites, which other tables may use."""
    product: str = ""
    """The product, where each has a column of its own, as in "Diesel capacity"."""

    @property
    def name(self) -> str:
        """The name by which ``--set column.NAME`` calls the column."""
        return " ".join(self.label.split()) or column_letter(self.index)


@dataclass(eq=False)
class Table:
    grid: Grid
    kind: str
    header: int = -1
    """The index of the first row of headings."""
    start: int = 0
    """The index of the first row below them."""
    columns: list[Column] = field(default_factory=list)
    numeric: list[int] = field(default_factory=list)
    """The columns that are read as numbers."""
    lists_orders: bool = False
    """Each row is an order, so a customer may have several."""
    orders: "Table | None" = None
    """The same rows as a table of orders, where a table of customers gives their periods too."""

    @property
    def name(self) -> str:
        return self.grid.name

    def column(self, key: str) -> Column | None:
        found = [column for column in self.columns if column.key == key and not column.period]
        return min(found, key=lambda column: column.rank, default=None)

    def index(self, key: str) -> int | None:
        column = self.column(key)
        return column.index if column else None

    def rename(self, column: Column, key: str | None, rank: int = 0) -> None:
        self.columns[column.index] = replace(column, key=key, rank=rank)

    def units_of(self, index: int) -> Column | None:
        """Return the column of units for this one: the table's only one, or the one just after it."""
        units = [column for column in self.columns if column.key == "unit"]
        return units[0] if len(units) == 1 else next((c for c in units if c.index == index + 1), None)

    def sample(self, index: int, most_rows: int = 200) -> list[Cell]:
        """Return the filled cells at the top of a column."""
        return filled(list(self.cells([index], most_rows)))

    def cells(self, columns: Sequence[int], most_rows: int | None = None) -> Iterator[Cell]:
        for row in islice(self.grid.rows, self.start, most_rows and self.start + most_rows):
            yield from (row[index] for index in columns if index < len(row))


HeadingMatcher = Callable[[int, Cell], Column]


def heading_matcher(vocabulary: Vocabulary) -> HeadingMatcher:
    def named(index: int, cell: Cell) -> Column:
        match = vocabulary.match(cell) if isinstance(cell, str) and cell else None
        return Column(index, as_text(cell), *(match or ()))

    return named


def site_column(index: int, cell: Cell) -> Column:
    """Read a heading as a site's key, or as one period's demand or inflow: "demand_3", "Sales 29/03"."""
    label = as_text(cell)
    if not label or len(label) > 200:
        return Column(index, label)
    bare = _BRACKETED.sub("", label) or label
    if period := parse_period(cell) or parse_period(bare):
        return Column(index, label, period=period)
    for text in dict.fromkeys((label, bare)):
        for gap in re.finditer(r"[ _:(\[-]+|(?<=[a-z])(?=\d)|\.(?=\d+$)", text):
            left, right = text[: gap.start()], text[gap.end() :].rstrip(")]")
            for name, when in ((left, right), (right, left)):
                if (period := parse_period(when)) and (key := COLUMNS.key(name)) in ("demand", "inflow"):
                    return Column(index, label, key, period=period)
    column = heading_matcher(COLUMNS)(index, cell)
    return Column(index, label) if column.key in ("demand", "inflow") and _is_total_heading(label) else column


def _is_total_heading(label: str) -> bool:
    return bool(re.search(r"\btotal\b", label.replace("_", " "), re.IGNORECASE))


def top_rows(grid: Grid) -> list[tuple[int, Row]]:
    return list(islice(grid.filled_rows(), SEARCHED_ROWS))


def find_headings(grid: Grid, kind: str, named: HeadingMatcher) -> Table:
    """Return the table under the row that names the most keys. With no such row, its columns are empty."""

    def score(row: Row) -> tuple[int, int]:
        words = [cell for cell in filled(row)[:_SEARCHED_CELLS] if isinstance(cell, str)]
        keys = {named(0, cell).key for cell in words if not cell[:1].isdigit()}
        return len(keys - {None}), len(filled(row))

    scored = [(score(row), -index) for index, row in top_rows(grid)]
    (keys, width), index = max(scored, default=((0, 0), 0), key=lambda s: (s[0][0] * min(s[0][1], 2), s[1]))
    return table_at(grid, kind, -index, named) if keys and width else Table(grid, kind)


def table_at(grid: Grid, kind: str, index: int, named: HeadingMatcher) -> Table:
    """Return the table whose headings are in this row. They may take two rows, and have units below."""
    rows = grid.rows
    options = [Table(grid, kind, index, index + 1, [named(i, cell) for i, cell in enumerate(rows[index])])]
    if not grid.literal:
        first = options[0].index("id")
        if (
            index + 1 < len(rows)
            and first is not None
            and cell_at(rows[index + 1], first) in ("", rows[index][first])
        ):
            options.append(Table(grid, kind, index, index + 2, _stacked(rows[index], rows[index + 1], named)))
        if index and len(filled(rows[index - 1])) > 1:
            options.append(
                Table(grid, kind, index - 1, index + 1, _stacked(rows[index - 1], rows[index], named))
            )
    table = max(
        options, key=lambda t: len({(c.key, c.period, c.product) for c in t.columns if c.key or c.period})
    )
    if not grid.literal and table.start < len(rows) and _holds_units(rows[table.start]):
        units = [as_text(cell_at(rows[table.start], c.index)).strip("()[]") for c in table.columns]
        table.columns = [
            replace(column, label=f"{column.label} ({unit})") if is_unit(unit) else column
            for column, unit in zip(table.columns, units, strict=True)
        ]
        table.start += 1
    return table


def _stacked(upper: Row, lower: Row, named: HeadingMatcher) -> list[Column]:
    columns, group = [], ""
    for index in range(max(len(upper), len(lower))):
        above, below = cell_at(upper, index), cell_at(lower, index)
        group = as_text(above) or group
        tries = [above] if below in ("", above) else [f"{group} {as_text(below)}".strip(), below]
        found = [named(index, cell) for cell in tries]
        if _is_product(group, below, lower) and not found[0].period and found[-1].key in TANK_KEYS:
            found = [replace(found[-1], label=found[0].label, product=group)]
        known = [column for column in found if column.key or column.period]
        columns.append(found[-1] if is_total(as_text(below)) else (known or found)[0])
    return columns


def _is_product(group: str, below: Cell, lower: Row) -> bool:
    """Return whether an upper heading is a product, as "Diesel" is above its Capacity and Stock."""
    is_repeated = lower.count(below) > 1 and group[:1].isalpha() and not COLUMNS.key(group)
    return below not in ("", group) and (is_repeated or has_word(group, synonyms.FUEL_WORDS))


def _holds_units(row: Row) -> bool:
    cells = filled(row)
    words = [cell for cell in cells if isinstance(cell, str) and not re.search(r"(?<!m)\d", cell)]
    return len(words) == len(cells) and 2 * sum(map(is_unit, words)) >= max(len(words), 1)
