"""Files in, `Instance` and `Plan` out, and back."""

from mdirp.formats.json_files import dumps
from mdirp.formats.loading import load, read, read_plan
from mdirp.formats.reading import Choice, Reading, ReadingError
from mdirp.formats.settings import apply_settings, parse_settings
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
    "write",
    "write_bytes",
]
