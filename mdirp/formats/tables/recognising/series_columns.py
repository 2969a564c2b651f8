"""The headings of a table by period: where they are, and which column gives the period and the quantity."""

import re
from calendar import month_abbr
from dataclasses import replace
from itertools import pairwise

from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.cells.periods import parse_period
from mdirp.formats.tables.grids.grid import Cell, Grid, Memo, Row, as_text, cell_at, filled
from mdirp.formats.tables.recognising.candidates import line_totals
from mdirp.formats.tables.recognising.layout import (
    Column,
    Table,
    find_headings,
    heading_matcher,
    site_column,
    table_at,
    top_rows,
)
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import is_money, units_in
from mdirp.formats.tables.words.vocabulary import BUYERS, DATE_PARTS, SERIES, folded, has_word, is_total

_LOOSE, _VAGUE = 7, 9
"""The ranks of a heading that only holds a telling word, and of one that may as well be money."""
_YEAR_WITH_WEEK = re.compile(
    r"(?P<before>20\d\d)[-/. ]?(?P<week>[0-5]\d)|(?P<first>[0-5]?\d)[-/.](?P<after>20\d\d)"
)
_OPENING_OR_CLOSING = re.compile(r"(opening|closing|abertura|fechamento)( ?\(.*\))?")
IGNORED_RANK = 1
"""The rank of a column that is left out without a word."""


def series_column(index: int, cell: Cell) -> Column:
    column = site_column(index, cell)
    if column.period or column.key == "id":
        return column
    if BUYERS.key(cell):
        return Column(index, column.label, "id", 4)
    column = heading_matcher(SERIES)(index, cell)
    label = column.label
    if not isinstance(cell, str) or len(label) > 80:
        return column
    if column.key in ("period", "product", "label"):
        return column
    if _is_level(label):
        return Column(index, label, "opening" if has_word(label, "initial") else "level", 1)
    if column.key:
        is_vague = re.search(r"amount|valor|value", folded(label)) and "quantity" not in units_in(label)
        return (
            replace(column, rank=_VAGUE)
            if is_vague
            else replace(column, rank=column.rank + 3 * (folded(label) in ("sales", "vendas")))
        )
    return Column(index, label, *_match_by_keyword(label))


def _is_level(label: str) -> bool:
    if has_word(label, "cumulative acumulado acumulada") or _OPENING_OR_CLOSING.fullmatch(folded(label)):
        return True
    if has_word(label, f"{synonyms.USE_WORDS} {synonyms.DATE_WORDS} {synonyms.MONEY_WORDS} code id"):
        return False
    return has_word(label, synonyms.LEVEL_WORDS) or bool(
        re.search(r"\b(in (the )?tank|no tanque|em tanque|on hand|tank (volume|contents?))\b", folded(label))
    )


def _match_by_keyword(label: str) -> tuple[str | None, int]:
    if has_word(label, synonyms.DATE_WORDS):
        return "period", _LOOSE + has_word(label, "due payment paid vencimento pagamento")
    if (
        has_word(label, synonyms.MONEY_WORDS)
        or is_money("quantity", label)
        or has_word(label, "value valor vlr")
    ):
        return None, IGNORED_RANK
    if has_word(label, synonyms.RECEIVED_WORDS) and not has_word(label, "note number id"):
        return "received", _LOOSE
    if has_word(label, f"{synonyms.USE_WORDS} {synonyms.AMOUNT_WORDS}") and not has_word(
        label, "rep person number id code"
    ):
        is_vague = "amount" in folded(label) or has_word(label, "ordered pedida") or is_total(label)
        return "quantity", _VAGUE if is_vague else _LOOSE + (not has_word(label, synonyms.AMOUNT_WORDS))
    if has_word(label, synonyms.DOCUMENT_WORDS) and not is_total(label):
        return "document", 0
    return None, 0


def _headings(grid: Grid) -> Table:
    table = find_headings(grid, "", series_column)
    wide = _row_of_periods(grid)
    is_long = table.column("period") and any(map(table.column, ("id", "quantity", "level")))
    if wide is not None and (not is_long or sum(bool(column.period) for column in table.columns) > 1):
        return table_at(grid, "", wide, series_column)
    if (not table.columns or any(map(_is_date, grid.rows[table.header]))) and (rows := top_rows(grid)):
        return table_at(grid, "", max(rows, key=lambda entry: len(filled(entry[1])))[0], series_column)
    return table


def series_table(grid: Grid, kind: str) -> Table:
    table = replace(_headings(grid), kind=kind)
    if any(column.period for column in table.columns):
        return table
    if not table.column("period"):
        dated = (
            c
            for c in table.columns[:20]
            if (not c.key or c.rank >= _LOOSE)
            and (cells := table.sample(c.index, 20))
            and 2 * sum(map(_is_date, cells)) > len(cells)
        )
        if column := next(dated, None):
            table.rename(column, "period", _LOOSE)
    sales = [c for c in table.columns if c.key == "quantity" and has_word(c.label, synonyms.USE_WORDS)]
    for column in table.columns if sales and kind != "inflow" else ():
        if column.key == "quantity" and has_word(column.label, f"{synonyms.RECEIVED_WORDS} inflow entrada"):
            table.rename(column, "received", _LOOSE)
    if (opening := table.column("opening")) and not table.column("level"):
        table.rename(opening, "level")
    if (received := table.column("received")) and not table.column("level") and not sales:
        table.rename(received, "quantity", _LOOSE + 1)
    if table.column("period") and not grid.literal:
        for index in line_totals(table):
            if table.columns[index].key in (None, "quantity"):
                table.rename(table.columns[index], None, IGNORED_RANK)
    return table


def _is_date(cell: Cell) -> bool:
    return bool((named := parse_period(cell)) and any(named.dates) and not possible_numbers(cell))


def _row_of_periods(grid: Grid) -> int | None:
    """Return the row that looks most like headings for periods, which a row of quantities does not."""
    rows = top_rows(grid)
    dated = [{at for at, cell in enumerate(row[:40]) if _is_date(cell)} for _, row in rows]

    def score(at: int, row: Row) -> tuple[bool, int]:
        if (
            0 < len(dated[at]) < 4 and sum(bool(dated[at] & other) for other in dated) > 2
        ):  # dates run downwards
            return False, 0
        columns = [series_column(0, cell) for cell in filled(row)[:40]]
        periods = [column.period for column in columns if column.period]
        steps = [
            b.number - a.number for a, b in pairwise(periods) if a.number is not None and b.number is not None
        ]
        is_headed = any(column.key == "id" for column in columns)
        is_plausible = is_headed or (len(periods) > 1 and steps.count(1) >= len(steps) / 2)
        return is_headed and bool(periods), len(periods) * is_plausible

    best = max(((score(at, row), -index) for at, (index, row) in enumerate(rows)), default=((False, 0), 0))
    return -best[1] if best[0][1] else None


def with_one_period(table: Table) -> Table:
    """Return the table with a period that stands in parts, such as Year and Week, joined in one column."""
    parts = {
        part: column
        for column in reversed(table.columns)
        if not column.period and (part := DATE_PARTS.key(column.label))
    }
    whole = [
        c
        for c in table.columns
        if c.key == "period" and any(map(_is_date, table.sample(c.index, 5))) and c != parts.get("month")
    ]
    if "week" in parts and any(
        _YEAR_WITH_WEEK.fullmatch(as_text(cell)) for cell in table.sample(parts["week"].index, 1)
    ):
        whole = [column for column in whole if column != parts["week"]]
        used = [] if whole else ["week", *["day"] * ("day" in parts)]
    else:
        used = [] if whole else _parts_needed(table, parts)
    for part, column in parts.items():
        if (whole or used) and column not in whole:
            table.rename(
                column, "period" if used[-1:] == [part] else None, 0 if used[-1:] == [part] else IGNORED_RANK
            )
    if not used:
        return table
    last, above = parts[used[-1]].index, [""] * len(used)
    composed = Memo[tuple[str, ...], str](lambda texts: _composed(dict(zip(used, texts, strict=True))))
    rows = list(table.grid.rows)
    for index, row in table.grid.filled_rows(table.start):
        if cell_at(row, last) != "" and row != rows[table.header]:
            above = [
                as_text(cell_at(row, parts[part].index)) or text
                for part, text in zip(used, above, strict=True)
            ]
            rows[index] = (*row[:last], composed[tuple(above)], *row[last + 1 :])
    table.columns[last] = replace(table.columns[last], label=" and ".join(parts[part].name for part in used))
    return replace(table, grid=replace(table.grid, rows=rows))


def _parts_needed(table: Table, parts: dict[str, Column]) -> list[str]:
    days = [parse_period(cell) for cell in table.sample(parts["day"].index, 2_000)] if "day" in parts else []
    parts_of_a_year: list[str] = ["week", "month", "period", "quarter"]
    numbers = [day.number for day in days if day and day.number]
    if "month" in parts and numbers and max(numbers) <= 31:
        finest = ["month", "day"]
    elif "week" in parts and days and max(numbers, default=0) <= 7:
        finest = ["week", "day"]
    else:
        finest = [part for part in parts_of_a_year if part in parts and not days][:1]
    used = ["year"] * ("year" in parts) + finest
    return used if finest and len(used) > 1 else []


def _composed(parts: dict[str, str]) -> str:
    """Join the parts of a period into a text that `parse_period` reads."""
    year, month, day = (parts.get(part, "") for part in ("year", "month", "day"))
    year = re.sub(r"\D", "", year) or year
    year = f"20{year}" if len(year) == 2 else year
    if any(map(is_total, parts.values())):
        return "Total"
    if both := _YEAR_WITH_WEEK.fullmatch(parts.get("week", "")):
        return f"{both['before'] or both['after']}-W{both['week'] or both['first']:0>2} {day}".strip()
    if "week" in parts:
        week = re.sub(r"\D", "", parts["week"])
        return f"{year}{'-' * bool(year)}W{week:0>2} {day}".strip()
    if counted := next((part for part in ("period", "quarter") if part in parts), None):
        number = re.sub(r"\D", "", parts[counted])
        return f"{year}-{counted[0].upper()}{number}"
    if (named := parse_period(month)) and named.dates[0] and not month.isdecimal():  # a month with its year
        return f"{day} {named.dates[0]:%b %Y}".strip()
    name = month_abbr[int(month)] if month.isdecimal() and 0 < int(month) < 13 else month
    return f"{day} {name} {year}".strip()
