"""In a clone, `mdirp.dashboard` and `mdirp.sample_data` are folders beside the package, not inside it."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

_ROOT = Path(__file__).parent.parent


class _FoldersBeside:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_ours = name in ("mdirp.dashboard", "mdirp.sample_data")
        return PathFinder.find_spec(name, [str(_ROOT)]) if is_ours else None


def find_folders_beside() -> None:
    """Let a clone import those two, even if it is not installed or another copy is."""
    if (_ROOT / "pyproject.toml").is_file():
        sys.meta_path.insert(0, _FoldersBeside())
