"""Delimited text to a grid."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from mdirp.formats.sources import Source, refusal
from mdirp.formats.tables.grids.grid import Grid, Memo, Row, tidy
from mdirp.formats.tables.words.vocabulary import is_known_word
from mdirp.limits import MAX_CELLS, MAX_ROWS

_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([^\w\s"]|\t)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="([^"]*)"')


def csv_grid(source: Source, text: str) -> Grid:
    if text.lstrip()[:1] == "<" and re.search(r"<(html|table|\?xml)", text[:2000], re.IGNORECASE):
        raise refusal(source.name, "this is a web page or XML. Open it in Excel and save it as .xlsx.")
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text[:100_000])
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MAX_ROWS or lines + text.count(delimiter) > MAX_CELLS:
        limits = f"{MAX_ROWS:,} rows or {MAX_CELLS:,} cells"
        raise refusal(source.name, f"the table is past the limit of {limits}. Remove what is not needed.")
    return Grid(source.name, source.name, _rows(source, text, delimiter), (source.stem,), delimiter=delimiter)


def _records(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    # A StringIO would hold four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(sample: str) -> str:
    """Return the delimiter that splits out the most known headings, or else the first to split most lines."""
    headings, lines = {}, {}
    for delimiter in _DELIMITERS:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows += (row for row in islice(_records(sample, delimiter), 40) if len(row) > 1)
        headings[delimiter] = max((sum(map(is_known_word, row[:40])) for row in rows), default=0)
        lines[delimiter] = len(rows)
    most = max(lines.values())
    return max(_DELIMITERS, key=lambda d: (headings[d] > 1 and headings[d], lines[d] > 0.6 * most))


def _cell(text: str) -> str:
    """Return a cell's text. Exports write ="007" so that Excel keeps the zeros."""
    forced = _FORCED_TEXT.fullmatch(text) if text.startswith("=") else None
    return tidy(forced[1] if forced else text)


def _rows(source: Source, text: str, delimiter: str, strict: bool = True) -> list[Row]:
    cell = Memo(_cell).__getitem__
    rows: list[Row] = []
    try:
        rows += (tuple(map(cell, record)) for record in _records(text, delimiter, strict))
    except csv.Error as error:
        is_stray_quote = "expected after" in str(error)
        if not is_stray_quote:
            message = 'a cell never ends: a quotation mark (") opens and is not closed. Close or remove it.'
            raise refusal(f"{source.name}, row {len(rows) + 1}", message) from None
        rows = _rows(source, text, delimiter, strict=False)
        _require_unmerged(source, rows, delimiter)
    return rows


def _require_unmerged(source: Source, rows: list[Row], delimiter: str) -> None:
    """Refuse a file in which a stray quotation mark has swallowed whole rows."""
    for index, row in enumerate(rows):
        if any("\n" in cell and cell.count(delimiter) > 1 for cell in map(str, row)):
            message = 'a quotation mark (") opens a cell that runs over several rows. Close or remove it.'
            raise refusal(f"{source.name}, row {index + 1}", message)
