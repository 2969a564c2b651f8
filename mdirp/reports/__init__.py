"""A plan or a comparison as a web page, a workbook, a deck, or its routes as CSV or GeoJSON."""

from importlib import import_module

from mdirp.errors import InputError
from mdirp.reports.geojson import is_geographic
from mdirp.reports.report import BrokenPlanError, Entry, Report, plans_report, results_report
from mdirp.wording import listing, quoted

__all__ = [
    "BrokenPlanError",
    "Entry",
    "Report",
    "export",
    "plans_report",
    "require_known",
    "results_report",
    "suffixes_for",
]

# Imported on use: each brings a large library with it.
_WRITERS = {
    ".html": ("web_page", "html_bytes"),
    ".xlsx": ("workbook", "xlsx_bytes"),
    ".pptx": ("slides", "pptx_bytes"),
    ".csv": ("schedule", "routes_csv"),
    ".geojson": ("geojson", "geojson_bytes"),
}


def require_known(suffix: str) -> None:
    if suffix.lower() not in _WRITERS:
        kinds = listing(list(_WRITERS), last="or")
        raise InputError(f"A report cannot be saved as {quoted(suffix)}. End the name in {kinds}.")


def export(report: Report, suffix: str) -> bytes:
    """The content of the kind of file that the suffix names."""
    require_known(suffix)
    module, function = _WRITERS[suffix.lower()]
    return bytes(getattr(import_module(f"{__name__}.{module}"), function)(report))


def suffixes_for(report: Report) -> list[str]:
    mappable = all(is_geographic(entry.instance) for entry in report.entries)
    return [suffix for suffix in _WRITERS if mappable or suffix != ".geojson"]
