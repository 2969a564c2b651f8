"""Where mdirp keeps things on this machine."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """Return the folder of saved work."""
    return _named_by("MDIRP_HOME", platformdirs.user_data_dir("mdirp", appauthor=False))


def cache_roots() -> list[Path]:
    """Return the folders for what can be worked out again. The first that can be written to is used."""
    return [_named_by("MDIRP_CACHE", platformdirs.user_cache_dir("mdirp", appauthor=False)), home()]


def _named_by(variable: str, default: str) -> Path:
    return Path(os.environ.get(variable) or default).expanduser().resolve()
