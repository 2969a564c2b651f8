"""A row per site and period, as pivot tables and sales systems export it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.cells.periods import parse_period, without_time
from mdirp.formats.tables.grids.grid import Cell, Row, as_text, cell_at
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.limits import MAX_PRODUCTS
from mdirp.wording import quoted

Rows = Iterable[tuple[int, Row]]


def filled_down(
    rows: Rows, table: Table, column: int, other: int, is_label: Callable[[Cell], object], findings: Findings
) -> Iterator[tuple[int, Row]]:
    """Yield the rows with a label copied into the empty cells below it, if each label stands only once."""
    seen: set[Cell] = set()
    for cell in table.cells([column]):
        if cell in seen:  # labels are written out here, so an empty cell is a mistake
            yield from rows
            return
        if is_label(cell):
            seen.add(cell)
    above: Cell = ""
    is_told = False
    for index, row in rows:
        if (cell := cell_at(row, column)) != "":
            above = cell if cell in seen else ""
        elif above != "" and cell_at(row, other) != "":
            if not is_told:
                findings.warnings.append(
                    f"{table.grid.place(index)}: empty cells of {quoted(table.columns[column].name)} "
                    "repeat the one above, from here on."
                )
            is_told = True
            yield index, [above if at == column else cell_at(row, at) for at in range(len(table.columns))]
            continue
        yield index, row


def distinguishing_column(table: Table, keys: Sequence[int | None]) -> tuple[Column, list[str]] | None:
    """Return an unknown column of a few words that tells apart the rows which are alike in these columns."""
    rows = [row for _, row in islice(table.grid.filled_rows(table.start), 5_000)]
    distinct = len({tuple(cell_at(row, at) for at in keys) for row in rows})
    for column in table.columns[:30] if distinct < len(rows) else ():
        words = dict.fromkeys(as_text(cell) for cell in table.sample(column.index, 5_000))
        is_few = (
            not column.key
            and column.rank >= 0
            and 1 < len(words) <= MAX_PRODUCTS
            and not any(map(possible_numbers, words))
        )
        if is_few and len({tuple(cell_at(row, at) for at in (*keys, column.index)) for row in rows}) == len(
            rows
        ):
            return column, list(words)
    return None


def days_of_stamps(
    table: Table, names: int | None, periods: int, findings: Findings, sums_days: bool
) -> dict[Cell, Cell]:
    """Return each time stamp's day, or nothing if the times of day are periods of their own.

    They are if some site has two in one day, unless `sums_days` says that a period is a day.
    """
    days = {cell: without_time(cell) for cell in set(table.cells([periods])) if parse_period(cell)}
    if len(set(days.values())) == len(days):
        return {}
    if sums_days:
        findings.warnings.append(f"{table.name}: the times of day are left out, and each day is added up.")
        return days
    are_shifts = not table.column("document") and not table.column("product")
    stamps: dict[tuple[Cell, Cell], Cell] = {}
    for _, row in table.grid.filled_rows(table.start):
        cell = cell_at(row, periods)
        if cell in days and stamps.setdefault((cell_at(row, names), days[cell]), cell) != cell and are_shifts:
            findings.warnings.append(
                f"{table.name}: each time of day is one period, so the periods are shorter than a day."
                + " --set units.period=day adds up each day." * (table.kind != "levels")
            )
            return {}
    findings.warnings.append(f"{table.name}: the times of day are left out, and each date is one period.")
    return days
