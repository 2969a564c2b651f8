"""An .xlsx, .xls or .ods file to grids."""

import io
import pickle
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mdirp.formats.sources import Source, megabytes, open_zip, refusal
from mdirp.formats.tables.grids.grid import Grid, Memo, Row, as_text, tidy
from mdirp.limits import MAX_CELLS, MAX_SHEETS, MAX_UNPACKED_BYTES
from mdirp.wording import quoted

FORMAT, VERSION = "mdirp-workbook", 3
"""Our own workbooks state these on their Settings sheet."""

_TIMEOUT_SECONDS = 180


def workbook_grids(source: Source, alone: bool) -> list[Grid]:
    _inspect(source)
    sheets = [(name, hidden, rows) for name, hidden, rows in _sheets(source) if rows]
    if len(sheets) > MAX_SHEETS:
        raise refusal(source.name, f"there are more than {MAX_SHEETS} sheets. Remove those not needed.")
    literal = any(_is_ours(source, rows) for _, _, rows in sheets)
    text = Memo(str if literal else tidy)
    grids = []
    for name, hidden, rows in sheets:
        for index, row in enumerate(rows):
            rows[index] = tuple([text[cell] if type(cell) is str else cell for cell in row])
        hints = (name, source.stem) if len(sheets) == 1 else (name,)
        shown = name.strip() if alone else f"{source.name}, {name.strip()}"
        grids.append(Grid(shown, source.name, rows, hints, literal=literal, hidden=hidden))
    return grids


def _inspect(source: Source) -> None:
    if not source.data.startswith(b"PK"):
        return
    archive = open_zip(source)
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        facts = f"the workbook swells to {megabytes(size)}; the limit is {megabytes(MAX_UNPACKED_BYTES)}"
        raise refusal(source.name, f"{facts}. Remove what is not needed, or save the tables as CSV.")


def _sheets(source: Source) -> Iterator[tuple[str, bool, list[Any]]]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py")), str(MAX_CELLS)]
    try:
        done = subprocess.run(command, input=source.data, capture_output=True, timeout=_TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired:
        raise refusal(source.name, "the workbook takes too long to open. Save its tables as CSV.") from None
    if done.returncode:
        raise refusal(source.name, _failure(done.stderr.decode(errors="replace").lower()))
    stream = io.BytesIO(done.stdout)
    while stream.tell() < len(done.stdout):
        yield pickle.load(stream)


def _failure(report: str) -> str:
    if report.strip() == "password":
        return "the workbook has a password. Save a copy without one."
    if any(sign in report for sign in ("memoryerror", "memory allocation", "limit exceeded")):
        return (
            f"the workbook is too large to open; the limit is {MAX_CELLS:,} cells, counted from A1 to each "
            "sheet's last cell. Delete stray cells far from the tables, and sheets that are not needed."
        )
    return "the workbook is damaged, or is not a workbook. Open it in Excel and save it again as .xlsx."


def _is_ours(source: Source, rows: list[Row]) -> bool:
    stated = {as_text(row[0]): row[1] for row in rows[:50] if len(row) > 1}
    if stated.get("format") != FORMAT:
        return False
    if as_text(version := stated.get("version", VERSION)) not in map(str, range(1, VERSION + 1)):
        facts = f"the workbook has version {quoted(version)}, but this mdirp reads up to version {VERSION}"
        raise refusal(source.name, f"{facts}. Upgrade mdirp, or correct the version.")
    return True
