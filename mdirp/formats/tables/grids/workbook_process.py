"""A program that turns a workbook on standard input into pickled sheets on standard output.

The parser allocates whatever a file asks for, and aborts when it cannot. In a process of its own, under a
memory limit, a damaged or swelling workbook costs only this process. It imports nothing from mdirp, so that
it starts fast.
"""

import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

UNCALCULATED = "#UNCALCULATED"
_MEMORY = 1400 * 2**20
_CELL = rb'<(?:\w+:)?c (?=[^<>]*?%b)[^<>]*?\br="([A-Z]{1,3})(\d+)"[^<>]*(?<!/)>(.{0,9000}?)</(?:\w+:)?c>'
_FORMULA = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"([^<>]*)><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v>([^<]*)</v>)?')
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]*)<")
_OPEN_CELL = re.compile(rb"<table:table-cell ([^<>]*)(?<!/)>(.*?)</table:table-cell>", re.DOTALL)
_OPEN_ERROR = re.compile(rb"<text:p>(#[A-Z][A-Z/0!?]+|Err:\d+)</text:p>")
_OPEN_VALUE = re.compile(rb'\b(?:office|calcext):[\w-]*value[\w-]*="[^"]*"')
Patches = dict[tuple[int, int], str]


def main(most_cells: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    try:
        for sheet in _sheets(sys.stdin.buffer.read(), most_cells):
            pickle.dump(sheet, sys.stdout.buffer)
    except PasswordError:
        sys.exit("password")


def _sheets(data: bytes, cells_left: int) -> Iterator[tuple[str, bool, list[list[Any]]]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_as_text(data)))
    patches = _patches(data) if data.startswith(b"PK") else _old_errors(data)
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (0, 0)
        cells_left -= (last_row + 1) * (last_column + 1)
        if cells_left < 0:
            raise MemoryError
        rows = _rows(sheet)
        del sheet
        for (row, column), text in patches.get(about.name, {}).items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        yield about.name, about.visible != SheetVisibleEnum.Visible, rows


def _rows(sheet: CalamineSheet) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for row in rows:
        if not set(map(type, row)) <= {str, float}:
            row[:] = map(_plain, row)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            row[left : left + 1] = rows[top][left : left + 1]
    return rows


def _plain(cell: object) -> object:
    if isinstance(cell, str | float | date):
        return cell
    return float(cell) if type(cell) is int else str(cell)


def _with_errors_as_text(data: bytes) -> bytes:
    """Rewrite an .ods so that a failed formula holds its error, and not an empty value or 0."""

    def as_text(cell: re.Match[bytes]) -> bytes:
        shown = _OPEN_ERROR.search(cell[2])
        if b'value-type="error"' not in cell[1] and not (shown and b"table:formula" in cell[1]):
            return cell[0]
        start = b'<table:table-cell office:value-type="string" %b>' % _OPEN_VALUE.sub(b"", cell[1])
        return b"%b<text:p>%b</text:p></table:table-cell>" % (start, shown[1] if shown else b"#N/A")

    if (
        not data.startswith(b"PK")
        or "content.xml" not in (archive := zipfile.ZipFile(io.BytesIO(data))).namelist()
    ):
        return data
    content = archive.read("content.xml")
    if b'value-type="error"' not in content and not _OPEN_ERROR.search(content):
        return data
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as mended:
        for name in archive.namelist():
            mended.writestr(
                name, _OPEN_CELL.sub(as_text, content) if name == "content.xml" else archive.read(name)
            )
    return stream.getvalue()


def _old_errors(data: bytes) -> dict[str, Patches]:
    """Return the errors in an .xls, which the parser gives as empty cells."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
    )
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }


def _patches(data: bytes) -> dict[str, Patches]:
    """Return what the parser drops from an .xlsx: errors, formulas with no value, and the zeros of 007."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    book = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    padded = _padded_styles(archive)
    patches = {}
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        with suppress(KeyError):
            xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
            found = [*_padded(xml, padded), *_errors(xml), *_uncalculated(xml, b"fullCalcOnLoad" in book)]
            patches[sheet.get("name", "")] = {(int(row) - 1, _column(col)): text for col, row, text in found}
    return patches


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _padded_styles(archive: zipfile.ZipFile) -> dict[int, int]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in styles.iterfind(".//{*}numFmt")}
    used = [codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {index: len(code) for index, code in enumerate(used) if re.fullmatch("0{2,20}", code)}


def _padded(xml: bytes, widths: dict[int, int]) -> Iterator[tuple[bytes, bytes, str]]:
    for style, width in widths.items():
        for cell in re.finditer(_CELL % (rb'\bs="%d"' % style), xml):
            value = _VALUE.search(cell[3])
            if value and value[1].isdigit() and not re.search(rb'\bt="[^n]', cell[0]):
                yield cell[1], cell[2], value[1].decode().zfill(width)


def _errors(xml: bytes) -> Iterator[tuple[bytes, bytes, str]]:
    if b't="e"' in xml:
        for column, row, content in re.findall(_CELL % rb'\bt="e"', xml, re.DOTALL):
            value = _VALUE.search(content)
            yield column, row, value[1].decode() if value else "#N/A"


def _uncalculated(xml: bytes, awaits_calculation: bool) -> Iterator[tuple[bytes, bytes, str]]:
    """Yield the formulas that were never worked out. They have no value, or 0 throughout."""
    formulas = _FORMULA.findall(xml) if b"<f" in xml else []
    all_zero = awaits_calculation and all(value in (b"", b"0") for *_, value in formulas)
    for column, row, attributes, value in formulas:
        if b't="' not in attributes.replace(b't="n"', b"") and (all_zero or not value):
            yield column, row, UNCALCULATED


if __name__ == "__main__":
    main(int(sys.argv[1]))
