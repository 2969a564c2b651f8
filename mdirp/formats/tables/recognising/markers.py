"""Columns that say how to take the rest of their row: its unit, its product, and whether it is in use."""

from collections.abc import Callable

from mdirp.formats.reading import Findings
from mdirp.formats.tables.cells.days import names_weekdays
from mdirp.formats.tables.cells.lists import yes_or_no
from mdirp.formats.tables.cells.numbers import possible_numbers
from mdirp.formats.tables.grids.grid import Cell, Memo, Row, as_text, cell_at
from mdirp.formats.tables.recognising.layout import Column, Table
from mdirp.formats.tables.words import synonyms
from mdirp.formats.tables.words.units import is_unit, units_in
from mdirp.formats.tables.words.vocabulary import folded, has_only, has_word
from mdirp.wording import quoted

_NEGATIONS = "not nao non out fora sem"
_ASKING = "available is site flag plan planning currently still vehicle account y n s yes sim no"
_STATE_WORDS = f"{synonyms.IN_USE_WORDS} {synonyms.OUT_OF_USE_WORDS}"
_PLAINLY_OUT = "closed inactive suspended decommissioned fechado inativo desativado suspenso encerrado"
_MAY_BE_STATES = (None, "closed", "opens", "type", "availability", "number", "demand")
_TICKS = {"x", "✓", "✔"}


def mark_columns(table: Table) -> None:
    """Mark the columns of units, status and products by their cells, since their headings vary."""
    for column in table.columns[:60]:
        cells = set(table.sample(column.index, 2_000)) if not column.period else set()
        if not cells or len(cells) > 30 or (table.grid.literal and column.key):
            continue
        if _holds_units(column, cells):
            table.rename(column, "unit")
        elif _holds_states(column, cells) or _is_availability_flag(column, cells):
            table.rename(column, "active")
        elif (
            column.key in (None, "type", "label") and not table.column("product") and _holds_fuels(cells)
        ) or (
            column.key == "id"
            and column.rank > 4
            and len(cells) > 1
            and not table.column("product")
            and _holds_fuels(cells, 3)
        ):
            table.rename(column, "product", 10)


def _holds_units(column: Column, cells: set[Cell]) -> bool:
    """Return whether the cells are units. Under a heading such as "Unit", one known unit is enough."""
    is_headed = has_word(column.label, "unit uom um un und unid medida measure")
    known = [
        isinstance(cell, str) and is_unit(cell) and set(units_in(cell)) - {"other", "period"} == {"quantity"}
        for cell in cells
    ]
    if is_headed and not any(map(possible_numbers, cells)):
        return any(known)
    return all(known) and (is_headed or not cells <= {"T", "L"})


def _holds_fuels(cells: set[Cell], most_words: int = 6) -> bool:
    fuels = [cell for cell in cells if isinstance(cell, str) and has_word(cell, synonyms.FUEL_WORDS)]
    is_listed = any(
        has_word(cell, "station posto mill usina depot") or len(cell.split()) > most_words for cell in fuels
    )
    return 2 * len(fuels) >= len(cells) and not is_listed


def _state(cell: Cell) -> bool | None:
    """Return whether a word such as "Active" or "Suspended" means in use."""
    text = as_text(cell)
    if len(text.split()) > 3 or yes_or_no(cell) is not None or names_weekdays(text):
        return None
    if has_word(text, synonyms.OUT_OF_USE_WORDS) or folded(text) == "i":
        return False
    if has_word(text, f"{synonyms.IN_USE_WORDS} available normal") or folded(text) == "a":
        return not has_word(text, _NEGATIONS)
    return None


def _is_availability_flag(column: Column, cells: set[Cell]) -> bool:
    """Return whether "Available" holds only 1 and 0. No supplier offers a single unit."""
    is_unitless = "quantity" not in units_in(column.label)
    return column.key == "availability" and is_unitless and set(map(as_text, cells)) - {"0"} == {"1"}


def _holds_states(column: Column, cells: set[Cell]) -> bool:
    label = column.label
    if label == "availability" or not (
        column.key in _MAY_BE_STATES or has_word(label, "active ativo account")
    ):
        return False
    is_asked = has_word(label, f"{_STATE_WORDS} available")
    if all(yes_or_no(cell) is not None for cell in cells):
        is_count = column.key not in (None, "opens", "type") and set(map(as_text, cells)) <= {"0", "1"}
        known = f"{_STATE_WORDS} {synonyms.OWNERS} {_NEGATIONS} {_ASKING}"
        return is_asked and not is_count and has_only(label, known)
    if has_word(label, "status situacao"):
        return True
    states = [_state(cell) for cell in cells if len(as_text(cell)) > 1]
    if has_word(label, "state estado condition"):
        return any(state is not None for state in states)
    return len(states) == len(cells) and None not in states and (is_asked or len(set(states)) > 1)


def inactive_row_filter(table: Table, findings: Findings) -> Callable[[Row], bool]:
    """Return a test for the rows that the table itself marks as not to be planned."""
    column = table.column("active")
    if not column:
        return lambda _: False
    is_negated = has_word(column.label.split("(")[0], "not out fora")
    is_reversed = has_word(column.label, synonyms.OUT_OF_USE_WORDS) != is_negated
    cells = {as_text(cell).lower() for cell in table.sample(column.index, 10_000)}
    asks_for_yes = not is_reversed and all(map(yes_or_no, cells))
    may_doubt = table.kind not in ("demand", "inflow") and (len(cells) > 1 or asks_for_yes)

    def is_out(cell: Cell) -> bool:
        if (answer := yes_or_no(cell)) is not None:
            return answer == is_reversed
        if cell == "" and asks_for_yes and cells <= _TICKS:
            return True
        if (state := _state(cell)) is None and may_doubt and (cell != "" or asks_for_yes):
            findings.warnings.append(
                f"{table.name}: rows whose {quoted(column.name)} is {quoted(cell) if cell else 'empty'} "
                'are planned. Write "inactive" for those that should not be.'
            )
        return state is False

    marks = Memo(is_out)
    return lambda row: marks[cell_at(row, column.index)]


def possible_status(table: Table, column: Column) -> Cell | None:
    """Return a cell of an unknown column that may say that its site is not to be planned."""
    cells = dict.fromkeys(table.sample(column.index, 2_000))
    answers = {yes_or_no(cell): cell for cell in cells}
    if set(answers) == {True, False} and not any(map(possible_numbers, cells)):
        is_reversed = has_word(column.label, f"{synonyms.OUT_OF_USE_WORDS} stop")
        return None if has_word(column.label, synonyms.AMENITY_WORDS) else answers[is_reversed]
    if cells and cells.keys() <= _TICKS and not has_word(column.label, synonyms.AMENITY_WORDS):
        return next(iter(cells)) if len(table.sample(column.index)) < len(table.sample(0)) else None
    if has_word(column.label, synonyms.OUT_OF_USE_WORDS) and not any(map(possible_numbers, cells)):
        return next(iter(cells), None)
    return next((cell for cell in cells if has_word(as_text(cell), _PLAINLY_OUT)), None)
