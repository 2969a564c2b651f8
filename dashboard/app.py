"""`streamlit run` imports this file once for its `app`, and then runs it for every click."""

import os
import sys
from pathlib import Path

import streamlit as st


def _use_the_clone() -> None:
    """Put a clone's own package on the path, so that only the libraries need be installed.

    Workers inherit it.
    """
    clone = Path(__file__).resolve().parent.parent
    if (clone / "pyproject.toml").is_file():
        sys.path.insert(0, str(clone))
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(clone), os.environ.get("PYTHONPATH")]))


if __name__ == "__main__":
    from mdirp.dashboard.shell.frame import show_current_page

    show_current_page()
else:
    _use_the_clone()
    from mdirp.dashboard.shell.serving import parts_for_streamlit_run

    app = st.App(__file__, **parts_for_streamlit_run())
