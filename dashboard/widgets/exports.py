"""The Export menu. Each file is built only when its button is clicked."""

import re
from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from mdirp.reports import Report, export, suffixes_for

LABELS = {
    ".pptx": "PowerPoint deck",
    ".html": "Web page, works offline",
    ".xlsx": "Excel workbook",
    ".csv": "Routes as CSV",
    ".geojson": "Routes as GeoJSON",
}
_ICONS = {
    "pptx": "slideshow",
    "html": "language",
    "xlsx": "table_view",
    "geojson": "map",
    "json": "data_object",
}

Files = Mapping[str, tuple[str, Callable[[], bytes | str]]]
"""For each button's label, a file name and what builds its content."""


def export_menu(report: Report, *, key: str, more: Files | None = None) -> None:
    """Every export of a report, followed by any `more` that the page offers."""
    stem = re.sub(r"\W+", "-", report.instance.name)[:60].strip("-") or "report"
    files = {
        label: (stem + suffix, partial(export, report, suffix))
        for suffix, label in LABELS.items()
        if suffix in suffixes_for(report)
    }
    download_menu({**files, **(more or {})}, key=key)


def download_menu(files: Files, *, key: str) -> None:
    with st.popover("Export", icon=":material/download:", key=f"export-{key}"), st.container(gap=None):
        for label, (name, build) in files.items():
            st.download_button(
                label,
                build,
                file_name=name,
                icon=f":material/{_ICONS.get(name.rpartition('.')[2], 'description')}:",
                on_click="ignore",
                type="tertiary",
                key=f"export-{key}-{label}",
            )
