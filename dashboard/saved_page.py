"""The Saved page."""

from .widgets import page_title


def show() -> None:
    page_title("Saved")
