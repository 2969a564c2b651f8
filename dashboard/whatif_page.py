"""The What if page."""

from .widgets import page_title


def show() -> None:
    page_title("What if")
