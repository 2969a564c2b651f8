"""Opening hours with a column or a row for each weekday, put as one cell would give them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from mdirp.errors import InputError
from mdirp.formats.tables.cells import clock
from mdirp.formats.tables.cells.days import SHUT, names_weekdays, weekdays_in
from mdirp.formats.tables.cells.lists import yes_or_no
from mdirp.formats.tables.cells.numbers import is_blank, possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Row, as_text, cell_at
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.vocabulary import DATE_PARTS, folded

_NAMES = [names.split()[1] for names in synonyms.WEEKDAYS]
_ASKS = re.compile(
    r"\b(opens?|opening|hours|deliver(s|y|ies)?|works?|abre|aberto|funciona|entregas?|recebe|horario)\b|\?"
)
_MOST_ROWS = 100_000


class _Day(NamedTuple):
    column: Column
    days: set[int]
    is_reversed: bool
    """Whether a yes means closed, as under the heading "Closed on Sunday?"."""
    cells: set[Cell]


def with_weekly_hours(table: Table) -> Table:
    if table.grid.literal or not table.columns or len(table.grid.rows) > _MOST_ROWS:
        return table
    return _from_columns(table) or _from_rows(table) or table


def _is_shut(cell: Cell) -> bool:
    return bool(re.fullmatch(SHUT, folded(as_text(cell)[:20])))


def _has_hours(cell: Cell) -> bool:
    if isinstance(cell, str) and not possible_numbers(cell) and any(map(str.isdigit, cell)):
        with suppress(InputError):
            return not clock.opening(cell).days
    return False


def _is_answer(cell: Cell) -> bool:
    is_word = folded(as_text(cell)) in ("open", "aberto", "-")
    return is_word or yes_or_no(cell) is not None or _is_shut(cell) or _has_hours(cell)


def _day(table: Table, column: Column) -> _Day | None:
    label = folded(column.label[:60])
    bare = re.sub(rf"\b({SHUT})\b", " ", _ASKS.sub(" ", label))
    cells = set(table.sample(column.index)) if (days := weekdays_in(bare)) else set()
    if not days or not all(map(_is_answer, cells)):
        return None
    may_be_demand = bare == label and not table.column("demand") and any(map(possible_numbers, cells))
    return None if may_be_demand else _Day(column, days, bool(re.search(rf"\b({SHUT})\b", label)), cells)


def _from_columns(table: Table) -> Table | None:
    found = [day for column in table.columns[:60] if (day := _day(table, column))]
    cells = {cell for day in found for cell in day.cells}
    is_empty_demand = cells <= {"-"} or any(
        c.period and c.period.cycle and c not in [day.column for day in found] for c in table.columns[:60]
    )
    if is_empty_demand:
        return None
    named = {weekday for day in found for weekday in day.days}
    is_whole_week, is_timed = len(named) >= 5, any(map(_has_hours, cells))

    def is_open(day: _Day, cell: Cell) -> bool:
        if cell in ("", "-"):
            are_ticks = bool(day.cells) and all(map(yes_or_no, day.cells))
            return day.is_reversed or not (is_whole_week or are_ticks)
        return not _is_shut(cell) and yes_or_no(cell) is not day.is_reversed

    def composed(row: Row) -> str:
        given = [(day, cell_at(row, day.column.index)) for day in found]
        if is_whole_week and all(cell == "" for _, cell in given):
            return ""
        is_listing = is_whole_week and not found[0].is_reversed
        hours = dict.fromkeys(range(7), "closed" if is_listing else "")
        for day, cell in given:
            state = as_text(cell) if _has_hours(cell) else "" if is_open(day, cell) else "closed"
            hours |= dict.fromkeys(day.days, state)
        has_hours = any(text not in ("", "closed") for text in hours.values())
        return "; ".join(f"{_NAMES[at]} {text}".strip() for at, text in hours.items() if text or has_hours)

    return _merged(table, [day.column for day in found], "window" if is_timed else "open_days", composed)


def _from_rows(table: Table) -> Table | None:
    times = [column for key in ("window", "opens", "closes") if (column := table.column(key))]
    days = [c for c in table.columns[:60] if times and not c.key and DATE_PARTS.key(c.label) == "day"]
    cells = table.sample(days[0].index) if days else []
    if not cells or not all(names_weekdays(as_text(cell)) for cell in cells):
        return None

    def composed(row: Row) -> str:
        day, ends = as_text(cell_at(row, days[0].index)), [cell_at(row, c.index) for c in times]
        if any(map(_is_shut, ends)) or all(is_blank(as_text(end), "window") for end in ends):
            return day and f"{day} closed"
        if len(times) == 1 and times[0].key != "window":
            day += " from" if times[0].key == "opens" else " until"
        return f"{day} {'-'.join(map(as_text, ends))}"

    return _merged(table, [days[0], *times], "window", composed)


def _merged(table: Table, columns: Sequence[Column], key: str, composed: Callable[[Row], str]) -> Table:
    """Merge several columns into the first of them, and empty the others."""
    first, spent = columns[0].index, {column.index for column in columns}
    rows = list(table.grid.rows)
    for index, row in table.grid.filled_rows(table.start):
        if row != rows[table.header]:
            cells = ["" if at in spent else cell_at(row, at) for at in range(max(len(row), first + 1))]
            cells[first] = composed(row)
            rows[index] = cells
    label = columns[0].name + f" to {columns[-1].name}" * (len(columns) > 1)
    kept = [Column(c.index, "") if c.index in spent else c for c in table.columns]
    rival = table.column(key)
    kept[first] = Column(first, label, key, rival.rank if rival and rival not in columns else 0)
    return replace(table, grid=replace(table.grid, rows=rows), columns=kept)
