"""A sheet or a CSV file as rows of cells."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import TypeVar

from mdirp.wording import quoted

Cell = str | float | date
"""An empty cell is "". A spreadsheet's error is its text, such as "#N/A"."""
Row = Sequence[Cell]
Key = TypeVar("Key")
Value = TypeVar("Value")

_INVISIBLE = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": "", "\ufeff": "", "\x00": ""})


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    """What messages and ``--set table.NAME`` call it."""
    file: str
    rows: Sequence[Row]
    hints: tuple[str, ...] = ()
    """Names that may say what it holds, the most telling first."""
    first_row: int = 1
    delimiter: str = ""
    """A CSV file's delimiter. A workbook's sheet has none."""
    literal: bool = False
    """Whether mdirp wrote the workbook, so that its text is taken exactly."""
    hidden: bool = False

    def place(self, index: int, site: str = "") -> str:
        """Return a row's place for a message, such as ``Customers, row 14 (Ponta Grossa)``."""
        return f"{self.name}, row {self.first_row + index}" + (f" ({quoted(site)[1:-1]})" if site else "")

    def filled_rows(self, start: int = 0) -> Iterator[tuple[int, Row]]:
        rows = self.rows
        return ((i, rows[i]) for i in range(start, len(rows)) if rows[i].count("") < len(rows[i]))


class Memo(dict[Key, Value]):
    """A function's results by argument. Big tables repeat their values, and a lookup beats a call."""

    def __init__(self, function: Callable[[Key], Value]) -> None:
        self._function = function

    def __missing__(self, key: Key) -> Value:
        value = self._function(key)
        if len(self) < 200_000:
            self[key] = value
        return value


def tidy(text: str) -> str:
    """Return the text without stray spaces and invisible characters, and with accents stored one way."""
    if not text.isascii() or "\x00" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip()


def cell_at(row: Row, column: int | None) -> Cell:
    return row[column] if column is not None and column < len(row) else ""


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def as_text(cell: Cell) -> str:
    """Return what the cell shows: 7 and not 7.0."""
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ", "minutes")
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell)


def column_letter(index: int) -> str:
    quotient, rest = divmod(index, 26)
    return (column_letter(quotient - 1) if quotient else "") + chr(ord("A") + rest)
