"""A cell to the value of a key, by what the key declares."""

import re
from collections.abc import Callable
from datetime import date
from typing import Any

from mdirp.errors import InputError
from mdirp.formats.keys import TYPED_KEYS, declared
from mdirp.formats.raw_text import RawText
from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells import clock
from mdirp.formats.tables.cells.days import plain_numbers
from mdirp.formats.tables.cells.numbers import Numbers, is_blank, possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Row, as_text
from mdirp.formats.tables.recognising.layout import Table
from mdirp.formats.tables.recognising.site_columns import names_largest_vehicle
from mdirp.formats.tables.words.units import STOCKS, duration_unit, hours_in, is_share_of_tank
from mdirp.wording import quoted

ValueReader = Callable[[Cell, Row, str], Any]
"""Reads a cell, given its row and its place. Like a `Reader`, it gives None or raises `InputError`."""

_LONGEST_SERVICE = 8
_WEEK = 168
_IF_MINUTES = 'If these are minutes, end the headings in "(min)"'


class Share(float):
    """A stock as a share of its tank's capacity."""


def value_reader(table: Table, column: int, key: str, heading: str, numbers: Numbers) -> ValueReader:
    name, about = key.rpartition(".")[2], declared(key)
    if name == "vehicles" and names_largest_vehicle(heading):
        return lambda cell, _, place: RawText(f"up to {as_text(cell)}", place) if cell != "" else None
    if name in (*TYPED_KEYS, "open_days"):
        return lambda cell, _, place: _typed(name, cell, place, table.grid.literal)
    if name in STOCKS and table.kind != "settings" and _holds_shares(table, column, name, heading):
        return _share_reader(table, column)
    if name in ("opens", "closes"):
        return _time_reader(table, column, numbers.findings)
    read = numbers.row_reader(table, [column], key if key.startswith("vehicle.") else name, heading)
    if not about or about.unit != "hours":
        return lambda cell, row, _: read(cell, row)
    unit = duration_unit(heading) or _unstated_unit(table, column, name, heading, numbers.findings)

    def hours(cell: Cell, row: Row, _: str) -> float | None:
        if isinstance(cell, str) and is_blank(cell, key):
            return None
        is_bare = possible_numbers(cell) and as_text(cell)[-1].isdigit()
        return clock.length(read(cell, row) or 0.0, unit) if is_bare else clock.length(cell)

    return hours


def _typed(key: str, cell: Cell, place: str, literal: bool) -> Any:
    text = as_text(cell)
    if not text or (not literal and is_blank(text, key) and key not in ("vehicles", "plants")):
        return None
    if isinstance(cell, date) and key != "closed":
        raise InputError("The spreadsheet took it for a date. Format the cell as text, and type it again.")
    if key == "closed" and (periods := plain_numbers(text)) is not None:
        return periods
    return RawText(text, place)


def _holds_shares(table: Table, column: int, key: str, heading: str) -> bool:
    has_signs = {as_text(cell).endswith("%") for cell in table.sample(column)}
    return is_share_of_tank(key, heading) or has_signs == {True}


def _share_reader(table: Table, column: int) -> ValueReader:
    """Return a reader of percentages. A spreadsheet stores 65% as 0.65, so numbers up to 1 are fractions."""
    bare = [cell for cell in table.sample(column, 10_000) if not as_text(cell).endswith("%")]
    are_fractions = all(min(possible_numbers(cell), default=0) <= 1 for cell in bare)

    def read(cell: Cell, *_: object) -> Share | None:
        text = as_text(cell)
        if is_blank(text, "initial_stock"):
            return None
        share = min(possible_numbers(text.removesuffix("%").strip()), default=-1)
        share /= 1 if are_fractions and not text.endswith("%") else 100
        if not 0 <= share <= 1:
            raise InputError("This column is in per cent of the capacity. Write 0 to 100.")
        return Share(share)

    return read


def _time_reader(table: Table, column: int, findings: Findings) -> ValueReader:
    """Return a reader of times. One that lost its format is a share of the day, minutes, or 830 for 8:30."""
    ends = [c.index for c in table.columns if c.key in ("opens", "closes")] or [column]
    cells = [cell for at in ends for cell in table.sample(at)]
    values = [min(found) for cell in cells if (found := possible_numbers(cell))]
    are_shares = len(values) == len(cells) and max(values, default=2) <= 1
    heading, latest = table.columns[column].label, max(values, default=0)
    unit = hours_in(heading) or 1
    are_digits = latest >= 500 and all(v <= 2400 and v % 100 in range(0, 60, 5) for v in values)
    may_be_minutes = _WEEK < latest <= 1440 and not any(re.match(r"0\d{3}", as_text(c)) for c in cells)
    if unit == 1 and may_be_minutes and _are_minutes(values, are_digits):
        unit, reading = (
            1 / 60,
            f"minutes from midnight, {clock.clock_text(latest / 60)}. Else write times as in 8:30",
        )
    elif unit == 1 and are_digits and may_be_minutes:
        reading = f"{latest // 100:02.0f}:{latest % 100:02.0f}. {_IF_MINUTES}"
    elif unit == 1 and not are_digits and latest > _WEEK:
        reading = f"hours from the period's start. {_IF_MINUTES}"
    else:
        reading = ""
    if reading and column == ends[-1]:
        findings.warnings.append(
            f"{table.name}: {quoted(heading)} names no unit, and {quoted(latest)} is read as {reading}."
        )

    def read(cell: Cell, *_: object) -> float | None:
        if isinstance(cell, str) and is_blank(cell, "window"):
            return None
        if unit != 1 and (found := possible_numbers(cell)):
            return clock.length(min(found), unit)
        if (are_shares or are_digits) and (found := possible_numbers(cell)):
            return round(min(found) * 1440) / 60 if are_shares else min(found) // 100 + min(found) % 100 / 60
        return clock.time_of_day(cell)

    return read


def _are_minutes(values: list[float], may_be_digits: bool) -> bool:
    """Return whether the times fall on quarter hours as minutes (1050 is 17:30), and not as digits."""
    is_round = may_be_digits and all(value % 100 % 15 == 0 for value in values)
    return not is_round and all(value % 15 == 0 for value in values)


def _unstated_unit(table: Table, column: int, key: str, heading: str, findings: Findings) -> float:
    """Return the hours in a duration's unstated unit. Numbers too large for hours are minutes."""
    cells = table.sample(column) if table.kind != "settings" else table.sample(column, 1)
    bare = [min(found) for cell in cells if (found := possible_numbers(cell)) and as_text(cell)[-1].isdigit()]
    if max(bare, default=0) <= (_LONGEST_SERVICE if key == "service_hours" else 100):
        return 1
    findings.warnings.append(
        f"{table.name}: {quoted(heading)} names no unit, and {quoted(max(bare))} is read as minutes. "
        'If these are hours, end the heading in "(h)".'
    )
    return 1 / 60
