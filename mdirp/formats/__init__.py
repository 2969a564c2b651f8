"""Files in, `Instance` and `Plan` out, and back."""

from mdirp.formats.json_files import dumps
from mdirp.formats.loading import load, read, read_plan
from mdirp.formats.reading import Choice, Reading, ReadingError
from mdirp.formats.settings import apply_settings, parse_settings
from mdirp.formats.workbook_writer import workbook_bytes, write_input_sheets
from mdirp.formats.writing import write, write_bytes

__all__ = [
    "Choice",
    "Reading",
    "ReadingError",
    "apply_settings",
    "dumps",
    "load",
    "parse_settings",
    "read",
    "read_plan",
    "workbook_bytes",
    "write",
    "write_bytes",
    "write_input_sheets",
]
