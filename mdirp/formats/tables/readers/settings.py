"""The Settings table: a name and a value in each row, or names in one row with their values below."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

from mdirp.errors import InputError
from mdirp.formats.keys import SHEET_KEYS, TEXT_KEYS
from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.cells.numbers import Numbers, cell_error, possible_numbers
from mdirp.formats.tables.cells.periods import parse_period
from mdirp.formats.tables.grids.grid import Cell, Grid, Row, as_text, cell_at, filled
from mdirp.formats.tables.readers.draft import Draft
from mdirp.formats.tables.readers.values import value_reader
from mdirp.formats.tables.recognising.answers import IGNORE, option_labels, set_option, user_choice
from mdirp.formats.tables.recognising.layout import Table, top_rows
from mdirp.formats.tables.recognising.vehicle_columns import vehicle_key
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import is_rate_by_distance, is_unit, units_in
from mdirp.formats.tables.words.vocabulary import HEADINGS, SETTINGS, Vocabulary, folded
from mdirp.limits import MAX_PERIODS
from mdirp.wording import listing, quoted

_DISTANCE_KINDS = Vocabulary(synonyms.DISTANCE_KINDS)
_OF_SITES = [key for key in synonyms.SETTINGS if "." in key]
"""One value for all the sites of a group that give none of their own."""
_KEYS = [*SHEET_KEYS, *_OF_SITES, "start"]
_NUMERIC = [key for key in _KEYS if key not in (*TEXT_KEYS, "start")]
_RATE = "vehicle.cost_per_distance"
_MOST_ENTRIES = 500


class Entry(NamedTuple):
    row: int
    column: int
    """The column that holds the value."""
    label: str
    value: Cell
    unit: str = ""


def _key(label: Cell, kind: str) -> str | None:
    return vehicle_key(label) if kind == "vehicle" else SETTINGS.key(label)


def settings_layout(grid: Grid, kind: str, findings: Findings) -> tuple[Table, list[Entry]]:
    rows = top_rows(grid)
    known = [(i, c) for i, row in rows for c, cell in enumerate(row[:60]) if _key(cell, kind) in _NUMERIC]
    by_row, by_column = Counter(i for i, _ in known), Counter(c for _, c in known)
    if known and max(by_row.values()) > max(by_column.values()):
        entries = list(_across(grid, by_row.most_common(1)[0][0]))
    else:
        first = next((row.index(filled(row)[0]) for _, row in rows if len(filled(row)) > 1), 0)
        entries = list(_down(grid, by_column.most_common(1)[0][0] if known else first, findings))
    if len(entries) > _MOST_ENTRIES:
        raise InputError(
            f"{grid.name} has too many rows for settings. "
            f"Leave it out: {set_option(f'table.{grid.name}', IGNORE)}."
        )
    numeric = [entry for entry in entries if _key(entry.label, kind) in _NUMERIC] or entries
    start = min((entry.row for entry in numeric), default=0)
    return Table(grid, "settings", start=start, numeric=sorted({entry.column for entry in numeric})), entries


def settings_above(table: Table) -> list[Grid]:
    """Return the rows above a table's headings, if settings stand there."""
    rows = table.grid.rows[: max(table.header, 0)]
    keys = {
        SETTINGS.key(cells[0]) for row in rows if len(cells := filled(row)) > 1 and possible_numbers(cells[1])
    }
    return [replace(table.grid, rows=rows)] if keys & set(_NUMERIC) - {"periods"} else []


def _across(grid: Grid, header: int) -> Iterator[Entry]:
    below = [(index, row) for index, row in grid.filled_rows(header + 1) if any(map(possible_numbers, row))]
    for index, row in below[:_MOST_ENTRIES]:
        for column, label in enumerate(grid.rows[header]):
            if label != "":
                yield Entry(index, column, as_text(label), cell_at(row, column))


def _down(grid: Grid, names: int, findings: Findings) -> Iterator[Entry]:
    rows = top_rows(grid)
    header: Row = next(
        (row for _, row in rows if len(filled(row)) > 1 and "value" in map(HEADINGS.key, row[:60])), ()
    )
    headings = {HEADINGS.key(cell): column for column, cell in reversed(list(enumerate(header[:60])))}
    counts = Counter(
        c for _, row in rows for c, cell in enumerate(row[:60]) if c != names and possible_numbers(cell)
    )
    values = headings.get(
        "value", max(sorted(counts), key=lambda c: (c > names, counts[c]), default=names + 1)
    )
    for index, row in grid.filled_rows():
        label, value = as_text(cell_at(row, names)), cell_at(row, values)
        unit = as_text(cell_at(row, headings.get("unit", values + 1)))
        if grid.delimiter == "," and unit.isdecimal() and values + 1 >= len(header):
            facts = f"{quoted(label)} has two values, {quoted(value)} and {quoted(unit)}"
            findings.refuse(grid.place(index), f"{facts}. Write one number, with no comma in it.")
        if row is not header and (label or possible_numbers(value)):
            yield Entry(index, values, label, value, unit if is_unit(unit) else "")


def read_settings(table: Table, kind: str, entries: list[Entry], numbers: Numbers, draft: Draft) -> None:
    findings, read, left_out = draft.findings, [], []
    rates = [
        entry for entry in entries if _key(entry.label, kind) == _RATE or is_rate_by_distance(entry.label)
    ]
    keyed = [(_meaning(table, kind, entry, findings, rates == [entry]), entry) for entry in entries]
    # Units come first, since other values are converted to them.
    for key, entry in sorted(keyed, key=lambda pair: not (pair[0] or "").startswith("units.")):
        if key not in _KEYS or key is None:
            left_out += [quoted(entry.label)] * (key is None and entry.value != "")
            continue
        place = table.grid.place(entry.row)
        try:
            value = _value(table, key, entry, numbers, place)
        except InputError as error:
            if key not in findings.settings:
                draft.refuse(tuple(key.split(".")), place, cell_error(entry.label, entry.value, error))
            continue
        if value is None:
            continue
        draft.settle(key, value, place)
        named = key if entry.label == SHEET_KEYS.get(key) else f"{quoted(entry.label)} as {key}"
        read.append(f"{named} = {quoted(value if isinstance(value, float) else as_text(entry.value))}")
    findings.notes.append(f"{table.name}: read {listing(read, 20) or 'no setting'}.")
    if left_out:
        findings.notes.append(f"{table.name}: left out {listing(left_out, 10)}.")


def _plausible_key(entry: Entry, kind: str, literal: bool) -> str | None:
    """Return the label's key, unless the row only describes the file, as "Week: 13" does."""
    key, label = _key(entry.label, kind), folded(entry.label).strip(": ")
    if literal:
        return key
    if key == "periods" and label in ("week", "semana", "day", "dia", "period", "periodo"):
        return None
    if key == "start" and not ((named := parse_period(entry.value)) and (any(named.dates) or named.cycle)):
        return None
    if key == "distance" and is_unit(as_text(entry.value)):
        return "units.distance"
    return None if key in TEXT_KEYS - {"name"} and possible_numbers(entry.value) else key


def _meaning(table: Table, kind: str, entry: Entry, findings: Findings, is_only_rate: bool) -> str | None:
    setting, options = f"setting.{' '.join(entry.label.split())}", option_labels(_KEYS)
    chosen = user_choice(findings, options, setting)
    key = chosen or _plausible_key(entry, kind, table.grid.literal) or (_RATE if is_only_rate else None)
    is_number = bool(possible_numbers(entry.value))
    if chosen or (is_number and key in (None, *_NUMERIC)):
        findings.offer(Choice(setting, f"Setting {quoted(entry.label)}", options, key or IGNORE, not key))
    if key or entry.value == "":
        return None if key == IGNORE else key
    place = table.grid.place(entry.row)
    if not _key(entry.label, kind) and (close := SETTINGS.mistyped(entry.label, SHEET_KEYS)):
        findings.refuse(
            place,
            f'the setting {quoted(entry.label)} is unknown. Did you mean "{SHEET_KEYS[close]}"? '
            f"Rename it, or say so with {set_option(setting, close)} (or ={IGNORE}).",
        )
    elif is_number:
        findings.warnings.append(
            f"{place}: {quoted(entry.label)} is an unknown setting, so its value {quoted(entry.value)} is "
            f"left out. To use it: {set_option(setting, 'KEY')}, where KEY is {listing(_NUMERIC, 8, 'or')}."
        )
    return None


def _value(table: Table, key: str, entry: Entry, numbers: Numbers, place: str) -> Any:
    if key == "start":
        return entry.value or None
    if key in TEXT_KEYS:
        text = as_text(entry.value)
        if key.startswith("units."):
            numbers.scales.adopt(key.removeprefix("units."), text)
        if key == "name" and table.grid.literal:
            return text
        return (_DISTANCE_KINDS.key(text) if key == "distance" else None) or text or None
    heading = f"{entry.label} ({entry.unit})" if entry.unit else entry.label
    alone = replace(table, start=entry.row) if key.endswith("hours") else table
    value = value_reader(alone, entry.column, key, heading, numbers)(entry.value, (), place)
    return as_ratio(value, heading, entry.value) if key == "input_ratio" else value


def as_ratio(value: float | None, heading: str, cell: Cell) -> float | None:
    in_percent = any(sign in heading.lower() for sign in ("%", "percent")) and "%" not in as_text(cell)
    return float(f"{value / 100:.15g}") if value and value > 1 and in_percent else value


def give_to_sites(draft: Draft) -> None:
    """Apply the settings that speak of all sites, and of the first period's date."""
    for setting in _OF_SITES:
        group, _, key = setting.partition(".")
        records = (
            [record for _, record in draft.stock_records(group)]
            if key == "holding_cost"
            else draft.sites[group]
        )
        for record in records if setting in draft.settings else ():
            record.setdefault(key, draft.settings[setting])
    label_from_start(draft)


def label_from_start(draft: Draft) -> None:
    """Label the periods from the date or weekday that Settings gives for the first."""
    periods = draft.settings.get("periods") or draft.findings.settings.get("periods")
    start = parse_period(draft.settings.get("start", ""))
    unit = units_in(draft.settings.get("units.period", "day")).get("period")
    if (
        not start
        or draft.labels
        or periods not in range(1, MAX_PERIODS + 1)
        or not unit
        or unit.symbol != "day"
    ):
        return
    order = draft.findings.settings.get("read.dates")
    first = start.dates[order == "month-first"] or start.dates[order != "month-first"]
    if start.cycle and start.cycle[1] == 7:
        names = [
            synonyms.WEEKDAYS[(start.cycle[0] + t) % 7].split()[0].capitalize()
            for t in range(int(periods or 0))
        ]
        draft.labels = [name if t < 7 else f"{name} ({t // 7 + 1})" for t, name in enumerate(names)]
    elif first and 1900 < first.year < 9000:
        draft.labels = [as_text(first + timedelta(t)) for t in range(int(periods or 0))]
        if not order and len(set(filter(None, start.dates))) > 1:
            draft.findings.warnings.append(
                f"{draft.places[('start',)]}: {quoted(start.text)} is read as {first.day} {first:%B}. "
                "--set read.dates=month-first changes that."
            )
