"""A button for each sample network."""

from functools import cache
from typing import Any

import streamlit as st

from mdirp import sample_data
from mdirp.views.escaping import for_markdown

from ..shell import session

sample_named = cache(sample_data.load)


def sample_buttons(*, short: bool = False, **look: Any) -> None:
    """Show a button for each sample. With `short`, the caller must say that the samples are made up."""
    for name, description in sample_data.SAMPLES.items():
        sample = sample_named(name)
        label = for_markdown(sample.name.removesuffix(" (made up)") if short else sample.name)
        about = for_markdown(description)
        st.button(label, f"sample-{name}", about, on_click=_open, args=(name,), **look)


def _open(name: str) -> None:
    session.open_network(sample_named(name))
